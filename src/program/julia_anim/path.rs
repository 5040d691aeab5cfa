//! Ways for c to move by itself: the author's two, and a path of the user's own.
//!
//! A path file is text: a line `RE,IM` for each frame, or `RE,IM,N` to glide there in N frames. `docs/formats.md` has
//! the layout.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result, bail, ensure};

use crate::fractal::{Complex, polar};
use crate::program::values;
use crate::runtime::Dice;
use crate::text;

const HEADER: &str = "retrofrac path";
const VERSION: &str = "1";
pub const MOST_FRAMES: usize = 1_000_000;

const CARDIOID_FRAMES: usize = 600;
const CIRCLE_FRAMES: usize = 300;

/// How c is moving.
#[derive(Clone, Debug, PartialEq)]
pub enum Animation {
    Still,
    /// Round the edge of the cardioid and the greatest circle, at this frame.
    Edge(usize),
    /// In a direction that changes at random.
    Random {
        heading: f64,
    },
    /// Along the user's path, at this frame.
    Path(usize),
}

impl Animation {
    /// The c of the next frame.
    pub fn advance(&mut self, c: Complex, path: &[Complex], dice: &mut Dice) -> Complex {
        match self {
            Self::Still => c,
            Self::Edge(frame) => edge(std::mem::replace(frame, (*frame + 1) % (CARDIOID_FRAMES + CIRCLE_FRAMES))),
            Self::Path(frame) => path[std::mem::replace(frame, (*frame + 1) % path.len())],
            Self::Random { heading } => {
                // Far from the Mandelbrot set there is only dust to see, so c turns back.
                let homewards = Complex::new(-0.5, 0.0) - c;
                *heading = if homewards.norm_sqr() > 1.7 {
                    libm::atan2(homewards.im, homewards.re)
                } else {
                    *heading + dice.fraction() - 0.5
                };
                c + polar(0.01, *heading)
            }
        }
    }
}

/// Over the top of the cardioid, round the circle where the two touch, and back along the bottom.
fn edge(frame: usize) -> Complex {
    let turn = |frame: usize, frames: usize| TAU * frame as f64 / frames as f64;
    match frame.checked_sub(CARDIOID_FRAMES / 2) {
        Some(frame @ ..CIRCLE_FRAMES) => polar(0.25, turn(frame, CIRCLE_FRAMES)) - 1.0,
        after => {
            let w = polar(
                1.0,
                after.map_or(turn(frame, CARDIOID_FRAMES), |frame| PI + turn(frame - CIRCLE_FRAMES, CARDIOID_FRAMES)),
            );
            w / 2.0 - w * w / 4.0
        }
    }
}

pub fn write(path: &[Complex]) -> String {
    let lines: String = path.iter().map(|c| format!("{},{}\n", c.re, c.im)).collect();
    format!("{HEADER} {VERSION}\n{lines}")
}

/// The c of each frame; at least one.
pub fn read(bytes: &[u8]) -> Result<Vec<Complex>> {
    let mut path = Vec::new();
    for (line, number) in text::decode(bytes)?.lines().zip(1..) {
        add_line(&mut path, line.split('#').next().unwrap_or_default().trim())
            .with_context(|| format!("line {number}"))?;
    }
    ensure!(!path.is_empty(), "it has no points; write one RE,IM on each line");
    Ok(path)
}

fn add_line(path: &mut Vec<Complex>, line: &str) -> Result<()> {
    if let Some(version) = line.to_ascii_lowercase().strip_prefix(HEADER) {
        ensure!(
            version.trim() == VERSION,
            "this is a path of version {}, which needs a newer retrofrac",
            version.trim()
        );
        return Ok(());
    }
    let fields: Vec<&str> = line.split([',', ';', ' ', '\t']).filter(|field| !field.is_empty()).collect();
    let separators = [line.contains(','), line.contains([';', '\t'])];
    ensure!(separators != [true, true], "write numbers with a decimal point, as in -0.12,0.74");
    let (re, im, frames) = match fields[..] {
        [] => return Ok(()),
        [re, im] => (re, im, 1),
        [re, im, frames] => {
            (re, im, frames.parse().ok().filter(|&frames| frames > 0).context("the third number counts frames")?)
        }
        _ => bail!("a line is RE,IM or RE,IM,FRAMES"),
    };
    let part = values::number_in(-super::LIMIT..=super::LIMIT);
    let to = Complex::new(part(re)?, part(im)?);
    ensure!(frames <= MOST_FRAMES - path.len(), "a path may have {MOST_FRAMES} frames");
    let from = path.last().copied().unwrap_or(to);
    path.extend((0..frames).rev().map(|left| to + (from - to) * (left as f64 / frames as f64)));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edge_is_one_closed_walk_on_the_cardioid_and_the_circle() {
        let frames = CARDIOID_FRAMES + CIRCLE_FRAMES;
        for frame in 0..frames {
            let c = edge(frame);
            let fixed_point_multiplier = (1.0 - (1.0 - 4.0 * c).sqrt()).norm();
            assert!((fixed_point_multiplier - 1.0).abs() < 1e-6 || ((c + 1.0).norm() - 0.25).abs() < 1e-9, "{frame}");
            assert!((edge((frame + 1) % frames) - c).norm() < 0.011, "{frame}");
        }
    }

    #[test]
    fn a_path_glides_and_reads_back() {
        let path = read(b"\xEF\xBB\xBF# mine\r\n0 0\r\n\r\n1, -2, 2 # glide\r\n").unwrap();
        assert_eq!(path, [Complex::new(0.0, 0.0), Complex::new(0.5, -1.0), Complex::new(1.0, -2.0)]);
        assert_eq!(read(write(&path).as_bytes()).unwrap(), path);
    }

    #[test]
    fn a_bad_line_is_named() {
        for text in ["0,0\n1", "0,0\n9,0", "0,0\n0,1;2", "0,0\n0,0,99999999", "\nretrofrac path 2"] {
            assert!(format!("{:#}", read(text.as_bytes()).unwrap_err()).starts_with("line 2: "), "{text}");
        }
    }
}
