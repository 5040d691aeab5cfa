//! A program in a window, apart from the window itself: its pace, the general keys, and what is laid over it.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::ValueEnum;

use super::canvas::{Anchor, Canvas};
use crate::format::own_files;
use crate::host::pacer::{self, Pacer};
use crate::host::{Folder, Opener, Run, terminal};
use crate::machine::monitor::{Look, Monitor};
use crate::picture::{Picture, Viewport};
use crate::runtime::{Disk, Event, Handled, Host, Key, Modifiers, Pace, Position, Program, Script, State};
use crate::text::printable;

/// The window is brought up to date at most this often.
pub const TICK: Duration = Duration::from_millis(16);
/// The program works for about this long before the window gets a turn.
const SLICE: Duration = Duration::from_millis(30);
const NOTE_TIME: Duration = Duration::from_secs(4);
/// The speed keys double and halve, up to this far.
const MOST_SPEED: f64 = 1048576.0;

/// What the window is asked to do.
pub enum Request {
    Close,
    FullScreen,
}

#[derive(Clone, Copy)]
enum Action {
    ListKeys,
    Save,
    FullScreen,
    Faster,
    Slower,
    Pause,
    Inspect,
    NextMonitor,
}

/// Each general key: alone, if the program ignores it; with Alt, always; how those are written; and what it does.
const GENERAL_KEYS: &[(Key, Key, &str, &str, Action)] = &[
    (Key::Function(1), Key::Char('H'), "F1 or Alt+H", "this list", Action::ListKeys),
    (Key::Function(10), Key::Char('S'), "F10 or Alt+S", "save the screen in its own format", Action::Save),
    (Key::Function(11), Key::Enter, "F11 or Alt+Enter", "full screen", Action::FullScreen),
    (Key::Char('+'), Key::Up, "+ or Alt+Up", "faster", Action::Faster),
    (Key::Char('-'), Key::Down, "- or Alt+Down", "slower", Action::Slower),
    (Key::Function(7), Key::Char('P'), "F7 or Alt+P", "pause", Action::Pause),
    (Key::Function(8), Key::Char('M'), "F8 or Alt+M", "the next monitor", Action::NextMonitor),
    (Key::Function(9), Key::Char('I'), "F9 or Alt+I", "inspect the byte under the pointer", Action::Inspect),
];

/// The outside, as a program in a window sees it.
struct Desk {
    disk: Folder,
    /// It runs faster and slower with the speed keys, and stops in a pause.
    clock: Duration,
    /// The latest note, and how much longer it stays.
    note: Option<(String, Duration)>,
}

impl Desk {
    fn flash(&mut self, message: String) {
        self.note = Some((printable(&message), NOTE_TIME));
    }
}

impl Host for Desk {
    fn disk(&mut self) -> &mut dyn Disk {
        &mut self.disk
    }

    fn clock(&self) -> Duration {
        self.clock
    }

    fn read_line(&mut self) -> Option<String> {
        None
    }

    fn print(&mut self, _text: &str) {}

    fn note(&mut self, message: &str) {
        terminal::note(message);
        self.flash(message.to_owned());
    }
}

/// Everything that the window shows, to tell when it must be drawn again.
#[derive(PartialEq)]
struct Scene {
    picture: Picture,
    /// At the top, in the middle and at the bottom.
    panels: [Vec<String>; 3],
}

pub struct Session {
    program: Box<dyn Program>,
    desk: Desk,
    opener: Option<Opener>,
    state: State,
    /// What stopped the program. The picture stays, and the error is the window's result.
    failure: Option<anyhow::Error>,
    script: Script,
    next_cue: u64,
    steps: u64,
    limit: Option<u64>,
    pace: Pace,
    pacer: Pacer,
    speed: f64,
    /// Steps a second in the last slice, from which a program that ran flat out is slowed.
    measured_rate: f64,
    /// Steps to ask for at once, found by trial so that each call is short.
    batch: u64,
    paused: bool,
    look: Look,
    listing_keys: bool,
    inspecting: bool,
    pointer: Position,
    place: Option<Viewport>,
    scene: Scene,
}

impl Session {
    pub fn new(run: Run, look: Look, opener: Option<Opener>) -> Self {
        let Run { program, disk, script, limit, pace } = run;
        Self {
            scene: Scene { picture: program.picture(), panels: Default::default() },
            program,
            desk: Desk { disk, clock: Duration::ZERO, note: None },
            opener,
            state: State::Running,
            failure: None,
            script,
            next_cue: 0,
            steps: 0,
            limit,
            pace: pace.unwrap_or_default(),
            pacer: Pacer::new(),
            speed: 1.0,
            measured_rate: 1.0,
            batch: 1,
            paused: false,
            look,
            listing_keys: false,
            inspecting: false,
            pointer: Position::default(),
            place: None,
        }
    }

    pub fn title(&self) -> String {
        let state = match self.state {
            _ if self.paused => ", paused",
            State::Finished => ", ended",
            _ => "",
        };
        format!("retrofrac: {} [{}{state}]", printable(&self.program.title()), self.program.screen().mode())
    }

    pub fn picture(&self) -> &Picture {
        &self.scene.picture
    }

    pub fn pointer(&self) -> Position {
        self.pointer
    }

    pub fn has_quit(&self) -> bool {
        self.state == State::Quit
    }

    pub fn close(&mut self) -> Result<()> {
        let closed = self.program.close(&mut self.desk);
        self.failure.take().map_or(closed, Err)
    }

    /// Lets time pass and the program work. Says how long after this tick the next is wanted.
    pub fn tick(&mut self, elapsed: Duration) -> Duration {
        self.desk.note = self.desk.note.take().and_then(|(note, left)| Some((note, left.checked_sub(elapsed)?)));
        if self.paused {
            return Duration::MAX;
        }
        let own_time = elapsed.mul_f64(self.speed);
        self.desk.clock = self.desk.clock.saturating_add(own_time);
        if let State::Asleep(left) = self.state {
            self.state = left.checked_sub(own_time).map_or(State::Running, State::Asleep);
        }
        self.rate().into_iter().for_each(|rate| self.pacer.pass(elapsed, rate));
        self.work();
        match self.state {
            State::Running => self.rate().map_or(Duration::ZERO, |rate| self.pacer.wait(rate)).max(TICK),
            State::Asleep(left) => left.min(Duration::from_secs(60)).div_f64(self.speed).max(TICK / 4),
            _ => Duration::MAX,
        }
    }

    fn rate(&self) -> Option<f64> {
        pacer::rate(self.pace, &self.program.timing()).map(|rate| rate * self.speed)
    }

    fn work(&mut self) {
        let (start, steps_before) = (Instant::now(), self.steps);
        while start.elapsed() < SLICE {
            self.give_cue();
            let due = if self.rate().is_some() { self.pacer.due() } else { u64::MAX };
            let until_cue =
                if self.script.0.is_empty() { u64::MAX } else { self.next_cue.saturating_sub(self.steps).max(1) };
            let steps = due
                .min(self.batch)
                .min(until_cue)
                .min(self.limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.steps)));
            if self.state != State::Running || steps == 0 {
                break;
            }
            let called = Instant::now();
            match self.program.advance(steps, &mut self.desk) {
                Ok(progress) => {
                    (self.state, self.steps) = (progress.state, self.steps + progress.steps);
                    self.pacer.done(progress.steps);
                    // Twice what was done while calls are quick, and half when they are not.
                    self.batch =
                        if called.elapsed() < SLICE / 8 { 2 * progress.steps } else { progress.steps / 2 }.max(1);
                }
                Err(error) => (self.state, self.failure) = (State::Finished, Some(error)),
            }
        }
        if self.steps > steps_before {
            self.measured_rate = (self.steps - steps_before) as f64 / start.elapsed().as_secs_f64().max(1e-6);
        }
    }

    fn give_cue(&mut self) {
        if let Some(cue) = self.script.0.pop_front_if(|_| self.steps >= self.next_cue || self.state == State::Waiting) {
            self.next_cue = self.steps.saturating_add(cue.steps);
            cue.events.into_iter().for_each(|event| self.give(event));
        }
    }

    pub fn give(&mut self, event: Event) {
        self.offer(event);
    }

    /// A failure to act on a key, such as a full disk, is shown and the program goes on.
    fn offer(&mut self, event: Event) -> Handled {
        if self.state == State::Finished {
            return Handled::No;
        }
        if self.state == State::Waiting || matches!((self.state, event), (State::Asleep(_), Event::Key(..))) {
            self.state = State::Running;
        }
        self.program.input(&event, &mut self.desk).unwrap_or_else(|error| {
            self.desk.note(&format!("{error:#}"));
            Handled::Yes
        })
    }

    /// The pointer has moved to a pixel of the window.
    pub fn point(&mut self, x: f64, y: f64) {
        let Some(place) = self.place else { return };
        let (width, height) = self.program.screen().size();
        let along =
            |at: f64, start: usize, length: usize, pixels: usize| (at - start as f64) / length as f64 * pixels as f64;
        self.pointer =
            Position { x: along(x, place.left, place.width, width), y: along(y, place.top, place.height, height) };
        self.give(Event::Pointer(self.pointer));
    }

    pub fn key(&mut self, key: Key, held: Modifiers) -> Option<Request> {
        if std::mem::take(&mut self.listing_keys) && matches!(key, Key::Escape | Key::Function(1)) {
            return None;
        }
        let handled = self.offer(Event::Key(key, held));
        match key {
            Key::Escape if handled == Handled::No => Some(Request::Close),
            // The program that took it must have a turn, to say whether it quits.
            Key::Escape => {
                (self.paused, self.limit, self.pacer) = (false, None, Pacer::new());
                None
            }
            _ if handled == Handled::Yes => None,
            _ => self.act(GENERAL_KEYS.iter().find(|general| general.0 == key)?.4),
        }
    }

    pub fn alt_key(&mut self, key: Key) -> Option<Request> {
        self.act(GENERAL_KEYS.iter().find(|general| general.1 == key.folded())?.4)
    }

    fn act(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::FullScreen => return Some(Request::FullScreen),
            Action::ListKeys => self.listing_keys ^= true,
            Action::Pause => self.paused ^= true,
            Action::Inspect => self.inspecting ^= true,
            Action::Faster => self.change_speed(2.0),
            Action::Slower => self.change_speed(0.5),
            Action::Save => {
                let message = self.save().unwrap_or_else(|error| format!("{error:#}"));
                self.desk.note(&message);
            }
            Action::NextMonitor => {
                let monitors = Monitor::value_variants();
                self.look.monitor =
                    *monitors.iter().cycle().skip_while(|&&monitor| monitor != self.look.monitor).nth(1)?;
                self.desk.flash(format!("Monitor: {}", self.look.monitor.to_possible_value()?.get_name()));
            }
        }
        None
    }

    fn change_speed(&mut self, factor: f64) {
        if self.rate().is_none() && self.state == State::Running && factor < 1.0 {
            (self.pace, self.speed) = (Pace::Steps(self.measured_rate), 1.0);
        }
        self.speed = (self.speed * factor).clamp(1.0 / MOST_SPEED, MOST_SPEED);
        let rate = self.rate().map(|rate| format!(": {rate:.0$} steps a second", usize::from(rate < 10.0)));
        self.desk.flash(format!("Speed x{}{}", self.speed, rate.unwrap_or_default()));
    }

    /// Under the first name SCREEN1, SCREEN2 ... that is free.
    fn save(&mut self) -> Result<String> {
        let taken: Vec<String> = self.desk.disk.names().iter().map(|name| name.to_uppercase()).collect();
        let is_free = |stem: &String| {
            !taken.iter().any(|name| name.strip_prefix(stem).is_some_and(|rest| rest.starts_with(['.', ',', 'P'])))
        };
        let stem =
            (1..).map(|number| format!("SCREEN{number}")).find(is_free).expect("a folder has finitely many files");
        let files = own_files(self.program.screen(), &stem)?;
        files.iter().try_for_each(|(name, bytes)| self.desk.disk.write(name, bytes))?;
        Ok(format!("Saved {}.", files.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ")))
    }

    /// A file was dropped on the window.
    pub fn open(&mut self, path: &Path) {
        match self.opener.as_mut().map(|opener| opener(path)) {
            Some(Ok(program)) => {
                let closed = std::mem::replace(&mut self.program, program).close(&mut self.desk);
                (self.state, self.failure) = (State::Running, closed.err());
            }
            Some(Err(error)) => self.desk.note(&format!("{error:#}")),
            None => self.desk.flash("To look at files, start retrofrac view.".to_owned()),
        }
    }

    /// Looks at the program again, and says whether the window must be drawn.
    pub fn take_change(&mut self) -> bool {
        let own = self.program.picture();
        let inspection = self.inspecting.then(|| self.inspection(&own));
        let mut picture = self.look.apply(own, Some(self.program.screen().mode()));
        self.program.overlay(&mut picture);
        let failure = self.failure.as_ref().map(|error| printable(&format!("{error:#}\nEsc closes the window.")));
        let message = self.desk.note.as_ref().map(|(note, _)| note.clone()).or(failure).unwrap_or_default();
        let keys = if self.listing_keys { self.key_list() } else { Vec::new() };
        let scene = Scene {
            picture,
            panels: [inspection.into_iter().collect(), keys, message.lines().map(str::to_owned).collect()],
        };
        scene != self.scene && {
            self.scene = scene;
            true
        }
    }

    fn key_list(&self) -> Vec<String> {
        let general = GENERAL_KEYS.iter().map(|general| (general.2, general.3)).chain([("Esc", "quit")]);
        let own = self.program.keys().iter().copied();
        let gap = (!self.program.keys().is_empty()).then_some(("", ""));
        let rows: Vec<(&str, &str)> = own.chain(gap).chain(general).collect();
        let width = rows.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
        rows.iter().map(|(key, effect)| format!("{key:<width$}  {effect}")).collect()
    }

    /// The address, byte and bits of the pixel under the pointer.
    fn inspection(&self, picture: &Picture) -> String {
        let screen = self.program.screen();
        let x = self.pointer.x / screen.width() as f64 * picture.width as f64;
        let y = self.pointer.y / screen.height() as f64 * picture.height as f64;
        if !(0.0..picture.width as f64).contains(&x) || !(0.0..picture.height as f64).contains(&y) {
            return "Point at the picture.".to_owned();
        }
        let (x, y) = (x as usize, y as usize);
        let stored = screen.describe_site(x, y).map(|site| format!("  {site}")).unwrap_or_default();
        format!("({x}, {y}) = {} {}{stored}", picture.at(x, y), picture.colour_at(x, y))
    }

    pub fn draw(&mut self, pixels: &mut [[u8; 4]], size: (usize, usize)) {
        let mut canvas = Canvas { pixels, size };
        self.place = Some(canvas.show(&self.scene.picture));
        for (lines, anchor) in self.scene.panels.iter().zip([Anchor::Top, Anchor::Middle, Anchor::Bottom]) {
            if !lines.is_empty() {
                canvas.panel(lines, anchor);
            }
        }
    }
}
