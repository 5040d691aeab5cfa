//! The words of `--keys`.
//!
//! | word | meaning |
//! |---|---|
//! | `a`, `F3`, `Home`, `Space`, `Shift+Left` | press a key |
//! | `F4+F2` | hold one key and press another |
//! | `type:TEXT`, or a number such as `0.5` | press a key for each character |
//! | `wait:N` | let N steps pass |
//! | `mouse:X,Y`, `click:X,Y`, `right-click:X,Y`, `press:X,Y`, `release:X,Y` | the mouse, at a pixel |
//! | `wheel-up:X,Y`, `wheel-down:X,Y` | a notch of the wheel |

use std::collections::VecDeque;
use std::str::FromStr;

use anyhow::{Context, Error, Result, bail};

use super::{Button, Event, Key, Modifiers, Position};

/// Events to give a program, a cue for each step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script(pub VecDeque<Cue>);

/// Events, and how many steps pass before the next cue.
#[derive(Clone, Debug, PartialEq)]
pub struct Cue {
    pub events: Vec<Event>,
    pub steps: u64,
}

const NAMES: &[(&str, Key)] = &[
    ("space", Key::Char(' ')),
    ("enter", Key::Enter),
    ("return", Key::Enter),
    ("escape", Key::Escape),
    ("esc", Key::Escape),
    ("backspace", Key::Backspace),
    ("tab", Key::Tab),
    ("insert", Key::Insert),
    ("delete", Key::Delete),
    ("home", Key::Home),
    ("end", Key::End),
    ("pageup", Key::PageUp),
    ("pagedown", Key::PageDown),
    ("up", Key::Up),
    ("down", Key::Down),
    ("left", Key::Left),
    ("right", Key::Right),
    // The Archimedes' Copy key and the Atari's console keys, where a PC keyboard has them.
    ("copy", Key::End),
    ("option", Key::Function(2)),
    ("select", Key::Function(3)),
    ("start", Key::Function(4)),
];

impl FromStr for Script {
    type Err = Error;

    fn from_str(words: &str) -> Result<Self> {
        let mut cues = VecDeque::new();
        for word in words.split_whitespace() {
            cues.extend(cues_of(word).with_context(|| format!("in the word \"{word}\""))?);
        }
        Ok(Self(cues))
    }
}

fn cues_of(word: &str) -> Result<Vec<Cue>> {
    let one = |events| Cue { events, steps: 1 };
    let typed = |text: &str| text.chars().map(|typed| one(chord(&[Key::Char(typed)], Modifiers::default()))).collect();
    if word.bytes().all(|byte| byte.is_ascii_digit() || b".-,".contains(&byte)) {
        return Ok(typed(word));
    }
    let Some((verb, rest)) = word.split_once(':').filter(|(verb, rest)| !verb.is_empty() && !rest.is_empty()) else {
        return Ok(vec![one(keys(word)?)]);
    };
    Ok(match verb.to_ascii_lowercase().as_str() {
        "type" => typed(rest),
        "wait" => vec![Cue { events: Vec::new(), steps: rest.parse().context("wait: takes a number of steps")? }],
        verb => vec![one(mouse(verb, rest)?)],
    })
}

fn mouse(verb: &str, place: &str) -> Result<Vec<Event>> {
    let pixel = place.split_once(',').and_then(|(x, y)| x.parse::<i32>().ok().zip(y.parse::<i32>().ok()));
    let (x, y) = pixel.context("a place is a pixel, as in click:160,100")?;
    let at = Position { x: f64::from(x) + 0.5, y: f64::from(y) + 0.5 };
    let mut events = vec![Event::Pointer(at)];
    events.extend(match verb {
        "mouse" => vec![],
        "press" => vec![Event::Press(Button::Left, at)],
        "release" => vec![Event::Release(Button::Left, at)],
        "click" => vec![Event::Press(Button::Left, at), Event::Release(Button::Left, at)],
        "right-click" => vec![Event::Press(Button::Right, at), Event::Release(Button::Right, at)],
        "wheel-up" => vec![Event::Wheel(1.0, at)],
        "wheel-down" => vec![Event::Wheel(-1.0, at)],
        _ => bail!("choose from type, wait, mouse, click, right-click, press, release, wheel-up and wheel-down"),
    });
    Ok(events)
}

fn keys(word: &str) -> Result<Vec<Event>> {
    let (mut modifiers, mut keys, mut rest) = (Modifiers::default(), Vec::new(), word);
    while let Some((held, after)) = rest.split_once('+').filter(|(held, after)| !held.is_empty() && !after.is_empty()) {
        match held.to_ascii_lowercase().as_str() {
            "shift" => modifiers.shift = true,
            "ctrl" => modifiers.ctrl = true,
            _ => keys.push(key(held)?),
        }
        rest = after;
    }
    keys.push(if modifiers.shift { key(rest)?.folded() } else { key(rest)? });
    Ok(chord(&keys, modifiers))
}

fn chord(keys: &[Key], modifiers: Modifiers) -> Vec<Event> {
    let presses = keys.iter().map(|&key| Event::Key(key, modifiers));
    presses.chain(keys.iter().rev().map(|&key| Event::KeyUp(key))).collect()
}

fn key(name: &str) -> Result<Key> {
    if let Ok(character) = name.parse() {
        return Ok(Key::Char(character));
    }
    let lower = name.to_ascii_lowercase();
    let function = lower.strip_prefix('f').and_then(|number| number.parse().ok()).filter(|n| (1..=12).contains(n));
    let named = NAMES.iter().find(|(known, _)| *known == lower).map(|&(_, key)| key);
    function.map(Key::Function).or(named).with_context(|| {
        let names: Vec<&str> = NAMES.iter().map(|(name, _)| *name).collect();
        format!("no key is called {name}; write type:{name} to type it, or name one of F1..F12 {}", names.join(" "))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn presses(words: &str) -> Vec<(Key, bool)> {
        let events = words.parse::<Script>().unwrap().0.into_iter().flat_map(|cue| cue.events);
        events
            .filter_map(|event| if let Event::Key(key, held) = event { Some((key, held.shift)) } else { None })
            .collect()
    }

    #[test]
    fn names_characters_and_chords() {
        assert_eq!(presses("f3 + :"), [(Key::Function(3), false), (Key::Char('+'), false), (Key::Char(':'), false)]);
        assert_eq!(presses("Shift+Left Shift+a"), [(Key::Left, true), (Key::Char('A'), true)]);
        assert_eq!(presses("START+OPTION"), presses("F4 F2"));
        assert_eq!(presses("type:Ab .5"), presses("A b . 5"));
    }

    #[test]
    fn slips_are_named() {
        for words in ["F13", "Hom", "wait:x", "click:1", "tap:1,1"] {
            assert!(format!("{:#}", words.parse::<Script>().unwrap_err()).contains(words));
        }
    }
}
