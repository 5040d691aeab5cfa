//! The disk (D:) and the printer (P:), on the program's folder.
//!
//! Every drive is that one folder. A file is held in memory while it is open and written whole when it is closed.
//! NOTE and POINT see each file as an unbroken run of sectors. Locks last for the run.

use std::collections::BTreeSet;

use super::atascii::END_OF_LINE;
use super::{Channel, Command, ErrorCode, Failure};
use crate::runtime::{Disk, Host, PRINTER_FILE};

/// The longest file, and the most that can be printed: ninety double-density disks.
pub const MAX_FILE_BYTES: usize = 16 << 20;

const SECTOR_BYTES: usize = 125;
const FIRST_SECTOR: usize = 4;
/// What the directory says is free: an empty single-density disk.
const FREE_SECTORS: usize = 707;

/// Bits of OPEN's mode.
const APPEND: u8 = 1;
const DIRECTORY: u8 = 2;
const READ: u8 = 4;
const WRITE: u8 = 8;

/// A name and extension, each padded with spaces. `?` matches anything.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Pattern([u8; 11]);

impl Pattern {
    /// Reads a name as DOS does: up to the first character that cannot be in one, dropping any that do not fit.
    fn parse(text: &[u8]) -> Result<Self, ErrorCode> {
        let length = text.iter().take_while(|&code| code.is_ascii_alphanumeric() || b".?*_".contains(code)).count();
        let mut field = [b' '; 11];
        let (stem, extension) = field.split_at_mut(8);
        for (part, typed) in [stem, extension].into_iter().zip(text[..length].split(|&code| code == b'.')) {
            part.iter_mut().zip(typed).for_each(|(place, code)| *place = code.to_ascii_uppercase());
            if let Some(star) = part.iter().position(|&code| code == b'*') {
                part[star..].fill(b'?');
            }
        }
        if field[0] == b' ' { Err(ErrorCode::FileName) } else { Ok(Self(field)) }
    }

    /// The name in "D:NAME" or "D2:NAME".
    fn after_device(specification: &[u8]) -> Result<Self, ErrorCode> {
        match specification {
            [_, b':', name @ ..] | [_, b'1'..=b'8', b':', name @ ..] => Self::parse(name),
            [_, b'0'..=b'9', b':', ..] => Err(ErrorCode::DriveNumber),
            _ => Err(ErrorCode::FileName),
        }
    }

    fn name(self) -> String {
        let [stem, extension] = [&self.0[..8], &self.0[8..]].map(|part| String::from_utf8_lossy(part.trim_ascii_end()));
        if extension.is_empty() { stem.into_owned() } else { format!("{stem}.{extension}") }
    }

    fn is_wild(self) -> bool {
        self.0.contains(&b'?')
    }

    /// This pattern with the characters of `name` in place of its `?`s.
    fn filled_from(self, name: Self) -> Self {
        Self(std::array::from_fn(|index| if self.0[index] == b'?' { name.0[index] } else { self.0[index] }))
    }

    /// The files that fit. One whose name an Atari could not have is not seen.
    fn matches(self, disk: &dyn Disk) -> Vec<Self> {
        let visible =
            |name: String| Self::parse(name.as_bytes()).ok().filter(|own| own.name().eq_ignore_ascii_case(&name));
        disk.names()
            .into_iter()
            .filter_map(visible)
            .filter(|&own| !own.is_wild() && self.filled_from(own) == own)
            .collect()
    }

    /// The first file that fits, or else the pattern itself.
    fn first_match(self, disk: &dyn Disk) -> Result<Self, Failure> {
        if self.is_wild() { self.matches(disk).first().copied().ok_or_else(|| self.missing()) } else { Ok(self) }
    }

    fn missing(self) -> Failure {
        Failure::Error(ErrorCode::NoFile, Some(format!("{}: no such file", self.name())))
    }
}

struct File {
    name: String,
    mode: u8,
    content: Vec<u8>,
    position: usize,
}

#[derive(Default)]
pub struct Files {
    open: [Option<File>; 8],
    locked: BTreeSet<String>,
    printed: Vec<u8>,
    /// How much of that is on the disk.
    printed_and_saved: usize,
}

impl Files {
    pub fn open(
        &mut self,
        channel: Channel,
        specification: &[u8],
        mode: u8,
        disk: &mut dyn Disk,
    ) -> Result<(), Failure> {
        let (pattern, mode) = (Pattern::after_device(specification)?, mode & 15);
        let (name, content) = if mode & !APPEND == READ | DIRECTORY {
            (String::new(), self.directory(pattern, disk))
        } else if [READ, WRITE, WRITE | APPEND, READ | WRITE].contains(&mode) {
            let name = pattern.first_match(disk)?.name();
            if mode & WRITE != 0 && self.locked.contains(&name) {
                return Err(ErrorCode::Locked.into());
            }
            let content = if mode == WRITE { Vec::new() } else { disk.read(&name)? };
            (name, content)
        } else {
            return Err(ErrorCode::DiskCommand.into());
        };
        let position = if mode == WRITE | APPEND { content.len() } else { 0 };
        self.open[channel.index()] = Some(File { name, mode, content, position });
        Ok(())
    }

    fn directory(&self, pattern: Pattern, disk: &dyn Disk) -> Vec<u8> {
        let rows = pattern.matches(disk).into_iter().map(|file| {
            let sectors =
                disk.read(&file.name()).map_or(0, |content| content.len().div_ceil(SECTOR_BYTES).clamp(1, 999));
            let lock = if self.locked.contains(&file.name()) { '*' } else { ' ' };
            format!("{lock} {} {sectors:03}", String::from_utf8_lossy(&file.0))
        });
        let rows = rows.chain([format!("{FREE_SECTORS} FREE SECTORS")]);
        rows.flat_map(|row| row.into_bytes().into_iter().chain([END_OF_LINE])).collect()
    }

    fn file(&mut self, channel: Channel) -> Result<&mut File, ErrorCode> {
        self.open[channel.index()].as_mut().ok_or(ErrorCode::NotOpen)
    }

    pub fn read(&mut self, channel: Channel) -> Result<u8, ErrorCode> {
        let file = self.file(channel)?;
        if file.mode & READ == 0 {
            return Err(ErrorCode::WriteOnly);
        }
        let byte = *file.content.get(file.position).ok_or(ErrorCode::EndOfFile)?;
        file.position += 1;
        Ok(byte)
    }

    #[inline]
    pub fn has_been_read(&self, channel: Channel) -> bool {
        let at_end = |file: &File| file.mode & WRITE == 0 && file.position > 0 && file.position == file.content.len();
        self.open[channel.index()].as_ref().is_some_and(at_end)
    }

    pub fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), ErrorCode> {
        let file = self.file(channel)?;
        let end = file.position + bytes.len();
        match file.mode & (READ | WRITE) {
            READ => return Err(ErrorCode::ReadOnly),
            WRITE if end > MAX_FILE_BYTES => return Err(ErrorCode::DiskFull),
            WRITE => file.content.resize(file.content.len().max(end), 0),
            // A file that is open for update cannot grow.
            _ => {}
        }
        file.content.get_mut(file.position..end).ok_or(ErrorCode::EndOfFile)?.copy_from_slice(bytes);
        file.position = end;
        Ok(())
    }

    pub fn note(&mut self, channel: Channel) -> Result<(u16, u8), ErrorCode> {
        let position = self.file(channel)?.position;
        let sector = u16::try_from(FIRST_SECTOR + position / SECTOR_BYTES).map_err(|_| ErrorCode::Point)?;
        Ok((sector, (position % SECTOR_BYTES) as u8))
    }

    pub fn point(&mut self, channel: Channel, (sector, byte): (u16, u8)) -> Result<(), ErrorCode> {
        let file = self.file(channel)?;
        let position =
            usize::from(sector).checked_sub(FIRST_SECTOR).map(|sector| sector * SECTOR_BYTES + usize::from(byte));
        file.position = position.filter(|&position| position <= file.content.len()).ok_or(ErrorCode::Point)?;
        Ok(())
    }

    pub fn close(&mut self, channel: Channel, host: &mut dyn Host) -> Result<(), Failure> {
        match self.open[channel.index()].take() {
            Some(file) if file.mode & WRITE != 0 => Ok(host.disk().write(&file.name, &file.content)?),
            _ => Ok(()),
        }
    }

    /// STATUS, and XIO's commands on files by name.
    pub fn manage(&mut self, command: Command, specification: &[u8], disk: &mut dyn Disk) -> Result<(), Failure> {
        if ![Command::STATUS, Command::RENAME, Command::DELETE, Command::LOCK, Command::UNLOCK].contains(&command) {
            return Err(ErrorCode::DiskCommand.into());
        }
        let pattern = Pattern::after_device(specification)?;
        let files = pattern.matches(disk);
        files.first().ok_or_else(|| pattern.missing())?;
        for file in files {
            let name = file.name();
            match command {
                Command::LOCK => _ = self.locked.insert(name),
                Command::UNLOCK => _ = self.locked.remove(&name),
                _ if self.locked.contains(&name) => return Err(ErrorCode::Locked.into()),
                Command::DELETE => disk.remove(&name)?,
                Command::RENAME => {
                    let second = specification.split(|code| b", ".contains(code)).nth(1).ok_or(ErrorCode::FileName)?;
                    let new = Pattern::parse(second)?.filled_from(file);
                    if new != file {
                        disk.write(&new.name(), &disk.read(&name)?)?;
                        disk.remove(&name)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The printer's interface turns 155 into a carriage return, even among the dots of a picture.
    pub fn print(&mut self, bytes: &[u8]) -> Result<(), ErrorCode> {
        if self.printed.len() + bytes.len() > MAX_FILE_BYTES {
            return Err(ErrorCode::DiskFull);
        }
        self.printed.extend(bytes.iter().map(|&byte| if byte == END_OF_LINE { b'\r' } else { byte }));
        Ok(())
    }

    pub fn flush_printer(&mut self, host: &mut dyn Host) -> Result<(), Failure> {
        if self.printed.len() > std::mem::replace(&mut self.printed_and_saved, self.printed.len()) {
            host.disk().write(PRINTER_FILE, &self.printed)?;
            host.note(&format!("the printer's output is in {PRINTER_FILE}"));
        }
        Ok(())
    }
}
