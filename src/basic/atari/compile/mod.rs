//! From tokens to the engine's code.
//!
//! Variable `n` is register `n`. The tokens of a SAVE file have not been through the tokeniser, so each statement is
//! checked again here; a bad one is an error only when it is reached.

mod control;
mod expression;
mod function;
mod statement;
mod transfer;
mod vigil;

use std::collections::BTreeMap;

use super::listing::{DIRECT_LINE, Keyword, Kind, Line, Listing, Statement, Symbol, Token};
use super::run::{Basic, Context, Done, Flow};
use crate::basic::engine::{Builder, Code, Fault, Label, Register, Source, Span, Word};
use crate::firmware::atari::{ErrorCode, atascii};
use vigil::Vigils;

type Compiled<T = ()> = Result<T, Fault>;

/// Compiles a program whose first line lies at `address` in memory.
pub fn compile(name: &str, listing: &Listing, address: u16) -> Code<Basic> {
    let mut builder = Builder::new();
    for _ in &listing.variables {
        builder.register().expect("there are far more registers than variables");
    }
    let labels = listing.lines.keys().map(|&number| (number, builder.label())).collect();
    let next_line = builder.label();
    let mut compiler = Compiler {
        builder,
        listing,
        labels,
        number: 0,
        next_line,
        span: Span::default(),
        tokens: &[],
        address,
        temporaries: Vec::new(),
        temporaries_used: 0,
        peeks: 0,
        vigils: Vigils::find(listing),
        is_guard: false,
        standing_counters: Vec::new(),
    };
    let mut source = Source { name: name.to_owned(), lines: Vec::new() };
    for (index, (&number, line)) in listing.lines.iter().enumerate() {
        let row = line.row.unwrap_or(index);
        source.lines.resize(source.lines.len().max(row + 1), String::new());
        source.lines[row] = compiler.line(number, line, row);
    }
    compiler.serve(Basic::end);
    compiler.builder.finish(source)
}

struct Compiler<'a> {
    builder: Builder<Basic>,
    listing: &'a Listing,
    labels: BTreeMap<u16, Label>,
    /// The present line's number, and where a false IF goes.
    number: u16,
    next_line: Label,
    /// The present statement, what is left of it, and where that lies in memory.
    span: Span,
    tokens: &'a [Token],
    address: u16,
    /// Registers for results within one statement.
    temporaries: Vec<Register>,
    temporaries_used: usize,
    peeks: u32,
    vigils: Vigils,
    /// Whether the present statement is an IF that leads out of a vigil.
    is_guard: bool,
    /// The counters of loops with `STEP 0`, which is a way to wait.
    standing_counters: Vec<Register>,
}

fn syntax_error() -> Fault {
    ErrorCode::Syntax.into()
}

impl<'a> Compiler<'a> {
    /// Compiles a line, and gives the text that errors show for it.
    fn line(&mut self, number: u16, line: &'a Line, row: usize) -> String {
        if number == DIRECT_LINE {
            self.serve(Basic::end);
        }
        self.builder.line(number.into());
        self.builder.place(self.labels[&number]);
        if number == DIRECT_LINE {
            self.effect(|basic, context| basic.numbers_from_memory(context));
        }
        (self.number, self.next_line) = (number, self.builder.label());
        self.address += Line::HEADER_BYTES as u16;
        let mut listed = self.listing.list(number, line);
        for (index, (statement, place)) in line.statements.iter().zip(&listed.statements).enumerate() {
            self.span = Span { line: row, start: place.start, end: place.end };
            self.builder.statement(self.span);
            if index == 0 && self.vigils.ends.contains(&number) {
                self.effect(|basic, _| basic.end_vigil());
            }
            if index == 0 && self.vigils.heads.contains(&number) {
                self.act(|basic, _| basic.keep_vigil());
            }
            self.is_guard = self.vigils.guards.contains(&(number, index));
            let outcome = self.whole_statement(statement);
            if let Some(mistake) = &line.mistake {
                // Shown as it was typed, without the word that LIST puts before it.
                listed.text.drain(place.start..=place.start + Keyword::Error.name().len());
                let span =
                    Span { start: place.start + mistake.column, end: place.start + mistake.column + 1, line: row };
                self.builder.fail(Fault::new(ErrorCode::Syntax as u8, mistake.cause.clone()).at(span));
            } else if let Err(fault) = outcome {
                self.builder.fail(fault);
            }
        }
        self.builder.place(self.next_line);
        atascii::to_text(&listed.text)
    }

    fn whole_statement(&mut self, statement: &'a Statement) -> Compiled {
        (self.tokens, self.temporaries_used) = (&statement.body, 0);
        self.address += Line::STATEMENT_HEADER_BYTES as u16;
        let outcome =
            self.statement(statement.keyword).and_then(|()| if self.at_end() { Ok(()) } else { Err(syntax_error()) });
        while self.next().is_some() {}
        outcome
    }

    fn next(&mut self) -> Option<&'a Token> {
        let token = self.tokens.split_off_first()?;
        self.address += token.bytes() as u16;
        Some(token)
    }

    fn symbol(&self) -> Option<Symbol> {
        if let Some(Token::Symbol(symbol)) = self.tokens.first() { Some(*symbol) } else { None }
    }

    fn accept(&mut self, symbol: Symbol) -> bool {
        self.symbol() == Some(symbol) && self.next().is_some()
    }

    fn expect(&mut self, symbol: Symbol) -> Compiled {
        if self.accept(symbol) { Ok(()) } else { Err(syntax_error()) }
    }

    fn at_end(&self) -> bool {
        matches!(self.tokens, [] | [Token::Symbol(Symbol::Colon | Symbol::EndOfLine) | Token::Raw(_)])
    }

    /// The kind of the variable that stands here.
    fn kind(&self) -> Option<Kind> {
        let Some(Token::Variable(number)) = self.tokens.first() else { return None };
        Some(self.listing.variables[usize::from(*number)].kind)
    }

    fn variable(&mut self, kind: Kind) -> Compiled<u8> {
        match (self.kind(), self.next()) {
            (Some(found), Some(Token::Variable(number))) if found == kind => Ok(*number),
            _ => Err(syntax_error()),
        }
    }

    fn temporary(&mut self) -> Compiled<Register> {
        if self.temporaries_used == self.temporaries.len() {
            self.temporaries.push(self.builder.register()?);
        }
        self.temporaries_used += 1;
        Ok(self.temporaries[self.temporaries_used - 1])
    }

    /// Emits a call of the run-time that says where to go next.
    fn serve(&mut self, service: impl Fn(&mut Basic, &mut Context) -> Done<Flow> + 'static) {
        self.builder
            .serve(move |basic, context| service(basic, context).or_else(|failure| basic.stalled(failure, context)));
    }

    /// Emits a call of the run-time after which the program goes on.
    fn act(&mut self, action: impl Fn(&mut Basic, &mut Context) -> Done + 'static) {
        self.serve(move |basic, context| action(basic, context).map(|()| Flow::Next));
    }

    /// Emits a call of the run-time that cannot fail.
    fn effect(&mut self, effect: impl Fn(&mut Basic, &mut Context) + 'static) {
        self.act(move |basic, context| {
            effect(basic, context);
            Ok(())
        });
    }

    /// Emits a call of the run-time that gives a number or a string, and says where that will be.
    fn compute<T: Into<Word>>(
        &mut self,
        function: impl Fn(&mut Basic, &mut Context) -> Done<T> + 'static,
    ) -> Compiled<Register> {
        let to = self.temporary()?;
        self.act(move |basic, context| {
            context.registers[to] = function(basic, context)?.into();
            Ok(())
        });
        Ok(to)
    }
}
