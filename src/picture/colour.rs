//! Colours, and finding the nearest.

use std::fmt;

/// An sRGB colour: red, green, blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rgb(pub u8, pub u8, pub u8);

impl Rgb {
    pub(crate) const BLACK: Self = Self(0, 0, 0);
    pub(crate) const WHITE: Self = Self(255, 255, 255);

    /// From 0xRRGGBB.
    pub(crate) const fn hex(value: u32) -> Self {
        Self((value >> 16) as u8, (value >> 8) as u8, value as u8)
    }

    /// From the 0..=63 levels of a VGA DAC.
    pub(crate) fn from_six_bits(levels: [u8; 3]) -> Self {
        Self::from_channels(levels.map(|level| (level & 63) << 2 | (level & 63) >> 4))
    }

    pub(crate) fn six_bits(self) -> [u8; 3] {
        self.channels().map(|level| level >> 2)
    }

    pub(crate) const fn from_channels([red, green, blue]: [u8; 3]) -> Self {
        Self(red, green, blue)
    }

    pub(crate) const fn channels(self) -> [u8; 3] {
        [self.0, self.1, self.2]
    }

    /// Brightness, 0..=255, by the weights of television.
    pub(crate) fn luma(self) -> u8 {
        ((299 * u32::from(self.0) + 587 * u32::from(self.1) + 114 * u32::from(self.2) + 500) / 1000) as u8
    }

    /// Squared distance, with green counting most and blue least, as they do for the eye.
    pub(crate) fn distance(self, other: Self) -> u32 {
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        3 * square(self.0, other.0) + 4 * square(self.1, other.1) + 2 * square(self.2, other.2)
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "#{:02X}{:02X}{:02X}", self.0, self.1, self.2)
    }
}

/// The first index of the palette that is nearest to a colour.
pub fn nearest(palette: &[Rgb], colour: Rgb) -> u8 {
    (0..palette.len()).min_by_key(|&index| palette[index].distance(colour)).unwrap_or(0) as u8
}
