//! The compiled form of a listing.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Context, Fault, Outcome, Register, Registers, Runtime, Source, Span, Word};

/// The number that a line begins with.
pub type LineNumber = u32;

/// The index of an instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub(super) u32);

impl Address {
    pub const START: Self = Self(0);

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// A place in the code that may not be known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub(super) u32);

/// A dialect's function of one number.
pub type Unary = fn(Word) -> Result<Word, Fault>;

/// A dialect's function of two numbers.
pub type Binary = fn(Word, Word) -> Result<Word, Fault>;

/// A dialect's NEXT: moves the counter on and says whether the loop makes another pass.
pub type Stepper = fn(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault>;

/// A statement or function that the dialect carries out itself.
pub(super) type Service<R> = Box<dyn Fn(&mut R, &mut Context<R>) -> Outcome<R>>;

/// A relational operator, as the set of orderings for which it holds. `<=` is `LESS.or(EQUAL)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison(u8);

impl Comparison {
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const GREATER: Self = Self(4);

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn negated(self) -> Self {
        Self(self.0 ^ 7)
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 != 0
    }
}

/// One instruction. A front end writes targets as [`Label`]s; the engine runs them as [`Address`]es.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Op<Target = Label> {
    Copy { to: Register, from: Register },
    CopyText { to: Register, from: Register },
    Unary { function: Unary, to: Register, a: Register },
    Binary { function: Binary, to: Register, a: Register, b: Register },
    // IEEE arithmetic costs less than choosing the next instruction, so these two do most of a formula at once. They
    // work on doubles from the left, and round the result to a single if `single`.
    /// a * b * c + d.
    ProductPlus { to: Register, operands: [Register; 4], single: bool },
    /// a * b + c * d * e + f.
    ProductsPlus { to: Register, operands: [Register; 6], single: bool },
    Jump(Target),
    /// Compares two numbers by the dialect's `order`.
    JumpIf { order: fn(Word, Word) -> Ordering, when: Comparison, a: Register, b: Register, target: Target },
    // These two compare IEEE doubles, and jump if the answer is `truth`.
    JumpIfLess { truth: bool, a: Register, b: Register, target: Target },
    JumpIfEqual { truth: bool, a: Register, b: Register, target: Target },
    JumpIfEmpty { truth: bool, text: Register, target: Target },
    JumpIfText { when: Comparison, a: Register, b: Register, target: Target },
    Gosub(Target),
    /// Drops the loops begun since the last GOSUB and goes back to it.
    Return,
    /// Puts a loop on the stack, in place of any on the same counter. Its body is the next instruction.
    For { stepper: Stepper, counter: Register, limit: Register, step: Register },
    /// Steps the stacked loop on this counter, or the innermost, and drops the loops inside it.
    Next(Option<Register>),
    /// The NEXT of a loop that was matched at compile time and needs no stack.
    Loop { stepper: Stepper, counter: Register, limit: Register, step: Register, body: Target },
    /// The same for QuickBASIC's SINGLE, the commonest counter, without the call.
    LoopSingle { counter: Register, limit: Register, step: Register, body: Target },
    /// Made by [`super::Builder::serve`].
    Serve(u32),
    /// What a jump to itself becomes. Programs end so to keep their picture on the screen, and need not spin.
    Halt,
    End,
}

impl Op {
    /// A jump on a comparison of two IEEE doubles.
    pub fn jump_if_real(when: Comparison, a: Register, b: Register, target: Label) -> Self {
        let truth = when.0.count_ones() == 1;
        match if truth { when } else { when.negated() } {
            Comparison::LESS => Self::JumpIfLess { truth, a, b, target },
            Comparison::GREATER => Self::JumpIfLess { truth, a: b, b: a, target },
            _ => Self::JumpIfEqual { truth, a, b, target },
        }
    }

    pub(super) fn resolved(self, address: impl Fn(Label) -> Address) -> Op<Address> {
        match self {
            Self::Copy { to, from } => Op::Copy { to, from },
            Self::CopyText { to, from } => Op::CopyText { to, from },
            Self::Unary { function, to, a } => Op::Unary { function, to, a },
            Self::Binary { function, to, a, b } => Op::Binary { function, to, a, b },
            Self::ProductPlus { to, operands, single } => Op::ProductPlus { to, operands, single },
            Self::ProductsPlus { to, operands, single } => Op::ProductsPlus { to, operands, single },
            Self::Jump(target) => Op::Jump(address(target)),
            Self::JumpIf { order, when, a, b, target } => Op::JumpIf { order, when, a, b, target: address(target) },
            Self::JumpIfLess { truth, a, b, target } => Op::JumpIfLess { truth, a, b, target: address(target) },
            Self::JumpIfEqual { truth, a, b, target } => Op::JumpIfEqual { truth, a, b, target: address(target) },
            Self::JumpIfEmpty { truth, text, target } => Op::JumpIfEmpty { truth, text, target: address(target) },
            Self::JumpIfText { when, a, b, target } => Op::JumpIfText { when, a, b, target: address(target) },
            Self::Gosub(target) => Op::Gosub(address(target)),
            Self::Return => Op::Return,
            Self::For { stepper, counter, limit, step } => Op::For { stepper, counter, limit, step },
            Self::Next(counter) => Op::Next(counter),
            Self::Loop { stepper, counter, limit, step, body } => {
                Op::Loop { stepper, counter, limit, step, body: address(body) }
            }
            Self::LoopSingle { counter, limit, step, body } => {
                Op::LoopSingle { counter, limit, step, body: address(body) }
            }
            Self::Serve(service) => Op::Serve(service),
            Self::Halt => Op::Halt,
            Self::End => Op::End,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction<Target> {
    pub op: Op<Target>,
    pub address: Address,
    /// Whether it is the first of a statement, and so counts as a step.
    pub begins: bool,
}

/// Where a statement of the listing lies in the code and in the text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statement {
    pub start: Address,
    /// The number of its line, or of the last numbered line before it.
    pub line: Option<LineNumber>,
    pub span: Span,
}

/// A compiled listing.
pub struct Code<R: Runtime> {
    pub(super) source: Source,
    pub(super) instructions: Vec<Instruction<Address>>,
    pub(super) services: Vec<Service<R>>,
    pub(super) statements: Vec<Statement>,
    pub(super) labels: Vec<Address>,
    pub(super) lines: BTreeMap<LineNumber, Address>,
    pub(super) initial: Vec<(Word, Vec<u8>)>,
}

impl<R: Runtime> Code<R> {
    pub fn address(&self, label: Label) -> Address {
        self.labels[label.0 as usize]
    }

    /// Where a numbered line starts, for a computed jump.
    pub fn line(&self, number: LineNumber) -> Option<Address> {
        self.lines.get(&number).copied()
    }

    /// The statement that an instruction belongs to.
    pub fn statement(&self, address: Address) -> Statement {
        self.statements[..self.statements_up_to(address)].last().copied().unwrap_or_default()
    }

    /// The start of the statement after the one that an instruction belongs to.
    pub fn statement_after(&self, address: Address) -> Address {
        let end = Address(self.instructions.len() as u32 - 1);
        self.statements.get(self.statements_up_to(address)).map_or(end, |statement| statement.start)
    }

    fn statements_up_to(&self, address: Address) -> usize {
        self.statements.partition_point(|statement| statement.start <= address)
    }

    /// The register that an [`Op::Unary`] or [`Op::Binary`] writes, for a dialect that carries on after an overflow.
    pub fn destination(&self, address: Address) -> Option<Register> {
        match self.instructions[address.0 as usize].op {
            Op::Unary { to, .. } | Op::Binary { to, .. } => Some(to),
            _ => None,
        }
    }

    /// The registers as a run starts: constants in place, all else zero or empty.
    pub fn fresh_registers(&self) -> Registers {
        Registers::new(&self.initial)
    }
}
