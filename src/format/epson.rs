//! Epson bit-image prints, sideways as Atari screen dumps printed them: a byte of the screen is a column of dots.

use crate::picture::Picture;

const ESC: u8 = 27;
/// The most columns that fit across the paper at 60 to the inch.
const SINGLE_DENSITY_COLUMNS: usize = 480;

/// A band for every eight pixels across, each from the bottom row up. Every value but 0 makes a dot.
pub fn write(picture: &Picture) -> Vec<u8> {
    let density = if picture.height <= SINGLE_DENSITY_COLUMNS { b'K' } else { b'L' };
    // Feed the paper by eight dots, so that the bands touch.
    let mut print = vec![ESC, b'A', 8];
    for left in (0..picture.width).step_by(8) {
        print.extend([ESC, density]);
        print.extend((picture.height as u16).to_le_bytes());
        print.extend(picture.rows().rev().map(|row| {
            row[left..].iter().zip((0..8).rev()).fold(0, |dots, (&index, bit)| dots | u8::from(index != 0) << bit)
        }));
        print.extend(b"\r\n");
    }
    print.extend([ESC, b'@']);
    print
}
