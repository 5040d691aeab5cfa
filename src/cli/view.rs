//! `view`: pictures, numbered frames and films, in a window or in the terminal.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::collection::{self, Member};
use super::run::Running;
use super::{Status, frames};
use crate::format::{Format, Hints, Still};
use crate::host::output::USUAL_FRAMES_A_SECOND;
use crate::host::spool::Spool;
use crate::host::{Opener, files, terminal};
use crate::program::player::{Player, Reel, Showing};

/// Show pictures, or play numbered frames or a film
#[derive(Args)]
#[command(after_help = "Examples:
  retrofrac view GASKET.PIC PENTAGON.PIC
  retrofrac view JULIA            (plays JULIA1.SCN onward)
  retrofrac view ANTIC.ATR
  retrofrac view A.SCN B.SCN --compare
  retrofrac view GASKET.PIC --terminal")]
pub struct Arguments {
    /// Pictures, films, folders or disk images, or the stem of numbered frames
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Flip between the pictures twice a second
    #[arg(long)]
    compare: bool,

    /// Draw in the terminal, with half blocks and 24-bit colour
    #[arg(long, conflicts_with = "compare")]
    terminal: bool,

    /// A sprite, or a file on a disk
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    entry: Option<String>,

    #[command(flatten)]
    running: Running,
}

/// Where a picture is to be had.
#[derive(Clone)]
enum Slide {
    /// A file, and `--entry` or a sprite's name.
    File(Member, Option<String>),
    /// A film's frame, in the spool.
    Frame { film: Rc<str>, place: usize },
}

/// Everything to be shown. Only the picture on the screen is in memory.
#[derive(Clone, Default)]
pub struct Slides {
    slides: Vec<Slide>,
    spool: Option<Rc<RefCell<Spool>>>,
    /// The rate of the last film added.
    frames_a_second: Option<f64>,
    hints: Hints,
}

impl Slides {
    fn add(&mut self, path: &Path, entry: Option<&str>) -> Result<()> {
        let members = if !path.exists() {
            numbered_frames(path)?
        } else if let Some(inside) = collection::members(path)?.filter(|_| entry.is_none()) {
            collection::pictures(path, inside, self.hints.mode)?
        } else {
            return self.add_file(path, entry);
        };
        self.slides.extend(members.into_iter().map(|member| Slide::File(member, None)));
        Ok(())
    }

    fn add_file(&mut self, path: &Path, entry: Option<&str>) -> Result<()> {
        let member = Member::of_file(path);
        let shots = match frames::of_film_file(path, &self.hints)? {
            Some(shots) => shots,
            None => frames::of(member.open(entry)?, &self.hints)?,
        };
        let film: Rc<str> = member.name().into();
        for shot in shots {
            let shot = shot?;
            let Some(delay) = shot.delay else {
                self.slides.push(Slide::File(member.clone(), entry.map(str::to_owned).or(shot.name)));
                continue;
            };
            let spool = match &self.spool {
                Some(spool) => spool,
                None => self.spool.insert(Rc::new(RefCell::new(Spool::new()?))),
            };
            self.slides.push(Slide::Frame { film: Rc::clone(&film), place: spool.borrow().len() });
            spool.borrow_mut().push(shot.still.picture())?;
            self.frames_a_second =
                Some(if delay.is_zero() { USUAL_FRAMES_A_SECOND } else { 1.0 / delay.as_secs_f64() });
        }
        Ok(())
    }

    /// One film, or files that differ only in their numbers, are played; anything else is stepped through.
    fn showing(&self, first: usize, rate: Option<f64>) -> Showing {
        let series = |slide: &Slide| match slide {
            Slide::File(member, None) => Some(member.name().to_uppercase().replace(|c: char| c.is_ascii_digit(), "")),
            Slide::File(..) => None,
            Slide::Frame { film, .. } => Some(film.to_string()),
        };
        let one_series =
            self.slides.iter().all(|slide| series(slide).is_some() && series(slide) == series(&self.slides[0]));
        let is_film = self.slides.len() > 2 || self.frames_a_second.is_some();
        match rate.or(self.frames_a_second) {
            rate if one_series && is_film && first == 0 => Showing::Film(rate.unwrap_or(USUAL_FRAMES_A_SECOND)),
            _ => Showing::Slides(first),
        }
    }
}

impl Reel for Slides {
    fn count(&self) -> usize {
        self.slides.len()
    }

    fn title(&self, number: usize) -> String {
        match &self.slides[number] {
            Slide::File(member, Some(entry)) => format!("{}:{entry}", member.name()),
            Slide::File(member, None) => member.name(),
            Slide::Frame { film, .. } => film.to_string(),
        }
    }

    fn still(&mut self, number: usize) -> Result<Still> {
        match &self.slides[number] {
            Slide::File(member, entry) => member.open(entry.as_deref())?.quiet_still(&self.hints),
            Slide::Frame { place, .. } => {
                let spool = self.spool.as_ref().expect("a frame is added with its spool");
                Ok(Still::of_picture(Format::Png, spool.borrow_mut().get(*place)?, None))
            }
        }
    }
}

/// The files STEM1.EXT, STEM2.EXT and so on, in any letter case, with the extension of the first.
fn numbered_frames(stem: &Path) -> Result<Vec<Member>> {
    let folder = stem.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let prefix = files::file_name(stem).to_uppercase();
    let ending = |name: &str| {
        let rest = name.to_uppercase().strip_prefix(&prefix)?.to_owned();
        let ending = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        (ending.len() < rest.len() && ending.starts_with(['.', ','])).then(|| ending.to_owned())
    };
    let mut names: Vec<String> = files::names_in(folder).into_iter().filter(|name| ending(name).is_some()).collect();
    names.sort_by(|first, second| files::by_numbers(first, second));
    let wanted = names.iter().filter_map(|name| ending(name)).min_by_key(|ending| ending != ".SCN");
    let wanted =
        wanted.with_context(|| format!("{0}: there is no such file, nor frames such as {0}1.SCN", stem.display()))?;
    Ok(names
        .iter()
        .filter(|name| ending(name).as_ref() == Some(&wanted))
        .map(|name| Member::of_file(&folder.join(name)))
        .collect())
}

/// Adds each dropped file to the slides, and shows it.
pub fn opener(mut slides: Slides) -> Opener {
    Box::new(move |path| {
        let (mut more, first) = (slides.clone(), slides.count());
        more.add(path, None)?;
        ensure!(more.count() > first, "{}: it holds no pictures", path.display());
        let player = Player::new(Box::new(more.clone()), more.showing(first, None))?;
        slides = more;
        Ok(Box::new(player))
    })
}

impl Arguments {
    pub fn execute(mut self) -> Result<Status> {
        let mut slides = Slides { hints: self.running.hardware.hints()?, ..Slides::default() };
        let stem = |path: &PathBuf| path.to_string_lossy().replace(|c: char| c.is_ascii_digit(), "");
        if !self.compare && self.files.iter().all(|path| stem(path) == stem(&self.files[0])) {
            self.files.sort_by(|first, second| files::by_numbers(&first.to_string_lossy(), &second.to_string_lossy()));
        }
        let mut status = Status::Success;
        for path in &self.files {
            match slides.add(path, self.entry.as_deref()) {
                Err(error) if self.files.len() == 1 || self.compare => return Err(error),
                Err(error) => {
                    terminal::note(format_args!("retrofrac: {error:#}"));
                    status = Status::Trouble;
                }
                Ok(()) => {}
            }
        }
        ensure!(slides.count() > 0, "there is no picture to show");
        if self.terminal {
            return self.print(slides).map(|()| status);
        }
        if self.compare && slides.count() < 2 {
            bail!("--compare needs two pictures");
        }
        let showing = if self.compare { Showing::Blink } else { slides.showing(0, self.running.frames_a_second()) };
        let player = Player::new(Box::new(slides.clone()), showing)?;
        Ok(self.running.taking_drops(opener(slides)).drive(Box::new(player), None, 1)?.max(status))
    }

    /// Each picture under its name; of a film, the first frame.
    fn print(&self, mut slides: Slides) -> Result<()> {
        let look = self.running.look()?;
        for number in 0..slides.count() {
            if number > 0 && slides.title(number) == slides.title(number - 1) {
                continue;
            }
            if slides.count() > 1 {
                terminal::say(slides.title(number))?;
            }
            let still = slides.still(number)?;
            let picture = look.apply(still.picture().clone(), still.mode());
            terminal::emit(terminal::half_blocks(&picture, terminal::size()).as_bytes())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_file_joins_the_slides_and_a_bad_one_leaves_them_alone() {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures");
        let mut drop = opener(Slides::default());
        assert_eq!(drop(&fixtures.join("archimedes/RAW8")).unwrap().title(), "RAW8");
        assert!(drop(&fixtures.join("README.md")).is_err());
        assert_eq!(drop(&fixtures.join("atari/pictures/RINGS.MIC")).unwrap().title(), "RINGS.MIC (2 of 2)");
    }
}
