//! Many files at once: those of a folder or of a disk image.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};

use super::source::{Kind, Source};
use crate::format::disk::Image;
use crate::host::files;

/// A file that has not been read yet.
#[derive(Clone)]
pub struct Member {
    /// Its path within the folder or on the disk.
    pub relative: PathBuf,
    /// The real file: the image, for a file on a disk.
    path: PathBuf,
    image: Option<Arc<Image>>,
}

impl Member {
    pub fn of_file(path: &Path) -> Self {
        Self { relative: path.file_name().map_or(path, Path::new).to_owned(), path: path.to_owned(), image: None }
    }

    pub fn name(&self) -> String {
        self.relative.to_string_lossy().into_owned()
    }

    /// `entry` is `--entry`.
    pub fn open(&self, entry: Option<&str>) -> Result<Source> {
        match &self.image {
            Some(image) => Source::on_disk(&self.path, image, &self.name()),
            None => Source::open(&self.path, entry),
        }
    }
}

/// The files of a disk image that was read from `path`.
pub fn on_disk(path: &Path, image: Image) -> Vec<Member> {
    let image = Arc::new(image);
    let member =
        |name: &String| Member { relative: name.into(), path: path.to_owned(), image: Some(Arc::clone(&image)) };
    image.files.iter().map(|file| &file.name).filter(|name| !name.ends_with('/')).map(member).collect()
}

/// The files of a folder, with those below it, or of a disk image; `None` for any other file.
pub fn members(path: &Path) -> Result<Option<Vec<Member>>> {
    /// No floppy is larger, so a larger file need not be read to find out.
    const LARGEST_IMAGE_BYTES: u64 = 17 << 20;
    if path.is_dir() {
        let member = |relative: PathBuf| Member { path: path.join(&relative), relative, image: None };
        return Ok(Some(files::walk(path)?.into_iter().map(member).collect()));
    }
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_IMAGE_BYTES)
        || files::starts_like(path, crate::format::has_signature)
    {
        return Ok(None);
    }
    Ok(match Source::open(path, None)?.kind(None)? {
        Some(Kind::Disk(image)) => Some(on_disk(path, image)),
        _ => None,
    })
}

/// Those that hold pictures, or are named as if they did.
pub fn pictures(path: &Path, members: Vec<Member>, mode: Option<crate::machine::Mode>) -> Result<Vec<Member>> {
    let is_picture = |member: &Member| {
        member.open(None).and_then(|source| source.kind(mode)).is_ok_and(|kind| matches!(kind, Some(Kind::Picture(_))))
    };
    let pictures: Vec<Member> = members.into_iter().filter(is_picture).collect();
    if pictures.is_empty() {
        bail!("{}: it holds no pictures", path.display());
    }
    Ok(pictures)
}
