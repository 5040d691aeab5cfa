//! From expression trees to instructions.

use std::cmp::Ordering;

use super::names::Storage;
use super::wide::is_sum;
use super::{Compiler, Expr, Node, Parameter, Parsed, Place};
use crate::basic::engine::{Comparison, Flow, Label, Op, Register, Word};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::library::{self, Handler, Operand, Read};
use crate::basic::microsoft::number::Precision;
use crate::basic::microsoft::runtime::{Access, Location, Type};

impl Compiler<'_> {
    /// Parses an argument and emits it.
    pub fn register(&mut self, parameter: Parameter) -> Parsed<Register> {
        let value = self.argument(parameter)?;
        self.emit(&value)
    }

    /// The same after a comma, where the argument or the rest of the statement may be left out.
    pub fn optional(&mut self, parameter: Parameter) -> Parsed<Option<Register>> {
        let is_given = self.accept(",") && !self.at_end() && !self.is_next(",");
        is_given.then(|| self.register(parameter)).transpose()
    }

    /// Emits an expression, and gives the register that then holds its value.
    pub fn emit(&mut self, value: &Expr) -> Parsed<Register> {
        match &value.node {
            Node::Constant(word) => self.code.constant(*word),
            Node::Literal(text) => self.code.literal(text),
            // A procedure called later in the statement could change the variable.
            Node::Load(Place { storage: Storage::Register(register), .. }) if !self.statement.calls => Ok(*register),
            _ => {
                let to = self.temporary()?;
                self.emit_into(value, to).map(|()| to)
            }
        }
    }

    /// Emits an expression whose last instruction, and no other, writes `to`.
    pub(super) fn emit_into(&mut self, value: &Expr, to: Register) -> Parsed {
        if self.needs_eighty_bits(value) {
            return self.emit_wide(value, to, false);
        }
        match &value.node {
            Node::Constant(_) | Node::Literal(_) => {
                let from = self.emit(value)?;
                self.copy(value.ty, to, from);
            }
            Node::Load(place) => {
                let location = self.locate(place)?;
                self.load(location, to);
            }
            Node::Pointer(place) => {
                let location = self.locate(place)?;
                self.code.serve(move |basic, context| {
                    context.registers[to] = basic.memory.pointer(&location, context.registers)?.into();
                    Ok(Flow::Next)
                });
            }
            &Node::Monadic(function, precision, ref inner) => {
                let (function, a) = ((self.variant.format(precision).monadic)(function), self.emit(inner)?);
                self.code.emit(Op::Unary { function, to, a });
            }
            &Node::Convert(function, ref inner) => {
                let a = self.emit(inner)?;
                self.code.emit(Op::Unary { function, to, a });
            }
            Node::Operator(..) if self.variant == Variant::Quick && is_sum(value) => self.emit_sum(value, to, false)?,
            &Node::Operator(operator, precision, ref pair) => {
                let (a, b) = (self.emit(&pair[0])?, self.emit(&pair[1])?);
                self.code.emit(Op::Binary { function: (self.variant.format(precision).operator)(operator), to, a, b });
            }
            &Node::Round(precision, ref inner) => self.emit_rounded(precision, inner, to)?,
            Node::Compare(..) => {
                let (holds, end) = (self.code.label(), self.code.label());
                self.jump_if(value, true, holds)?;
                self.emit_into(&Expr::whole(Precision::Integer, 0), to)?;
                self.code.emit(Op::Jump(end));
                self.code.place(holds);
                self.emit_into(&Expr::whole(Precision::Integer, -1), to)?;
                self.code.place(end);
            }
            &Node::Function(handler, ty, ref arguments) => {
                self.emit_handler(handler, arguments, Some(Operand { register: to, ty }))?;
            }
            Node::Direct(emit) => emit(self, to),
            Node::Val(text) => self.emit_handler(
                library::VAL,
                &[Some((**text).clone())],
                Some(Operand { register: to, ty: value.ty }),
            )?,
            &Node::Bound { ref array, upper, ref dimension } => {
                let (array, dimension) = (array.clone(), self.emit(dimension)?);
                self.code.serve(move |basic, context| {
                    let index = (context.registers.int(dimension) as usize).wrapping_sub(1);
                    let bounds = basic.memory.bounds(&array, context.registers)?.get(index);
                    let &(first, last) =
                        bounds.ok_or_else(|| Error::Subscript.because("the array has no such dimension"))?;
                    context.registers[to] = Word::from_real(if upper { last } else { first }.into());
                    Ok(Flow::Next)
                });
            }
            Node::Call(procedure, arguments) => self.emit_call(procedure, arguments, Some(to))?,
        }
        Ok(())
    }

    pub fn emit_handler(&mut self, handler: Handler, arguments: &[Option<Expr>], result: Option<Operand>) -> Parsed {
        let mut operand = |value: &Expr| self.emit(value).map(|register| Operand { register, ty: value.ty });
        let operands: Parsed<Vec<_>> =
            arguments.iter().map(|value| value.as_ref().map(&mut operand).transpose()).collect();
        library::serve(&mut self.code, handler, operands?, result);
        Ok(())
    }

    /// Jumps if the condition's truth is `truth`.
    pub(super) fn jump_if(&mut self, condition: &Expr, truth: bool, target: Label) -> Parsed {
        if let Some(constant) = condition.as_whole() {
            // So that `WHILE 1: WEND` is seen to be a jump to itself.
            (truth == (constant != 0)).then(|| self.code.emit(Op::Jump(target)));
            return Ok(());
        }
        if let Node::Compare(holds, pair) = &condition.node
            && matches!(&pair[1].node, Node::Literal(text) if text.is_empty())
            && holds.holds(Ordering::Equal) != holds.holds(Ordering::Greater)
        {
            let text = self.emit(&pair[0])?;
            self.code.emit(Op::JumpIfEmpty { truth: truth == holds.holds(Ordering::Equal), text, target });
            return Ok(());
        }
        let (holds, ty, a, b) = match &condition.node {
            Node::Compare(holds, pair) => (*holds, pair[0].ty, self.emit(&pair[0])?, self.emit(&pair[1])?),
            _ => {
                let ty = Type::Number(condition.precision()?);
                (Comparison::EQUAL.negated(), ty, self.emit(condition)?, self.code.constant(Word::ZERO)?)
            }
        };
        self.jump_comparing(if truth { holds } else { holds.negated() }, ty, [a, b], target);
        Ok(())
    }

    pub(super) fn jump_comparing(&mut self, when: Comparison, ty: Type, [a, b]: [Register; 2], target: Label) {
        self.code.emit(match ty {
            Type::Number(precision) => match self.variant.format(precision) {
                format if format.is_real => Op::jump_if_real(when, a, b, target),
                format => Op::JumpIf { order: format.order, when, a, b, target },
            },
            _ => Op::JumpIfText { when, a, b, target },
        });
    }

    fn copy(&mut self, ty: Type, to: Register, from: Register) {
        if let Type::Number(_) = ty {
            return self.code.emit(Op::Copy { to, from });
        }
        self.code.serve(move |basic, context| {
            basic.memory.admit_text(context.registers.text(from).len(), context.registers).map(|()| Flow::Next)
        });
        self.code.emit(Op::CopyText { to, from });
    }

    /// Emits a place's subscripts.
    pub fn locate(&mut self, place: &Place) -> Parsed<Location> {
        let access = match &place.storage {
            Storage::Register(register) => Access::Register(*register),
            Storage::Pointer(register) => Access::Pointer(*register),
            Storage::Block(array) => {
                let subscripts: Parsed<_> = place.subscripts.iter().map(|subscript| self.emit(subscript)).collect();
                Access::Element(array.clone(), subscripts?)
            }
        };
        Ok(Location { ty: place.ty, access, offset: place.offset })
    }

    pub fn load(&mut self, location: Location, to: Register) {
        match location.access {
            Access::Register(from) => self.copy(location.ty, to, from),
            _ => self.code.serve(move |basic, context| {
                let pointer = basic.memory.pointer(&location, context.registers)?;
                basic.memory.load(pointer, location.ty, to, context.registers).map(|()| Flow::Next)
            }),
        }
    }

    pub fn store(&mut self, location: Location, from: Register) {
        match location.access {
            Access::Register(to) => self.copy(location.ty, to, from),
            _ => self.code.serve(move |basic, context| {
                let pointer = basic.memory.pointer(&location, context.registers)?;
                basic.memory.store(pointer, location.ty, from, context.registers).map(|()| Flow::Next)
            }),
        }
    }
}
