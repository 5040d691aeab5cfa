//! fractint
