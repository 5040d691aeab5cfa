//! Parsing expressions into typed trees.

use std::rc::Rc;

use super::procedures::Argument;
use super::{Compiler, Parsed, Place};
use crate::basic::engine::{Comparison, Fault, Register, Unary, Word};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::library::{self, Handler};
use crate::basic::microsoft::number::{Monadic, Operator, Precision};
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::{Array, Procedure, Type};

/// How deep an expression may be, in brackets or in a chain of operators.
pub const MAX_EXPRESSION_DEPTH: usize = 200;

#[derive(Clone)]
pub struct Expr {
    pub ty: Type,
    pub node: Node,
    /// Whether it may hold more bits than a variable of its type, as QuickBASIC's intermediate results do.
    pub(super) unrounded: bool,
    pub(super) depth: usize,
}

/// A node that computes keeps its own type, since widening changes the type of an [`Expr`] and nothing else.
#[derive(Clone)]
pub enum Node {
    Constant(Word),
    Literal(Vec<u8>),
    Load(Place),
    /// A pointer to a place.
    Pointer(Place),
    Monadic(Monadic, Precision, Box<Expr>),
    Operator(Operator, Precision, Box<[Expr; 2]>),
    Convert(Unary, Box<Expr>),
    /// Rounding to one of QuickBASIC's floating-point types.
    Round(Precision, Box<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    Function(Handler, Type, Vec<Option<Expr>>),
    /// A function without arguments that emits its own code.
    Direct(fn(&mut Compiler, Register)),
    /// VAL, which gives as many digits as the type of its expression has.
    Val(Box<Expr>),
    /// LBOUND or UBOUND.
    Bound {
        array: Rc<Array>,
        upper: bool,
        dimension: Box<Expr>,
    },
    Call(Rc<Procedure>, Vec<Argument>),
}

/// What a statement or function wants an argument converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Integer,
    Long,
    Single,
    Double,
    /// A number, in its own type.
    Number,
    Text,
    /// A number or a string.
    Any,
}

impl Expr {
    pub fn new(ty: Type, node: Node) -> Parsed<Self> {
        let deepest = |children: &mut dyn Iterator<Item = &Expr>| children.map(|child| child.depth).max().unwrap_or(0);
        let below = match &node {
            Node::Constant(_) | Node::Literal(_) | Node::Direct(_) => 0,
            Node::Val(inner) | Node::Bound { dimension: inner, .. } => inner.depth,
            Node::Load(place) | Node::Pointer(place) => deepest(&mut place.subscripts.iter()),
            Node::Monadic(.., inner) | Node::Convert(_, inner) | Node::Round(_, inner) => inner.depth,
            Node::Operator(.., pair) | Node::Compare(_, pair) => deepest(&mut pair.iter()),
            Node::Function(.., arguments) => deepest(&mut arguments.iter().flatten()),
            Node::Call(_, arguments) => deepest(&mut arguments.iter().filter_map(Argument::expression)),
        };
        if below < MAX_EXPRESSION_DEPTH {
            Ok(Self { ty, node, unrounded: false, depth: below + 1 })
        } else {
            Err(too_deep())
        }
    }

    /// A number that is the same word in every variant.
    pub fn whole(precision: Precision, value: i32) -> Self {
        let node = Node::Constant(Word::from_real(value.into()));
        Self { ty: Type::Number(precision), node, unrounded: false, depth: 1 }
    }

    /// Its value, if it is a constant of a whole type.
    pub fn as_whole(&self) -> Option<i32> {
        match (self.ty, &self.node) {
            (Type::Number(Precision::Integer | Precision::Long), Node::Constant(word)) => Some(word.real() as i32),
            _ => None,
        }
    }
}

fn too_deep() -> Fault {
    Fault::fatal(format!("the expression is more than {MAX_EXPRESSION_DEPTH} levels deep, the limit"))
}

/// How tightly the prefix operators and the comparisons bind, on the scale of [`OPERATORS`].
const NOT: u8 = 6;
const COMPARISON: u8 = 7;
const NEGATION: u8 = 12;

const OPERATORS: [(&str, Operator, u8); 12] = [
    ("IMP", Operator::Imp, 1),
    ("EQV", Operator::Eqv, 2),
    ("XOR", Operator::Xor, 3),
    ("OR", Operator::Or, 4),
    ("AND", Operator::And, 5),
    ("+", Operator::Add, 8),
    ("-", Operator::Subtract, 8),
    ("MOD", Operator::Modulo, 9),
    ("\\", Operator::Quotient, 10),
    ("*", Operator::Multiply, 11),
    ("/", Operator::Divide, 11),
    ("^", Operator::Power, 13),
];

impl Compiler<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.tighter_than(0)
    }

    /// An expression, converted.
    pub fn argument(&mut self, parameter: Parameter) -> Parsed<Expr> {
        let start = self.here();
        let value = self.expression()?;
        self.passed_as(value, parameter).map_err(|fault| fault.at(self.since(start)))
    }

    fn tighter_than(&mut self, floor: u8) -> Parsed<Expr> {
        let start = self.here();
        self.statement.nesting += 1;
        if self.statement.nesting > MAX_EXPRESSION_DEPTH {
            return Err(too_deep().at(start));
        }
        let mut left = self.operand().map_err(|fault| fault.at(self.since(start)))?;
        loop {
            let operator = OPERATORS.iter().find(|row| *self.peek() == Kind::Word(row.0) && row.2 > floor);
            let combined = if let Some(&(_, operator, binding)) = operator {
                self.at += 1;
                let right = self.tighter_than(binding)?;
                self.operate(operator, left, right)
            } else if let Some(comparison) = (COMPARISON > floor).then(|| self.comparison()).flatten() {
                let right = self.tighter_than(COMPARISON)?;
                self.compare(comparison, left, right)
            } else {
                self.statement.nesting -= 1;
                return Ok(left);
            };
            left = combined.map_err(|fault| fault.at(self.since(start)))?;
        }
    }

    /// One or two of `<`, `=` and `>`, in either order.
    pub(super) fn comparison(&mut self) -> Option<Comparison> {
        const SIGNS: [(&str, Comparison); 3] =
            [("<", Comparison::LESS), ("=", Comparison::EQUAL), (">", Comparison::GREATER)];
        let first = self.choose(&SIGNS)?;
        Some(self.choose(&SIGNS).map_or(first, |second| first.or(second)))
    }

    fn operand(&mut self) -> Parsed<Expr> {
        if let Some(name) = self.function_name()? {
            return self.function_call(&name);
        }
        let token = self.peek();
        if let Kind::Name(name, suffix) = token {
            if let Some(constant) = self.names.constant(name, *suffix).filter(|_| *self.peek_at(1) != Kind::Word("(")) {
                self.at += 1;
                return Ok(constant.clone());
            }
            let place = self.place()?;
            return Expr::new(place.ty.as_value(), Node::Load(place));
        }
        self.at += 1;
        match *token {
            Kind::Number(precision, value) => Expr::new(Type::Number(precision), Node::Constant(value)),
            Kind::Text(ref text) if text.len() > self.variant.longest_string() => {
                Err(Error::StringTooLong.because("this is longer than a string can be"))
            }
            Kind::Text(ref text) => Expr::new(Type::Text, Node::Literal(text.clone())),
            Kind::Word("(") => {
                let inside = self.expression()?;
                self.expect(")").map(|()| inside)
            }
            Kind::Word("+") => self.tighter_than(NEGATION),
            Kind::Word("-") => self.tighter_than(NEGATION).and_then(|value| self.apply(Monadic::Negate, value)),
            Kind::Word("NOT") => self.tighter_than(NOT).and_then(|value| self.apply(Monadic::Not, value)),
            Kind::Word(keyword) if let Some(call) = library::function(self, keyword) => call,
            _ => {
                self.at -= 1;
                Err(self.expected("a value"))
            }
        }
    }
}
