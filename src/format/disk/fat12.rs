//! FAT12 on a raw floppy image, with a parameter block (DOS 2 on) or without (DOS 1).
//!
//! Folders are read, and files are added to the root. Long names are passed over for the short ones. New files are
//! dated 1 January 1980, so that the same files give the same image.

use std::collections::VecDeque;

use anyhow::{Context, Result, ensure};
use oem_cp::code_table::DECODING_TABLE_CP437;

use super::{Container, Existing, File, Full, Kind, Volume, may_replace, name, set_word, word};

/// Folders within folders. DOS's paths of 64 characters allow no more.
const MAX_FOLDER_DEPTH: usize = 32;

const SECTOR_BYTES: usize = 512;
const FIRST_CLUSTER: usize = 2;
/// A volume with more clusters is FAT16.
const MAX_CLUSTERS: usize = 4084;
const END_OF_CHAIN: usize = 0xFFF;
const ENTRY_BYTES: usize = 32;
const DELETED: u8 = 0xE5;
/// What formatting fills sectors with.
const FILLER: u8 = 0xF6;
const READ_ONLY: u8 = 0x01;
/// Also set in the entries that hold long names.
const LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const ARCHIVE: u8 = 0x20;
const FIRST_OF_JANUARY_1980: usize = 1 << 5 | 1;

/// The fields of the parameter block.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    sector_bytes: usize,
    cluster_sectors: usize,
    reserved_sectors: usize,
    tables: usize,
    root_entries: usize,
    sectors: usize,
    media: u8,
    table_sectors: usize,
    track_sectors: usize,
    heads: usize,
}

impl Geometry {
    /// IBM's floppies, from 160 KB to 1.44 MB.
    pub const STANDARD: [Self; 7] = [
        Self::floppy([40, 1, 8], 0xFE, 1, 1, 64),
        Self::floppy([40, 1, 9], 0xFC, 1, 2, 64),
        Self::floppy([40, 2, 8], 0xFF, 2, 1, 112),
        Self::floppy([40, 2, 9], 0xFD, 2, 2, 112),
        Self::floppy([80, 2, 9], 0xF9, 2, 3, 112),
        Self::floppy([80, 2, 15], 0xF9, 1, 7, 224),
        Self::floppy([80, 2, 18], 0xF0, 1, 9, 224),
    ];

    const fn floppy(
        [tracks, heads, track_sectors]: [usize; 3],
        media: u8,
        cluster_sectors: usize,
        table_sectors: usize,
        root_entries: usize,
    ) -> Self {
        Self {
            sector_bytes: SECTOR_BYTES,
            cluster_sectors,
            reserved_sectors: 1,
            tables: 2,
            root_entries,
            sectors: tracks * heads * track_sectors,
            media,
            table_sectors,
            track_sectors,
            heads,
        }
    }

    fn from_parameter_block(image: &[u8]) -> Option<Self> {
        let boot = image.get(..SECTOR_BYTES)?;
        let geometry = Self {
            sector_bytes: word(boot, 11),
            cluster_sectors: boot[13].into(),
            reserved_sectors: word(boot, 14),
            tables: boot[16].into(),
            root_entries: word(boot, 17),
            sectors: word(boot, 19),
            media: boot[21],
            table_sectors: word(boot, 22),
            track_sectors: word(boot, 24),
            heads: word(boot, 26),
        };
        let sound = matches!(geometry.sector_bytes, 512 | 1024)
            && geometry.cluster_sectors.is_power_of_two()
            && geometry.reserved_sectors > 0
            && matches!(geometry.tables, 1 | 2)
            && geometry.root_entries > 0
            && geometry.media >= 0xF0
            && geometry.data_offset() <= image.len().min(geometry.bytes())
            && geometry.clusters().len() <= MAX_CLUSTERS
            && (geometry.clusters().end * 3).div_ceil(2) <= geometry.table_bytes();
        sound.then_some(geometry)
    }

    /// DOS 1 knew a disk by the first byte of its table.
    fn from_media_byte(image: &[u8]) -> Option<Self> {
        let marked = |geometry: &Self| image[SECTOR_BYTES..].starts_with(&[geometry.media, 0xFF, 0xFF]);
        Self::STANDARD.into_iter().filter(|geometry| geometry.bytes() == image.len()).find(marked)
    }

    fn write_parameter_block(&self, boot: &mut [u8]) {
        boot[13] = self.cluster_sectors as u8;
        boot[16] = self.tables as u8;
        boot[21] = self.media;
        let words = [self.sector_bytes, self.reserved_sectors, self.root_entries, self.sectors, self.table_sectors];
        let words = words.into_iter().chain([self.track_sectors, self.heads]);
        for (offset, value) in [11, 14, 17, 19, 22, 24, 26].into_iter().zip(words) {
            set_word(boot, offset, value);
        }
    }

    pub fn kilobytes(&self) -> usize {
        self.bytes() / 1024
    }

    fn bytes(&self) -> usize {
        self.sectors * self.sector_bytes
    }

    fn table_bytes(&self) -> usize {
        self.table_sectors * self.sector_bytes
    }

    fn table_offset(&self, copy: usize) -> usize {
        self.reserved_sectors * self.sector_bytes + copy * self.table_bytes()
    }

    fn root(&self) -> std::ops::Range<usize> {
        let start = self.table_offset(self.tables);
        start..start + self.root_entries * ENTRY_BYTES
    }

    fn data_offset(&self) -> usize {
        self.root().end.next_multiple_of(self.sector_bytes)
    }

    fn cluster_bytes(&self) -> usize {
        self.cluster_sectors * self.sector_bytes
    }

    fn clusters(&self) -> std::ops::Range<usize> {
        FIRST_CLUSTER..FIRST_CLUSTER + (self.bytes() - self.data_offset()) / self.cluster_bytes()
    }

    fn cluster(&self, number: usize) -> std::ops::Range<usize> {
        let start = self.data_offset() + (number - FIRST_CLUSTER) * self.cluster_bytes();
        start..start + self.cluster_bytes()
    }
}

/// A directory entry that names a file or a folder.
struct Entry<'a> {
    index: usize,
    name: &'a [u8],
    attributes: u8,
    first: usize,
    size: usize,
}

fn ends_directory(raw: &[u8]) -> bool {
    raw[0] == 0 || raw.iter().all(|&byte| byte == FILLER)
}

fn entries(directory: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    let used = directory.chunks_exact(ENTRY_BYTES).take_while(|raw| !ends_directory(raw)).enumerate();
    used.filter(|(_, raw)| raw[0] != DELETED && raw[11] & LABEL == 0).map(|(index, raw)| Entry {
        index,
        name: &raw[..11],
        attributes: raw[11],
        first: word(raw, 26),
        size: word(raw, 28) | word(raw, 30) << 16,
    })
}

pub struct Fat12 {
    image: Vec<u8>,
    geometry: Geometry,
}

impl Fat12 {
    pub fn mount(image: &[u8]) -> Option<Self> {
        let geometry = Geometry::from_parameter_block(image).or_else(|| Geometry::from_media_byte(image))?;
        Some(Self { image: image.to_vec(), geometry })
    }

    pub fn format(geometry: Geometry) -> Self {
        let mut image = vec![0; geometry.bytes()];
        image[geometry.data_offset()..].fill(FILLER);
        // A jump over the parameter block to INT 18h, which tells the BIOS that this disk does not boot.
        image[..11].copy_from_slice(b"\xEB\x3C\x90RETROFRC");
        image[0x3E..0x42].copy_from_slice(b"\xCD\x18\xEB\xFE");
        image[SECTOR_BYTES - 2..SECTOR_BYTES].copy_from_slice(b"\x55\xAA");
        geometry.write_parameter_block(&mut image);
        let mut disk = Self { image, geometry };
        disk.set_link(0, 0xF00 | usize::from(geometry.media));
        disk.set_link(1, END_OF_CHAIN);
        disk
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.image
    }

    fn link(&self, cluster: usize) -> usize {
        word(&self.image, self.geometry.table_offset(0) + cluster * 3 / 2) >> (cluster % 2 * 4) & 0xFFF
    }

    fn set_link(&mut self, cluster: usize, value: usize) {
        for copy in 0..self.geometry.tables {
            let (offset, shift) = (self.geometry.table_offset(copy) + cluster * 3 / 2, cluster % 2 * 4);
            let merged = word(&self.image, offset) & !(0xFFF << shift) | value << shift;
            set_word(&mut self.image, offset, merged);
        }
    }

    /// The clusters of a file or folder. Each cluster can be `claimed` once, so loops end, and the files together
    /// are never larger than the image.
    fn chain(&self, entry: &Entry, claimed: &mut [bool]) -> Result<Vec<usize>> {
        let needed = (entry.attributes & FOLDER == 0).then(|| entry.size.div_ceil(self.geometry.cluster_bytes()));
        let (mut chain, mut next) = (Vec::new(), entry.first);
        while needed.map_or(next < END_OF_CHAIN - 7, |needed| chain.len() < needed) {
            ensure!(self.geometry.clusters().contains(&next), "its chain breaks off after {} clusters", chain.len());
            ensure!(
                self.geometry.cluster(next).end <= self.image.len(),
                "the image is cut short before cluster {next}"
            );
            if std::mem::replace(&mut claimed[next], true) {
                ensure!(chain.contains(&next), "cluster {next} belongs to another file");
                anyhow::bail!("its chain of clusters loops at cluster {next}");
            }
            chain.push(next);
            next = self.link(next);
        }
        Ok(chain)
    }

    /// Every file, and which clusters they use.
    fn walk(&self) -> (Vec<File>, Vec<bool>) {
        let (mut files, mut claimed) = (Vec::new(), vec![false; self.geometry.clusters().end]);
        let mut folders = VecDeque::from([(String::new(), self.image[self.geometry.root()].to_vec())]);
        while let Some((folder, directory)) = folders.pop_front() {
            for entry in entries(&directory).filter(|entry| !matches!(entry.name.trim_ascii_end(), b"." | b"..")) {
                let character = |byte| oem_cp::decode_char_complete_table(byte, &DECODING_TABLE_CP437);
                let name = folder.clone() + &name::decode(entry.name, character);
                let mut content = self.chain(&entry, &mut claimed).map_err(|fault| fault.to_string()).map(|chain| {
                    chain.into_iter().flat_map(|cluster| &self.image[self.geometry.cluster(cluster)]).copied().collect()
                });
                match &mut content {
                    Ok(bytes) if entry.attributes & FOLDER == 0 => Vec::truncate(bytes, entry.size),
                    Ok(_) if folder.matches('/').count() == MAX_FOLDER_DEPTH => {
                        content = Err(format!("folders are nested more than {MAX_FOLDER_DEPTH} deep"));
                    }
                    Ok(bytes) => {
                        folders.push_back((name + "/", std::mem::take(bytes)));
                        continue;
                    }
                    Err(_) => {}
                }
                files.push(File { name, size: entry.size, locked: entry.attributes & READ_ONLY != 0, content });
            }
        }
        (files, claimed)
    }

    /// Clusters that the table calls free and that no file uses, for a table can be wrong.
    fn free_clusters(&self) -> Vec<usize> {
        let claimed = self.walk().1;
        self.geometry.clusters().filter(|&cluster| self.link(cluster) == 0 && !claimed[cluster]).collect()
    }

    fn remove(&mut self, name: &name::Field, existing: Existing) -> Result<()> {
        let root = self.geometry.root();
        let Some(old) = entries(&self.image[root.clone()]).find(|entry| entry.name == name) else { return Ok(()) };
        ensure!(old.attributes & FOLDER == 0, "the disk has a folder of that name");
        may_replace(old.attributes & READ_ONLY != 0, existing)?;
        let chain = self.chain(&old, &mut vec![false; self.geometry.clusters().end]).unwrap_or_default();
        let offset = root.start + old.index * ENTRY_BYTES;
        self.image[offset] = DELETED;
        let still_used = self.walk().1;
        for cluster in chain.into_iter().filter(|&cluster| !still_used[cluster]) {
            self.set_link(cluster, 0);
        }
        Ok(())
    }

    /// The offset of an entry that the root can spare.
    fn take_vacant_entry(&mut self) -> Result<usize> {
        let root = self.geometry.root();
        let ends = |offset: usize| ends_directory(&self.image[offset..offset + ENTRY_BYTES]);
        let vacant = root.clone().step_by(ENTRY_BYTES).find(|&offset| ends(offset) || self.image[offset] == DELETED);
        let vacant = vacant.ok_or_else(|| Full(format!("its directory holds {} files", self.geometry.root_entries)))?;
        if ends(vacant) && root.contains(&(vacant + ENTRY_BYTES)) {
            // Whatever lay beyond the end of the directory stays beyond it.
            self.image[vacant + ENTRY_BYTES] = 0;
        }
        Ok(vacant)
    }
}

impl Volume for Fat12 {
    fn kind(&self) -> Kind {
        Kind { container: Container::Fat12, description: format!("FAT12 floppy, {} KB", self.geometry.kilobytes()) }
    }

    fn files(&self) -> Vec<File> {
        self.walk().0
    }

    fn free_bytes(&self) -> usize {
        self.free_clusters().len() * self.geometry.cluster_bytes()
    }

    fn add(&mut self, name: &str, content: &[u8], existing: Existing) -> Result<()> {
        let (length, whole) = (self.image.len(), self.geometry.bytes());
        ensure!(length >= whole, "the image is cut short: it has {length} of its {whole} bytes");
        let name = name::encode(name, |byte| byte.is_ascii_alphanumeric() || b"!#$%&'()-@^_`{}~".contains(&byte));
        let name =
            name.context("a DOS name is up to 8 letters, digits or signs such as - and _, and up to 3 after a dot")?;
        self.remove(&name, existing)?;
        let (free, needed) = (self.free_clusters(), content.len().div_ceil(self.geometry.cluster_bytes()));
        let chain = free
            .get(..needed)
            .ok_or_else(|| Full(format!("the file has {} bytes and {} are free", content.len(), self.free_bytes())))?;
        for (index, piece) in content.chunks(self.geometry.cluster_bytes()).enumerate() {
            self.image[self.geometry.cluster(chain[index])][..piece.len()].copy_from_slice(piece);
            self.set_link(chain[index], chain.get(index + 1).copied().unwrap_or(END_OF_CHAIN));
        }
        let offset = self.take_vacant_entry()?;
        let raw = &mut self.image[offset..offset + ENTRY_BYTES];
        raw.fill(0);
        raw[..11].copy_from_slice(&name);
        raw[11] = ARCHIVE;
        set_word(raw, 24, FIRST_OF_JANUARY_1980);
        set_word(raw, 26, chain.first().copied().unwrap_or(0));
        raw[28..].copy_from_slice(&(content.len() as u32).to_le_bytes());
        Ok(())
    }

    fn bytes(&self) -> &[u8] {
        &self.image
    }
}
