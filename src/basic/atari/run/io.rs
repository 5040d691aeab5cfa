//! PRINT, INPUT, GRAPHICS and the statements on whole programs, in terms of CIO.

use std::ops::RangeInclusive;

use super::{Basic, Context, Done, PTABW, Text};
use crate::basic::MAX_LISTING_BYTES;
use crate::basic::atari::listing::Listing;
use crate::firmware::atari::atascii::{self, END_OF_LINE};
use crate::firmware::atari::{Channel, Command, Decimal, ErrorCode, Failure};
use crate::machine::atari::address::LBUFF;

const READ: u8 = 4;
const WRITE: u8 = 8;
/// In GRAPHICS's number this takes the text window away; in OPEN's mode it asks for one.
const TEXT_WINDOW: u8 = 16;
const INPUT_CHARACTERS: u16 = 254;

/// The state of an INPUT statement.
#[derive(Default)]
pub struct Input {
    /// What follows the last comma that was passed.
    rest: Option<Vec<u8>>,
    /// Whether the question mark is out, so that waiting for keys does not repeat it.
    prompted: bool,
    pub keys_ended: bool,
}

impl Basic {
    pub fn open(&mut self, channel: Channel, modes: [u8; 2], specification: &[u8], context: &mut Context) -> Done {
        self.system.set_auxiliary(channel, modes);
        self.system.control(channel, Command::OPEN, specification, &mut context.caller())
    }

    pub fn close(&mut self, channel: Channel, context: &mut Context) -> Done {
        self.system.control(channel, Command::CLOSE, &[], &mut context.caller())
    }

    pub fn graphics(&mut self, number: u8, context: &mut Context) -> Done {
        self.close(Channel::SCREEN, context)?;
        self.open(Channel::SCREEN, [number & 0xF0 ^ TEXT_WINDOW | READ | WRITE, number], b"S:", context)
    }

    pub fn begin_print(&mut self) {
        self.printed = 0;
    }

    pub fn begin_lprint(&mut self, context: &mut Context) -> Done {
        self.borrow_spare(WRITE, b"P:", context)
    }

    pub fn print(&mut self, channel: Channel, codes: &[u8], context: &mut Context) -> Done {
        self.printed += codes.len();
        self.system.put(channel, codes, &mut context.caller())
    }

    /// At least two spaces, up to a column counted from the start of the statement (case 10).
    pub fn print_comma(&mut self, channel: Channel, context: &mut Context) -> Done {
        let column = (self.printed + 2).next_multiple_of(self.system.ram().byte(PTABW).max(1).into());
        self.print(channel, &vec![b' '; column - self.printed], context)
    }

    pub fn begin_input(&mut self) {
        (self.input.rest, self.input.prompted) = (None, false);
    }

    /// What INPUT gives its next variable: for a string the rest of the line, commas and all (case 12).
    pub fn input_field(&mut self, channel: Option<Channel>, whole: bool, context: &mut Context) -> Done<Vec<u8>> {
        let mut field = match self.input.rest.take() {
            Some(rest) => rest,
            None => self.input_line(channel, context)?,
        };
        if let Some(comma) = field.iter().position(|&code| code == b',').filter(|_| !whole) {
            self.input.rest = Some(field.split_off(comma)[1..].to_vec());
        }
        Ok(field)
    }

    fn input_line(&mut self, channel: Option<Channel>, context: &mut Context) -> Done<Vec<u8>> {
        if channel.is_none() && !std::mem::replace(&mut self.input.prompted, true) {
            self.print(Channel::EDITOR, b"?", context)?;
        }
        let line =
            self.system.get_line(channel.unwrap_or(Channel::EDITOR), LBUFF, INPUT_CHARACTERS, &mut context.caller());
        self.input.prompted = line == Err(Failure::Blocked);
        if self.input.prompted && self.input.keys_ended {
            // Many programs end with an INPUT that only holds their picture. Before that, an answer is missing.
            if !self.system.has_drawn() {
                return Err(Failure::Fatal(
                    "standard input has ended, and INPUT needs another line from it".to_owned(),
                ));
            }
            context.host.note("Standard input has ended while the listing waits at an INPUT, so the run ends there.");
        }
        line
    }

    /// A field of INPUT or an item of DATA as a number.
    pub fn field_number(field: &[u8]) -> Done<Decimal> {
        let number = Decimal::parse(field).filter(|&(_, length)| field[length..].trim_ascii().is_empty());
        let cause = || format!("\"{}\" is not a number", atascii::to_text(field));
        number.map(|(number, _)| number).ok_or_else(|| Failure::Error(ErrorCode::Input, Some(cause())))
    }

    fn borrow_spare(&mut self, mode: u8, specification: &[u8], context: &mut Context) -> Done {
        self.close(Channel::SPARE, context)?;
        let opened = self.open(Channel::SPARE, [mode, 0], specification, context);
        opened.or_else(|failure| self.close(Channel::SPARE, context).and(Err(failure)))
    }

    pub(super) fn read_file(&mut self, file: Text, context: &mut Context) -> Done<Vec<u8>> {
        let (specification, mut bytes) = (self.characters(file).to_vec(), Vec::new());
        if !matches!(specification.first(), Some(b'D' | b'd' | b'C' | b'c')) {
            return Err(Failure::Error(ErrorCode::NotSupported, Some("a program can be read only from D:".to_owned())));
        }
        self.borrow_spare(READ, &specification, context)?;
        while let Ok(byte) = self.system.get(Channel::SPARE, &mut context.caller()) {
            bytes.push(byte);
            if bytes.len() > MAX_LISTING_BYTES {
                return Err(ErrorCode::OutOfMemory.into());
            }
        }
        self.close(Channel::SPARE, context).map(|()| bytes)
    }

    /// The name and the program in a file. The original took only a SAVE file; a folder may hold the text instead.
    pub fn read_program(&mut self, file: Text, context: &mut Context) -> Done<(String, Listing)> {
        let name = atascii::to_text(self.characters(file));
        match Listing::read(&self.read_file(file, context)?) {
            Ok(listing) => Ok((name, listing)),
            Err(error) => Err(Failure::Error(ErrorCode::NotSaveFile, Some(format!("{name}: {error:#}")))),
        }
    }

    fn write_file(&mut self, file: Text, bytes: &[u8], context: &mut Context) -> Done {
        let specification = self.characters(file).to_vec();
        self.borrow_spare(WRITE, &specification, context)?;
        let written = self.print(Channel::SPARE, bytes, context);
        self.close(Channel::SPARE, context).and(written)
    }

    pub fn save(&mut self, file: Text, context: &mut Context) -> Done {
        self.write_file(file, &self.listing.to_saved(), context)
    }

    pub fn list(&mut self, file: Option<Text>, numbers: RangeInclusive<u16>, context: &mut Context) -> Done {
        let lines = self.listing.lines.iter().filter(|(number, _)| numbers.contains(number));
        let text: Vec<u8> = lines
            .flat_map(|(&number, line)| self.listing.list(number, line).text.into_iter().chain([END_OF_LINE]))
            .collect();
        match file {
            Some(file) => self.write_file(file, &text, context),
            None => self.print(Channel::EDITOR, &text, context),
        }
    }
}
