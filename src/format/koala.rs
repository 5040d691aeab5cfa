//! Koala Micro Illustrator pictures: a header, then a GRAPHICS 15 screen, raw or in runs by columns or by rows.

use anyhow::{Result, bail, ensure};

use super::atari::{ROW_BYTES, SCREEN_BYTES, with_screen};
use super::dump::{Dump, Hints, Layout, Part};
use super::reader::Reader;
use super::{Format, raw};
use crate::machine::atari::Graphics;
use crate::machine::atari::address::COLOR0;
use crate::machine::{Machine, Mode};

pub const SIGNATURE: &[u8] = &[0xFF, 0x80, 0xC9, 0xC7];

// Places in the header.
const HEADER_LENGTH: usize = 4;
const METHOD: usize = 7;
const WINDOW: usize = 9;
const COLOURS: usize = 13;
const FILE_LENGTH: usize = 18;

/// Left byte, right byte + 1, top row, bottom row + 1.
const WHOLE_SCREEN: [u8; 4] = [0, 40, 0, 192];
const LITERAL: u8 = 0x80;
const GRAPHICS_15: Mode = Mode::Atari(Graphics::from_low_bits(15));

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Raw,
    Columns,
    Rows,
}

impl Method {
    fn of(header: &[u8]) -> Result<Self> {
        Ok(match header[METHOD] {
            0 => Self::Raw,
            1 => Self::Columns,
            2 => Self::Rows,
            other => bail!("byte {METHOD} names compression method {other}; Koala has only 0, 1 and 2"),
        })
    }

    /// Where on the screen the data's byte `number` belongs. A column has its even rows first.
    fn offset(self, number: usize) -> usize {
        let (column, place) = (number / 192, number % 192);
        if self == Self::Columns { (place % 96 * 2 + place / 96) * ROW_BYTES + column } else { number }
    }
}

pub fn read(bytes: &[u8], hints: &Hints) -> Result<Dump> {
    ensure!(bytes.starts_with(SIGNATURE), "not a Koala picture: it does not begin with FF 80 C9 C7");
    let header_bytes = Reader::at(bytes, HEADER_LENGTH).u16()? + 1;
    ensure!(header_bytes >= FILE_LENGTH + 2, "byte {HEADER_LENGTH} gives a header of only {header_bytes} bytes");
    let mut reader = Reader::at(bytes, 0);
    let header = reader.take(header_bytes)?;
    ensure!(header[WINDOW..COLOURS] == WHOLE_SCREEN, "bytes {WINDOW} to 12 give only a part of the screen");
    let method = Method::of(header)?;
    let data = if method == Method::Raw { reader.take(SCREEN_BYTES)?.to_vec() } else { expand(&mut reader)? };
    let mut screen = vec![0; SCREEN_BYTES];
    data.iter().enumerate().for_each(|(number, &byte)| screen[method.offset(number)] = byte);

    let asked = hints.mode.filter(|mode| matches!(mode, Mode::Atari(asked) if asked.screen_bytes() == SCREEN_BYTES));
    let mut machine = with_screen(hints.machine(asked.unwrap_or(GRAPHICS_15)), &screen);
    header[COLOURS..FILE_LENGTH].iter().zip(u32::from(COLOR0)..).for_each(|(&code, at)| machine.poke(at, code));
    let mut dump = Dump::new(Format::Koala, bytes, machine.picture(), Some(machine), Layout::Koala);
    dump.parts = vec![
        (0..header_bytes, Part::Header),
        (COLOURS..FILE_LENGTH, Part::Colours),
        (header_bytes..reader.position(), Part::Pixels),
    ];
    dump.facts.push(format!("compression method {}", header[METHOD]));
    Ok(dump)
}

/// A run is a count in 7 bits, or 0 and then 16 bits with the high byte first; then literal bytes or one to repeat.
fn expand(reader: &mut Reader) -> Result<Vec<u8>> {
    let mut data = Vec::with_capacity(SCREEN_BYTES);
    while data.len() < SCREEN_BYTES {
        let code = reader.byte()?;
        let count = match code & !LITERAL {
            0 => usize::from(u16::from_be_bytes([reader.byte()?, reader.byte()?])),
            count => usize::from(count),
        };
        let count = count.min(SCREEN_BYTES - data.len());
        if code & LITERAL != 0 {
            data.extend(reader.take(count)?);
        } else {
            data.resize(data.len() + count, reader.byte()?);
        }
    }
    Ok(data)
}

fn compress(data: &[u8]) -> Vec<u8> {
    let code = |flag: u8, count: usize| match u8::try_from(count) {
        Ok(short @ ..LITERAL) => vec![flag | short],
        _ => [&[flag][..], &(count as u16).to_be_bytes()].concat(),
    };
    let runs: Vec<&[u8]> = data.chunk_by(u8::eq).collect();
    let mut packed = Vec::new();
    for group in runs.chunk_by(|first, second| first.len() < 3 && second.len() < 3) {
        packed.extend(match group {
            [run] if run.len() > 1 => [code(0, run.len()), vec![run[0]]].concat(),
            _ => [code(LITERAL, group.concat().len()), group.concat()].concat(),
        });
    }
    packed
}

fn assemble(header: &[u8], method: Method, machine: &Machine) -> Vec<u8> {
    let screen = raw::write(machine);
    let data: Vec<u8> = (0..SCREEN_BYTES).map(|number| screen[method.offset(number)]).collect();
    let mut file = [header, &if method == Method::Raw { data } else { compress(&data) }].concat();
    let last = (file.len() - 1) as u16;
    // Some writers leave the length 0.
    if file[FILE_LENGTH..FILE_LENGTH + 2] != [0, 0] {
        file[FILE_LENGTH..FILE_LENGTH + 2].copy_from_slice(&last.to_le_bytes());
    }
    file
}

/// A file that was read, with its header, method and tail, and another screen.
pub fn repack(dump: &Dump, machine: &Machine) -> Vec<u8> {
    let (data, _) = dump.parts.last().expect("the pixels are the last part");
    let header = &dump.bytes[..data.start];
    let method = Method::of(header).expect("the header was checked when it was read");
    [&assemble(header, method, machine), &dump.bytes[data.end..]].concat()
}

pub fn write(machine: &Machine) -> Option<Vec<u8>> {
    let (GRAPHICS_15, Machine::Atari(atari)) = (machine.mode(), machine) else { return None };
    let colours = &atari.memory()[usize::from(COLOR0)..][..5];
    // Its length less one, version 1, method 1 and ANTIC mode 14; at the end, four empty texts and a spare byte.
    let header = [SIGNATURE, &[26, 0, 1, 1, 14], &WHOLE_SCREEN, colours, &[0xFF, 0xFF, 0, 0], &[0x9B; 4], &[0xA2]];
    Some(assemble(&header.concat(), Method::Columns, machine))
}
