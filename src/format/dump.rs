//! A period picture file as it was read: every byte, and where in those bytes the pixels are.

use std::fmt;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::{Format, atari, bsave, koala, lcd, planes, raw, sprite};
use crate::machine::atari::Tv;
use crate::machine::{Font, Machine, Mode, Packing};
use crate::picture::Picture;

/// What the user says where a file cannot.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The file's name, for its extension.
    pub name: String,
    /// `-m`.
    pub mode: Option<Mode>,
    /// `--entry`: a sprite's name.
    pub entry: Option<String>,
    pub font: Option<Font>,
    pub tv: Tv,
}

impl Hints {
    pub fn machine(&self, mode: Mode) -> Machine {
        let mut machine = Machine::new(mode);
        machine.set_tv(self.tv);
        if let Some(font) = &self.font {
            machine.set_font(font.clone());
        }
        machine
    }
}

/// What a byte of a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Header,
    Pixels,
    /// Video memory that is never shown.
    Gap,
    /// The unused ends of a sprite's rows.
    Wastage,
    Mask,
    Colours,
    OtherSprites,
    Tail,
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Header => "header",
            Self::Pixels => "picture",
            Self::Gap => "hidden gap",
            Self::Wastage => "wastage",
            Self::Mask => "mask",
            Self::Colours => "colour bytes",
            Self::OtherSprites => "other sprites",
            Self::Tail => "tail",
        })
    }
}

/// Packed rows of pixels, one after another in a file.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    pub start: usize,
    pub row_bytes: usize,
    pub size: (usize, usize),
    pub packing: Packing,
    /// Unused pixels at the left end of each row.
    pub skipped: usize,
    /// The bits of a pixel's value, and how many times over it is stored.
    pub bits: usize,
    pub copies: usize,
}

impl Rows {
    /// The byte of a row and the place in the row of one copy of a pixel.
    fn place(&self, x: usize, y: usize, copy: usize) -> (usize, usize) {
        (self.start + y * self.row_bytes, (self.skipped + x) * self.copies + copy)
    }

    pub fn get(&self, file: &[u8], x: usize, y: usize) -> u8 {
        let (row, x) = self.place(x, y, 0);
        self.packing.get(&file[row..], x)
    }

    pub fn set(&self, file: &mut [u8], x: usize, y: usize, value: u8) {
        for copy in 0..self.copies {
            let (row, x) = self.place(x, y, copy);
            self.packing.set(&mut file[row..], x, value);
        }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.row_bytes * self.size.1
    }

    /// Whether a byte of these rows holds no pixel at all.
    fn is_wastage(&self, offset: usize) -> bool {
        let bit = |x: usize| (self.skipped + x) * self.copies * self.bits;
        !(bit(0) / 8..bit(self.size.0).div_ceil(8)).contains(&((offset - self.start) % self.row_bytes))
    }
}

/// Bytes of a file that are a copy of video memory.
#[derive(Clone, Debug)]
pub struct Span {
    pub file: Range<usize>,
    pub address: u32,
    /// The plane, on a machine that has them.
    pub plane: usize,
}

impl Span {
    pub fn load(&self, file: &[u8], machine: &mut Machine) {
        let bytes = file[self.file.clone()].iter().zip(self.address..);
        match machine {
            Machine::Ega(ega) => bytes.for_each(|(&byte, address)| {
                planes::byte_at(ega, self.plane, address).into_iter().for_each(|place| *place = byte);
            }),
            _ => bytes.for_each(|(&byte, address)| machine.poke(address, byte)),
        }
    }

    fn save(&self, file: &mut [u8], machine: &mut Machine) {
        for (byte, address) in file[self.file.clone()].iter_mut().zip(self.address..) {
            let held = match machine {
                Machine::Ega(ega) => planes::byte_at(ega, self.plane, address).copied(),
                _ => machine.peek(address),
            };
            *byte = held.unwrap_or(*byte);
        }
    }
}

/// How a file holds its pixels.
#[derive(Clone, Debug)]
pub enum Layout {
    Memory(Vec<Span>),
    Rows { image: Rows, mask: Option<Rows> },
    Koala,
    Lcd,
}

/// A file, and what was read from it.
#[derive(Clone, Debug)]
pub struct Dump {
    pub format: Format,
    pub bytes: Vec<u8>,
    pub picture: Picture,
    /// The machine with the file loaded, if the picture is a whole screen or a part of one.
    pub machine: Option<Machine>,
    /// The mode that the bytes were read in. A sprite that is no screen has none.
    pub mode: Option<Mode>,
    pub layout: Layout,
    /// Later ones win, and a byte in none is tail.
    pub parts: Vec<(Range<usize>, Part)>,
    /// The sprite that was chosen.
    pub entry: Option<String>,
    /// Why the mode was taken to be what it is, if the file could not say.
    pub guess: Option<String>,
    /// Facts about the file, for `info`.
    pub facts: Vec<String>,
    /// What a user should know before trusting the picture.
    pub warnings: Vec<String>,
}

impl Dump {
    pub fn new(format: Format, bytes: &[u8], picture: Picture, machine: Option<Machine>, layout: Layout) -> Self {
        let (parts, facts, warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mode = machine.as_ref().map(Machine::mode);
        Self {
            format,
            bytes: bytes.to_vec(),
            picture,
            machine,
            mode,
            layout,
            parts,
            entry: None,
            guess: None,
            facts,
            warnings,
        }
    }

    /// A dump of the memory that its spans cover.
    pub fn of_memory(format: Format, bytes: &[u8], mut machine: Machine, spans: Vec<Span>) -> Self {
        spans.iter().for_each(|span| span.load(bytes, &mut machine));
        let parts = spans.iter().flat_map(|span| raw::parts(span, &machine)).collect();
        Self { parts, ..Self::new(format, bytes, machine.picture(), Some(machine), Layout::Memory(spans)) }
    }

    pub fn read(format: Format, bytes: &[u8], hints: &Hints) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        match format {
            Format::Bsave => bsave::read(bytes, hints),
            Format::Planes => planes::read(bytes, hints),
            Format::MicroPainter | Format::Gr7 | Format::Gr8 | Format::Gr9 => atari::read(format, bytes, hints),
            Format::Koala => koala::read(bytes, hints),
            Format::Sprite => sprite::read(bytes, hints),
            Format::Raw => raw::read(bytes, hints),
            Format::Lcd => lcd::read(bytes, hints),
            _ => bail!("{format} is not a format of screen dumps"),
        }
    }

    /// A machine's screen as a new file. `None` if the format cannot hold a screen of its mode.
    pub fn write(format: Format, machine: &Machine) -> Option<Vec<u8>> {
        match format {
            Format::Bsave => bsave::write(machine),
            Format::Planes => planes::write(machine),
            Format::MicroPainter | Format::Gr7 | Format::Gr8 | Format::Gr9 => atari::write(format, machine),
            Format::Koala => koala::write(machine),
            Format::Sprite => sprite::write(machine),
            Format::Raw => Some(raw::write(machine)),
            Format::Lcd => lcd::write(machine),
            _ => None,
        }
    }

    /// For each pixel of a sprite with a mask, whether it is solid.
    pub fn mask(&self) -> Option<Vec<bool>> {
        let Layout::Rows { mask: Some(mask), .. } = &self.layout else { return None };
        let (width, height) = mask.size;
        Some((0..width * height).map(|at| mask.get(&self.bytes, at % width, at / width) != 0).collect())
    }

    pub fn part_at(&self, offset: usize) -> Part {
        let part = self.parts.iter().rfind(|(range, _)| range.contains(&offset)).map_or(Part::Tail, |(_, part)| *part);
        match &self.layout {
            Layout::Rows { image, .. } if part == Part::Pixels && image.is_wastage(offset) => Part::Wastage,
            _ => part,
        }
    }

    /// The file with other pixels, and a sprite's with another mask. Only the bits of what differs are changed.
    pub fn repainted(&self, pixels: &[u8], solid: Option<&[bool]>) -> Result<Vec<u8>> {
        let mut bytes = self.bytes.clone();
        let width = self.picture.width;
        let changed = (0..pixels.len()).filter(|&at| pixels[at] != self.picture.pixels[at]);
        let changes: Vec<(usize, usize, u8)> = changed.map(|at| (at % width, at / width, pixels[at])).collect();
        if let Layout::Rows { image, mask } = &self.layout {
            changes.iter().for_each(|&(x, y, value)| image.set(&mut bytes, x, y, value));
            if let (Some(mask), Some(was), Some(is)) = (mask, self.mask(), solid) {
                for at in (0..is.len()).filter(|&at| is[at] != was[at]) {
                    mask.set(&mut bytes, at % width, at / width, if is[at] { 0xFF } else { 0 });
                }
            }
            return Ok(bytes);
        }
        let Some(mut machine) = self.machine.clone().filter(|_| !changes.is_empty()) else { return Ok(bytes) };
        if machine.mode().is_text() {
            raw::retype(&mut machine, &Picture { pixels: pixels.to_vec(), ..self.picture.clone() })?;
        } else {
            changes.iter().for_each(|&(x, y, value)| machine.set_pixel(x as i32, y as i32, value));
        }
        match &self.layout {
            Layout::Memory(spans) => spans.iter().for_each(|span| span.save(&mut bytes, &mut machine)),
            Layout::Koala => bytes = koala::repack(self, &machine),
            _ => bytes = lcd::strips(&machine),
        }
        Ok(bytes)
    }
}
