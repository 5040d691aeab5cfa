//! Reading numbers from bytes, with the place in the error when they run out.

use anyhow::{Context, Result};

/// A place in some bytes. Numbers have their low byte first.
pub struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    /// Where `bytes` begins in its file.
    origin: usize,
}

impl<'a> Reader<'a> {
    pub fn at(file: &'a [u8], position: usize) -> Self {
        Self { bytes: file, position, origin: 0 }
    }

    /// At the start of a part of a file, which begins at `origin` in it.
    pub fn within(part: &'a [u8], origin: usize) -> Self {
        Self { bytes: part, position: 0, origin }
    }

    /// The place in the file.
    pub fn position(&self) -> usize {
        self.origin + self.position
    }

    pub fn remaining(&self) -> usize {
        self.bytes.len().saturating_sub(self.position)
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let taken = self.bytes.get(self.position..).and_then(|rest| rest.get(..count)).with_context(|| {
            format!("cut short: the data ends at byte {}, where more should follow", self.origin + self.bytes.len())
        })?;
        self.position += count;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Result<usize> {
        self.number(2)
    }

    pub fn u32(&mut self) -> Result<usize> {
        self.number(4)
    }

    fn number(&mut self, bytes: usize) -> Result<usize> {
        Ok(self.take(bytes)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }
}
