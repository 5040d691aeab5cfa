//! The keyboard buffer, and the typing of an answer.

use std::collections::VecDeque;

use super::lull::Lull;
use super::{Channel, Microsoft};
use crate::basic::engine::{Context, Fault, Flow, Idle};
use crate::basic::microsoft::Variant;
use crate::runtime::{Event, Handled, Host, Key, Modifiers};
use crate::text::to_cp437;

/// Keys that wait to be read. The PC's buffer held 15, but `--keys` types far ahead.
const BUFFERED_KEYS: usize = 1 << 16;
const LONGEST_ANSWER: usize = 255;

const RELEASED: u8 = 0x80;

/// The keys of the PC's keyboard from scan code 2 on, without and with Shift.
const KEY_CAPS: [&[u8]; 2] = [
    b"1234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./\0\0\0 ",
    b"!@#$%^&*()_+\0\0QWERTYUIOP{}\0\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0\0\0 ",
];

const GW_FUNCTION_KEYS: [&str; 10] =
    ["LIST ", "RUN\r", "LOAD\"", "SAVE\"", "CONT\r", ",\"LPT1:\"\r", "TRON\r", "TROFF\r", "KEY ", "SCREEN 0,0,0\r"];

/// A key in the buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keystroke {
    Character(u8),
    /// A key without a character, by its scan code.
    Extended(u8),
}

pub struct Keyboard {
    variant: Variant,
    pub buffer: VecDeque<Keystroke>,
    /// What each of F1 to F10 types.
    pub function_keys: [Vec<u8>; 10],
    /// What port 60 reads: the last key to go down or come up.
    pub scan_code: u8,
    pub modifiers: Modifiers,
    /// The answer being typed.
    pub line: Option<Vec<u8>>,
    /// Keys pressed, less those that have ended a SLEEP.
    wakeners: usize,
    /// `--keys` has run out.
    pub(super) ended: bool,
    pub(super) idle: Idle,
    pub(super) lull: Lull,
}

/// A key's character, if it has one, and its scan code.
fn codes(key: Key) -> (Option<u8>, u8) {
    match key {
        Key::Char(typed) => {
            let place = |caps: &&[u8]| caps.iter().position(|&cap| char::from(cap) == typed);
            (Some(to_cp437(typed).unwrap_or(b'?')), KEY_CAPS.iter().find_map(place).map_or(0, |index| index as u8 + 2))
        }
        Key::Escape => (Some(27), 1),
        Key::Backspace => (Some(8), 14),
        Key::Tab => (Some(9), 15),
        Key::Enter => (Some(13), 28),
        Key::Function(number @ ..=10) => (None, 58 + number),
        Key::Function(number) => (None, 122 + number),
        Key::Home => (None, 71),
        Key::Up => (None, 72),
        Key::PageUp => (None, 73),
        Key::Left => (None, 75),
        Key::Right => (None, 77),
        Key::End => (None, 79),
        Key::Down => (None, 80),
        Key::PageDown => (None, 81),
        Key::Insert => (None, 82),
        Key::Delete => (None, 83),
    }
}

impl Keyboard {
    pub fn new(variant: Variant) -> Self {
        Self {
            variant,
            buffer: VecDeque::new(),
            function_keys: GW_FUNCTION_KEYS.map(|text| if variant == Variant::Gw { text.into() } else { Vec::new() }),
            scan_code: codes(Key::Enter).1 | RELEASED,
            modifiers: Modifiers::default(),
            line: None,
            wakeners: 0,
            ended: false,
            idle: Idle::default(),
            lull: Lull::default(),
        }
    }

    /// Escape reaches the program, and closes a window as well.
    pub(super) fn input(&mut self, event: &Event) -> Handled {
        match *event {
            Event::Key(key, modifiers) if self.buffer.len() < BUFFERED_KEYS => {
                self.press(key, modifiers);
                return if key == Key::Escape { Handled::No } else { Handled::Yes };
            }
            Event::KeyUp(key) => self.scan_code = codes(key).1 | RELEASED,
            Event::Modifiers(modifiers) => self.modifiers = modifiers,
            Event::InputEnded => self.ended = true,
            _ => {}
        }
        Handled::No
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        let (character, scan_code) = codes(key);
        (self.scan_code, self.wakeners) = (scan_code, self.wakeners.min(self.buffer.len()) + 1);
        let arrow = [Key::Right, Key::Left, Key::Up, Key::Down].iter().position(|&arrow| arrow == key);
        let text = match (key, character, arrow) {
            (_, Some(letter), _) if modifiers.ctrl && letter.is_ascii_alphabetic() => vec![letter & 0x1F],
            (_, Some(character), _) => vec![character],
            (.., Some(arrow)) if self.variant == Variant::Model100 => vec![28 + arrow as u8],
            (Key::Function(number @ 1..=10), ..) => self.function_keys[usize::from(number) - 1].clone(),
            _ => Vec::new(),
        };
        self.buffer.extend(text.is_empty().then_some(Keystroke::Extended(scan_code)));
        self.buffer.extend(text.into_iter().map(Keystroke::Character));
    }

    /// Whether the buffer holds a key that has not yet ended a SLEEP. It now has.
    pub fn take_wakener(&mut self) -> bool {
        let waiting = self.wakeners.min(self.buffer.len());
        self.wakeners = waiting.saturating_sub(1);
        waiting > 0
    }
}

impl Microsoft {
    /// A line from standard input, or else from the keyboard, shown after its prompt. Until there is one, gives what
    /// the statement should do meanwhile. `stays` keeps the cursor on the answer's row.
    pub fn ask(
        &mut self,
        prompt: &[u8],
        stays: bool,
        context: &mut Context<Self>,
    ) -> Result<Result<Vec<u8>, Flow<Self>>, Fault> {
        if self.keyboard.line.is_none() {
            self.print(Channel::Screen, context.host, |printer| printer.item(prompt))?;
            self.keyboard.line = Some(Vec::new());
        }
        if let Some(answer) = context.host.read_line() {
            let answer: Vec<u8> =
                answer.chars().take(LONGEST_ANSWER).map(|typed| to_cp437(typed).unwrap_or(b'?')).collect();
            self.display.teletype().echo(&answer);
            self.keyboard.line = Some(answer);
        } else if !self.edit_line() {
            return self.no_answer_yet(context.host).map(Err);
        }
        let answer = self.keyboard.line.take().unwrap_or_default();
        self.transcript.echo(&answer, context.host);
        self.print(Channel::Screen, context.host, |printer| {
            if !stays {
                printer.new_line()
            }
        })?;
        Ok(Ok(answer))
    }

    /// Takes the keys in the buffer, and says whether Enter was among them.
    fn edit_line(&mut self) -> bool {
        let line = self.keyboard.line.get_or_insert_default();
        while let Some(keystroke) = self.keyboard.buffer.pop_front() {
            match keystroke {
                Keystroke::Character(b'\r') => return true,
                Keystroke::Character(8) if line.pop().is_some() => self.display.teletype().rub_out(),
                Keystroke::Character(code @ b' '..) if line.len() < LONGEST_ANSWER => {
                    line.push(code);
                    self.display.teletype().echo(&[code]);
                }
                _ => {}
            }
        }
        false
    }

    /// Many programs end with an INPUT that only holds their picture on the screen. Before there is a picture, a
    /// missing answer is the user's mistake.
    fn no_answer_yet(&self, host: &mut dyn Host) -> Result<Flow<Self>, Fault> {
        if self.keyboard.ended {
            if !self.display.has_drawn() {
                return Err(Fault::fatal("standard input has ended, and INPUT needs another line from it"));
            }
            host.note("Standard input has ended while the listing waits at an INPUT, so the run ends there.");
        }
        Ok(Flow::Wait)
    }
}
