//! A program's disk: one flat folder whose names ignore case.

use std::collections::BTreeMap;
use std::fmt;

/// Where a listing's printer output goes.
pub const PRINTER_FILE: &str = "PRINTER.PRN";

/// Whole files in and out. A name is a plain file name: the caller takes off any drive letter or device.
pub trait Disk {
    fn read(&self, name: &str) -> Result<Vec<u8>, DiskError>;

    /// Creates or replaces a file, all at once or not at all.
    fn write(&mut self, name: &str, bytes: &[u8]) -> Result<(), DiskError>;

    fn remove(&mut self, name: &str) -> Result<(), DiskError>;

    /// The names of the files, sorted.
    fn names(&self) -> Vec<String>;

    /// The first of STEM1.EXT, STEM2.EXT ... that is not taken, so that saving overwrites nothing.
    fn unused_name(&self, stem: &str, extension: &str) -> String {
        let taken: std::collections::HashSet<String> = self.names().iter().map(|name| name.to_uppercase()).collect();
        (1..)
            .map(|number| format!("{stem}{number}.{extension}"))
            .find(|name| !taken.contains(&name.to_uppercase()))
            .expect("a disk has finitely many files")
    }
}

/// Why a disk refused. Each holds a message that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DiskError {
    NotFound(String),
    /// The name would lead out of the disk, or no file can have it.
    BadName(String),
    /// A limit was reached, or the real disk is full.
    Full(String),
    /// Anything else that the operating system reported.
    Failed(String),
}

impl DiskError {
    pub fn not_found(name: &str) -> Self {
        Self::NotFound(format!("{name}: no such file"))
    }
}

impl fmt::Display for DiskError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (Self::NotFound(message) | Self::BadName(message) | Self::Full(message) | Self::Failed(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for DiskError {}

/// A disk held in memory: the files of a disk image, a preview's scratch disk, a test's.
#[derive(Clone, Debug, Default)]
pub struct MemoryDisk {
    /// By name in capitals: the name as written, and the content.
    files: BTreeMap<String, (String, Vec<u8>)>,
}

impl Disk for MemoryDisk {
    fn read(&self, name: &str) -> Result<Vec<u8>, DiskError> {
        self.files.get(&name.to_uppercase()).map(|(_, bytes)| bytes.clone()).ok_or_else(|| DiskError::not_found(name))
    }

    fn write(&mut self, name: &str, bytes: &[u8]) -> Result<(), DiskError> {
        self.files.insert(name.to_uppercase(), (name.to_owned(), bytes.to_vec()));
        Ok(())
    }

    fn remove(&mut self, name: &str) -> Result<(), DiskError> {
        self.files.remove(&name.to_uppercase()).map(drop).ok_or_else(|| DiskError::not_found(name))
    }

    fn names(&self) -> Vec<String> {
        self.files.values().map(|(name, _)| name.clone()).collect()
    }
}
