//! The front end: tokens in, code out, with no tree kept above the level of an expression.
//!
//! A listing is compiled twice. The first pass is thrown away but for its [`Outline`], which tells the second about
//! what is used before it is defined: labels and procedures.

mod assign;
mod branches;
mod cursor;
mod declare;
mod emit;
mod expression;
mod loops;
mod names;
mod procedures;
mod typing;
mod wide;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub use expression::{Expr, Node, Parameter};
pub use names::Place;

use super::Variant;
use super::error::{self, Error};
use super::library;
use super::read::{Kind, Text, Token, tokens};
use super::runtime::{Microsoft, Procedure, Tables, Type};
use crate::basic::engine::{Builder, Code, Fault, Label, Op, Register, Source, Span};
use branches::{Block, LineIf, Target};
use names::Names;
use procedures::{Body, Signature};

/// What compiling a statement comes to.
pub type Parsed<T = ()> = Result<T, Fault>;

/// How well a text reads in one dialect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    /// Lines that it cannot accept.
    pub bad_lines: usize,
    /// Things that the other dialects would accept too, but mean something only in this one.
    pub clues: usize,
}

pub struct Compiled {
    pub program: anyhow::Result<(Code<Microsoft>, Tables)>,
    pub evidence: Evidence,
}

/// What a pass has learnt of the whole listing.
#[derive(Default)]
pub struct Outline {
    /// Each label and line number, with the count of DATA items before it.
    targets: HashMap<Target, usize>,
    signatures: HashMap<String, Signature>,
    /// The first type that DEFINT and its kin give each letter.
    letters: [Option<Type>; 26],
    /// Whether it has ON KEY or ON TIMER.
    pub traps_events: bool,
    /// Whether it draws, and whether it has a SCREEN statement, without which a PC cannot.
    pub sets_screen: bool,
    pub draws: bool,
}

pub struct Compiler<'a> {
    pub variant: Variant,
    pub code: Builder<Microsoft>,
    pub tables: Tables,
    pub evidence: Evidence,
    /// What the first pass found; `None` in the first pass.
    known: Option<&'a Outline>,
    pub found: Outline,
    tokens: &'a [Token],
    at: usize,
    /// The first error, and the line of the last.
    fault: Option<(Fault, usize)>,
    names: Names,
    labels: HashMap<Target, Label>,
    procedures: HashMap<String, Rc<Procedure>>,
    /// SUBs and FUNCTIONs, which are compiled after the rest.
    bodies: Vec<Body>,
    blocks: Vec<Block>,
    line_ifs: Vec<LineIf>,
    statement: Statement,
    /// Registers for intermediate values, shared by all statements that call no procedure.
    scratch: Vec<Register>,
}

/// The statement being compiled.
#[derive(Clone, Copy, Default)]
struct Statement {
    span: Span,
    /// Whether it may call a procedure, which its intermediate values must outlast.
    calls: bool,
    scratch_used: usize,
    /// How deep the parser is in an expression.
    nesting: usize,
    /// Whether another statement may follow without a colon, as after THEN.
    runs_on: bool,
}

pub fn compile(name: &str, text: &Text, variant: Variant) -> Compiled {
    let tokens = tokens(text, variant);
    let outline = Compiler::run(variant, &tokens, None).found;
    let Compiler { code, tables, mut evidence, fault, .. } = Compiler::run(variant, &tokens, Some(&outline));
    let source = Source { name: name.to_owned(), lines: text.lines() };
    if variant == Variant::Quick {
        // A remark without a line number leaves no token, but GW-BASIC would not load it.
        let is_remark = |line: &&String| line.trim_start().starts_with(['\'', 'R', 'r']);
        evidence.clues += source.lines.iter().filter(is_remark).count();
    }
    let program = match fault {
        Some((fault, _)) if !variant.is_line_numbered() => {
            let message = fault.number.map(|number| error::message(variant, number, None));
            let message = message.as_deref().unwrap_or("the listing cannot be run");
            Err(source.report(message, fault.span.unwrap_or_default(), &fault.cause))
        }
        _ => Ok((code.finish(source), tables)),
    };
    Compiled { program, evidence }
}

impl<'a> Compiler<'a> {
    fn run(variant: Variant, tokens: &'a [Token], known: Option<&'a Outline>) -> Self {
        let mut compiler = Self {
            variant,
            code: Builder::new(),
            tables: Tables::default(),
            evidence: Evidence::default(),
            known,
            found: Outline::default(),
            tokens,
            at: 0,
            fault: None,
            names: Names::new(variant),
            labels: HashMap::new(),
            procedures: HashMap::new(),
            bodies: Vec::new(),
            blocks: Vec::new(),
            line_ifs: Vec::new(),
            statement: Statement::default(),
            scratch: Vec::new(),
        };
        compiler.guarded(Self::create_procedures);
        compiler.lines(tokens.len());
        compiler.code.emit(Op::End);
        compiler.close_blocks();
        compiler.export_variables();
        for body in std::mem::take(&mut compiler.bodies) {
            compiler.body(body);
        }
        compiler.count_clues();
        compiler
    }

    /// Compiles the tokens before `end`.
    fn lines(&mut self, end: usize) {
        let mut starts_line = true;
        while self.at < end {
            let is_label = self.variant == Variant::Quick && starts_line && *self.peek_at(1) == Kind::Word(":");
            if starts_line && !matches!(self.peek(), Kind::EndOfLine | Kind::LineNumber(_)) && self.starts_unnumbered()
            {
                self.count_unnumbered_line();
            }
            starts_line = false;
            match self.peek() {
                Kind::EndOfLine => {
                    self.end_line();
                    starts_line = true;
                }
                &Kind::LineNumber(number) => {
                    self.code.line(number);
                    self.guarded(|this| this.define(Target::Line(number)));
                    starts_line = true;
                }
                Kind::Name(name, None) if is_label => self.guarded(|this| this.define(Target::Label(name.clone()))),
                Kind::Word(":") => {}
                _ => {
                    self.guarded(Self::statement);
                    continue;
                }
            }
            self.at += 1;
        }
    }

    fn starts_unnumbered(&self) -> bool {
        self.at == 0 || self.tokens[self.at - 1].kind == Kind::EndOfLine
    }

    fn count_unnumbered_line(&mut self) {
        let Evidence { bad_lines, clues } = &mut self.evidence;
        *if self.variant.is_line_numbered() { bad_lines } else { clues } += 1;
    }

    fn count_clues(&mut self) {
        self.evidence.clues += match self.variant {
            Variant::Quick => self.tokens.iter().filter(|token| token.is_quickbasics_own()).count() + self.vga_modes(),
            Variant::Gw => 0,
            Variant::Model100 => usize::from(self.found.draws && !self.found.sets_screen),
        };
    }

    /// How often a mode that GW-BASIC lacks is named: after SCREEN, or as the value of a variable that follows SCREEN.
    fn vga_modes(&self) -> usize {
        let is_vga = |kind: &Kind| matches!(kind, Kind::Number(_, value) if (11.0..=13.0).contains(&value.real()));
        let pairs = self.tokens.windows(2).filter(|pair| pair[0].kind == Kind::Word("SCREEN"));
        let modes: Vec<&Kind> = pairs.map(|pair| &pair[1].kind).collect();
        let variables: HashSet<&str> = modes.iter().filter_map(|mode| mode.name()).collect();
        let sets_mode = |three: &&[Token]| {
            three[1].kind == Kind::Word("=") && three[0].kind.name().is_some_and(|name| variables.contains(name))
        };
        let values = self.tokens.windows(3).filter(sets_mode).map(|three| &three[2].kind);
        values.chain(modes).filter(|kind| is_vga(kind)).count()
    }

    /// Does some compiling. An error is noted, left in the code to be raised if it is reached, and passed over.
    fn guarded(&mut self, compile: impl FnOnce(&mut Self) -> Parsed) {
        if let Err(fault) = compile(self) {
            self.reject(fault);
        }
    }

    fn reject(&mut self, fault: Fault) {
        let fault = fault.at(self.statement.span);
        let line = fault.span.map_or(0, |span| span.line);
        self.code.fail(fault.clone());
        let (first, last_line) = self.fault.take().map_or((fault, None), |(first, line)| (first, Some(line)));
        self.evidence.bad_lines += usize::from(last_line != Some(line));
        self.fault = Some((first, line));
    }

    fn statement(&mut self) -> Parsed {
        let start = self.at;
        self.begin_statement();
        let compiled = self.dispatch().and_then(|()| match self.statement.runs_on || self.at_end() {
            true => Ok(()),
            false => Err(self.expected("the end of the statement")),
        });
        if compiled.is_err() {
            self.at = self.at.max(start + 1);
            self.skip_statement();
        }
        compiled
    }

    fn begin_statement(&mut self) {
        let rest = &self.tokens[self.at..];
        let ends = |token: &Token| matches!(token.kind, Kind::EndOfLine | Kind::Word(":" | "THEN" | "ELSE"));
        let own = &rest[..1 + rest[1..].iter().take_while(|token| !ends(token)).count()];
        let (first, last) = (own[0].span, own[own.len() - 1].span);
        let span = if first.line == last.line { Span { end: last.end, ..first } } else { first };
        let calls = own.iter().any(|token| self.may_call(&token.kind));
        self.statement = Statement { span, calls, ..Statement::default() };
        self.code.statement(span);
        if self.known.is_some_and(|known| known.traps_events) {
            self.code.serve(Microsoft::poll_events);
        }
    }

    fn dispatch(&mut self) -> Parsed {
        let keyword = match self.peek() {
            Kind::Name(..) => return self.assignment_or_call(),
            &Kind::Word(keyword) => keyword,
            Kind::Data(items) => return self.data(items),
            Kind::Metacommand(text) => return self.metacommand(text),
            _ => return Err(self.expected("a statement")),
        };
        self.at += 1;
        self.found.sets_screen |= keyword == "SCREEN";
        match keyword {
            "LET" => self.assignment(),
            "SWAP" => self.swap(),
            "READ" => self.read(),
            "RESTORE" => self.restore(),
            "IF" => self.if_then(),
            "ELSEIF" => self.else_if(),
            "ELSE" => self.otherwise(),
            "ENDIF" => self.end_if(),
            "SELECT" => self.select(),
            "CASE" => self.case(),
            "END" => self.end(),
            "GOTO" => self.goto(),
            "GOSUB" => self.gosub(),
            "RETURN" => self.go_back(),
            "ON" => self.on(),
            "RESUME" => self.resume(),
            "FOR" => self.for_loop(),
            "NEXT" => self.next(),
            "WHILE" => self.while_loop(),
            "WEND" => self.wend(),
            "DO" => self.do_loop(),
            "LOOP" => self.end_do(),
            "EXIT" => self.exit(),
            "DIM" | "REDIM" | "STATIC" | "SHARED" | "COMMON" => self.declaration(keyword),
            "DEFINT" | "DEFLNG" | "DEFSNG" | "DEFDBL" | "DEFSTR" => self.default_type(keyword),
            "ERASE" => self.erase(),
            "CONST" => self.constants(),
            "TYPE" => self.record_type(),
            "OPTION" => self.option_base(),
            "DECLARE" => self.declare(),
            "SUB" | "FUNCTION" => self.defer_body(keyword),
            "DEF" if !self.is_next("SEG") && !self.is_next("USR") => self.def_fn(),
            "CALL" | "CALLS" => self.call(),
            _ => library::statement(self, keyword).unwrap_or_else(|| {
                self.at -= 1;
                Err(self.expected("a statement"))
            }),
        }
    }

    /// Passes over a statement that cannot be carried out here. It is an error only if it is reached.
    pub fn unsupported(&mut self, what: &str) -> Parsed {
        self.code.fail(error::unsupported(what));
        self.skip_statement();
        Ok(())
    }

    /// A register for a value that is needed only within this statement.
    pub fn temporary(&mut self) -> Parsed<Register> {
        if self.statement.calls {
            return self.local();
        }
        if self.statement.scratch_used == self.scratch.len() {
            self.scratch.push(self.code.register()?);
        }
        self.statement.scratch_used += 1;
        Ok(self.scratch[self.statement.scratch_used - 1])
    }

    fn misplaced(&self, cause: &'static str) -> Fault {
        Error::Syntax.because(cause).at(self.statement.span)
    }
}
