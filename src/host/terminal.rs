//! Standard output and standard error. Text from files passes through here, so control codes are disarmed here.

use std::fmt::{Display, Write as _};
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::picture::{Photo, Picture, Rgb, Viewport};
use crate::text::printable;

/// Writes bytes to standard output. It is no error if the reader has gone, as `head` does; then the answer is false.
pub fn emit(bytes: &[u8]) -> Result<bool> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).context("cannot write to standard output"),
    }
}

/// A line of results.
pub fn say(text: impl Display) -> Result<()> {
    emit(printable(&format!("{text}\n")).as_bytes()).map(drop)
}

/// Results for a program to read.
pub fn say_json(value: &serde_json::Value) -> Result<()> {
    // JSON escapes the first 32 control codes itself.
    let escape = |character: char| match character {
        '\u{7F}'..='\u{9F}' => format!("\\u{:04x}", u32::from(character)),
        other => other.to_string(),
    };
    emit(format!("{value:#}\n").chars().map(escape).collect::<String>().as_bytes()).map(drop)
}

/// A message for the user.
pub fn note(text: impl Display) {
    // There is nowhere to report that standard error has failed.
    let _ = writeln!(io::stderr(), "{}", printable(&text.to_string()));
}

/// A progress bar, shown on a terminal once the work has proved long.
pub struct Meter {
    bar: ProgressBar,
    /// When to show it; `None` once that is settled.
    show_at: Option<Instant>,
}

impl Meter {
    pub fn new(unit: &'static str) -> Self {
        let show_at = io::stderr().is_terminal().then(|| Instant::now() + Duration::from_millis(500));
        Self { bar: ProgressBar::hidden().with_message(unit), show_at }
    }

    pub fn set(&mut self, done: u64, total: Option<u64>) {
        if self.show_at.take_if(|time| Instant::now() >= *time).is_some() {
            let template = match total {
                Some(_) => "{wide_bar} {human_pos}/{human_len} {msg}, {eta} left",
                None => "{spinner} {human_pos} {msg} (Ctrl-C stops)",
            };
            self.bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        total.into_iter().for_each(|total| self.bar.set_length(total));
        self.bar.set_position(done);
    }

    pub fn note(&self, text: impl Display) {
        self.bar.suspend(|| note(text));
    }

    /// Gives the terminal up to a program's own text.
    pub fn withdraw(&mut self) {
        self.show_at = None;
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.withdraw();
    }
}

/// The columns and rows of the terminal, or of a usual one.
pub fn size() -> (usize, usize) {
    let from_environment =
        |name: &str| std::env::var(name).ok()?.parse().ok().filter(|count| (2..=1000).contains(count));
    let measured = terminal_size::terminal_size().map(|(columns, rows)| (usize::from(columns.0), usize::from(rows.0)));
    let (columns, rows) = measured.unwrap_or((80, 31));
    (from_environment("COLUMNS").unwrap_or(columns), from_environment("LINES").unwrap_or(rows))
}

/// A picture as lines of half blocks in 24-bit colour, two pixels to a cell, with a row left for the prompt.
pub fn half_blocks(picture: &Picture, (columns, rows): (usize, usize)) -> String {
    let place = Viewport::fit(picture, (columns.max(1), 2 * rows.saturating_sub(1).max(1)));
    let photo = Photo::from(picture).averaged((place.width, place.height.next_multiple_of(2)));
    let mut text = String::new();
    for pair in photo.colours.chunks(2 * photo.width) {
        let cells: Vec<(&Rgb, &Rgb)> = pair.iter().zip(&pair[photo.width..]).collect();
        for run in cells.chunk_by(|left, right| left == right) {
            let (Rgb(r, g, b), Rgb(lower_r, lower_g, lower_b)) = run[0];
            let blocks = "▀".repeat(run.len());
            write!(text, "\x1B[38;2;{r};{g};{b}m\x1B[48;2;{lower_r};{lower_g};{lower_b}m{blocks}")
                .expect("a string grows");
        }
        text.push_str("\x1B[0m\n");
    }
    text
}
