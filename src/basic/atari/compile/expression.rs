//! Numbers, strings, and the places that they are assigned to.

use std::cmp::Ordering;

use super::{Compiled, Compiler, syntax_error};
use crate::basic::atari::listing::{Kind, Symbol, Token};
use crate::basic::atari::run::{Substring, Text};
use crate::basic::engine::{Binary, Comparison, Label, Op, Register, Unary, Word};
use crate::firmware::atari::Decimal;

/// A function of decimals as the engine's function of words. Its body gives a number or a truth, and may use `?`.
macro_rules! on_words {
    (|$($argument:ident),+| $body:expr) => {
        |$($argument),+| {
            $(let $argument = crate::firmware::atari::Decimal::from($argument);)+
            Ok(crate::firmware::atari::Decimal::from($body).into())
        }
    };
}
pub(super) use on_words;

/// A number whose last operation has not been emitted yet, so that it can go straight to its variable or its jump.
#[derive(Clone, Copy)]
pub enum Value {
    Constant(Decimal),
    In(Register),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    Comparison(Comparison, Binary, Register, Register),
}

impl Value {
    pub fn binary(operator: Symbol, a: Register, b: Register) -> Self {
        match comparison(operator) {
            Some((when, function)) => Self::Comparison(when, function, a, b),
            None => Self::Binary(arithmetic(operator), a, b),
        }
    }
}

/// The left side of an assignment, or a variable of READ, INPUT or GET.
#[derive(Clone, Copy)]
pub enum Target {
    Variable(Register),
    /// The register holds the element's address, as a string does.
    Element(Register),
    Text(Substring),
}

/// How tightly a binary operator binds. All go from left to right, and signs and NOT bind tighter still (case 08).
fn precedence(operator: Symbol) -> Option<u8> {
    Some(match operator {
        Symbol::Or => 1,
        Symbol::And => 2,
        Symbol::Plus | Symbol::Minus => 4,
        Symbol::Times | Symbol::Over => 5,
        Symbol::Power => 6,
        _ => return Symbol::range(Symbol::AtMost, Symbol::Equal).contains(&operator).then_some(3),
    })
}

fn comparison(operator: Symbol) -> Option<(Comparison, Binary)> {
    Some(match operator {
        Symbol::AtMost | Symbol::TextAtMost => (Comparison::GREATER.negated(), on_words!(|a, b| a <= b)),
        Symbol::Unequal | Symbol::TextUnequal => (Comparison::EQUAL.negated(), on_words!(|a, b| a != b)),
        Symbol::AtLeast | Symbol::TextAtLeast => (Comparison::LESS.negated(), on_words!(|a, b| a >= b)),
        Symbol::Less | Symbol::TextLess => (Comparison::LESS, on_words!(|a, b| a < b)),
        Symbol::Greater | Symbol::TextGreater => (Comparison::GREATER, on_words!(|a, b| a > b)),
        Symbol::Equal | Symbol::TextEqual => (Comparison::EQUAL, on_words!(|a, b| a == b)),
        _ => return None,
    })
}

fn arithmetic(operator: Symbol) -> Binary {
    match operator {
        Symbol::Or => on_words!(|a, b| !a.is_zero() || !b.is_zero()),
        Symbol::And => on_words!(|a, b| !a.is_zero() && !b.is_zero()),
        Symbol::Plus => on_words!(|a, b| a.plus(b)?),
        Symbol::Minus => on_words!(|a, b| a.minus(b)?),
        Symbol::Times => on_words!(|a, b| a.times(b)?),
        Symbol::Over => on_words!(|a, b| a.over(b)?),
        _ => on_words!(|a, b| a.power(b)?),
    }
}

fn order(a: Word, b: Word) -> Ordering {
    Decimal::from(a).cmp(&b.into())
}

impl Compiler<'_> {
    pub(super) fn store(&mut self, value: Value, to: Register) -> Compiled {
        let op = match value {
            Value::Constant(_) | Value::In(_) => Op::Copy { to, from: self.settle(value)? },
            Value::Unary(function, a) => Op::Unary { function, to, a },
            Value::Binary(function, a, b) | Value::Comparison(_, function, a, b) => Op::Binary { function, to, a, b },
        };
        self.builder.emit(op);
        Ok(())
    }

    /// A register that holds the value.
    pub(super) fn settle(&mut self, value: Value) -> Compiled<Register> {
        match value {
            Value::Constant(number) => self.builder.constant(number.into()),
            Value::In(register) => Ok(register),
            _ => {
                let to = self.temporary()?;
                self.store(value, to).map(|()| to)
            }
        }
    }

    /// Emits a jump that is taken when the value's truth is `truth`.
    pub(super) fn jump_if(&mut self, value: Value, truth: bool, target: Label) -> Compiled {
        let (when, a, b) = match value {
            Value::Comparison(when, _, a, b) => (when, a, b),
            _ => (Comparison::EQUAL.negated(), self.settle(value)?, self.builder.constant(Word::ZERO)?),
        };
        self.builder.emit(Op::JumpIf { order, when: if truth { when } else { when.negated() }, a, b, target });
        Ok(())
    }

    pub(super) fn number(&mut self) -> Compiled<Register> {
        let value = self.expression()?;
        self.settle(value)
    }

    pub(super) fn expression(&mut self) -> Compiled<Value> {
        let first = self.operand()?;
        self.operations(first, 0)
    }

    /// Applies to `left` the operators that follow and bind tighter than `floor`.
    pub(super) fn operations(&mut self, mut left: Value, floor: u8) -> Compiled<Value> {
        while let Some(operator) = self.symbol()
            && let Some(level) = precedence(operator).filter(|&level| level > floor)
        {
            self.next();
            let (a, right) = (self.settle(left)?, self.operand()?);
            let right = self.operations(right, level)?;
            left = Value::binary(operator, a, self.settle(right)?);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Compiled<Value> {
        if self.at_string() {
            let left = self.string()?;
            return self.string_comparison(left)?.ok_or_else(syntax_error);
        }
        match self.kind() {
            Some(Kind::Array) => {
                let (variable, [row, column]) = self.subscripts(Symbol::ArrayOpen)?;
                let element = self.compute(move |basic, context| {
                    Ok(basic.number(basic.element(variable, [context.word(row)?, context.word(column)?])?))
                });
                return element.map(Value::In);
            }
            Some(_) => return self.scalar().map(Value::In),
            None => {}
        }
        match self.next() {
            Some(Token::Number(number)) => Ok(Value::Constant(*number)),
            Some(Token::Symbol(Symbol::Positive)) => self.operand(),
            Some(Token::Symbol(sign @ (Symbol::Negative | Symbol::Not))) => match (sign, self.operand()?) {
                (Symbol::Negative, Value::Constant(number)) => Ok(Value::Constant(-number)),
                (Symbol::Negative, value) => Ok(Value::Unary(on_words!(|a| -a), self.settle(value)?)),
                (_, value) => Ok(Value::Unary(on_words!(|a| a.is_zero()), self.settle(value)?)),
            },
            Some(Token::Symbol(Symbol::Open)) => {
                let inside = self.expression()?;
                self.expect(Symbol::Close).map(|()| inside)
            }
            Some(Token::Symbol(function)) => self.bracketed(Symbol::FunctionOpen, |this| this.function(*function)),
            _ => Err(syntax_error()),
        }
    }

    pub(super) fn bracketed<T>(&mut self, open: Symbol, inside: impl FnOnce(&mut Self) -> Compiled<T>) -> Compiled<T> {
        self.expect(open)?;
        let result = inside(self)?;
        self.expect(Symbol::Close).map(|()| result)
    }

    pub(super) fn scalar(&mut self) -> Compiled<Register> {
        self.variable(Kind::Number).map(|number| Register(number.into()))
    }

    fn one_or_two_numbers(&mut self) -> Compiled<(Register, Option<Register>)> {
        Ok((self.number()?, self.accept(Symbol::SubscriptComma).then(|| self.number()).transpose()?))
    }

    /// An array and its two subscripts, of which the second is 0 if it is left out.
    pub(super) fn subscripts(&mut self, open: Symbol) -> Compiled<(u8, [Register; 2])> {
        let variable = self.variable(Kind::Array)?;
        let (row, column) = self.bracketed(open, Self::one_or_two_numbers)?;
        Ok((variable, [row, column.map_or_else(|| self.builder.constant(Word::ZERO), Ok)?]))
    }

    pub(super) fn at_string(&self) -> bool {
        self.kind() == Some(Kind::Text)
            || matches!(self.tokens, [Token::Text(_) | Token::Symbol(Symbol::Str | Symbol::Chr), ..])
    }

    fn substring(&mut self) -> Compiled<Substring> {
        let variable = self.variable(Kind::Text)?;
        if self.symbol() != Some(Symbol::SubstringOpen) {
            return Ok(Substring { variable, first: None, last: None });
        }
        let (first, last) = self.bracketed(Symbol::SubstringOpen, Self::one_or_two_numbers)?;
        Ok(Substring { variable, first: Some(first), last })
    }

    /// A register that holds a [`Text`].
    pub(super) fn string(&mut self) -> Compiled<Register> {
        if self.kind().is_some() {
            let part = self.substring()?;
            return self.compute(move |basic, context| Ok(basic.substring(part, context)?));
        }
        match self.next() {
            // A literal is used where it lies in the program, which is how ADR finds machine code in it.
            Some(Token::Text(text)) => {
                let length = text.len() as u16;
                self.builder.constant(Text { address: self.address - length, length }.into())
            }
            Some(Token::Symbol(Symbol::Chr)) => {
                let code = self.bracketed(Symbol::FunctionOpen, Self::number)?;
                self.compute(move |basic, context| Ok(basic.chr(context.low_byte(code)?)))
            }
            Some(Token::Symbol(Symbol::Str)) => {
                let number = self.bracketed(Symbol::FunctionOpen, Self::number)?;
                self.compute(move |basic, context| Ok(basic.buffered(context.number(number).to_string().as_bytes())))
            }
            _ => Err(syntax_error()),
        }
    }

    /// The comparison of a string with another, if one follows.
    pub(super) fn string_comparison(&mut self, left: Register) -> Compiled<Option<Value>> {
        let Some((when, _)) = self.symbol().and_then(comparison) else { return Ok(None) };
        self.next();
        let right = self.string()?;
        let truth = self.compute(move |basic, context| {
            Ok(Decimal::from(
                when.holds(basic.characters(context.text(left)).cmp(basic.characters(context.text(right)))),
            ))
        });
        truth.map(|truth| Some(Value::In(truth)))
    }

    pub(super) fn target(&mut self) -> Compiled<Target> {
        match self.kind() {
            Some(Kind::Text) => self.substring().map(Target::Text),
            Some(Kind::Array) => {
                let (variable, [row, column]) = self.subscripts(Symbol::ArrayOpen)?;
                let element = self.compute(move |basic, context| {
                    let address = basic.element(variable, [context.word(row)?, context.word(column)?])?;
                    Ok(Text { address, length: Decimal::BYTES as u16 })
                });
                element.map(Target::Element)
            }
            _ => self.scalar().map(Target::Variable),
        }
    }

    /// Assigns a number, or to a string the [`Text`] in a register.
    pub(super) fn assign(&mut self, target: Target, value: Value) -> Compiled {
        match target {
            Target::Variable(variable) => self.store(value, variable)?,
            Target::Element(element) => {
                let from = self.settle(value)?;
                self.effect(move |basic, context| {
                    basic.set_number(context.text(element).address, context.number(from))
                });
            }
            Target::Text(part) => {
                let from = self.settle(value)?;
                self.act(move |basic, context| Ok(basic.assign(part, context.text(from), context)?));
            }
        }
        Ok(())
    }

    /// Assigns a number to the variable that stands here.
    pub(super) fn give(&mut self, number: Register) -> Compiled {
        match self.target()? {
            Target::Text(_) => Err(syntax_error()),
            target => self.assign(target, Value::In(number)),
        }
    }
}
