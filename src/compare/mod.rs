//! Differences between dumps, and recognising what drew one.

mod difference;
mod explain;
pub mod identify;
pub mod report;
mod shape;

pub use difference::{Pair, differing_bytes};
pub use explain::{Explanation, explain};
pub use shape::Likeness;
