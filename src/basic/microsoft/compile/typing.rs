//! The type of each operation, the conversions that it needs, and the folding of constants.

use super::{Compiler, Expr, Node, Parameter, Parsed};
use crate::basic::engine::{Comparison, Fault, Unary};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::library;
use crate::basic::microsoft::number::Precision::{self, Double, Integer, Long, Single};
use crate::basic::microsoft::number::{Monadic, Operator};
use crate::basic::microsoft::runtime::Type;

fn mismatch(wanted: Type) -> Fault {
    Error::TypeMismatch.because(match wanted {
        Type::Number(_) => "a number is needed here",
        Type::Text | Type::Fixed(_) => "a string is needed here",
        Type::Record { .. } => "a record of the same TYPE is needed here",
    })
}

impl Expr {
    pub fn precision(&self) -> Parsed<Precision> {
        match self.ty {
            Type::Number(precision) => Ok(precision),
            _ => Err(mismatch(Type::Number(Single))),
        }
    }

    /// The function of it: a constant if it is one and there is no error, and otherwise what `node` makes of it.
    fn mapped(self, to: Precision, function: Unary, node: impl FnOnce(Box<Self>) -> Node) -> Parsed<Self> {
        let folded = if let Node::Constant(value) = self.node { function(value).ok() } else { None };
        Self::new(Type::Number(to), folded.map_or_else(|| node(Box::new(self)), Node::Constant))
    }
}

impl Compiler<'_> {
    /// As a variable of this type would hold it.
    pub fn stored_as(&self, value: Expr, ty: Type) -> Parsed<Expr> {
        let Type::Number(to) = ty else {
            return if value.ty == ty.as_value() { Ok(value) } else { Err(mismatch(ty)) };
        };
        let from = value.precision()?;
        let loses_nothing = from <= to && (from, to) != (Long, Single) && !value.unrounded;
        let conversion = (self.variant.format(from).conversion)(to);
        match value.node {
            Node::Val(_) if to == Double => Ok(Expr { ty, ..value }),
            _ if loses_nothing && (from == to || self.variant.format(to).is_real) => Ok(Expr { ty, ..value }),
            _ if self.variant == Variant::Quick && to >= Single => {
                value.mapped(to, conversion, |inner| Node::Round(to, inner))
            }
            _ => value.mapped(to, conversion, |inner| Node::Convert(conversion, inner)),
        }
    }

    /// As an operand of this type. QuickBASIC does not round on the way.
    fn operand_of(&self, value: Expr, to: Precision) -> Parsed<Expr> {
        if self.variant == Variant::Quick && to >= Single && !matches!(value.node, Node::Val(_)) {
            let unrounded = value.unrounded || value.precision()? == Long;
            return Ok(Expr { ty: Type::Number(to), unrounded, ..value });
        }
        self.stored_as(value, Type::Number(to))
    }

    pub(super) fn passed_as(&self, value: Expr, parameter: Parameter) -> Parsed<Expr> {
        let ty = match parameter {
            Parameter::Integer => Type::Number(Integer),
            Parameter::Long => Type::Number(Long),
            Parameter::Single => Type::Number(Single),
            Parameter::Double => Type::Number(Double),
            Parameter::Text => Type::Text,
            Parameter::Any if value.ty == Type::Text => Type::Text,
            Parameter::Number | Parameter::Any => Type::Number(value.precision()?),
        };
        self.stored_as(value, ty)
    }

    /// The type in which operands that are at most `widest` are added or multiplied.
    fn arithmetic(&self, widest: Precision) -> Precision {
        match self.variant {
            Variant::Quick => widest,
            // Its integers turn into singles when they overflow, which comes to the same.
            Variant::Gw => widest.max(Single),
            Variant::Model100 => Double,
        }
    }

    /// The type of a quotient.
    fn fractional(&self, widest: Precision) -> Precision {
        if widest == Long && self.variant == Variant::Quick { Double } else { self.arithmetic(widest).max(Single) }
    }

    /// The type of a power, a root or a sine.
    fn transcendental(&self, widest: Precision) -> Precision {
        if self.variant == Variant::Gw { Single } else { self.fractional(widest) }
    }

    /// The type of a logical operation, of `\` and of MOD.
    fn bitwise(&self, widest: Precision) -> Precision {
        if self.variant == Variant::Quick { widest.min(Long) } else { Integer }
    }

    fn computed(&self, value: Expr) -> Expr {
        Expr { unrounded: self.variant == Variant::Quick && matches!(value.ty, Type::Number(Single | Double)), ..value }
    }

    pub fn apply(&self, function: Monadic, value: Expr) -> Parsed<Expr> {
        let own = value.precision()?;
        let (precision, is_exact) = match function {
            Monadic::Int | Monadic::Fix if own <= Long => return self.stored_as(value, Type::Number(own)),
            Monadic::Negate | Monadic::Abs | Monadic::Int | Monadic::Fix => (own, !value.unrounded),
            Monadic::Not => (self.bitwise(own), true),
            _ => (self.transcendental(own), false),
        };
        let unary = (self.variant.format(precision).monadic)(function);
        let result = self.operand_of(value, precision)?;
        let result = result.mapped(precision, unary, |inner| Node::Monadic(function, precision, inner))?;
        Ok(if is_exact { result } else { self.computed(result) })
    }

    pub(super) fn operate(&self, operator: Operator, left: Expr, right: Expr) -> Parsed<Expr> {
        if operator == Operator::Add && left.ty == Type::Text {
            return match (left, self.stored_as(right, Type::Text)?) {
                (Expr { node: Node::Literal(a), .. }, Expr { node: Node::Literal(b), .. })
                    if a.len() + b.len() <= self.variant.longest_string() =>
                {
                    Expr::new(Type::Text, Node::Literal([a, b].concat()))
                }
                (left, right) => {
                    Expr::new(Type::Text, Node::Function(library::JOIN, Type::Text, vec![Some(left), Some(right)]))
                }
            };
        }
        let widest = left.precision()?.max(right.precision()?);
        let precision = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply => self.arithmetic(widest),
            Operator::Divide => self.fractional(widest),
            Operator::Power => self.transcendental(widest),
            _ => self.bitwise(widest),
        };
        let pair = [self.operand_of(left, precision)?, self.operand_of(right, precision)?];
        let folded = match (&pair[0].node, &pair[1].node) {
            (&Node::Constant(a), &Node::Constant(b)) => (self.variant.format(precision).operator)(operator)(a, b).ok(),
            _ => None,
        };
        let node = folded.map_or_else(|| Node::Operator(operator, precision, Box::new(pair)), Node::Constant);
        Ok(self.computed(Expr::new(Type::Number(precision), node)?))
    }

    pub(super) fn compare(&self, comparison: Comparison, left: Expr, right: Expr) -> Parsed<Expr> {
        let pair = if left.ty == Type::Text {
            [left, self.stored_as(right, Type::Text)?]
        } else {
            let widest = left.precision()?.max(right.precision()?);
            [self.operand_of(left, widest)?, self.operand_of(right, widest)?]
        };
        if let (Type::Number(precision), &Node::Constant(a), &Node::Constant(b)) =
            (pair[0].ty, &pair[0].node, &pair[1].node)
        {
            return Ok(Expr::whole(
                Integer,
                -i32::from(comparison.holds((self.variant.format(precision).order)(a, b))),
            ));
        }
        Expr::new(Type::Number(Integer), Node::Compare(comparison, Box::new(pair)))
    }
}
