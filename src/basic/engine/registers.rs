//! Where a running program keeps its variables, constants and intermediate values.

use std::ops::{Index, IndexMut};

/// Every `u16` names a register, so that reading one needs no bounds check.
pub const REGISTER_COUNT: usize = 1 << 16;

/// A number in whatever 64-bit form its dialect uses. All bits clear must mean zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub u64);

impl Word {
    pub const ZERO: Self = Self(0);

    pub fn from_real(value: f64) -> Self {
        Self(value.to_bits())
    }

    /// The word read as an IEEE double.
    pub fn real(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The place of one number and of one string; a front end uses one or the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub u16);

/// The contents of all registers. Indexing gives the number.
pub struct Registers {
    pub(super) words: Box<Words>,
    pub(super) texts: Texts,
}

pub(super) type Words = [Word; REGISTER_COUNT];

/// One for each register in use.
pub(super) struct Texts(Vec<Vec<u8>>);

impl Texts {
    pub fn get(&self, register: Register) -> &[u8] {
        &self.0[usize::from(register.0)]
    }

    pub fn copy(&mut self, to: Register, from: Register) {
        if let Ok([to, from]) = self.0.get_disjoint_mut([usize::from(to.0), usize::from(from.0)]) {
            to.clone_from(from);
        }
    }
}

impl Registers {
    /// Registers that start with these numbers and strings, one of each for every register in use.
    pub(super) fn new(initial: &[(Word, Vec<u8>)]) -> Self {
        let (mut words, texts): (Vec<_>, _) = initial.iter().cloned().unzip();
        words.resize(REGISTER_COUNT, Word::ZERO);
        Self { words: words.try_into().expect("resized to fit"), texts: Texts(texts) }
    }

    pub fn text(&self, register: Register) -> &[u8] {
        self.texts.get(register)
    }

    pub fn text_mut(&mut self, register: Register) -> &mut Vec<u8> {
        &mut self.texts.0[usize::from(register.0)]
    }

    /// The numbers and the strings of the registers in use.
    pub fn in_use(&self) -> (&[Word], &[Vec<u8>]) {
        (&self.words[..self.texts.0.len()], &self.texts.0)
    }
}

impl Index<Register> for Registers {
    type Output = Word;

    fn index(&self, register: Register) -> &Word {
        &self.words[register]
    }
}

impl IndexMut<Register> for Registers {
    fn index_mut(&mut self, register: Register) -> &mut Word {
        &mut self.words[register]
    }
}

impl Index<Register> for Words {
    type Output = Word;

    fn index(&self, register: Register) -> &Word {
        &self[usize::from(register.0)]
    }
}

impl IndexMut<Register> for Words {
    fn index_mut(&mut self, register: Register) -> &mut Word {
        &mut self[usize::from(register.0)]
    }
}
