//! The Atari's operating system and DOS, as programs meet them: memory, chips, devices and numbers.
//!
//! There is no ROM. The system's work is done natively, and its state is kept at the addresses where programs look
//! for it. Left out: interrupts, sound, the cassette and the serial bus.

pub mod atascii;
mod chips;
mod cio;
mod cpu;
mod decimal;
mod dos;
mod editor;
mod error;
mod keyboard;
mod pokey;
mod screen;

use std::hash::{Hash, Hasher};

pub use chips::{STATEMENTS_A_SECOND, is_input, is_ornament};
pub use cio::{Channel, Command};
pub use decimal::{Angles, Decimal};
pub use error::{ErrorCode, Failure};

use crate::machine::atari::Atari;
use crate::machine::atari::address::*;
use crate::machine::{Machine, Mode};
use crate::runtime::{Event, Handled, Host, Setup};
use keyboard::Keyboard;
use pokey::Pokey;

/// Where free memory starts once DOS 2 is loaded.
const DOS_END: u16 = 7420;
/// Both bytes of every pointer to a routine that is not here. It leads into ROM, where a jump is a clear error.
const ABSENT_ROUTINE: u8 = 0xF0;

/// Who is calling the system, and when.
pub struct Caller<'a> {
    pub host: &'a mut dyn Host,
    /// Statements since the start: the measure of time when nobody is watching.
    pub steps: u64,
    /// Tells this place in the program from the others that read the console keys.
    pub site: u32,
}

/// An 800XL with a disk drive and a printer.
pub struct System {
    machine: Machine,
    /// The last picture that GRAPHICS replaced by text.
    last_picture: Option<Machine>,
    windowed: bool,
    keyboard: Keyboard,
    pokey: Pokey,
    /// The frames that the clock and the timers have counted.
    frames: u64,
    typing: editor::Typing,
    files: dos::Files,
    /// The bytes moved so far by a block transfer that waits for the keyboard.
    transferred: u16,
    /// The processor's registers while machine code runs.
    registers: mos6502::registers::Registers,
    /// Counts what memory does not show: output, readings of the clock and of random numbers, and animation.
    activity: u64,
}

impl System {
    pub fn new(setup: &Setup) -> Self {
        let mut system = Self {
            machine: setup.machine_in(Mode::ATARI),
            last_picture: None,
            windowed: setup.windowed,
            keyboard: Keyboard::new(setup.windowed),
            pokey: Pokey::new(setup.dice()),
            frames: 0,
            typing: editor::Typing::default(),
            files: dos::Files::default(),
            transferred: 0,
            registers: Default::default(),
            activity: 0,
        };
        let ram = system.ram_mut();
        ram.memory[..usize::from(RAM_END)].fill(0);
        ram.set_word(MEMLO, DOS_END);
        for (address, value) in [(LMARGN, 2), (RMARGN, 39), (RAMSIZ, (RAM_END >> 8) as u8), (CH, keyboard::NO_KEY)] {
            ram.set_byte(address, value);
        }
        ram.memory[usize::from(PADDL0)..][..8].fill(228);
        ram.memory[usize::from(STICK0)..][..4].fill(15);
        ram.memory[usize::from(PTRIG0)..][..12].fill(1);
        ram.memory.copy_within(usize::from(CHARACTER_SET)..usize::from(HANDLERS), INTERNATIONAL_SET.into());
        ram.memory[usize::from(HANDLERS)..usize::from(CIOV)].fill(ABSENT_ROUTINE);
        system.install_devices();
        system.open_screen(0, screen::TEXT_WINDOW).expect("an empty memory has room for text");
        system.last_picture = None;
        system
    }

    pub fn screen(&self) -> &Machine {
        &self.machine
    }

    /// The present screen, or the last picture if the program has gone back to text.
    pub fn last_picture(&self) -> &Machine {
        self.last_picture.as_ref().filter(|_| !self.shows_picture()).unwrap_or(&self.machine)
    }

    /// Whether the program has opened a mode for pictures.
    pub fn has_drawn(&self) -> bool {
        self.shows_picture() || self.last_picture.is_some()
    }

    /// Memory as it is stored, without the chips.
    #[inline]
    pub fn ram(&self) -> &Atari {
        let Machine::Atari(atari) = &self.machine else { unreachable!("the machine was made an Atari") };
        atari
    }

    #[inline]
    pub fn ram_mut(&mut self) -> &mut Atari {
        let Machine::Atari(atari) = &mut self.machine else { unreachable!("the machine was made an Atari") };
        atari
    }

    /// A stretch of memory, as far as there is any.
    pub fn bytes(&self, address: u16, length: u16) -> &[u8] {
        let rest = &self.ram().memory[usize::from(address)..];
        &rest[..rest.len().min(length.into())]
    }

    pub fn input(&mut self, event: &Event) -> Handled {
        self.keyboard.input(event)
    }

    /// Whether the program has looked at a key or a joystick since this was last asked.
    pub fn take_polled(&mut self) -> bool {
        std::mem::take(&mut self.keyboard.polled)
    }

    /// How many presses the program has yet to read.
    pub fn unread_keys(&self) -> usize {
        self.keyboard.unread()
    }

    /// Writes out what has been printed so far.
    pub fn flush_printer(&mut self, host: &mut dyn Host) -> Result<(), Failure> {
        self.files.flush_printer(host)
    }

    /// Hashes all that can change what the program does or the user sees.
    pub fn fingerprint(&self, state: &mut impl Hasher) {
        let cpu = &self.registers;
        (cpu.accumulator, cpu.index_x, cpu.index_y, cpu.stack_pointer.0, cpu.program_counter, cpu.status.bits())
            .hash(state);
        (&self.ram().memory[..], &self.keyboard, self.activity).hash(state);
    }
}
