//! Picture files, films and disks, to and from bytes.
//!
//! A [`Still`] is one picture with everything that its file held, so saving it in the same format changes no byte.
//!
//! ```
//! use retrofrac::format::{Format, Still};
//! use retrofrac::machine::{Machine, Mode};
//!
//! let mut atari = Machine::new(Mode::ATARI);
//! atari.set_pixel(159, 191, 1);
//! let file = Still::of(&atari).to_bytes(Format::MicroPainter)?;
//! assert_eq!(file.len(), 7684);
//!
//! let loaded = Still::load("DOT.PIC", &file, Some(Mode::ATARI))?;
//! assert_eq!(loaded.machine().and_then(|atari| atari.pixel(159, 191)), Some(1));
//! # Ok::<(), retrofrac::Error>(())
//! ```

mod atari;
mod bsave;
mod chunk;
mod detect;
pub(crate) mod disk;
mod dump;
mod epson;
pub(crate) mod film;
#[cfg(fuzzing)]
pub(crate) mod fuzz;
mod import;
mod koala;
mod lcd;
mod parity;
mod planes;
mod png;
mod raw;
mod reader;
mod redraw;
pub(crate) mod sheet;
mod sprite;
mod still;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use detect::{detect, has_signature};
pub(crate) use dump::{Hints, Part};
pub(crate) use import::seen_as;
pub(crate) use sprite::sprite_names;
pub use still::Still;
pub(crate) use still::own_files;
pub(crate) use table::FORMATS;
pub use table::Format;
