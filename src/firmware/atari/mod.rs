//! The Atari's operating system.
