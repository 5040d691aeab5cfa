//! The operators and functions of the formula language, on single values.
//!
//! Each is spelled out as Fractint expands it, because a library's complex functions overflow differently and choose
//! other branches. The values are checked against `fixtures/fractint/EXPRESSIONS.tsv`.

use crate::fractal::{Complex, polar};

const I: Complex = Complex::I;

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Negate,
    /// `|z|`, the square of the modulus.
    Modulus,
    Sqr,
    Real,
    Imag,
    Conj,
    Flip,
    Abs,
    Cabs,
    Sin,
    Cos,
    Cosxx,
    Sinh,
    Cosh,
    Tan,
    Cotan,
    Tanh,
    Cotanh,
    Exp,
    Log,
    Sqrt,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    Floor,
    Ceil,
    Trunc,
    Round,
    Recip,
    Ident,
    Zero,
    One,
}

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    /// A hash of both values with each part in 0..1. It has no spelling: `rand` and `srand` are made of it.
    Scramble,
}

/// A result, or the value that stands in for it after a division by zero, which ends the pixel.
pub type Outcome = Result<Complex, Complex>;

const NAMES: [(&str, Function); 33] = {
    use Function::*;
    [
        ("sin", Sin),
        ("cos", Cos),
        ("tan", Tan),
        ("cotan", Cotan),
        ("sinh", Sinh),
        ("cosh", Cosh),
        ("tanh", Tanh),
        ("cotanh", Cotanh),
        ("cosxx", Cosxx),
        ("asin", Asin),
        ("acos", Acos),
        ("atan", Atan),
        ("asinh", Asinh),
        ("acosh", Acosh),
        ("atanh", Atanh),
        ("exp", Exp),
        ("log", Log),
        ("sqr", Sqr),
        ("sqrt", Sqrt),
        ("abs", Abs),
        ("cabs", Cabs),
        ("conj", Conj),
        ("flip", Flip),
        ("floor", Floor),
        ("ceil", Ceil),
        ("trunc", Trunc),
        ("round", Round),
        ("real", Real),
        ("imag", Imag),
        ("recip", Recip),
        ("ident", Ident),
        ("zero", Zero),
        ("one", One),
    ]
};

impl Function {
    /// The functions that a formula can call by name. The others' names are free for variables.
    pub fn callable() -> impl Iterator<Item = (&'static str, Self)> {
        NAMES
            .into_iter()
            .filter(|(_, function)| !matches!(function, Self::Recip | Self::Ident | Self::Zero | Self::One))
    }

    /// The functions that `function=` can put in `fn1` to `fn4`.
    pub fn choosable() -> impl Iterator<Item = (&'static str, Self)> {
        NAMES.into_iter().filter(|(_, function)| !matches!(function, Self::Real | Self::Imag))
    }

    /// Empty for the two that are written as signs.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(_, function)| *function == self).map_or("", |(name, _)| name)
    }

    pub fn can_divide_by_zero(self) -> bool {
        matches!(self, Self::Tan | Self::Cotan | Self::Tanh | Self::Cotanh | Self::Recip)
    }

    #[inline(always)]
    pub fn apply(self, z: Complex) -> Outcome {
        let Complex { re: x, im: y } = z;
        Ok(match self {
            Self::Negate => -z,
            Self::Modulus => z.norm_sqr().into(),
            Self::Sqr => Complex::new(x * x - y * y, x * y * 2.0),
            Self::Real => x.into(),
            Self::Imag => y.into(),
            Self::Conj => z.conj(),
            Self::Flip => Complex::new(y, x),
            Self::Abs => Complex::new(x.abs(), y.abs()),
            Self::Cabs => z.norm_sqr().sqrt().into(),
            Self::Floor => Complex::new(x.floor(), y.floor()),
            Self::Ceil => Complex::new(x.ceil(), y.ceil()),
            Self::Trunc => Complex::new(x.trunc(), y.trunc()),
            Self::Round => Complex::new((x + 0.5).floor(), (y + 0.5).floor()),
            Self::Recip => return reciprocal(z).ok_or(z),
            Self::Ident => z,
            Self::Zero => Complex::ZERO,
            Self::One => Complex::ONE,
            _ => return self.transcendental(z),
        })
    }

    fn transcendental(self, z: Complex) -> Outcome {
        let Complex { re: x, im: y } = z;
        // sin a, cos a, sinh b and cosh b, of which all the circular and hyperbolic functions are made.
        let parts = |a: f64, b: f64| (libm::sincos(a), (libm::sinh(b), libm::cosh(b)));
        let quotient = |re: f64, im: f64, by: f64| if by == 0.0 { Err(z) } else { Ok(Complex::new(re / by, im / by)) };
        Ok(match self {
            Self::Sin | Self::Cos | Self::Cosxx => {
                let ((sin, cos), (sinh, cosh)) = parts(x, y);
                match self {
                    Self::Sin => Complex::new(sin * cosh, cos * sinh),
                    Self::Cos => Complex::new(cos * cosh, -sin * sinh),
                    _ => Complex::new(cos * cosh, sin * sinh),
                }
            }
            Self::Sinh | Self::Cosh => {
                let ((sin, cos), (sinh, cosh)) = parts(y, x);
                let (re, im) = if self == Self::Sinh { (sinh, cosh) } else { (cosh, sinh) };
                Complex::new(re * cos, im * sin)
            }
            Self::Tan | Self::Cotan => {
                let ((sin, cos), (sinh, cosh)) = parts(2.0 * x, 2.0 * y);
                if self == Self::Tan { quotient(sin, sinh, cos + cosh) } else { quotient(sin, -sinh, cosh - cos) }?
            }
            Self::Tanh | Self::Cotanh => {
                let ((sin, cos), (sinh, cosh)) = parts(2.0 * y, 2.0 * x);
                if self == Self::Tanh { quotient(sinh, sin, cosh + cos) } else { quotient(sinh, -sin, cosh - cos) }?
            }
            Self::Exp => exp(z),
            Self::Log => log(z),
            Self::Sqrt => sqrt(z),
            Self::Asin => {
                let square = z * z;
                turned_back(log(Complex::new(-y, x) + sqrt(Complex::new(1.0 - square.re, -square.im))))
            }
            Self::Asinh => log(z + sqrt(z * z + 1.0)),
            Self::Acosh => acosh(z),
            Self::Acos => turned_back(acosh(z)),
            Self::Atanh => atanh(z),
            Self::Atan if y == 0.0 => libm::atan(x).into(),
            Self::Atan if x == 0.0 => I * atanh(y.into()),
            Self::Atan => I * 0.5 * log(divide(Complex::new(1.0 + y, -x), Complex::new(1.0 - y, x)).unwrap_or(z)),
            _ => unreachable!("{self:?} is plain arithmetic"),
        })
    }
}

impl Operator {
    #[inline(always)]
    pub fn apply(self, a: Complex, b: Complex) -> Outcome {
        let truth = |holds: bool| Complex::from(f64::from(u8::from(holds)));
        Ok(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => divide(a, b)?,
            Self::Power => power(a, b),
            Self::Less => truth(a.re < b.re),
            Self::LessOrEqual => truth(a.re <= b.re),
            Self::Greater => truth(a.re > b.re),
            Self::GreaterOrEqual => truth(a.re >= b.re),
            Self::Equal => truth(a.re == b.re),
            Self::NotEqual => truth(a.re != b.re),
            Self::And => truth(is_true(a) && is_true(b)),
            Self::Or => truth(is_true(a) || is_true(b)),
            Self::Scramble => scramble(a, b),
        })
    }
}

/// Only the real part counts.
#[inline(always)]
pub fn is_true(value: Complex) -> bool {
    value.re != 0.0
}

#[inline(always)]
fn reciprocal(z: Complex) -> Option<Complex> {
    let modulus = z.norm_sqr();
    (modulus != 0.0).then(|| Complex::new(z.re / modulus, -z.im / modulus))
}

#[inline(always)]
fn divide(a: Complex, b: Complex) -> Outcome {
    reciprocal(b).map(|inverse| a * inverse).ok_or(a)
}

/// Whole exponents are not special, and any power of 0 is 0 (case `probe_divide_zero`).
fn power(base: Complex, exponent: Complex) -> Complex {
    if base == Complex::ZERO { Complex::ZERO } else { exp(log(base) * exponent) }
}

fn exp(z: Complex) -> Complex {
    polar(libm::exp(z.re), z.im)
}

fn log(z: Complex) -> Complex {
    if z == Complex::ZERO {
        return Complex::ZERO;
    }
    Complex::new(libm::log(z.norm_sqr()) / 2.0, libm::atan2(z.im, z.re))
}

fn sqrt(z: Complex) -> Complex {
    polar(z.norm_sqr().sqrt().sqrt(), libm::atan2(z.im, z.re) / 2.0)
}

/// −i times a value.
fn turned_back(z: Complex) -> Complex {
    Complex::new(z.im, -z.re)
}

/// Not the principal value where the real part is negative (case `probe_inverse`).
fn acosh(z: Complex) -> Complex {
    log(z + sqrt(z * z - 1.0))
}

fn atanh(z: Complex) -> Complex {
    if z.re == 0.0 {
        Complex::new(0.0, libm::atan(z.im))
    } else if z.im == 0.0 && z.re.abs() == 1.0 {
        z
    } else {
        log(divide(z + 1.0, Complex::new(1.0 - z.re, -z.im)).unwrap_or(z)) * 0.5
    }
}

/// SplitMix64's finaliser over the four parts. All NaNs count alike, as their bits differ between processors.
fn scramble(a: Complex, b: Complex) -> Complex {
    let mix = |state: u64, part: f64| {
        let mut bits = state.wrapping_add(0x9E37_79B9_7F4A_7C15) ^ if part.is_nan() { 1 } else { part.to_bits() };
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ bits >> 31
    };
    let hash = [a.re, a.im, b.re, b.im].into_iter().fold(0, mix);
    let fraction = |bits: u64| (bits >> 11) as f64 / (1u64 << 53) as f64;
    Complex::new(fraction(hash), fraction(mix(hash, 0.0)))
}
