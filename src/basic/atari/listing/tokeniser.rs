//! One typed line into tokens, checking its syntax on the way.
//!
//! What a word means depends on where it stands: a statement's keyword is tried before a name (`LETTER=4` sets `TER`),
//! and a name runs on over letters and digits (`TOTAL` is no `TO`). Case 16 shows both.

use super::typed::skip_blanks;
use super::{Keyword, Kind, Line, MAX_VARIABLES, Mistake, Statement, Symbol, Syntax, Token, Variable};
use crate::firmware::atari::Decimal;

/// A line's length is kept in one byte.
const MAX_LINE_BYTES: usize = 255;
/// The most text that a line of one raw statement holds.
const MAX_RAW_BYTES: usize = MAX_LINE_BYTES - Line::HEADER_BYTES - Line::STATEMENT_HEADER_BYTES - 1;

/// Statements of Turbo-BASIC XL, whose listings look like Atari BASIC's until one comes.
const TURBO_STATEMENTS: &str = "-- BGET BLOAD BPUT CIRCLE CLS DO DPOKE ELSE ENDIF ENDPROC EXEC EXIT FCOLOR FILLTO LOOP \
                                MOVE PAINT PAUSE PROC REPEAT TEXT UNTIL WEND WHILE";

type Parsed<T = ()> = Result<T, Mistake>;

/// The statements of a line, without its number. A bad line becomes one [`Keyword::Error`] that holds its text.
pub fn tokenise(text: &[u8], variables: &mut Vec<Variable>) -> Line {
    let known = variables.len();
    let mut tokeniser = Tokeniser { text, rest: text, variables, statements: Vec::new(), bytes: Line::HEADER_BYTES };
    match tokeniser.line() {
        Ok(()) => Line { statements: tokeniser.statements, mistake: None, row: None },
        Err(mistake) => {
            variables.truncate(known);
            let body = vec![Token::Raw(text[..text.len().min(MAX_RAW_BYTES)].to_vec())];
            Line { statements: vec![Statement { keyword: Keyword::Error, body }], mistake: Some(mistake), row: None }
        }
    }
}

struct Tokeniser<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    variables: &'a mut Vec<Variable>,
    statements: Vec<Statement>,
    /// The line's length as tokens so far. Its limit also bounds the depth of brackets.
    bytes: usize,
}

/// What follows `word` at the start of `text`, in either case.
fn after<'a>(text: &'a [u8], word: &str) -> Option<&'a [u8]> {
    let (start, rest) = skip_blanks(text).split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word.as_bytes()).then_some(rest)
}

impl<'a> Tokeniser<'a> {
    fn mistake<T>(&self, cause: impl Into<String>) -> Parsed<T> {
        Err(Mistake { column: self.text.len() - skip_blanks(self.rest).len(), cause: cause.into() })
    }

    fn push(&mut self, token: Token) -> Parsed {
        self.bytes += token.bytes();
        if self.bytes > MAX_LINE_BYTES {
            return self.mistake(format!("the line takes more than {MAX_LINE_BYTES} bytes as tokens: split it"));
        }
        self.statements.last_mut().expect("a keyword comes first").body.push(token);
        Ok(())
    }

    /// Takes the first of `symbols` that stands here.
    fn accept(&mut self, symbols: &[Symbol]) -> Parsed<bool> {
        let found = symbols.iter().find_map(|&symbol| Some((symbol, after(self.rest, symbol.name())?)));
        let Some((symbol, rest)) = found else { return Ok(false) };
        self.rest = rest;
        self.push(Token::Symbol(symbol)).map(|()| true)
    }

    fn expect(&mut self, symbol: Symbol) -> Parsed {
        if self.accept(&[symbol])? { Ok(()) } else { self.mistake(format!("expected {}", symbol.name())) }
    }

    fn at_end_of_statement(&self) -> bool {
        matches!(skip_blanks(self.rest), [] | [b':', ..])
    }

    fn line(&mut self) -> Parsed {
        loop {
            self.refuse_turbo()?;
            let keyword = self.keyword();
            self.statements.push(Statement { keyword, body: Vec::new() });
            self.bytes += Line::STATEMENT_HEADER_BYTES;
            match keyword.grammar().1 {
                Syntax::Raw => return self.raw(keyword),
                Syntax::Pattern(pattern) => self.pattern(pattern)?,
                Syntax::Special if keyword == Keyword::If => {
                    self.expression()?;
                    self.expect(Symbol::Then)?;
                    if !self.constant()? {
                        continue;
                    }
                }
                Syntax::Special => self.special(keyword)?,
            }
            if !self.at_end_of_statement() {
                return self.mistake("expected the end of the statement");
            }
            if skip_blanks(after(self.rest, ":").unwrap_or(self.rest)).is_empty() {
                return self.push(Token::Symbol(Symbol::EndOfLine));
            }
            self.expect(Symbol::Colon)?;
        }
    }

    /// The same words may be variables, or begin their names.
    fn refuse_turbo(&self) -> Parsed {
        let is_statement = |word: &&str| {
            after(self.rest, word).is_some_and(|rest| {
                !rest.first().is_some_and(u8::is_ascii_alphanumeric)
                    && !matches!(skip_blanks(rest), [b'=' | b'(' | b'$' | b'.', ..])
            })
        };
        let word = TURBO_STATEMENTS.split(' ').find(is_statement);
        word.map_or(Ok(()), |word| self.mistake(format!("{word} belongs to Turbo-BASIC XL, which is not supported")))
    }

    fn keyword(&mut self) -> Keyword {
        let text = skip_blanks(self.rest);
        let fits = |keyword: &Keyword| {
            let name = keyword.name().as_bytes();
            let same = |(typed, letter): &(&u8, &u8)| {
                typed.eq_ignore_ascii_case(letter) || (**letter == b' ' && super::typed::is_blank(**typed))
            };
            let agreeing = text.iter().zip(name).take_while(same).count();
            let rest = &text[agreeing..];
            if agreeing == name.len() { Some(rest) } else { rest.strip_prefix(b".") }.map(|rest| (*keyword, rest))
        };
        // LIST marks a bad line so, and it must stay one. Any other line ends the search at the empty name of `Assign`.
        let marked = after(text, "ERROR-").map(|rest| (Keyword::Error, rest));
        let (keyword, rest) = marked.or_else(|| Keyword::ALL.iter().find_map(fits)).expect("the empty name fits");
        self.rest = rest;
        keyword
    }

    fn raw(&mut self, keyword: Keyword) -> Parsed {
        let mut text = skip_blanks(self.rest);
        if keyword == Keyword::Rem {
            // A remark keeps its indent, and is cut to fit rather than spoil its line.
            text = self.rest.strip_prefix(b" ").unwrap_or(self.rest);
            text = &text[..text.len().min((MAX_LINE_BYTES - 1).saturating_sub(self.bytes))];
        }
        self.push(Token::Raw(text.to_vec()))
    }

    fn pattern(&mut self, pattern: &str) -> Parsed {
        for part in pattern.bytes() {
            match part {
                b'?' if self.at_end_of_statement() => break,
                b'?' => {}
                b'n' => self.expression()?,
                b's' => self.string()?,
                b'v' if self.next_name().is_some_and(|(_, kind, _)| kind != Kind::Text) => {
                    self.reference().map(drop)?
                }
                b'v' => return self.mistake("expected a numeric variable"),
                b'#' => self.expect(Symbol::Hash)?,
                _ => self.expect(Symbol::Comma)?,
            }
        }
        Ok(())
    }

    fn special(&mut self, keyword: Keyword) -> Parsed {
        match keyword {
            Keyword::For => {
                self.pattern("v")?;
                self.expect(Symbol::Assign)?;
                self.expression()?;
                self.expect(Symbol::To)?;
                self.expression()?;
                if self.accept(&[Symbol::Step])? { self.expression() } else { Ok(()) }
            }
            Keyword::On => {
                self.expression()?;
                if !self.accept(&[Symbol::Goto, Symbol::Gosub])? {
                    return self.mistake("expected GOTO or GOSUB");
                }
                self.list(Symbol::Comma, Self::expression)
            }
            Keyword::Input | Keyword::Read => {
                if keyword == Keyword::Input && self.channel()? && !self.separator()? {
                    return self.mistake("expected , or ;");
                }
                self.list(Symbol::Comma, |this| this.reference().map(drop))
            }
            Keyword::Dim | Keyword::Com => self.list(Symbol::Comma, Self::dimension),
            Keyword::List if !self.at_string() => self.pattern("?n?,n"),
            Keyword::List => self.pattern("s?,n?,n"),
            Keyword::Print | Keyword::Question | Keyword::Lprint => self.print(keyword),
            _ if self.next_name().is_none() => self.mistake("expected a statement"),
            _ if self.reference()? == Kind::Text => self.expect(Symbol::TextAssign).and_then(|()| self.string()),
            _ if self.accept(&[Symbol::Assign])? => self.expression(),
            _ => self.mistake("expected =; the word before is no statement of Atari BASIC"),
        }
    }

    fn list(&mut self, separator: Symbol, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.accept(&[separator])? {
            item(self)?;
        }
        Ok(())
    }

    fn channel(&mut self) -> Parsed<bool> {
        if self.accept(&[Symbol::Hash])? { self.expression().map(|()| true) } else { Ok(false) }
    }

    fn separator(&mut self) -> Parsed<bool> {
        self.accept(&[Symbol::Comma, Symbol::Semicolon])
    }

    fn print(&mut self, keyword: Keyword) -> Parsed {
        let mut after_item = keyword != Keyword::Lprint && self.channel()?;
        while !self.at_end_of_statement() {
            if self.separator()? {
                after_item = false;
            } else if std::mem::replace(&mut after_item, true) {
                return self.mistake("expected , or ; between the items");
            } else if !self.at_string() || self.string_or_comparison()? && self.operator()? {
                // A number, or the rest of one that began by comparing strings.
                self.expression()?;
            }
        }
        Ok(())
    }

    fn dimension(&mut self) -> Parsed {
        match self.variable()? {
            Kind::Array => self.subscripts(Symbol::ArrayDimOpen),
            Kind::Text => self.bracketed(Symbol::TextDimOpen, Self::expression),
            Kind::Number => self.mistake("expected a size in brackets"),
        }
    }

    fn bracketed(&mut self, open: Symbol, inside: impl Fn(&mut Self) -> Parsed) -> Parsed {
        self.expect(open)?;
        inside(self)?;
        self.expect(Symbol::Close)
    }

    fn subscripts(&mut self, open: Symbol) -> Parsed {
        self.bracketed(open, |this| {
            this.expression()?;
            if this.accept(&[Symbol::SubscriptComma])? { this.expression() } else { Ok(()) }
        })
    }

    /// The name that stands here without its suffix, its kind, and the text after the suffix.
    fn next_name(&self) -> Option<(&'a [u8], Kind, &'a [u8])> {
        let text = skip_blanks(self.rest);
        text.first().filter(|first| first.is_ascii_alphabetic())?;
        let (name, rest) = text.split_at(text.iter().take_while(|code| code.is_ascii_alphanumeric()).count());
        let suffixed =
            [Kind::Text, Kind::Array].into_iter().find_map(|kind| Some((name, kind, after(rest, kind.suffix())?)));
        suffixed.or(Some((name, Kind::Number, rest)))
    }

    fn variable(&mut self) -> Parsed<Kind> {
        let Some((name, kind, rest)) = self.next_name() else { return self.mistake("expected a variable") };
        let name = String::from_utf8_lossy(name).to_ascii_uppercase() + kind.suffix();
        let number = self.variables.iter().position(|known| known.name == name).unwrap_or(self.variables.len());
        if number == MAX_VARIABLES {
            return self.mistake(format!("a program can have {MAX_VARIABLES} variables, and this is one more"));
        }
        if number == self.variables.len() {
            self.variables.push(Variable { name, kind });
        }
        self.rest = rest;
        self.push(Token::Variable(number as u8)).map(|()| kind)
    }

    /// A variable with its subscripts.
    fn reference(&mut self) -> Parsed<Kind> {
        let kind = self.variable()?;
        match kind {
            Kind::Array => self.subscripts(Symbol::ArrayOpen)?,
            Kind::Text if after(self.rest, "(").is_some() => self.subscripts(Symbol::SubstringOpen)?,
            Kind::Text | Kind::Number => {}
        }
        Ok(kind)
    }

    fn constant(&mut self) -> Parsed<bool> {
        let text = skip_blanks(self.rest);
        if !matches!(text, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
            return Ok(false);
        }
        let Some((number, length)) = Decimal::parse(text) else { return self.mistake("a number must be below 1E98") };
        self.rest = &text[length..];
        self.push(Token::Number(number)).map(|()| true)
    }

    /// Takes a call of one of `functions`, if one stands here. `LENGTH` is a name, not LEN.
    fn call(&mut self, functions: &[Symbol]) -> Parsed<bool> {
        let called =
            |function: &&Symbol| after(self.rest, function.name()).is_some_and(|rest| after(rest, "(").is_some());
        let Some(&function) = functions.iter().find(called) else { return Ok(false) };
        self.expect(function)?;
        self.bracketed(Symbol::FunctionOpen, |this| match function {
            Symbol::Usr => this.list(Symbol::SubscriptComma, Self::expression),
            _ if function.takes_text() => this.string(),
            _ => this.expression(),
        })?;
        Ok(true)
    }

    fn at_string(&self) -> bool {
        after(self.rest, "\"").is_some() || self.next_name().is_some_and(|(_, kind, _)| kind == Kind::Text)
    }

    fn string(&mut self) -> Parsed {
        if !self.at_string() {
            return self.mistake("expected a string");
        }
        if let Some(inside) = after(self.rest, "\"") {
            // The end of the line closes a string too.
            let (text, rest) = inside.split_at(inside.iter().position(|&code| code == b'"').unwrap_or(inside.len()));
            self.rest = rest.get(1..).unwrap_or_default();
            return self.push(Token::Text(text.to_vec()));
        }
        if self.call(&[Symbol::Str, Symbol::Chr])? { Ok(()) } else { self.reference().map(drop) }
    }

    /// Says whether the string was compared with another, which makes a number.
    fn string_or_comparison(&mut self) -> Parsed<bool> {
        self.string()?;
        let compared = self.accept(Symbol::range(Symbol::TextAtMost, Symbol::TextEqual))?;
        if compared { self.string().map(|()| true) } else { Ok(false) }
    }

    fn operator(&mut self) -> Parsed<bool> {
        Ok(self.accept(Symbol::range(Symbol::AtMost, Symbol::Over))? || self.accept(&[Symbol::Or, Symbol::And])?)
    }

    fn expression(&mut self) -> Parsed {
        loop {
            while self.accept(&[Symbol::Positive, Symbol::Negative, Symbol::Not])? {}
            self.operand()?;
            if !self.operator()? {
                return Ok(());
            }
        }
    }

    fn operand(&mut self) -> Parsed {
        if after(self.rest, "(").is_some() {
            self.bracketed(Symbol::Open, Self::expression)
        } else if self.constant()? || self.call(Symbol::range(Symbol::Usr, Symbol::Strig))? {
            Ok(())
        } else if self.at_string() {
            if self.string_or_comparison()? { Ok(()) } else { self.mistake("expected a number, not a string") }
        } else if self.next_name().is_some() {
            self.reference().map(drop)
        } else {
            self.mistake("expected a number")
        }
    }
}
