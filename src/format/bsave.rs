//! BSAVE files: FD, then segment, offset and length as 16-bit words, then that much of a PC's memory.
//!
//! Whatever follows the data (GW-BASIC's 1A, the header again, padding) is kept as a tail. Nothing in the header
//! gives the screen mode or the palette.

use anyhow::{Result, bail, ensure};

use super::dump::{Dump, Hints, Part, Span};
use super::reader::Reader;
use super::{Format, parity};
use crate::machine::{Machine, Mode, cga, ega, vga};

const MARK: u8 = 0xFD;
pub const HEADER_BYTES: usize = 7;
/// Where a monochrome card has its text.
const MONOCHROME_ADDRESS: u32 = 0xB_0000;
const END_OF_VIDEO: u32 = 0xC_0000;

/// PCPaint leaves its name in the first gap, followed by the last digit of its version, a palette and a background.
const PCPAINT_MARK: &[u8] = b"PCPaint V1.";

/// The seven bytes, checked against the file.
pub struct Header {
    segment: usize,
    offset: usize,
    pub length: usize,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::at(bytes, 0);
        let mark = reader.byte()?;
        ensure!(mark == MARK, "not a BSAVE file: its first byte is {mark:02X}, not FD");
        let (segment, offset, length) = (reader.u16()?, reader.u16()?, reader.u16()?);
        // Some writers gave the size of the whole file.
        let length = if length == bytes.len() { reader.remaining() } else { length };
        ensure!(
            length <= reader.remaining(),
            "cut short: its header promises {length} bytes of memory, but the file ends after {} of them",
            reader.remaining()
        );
        Ok(Self { segment, offset, length })
    }

    pub fn address(&self) -> u32 {
        (self.segment * 16 + self.offset) as u32
    }
}

/// An Atari screen may begin with FD by chance, so the rest of the header must make sense too.
pub fn is_bsave(bytes: &[u8]) -> bool {
    match (bytes, Header::read(bytes)) {
        ([MARK, 0, 0xA0 | 0xB0 | 0xB8 | 0xBA, ..], _) => true,
        (_, Ok(header)) => bytes.len() - header.length <= HEADER_BYTES + 128,
        _ => false,
    }
}

pub fn read(bytes: &[u8], hints: &Hints) -> Result<Dump> {
    let header = Header::read(bytes)?;
    let file = HEADER_BYTES..HEADER_BYTES + header.length;
    let (address, mode, guess) = destination(&header, &bytes[file.clone()], hints.mode)?;
    let span = Span { file, address, plane: 0 };
    let mut machine = hints.machine(mode);
    span.load(bytes, &mut machine);
    let pcpaint = use_pcpaint_palette(&mut machine);
    let mut dump = Dump::of_memory(Format::Bsave, bytes, machine, vec![span]);
    dump.parts.push((0..HEADER_BYTES, Part::Header));
    dump.guess = guess.map(str::to_owned);
    dump.facts.push(format!("{} bytes from {:04X}:{:04X}", header.length, header.segment, header.offset));
    dump.facts.extend(pcpaint.then(|| "PCPaint's mark gives the palette".to_owned()));
    match mode {
        Mode::Cga(_) if header.length > cga::MEMORY_BYTES + 128 => dump.warnings.push(format!(
            "its {} bytes are more than a CGA holds; it may be a Tandy or PCjr screen, which will look scrambled",
            header.length
        )),
        Mode::Ega(screen) if screen.planes() > 1 => {
            dump.warnings.push("this is one plane of four; give convert all four files for the colours".to_owned());
        }
        _ => {}
    }
    Ok(dump)
}

/// Where the data goes, in which mode, and why if that is a guess.
fn destination(header: &Header, data: &[u8], asked: Option<Mode>) -> Result<(u32, Mode, Option<&'static str>)> {
    let address = header.address();
    let on_cga = (MONOCHROME_ADDRESS..END_OF_VIDEO).contains(&address);
    let on_vga = (vga::ADDRESS..MONOCHROME_ADDRESS).contains(&address);
    let cga_address = if on_cga { cga::ADDRESS + address % cga::MEMORY_BYTES as u32 } else { cga::ADDRESS };
    Ok(match asked {
        Some(mode @ Mode::Cga(_)) if !on_vga => (cga_address, mode, None),
        Some(mode @ (Mode::Vga | Mode::Ega(_))) if !on_cga => (if on_vga { address } else { vga::ADDRESS }, mode, None),
        _ if on_cga && address < cga::ADDRESS => (cga_address, Mode::Cga(cga::Screen::Text), None),
        _ if on_cga => {
            let (screen, why) = guess_cga_screen(data, (cga_address - cga::ADDRESS) as usize);
            (cga_address, Mode::Cga(screen), Some(why))
        }
        _ if on_vga => {
            let (mode, why) = guess_by_length(header);
            (address, mode, why)
        }
        _ => bail!(
            "it was saved from {:04X}:{:04X}, which is not video memory: it is probably an array or machine code \
             (-m cga or -m vga reads it as a screen all the same)",
            header.segment,
            header.offset
        ),
    })
}

/// The mode in which a plane has this many bytes.
pub fn planar_screen(length: usize) -> Option<ega::Screen> {
    use ega::Screen::{Eight, Nine, Seven, Twelve};
    [Seven, Eight, Nine, Twelve].into_iter().find(|screen| [0, 1].contains(&length.abs_diff(screen.shown_bytes())))
}

fn guess_by_length(header: &Header) -> (Mode, Option<&'static str>) {
    match planar_screen(header.length).filter(|_| header.address() == vga::ADDRESS) {
        Some(ega::Screen::Twelve) => {
            (Mode::Ega(ega::Screen::Eleven), Some("it has the length of SCREEN 11, or of one plane of SCREEN 12"))
        }
        Some(screen) => (Mode::Ega(screen), Some("it has the length of one plane of that mode")),
        None if header.length >= 64_000 => (Mode::Vga, None),
        None => (Mode::Vga, Some("it has the length of no whole screen, so it is taken as a band of SCREEN 13")),
    }
}

/// The likeliest mode of CGA memory that begins at `offset`, and why.
pub fn guess_cga_screen(data: &[u8], offset: usize) -> (cga::Screen, &'static str) {
    let spaces = |first: usize| data.iter().skip(first).step_by(2).filter(|&&byte| byte == b' ').count();
    let looks_like_text = spaces(offset % 2) * 8 > data.len() && spaces(offset % 2) > 4 * spaces(1 - offset % 2);
    match data.len() {
        2000 | 2048 if offset == 0 => return (cga::Screen::Text40, "it has the length of a 40-column text page"),
        4000 | 4096 if offset == 0 => return (cga::Screen::Text, "it has the length of an 80-column text page"),
        _ if looks_like_text => return (cga::Screen::Text, "many of its even bytes are spaces"),
        _ => {}
    }
    let marked = offset == 0 && data.get(cga::SHOWN_BYTES..).is_some_and(|gap| gap.starts_with(PCPAINT_MARK));
    let parity = parity::measure(data.chunks(cga::ROW_BYTES));
    // SCREEN 1 is much the commoner, so SCREEN 2 needs clear evidence. Noise scores low in either.
    if !marked && parity.score < 0.09 && parity.edges > 3000 && parity.busyness < 0.5 {
        (cga::Screen::Two, "its bits do not fall into pairs; -m cga reads it as 320x200")
    } else {
        (cga::Screen::One, "nothing speaks against four colours; -m cga:2 reads it as 640x200")
    }
}

/// The burst and colour bits of PCPaint's six palettes.
const PCPAINT_PALETTES: [(u8, u8); 6] = [
    (0, cga::PALETTE_ONE),
    (0, 0),
    (cga::BURST_OFF, cga::PALETTE_ONE),
    (0, cga::PALETTE_ONE | cga::BRIGHT),
    (0, cga::BRIGHT),
    (cga::BURST_OFF, cga::PALETTE_ONE | cga::BRIGHT),
];

/// Sets the registers from PCPaint's mark, and says whether there was one.
pub fn use_pcpaint_palette(machine: &mut Machine) -> bool {
    let (Mode::CGA, Machine::Cga(card)) = (machine.mode(), &*machine) else { return false };
    let Some(&[_, palette, background, ..]) = card.memory()[cga::SHOWN_BYTES..].strip_prefix(PCPAINT_MARK) else {
        return false;
    };
    let Some(&(burst, colours)) = PCPAINT_PALETTES.get(usize::from(palette)) else { return false };
    machine.out(cga::MODE_PORT, card.mode_register() | burst);
    machine.out(cga::COLOUR_PORT, colours | background & 15);
    true
}

/// Records a SCREEN 1 palette as PCPaint did, since a BSAVE file has no other place for it.
pub fn leave_pcpaint_mark(machine: &mut Machine) {
    let (Mode::CGA, Machine::Cga(card)) = (machine.mode(), machine) else { return };
    let shown = cga::four_colours(card.mode_register(), card.colour_register());
    let background = card.colour_register() & 15;
    let same = |&(burst, colours): &(u8, u8)| cga::four_colours(burst, colours | background) == shown;
    let palette = PCPAINT_PALETTES.iter().position(same).expect("the six palettes are all that the card has");
    let mark = [PCPAINT_MARK, &[b'0', palette as u8, background]].concat();
    card.memory_mut()[cga::SHOWN_BYTES..][..mark.len()].copy_from_slice(&mark);
}

/// What QuickBASIC's BSAVE writes for memory at offset 0 of a segment.
pub fn with_header(segment: u16, memory: &[u8]) -> Vec<u8> {
    [&[MARK][..], &segment.to_le_bytes(), &[0, 0], &(memory.len() as u16).to_le_bytes(), memory].concat()
}

pub fn write(machine: &Machine) -> Option<Vec<u8>> {
    let segment = match machine.mode() {
        Mode::Cga(_) => cga::SEGMENT,
        Mode::Vga | Mode::Ega(ega::Screen::Eleven) => vga::SEGMENT,
        _ => return None,
    };
    Some(with_header(segment, &super::raw::write(machine)))
}
