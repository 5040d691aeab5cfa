//! The functions that give numbers.

use super::expression::{Value, on_words};
use super::{Compiled, Compiler, syntax_error};
use crate::basic::atari::listing::Symbol;
use crate::basic::atari::run::{Flow, Text};
use crate::basic::engine::{Register, Unary};
use crate::firmware::atari::{Angles, Decimal, ErrorCode};
use crate::machine::atari::address::{PADDL0, PTRIG0, STICK0, STRIG0};

impl Compiler<'_> {
    /// Compiles what stands between a function's brackets.
    pub(super) fn function(&mut self, function: Symbol) -> Compiled<Value> {
        let argument = if function.takes_text() { self.string()? } else { self.number()? };
        let pure: Unary = match function {
            Symbol::Len => |text| Ok(Decimal::from(Text::from(text).length).into()),
            Symbol::Adr => |text| Ok(Decimal::from(Text::from(text).address).into()),
            Symbol::Exp => on_words!(|a| a.exp()?),
            Symbol::Log => on_words!(|a| a.log()?),
            Symbol::Clog => on_words!(|a| a.clog()?),
            Symbol::Sqr => on_words!(|a| a.sqr()?),
            Symbol::Sgn => on_words!(|a| a.sign()),
            Symbol::Abs => on_words!(|a| a.abs()),
            Symbol::Int => on_words!(|a| a.floor()?),
            _ => return self.machine_function(function, argument).map(Value::In),
        };
        Ok(Value::Unary(pure, argument))
    }

    /// The functions that depend on more than their argument.
    fn machine_function(&mut self, function: Symbol, argument: Register) -> Compiled<Register> {
        match function {
            Symbol::Sin => self.trigonometric(Decimal::sin, argument),
            Symbol::Cos => self.trigonometric(Decimal::cos, argument),
            Symbol::Atn => self.trigonometric(Decimal::atn, argument),
            Symbol::Peek => self.peek(0, argument),
            Symbol::Paddle => self.peek(PADDL0, argument),
            Symbol::Stick => self.peek(STICK0, argument),
            Symbol::Ptrig => self.peek(PTRIG0, argument),
            Symbol::Strig => self.peek(STRIG0, argument),
            Symbol::Rnd => self.compute(|basic, _| Ok(basic.rnd()?)),
            Symbol::Fre => self.compute(|basic, _| Ok(Decimal::from(basic.free_bytes()))),
            // The first byte of an empty string is whatever lies there.
            Symbol::Asc => self.compute(move |basic, context| {
                Ok(Decimal::from(basic.system.ram().byte(context.text(argument).address)))
            }),
            Symbol::Val => self.compute(move |basic, context| {
                Ok(Decimal::parse(basic.characters(context.text(argument))).ok_or(ErrorCode::NotANumber)?.0)
            }),
            Symbol::Usr => self.usr(argument),
            _ => Err(syntax_error()),
        }
    }

    fn trigonometric(
        &mut self,
        function: fn(Decimal, Angles) -> Result<Decimal, ErrorCode>,
        argument: Register,
    ) -> Compiled<Register> {
        self.compute(move |basic, context| Ok(function(context.number(argument), basic.angles())?))
    }

    fn peek(&mut self, base: u16, offset: Register) -> Compiled<Register> {
        self.peeks += 1;
        let site = self.peeks;
        self.compute(move |basic, context| {
            basic.peek(base.wrapping_add(context.word(offset)?), site, context).map(Decimal::from)
        })
    }

    fn usr(&mut self, address: Register) -> Compiled<Register> {
        let mut arguments = Vec::new();
        while self.accept(Symbol::SubscriptComma) {
            arguments.push(self.number()?);
        }
        self.act(move |basic, context| {
            let arguments: Result<Vec<u16>, _> = arguments.iter().map(|&argument| context.word(argument)).collect();
            basic.numbers_to_memory(context);
            basic.system.begin_usr(context.word(address)?, &arguments?);
            Ok(())
        });
        // Each slice of machine code counts as a statement, so that `--steps` bounds it and the clock goes on.
        self.builder.statement(self.span);
        let result = self.temporary()?;
        self.serve(move |basic, context| match basic.system.continue_usr(&mut context.caller())? {
            Some(word) => {
                basic.numbers_from_memory(context);
                context.set(result, word);
                Ok(Flow::Next)
            }
            None => basic.rest_if_idle(context).map(|()| Flow::Jump(context.address)),
        });
        Ok(result)
    }
}
