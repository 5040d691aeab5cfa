//! Period graphics memory, and the fractal programs of the 1980s and 90s that drew on it.
//!
//! The library has the machines and their files; the programs, BASICs and window belong to the `retrofrac` command.
//!
//! - [`machine`]: the video memory and registers of an IBM PC, Atari 8-bit, Acorn Archimedes or TRS-80 Model 100.
//! - [`picture`]: what that memory looks like.
//! - [`format`](mod@format): reading and writing screen dumps without changing a byte.
//!
//! ```
//! use retrofrac::format::{Format, Still};
//! use retrofrac::machine::{Machine, Mode};
//!
//! let mut cga = Machine::new(Mode::CGA);
//! cga.poke(0xB8000, 0b11_10_01_00);
//! assert_eq!(cga.pixel(1, 0), Some(2));
//!
//! let file = Still::of(&cga).to_bytes(Format::Bsave)?;
//! assert_eq!(file[..8], [0xFD, 0x00, 0xB8, 0x00, 0x00, 0x00, 0x40, 0b11_10_01_00]);
//! # Ok::<(), retrofrac::Error>(())
//! ```

#![cfg_attr(not(feature = "window"), allow(dead_code, reason = "only a window asks for titles, keys and overlays"))]

mod basic;
mod cli;
mod compare;
mod error;
mod firmware;
pub mod format;
mod fractal;
mod fractint;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzz;
mod host;
mod limits;
pub mod machine;
pub mod picture;
mod program;
mod runtime;
mod text;

#[doc(hidden)]
pub use cli::main;
pub use error::Error;
