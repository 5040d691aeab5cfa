//! The command's side of listing files. Errors name the file by `source.label`.

mod watch;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;

use super::info::{Report, report};
use super::source::Source;

use crate::basic::{Dialect, Listing, is_listing};
use crate::host::terminal;
use crate::runtime::{Program, Setup};
use watch::Watched;

/// The names that listings go by: a PC's, an Atari's LIST and SAVE files, and the Model 100's.
const EXTENSIONS: [&str; 5] = ["bas", "lst", "sav", "ba", "do"];

/// Options of `run FILE`.
#[derive(Args)]
#[group(id = "listing")]
pub struct Options {
    /// The BASIC that reads the listing [default: detected]
    #[arg(long, value_name = "BASIC", ignore_case = true, value_parser = dialects())]
    dialect: Option<Dialect>,

    /// Run the listing again whenever it is saved
    #[arg(long, conflicts_with_all = ["headless", "output"])]
    watch: bool,
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::name)).try_map(|name| {
        Dialect::ALL.into_iter().find(|dialect| dialect.name().eq_ignore_ascii_case(&name)).ok_or("no such dialect")
    })
}

/// Whether a file is of this kind, by its content or its name. Raw dumps are tried after this.
pub fn recognises(source: &Source) -> bool {
    let extension = source.name.rsplit_once('.').map_or("", |(_, extension)| extension);
    EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension)) || is_listing(&source.bytes)
}

pub fn start(source: &Source, options: &Options, setup: &Setup) -> Result<Box<dyn Program>> {
    let (forced, own_setup) = (options.dialect, setup.clone());
    let start = move |source: &Source| {
        let listing = Listing::open(&source.bytes, forced, own_setup.mode).with_context(|| source.label.clone())?;
        if forced.is_none() {
            terminal::note(format_args!("{}: read as {}; --dialect chooses another.", source.label, listing.dialect));
        }
        listing.start(&source.label, &own_setup)
    };
    if options.watch { Ok(Box::new(Watched::new(source, Box::new(start)))) } else { start(source) }
}

fn open(source: &Source) -> Result<Listing<'_>> {
    Listing::open(&source.bytes, None, None).with_context(|| source.label.clone())
}

/// For `info`.
pub fn describe(source: &Source) -> Result<Report> {
    let (listing, lines) = (open(source)?, text(source)?.lines().count());
    Ok(report(json!({
        "format": "basic",
        "title": format!("{} listing", listing.dialect),
        "dialect": listing.dialect.name(),
        "form": listing.form,
        "lines": lines,
        "bad_lines": Some(listing.bad_lines()?.min(lines)).filter(|&count| count > 0),
    })))
}

/// The listing as text, for `convert X.BAS -o X.txt`.
pub fn text(source: &Source) -> Result<String> {
    open(source)?.text().with_context(|| source.label.clone())
}
