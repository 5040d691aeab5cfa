//! FOR, WHILE and DO.
//!
//! QuickBASIC matches each NEXT with its FOR as it compiles. The interpreters of numbered lines keep their loops on
//! the stack, and only look ahead for the NEXT when a loop is to make no pass.

use super::branches::{Block, BlockKind};
use super::names::Storage;
use super::{Compiler, Expr, Node, Parsed, Place};
use crate::basic::engine::{Comparison, Flow, Label, Op, Register, Stepper, Word};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Precision;
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::Type;
use crate::firmware::pc::within;

/// An open FOR loop.
pub struct For {
    counter: Place,
    stepper: Stepper,
    limit: Register,
    step: Register,
    body: Label,
}

impl Place {
    /// The register that the variable is or is reached through.
    fn identity(&self) -> (Register, usize) {
        match &self.storage {
            Storage::Register(register) | Storage::Pointer(register) => (*register, self.offset),
            Storage::Block(array) => (array.handle, self.offset),
        }
    }
}

impl Compiler<'_> {
    fn counter(&mut self) -> Parsed<(Place, Precision)> {
        let place = self.place()?;
        match place.ty {
            Type::Number(precision) if place.subscripts.is_empty() => Ok((place, precision)),
            _ => Err(Error::TypeMismatch.because("a loop's counter must be a simple numeric variable")),
        }
    }

    /// Emits a value into a register that lasts as long as the loop.
    fn kept(&mut self, value: &Expr) -> Parsed<Register> {
        if let Node::Constant(_) = value.node {
            return self.emit(value);
        }
        let kept = self.local()?;
        self.emit_into(value, kept).map(|()| kept)
    }

    pub(super) fn for_loop(&mut self) -> Parsed {
        let (counter, precision) = self.counter()?;
        self.expect("=")?;
        let ty = counter.ty;
        let bound = |this: &mut Self| this.expression().and_then(|value| this.stored_as(value, ty));
        let first = bound(self)?;
        self.expect("TO")?;
        let limit = bound(self)?;
        let step =
            if self.accept("STEP") { bound(self)? } else { self.stored_as(Expr::whole(Precision::Integer, 1), ty)? };
        let always_runs = self.variant == Variant::Model100 || self.is_within([&first, &limit, &step], precision);

        let (location, value) = (self.locate(&counter)?, self.kept(&first)?);
        // The Model 100 sets the counter before it works out the limit.
        if self.variant == Variant::Model100 {
            self.store(location.clone(), value);
        }
        let (limit, step) = (self.kept(&limit)?, self.kept(&step)?);
        self.store(location, value);
        let (stepper, body, end) = (self.variant.format(precision).stepper, self.code.label(), self.code.label());
        if !always_runs {
            self.skip_if_past(ty, [value, limit, step], end)?;
        }
        if self.variant.is_line_numbered() {
            self.code.emit(Op::For { stepper, counter: counter.identity().0, limit, step });
        }
        self.code.place(body);
        if self.is_empty_loop() {
            self.code.serve(|basic, _| Ok(basic.clock.idle_pass().map_or(Flow::Next, Flow::Sleep)));
        }
        self.open_block(BlockKind::For(For { counter, stepper, limit, step, body }), end)
    }

    /// Whether constants alone show that a loop makes a pass.
    fn is_within(&self, bounds: [&Expr; 3], precision: Precision) -> bool {
        let real = |bound: &Expr| {
            if let Node::Constant(word) = bound.node { Some((self.variant.format(precision).real)(word)) } else { None }
        };
        matches!(bounds.map(real), [Some(first), Some(limit), Some(step)] if first != limit && within(first, step, limit))
    }

    fn skip_if_past(&mut self, ty: Type, [value, limit, step]: [Register; 3], end: Label) -> Parsed {
        let (downwards, go, zero) = (self.code.label(), self.code.label(), self.code.constant(Word::ZERO)?);
        self.jump_comparing(Comparison::LESS, ty, [step, zero], downwards);
        self.jump_comparing(Comparison::GREATER.negated(), ty, [value, limit], go);
        self.code.emit(Op::Jump(end));
        self.code.place(downwards);
        self.jump_comparing(Comparison::LESS, ty, [value, limit], end);
        self.code.place(go);
        Ok(())
    }

    /// Whether NEXT comes at once, as in a loop that is there only to take time.
    fn is_empty_loop(&self) -> bool {
        let mut following = self.tokens[self.at..].iter().map(|token| &token.kind);
        following.find(|kind| !matches!(kind, Kind::EndOfLine | Kind::LineNumber(_) | Kind::Word(":")))
            == Some(&Kind::Word("NEXT"))
    }

    pub(super) fn next(&mut self) -> Parsed {
        if self.at_end() {
            return self.end_for(None);
        }
        self.list(|this| this.counter().and_then(|(counter, _)| this.end_for(Some(counter.identity())))).map(drop)
    }

    fn end_for(&mut self, counter: Option<(Register, usize)>) -> Parsed {
        let is_mine = |block: &Block| matches!(&block.kind, BlockKind::For(open) if counter.is_none_or(|counter| counter == open.counter.identity()));
        if self.variant.is_line_numbered() {
            self.code.emit(Op::Next(counter.map(|counter| counter.0)));
            self.take_block(is_mine).into_iter().for_each(|block| self.code.place(block.end));
            return Ok(());
        }
        let Some(Block { kind: BlockKind::For(open), end, .. }) = self.take_block(is_mine) else {
            return Err(Error::NextWithoutFor.because("the innermost open block is not a FOR loop on this variable"));
        };
        let For { stepper, limit, step, body, .. } = open;
        if let Storage::Register(counter) = open.counter.storage {
            self.code.emit(match open.counter.ty {
                Type::Number(Precision::Single) => Op::LoopSingle { counter, limit, step, body },
                _ => Op::Loop { stepper, counter, limit, step, body },
            });
        } else {
            // A parameter is stepped in a register that stands in for it.
            let (location, value, again) = (self.locate(&open.counter)?, self.temporary()?, self.code.label());
            self.load(location.clone(), value);
            self.code.emit(Op::Loop { stepper, counter: value, limit, step, body: again });
            self.store(location.clone(), value);
            self.code.emit(Op::Jump(end));
            self.code.place(again);
            self.store(location, value);
            self.code.emit(Op::Jump(body));
        }
        self.code.place(end);
        Ok(())
    }

    /// The block that a statement closes. Only QuickBASIC insists that it be the innermost.
    fn take_block(&mut self, is_mine: impl Fn(&Block) -> bool) -> Option<Block> {
        let reach = if self.variant.is_line_numbered() { self.blocks.len() } else { 1 };
        let back = self.blocks.iter().rev().take(reach).position(is_mine)?;
        Some(self.blocks.remove(self.blocks.len() - 1 - back))
    }

    pub(super) fn while_loop(&mut self) -> Parsed {
        let (top, end) = (self.code.label(), self.code.label());
        self.code.place(top);
        self.open_block(BlockKind::While { top }, end)?;
        let condition = self.expression()?;
        self.jump_if(&condition, false, end)
    }

    pub(super) fn wend(&mut self) -> Parsed {
        let open = self.take_block(|block| matches!(block.kind, BlockKind::While { .. }));
        let Some(Block { kind: BlockKind::While { top }, end, .. }) = open else {
            return Err(Error::WendWithoutWhile.because("no WHILE loop is open here"));
        };
        self.code.emit(Op::Jump(top));
        self.code.place(end);
        Ok(())
    }

    /// WHILE or UNTIL and its condition, with the truth that keeps the loop going.
    fn loop_condition(&mut self) -> Parsed<Option<(Expr, bool)>> {
        self.choose(&[("WHILE", true), ("UNTIL", false)]).map(|truth| Ok((self.expression()?, truth))).transpose()
    }

    pub(super) fn do_loop(&mut self) -> Parsed {
        let (top, end) = (self.code.label(), self.code.label());
        self.code.place(top);
        self.open_block(BlockKind::Do { top }, end)?;
        self.loop_condition()?.map_or(Ok(()), |(condition, truth)| self.jump_if(&condition, !truth, end))
    }

    /// LOOP.
    pub(super) fn end_do(&mut self) -> Parsed {
        let open = self.take_block(|block| matches!(block.kind, BlockKind::Do { .. }));
        let Some(Block { kind: BlockKind::Do { top }, end, .. }) = open else {
            return Err(self.misplaced("the innermost open block is not a DO loop"));
        };
        match self.loop_condition()? {
            Some((condition, truth)) => self.jump_if(&condition, truth, top)?,
            None => self.code.emit(Op::Jump(top)),
        }
        self.code.place(end);
        Ok(())
    }

    pub(super) fn exit(&mut self) -> Parsed {
        let is_left: fn(&BlockKind) -> bool = if self.accept("FOR") {
            |kind| matches!(kind, BlockKind::For(_))
        } else if self.accept("DO") {
            |kind| matches!(kind, BlockKind::Do { .. })
        } else if self.accept("SUB") || self.accept("FUNCTION") || self.accept("DEF") {
            return self.leave_procedure();
        } else {
            return Err(self.expected("FOR, DO, SUB, FUNCTION or DEF"));
        };
        let block = self.blocks.iter().rfind(|block| is_left(&block.kind));
        self.code.emit(Op::Jump(block.ok_or_else(|| self.misplaced("no such loop is open here"))?.end));
        Ok(())
    }
}
