//! Tokens to [`Step`]s, by recursive descent.
//!
//! It accepts all that Fractint does, with the intended meaning where Fractint's parser slips, and also an assignment
//! in parentheses, which version 19.2 allowed. What Fractint refuses is refused, so that a formula written here runs there.

use std::collections::HashMap;

use super::lexer::{Lexeme, Token, tokens};
use super::operation::{Function, Operator};
use super::{Formula, Step, Variable};
use crate::fractal::Complex;
use crate::fractint::fault::Fault;

/// Parentheses, bars, minus signs and assignments inside one another.
const MAX_NESTING: usize = 200;
const MAX_TOKENS: usize = 100_000;
const MAX_VARIABLES: usize = 2_000;
/// `if` and `elseif` in one formula.
const MAX_BRANCHES: usize = 2_000;

const KEYWORDS: [&str; 4] = ["if", "elseif", "else", "endif"];
const SLOTS: [&str; 4] = ["fn1", "fn2", "fn3", "fn4"];

/// The binary operators, from the loosest level to the tightest. All group to the left (case `probe_precedence`).
const LEVELS: [&[Operator]; 5] = {
    use Operator::*;
    [
        &[And, Or],
        &[Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual],
        &[Add, Subtract],
        &[Multiply, Divide],
        &[Power],
    ]
};

type Parsed<T = ()> = Result<T, Fault>;

pub fn parse(body: &str) -> Parsed<Formula> {
    let lexemes = tokens(body)?;
    if let Some(excess) = lexemes.get(MAX_TOKENS) {
        return Err(Fault::new(format!("a formula may have at most {MAX_TOKENS} tokens"), excess.span.clone()));
    }
    let variables = Variable::PREDEFINED.iter().zip(0..).map(|(name, index)| (name.to_string(), Variable(index)));
    let mut parser = Parser { lexemes, variables: variables.collect(), ..Parser::default() };
    parser.eat(&Token::Separator);
    let (mut init, mut pass) = (Vec::new(), parser.section()?);
    if parser.eat(&Token::Colon) {
        init = std::mem::replace(&mut pass, parser.section()?);
    }
    match parser.peek() {
        Token::Colon => parser.fail("a formula has only one colon, between its start and its loop"),
        _ if pass.is_empty() => parser.fail("the formula is empty"),
        _ => {
            let mut names = vec![String::new(); parser.variables.len()];
            for (name, variable) in parser.variables {
                names[variable.index()] = name;
            }
            Ok(Formula { init, pass, names })
        }
    }
}

/// An `if` or `elseif` whose `endif` has not come yet.
struct Branch {
    /// Its keyword among the lexemes.
    keyword: usize,
    /// Its [`Step::If`], or its [`Step::Else`] once there is one: the jump that still needs its target.
    jump: usize,
    /// An `elseif` is an `if` inside an `else`, closed by the same `endif`.
    chained: bool,
}

#[derive(Default)]
struct Parser {
    lexemes: Vec<Lexeme>,
    at: usize,
    steps: Vec<Step>,
    variables: HashMap<String, Variable>,
    open: Vec<Branch>,
    branches: usize,
    nesting: usize,
}

impl Parser {
    fn ahead(&self, distance: usize) -> &Token {
        self.lexemes.get(self.at + distance).map_or(&Token::End, |lexeme| &lexeme.token)
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn eat(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    fn fail<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(Fault::new(message, self.lexemes[self.at].span.clone()))
    }

    /// The statements up to the colon or the end.
    fn section(&mut self) -> Parsed<Vec<Step>> {
        while !matches!(self.peek(), Token::Colon | Token::End) {
            self.statement()?;
            match self.peek() {
                Token::Separator => self.at += 1,
                Token::Colon | Token::End => {}
                Token::Close => return self.fail("this ) closes nothing"),
                Token::Assign => return self.fail("only a variable can be assigned to; equality is written =="),
                _ => return self.fail("expected an operator, a comma or the end of the line"),
            }
        }
        if let Some(branch) = self.open.iter().rfind(|branch| !branch.chained) {
            self.at = branch.keyword;
            return self.fail("this if has no endif on the same side of the colon");
        }
        Ok(std::mem::take(&mut self.steps))
    }

    fn statement(&mut self) -> Parsed {
        let keyword = KEYWORDS.into_iter().find(|keyword| matches!(self.peek(), Token::Name(name) if name == keyword));
        match keyword {
            Some("if") => self.branch(false),
            Some(keyword) if self.open.is_empty() => self.fail(format!("{keyword} without an if")),
            Some("endif") => {
                while let Some(branch) = self.open.pop() {
                    self.land(branch.jump);
                    self.steps.push(Step::EndIf);
                    if !branch.chained {
                        break;
                    }
                }
                self.at += 1;
                Ok(())
            }
            Some(keyword) => {
                let innermost = self.open.len() - 1;
                let jump = std::mem::replace(&mut self.open[innermost].jump, self.steps.len());
                if matches!(self.steps[jump], Step::Else(_)) {
                    return self.fail(format!("{keyword} after the else of its if"));
                }
                self.land(jump);
                self.steps.push(Step::Else(0));
                if keyword == "elseif" {
                    return self.branch(true);
                }
                self.at += 1;
                Ok(())
            }
            None => {
                self.assignment()?;
                self.steps.push(Step::End);
                Ok(())
            }
        }
    }

    /// Points a jump at the step that comes next.
    fn land(&mut self, jump: usize) {
        let next = self.steps.len();
        if let Step::If(target) | Step::Else(target) = &mut self.steps[jump] {
            *target = next;
        }
    }

    fn branch(&mut self, chained: bool) -> Parsed {
        let keyword = self.at;
        self.branches += 1;
        if self.branches > MAX_BRANCHES {
            return self.fail(format!("a formula may have at most {MAX_BRANCHES} conditions"));
        }
        self.at += 1;
        if self.peek() != &Token::Open {
            return self.fail("expected a condition in parentheses");
        }
        // The parenthesis need not enclose the whole condition: `if (a) && (b)` means what it says.
        self.binary(0)?;
        self.open.push(Branch { keyword, jump: self.steps.len(), chained });
        self.steps.push(Step::If(0));
        Ok(())
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == MAX_NESTING {
            return self.fail(format!("an expression may be nested at most {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        parse(self)?;
        self.nesting -= 1;
        Ok(())
    }

    fn assignment(&mut self) -> Parsed {
        let mut targets = Vec::new();
        while let (Token::Name(name), Token::Assign) = (self.peek(), self.ahead(1)) {
            targets.push(Step::Store(self.variable(name.clone())?));
            self.at += 1;
        }
        self.binary(0)?;
        self.steps.extend(targets);
        Ok(())
    }

    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        self.binary(level + 1)?;
        while let Token::Operator(operator) = *self.peek()
            && operators.contains(&operator)
        {
            self.at += 1;
            if operator == Operator::Power && self.peek() == &Token::Operator(Operator::Subtract) {
                return self.fail("a negative exponent needs parentheses, as in z^(-2)");
            }
            self.binary(level + 1)?;
            self.steps.push(Step::Operate(operator));
        }
        Ok(())
    }

    /// The minus sign binds tighter than `^`.
    fn unary(&mut self) -> Parsed {
        match self.peek().clone() {
            // Part of the constant, whose imaginary part stays +0: that makes sqrt(-4) 2i and not -2i.
            Token::Operator(Operator::Subtract) if let &Token::Number(number) = self.ahead(1) => {
                self.at += 2;
                self.steps.push(Step::Number((-number).into()));
            }
            Token::Operator(Operator::Subtract) => {
                self.at += 1;
                self.nested(Self::unary)?;
                self.steps.push(Step::Call(Function::Negate));
            }
            Token::Number(number) => {
                self.at += 1;
                self.steps.push(Step::Number(number.into()));
            }
            Token::Name(name) if self.ahead(1) == &Token::Open => self.call(&name)?,
            Token::Name(name) => {
                let variable = self.variable(name)?;
                self.steps.push(Step::Load(variable));
            }
            Token::Open => self.parenthesised()?,
            Token::Bar => {
                self.at += 1;
                self.nested(|parser| parser.binary(0))?;
                if !self.eat(&Token::Bar) {
                    return self.fail("expected the closing |; bars inside bars need parentheses, as in |(a+|b|)|");
                }
                self.steps.push(Step::Call(Function::Modulus));
            }
            _ => return self.fail("expected a number, a name or a parenthesis"),
        }
        Ok(())
    }

    fn call(&mut self, name: &str) -> Parsed {
        let Some(steps) = function(name) else {
            let known: Vec<_> = Function::callable().map(|(name, _)| name).collect();
            return self.fail(format!("no function is called {name}; there are {}", known.join(" ")));
        };
        self.at += 1;
        self.parenthesised()?;
        self.steps.extend(steps);
        Ok(())
    }

    fn parenthesised(&mut self) -> Parsed {
        if let Some((pair, length)) = self.pair() {
            self.at += length;
            self.steps.push(Step::Number(pair));
            return Ok(());
        }
        self.at += 1;
        self.nested(Self::assignment)?;
        match self.peek() {
            Token::Close => self.at += 1,
            Token::Separator => {
                return self.fail("expected ); only two plain numbers make a pair, else write a+flip(b)");
            }
            _ => return self.fail("expected an operator or )"),
        }
        Ok(())
    }

    /// A complex constant such as `(1,-2)`, and its length in tokens.
    fn pair(&self) -> Option<(Complex, usize)> {
        let signed = |start: usize, closer: Token| {
            let negative = self.ahead(start) == &Token::Operator(Operator::Subtract);
            let digits = start + usize::from(negative);
            let &Token::Number(number) = self.ahead(digits) else { return None };
            (self.ahead(digits + 1) == &closer).then_some((if negative { -number } else { number }, digits + 2))
        };
        let (re, next) = signed(1, Token::Separator)?;
        let (im, length) = signed(next, Token::Close)?;
        Some((Complex::new(re, im), length))
    }

    /// Takes a name as a variable.
    fn variable(&mut self, name: String) -> Parsed<Variable> {
        if KEYWORDS.contains(&name.as_str()) {
            return self.fail(format!("{name} must be a statement of its own"));
        }
        if function(&name).is_some() {
            return self.fail(format!("{name} is a function, and cannot be a variable"));
        }
        let fresh = self.variables.len();
        if fresh >= MAX_VARIABLES && !self.variables.contains_key(&name) {
            return self.fail(format!("a formula may have at most {MAX_VARIABLES} variables"));
        }
        self.at += 1;
        Ok(*self.variables.entry(name).or_insert(Variable(fresh as u16)))
    }
}

/// The steps that apply the function of this name.
fn function(name: &str) -> Option<Vec<Step>> {
    if name == "srand" {
        return Some(Step::SRAND.to_vec());
    }
    let slot = SLOTS.iter().position(|slot| *slot == name).map(Step::Slot);
    let call = || Function::callable().find(|(known, _)| *known == name).map(|(_, function)| Step::Call(function));
    slot.or_else(call).map(|step| vec![step])
}
