//! Period graphics memory, and the fractal programs of the 1980s and 90s that drew on it.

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
