//! Recognising an escape-time picture of z² + c, in any colouring.
//!
//! Such a picture is symmetric about 0. Squared, it is the same picture moved by −c, and so symmetric about −c. The two
//! centres leave only the size to search for. So 0 and most of the set must be in view, and the view must be upright.

mod fit;
mod search;

mod symmetry;

use serde_json::json;

use super::{Finding, command, percent, rounded};
use crate::fractal::Complex;
use crate::machine::Mode;
use crate::picture::Picture;
use fit::{Guess, Sample};

/// The longest orbits that are told from endless ones.
const MAX_STEPS: u32 = 1000;
/// What `julia` takes by default, and other limits that people choose.
const USUAL_LIMITS: [usize; 8] = [150, 100, 256, 200, 250, 500, 1000, 50];
/// The most pixels that the agreement is counted on.
const COUNTED_PIXELS: usize = 1 << 17;
const MIN_AGREEMENT: f64 = 0.85;
/// In two colours, a set with c nearer 0 or with fewer iterations is any oval.
const MIN_PLAIN_C: f64 = 0.08;
const MIN_PLAIN_ITERATIONS: usize = 6;
/// Fractint's screens are 4:3, and at magnification 1 are 2 high.
const SCREEN_ASPECT: f64 = 4.0 / 3.0;

/// The width over the height of a pixel in the views of `julia`.
fn own_stretch(picture: &Picture) -> f64 {
    SCREEN_ASPECT * (picture.height() - 1) as f64 / (picture.width() - 1) as f64
}

fn middle(picture: &Picture) -> Complex {
    Complex::new((picture.width() - 1) as f64, (picture.height() - 1) as f64) / 2.0
}

pub fn recognise(picture: &Picture, screen: Mode) -> Option<Finding> {
    let guess = search::best_guess(picture)?;
    let (width, height) = picture.size();
    let spread = (0..width * height).step_by((width * height).div_ceil(COUNTED_PIXELS) | 1);
    let sample = Sample::new(picture, spread.map(|index| (index % width, index / width)), MAX_STEPS);
    let table = sample.table(&sample.times(&guess));
    let commonest = |row: &Vec<(u8, usize)>| row.iter().copied().max_by_key(|&(_, count)| count);
    let agreement =
        table.iter().filter_map(commonest).map(|(_, count)| count).sum::<usize>() as f64 / sample.pixels.len() as f64;
    let by_time: Vec<Option<u8>> = table.iter().map(|row| commonest(row).map(|(colour, _)| colour)).collect();
    let mut colours: Vec<u8> = by_time.iter().flatten().copied().collect();
    colours.sort_unstable();
    colours.dedup();
    let iterations = iterations(&by_time);
    let is_oval =
        colours.len() <= 2 && (guess.c.norm_sqr() < MIN_PLAIN_C * MIN_PLAIN_C || iterations < MIN_PLAIN_ITERATIONS);
    (agreement >= MIN_AGREEMENT && !is_oval).then(|| finding(picture, &guess, iterations, agreement, screen))
}

/// The limit beyond which all escape times have one colour, that of the inside.
fn iterations(colours: &[Option<u8>]) -> usize {
    let inside = colours.iter().flatten().next_back();
    // Bands in two colours have the inside's at every other time, so a time against counts double.
    let agreeing = |limit: usize| -> i32 {
        colours[limit + 1..].iter().flatten().map(|colour| if Some(colour) == inside { 1 } else { -2 }).sum()
    };
    // Of equally good limits the last in this order is taken.
    (2..colours.len() - 1)
        .rev()
        .chain(USUAL_LIMITS.into_iter().rev())
        .max_by_key(|&limit| agreeing(limit))
        .unwrap_or(USUAL_LIMITS[0])
}

fn finding(picture: &Picture, guess: &Guess, iterations: usize, agreement: f64, screen: Mode) -> Finding {
    let pair = |point: Complex| [rounded(point.re, 6), rounded(point.im, 6)];
    let (c, centre) = (pair(guess.c), pair(guess.point(middle(picture))));
    let zoom = rounded(1.0 / (guess.spacing * middle(picture).im), 7);
    let x_magnification = rounded(own_stretch(picture) / guess.stretch, 5);
    let written = |[re, im]: [f64; 2]| format!("{re},{im}");
    let mut options = vec![("-m", screen.to_string()), ("--c", written(c)), ("--iterations", iterations.to_string())];
    if x_magnification == 1.0 {
        options.extend([("--centre", written(centre)), ("--zoom", zoom.to_string())]);
    } else {
        options.push(("--set", format!("center-mag={}/{}/{zoom}/{x_magnification}", centre[0], centre[1])));
    }
    if guess.bailout != search::BAILOUTS[0] {
        options.push(("--set", format!("bailout={}", guess.bailout)));
    }
    let facts = json!({
        "c": c,
        "centre": centre,
        "zoom": zoom,
        "x_magnification": x_magnification,
        "iterations": iterations,
        "bailout": guess.bailout,
        "agreement": rounded(agreement, 4),
    });
    let summary = vec![
        format!("a Julia set by escape time, with c = {}", written(c)),
        format!("centre {}, zoom {zoom}, about {iterations} iterations", written(centre)),
        format!("the escape time gives the colour of {} of the pixels", percent(agreement)),
    ];
    Finding { program: "julia", facts, summary, command: command("julia", &options) }
}

#[cfg(test)]
mod tests {
    use super::iterations;

    #[test]
    fn the_limit_is_where_the_colours_stop_changing() {
        let up_to = |limit: usize, colour: fn(usize) -> u8| {
            (0..1002).map(|time| Some(if time <= limit { colour(time) } else { 0 })).collect::<Vec<_>>()
        };
        assert_eq!(iterations(&up_to(25, |_| 1)), 25);
        assert_eq!(iterations(&up_to(51, |time| time as u8 % 2)), 51);
    }
}
