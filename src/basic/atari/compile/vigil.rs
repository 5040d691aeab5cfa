//! Finding vigils: loops that flash a colour, play a sound or count, and that only a key can end.
//!
//! Such a loop never comes round in the same state, so the engine cannot see that it is idle. It is known by its
//! text instead: a run of lines that jumps back to its first, in which every other jump and all real work stand
//! behind conditions that only input can change. Left out: loops that always call a subroutine or machine code.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use crate::basic::atari::listing::{Keyword, Kind, Listing, Statement, Symbol, Token};
use crate::firmware::atari::is_input;

/// The longest loop that is looked at, which keeps the search linear.
const MAX_VIGIL_LINES: usize = 16;

/// A line's number, and the place of a statement in it.
type Place = (u16, usize);

#[derive(Default)]
pub struct Vigils {
    /// The lines at which a round begins.
    pub heads: BTreeSet<u16>,
    /// The lines that follow a vigil.
    pub ends: BTreeSet<u16>,
    /// The IFs that lead out of one, or to work.
    pub guards: BTreeSet<Place>,
}

impl Vigils {
    pub fn find(listing: &Listing) -> Self {
        let mut vigils = Self::default();
        for (&last, line) in &listing.lines {
            let back = line.statements.iter().find_map(target).filter(|&head| head <= last);
            if let Some(head) = back
                && let Some(guards) = guards(listing, head, last)
            {
                vigils.heads.insert(head);
                vigils.ends.extend(listing.lines.range((Excluded(last), Unbounded)).next().map(|(&end, _)| end));
                vigils.guards.extend(guards);
            }
        }
        vigils
    }
}

/// The line of `GOTO 10` or `IF ... THEN 10`.
fn target(statement: &Statement) -> Option<u16> {
    match (statement.keyword, &statement.body[..]) {
        (Keyword::Goto | Keyword::GoTo, [Token::Number(line), _])
        | (Keyword::If, [.., Token::Symbol(Symbol::Then), Token::Number(line), _]) => line.to_word().ok(),
        _ => None,
    }
}

/// The variable that a statement sets or counts with.
fn subject(statement: &Statement) -> Option<u8> {
    match (statement.keyword, statement.body.first()) {
        (Keyword::Let | Keyword::Assign | Keyword::For | Keyword::Next, Some(&Token::Variable(number))) => Some(number),
        _ => None,
    }
}

/// Whether tokens mean the same in every round for as long as no key is pressed.
fn is_steady(tokens: &[Token], changing: &BTreeSet<u8>) -> bool {
    (0..tokens.len()).all(|index| match &tokens[index..] {
        [Token::Variable(number), ..] => !changing.contains(number),
        [Token::Symbol(Symbol::Peek), _, Token::Number(address), Token::Symbol(Symbol::Close), ..] => {
            address.to_word().is_ok_and(is_input)
        }
        [Token::Symbol(Symbol::Peek | Symbol::Rnd | Symbol::Usr), ..] => false,
        _ => true,
    })
}

/// The guards of the lines from `head` to `last`, if those are a vigil.
fn guards(listing: &Listing, head: u16, last: u16) -> Option<Vec<Place>> {
    let lines: Vec<_> = listing.lines.range(head..=last).take(MAX_VIGIL_LINES).collect();
    if (*lines.first()?.0, *lines.last()?.0) != (head, last) {
        return None;
    }
    let all = || lines.iter().flat_map(|(_, line)| &line.statements);
    let is_ornament = |statement: &Statement| {
        use Keyword::*;
        let calls = statement.body.contains(&Token::Symbol(Symbol::Usr));
        !calls
            && match statement.keyword {
                // What a POKE does is judged when it runs.
                Rem | Data | Sound | Setcolor | Poke | Position => true,
                Let | Assign => {
                    subject(statement).is_some_and(|n| listing.variables[usize::from(n)].kind == Kind::Number)
                }
                For | Next => [For, Next]
                    .into_iter()
                    .all(|half| all().any(|other| other.keyword == half && subject(other) == subject(statement))),
                Print | Question => all().any(|other| other.keyword == Position) && is_caption(&statement.body),
                If if statement.body.last() == Some(&Token::Symbol(Symbol::Then)) => true,
                _ => target(statement) == Some(head),
            }
    };
    let ornaments = |statements: &[Statement]| statements.iter().take_while(|statement| is_ornament(statement)).count();
    let mut changing: BTreeSet<u8> = lines
        .iter()
        .flat_map(|(_, line)| &line.statements[..ornaments(&line.statements)])
        .filter_map(subject)
        .collect();
    let mut guards = Vec::new();
    for &(&number, line) in &lines {
        // The guard is the last IF before the first that is not steady.
        let (count, mut guard, mut steady) = (ornaments(&line.statements), None, true);
        for (index, statement) in line.statements.iter().enumerate().take(count + 1) {
            if statement.keyword == Keyword::If {
                steady &= is_steady(&statement.body, &changing);
                guard = if steady { Some(index) } else { guard };
            }
            if index == count {
                guards.push((number, guard?));
            } else if target(statement).is_some() && !steady {
                return None;
            } else if let Some(variable) = subject(statement) {
                let assigns = matches!(statement.keyword, Keyword::Let | Keyword::Assign);
                if assigns && steady && guard.is_none() && is_steady(&statement.body[1..], &changing) {
                    changing.remove(&variable);
                } else {
                    changing.insert(variable);
                }
            }
        }
    }
    Some(guards)
}

/// Whether PRINT puts fixed text on the screen.
fn is_caption(body: &[Token]) -> bool {
    let items = match body {
        [Token::Symbol(Symbol::Hash), Token::Number(channel), items @ ..] if channel.to_word() == Ok(6) => items,
        items => items,
    };
    items.iter().all(|token| {
        use Symbol::{Colon, Comma, EndOfLine, Semicolon};
        matches!(token, Token::Text(_) | Token::Symbol(Comma | Semicolon | Colon | EndOfLine))
    })
}
