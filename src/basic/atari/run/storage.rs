//! BASIC's memory: the program, the table of values, and the strings and arrays above them.
//!
//! The table in memory is what says where a string or an array lies, because programs rewrite it to lay a string over
//! the screen. Numeric variables are copied into it only when something is about to look.

use super::{Basic, Context, Done};
use crate::basic::atari::listing::{Kind, Listing, VALUE_BYTES};
use crate::basic::engine::{Register, Word};
use crate::firmware::atari::{Caller, Decimal, ErrorCode, is_ornament};
use crate::machine::atari::address::{APPMHI, LBUFF, MEMLO, MEMTOP};

/// The pointers to BASIC's memory: its start, the names, the values, the lines, the strings and arrays, and the
/// run-time stack, whose start and end are here always the same.
const LOMEM: u16 = 128;
const VNTP: u16 = 130;
const VVTP: u16 = 134;
const STMTAB: u16 = 136;
const STARP: u16 = 140;
const RUNSTK: u16 = 142;
const BASIC_TOP: u16 = 144;

/// The words of a string's or an array's entry in the table of values, after its type and number.
const OFFSET: u16 = 2;
const LENGTH_OR_ROWS: u16 = 4;
const SIZE_OR_COLUMNS: u16 = 6;
/// In the type byte.
const DIMENSIONED: u8 = 1;
const MAX_DIM_BYTES: usize = 32767;
/// CHR$ and STR$ each have one buffer, so two results of either always compare as equal (case 10).
const CHR_BUFFER: u16 = LBUFF + 64;

/// A string: a stretch of memory.
#[derive(Clone, Copy, Debug)]
pub struct Text {
    pub address: u16,
    pub length: u16,
}

impl From<Word> for Text {
    fn from(word: Word) -> Self {
        Self { address: word.0 as u16, length: (word.0 >> 16) as u16 }
    }
}

impl From<Text> for Word {
    fn from(text: Text) -> Self {
        Self(u64::from(text.length) << 16 | u64::from(text.address))
    }
}

/// `A$`, `A$(first)` or `A$(first,last)`.
#[derive(Clone, Copy, Debug)]
pub struct Substring {
    pub variable: u8,
    pub first: Option<Register>,
    pub last: Option<Register>,
}

/// The table of values and the strings and arrays, while the program between them changes.
pub struct Variables {
    values: Vec<u8>,
    storage: Vec<u8>,
}

impl Basic {
    #[inline]
    fn word(&self, address: u16) -> u16 {
        self.system.ram().word(address)
    }

    fn set_word(&mut self, address: u16, word: u16) {
        self.system.store_all(address, &word.to_le_bytes());
    }

    /// Stores a program's tables, and gives the address of its first line.
    pub(super) fn lay_out(&mut self, listing: &Listing) -> Result<u16, ErrorCode> {
        let (start, tables) = (self.word(MEMLO), listing.tables());
        self.set_top(usize::from(start) + tables.addresses[5])?;
        self.set_word(LOMEM, start);
        for (pointer, address) in (VNTP..).step_by(2).zip(tables.addresses) {
            self.set_word(pointer, start + address as u16);
        }
        self.system.store_all(self.word(VNTP), &tables.bytes);
        Ok(self.word(STMTAB))
    }

    fn set_top(&mut self, top: usize) -> Result<(), ErrorCode> {
        let top = u16::try_from(top).ok().filter(|&top| top <= self.word(MEMTOP)).ok_or(ErrorCode::OutOfMemory)?;
        [RUNSTK, BASIC_TOP, APPMHI].into_iter().for_each(|pointer| self.set_word(pointer, top));
        Ok(())
    }

    /// FRE.
    pub fn free_bytes(&self) -> u16 {
        self.word(MEMTOP).wrapping_sub(self.word(BASIC_TOP))
    }

    #[inline]
    fn entry(&self, variable: u8) -> u16 {
        self.word(VVTP).wrapping_add(u16::from(variable) * VALUE_BYTES as u16)
    }

    /// CLR.
    pub fn clear(&mut self, context: &mut Context) {
        for number in 0..self.listing.variables.len() as u8 {
            let kind = self.listing.variables[usize::from(number)].kind;
            self.system.store_all(self.entry(number), &[kind as u8, number, 0, 0, 0, 0, 0, 0]);
            context.set(Register(number.into()), Decimal::ZERO);
        }
        // A top that has been poked out of range stays where it is.
        _ = self.set_top(self.word(STARP).into());
        context.stack.truncate(0);
        self.next_datum = 0;
    }

    /// Each numeric variable's register, and the address of its six bytes.
    fn numbers(&self) -> Vec<(Register, u16)> {
        let numbers = self.listing.variables.iter().zip(0..).filter(|(variable, _)| variable.kind == Kind::Number);
        numbers.map(|(_, number)| (Register(number.into()), self.entry(number).wrapping_add(OFFSET))).collect()
    }

    pub fn numbers_to_memory(&mut self, context: &Context) {
        self.numbers().into_iter().for_each(|(register, address)| self.set_number(address, context.number(register)));
    }

    pub fn numbers_from_memory(&self, context: &mut Context) {
        self.numbers().into_iter().for_each(|(register, address)| context.set(register, self.number(address)));
    }

    #[inline]
    fn in_table_of_values(&self, address: u16) -> bool {
        (self.word(VVTP)..self.word(STMTAB)).contains(&address)
    }

    /// `site` tells this PEEK from the program's others.
    pub fn peek(&mut self, address: u16, site: u32, context: &mut Context) -> Done<u8> {
        if self.in_table_of_values(address) {
            self.numbers_to_memory(context);
        }
        let byte = self.system.peek(address, &Caller { site, ..context.caller() });
        if self.system.take_polled() {
            self.rest_if_idle(context)?;
        }
        Ok(byte)
    }

    pub fn poke(&mut self, address: u16, byte: u8, context: &mut Context) {
        // A loop that walks through memory is at work, even where it changes nothing.
        if !is_ornament(address) {
            self.end_vigil();
        }
        if self.in_table_of_values(address) {
            self.numbers_to_memory(context);
            self.system.store(address, byte);
            self.numbers_from_memory(context);
        } else {
            self.system.poke(address, byte, &context.caller());
        }
    }

    pub(super) fn take_variables(&mut self, context: &Context) -> Variables {
        self.numbers_to_memory(context);
        let between =
            |start, end| self.system.bytes(self.word(start), self.word(end).saturating_sub(self.word(start))).to_vec();
        Variables { values: between(VVTP, STMTAB), storage: between(STARP, RUNSTK) }
    }

    pub(super) fn put_variables(&mut self, variables: Variables) -> Result<(), ErrorCode> {
        self.set_top(usize::from(self.word(STARP)) + variables.storage.len())?;
        self.system.store_all(self.word(VVTP), &variables.values);
        self.system.store_all(self.word(STARP), &variables.storage);
        Ok(())
    }

    /// DIM, which clears nothing. `words` complete the variable's entry.
    fn dimension(&mut self, variable: u8, words: [u16; 2], bytes: usize) -> Result<(), ErrorCode> {
        let (entry, start) = (self.entry(variable), self.word(RUNSTK));
        let kind = self.system.ram().byte(entry);
        if kind & DIMENSIONED != 0 || !(1..=MAX_DIM_BYTES).contains(&bytes) {
            return Err(ErrorCode::Dim);
        }
        self.set_top(usize::from(start) + bytes)?;
        self.system.store(entry, kind | DIMENSIONED);
        let words = [start.wrapping_sub(self.word(STARP)), words[0], words[1]];
        self.system.store_all(entry.wrapping_add(OFFSET), words.map(u16::to_le_bytes).as_flattened());
        Ok(())
    }

    pub fn dimension_string(&mut self, variable: u8, size: u16) -> Result<(), ErrorCode> {
        self.dimension(variable, [0, size], size.into())
    }

    pub fn dimension_array(&mut self, variable: u8, last: [u16; 2]) -> Result<(), ErrorCode> {
        let [rows, columns] = last.map(|last| last.saturating_add(1));
        self.dimension(
            variable,
            [rows, columns],
            (usize::from(rows) * usize::from(columns)).saturating_mul(Decimal::BYTES),
        )
    }

    /// The address of a string or an array, and the other two words of its entry.
    #[inline]
    fn dimensions(&self, variable: u8) -> Result<(u16, u16, u16), ErrorCode> {
        let entry = self.entry(variable);
        if self.system.ram().byte(entry) & DIMENSIONED == 0 {
            return Err(ErrorCode::Dim);
        }
        let field = |field| self.word(entry.wrapping_add(field));
        Ok((self.word(STARP).wrapping_add(field(OFFSET)), field(LENGTH_OR_ROWS), field(SIZE_OR_COLUMNS)))
    }

    /// The address of an array's element.
    #[inline]
    pub fn element(&self, variable: u8, [row, column]: [u16; 2]) -> Result<u16, ErrorCode> {
        let (start, rows, columns) = self.dimensions(variable)?;
        if row >= rows || column >= columns {
            return Err(ErrorCode::Dim);
        }
        Ok(start.wrapping_add(row.wrapping_mul(columns).wrapping_add(column).wrapping_mul(Decimal::BYTES as u16)))
    }

    #[inline]
    pub fn number(&self, address: u16) -> Decimal {
        self.system.bytes(address, Decimal::BYTES as u16).try_into().map_or(Decimal::ZERO, Decimal::from_bytes)
    }

    #[inline]
    pub fn set_number(&mut self, address: u16, number: Decimal) {
        self.system.store_all(address, &number.to_bytes());
    }

    /// The part of a string's first `extent` characters that subscripts choose, as a count before it and its end.
    fn chosen(part: Substring, extent: u16, context: &Context) -> Result<(u16, u16), ErrorCode> {
        let Some(first) = part.first else { return Ok((0, extent)) };
        let (first, last) = (context.word(first)?, part.last.map_or(Ok(extent), |last| context.word(last))?);
        if first == 0 || first > last || last > extent { Err(ErrorCode::StringLength) } else { Ok((first - 1, last)) }
    }

    pub fn substring(&self, part: Substring, context: &Context) -> Result<Text, ErrorCode> {
        let (start, length, _) = self.dimensions(part.variable)?;
        let (before, end) = Self::chosen(part, length, context)?;
        Ok(Text { address: start.wrapping_add(before), length: end - before })
    }

    /// Copies what fits, a byte at a time upwards: `A$(2)=A$` spreads the first character (case 10).
    pub fn assign(&mut self, part: Substring, source: Text, context: &Context) -> Result<(), ErrorCode> {
        let (start, length, size) = self.dimensions(part.variable)?;
        let (before, end) = Self::chosen(part, size, context)?;
        let count = source.length.min(end - before);
        for index in 0..count {
            let code = self.system.ram().byte(source.address.wrapping_add(index));
            self.system.store(start.wrapping_add(before + index), code);
        }
        let length = if part.last.is_some() { length.max(before + count) } else { before + count };
        self.set_word(self.entry(part.variable).wrapping_add(LENGTH_OR_ROWS), length);
        Ok(())
    }

    pub fn characters(&self, text: Text) -> &[u8] {
        self.system.bytes(text.address, text.length)
    }

    /// Puts a passing string in the line buffer.
    pub fn buffered(&mut self, characters: &[u8]) -> Text {
        self.system.store_all(LBUFF, characters);
        Text { address: LBUFF, length: characters.len() as u16 }
    }

    pub fn chr(&mut self, code: u8) -> Text {
        self.system.store(CHR_BUFFER, code);
        Text { address: CHR_BUFFER, length: 1 }
    }
}
