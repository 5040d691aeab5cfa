//! Atari BASIC while a program runs: its state, and what its statements do.

mod context;
mod io;
mod storage;

use std::rc::Rc;

use anyhow::{Result, anyhow};

pub use storage::{Substring, Text};

use super::compile;
use super::listing::{DIRECT_LINE, Keyword, Listing, Token};
use crate::basic::engine::{self, Address, Code, Fault, Idle, LineNumber, Mishap, Runtime};
use crate::firmware::atari::{Angles, Caller, Channel, Decimal, ErrorCode, Failure, STATEMENTS_A_SECOND, System};
use crate::machine::Machine;
use crate::runtime::{Event, Handled, Host, KeyHelp, Setup, Timing};

pub type Context<'a> = engine::Context<'a, Basic>;
pub type Flow = engine::Flow<Basic>;
pub type Done<T = ()> = Result<T, Failure>;

/// BASIC's own locations: the DATA item last read and its line, the line and number of the last error, the COLOR,
/// the width of PRINT's columns, and DEG.
const DATAD: u16 = 182;
const DATALN: u16 = 183;
const STOPLN: u16 = 186;
const ERRSAVE: u16 = 195;
pub const COLOR: u16 = 200;
const PTABW: u16 = 201;
const RADFLG: u16 = 251;
const DEGREES: u8 = 6;

/// Statements from one frame of a film to the next.
const FRAME_STATEMENTS: u64 = 2000;
/// The rounds that a vigil makes after the last key: enough for a film to show its colours.
const VIGIL_ROUNDS: u32 = 1000;

/// One item of DATA.
struct Datum {
    line: u16,
    /// Its place in the line, from 1.
    place: u8,
    text: Vec<u8>,
}

pub struct Basic {
    pub system: System,
    name: String,
    listing: Listing,
    data: Vec<Datum>,
    next_datum: usize,
    /// The line that the next error goes to.
    pub trap: Option<u16>,
    /// What the present PRINT has written, for its commas.
    printed: usize,
    input: io::Input,
    idle: Idle,
    /// The rounds of the present vigil, and the keys that have lain unread during all of them.
    vigil: (u32, usize),
}

impl Basic {
    pub fn new(setup: &Setup) -> Self {
        let mut system = System::new(setup);
        system.store(PTABW, 10);
        Self {
            system,
            name: String::new(),
            listing: Listing::default(),
            data: Vec::new(),
            next_datum: 0,
            trap: None,
            printed: 0,
            input: io::Input::default(),
            idle: Idle::default(),
            vigil: (0, 0),
        }
    }

    /// Puts a program into memory, with no variables set, and compiles it.
    pub fn load(&mut self, name: &str, listing: Listing) -> Result<Code<Self>, ErrorCode> {
        let lines = self.lay_out(&listing)?;
        self.data.clear();
        for (&line, content) in &listing.lines {
            let last = content.statements.last().filter(|statement| statement.keyword == Keyword::Data);
            if let Some([Token::Raw(items)]) = last.map(|statement| &statement.body[..]) {
                let items = items.split(|&code| code == b',').zip(1..=u8::MAX);
                self.data.extend(items.map(|(text, place)| Datum { line, place, text: text.to_vec() }));
            }
        }
        let code = compile::compile(name, &listing, lines);
        (self.name, self.listing, self.next_datum) = (name.to_owned(), listing, 0);
        Ok(code)
    }

    /// RUN, of this program or of one on the disk.
    pub fn run(&mut self, file: Option<Text>, context: &mut Context) -> Done<Flow> {
        let other = file.map(|file| self.read_program(file, context)).transpose()?;
        self.system.close_all(&mut context.caller())?;
        self.set_angles(Angles::Radians);
        self.trap = None;
        if let Some((name, listing)) = other {
            return Ok(Flow::Chain(Rc::new(self.load(&name, listing)?), Address::START));
        }
        self.clear(context);
        Ok(Flow::Jump(Address::START))
    }

    /// ENTER: merges a file's lines into the program, keeps the variables, and goes on with its unnumbered lines.
    pub fn enter(&mut self, file: Text, context: &mut Context) -> Done<Flow> {
        let mut listing = self.listing.clone();
        let merged = listing.merge(&self.read_file(file, context)?);
        merged.map_err(|error| Failure::Error(ErrorCode::Syntax, Some(error.to_string())))?;
        let variables = self.take_variables(context);
        let code = self.load(&self.name.clone(), listing)?;
        self.put_variables(variables)?;
        let direct = code.line(DIRECT_LINE.into());
        Ok(direct.map_or(Flow::End, |start| Flow::Chain(Rc::new(code), start)))
    }

    pub fn end(&mut self, context: &mut Context) -> Done<Flow> {
        if self.system.reads_screen(Channel::EDITOR) {
            let cause = "the program rewrites itself from the screen (POKE 842,13), which is not supported";
            return Err(Failure::Fatal(cause.to_owned()));
        }
        self.system.close_all(&mut context.caller()).map(|()| Flow::End)
    }

    pub fn angles(&self) -> Angles {
        if self.system.ram().byte(RADFLG) == 0 { Angles::Radians } else { Angles::Degrees }
    }

    pub fn set_angles(&mut self, angles: Angles) {
        self.system.store(RADFLG, if angles == Angles::Degrees { DEGREES } else { 0 });
    }

    pub fn restore(&mut self, line: u16) {
        self.next_datum = self.data.partition_point(|datum| datum.line < line);
    }

    pub fn read_datum(&mut self) -> Done<Vec<u8>> {
        let datum = self.data.get(self.next_datum).ok_or(ErrorCode::OutOfData)?;
        self.next_datum += 1;
        self.system.store(DATAD, datum.place);
        self.system.ram_mut().set_word(DATALN, datum.line);
        Ok(datum.text.clone())
    }

    /// Two readings of POKEY as a fraction of 65536.
    pub fn rnd(&mut self) -> Result<Decimal, ErrorCode> {
        let whole = Decimal::from(u16::from_le_bytes([self.system.random(), self.system.random()]));
        whole.over(Decimal::from(u16::MAX).plus(Decimal::ONE)?)
    }

    /// Blocks a program that has come round in the state it was in before, since only a key can change its course.
    pub fn rest_if_idle(&mut self, context: &Context) -> Done {
        let Self { system, next_datum, trap, idle, .. } = self;
        let idle = idle.poll(context, |state| {
            std::hash::Hash::hash(&(&next_datum, &trap), state);
            system.fingerprint(state);
        });
        if idle { Err(Failure::Blocked) } else { Ok(()) }
    }

    /// Begins a round of a loop that only a key can end, and blocks if none will come. Under a TRAP an error may be
    /// its way out.
    pub fn keep_vigil(&mut self) -> Done {
        let unread = self.system.unread_keys();
        let is_alone = self.input.keys_ended && self.trap.is_none() && unread == self.vigil.1;
        self.vigil = (if is_alone { self.vigil.0 + 1 } else { 0 }, unread);
        if self.vigil.0 > VIGIL_ROUNDS { Err(Failure::Blocked) } else { Ok(()) }
    }

    pub fn end_vigil(&mut self) {
        self.vigil.0 = 0;
    }

    /// What the engine is to do about a statement that did not finish.
    pub fn stalled(&mut self, failure: Failure, context: &mut Context) -> Result<Flow, Fault> {
        match failure {
            Failure::Error(code, None) => Err(code.into()),
            Failure::Error(code, Some(cause)) => Err(Fault::new(code as u8, cause)),
            Failure::Fatal(cause) => Err(Fault::fatal(cause)),
            Failure::Blocked => match self.system.flush_printer(context.host) {
                Ok(()) => Ok(Flow::Wait),
                Err(failure) => self.stalled(failure, context),
            },
        }
    }
}

impl Runtime for Basic {
    fn name(&self) -> &'static str {
        "Atari BASIC"
    }

    fn screen(&self) -> &Machine {
        self.system.screen()
    }

    fn last_screen(&self) -> &Machine {
        self.system.last_picture()
    }

    fn input(&mut self, event: &Event) -> Handled {
        self.input.keys_ended |= *event == Event::InputEnded;
        self.system.input(event)
    }

    fn timing(&self) -> Timing {
        Timing { period: Some(STATEMENTS_A_SECOND as f64), per_frame: FRAME_STATEMENTS, ..Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        &[("F2", "OPTION"), ("F3", "SELECT"), ("F4", "START"), ("Arrows", "joystick"), ("End", "joystick's trigger")]
    }

    fn error_number(mishap: Mishap) -> u8 {
        (match mishap {
            Mishap::ReturnWithoutGosub => ErrorCode::ReturnWithoutGosub,
            Mishap::NextWithoutFor => ErrorCode::NextWithoutFor,
            Mishap::Overflow => ErrorCode::Overflow,
        }) as u8
    }

    fn trap(&mut self, number: u8, _: &Fault, context: &mut Context) -> Option<Flow> {
        let handler = context.code.line(self.trap.take()?.into())?;
        self.system.store(ERRSAVE, number);
        self.system.ram_mut().set_word(STOPLN, context.code.statement(context.address).line? as u16);
        Some(Flow::Jump(handler))
    }

    fn message(&self, number: u8, line: Option<LineNumber>) -> String {
        match line.filter(|&line| line < DIRECT_LINE.into()) {
            Some(line) => format!("ERROR-   {number} AT LINE {line}"),
            None => format!("ERROR-   {number}"),
        }
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        match self.system.close_all(&mut Caller { host, steps: 0, site: 0 }) {
            Err(Failure::Error(code, cause)) => Err(anyhow!(cause.unwrap_or_else(|| code.cause().to_owned()))),
            Err(Failure::Fatal(cause)) => Err(anyhow!(cause)),
            Ok(()) | Err(Failure::Blocked) => Ok(()),
        }
    }
}
