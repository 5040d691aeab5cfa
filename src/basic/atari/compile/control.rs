//! Jumps, conditions and loops.

use super::expression::Value;
use super::{Compiled, Compiler};
use crate::basic::atari::listing::{DIRECT_LINE, Symbol, Token};
use crate::basic::atari::run::Flow;
use crate::basic::engine::{Fault, Label, Op, Word};
use crate::firmware::atari::Decimal;

/// NEXT. The test comes after the pass, so a loop runs at least once (case 16).
fn step(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault> {
    let (step, limit) = (Decimal::from(step), Decimal::from(limit));
    let next = Decimal::from(*counter).plus(step)?;
    *counter = next.into();
    Ok(if step.is_negative() { next >= limit } else { next <= limit })
}

impl Compiler<'_> {
    /// The line that a value names before the run, if it does and the line exists.
    fn known_line(&self, value: Value) -> Option<(u16, Label)> {
        let Value::Constant(number) = value else { return None };
        let number = number.to_word().ok().filter(|&number| number < DIRECT_LINE)?;
        Some((number, *self.labels.get(&number)?))
    }

    pub(super) fn goto(&mut self) -> Compiled {
        let target = self.expression()?;
        match self.known_line(target) {
            // `90 GOTO 90` is how a program keeps its picture on the screen.
            Some((number, label)) if number <= self.number => {
                self.serve(move |basic, context| {
                    basic.rest_if_idle(context).map(|()| Flow::Jump(context.code.address(label)))
                });
            }
            Some((_, label)) => self.builder.emit(Op::Jump(label)),
            None => {
                let line = self.settle(target)?;
                self.serve(move |basic, context| {
                    basic.rest_if_idle(context)?;
                    context.line(line).map(Flow::Jump)
                });
            }
        }
        Ok(())
    }

    pub(super) fn gosub(&mut self) -> Compiled {
        let target = self.expression()?;
        if let Some((_, label)) = self.known_line(target) {
            self.builder.emit(Op::Gosub(label));
        } else {
            let line = self.settle(target)?;
            self.serve(move |_, context| context.line(line).map(Flow::Gosub));
        }
        Ok(())
    }

    /// A false condition skips the rest of the line.
    pub(super) fn condition(&mut self) -> Compiled {
        let condition = self.expression()?;
        self.expect(Symbol::Then)?;
        if let [Token::Number(number), Token::Symbol(Symbol::EndOfLine)] = self.tokens
            && let Some((_, label)) = self.known_line(Value::Constant(*number))
            && !self.is_guard
        {
            self.next();
            return self.jump_if(condition, true, label);
        }
        self.jump_if(condition, false, self.next_line)?;
        if self.is_guard {
            self.effect(|basic, _| basic.end_vigil());
        }
        if self.at_end() { Ok(()) } else { self.goto() }
    }

    /// Only the chosen expression is worked out. A choice out of range falls through.
    pub(super) fn on(&mut self) -> Compiled {
        let choice = self.number()?;
        let choice = self.compute(move |_, context| Ok(Decimal::from(context.byte(choice)?)))?;
        let (calls, end) = (self.accept(Symbol::Gosub), self.builder.label());
        if !calls {
            self.expect(Symbol::Goto)?;
        }
        for place in 1..=u8::MAX {
            let (place, next) = (self.builder.constant(Decimal::from(place).into())?, self.builder.label());
            self.jump_if(Value::binary(Symbol::Equal, choice, place), false, next)?;
            if calls {
                self.gosub()?
            } else {
                self.goto()?
            }
            self.builder.emit(Op::Jump(end));
            self.builder.place(next);
            if !self.accept(Symbol::Comma) {
                break;
            }
        }
        self.builder.place(end);
        Ok(())
    }

    pub(super) fn begin_loop(&mut self) -> Compiled {
        let counter = self.scalar()?;
        self.expect(Symbol::Assign)?;
        let first = self.expression()?;
        self.store(first, counter)?;
        self.expect(Symbol::To)?;
        let limit = self.number()?;
        let stride = if self.accept(Symbol::Step) { self.expression()? } else { Value::Constant(Decimal::ONE) };
        self.standing_counters.retain(|&standing| standing != counter);
        if matches!(stride, Value::Constant(stride) if stride.is_zero()) {
            self.standing_counters.push(counter);
        }
        let stride = self.settle(stride)?;
        self.builder.emit(Op::For { stepper: step, counter, limit, step: stride });
        Ok(())
    }

    pub(super) fn end_loop(&mut self) -> Compiled {
        let counter = self.scalar()?;
        if self.standing_counters.contains(&counter) {
            self.act(|basic, context| basic.rest_if_idle(context));
        }
        self.builder.emit(Op::Next(Some(counter)));
        Ok(())
    }
}
