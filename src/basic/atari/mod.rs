//! Atari BASIC, revision C: a front end to the engine, and its statements on the Atari's operating system.
//!
//! Numeric variables live in the engine's registers. The program's tokens, its strings and its arrays lie in the
//! machine's memory, where ADR, PEEK and machine code find them. Left out: direct mode, and so programs that edit
//! themselves on the screen.

mod compile;
mod listing;
mod run;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use anyhow::{Result, anyhow};

use super::engine::Interpreter;
use crate::firmware::atari::{ErrorCode, atascii};
use crate::runtime::{Program, Setup};
use listing::{Keyword, Listing, Symbol, Token};
use run::Basic;

/// The form that the bytes are in, if they can only be an Atari program.
pub fn form(bytes: &[u8]) -> Option<&'static str> {
    if listing::is_saved(bytes) { Some("tokenised") } else { listing::is_list_file(bytes).then_some("ATASCII text") }
}

/// For telling the dialect of a text: how many lines are not Atari BASIC, and how many statements only it has.
pub fn weigh(bytes: &[u8]) -> (usize, usize) {
    use Keyword::*;
    let Ok((listing, unnumbered)) = Listing::sample(bytes) else { return (usize::MAX, 0) };
    let (mut bad, mut telling, mut strings) = (unnumbered, 0, HashSet::new());
    for statement in listing.statements() {
        bad += usize::from(statement.keyword == Error);
        let own = [Graphics, Plot, Drawto, Setcolor, Position, Trap, Xio, Open, Deg, Rad, Pop, Clr, Status, Sound];
        telling += usize::from(own.contains(&statement.keyword));
        for pair in statement.body.windows(2) {
            match pair {
                [Token::Variable(string), Token::Symbol(Symbol::TextDimOpen)] => _ = strings.insert(string),
                // Elsewhere that DIM makes an array, which is never set as a whole.
                [Token::Variable(string), Token::Symbol(Symbol::TextAssign)] => {
                    telling += usize::from(strings.contains(string))
                }
                [Token::Symbol(Symbol::Adr | Symbol::Clog | Symbol::Paddle), _] => telling += 1,
                _ => {}
            }
        }
    }
    (bad, telling)
}

/// The program as LIST shows it, in text that can be read back.
pub fn list(bytes: &[u8]) -> Result<String> {
    let listing = Listing::read(bytes)?;
    Ok(listing.lines.iter().map(|(&number, line)| atascii::to_text(&listing.list(number, line).text) + "\n").collect())
}

pub fn start(name: &str, bytes: &[u8], setup: &Setup) -> Result<Box<dyn Program>> {
    let mut basic = Basic::new(setup);
    let code = basic.load(name, Listing::read(bytes)?);
    let code = code.map_err(|_| anyhow!("ERROR-   2: {}", ErrorCode::OutOfMemory.cause()))?;
    Ok(Box::new(Interpreter::new(code, basic)))
}

/// Lists bytes as a program in any of the three forms, and runs it briefly.
#[cfg(fuzzing)]
pub fn fuzz_atari_basic(bytes: &[u8]) {
    let _ = (form(bytes), weigh(bytes), list(bytes));
    if let Ok(mut program) = start("FUZZ.BAS", bytes, &Setup::default()) {
        let _ = crate::runtime::Sandbox::default().run(&mut *program, "A F3 Enter", Some(300));
        program.last_screen().picture();
    }
}
