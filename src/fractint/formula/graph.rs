//! A formula as a graph of values, found by running its steps on symbols.
//!
//! Constants are folded, equal values are shared, and both arms of an `if` are computed and then selected from. No
//! arithmetic is rearranged, so every value has the bits that [`super::plain`] gives it.

use std::collections::HashMap;

use super::batch::is_vectorised;
use super::operation::{Function, Operator, is_true};
use super::{Bound, Step, Variable};
use crate::fractal::Complex;

/// A formula with a larger graph is left to the plain interpreter.
const MAX_NODES: usize = 50_000;

/// A node's place in [`Graph::nodes`]. Operands come before the nodes that use them.
pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of both parts.
    Constant([u64; 2]),
    /// One of [`super::Pixel::values`].
    OfPixel(usize),
    /// What the previous pixel left in a variable.
    Leftover,
    /// A variable that the loop assigns to, as a pass finds it.
    State(Variable),
    Compute(Computation<Id>),
}

/// An operation and its operands. Where `when` is false it must not end the pixel, and need not be computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Computation<T> {
    Call {
        function: Function,
        of: T,
        when: Option<T>,
    },
    Operate {
        operator: Operator,
        left: T,
        right: T,
        when: Option<T>,
    },
    Select {
        condition: T,
        then: T,
        otherwise: T,
    },
    /// `left * right + plus`, rounded at each step: one pass over the columns in place of two.
    MultiplyThenAdd {
        left: T,
        right: T,
        plus: T,
    },
    /// `|of|` compared with a bound, likewise.
    CompareModulus {
        operator: Operator,
        of: T,
        bound: T,
    },
}

impl<T: Copy> Computation<T> {
    #[inline(always)]
    pub fn map<U>(self, mut new: impl FnMut(T) -> U) -> Computation<U> {
        use Computation::*;
        match self {
            Call { function, of, when } => Call { function, of: new(of), when: when.map(new) },
            Operate { operator, left, right, when } => {
                Operate { operator, left: new(left), right: new(right), when: when.map(new) }
            }
            Select { condition, then, otherwise } => {
                Select { condition: new(condition), then: new(then), otherwise: new(otherwise) }
            }
            MultiplyThenAdd { left, right, plus } => {
                MultiplyThenAdd { left: new(left), right: new(right), plus: new(plus) }
            }
            CompareModulus { operator, of, bound } => CompareModulus { operator, of: new(of), bound: new(bound) },
        }
    }

    fn can_end_pixel(self) -> bool {
        match self {
            Self::Call { function, .. } => function.can_divide_by_zero(),
            Self::Operate { operator, .. } => operator == Operator::Divide,
            _ => false,
        }
    }
}

impl Node {
    pub fn operands(self) -> Vec<Id> {
        let mut operands = Vec::new();
        if let Self::Compute(computation) = self {
            computation.map(|operand| operands.push(operand));
        }
        operands
    }
}

#[derive(Debug)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// Each variable when the first pass starts.
    pub before: Vec<Id>,
    /// Each variable when a pass ends.
    pub after: Vec<Id>,
    /// The last value of a pass: whether to go on.
    pub last: Id,
    /// Operations that can end the pixel, and so count even if their value is never used.
    pub divisions: Vec<Id>,
}

impl Graph {
    /// `None` if it would be too large.
    pub fn of(bound: &Bound) -> Option<Self> {
        let mut builder = Builder::default();
        let assigned = |sections: &[Vec<Step>]| {
            let mut assigned = vec![false; bound.values.len()];
            for step in sections.iter().flatten() {
                match step {
                    Step::Store(variable) => assigned[variable.index()] = true,
                    Step::Call(Function::Sqr) => assigned[Variable::LASTSQR.index()] = true,
                    _ => {}
                }
            }
            assigned
        };
        let (in_init, in_pass) = (assigned(&bound.init), assigned(&bound.pass));

        for (index, &value) in bound.values.iter().enumerate() {
            let start = match Variable::OF_PIXEL.iter().position(|variable| variable.index() == index) {
                Some(which) => builder.node(Node::OfPixel(which)),
                None if in_init[index] || in_pass[index] => builder.node(Node::Leftover),
                None => builder.constant(value),
            };
            builder.values.push(start);
        }
        // The last value computed is selected between arms like any variable, so it is kept as one more.
        let nothing = builder.constant(Complex::ZERO);
        builder.values.push(nothing);
        bound.init.iter().try_for_each(|steps| builder.run(steps))?;
        let before = builder.values.clone();

        for index in (0..bound.values.len()).filter(|&index| in_pass[index]) {
            builder.values[index] = builder.node(Node::State(Variable(index as u16)));
        }
        bound.pass.iter().try_for_each(|steps| builder.run(steps))?;
        let last = builder.values.pop()?;
        Some(Self { nodes: builder.nodes, before, after: builder.values, last, divisions: builder.divisions })
    }

    /// How many times each node is used on the way to the results; 0 for those that make no difference.
    pub fn uses(&self, results: &[Id]) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let mut pending = [results, &self.divisions].concat();
        while let Some(id) = pending.pop() {
            uses[id] += 1;
            match self.nodes[id] {
                _ if uses[id] > 1 => {}
                Node::State(variable) => pending.extend([self.before[variable.index()], self.after[variable.index()]]),
                node => pending.extend(node.operands()),
            }
        }
        uses
    }

    /// Joins the commonest pairs of operations into one, where nothing else needs the value between them.
    pub fn fuse(&mut self, uses: &[u32]) {
        use Computation::{Call, CompareModulus, MultiplyThenAdd, Operate};
        use Operator::{Add, Greater, GreaterOrEqual, Less, LessOrEqual, Multiply};
        for id in 0..self.nodes.len() {
            let Node::Compute(Operate { operator, left, right, .. }) = self.nodes[id] else { continue };
            let private = |operand: Id| match self.nodes[operand] {
                Node::Compute(computation) if uses[operand] == 1 => Some(computation),
                _ => None,
            };
            let (plus, bound, plus_left) = (right, right, left);
            self.nodes[id] = Node::Compute(match (operator, private(left), private(right)) {
                (Add, Some(Operate { operator: Multiply, left, right, .. }), _) => {
                    MultiplyThenAdd { left, right, plus }
                }
                (Add, _, Some(Operate { operator: Multiply, left, right, .. })) => {
                    MultiplyThenAdd { left, right, plus: plus_left }
                }
                (
                    Less | LessOrEqual | Greater | GreaterOrEqual,
                    Some(Call { function: Function::Modulus, of, .. }),
                    _,
                ) => CompareModulus { operator, of, bound },
                _ => continue,
            });
        }
    }
}

/// An `if` whose `endif` has not been reached.
struct Arm {
    condition: Id,
    /// What held around the `if`.
    outer: Option<Id>,
    /// The variables as the other arm has them.
    other: Vec<Id>,
    in_else: bool,
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    known: HashMap<Node, Id>,
    divisions: Vec<Id>,
    values: Vec<Id>,
    /// What must hold for the present step to run.
    when: Option<Id>,
}

impl Builder {
    fn node(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            if matches!(node, Node::Compute(computation) if computation.can_end_pixel()) {
                self.divisions.push(self.nodes.len());
            }
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn constant(&mut self, value: Complex) -> Id {
        self.node(Node::Constant([value.re.to_bits(), value.im.to_bits()]))
    }

    fn value(&self, id: Id) -> Option<Complex> {
        let Node::Constant([re, im]) = self.nodes[id] else { return None };
        Some(Complex::new(f64::from_bits(re), f64::from_bits(im)))
    }

    fn call(&mut self, function: Function, of: Id) -> Id {
        match (function, self.value(of).map(|value| function.apply(value))) {
            (_, Some(Ok(value))) => self.constant(value),
            (Function::Ident, _) => of,
            // Doubling is exact, so this has the same bits; and a product can be fused with a sum.
            (Function::Sqr, _) => self.operate(Operator::Multiply, of, of),
            _ => {
                let when = self.when.filter(|_| function.can_divide_by_zero() || !is_vectorised(function));
                self.node(Node::Compute(Computation::Call { function, of, when }))
            }
        }
    }

    fn operate(&mut self, operator: Operator, left: Id, right: Id) -> Id {
        match (self.value(left), self.value(right)) {
            (Some(a), Some(b)) if let Ok(value) = operator.apply(a, b) => self.constant(value),
            // A division is a product with the reciprocal, which is known here.
            (_, Some(b))
                if operator == Operator::Divide
                    && let Ok(inverse) = Function::Recip.apply(b) =>
            {
                let inverse = self.constant(inverse);
                self.operate(Operator::Multiply, left, inverse)
            }
            _ => {
                let when = self.when.filter(|_| matches!(operator, Operator::Divide | Operator::Power));
                self.node(Node::Compute(Computation::Operate { operator, left, right, when }))
            }
        }
    }

    fn enter(&mut self, outer: Option<Id>, condition: Id) {
        self.when = Some(outer.map_or(condition, |outer| self.operate(Operator::And, outer, condition)));
    }

    fn run(&mut self, steps: &[Step]) -> Option<()> {
        let last = self.values.len() - 1;
        // `None` is an `if` whose condition is known, of which only the arm taken is run.
        let mut arms: Vec<Option<Arm>> = Vec::new();
        let (mut stack, mut next) = (Vec::new(), 0);
        while let Some(&step) = steps.get(next) {
            next += 1;
            match step {
                Step::Number(number) => stack.push(self.constant(number)),
                Step::Load(variable) => stack.push(self.values[variable.index()]),
                Step::Store(variable) => self.values[variable.index()] = *stack.last()?,
                Step::Call(function) => {
                    let of = stack.pop()?;
                    if function == Function::Sqr {
                        self.values[Variable::LASTSQR.index()] = self.call(Function::Modulus, of);
                    }
                    stack.push(self.call(function, of));
                }
                Step::Slot(_) => unreachable!("binding leaves no slots"),
                Step::Operate(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    stack.push(self.operate(operator, left, right));
                }
                Step::End => self.values[last] = stack.pop()?,
                Step::If(otherwise) => {
                    let condition = stack.pop()?;
                    self.values[last] = condition;
                    if let Some(known) = self.value(condition) {
                        arms.push(None);
                        if !is_true(known) {
                            next = otherwise + usize::from(steps[otherwise] != Step::EndIf);
                        }
                    } else {
                        arms.push(Some(Arm {
                            condition,
                            outer: self.when,
                            other: self.values.clone(),
                            in_else: false,
                        }));
                        self.enter(self.when, condition);
                    }
                }
                Step::Else(end) => match arms.last_mut()? {
                    None => next = end,
                    Some(arm) => {
                        std::mem::swap(&mut self.values, &mut arm.other);
                        arm.in_else = true;
                        let zero = self.constant(Complex::ZERO);
                        let opposite = self.operate(Operator::Equal, arm.condition, zero);
                        self.enter(arm.outer, opposite);
                    }
                },
                Step::EndIf => {
                    if let Some(arm) = arms.pop()? {
                        self.join(arm);
                    }
                }
            }
            if self.nodes.len() > MAX_NODES {
                return None;
            }
        }
        Some(())
    }

    fn join(&mut self, Arm { condition, outer, other, in_else }: Arm) {
        self.when = outer;
        for (index, other) in other.into_iter().enumerate() {
            let (then, otherwise) = if in_else { (other, self.values[index]) } else { (self.values[index], other) };
            if then != otherwise {
                self.values[index] = self.node(Node::Compute(Computation::Select { condition, then, otherwise }));
            }
        }
    }
}
