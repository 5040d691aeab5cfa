//! Labels and jumps, IF, SELECT CASE, and the trapping of errors.

use super::loops::For;
use super::names::Storage;
use super::{Compiler, Expr, Node, Parameter, Parsed, Place};
use crate::basic::engine::{Comparison, Fault, Flow, Label, LineNumber, Op, Span};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::library::{self, Read};
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::Resume;

/// Loops, block IFs and SELECTs inside one another.
pub const MAX_OPEN_BLOCKS: usize = 1000;

/// What a jump names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Line(LineNumber),
    Label(String),
}

/// A statement that waits for the one that closes it.
pub struct Block {
    pub kind: BlockKind,
    /// Just after the closing statement.
    pub end: Label,
    span: Span,
    line: Option<LineNumber>,
}

pub enum BlockKind {
    /// `next` is where a failed test goes.
    If {
        next: Option<Label>,
    },
    Select {
        subject: Expr,
        next: Option<Label>,
    },
    For(For),
    While {
        top: Label,
    },
    Do {
        top: Label,
    },
    /// A DEF FN of several lines.
    Def,
}

/// An IF that ends with its line.
pub struct LineIf {
    /// Where a failed test goes, until there has been an ELSE.
    otherwise: Option<Label>,
    end: Label,
}

impl Compiler<'_> {
    fn label_of(&mut self, target: Target) -> Label {
        *self.labels.entry(target).or_insert_with(|| self.code.label())
    }

    pub(super) fn define(&mut self, target: Target) -> Parsed {
        if self.found.targets.insert(target.clone(), self.tables.data.len()).is_some() {
            return Err(Error::DuplicateDefinition.because("another line has this label").at(self.here()));
        }
        let label = self.label_of(target);
        self.code.place(label);
        Ok(())
    }

    /// A line number or a label; and the count of DATA items before it, or the error if there is no such line.
    fn target_name(&mut self) -> Parsed<(Target, Result<usize, Fault>)> {
        let (target, shown) = match *self.peek() {
            Kind::Number(precision, value) => {
                let number = (self.variant.format(precision).real)(value) as LineNumber;
                (Target::Line(number), format!("line {number}"))
            }
            Kind::Name(ref name, None) if self.variant == Variant::Quick => {
                (Target::Label(name.clone()), format!("label {name}"))
            }
            _ => return Err(self.expected("a line number or a label")),
        };
        let missing = Error::UndefinedLine.because(format!("there is no {shown}")).at(self.here());
        self.at += 1;
        let datum = self.known.map_or(Ok(0), |known| known.targets.get(&target).copied().ok_or(missing));
        Ok((target, datum))
    }

    pub(super) fn datum_at_target(&mut self) -> Parsed<usize> {
        self.target_name()?.1
    }

    pub fn target(&mut self) -> Parsed<Label> {
        let (target, datum) = self.target_name()?;
        self.assume_declared_types();
        match datum {
            Ok(_) => Ok(self.label_of(target)),
            // A missing line is an error only when the jump is taken.
            Err(missing) if self.variant.is_line_numbered() => {
                let (stub, after) = (self.code.label(), self.code.label());
                self.code.emit(Op::Jump(after));
                self.code.place(stub);
                self.code.fail(missing);
                self.code.place(after);
                Ok(stub)
            }
            Err(missing) => Err(missing),
        }
    }

    /// The line number 0 of ON ERROR and RESUME.
    pub fn accept_zero(&mut self) -> bool {
        let found = matches!(self.peek(), Kind::Number(_, value) if value.0 == 0);
        self.at += usize::from(found);
        found
    }

    pub(super) fn goto(&mut self) -> Parsed {
        let target = self.target()?;
        self.code.emit(Op::Jump(target));
        self.ignore_rest();
        Ok(())
    }

    pub(super) fn gosub(&mut self) -> Parsed {
        let target = self.target()?;
        self.code.emit(Op::Gosub(target));
        self.ignore_rest();
        Ok(())
    }

    /// The interpreters never look at what follows the line number, and some programs put a remark there.
    fn ignore_rest(&mut self) {
        if self.variant.is_line_numbered() {
            self.skip_statement();
        }
    }

    /// RETURN.
    pub(super) fn go_back(&mut self) -> Parsed {
        if self.at_end() {
            self.code.emit(Op::Return);
            return Ok(());
        }
        let target = self.target()?;
        self.code.serve(move |_, context| match context.stack.leave_gosub() {
            Some(_) => Ok(Flow::Jump(context.code.address(target))),
            None => Err(Error::ReturnWithoutGosub.because("no GOSUB is waiting for this RETURN")),
        });
        Ok(())
    }

    pub(super) fn on(&mut self) -> Parsed {
        if self.accept("ERROR") {
            self.expect("GOTO")?;
            let handler = if self.accept_zero() { None } else { Some(self.target()?) };
            self.code.serve(move |basic, context| basic.errors.set_handler(handler.map(|at| context.code.address(at))));
            return Ok(());
        }
        if let Some(compiled) = library::on_event(self) {
            return compiled;
        }
        let choice = self.register(Parameter::Integer)?;
        let returns = self.choose(&[("GOTO", false), ("GOSUB", true)]).ok_or_else(|| self.expected("GOTO or GOSUB"))?;
        let targets = self.list(|this| (!this.is_next(",") && !this.at_end()).then(|| this.target()).transpose())?;
        self.code.serve(move |_, context| {
            let out_of_range = |_| Error::IllegalCall.because("ON takes a number from 0 to 255");
            let choice = u8::try_from(context.registers.int(choice)).map_err(out_of_range)?;
            Ok(match targets.get(usize::from(choice).wrapping_sub(1)) {
                Some(&Some(target)) if returns => Flow::Gosub(context.code.address(target)),
                Some(&Some(target)) => Flow::Jump(context.code.address(target)),
                _ => Flow::Next,
            })
        });
        Ok(())
    }

    pub(super) fn resume(&mut self) -> Parsed {
        let resume = if self.accept("NEXT") {
            Resume::Next
        } else if self.accept_zero() || self.at_end() {
            Resume::Again
        } else {
            Resume::At(self.target()?)
        };
        self.code.serve(move |basic, context| basic.resume(resume, context));
        Ok(())
    }

    pub(super) fn open_block(&mut self, kind: BlockKind, end: Label) -> Parsed {
        if self.blocks.len() == MAX_OPEN_BLOCKS {
            return Err(Fault::fatal(format!("{MAX_OPEN_BLOCKS} blocks are open, the limit")));
        }
        let line = self.code.present_line();
        self.blocks.push(Block { kind, end, span: self.statement.span, line });
        Ok(())
    }

    /// Rejects the blocks that are still open at the end of the module or of a procedure.
    pub(super) fn close_blocks(&mut self) {
        for Block { kind, end, span, line } in std::mem::take(&mut self.blocks) {
            let fault = match kind {
                BlockKind::If { .. } => Error::Syntax.because("this block IF has no END IF"),
                BlockKind::Select { .. } => Error::Syntax.because("this SELECT has no END SELECT"),
                BlockKind::For(_) => Error::ForWithoutNext.because("this FOR has no NEXT"),
                BlockKind::While { .. } => Error::WhileWithoutWend.because("this WHILE has no WEND"),
                BlockKind::Do { .. } => Error::Syntax.because("this DO has no LOOP"),
                BlockKind::Def => Error::Syntax.because("this DEF has no END DEF"),
            };
            line.into_iter().for_each(|line| self.code.line(line));
            self.code.statement(span);
            self.code.place(end);
            if self.variant.is_line_numbered() { self.code.fail(fault) } else { self.reject(fault.at(span)) }
        }
    }

    /// Parses a condition, and gives the label to which it jumps when false.
    fn test(&mut self) -> Parsed<Label> {
        let (condition, failed) = (self.expression()?, self.code.label());
        self.jump_if(&condition, false, failed)?;
        if self.variant.is_line_numbered() {
            self.accept(",");
        }
        if !self.is_next("GOTO") {
            self.expect("THEN")?;
        }
        Ok(failed)
    }

    pub(super) fn if_then(&mut self) -> Parsed {
        let (failed, end) = (self.test()?, self.code.label());
        if self.variant == Variant::Quick && *self.peek() == Kind::EndOfLine && self.line_ifs.is_empty() {
            return self.open_block(BlockKind::If { next: Some(failed) }, end);
        }
        self.line_ifs.push(LineIf { otherwise: Some(failed), end });
        self.consequence()
    }

    /// What follows THEN or ELSE on the same line: a line number, or statements.
    fn consequence(&mut self) -> Parsed {
        if matches!(self.peek(), Kind::Number(..)) {
            return self.goto();
        }
        self.statement.runs_on = true;
        Ok(())
    }

    /// ELSE.
    pub(super) fn otherwise(&mut self) -> Parsed {
        if self.line_ifs.is_empty() && self.variant == Variant::Quick {
            self.next_branch()?;
            return self.consequence();
        }
        // It belongs to the nearest IF that has none. Without one the interpreters pass over the rest of the line.
        while let Some(complete) = self.line_ifs.pop_if(|open| open.otherwise.is_none()) {
            self.code.place(complete.end);
        }
        let LineIf { otherwise, end } =
            self.line_ifs.pop().unwrap_or_else(|| LineIf { otherwise: None, end: self.code.label() });
        self.code.emit(Op::Jump(end));
        otherwise.into_iter().for_each(|label| self.code.place(label));
        self.line_ifs.push(LineIf { otherwise: None, end });
        self.consequence()
    }

    pub(super) fn end_line(&mut self) {
        for LineIf { otherwise, end } in std::mem::take(&mut self.line_ifs) {
            otherwise.into_iter().chain([end]).for_each(|label| self.code.place(label));
        }
    }

    /// Ends a branch of a block IF and begins the next.
    fn next_branch(&mut self) -> Parsed {
        let Some(Block { kind: BlockKind::If { next: next @ Some(_) }, end, .. }) = self.blocks.last_mut() else {
            return Err(self.misplaced("no block IF is open here, or it has had its ELSE"));
        };
        self.code.emit(Op::Jump(*end));
        next.take().into_iter().for_each(|label| self.code.place(label));
        Ok(())
    }

    pub(super) fn else_if(&mut self) -> Parsed {
        self.next_branch()?;
        let failed = self.test()?;
        self.await_next(failed);
        self.consequence()
    }

    fn await_next(&mut self, failed: Label) {
        if let Some(Block { kind: BlockKind::If { next } | BlockKind::Select { next, .. }, .. }) =
            self.blocks.last_mut()
        {
            *next = Some(failed);
        }
    }

    pub(super) fn end_if(&mut self) -> Parsed {
        self.end_choice(|kind| matches!(kind, BlockKind::If { .. }), "no block IF is open here")
    }

    fn end_choice(&mut self, is_mine: fn(&BlockKind) -> bool, otherwise: &'static str) -> Parsed {
        let block = self.blocks.pop_if(|block| is_mine(&block.kind)).ok_or_else(|| self.misplaced(otherwise))?;
        if let BlockKind::If { next: Some(next) } | BlockKind::Select { next: Some(next), .. } = block.kind {
            self.code.place(next);
        }
        self.code.place(block.end);
        Ok(())
    }

    pub(super) fn select(&mut self) -> Parsed {
        self.expect("CASE")?;
        let (value, kept, end) = (self.argument(Parameter::Any)?, self.local()?, self.code.label());
        self.emit_into(&value, kept)?;
        let place = Place { ty: value.ty, storage: Storage::Register(kept), subscripts: Vec::new(), offset: 0 };
        self.open_block(BlockKind::Select { subject: Expr::new(value.ty, Node::Load(place))?, next: None }, end)
    }

    pub(super) fn case(&mut self) -> Parsed {
        let Some(Block { kind: BlockKind::Select { subject, next }, end, .. }) = self.blocks.last() else {
            return Err(self.misplaced("no SELECT CASE is open here"));
        };
        let (subject, previous, end) = (subject.clone(), *next, *end);
        if let Some(previous) = previous {
            self.code.emit(Op::Jump(end));
            self.code.place(previous);
        }
        let (body, failed) = (self.code.label(), self.code.label());
        self.await_next(failed);
        if !self.accept("ELSE") {
            self.list(|this| this.case_test(&subject, body))?;
            self.code.emit(Op::Jump(failed));
            self.code.place(body);
        }
        Ok(())
    }

    fn case_test(&mut self, subject: &Expr, body: Label) -> Parsed {
        self.accept("IS");
        let comparison = self.comparison();
        let (mut value, mut holds, below) =
            (self.expression()?, comparison.unwrap_or(Comparison::EQUAL), self.code.label());
        if comparison.is_none() && self.accept("TO") {
            self.jump_if(&self.compare(Comparison::LESS, subject.clone(), value)?, true, below)?;
            (value, holds) = (self.expression()?, Comparison::GREATER.negated());
        }
        self.jump_if(&self.compare(holds, subject.clone(), value)?, true, body)?;
        self.code.place(below);
        Ok(())
    }

    pub(super) fn end(&mut self) -> Parsed {
        if self.accept("IF") {
            self.end_if()
        } else if self.accept("SELECT") {
            self.end_choice(|kind| matches!(kind, BlockKind::Select { .. }), "no SELECT CASE is open here")
        } else if self.accept("DEF") {
            self.end_def()
        } else {
            self.code.emit(Op::End);
            Ok(())
        }
    }
}
