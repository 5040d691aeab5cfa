//! The built-in programs, and the table that lists them.

pub mod course;
mod entry;
pub mod values;

pub use entry::{Entry, Start};
