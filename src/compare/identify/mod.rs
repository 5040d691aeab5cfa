//! Saying what drew a picture, from its pixels alone.
//!
//! Each recogniser fits its program's parameters and then checks the fit against the whole picture. One that is in
//! doubt says nothing, since a wrong answer is worse than none. `rates.rs` measures how often each happens.

mod chaos;
mod julia;
mod movie;
#[cfg(test)]
mod rates;
mod simplex;

use serde_json::Value;

use crate::machine::vga::Resolution;
use crate::machine::{MODES, Machine, Mode};
use crate::picture::Picture;

/// A larger picture is not a period dump, and would take long.
pub const MAX_PIXELS: usize = 1 << 22;

/// What drew a picture.
#[derive(Clone, Debug)]
pub struct Finding {
    pub program: &'static str,
    /// A JSON object: the parameters under their options' names, then measures of the fit.
    pub facts: Value,
    /// The same in sentences.
    pub summary: Vec<String>,
    /// The arguments of `retrofrac` that draw it again.
    pub command: Vec<String>,
}

/// `mode` is the machine that the picture is a screen of, if that is known.
pub fn identify(picture: &Picture, mode: Option<Mode>) -> Option<Finding> {
    let picture = &unmagnified(picture, mode);
    let own = mode.map(Machine::new).filter(|screen| screen.size() == picture.size());
    let screen = &own.or_else(|| screen_for(picture))?;
    let mode = screen.mode();
    movie::recognise(picture, screen)
        .or_else(|| julia::recognise(picture, mode))
        .or_else(|| chaos::recognise(picture, mode))
}

/// A screenshot whose pixels were each made a block, at its own size again.
fn unmagnified(picture: &Picture, mode: Option<Mode>) -> Picture {
    const MAX_BLOCK: usize = 8;
    let (width, height) = picture.size();
    let largest = |side: usize, repeats: &dyn Fn(usize) -> bool| {
        (2..=MAX_BLOCK).rfind(|&block| mode.is_none() && side.is_multiple_of(block) && repeats(block)).unwrap_or(1)
    };
    let across =
        largest(width, &|block| picture.pixels().chunks(block).all(|run| run.iter().all(|&pixel| pixel == run[0])));
    let down = largest(height, &|block| {
        picture.pixels().chunks(block * width).all(|rows| rows.chunks(width).all(|row| row == &rows[..width]))
    });
    picture.resized((width / across, height / down))
}

/// A screen of the picture's size, with as few colours as hold it.
fn screen_for(picture: &Picture) -> Option<Machine> {
    let colours = picture.indexes_used();
    let screens = MODES.iter().filter(|entry| !entry.mode.is_text()).map(|entry| Machine::new(entry.mode));
    let fitting = screens.filter(|screen| screen.size() == picture.size() && screen.colours() >= colours);
    let any_size =
        || Resolution::new(picture.width(), picture.height()).ok().map(|size| Machine::new(Mode::Svga(size)));
    fitting.min_by_key(Machine::colours).or_else(any_size)
}

fn command(program: &str, options: &[(&str, String)]) -> Vec<String> {
    let options = options.iter().flat_map(|(name, value)| [(*name).to_owned(), value.clone()]);
    ["run".to_owned(), program.to_owned()].into_iter().chain(options).collect()
}

/// To so many decimals, and never -0.
fn rounded(value: f64, decimals: i32) -> f64 {
    let unit = libm::pow(10.0, decimals.into());
    (value * unit).round() / unit + 0.0
}

/// Rounded down, so that only everything is 100%.
fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0).floor() / 10.0)
}
