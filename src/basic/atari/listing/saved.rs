//! The bytes of a program in memory, which are also those of a SAVE file: names, values, lines.

use anyhow::{Context, Result, bail, ensure};

use super::{DIRECT_LINE, Keyword, Kind, Line, Listing, MAX_VARIABLES, Statement, Symbol, Syntax, Token, Variable};
use crate::firmware::atari::Decimal;
use crate::firmware::atari::atascii::{END_OF_LINE, INVERSE};

/// A variable's entry in the table of values: its type, its number, and six bytes.
pub const VALUE_BYTES: usize = 8;
/// Seven addresses, counted from the start of BASIC's memory.
const HEADER_BYTES: usize = 14;
/// The names come after a buffer of this size, which is not saved.
const BUFFER_BYTES: usize = 256;
const NUMBER: u8 = 0x0E;
const TEXT: u8 = 0x0F;
const VARIABLE: u8 = 0x80;

/// The start of the names, their end, the values, the lines, the direct line, and the end.
fn addresses(bytes: &[u8]) -> Option<[usize; 6]> {
    let words = bytes.get(..HEADER_BYTES)?.strip_prefix(&[0, 0])?.as_chunks().0;
    let addresses: [usize; 6] = std::array::from_fn(|index| u16::from_le_bytes(words[index]).into());
    let [names, names_end, values, lines, ..] = addresses;
    let sound = addresses.is_sorted() && names >= BUFFER_BYTES && values == names_end + 1;
    (sound && (lines - values).is_multiple_of(VALUE_BYTES)).then_some(addresses)
}

pub fn is_saved(bytes: &[u8]) -> bool {
    addresses(bytes).is_some()
}

/// A program laid out for memory.
pub struct Tables {
    pub bytes: Vec<u8>,
    /// As in a SAVE file's header, after its first word. `bytes` belong at the first.
    pub addresses: [usize; 6],
}

impl Listing {
    pub(super) fn from_saved(bytes: &[u8]) -> Result<Self> {
        let addresses = addresses(bytes).context("not a file that SAVE wrote")?;
        let [names, names_end, values, lines, direct, _] =
            addresses.map(|address| address - addresses[0] + HEADER_BYTES);
        ensure!(bytes.len() >= direct, "the program is cut short: it has {} of its {direct} bytes", bytes.len());
        let values = bytes[values..lines].as_chunks().0;
        ensure!(values.len() <= MAX_VARIABLES, "it has {} variables: it is Turbo-BASIC XL's, or damaged", values.len());
        let mut listing = Self { variables: variables(&bytes[names..names_end], values), ..Self::default() };
        let mut rest = &bytes[lines..direct];
        while let [low, high, length, ..] = *rest {
            let number = u16::from_le_bytes([low, high]);
            if number >= DIRECT_LINE {
                break;
            }
            let in_order = listing.lines.last_key_value().is_none_or(|(&before, _)| before < number);
            let split =
                rest.split_at_checked(length.into()).filter(|(line, _)| in_order && line.len() > Line::HEADER_BYTES);
            let Some((line, after)) = split else { bail!("the program is damaged at byte {}", direct - rest.len()) };
            let statements = statements(line, values.len()).with_context(|| format!("line {number}"))?;
            listing.lines.insert(number, Line { statements, mistake: None, row: None });
            rest = after;
        }
        Ok(listing)
    }

    pub fn tables(&self) -> Tables {
        let mut bytes = Vec::new();
        for variable in &self.variables {
            bytes.extend(variable.name.bytes());
            *bytes.last_mut().expect("no name is empty") |= INVERSE;
        }
        let names_end = bytes.len();
        bytes.push(0);
        for (number, variable) in self.variables.iter().enumerate() {
            bytes.extend([variable.kind as u8, number as u8, 0, 0, 0, 0, 0, 0]);
        }
        let (lines, mut direct) = (bytes.len(), bytes.len());
        for (&number, line) in &self.lines {
            bytes.extend(line_bytes(number, &line.statements));
            if number < DIRECT_LINE {
                direct = bytes.len();
            }
        }
        if direct == bytes.len() {
            let run = Statement { keyword: Keyword::Run, body: vec![Token::Symbol(Symbol::EndOfLine)] };
            bytes.extend(line_bytes(DIRECT_LINE, &[run]));
        }
        let addresses = [0, names_end, names_end + 1, lines, direct, bytes.len()].map(|offset| offset + BUFFER_BYTES);
        Tables { bytes, addresses }
    }

    /// What SAVE writes, for a program that fits in memory.
    pub fn to_saved(&self) -> Vec<u8> {
        let Tables { bytes, addresses } = self.tables();
        [0].into_iter().chain(addresses).flat_map(|address| (address as u16).to_le_bytes()).chain(bytes).collect()
    }
}

/// Programs were protected by overwriting their names, which only LIST needs. Such variables get new ones.
fn variables(names: &[u8], values: &[[u8; VALUE_BYTES]]) -> Vec<Variable> {
    let names = names.split_inclusive(|code| code & INVERSE != 0);
    let mut names = names.map(|name| name.iter().map(|code| char::from(code & !INVERSE)).collect::<String>());
    let kinds = values.iter().map(|value| {
        [Kind::Text, Kind::Array].into_iter().find(|&kind| value[0] & kind as u8 != 0).unwrap_or(Kind::Number)
    });
    let mut variables: Vec<_> = kinds.map(|kind| Variable { name: names.next().unwrap_or_default(), kind }).collect();
    let is_name = |stem: &str| stem.starts_with(char::is_alphabetic) && stem.chars().all(char::is_alphanumeric);
    if !variables.iter().all(|variable| variable.name.strip_suffix(variable.kind.suffix()).is_some_and(is_name)) {
        for (number, variable) in variables.iter_mut().enumerate() {
            variable.name = format!("V{number}{}", variable.kind.suffix());
        }
    }
    variables
}

fn foreign(token: u8) -> String {
    format!("token {token} is not Atari BASIC's: the program is Turbo-BASIC XL's or BASIC XL's, or damaged")
}

fn statements(line: &[u8], variables: usize) -> Result<Vec<Statement>> {
    let (mut statements, mut start) = (Vec::new(), Line::HEADER_BYTES);
    while let Some(&end) = line.get(start) {
        let Some([keyword, body @ ..]) = line.get(start + 1..end.into()) else {
            bail!("a statement's length is damaged")
        };
        let keyword = *Keyword::ALL.get(usize::from(*keyword)).with_context(|| foreign(*keyword))?;
        let body = match keyword.grammar().1 {
            Syntax::Raw => vec![Token::Raw(body.split_last().context("a statement's length is damaged")?.1.to_vec())],
            _ => tokens(body, variables)?,
        };
        statements.push(Statement { keyword, body });
        start = end.into();
    }
    Ok(statements)
}

fn tokens(mut body: &[u8], variables: usize) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    while let [first, rest @ ..] = body {
        let token = match *first {
            NUMBER => rest.first_chunk().map(|&bytes| Token::Number(Decimal::from_bytes(bytes))),
            TEXT => rest.first().and_then(|&length| rest.get(1..=length.into())).map(|text| Token::Text(text.to_vec())),
            VARIABLE.. => Some(first - VARIABLE).filter(|&number| usize::from(number) < variables).map(Token::Variable),
            other => {
                let symbol = Symbol::ALL.get(usize::from(other.wrapping_sub(Symbol::BASE)));
                Some(Token::Symbol(*symbol.with_context(|| foreign(other))?))
            }
        };
        let token = token.context("a constant or a variable is damaged")?;
        body = &body[token.bytes()..];
        tokens.push(token);
    }
    Ok(tokens)
}

fn line_bytes(number: u16, statements: &[Statement]) -> Vec<u8> {
    let mut bytes = [&number.to_le_bytes()[..], &[0]].concat();
    for statement in statements {
        let start = bytes.len();
        bytes.extend([0, statement.keyword as u8]);
        for token in &statement.body {
            match token {
                Token::Variable(number) => bytes.push(VARIABLE + number),
                Token::Number(number) => bytes.extend([NUMBER].into_iter().chain(number.to_bytes())),
                Token::Text(text) => bytes.extend([TEXT, text.len() as u8].iter().chain(text)),
                Token::Symbol(symbol) => bytes.push(Symbol::BASE + *symbol as u8),
                Token::Raw(text) => bytes.extend(text.iter().chain(&[END_OF_LINE])),
            }
        }
        bytes[start] = bytes.len() as u8;
    }
    bytes[2] = bytes.len() as u8;
    bytes
}
