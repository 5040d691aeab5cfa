//! Opening and saving a design as an entry of an .ifs file.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Designer;
use super::design::{Design, Shape};
use super::view::axes_for;
use crate::fractint::entry::{EntryFile, Kind};
use crate::fractint::ifs_file;
use crate::runtime::{DiskError, Host};

impl Designer {
    /// A plain name is a file of the disk, and a path is one anywhere.
    fn entries(&self, name: &str, host: &mut dyn Host) -> Result<EntryFile> {
        match host.disk().read(name) {
            Err(DiskError::BadName(_)) => EntryFile::decode(name, &self.files.read(Path::new(name))?, Kind::Ifs),
            bytes => EntryFile::decode(name, &bytes?, Kind::Ifs),
        }
    }

    pub(super) fn open(&mut self, name: &str, entry: Option<&str>, host: &mut dyn Host) -> Result<()> {
        let file = self.entries(name, host)?;
        let entry = match entry {
            Some(entry) => {
                file.find(Kind::Ifs, entry).with_context(|| format!("{name}: no entry is called {entry}"))?
            }
            None => file
                .entries
                .iter()
                .find(|entry| entry.annotation != "3d")
                .with_context(|| format!("{name}: it holds no IFS of the plane"))?,
        };
        let opened = Design::of(ifs_file::read(&file, entry)?).with_context(|| format!("{name}: {}", entry.name))?;
        self.edit(|design| *design = opened);
        self.belongs_to(name, &entry.name);
        (self.selected, self.axes) = (Shape::Image(0), axes_for(&self.design));
        Ok(())
    }

    fn belongs_to(&mut self, file: &str, entry: &str) {
        (self.file, self.entry, self.is_own) = (file.to_owned(), entry.to_owned(), true);
        self.kept = self.design.system.clone();
    }

    pub(super) fn open_next(&mut self, host: &mut dyn Host) -> Result<()> {
        let file = self.entries(&self.file, host)?;
        let usable = file.entries.iter().filter(|entry| ifs_file::read(&file, entry).and_then(Design::of).is_ok());
        let next = usable.clone().skip_while(|entry| !entry.name.eq_ignore_ascii_case(&self.entry)).nth(1);
        self.open(&self.file.clone(), next.or(usable.clone().next()).map(|entry| entry.name.as_str()), host)
    }

    /// Saves as an entry, which replaces only the one that was opened or saved before.
    pub(super) fn save(&mut self, name: &str, entry: &str, host: &mut dyn Host) -> Result<()> {
        ifs_file::check_name(entry)?;
        let old = match host.disk().read(name) {
            Err(DiskError::NotFound(_)) => Vec::new(),
            bytes => bytes?,
        };
        let is_own = self.is_own && name.eq_ignore_ascii_case(&self.file) && entry.eq_ignore_ascii_case(&self.entry);
        let is_taken = EntryFile::decode(name, &old, Kind::Ifs)?.find(Kind::Ifs, entry).is_some();
        ensure!(
            is_own || !is_taken,
            "not saved: {name} already has an entry {entry}; give another name after the file's"
        );
        host.disk().write(name, &ifs_file::with_entry(name, &old, entry, &self.design.system)?)?;
        self.belongs_to(name, entry);
        host.note(&format!("saved {entry} in {name}"));
        Ok(())
    }
}
