//! The one compiled form and the one engine that every dialect runs on.
//!
//! A front end turns a listing into [`Code`] with a [`Builder`]: flat instructions over numbered registers, with names
//! and jumps resolved. The engine knows registers, jumps and the FOR and GOSUB stack. A dialect brings the rest: its
//! arithmetic as plain functions on [`Word`]s, and its statements as services that work on its own [`Runtime`].

mod builder;
mod code;
mod fault;
mod idle;
mod interpreter;
mod registers;
mod stack;

use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

pub use builder::Builder;
pub use code::{Address, Binary, Code, Comparison, Label, LineNumber, Op, Stepper, Unary};
pub use fault::{Fault, Mishap, Source, Span};
pub use idle::Idle;
pub use interpreter::Interpreter;
pub use registers::{Register, Registers, Word};
pub use stack::Stack;

use crate::machine::Machine;
use crate::picture::Picture;
use crate::runtime::{Event, Handled, Host, KeyHelp, Timing};

/// A dialect at run time: its machine, devices and whatever else its services work on.
pub trait Runtime: Sized + 'static {
    /// The dialect's name, for the window's title.
    fn name(&self) -> &'static str;

    fn screen(&self) -> &Machine;

    /// What `-o` saves.
    fn last_screen(&self) -> &Machine {
        self.screen()
    }

    /// Draws the cursor on a picture of the screen, for the window.
    fn overlay(&self, _picture: &mut Picture) {}

    fn input(&mut self, event: &Event) -> Handled;

    /// Speeds in statements.
    fn timing(&self) -> Timing;

    fn keys(&self) -> &[KeyHelp] {
        &[]
    }

    /// The dialect's error number for something that the engine itself detects.
    fn error_number(mishap: Mishap) -> u8;

    /// Offers a numbered error to the program's own handler. `None` ends the run with the error.
    fn trap(&mut self, number: u8, fault: &Fault, context: &mut Context<Self>) -> Option<Flow<Self>>;

    /// What the original would have printed for an error that ends the run.
    fn message(&self, number: u8, line: Option<LineNumber>) -> String;

    /// Writes out open files. Called once, however the run ends.
    fn close(&mut self, host: &mut dyn Host) -> Result<()>;
}

/// What a service sees of the engine.
pub struct Context<'a, R: Runtime> {
    pub registers: &'a mut Registers,
    pub stack: &'a mut Stack,
    pub host: &'a mut dyn Host,
    pub code: &'a Code<R>,
    /// The instruction being carried out.
    pub address: Address,
    /// Statements begun since the start of the run: the measure of virtual time.
    pub steps: u64,
}

/// Where the program goes after a service.
pub enum Flow<R: Runtime> {
    Next,
    Jump(Address),
    Gosub(Address),
    /// Go on, but hand control to the host first: this statement took long.
    Yield,
    /// Go on after this long.
    Sleep(Duration),
    /// Call this service again after this long, or sooner if a key is pressed. Zero only hands control to the host.
    Retry(Duration),
    /// Call this service again when an event has come.
    Wait,
    /// Start other code at this address, with its own registers and an empty stack.
    Chain(Rc<Code<R>>, Address),
    End,
}

/// What a service returns.
pub type Outcome<R> = Result<Flow<R>, Fault>;
