//! PEEK and POKE: memory, with the addresses that the chips and the vertical blank keep up to date.

use std::time::Duration;

use super::keyboard::{self, Switches};
use super::{Caller, System};
use crate::machine::atari::Tv;
use crate::machine::atari::address::*;

/// The original's speed on drawing programs: cases 03, 14 and 15 ran between 100 and 180.
pub const STATEMENTS_A_SECOND: u64 = 150;

const CLOCK_END: u16 = RTCLOK + 3;
const STRIG_END: u16 = STRIG0 + 4;
const TIMERS: u16 = 5;
const TIMERS_END: u16 = CDTMV1 + 2 * TIMERS;
const TIMER_FLAGS_END: u16 = CDTMF3 + 5;

/// Whether only a key or a controller changes what an address reads.
pub fn is_input(address: u16) -> bool {
    matches!(address, CH | HELPFG | KEYDEL | SRTIMR | CONSOL | KBCODE | SKSTAT | PORTA | PADDL0..STRIG_END | TRIG0..PAL)
}

/// Whether a POKE there is what waiting loops do: colours, blinking, sound and players, the clock, the last key.
pub fn is_ornament(address: u16) -> bool {
    matches!(address, RTCLOK..CLOCK_END | ATRACT | PCOLR0..=COLOR4 | CHACT | CH | CHIPS..CHIPS_END)
}

impl System {
    pub fn peek(&mut self, address: u16, caller: &Caller) -> u8 {
        let mut open = |switches: Switches| !self.keyboard.closed(switches, caller) & switches;
        match address {
            CONSOL => return open(keyboard::CONSOLE),
            STICK0 => return open(keyboard::STICK) >> 4,
            PORTA => return open(keyboard::STICK) >> 4 | 0xF0,
            STRIG0 | TRIG0 => return u8::from(open(keyboard::TRIGGER) != 0),
            RANDOM => return self.random(),
            CH | KBCODE => return self.last_key(),
            SKSTAT => return if self.key_is_down() { 0xFB } else { 0xFF },
            // The frames until a key repeats, and until it can be pressed again.
            SRTIMR => return if self.key_is_down() { 48 } else { 0 },
            KEYDEL => return if self.key_is_down() { 3 } else { 0 },
            PAL => return if self.ram().tv() == Tv::Pal { 1 } else { 15 },
            VCOUNT => {
                // There is no beam to follow. A line for each reading lets every loop that waits for one end.
                self.activity += 1;
                return (self.activity % if self.ram().tv() == Tv::Pal { 156 } else { 131 }) as u8;
            }
            // Nothing collides, and no other trigger or switch is closed.
            CHIPS..TRIG0 => return 0,
            TRIG0..PAL => return 1,
            _ if (CHIPS..CHIPS_END).contains(&address) => return 0xFF,
            RTCLOK..CLOCK_END | CDTMV1..TIMERS_END | CDTMF3..TIMER_FLAGS_END => {
                self.activity += 1;
                self.count_frames(caller);
            }
            _ => {}
        }
        self.ram().byte(address)
    }

    pub fn poke(&mut self, address: u16, byte: u8, caller: &Caller) {
        match address {
            RTCLOK..CLOCK_END | CDTMV1..TIMERS_END => self.count_frames(caller),
            CH => self.keyboard.forget_typing(),
            _ => {}
        }
        // A cycle of colours or pages comes round to where it was, and whoever watches wants it to go on.
        self.activity += u64::from(self.windowed && self.ram().byte(address) != byte);
        self.store(address, byte);
    }

    /// Stores a byte, unless the address is in ROM.
    #[inline]
    pub fn store(&mut self, address: u16, byte: u8) {
        if matches!(address, ..RAM_END | CHIPS..CHIPS_END) {
            self.ram_mut().set_byte(address, byte);
        }
    }

    pub fn store_all(&mut self, address: u16, bytes: &[u8]) {
        (address..=u16::MAX).zip(bytes).for_each(|(address, &byte)| self.store(address, byte));
    }

    pub fn random(&mut self) -> u8 {
        self.activity += 1;
        self.pokey.random()
    }

    /// Does what the vertical blanks since the last call would have done to the clock and the timers.
    fn count_frames(&mut self, caller: &Caller) {
        let worked = if self.windowed { 0 } else { caller.steps.saturating_mul(1000) / STATEMENTS_A_SECOND };
        let rate = if self.ram().tv() == Tv::Pal { 50 } else { 60 };
        let frames = ((caller.host.clock() + Duration::from_millis(worked)).as_millis() * rate / 1000) as u64;
        let passed = frames.saturating_sub(std::mem::replace(&mut self.frames, frames));
        let ram = self.ram_mut();
        let clock = &mut ram.memory[usize::from(RTCLOK)..usize::from(CLOCK_END)];
        let count = u32::from_be_bytes([0, clock[0], clock[1], clock[2]]).wrapping_add(passed as u32);
        clock.copy_from_slice(&count.to_be_bytes()[1..]);
        for timer in 0..TIMERS {
            let before = ram.word(CDTMV1 + 2 * timer);
            let left = u64::from(before).saturating_sub(passed) as u16;
            ram.set_word(CDTMV1 + 2 * timer, left);
            if before > 0 && left == 0 && timer >= 2 {
                ram.set_byte(CDTMF3 + 2 * (timer - 2), 0);
            }
        }
    }
}
