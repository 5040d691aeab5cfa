//! The definition of a formula's meaning: its steps run one pixel at a time.

use super::operation::{Function, Outcome, is_true};
use super::{Bound, Pixel, Step, Variable};
use crate::fractal::Complex;
use crate::fractal::escape::Escape;

/// A formula and its variables, which keep from one pixel to the next what was left in them (case `probe_carry`).
#[derive(Clone, Debug)]
pub struct Interpreter {
    bound: Bound,
    state: State,
}

#[derive(Clone, Debug)]
struct State {
    variables: Vec<Complex>,
    /// All of the stack but its top.
    stack: Vec<Complex>,
    /// Set by a division by zero.
    stopped: bool,
}

impl Interpreter {
    pub fn new(bound: Bound) -> Self {
        Self { state: State::new(&bound), bound }
    }

    /// How a pixel ends; `None` if it is inside.
    pub fn escape(&mut self, pixel: Pixel) -> Option<Escape> {
        self.begin(pixel);
        let count = (1..=self.bound.passes).find(|_| !self.pass().is_some_and(is_true))?;
        Some(Escape { count, z: self.z() })
    }

    /// The values of z for a pixel, from its start until it ends or there are `limit` of them.
    pub fn orbit(&mut self, pixel: Pixel, limit: usize) -> Vec<Complex> {
        self.begin(pixel);
        let mut orbit = vec![self.z()];
        let mut going = true;
        while going && orbit.len() < limit.min(self.bound.passes as usize + 1) {
            going = self.pass().is_some_and(is_true);
            orbit.push(self.z());
        }
        orbit
    }

    pub(super) fn begin(&mut self, pixel: Pixel) {
        for (variable, value) in Variable::OF_PIXEL.into_iter().zip(pixel.values()) {
            self.state.variables[variable.index()] = value;
        }
        self.state.stopped = false;
        for steps in &self.bound.init {
            self.state.run(steps);
        }
    }

    /// Runs the loop once, and gives the last value computed; `None` once the pixel has divided by zero.
    #[inline]
    pub(super) fn pass(&mut self) -> Option<Complex> {
        self.state.pass(&self.bound)
    }

    pub(super) fn z(&self) -> Complex {
        self.state.variables[Variable::Z.index()]
    }
}

impl Bound {
    /// The last value of one pass from fresh variables, some of them given; `None` if it divides by zero.
    pub(super) fn evaluate(&self, given: impl Iterator<Item = (Variable, Complex)>) -> Option<Complex> {
        let mut state = State::new(self);
        given.for_each(|(variable, value)| state.variables[variable.index()] = value);
        state.pass(self)
    }
}

impl State {
    fn new(bound: &Bound) -> Self {
        Self { variables: bound.values.clone(), stack: Vec::new(), stopped: false }
    }

    #[inline]
    fn pass(&mut self, Bound { pass: [roll, steps], .. }: &Bound) -> Option<Complex> {
        if !roll.is_empty() {
            self.run(roll);
        }
        let last = self.run(steps);
        (!self.stopped).then_some(last)
    }

    /// Gives the last value computed.
    fn run(&mut self, steps: &[Step]) -> Complex {
        let Self { variables, stack, stopped } = self;
        let mut settle = |outcome: Outcome| {
            outcome.unwrap_or_else(|stand_in| {
                *stopped = true;
                stand_in
            })
        };
        let (mut top, mut next) = (Complex::ZERO, 0);
        while let Some(step) = steps.get(next) {
            next += 1;
            match *step {
                Step::Number(number) => stack.push(std::mem::replace(&mut top, number)),
                Step::Load(variable) => stack.push(std::mem::replace(&mut top, variables[variable.index()])),
                Step::Store(variable) => variables[variable.index()] = top,
                Step::Call(function) => {
                    if function == Function::Sqr {
                        variables[Variable::LASTSQR.index()] = top.norm_sqr().into();
                    }
                    top = settle(function.apply(top));
                }
                Step::Slot(_) => unreachable!("binding leaves no slots"),
                Step::Operate(operator) => top = settle(operator.apply(stack.pop().unwrap_or_default(), top)),
                Step::End => stack.clear(),
                Step::If(otherwise) => {
                    stack.clear();
                    if !is_true(top) {
                        next = otherwise + 1;
                    }
                }
                Step::Else(end) => next = end + 1,
                Step::EndIf => {}
            }
        }
        top
    }
}
