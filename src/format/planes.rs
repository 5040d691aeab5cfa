//! An EGA or VGA screen as four BSAVE files, one a plane.
//!
//! Inside the crate, and in a PNG's chunk, the set is one run of bytes: each file's length as 32 bits, then the file.

use anyhow::{Context, Result, ensure};

use super::dump::{Dump, Hints, Part, Span};
use super::reader::Reader;
use super::{Format, bsave, raw};
use crate::machine::ega::Ega;
use crate::machine::{Machine, Mode, vga};

const LENGTH_BYTES: usize = 4;

pub fn join<'a>(files: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    files.into_iter().flat_map(|file| [&(file.len() as u32).to_le_bytes(), file].concat()).collect()
}

/// The four files.
pub fn split(joined: &[u8]) -> Result<Vec<&[u8]>> {
    let mut reader = Reader::at(joined, 0);
    (0..4).map(|_| reader.u32().and_then(|length| reader.take(length))).collect()
}

pub fn read(joined: &[u8], hints: &Hints) -> Result<Dump> {
    let (mut spans, mut headers, mut start) = (Vec::<Span>::new(), Vec::new(), 0);
    for (plane, file) in split(joined)?.into_iter().enumerate() {
        let header = bsave::Header::read(file).with_context(|| format!("plane {plane}"))?;
        let data = start + LENGTH_BYTES + bsave::HEADER_BYTES;
        let span = Span { file: data..data + header.length, address: header.address(), plane };
        ensure!(span.address >> 16 == vga::ADDRESS >> 16, "plane {plane} was not saved from segment A000");
        let like_first = |first: &Span| (first.address, first.file.len()) == (span.address, span.file.len());
        ensure!(spans.first().is_none_or(like_first), "plane {plane} has another address or length than plane 0");
        spans.push(span);
        headers.push((start..data, Part::Header));
        start += LENGTH_BYTES + file.len();
    }
    let length = spans[0].file.len();
    let asked = hints.mode.filter(|mode| matches!(mode, Mode::Ega(screen) if screen.planes() == 4));
    let mode = asked.or(bsave::planar_screen(length).map(Mode::Ega));
    let mode =
        mode.with_context(|| format!("planes of {length} bytes fill no screen; name the mode, as in -m ega:9"))?;
    let mut dump = Dump::of_memory(Format::Planes, joined, hints.machine(mode), spans);
    dump.parts.extend(headers);
    Ok(dump)
}

pub fn write(machine: &Machine) -> Option<Vec<u8>> {
    let Mode::Ega(screen) = machine.mode() else { return None };
    let memory = raw::write(machine);
    let files: Vec<_> =
        memory.chunks(screen.shown_bytes()).map(|plane| bsave::with_header(vga::SEGMENT, plane)).collect();
    (files.len() == 4).then(|| join(files.iter().map(Vec::as_slice)))
}

/// The byte of a plane at an address, whatever the map mask and read map say.
pub fn byte_at(ega: &mut Ega, plane: usize, address: u32) -> Option<&mut u8> {
    ega.planes[plane].get_mut(address.checked_sub(vga::ADDRESS)? as usize)
}
