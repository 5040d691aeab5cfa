//! What `view` runs: Osler's MOVIE, which plays frames forwards and backwards for ever, and a slide show.

use anyhow::Result;

use super::page;
use crate::format::Still;
use crate::machine::{Machine, Mode};
use crate::picture::Picture;
use crate::runtime::{Event, Handled, Host, Key, KeyHelp, Program, Progress, State, Timing};

/// MOVIE's S and F change the delay by half as much again.
const SPEED_STEP: f64 = 1.5;
const SLOWEST: f64 = 0.1;
const FASTEST: f64 = 1000.0;

const KEYS: &[KeyHelp] = &[
    ("Right Left", "the next picture, the one before"),
    ("Home End", "the first, the last"),
    ("Space or P", "play or pause"),
    ("S F", "slower, faster"),
    ("Q", "quit"),
];

/// Pictures that can be fetched in any order.
pub trait Reel {
    /// At least 1.
    fn count(&self) -> usize;
    fn title(&self, number: usize) -> String;
    fn still(&mut self, number: usize) -> Result<Still>;
}

/// How a reel is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Showing {
    /// 1 to N, then N to 1, at so many frames a second. As in MOVIE, each end is shown twice.
    Film(f64),
    /// Round and round, twice a second, to compare pictures.
    Blink,
    /// One at a time, from this one.
    Slides(usize),
}

/// A step is a frame.
pub struct Player {
    reel: Box<dyn Reel>,
    showing: Showing,
    number: usize,
    backwards: bool,
    frames_a_second: f64,
    playing: bool,
    /// The frame in hand has had its step.
    shown: bool,
    quit: bool,
    screen: Machine,
    picture: Picture,
}

impl Player {
    /// Fails if the first picture cannot be read. A later one that cannot is replaced by the message.
    pub fn new(mut reel: Box<dyn Reel>, showing: Showing) -> Result<Self> {
        let (number, frames_a_second, playing) = match showing {
            Showing::Film(rate) => (0, rate.clamp(SLOWEST, FASTEST), true),
            Showing::Blink => (0, 2.0, true),
            Showing::Slides(first) => (first, 1.0, false),
        };
        let (screen, picture) = views(&reel.still(number)?);
        let playing = playing && reel.count() > 1;
        Ok(Self {
            reel,
            showing,
            number,
            backwards: false,
            frames_a_second,
            playing,
            shown: false,
            quit: false,
            screen,
            picture,
        })
    }

    fn go_to(&mut self, number: usize, host: &mut dyn Host) {
        self.number = number;
        (self.screen, self.picture) = views(&self.reel.still(number).unwrap_or_else(|error| {
            let (message, mut screen) = (format!("{error:#}"), Machine::new(Mode::VGA_12));
            host.note(&message);
            page::show(&mut screen, &[message]);
            Still::of(&screen)
        }));
    }

    /// The frame after this one in the show.
    fn next(&mut self) -> usize {
        let last = self.reel.count() - 1;
        match (self.showing, self.backwards) {
            (Showing::Film(_), false) if self.number < last => self.number + 1,
            (Showing::Film(_), true) if self.number > 0 => self.number - 1,
            (Showing::Film(_), _) => {
                self.backwards = !self.backwards;
                self.number
            }
            _ => (self.number + 1) % (last + 1),
        }
    }
}

fn views(still: &Still) -> (Machine, Picture) {
    (still.machine().cloned().unwrap_or_else(|| Machine::showing(still.picture())), still.picture().clone())
}

impl Program for Player {
    fn title(&self) -> String {
        match self.reel.count() {
            1 => self.reel.title(0),
            count => format!("{} ({} of {count})", self.reel.title(self.number), self.number + 1),
        }
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn picture(&self) -> Picture {
        self.picture.clone()
    }

    fn advance(&mut self, _steps: u64, host: &mut dyn Host) -> Result<Progress> {
        if self.quit {
            return Ok(Progress { steps: 0, state: State::Quit });
        }
        if !self.playing {
            return Ok(Progress::waiting(0));
        }
        if std::mem::replace(&mut self.shown, true) {
            let next = self.next();
            self.go_to(next, host);
        }
        Ok(Progress::running(1))
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        let Event::Key(key, _) = *event else { return Ok(Handled::No) };
        let count = self.reel.count();
        let chosen = match key {
            Key::Right | Key::Down | Key::PageDown | Key::Char('.') => Some((self.number + 1) % count),
            Key::Left | Key::Up | Key::PageUp | Key::Char(',') => Some((self.number + count - 1) % count),
            Key::Home => Some(0),
            Key::End => Some(count - 1),
            _ => None,
        };
        match (chosen, key.folded()) {
            (Some(number), _) => {
                self.playing = false;
                self.go_to(number, host);
            }
            (_, Key::Char('S')) => self.frames_a_second = (self.frames_a_second / SPEED_STEP).max(SLOWEST),
            (_, Key::Char('F')) => self.frames_a_second = (self.frames_a_second * SPEED_STEP).min(FASTEST),
            (_, Key::Char(' ' | 'P')) => self.playing = !self.playing && count > 1,
            (_, Key::Char('Q')) => self.quit = true,
            _ => return Ok(Handled::No),
        }
        Ok(Handled::Yes)
    }

    fn timing(&self) -> Timing {
        let round_trip = self.reel.count() as u64 * if matches!(self.showing, Showing::Film(_)) { 2 } else { 1 };
        Timing { watch: Some(self.frames_a_second), default_steps: Some(round_trip), ..Timing::FLAT_OUT }
    }

    fn keys(&self) -> &[KeyHelp] {
        KEYS
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Sandbox;

    /// Three frames, each with its number in its first pixel.
    struct Numbers;

    impl Reel for Numbers {
        fn count(&self) -> usize {
            3
        }

        fn title(&self, _number: usize) -> String {
            String::new()
        }

        fn still(&mut self, number: usize) -> Result<Still> {
            let mut screen = Machine::new(Mode::CGA);
            screen.set_pixel(0, 0, number as u8 + 1);
            Ok(Still::of(&screen))
        }
    }

    fn after(showing: Showing, keys: &str, steps: u64) -> Player {
        let mut player = Player::new(Box::new(Numbers), showing).unwrap();
        Sandbox::default().run(&mut player, keys, Some(steps)).unwrap();
        player
    }

    fn frame(showing: Showing, keys: &str, steps: u64) -> u8 {
        after(showing, keys, steps).screen().pixel(0, 0).unwrap()
    }

    #[test]
    fn a_film_runs_forwards_and_backwards_and_a_blink_goes_round() {
        let frames = |showing| (1..=8).map(|steps| frame(showing, "", steps)).collect::<Vec<u8>>();
        assert_eq!(frames(Showing::Film(10.0)), [1, 2, 3, 3, 2, 1, 1, 2]);
        assert_eq!(frames(Showing::Blink), [1, 2, 3, 1, 2, 3, 1, 2]);
    }

    #[test]
    fn s_and_f_change_the_speed_in_either_case() {
        for (keys, rate) in [("S", 6.0), ("s s", 4.0), ("F", 13.5), ("f S", 9.0)] {
            assert_eq!(after(Showing::Film(9.0), keys, 5).timing().watch, Some(rate));
        }
    }

    #[test]
    fn quit_pause_and_single_steps() {
        for (keys, expected) in [
            ("wait:2 q", 2),
            ("wait:2 Space", 2),
            ("p p", 3),
            ("Right", 2),
            ("Left", 3),
            ("End Left", 2),
            ("End Home", 1),
        ] {
            assert_eq!(frame(Showing::Film(10.0), keys, 3), expected, "{keys}");
        }
    }
}
