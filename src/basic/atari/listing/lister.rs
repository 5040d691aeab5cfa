//! Tokens back into text, spaced as LIST spaces them.

use std::ops::Range;

use super::{Keyword, Line, Listing, Symbol, Token};

/// A line as text.
pub struct Listed {
    /// ATASCII, with the line's number and without its end.
    pub text: Vec<u8>,
    /// Where each statement lies in it.
    pub statements: Vec<Range<usize>>,
}

impl Listing {
    pub fn list(&self, number: u16, line: &Line) -> Listed {
        let mut listed = Listed { text: format!("{number} ").into_bytes(), statements: Vec::new() };
        for statement in &line.statements {
            let text = &mut listed.text;
            let start = text.len();
            if statement.keyword != Keyword::Assign {
                text.extend(statement.keyword.name().bytes().chain(*b" "));
            }
            statement.body.iter().for_each(|token| self.list_token(token, text));
            let colon = statement.body.last() == Some(&Token::Symbol(Symbol::Colon));
            listed.statements.push(start..start + text[start..text.len() - usize::from(colon)].trim_ascii_end().len());
        }
        listed
    }

    fn list_token(&self, token: &Token, text: &mut Vec<u8>) {
        match token {
            Token::Variable(number) => text.extend(self.variables[usize::from(*number)].name.bytes()),
            Token::Number(number) => text.extend(number.to_string().bytes()),
            Token::Text(inside) => text.extend([b"\"", &inside[..], b"\""].concat()),
            Token::Raw(raw) => text.extend(raw),
            Token::Symbol(word) if *word < Symbol::Str && word.name().starts_with(char::is_alphabetic) => {
                text.extend(format!(" {} ", word.name()).bytes());
            }
            Token::Symbol(symbol) => text.extend(symbol.name().bytes()),
        }
    }
}
