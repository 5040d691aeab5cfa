//! What a running listing has besides its registers: screen, keyboard, clock, memory and files.

mod addresses;
mod calls;
mod clock;
mod errors;
mod events;
mod files;
mod items;
mod keyboard;
mod lull;
mod memory;
mod output;

use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use anyhow::anyhow;

pub use calls::{Locals, Passed, Passing, Procedure};
pub use clock::TICKS_A_SECOND;
pub use errors::Resume;
pub use events::{Switch, Trigger};
pub use files::{Field, FileMode, Files, OpenFile, disk_name};
pub use items::Item;
pub use keyboard::Keystroke;
pub use memory::{Access, Array, Implied, Location, Pointer, Type};
pub use output::Channel;

use self::lull::{Glimpse, fingerprint};
use super::Variant;
use super::error::{self, Error};
use crate::basic::engine::{Context, Fault, Flow, LineNumber, Mishap, Register, Runtime};
use crate::firmware::model100;
use crate::firmware::pc::{self, Display, Using};
use crate::machine::{Machine, Mode, cga};
use crate::picture::Picture;
use crate::runtime::{Event, Handled, Host, Key, Setup, Timing};

/// Statements from one frame of a recorded film to the next, at first.
const STATEMENTS_A_FRAME: u64 = 500;

/// What the compiler hands to the runtime besides the code.
#[derive(Default)]
pub struct Tables {
    pub data: Vec<Item>,
    /// The module's simple variables and its arrays, for DRAW.
    pub variables: HashMap<String, (Type, Register)>,
    pub arrays: HashMap<String, Rc<Array>>,
    pub option_base: i32,
    pub has_common: bool,
}

#[derive(Clone, Copy, Hash)]
pub enum Rnd {
    Pc(pc::Rnd),
    Model100(model100::Rnd),
}

impl Rnd {
    fn new(variant: Variant) -> Self {
        match variant {
            Variant::Model100 => Self::Model100(model100::Rnd::default()),
            _ => Self::Pc(pc::Rnd::new(variant.basic())),
        }
    }
}

pub struct Microsoft {
    pub variant: Variant,
    pub tables: Tables,
    pub display: Display,
    pub memory: memory::Memory,
    pub addresses: addresses::Addresses,
    pub files: Files,
    pub keyboard: keyboard::Keyboard,
    pub clock: clock::Clock,
    pub errors: errors::Errors,
    pub events: events::Events,
    pub rnd: Rnd,
    pub next_datum: usize,
    /// The format of the PRINT USING in progress.
    pub using: Using,
    /// The items of the INPUT in progress that are not yet in their variables, last first.
    pub answers: Vec<Item>,
    pub transcript: output::Transcript,
    lcd: model100::Escapes,
    windowed: bool,
    /// Pixels drawn since the window last had a turn.
    drawn: usize,
}

impl Microsoft {
    pub fn new(variant: Variant, tables: Tables, setup: &Setup) -> Self {
        let mode = if variant == Variant::Model100 { Mode::Model100 } else { Mode::Cga(cga::Screen::Text) };
        let mut display = Display::new(variant.basic(), mode, setup.font.clone());
        if variant == Variant::Model100 {
            display.console.set_region(0..display.console.size().1);
            display.pen.jump((0, 0));
        }
        Self {
            variant,
            display,
            memory: memory::Memory::new(variant, tables.option_base),
            tables,
            addresses: addresses::Addresses::default(),
            files: Files::new(variant),
            keyboard: keyboard::Keyboard::new(variant),
            clock: clock::Clock::new(variant, setup),
            errors: errors::Errors::default(),
            events: events::Events::default(),
            rnd: Rnd::new(variant),
            next_datum: 0,
            using: Using::default(),
            answers: Vec::new(),
            transcript: output::Transcript::default(),
            lcd: model100::Escapes::default(),
            drawn: 0,
            windowed: setup.windowed,
        }
    }

    /// CLEAR and RUN: forgets variables, loops and traps, and closes the files.
    pub fn clear(&mut self, context: &mut Context<Self>) -> Result<(), Fault> {
        *context.registers = context.code.fresh_registers();
        context.stack.truncate(0);
        self.memory = memory::Memory::new(self.variant, self.tables.option_base);
        self.addresses.forget_variables();
        (self.errors, self.events, self.next_datum) = Default::default();
        if self.variant != Variant::Quick {
            self.rnd = Rnd::new(self.variant);
        }
        self.files.close_all(context.host)
    }

    /// How to go on after a statement that may have taken long, so that a window keeps up.
    pub fn after_long_work(&self) -> Flow<Self> {
        if self.windowed { Flow::Yield } else { Flow::Next }
    }

    /// The same after one that drew about so many pixels.
    pub fn after_drawing(&mut self, pixels: usize) -> Flow<Self> {
        const LONG_WORK_PIXELS: usize = 200_000;
        self.drawn += pixels;
        if self.drawn < LONG_WORK_PIXELS {
            return Flow::Next;
        }
        self.drawn = 0;
        self.after_long_work()
    }

    /// Notes a look at the keyboard that found nothing, and says whether the program only waits for a key.
    #[inline]
    pub fn is_idle(&mut self, context: &mut Context<Self>) -> bool {
        self.keyboard.idle.is_due(context) && self.is_unchanged(context)
    }

    #[cold]
    fn is_unchanged(&mut self, context: &mut Context<Self>) -> bool {
        let colours: Vec<_> = self.display.machine.palette().iter().map(|colour| colour.channels()).collect();
        let now = Glimpse {
            output: fingerprint((context.address, &self.display, &self.addresses, &self.files)),
            arrays: fingerprint(&self.memory),
            palette: fingerprint(colours),
            steps: context.steps,
            slept: context.host.clock(),
        };
        let whole = (now.output, now.arrays, now.palette, self.clock.readings, self.rnd, self.next_datum);
        if self.keyboard.idle.sample(context, |state| whole.hash(state)) {
            return true;
        }
        let only_waits = !self.windowed && self.keyboard.lull.is_endless(now) && self.keyboard.ended;
        if only_waits {
            context.host.note("The listing polls the keyboard and has long drawn and written nothing: the run ends.");
        }
        only_waits
    }
}

impl Runtime for Microsoft {
    fn name(&self) -> &'static str {
        self.variant.title()
    }

    fn screen(&self) -> &Machine {
        &self.display.machine
    }

    fn last_screen(&self) -> &Machine {
        self.display.last_picture()
    }

    fn overlay(&self, picture: &mut Picture) {
        if self.keyboard.line.is_some() {
            self.display.console.draw_cursor(picture);
        }
    }

    fn input(&mut self, event: &Event) -> Handled {
        match *event {
            Event::Key(key, _) if self.events.take_key(key) => Handled::Yes,
            // Saving a picture must not count as the key that ends the program. With Shift these reach it too.
            Event::Key(Key::Function(1 | 7..), modifiers) if self.windowed && !modifiers.shift => Handled::No,
            _ => self.keyboard.input(event),
        }
    }

    fn timing(&self) -> Timing {
        Timing { period: Some(self.clock.statements_a_second), per_frame: STATEMENTS_A_FRAME, ..Timing::FLAT_OUT }
    }

    fn error_number(mishap: Mishap) -> u8 {
        (match mishap {
            Mishap::ReturnWithoutGosub => Error::ReturnWithoutGosub,
            Mishap::NextWithoutFor => Error::NextWithoutFor,
            Mishap::Overflow => Error::Overflow,
        }) as u8
    }

    fn trap(&mut self, number: u8, fault: &Fault, context: &mut Context<Self>) -> Option<Flow<Self>> {
        self.handle(number, fault, context)
    }

    fn message(&self, number: u8, line: Option<LineNumber>) -> String {
        error::message(self.variant, number, line)
    }

    fn close(&mut self, host: &mut dyn Host) -> anyhow::Result<()> {
        self.transcript.end_line(host);
        self.files.finish(host).map_err(|fault| anyhow!("{}", fault.cause))
    }
}
