//! VGA mode 13h, one byte a pixel at A000:0000, and Super VGA screens of the same kind in any size.
//!
//! A Super VGA screen is one flat run of memory, without bank switching, and its colours have eight bits a channel.
//! Left out: the unchained modes.

use super::dac::Dac;
use super::{Font, Mode, Packing, Site, Video};
use crate::picture::{Aspect, Picture, Rgb};
use crate::{Error, limits};

pub(crate) const SEGMENT: u16 = 0xA000;
pub(crate) const ADDRESS: u32 = (SEGMENT as u32) << 4;
const SEGMENT_BYTES: usize = 65_536;

/// The size of a Super VGA screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl Resolution {
    pub(crate) const SUPER_VGA: Self = Self { width: 800, height: 600 };

    /// Refuses a size that is empty or past the limits.
    pub fn new(width: usize, height: usize) -> Result<Self, Error> {
        limits::check_size(width, height).map_err(Error::new)?;
        Ok(Self { width, height })
    }
}

/// The card.
#[derive(Clone, Debug, PartialEq)]
pub struct Vga {
    /// `None` in mode 13h.
    resolution: Option<Resolution>,
    memory: Vec<u8>,
    pub(crate) dac: Dac,
    font: Font,
}

impl Vga {
    pub(crate) fn mode_13h() -> Self {
        Self { resolution: None, memory: vec![0; SEGMENT_BYTES], dac: Dac::mode_13h(), font: Font::ibm(8) }
    }

    pub(crate) fn super_vga(resolution: Resolution) -> Self {
        let font = Font::ibm(if resolution.height >= 400 { 16 } else { 8 });
        let memory = vec![0; resolution.width * resolution.height];
        Self { resolution: Some(resolution), memory, dac: Dac::mode_13h(), font }
    }

    /// All its memory; in mode 13h that is the whole 64 KB segment.
    pub fn memory(&self) -> &[u8] {
        &self.memory
    }

    /// All its memory, to write to.
    pub fn memory_mut(&mut self) -> &mut [u8] {
        &mut self.memory
    }
}

impl Video for Vga {
    fn mode(&self) -> Mode {
        self.resolution.map_or(Mode::Vga, Mode::Svga)
    }

    #[inline]
    fn size(&self) -> (usize, usize) {
        self.resolution.map_or((320, 200), |resolution| (resolution.width, resolution.height))
    }

    fn colours(&self) -> usize {
        256
    }

    fn aspect(&self) -> Aspect {
        if self.resolution.is_some() { Aspect::SQUARE } else { Aspect::filling_monitor(320, 200) }
    }

    fn peek(&self, address: u32) -> Option<u8> {
        self.memory.get(address.checked_sub(ADDRESS)? as usize).copied()
    }

    fn poke(&mut self, address: u32, byte: u8) {
        if let Some(place) = address.checked_sub(ADDRESS).and_then(|offset| self.memory.get_mut(offset as usize)) {
            *place = byte;
        }
    }

    fn out(&mut self, port: u16, byte: u8) {
        self.dac.out(port, byte);
    }

    fn inp(&mut self, port: u16) -> Option<u8> {
        self.dac.inp(port)
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> u8 {
        self.memory[y * self.size().0 + x]
    }

    #[inline]
    fn set_pixel(&mut self, x: usize, y: usize, colour: u8) {
        let offset = y * self.size().0 + x;
        self.memory[offset] = colour;
    }

    fn set_row(&mut self, y: usize, colours: &[u8]) {
        let offset = y * self.size().0;
        self.memory[offset..][..colours.len()].copy_from_slice(colours);
    }

    fn site(&self, x: usize, y: usize) -> Option<Site> {
        Some(Packing::high_first(8).site(ADDRESS as usize + y * self.size().0, x))
    }

    fn clear(&mut self) {
        let (width, height) = self.size();
        self.memory[..width * height].fill(0);
    }

    fn palette(&self) -> Vec<Rgb> {
        self.dac.entries.clone()
    }

    fn set_palette(&mut self, colours: &[Rgb]) {
        match self.resolution {
            Some(_) => self.dac.entries[..colours.len()].copy_from_slice(colours),
            None => colours.iter().enumerate().for_each(|(entry, &colour)| self.dac.set(entry, colour)),
        }
    }

    fn picture(&self) -> Picture {
        let (width, height) = self.size();
        let pixels = self.memory[..width * height].to_vec();
        Picture { width, height, pixels, palette: self.palette(), aspect: self.aspect() }
    }

    fn font(&self) -> &Font {
        &self.font
    }

    fn set_font(&mut self, font: Font) {
        self.font = font;
    }
}
