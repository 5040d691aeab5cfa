//! The VGA's digital-to-analogue converter: 256 colours, and the three ports that read and write them.

use super::cga::RGBI;
use crate::picture::Rgb;

const READ_INDEX_PORT: u16 = 0x3C7;
const WRITE_INDEX_PORT: u16 = 0x3C8;
const DATA_PORT: u16 = 0x3C9;

#[derive(Clone, Debug, PartialEq)]
pub struct Dac {
    /// Six bits a channel, widened; a Super VGA may use all eight.
    pub entries: Vec<Rgb>,
    /// The next channel to read and to write, counted as 3 * entry + channel.
    reading: usize,
    writing: usize,
}

impl Dac {
    /// These colours first, and black after them.
    pub fn with(colours: impl IntoIterator<Item = Rgb>) -> Self {
        let entries = colours.into_iter().chain(std::iter::repeat(Rgb::BLACK)).take(256).collect();
        Self { entries, reading: 0, writing: 0 }
    }

    /// As the BIOS sets it for mode 13h: the 16 colours, 16 greys, then nine wheels of 24 hues.
    pub fn mode_13h() -> Self {
        const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
        const WHEELS: [[u8; 5]; 9] = [
            [0, 16, 31, 47, 63],
            [31, 39, 47, 55, 63],
            [45, 49, 54, 58, 63],
            [0, 7, 14, 21, 28],
            [14, 17, 21, 24, 28],
            [20, 22, 24, 26, 28],
            [0, 4, 8, 12, 16],
            [8, 10, 12, 14, 16],
            [11, 12, 13, 15, 16],
        ];
        // Round a wheel a channel rises for 4 hues, stays for 8, falls for 4 and rests for 8.
        let step = |hue: usize| (hue % 24).min(4).min(16usize.saturating_sub(hue % 24));
        let wheels = WHEELS
            .into_iter()
            .flat_map(|levels| (0..24).map(move |hue| [0, 16, 8].map(|lead| levels[step(hue + lead)])));
        Self::with(
            RGBI.into_iter().chain(GREYS.map(|grey| [grey; 3]).into_iter().chain(wheels).map(Rgb::from_six_bits)),
        )
    }

    /// Sets an entry to the nearest colour of six bits a channel.
    pub fn set(&mut self, entry: usize, colour: Rgb) {
        self.entries[entry] = Rgb::from_six_bits(colour.six_bits());
    }

    pub fn out(&mut self, port: u16, byte: u8) {
        match port {
            READ_INDEX_PORT => self.reading = 3 * usize::from(byte),
            WRITE_INDEX_PORT => self.writing = 3 * usize::from(byte),
            DATA_PORT => {
                let entry = &mut self.entries[self.writing / 3];
                let mut levels = entry.six_bits();
                levels[self.writing % 3] = byte;
                *entry = Rgb::from_six_bits(levels);
                self.writing = (self.writing + 1) % 768;
            }
            _ => {}
        }
    }

    pub fn inp(&mut self, port: u16) -> Option<u8> {
        (port == DATA_PORT).then(|| {
            let level = self.entries[self.reading / 3].six_bits()[self.reading % 3];
            self.reading = (self.reading + 1) % 768;
            level
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn start_up_colours_are_those_read_in_qb14_mode13() {
        let dac = Dac::mode_13h();
        for (entry, levels) in
            [(6, [42, 21, 0]), (33, [16, 0, 63]), (45, [47, 63, 0]), (55, [0, 16, 63]), (247, [11, 12, 16])]
        {
            assert_eq!(dac.entries[entry].six_bits(), levels, "entry {entry}");
        }
    }
}
