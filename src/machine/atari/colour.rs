//! The 256 colours, hue * 16 + luminance, as a television decodes them. No two sets agreed; these are atari800's.

use std::sync::LazyLock;

use libm::{cos, pow, sin};

use crate::picture::{Aspect, Rgb};

/// A television standard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tv {
    /// America and Japan.
    #[default]
    Ntsc,
    /// Most of Europe.
    Pal,
}

/// The video signal for each luminance, from black to white.
const LEVELS: [f64; 16] = [
    0.6941, 0.7091, 0.7241, 0.7401, 0.7560, 0.7741, 0.7931, 0.8121, 0.8260, 0.8470, 0.8700, 0.8930, 0.9160, 0.9420,
    0.9690, 1.0,
];

/// The angle in degrees and the saturation of PAL hues 1 to 15.
const PAL_ANGLES: [u16; 15] = [134, 110, 100, 70, 46, 23, 337, 313, 291, 260, 226, 203, 180, 156, 134];
const PAL_SATURATIONS: [f64; 15] =
    [0.180, 0.179, 0.176, 0.169, 0.170, 0.169, 0.168, 0.170, 0.169, 0.175, 0.179, 0.179, 0.179, 0.180, 0.180];

impl Tv {
    /// The colour of a register's value.
    pub fn colour(self, code: u8) -> Rgb {
        static NTSC: LazyLock<[Rgb; 256]> = LazyLock::new(|| table(ntsc_chroma));
        static PAL: LazyLock<[Rgb; 256]> = LazyLock::new(|| table(pal_chroma));
        match self {
            Self::Ntsc => NTSC[usize::from(code)],
            Self::Pal => PAL[usize::from(code)],
        }
    }

    /// The shape of a pixel of so many GRAPHICS 8 dots and scan lines.
    pub(super) fn aspect(self, dots: usize, scan_lines: usize) -> Aspect {
        let (width, height) = match self {
            Self::Ntsc => (6, 7),
            Self::Pal => (26, 25),
        };
        Aspect::new(width * dots as u32, height * scan_lines as u32)
    }
}

/// What a hue from 1 to 15 adds to red, green and blue.
fn ntsc_chroma(hue: usize) -> [f64; 3] {
    let angle = (303.0 + 26.8 * (hue - 1) as f64).to_radians();
    let (i, q) = (0.175 * cos(angle), 0.175 * sin(angle));
    [0.9563 * i + 0.6210 * q, -0.2721 * i - 0.6474 * q, -1.1070 * i + 1.7046 * q]
}

fn pal_chroma(hue: usize) -> [f64; 3] {
    let (angle, saturation) = (f64::from(PAL_ANGLES[hue - 1]).to_radians(), PAL_SATURATIONS[hue - 1]);
    let (u, v) = (saturation * cos(angle), saturation * sin(angle));
    [1.14 * v, -0.395 * u - 0.581 * v, 2.032 * u]
}

fn table(chroma: fn(usize) -> [f64; 3]) -> [Rgb; 256] {
    std::array::from_fn(|code| {
        let luma = (16.0 + 219.0 * (LEVELS[code % 16] - LEVELS[0]) / (1.0 - LEVELS[0])) / 255.0;
        let chroma = if code < 16 { [0.0; 3] } else { chroma(code / 16) };
        Rgb::from_channels(chroma.map(|part| through_the_tube(luma + part)))
    })
}

/// From a signal to the light of a tube with gamma 2.35, and from that to sRGB.
fn through_the_tube(signal: f64) -> u8 {
    let light = pow(signal.max(0.0), 2.35);
    let encoded = if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * pow(light, 1.0 / 2.4) - 0.055 };
    (encoded * 255.0) as u8
}
