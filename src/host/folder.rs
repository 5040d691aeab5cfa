//! A real folder as a program's disk. The program is untrusted: no name or link leads out, and its output is bounded.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::files::{self, Draft};
use crate::runtime::{Disk, DiskError, MemoryDisk};

/// The most that one run may leave on its disk.
const MOST_FILES: usize = 100_000;
const MOST_BYTES: u64 = 2 << 30;

/// Names that Windows gives to devices in every folder.
const DEVICES: [&str; 12] =
    ["CON", "PRN", "AUX", "NUL", "COM1", "COM2", "COM3", "COM4", "LPT1", "LPT2", "LPT3", "LPT4"];

/// `--dir`, with the disk image that the program came from in front of it.
pub struct Folder {
    root: PathBuf,
    /// Files that are read from the image until the program replaces or removes them. The image never changes.
    image: MemoryDisk,
    /// The names that the folder had when first asked, and those written since, by their capitals.
    known: std::cell::OnceCell<HashMap<String, String>>,
    /// The size of each file written, by its name in capitals.
    written: HashMap<String, u64>,
    written_bytes: u64,
}

impl Folder {
    /// The folder is made when the first file is written.
    pub fn new(root: &Path) -> Self {
        let (image, known, written) = Default::default();
        Self { root: root.to_owned(), image, known, written, written_bytes: 0 }
    }

    pub fn behind(self, image: MemoryDisk) -> Self {
        Self { image, ..self }
    }

    /// The path of a name: as it is written if there is such a file, or else in the letter case of one that there is.
    fn path(&self, name: &str) -> Result<PathBuf, DiskError> {
        let refuse = |cause: &str| Err(DiskError::BadName(format!("{name}: {cause}")));
        let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
        if stem.is_empty() || name.len() > 255 || name.contains(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c)) {
            return refuse("a program's files have plain names, and stay in the folder of --dir");
        }
        if cfg!(windows) && DEVICES.contains(&stem.as_str()) {
            return refuse("that is the name of a device");
        }
        let mut path = self.root.join(name);
        if fs::symlink_metadata(&path).is_err() {
            let known = self.known.get_or_init(|| {
                files::names_in(&self.root).into_iter().map(|name| (name.to_uppercase(), name)).collect()
            });
            path = known.get(&name.to_uppercase()).map_or(path, |own| self.root.join(own));
        }
        match fs::symlink_metadata(&path) {
            Ok(metadata) if !metadata.is_file() => refuse("it is a link or a folder, which a program may not use"),
            _ => Ok(path),
        }
    }
}

fn failed(error: anyhow::Error) -> DiskError {
    DiskError::Failed(format!("{error:#}"))
}

impl Disk for Folder {
    fn read(&self, name: &str) -> Result<Vec<u8>, DiskError> {
        self.image.read(name).or_else(|missing| match self.path(name)? {
            path if path.exists() => files::read(&path).map_err(failed),
            _ => Err(missing),
        })
    }

    fn write(&mut self, name: &str, bytes: &[u8]) -> Result<(), DiskError> {
        let (path, key) = (self.path(name)?, name.to_uppercase());
        let replaced = self.written.get(&key).copied();
        let total = self.written_bytes - replaced.unwrap_or(0) + bytes.len() as u64;
        if total > MOST_BYTES || replaced.is_none() && self.written.len() >= MOST_FILES {
            let limit = format!("{MOST_FILES} files and {} MB", MOST_BYTES >> 20);
            return Err(DiskError::Full(format!("{name}: one run may write at most {limit}")));
        }
        if self.written.is_empty() {
            files::make_folder(&self.root).map_err(failed)?;
        }
        Draft::holding(&path, bytes).and_then(Draft::commit_quickly).map_err(failed)?;
        // Whether or not the image had it, the folder's file is the one to read from now on.
        self.image.remove(name).ok();
        if let Some(known) = self.known.get_mut() {
            known.insert(key.clone(), files::file_name(&path));
        }
        self.written.insert(key, bytes.len() as u64);
        self.written_bytes = total;
        Ok(())
    }

    fn remove(&mut self, name: &str) -> Result<(), DiskError> {
        self.image.remove(name).or_else(|missing| match self.path(name)? {
            path if path.exists() => {
                fs::remove_file(&path).map_err(|error| failed(files::failure(&path, "remove", &error)))
            }
            _ => Err(missing),
        })
    }

    fn names(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let own = files::names_in(&self.root).into_iter().filter(|name| self.root.join(name).is_file());
        let mut names: Vec<String> =
            self.image.names().into_iter().chain(own).filter(|name| seen.insert(name.to_uppercase())).collect();
        names.sort();
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_ignore_case() {
        let root = tempfile::tempdir().unwrap();
        let mut disk = Folder::new(&root.path().join("new"));
        disk.write("Julia1.scn", b"one").unwrap();
        disk.write("JULIA1.SCN", b"two").unwrap();
        assert_eq!((disk.names(), disk.read("julia1.SCN")), (vec!["Julia1.scn".to_owned()], Ok(b"two".to_vec())));
    }

    #[test]
    fn no_name_leads_out() {
        let root = tempfile::tempdir().unwrap();
        let mut disk = Folder::new(&root.path().join("disk"));
        for name in ["../OUT", "..\\OUT", "..", "", ".profile", root.path().join("OUT").to_str().unwrap()] {
            assert!(matches!(disk.write(name, b"x"), Err(DiskError::BadName(_))), "{name}");
        }
        assert_eq!(fs::read_dir(&root).unwrap().count(), 0);
    }

    #[cfg(unix)]
    #[test]
    fn no_link_leads_out() {
        let (root, outside) = (tempfile::tempdir().unwrap(), tempfile::NamedTempFile::new().unwrap());
        std::os::unix::fs::symlink(outside.path(), root.path().join("link")).unwrap();
        let mut disk = Folder::new(root.path());
        assert!(disk.read("LINK").is_err() && disk.write("LINK", b"x").is_err());
        assert_eq!(fs::read(&outside).unwrap(), b"");
    }

    #[test]
    fn an_image_is_read_until_its_file_is_replaced() {
        let (root, mut image) = (tempfile::tempdir().unwrap(), MemoryDisk::default());
        image.write("A.PIC", b"old").unwrap();
        let mut disk = Folder::new(root.path()).behind(image);
        assert_eq!(disk.read("a.pic").unwrap(), b"old");
        disk.write("A.PIC", b"new").unwrap();
        assert_eq!(disk.read("a.pic").unwrap(), b"new");
    }
}
