//! Fractint's files (.frm, .par, .ifs, .map, .key), and the pictures that they describe.
//!
//! An [`entry`] file and its neighbours make a [`library`], which turns an entry's [`settings`] into a [`scene`]. A
//! [`drawing`] puts that into a machine's memory. Rules were checked against Xfractint 20.04; the cases that comments
//! name are in `fixtures/fractint/cases`. Only double precision is modelled, not the DOS version's fixed point.

pub mod animation;
mod attractor;
pub mod autokey;
mod colouring;
pub mod drawing;
pub mod entry;
pub mod escape_time;
pub mod fault;
pub mod formula;
#[cfg(any(test, fuzzing))]
mod fuzz;
pub mod gif;
pub mod ifs_file;
pub mod keystrokes;
pub mod library;
pub mod palette;
pub mod scene;
pub mod settings;
mod symmetry;

#[cfg(fuzzing)]
pub use fuzz::{fuzz_frm, fuzz_function, fuzz_gif, fuzz_ifs, fuzz_key, fuzz_map, fuzz_par};
