//! What a picture looked like on the user's monitor. None of this touches video memory.

use super::atari::Tv;
use super::{Mode, cga};
use crate::picture::{Picture, Rgb, nearest};

/// A kind of display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Monitor {
    /// Each pixel in its own colour
    #[default]
    Rgb,
    /// An NTSC television, with the artefact colours of the CGA and the Atari
    Composite,
    /// A green phosphor
    Green,
    /// An amber phosphor
    Amber,
}

/// A monitor, and colours to use in place of the machine's.
#[derive(Clone, Debug, Default)]
pub struct Look {
    pub monitor: Monitor,
    pub palette: Option<Vec<Rgb>>,
    pub tv: Tv,
}

/// What a television makes of each pattern of four 640-mode pixels. PC-BASIC's approximation; cards and sets varied.
const CGA_COMPOSITE: [u32; 16] = [
    0x000000, 0x006A2C, 0x0039FF, 0x0094FF, 0xCA002C, 0x777777, 0xFF31FF, 0xC098FF, 0x1A5700, 0x00D600, 0x777777,
    0x00F4B8, 0xFF5700, 0xB0DD00, 0xFF7CB8, 0xFFFFFF,
];

/// The hues of a lone GRAPHICS 8 pixel in an even and in an odd column: green and purple, as on an XL.
const ATARI_ARTEFACT_HUES: [u8; 2] = [0xC0, 0x50];

impl Look {
    /// `mode` is that of the machine that the picture came from, if any.
    pub fn apply(&self, mut picture: Picture, mode: Option<Mode>) -> Picture {
        match (&self.palette, mode) {
            // A whole table for an Atari gives its 256 colour codes, not its pixel values.
            (Some(table), Some(Mode::Atari(_))) if table.len() == 256 => {
                picture.palette.iter_mut().for_each(|colour| *colour = table[usize::from(self.code_of(*colour))]);
            }
            (Some(colours), _) => picture.palette.iter_mut().zip(colours).for_each(|(entry, colour)| *entry = *colour),
            (None, _) => {}
        }
        match (self.monitor, mode) {
            (Monitor::Green, _) => phosphor(picture, Rgb::hex(0x33FF33)),
            (Monitor::Amber, _) => phosphor(picture, Rgb::hex(0xFFB000)),
            (Monitor::Composite, Some(Mode::Cga(cga::Screen::One | cga::Screen::Two))) => cga_composite(&picture),
            (Monitor::Composite, Some(Mode::Atari(_)))
                if self.tv == Tv::Ntsc && picture.width == 320 && picture.palette.len() == 2 =>
            {
                self.atari_artefacts(&picture)
            }
            _ => picture,
        }
    }

    fn code_of(&self, colour: Rgb) -> u8 {
        let table: Vec<Rgb> = (0..=255).map(|code| self.tv.colour(code)).collect();
        nearest(&table, colour)
    }

    /// A pixel lasts half a colour cycle: one that stands alone tints its whole cycle, and two together do not.
    fn atari_artefacts(&self, picture: &Picture) -> Picture {
        let [paper, ink] = [0, 1].map(|index| self.code_of(picture.palette[index]) & 15);
        let tints = ATARI_ARTEFACT_HUES.map(|hue| self.tv.colour(hue | paper.midpoint(ink)));
        Picture::from_fn(picture.size(), [&picture.palette[..], &tints].concat(), picture.aspect, |x, y| {
            let lit = |x: usize| x < picture.width && picture.at(x, y) != 0;
            let alone = |x: usize| lit(x) && !lit(x.wrapping_sub(1)) && !lit(x + 1);
            [x, x ^ 1].into_iter().find(|&x| alone(x)).map_or(picture.at(x, y), |x| 2 + (x % 2) as u8)
        })
    }
}

fn phosphor(mut picture: Picture, glow: Rgb) -> Picture {
    for colour in &mut picture.palette {
        let luma = u32::from(colour.luma());
        *colour = Rgb::from_channels(glow.channels().map(|level| (u32::from(level) * luma / 255) as u8));
    }
    picture
}

/// Each colour is sent as the pattern that looks most like it, and a pixel sends its own part of the colour cycle.
fn cga_composite(picture: &Picture) -> Picture {
    let palette = CGA_COMPOSITE.map(Rgb::hex).to_vec();
    let is_white = |colour: &Rgb| [7, 15].iter().any(|&white| cga::RGBI[white] == *colour);
    let pattern = |colour: &Rgb| if is_white(colour) { 15 } else { nearest(&palette, *colour) };
    let patterns: Vec<u8> = picture.palette.iter().map(pattern).collect();
    let in_a_cycle = picture.width / 160;
    Picture::from_fn(picture.size(), palette, picture.aspect, |x, y| {
        let phase_bit = |phase: usize| {
            let source = x - x % in_a_cycle + phase * in_a_cycle / 4;
            patterns[usize::from(picture.at(source, y))] & 8 >> phase
        };
        (0..4).map(phase_bit).sum()
    })
}

/// A CGA palette by name: `0`, `1` or `2` (burst off), with `-bright` or `-dim`.
pub fn cga_palette(name: &str) -> Option<Vec<Rgb>> {
    let name = name.to_ascii_lowercase();
    let name = name.trim_start_matches("cga");
    let (number, bright) = match name.split_once('-') {
        None => (name, 0),
        Some((number, "dim")) => (number, 0),
        Some((number, "bright")) => (number, cga::BRIGHT),
        Some(_) => return None,
    };
    let (mode, colours) = match number {
        "0" => (0, 0),
        "1" => (0, cga::PALETTE_ONE),
        "2" => (cga::BURST_OFF, 0),
        _ => return None,
    };
    Some(cga::four_colours(mode, colours | bright).to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Machine;

    fn seen(machine: &Machine, monitor: Monitor) -> Picture {
        Look { monitor, ..Look::default() }.apply(machine.picture(), Some(machine.mode()))
    }

    #[test]
    fn a_nibble_of_screen_2_is_one_composite_colour() {
        let mut machine = Machine::new(Mode::Cga(cga::Screen::Two));
        machine.poke(cga::ADDRESS, 0x2C);
        let picture = seen(&machine, Monitor::Composite);
        assert_eq!(
            [0, 3, 4, 7, 8].map(|x| picture.colour_at(x, 0)),
            [0x0039FF, 0x0039FF, 0xFF5700, 0xFF5700, 0].map(Rgb::hex)
        );
    }

    #[test]
    fn lone_atari_pixels_are_tinted_by_their_column_and_pairs_are_not() {
        let mut machine = Machine::new(Mode::ATARI);
        [0, 5, 9, 10].into_iter().for_each(|x| machine.set_pixel(x, 0, 1));
        assert_eq!(seen(&machine, Monitor::Composite).pixels[..12], [2, 2, 0, 0, 3, 3, 0, 0, 0, 1, 1, 0]);
    }

    #[test]
    fn a_phosphor_changes_colours_and_no_pixel() {
        let mut machine = Machine::new(Mode::CGA);
        machine.set_pixel(0, 0, 3);
        let picture = seen(&machine, Monitor::Amber);
        assert_eq!((picture.colour_at(0, 0), &picture.pixels), (Rgb::hex(0xFFB000), &machine.picture().pixels));
    }
}
