//! basic_atari
