//! The `rfRc` chunk, in which a PNG carries the dump that it shows. `docs/formats.md` has the layout.
//!
//! It holds the whole file rather than only the unseen bytes: where two pixel values have one colour, only the
//! original can say which a pixel had once a paint program has saved the picture as RGB.

use anyhow::{Context, Result, anyhow, ensure};
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::Format;
use super::dump::{Dump, Hints};
use super::reader::Reader;
use crate::machine::Mode;
use crate::picture::Rgb;

/// Ancillary, private, and safe to copy into an edited picture.
pub const NAME: [u8; 4] = *b"rfRc";
const VERSION: u8 = 1;
const MOST_DUMP_BYTES: usize = 1 << 26;

/// What the chunk holds.
pub struct Carried {
    pub format: Format,
    pub mode: Option<Mode>,
    pub entry: Option<String>,
    /// The PNG's size and colours as it was written, which `--scale` and `--palette` change.
    pub size: (usize, usize),
    pub palette: Vec<Rgb>,
    pub bytes: Vec<u8>,
}

impl Carried {
    pub fn encode(dump: &Dump, size: (usize, usize), palette: &[Rgb]) -> Vec<u8> {
        let mode = dump.mode.map(|mode| mode.to_string());
        let mut chunk = vec![VERSION];
        for text in [Some(dump.format.to_string()), mode, dump.entry.clone()] {
            chunk.extend(text.unwrap_or_default().bytes().chain([0]));
        }
        chunk.extend([size.0, size.1, palette.len()].into_iter().flat_map(|number| (number as u16).to_le_bytes()));
        chunk.extend(palette.iter().flat_map(|colour| colour.channels()));
        chunk.extend(compress_to_vec_zlib(&dump.bytes, 3));
        chunk
    }

    pub fn decode(chunk: &[u8]) -> Result<Self> {
        let mut reader = Reader::at(chunk, 0);
        let version = reader.byte()?;
        ensure!(version == VERSION, "it has version {version}, which needs a newer retrofrac");
        let mut text = || -> Result<Option<String>> {
            let length = chunk[reader.position()..].iter().position(|&byte| byte == 0).context("a name has no end")?;
            let text = str::from_utf8(&reader.take(length + 1)?[..length])?;
            Ok((!text.is_empty()).then(|| text.to_owned()))
        };
        let format = text()?.unwrap_or_default().parse()?;
        let (mode, entry) = (text()?.map(|mode| mode.parse()).transpose()?, text()?);
        let (size, colours) = ((reader.u16()?, reader.u16()?), reader.u16()?);
        ensure!((1..=256).contains(&colours), "it has {colours} colours");
        let palette = reader.take(3 * colours)?.as_chunks().0.iter().map(|&rgb| Rgb::from_channels(rgb)).collect();
        let bytes = decompress_to_vec_zlib_with_limit(&chunk[reader.position()..], MOST_DUMP_BYTES)
            .map_err(|error| anyhow!("its dump cannot be unpacked: {error}"))?;
        Ok(Self { format, mode, entry, size, palette, bytes })
    }

    /// Reads `bytes` as the carried dump was read.
    pub fn read(&self, bytes: &[u8], hints: &Hints) -> Result<Dump> {
        let hints = Hints { name: String::new(), mode: self.mode, entry: self.entry.clone(), ..hints.clone() };
        Dump::read(self.format, bytes, &hints)
    }
}
