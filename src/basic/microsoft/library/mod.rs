//! The statements and functions that are not part of the language's structure.
//!
//! Most are a row of a table: the types of their arguments, and a handler. Those with a syntax of their own parse it
//! beside the code that carries them out.

mod drawing;
mod files;
mod hardware;
mod input;
mod lcd;
mod numbers;
mod print;
mod screen;
mod strings;
mod system;

use std::time::Duration;

pub use system::on_event;

use super::Variant;
use super::compile::{Compiler, Expr, Node, Parameter, Parsed};
use super::error::Error;
use super::number::{Format, Precision};
use super::runtime::{Microsoft, Type};
use crate::basic::engine::{Builder, Context, Fault, Flow, Register, Registers, Word};

/// `+` on strings, and VAL.
pub const JOIN: Handler = strings::join;
pub const VAL: Handler = strings::val;

/// A pause of no length, at which a film that is being recorded takes a frame.
const END_OF_FRAME: Flow<Microsoft> = Flow::Sleep(Duration::ZERO);

pub type Handler = fn(&mut Microsoft, &mut Call) -> Answer;
pub type Answer = Result<Reply, Fault>;

pub enum Reply {
    Done,
    /// A number, to be given the type of the result.
    Real(f64),
    /// A number that has that type.
    Word(Word),
    Text(Vec<u8>),
    Flow(Flow<Microsoft>),
}

impl Reply {
    fn whole(number: impl TryInto<i32>) -> Answer {
        Ok(Self::Real(number.try_into().unwrap_or(i32::MAX).into()))
    }

    /// What a handler that only acts gives.
    fn done<E: Into<Fault>>(result: Result<(), E>) -> Answer {
        result.map(|()| Self::Done).map_err(Into::into)
    }
}

/// A register with the type of what it holds.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub register: Register,
    pub ty: Type,
}

/// Reading registers that hold whole numbers or singles, which every variant keeps as IEEE doubles.
pub trait Read {
    fn int(&self, register: Register) -> i32;

    fn single(&self, register: Register) -> f32;

    fn optional(&self, register: Option<Register>) -> Option<i32> {
        register.map(|register| self.int(register))
    }
}

impl Read for Registers {
    fn int(&self, register: Register) -> i32 {
        self[register].real() as i32
    }

    fn single(&self, register: Register) -> f32 {
        self[register].real() as f32
    }
}

/// A handler's view of its arguments, by position. One that the table requires is always there.
pub struct Call<'a, 'b> {
    context: &'a mut Context<'b, Microsoft>,
    variant: Variant,
    arguments: &'a [Option<Operand>],
    result: Option<Operand>,
}

impl Call<'_, '_> {
    fn operand(&self, index: usize) -> Option<Operand> {
        self.arguments.get(index).copied().flatten()
    }

    fn optional(&self, index: usize) -> Option<i32> {
        self.context.registers.optional(self.operand(index).map(|operand| operand.register))
    }

    fn int(&self, index: usize) -> i32 {
        self.optional(index).unwrap_or(0)
    }

    /// An argument that must lie in a range; `what` names it in the error.
    fn within(&self, index: usize, range: std::ops::RangeInclusive<usize>, what: &str) -> Result<usize, Fault> {
        let value = self.int(index);
        let outside =
            || Error::IllegalCall.because(format!("{what} is {value}, not {} to {}", range.start(), range.end()));
        usize::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(outside)
    }

    /// An address or a port, which may be written signed or unsigned.
    fn address(&self, index: usize) -> Result<u16, Fault> {
        let value = self.int(index);
        let outside = || Error::Overflow.because(format!("{value} does not fit in 16 bits"));
        (-0x8000..=0xFFFF).contains(&value).then_some(value as u16).ok_or_else(outside)
    }

    fn format(&self, operand: Option<Operand>) -> Option<&'static Format> {
        if let Type::Number(precision) = operand?.ty { Some(self.variant.format(precision)) } else { None }
    }

    /// An argument that is a number of any type.
    fn number(&self, index: usize) -> Option<(Word, &'static Format)> {
        let operand = self.operand(index);
        Some((self.context.registers[operand?.register], self.format(operand)?))
    }

    fn real(&self, index: usize) -> Option<f64> {
        self.number(index).map(|(word, format)| (format.real)(word))
    }

    fn text(&self, index: usize) -> &[u8] {
        self.operand(index).map_or(&[], |operand| self.context.registers.text(operand.register))
    }

    fn result_format(&self) -> &'static Format {
        self.format(self.result).unwrap_or(self.variant.format(Precision::Double))
    }
}

/// Emits a call of a handler.
pub fn serve(
    code: &mut Builder<Microsoft>,
    handler: Handler,
    arguments: Vec<Option<Operand>>,
    result: Option<Operand>,
) {
    code.serve(move |basic, context| {
        let mut call = Call { context, variant: basic.variant, arguments: &arguments, result };
        match (handler(basic, &mut call)?, result) {
            (Reply::Flow(flow), _) => return Ok(flow),
            (Reply::Real(value), Some(to)) => {
                call.context.registers[to.register] = (call.result_format().from_real)(value)?
            }
            (Reply::Word(word), Some(to)) => call.context.registers[to.register] = word,
            (Reply::Text(text), Some(to)) => {
                basic.memory.admit_text(text.len(), call.context.registers)?;
                *call.context.registers.text_mut(to.register) = text;
            }
            _ => {}
        }
        Ok(Flow::Next)
    });
}

/// The arguments of a row: their types, and how many of them must be given.
#[derive(Clone, Copy)]
struct Takes(&'static [Parameter], usize);

const NOTHING: Takes = Takes(&[], 0);

const fn all(parameters: &'static [Parameter]) -> Takes {
    Takes(parameters, parameters.len())
}

const INTEGER: Type = Type::Number(Precision::Integer);
const LONG: Type = Type::Number(Precision::Long);
const SINGLE: Type = Type::Number(Precision::Single);
const DOUBLE: Type = Type::Number(Precision::Double);

impl Compiler<'_> {
    /// Arguments with commas between, of which those not required may be left out.
    fn listed(&mut self, Takes(parameters, required): Takes) -> Parsed<Vec<Option<Expr>>> {
        let mut arguments = Vec::new();
        for (index, &parameter) in parameters.iter().enumerate() {
            if index > 0 && !self.accept(",") {
                return if index < required { Err(self.expected("`,` and another argument")) } else { Ok(arguments) };
            }
            let is_given = index < required || !(self.at_end() || self.is_next(",") || self.is_next(")"));
            arguments.push(is_given.then(|| self.argument(parameter)).transpose()?);
        }
        Ok(arguments)
    }

    fn command(&mut self, takes: Takes, handler: Handler) -> Parsed {
        let arguments = self.listed(takes)?;
        self.emit_handler(handler, &arguments, None)
    }

    fn built_in(&mut self, ty: Type, takes: Takes, handler: Handler) -> Parsed<Expr> {
        let has_brackets = takes.1 > 0 || !takes.0.is_empty() && self.is_next("(");
        let arguments = if has_brackets { self.bracketed(|this| this.listed(takes))? } else { Vec::new() };
        Expr::new(ty, Node::Function(handler, ty, arguments))
    }

    /// A LONG, or the type that stands in for one where programs have none.
    fn long(&self) -> Type {
        match self.variant {
            Variant::Quick => LONG,
            Variant::Gw => SINGLE,
            Variant::Model100 => DOUBLE,
        }
    }

    /// A statement that has no effect here, whatever its arguments.
    fn ignored(&mut self) -> Parsed {
        self.skip_statement();
        Ok(())
    }
}

/// A part of the library, which answers for its own keywords only.
type Part<T> = fn(&mut Compiler, &str) -> Option<Parsed<T>>;

/// Compiles the rest of a statement, if its keyword is one of the library's.
pub fn statement(compiler: &mut Compiler, keyword: &'static str) -> Option<Parsed> {
    let parts: [Part<()>; 10] = [
        lcd::statement,
        drawing::statement,
        screen::statement,
        print::statement,
        input::statement,
        files::statement,
        strings::statement,
        numbers::statement,
        hardware::statement,
        system::statement,
    ];
    parts.into_iter().find_map(|part| part(compiler, keyword))
}

/// Parses the rest of a call, if its keyword is one of the library's functions.
pub fn function(compiler: &mut Compiler, keyword: &'static str) -> Option<Parsed<Expr>> {
    let parts: [Part<Expr>; 8] = [
        numbers::function,
        strings::function,
        drawing::function,
        screen::function,
        input::function,
        files::function,
        hardware::function,
        system::function,
    ];
    parts.into_iter().find_map(|part| part(compiler, keyword))
}
