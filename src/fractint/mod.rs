//! Fractint's files.
