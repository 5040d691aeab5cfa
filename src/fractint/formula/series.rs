//! Taylor coefficients of a real function, by running its steps on power series in place of numbers.

use std::collections::HashMap;
use std::ops::{Add, Mul};

use anyhow::{Context, Result, bail, ensure};

use super::operation::{Function, Operator};
use super::{Step, Variable};

/// Terms computed beyond those asked for, since cancelling a common zero, as in sin(x)/x, uses some up.
const SPARE_TERMS: usize = 16;

/// The first `count` coefficients of the steps' value. `start` gives a variable's value and slope.
pub fn expand(steps: &[Step], start: impl Fn(Variable) -> [f64; 2], count: usize) -> Result<Vec<f64>> {
    let line = |terms: [f64; 2]| {
        Series(terms.into_iter().chain([0.0].into_iter().cycle()).take(count + SPARE_TERMS).collect())
    };
    let (mut stack, mut variables): (Vec<Series>, HashMap<Variable, Series>) = Default::default();
    for &step in steps {
        let mut pop = || stack.pop().context("a value is missing");
        let value = match step {
            Step::Number(number) if number.im == 0.0 => line([number.re, 0.0]),
            Step::Load(variable) => variables.get(&variable).cloned().unwrap_or_else(|| line(start(variable))),
            Step::Store(variable) => variables.entry(variable).insert_entry(pop()?).get().clone(),
            Step::Call(function) => pop()?.call(function)?,
            Step::Operate(operator) => {
                let right = pop()?;
                pop()?.operate(operator, &right)?
            }
            Step::End => continue,
            _ => bail!("a series is found only for real numbers, and without if"),
        };
        stack.push(value);
    }
    let Series(mut terms) = stack.pop().unwrap_or(Series(Vec::new()));
    ensure!(terms.len() >= count, "it divides by a zero of too high an order");
    terms.truncate(count);
    ensure!(terms.iter().all(|term| term.is_finite()), "its derivatives there are not all real and finite");
    Ok(terms)
}

/// Coefficients from the constant on; never empty. A result is as long as its shorter operand.
#[derive(Clone, Debug)]
struct Series(Vec<f64>);

impl Add for &Series {
    type Output = Series;

    fn add(self, other: Self) -> Series {
        Series(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }
}

impl Mul for &Series {
    type Output = Series;

    fn mul(self, other: Self) -> Series {
        let term = |n: usize| (0..=n).map(|k| self.0[k] * other.0[n - k]).sum();
        Series((0..self.0.len().min(other.0.len())).map(term).collect())
    }
}

impl Series {
    /// `scale` times the series, plus `constant`.
    fn affine(&self, scale: f64, constant: f64) -> Self {
        let mut terms: Vec<f64> = self.0.iter().map(|term| term * scale).collect();
        terms[0] += constant;
        Self(terms)
    }

    fn over(&self, divisor: &Self) -> Result<Self> {
        let zeros = |series: &Self| series.0.iter().take_while(|&&term| term == 0.0).count();
        let (common, length) = (zeros(divisor), self.0.len().min(divisor.0.len()));
        ensure!(common < length && common <= zeros(self), "it has a pole there");
        let (dividend, divisor) = (&self.0[common..length], &divisor.0[common..length]);
        let mut quotient: Vec<f64> = Vec::new();
        for (n, term) in dividend.iter().enumerate() {
            quotient.push((term - (1..=n).map(|k| divisor[k] * quotient[n - k]).sum::<f64>()) / divisor[0]);
        }
        Ok(Self(quotient))
    }

    /// Term n of f(self), from the terms of f'(self) below n: the chain rule.
    fn chained(&self, slope: &[f64], n: usize) -> f64 {
        (1..=n).map(|k| k as f64 * self.0[k] * slope[n - k]).sum::<f64>() / n as f64
    }

    /// f(self), where f'(self) is the reciprocal of `divisor`.
    fn integral(&self, f: fn(f64) -> f64, divisor: &Self) -> Result<Self> {
        let slope = self.affine(0.0, 1.0).over(divisor)?;
        Ok(Self([f(self.0[0])].into_iter().chain((1..slope.0.len()).map(|n| self.chained(&slope.0, n))).collect()))
    }

    /// Two functions of which the second is the slope of the first, and `sign` times the first is that of the second.
    fn pair(&self, first: fn(f64) -> f64, second: fn(f64) -> f64, sign: f64) -> (Self, Self) {
        let (mut a, mut b) = (vec![first(self.0[0])], vec![second(self.0[0])]);
        for n in 1..self.0.len() {
            a.push(self.chained(&b, n));
            b.push(sign * self.chained(&a, n));
        }
        (Self(a), Self(b))
    }

    fn exp(&self) -> Self {
        self.pair(libm::exp, libm::exp, 1.0).0
    }

    fn log(&self) -> Result<Self> {
        ensure!(self.0[0] > 0.0, "it takes a logarithm, root or power of a number that is not above 0 there");
        self.integral(libm::log, self)
    }

    fn sqrt(&self) -> Result<Self> {
        Ok(self.log()?.affine(0.5, 0.0).exp())
    }

    fn call(self, function: Function) -> Result<Self> {
        let (circular, hyperbolic) = (self.pair(libm::sin, libm::cos, -1.0), self.pair(libm::sinh, libm::cosh, 1.0));
        let square = &self * &self;
        Ok(match function {
            Function::Negate => self.affine(-1.0, 0.0),
            Function::Real | Function::Conj => self,
            Function::Sqr | Function::Modulus => square,
            Function::Abs | Function::Cabs if self.0[0] != 0.0 => self.affine(self.0[0].signum(), 0.0),
            Function::Sin => circular.0,
            Function::Cos | Function::Cosxx => circular.1,
            Function::Tan => circular.0.over(&circular.1)?,
            Function::Cotan => circular.1.over(&circular.0)?,
            Function::Sinh => hyperbolic.0,
            Function::Cosh => hyperbolic.1,
            Function::Tanh => hyperbolic.0.over(&hyperbolic.1)?,
            Function::Cotanh => hyperbolic.1.over(&hyperbolic.0)?,
            Function::Exp => self.exp(),
            Function::Log => self.log()?,
            Function::Sqrt => self.sqrt()?,
            Function::Asin => self.integral(libm::asin, &square.affine(-1.0, 1.0).sqrt()?)?,
            Function::Atan => self.integral(libm::atan, &square.affine(1.0, 1.0))?,
            Function::Asinh => self.integral(libm::asinh, &square.affine(1.0, 1.0).sqrt()?)?,
            Function::Acosh => self.integral(libm::acosh, &square.affine(1.0, -1.0).sqrt()?)?,
            Function::Atanh => self.integral(libm::atanh, &square.affine(-1.0, 1.0))?,
            _ => bail!("{} has no series there", function.name()),
        })
    }

    fn operate(&self, operator: Operator, other: &Self) -> Result<Self> {
        let (constant, rest) = (other.0[0], &other.0[1..]);
        let is_whole = constant.fract() == 0.0 && constant.abs() <= 1000.0 && rest.iter().all(|&term| term == 0.0);
        Ok(match operator {
            Operator::Add => self + other,
            Operator::Subtract => self + &other.affine(-1.0, 0.0),
            Operator::Multiply => self * other,
            Operator::Divide => self.over(other)?,
            // By multiplying, which unlike the logarithm also works at 0 and below.
            Operator::Power if is_whole => {
                let one = self.affine(0.0, 1.0);
                let power = (0..constant.abs() as u32).fold(one.clone(), |power, _| &power * self);
                if constant < 0.0 { one.over(&power)? } else { power }
            }
            Operator::Power => (&self.log()? * other).exp(),
            _ => bail!("a comparison has no series"),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::fractint::formula::Expression;

    fn series(text: &str, about: f64, count: usize) -> anyhow::Result<Vec<f64>> {
        text.parse::<Expression>()?.taylor(about, 0.0, count)
    }

    #[test]
    fn gives_the_textbook_series() {
        for (text, about, expected) in [
            ("sin(x)", 0.0, [0.0, 1.0, 0.0, -1.0 / 6.0, 0.0, 1.0 / 120.0]),
            ("tan(x)", 0.0, [0.0, 1.0, 0.0, 1.0 / 3.0, 0.0, 2.0 / 15.0]),
            ("log(x)", 1.0, [0.0, 1.0, -0.5, 1.0 / 3.0, -0.25, 0.2]),
            ("1/(1+x^2)", 0.0, [1.0, 0.0, -1.0, 0.0, 1.0, 0.0]),
            ("sqrt(1+x)", 0.0, [1.0, 0.5, -0.125, 0.0625, -5.0 / 128.0, 7.0 / 256.0]),
            ("x/(exp(x)-1)", 0.0, [1.0, -0.5, 1.0 / 12.0, 0.0, -1.0 / 720.0, 0.0]),
        ] {
            let found = series(text, about, 6).unwrap();
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14), "{text}: {found:?}");
        }
    }

    #[test]
    fn every_series_sums_to_its_function() {
        let functions = "cos tan cotan sinh cosh tanh cotanh asin acos atan asinh atanh abs sqr".split(' ');
        let others = ["acosh(x+2)", "x^x", "x^(-3)", "a=x-1, a*a"].map(String::from);
        for text in functions.map(|name| format!("{name}(x)")).chain(others) {
            let sum = series(&text, 0.5, 30).unwrap().iter().rev().fold(0.0, |sum, term| sum * 0.1 + term);
            assert!((sum - text.parse::<Expression>().unwrap().real(0.6, 0.0)).abs() < 1e-12, "{text}");
        }
    }

    #[test]
    fn says_why_there_is_none() {
        for (text, cause) in [("1/x", "pole"), ("log(x)", "logarithm"), ("abs(x)", "abs"), ("x<1", "comparison")] {
            assert!(series(text, 0.0, 4).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
