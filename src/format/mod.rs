//! Bytes to and from screens, films and disks.

pub mod disk;
