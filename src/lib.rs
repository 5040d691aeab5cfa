//! retrofrac
