//! Mathematics with no screen.

pub mod chaos;
pub mod inverse;
pub mod movie;
