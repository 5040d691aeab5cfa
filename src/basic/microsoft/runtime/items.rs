//! The items of DATA, of an answer and of a sequential file.

use std::fmt;

use super::Type;
use crate::basic::engine::{Fault, Register, Registers};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Numeral;
use crate::text::from_cp437;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item {
    pub text: Vec<u8>,
    pub quoted: bool,
}

impl Item {
    /// Takes an item from the start of `rest`, and the comma after it. A byte that `ends` it is left.
    pub fn take(rest: &mut &[u8], ends: impl Fn(u8) -> bool) -> (Self, bool) {
        let until = |rest: &mut &[u8], stop: &dyn Fn(u8) -> bool| {
            let length = rest.iter().position(|&byte| stop(byte)).unwrap_or(rest.len());
            rest.split_off(..length).unwrap_or_default().to_vec()
        };
        let skip = |rest: &mut &[u8], byte: u8| rest.strip_prefix(&[byte]).map(|after| *rest = after).is_some();
        until(rest, &|byte| byte != b' ' && byte != b'\t');
        let quoted = skip(rest, b'"');
        let mut text = until(rest, &|byte| if quoted { byte == b'"' } else { byte == b',' || ends(byte) });
        if quoted {
            skip(rest, b'"');
        } else {
            text.truncate(text.trim_ascii_end().len());
        }
        until(rest, &|byte| byte != b' ');
        (Self { text, quoted }, skip(rest, b','))
    }

    /// The items of one line.
    pub fn split(mut line: &[u8]) -> Vec<Self> {
        let mut items = Vec::new();
        loop {
            let (item, more) = Self::take(&mut line, |_| false);
            items.push(item);
            if !more {
                return items;
            }
        }
    }

    /// Puts it in a register as a value for this type. `None` if a number is wanted and it is not one.
    pub fn deliver(
        &self,
        variant: Variant,
        ty: Type,
        to: Register,
        registers: &mut Registers,
    ) -> Option<Result<(), Fault>> {
        Some(match ty {
            Type::Number(precision) => {
                let numeral = Numeral::of_item(&self.text).filter(|_| !self.quoted)?;
                variant.number(&numeral, precision).map(|value| registers[to] = value)
            }
            _ if self.text.len() > variant.longest_string() => {
                Err(Error::StringTooLong.because("the item is longer than a string can be"))
            }
            _ => {
                registers.text_mut(to).clone_from(&self.text);
                Ok(())
            }
        })
    }
}

impl fmt::Display for Item {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "`{}`", self.text.iter().take(40).copied().map(from_cp437).collect::<String>())
    }
}
