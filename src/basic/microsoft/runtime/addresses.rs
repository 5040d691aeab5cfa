//! The megabyte that PEEK, POKE, BSAVE and BLOAD reach.
//!
//! Video memory is the machine's. A variable or an array gets an address when VARPTR first asks for one. Of the
//! system there are the BIOS variables that programs read, and its font; the rest is plain memory that starts as zeros.

use std::hash::{Hash, Hasher};

use super::{Microsoft, Pointer, Type};
use crate::basic::engine::{Context, Registers};
use crate::basic::microsoft::Variant;
use crate::machine::{Font, Machine};

const DATA_SEGMENT: u16 = 0x1000;
/// The offsets of the data segment that are given to variables.
const NEAR: std::ops::Range<u32> = 0x1000..0x1_0000;
/// Where QuickBASIC's arrays go, each at the start of a segment.
const FAR: std::ops::Range<u32> = 0x2_0000..VIDEO;
const VIDEO: u32 = 0xA_0000;
const ROM: u32 = 0xC_0000;

// The BIOS's own.
const EQUIPMENT: u32 = 0x410;
const SHIFT_FLAGS: u32 = 0x417;
const KEYBOARD_HEAD: u32 = 0x41A;
const KEYBOARD_TAIL: u32 = 0x41C;
const VIDEO_MODE: u32 = 0x449;
const COLUMNS: u32 = 0x44A;
const CRT_PORT: u32 = 0x463;
const MODE_REGISTER: u32 = 0x465;
const COLOUR_REGISTER: u32 = 0x466;
const TICKS: u32 = 0x46C;
const FONT: u32 = 0xF_FA6E;
const MODEL: u32 = 0xF_FFFE;

/// A variable or a whole array that has an address.
#[derive(Clone, Copy, Debug)]
struct Mapping {
    segment: u16,
    start: u32,
    length: u32,
    pointer: Pointer,
    ty: Type,
}

pub struct Addresses {
    /// DEF SEG.
    segment: u16,
    /// As far as it has been written.
    ram: Vec<u8>,
    mappings: Vec<Mapping>,
    next_near: u32,
    next_far: u32,
}

impl Default for Addresses {
    fn default() -> Self {
        Self {
            segment: DATA_SEGMENT,
            ram: Vec::new(),
            mappings: Vec::new(),
            next_near: NEAR.start,
            next_far: FAR.start,
        }
    }
}

fn linear(segment: u16, offset: u16) -> u32 {
    (u32::from(segment) << 4) + u32::from(offset)
}

impl Addresses {
    /// DEF SEG; without a segment, BASIC's own.
    pub fn set_segment(&mut self, segment: Option<u16>) {
        self.segment = segment.unwrap_or(DATA_SEGMENT);
    }

    pub fn segment(&self) -> u16 {
        self.segment
    }

    /// Whether a PEEK there is a look at the keyboard.
    pub fn is_keyboard_tail(&self, offset: u16) -> bool {
        linear(self.segment, offset) == KEYBOARD_TAIL
    }

    pub(super) fn forget_variables(&mut self) {
        self.mappings.clear();
    }

    fn mapping_at(&self, address: u32) -> Option<Mapping> {
        self.mappings.iter().find(|mapping| address.wrapping_sub(mapping.start) < mapping.length).copied()
    }

    /// Finds room, starting again from the bottom and pushing out what is there when there is none left.
    fn map(&mut self, pointer: Pointer, ty: Type, length: u32, far: bool) -> Mapping {
        let (next, room) = if far { (&mut self.next_far, FAR) } else { (&mut self.next_near, NEAR) };
        let length = length.min(room.end - room.start);
        let place = if *next + length <= room.end { *next } else { room.start };
        *next = (place + length).next_multiple_of(if far { 16 } else { 2 });
        let (segment, start) =
            if far { ((place >> 4) as u16, place) } else { (DATA_SEGMENT, linear(DATA_SEGMENT, 0) + place) };
        self.mappings
            .retain(|old| old.pointer != pointer && (old.start + old.length <= start || start + length <= old.start));
        self.mappings.push(Mapping { segment, start, length, pointer, ty });
        self.mappings[self.mappings.len() - 1]
    }
}

impl Hash for Addresses {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.segment, &self.ram).hash(state);
    }
}

impl Microsoft {
    /// VARSEG and VARPTR. An array's element that is wanted `near`, for VARPTR$, gets an address of its own.
    pub fn address_of(&mut self, pointer: Pointer, ty: Type, near: bool) -> (u16, u16) {
        let (whole, offset, length) = match (pointer, ty) {
            (Pointer::Block { block, offset }, _) if !near && ty != Type::Text => {
                let length = self.memory.blocks.get(block as usize).map_or(0, |block| block.bytes.len());
                (Pointer::Block { block, offset: 0 }, offset, length)
            }
            (_, Type::Number(precision)) => (pointer, 0, self.variant.format(precision).size),
            _ => (pointer, 0, size_of::<u32>()),
        };
        let far = self.variant == Variant::Quick && !near && matches!(pointer, Pointer::Block { .. });
        let known =
            self.addresses.mappings.iter().find(|known| known.pointer == whole && known.length as usize >= length);
        let known = known.filter(|known| !near || known.segment == DATA_SEGMENT).copied();
        let mapping = known.unwrap_or_else(|| self.addresses.map(whole, ty, length.max(1) as u32, far));
        let within = mapping.start + offset - linear(mapping.segment, 0);
        (mapping.segment.wrapping_add(((within >> 16) << 12) as u16), within as u16)
    }

    /// The variable at an address from VARPTR$.
    pub fn variable_at(&self, offset: u16) -> Option<(Pointer, Type)> {
        self.addresses.mapping_at(linear(DATA_SEGMENT, offset)).map(|mapping| (mapping.pointer, mapping.ty))
    }

    pub fn peek(&mut self, segment: u16, offset: u16, context: &Context<Self>) -> u8 {
        let address = linear(segment, offset);
        let card = if let Machine::Cga(card) = &self.display.machine { Some(card) } else { None };
        match (address, card) {
            (VIDEO..ROM, _) => self.display.machine.peek(address).unwrap_or(0xFF),
            // A colour display, a coprocessor and a floppy drive.
            (EQUIPMENT, _) => 0x23,
            (SHIFT_FLAGS, _) => {
                u8::from(self.keyboard.modifiers.shift) << 1 | u8::from(self.keyboard.modifiers.ctrl) << 2
            }
            (KEYBOARD_HEAD, _) => 0x1E,
            (KEYBOARD_TAIL, _) => 0x1E + 2 * self.keyboard.buffer.len().min(15) as u8,
            (VIDEO_MODE, _) => self.display.bios_mode(),
            (COLUMNS, _) => self.display.console.size().0 as u8,
            (MODE_REGISTER, Some(card)) => card.mode_register(),
            (COLOUR_REGISTER, Some(card)) => card.colour_register(),
            (at, _) if at.wrapping_sub(CRT_PORT) < 2 => 0x3D4_u16.to_le_bytes()[(at - CRT_PORT) as usize],
            (at, _) if at.wrapping_sub(TICKS) < 4 => self.clock.ticks(context).to_le_bytes()[(at - TICKS) as usize],
            (at, _) if at.wrapping_sub(FONT) < 1024 => {
                Font::ibm(8).glyph(((at - FONT) / 8) as u8)[(at - FONT) as usize % 8]
            }
            // An AT.
            (MODEL, _) => 0xFC,
            _ => match self.addresses.mapping_at(address) {
                Some(mapping) => self.variable_byte(mapping, address, context.registers).unwrap_or(0),
                None => self.addresses.ram.get(address as usize).copied().unwrap_or(0),
            },
        }
    }

    fn variable_byte(&mut self, mapping: Mapping, address: u32, registers: &Registers) -> Option<u8> {
        let index = (address - mapping.start) as usize;
        match (mapping.pointer, mapping.ty) {
            (Pointer::Block { .. }, _) => self.memory.bytes_from(mapping.pointer).ok()?.get(index).copied(),
            (pointer, Type::Number(precision)) => {
                let value = self.memory.number(pointer, precision, registers).ok()?;
                self.variant.format(precision).to_bytes(value).get(index).copied()
            }
            _ => None,
        }
    }

    pub fn poke(&mut self, segment: u16, offset: u16, byte: u8, registers: &mut Registers) {
        match linear(segment, offset) {
            address @ VIDEO.. => self.display.machine.poke(address, byte),
            // Making the two ends meet is how programs empty the buffer.
            KEYBOARD_HEAD | KEYBOARD_TAIL => self.keyboard.buffer.clear(),
            address => match self.addresses.mapping_at(address) {
                Some(mapping) => _ = self.set_variable_byte(mapping, address, byte, registers),
                None => {
                    let ram = &mut self.addresses.ram;
                    ram.resize(ram.len().max(address as usize + 1), 0);
                    ram[address as usize] = byte;
                }
            },
        }
    }

    fn set_variable_byte(&mut self, mapping: Mapping, address: u32, byte: u8, registers: &mut Registers) -> Option<()> {
        let index = (address - mapping.start) as usize;
        match (mapping.pointer, mapping.ty) {
            (Pointer::Block { .. }, _) => *self.memory.bytes_from(mapping.pointer).ok()?.get_mut(index)? = byte,
            (pointer, Type::Number(precision)) => {
                let format = self.variant.format(precision);
                let mut bytes = format.to_bytes(self.memory.number(pointer, precision, registers).ok()?);
                *bytes.get_mut(index)? = byte;
                self.memory.set_number(pointer, precision, format.read(&bytes), registers).ok()?;
            }
            _ => {}
        }
        Some(())
    }
}
