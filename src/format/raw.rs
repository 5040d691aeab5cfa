//! Raw dumps: video memory and nothing else. Planes follow one another, and the Model 100's drivers likewise.

use std::ops::Range;

use anyhow::{Context, Result, bail};

use super::dump::{Dump, Hints, Part, Span};
use super::{Format, bsave};
use crate::machine::archimedes::ScreenMode;
use crate::machine::{Machine, Mode, cga, ega, vga};
use crate::picture::Picture;

const CGA_BYTES: usize = cga::MEMORY_BYTES;

/// Where the bytes of a dump of this machine go. A file that is longer or shorter fits if it has one plane.
fn spans(machine: &Machine) -> Vec<Span> {
    let one = |address: u32, length: usize| vec![Span { file: 0..length, address, plane: 0 }];
    let (width, height) = machine.size();
    match machine {
        Machine::Cga(_) if machine.mode().is_text() => one(cga::ADDRESS, width * height),
        Machine::Cga(_) => one(cga::ADDRESS, CGA_BYTES),
        Machine::Vga(_) => one(vga::ADDRESS, width * height),
        Machine::Atari(atari) => one(atari.screen_start().into(), atari.graphics().screen_bytes()),
        Machine::Archimedes(archimedes) => one(archimedes.screen_start(), archimedes.memory().len()),
        Machine::Ega(card) => {
            let (screen, length) = (card.screen(), card.screen().shown_bytes());
            let address = vga::ADDRESS + (card.visual_page * screen.page_bytes()) as u32;
            (0..screen.planes())
                .map(|plane| Span { file: plane * length..(plane + 1) * length, address, plane })
                .collect()
        }
        // Each of the forty pages of 50 bytes has 64 addresses.
        Machine::Model100(_) => {
            (0..40).map(|page| Span { file: page * 50..(page + 1) * 50, address: page as u32 * 64, plane: 0 }).collect()
        }
    }
}

fn whole_length(spans: &[Span]) -> usize {
    spans.last().map_or(0, |span| span.file.end)
}

/// Whether a dump of this mode may have this length.
pub fn fits(mode: Mode, length: usize) -> bool {
    match mode {
        Mode::Cga(screen) if screen.is_text() => [2000, 2048, 4000, 4096, CGA_BYTES].contains(&length),
        Mode::Cga(_) => (16_000..=CGA_BYTES).contains(&length),
        Mode::Vga => (64_000..=65_536).contains(&length),
        Mode::Svga(resolution) => length == resolution.width * resolution.height,
        _ => length == whole_length(&spans(&Machine::new(mode))),
    }
}

/// The commonest mode whose memory has this length, and the other that it may be.
pub fn usual_mode(length: usize) -> Option<(Mode, Option<&'static str>)> {
    let archimedes = |number| ScreenMode::new(number).map(Mode::Archimedes);
    Some(match length {
        4000 | 16_000 | 16_192 | CGA_BYTES => (Mode::CGA, None),
        7680 => (Mode::ATARI, Some("atari:15")),
        20_480 => (archimedes(0)?, Some("archimedes:4")),
        32_000 => (Mode::Ega(ega::Screen::Seven), None),
        38_400 => (Mode::Ega(ega::Screen::Eleven), None),
        40_960 => (Mode::ARCHIMEDES, None),
        64_000 | 65_536 => (Mode::Vga, Some("ega:8")),
        81_920 => (archimedes(13)?, Some("archimedes:12")),
        112_000 => (Mode::Ega(ega::Screen::Nine), None),
        153_600 => (Mode::VGA_12, None),
        163_840 => (archimedes(15)?, None),
        _ => return None,
    })
}

fn guess_mode(bytes: &[u8]) -> Option<(Mode, String)> {
    let doubled = || bytes.iter().all(|byte| (byte ^ byte >> 1) & 0x55 == 0);
    Some(match usual_mode(bytes.len())? {
        (Mode::CGA, _) => {
            let (screen, why) = bsave::guess_cga_screen(bytes, 0);
            (Mode::Cga(screen), why.to_owned())
        }
        _ if bytes.len() == 20_480 && doubled() => {
            (Mode::Archimedes(ScreenMode::new(4)?), "every bit is stored twice; it may be -m archimedes:0".to_owned())
        }
        (mode, None) => (mode, "it has that mode's length".to_owned()),
        (mode, Some(other)) => (mode, format!("it has that mode's length, but so has -m {other}")),
    })
}

pub fn read(bytes: &[u8], hints: &Hints) -> Result<Dump> {
    let length = bytes.len();
    let (mode, guess) = match (hints.mode.filter(|&mode| fits(mode, length)), guess_mode(bytes), hints.mode) {
        (Some(asked), ..) => (asked, None),
        (_, _, Some(asked)) => {
            bail!("a raw dump of {asked} has {} bytes, not {length}", whole_length(&spans(&Machine::new(asked))))
        }
        (_, Some((mode, why)), _) => (mode, Some(why)),
        _ => bail!("no usual screen has {length} bytes: the file is cut short, or -m must name its machine"),
    };
    let machine = hints.machine(mode);
    let mut spans = spans(&machine);
    if let [only] = &mut spans[..] {
        only.file.end = length;
    }
    Ok(Dump { guess, ..Dump::of_memory(Format::Raw, bytes, machine, spans) })
}

pub fn write(machine: &Machine) -> Vec<u8> {
    let bytes_of = |span: Span| match machine {
        Machine::Cga(card) => card.memory()[span.file].to_vec(),
        Machine::Ega(card) => {
            card.planes[span.plane][(span.address - vga::ADDRESS) as usize..][..span.file.len()].to_vec()
        }
        _ => (span.address..).take(span.file.len()).map(|address| machine.peek(address).unwrap_or(0)).collect(),
    };
    spans(machine).into_iter().map(bytes_of).collect::<Vec<_>>().concat()
}

/// Which bytes of a span are shown and which are hidden.
pub fn parts(span: &Span, machine: &Machine) -> Vec<(Range<usize>, Part)> {
    let shown = match machine.mode() {
        Mode::Cga(screen) if !screen.is_text() => {
            [0, cga::BANK_BYTES as u32].map(|bank| (cga::ADDRESS + bank, cga::SHOWN_BYTES)).to_vec()
        }
        _ => spans(machine).iter().map(|whole| (whole.address, whole.file.len())).collect(),
    };
    let in_file = |address: u32| (span.file.start + address.saturating_sub(span.address) as usize).min(span.file.end);
    let pixels =
        shown.into_iter().map(|(start, length)| (in_file(start)..in_file(start + length as u32), Part::Pixels));
    std::iter::once((span.file.clone(), Part::Gap)).chain(pixels).collect()
}

/// Makes a CGA text screen show an edited picture of itself, by finding a character and colours for each changed cell.
pub fn retype(machine: &mut Machine, edited: &Picture) -> Result<()> {
    let (shown, font) = (machine.picture(), machine.font().clone());
    anyhow::ensure!(matches!(machine, Machine::Cga(_)), "an Atari text screen cannot take edited pixels");
    let dots = || (0..8).flat_map(|y| (0..8).map(move |x| (x, y)));
    for (column, row) in (0..edited.height / 8).flat_map(|row| (0..edited.width / 8).map(move |column| (column, row))) {
        let at = |picture: &Picture, (x, y): (usize, usize)| picture.at(column * 8 + x, row * 8 + y);
        if dots().all(|dot| at(&shown, dot) == at(edited, dot)) {
            continue;
        }
        let typed = (b' '..=255).chain(0..b' ').find_map(|code| {
            let colour = |set: bool| dots().find(|&(x, y)| font.is_set(code, x, y) == set).map(|dot| at(edited, dot));
            let (ink, paper) = (colour(true).unwrap_or(7), colour(false).unwrap_or(0));
            let drawn = |(x, y)| if font.is_set(code, x, y) { ink } else { paper };
            (paper < 8 && dots().all(|dot| at(edited, dot) == drawn(dot))).then_some((code, ink, paper))
        });
        let (code, ink, paper) = typed.with_context(|| {
            format!(
                "this is a text screen, and the edited cell at column {}, row {} is no character",
                column + 1,
                row + 1
            )
        })?;
        machine.draw_char(column, row, code, ink, paper);
    }
    Ok(())
}
