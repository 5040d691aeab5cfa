//! The programs of Ravenel's course.

use super::Entry;

pub const PROGRAMS: &[Entry] = &[];
