//! A file that the user named, perhaps inside a disk image, and what kind of file it is.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::{fractint, listing};
use crate::format::disk::Image;
use crate::format::{self, Format, Hints, Still};
use crate::host::{files, terminal};
use crate::machine::Mode;
use crate::runtime::MemoryDisk;

/// A file's bytes, and where they came from.
pub struct Source {
    /// The real file: the image, for a file on a disk.
    pub path: PathBuf,
    /// Its own name, without folders.
    pub name: String,
    /// What messages call it.
    pub label: String,
    pub bytes: Vec<u8>,
    /// `--entry`, unless that has been used to pick this file from a disk.
    pub entry: Option<String>,
    /// The files beside it, if it is on a disk.
    pub disk: Option<MemoryDisk>,
}

/// What a file is.
pub enum Kind {
    Picture(Format),
    Disk(Image),
    Fractint,
    Listing,
}

impl Source {
    /// Reads a file, or with `entry` the file of that name if it is a disk image.
    pub fn open(path: &Path, entry: Option<&str>) -> Result<Self> {
        let (name, label) = (files::file_name(path), path.display().to_string());
        let (bytes, entry) = (files::read(path)?, entry.map(str::to_owned));
        let source = Self { path: path.to_owned(), name, label, bytes, entry, disk: None };
        let Some(entry) = &source.entry else { return Ok(source) };
        match source.image()? {
            None => Ok(source),
            Some(image) => {
                let disk = image.to_disk(entry).with_context(|| source.label.clone())?;
                Ok(Self { disk: Some(disk), ..Self::on_disk(path, &image, entry)? })
            }
        }
    }

    /// A file of the image that was read from `path`.
    pub fn on_disk(path: &Path, image: &Image, entry: &str) -> Result<Self> {
        let context = || path.display().to_string();
        let (bytes, name) = (image.file(entry).with_context(context)?.to_vec(), &image.entry(entry)?.name);
        let (name, label) = (files::file_name(Path::new(name)), format!("{}:{name}", path.display()));
        Ok(Self { path: path.to_owned(), name, label, bytes, entry: None, disk: None })
    }

    /// The disk that it is an image of, if it is one.
    fn image(&self) -> Result<Option<Image>> {
        if format::has_signature(&self.bytes) {
            return Ok(None);
        }
        Image::read(&self.bytes, &self.name).with_context(|| self.label.clone())
    }

    /// `mode` is `-m`. `None` for a file of no known kind.
    pub fn kind(&self, mode: Option<Mode>) -> Result<Option<Kind>> {
        let picture = || format::detect(&self.name, &self.bytes, mode).map(Kind::Picture);
        Ok(if let Some(image) = self.image()? {
            Some(Kind::Disk(image))
        } else if format::has_signature(&self.bytes) || Format::named(&self.name).is_some() {
            picture()
        } else if fractint::recognises(self) {
            Some(Kind::Fractint)
        } else if listing::recognises(self) {
            Some(Kind::Listing)
        } else {
            picture()
        })
    }

    /// Its kind, or an error that says it has none.
    pub fn known_kind(&self, mode: Option<Mode>) -> Result<Kind> {
        self.kind(mode)?.with_context(|| match self.bytes.len() {
            0 => format!("{}: the file is empty", self.label),
            length => format!(
                "{}: not a picture, film, disk, listing or Fractint file of a known kind ({length} bytes); \
                 if it is a raw dump, -m names its machine",
                self.label
            ),
        })
    }

    /// The user's hints, with this file's name and entry.
    pub fn hints(&self, hints: &Hints) -> Hints {
        Hints { name: self.name.clone(), entry: self.entry.clone(), ..hints.clone() }
    }

    /// The picture that it holds, with nothing said about it.
    pub fn quiet_still(&self, hints: &Hints) -> Result<Still> {
        let label = &self.label;
        match self.known_kind(hints.mode)? {
            Kind::Picture(format) if self.entry.is_some() && format != Format::Sprite => {
                bail!("{label}: --entry picks a sprite or a file on a disk, and this is a {}", format.entry().title)
            }
            Kind::Picture(_) => Still::read(&self.bytes, &self.hints(hints)).with_context(|| label.clone()),
            Kind::Disk(_) => bail!("{label}: it is a disk image; --entry NAME picks a file (`disk list` shows them)"),
            Kind::Fractint | Kind::Listing => bail!("{label}: it is not a picture; `run` draws with it"),
        }
    }

    /// The picture that it holds. The user is told of anything doubtful.
    pub fn still(&self, hints: &Hints) -> Result<Still> {
        let still = self.quiet_still(hints)?;
        still.warnings().iter().for_each(|warning| terminal::note(format_args!("{}: {warning}", self.label)));
        Ok(still)
    }
}
