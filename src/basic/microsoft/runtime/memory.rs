//! Arrays and records, kept as the bytes that the originals kept, and pointers to variables.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::calls::Activation;
use crate::basic::engine::{Fault, Register, Registers, Word};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Precision;

/// The most that strings, arrays, records and the variables of unfinished calls may hold together. A PC had 640 KB.
pub const MAX_MEMORY_BYTES: usize = 64 << 20;

/// The strings in registers are weighed whenever so many bytes have been put there.
const BYTES_BETWEEN_WEIGHINGS: usize = 4 << 20;

/// What an element of a string array counts for before it has any text.
const TEXT_OVERHEAD_BYTES: usize = size_of::<Vec<u8>>();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Number(Precision),
    Text,
    /// `STRING * n`.
    Fixed(usize),
    /// In an expression, a record is the string of its bytes.
    Record {
        index: usize,
        size: usize,
    },
}

impl Type {
    /// The type of what is read from a variable of this one.
    pub fn as_value(self) -> Self {
        if let Self::Fixed(_) = self { Self::Text } else { self }
    }

    pub fn is_record(self) -> bool {
        matches!(self, Self::Record { .. })
    }

    pub fn suffix(self) -> &'static str {
        if let Self::Number(precision) = self { ["%", "&", "!", "#"][precision as usize] } else { "$" }
    }
}

/// The lowest and highest subscript of each dimension.
pub type Bounds = Vec<(i32, i32)>;

/// What an array is if it is used before a DIM has run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Implied {
    /// A static array of QuickBASIC.
    Bounds(Bounds),
    /// Each subscript goes up to 10.
    UpToTen,
    /// It is an error.
    Nothing,
}

/// An array as the compiler knows it.
#[derive(Debug)]
pub struct Array {
    pub name: String,
    pub element: Type,
    /// Bytes an element; 0 for strings, which are kept apart.
    pub stride: usize,
    /// Holds the number of its block plus one, once it has one.
    pub handle: Register,
    pub implied: Implied,
}

/// The contents of an array or a record.
#[derive(Debug, Default, Hash)]
pub struct Block {
    pub bounds: Option<Bounds>,
    pub bytes: Vec<u8>,
    texts: Vec<Vec<u8>>,
}

impl Block {
    fn weight(&self) -> usize {
        self.bytes.len() + self.texts.iter().map(|text| TEXT_OVERHEAD_BYTES + text.len()).sum::<usize>()
    }
}

/// How to get at a variable, once its subscripts are in registers.
#[derive(Clone, Debug)]
pub struct Location {
    pub ty: Type,
    pub access: Access,
    /// Of a field, in bytes.
    pub offset: usize,
}

#[derive(Clone, Debug)]
pub enum Access {
    Register(Register),
    /// Through the [`Pointer`] in a register.
    Pointer(Register),
    /// Without subscripts, the start of the block.
    Element(Rc<Array>, Vec<Register>),
}

/// Where a variable is now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pointer {
    Register(Register),
    /// A variable of an unfinished call, set aside while its procedure runs again.
    Saved(u32),
    /// A byte of a block, or one of its strings.
    Block {
        block: u32,
        offset: u32,
    },
}

impl From<Pointer> for Word {
    fn from(pointer: Pointer) -> Self {
        let (area, offset) = match pointer {
            Pointer::Register(register) => (0, register.0.into()),
            Pointer::Saved(index) => (1, index),
            Pointer::Block { block, offset } => (block + 2, offset),
        };
        Self(u64::from(area) << 32 | u64::from(offset))
    }
}

impl From<Word> for Pointer {
    fn from(word: Word) -> Self {
        match ((word.0 >> 32) as u32, word.0 as u32) {
            (0, register) => Self::Register(Register(register as u16)),
            (1, index) => Self::Saved(index),
            (area, offset) => Self::Block { block: area - 2, offset },
        }
    }
}

pub struct Memory {
    variant: Variant,
    option_base: i32,
    pub(super) blocks: Vec<Block>,
    free_blocks: Vec<usize>,
    used_bytes: usize,
    /// The part of that in registers when they were last weighed, and the bytes put there since.
    register_bytes: usize,
    unweighed_bytes: usize,
    pub(super) saved: Vec<(Word, Vec<u8>)>,
    pub(super) calls: Vec<Activation>,
}

fn gone() -> Fault {
    Error::Subscript.because("the array that this variable is part of has been erased or made smaller")
}

impl Memory {
    pub fn new(variant: Variant, option_base: i32) -> Self {
        let (blocks, free_blocks, saved, calls) = Default::default();
        Self {
            variant,
            option_base,
            blocks,
            free_blocks,
            used_bytes: 0,
            register_bytes: 0,
            unweighed_bytes: 0,
            saved,
            calls,
        }
    }

    /// Accounts for something that changes size.
    pub(super) fn resize(&mut self, old: usize, new: usize) -> Result<(), Fault> {
        let used = self.used_bytes.saturating_sub(old).saturating_add(new);
        if used > MAX_MEMORY_BYTES {
            let cause = format!("the listing's variables need more than {} MB, the limit", MAX_MEMORY_BYTES >> 20);
            return Err(Error::OutOfMemory.because(cause));
        }
        self.used_bytes = used;
        Ok(())
    }

    /// Accounts for a string that goes into a register: a simple variable, or an intermediate value.
    #[inline]
    pub fn admit_text(&mut self, length: usize, registers: &Registers) -> Result<(), Fault> {
        self.unweighed_bytes += length;
        if self.unweighed_bytes < BYTES_BETWEEN_WEIGHINGS { Ok(()) } else { self.weigh_registers(registers) }
    }

    #[cold]
    fn weigh_registers(&mut self, registers: &Registers) -> Result<(), Fault> {
        let weight = registers.in_use().1.iter().map(Vec::capacity).sum();
        self.resize(self.register_bytes, weight)?;
        (self.register_bytes, self.unweighed_bytes) = (weight, 0);
        Ok(())
    }

    /// The number of an array's block, which may not have been dimensioned.
    pub(super) fn block_of(&mut self, array: &Array, registers: &mut Registers) -> usize {
        let known = (registers[array.handle].0 as usize).checked_sub(1).filter(|&block| block < self.blocks.len());
        known.unwrap_or_else(|| {
            let block = self.free_blocks.pop().unwrap_or_else(|| {
                self.blocks.push(Block::default());
                self.blocks.len() - 1
            });
            registers[array.handle] = Word(block as u64 + 1);
            block
        })
    }

    /// The number of an array's block, dimensioned for so many subscripts if it has not been.
    #[inline]
    pub(super) fn ready(
        &mut self,
        array: &Array,
        subscripts: usize,
        registers: &mut Registers,
    ) -> Result<usize, Fault> {
        let block = self.block_of(array, registers);
        if self.blocks[block].bounds.is_none() {
            self.imply(array, block, subscripts)?;
        }
        Ok(block)
    }

    #[cold]
    fn imply(&mut self, array: &Array, block: usize, subscripts: usize) -> Result<(), Fault> {
        match &array.implied {
            Implied::Bounds(bounds) => self.allocate(array, block, bounds.clone()),
            Implied::UpToTen => self.allocate(array, block, vec![(self.option_base, 10); subscripts.max(1)]),
            Implied::Nothing => Err(Error::Subscript.because(format!("no DIM has made the array {} yet", array.name))),
        }
    }

    fn allocate(&mut self, array: &Array, block: usize, bounds: Bounds) -> Result<(), Fault> {
        if bounds.iter().any(|(lower, upper)| upper < lower) {
            return Err(Error::Subscript.because(format!("an upper bound of {} is below the lower", array.name)));
        }
        let count = bounds
            .iter()
            .fold(1_usize, |count, &(lower, upper)| count.saturating_mul(upper.abs_diff(lower) as usize + 1));
        let is_text = array.element == Type::Text;
        self.resize(
            self.blocks[block].weight(),
            count.saturating_mul(if is_text { TEXT_OVERHEAD_BYTES } else { array.stride }),
        )?;
        let texts = vec![Vec::new(); if is_text { count } else { 0 }];
        self.blocks[block] = Block { bounds: Some(bounds), bytes: vec![0; count * array.stride], texts };
        Ok(())
    }

    /// DIM, or REDIM if `again`.
    pub fn dimension(
        &mut self,
        array: &Array,
        bounds: Bounds,
        again: bool,
        registers: &mut Registers,
    ) -> Result<(), Fault> {
        let block = self.block_of(array, registers);
        match &self.blocks[block].bounds {
            Some(_) if !again && matches!(array.implied, Implied::Bounds(_)) => Ok(()),
            Some(_) if !again => {
                Err(Error::DuplicateDefinition.because(format!("the array {} exists already", array.name)))
            }
            _ => self.allocate(array, block, bounds),
        }
    }

    /// ERASE. A static array comes back empty at its next use.
    pub fn erase(&mut self, array: &Array, registers: &mut Registers) {
        let block = self.block_of(array, registers);
        self.empty(block);
    }

    fn empty(&mut self, block: usize) {
        self.used_bytes = self.used_bytes.saturating_sub(std::mem::take(&mut self.blocks[block]).weight());
    }

    /// Gives up the block of a procedure's own array.
    pub(super) fn release(&mut self, handle: Word) {
        if let Some(block) = (handle.0 as usize).checked_sub(1).filter(|&block| block < self.blocks.len()) {
            self.empty(block);
            self.free_blocks.push(block);
        }
    }

    pub fn bounds(&mut self, array: &Array, registers: &mut Registers) -> Result<&[(i32, i32)], Fault> {
        let block = self.ready(array, 1, registers)?;
        Ok(self.blocks[block].bounds.as_deref().unwrap_or_default())
    }

    #[inline]
    pub fn pointer(&mut self, location: &Location, registers: &mut Registers) -> Result<Pointer, Fault> {
        let (block, offset) = match &location.access {
            Access::Register(register) => return Ok(Pointer::Register(*register)),
            Access::Pointer(register) => match registers[*register].into() {
                Pointer::Block { block, offset } => (block, offset as usize),
                simple => return Ok(simple),
            },
            Access::Element(array, subscripts) => {
                let block = self.ready(array, subscripts.len(), registers)?;
                let bounds = self.blocks[block].bounds.as_deref().unwrap_or_default();
                let subscripts = subscripts.iter().map(|&subscript| registers[subscript].real() as i32);
                let index = index(bounds, subscripts.clone())
                    .ok_or_else(|| out_of_range(array, bounds, subscripts.collect()))?;
                (block as u32, index * array.stride.max(1))
            }
        };
        Ok(Pointer::Block { block, offset: (offset + location.offset) as u32 })
    }

    /// An element of an array that has been dimensioned.
    pub fn existing_element(&self, array: &Array, subscripts: &[i32], registers: &Registers) -> Option<Pointer> {
        let block = (registers[array.handle].0 as usize).checked_sub(1)?;
        let index = index(self.blocks.get(block)?.bounds.as_deref()?, subscripts.iter().copied())?;
        Some(Pointer::Block { block: block as u32, offset: (index * array.stride.max(1)) as u32 })
    }

    /// An array's bytes from an element to its end, for GET and PUT.
    pub fn bytes_from(&mut self, pointer: Pointer) -> Result<&mut [u8], Fault> {
        let Pointer::Block { block, offset } = pointer else { return Err(gone()) };
        self.blocks.get_mut(block as usize).and_then(|block| block.bytes.get_mut(offset as usize..)).ok_or_else(gone)
    }

    #[inline]
    fn bytes(&mut self, pointer: Pointer, size: usize) -> Result<&mut [u8], Fault> {
        self.bytes_from(pointer)?.get_mut(..size).ok_or_else(gone)
    }

    #[inline]
    pub fn number(&self, pointer: Pointer, precision: Precision, registers: &Registers) -> Result<Word, Fault> {
        match pointer {
            Pointer::Register(register) => Some(registers[register]),
            Pointer::Saved(index) => self.saved.get(index as usize).map(|saved| saved.0),
            Pointer::Block { block, offset } => {
                let format = self.variant.format(precision);
                let bytes = self
                    .blocks
                    .get(block as usize)
                    .and_then(|block| block.bytes.get(offset as usize..)?.get(..format.size));
                bytes.map(|bytes| format.read(bytes))
            }
        }
        .ok_or_else(gone)
    }

    #[inline]
    pub fn set_number(
        &mut self,
        pointer: Pointer,
        precision: Precision,
        value: Word,
        registers: &mut Registers,
    ) -> Result<(), Fault> {
        match pointer {
            Pointer::Register(register) => registers[register] = value,
            Pointer::Saved(index) => self.saved.get_mut(index as usize).ok_or_else(gone)?.0 = value,
            Pointer::Block { .. } => {
                let format = self.variant.format(precision);
                let encoded = (format.encode)(value).to_le_bytes();
                self.bytes(pointer, format.size)?.iter_mut().zip(encoded).for_each(|(place, byte)| *place = byte);
            }
        }
        Ok(())
    }

    /// A string, or the bytes of a record.
    pub fn text<'a>(&'a self, pointer: Pointer, ty: Type, registers: &'a Registers) -> Result<&'a [u8], Fault> {
        match pointer {
            Pointer::Register(register) => Some(registers.text(register)),
            Pointer::Saved(index) => self.saved.get(index as usize).map(|saved| &saved.1[..]),
            Pointer::Block { block, offset } => self.blocks.get(block as usize).and_then(|block| match ty {
                Type::Fixed(size) | Type::Record { size, .. } => block.bytes.get(offset as usize..)?.get(..size),
                _ => block.texts.get(offset as usize).map(Vec::as_slice),
            }),
        }
        .ok_or_else(gone)
    }

    /// A string of fixed length is cut, or filled out with spaces.
    pub fn set_text(
        &mut self,
        pointer: Pointer,
        ty: Type,
        mut text: Vec<u8>,
        registers: &mut Registers,
    ) -> Result<(), Fault> {
        if let Type::Fixed(size) | Type::Record { size, .. } = ty {
            text.resize(size, b' ');
            self.bytes(pointer, size)?.copy_from_slice(&text);
            return Ok(());
        }
        let old = self.text(pointer, ty, registers)?.len();
        match pointer {
            Pointer::Register(_) => self.admit_text(text.len(), registers)?,
            _ => self.resize(old, text.len())?,
        }
        *match pointer {
            Pointer::Register(register) => registers.text_mut(register),
            Pointer::Saved(index) => &mut self.saved[index as usize].1,
            Pointer::Block { block, offset } => &mut self.blocks[block as usize].texts[offset as usize],
        } = text;
        Ok(())
    }

    #[inline]
    pub fn load(&mut self, pointer: Pointer, ty: Type, to: Register, registers: &mut Registers) -> Result<(), Fault> {
        match ty {
            Type::Number(precision) => registers[to] = self.number(pointer, precision, registers)?,
            _ => {
                let text = self.text(pointer, ty, registers)?.to_vec();
                self.set_text(Pointer::Register(to), Type::Text, text, registers)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn store(
        &mut self,
        pointer: Pointer,
        ty: Type,
        from: Register,
        registers: &mut Registers,
    ) -> Result<(), Fault> {
        match ty {
            Type::Number(precision) => self.set_number(pointer, precision, registers[from], registers),
            _ => self.set_text(pointer, ty, registers.text(from).to_vec(), registers),
        }
    }
}

/// The place of an element. The first subscript runs fastest, as GET and BSAVE expect.
#[inline]
fn index(bounds: &[(i32, i32)], subscripts: impl ExactSizeIterator<Item = i32>) -> Option<usize> {
    if subscripts.len() != bounds.len() {
        return (subscripts.len() == 0).then_some(0);
    }
    let (mut index, mut stride) = (0, 1);
    for (subscript, &(lower, upper)) in subscripts.zip(bounds) {
        index += (lower..=upper).contains(&subscript).then(|| stride * subscript.abs_diff(lower) as usize)?;
        stride *= upper.abs_diff(lower) as usize + 1;
    }
    Some(index)
}

#[cold]
fn out_of_range(array: &Array, bounds: &[(i32, i32)], subscripts: Vec<i32>) -> Fault {
    let subscripts: Vec<String> = subscripts.iter().map(i32::to_string).collect();
    let bounds: Vec<String> = bounds.iter().map(|(lower, upper)| format!("{lower} TO {upper}")).collect();
    let name = &array.name;
    Error::Subscript.because(format!("{name}({}) is outside {name}({})", subscripts.join(", "), bounds.join(", ")))
}

impl Hash for Memory {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.blocks, &self.saved).hash(state);
    }
}
