//! The built command, tried from outside. These tests need no display.

mod basic_atari;
mod basic_pc;
mod classroom;
mod common;
mod compare;
mod disks;
mod films;
mod fractint;
mod identify;
mod layers;
mod pictures;
mod programs;
mod readme;
mod trouble;
