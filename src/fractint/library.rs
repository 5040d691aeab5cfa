//! A Fractint file among its neighbours: finds the formula, system and colour map that an entry names.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};

use super::attractor;
use super::entry::{Entry, EntryFile, Kind};
use super::formula;
use super::scene::{Algorithm, FormulaEntry, Scene, Subject};
use super::settings::{Colours, Reference, Settings, Type};
use super::{ifs_file, palette};
use crate::picture::Rgb;

/// Names shown when an entry is not found.
const NAMES_LISTED: usize = 12;

/// The folder in which a file lies.
pub trait Folder {
    /// The names of its files, sorted.
    fn names(&self) -> Vec<String>;

    /// A file by its name or by a path from the folder; `None` if there is none.
    fn read(&self, path: &str) -> Option<Result<Vec<u8>>>;
}

/// Files that are built in: each one's name and text.
impl Folder for &[(&str, &str)] {
    fn names(&self) -> Vec<String> {
        self.iter().map(|(name, _)| name.to_string()).collect()
    }

    fn read(&self, path: &str) -> Option<Result<Vec<u8>>> {
        self.iter().find(|(name, _)| *name == path).map(|(_, text)| Ok(text.as_bytes().to_vec()))
    }
}

/// What the user can change about an entry.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Changes {
    /// Obey a .par word after the entry's own, such as maxiter=500 (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub words: Vec<String>,
    /// How to draw an IFS
    #[arg(long, value_enum, default_value_t)]
    pub algorithm: Algorithm,
    /// Where an IFS gets its probabilities
    #[arg(long, value_enum, default_value_t)]
    pub probabilities: Probabilities,
    /// How to colour an IFS [default: as params= says; by map for an .ifs file]
    #[arg(long, value_enum)]
    pub colour: Option<IfsColour>,
    /// From `--seed`, which is every program's.
    #[arg(skip)]
    pub seed: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Probabilities {
    /// As the entry gives them
    #[default]
    Given,
    /// In proportion to the area of each map's image
    Determinants,
}

/// Numbered as the first of `params=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum IfsColour {
    /// By how often a pixel is hit
    Hits = 0,
    /// By the map that hit it last
    Map = 1,
}

pub struct Library {
    file: Rc<EntryFile>,
    folder: Box<dyn Folder>,
    /// The neighbours that have been looked into.
    opened: HashMap<(String, Kind), Option<Rc<EntryFile>>>,
}

impl Library {
    pub fn new(file: EntryFile, folder: Box<dyn Folder>) -> Self {
        Self { file: Rc::new(file), folder, opened: HashMap::new() }
    }

    pub fn file(&self) -> Rc<EntryFile> {
        self.file.clone()
    }

    /// The entry of a name. One of another kind than the file's, such as `frm:Name` in a .par, may have its prefix.
    pub fn entry(&self, name: &str) -> Result<Entry> {
        let file = &self.file;
        let prefixed = |kind: Kind| match name.split_once(':') {
            Some((prefix, bare)) if prefix.eq_ignore_ascii_case(kind.extension()) => file.find(kind, bare),
            _ => file.find(kind, name),
        };
        [file.kind, Kind::Frm, Kind::Ifs].into_iter().find_map(prefixed).cloned().with_context(|| {
            let names: Vec<_> = file.entries.iter().take(NAMES_LISTED).map(|entry| entry.name.as_str()).collect();
            let more = if file.entries.len() > NAMES_LISTED { " and more, which `retrofrac info` lists" } else { "" };
            let held = if names.is_empty() { "none".into() } else { names.join(", ") };
            format!("{}: no entry is called {name}; it has {held}{more}", file.source.name)
        })
    }

    /// The picture of the entry of a name, or else of the first.
    pub fn open(&mut self, name: Option<&str>, changes: &Changes) -> Result<Scene> {
        let file = self.file();
        if let Some(name) = name {
            return self.scene_of(&self.entry(name)?, changes);
        }
        let own: Vec<&Entry> = file.entries.iter().filter(|entry| entry.kind == file.kind).collect();
        let Some(first) = own.first().copied().or(file.entries.first()) else {
            bail!("{}: there is no entry of the form NAME {{ ... }} in it", file.source.name);
        };
        let mut scene = self.scene_of(first, changes)?;
        if own.len() > 1 {
            scene.warnings.push(format!("{} is the first of {} entries; --entry picks another", first.name, own.len()));
        }
        Ok(scene)
    }

    /// The picture of one of the file's entries. A formula or IFS is drawn with the default settings.
    pub fn scene_of(&mut self, entry: &Entry, changes: &Changes) -> Result<Scene> {
        let reference = Reference { file: None, name: Some(entry.name.clone()) };
        let mut settings = match entry.kind {
            Kind::Par => self.file.parse(entry, Settings::parse)?,
            Kind::Frm => Settings { kind: Type::Formula, formula: reference, ..Settings::default() },
            Kind::Ifs => Settings { kind: Type::Ifs, ifs: reference, ..Settings::default() },
        };
        if entry.kind == Kind::Ifs {
            settings.set_parameter(0, f64::from(IfsColour::Map as u8));
        }
        let mut scene = self.resolve(&entry.name, changes.applied_to(settings)?, changes, Some(entry))?;
        if self.file.find(entry.kind, &entry.name) != Some(entry) {
            scene
                .warnings
                .push(format!("{}: an earlier entry has the same name, and is the one that is found", entry.name));
        }
        if entry.kind == Kind::Ifs && scene.settings.view.is_none() {
            scene.settings.view = attractor::fitting_view(&scene);
        }
        Ok(scene)
    }

    /// Looks up all that some settings name.
    pub fn scene(&mut self, name: &str, settings: Settings, changes: &Changes) -> Result<Scene> {
        self.resolve(name, settings, changes, None)
    }

    /// An entry that is `opened` means itself by its name, even if an earlier one has that name too.
    fn resolve(&mut self, name: &str, settings: Settings, changes: &Changes, opened: Option<&Entry>) -> Result<Scene> {
        let mut search = |kind: Kind, reference: &Reference| match opened {
            Some(entry) if entry.kind == kind && reference.name.as_ref() == Some(&entry.name) => {
                Ok((self.file(), entry.clone()))
            }
            _ => self.search(name, kind, reference),
        };
        let mut warnings = Vec::new();
        if !settings.unsupported.is_empty() {
            warnings.push(format!(
                "not supported, so the picture differs from Fractint's: {}",
                settings.unsupported.join(" ")
            ));
        }
        let subject = match settings.kind {
            Type::Mandel | Type::Julia => Subject::Quadratic,
            Type::Formula => {
                let (file, entry) = search(Kind::Frm, &settings.formula)?;
                let (formula, body) = file.parse(&entry, |body| Ok((formula::parse(body)?, body.to_owned())))?;
                Subject::Formula(Rc::new(FormulaEntry {
                    name: entry.name,
                    annotation: entry.annotation,
                    body,
                    formula,
                }))
            }
            Type::Ifs => {
                let (file, entry) = search(Kind::Ifs, &settings.ifs)?;
                let mut system = ifs_file::read(&file, &entry)?;
                if changes.probabilities == Probabilities::Determinants {
                    system.weigh_by_determinants();
                }
                let checked = attractor::check(&system);
                warnings.extend(checked.with_context(|| format!("{}: {}", file.source.name, entry.name))?);
                Subject::Ifs { name: entry.name, system, algorithm: changes.algorithm }
            }
        };
        let palette = match &settings.colours {
            Some(Colours::Map(file)) => self.colour_map(file, &mut warnings)?,
            Some(Colours::Listed(colours)) => Some(colours.clone()),
            None => None,
        };
        warnings.iter_mut().for_each(|warning| *warning = format!("{name}: {warning}"));
        Ok(Scene { name: name.to_owned(), settings, subject, palette, warnings })
    }

    fn colour_map(&self, name: &str, warnings: &mut Vec<String>) -> Result<Option<Vec<Rgb>>> {
        let Some((name, bytes)) = self.neighbour(name, "map") else {
            // Fractint's default.map is the VGA's own palette.
            if !name.eq_ignore_ascii_case("default.map") {
                warnings.push(format!(
                    "the colour map {name} is not in the file's folder, so the colours are the default ones"
                ));
            }
            return Ok(None);
        };
        palette::read_map(&name, &bytes?).map(Some)
    }

    /// A file by the path given, or else by its bare name in either case: DOS paths seldom lead anywhere today.
    fn neighbour(&self, path: &str, extension: &str) -> Option<(String, Result<Vec<u8>>)> {
        let bare = path.rsplit(['/', '\\', ':']).next().unwrap_or(path);
        let suffix = if bare.contains('.') { String::new() } else { format!(".{extension}") };
        let read = |path: String| self.folder.read(&path).map(|bytes| (path, bytes));
        read(path.replace('\\', "/") + &suffix).or_else(|| {
            let wanted = (bare.to_owned() + &suffix).to_lowercase();
            self.folder.names().into_iter().find(|name| name.to_lowercase() == wanted).and_then(read)
        })
    }

    /// A neighbour's entries. One that cannot be read counts as missing, and the search goes on.
    fn entries_of(&mut self, path: &str, wanted: Kind) -> Option<Rc<EntryFile>> {
        let key = (path.to_owned(), wanted);
        if !self.opened.contains_key(&key) {
            let file = self.neighbour(path, wanted.extension()).and_then(|(name, bytes)| {
                EntryFile::decode(&name, &bytes.ok()?, Kind::of_name(&name).unwrap_or(wanted)).ok()
            });
            self.opened.insert(key.clone(), file.map(Rc::new));
        }
        self.opened[&key].clone()
    }

    /// Looks in the file that is named, then in this one, then in every file of the right kind in the folder.
    fn search(&mut self, asker: &str, kind: Kind, reference: &Reference) -> Result<(Rc<EntryFile>, Entry)> {
        let own = self.file();
        let place = format!("{}: {asker}", own.source.name);
        let key = if kind == Kind::Frm { "formulaname" } else { "ifs" };
        let name = reference.name.as_deref().with_context(|| format!("{place}: {key}= is missing"))?;
        let holder = |file: Rc<EntryFile>| file.find(kind, name).cloned().map(|entry| (file, entry));
        let named = reference.file.as_deref().and_then(|path| self.entries_of(path, kind));
        if let Some(found) = named.and_then(holder).or_else(|| holder(own)) {
            return Ok(found);
        }
        let mut neighbours = self.folder.names().into_iter().filter(|name| Kind::of_name(name) == Some(kind));
        neighbours.find_map(|path| self.entries_of(&path, kind).and_then(holder)).with_context(|| {
            let named = reference.file.as_ref().map_or(String::new(), |file| format!("in {file}, "));
            let (noun, extension) = (kind.noun(), kind.extension());
            format!("{place}: the {noun} {name} is not {named}in this file or in any .{extension} file of its folder")
        })
    }
}

impl Changes {
    pub fn applied_to(&self, mut settings: Settings) -> Result<Settings> {
        for word in &self.words {
            ensure!(word.contains('=') || word == "reset", "--set {word}: give KEY=VALUE, as in maxiter=500");
            settings.apply(word.trim()).context("--set")?;
        }
        if let Some(colour) = self.colour.filter(|_| settings.kind == Type::Ifs) {
            settings.set_parameter(0, f64::from(colour as u8));
        }
        settings.seed = self.seed.or(settings.seed);
        Ok(settings)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::fractint::fault::Source;

    pub fn library(par: &str, neighbours: &'static [(&str, &str)]) -> Library {
        Library::new(EntryFile::new(Source::new("a.par", par.into()), Kind::Par), Box::new(neighbours))
    }

    fn formula_found(par: &str) -> Result<String> {
        const NEIGHBOURS: &[(&str, &str)] = &[("a.frm", "m {1} other {4}"), ("NAMED.FRM", "m {2}"), ("z.txt", "t {5}")];
        match library(par, NEIGHBOURS).open(None, &Changes::default())?.subject {
            Subject::Formula(entry) => Ok(entry.body.clone()),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn looks_in_the_named_file_then_the_par_then_the_folder() {
        let found = |words| formula_found(&format!("p {{ type=formula {words} }}\nfrm:M {{3}}"));
        assert_eq!(found(r"formulafile=c:\fractint\named formulaname=m").unwrap(), "2");
        assert_eq!(found("formulafile=gone.frm formulaname=m").unwrap(), "3");
        assert_eq!(found("formulafile=named.frm formulaname=OTHER").unwrap(), "4");
        assert!(found("formulaname=t").unwrap_err().to_string().contains("the formula t is not in this file"));
    }

    #[test]
    fn a_missing_map_and_an_unsupported_key_are_warnings() {
        let scene = library("p { colors=@gone.map Decomp=8 }", &[]).open(None, &Changes::default()).unwrap();
        assert!(
            scene.warnings[0].contains("decomp=8") && scene.warnings[1].contains("gone.map"),
            "{:?}",
            scene.warnings
        );
    }

    #[test]
    fn each_of_two_entries_of_one_name_is_judged_by_itself() {
        let mut library = library("frm:a { 2z } frm:A { z }", &[]);
        let [first, second] = [0, 1].map(|place| library.scene_of(&library.file().entries[place], &Changes::default()));
        assert!(first.is_err() && second.unwrap().warnings[0].contains("an earlier entry"));
    }

    #[test]
    fn a_saved_par_gives_the_same_scene() {
        let par = "p { reset=1920 type=formula formulaname=m function=tan/recip params=0.1/0/0/1e-30 ismand=n inside=maxiter \
                   corners=-1/1/-1/1/-0.9/-0.8 outside=summ logmap=yes symmetry=origin colors=000<9>zzz rseed=7 invert=1 }";
        let scene =
            library(par, &[("b.frm", "m (xaxis) { z = fn1(z) ; note\n z < 4 }")]).open(None, &Changes::default());
        let mut scene = scene.unwrap();
        let saved = library(&scene.to_par("p", "a.par"), &[]).open(None, &Changes::default()).unwrap();
        scene.settings.formula.file = Some("a.par".into());
        assert_eq!(format!("{saved:?}"), format!("{scene:?}"));
    }
}
