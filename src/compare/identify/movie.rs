//! Recognising a frame of MAKEMOVI: reading its caption, and drawing it again.
//!
//! The caption gives the window and CX. Its last line nearly always overwrites CY, which is then searched for.

use rayon::prelude::*;
use serde_json::json;

use super::{Finding, command, percent};
use crate::fractal::movie::Singles;
use crate::machine::Machine;
use crate::picture::Picture;
use crate::program::julia_movie::Scene;

/// Pixels by which a cell may differ from a glyph.
const GLYPH_TOLERANCE: u32 = 2;
/// Rows of pixels on which each CY is tried before any whole frame is drawn.
const TRIAL_ROWS: usize = 8;
const MAX_CY: i64 = 2;
/// Decimals of CY: all values are tried to the first count, and values near the best to the second.
const CY_DECIMALS: (u32, u32) = (3, 7);
/// If values further apart than this fit equally well, CY is not known.
const MAX_CY_DOUBT: f32 = 0.02;
/// The pixels that may differ, as a share of the set's or of the rest's, whichever are fewer.
const MAX_DIFFERENCE: f64 = 0.2;
/// The title and a caption that has scrolled can take so many rows of text.
const TITLE_ROWS: usize = 2;
const CAPTION_ROWS: usize = 6;

/// What a caption says.
#[derive(Debug, PartialEq)]
struct Caption {
    x: Singles,
    y: Singles,
    cx: f32,
    cy: Option<f32>,
    /// The rows of text by which the picture has moved up.
    scrolled: usize,
    /// Whether it is the steady caption of `--clean`.
    clean: bool,
}

/// A picture as ink and paper.
struct Frame<'a> {
    ink: Vec<bool>,
    blank: &'a Machine,
}

pub fn recognise(picture: &Picture, blank: &Machine) -> Option<Finding> {
    let used = picture.palette().iter().zip(picture.histogram()).filter(|&(_, count)| count > 0);
    let paper = *used.min_by_key(|(colour, _)| colour.luma())?.0;
    let frame = Frame {
        ink: picture.pixels().iter().map(|&index| picture.palette()[usize::from(index)] != paper).collect(),
        blank,
    };
    let caption = Caption::read(&frame.text())?;
    let scene = if caption.clean { Scene::clean } else { Scene::original }(blank.clone(), caption.x, caption.y).ok()?;
    let (cy, known) = caption.cy.map_or_else(|| frame.find_cy(&scene, &caption), |cy| Some((cy, true)))?;
    // Seven digits can stand for more than one SINGLE.
    let (below, above) = (caption.cx.next_down(), caption.cx.next_up());
    let candidates = [caption.cx, below, above, below.next_down(), above.next_up()];
    let (different, cx) =
        candidates.map(|cx| (frame.differences(&scene, (cx, cy)), cx)).into_iter().min_by_key(|&(count, _)| count)?;
    let rows = frame.picture_rows();
    let body = &frame.ink[rows.start * blank.width()..rows.end * blank.width()];
    let inked = body.iter().filter(|&&ink| ink).count();
    let fits = different as f64 <= MAX_DIFFERENCE * inked.min(body.len() - inked) as f64;
    fits.then(|| finding(&caption, (cx, cy), known, different, blank))
}

/// The numbers in a text. Anything else parts them.
fn numbers(text: &str) -> Vec<f32> {
    text.split([' ', '(', ')', ',', '=', '%'])
        .filter_map(|word| word.parse().ok())
        .filter(|number: &f32| number.is_finite())
        .collect()
}

impl Caption {
    fn read(rows: &[String]) -> Option<Self> {
        /// The columns that `PRINT USING "CX = ##.##### "` overwrites.
        const OVERWRITTEN: usize = 14;
        let [.., last, bottom] = rows else { return None };
        if last.starts_with("X ") && bottom.starts_with("CX =") {
            let [left, right, low, high, cx, cy] = numbers(&format!("{last} {bottom}"))[..] else { return None };
            return Some(Self { x: (left, right), y: (low, high), cx, cy: Some(cy), scrolled: 0, clean: true });
        }
        let (rounded, beyond) = last.split_at_checked(OVERWRITTEN).filter(|_| last.starts_with("CX ="))?;
        let above = &rows[..rows.len() - 2];
        let first = above.iter().rposition(|row| row.starts_with('('))?;
        let text = above[first..].join(" ");
        let [left, right, low, high, ref rest @ ..] = numbers(&text)[..] else { return None };
        let cy = rest.get(1).copied().or_else(|| numbers(beyond).first().copied());
        let cx = rest.first().copied().or_else(|| numbers(rounded).first().copied())?;
        Some(Self { x: (left, right), y: (low, high), cx, cy, scrolled: above.len() - 1 - first, clean: false })
    }
}

impl Frame<'_> {
    /// Each row of text, as far as its cells are glyphs.
    fn text(&self) -> Vec<String> {
        let ((columns, rows), (width, height), font) = (self.blank.text_size(), self.blank.cell(), self.blank.font());
        let character = |column: usize, row: usize| {
            let inked = |x: usize, y: usize| self.ink[(row * height + y) * self.blank.width() + column * width + x];
            let distance = |&code: &u8| -> u32 {
                (0..height)
                    .flat_map(|y| (0..width).map(move |x| u32::from(inked(x, y) != font.is_set(code, x, y))))
                    .sum()
            };
            (b' '..=b'Z').min_by_key(distance).filter(|code| distance(code) <= GLYPH_TOLERANCE).map(char::from)
        };
        (rows.saturating_sub(CAPTION_ROWS)..rows)
            .map(|row| (0..columns).map_while(|column| character(column, row)).collect())
            .collect()
    }

    /// The rows of pixels that no text can be on.
    fn picture_rows(&self) -> std::ops::Range<usize> {
        let (rows, height) = (self.blank.text_size().1, self.blank.cell().1);
        TITLE_ROWS.min(rows) * height..rows.saturating_sub(CAPTION_ROWS).max(TITLE_ROWS.min(rows)) * height
    }

    fn differences(&self, scene: &Scene, c: Singles) -> usize {
        scene.frame(c).picture().pixels().iter().zip(&self.ink).filter(|&(&pixel, &ink)| (pixel != 0) != ink).count()
    }

    /// The CY with the fewest digits among those that fit best, and whether no distant one fits as well.
    fn find_cy(&self, scene: &Scene, caption: &Caption) -> Option<(f32, bool)> {
        let (width, height) = self.blank.size();
        let row_of = |y: usize| &self.ink[y * width..][..width];
        let mut busiest: Vec<usize> = self.picture_rows().collect();
        busiest
            .sort_by_cached_key(|&y| std::cmp::Reverse(row_of(y).windows(2).filter(|pair| pair[0] != pair[1]).count()));
        let misses = |screen: &mut Machine, cy: f32| -> usize {
            let in_row = |&y: &usize| {
                let drawn_at = y + caption.scrolled * self.blank.cell().1;
                let order = if caption.y.0 < caption.y.1 { height - 1 - drawn_at } else { drawn_at };
                scene.draw_rows(
                    screen,
                    (caption.cx, cy),
                    order.min(scene.row_count())..(order + 1).min(scene.row_count()),
                );
                row_of(y)
                    .iter()
                    .zip(0..)
                    .filter(|&(&ink, x)| (screen.pixel(x, drawn_at as i32) != Some(0)) != ink)
                    .count()
            };
            busiest.iter().take(TRIAL_ROWS).map(in_row).sum()
        };
        // Values are counted in units of the last decimal.
        let unit = 10i64.pow(CY_DECIMALS.1);
        let value = |count: i64| (count as f64 / unit as f64) as f32;
        let plainness = |count: i64| {
            ((0..=CY_DECIMALS.1).rfind(|&zeros| count % 10i64.pow(zeros) == 0).map(std::cmp::Reverse), count.abs())
        };
        let mut step = unit / 10i64.pow(CY_DECIMALS.0);
        let all = (-MAX_CY * unit / step..=MAX_CY * unit / step).into_par_iter().map(|index| index * step);
        let mut tried: Vec<(usize, i64)> =
            all.map_init(|| scene.blank(), |screen, count| (misses(screen, value(count)), count)).collect();
        tried.sort_by_key(|&(misses, count)| (misses, plainness(count)));
        let mut counts: Vec<i64> = tried.iter().take(24).map(|&(_, count)| count).collect();
        loop {
            let mut rated: Vec<(usize, i64)> =
                counts.par_iter().map(|&count| (self.differences(scene, (caption.cx, value(count))), count)).collect();
            rated.sort_by_key(|&(different, count)| (different, plainness(count)));
            rated.dedup();
            let (fewest, best) = *rated.first()?;
            if fewest == 0 || step == 1 {
                let is_rival = |&(different, count): &(usize, i64)| {
                    different == fewest && value(count - best).abs() > MAX_CY_DOUBT
                };
                return Some((value(best), !rated.iter().any(is_rival)));
            }
            step /= 10;
            counts =
                rated.iter().take(3).flat_map(|&(_, near)| (-9..=9).map(move |offset| near + offset * step)).collect();
        }
    }
}

fn finding(caption: &Caption, (cx, cy): Singles, cy_known: bool, different: usize, blank: &Machine) -> Finding {
    // By way of text, so that a SINGLE keeps its few digits.
    let exact = |single: f32| single.to_string().parse::<f64>().unwrap_or_default();
    let pair = |(first, second): Singles| format!("{first},{second}");
    let (pixels, c) = (blank.width() * blank.height(), json!([exact(cx), cy_known.then(|| exact(cy))]));
    let agreement = (pixels - different) as f64 / pixels as f64;
    let facts = json!({
        "c": c,
        "x": [exact(caption.x.0), exact(caption.x.1)],
        "y": [exact(caption.y.0), exact(caption.y.1)],
        "cy_from": if caption.cy.is_some() { "caption" } else { "pixels" },
        "scrolled_rows": caption.scrolled * blank.cell().1,
        "pixels": pixels,
        "agreeing_pixels": pixels - different,
        "agreement": agreement,
    });
    let mut summary = vec![
        format!("a frame of MAKEMOVI with c = {cx},{}", if cy_known { cy.to_string() } else { "?".to_owned() }),
        format!("X from {} to {}, Y from {} to {}", caption.x.0, caption.x.1, caption.y.0, caption.y.1),
        format!("drawn again, {} of {pixels} pixels agree ({})", pixels - different, percent(agreement)),
    ];
    if caption.cy.is_none() {
        let outcome = if cy_known { "it was found from the picture" } else { "many values give this picture" };
        summary.push(format!("CY is overwritten in the caption; {outcome}"));
    }
    let options = [
        ("-m", blank.mode().to_string()),
        ("--x", pair(caption.x)),
        ("--y", pair(caption.y)),
        ("--from", pair((cx, cy))),
        // The loop needs somewhere to go, though only its first frame is made.
        ("--to", (cx.floor() + 2.0).to_string()),
        ("--steps", 1.to_string()),
    ];
    let mut command = command("julia-movie", &options);
    command.extend(caption.clean.then(|| "--clean".to_owned()));
    Finding { program: "julia-movie", facts, summary, command }
}
