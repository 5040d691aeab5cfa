//! The numbered sectors of an Atari disk, in an ATR file (a 16-byte header first) or an XFD file (none).

use std::ops::Range;

use anyhow::{Result, ensure};

use super::{Container, set_word, word};

const MAGIC: [u8; 2] = [0x96, 0x02];
const HEADER_BYTES: usize = 16;
/// The header counts the data in units of this many bytes.
const PARAGRAPH_BYTES: usize = 16;
/// These hold 128 bytes at any density, and most images store no more of them.
const BOOT_SECTORS: usize = 3;
const BOOT_SECTOR_BYTES: usize = 128;

/// The three formats of Atari's drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Density {
    Single,
    Enhanced,
    Double,
}

impl Density {
    pub const ALL: [Self; 3] = [Self::Single, Self::Enhanced, Self::Double];

    fn sectors(self) -> usize {
        if self == Self::Enhanced { 1040 } else { 720 }
    }

    fn sector_bytes(self) -> usize {
        if self == Self::Double { 256 } else { 128 }
    }

    fn data_bytes(self) -> usize {
        BOOT_SECTORS * BOOT_SECTOR_BYTES + (self.sectors() - BOOT_SECTORS) * self.sector_bytes()
    }

    pub fn kilobytes(self) -> usize {
        self.sectors() * self.sector_bytes() / 1024
    }
}

/// An image's bytes, and where its sectors lie in them.
pub struct Sectors {
    pub bytes: Vec<u8>,
    pub sector_bytes: usize,
    header_bytes: usize,
    /// How many bytes each boot sector takes in the file.
    boot_bytes: usize,
}

impl Sectors {
    /// `None` without the ATR signature.
    pub fn from_atr(bytes: &[u8]) -> Result<Option<Self>> {
        if !bytes.starts_with(&MAGIC) || bytes.len() < HEADER_BYTES {
            return Ok(None);
        }
        let sector_bytes = word(bytes, 4);
        // A headerless picture can begin with the same two bytes.
        if !matches!(sector_bytes, 128 | 256 | 512) {
            return Ok(None);
        }
        ensure!(sector_bytes != 512, "this is an Atari hard disk with sectors of 512 bytes, not a DOS 2 floppy");
        let data_bytes = (word(bytes, 2) | usize::from(bytes[6]) << 16) * PARAGRAPH_BYTES;
        Ok(Some(Self::new(bytes.to_vec(), HEADER_BYTES, sector_bytes, data_bytes)))
    }

    /// `None` unless the length is that of a disk.
    pub fn from_xfd(bytes: &[u8]) -> Option<Self> {
        let fits = |density: &Density| [density.data_bytes(), density.kilobytes() * 1024].contains(&bytes.len());
        let density = Density::ALL.into_iter().find(fits)?;
        Some(Self::new(bytes.to_vec(), 0, density.sector_bytes(), bytes.len()))
    }

    pub fn blank(density: Density, with_header: bool) -> Self {
        let header_bytes = if with_header { HEADER_BYTES } else { 0 };
        let mut bytes = vec![0; header_bytes + density.data_bytes()];
        if with_header {
            bytes[..2].copy_from_slice(&MAGIC);
            set_word(&mut bytes, 2, density.data_bytes() / PARAGRAPH_BYTES);
            set_word(&mut bytes, 4, density.sector_bytes());
        }
        Self::new(bytes, header_bytes, density.sector_bytes(), density.data_bytes())
    }

    fn new(bytes: Vec<u8>, header_bytes: usize, sector_bytes: usize, data_bytes: usize) -> Self {
        let boot_bytes = if data_bytes.is_multiple_of(sector_bytes) { sector_bytes } else { BOOT_SECTOR_BYTES };
        Self { bytes, sector_bytes, header_bytes, boot_bytes }
    }

    pub fn container(&self) -> Container {
        if self.header_bytes == 0 { Container::Xfd } else { Container::Atr }
    }

    /// Sector `number`, from 1; `None` if the file ends before it.
    pub fn get(&self, number: usize) -> Option<&[u8]> {
        self.bytes.get(self.place(number)?)
    }

    pub fn get_mut(&mut self, number: usize) -> Option<&mut [u8]> {
        let place = self.place(number)?;
        self.bytes.get_mut(place)
    }

    fn place(&self, number: usize) -> Option<Range<usize>> {
        let before = number.checked_sub(1)?;
        let boot = before.min(BOOT_SECTORS);
        let start = self.header_bytes + boot * self.boot_bytes + (before - boot) * self.sector_bytes;
        Some(start..start + if number <= BOOT_SECTORS { BOOT_SECTOR_BYTES } else { self.sector_bytes })
    }
}
