//! The built command, tried from outside. These tests need no display.

mod basic_atari;
mod basic_pc;
mod classroom;
mod common;
mod disks;
mod fractint;
mod identify;
