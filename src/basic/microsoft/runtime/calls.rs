//! Calls of SUBs and functions.
//!
//! A procedure's variables have fixed registers, so that they cost no more than the module's. When it is called while
//! it is running, their values are set aside, and a pointer to one of them that is being passed follows it there.

use std::cell::{Cell, RefCell};
use std::mem::take;
use std::rc::Rc;

use super::Microsoft;
use super::memory::{Array, Implied, Memory, Pointer, Type};
use crate::basic::engine::{Address, Context, Fault, Flow, Label, Outcome, Register, Registers, Word};
use crate::basic::microsoft::error::Error;

/// Unfinished calls. QuickBASIC's own stack held a few hundred, or some thousands when enlarged.
pub const MAX_CALL_DEPTH: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    Array,
}

/// The registers that belong to one call.
#[derive(Debug, Default)]
pub struct Locals {
    pub registers: Vec<Register>,
    /// Those of them that are handles of the call's own arrays and records.
    pub blocks: Vec<Register>,
}

#[derive(Debug)]
pub struct Procedure {
    pub name: String,
    pub parameters: Vec<(Type, Passing, Register)>,
    pub result: Option<(Type, Register)>,
    /// `None` for a DEF FN that has not been reached.
    pub entry: Cell<Option<Label>>,
    locals: RefCell<Locals>,
    /// How many of its calls are unfinished.
    running: Cell<usize>,
}

/// An argument, once it has been worked out.
pub enum Passed {
    Value(Register),
    /// A value for a parameter that wants a variable: the register serves as one.
    Copy(Register),
    Pointer(Register),
    Array(Rc<Array>),
}

/// An unfinished call.
pub(super) struct Activation {
    procedure: Rc<Procedure>,
    back: Address,
    /// Where the caller wants the result.
    destination: Option<Register>,
    /// The depth of the GOSUB stack, and of the values set aside, before the call.
    stack_depth: usize,
    saved_depth: usize,
}

impl Procedure {
    pub fn new(name: &str, parameters: Vec<(Type, Passing, Register)>, result: Option<(Type, Register)>) -> Self {
        let registers = parameters.iter().map(|parameter| parameter.2).chain(result.map(|result| result.1)).collect();
        let locals = RefCell::new(Locals { registers, blocks: Vec::new() });
        Self { name: name.to_owned(), parameters, result, entry: Cell::new(None), locals, running: Cell::new(0) }
    }

    /// Completes it, once its body has been compiled.
    pub fn add_locals(&self, more: Locals) {
        let mut locals = self.locals.borrow_mut();
        locals.registers.extend(more.registers);
        locals.blocks.extend(more.blocks);
    }
}

impl Drop for Activation {
    fn drop(&mut self) {
        self.procedure.running.update(|running| running - 1);
    }
}

fn weight(saved: &[(Word, Vec<u8>)]) -> usize {
    size_of_val(saved) + saved.iter().map(|(_, text)| text.len()).sum::<usize>()
}

impl Memory {
    pub fn enter(
        &mut self,
        procedure: &Rc<Procedure>,
        arguments: &[Passed],
        destination: Option<Register>,
        context: &mut Context<Microsoft>,
    ) -> Outcome<Microsoft> {
        let undefined = || Error::UndefinedFunction.because(format!("no DEF has defined {} yet", procedure.name));
        let entry = context.code.address(procedure.entry.get().ok_or_else(undefined)?);
        if self.calls.len() == MAX_CALL_DEPTH {
            return Err(Fault::fatal(format!(
                "{MAX_CALL_DEPTH} calls are unfinished, the limit: the recursion has no end"
            )));
        }
        let (registers, locals, saved_depth) = (&mut *context.registers, procedure.locals.borrow(), self.saved.len());
        let is_running = procedure.running.get() > 0;
        let followed = |pointer: Pointer| {
            let place =
                is_running.then(|| locals.registers.iter().position(|&local| pointer == Pointer::Register(local)));
            place.flatten().map_or(pointer, |index| Pointer::Saved((saved_depth + index) as u32)).into()
        };
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(match *argument {
                Passed::Value(register) => (registers[register], take(registers.text_mut(register))),
                Passed::Copy(register) => (followed(Pointer::Register(register)), Vec::new()),
                Passed::Pointer(register) => (followed(registers[register].into()), Vec::new()),
                Passed::Array(ref array) => (self.handle_to_pass(array, registers)?, Vec::new()),
            });
        }
        if is_running {
            let saved: Vec<_> =
                locals.registers.iter().map(|&local| (registers[local], registers.text(local).to_vec())).collect();
            self.resize(0, weight(&saved))?;
            self.saved.extend(saved);
        }
        for &local in &locals.registers {
            registers[local] = Word::ZERO;
            registers.text_mut(local).clear();
        }
        for (&(.., parameter), (word, text)) in procedure.parameters.iter().zip(values) {
            (registers[parameter], *registers.text_mut(parameter)) = (word, text);
        }
        procedure.running.update(|running| running + 1);
        let (back, stack_depth) = (context.address.next(), context.stack.depth());
        self.calls.push(Activation { procedure: procedure.clone(), back, destination, stack_depth, saved_depth });
        Ok(Flow::Jump(entry))
    }

    /// The procedure does not know an array's implied bounds, so they are settled here.
    fn handle_to_pass(&mut self, array: &Array, registers: &mut Registers) -> Result<Word, Fault> {
        match array.implied {
            Implied::Nothing => self.block_of(array, registers),
            _ => self.ready(array, 1, registers)?,
        };
        Ok(registers[array.handle])
    }

    pub fn leave(&mut self, context: &mut Context<Microsoft>) -> Outcome<Microsoft> {
        let call =
            self.calls.pop().ok_or_else(|| Fault::fatal("the program got into this procedure without a call"))?;
        let registers = &mut *context.registers;
        let result =
            call.procedure.result.map(|(_, register)| (registers[register], take(registers.text_mut(register))));
        for &handle in &call.procedure.locals.borrow().blocks {
            self.release(registers[handle]);
        }
        self.resize(weight(&self.saved[call.saved_depth..]), 0)?;
        for (&local, saved) in call.procedure.locals.borrow().registers.iter().zip(self.saved.drain(call.saved_depth..))
        {
            (registers[local], *registers.text_mut(local)) = saved;
        }
        if let (Some(destination), Some(result)) = (call.destination, result) {
            (registers[destination], *registers.text_mut(destination)) = result;
        }
        context.stack.truncate(call.stack_depth);
        Ok(Flow::Jump(call.back))
    }

    /// Abandons every unfinished call, as RESUME to a label does.
    pub(super) fn unwind(&mut self, context: &mut Context<Microsoft>) -> Result<(), Fault> {
        (0..self.calls.len()).try_for_each(|_| self.leave(context).map(drop))
    }
}
