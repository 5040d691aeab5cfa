//! Whether two files are the same, and how to say what differs.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::cli::frames;
use crate::cli::source::{Kind, Source};
use crate::compare::{Explanation, Likeness, Pair, differing_bytes, explain};
use crate::format::{Hints, Part, Still, seen_as};
use crate::machine::{MODES, Machine};

/// What "the same" means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Criterion {
    /// Bytes within one format, and pixels across formats.
    Usual,
    Pixels,
    Shape,
}

/// What was found of two films, whose `pair` is the first frame that differs.
struct Films {
    frames: [usize; 2],
    first_different: Option<usize>,
}

pub struct Verdict {
    pub same: bool,
    same_bytes: bool,
    /// `None` if they are not both pictures.
    pub pair: Option<Pair>,
    different_pixels: usize,
    /// For files of one format.
    different_bytes: BTreeMap<Option<Part>, usize>,
    explanation: Option<Explanation>,
    likeness: Option<Likeness>,
    films: Option<Films>,
}

impl Verdict {
    pub fn of_bytes(same_bytes: bool) -> Self {
        let (pair, different_pixels, different_bytes, explanation, likeness, films) = Default::default();
        Self { same: same_bytes, same_bytes, pair, different_pixels, different_bytes, explanation, likeness, films }
    }

    pub fn of(a: Source, b: Source, hints: &Hints, criterion: Criterion) -> Result<Self> {
        let mut verdict = Self::of_bytes(a.bytes == b.bytes);
        let formats = match (a.kind(hints.mode)?, b.kind(hints.mode)?) {
            (Some(Kind::Picture(a)), Some(Kind::Picture(b))) => [a, b],
            (first, second) => {
                if criterion != Criterion::Usual
                    || [first, second].iter().any(|kind| matches!(kind, Some(Kind::Picture(_))))
                {
                    // One of them is no picture, and says what it is instead.
                    a.quiet_still(hints).and(b.quiet_still(hints))?;
                }
                return Ok(Self { different_bytes: differing_bytes((&a.bytes, None), (&b.bytes, None)), ..verdict });
            }
        };
        let one_format = formats[0] == formats[1];
        let stills = read_alike(&a, &b, hints)?;
        if one_format {
            verdict.different_bytes = differing_bytes((&a.bytes, Some(&stills[0])), (&b.bytes, Some(&stills[1])));
        }
        let mut pair = Pair::new(&stills[0], &stills[1]);
        verdict.different_pixels = pair.different_pixels();
        if formats.iter().any(|format| format.is_film()) {
            verdict.compare_frames([frames::of(a, hints)?, frames::of(b, hints)?], &mut pair)?;
        }
        if criterion == Criterion::Shape {
            ensure!(
                pair.same_size(),
                "--shape needs pictures of one size; convert --to redraws one for the other's machine"
            );
            verdict.likeness = Some(Likeness::of(&pair.a, &pair.b));
        }
        verdict.same = match verdict.likeness {
            Some(likeness) => likeness.is_same(),
            None if one_format && criterion == Criterion::Usual => verdict.same_bytes,
            None => verdict.different_pixels == 0,
        };
        Ok(Self { explanation: explain(&pair), pair: Some(pair), ..verdict })
    }

    /// Every pixel of a frame that only one film has differs.
    fn compare_frames(&mut self, [mut a, mut b]: [frames::Shots; 2], shown: &mut Pair) -> Result<()> {
        let mut films = Films { frames: [0; 2], first_different: None };
        self.different_pixels = 0;
        loop {
            let shots = [a.next().transpose()?, b.next().transpose()?];
            films.frames.iter_mut().zip(&shots).for_each(|(count, shot)| *count += usize::from(shot.is_some()));
            match shots {
                [Some(a), Some(b)] => {
                    let pair = Pair::new(&a.still, &b.still);
                    self.different_pixels += pair.different_pixels();
                    if pair.different_pixels() > 0 && films.first_different.is_none() {
                        (films.first_different, *shown) = (Some(films.frames[0]), pair);
                    }
                }
                [Some(only), None] | [None, Some(only)] => self.different_pixels += only.still.picture().pixels().len(),
                [None, None] => break,
            }
        }
        self.films = Some(films).filter(|films| films.frames != [1, 1]);
        Ok(())
    }

    /// Sentences, the verdict first.
    pub fn findings(&self) -> Vec<String> {
        if self.same_bytes {
            return vec!["the same, byte for byte".to_owned()];
        }
        let mut findings: Vec<String> = self.likeness.iter().flat_map(shape_findings).collect();
        findings.extend(self.pair.iter().map(|pair| self.pixel_finding(pair)));
        if let Some(Films { frames: [a, b], first_different }) = self.films {
            findings.push(format!("A has {a} frames and B has {b}"));
            findings.extend(first_different.map(|number| format!("the first that differs is frame {number}")));
        }
        findings.extend(self.explanation.as_ref().map(Explanation::to_string));
        if self.pair.as_ref().is_some_and(Pair::palettes_differ) {
            findings.push("the palettes differ, so the same pixel values are recoloured".to_owned());
        }
        let counted = |(part, count): (&Option<Part>, &usize)| {
            part.map_or(count.to_string(), |part| format!("{count} in the {part}"))
        };
        let parts: Vec<String> = self.different_bytes.iter().map(counted).collect();
        if !parts.is_empty() {
            findings.push(format!("bytes that differ: {}", parts.join(", ")));
        }
        if findings.is_empty() { vec!["the bytes differ".to_owned()] } else { findings }
    }

    fn pixel_finding(&self, pair: &Pair) -> String {
        let count = match self.different_pixels {
            0 => return "the same pixels".to_owned(),
            1 => "1 pixel differs".to_owned(),
            count => format!("{count} pixels differ"),
        };
        match pair.rectangle().filter(|_| self.films.is_none()) {
            Some((x, y)) => format!("{count}, within ({}, {})-({}, {})", x.start(), y.start(), x.end(), y.end()),
            None if pair.same_size() => count,
            None => format!(
                "the sizes differ: {}x{} and {}x{}",
                pair.a.width(),
                pair.a.height(),
                pair.b.width(),
                pair.b.height()
            ),
        }
    }

    pub fn json(&self) -> Value {
        let rectangle = self.pair.as_ref().and_then(Pair::rectangle);
        let part = |(part, &count): (&Option<Part>, &usize)| {
            (part.map_or("file".to_owned(), |part| part.to_string().replace(' ', "_")), count.into())
        };
        json!({
            "same": self.same,
            "same_bytes": self.same_bytes,
            "same_pixels": self.pair.is_some().then_some(self.different_pixels == 0),
            "different_pixels": self.pair.is_some().then_some(self.different_pixels),
            "rectangle": rectangle.map(|(x, y)| json!({ "left": x.start(), "top": y.start(), "right": x.end(), "bottom": y.end() })),
            "different_bytes": self.different_bytes.iter().map(part).collect::<serde_json::Map<String, Value>>(),
            "explanation": self.explanation.as_ref().map(|found| {
                json!({ "kind": found.kind(), "text": found.to_string(), "remaining_pixels": found.remaining })
            }),
            "shape": self.likeness.map(|likeness| json!({
                "same": likeness.is_same(),
                "points": likeness.0.map(|approach| approach.points),
                "mean_distance": likeness.0.map(|approach| approach.mean_distance),
                "share_near": likeness.0.map(|approach| approach.share_near),
            })),
        })
    }
}

fn shape_findings(likeness: &Likeness) -> Vec<String> {
    let measures = likeness.0.iter().zip([("A", "B"), ("B", "A")]).map(|(approach, (these, those))| {
        format!(
            "{:.1}% of {these}'s {} points are within {:.1} pixels of one of {those}'s; the mean distance is {:.2}",
            100.0 * approach.share_near,
            approach.points,
            approach.near,
            approach.mean_distance
        )
    });
    std::iter::once(if likeness.is_same() { "the same shape" } else { "different shapes" }.to_owned())
        .chain(measures)
        .collect()
}

/// Both pictures. Where a mode is only a guess, it is the other file's, or one of the other's size, if that is possible.
fn read_alike(a: &Source, b: &Source, hints: &Hints) -> Result<[Still; 2]> {
    let mut stills = [a.quiet_still(hints)?, b.quiet_still(hints)?];
    let alike = stills[0].mode() == stills[1].mode();
    if let Some(side) = (0..2).rfind(|&side| stills[side].guess().is_some() && !alike) {
        let (own_size, other) = (stills[side].picture().size(), &stills[1 - side]);
        let size = other.picture().size();
        let by_size =
            MODES.iter().map(|entry| entry.mode).filter(|&mode| size != own_size && Machine::new(mode).size() == size);
        let read = |mode| {
            [a, b][side]
                .quiet_still(&Hints { mode: Some(mode), ..hints.clone() })
                .ok()
                .filter(|still| still.mode() == Some(mode))
        };
        // An emulator's picture of four Atari colours is 320 wide too, with every pixel doubled.
        let enlargement = other.mode().is_none() && seen_as(other.picture(), stills[side].picture()).is_some();
        if let Some(again) = other.mode().into_iter().chain(by_size).filter(|_| !enlargement).find_map(read) {
            stills[side] = again;
        }
    }
    Ok(stills)
}
