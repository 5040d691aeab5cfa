//! Giving variables values: LET, SWAP, and DATA with READ and RESTORE.

use super::names::Storage;
use super::{Compiler, Parsed, Place};
use crate::basic::engine::Flow;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::Item;

impl Compiler<'_> {
    pub(super) fn assignment_or_call(&mut self) -> Parsed {
        match self.peek() {
            Kind::Name(name, None) if self.is_sub(name) && *self.peek_at(1) != Kind::Word("=") => self.sub_call(false),
            // A listing that grew up in GW-BASIC may keep a dead line with which its author saved it.
            Kind::Name(name, None) if name == "SAVE" && matches!(self.peek_at(1), Kind::Text(_)) => {
                self.unsupported("SAVE, a command of the editor,")
            }
            _ => self.assignment(),
        }
    }

    pub(super) fn assignment(&mut self) -> Parsed {
        let start = self.here();
        let place = match self.result_place()? {
            Some(result) => result,
            None => self.place()?,
        };
        if !self.accept("=") {
            let cause = format!("this is no statement of {}, and no `=` follows it", self.variant.title());
            return Err(Error::Syntax.because(cause).at(self.since(start)));
        }
        let start = self.here();
        let value = self.expression()?;
        let value = self.stored_as(value, place.ty).map_err(|fault| fault.at(self.since(start)))?;
        if let Storage::Register(to) = place.storage {
            return self.emit_into(&value, to);
        }
        let (location, from) = (self.locate(&place)?, self.emit(&value)?);
        self.store(location, from);
        Ok(())
    }

    pub(super) fn swap(&mut self) -> Parsed {
        let first = self.place()?;
        self.expect(",")?;
        let second = self.place()?;
        if first.ty.as_value() != second.ty.as_value() {
            return Err(Error::TypeMismatch.because("SWAP needs two variables of one type"));
        }
        // Both are found before either changes, in case one is the other's subscript.
        let (first, second) = (self.locate(&first)?, self.locate(&second)?);
        let (a, b) = (self.temporary()?, self.temporary()?);
        self.code.serve(move |basic, context| {
            let (memory, registers) = (&mut basic.memory, &mut *context.registers);
            let (here, there) = (memory.pointer(&first, registers)?, memory.pointer(&second, registers)?);
            memory.load(here, first.ty, a, registers)?;
            memory.load(there, second.ty, b, registers)?;
            memory.store(here, first.ty, b, registers)?;
            memory.store(there, second.ty, a, registers).map(|()| Flow::Next)
        });
        Ok(())
    }

    pub(super) fn data(&mut self, items: &[u8]) -> Parsed {
        self.at += 1;
        self.tables.data.extend(Item::split(items));
        Ok(())
    }

    pub(super) fn read(&mut self) -> Parsed {
        for place in self.list(Self::simple_place)? {
            let (location, value, ty) = (self.locate(&place)?, self.temporary()?, place.ty);
            self.code.serve(move |basic, context| {
                let item = basic.tables.data.get(basic.next_datum);
                let item = item.ok_or_else(|| Error::OutOfData.because("all the DATA has been read"))?;
                basic.next_datum += 1;
                let not_a_number = || Error::Syntax.because(format!("the DATA item {item} is not a number"));
                item.deliver(basic.variant, ty, value, context.registers).ok_or_else(not_a_number)?.map(|()| Flow::Next)
            });
            self.store(location, value);
        }
        Ok(())
    }

    /// A place that holds a number or a string.
    pub fn simple_place(&mut self) -> Parsed<Place> {
        let place = self.place()?;
        if place.ty.is_record() { Err(Error::TypeMismatch.because("a whole record cannot be read")) } else { Ok(place) }
    }

    pub(super) fn restore(&mut self) -> Parsed {
        let datum = if self.at_end() { 0 } else { self.datum_at_target()? };
        self.code.serve(move |basic, _| {
            basic.next_datum = datum;
            Ok(Flow::Next)
        });
        Ok(())
    }
}
