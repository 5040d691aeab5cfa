//! Atari BASIC's values in the engine's registers.

use super::{Context, Done, Text};
use crate::basic::atari::listing::DIRECT_LINE;
use crate::basic::engine::{Address, Fault, Register, Word};
use crate::firmware::atari::{Caller, Decimal, ErrorCode, Failure};

impl Context<'_> {
    #[inline]
    pub fn caller(&mut self) -> Caller<'_> {
        Caller { host: self.host, steps: self.steps, site: 0 }
    }

    #[inline]
    pub fn number(&self, register: Register) -> Decimal {
        self.registers[register].into()
    }

    #[inline]
    pub fn set(&mut self, register: Register, number: impl Into<Decimal>) {
        self.registers[register] = number.into().into();
    }

    #[inline]
    pub fn word(&self, register: Register) -> Result<u16, ErrorCode> {
        self.number(register).to_word()
    }

    /// A number that must fit a byte.
    #[inline]
    pub fn byte(&self, register: Register) -> Result<u8, ErrorCode> {
        self.word(register)?.try_into().map_err(|_| ErrorCode::Value)
    }

    /// A number of which only the low byte counts.
    #[inline]
    pub fn low_byte(&self, register: Register) -> Result<u8, ErrorCode> {
        self.word(register).map(|word| word as u8)
    }

    pub fn text(&self, register: Register) -> Text {
        self.registers[register].into()
    }

    /// Where the line with a computed number starts.
    pub fn line(&self, register: Register) -> Done<Address> {
        let number = Some(self.word(register)?).filter(|&number| number < DIRECT_LINE).ok_or(ErrorCode::LineNumber)?;
        let missing = || Failure::Error(ErrorCode::NoSuchLine, Some(format!("there is no line {number}")));
        self.code.line(number.into()).ok_or_else(missing)
    }
}

impl From<Word> for Decimal {
    #[inline]
    fn from(word: Word) -> Self {
        Self::from_bits(word.0)
    }
}

impl From<Decimal> for Word {
    #[inline]
    fn from(number: Decimal) -> Self {
        Self(number.to_bits())
    }
}

impl From<ErrorCode> for Fault {
    #[cold]
    fn from(code: ErrorCode) -> Self {
        Self::new(code as u8, code.cause())
    }
}
