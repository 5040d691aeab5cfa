//! BASIC listings.

pub mod atari;
