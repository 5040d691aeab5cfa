//! BASIC listings: a front end for each dialect, one compiled form and one engine.

pub mod atari;
mod engine;
pub mod microsoft;
mod roms;

use std::fmt;

use anyhow::{Context, Result, ensure};

pub use roms::ROMS;

use crate::machine::Mode;
use crate::runtime::{Program, Setup};
use microsoft::{Evidence, Form, Text, Variant};

/// The largest listing that is read. The originals held about 64 KB of program, and QuickBASIC 160 KB.
pub const MAX_LISTING_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Microsoft(Variant),
    Atari,
}

impl Dialect {
    pub const QUICKBASIC: Self = Self::Microsoft(Variant::Quick);
    pub const GWBASIC: Self = Self::Microsoft(Variant::Gw);
    pub const MODEL_100: Self = Self::Microsoft(Variant::Model100);

    /// Of two that read a listing equally well, the earlier is taken.
    pub const ALL: [Self; 4] = [Self::GWBASIC, Self::QUICKBASIC, Self::MODEL_100, Self::Atari];

    /// As `--dialect` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::QUICKBASIC => "quickbasic",
            Self::GWBASIC => "gwbasic",
            Self::MODEL_100 => "model100",
            Self::Atari => "atari",
        }
    }

    /// The dialects of a machine.
    fn of_machine(mode: Mode) -> Result<&'static [Self]> {
        Ok(match mode {
            Mode::Atari(_) => &[Self::Atari],
            Mode::Model100 => &[Self::MODEL_100],
            Mode::Archimedes(_) => anyhow::bail!("-m {mode}: the Archimedes' BBC BASIC is not supported"),
            _ => &[Self::GWBASIC, Self::QUICKBASIC],
        })
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Microsoft(variant) => variant.title(),
            Self::Atari => "Atari BASIC",
        })
    }
}

/// A program file whose dialect is known.
pub struct Listing<'a> {
    bytes: &'a [u8],
    pub dialect: Dialect,
    /// How it was saved: "text", "tokenised" and so on.
    pub form: &'static str,
}

impl<'a> Listing<'a> {
    /// The dialect is `forced`, or else the one that reads the listing best among those of `machine`.
    pub fn open(bytes: &'a [u8], forced: Option<Dialect>, machine: Option<Mode>) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        ensure!(bytes.len() <= MAX_LISTING_BYTES, "a listing may have {} MB at most", MAX_LISTING_BYTES >> 20);
        let (form, native) = match (atari::form(bytes), Form::of(bytes)) {
            (_, Form::Tokenised) => ("tokenised", Some(Dialect::GWBASIC)),
            (_, Form::Protected) => ("protected", Some(Dialect::GWBASIC)),
            (Some(form), _) => (form, Some(Dialect::Atari)),
            _ => ("text", None),
        };
        let candidates = machine.map_or(Ok(&Dialect::ALL[..]), Dialect::of_machine)?;
        let dialect = match (forced, native) {
            (Some(dialect), _) | (None, Some(dialect)) => dialect,
            (None, None) => best_reader(bytes, candidates)?,
        };
        if let Some(mode) = machine {
            ensure!(candidates.contains(&dialect), "{dialect} does not run on -m {mode}");
        }
        let is_readable = native.is_none_or(|native| (native == Dialect::Atari) == (dialect == Dialect::Atari));
        ensure!(is_readable, "{dialect} cannot read this {form} file of {}", native.unwrap_or(dialect));
        Ok(Self { bytes, dialect, form })
    }

    /// The program as its BASIC lists it.
    pub fn text(&self) -> Result<String> {
        match self.dialect {
            Dialect::Atari => atari::list(self.bytes),
            Dialect::Microsoft(_) => Ok(Text::read(self.bytes)?.lines().into_iter().map(|line| line + "\n").collect()),
        }
    }

    /// How many of its lines its dialect cannot accept.
    pub fn bad_lines(&self) -> Result<usize> {
        Ok(evidence(self.bytes, self.dialect)?.bad_lines)
    }

    /// `name` is what errors call it.
    pub fn start(&self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        match self.dialect {
            Dialect::Atari => atari::start(name, self.bytes, setup).with_context(|| name.to_owned()),
            Dialect::Microsoft(variant) => {
                microsoft::start(name, &Text::read(self.bytes).with_context(|| name.to_owned())?, variant, setup)
            }
        }
    }
}

/// Whether bytes that have no telling name are a program: in a binary form that reads, or text that mostly does.
pub fn is_listing(bytes: &[u8]) -> bool {
    let counts = Listing::open(bytes, None, None).and_then(|listing| {
        Ok((listing.bad_lines()?, listing.text()?.lines().filter(|line| !line.trim().is_empty()).count()))
    });
    counts.is_ok_and(|(bad, all)| 2 * bad < all)
}

fn evidence(bytes: &[u8], dialect: Dialect) -> Result<Evidence> {
    Ok(match dialect {
        Dialect::Microsoft(variant) => microsoft::weigh(&Text::read(bytes)?, variant),
        Dialect::Atari => {
            let (bad_lines, clues) = atari::weigh(bytes);
            Evidence { bad_lines, clues }
        }
    })
}

/// The dialect that rejects the fewest lines, and of those the one with the most clues.
fn best_reader(bytes: &[u8], candidates: &[Dialect]) -> Result<Dialect> {
    let weighed = candidates.iter().map(|&dialect| Ok((dialect, evidence(bytes, dialect)?)));
    let weighed = weighed.collect::<Result<Vec<_>>>()?.into_iter();
    let best = weighed.min_by_key(|(_, evidence)| (evidence.bad_lines, std::cmp::Reverse(evidence.clues)));
    Ok(best.expect("every machine that gets here has a dialect").0)
}
