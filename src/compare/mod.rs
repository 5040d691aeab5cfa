//! Differences between dumps, and recognising what drew one.

pub mod identify;
