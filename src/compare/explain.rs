//! Why two pictures of one size differ, where one simple change accounts for it.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::ops::Range;

use super::Pair;
use crate::machine::{Font, Mode};
use crate::picture::Picture;

/// How far PRINT scrolls a screen of 8x8 cells.
const SCROLL_ROWS: isize = 8;
/// The bottom four rows of text.
const CAPTION_ROWS: usize = 32;

/// What turns A into B.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Inverted,
    /// Each value of A, and what it became.
    Recoloured(Vec<(u8, u8)>),
    BanksSwapped,
    Mirrored {
        across: bool,
        down: bool,
    },
    Shifted {
        right: isize,
        down: isize,
    },
    /// Only these rows of text differ, counted from 1 as LOCATE does.
    TextRows(Vec<usize>),
}

/// A change, and how many pixels still differ after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub change: Change,
    pub remaining: usize,
}

impl Explanation {
    /// One word, for scripts.
    pub fn kind(&self) -> &'static str {
        match self.change {
            Change::Inverted => "inverted",
            Change::Recoloured(_) => "recoloured",
            Change::BanksSwapped => "banks-swapped",
            Change::Mirrored { .. } => "mirrored",
            Change::Shifted { .. } => "shifted",
            Change::TextRows(_) => "text-rows",
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let listed = |items: Vec<String>| items.join(", ");
        let sentence = match &self.change {
            Change::Inverted => "B is A inverted".to_owned(),
            Change::Recoloured(map) => {
                let moves = map.iter().filter(|(from, to)| from != to).map(|(from, to)| format!("{from} to {to}"));
                format!("B is A recoloured (values {})", listed(moves.take(16).collect()))
            }
            Change::BanksSwapped => "B is A with its two banks swapped: even and odd rows change places".to_owned(),
            Change::Mirrored { across: true, down: true } => {
                "B is A mirrored both ways, which is half a turn".to_owned()
            }
            Change::Mirrored { across: true, .. } => "B is A mirrored left to right".to_owned(),
            Change::Mirrored { .. } => "B is A mirrored top to bottom".to_owned(),
            &Change::Shifted { right, down } => {
                let way = |by: isize, unit: &str, ways: [&str; 2]| {
                    let plural = if by.abs() == 1 { "" } else { "s" };
                    (by != 0).then(|| format!("{} {unit}{plural} {}", by.abs(), ways[usize::from(by > 0)]))
                };
                let ways = way(down, "row", ["up", "down"]).into_iter().chain(way(right, "column", ["left", "right"]));
                let scroll =
                    if (right, down.abs()) == (0, SCROLL_ROWS) { ", as when PRINT scrolls the screen" } else { "" };
                format!("B is A shifted {}{scroll}", ways.collect::<Vec<_>>().join(" and "))
            }
            Change::TextRows(rows) => {
                format!("they differ only in text rows ({})", listed(rows.iter().map(usize::to_string).collect()))
            }
        };
        match self.remaining {
            0 => formatter.write_str(&sentence),
            remaining => write!(formatter, "{sentence}, apart from {remaining} pixels"),
        }
    }
}

/// The change that leaves fewest differences, if it removes at least half of them.
pub fn explain(pair: &Pair) -> Option<Explanation> {
    let (a, b, different) = (&pair.a, &pair.b, pair.different_pixels());
    if !pair.same_size() || different == 0 {
        return None;
    }
    let (width, height) = a.size();
    let moved = |change: Change, source: &dyn Fn(usize, usize) -> (usize, usize)| {
        let same = |x, y| a.at(source(x, y).0, source(x, y).1) == b.at(x, y);
        let remaining = (0..height).map(|y| (0..width).filter(|&x| !same(x, y)).count()).sum();
        Explanation { change, remaining }
    };
    let mirrors = [(true, false), (false, true), (true, true)].map(|(across, down)| {
        let source = |x, y| (if across { width - 1 - x } else { x }, if down { height - 1 - y } else { y });
        moved(Change::Mirrored { across, down }, &source)
    });
    let has_banks = height.is_multiple_of(2) && pair.mode.is_none_or(|mode| matches!(mode, Mode::Cga(_)));
    let banks = has_banks.then(|| moved(Change::BanksSwapped, &|x, y| (x, y ^ 1)));
    let text = text_rows(pair).map(|rows| Explanation { change: Change::TextRows(rows), remaining: 0 });
    let recoloured = recolouring(a, b).filter(|found| found.remaining * 20 <= different);
    let halves = |found: &Explanation| found.remaining * 2 <= different;
    let simple = recoloured.into_iter().chain(banks).chain(mirrors).filter(halves);
    simple.chain(shifts(a, b)).chain(text).min_by_key(|found| found.remaining)
}

/// Takes each value of A to the value that B most often has in its place.
fn recolouring(a: &Picture, b: &Picture) -> Option<Explanation> {
    let mut together = vec![[0usize; 256]; a.palette.len()];
    a.pixels.iter().zip(&b.pixels).for_each(|(&from, &to)| together[usize::from(from)][usize::from(to)] += 1);
    let commonest = |(counts, from): (&[usize; 256], u8)| {
        let to = (0..=255).max_by_key(|&to| counts[usize::from(to)])?;
        (counts[usize::from(to)] > 0).then_some((from, to))
    };
    let map: Vec<(u8, u8)> = together.iter().zip(0..=255).filter_map(commonest).collect();
    let explained: usize = map.iter().map(|&(from, to)| together[usize::from(from)][usize::from(to)]).sum();
    let last = (a.palette.len() - 1) as u8;
    let change = match map[..] {
        _ if map.iter().all(|&(from, to)| to == last - from) => Change::Inverted,
        [(first, second), third] if third == (second, first) => Change::Inverted,
        // Any picture can be recoloured into a blank one.
        _ if map.iter().all(|&(_, to)| to == map[0].1) => return None,
        _ => Change::Recoloured(map),
    };
    Some(Explanation { change, remaining: a.pixels.len() - explained })
}

/// How many pixels of each column and each row are not background: a signature that moves with the picture.
fn profiles(picture: &Picture, background: u8) -> [Vec<usize>; 2] {
    let (mut columns, mut rows) = (vec![0; picture.width], vec![0; picture.height]);
    for (row, total) in picture.rows().zip(&mut rows) {
        for (_, column) in row.iter().zip(&mut columns).filter(|(value, _)| **value != background) {
            *column += 1;
            *total += 1;
        }
    }
    [columns, rows]
}

/// The few offsets at which two profiles agree best, and those that are common: none, a pixel, a text cell.
fn likely_offsets(a: &[usize], b: &[usize]) -> BTreeSet<isize> {
    let reach = a.len() as isize / 3;
    let mut offsets: Vec<isize> = (-reach..=reach).collect();
    offsets.sort_by_cached_key(|&offset| {
        let pairs = a[(-offset).max(0) as usize..].iter().zip(&b[offset.max(0) as usize..]);
        let (apart, both) = pairs.fold((0, 0), |(apart, both), (a, b)| (apart + a.abs_diff(*b), both + a + b));
        (apart + 1) * 10_000 / (both + 1)
    });
    offsets
        .into_iter()
        .take(3)
        .chain([0, -1, 1, -SCROLL_ROWS, SCROLL_ROWS])
        .filter(|offset| offset.abs() <= reach)
        .collect()
}

/// Only where the two overlap is counted, so most of each picture's marks must lie there.
fn shifts(a: &Picture, b: &Picture) -> Vec<Explanation> {
    let background = a.background();
    let ([a_columns, a_rows], [b_columns, b_rows]) = (profiles(a, background), profiles(b, background));
    let keeps_most = |profile: &[usize], offset: isize| {
        let kept = &profile[offset.max(0) as usize..profile.len() - (-offset).max(0) as usize];
        2 * kept.iter().sum::<usize>() > profile.iter().sum()
    };
    let usable = |a: &[usize], b: &[usize]| -> Vec<isize> {
        likely_offsets(a, b).into_iter().filter(|&offset| keeps_most(a, -offset) && keeps_most(b, offset)).collect()
    };
    let (rights, downs) = (usable(&a_columns, &b_columns), usable(&a_rows, &b_rows));
    let mut offsets: Vec<(isize, isize)> =
        rights.iter().flat_map(|&right| downs.iter().map(move |&down| (right, down))).collect();
    offsets.sort_by_key(|(right, down)| right.abs() + down.abs());
    offsets.into_iter().filter_map(|offset| shift(offset, a, b)).collect()
}

/// A shift, if it removes half of the differences where the two overlap.
///
/// A scroll need remove only a third, since frames of the movie differ by their c as well. And it is judged without the
/// bottom rows, where it leaves a blank line and captions are printed afterwards.
fn shift((right, down): (isize, isize), a: &Picture, b: &Picture) -> Option<Explanation> {
    let overlap = |by: isize, length: usize| by.max(0) as usize..length - (-by).max(0) as usize;
    let (columns, mut rows) = (overlap(right, a.width), overlap(down, a.height));
    let is_scroll = (right, down.abs()) == (0, SCROLL_ROWS) && a.height > 4 * CAPTION_ROWS;
    if is_scroll {
        rows.end = a.height - CAPTION_ROWS;
    }
    // The same area is counted without the shift, since a smaller overlap hides differences by itself.
    let [before, remaining] = [(0, 0), (right, down)].map(|offset| unequal_after(offset, a, b, &columns, &rows));
    let most_left = if is_scroll { 2 * before / 3 } else { before / 2 };
    (before > 0 && remaining <= most_left).then_some(Explanation { change: Change::Shifted { right, down }, remaining })
}

/// How many pixels in an area of B differ from those of A shifted there. They must all come from within A.
fn unequal_after(
    (right, down): (isize, isize),
    a: &Picture,
    b: &Picture,
    columns: &Range<usize>,
    rows: &Range<usize>,
) -> usize {
    let in_row = |y: usize| {
        let source = y.wrapping_add_signed(-down) * a.width + columns.start.wrapping_add_signed(-right);
        let pairs = a.pixels[source..].iter().zip(&b.pixels[y * b.width..][columns.clone()]);
        pairs.filter(|(a, b)| a != b).count()
    };
    rows.clone().map(in_row).sum()
}

/// The rows of text that hold all the differences, if they are few and most have words in one picture or the other.
fn text_rows(pair: &Pair) -> Option<Vec<usize>> {
    let font = pair.font.as_ref()?;
    let rows: BTreeSet<usize> = pair.differences().map(|(_, y)| y / font.cell().1).collect();
    let few = pair.mode.is_some_and(Mode::is_text) || rows.len() * 3 <= pair.a.height / font.cell().1;
    let worded = rows.iter().filter(|&&row| has_text(&pair.a, row, font) || has_text(&pair.b, row, font)).count();
    (few && 2 * worded >= rows.len()).then(|| rows.iter().map(|row| row + 1).collect())
}

fn has_text(picture: &Picture, row: usize, font: &Font) -> bool {
    let (width, height) = font.cell();
    let letters: HashSet<&[u8]> = (0..128).filter(u8::is_ascii_alphanumeric).map(|code| font.glyph(code)).collect();
    let is_letter = |column: &usize| {
        let at = |x: usize, y: usize| picture.at(column * width + x, row * height + y);
        // Letters leave the bottom right corner of their cell clear.
        let bits =
            |y: usize| (0..width).fold(0, |bits, x| bits | u8::from(at(x, y) != at(width - 1, height - 1)) << (7 - x));
        letters.contains(&(0..height).map(bits).collect::<Vec<u8>>()[..])
    };
    (row + 1) * height <= picture.height && (0..picture.width / width).filter(is_letter).count() >= 2
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::Still;
    use crate::machine::Machine;
    use crate::runtime::Dice;

    fn drawn(pixel: impl Fn(i32, i32) -> u8) -> Machine {
        let mut machine = Machine::new(Mode::CGA);
        (0..200).for_each(|y| (0..320).for_each(|x| machine.set_pixel(x, y, pixel(x, y))));
        machine
    }

    fn scatter(seed: u64) -> Machine {
        let (mut machine, mut dice) = (Machine::new(Mode::CGA), Dice::new(seed));
        (0..3000).for_each(|n| machine.set_pixel(dice.below(320) as i32, dice.below(200) as i32, 1 + (n % 3) as u8));
        machine
    }

    fn change(a: &Machine, b: &Machine) -> Option<Change> {
        explain(&Pair::new(&Still::of(a), &Still::of(b))).map(|found| found.change)
    }

    #[test]
    fn each_kind_of_change_is_named() {
        let a = scatter(1);
        let at = |x, y| a.pixel(x, y).unwrap_or(0);
        let mut captioned = a.clone();
        captioned.print_at(0, 22, "CX = -1.5", 3);
        for (b, expected) in [
            (drawn(|x, y| at(x, y + 8)), Change::Shifted { right: 0, down: -8 }),
            (drawn(|x, y| at(x - 37, y - 21)), Change::Shifted { right: 37, down: 21 }),
            (drawn(|x, y| at(319 - x, y)), Change::Mirrored { across: true, down: false }),
            (drawn(|x, y| at(x, 199 - y)), Change::Mirrored { across: false, down: true }),
            (drawn(|x, y| at(x, y ^ 1)), Change::BanksSwapped),
            (drawn(|x, y| 3 - at(x, y)), Change::Inverted),
            (
                drawn(|x, y| [0, 2, 1, 3][usize::from(at(x, y))]),
                Change::Recoloured(vec![(0, 0), (1, 2), (2, 1), (3, 3)]),
            ),
            (captioned, Change::TextRows(vec![23])),
        ] {
            assert_eq!(change(&a, &b), Some(expected));
        }
    }

    #[test]
    fn nothing_is_claimed_of_unrelated_pictures_or_a_stray_pixel() {
        let a = scatter(1);
        for (x, y) in [(0, 0), (160, 100), (319, 199)] {
            assert_eq!(change(&a, &drawn(|u, v| a.pixel(u, v).unwrap() ^ u8::from((u, v) == (x, y)))), None);
        }
        assert_eq!((change(&a, &scatter(2)), change(&a, &drawn(|_, _| 0))), (None, None));
    }
}
