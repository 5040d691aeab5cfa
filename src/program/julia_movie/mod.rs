//! `julia-movie`: Osler's MAKEMOVI in native code. On the CGA it writes the bytes that QuickBASIC 4.5 wrote.

mod scene;

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
pub use scene::Scene;

use super::player::{Player, Reel, Showing};
use super::{Start, values};
use crate::firmware::pc::for_single;
use crate::format::{Still, own_files};
use crate::fractal::movie::Singles;
use crate::limits;
use crate::machine::{Machine, Mode};
use crate::runtime::{Event, Handled, Host, KeyHelp, Pace, Program, Progress, Setup, State, Timing};

/// Beyond this an orbit's first step overflows a SINGLE, and QuickBASIC stops.
const LARGEST_ANSWER: f64 = 1e9;
/// Osler's Pentium 90 made 30 frames in about ten minutes.
const PERIOD_FRAME: Duration = Duration::from_secs(20);
const WATCHED_FRAME: Duration = Duration::from_millis(300);
const FILM_FRAMES_A_SECOND: f64 = 10.0;
/// Frames are drawn together, as many as have this many pixels in all.
const PIXELS_AT_ONCE: usize = 4_000_000;

#[derive(Args)]
pub struct Options {
    /// XMIN and XMAX
    #[arg(long, value_name = "MIN,MAX", default_value = "-2,2", allow_hyphen_values = true, value_parser = pair)]
    x: Singles,

    /// YMIN and YMAX
    #[arg(long, value_name = "MIN,MAX", default_value = "-2,2", allow_hyphen_values = true, value_parser = pair)]
    y: Singles,

    /// The first c
    #[arg(long, value_name = "CX,CY", default_value = "-1.5,0", allow_hyphen_values = true, value_parser = pair)]
    from: Singles,

    /// The last CX; with a second number CY moves too
    #[arg(long, value_name = "CX[,CY]", default_value = "0.4", allow_hyphen_values = true, value_parser = last_c)]
    to: (f32, Option<f32>),

    /// The number of frames; as in the original, rounding often gives one more
    #[arg(long, value_name = "N", default_value = "30", value_parser = frames)]
    frames: f32,

    /// Frames are saved as STEM1.SCN, STEM2.SCN ...
    #[arg(long, value_name = "STEM", default_value = "JULIA")]
    name: String,

    /// The film that Osler meant: exactly N frames, steady captions, escape time in colour
    #[arg(long)]
    clean: bool,
}

/// A number as INPUT reads it into a SINGLE.
fn single(text: &str) -> Result<f32> {
    values::number_in(-LARGEST_ANSWER..=LARGEST_ANSWER)(text)?;
    Ok(text.trim().parse()?)
}

fn pair(text: &str) -> Result<Singles> {
    let (first, second) = text.split_once(',').context("give two numbers with a comma between, as in -2,2")?;
    Ok((single(first)?, single(second)?))
}

fn last_c(text: &str) -> Result<(f32, Option<f32>)> {
    if text.contains(',') { pair(text).map(|(cx, cy)| (cx, Some(cy))) } else { Ok((single(text)?, None)) }
}

fn frames(text: &str) -> Result<f32> {
    values::number_in(1.0..=(limits::FRAMES - 1) as f64)(text).and_then(|_| single(text))
}

impl Options {
    /// The c of each frame.
    fn path(&self) -> Result<Vec<Singles>> {
        let (from, to) = (self.from, (self.to.0, self.to.1.unwrap_or(self.from.1)));
        let part = |from: f32, to: f32, parts: f32| (f64::from(to) - f64::from(from)) / f64::from(parts);
        let along = |from: f32, to: f32, parts: f32, number: usize| {
            (f64::from(from) + number as f64 * part(from, to, parts)) as f32
        };
        if self.clean {
            let count = self.frames.round();
            let gaps = (count - 1.0).max(1.0);
            return Ok((0..count as usize)
                .map(|n| (along(from.0, to.0, gaps, n), along(from.1, to.1, gaps, n)))
                .collect());
        }
        // Line 155's loop is on CX, so where only CY moves it is on that.
        let (start, limit) = if from.0 == to.0 { (from.1, to.1) } else { (from.0, to.0) };
        let counters: Vec<f32> =
            for_single(start, limit, part(start, limit, self.frames) as f32).take(limits::FRAMES + 1).collect();
        ensure!(
            counters.len() <= limits::FRAMES,
            "--from and --to are too close for a SINGLE to step between, so the original would never end; \
             --clean draws exactly --frames frames"
        );
        let c = |(number, counter)| {
            if from.0 == to.0 { (from.0, counter) } else { (counter, along(from.1, to.1, self.frames, number)) }
        };
        Ok(counters.into_iter().enumerate().map(c).collect())
    }
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let scene = if self.clean { Scene::clean } else { Scene::original }(setup.machine(Mode::CGA), self.x, self.y)?;
        let frame_time = match setup.pace {
            Pace::Watch => WATCHED_FRAME,
            Pace::Period => PERIOD_FRAME,
            Pace::Full => Duration::ZERO,
            Pace::Steps(rate) => Duration::from_secs_f64(1.0 / rate),
        };
        let (screen, frame_time) = (scene.blank(), setup.windowed.then_some(frame_time));
        let film = Film { scene, path: self.path()?, stem: self.name };
        Ok(Box::new(Movie { film, screen, frames_made: 0, rows_drawn: 0, frame_time, player: None }))
    }
}

/// Drawing a frame again is quicker than reading it back.
#[derive(Clone)]
struct Film {
    scene: Scene,
    path: Vec<Singles>,
    stem: String,
}

impl Film {
    fn save(&self, screen: &Machine, number: usize, host: &mut dyn Host) -> Result<()> {
        let files = own_files(screen, &self.title(number))?;
        Ok(files.iter().try_for_each(|(name, bytes)| host.disk().write(name, bytes))?)
    }
}

impl Reel for Film {
    fn count(&self) -> usize {
        self.path.len()
    }

    fn title(&self, number: usize) -> String {
        format!("{}{}", self.stem, number + 1)
    }

    fn still(&mut self, number: usize) -> Result<Still> {
        Ok(Still::of(&self.scene.frame(self.path[number])))
    }
}

/// A step is a frame.
struct Movie {
    film: Film,
    screen: Machine,
    frames_made: usize,
    /// In a window: how far the present frame has got, how long a frame takes, and the show that follows.
    rows_drawn: usize,
    frame_time: Option<Duration>,
    player: Option<Player>,
}

impl Movie {
    fn make_frames(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        let at_once = (PIXELS_AT_ONCE / (self.screen.width() * self.screen.height())).max(rayon::current_num_threads());
        let left = &self.film.path[self.frames_made..];
        let batch = &left[..left.len().min(at_once).min(usize::try_from(steps).unwrap_or(at_once))];
        let (made, film) = (batch.len() as u64, &self.film);
        // Frames are saved here, in order, while later ones are being drawn.
        let last = rayon::in_place_scope_fifo(|scope| {
            let draw = |&c| {
                let (sender, receiver) = mpsc::channel();
                scope.spawn_fifo(move |_| drop(sender.send(film.scene.frame(c))));
                receiver
            };
            let drawn: Vec<Receiver<Machine>> = batch.iter().map(draw).collect();
            drawn.iter().zip(self.frames_made..).try_fold(None, |_, (frame, number)| {
                let screen = frame.recv()?;
                film.save(&screen, number, host).map(|()| Some(screen))
            })
        })?;
        self.frames_made += batch.len();
        self.screen = last.unwrap_or_else(|| film.scene.blank());
        Ok(if self.frames_made < self.film.count() { Progress::running(made) } else { Progress::finished(made) })
    }

    /// A few rows, then a pause in proportion.
    fn make_rows(&mut self, frame_time: Duration, host: &mut dyn Host) -> Result<Progress> {
        const SHORTEST_PAUSE: f64 = 0.02;
        let (scene, c) = (&self.film.scene, self.film.path[self.frames_made]);
        let all = scene.row_count();
        if self.rows_drawn == 0 {
            self.screen = scene.blank();
        }
        let share = (SHORTEST_PAUSE / frame_time.as_secs_f64()).min(1.0);
        let rows = self.rows_drawn..(self.rows_drawn + (all as f64 * share).ceil() as usize).min(all);
        let pause = State::Asleep(frame_time.mul_f64(rows.len() as f64 / all.max(1) as f64));
        self.rows_drawn = rows.end;
        scene.draw_rows(&mut self.screen, c, rows);
        if self.rows_drawn < all {
            return Ok(Progress { steps: 0, state: pause });
        }
        scene.caption(&mut self.screen, c);
        self.rows_drawn = 0;
        self.film.save(&self.screen, self.frames_made, host)?;
        self.frames_made += 1;
        if self.frames_made == self.film.count() {
            self.player = Some(Player::new(Box::new(self.film.clone()), Showing::Film(FILM_FRAMES_A_SECOND))?);
        }
        // The finished frame stays for a moment.
        Ok(Progress { steps: 1, state: State::Asleep(frame_time.min(WATCHED_FRAME) / 2) })
    }
}

impl Program for Movie {
    fn title(&self) -> String {
        let making = || format!("making {} of {} frames", self.film.title(self.frames_made), self.film.count());
        self.player.as_ref().map_or_else(making, Player::title)
    }

    fn screen(&self) -> &Machine {
        self.player.as_ref().map_or(&self.screen, Player::screen)
    }

    fn advance(&mut self, steps: u64, host: &mut dyn Host) -> Result<Progress> {
        match (&mut self.player, self.frame_time) {
            (Some(player), _) => player.advance(steps, host),
            (None, Some(frame_time)) => self.make_rows(frame_time, host),
            (None, None) => self.make_frames(steps, host),
        }
    }

    fn input(&mut self, event: &Event, host: &mut dyn Host) -> Result<Handled> {
        self.player.as_mut().map_or(Ok(Handled::No), |player| player.input(event, host))
    }

    fn timing(&self) -> Timing {
        match (&self.player, self.frame_time) {
            (Some(player), _) => player.timing(),
            (None, Some(_)) => Timing::FLAT_OUT,
            (None, None) => {
                let (period, total) = (Some(1.0 / PERIOD_FRAME.as_secs_f64()), Some(self.film.count() as u64));
                Timing { watch: Some(FILM_FRAMES_A_SECOND), period, total, ..Timing::FLAT_OUT }
            }
        }
    }

    fn keys(&self) -> &[KeyHelp] {
        self.player.as_ref().map_or(&[], Player::keys)
    }
}

#[cfg(test)]
mod tests {
    use crate::program::named;
    use crate::runtime::{Disk, Sandbox, Setup};

    #[test]
    fn a_watched_movie_writes_the_same_frames_and_then_plays_them() {
        let run = |windowed: bool| {
            let (setup, mut sandbox) = (Setup { windowed, ..Setup::default() }, Sandbox::default());
            let mut movie = named("julia-movie").unwrap().start_with(&[], &setup).unwrap();
            sandbox.run(movie.as_mut(), "", Some(33)).unwrap();
            let frames: Vec<Vec<u8>> =
                sandbox.disk.names().iter().map(|name| sandbox.disk.read(name).unwrap()).collect();
            (frames, movie.title())
        };
        let (watched, title) = run(true);
        assert!(watched == run(false).0);
        assert_eq!(title, "JULIA2 (2 of 31)");
    }
}
