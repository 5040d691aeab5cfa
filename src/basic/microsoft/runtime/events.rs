//! ON KEY and ON TIMER: subroutines that are called between statements.
//!
//! Left out: the keys that a program defines itself (15 to 25), which are accepted and never fire.

use std::time::Duration;

use super::Microsoft;
use crate::basic::engine::{Address, Context, Flow, Outcome};
use crate::runtime::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// By the number that KEY(n) gives it.
    Key(i32),
    Timer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    On,
    #[default]
    Off,
    /// Events are remembered until it is turned on again.
    Stop,
}

struct Trap {
    trigger: Trigger,
    handler: Option<Address>,
    switch: Switch,
    pending: bool,
    /// The depth of the stack below its subroutine, while that runs.
    running_above: Option<usize>,
}

#[derive(Default)]
pub struct Events {
    traps: Vec<Trap>,
    /// The timer's interval, and when it is next due.
    pub timer: Option<(Duration, Duration)>,
    /// The statement that began last.
    last_statement: Option<Address>,
}

impl Events {
    fn trap(&mut self, trigger: Trigger) -> &mut Trap {
        let index = self.traps.iter().position(|trap| trap.trigger == trigger).unwrap_or_else(|| {
            self.traps.push(Trap { trigger, handler: None, switch: Switch::Off, pending: false, running_above: None });
            self.traps.len() - 1
        });
        &mut self.traps[index]
    }

    pub fn set_handler(&mut self, trigger: Trigger, handler: Option<Address>) {
        self.trap(trigger).handler = handler;
    }

    pub fn switch(&mut self, trigger: Trigger, switch: Switch) {
        let trap = self.trap(trigger);
        (trap.switch, trap.pending) = (switch, trap.pending && switch != Switch::Off);
    }

    /// Notes an event, and says whether anything listens for it.
    fn raise(&mut self, trigger: Trigger) -> bool {
        let listens =
            |trap: &&mut Trap| trap.trigger == trigger && trap.switch != Switch::Off && trap.handler.is_some();
        self.traps.iter_mut().find(listens).map(|trap| trap.pending = true).is_some()
    }

    /// Whether a key is trapped, and so does not reach the keyboard buffer.
    pub(super) fn take_key(&mut self, key: Key) -> bool {
        self.raise(Trigger::Key(match key {
            Key::Function(number @ ..=10) => number.into(),
            Key::Function(number) => i32::from(number) + 19,
            Key::Up => 11,
            Key::Left => 12,
            Key::Right => 13,
            Key::Down => 14,
            _ => return false,
        }))
    }

    pub fn any_pending(&self) -> bool {
        self.traps.iter().any(|trap| trap.pending && trap.switch == Switch::On && trap.running_above.is_none())
    }
}

impl Microsoft {
    /// Runs before each statement of a listing that traps events.
    pub fn poll_events(&mut self, context: &mut Context<Self>) -> Outcome<Self> {
        if let Some((interval, due)) = self.events.timer {
            let now = self.clock.now(context);
            if now >= due {
                self.events.timer = Some((interval, now + interval));
                self.events.raise(Trigger::Timer);
            }
        }
        let depth = context.stack.depth();
        for trap in &mut self.events.traps {
            trap.running_above.take_if(|below| depth <= *below);
            if let (true, Switch::On, None, Some(handler)) =
                (trap.pending, trap.switch, trap.running_above, trap.handler)
            {
                (trap.pending, trap.running_above) = (false, Some(depth));
                return Ok(Flow::Gosub(handler));
            }
        }
        // A statement that follows itself, as `20 GOTO 20` does, may be there only to wait for a trapped key.
        let repeats = self.events.last_statement.replace(context.address) == Some(context.address);
        Ok(if repeats && self.events.timer.is_none() && self.is_idle(context) { Flow::Wait } else { Flow::Next })
    }
}
