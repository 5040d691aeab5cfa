//! Frames kept in a temporary file, so that a film can be played backwards without holding it in memory.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result, anyhow};
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec;

use crate::picture::{Aspect, Picture, Rgb};

/// Where a frame is, and what its bytes leave out.
struct Slot {
    start: u64,
    length: usize,
    size: (usize, usize),
    aspect: Aspect,
}

pub struct Spool {
    file: File,
    slots: Vec<Slot>,
}

impl Spool {
    pub fn new() -> Result<Self> {
        Ok(Self {
            file: tempfile::tempfile().context("cannot make a temporary file for the frames")?,
            slots: Vec::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn push(&mut self, picture: &Picture) -> Result<()> {
        let mut bytes = picture.pixels.clone();
        bytes.extend(picture.palette.iter().flat_map(|colour| colour.channels()));
        let packed = compress_to_vec(&bytes, 1);
        let start = self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(&packed).context("cannot keep the frames in a temporary file")?;
        self.slots.push(Slot { start, length: packed.len(), size: picture.size(), aspect: picture.aspect });
        Ok(())
    }

    pub fn get(&mut self, number: usize) -> Result<Picture> {
        let Slot { start, length, size: (width, height), aspect } = self.slots[number];
        let mut packed = vec![0; length];
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut packed)?;
        let mut pixels =
            decompress_to_vec(&packed).map_err(|error| anyhow!("the temporary file is damaged: {error}"))?;
        let palette =
            pixels.split_off(width * height).as_chunks().0.iter().map(|&rgb| Rgb::from_channels(rgb)).collect();
        Ok(Picture { width, height, pixels, palette, aspect })
    }
}
