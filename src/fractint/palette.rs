//! Fractint's palettes: .map files, and the compressed form of `colors=`. Both hold six bits a channel.

use anyhow::{Context, Result, bail, ensure};

use super::fault::{Fault, Source};
use crate::picture::Rgb;

const SIZE: usize = 256;
/// The colours that a short palette leaves unset.
const UNSET: [u8; 3] = [40; 3];
/// The levels 0 to 63 in `colors=`.
const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";

fn filled(levels: Vec<[u8; 3]>) -> Vec<Rgb> {
    levels.into_iter().chain(std::iter::repeat(UNSET)).take(SIZE).map(Rgb::from_six_bits).collect()
}

/// The 256 colours of a .map file. As in Fractint, a line with fewer than three numbers takes the rest from the line
/// before and still counts as a colour.
pub fn read_map(name: &str, bytes: &[u8]) -> Result<Vec<Rgb>> {
    let source = Source::decode(name, bytes)?;
    let (mut levels, mut colour, mut any_whole) = (Vec::new(), [0; 3], false);
    let mut offset = 0;
    for line in source.text.split_inclusive('\n').take(SIZE) {
        let (mut rest, mut found) = (line, 0);
        while found < 3
            && let Some((value, after)) = leading_byte(rest)
        {
            (colour[found], rest, found) = (value >> 2, after, found + 1);
        }
        offset += line.len();
        // Fractint would stop at the mark too, and draw wrong colours without a word.
        if (1..3).contains(&found) && rest.starts_with([',', ';', '.']) && leading_byte(&rest[1..]).is_some() {
            let at = offset - rest.len();
            return Err(source.error(Fault::new("a colour is three whole numbers with blanks between", at..at + 1)));
        }
        any_whole |= found == 3;
        levels.push(colour);
    }
    ensure!(any_whole, "{name}: not a colour map: no line starts with three numbers from 0 to 255");
    Ok(filled(levels))
}

/// A whole number at the start of some text, modulo 256, and the text after it.
fn leading_byte(text: &str) -> Option<(u8, &str)> {
    let text = text.trim_start();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let length = digits.bytes().take_while(u8::is_ascii_digit).count();
    let value = digits.bytes().take(length).fold(0u8, |value, digit| value.wrapping_mul(10).wrapping_add(digit - b'0'));
    (length > 0).then(|| (if text.starts_with('-') { value.wrapping_neg() } else { value }, &digits[length..]))
}

/// The 256 colours of a `colors=` value: three characters a colour, and `<n>` for n shades between two.
pub fn decode(value: &str) -> Result<Vec<Rgb>> {
    let (mut levels, mut shades): (Vec<[u8; 3]>, usize) = (Vec::new(), 0);
    let mut rest = value;
    while !rest.is_empty() {
        if let Some(run) = rest.strip_prefix('<') {
            let (count, after) = run.split_once('>').context("a < has no >")?;
            ensure!(!levels.is_empty() && shades == 0 && !after.is_empty(), "<{count}> must stand between two colours");
            (shades, rest) = (count.parse::<u8>().with_context(|| format!("<{count}> is not a count"))?.into(), after);
            continue;
        }
        let level = |place| DIGITS.iter().position(|digit| Some(digit) == rest.as_bytes().get(place));
        let [Some(red), Some(green), Some(blue)] = [0, 1, 2].map(level) else {
            bail!("colour {} is not three of the characters 0-9 A-Z _ ` a-z", levels.len() + shades);
        };
        let (to, from, parts) = ([red, green, blue], levels.last().copied().unwrap_or_default(), shades + 1);
        for part in 1..=parts {
            let mix = |channel: usize| part * to[channel] + (parts - part) * usize::from(from[channel]) + parts / 2;
            levels.push([0, 1, 2].map(|channel| (mix(channel) / parts) as u8));
        }
        ensure!(levels.len() <= SIZE, "there are more than {SIZE} colours");
        (shades, rest) = (0, &rest[3..]);
    }
    Ok(filled(levels))
}

/// The `colors=` value of a palette.
pub fn encode(colours: &[Rgb]) -> String {
    colours.iter().flat_map(|colour| colour.six_bits()).map(|level| char::from(DIGITS[usize::from(level)])).collect()
}

/// The colours a share `t` of the way from one palette to another.
pub fn blend(from: &[Rgb], to: &[Rgb], t: f64) -> Vec<Rgb> {
    let mix = |a: u8, b: u8| (f64::from(a) + (f64::from(b) - f64::from(a)) * t).round() as u8;
    let colour = |a: [u8; 3], b: [u8; 3]| Rgb::from_six_bits([0, 1, 2].map(|channel| mix(a[channel], b[channel])));
    from.iter().zip(to).map(|(a, b)| colour(a.six_bits(), b.six_bits())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(colours: &[Rgb]) -> Vec<[u8; 3]> {
        colours.iter().map(|colour| colour.six_bits()).collect()
    }

    #[test]
    fn a_map_wraps_repeats_and_fills() {
        let colours = read_map("a.map", b"0 0 168 blue\r\n\r\n260\t8 ; short\r\n255 255 255").unwrap();
        assert_eq!(levels(&colours[..5]), [[0, 0, 42], [0, 0, 42], [1, 2, 42], [63; 3], UNSET]);
        assert_eq!((colours.len(), colours[0]), (256, Rgb(0, 0, 170)));
    }

    #[test]
    fn what_is_no_map_is_refused() {
        assert!(read_map("a.map", b"hello\n").unwrap_err().to_string().starts_with("a.map: not a colour map"));
        assert!(read_map("a.map", b"0 0 0\n10,20,30\n").unwrap_err().to_string().starts_with("a.map:2:3:"));
    }

    #[test]
    fn runs_are_rounded_to_the_nearest_level() {
        let colours = decode("000<2>z_1`aZ").unwrap();
        assert_eq!(levels(&colours[..6]), [[0; 3], [21, 12, 0], [42, 24, 1], [63, 36, 1], [37, 38, 35], UNSET]);
        assert_eq!(decode(&encode(&colours)).unwrap(), colours);
    }

    #[test]
    fn malformed_colours_are_refused() {
        for value in ["00", "<3>000", "000<3>", "000<x>000", "00!", "0é0", "000<255>000"] {
            assert!(decode(value).is_err(), "{value}");
        }
    }
}
