//! Reading files within a limit, and writing them all at once or not at all.

use std::cmp::Ordering;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use tempfile::NamedTempFile;

use crate::limits;

/// An error of the operating system's, with the file's name and without the error's number.
pub fn failure(path: &Path, doing: &str, error: &io::Error) -> anyhow::Error {
    let cause = error.to_string();
    anyhow!("{}: cannot {doing} it: {}", path.display(), cause.split(" (os error").next().unwrap_or_default())
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let too_large = || format!("{}: it is larger than the limit of {} MB", path.display(), limits::FILE_BYTES >> 20);
    let length = fs::metadata(path).map_or(0, |metadata| metadata.len());
    ensure!(length <= limits::FILE_BYTES, too_large());
    // A device or a pipe has no length, and may have no end.
    let bytes = read_start(path, limits::FILE_BYTES + 1)?;
    ensure!(bytes.len() as u64 <= limits::FILE_BYTES, too_large());
    Ok(bytes)
}

/// At most `count` bytes from the start of a file.
pub fn read_start(path: &Path, count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(count).read_to_end(&mut bytes));
    read.map_err(|error| failure(path, "read", &error))?;
    Ok(bytes)
}

/// Enough of a file to hold any format's signature.
pub const START_BYTES: u64 = 8192;

/// Whether the start of a file passes a test.
pub fn starts_like(path: &Path, test: fn(&[u8]) -> bool) -> bool {
    read_start(path, START_BYTES).is_ok_and(|start| test(&start))
}

/// The names in a folder that are text and not hidden; none if it cannot be read.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(|name| !name.starts_with('.')).collect()
}

/// Creates or replaces a file. A failure leaves an existing one as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    Draft::holding(path, bytes)?.commit()
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| failure(path, "make a folder of", &error))
}

/// A file being written beside its place, which it takes only when it is whole. Dropping it leaves nothing behind.
pub struct Draft {
    path: PathBuf,
    file: NamedTempFile,
    /// The target is a device or a pipe, which must be written to rather than replaced.
    is_stream: bool,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        Self::create(path).map_err(|error| failure(path, "write", &error))
    }

    pub fn holding(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut draft = Self::new(path)?;
        draft.file.as_file_mut().write_all(bytes).map_err(|error| failure(path, "write", &error))?;
        Ok(draft)
    }

    fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(metadata) if metadata.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            Some(metadata) if !metadata.is_file() => {
                return Ok(Self { path: path.to_owned(), file: NamedTempFile::new()?, is_stream: true });
            }
            _ => {}
        }
        // A link keeps pointing at its file, which is the one replaced.
        let path = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened plainly, a new file gets the permissions that the user's other files get.
        let file = tempfile::Builder::new().prefix(".retrofrac-").make_in(folder, |name| File::create_new(name))?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self { path, file, is_stream: false })
    }

    /// A handle to write through.
    pub fn handle(&self) -> Result<File> {
        self.file.as_file().try_clone().map_err(|error| failure(&self.path, "write", &error))
    }

    /// Commits one of many files that can be made again. ext4 answers a rename over a file by starting to write it out,
    /// which takes longer than drawing a frame; an exchange is as atomic, and leaves the old file to go with the draft.
    pub fn commit_quickly(self) -> Result<()> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{CWD, RenameFlags, renameat_with};
            if !self.is_stream && renameat_with(CWD, self.file.path(), CWD, &self.path, RenameFlags::EXCHANGE).is_ok() {
                return Ok(());
            }
        }
        self.commit()
    }

    pub fn commit(mut self) -> Result<()> {
        let done = if self.is_stream {
            self.file.rewind().and_then(|()| io::copy(&mut self.file, &mut File::create(&self.path)?)).map(drop)
        } else {
            self.file.persist(&self.path).map(drop).map_err(|failed| failed.error)
        };
        done.map_err(|error| failure(&self.path, "write", &error))
    }
}

/// A path's last part, as text.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The files in and below a folder, relative to it, in the order of their numbers. Hidden ones are passed over, and
/// links to folders are not followed.
pub fn walk(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        let place = root.join(&folder);
        for entry in fs::read_dir(&place).map_err(|error| failure(&place, "read", &error))? {
            let entry = entry.with_context(|| place.display().to_string())?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(folder.join(entry.file_name()));
            } else if entry.path().is_file() {
                found.push(folder.join(entry.file_name()));
            }
        }
    }
    found.sort_by(|first, second| by_numbers(&first.to_string_lossy(), &second.to_string_lossy()));
    Ok(found)
}

/// Orders names so that JULIA2 comes before JULIA10, in either letter case.
pub fn by_numbers(first: &str, second: &str) -> Ordering {
    fn key(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit()).map(|part| {
            let digits = &part[part.iter().take_while(|&&byte| byte == b'0').count()..];
            if part[0].is_ascii_digit() {
                (b'0', digits.len(), digits)
            } else {
                (part[0].to_ascii_uppercase(), 0, &[][..])
            }
        })
    }
    key(first).cmp(key(second)).then_with(|| first.cmp(second))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_are_ordered_by_value() {
        let mut names = ["JULIA10.SCN", "julia2.scn", "JULIA1.SCN", "JULIA009.SCN", "A"];
        names.sort_by(|first, second| by_numbers(first, second));
        assert_eq!(names, ["A", "JULIA1.SCN", "julia2.scn", "JULIA009.SCN", "JULIA10.SCN"]);
    }

    #[test]
    fn a_draft_that_is_dropped_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("OLD.PIC");
        write(&path, b"old").unwrap();
        drop(Draft::holding(&path, b"new").unwrap());
        assert_eq!((read(&path).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".to_vec(), 1));
    }
}
