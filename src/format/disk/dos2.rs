//! Atari DOS 2.0S, 2.0D and 2.5: one directory of 64 entries, and files as chains of sectors.
//!
//! MyDOS's folders and long links, SpartaDOS and the other systems are named and not read.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};

use super::atr::Sectors;
use super::name::{self, Field};
use super::{Existing, File, Full, Kind, Volume, may_replace, set_word, word};

/// The volume table of contents: the DOS's number, total and free counts, and a bitmap in which 1 is free.
const VTOC: usize = 360;
const VTOC_BITMAP: usize = 10;
/// DOS 2.5's second table: the bitmap again from sector 48 on, now up to 1023, and the free count above 719.
const VTOC2: usize = 1024;
const VTOC2_FIRST_SECTOR: usize = 48;
const VTOC2_FREE: usize = 122;
const DIRECTORY: usize = 361;
const ENTRIES: usize = 64;
const ENTRY_BYTES: usize = 16;
const ENTRIES_A_SECTOR: usize = 8;
/// Each data sector ends in its file's number, the next sector and the count of its bytes.
const LINK_BYTES: usize = 3;
/// Where files can lie. DOS 2.0 knows only the first two; neither DOS uses sector 720.
const LOW_AREAS: [RangeInclusive<usize>; 2] = [4..=359, 369..=719];
const HIGH_AREA: RangeInclusive<usize> = 721..=1023;
const LOW_SECTORS: usize = 707;

const DELETED: u8 = 0x80;
const IN_USE: u8 = 0x40;
const LOCKED: u8 = 0x20;
const MYDOS_FOLDER: u8 = 0x10;
const MYDOS_LONG_LINKS: u8 = 0x04;
const MADE_BY_DOS2: u8 = 0x02;
/// With [`IN_USE`], a file that was never closed. Without, a file above sector 719, so marked that DOS 2.0 skips it.
const WRITING: u8 = 0x01;

/// A directory entry.
struct Entry {
    number: usize,
    flags: u8,
    sectors: usize,
    first: usize,
    name: Field,
}

/// A file's sectors, as far as they can be followed, and why no further.
struct Chain {
    sectors: Vec<usize>,
    fault: Option<String>,
}

pub struct Dos2 {
    sectors: Sectors,
    /// Formatted by DOS 2.5 with 1040 sectors.
    enhanced: bool,
}

impl Dos2 {
    pub fn mount(sectors: Sectors) -> Result<Self> {
        if let Some(system) = other_system(&sectors) {
            bail!("this is {system}; only DOS 2.0 and 2.5 disks can be read");
        }
        let last = DIRECTORY + ENTRIES / ENTRIES_A_SECTOR - 1;
        let vtoc = sectors.get(last).and(sectors.get(VTOC));
        let vtoc =
            vtoc.context("the image ends before the directory at sector 361: it is cut short, or a boot disk")?;
        let (total, free) = (word(vtoc, 1), word(vtoc, 3));
        ensure!(
            vtoc[0] == 2 && (1..VTOC2).contains(&total) && free <= total,
            "sector 360 is no DOS 2 table of contents: this is a boot disk without files, or another DOS's"
        );
        let enhanced = total > LOW_SECTORS + 1 && sectors.sector_bytes == 128;
        Ok(Self { sectors, enhanced })
    }

    pub fn format(sectors: Sectors) -> Self {
        let mut disk = Self { enhanced: sectors.get(VTOC2).is_some(), sectors };
        let all = disk.data_sectors();
        let vtoc = disk.sector_mut(VTOC);
        vtoc[0] = 2;
        set_word(vtoc, 1, all.len());
        disk.mark(&all, true);
        disk
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.sectors.bytes
    }

    fn sector(&self, number: usize) -> &[u8] {
        self.sectors.get(number).expect("the sector was seen to exist")
    }

    fn sector_mut(&mut self, number: usize) -> &mut [u8] {
        self.sectors.get_mut(number).expect("the sector was seen to exist")
    }

    fn data_bytes(&self) -> usize {
        self.sectors.sector_bytes - LINK_BYTES
    }

    fn data_sectors(&self) -> Vec<usize> {
        LOW_AREAS.into_iter().chain(self.enhanced.then_some(HIGH_AREA)).flatten().collect()
    }

    fn entry(&self, number: usize) -> Entry {
        let raw = &self.sector(DIRECTORY + number / ENTRIES_A_SECTOR)[number % ENTRIES_A_SECTOR * ENTRY_BYTES..];
        let name = std::array::from_fn(|index| raw[5 + index]);
        Entry { number, flags: raw[0], sectors: word(raw, 1), first: word(raw, 3), name }
    }

    fn set_entry(&mut self, entry: &Entry) {
        let sector = self.sector_mut(DIRECTORY + entry.number / ENTRIES_A_SECTOR);
        let raw = &mut sector[entry.number % ENTRIES_A_SECTOR * ENTRY_BYTES..][..ENTRY_BYTES];
        raw[0] = entry.flags;
        set_word(raw, 1, entry.sectors);
        set_word(raw, 3, entry.first);
        raw[5..].copy_from_slice(&entry.name);
    }

    fn live_entries(&self) -> impl Iterator<Item = Entry> {
        let entries = (0..ENTRIES).map(|number| self.entry(number));
        entries.take_while(|entry| entry.flags != 0).filter(|entry| entry.flags & DELETED == 0)
    }

    fn chain(&self, entry: &Entry) -> Chain {
        let mut sectors = Vec::new();
        let fault = self.follow(entry, &mut sectors).err().map(|fault| fault.to_string());
        Chain { sectors, fault }
    }

    fn follow(&self, entry: &Entry, chain: &mut Vec<usize>) -> Result<()> {
        ensure!(entry.flags & MYDOS_FOLDER == 0, "it is a MyDOS folder");
        ensure!(entry.flags & MYDOS_LONG_LINKS == 0, "it has MyDOS's 16-bit sector links");
        let mut next = entry.first;
        while next != 0 {
            let sector = self.sectors.get(next).filter(|_| next >= *LOW_AREAS[0].start());
            let sector =
                sector.with_context(|| format!("it leads to sector {next}, which is no data sector of the image"))?;
            ensure!(!chain.contains(&next), "its chain of sectors loops at sector {next}");
            let link = &sector[self.data_bytes()..];
            ensure!(usize::from(link[0] >> 2) == entry.number, "sector {next} belongs to another file");
            ensure!(usize::from(link[2]) <= self.data_bytes(), "sector {next} claims to hold {} bytes", link[2]);
            chain.push(next);
            next = usize::from(link[0] & 3) << 8 | usize::from(link[1]);
        }
        ensure!(entry.flags & (IN_USE | WRITING) != IN_USE | WRITING, "it was never closed");
        ensure!(chain.len() >= entry.sectors, "its chain ends after {} of its {} sectors", chain.len(), entry.sectors);
        Ok(())
    }

    /// The sector, byte and bit that say whether a sector is free.
    fn bitmap_place(sector: usize) -> (usize, usize, u8) {
        let bit = 0x80 >> (sector % 8);
        if HIGH_AREA.contains(&sector) {
            (VTOC2, (sector - VTOC2_FIRST_SECTOR) / 8, bit)
        } else {
            (VTOC, VTOC_BITMAP + sector / 8, bit)
        }
    }

    fn marked_free(&self, sector: usize) -> bool {
        let (table, byte, bit) = Self::bitmap_place(sector);
        self.sectors.get(table).is_some_and(|table| table[byte] & bit != 0)
    }

    /// Sectors that the bitmap calls free and that no file uses, for a bitmap can be wrong.
    fn free_sectors(&self) -> Vec<usize> {
        let used: Vec<usize> = self.live_entries().flat_map(|entry| self.chain(&entry).sectors).collect();
        self.data_sectors().into_iter().filter(|sector| self.marked_free(*sector) && !used.contains(sector)).collect()
    }

    /// Changes the bitmap, and brings the counts and the second table into line with it.
    fn mark(&mut self, sectors: &[usize], free: bool) {
        let all = self.data_sectors();
        for &sector in sectors.iter().filter(|sector| all.binary_search(sector).is_ok()) {
            let (table, byte, bit) = Self::bitmap_place(sector);
            let byte = &mut self.sector_mut(table)[byte];
            *byte = if free { *byte | bit } else { *byte & !bit };
        }
        let (low, high) = all.split_at(LOW_SECTORS);
        let [low, high] = [low, high].map(|area| area.iter().filter(|&&sector| self.marked_free(sector)).count());
        set_word(self.sector_mut(VTOC), 3, low);
        if self.enhanced {
            let repeated = self.sector(VTOC)[VTOC_BITMAP..][VTOC2_FIRST_SECTOR / 8..HIGH_AREA.start() / 8].to_vec();
            let second = self.sector_mut(VTOC2);
            second[..repeated.len()].copy_from_slice(&repeated);
            set_word(second, VTOC2_FREE, high);
        }
    }

    fn write_chain(&mut self, number: usize, chain: &[usize], content: &[u8]) {
        let data_bytes = self.data_bytes();
        let mut pieces = content.chunks(data_bytes);
        for (index, &sector) in chain.iter().enumerate() {
            let (piece, next) = (pieces.next().unwrap_or_default(), chain.get(index + 1).unwrap_or(&0));
            let sector = self.sector_mut(sector);
            sector.fill(0);
            sector[..piece.len()].copy_from_slice(piece);
            sector[data_bytes..].copy_from_slice(&[(number << 2 | next >> 8) as u8, *next as u8, piece.len() as u8]);
        }
        self.mark(chain, false);
    }
}

impl Volume for Dos2 {
    fn kind(&self) -> Kind {
        let description = match (self.enhanced, self.sectors.sector_bytes) {
            (true, _) => "Atari DOS 2.5 disk, enhanced density",
            (false, 128) => "Atari DOS 2.0S disk, single density",
            (false, _) => "Atari DOS 2.0D disk, double density",
        };
        Kind { container: self.sectors.container(), description: description.to_owned() }
    }

    fn files(&self) -> Vec<File> {
        let data = |number: usize| {
            let (data, link) = self.sector(number).split_at(self.data_bytes());
            &data[..link[2].into()]
        };
        let file = |entry: Entry| {
            let Chain { sectors, fault } = self.chain(&entry);
            let content = fault.map_or_else(|| Ok(sectors.into_iter().flat_map(data).copied().collect()), Err);
            File {
                // Bit 7 is inverse video.
                name: name::decode(&entry.name, |byte| char::from(byte & 0x7F)),
                size: content.as_ref().map_or(entry.sectors * self.data_bytes(), Vec::len),
                locked: entry.flags & LOCKED != 0,
                content,
            }
        };
        self.live_entries().map(file).collect()
    }

    fn free_bytes(&self) -> usize {
        self.free_sectors().len() * self.data_bytes()
    }

    fn add(&mut self, name: &str, content: &[u8], existing: Existing) -> Result<()> {
        let last = if self.enhanced { VTOC2 } else { *LOW_AREAS[1].end() };
        ensure!(self.sectors.get(last).is_some(), "the image is cut short before sector {last}");
        let name = name::encode(name, |byte| byte.is_ascii_alphanumeric()).filter(|name| name[0].is_ascii_alphabetic());
        let name =
            name.context("an Atari name is a letter, up to 7 more letters or digits, and up to 3 after a dot")?;
        let old = self.live_entries().find(|entry| entry.name == name);
        if let Some(old) = old {
            may_replace(old.flags & LOCKED != 0, existing)?;
            self.mark(&self.chain(&old).sectors, true);
            self.set_entry(&Entry { flags: DELETED, ..old });
        }
        let vacant =
            (0..ENTRIES).map(|number| self.entry(number)).find(|old| old.flags == 0 || old.flags & DELETED != 0);
        let vacant = vacant.ok_or_else(|| Full(format!("its directory holds {ENTRIES} files")))?;
        let (free, needed) = (self.free_sectors(), content.len().div_ceil(self.data_bytes()).max(1));
        let chain = free.get(..needed);
        let chain =
            chain.ok_or_else(|| Full(format!("the file needs {needed} sectors and {} are free", free.len())))?;
        let number = vacant.number;
        self.write_chain(number, chain, content);
        let flags = MADE_BY_DOS2 | if HIGH_AREA.contains(&chain[needed - 1]) { WRITING } else { IN_USE };
        self.set_entry(&Entry { number, flags, sectors: needed, first: chain[0], name });
        if vacant.flags == 0 && number + 1 < ENTRIES {
            // Whatever lay beyond the end of the directory stays beyond it.
            self.set_entry(&Entry { flags: 0, ..self.entry(number + 1) });
        }
        Ok(())
    }

    fn bytes(&self) -> &[u8] {
        &self.sectors.bytes
    }
}

/// The file system, if it bears the marks of one that is not DOS 2.
fn other_system(sectors: &Sectors) -> Option<&'static str> {
    let boot = sectors.get(1)?;
    if boot[6..8] == [0x4C, 0x80] && matches!(boot[32], 0x11 | 0x20 | 0x21) {
        return Some("a SpartaDOS disk");
    }
    let vtoc = sectors.get(VTOC)?;
    let counts_agree = word(vtoc, 1) >= LOW_SECTORS && word(vtoc, 3) <= word(vtoc, 1);
    match vtoc[0] {
        2 if word(vtoc, 1) < VTOC2 => None,
        1 if counts_agree => Some("an Atari DOS 1 disk"),
        2..=35 if counts_agree => Some("a MyDOS disk"),
        _ if sectors.get(16)?[15] == 0xA5 => Some("an Atari DOS 3 disk"),
        _ if boot[0] == b'X' => Some("a DOS XE disk"),
        _ => None,
    }
}
