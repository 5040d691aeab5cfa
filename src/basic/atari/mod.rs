//! Atari BASIC.
