//! A function that a user typed in the formula language, such as `sin(x)/x` or `c*x*(1-x)`.

use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result, bail, ensure};

use super::operation::{Function, Operator};
use super::{Bound, Inputs, Step, Variable, parse, series};
use crate::fractal::Complex;
use crate::fractint::fault::Source;

/// A function of `x`, also called `z`, and of a parameter `c`.
#[derive(Clone, Debug)]
pub struct Expression {
    text: String,
    bound: Bound,
    arguments: Vec<Variable>,
    parameter: Option<Variable>,
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source::new("function", crate::text::decode(text.as_bytes())?);
        let mut formula = parse(&source.text).map_err(|fault| source.error(fault))?;
        ensure!(formula.init.is_empty(), "a function has no colon");
        let named =
            |name: &str| formula.names.iter().position(|known| known == name).map(|index| Variable(index as u16));
        let (arguments, parameter) = (["x", "z"].into_iter().filter_map(named).collect(), named("c"));
        let mut known: Vec<Variable> = ["x", "z", "c", "pi", "e"].into_iter().filter_map(named).collect();
        for step in &formula.pass {
            match *step {
                Step::Store(variable) => known.push(variable),
                Step::Load(variable) if !known.contains(&variable) => {
                    bail!(
                        "{} has no value: use x, c, pi and e, and * for every product",
                        formula.names[variable.index()]
                    )
                }
                _ => {}
            }
        }
        formula.pass = with_principal_acos(&formula.pass);
        let bound = formula.bind(&Inputs::default());
        Ok(Self { text: source.text.trim().to_owned(), bound, arguments, parameter })
    }
}

/// Fractint's `acos` changes sign left of 0, which would be a wrong graph. π/2 − asin is the usual branch.
fn with_principal_acos(steps: &[Step]) -> Vec<Step> {
    const ACOS: Step = Step::Call(Function::Acos);
    let principal = [
        Step::Call(Function::Asin),
        Step::Call(Function::Negate),
        Step::Number(FRAC_PI_2.into()),
        Step::Operate(Operator::Add),
    ];
    let moved =
        |target: usize| target + (principal.len() - 1) * steps[..target].iter().filter(|&&step| step == ACOS).count();
    let rewritten = |&step: &Step| match step {
        ACOS => principal.to_vec(),
        Step::If(target) => vec![Step::If(moved(target))],
        Step::Else(target) => vec![Step::Else(moved(target))],
        other => vec![other],
    };
    steps.iter().flat_map(rewritten).collect()
}

impl Expression {
    /// The value; `None` where it divides by zero.
    pub fn complex(&self, z: Complex, c: Complex) -> Option<Complex> {
        let arguments = self.arguments.iter().map(|&argument| (argument, z));
        self.bound.evaluate(arguments.chain(self.parameter.map(|parameter| (parameter, c))))
    }

    /// The value for real arguments; NaN where there is none that is real, rounding apart.
    pub fn real(&self, x: f64, c: f64) -> f64 {
        let value = self.complex(x.into(), c.into()).filter(|value| value.im.abs() <= 1e-9 * value.re.abs().max(1.0));
        value.map_or(f64::NAN, |value| value.re)
    }

    /// The first `count` coefficients of the Taylor series about a point.
    pub fn taylor(&self, about: f64, c: f64, count: usize) -> Result<Vec<f64>> {
        let start = |variable: Variable| match variable {
            _ if self.arguments.contains(&variable) => [about, 1.0],
            _ if self.parameter == Some(variable) => [c, 0.0],
            _ => [self.bound.values[variable.index()].re, 0.0],
        };
        series::expand(&self.bound.pass[1], start, count)
    }

    pub fn has_parameter(&self) -> bool {
        self.parameter.is_some()
    }

    /// A warning if it has the language's one trap: a sign that belongs to the base of a power.
    pub fn warning(&self) -> Option<&'static str> {
        let text: String = self.text.split_whitespace().collect();
        let is_sign =
            |&(at, _): &(usize, &str)| at == 0 || text[..at].ends_with(|before| "(=*/+-<>,|".contains(before));
        let precedes_power = |(at, _): (usize, &str)| {
            let mut depth = 0;
            let ends_operand = |character: &char| {
                depth += i32::from(*character == '(') - i32::from(*character == ')');
                depth < 0 || depth == 0 && "+-*/^<>=,&|".contains(*character)
            };
            text[at + 1..].chars().find(ends_operand) == Some('^')
        };
        let trapped = text.match_indices('-').filter(is_sign).any(precedes_power);
        trapped.then_some("in the formula language -x^2 means (-x)^2; write -(x^2) for the negative of a power")
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(text: &str) -> Expression {
        text.parse().unwrap()
    }

    #[test]
    fn real_values_have_gaps() {
        assert_eq!(typed("c*x*(1-x)").real(0.5, 3.0), 0.75);
        assert!((typed("x^3").real(-2.0, 0.0) + 8.0).abs() < 1e-12);
        assert!(typed("sqrt(x)").real(-1.0, 0.0).is_nan());
        assert!(typed("1/x").real(0.0, 0.0).is_nan());
    }

    #[test]
    fn acos_is_the_usual_one_even_inside_a_branch() {
        let function = typed("if (x < 0), acos(x), else, 7, endif");
        assert!((function.real(-0.5, 0.0) - libm::acos(-0.5)).abs() < 1e-12);
        assert_eq!(function.real(0.5, 0.0), 7.0);
    }

    #[test]
    fn a_name_without_a_value_is_refused() {
        assert!("sin x".parse::<Expression>().unwrap_err().to_string().starts_with("sinx has no value"));
        assert_eq!(typed("a = x + 1, a*a").real(2.0, 0.0), 9.0);
    }

    #[test]
    fn warns_of_a_sign_before_a_power() {
        let warns = |text| typed(text).warning().is_some();
        assert_eq!(
            ["exp(-x^2)", "-(x+1)^2", "1-x^2", "-(x^2)", "(-x)^2"].map(warns),
            [true, true, false, false, false]
        );
    }
}
