//! A formula's text as tokens.
//!
//! Blanks mean nothing at all, even inside a name, a number or `< =` (case `probe_lexical`), so they are taken out
//! before anything is read. A signed exponent has its intended value, where Fractint reads `1e-6` as 1e-6 minus 6.

use std::ops::Range;

use super::operation::Operator;
use crate::fractint::fault::Fault;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    /// In lower case.
    Name(String),
    Operator(Operator),
    Assign,
    Open,
    Close,
    Bar,
    /// A run of commas and line ends.
    Separator,
    /// A run of separators that holds the colon.
    Colon,
    End,
}

/// A token and the bytes of the text that it came from.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Range<usize>,
}

/// Longer spellings come first, so that `||` is never two bars.
const SIGNS: [(&str, Token); 17] = [
    ("<=", Token::Operator(Operator::LessOrEqual)),
    (">=", Token::Operator(Operator::GreaterOrEqual)),
    ("==", Token::Operator(Operator::Equal)),
    ("!=", Token::Operator(Operator::NotEqual)),
    ("&&", Token::Operator(Operator::And)),
    ("||", Token::Operator(Operator::Or)),
    ("<", Token::Operator(Operator::Less)),
    (">", Token::Operator(Operator::Greater)),
    ("+", Token::Operator(Operator::Add)),
    ("-", Token::Operator(Operator::Subtract)),
    ("*", Token::Operator(Operator::Multiply)),
    ("/", Token::Operator(Operator::Divide)),
    ("^", Token::Operator(Operator::Power)),
    ("=", Token::Assign),
    ("(", Token::Open),
    (")", Token::Close),
    ("|", Token::Bar),
];

/// The tokens of a formula's body, closed by [`Token::End`]. Separators at its end are dropped, even the colon.
pub fn tokens(body: &str) -> Result<Vec<Lexeme>, Fault> {
    let (text, places) = significant(body)?;
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let span = |length: usize| places[at]..places[at + length - 1] + 1;
        let (token, length) = token(rest).map_err(|(message, length)| Fault::new(message, span(length)))?;
        lexemes.push(Lexeme { token, span: span(length) });
        at += length;
    }
    lexemes.pop_if(|last| matches!(last.token, Token::Separator | Token::Colon));
    let end = lexemes.last().map_or(0, |last| last.span.end);
    lexemes.push(Lexeme { token: Token::End, span: end..end });
    Ok(lexemes)
}

/// The characters that count, in lower case, and where each stood.
fn significant(body: &str) -> Result<(String, Vec<usize>), Fault> {
    let (mut text, mut places) = (String::new(), Vec::new());
    let (mut in_comment, mut continued) = (false, false);
    for (place, character) in body.char_indices() {
        match character {
            '\n' if continued => (in_comment, continued) = (false, false),
            _ if character != '\n' && (in_comment || character.is_whitespace()) => {}
            ';' => in_comment = true,
            '\\' => continued = true,
            _ if character.is_ascii() => {
                (in_comment, continued) = (false, false);
                text.push(character.to_ascii_lowercase());
                places.push(place);
            }
            _ => return Err(Fault::new(foreign(character), place..place + character.len_utf8())),
        }
    }
    Ok((text, places))
}

fn foreign(character: char) -> String {
    format!("the character {character:?} has no meaning in a formula")
}

/// The token at the start of some text, or a complaint; with its length either way.
fn token(text: &str) -> Result<(Token, usize), (String, usize)> {
    let run = |from: usize, belongs: fn(&u8) -> bool| from + text.bytes().skip(from).take_while(belongs).count();
    match text.as_bytes()[0] {
        b',' | b':' | b'\n' => {
            let length = run(0, |byte| b",:\n".contains(byte));
            Ok((if text[..length].contains(':') { Token::Colon } else { Token::Separator }, length))
        }
        b'a'..=b'z' | b'_' => {
            let length = run(0, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            Ok((Token::Name(text[..length].to_owned()), length))
        }
        b'0'..=b'9' | b'.' => {
            let mut length = run(0, |byte| byte.is_ascii_digit() || *byte == b'.');
            if let Some(exponent) = text[length..].strip_prefix('e') {
                let digits = length + 1 + usize::from(exponent.starts_with(['+', '-']));
                if run(digits, u8::is_ascii_digit) > digits {
                    length = run(digits, u8::is_ascii_digit);
                }
            }
            let number =
                text[..length].parse().map_err(|_| (format!("{} is not a number", &text[..length]), length))?;
            Ok((Token::Number(number), length))
        }
        first => match SIGNS.into_iter().find(|(sign, _)| text.starts_with(sign)) {
            Some((sign, token)) => Ok((token, sign.len())),
            None if first == b'&' => Err(("\"and\" is written &&".into(), 1)),
            None if first == b'!' => Err(("there is no \"not\": compare with 0, as in (a == 0)".into(), 1)),
            None => Err((foreign(first.into()), 1)),
        },
    }
}
