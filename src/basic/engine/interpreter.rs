//! The loop that carries out instructions.

use std::rc::Rc;

use anyhow::Result;

use super::stack::Loop;
use super::{Address, Code, Context, Fault, Flow, Mishap, Op, Outcome, Registers, Runtime, Stack, Word};
use crate::firmware::pc::next_single;
use crate::machine::Machine;
use crate::picture::Picture;
use crate::runtime::{Event, Handled, Host, KeyHelp, Program, Progress, State, Timing};

/// A listing that is running. Its steps are statements.
pub struct Interpreter<R: Runtime> {
    runtime: R,
    code: Rc<Code<R>>,
    registers: Registers,
    stack: Stack,
    /// The next instruction; `None` once the program has ended.
    address: Option<Address>,
    steps: u64,
}

impl<R: Runtime> Interpreter<R> {
    pub fn new(code: Code<R>, runtime: R) -> Self {
        let registers = code.fresh_registers();
        let address = Some(Address::START);
        Self { runtime, code: Rc::new(code), registers, stack: Stack::default(), address, steps: 0 }
    }

    /// Runs from `address` until `last_step` is done or something happens that the inner loop leaves to this one.
    fn run(&mut self, address: Address, last_step: u64, host: &mut dyn Host) -> Result<Option<State>> {
        let Self { runtime, code, registers, stack, steps, .. } = self;
        let mut context = Context { registers, stack, host, code, address, steps: *steps };
        let outcome = execute(runtime, &mut context, last_step);
        let Context { address, steps, .. } = context;
        (self.address, self.steps) = (None, steps);
        let flow = match outcome {
            None => {
                self.address = Some(address);
                return Ok(Some(State::Running));
            }
            Some(Ok(flow)) => flow,
            Some(Err(fault)) => match fault.number.and_then(|number| runtime.trap(number, &fault, &mut context)) {
                Some(flow) => flow,
                None => return Err(self.report(&fault, address)),
            },
        };
        if matches!(flow, Flow::Retry(_) | Flow::Wait) {
            // The statement will be counted when it is tried again.
            self.steps -= u64::from(self.code.instructions[address.0 as usize].begins);
        }
        let (next, state) = match flow {
            Flow::Next => (address.next(), None),
            Flow::Jump(target) => (target, None),
            Flow::Gosub(target) => {
                self.stack.enter_gosub(address.next()).map_err(|fault| self.report(&fault, address))?;
                (target, None)
            }
            Flow::Yield => (address.next(), Some(State::Running)),
            Flow::Sleep(time) => (address.next(), Some(State::Asleep(time))),
            Flow::Retry(time) if time.is_zero() => (address, Some(State::Running)),
            Flow::Retry(time) => (address, Some(State::Asleep(time))),
            Flow::Wait => (address, Some(State::Waiting)),
            Flow::Chain(code, start) => {
                (self.registers, self.stack, self.code) = (code.fresh_registers(), Stack::default(), code);
                (start, Some(State::Running))
            }
            Flow::End => return Ok(Some(State::Finished)),
        };
        self.address = Some(next);
        Ok(state)
    }

    fn report(&self, fault: &Fault, address: Address) -> anyhow::Error {
        let statement = self.code.statement(address);
        let message = match fault.number {
            Some(number) => self.runtime.message(number, statement.line),
            None => "the listing cannot go on".to_owned(),
        };
        self.code.source.report(&message, fault.span.unwrap_or(statement.span), &fault.cause)
    }
}

/// The inner loop. It stops with `context.address` at the instruction whose outcome it returns, or returns `None`
/// with it at the first statement past `last_step`.
#[inline(never)]
fn execute<R: Runtime>(runtime: &mut R, context: &mut Context<R>, last_step: u64) -> Option<Outcome<R>> {
    let code = context.code;
    let instructions = code.instructions.as_slice();
    let from = |address: Address| instructions[address.0 as usize..].iter();
    let mut rest = from(context.address);
    let mut left = last_step - context.steps;
    // Borrowed anew only after a service, so that the address of the numbers stays in a processor register.
    let (mut r, mut texts) = (&mut *context.registers.words, &mut context.registers.texts);

    let (instruction, outcome) = 'run: loop {
        let instruction = rest.next().expect("the code ends with `End`");
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(fault) => break 'run (instruction, Some(Err(fault))),
                }
            };
        }
        let Some(still_left) = left.checked_sub(u64::from(instruction.begins)) else { break (instruction, None) };
        left = still_left;
        let (taken, target) = match instruction.op {
            Op::Copy { to, from } => {
                r[to] = r[from];
                continue;
            }
            Op::CopyText { to, from } => {
                texts.copy(to, from);
                continue;
            }
            Op::Unary { function, to, a } => {
                r[to] = attempt!(function(r[a]));
                continue;
            }
            Op::Binary { function, to, a, b } => {
                r[to] = attempt!(function(r[a], r[b]));
                continue;
            }
            Op::ProductPlus { to, operands: [a, b, c, d], single } => {
                let sum = r[a].real() * r[b].real() * r[c].real() + r[d].real();
                r[to] = if single { attempt!(finite::<R>(sum as f32)) } else { Word::from_real(sum) };
                continue;
            }
            Op::ProductsPlus { to, operands: [a, b, c, d, e, f], single } => {
                let sum = r[a].real() * r[b].real() + r[c].real() * r[d].real() * r[e].real() + r[f].real();
                r[to] = if single { attempt!(finite::<R>(sum as f32)) } else { Word::from_real(sum) };
                continue;
            }
            Op::Jump(target) => (true, target),
            Op::JumpIf { order, when, a, b, target } => (when.holds(order(r[a], r[b])), target),
            Op::JumpIfLess { truth, a, b, target } => ((r[a].real() < r[b].real()) == truth, target),
            Op::JumpIfEqual { truth, a, b, target } => ((r[a].real() == r[b].real()) == truth, target),
            Op::JumpIfEmpty { truth, text, target } => (texts.get(text).is_empty() == truth, target),
            Op::JumpIfText { when, a, b, target } => (when.holds(texts.get(a).cmp(texts.get(b))), target),
            Op::Gosub(target) => {
                attempt!(context.stack.enter_gosub(instruction.address.next()));
                (true, target)
            }
            Op::Return => {
                (true, attempt!(context.stack.leave_gosub().ok_or_else(|| fault::<R>(Mishap::ReturnWithoutGosub))))
            }
            Op::For { stepper, counter, limit, step } => {
                let body = instruction.address.next();
                attempt!(context.stack.enter_loop(Loop { stepper, counter, limit: r[limit], step: r[step], body }));
                continue;
            }
            Op::Next(counter) => {
                let found = context.stack.unwind_to_loop(counter).ok_or_else(|| fault::<R>(Mishap::NextWithoutFor));
                let Loop { stepper, counter, limit, step, body } = attempt!(found);
                let goes_on = attempt!(stepper(&mut r[counter], step, limit));
                context.stack.truncate(context.stack.depth() - usize::from(!goes_on));
                (goes_on, body)
            }
            Op::Loop { stepper, counter, limit, step, body } => {
                let (step, limit) = (r[step], r[limit]);
                (attempt!(stepper(&mut r[counter], step, limit)), body)
            }
            Op::LoopSingle { counter, limit, step, body } => {
                let (next, goes_on) = next_single(r[counter].real(), r[step].real(), r[limit].real());
                r[counter] = attempt!(finite::<R>(next));
                (goes_on, body)
            }
            Op::Serve(service) => {
                (context.address, context.steps) = (instruction.address, last_step - left);
                let outcome = code.services[service as usize](runtime, context);
                (r, texts) = (&mut *context.registers.words, &mut context.registers.texts);
                match outcome {
                    Ok(Flow::Next) => continue,
                    Ok(Flow::Jump(target)) => (true, target),
                    outcome => break (instruction, Some(outcome)),
                }
            }
            Op::Halt => break (instruction, Some(Ok(Flow::Wait))),
            Op::End => break (instruction, Some(Ok(Flow::End))),
        };
        if taken {
            rest = from(target);
        }
    };
    (context.address, context.steps) = (instruction.address, last_step - left);
    outcome
}

#[inline(always)]
fn finite<R: Runtime>(single: f32) -> Result<Word, Fault> {
    if single.is_finite() { Ok(Word::from_real(single.into())) } else { Err(fault::<R>(Mishap::Overflow)) }
}

#[cold]
fn fault<R: Runtime>(mishap: Mishap) -> Fault {
    let cause = match mishap {
        Mishap::ReturnWithoutGosub => "no GOSUB is waiting for this RETURN",
        Mishap::NextWithoutFor => "no FOR loop on this variable is running",
        Mishap::Overflow => "the result is too large for a SINGLE",
    };
    Fault::new(R::error_number(mishap), cause)
}

impl<R: Runtime> Program for Interpreter<R> {
    fn title(&self) -> String {
        format!("{} ({})", self.code.source.name, self.runtime.name())
    }

    fn screen(&self) -> &Machine {
        self.runtime.screen()
    }

    fn last_screen(&self) -> &Machine {
        self.runtime.last_screen()
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        let first_step = self.steps;
        let state = loop {
            let Some(address) = self.address else { break State::Finished };
            if let Some(state) = self.run(address, first_step.saturating_add(steps), host)? {
                break state;
            }
        };
        Ok(Progress { steps: self.steps - first_step, state })
    }

    fn input(&mut self, event: &Event, _host: &mut dyn Host) -> Result<Handled> {
        Ok(if self.address.is_some() { self.runtime.input(event) } else { Handled::No })
    }

    fn timing(&self) -> Timing {
        // Nobody knows how long a listing will run, so the frames of its film grow further apart.
        let timing = self.runtime.timing();
        Timing { per_frame: timing.per_frame.max(self.steps / 32), ..timing }
    }

    fn keys(&self) -> &[KeyHelp] {
        self.runtime.keys()
    }

    fn overlay(&self, picture: &mut Picture) {
        self.runtime.overlay(picture);
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        self.runtime.close(host)
    }
}
