//! The operators and numeric functions, written once for every type of number.

use std::cmp::Ordering;

use super::Numeral;
use crate::basic::engine::{Binary, Fault, Unary, Word};
use crate::basic::microsoft::error::Error;
use crate::firmware::pc::{Digits, Notation, within};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    // The rest take whole numbers.
    Quotient,
    Modulo,
    And,
    Or,
    Xor,
    Eqv,
    Imp,
}

/// A function from a number to one of the same type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monadic {
    Negate,
    Not,
    Abs,
    Int,
    Fix,
    Sqr,
    Sin,
    Cos,
    Tan,
    Atn,
    Log,
    Exp,
}

/// A type of number. The defaults suit one that is kept as an IEEE double.
pub trait Number {
    const SIZE: usize;
    const NOTATION: Notation;
    const IS_REAL: bool = true;

    /// A real as a variable holds it.
    fn stored(value: f64) -> Result<Word, Fault>;

    /// To a whole number, as CINT does.
    fn rounded(word: Word) -> f64;

    fn encode(word: Word) -> u64;

    fn decode(bits: u64) -> Word;

    /// A real as it stands in the middle of an expression.
    fn result(value: f64) -> Result<Word, Fault> {
        Self::stored(value)
    }

    fn real(word: Word) -> f64 {
        word.real()
    }

    fn from_numeral(numeral: &Numeral) -> Result<Word, Fault> {
        Self::stored(numeral.parse())
    }

    fn digits(word: Word) -> Digits {
        Digits::of(word.real())
    }

    fn order(a: Word, b: Word) -> Ordering {
        a.real().partial_cmp(&b.real()).unwrap_or(Ordering::Equal)
    }

    fn negate(a: Word) -> Result<Word, Fault> {
        Self::result(0.0 - a.real())
    }

    fn fix(a: Word) -> Word {
        Word::from_real(a.real().trunc())
    }

    fn add(a: Word, b: Word) -> Result<Word, Fault> {
        Self::result(a.real() + b.real())
    }

    fn multiply(a: Word, b: Word) -> Result<Word, Fault> {
        Self::result(a.real() * b.real())
    }

    fn divide(a: Word, b: Word) -> Result<Word, Fault> {
        if b.real() == 0.0 { Err(division_by_zero()) } else { Self::result(a.real() / b.real()) }
    }

    /// Of a number that is not negative.
    fn sqrt(a: Word) -> Result<Word, Fault> {
        Self::result(Self::real(a).sqrt())
    }

    fn step(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault> {
        *counter = Self::add(*counter, step)?;
        Ok(within(counter.real(), step.real(), limit.real()))
    }
}

pub fn division_by_zero() -> Fault {
    Error::DivisionByZero.because("the divisor is zero")
}

pub fn negative_root() -> Fault {
    Error::IllegalCall.because("SQR of a negative number")
}

/// `base` to a power. A whole exponent is worked out by multiplying, so that X^2 is X*X; `real` converts the
/// result for any other.
pub fn power<T: Copy>(
    (base, real_base): (T, f64),
    exponent: f64,
    real: impl Fn(f64) -> Result<T, Fault>,
    multiply: impl Fn(T, T) -> Result<T, Fault>,
    divide: impl Fn(T, T) -> Result<T, Fault>,
) -> Result<T, Fault> {
    /// Repeated multiplication is used while its results keep within so many powers of two.
    const REACH: f64 = 120.0;
    let whole = exponent.trunc() == exponent;
    if real_base < 0.0 && !whole {
        return Err(Error::IllegalCall.because("a negative number has no fractional power"));
    }
    if !whole || real_base != 0.0 && exponent.abs() * f64::from(libm::ilogb(real_base).abs() + 1) > REACH {
        return real(libm::pow(real_base, exponent));
    }
    let (one, mut square, mut bits) = (real(1.0)?, base, exponent.abs() as u32);
    let mut product = one;
    while bits != 0 {
        if bits & 1 == 1 {
            product = multiply(product, square)?;
        }
        bits >>= 1;
        if bits != 0 {
            square = multiply(square, square)?;
        }
    }
    if exponent < 0.0 { divide(one, product) } else { Ok(product) }
}

pub fn operator<N: Number>(operator: Operator) -> Binary {
    fn whole<N: Number>(a: Word, b: Word, function: impl Fn(i64, i64) -> Option<i64>) -> Result<Word, Fault> {
        N::result(function(a.real() as i64, b.real() as i64).ok_or_else(division_by_zero)? as f64)
    }
    match operator {
        Operator::Add => N::add,
        Operator::Subtract if N::IS_REAL => |a, b| N::add(a, Word::from_real(-b.real())),
        Operator::Subtract => |a, b| N::add(a, N::negate(b)?),
        Operator::Multiply => N::multiply,
        Operator::Divide => N::divide,
        Operator::Power => |a, b| power((a, N::real(a)), N::real(b), N::result, N::multiply, N::divide),
        Operator::Quotient => |a, b| whole::<N>(a, b, i64::checked_div),
        Operator::Modulo => |a, b| whole::<N>(a, b, i64::checked_rem),
        Operator::And => |a, b| whole::<N>(a, b, |a, b| Some(a & b)),
        Operator::Or => |a, b| whole::<N>(a, b, |a, b| Some(a | b)),
        Operator::Xor => |a, b| whole::<N>(a, b, |a, b| Some(a ^ b)),
        Operator::Eqv => |a, b| whole::<N>(a, b, |a, b| Some(!(a ^ b))),
        Operator::Imp => |a, b| whole::<N>(a, b, |a, b| Some(!a | b)),
    }
}

pub fn monadic<N: Number>(function: Monadic) -> Unary {
    match function {
        Monadic::Negate => N::negate,
        Monadic::Not => |a| N::result(-1.0 - a.real()),
        Monadic::Abs => |a| if N::real(a) < 0.0 { N::negate(a) } else { Ok(a) },
        Monadic::Fix => |a| Ok(N::fix(a)),
        Monadic::Int => |a| match N::fix(a) {
            above if N::order(above, a).is_gt() => N::add(above, N::result(-1.0)?),
            whole => Ok(whole),
        },
        Monadic::Sqr => |a| if N::real(a) < 0.0 { Err(negative_root()) } else { N::sqrt(a) },
        Monadic::Sin => |a| N::result(libm::sin(N::real(a))),
        Monadic::Cos => |a| N::result(libm::cos(N::real(a))),
        Monadic::Tan => |a| N::result(libm::tan(N::real(a))),
        Monadic::Atn => |a| N::result(libm::atan(N::real(a))),
        Monadic::Exp => |a| N::result(libm::exp(N::real(a))),
        Monadic::Log => |a| match N::real(a) {
            ..=0.0 => Err(Error::IllegalCall.because("LOG of zero or a negative number")),
            positive => N::result(libm::log(positive)),
        },
    }
}
