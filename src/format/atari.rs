//! Uncompressed Atari pictures: rows of 40 bytes, then perhaps some colour registers. There is no header.
//!
//! Micro-Painter's four bytes are registers 712, 708, 709 and 710, the colours of pixel values 0 to 3. Programs saved
//! GRAPHICS 8 screens with the same four bytes, so such a file does not say whether it has two colours or four.

use anyhow::{Result, bail, ensure};

use super::detect::reads_as_text;
use super::dump::{Dump, Hints, Layout, Part, Rows, Span};
use super::{Format, parity, raw, table};
use crate::machine::atari::Graphics;
use crate::machine::atari::address::{COLOR0, COLOR4};
use crate::machine::{Machine, Mode, Packing};
use crate::picture::Picture;

pub const ROW_BYTES: usize = 40;
pub const SCREEN_BYTES: usize = 7680;
/// ANTIC shows at most 240 lines; pictures made for scrolling are taller.
const MOST_ROWS: usize = 1024;

const MICRO_PAINTER_REGISTERS: [u16; 4] = [COLOR4, COLOR0, COLOR0 + 1, COLOR0 + 2];
/// Five colour bytes are taken in the order of their addresses, as far as the background.
const FIVE_REGISTERS: [u16; 4] = [COLOR0, COLOR0 + 1, COLOR0 + 2, COLOR4];
/// What a file without colours is shown in: greys, and in GRAPHICS 8 white on black.
const FOUR_GREYS: [u8; 4] = [0, 4, 8, 12];
const WHITE_ON_BLACK: [u8; 4] = [0, START_UP_708, 14, 0];
const START_UP_708: u8 = 0x28;

pub fn read(format: Format, bytes: &[u8], hints: &Hints) -> Result<Dump> {
    ensure!(!reads_as_text(bytes), "it holds text, not an Atari picture");
    let (screen, tail) = bytes.split_at(screen_length(format, bytes.len(), hints)?);
    let (graphics, guess) = choose_graphics(format, screen, tail, hints);
    let mut machine = hints.machine(Mode::Atari(graphics));
    let colour_bytes = set_colours(&mut machine, graphics, tail);
    let (bits, (width, rows_shown)) = (graphics.bits(), graphics.size());
    let size = (width, screen.len() / ROW_BYTES);
    let packing = Packing::high_first(bits);
    let image = Rows { start: 0, row_bytes: ROW_BYTES, size, packing, skipped: 0, bits, copies: 1 };
    let picture = Picture::from_fn(size, machine.palette(), machine.aspect(), |x, y| image.get(bytes, x, y));
    let machine = (size.1 <= rows_shown).then(|| with_screen(machine, screen));
    let mut dump = Dump::new(format, bytes, picture, machine, Layout::Rows { image, mask: None });
    dump.parts = vec![(0..screen.len(), Part::Pixels), (screen.len()..screen.len() + colour_bytes, Part::Colours)];
    (dump.mode, dump.guess) = (Some(Mode::Atari(graphics)), guess);
    dump.facts.push(format!("GRAPHICS {}, {} rows, {colour_bytes} colour bytes", graphics.number(), size.1));
    if size.1 < rows_shown {
        dump.warnings.push(format!("it has {} rows of the usual {rows_shown}, so it may be cut short", size.1));
    }
    Ok(dump)
}

/// An Atari with these bytes at the start of its screen.
pub fn with_screen(mut machine: Machine, screen: &[u8]) -> Machine {
    if let Machine::Atari(atari) = &machine {
        Span { file: 0..screen.len(), address: atari.screen_start().into(), plane: 0 }.load(screen, &mut machine);
    }
    machine
}

fn screen_length(format: Format, length: usize, hints: &Hints) -> Result<usize> {
    let usual = if format == Format::Gr7 { SCREEN_BYTES / 2 } else { SCREEN_BYTES };
    let any_height = table::extension(&hints.name).as_deref() != Some("pic");
    if any_height && length % ROW_BYTES <= 5 && (1..=MOST_ROWS).contains(&(length / ROW_BYTES)) {
        return Ok(length - length % ROW_BYTES);
    }
    match length.checked_sub(usual) {
        // A transfer by XMODEM pads a file to a multiple of 128.
        Some(0..=128) => Ok(usual),
        None => bail!("cut short, or not an Atari picture: it ends at byte {length}, and the screen alone has {usual}"),
        Some(_) => bail!("not a picture of a known kind: it has {length} bytes, and an Atari's has {usual} and a few"),
    }
}

fn choose_graphics(format: Format, screen: &[u8], tail: &[u8], hints: &Hints) -> (Graphics, Option<String>) {
    let (number, guess) = match (hints.mode, format) {
        (Some(Mode::Atari(asked)), _) if asked.row_bytes() == ROW_BYTES && !asked.is_text() => (asked.number(), None),
        (_, Format::Gr7) => (7, None),
        (_, Format::Gr8) => (8, None),
        (_, Format::Gr9) => (9, None),
        _ => match has_two_colours(screen, tail, table::extension(&hints.name).as_deref() == Some("mic")) {
            true => (8, Some("its bits and colour bytes suggest two colours; -m atari:15 reads it as four")),
            false => (15, Some("its name, bits and colour bytes suggest four colours; -m atari reads it as two")),
        },
    };
    (Graphics::from_low_bits(number), guess.map(str::to_owned))
}

/// Two-colour pictures were measured to score up to 0.21, and four-colour ones from 0.17, so the colours help decide.
fn has_two_colours(screen: &[u8], tail: &[u8], named_mic: bool) -> bool {
    let score = parity::measure(screen.chunks(ROW_BYTES)).score;
    match *tail {
        // GRAPHICS 8 has no use for 708, and in four colours values 0 and 3 would look the same.
        [background, START_UP_708, _, paper] if background == paper => !named_mic || score < 0.15,
        _ if named_mic => false,
        [] | [_, _] | [_, START_UP_708, _, _] => score < 0.21,
        _ => score < 0.15,
    }
}

/// Sets the registers from the bytes after the screen, and says how many of those are colours.
fn set_colours(machine: &mut Machine, graphics: Graphics, tail: &[u8]) -> usize {
    let (registers, values, count) = match (graphics.bits(), tail) {
        (4, _) => return 0,
        (1, &[paper, ink]) => (MICRO_PAINTER_REGISTERS, [0, START_UP_708, ink, paper], 2),
        (_, &[first, second, third, background, _]) => (FIVE_REGISTERS, [first, second, third, background], 5),
        (_, &[background, first, second, third, ..]) => {
            (MICRO_PAINTER_REGISTERS, [background, first, second, third], 4)
        }
        (1, _) => (MICRO_PAINTER_REGISTERS, WHITE_ON_BLACK, 0),
        _ => (MICRO_PAINTER_REGISTERS, FOUR_GREYS, 0),
    };
    registers.into_iter().zip(values).for_each(|(register, value)| machine.poke(register.into(), value));
    count
}

pub fn write(format: Format, machine: &Machine) -> Option<Vec<u8>> {
    let Machine::Atari(atari) = machine else { return None };
    let colours = match (format, atari.graphics().number()) {
        (Format::MicroPainter, 8 | 15) | (Format::Gr7, 7) => MICRO_PAINTER_REGISTERS.map(|at| atari.byte(at)).to_vec(),
        (Format::Gr8, 8) | (Format::Gr9, 9) => Vec::new(),
        _ => return None,
    };
    Some([raw::write(machine), colours].concat())
}
