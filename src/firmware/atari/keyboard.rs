//! The keyboard (K:), the console keys and the first joystick.
//!
//! A program here runs thousands of times faster than it was meant to, or gets its keys long before it asks. So
//! presses wait until they are read, and a press of a console key lasts for one round of the loop that polls it.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use super::{Caller, Failure, System, atascii};
use crate::machine::atari::address::{CH, SHFLOK};
use crate::runtime::{Event, Handled, Key};

/// A bit for each switch that is closed: START, SELECT, OPTION, the trigger, then up, down, left and right.
pub type Switches = u8;
pub const CONSOLE: Switches = 0x07;
pub const TRIGGER: Switches = 0x08;
pub const STICK: Switches = 0xF0;

pub const NO_KEY: u8 = 255;
const SHIFT: u8 = 0x40;
const CONTROL: u8 = 0x80;

/// What each key types alone, with Shift and with Control. `~` marks nothing, so Backspace (126) is left to the code.
const KEYS: [&[u8; 64]; 3] = [
    b"lj;~~k+*o~pu\x9Bi-=v~c~~bxz4~36\x1B521, .n~m/~r~ey\x7Ftwq9~07~8<>fhd~~gsa",
    b"LJ:~~K\\^O~PU\x9BI_|V~C~~BXZ$~#&\x1B%\"![ ]N~M?~R~EY\x9FTWQ(~)'\x9C@}\x9DFHD~~GSA",
    b"\x0C\x0A{~~\x0B\x1E\x1F\x0F~\x10\x15\x9B\x09\x1C\x1D\x16~\x03~~\x02\x18\x1A~~~~\x1B~\xFD~\0 `\x0E~\x0D~~\x12~\x05\x19\x9E\x14\x17\x11~~~~\xFE~}\xFF\x06\x08\x04~~\x07\x13\x01",
];
const BACKSPACE_KEY: u8 = 52;

/// Polls that a press lets pass before it overtakes an earlier one that nobody reads.
const PATIENCE_POLLS: u32 = 64;
/// How long a console key stays down after it was last seen: about a sixth of a second on the original.
const TAP_STATEMENTS: u64 = 25;
/// Keys that a window keeps for a program that is not reading them.
const TYPE_AHEAD: usize = 256;

/// A key that types, closes switches, or (an arrow) does whichever the program looks for.
#[derive(Clone, Copy, Hash)]
struct Press {
    character: Option<u8>,
    switches: Switches,
}

/// Switches that read as closed once at each place that looks.
struct Tap {
    switches: Switches,
    seen_by: Vec<u32>,
    last_seen: u64,
}

#[derive(Default)]
pub struct Keyboard {
    windowed: bool,
    presses: VecDeque<Press>,
    held: Switches,
    tap: Option<Tap>,
    /// Polls that found a press for them, but not first in line.
    waited: u32,
    /// Until the program has read a character, Escape is left to the window.
    reads_characters: bool,
    /// Whether the last look at the keyboard found a key down.
    down: bool,
    pub polled: bool,
}

impl Hash for Keyboard {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.presses, self.held, self.tap.as_ref().map(|tap| tap.seen_by.len()), self.waited, self.down).hash(state);
    }
}

impl Keyboard {
    pub fn new(windowed: bool) -> Self {
        Self { windowed, ..Self::default() }
    }

    pub fn input(&mut self, event: &Event) -> Handled {
        let (key, control) = match *event {
            Event::Key(Key::Escape, _) if self.windowed && !self.reads_characters => return Handled::No,
            Event::Key(key, modifiers) => (key, modifiers.ctrl),
            Event::KeyUp(key) => {
                self.held &= !switch(key);
                return Handled::No;
            }
            _ => return Handled::No,
        };
        let (character, switch) = (character(key, control), switch(key));
        let (repeats, chord) = (self.held & switch != 0, self.held != 0 && switch != 0);
        self.held |= switch;
        if self.windowed {
            if switch != 0 && !repeats {
                self.tap = Some(Tap { switches: self.held, seen_by: Vec::new(), last_seen: 0 });
            }
            if character.is_some() && self.presses.len() < TYPE_AHEAD {
                self.presses.push_back(Press { character, switches: 0 });
            }
        } else if let Some(first) = self.presses.back_mut().filter(|_| chord) {
            first.switches = self.held;
        } else if character.is_some() || switch != 0 {
            self.presses.push_back(Press { character, switches: switch });
        }
        if character.is_some() || switch != 0 { Handled::Yes } else { Handled::No }
    }

    pub fn unread(&self) -> usize {
        self.presses.len()
    }

    /// A program that clears the last key wants none that a person typed before now.
    pub fn forget_typing(&mut self) {
        if self.windowed {
            self.presses.clear();
        }
    }

    /// The first press that is `wanted`, if its turn has come. It has, if it is first in line and the reader is `ready`.
    fn poll(&mut self, wanted: impl Fn(&Press) -> bool, ready: bool) -> Option<Press> {
        self.polled = true;
        let place = self.presses.iter().position(wanted)?;
        self.waited += 1;
        if !(self.windowed || place == 0 && ready || self.waited > PATIENCE_POLLS) {
            return None;
        }
        self.waited = 0;
        self.presses.remove(place)
    }

    /// Which of `switches` are closed.
    pub fn closed(&mut self, switches: Switches, caller: &Caller) -> Switches {
        let over = |tap: &mut Tap| {
            tap.seen_by.contains(&caller.site)
                || !tap.seen_by.is_empty() && caller.steps > tap.last_seen + TAP_STATEMENTS
        };
        // The reading that ends a press starts no other, so that a program which waits for the release sees it.
        if self.tap.take_if(over).is_none() && self.tap.is_none() {
            let press = self.poll(|press| press.switches & switches != 0, true);
            self.tap = press.map(|press| Tap { switches: press.switches, seen_by: Vec::new(), last_seen: 0 });
        }
        self.polled = true;
        let tapped = self.tap.as_mut().map_or(0, |tap| {
            tap.seen_by.push(caller.site);
            tap.last_seen = caller.steps;
            tap.switches
        });
        (tapped | self.held & !CONSOLE) & switches
    }
}

impl System {
    /// CH, with the next key in it if that is due.
    pub(super) fn last_key(&mut self) -> u8 {
        self.latch_key(self.ram().byte(CH) == NO_KEY);
        self.ram().byte(CH)
    }

    /// A key is down for one look and up for the next, so that a program which waits for its release goes on.
    pub(super) fn key_is_down(&mut self) -> bool {
        self.keyboard.down = !self.keyboard.down && self.latch_key(true);
        self.keyboard.down
    }

    /// Puts the next key in CH if that is due, and says whether it was.
    fn latch_key(&mut self, ready: bool) -> bool {
        self.keyboard.reads_characters = true;
        let press = self.keyboard.poll(|press| press.character.is_some(), ready);
        if let Some(code) = press.and_then(|press| self.key_code(press.character?)) {
            self.ram_mut().set_byte(CH, code);
        }
        press.is_some()
    }

    /// With the capitals locked, as they are at first, a letter of either case is its key without Shift.
    fn key_code(&self, character: u8) -> Option<u8> {
        if character == atascii::BACKSPACE {
            return Some(BACKSPACE_KEY);
        }
        let character = if self.ram().byte(SHFLOK) == 0 { character } else { character.to_ascii_lowercase() };
        KEYS.into_iter().flatten().position(|&typed| typed == character).map(|code| code as u8)
    }

    /// GET from K:.
    pub(super) fn read_key(&mut self) -> Result<u8, Failure> {
        self.keyboard.reads_characters = true;
        loop {
            let mut code = self.ram().byte(CH);
            self.ram_mut().set_byte(CH, NO_KEY);
            if code == NO_KEY {
                let presses = &mut self.keyboard.presses;
                let place = presses.iter().position(|press| press.character.is_some()).ok_or(Failure::Blocked)?;
                code = presses.remove(place).and_then(|press| self.key_code(press.character?)).unwrap_or(NO_KEY);
            }
            let table = KEYS.get(usize::from(code / SHIFT));
            match table.map(|table| table[usize::from(code & !(SHIFT | CONTROL))]) {
                _ if code == BACKSPACE_KEY => return Ok(atascii::BACKSPACE),
                None | Some(b'~') => {}
                Some(character) if self.ram().byte(SHFLOK) == 0 => return Ok(character),
                Some(character) => return Ok(character.to_ascii_uppercase()),
            }
        }
    }
}

fn switch(key: Key) -> Switches {
    let keys =
        [Key::Function(4), Key::Function(3), Key::Function(2), Key::End, Key::Up, Key::Down, Key::Left, Key::Right];
    keys.iter().position(|&known| known == key).map_or(0, |bit| 1 << bit)
}

fn character(key: Key, control: bool) -> Option<u8> {
    Some(match key {
        Key::Char(letter) if control && letter.is_ascii_alphabetic() => letter as u8 & 0x1F,
        Key::Char(typed) => atascii::from_char(typed)?,
        Key::Enter => atascii::END_OF_LINE,
        Key::Escape => atascii::ESCAPE,
        Key::Backspace => atascii::BACKSPACE,
        Key::Tab => atascii::TAB,
        Key::Insert => atascii::INSERT_CHARACTER,
        Key::Delete => atascii::DELETE_CHARACTER,
        Key::Home => atascii::CLEAR,
        Key::Up => atascii::UP,
        Key::Down => atascii::DOWN,
        Key::Left => atascii::LEFT,
        Key::Right => atascii::RIGHT,
        _ => return None,
    })
}
