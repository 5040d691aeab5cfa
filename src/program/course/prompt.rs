//! A line of text typed at the foot of the screen.

use crate::machine::Machine;
use crate::runtime::Key;

const MAX_LENGTH: usize = 1000;

#[derive(Clone, Debug)]
pub struct Prompt {
    question: &'static str,
    typed: String,
}

/// What a key did to a prompt.
pub enum Reply {
    Typing(Prompt),
    Entered(String),
    Cancelled,
}

impl Prompt {
    pub fn new(question: &'static str, suggestion: &str) -> Self {
        Self { question, typed: suggestion.to_owned() }
    }

    pub fn key(mut self, key: Key) -> Reply {
        match key {
            Key::Enter if !self.typed.trim().is_empty() => return Reply::Entered(self.typed.trim().to_owned()),
            Key::Enter | Key::Escape => return Reply::Cancelled,
            Key::Char(character) if self.typed.len() < MAX_LENGTH => self.typed.push(character),
            Key::Backspace => drop(self.typed.pop()),
            Key::Delete => self.typed.clear(),
            _ => {}
        }
        Reply::Typing(self)
    }

    /// In the last row of text. A line that is too long shows its end.
    pub fn draw(&self, screen: &mut Machine) {
        let (columns, rows) = screen.text_size();
        let line = format!("{}: {}_", self.question, self.typed);
        let shown: String = line.chars().skip(line.chars().count().saturating_sub(columns)).collect();
        screen.print_on(0, rows.saturating_sub(1), &format!("{shown:columns$}"), 0, screen.ink());
    }
}
