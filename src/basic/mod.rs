//! BASIC listings.

pub mod atari;
mod engine;
