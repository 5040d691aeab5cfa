//! movie
