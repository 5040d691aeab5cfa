//! QuickBASIC's floating-point expressions, which it evaluates with 80 bits and rounds only to store (`movie_zoom`).
//!
//! A double has 29 bits to spare for a SINGLE, so an expression that ends up in one is evaluated in doubles, by the
//! engine's own instructions. Where the last of the 80 bits can show, it is evaluated in [`Extended`] instead.

use super::{Compiler, Expr, Node, Parsed};
use crate::basic::engine::{Fault, Flow, Op, Register, Registers, Word};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::number::Precision::{self, Double, Single};
use crate::basic::microsoft::number::{Monadic, Operator, division_by_zero, negative_root, power};
use crate::firmware::pc::Extended;

/// The part of an expression that stays on the coprocessor's stack.
enum Wide {
    Leaf(Register),
    Monadic(Monadic, Box<Wide>),
    Operator(Operator, Box<[Wide; 2]>),
}

impl Wide {
    #[inline]
    fn value(&self, registers: &Registers) -> Result<Extended, Fault> {
        match self {
            Self::Leaf(register) => Ok(registers[*register].real().into()),
            _ => self.computed(registers),
        }
    }

    fn computed(&self, registers: &Registers) -> Result<Extended, Fault> {
        let divide = |a: Extended, b| a.checked_div(b).ok_or_else(division_by_zero);
        match self {
            Self::Leaf(_) => self.value(registers),
            Self::Monadic(Monadic::Negate, inner) => Ok(-inner.value(registers)?),
            Self::Monadic(Monadic::Abs, inner) => Ok(inner.value(registers)?.abs()),
            Self::Monadic(_, inner) => inner.value(registers)?.checked_sqrt().ok_or_else(negative_root),
            Self::Operator(operator, pair) => {
                let (a, b) = (pair[0].value(registers)?, pair[1].value(registers)?);
                match operator {
                    Operator::Add => Ok(a + b),
                    Operator::Subtract => Ok(a - b),
                    Operator::Multiply => Ok(a * b),
                    Operator::Divide => divide(a, b),
                    _ => power(
                        (a, a.nearest()),
                        b.nearest(),
                        |real| Ok(double(real)?.real().into()),
                        |a, b| Ok(a * b),
                        divide,
                    ),
                }
            }
        }
    }
}

fn double(value: f64) -> Result<Word, Fault> {
    (Variant::Quick.format(Double).from_real)(value)
}

/// The operands of a node that the coprocessor computes without leaving its stack; none for any other.
fn stacked_operands(value: &Expr) -> &[Expr] {
    match &value.node {
        Node::Monadic(Monadic::Negate | Monadic::Abs | Monadic::Sqr, Single | Double, inner) => {
            std::slice::from_ref(inner)
        }
        Node::Operator(_, Single | Double, pair) => &pair[..],
        _ => &[],
    }
}

/// Whether the coprocessor's part of an expression has a node of this kind.
fn has(value: &Expr, kind: fn(&Node) -> bool) -> bool {
    let operands = stacked_operands(value);
    !operands.is_empty() && (kind(&value.node) || operands.iter().any(|operand| has(operand, kind)))
}

fn rounds(node: &Node) -> bool {
    matches!(node, Node::Operator(..) | Node::Monadic(Monadic::Sqr, ..))
}

impl Compiler<'_> {
    /// For a value that is not rounded to a SINGLE. With DOUBLE operands any operation may lose bits; with SINGLE ones
    /// it takes a quotient that is worked on further, as in `INT(I / 10 * 10)`.
    pub(super) fn needs_eighty_bits(&self, value: &Expr) -> bool {
        let is_double =
            |node: &Node| matches!(node, Node::Operator(_, Double, _) | Node::Monadic(Monadic::Sqr, Double, _));
        let divides = |operand| has(operand, |node| matches!(node, Node::Operator(Operator::Divide, ..)));
        let reworks_quotient = rounds(&value.node) && stacked_operands(value).iter().any(divides);
        self.variant == Variant::Quick && (has(value, is_double) || reworks_quotient)
    }

    /// A value that is not `stored` is left so that rounding it again, or comparing it, is as right as can be.
    pub(super) fn emit_wide(&mut self, value: &Expr, to: Register, stored: bool) -> Parsed {
        let tree = self.wide(value)?;
        self.code.serve(move |_, context| {
            let value = tree.computed(context.registers)?;
            context.registers[to] = double(if stored { value.nearest() } else { value.to_odd() })?;
            Ok(Flow::Next)
        });
        Ok(())
    }

    fn wide(&mut self, value: &Expr) -> Parsed<Wide> {
        Ok(match (&value.node, stacked_operands(value)) {
            (&Node::Monadic(function, ..), [inner]) => Wide::Monadic(function, Box::new(self.wide(inner)?)),
            (&Node::Operator(operator, ..), [a, b]) => {
                Wide::Operator(operator, Box::new([self.wide(a)?, self.wide(b)?]))
            }
            _ => Wide::Leaf(self.emit(value)?),
        })
    }

    pub(super) fn emit_rounded(&mut self, precision: Precision, value: &Expr, to: Register) -> Parsed {
        if precision == Double && has(value, rounds) {
            return self.emit_wide(value, to, true);
        }
        if is_sum(value) {
            return self.emit_sum(value, to, precision == Single);
        }
        let (function, a) = ((self.variant.format(Double).conversion)(precision), self.emit_in_doubles(value)?);
        self.code.emit(Op::Unary { function, to, a });
        Ok(())
    }

    fn emit_in_doubles(&mut self, value: &Expr) -> Parsed<Register> {
        let (&Node::Operator(operator, precision, _), [a, b]) = (&value.node, stacked_operands(value)) else {
            return self.emit(value);
        };
        let to = self.temporary()?;
        if is_sum(value) {
            return self.emit_sum(value, to, false).map(|()| to);
        }
        let (a, b) = (self.emit_in_doubles(a)?, self.emit_in_doubles(b)?);
        self.code.emit(Op::Binary { function: (self.variant.format(precision).operator)(operator), to, a, b });
        Ok(to)
    }

    /// Emits a sum, a difference or a product. Factors of 1 and -1 and terms of 0 fill it out, and change no bit.
    pub(super) fn emit_sum(&mut self, value: &Expr, to: Register, single: bool) -> Parsed {
        let sum = |most| chain(value, &[Operator::Add, Operator::Subtract], most);
        let terms = Some(sum(3))
            .filter(|terms| !matches!(terms[..], [_, _, (_, Some(Operator::Subtract))]))
            .unwrap_or_else(|| sum(2));
        let op = match terms[..] {
            [(first, _), (second, operator), ref rest @ ..]
                if operator == Some(Operator::Subtract) || !rest.is_empty() || factors(second, 2).len() > 1 =>
            {
                let ([a, b], [c, d]) = (self.emit_factors(first)?, self.emit_factors(second)?);
                let sign = self.real(if operator == Some(Operator::Subtract) { -1.0 } else { 1.0 })?;
                Op::ProductsPlus { to, operands: [a, b, c, d, sign, self.emit_term(rest.first())?], single }
            }
            _ => {
                let [a, b, c] = self.emit_factors(terms[0].0)?;
                Op::ProductPlus { to, operands: [a, b, c, self.emit_term(terms.get(1))?], single }
            }
        };
        self.code.emit(op);
        Ok(())
    }

    fn emit_factors<const COUNT: usize>(&mut self, product: &Expr) -> Parsed<[Register; COUNT]> {
        let mut registers = [self.real(1.0)?; COUNT];
        for (register, factor) in registers.iter_mut().zip(factors(product, COUNT)) {
            *register = self.emit_in_doubles(factor)?;
        }
        Ok(registers)
    }

    fn emit_term(&mut self, term: Option<&(&Expr, Option<Operator>)>) -> Parsed<Register> {
        match term {
            Some((term, _)) => self.emit_in_doubles(term),
            None => self.real(0.0),
        }
    }

    fn real(&mut self, value: f64) -> Parsed<Register> {
        self.code.constant(Word::from_real(value))
    }
}

/// Whether [`Compiler::emit_sum`] can take it apart.
pub(super) fn is_sum(value: &Expr) -> bool {
    let adds_or_multiplies =
        matches!(value.node, Node::Operator(Operator::Add | Operator::Subtract | Operator::Multiply, ..));
    !stacked_operands(value).is_empty() && (adds_or_multiplies || squared(value).is_some())
}

/// What is squared, if that is a variable.
fn squared(value: &Expr) -> Option<&Expr> {
    match (&value.node, stacked_operands(value)) {
        (
            Node::Operator(Operator::Power, ..),
            [base @ Expr { node: Node::Load(place), .. }, Expr { node: Node::Constant(power), .. }],
        ) if power.real() == 2.0 && place.subscripts.is_empty() => Some(base),
        _ => None,
    }
}

fn factors(value: &Expr, most: usize) -> Vec<&Expr> {
    match squared(value) {
        Some(base) => vec![base, base],
        None => chain(value, &[Operator::Multiply], most).into_iter().map(|(factor, _)| factor).collect(),
    }
}

/// The last operands of a run of these operators, each with the operator before it. The first holds all the others.
fn chain<'a>(value: &'a Expr, operators: &[Operator], most: usize) -> Vec<(&'a Expr, Option<Operator>)> {
    match (&value.node, stacked_operands(value)) {
        (&Node::Operator(operator, ..), [left, right]) if most > 1 && operators.contains(&operator) => {
            let mut operands = chain(left, operators, most - 1);
            operands.push((right, Some(operator)));
            operands
        }
        _ => vec![(value, None)],
    }
}
