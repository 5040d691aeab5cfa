//! Reads a .key script: keystrokes for Fractint's menus, turned into what they would do.
//!
//! Only the screens that an animation needs are modelled: the `g` prompt, the `z` parameters, `s`, and leaving. A script
//! has no conditions, so every keystroke can be checked before the first picture is drawn.

use std::collections::HashMap;
use std::ops::Range;
use std::time::Duration;

use super::fault::Fault;
use super::settings::{Settings, number};

/// The fields of the `z` screen: the ten numbers of `params=`.
const FIELDS: usize = 10;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A .par word.
    Word(String),
    /// The fields that were typed into, from 0, with their numbers.
    Parameters(Vec<(usize, f64)>),
    Save,
    Wait(Duration),
    Message(String),
    /// Go on at this action.
    Goto(usize),
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Key {
    Char(char),
    Enter,
    Escape,
    Backspace,
    /// Down or Tab.
    Next,
    Previous,
    /// F3, which chooses 320x200x256. Here the screen is chosen with `-m`.
    VideoMode,
}

/// Where keystrokes go.
#[derive(Clone, Debug, Default, PartialEq)]
enum Screen {
    #[default]
    Picture,
    Prompt(String),
    Parameters {
        field: usize,
        typed: Box<[Option<String>; FIELDS]>,
        fresh: bool,
    },
    Menu,
    ConfirmExit,
}

#[derive(Default)]
struct Reader<'a> {
    screen: Screen,
    actions: Vec<(Action, Range<usize>)>,
    previous: Option<Key>,
    labels: HashMap<&'a str, usize>,
    /// The place of each GOTO among the actions, and its label.
    jumps: Vec<(usize, &'a str)>,
}

/// A script's actions, each with the token that completes it.
pub fn parse(text: &str) -> Result<Vec<(Action, Range<usize>)>, Fault> {
    let (mut reader, mut tokens) = (Reader::default(), Tokens { text, at: 0 });
    while let Some(token) = tokens.next() {
        let start = tokens.at - token.len();
        match reader.token(token, &mut tokens) {
            Ok(()) => {
                let fresh = reader.actions.iter_mut().rev().take_while(|(_, span)| Range::is_empty(span));
                fresh.for_each(|(_, span)| *span = start..tokens.at);
            }
            Err(cause) => return Err(Fault::new(format!("{token}: {cause}"), start..tokens.at)),
        }
    }
    for (place, label) in reader.jumps {
        let (action, span) = &mut reader.actions[place];
        let target =
            reader.labels.get(label).ok_or_else(|| Fault::new(format!("there is no label {label}:"), span.clone()));
        *action = Action::Goto(*target?);
    }
    Ok(reader.actions)
}

struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    fn rest_of_line(&mut self) -> &'a str {
        self.take(self.text[self.at..].split('\n').next().unwrap_or_default().len())
    }

    /// A word, or text in quotes with its quotes.
    fn next(&mut self) -> Option<&'a str> {
        loop {
            let rest = self.text[self.at..].trim_start();
            self.at = self.text.len() - rest.len();
            let length = match rest.chars().next()? {
                ';' => {
                    self.rest_of_line();
                    continue;
                }
                '"' => rest[1..].find(['"', '\n']).map(|end| end + 1 + usize::from(rest[end + 1..].starts_with('"'))),
                '*' => Some(1),
                _ => rest.find(|character: char| character.is_whitespace() || character == ';'),
            };
            return Some(self.take(length.unwrap_or(rest.len())));
        }
    }

    fn seconds(&mut self) -> Result<Duration, String> {
        let seconds = self.next().and_then(|word| Duration::try_from_secs_f32(word.parse().ok()?).ok());
        seconds.ok_or_else(|| "a number of seconds must follow".into())
    }
}

impl<'a> Reader<'a> {
    fn act(&mut self, action: Action) {
        self.actions.push((action, 0..0));
    }

    fn token(&mut self, token: &'a str, tokens: &mut Tokens<'a>) -> Result<(), String> {
        if let Some(quoted) = token.strip_prefix('"') {
            let typed = quoted.strip_suffix('"').ok_or("the closing quote is missing")?;
            return typed.chars().try_for_each(|character| self.press(Key::Char(character)));
        }
        let in_picture =
            (self.screen == Screen::Picture).then_some(()).ok_or("a jump may not lead into or out of a menu");
        match token.to_ascii_uppercase().as_str() {
            // Every picture is complete before it is saved, whether the script waits or not.
            "CALCWAIT" => {}
            "WAIT" => self.act(Action::Wait(tokens.seconds()?)),
            "MESSAGE" => {
                let time = tokens.seconds()?;
                self.act(Action::Message(tokens.rest_of_line().trim().to_owned()));
                self.act(Action::Wait(time));
            }
            "GOTO" => {
                in_picture?;
                self.jumps.push((self.actions.len(), tokens.next().ok_or("a label must follow")?));
                self.act(Action::Goto(0));
            }
            "*" => {
                let count =
                    tokens.next().and_then(|word| word.parse::<u8>().ok()).ok_or("a count up to 255 must follow")?;
                let key = self.previous.ok_or("there is no key to repeat")?;
                (1..count).try_for_each(|_| self.press(key))?;
            }
            _ if let Some(label) = token.strip_suffix(':') => {
                in_picture?;
                self.labels.entry(label).or_insert(self.actions.len());
            }
            "ENTER" | "13" => self.press(Key::Enter)?,
            "ESC" | "27" => self.press(Key::Escape)?,
            "8" => self.press(Key::Backspace)?,
            "DOWN" | "TAB" | "9" => self.press(Key::Next)?,
            "UP" => self.press(Key::Previous)?,
            "F3" => self.press(Key::VideoMode)?,
            code if let Ok(ascii @ 32..=126) = code.parse::<u8>() => self.press(Key::Char(ascii.into()))?,
            _ => {
                return Err(
                    "this key is not supported; there are ENTER, ESC, UP, DOWN, TAB, F3 and text in quotes".into()
                );
            }
        }
        Ok(())
    }

    fn press(&mut self, key: Key) -> Result<(), String> {
        self.previous = Some(key);
        self.screen = match (std::mem::take(&mut self.screen), key) {
            (Screen::Picture | Screen::Menu, Key::Char('g' | 'G')) => Screen::Prompt(String::new()),
            (Screen::Picture | Screen::Menu, Key::Char('z' | 'Z')) => {
                Screen::Parameters { field: 0, typed: Default::default(), fresh: true }
            }
            (Screen::Picture | Screen::Menu, Key::Char('s' | 'S')) => {
                self.act(Action::Save);
                Screen::Picture
            }
            (Screen::Picture | Screen::Menu, Key::VideoMode) | (Screen::Picture, Key::Enter) => Screen::Picture,
            (Screen::Picture, Key::Escape) => Screen::Menu,
            (Screen::Menu, Key::Escape) => Screen::ConfirmExit,
            (Screen::ConfirmExit, Key::Char('y' | 'Y')) => {
                self.act(Action::Quit);
                Screen::Picture
            }
            (Screen::ConfirmExit, Key::Char('n' | 'N')) => Screen::Menu,
            (Screen::Prompt(_) | Screen::Parameters { .. }, Key::Escape) => Screen::Picture,
            (Screen::Prompt(word), Key::Enter) => {
                Settings::default().apply(word.trim()).map_err(|error| format!("{error:#}"))?;
                self.act(Action::Word(word.trim().to_owned()));
                Screen::Picture
            }
            (Screen::Prompt(mut word), Key::Char(_) | Key::Backspace) => {
                edit(&mut word, key);
                Screen::Prompt(word)
            }
            (Screen::Parameters { typed, .. }, Key::Enter) => {
                let read = |(field, text): (usize, &Option<String>)| {
                    Some(number(text.as_ref()?.trim()).map(|value| (field, value)))
                };
                let numbers = typed.iter().enumerate().filter_map(read).collect::<anyhow::Result<_>>();
                self.act(Action::Parameters(numbers.map_err(|error| error.to_string())?));
                Screen::Picture
            }
            (Screen::Parameters { field, typed, .. }, Key::Next | Key::Previous) => {
                let field =
                    if key == Key::Next { Some(field + 1).filter(|&next| next < FIELDS) } else { field.checked_sub(1) };
                Screen::Parameters { field: field.ok_or("there is no parameter there")?, typed, fresh: true }
            }
            (Screen::Parameters { field, mut typed, fresh }, Key::Char(_) | Key::Backspace) => {
                // The first character typed replaces what the field held.
                edit(
                    if fresh { typed[field].insert(String::new()) } else { typed[field].get_or_insert_default() },
                    key,
                );
                Screen::Parameters { field, typed, fresh: false }
            }
            (Screen::Picture | Screen::Menu, Key::Char(command)) => {
                return Err(format!("the command {command} is not supported; there are g, z and s"));
            }
            _ => return Err("this key is not supported at this point".into()),
        };
        Ok(())
    }
}

fn edit(text: &mut String, key: Key) {
    match key {
        Key::Char(character) => text.push(character),
        _ => drop(text.pop()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn actions(text: &str) -> Vec<Action> {
        parse(text).unwrap().into_iter().map(|(action, _)| action).collect()
    }

    #[test]
    fn keystrokes_become_actions() {
        let script = "F3 ; \"t\"\ntop: \"gmaxiter=9\" 57 8 ENTER \"z\" \"7\" DOWN * 3 \"1\" \".5\" UP*3 ENTER";
        assert!(parse(script).is_err());
        let script = script.replace("UP*3", "UP *3 \"2\"") + " \"s\" MESSAGE 2 a; b\nGOTO top ESC ESC \"y\"";
        let (word, message) = (Action::Word("maxiter=9".into()), Action::Message("a; b".into()));
        let (fields, wait) = (Action::Parameters(vec![(0, 2.0), (3, 1.5)]), Action::Wait(Duration::from_secs(2)));
        assert_eq!(actions(&script), [word, fields, Action::Save, message, wait, Action::Goto(0), Action::Quit]);
    }

    #[test]
    fn other_keystrokes_are_named() {
        for (script, token) in [
            ("\"s\" PAGEUP", "PAGEUP"),
            ("\"x\" DOWN", "\"x\""),
            ("SF5", "SF5"),
            ("DOWN", "DOWN"),
            ("\"g\" \"type=lambda\" ENTER", "ENTER"),
            ("\"z\" \"abc\" ENTER", "ENTER"),
            ("\"g\n", "\"g"),
        ] {
            let fault = parse(script).unwrap_err();
            assert!(fault.message.starts_with(token) && &script[fault.span] == token, "{script}: {}", fault.message);
        }
        assert!(parse("GOTO nowhere").unwrap_err().message.contains("nowhere"));
    }
}
