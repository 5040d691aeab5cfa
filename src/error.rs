//! The error type of the public API. Inside the crate errors are `anyhow`'s, which is kept out of the API.

use std::fmt;

/// What went wrong, as a message for a person: the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        // The alternate form includes the whole chain of causes.
        Self(format!("{cause:#}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
