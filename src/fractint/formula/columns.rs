//! A formula's graph laid out as instructions over columns, each of which holds one value for many pixels.
//!
//! What no pass changes is computed once for a pixel, wherever it was written. A column is used again as soon as its
//! value is dead, so that the loop stays in the cache.

use std::collections::HashMap;

use super::graph::{Computation, Graph, Id, Node};
use super::operation::Function;
use super::{Bound, Variable};
use crate::fractal::Complex;

/// A column's number within its [`Stage`].
pub type Register = usize;

/// Instructions over one set of columns.
#[derive(Clone, Debug, Default)]
pub struct Stage {
    pub columns: usize,
    pub constants: Vec<(Register, Complex)>,
    /// Each with the column for its result.
    pub instructions: Vec<(Register, Computation<Register>)>,
}

/// A formula that can be run on many pixels at once, in any order.
#[derive(Clone, Debug)]
pub struct Compiled {
    /// Run once for a pixel.
    pub(super) init: Stage,
    /// Which of [`super::Pixel::values`] goes to which column of `init`.
    pub(super) of_pixel: Vec<(usize, Register)>,
    /// From a column of `init` to one of `pass`, as a pixel joins the loop.
    pub(super) handed_over: Vec<(Register, Register)>,
    pub(super) pass: Stage,
    /// The columns that change places after a pass: a variable's new value, and its old one.
    pub(super) swaps: Vec<(Register, Register)>,
    /// Whether to go on, before the swaps.
    pub(super) last: Register,
    /// The new z before the swaps, if it is wanted.
    pub(super) z: Option<Register>,
    pub(super) passes: u32,
}

impl Compiled {
    /// `None` if a pixel's count, or its last z where that is wanted, can depend on the pixel before.
    pub fn new(bound: &Bound, wants_z: bool) -> Option<Self> {
        let mut graph = Graph::of(bound)?;
        let z = wants_z.then(|| graph.after[Variable::Z.index()]);
        let results: Vec<Id> = z.into_iter().chain([graph.last]).collect();
        graph.fuse(&graph.uses(&results));
        let uses = graph.uses(&results);
        let live: Vec<Id> = (0..graph.nodes.len()).filter(|&id| uses[id] > 0).collect();
        if live.iter().any(|&id| graph.nodes[id] == Node::Leftover) {
            return None;
        }

        let mut varies = vec![false; graph.nodes.len()];
        for (id, node) in graph.nodes.iter().enumerate() {
            varies[id] = matches!(node, Node::State(_)) || node.operands().iter().any(|&operand| varies[operand]);
        }
        let (looped, once): (Vec<Id>, Vec<Id>) = live.iter().partition(|&&id| varies[id]);
        let state_of = |&id: &Id| if let Node::State(variable) = graph.nodes[id] { Some((id, variable)) } else { None };
        let states: Vec<(Id, Variable)> = looped.iter().filter_map(state_of).collect();

        let new_values = states.iter().map(|(_, variable)| graph.after[variable.index()]);
        let mut pass = Layout::new(&graph.nodes, &looped, results.iter().copied().chain(new_values).collect());
        let mut swaps: Vec<(Register, Register)> = Vec::new();
        for &(state, variable) in &states {
            let (new, old) = (graph.after[variable.index()], pass.registers[&state]);
            let mut column = pass.registers[&new];
            // A swap destroys the column, so it must be one that every pass fills afresh and no other variable takes.
            let is_fresh = varies[new] && matches!(graph.nodes[new], Node::Compute(_));
            if !is_fresh || swaps.iter().any(|&(taken, _)| taken == column) {
                column = pass.copy(column);
            }
            swaps.push((column, old));
        }

        let source = |id: Id| state_of(&id).map_or(id, |(_, variable)| graph.before[variable.index()]);
        let init = Layout::new(&graph.nodes, &once, pass.inputs.iter().map(|&id| source(id)).collect());
        let of_pixel = |&id: &Id| match graph.nodes[id] {
            Node::OfPixel(which) => Some((which, init.registers[&id])),
            _ => None,
        };
        Some(Self {
            of_pixel: init.inputs.iter().filter_map(of_pixel).collect(),
            handed_over: pass.inputs.iter().map(|&id| (init.registers[&source(id)], pass.registers[&id])).collect(),
            swaps,
            last: pass.registers[&graph.last],
            z: z.map(|z| pass.registers[&z]),
            passes: bound.passes,
            init: init.stage,
            pass: pass.stage,
        })
    }
}

/// A stage in the making.
struct Layout {
    stage: Stage,
    registers: HashMap<Id, Register>,
    /// The values that the stage needs but does not compute, constants apart.
    inputs: Vec<Id>,
}

impl Layout {
    /// Computes `members` in order, and keeps `results` to the end.
    fn new(nodes: &[Node], members: &[Id], results: Vec<Id>) -> Self {
        let mut layout = Self { stage: Stage::default(), registers: HashMap::new(), inputs: Vec::new() };
        let mut last_use: HashMap<Id, Id> = HashMap::new();
        for &id in members {
            last_use.extend(nodes[id].operands().into_iter().map(|operand| (operand, id)));
        }
        last_use.extend(results.iter().map(|&result| (result, Id::MAX)));

        let mut free: Vec<Register> = Vec::new();
        for &id in members {
            let Node::Compute(computation) = nodes[id] else { continue };
            let computation = computation.map(|operand| layout.register(nodes, operand));
            for operand in nodes[id].operands() {
                let is_temporary =
                    matches!(nodes[operand], Node::Compute(_)) && members.binary_search(&operand).is_ok();
                if is_temporary && last_use.get(&operand) == Some(&id) {
                    last_use.remove(&operand);
                    free.push(layout.registers[&operand]);
                }
            }
            let result = free.pop().unwrap_or_else(|| layout.new_column());
            layout.registers.insert(id, result);
            layout.stage.instructions.push((result, computation));
        }
        for result in results {
            layout.register(nodes, result);
        }
        layout
    }

    fn new_column(&mut self) -> Register {
        self.stage.columns += 1;
        self.stage.columns - 1
    }

    /// The column of a value. One that has none yet comes from outside the stage.
    fn register(&mut self, nodes: &[Node], id: Id) -> Register {
        if let Some(&register) = self.registers.get(&id) {
            return register;
        }
        let register = self.new_column();
        self.registers.insert(id, register);
        match nodes[id] {
            Node::Constant([re, im]) => {
                self.stage.constants.push((register, Complex::new(f64::from_bits(re), f64::from_bits(im))));
            }
            _ => self.inputs.push(id),
        }
        register
    }

    fn copy(&mut self, of: Register) -> Register {
        let copy = self.new_column();
        self.stage.instructions.push((copy, Computation::Call { function: Function::Ident, of, when: None }));
        copy
    }
}
