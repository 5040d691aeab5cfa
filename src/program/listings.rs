//! The built-in listings, by name.

use super::Entry;

pub const PROGRAMS: &[Entry] = &[];
