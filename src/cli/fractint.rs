//! The command's side of Fractint's files: telling them apart, running them, and describing them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::{Value, json};

use super::info::{Report, report};
use super::source::Source;
use crate::fractint::autokey::Autokey;
use crate::fractint::entry::{Entry, EntryFile, Kind};
use crate::fractint::gif::Saved;
use crate::fractint::keystrokes::{self, Action};
use crate::fractint::library::{Changes, Folder, Library};
use crate::fractint::scene::Subject;
use crate::fractint::{fault, formula, ifs_file, palette};
use crate::host::files;
use crate::program::course::explorer::Opening;
use crate::runtime::{Disk, MemoryDisk, Program, Setup};

/// How much of a file without a telling name is looked at.
const SNIFFED_BYTES: usize = 1 << 16;

/// Options of `run FILE`.
#[derive(Args)]
#[group(id = "fractint")]
pub struct Options {
    /// For a .key script: the .par with the picture to start from, picked with --entry
    #[arg(long, value_name = "FILE")]
    par: Option<PathBuf>,
    #[command(flatten)]
    opening: Opening,
}

#[derive(Clone, Copy, PartialEq)]
enum FileKind {
    Entries(Kind),
    Script,
    Map,
}

fn kind_of(source: &Source) -> Option<FileKind> {
    let extension = source.name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase());
    match extension.as_deref() {
        Some("key") => Some(FileKind::Script),
        Some("map") => Some(FileKind::Map),
        Some("bas" | "lst") => None,
        _ => Kind::of_name(&source.name).or_else(|| kind_by_content(&source.bytes)).map(FileKind::Entries),
    }
}

/// The kind of the first entry that is plainly of one.
fn kind_by_content(bytes: &[u8]) -> Option<Kind> {
    let file = EntryFile::decode("", &bytes[..bytes.len().min(SNIFFED_BYTES)], Kind::Par).ok()?;
    file.entries.iter().find_map(|entry| {
        let body = file.parse(entry, |body| Ok(body.to_ascii_lowercase())).ok()?;
        if body.split_whitespace().any(|word| word.starts_with("type=")) {
            Some(Kind::Par)
        } else if body.contains("pixel") && formula::parse(&body).is_ok() {
            Some(Kind::Frm)
        } else {
            ifs_file::read(&file, entry).is_ok().then_some(Kind::Ifs)
        }
    })
}

/// Whether a file is of this kind, by its content or its name. Raw dumps are tried after this.
pub fn recognises(source: &Source) -> bool {
    kind_of(source).is_some()
}

/// The real folder of a file, behind the disk image that it came from if there is one.
struct Neighbours {
    folder: PathBuf,
    image: MemoryDisk,
}

impl Neighbours {
    fn of(source: &Source) -> Box<Self> {
        let folder = source.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Box::new(Self { folder: folder.to_owned(), image: source.disk.clone().unwrap_or_default() })
    }
}

impl Folder for Neighbours {
    fn names(&self) -> Vec<String> {
        let real = std::fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut real: Vec<String> = real.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        real.sort_by_cached_key(|name| (name.to_lowercase(), name.clone()));
        [self.image.names(), real].concat()
    }

    fn read(&self, path: &str) -> Option<Result<Vec<u8>>> {
        // Only plain files, since a device or a pipe that a .par names might never end.
        let real = || [self.folder.join(path), path.into()].into_iter().find(|path: &PathBuf| path.is_file());
        self.image.read(path).ok().map(Ok).or_else(|| real().map(|path| files::read(&path)))
    }
}

/// A .par, .frm or .ifs among its neighbours.
pub fn library(source: &Source) -> Result<Library> {
    let Some(FileKind::Entries(kind)) = kind_of(source) else {
        anyhow::bail!("{}: it is not a .par, .frm or .ifs file", source.label);
    };
    Ok(Library::new(EntryFile::decode(&source.label, &source.bytes, kind)?, Neighbours::of(source)))
}

/// A library beside a file, whose one entry is Fractint's opening picture.
fn default_library(source: &Source) -> Library {
    let file = EntryFile::new(fault::Source::new(&source.label, "mandel { inside=0 }".into()), Kind::Par);
    Library::new(file, Neighbours::of(source))
}

pub fn start(source: &Source, options: &Options, setup: &Setup) -> Result<Box<dyn Program>> {
    let (kind, entry, mut opening) = (kind_of(source), source.entry.as_deref(), options.opening.clone());
    ensure!(options.par.is_none() || kind == Some(FileKind::Script), "--par goes with a .key script");
    Ok(match kind {
        Some(FileKind::Script) => {
            let par = options.par.as_deref().map(|path| Source::open(path, None)).transpose()?;
            let mut library = par.as_ref().map_or_else(|| Ok(default_library(source)), library)?;
            let changes = Changes { seed: setup.seed, ..opening.changes };
            let start = library.open(entry, &changes)?;
            Box::new(Autokey::new(
                fault::Source::decode(&source.label, &source.bytes)?,
                library,
                start,
                changes,
                setup,
            )?)
        }
        Some(FileKind::Map) => {
            let colours = palette::encode(&palette::read_map(&source.label, &source.bytes)?);
            opening.changes.words.insert(0, format!("colors={colours}"));
            Box::new(opening.open(default_library(source), entry, setup)?)
        }
        _ => Box::new(opening.open(library(source)?, entry, setup)?),
    })
}

/// For `info`.
pub fn describe(source: &Source) -> Result<Report> {
    Ok(report(match kind_of(source) {
        Some(FileKind::Script) => {
            let script = fault::Source::decode(&source.label, &source.bytes)?;
            let actions = keystrokes::parse(&script.text).map_err(|fault| script.error(fault))?;
            let saves = actions.iter().filter(|(action, _)| *action == Action::Save).count();
            json!({ "format": "key", "title": "Fractint keystrokes", "saves": saves })
        }
        Some(FileKind::Map) => {
            let colours = palette::read_map(&source.label, &source.bytes)?;
            let listed: Vec<String> = colours.iter().map(ToString::to_string).collect();
            let rows: Vec<String> = listed.chunks(8).map(|row| row.join(" ")).collect();
            json!({ "format": "map", "title": "Fractint colour map", "colours": colours.len(), "palette": rows })
        }
        _ => {
            let mut library = library(source)?;
            let file = library.file();
            let chosen = source.entry.as_deref().map(|name| library.entry(name)).transpose()?;
            let entries = chosen.as_ref().map_or(&file.entries[..], std::slice::from_ref);
            let entries: Value = entries.iter().map(|entry| Value::from(describe_entry(&mut library, entry))).collect();
            json!({ "format": file.kind.extension(), "title": format!("Fractint {} file", file.kind.noun()), "entries": entries })
        }
    }))
}

fn describe_entry(library: &mut Library, entry: &Entry) -> Report {
    let file = library.file();
    let prefix = if entry.kind == file.kind { String::new() } else { format!("{}:", entry.kind.extension()) };
    let mut fields = json!({ "name": prefix + &entry.name, "line": file.source.line_of(entry.whole.start) });
    match library.scene_of(entry, &Changes::default()) {
        // The first line has the place and the cause; the rest only draws them.
        Err(error) => fields["error"] = format!("{error:#}").lines().next().into(),
        Ok(scene) => {
            if entry.kind == Kind::Par {
                fields["type"] = scene.settings.kind.name().into();
            }
            match &scene.subject {
                Subject::Quadratic => {}
                Subject::Formula(formula) => {
                    fields["formula"] = (entry.kind == Kind::Par).then_some(formula.name.as_str()).into();
                    fields["order"] = if scene.is_drawn_in_order() { "pixel by pixel" } else { "any" }.into();
                }
                Subject::Ifs { system, .. } => {
                    fields["maps"] = system.maps.len().into();
                    fields["dimensions"] = (2 + u8::from(system.in_space)).into();
                }
            }
            fields["warnings"] = scene.warnings.into();
        }
    }
    report(fields)
}

/// The settings that Fractint left in a GIF, for `info`.
pub fn gif_settings(gif: &[u8]) -> Option<Report> {
    let saved = Saved::read(gif)?;
    let (first, last) = (saved.corners.top_left, saved.corners.bottom_right);
    Some(report(json!({
        "type": saved.kind.map_or_else(|| format!("number {}", saved.type_number), String::from),
        "name": saved.name,
        "corners": [first.re, last.re, last.im, first.im],
        "params": [saved.p1.re, saved.p1.im],
        "maxiter": saved.max_iterations,
        "inside": saved.inside,
        "release": saved.release,
        "par": saved.words(),
    })))
}

/// The colours of a `.map` file, for `--palette`, whose caller names the file.
pub fn read_map(bytes: &[u8]) -> Result<Vec<crate::picture::Rgb>> {
    palette::read_map("colour map", bytes)
}
