//! Fractint's formula language.
//!
//! A [`Formula`] is a list of steps for a stack machine. [`plain`] runs them one pixel at a time, and is the definition.
//! For speed, [`graph`] turns them into a graph of values, with the picture's parameters folded in and no branches left,
//! [`columns`] lays that out as instructions over columns of pixels, and [`batch`] runs those with SIMD. A formula whose
//! result can depend on what the previous pixel left in a variable has no such graph, and is run plainly and in order.

mod batch;
mod columns;
mod expression;
mod graph;
mod lexer;
mod operation;
mod parser;
mod plain;
mod series;
#[cfg(test)]
mod tests;

use std::f64::consts::{E, PI};

pub use columns::Compiled;
pub use expression::Expression;
pub use operation::Function;
use operation::Operator;
pub use parser::parse;
pub use plain::Interpreter;

use crate::fractal::Complex;
use crate::fractal::view::CentreMag;

/// A variable, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(u16);

impl Variable {
    /// The names that every formula has. The last is the state of `rand`, and cannot be typed.
    const PREDEFINED: [&str; 20] = [
        "pixel", "scrnpix", "whitesq", "z", "lastsqr", "rand", "ismand", "p1", "p2", "p3", "p4", "p5", "pi", "e",
        "maxit", "scrnmax", "center", "magxmag", "rotskew", "#dice",
    ];
    /// The three that are set afresh for each pixel, in the order of [`Pixel::values`].
    const OF_PIXEL: [Self; 3] = [Self(0), Self::SCRNPIX, Self(2)];
    const SCRNPIX: Self = Self(1);
    const Z: Self = Self(3);
    const LASTSQR: Self = Self(4);
    const RAND: Self = Self(5);
    const ISMAND: Self = Self(6);
    const DICE: Self = Self(19);

    fn index(self) -> usize {
        self.0.into()
    }
}

/// One step of the stack machine.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Number(Complex),
    Load(Variable),
    /// Leaves the value on the stack.
    Store(Variable),
    Call(Function),
    /// `fn1` to `fn4`, from 0. [`Formula::bind`] turns it into a call.
    Slot(usize),
    Operate(Operator),
    /// Ends a statement: its value becomes the last one computed.
    End,
    /// Takes a condition, which also becomes the last value. If it is false, goes on after this `Else` or `EndIf`.
    If(usize),
    /// Goes on after this `EndIf`.
    Else(usize),
    EndIf,
}

impl Step {
    /// Stirs the value on the stack into the dice, and leaves a new `rand` in its place.
    const SRAND: [Self; 4] = [
        Self::Load(Variable::DICE),
        Self::Operate(Operator::Scramble),
        Self::Store(Variable::DICE),
        Self::Store(Variable::RAND),
    ];
}

/// A formula that has been read.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// Before the colon.
    init: Vec<Step>,
    /// After it.
    pass: Vec<Step>,
    names: Vec<String>,
}

/// What a formula can learn about its picture.
#[derive(Clone, Debug)]
pub struct Inputs {
    pub parameters: [Complex; 5],
    pub functions: [Function; 4],
    pub max_iterations: u32,
    pub width: usize,
    pub height: usize,
    pub view: CentreMag,
    pub is_mandelbrot: bool,
    /// For `rand`, in a formula that does not call `srand`.
    pub seed: u64,
}

impl Inputs {
    pub const DEFAULT_FUNCTIONS: [Function; 4] = [Function::Sin, Function::Sqr, Function::Sinh, Function::Cosh];

    fn value(&self, name: &str) -> Complex {
        match name {
            "p1" | "p2" | "p3" | "p4" | "p5" => self.parameters[usize::from(name.as_bytes()[1] - b'1')],
            "pi" => PI.into(),
            "e" => E.into(),
            "maxit" => f64::from(self.max_iterations).into(),
            "ismand" => f64::from(u8::from(self.is_mandelbrot)).into(),
            "scrnmax" => Complex::new(self.width as f64, self.height as f64),
            "center" => self.view.centre,
            "magxmag" => Complex::new(self.view.magnification, self.view.x_magnification),
            "rotskew" => Complex::new(self.view.rotation, self.view.skew),
            _ => Complex::ZERO,
        }
    }
}

impl Default for Inputs {
    /// Fractint's, at 320x200.
    fn default() -> Self {
        Self {
            parameters: [Complex::ZERO; 5],
            functions: Self::DEFAULT_FUNCTIONS,
            max_iterations: 150,
            width: 320,
            height: 200,
            view: CentreMag::plain(Complex::ZERO, 1.0 / 1.5),
            is_mandelbrot: true,
            seed: 0,
        }
    }
}

/// A pixel to compute.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pixel {
    pub point: Complex,
    pub column: u32,
    pub row: u32,
}

impl Pixel {
    /// `pixel`, `scrnpix` and `whitesq`.
    #[inline]
    fn values(self) -> [Complex; 3] {
        let place = Complex::new(self.column.into(), self.row.into());
        [self.point, place, f64::from((self.column + self.row) & 1).into()]
    }
}

/// A formula with its picture's functions and parameters put in.
#[derive(Clone, Debug)]
pub struct Bound {
    /// Run in turn before the first pass.
    init: [Vec<Step>; 2],
    /// Run in turn on each pass.
    pass: [Vec<Step>; 2],
    /// The variables before the first pixel.
    values: Vec<Complex>,
    /// A pixel that survives this many passes is inside.
    passes: u32,
}

impl Formula {
    fn reads(&self, variable: Variable) -> bool {
        self.init.iter().chain(&self.pass).any(|step| *step == Step::Load(variable))
    }

    /// Whether it can draw both a Mandelbrot set and its Julia sets.
    pub fn reads_ismand(&self) -> bool {
        self.reads(Variable::ISMAND)
    }

    pub fn bind(&self, inputs: &Inputs) -> Bound {
        let bound = |steps: &[Step]| {
            let call = |&step| if let Step::Slot(slot) = step { Step::Call(inputs.functions[slot]) } else { step };
            steps.iter().map(call).collect()
        };
        // Every pixel has dice of its own, so that `rand` does not depend on the order of drawing.
        let (mut first_roll, mut roll) = (Vec::new(), Vec::new());
        if self.reads(Variable::RAND) || self.reads(Variable::DICE) {
            let seed = if self.reads(Variable::DICE) { 0 } else { inputs.seed };
            let seed = Step::Number(Complex::new((seed >> 32) as f64, f64::from(seed as u32)));
            roll = [&[seed][..], &Step::SRAND, &[Step::End]].concat();
            first_roll = [&[Step::Load(Variable::SCRNPIX), Step::Store(Variable::DICE), Step::End][..], &roll].concat();
        }
        Bound {
            init: [first_roll, bound(&self.init)],
            pass: [roll, bound(&self.pass)],
            values: self.names.iter().map(|name| inputs.value(name)).collect(),
            passes: inputs.max_iterations.saturating_sub(1),
        }
    }
}

impl Bound {
    /// Roughly how many steps of z² + c one pass is worth, for cutting work into short pieces.
    pub fn weight(&self) -> u64 {
        let weight = |step: &Step| match step {
            Step::Call(function) if !batch::is_vectorised(*function) => 200,
            Step::Operate(Operator::Power) => 200,
            _ => 1,
        };
        self.pass.iter().flatten().map(weight).sum()
    }
}
