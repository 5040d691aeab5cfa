//! The Model 100's ROM.
