//! Finding text in a picture of points, in any font.

use std::ops::{Range, RangeInclusive};

/// The sizes of a letter of the period's fonts, in pixels.
const LETTER_HEIGHTS: RangeInclusive<usize> = 5..=16;
const MAX_LETTER_WIDTH: usize = 16;
/// The fewest letters in a row that count as text.
const WORD_LETTERS: usize = 3;

/// A rectangle of pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Patch {
    pub across: Range<usize>,
    pub down: Range<usize>,
}

/// Where marks of a letter's size stand side by side on one line. A pattern can look so too: this is only a suspicion.
pub fn find(lit: &[bool], width: usize) -> Vec<Patch> {
    let mut letters = marks(lit, width);
    letters.retain(|mark| LETTER_HEIGHTS.contains(&mark.down.len()));
    letters.sort_by_key(|letter| letter.across.start);
    // Each with its count of letters. Letters that touch make one wide mark.
    let mut words: Vec<(Patch, usize)> = Vec::new();
    for letter in letters {
        let (height, count) = (letter.down.len(), letter.across.len().div_ceil(MAX_LETTER_WIDTH));
        let continues = |(word, _): &&mut (Patch, usize)| {
            let level = word.down.end.abs_diff(letter.down.end) <= 1 || word.down.start == letter.down.start;
            level && letter.across.start <= word.across.end + 3 * height
        };
        match words.iter_mut().rfind(continues) {
            Some((word, letters)) => {
                word.across.end = word.across.end.max(letter.across.end);
                word.down = word.down.start.min(letter.down.start)..word.down.end.max(letter.down.end);
                *letters += count;
            }
            None => words.push((letter, count)),
        }
    }
    // The margin takes in punctuation and descenders.
    let widened = |range: Range<usize>, by: usize| range.start.saturating_sub(by)..range.end + by;
    let words = words.into_iter().filter(|&(_, letters)| letters >= WORD_LETTERS);
    words
        .map(|(word, _)| Patch { across: widened(word.across, word.down.len()), down: widened(word.down, 2) })
        .collect()
}

/// The bounds of each group of lit pixels that touch.
fn marks(lit: &[bool], width: usize) -> Vec<Patch> {
    let (mut unseen, mut marks, height) = (lit.to_vec(), Vec::new(), lit.len() / width);
    for first in 0..lit.len() {
        if !std::mem::take(&mut unseen[first]) {
            continue;
        }
        let mut mark = Patch { across: first % width..first % width + 1, down: first / width..first / width + 1 };
        let mut frontier = vec![(first % width, first / width)];
        while let Some((x, y)) = frontier.pop() {
            mark.across = mark.across.start.min(x)..mark.across.end.max(x + 1);
            mark.down.end = mark.down.end.max(y + 1);
            for row in y.saturating_sub(1)..height.min(y + 2) {
                let columns = x.saturating_sub(1)..width.min(x + 2);
                frontier.extend(
                    columns
                        .filter(|column| std::mem::take(&mut unseen[row * width + column]))
                        .map(|column| (column, row)),
                );
            }
        }
        marks.push(mark);
    }
    marks
}
