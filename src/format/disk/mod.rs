//! Floppy disk images: the Atari's ATR and XFD with DOS 2, and the PC's FAT12.
//!
//! An image is read whole into a list of files. Damage to one file is that file's error and leaves the others
//! readable. Other file systems are named and refused. Images that this module makes hold files but do not boot.

mod atr;
mod dos2;
mod fat12;
mod foreign;
mod name;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, anyhow, bail};

use crate::runtime::{Disk, MemoryDisk};
use atr::{Density, Sectors};
use dos2::Dos2;
use fat12::{Fat12, Geometry};

/// What to say of a file that had to be a disk.
pub const NOT_AN_IMAGE: &str = "not an ATR, XFD or FAT12 disk image";

/// How the sectors are kept in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Atr,
    Xfd,
    Fat12,
}

impl Container {
    /// The container that a file's name promises.
    pub fn named(file_name: &str) -> Option<Self> {
        match file_name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "atr" => Some(Self::Atr),
            "xfd" => Some(Self::Xfd),
            "img" | "ima" | "vfd" | "flp" | "dsk" => Some(Self::Fat12),
            _ => None,
        }
    }

    /// The sizes, in KB, in which a new disk can be had.
    pub fn sizes_kb(self) -> Vec<usize> {
        match self {
            Self::Atr | Self::Xfd => Density::ALL.map(Density::kilobytes).to_vec(),
            Self::Fat12 => Geometry::STANDARD.map(|geometry| geometry.kilobytes()).to_vec(),
        }
    }

    /// The sizes that the common drives of the period read, smallest first.
    pub fn usual_sizes_kb(self) -> &'static [usize] {
        match self {
            Self::Atr | Self::Xfd => &[90, 130],
            Self::Fat12 => &[360, 720, 1440],
        }
    }

    /// A freshly formatted disk.
    pub fn blank(self, kilobytes: usize) -> Result<Vec<u8>> {
        let image = match self {
            Self::Atr | Self::Xfd => (Density::ALL.into_iter().find(|density| density.kilobytes() == kilobytes))
                .map(|density| Dos2::format(Sectors::blank(density, self == Self::Atr)).into_bytes()),
            Self::Fat12 => (Geometry::STANDARD.into_iter().find(|geometry| geometry.kilobytes() == kilobytes))
                .map(|geometry| Fat12::format(geometry).into_bytes()),
        };
        image.with_context(|| format!("there is no such disk of {kilobytes} KB: the sizes are {:?}", self.sizes_kb()))
    }
}

/// What sort of disk an image holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kind {
    container: Container,
    description: String,
}

impl Kind {
    /// The format's name in `list` and `info`.
    pub fn format(&self) -> &'static str {
        match self.container {
            Container::Atr => "atr",
            Container::Xfd => "xfd",
            Container::Fat12 => "fat12",
        }
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.description)
    }
}

/// A file on a disk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Unique on its disk, and safe to print and to use as a relative path. Folders end in `/`.
    pub name: String,
    /// In bytes. For a damaged file, what its directory entry suggests.
    pub size: usize,
    pub locked: bool,
    /// The bytes, or why they cannot be read.
    pub content: Result<Vec<u8>, String>,
}

/// The contents of a disk image.
#[derive(Clone, Debug)]
pub struct Image {
    pub kind: Kind,
    /// In the order of the directory.
    pub files: Vec<File>,
    pub free_bytes: usize,
}

impl Image {
    /// Reads an image, known by its content or else by its name. `None` if it is no disk; an error if it is a disk
    /// whose directory cannot be read.
    pub fn read(bytes: &[u8], file_name: &str) -> Result<Option<Self>> {
        Ok(mount(bytes, file_name)?.map(|volume| {
            let mut files = volume.files();
            name::make_unique(&mut files);
            Self { kind: volume.kind(), files, free_bytes: volume.free_bytes() }
        }))
    }

    /// The file that a user means by `name`: in any letter case, with or without its drive.
    pub fn entry(&self, name: &str) -> Result<&File> {
        let wanted = name.rsplit(':').next().unwrap_or(name).replace('\\', "/").to_uppercase();
        let wanted = wanted.trim_start_matches('/');
        self.files.iter().find(|file| file.name.to_uppercase() == wanted).with_context(|| {
            let names: Vec<&str> = self.files.iter().map(|file| file.name.as_str()).collect();
            let held = if names.is_empty() { "no files".to_owned() } else { names.join(", ") };
            format!("there is no {name} on the disk, which holds {held}")
        })
    }

    /// The bytes of [`Self::entry`].
    pub fn file(&self, name: &str) -> Result<&[u8]> {
        let file = self.entry(name)?;
        file.content.as_deref().map_err(|cause| anyhow!("{}: {cause}", file.name))
    }

    /// What the program `entry` sees as its disk: the readable files of its own folder.
    pub fn to_disk(&self, entry: &str) -> Result<MemoryDisk> {
        let folder = name::split_folder(&self.entry(entry)?.name).0;
        let mut disk = MemoryDisk::default();
        for file in &self.files {
            let (its_folder, name) = name::split_folder(&file.name);
            if let Ok(content) = &file.content
                && its_folder == folder
            {
                disk.write(name, content)?;
            }
        }
        Ok(disk)
    }
}

/// What to do about a file of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
}

/// The disk has no room for a file. A larger one might.
#[derive(Debug)]
pub struct Full(String);

impl std::fmt::Display for Full {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "the disk is full: {}", self.0)
    }
}

impl std::error::Error for Full {}

/// A copy of an image with files added, each as (name, content): all of them, or an error.
pub fn add(image: &[u8], file_name: &str, files: &[(String, Vec<u8>)], existing: Existing) -> Result<Vec<u8>> {
    let mut volume = mount(image, file_name)?.context(NOT_AN_IMAGE)?;
    for (index, (name, content)) in files.iter().enumerate() {
        if files[..index].iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(name)) {
            bail!("two of the files are called {name}: rename one");
        }
        volume.add(name, content, existing).with_context(|| format!("cannot add {name}"))?;
    }
    Ok(volume.bytes().to_vec())
}

/// A file system on an image.
trait Volume {
    fn kind(&self) -> Kind;
    fn files(&self) -> Vec<File>;
    fn free_bytes(&self) -> usize;
    /// After an error the volume is not to be used.
    fn add(&mut self, name: &str, content: &[u8], existing: Existing) -> Result<()>;
    fn bytes(&self) -> &[u8];
}

/// Checks that a file which is in the way may go.
fn may_replace(locked: bool, existing: Existing) -> Result<()> {
    match existing {
        Existing::Refuse => bail!("the disk has a file of that name; --force replaces it"),
        Existing::Replace if locked => bail!("the disk's file of that name is locked"),
        Existing::Replace => Ok(()),
    }
}

fn mount(bytes: &[u8], file_name: &str) -> Result<Option<Box<dyn Volume>>> {
    if let Some(sectors) = Sectors::from_atr(bytes)? {
        return Ok(Some(Box::new(Dos2::mount(sectors)?)));
    }
    if let Some(volume) = Fat12::mount(bytes) {
        return Ok(Some(Box::new(volume)));
    }
    let promised = Container::named(file_name);
    match Sectors::from_xfd(bytes).map(Dos2::mount) {
        Some(Ok(volume)) => return Ok(Some(Box::new(volume))),
        Some(Err(error)) if matches!(promised, Some(Container::Atr | Container::Xfd)) => return Err(error),
        _ => {}
    }
    if let Some(other) = foreign::name(bytes, promised.is_some()) {
        bail!("this is {other}; only ATR and XFD images with DOS 2, and raw FAT12 images, can be read");
    }
    match promised {
        Some(Container::Atr) => bail!("not an ATR image: it does not begin with the bytes 96 02"),
        Some(Container::Xfd) => bail!("not an XFD image: no Atari disk has {} bytes", bytes.len()),
        Some(Container::Fat12) => bail!("not a FAT12 floppy: it has no parameter block and no allocation table"),
        None => Ok(None),
    }
}

/// The 16-bit number at `offset`, low byte first.
fn word(bytes: &[u8], offset: usize) -> usize {
    usize::from(u16::from_le_bytes([bytes[offset], bytes[offset + 1]]))
}

fn set_word(bytes: &mut [u8], offset: usize, value: usize) {
    bytes[offset..offset + 2].copy_from_slice(&value.to_le_bytes()[..2]);
}

/// Reads bytes as a disk image and adds a file to it.
#[cfg(fuzzing)]
pub fn fuzz_disk(bytes: &[u8]) {
    let _ = Image::read(bytes, "fuzz.xfd");
    let _ = add(bytes, "fuzz.img", &[("NOTE.TXT".to_owned(), vec![1; 3000])], Existing::Replace);
}
