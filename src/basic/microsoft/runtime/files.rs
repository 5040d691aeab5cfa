//! Open files. Each is held in memory and written out whole when it is closed.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use super::{Item, Pointer};
use crate::basic::engine::Fault;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::{Error, of_disk, unsupported};
use crate::firmware::pc::Printer;
use crate::runtime::{DiskError, Host, PRINTER_FILE};
use crate::text::from_cp437;

/// The largest file that a listing may open or write.
pub const MAX_FILE_BYTES: usize = 32 << 20;
/// DOS allowed a program about as many.
const MAX_OPEN_FILES: usize = 16;

const END_OF_TEXT: u8 = 0x1A;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileMode {
    Input,
    Output,
    Append,
    Random,
    Binary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Disk,
    Screen,
    LinePrinter,
    Null,
}

/// A string variable that FIELD has laid over part of a record.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub variable: Pointer,
    pub start: usize,
    pub width: usize,
}

pub struct OpenFile {
    name: String,
    pub mode: FileMode,
    pub device: Device,
    pub bytes: Vec<u8>,
    pub position: usize,
    /// Writes so far.
    changes: u64,
    column: usize,
    pub width: Option<usize>,
    pub record_length: usize,
    pub fields: Vec<Field>,
    /// Whether the last GET found less than it wanted.
    ran_out: bool,
}

/// The name on the program's disk for a DOS path. Drives and folders all stand for that disk; `..` is refused.
pub fn disk_name(path: &[u8]) -> Result<String, Fault> {
    let path: String = path.trim_ascii().to_ascii_uppercase().into_iter().map(from_cp437).collect();
    let mut parts = path.split([':', '\\', '/']);
    if parts.clone().any(|part| part == "..") {
        return Err(Error::PathAccess.because(format!("{path} leads out of the listing's disk (--dir)")));
    }
    match parts.next_back() {
        Some(name) if !name.is_empty() => Ok(name.to_owned()),
        _ => Err(Error::BadFileName.because("the file has no name")),
    }
}

impl OpenFile {
    fn new(name: String, mode: FileMode, device: Device, bytes: Vec<u8>) -> Self {
        let position = if mode == FileMode::Append { bytes.len() } else { 0 };
        let (width, fields) = (None, Vec::new());
        Self {
            name,
            mode,
            device,
            bytes,
            position,
            changes: 0,
            column: 0,
            width,
            record_length: 128,
            fields,
            ran_out: false,
        }
    }

    pub fn check_size(&self) -> Result<(), Fault> {
        if self.position.max(self.bytes.len()) <= MAX_FILE_BYTES {
            return Ok(());
        }
        Err(Fault::fatal(format!("{} would be larger than {} MB, the limit", self.name, MAX_FILE_BYTES >> 20)))
    }

    /// Writes at the present position, which must have passed [`Self::check_size`].
    pub fn put(&mut self, bytes: &[u8]) {
        let end = self.position + bytes.len();
        self.bytes.resize(end.max(self.bytes.len()), 0);
        self.bytes[self.position..end].copy_from_slice(bytes);
        (self.position, self.changes) = (end, self.changes + 1);
    }

    /// Reads from the present position, with zeros past the end.
    pub fn get(&mut self, count: usize) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.rest().iter().take(count).copied().collect();
        (self.ran_out, self.position) = (bytes.len() < count, self.position + count);
        bytes.resize(count, 0);
        bytes
    }

    /// INPUT$. Only a binary file may give less than is asked for.
    pub fn characters(&mut self, count: usize) -> Result<Vec<u8>, Fault> {
        match self.rest().len() {
            left if left < count && self.mode != FileMode::Binary => Err(self.past_end()),
            left => Ok(self.get(count)[..count.min(left)].to_vec()),
        }
    }

    /// EOF. After GET it takes a read past the end to make it true.
    pub fn is_at_end(&self) -> bool {
        match self.mode {
            FileMode::Random | FileMode::Binary => self.ran_out,
            _ => self.rest().is_empty(),
        }
    }

    fn rest(&self) -> &[u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }

    fn past_end(&self) -> Fault {
        Error::InputPastEnd.because(format!("all of {} has been read", self.name))
    }

    /// Reads something that `take` takes from the rest of the file, and a line end after it if `take` says so.
    fn read<T>(&mut self, take: impl FnOnce(&mut &[u8]) -> (T, bool)) -> Result<T, Fault> {
        let mut rest = Some(self.rest()).filter(|rest| !rest.is_empty()).ok_or_else(|| self.past_end())?;
        let (taken, ends_line) = take(&mut rest);
        for line_end in [b"\r", b"\n"].into_iter().filter(|_| ends_line) {
            rest = rest.strip_prefix(line_end).unwrap_or(rest);
        }
        (self.position, self.ran_out) = (self.bytes.len() - rest.len(), rest.is_empty());
        Ok(taken)
    }

    /// LINE INPUT.
    pub fn line(&mut self, longest: usize) -> Result<Item, Fault> {
        self.read(|rest| {
            let length = rest.iter().take(longest).take_while(|byte| !b"\r\n".contains(byte)).count();
            (Item { text: rest.split_off(..length).unwrap_or_default().to_vec(), quoted: true }, true)
        })
    }

    /// INPUT. A space ends a number too, and blank lines before one are passed over.
    pub fn item(&mut self, is_number: bool) -> Result<Item, Fault> {
        if is_number {
            self.position += self.rest().len() - self.rest().trim_ascii_start().len();
        }
        self.read(|rest| {
            let (item, more) =
                Item::take(rest, |byte| b"\r\n".contains(&byte) || is_number && byte.is_ascii_whitespace());
            (item, !more)
        })
    }
}

impl Printer for OpenFile {
    fn column(&self) -> usize {
        self.column
    }

    fn width(&self) -> Option<usize> {
        self.width
    }

    fn write(&mut self, text: &[u8]) {
        for &code in text {
            if code >= b' ' && self.width.is_some_and(|width| self.column >= width) {
                self.new_line();
            }
            self.put(&[code]);
            self.column = if code == b'\r' { 0 } else { self.column + usize::from(code >= b' ') };
        }
    }

    fn new_line(&mut self) {
        self.write(b"\r\n");
    }
}

pub struct Files {
    variant: Variant,
    open: BTreeMap<i32, OpenFile>,
    pub printer: OpenFile,
    /// Files read or written whole: a program that does so is not idle.
    transfers: u64,
}

impl Files {
    pub fn new(variant: Variant) -> Self {
        let printer = OpenFile::new(PRINTER_FILE.to_owned(), FileMode::Output, Device::LinePrinter, Vec::new());
        Self { variant, open: BTreeMap::new(), printer: OpenFile { width: Some(80), ..printer }, transfers: 0 }
    }

    pub fn read_whole(&mut self, name: &str, host: &mut dyn Host) -> Result<Vec<u8>, Fault> {
        self.transfers += 1;
        host.disk().read(name).map_err(of_disk)
    }

    pub fn write_whole(&mut self, name: &str, bytes: &[u8], host: &mut dyn Host) -> Result<(), Fault> {
        self.transfers += 1;
        host.disk().write(name, bytes).map_err(of_disk)
    }

    pub fn open(
        &mut self,
        number: i32,
        path: &[u8],
        mode: FileMode,
        host: &mut dyn Host,
    ) -> Result<&mut OpenFile, Fault> {
        if !(1..=255).contains(&number) || self.open.len() == MAX_OPEN_FILES {
            return Err(
                Error::BadFileNumber.because(format!("files are numbered 1 to 255, and {MAX_OPEN_FILES} can be open"))
            );
        }
        let path = path.trim_ascii().to_ascii_uppercase();
        let device = match path.split(|&byte| byte == b':').next().unwrap_or_default() {
            b"SCRN" | b"CONS" | b"CON" | b"LCD" if mode != FileMode::Input => Device::Screen,
            b"LPT1" | b"LPT2" | b"LPT" | b"PRN" => Device::LinePrinter,
            b"NUL" => Device::Null,
            b"KYBD" | b"CON" | b"COM" | b"COM1" | b"COM2" | b"MDM" | b"CAS" | b"CAS1" => {
                return Err(unsupported("this device"));
            }
            _ => Device::Disk,
        };
        let name = if device == Device::Disk { disk_name(&path)? } else { String::new() };
        let clashes = |file: &OpenFile| file.name == name && [file.mode, mode] != [FileMode::Input; 2];
        if self.open.contains_key(&number) || device == Device::Disk && self.open.values().any(clashes) {
            return Err(Error::FileAlreadyOpen.because("this file, or another with this number, is open"));
        }
        let bytes = if device == Device::Disk { self.contents(&name, mode, host)? } else { Vec::new() };
        let mode = if device == Device::LinePrinter { FileMode::Output } else { mode };
        let file = OpenFile::new(name, mode, device, bytes);
        file.check_size()?;
        Ok(self.open.entry(number).or_insert(file))
    }

    /// What a file holds when it is opened. One that is to be written is made at once, so that a bad name shows.
    fn contents(&mut self, name: &str, mode: FileMode, host: &mut dyn Host) -> Result<Vec<u8>, Fault> {
        let existing = if mode == FileMode::Output { Err(DiskError::not_found(name)) } else { host.disk().read(name) };
        let mut bytes = match existing {
            Err(DiskError::NotFound(_)) if mode != FileMode::Input => {
                self.write_whole(name, &[], host).map(|()| Vec::new())?
            }
            existing => existing.map_err(of_disk)?,
        };
        if matches!(mode, FileMode::Input | FileMode::Append) {
            bytes.truncate(bytes.iter().position(|&byte| byte == END_OF_TEXT).unwrap_or(bytes.len()));
        }
        Ok(bytes)
    }

    pub fn get(&mut self, number: i32) -> Result<&mut OpenFile, Fault> {
        self.open.get_mut(&number).ok_or_else(|| Error::BadFileNumber.because(format!("no file is open as #{number}")))
    }

    /// An open file, which must be in one of these modes.
    pub fn in_mode(&mut self, number: i32, modes: &[FileMode]) -> Result<&mut OpenFile, Fault> {
        let file = self.get(number)?;
        let wrong =
            |mode| Error::BadFileMode.because(format!("#{number} is open for {mode:?}, which does not allow this"));
        if modes.contains(&file.mode) { Ok(file) } else { Err(wrong(file.mode)) }
    }

    pub fn for_reading(&mut self, number: i32) -> Result<&mut OpenFile, Fault> {
        self.in_mode(number, &[FileMode::Input, FileMode::Binary])
    }

    pub fn for_writing(&mut self, number: i32) -> Result<&mut OpenFile, Fault> {
        let file = self.in_mode(number, &[FileMode::Output, FileMode::Append, FileMode::Binary])?;
        file.check_size().map(|()| file)
    }

    /// FREEFILE.
    pub fn free_number(&self) -> i32 {
        (1..).find(|number| !self.open.contains_key(number)).unwrap_or(1)
    }

    pub fn close(&mut self, number: i32, host: &mut dyn Host) -> Result<(), Fault> {
        let Some(mut file) = self.open.remove(&number).filter(|file| file.device == Device::Disk) else {
            return Ok(());
        };
        if self.variant == Variant::Gw && matches!(file.mode, FileMode::Output | FileMode::Append) {
            file.put(&[END_OF_TEXT]);
        }
        if file.changes == 0 { Ok(()) } else { self.write_whole(&file.name, &file.bytes, host) }
    }

    /// Closes every file, even after one has failed.
    pub fn close_all(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        let numbers: Vec<i32> = self.open.keys().copied().collect();
        let results: Vec<_> = numbers.into_iter().map(|number| self.close(number, host)).collect();
        results.into_iter().collect()
    }

    /// At the end of the run.
    pub(super) fn finish(&mut self, host: &mut dyn Host) -> Result<(), Fault> {
        let printed = std::mem::take(&mut self.printer.bytes);
        let printed = if printed.is_empty() { Ok(()) } else { self.write_whole(PRINTER_FILE, &printed, host) };
        self.close_all(host).and(printed)
    }
}

impl Hash for Files {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.transfers.hash(state);
        self.open.values().chain([&self.printer]).for_each(|file| (file.position, file.changes).hash(state));
    }
}
