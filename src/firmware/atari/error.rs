//! The numbered errors of Atari BASIC (below 128) and of the operating system and DOS.

use crate::runtime::DiskError;

/// What TRAP catches and address 195 then holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum ErrorCode {
    OutOfMemory = 2,
    Value = 3,
    TooManyVariables = 4,
    StringLength = 5,
    OutOfData = 6,
    LineNumber = 7,
    Input = 8,
    Dim = 9,
    Overflow = 11,
    NoSuchLine = 12,
    NextWithoutFor = 13,
    ReturnWithoutGosub = 16,
    Syntax = 17,
    NotANumber = 18,
    ChannelNumber = 20,
    NotSaveFile = 21,
    AlreadyOpen = 129,
    NoDevice = 130,
    WriteOnly = 131,
    BadCommand = 132,
    NotOpen = 133,
    BadIocb = 134,
    ReadOnly = 135,
    EndOfFile = 136,
    Truncated = 137,
    Timeout = 138,
    OffScreen = 141,
    NotSupported = 146,
    ScreenMemory = 147,
    DriveNumber = 160,
    DiskFull = 162,
    FileName = 165,
    Locked = 167,
    DiskCommand = 168,
    NoFile = 170,
    Point = 171,
}

impl ErrorCode {
    /// The cause in plain words.
    pub fn cause(self) -> &'static str {
        match self {
            Self::OutOfMemory => "the program, its strings, its arrays and its open loops do not fit in memory",
            Self::Value => "a number is negative or too large for its use",
            Self::TooManyVariables => "a program can have 128 variables",
            Self::StringLength => "a subscript lies outside the string",
            Self::OutOfData => "READ has used up the DATA",
            Self::LineNumber => "the number must be below 32768",
            Self::Input => "INPUT or READ wanted a number and got something else",
            Self::Dim => "an array or string has no DIM, has two, or is used beyond its size",
            Self::Overflow => "a result of 1E98 or more, or a division by zero",
            Self::NoSuchLine => "there is no line of that number",
            Self::NextWithoutFor => "NEXT has no FOR",
            Self::ReturnWithoutGosub => "RETURN has no GOSUB",
            Self::Syntax => "the line is not Atari BASIC",
            Self::NotANumber => "the string does not begin with a number",
            Self::ChannelNumber => "a program can use channels 1 to 7",
            Self::NotSaveFile => "the file was not written by SAVE",
            Self::AlreadyOpen => "the channel is open already",
            Self::NoDevice => "there is no such device; there are D:, E:, K:, P: and S:",
            Self::WriteOnly => "the channel is not open for reading",
            Self::BadCommand => "there is no such I/O command",
            Self::NotOpen => "the channel is not open",
            Self::BadIocb => "there is no such I/O control block",
            Self::ReadOnly => "the channel is not open for writing",
            Self::EndOfFile => "the file has ended",
            Self::Truncated => "the line is longer than the buffer",
            Self::Timeout => "the device is not connected",
            Self::OffScreen => "the cursor is off the screen",
            Self::NotSupported => "the device cannot do that",
            Self::ScreenMemory => "there is no room for the screen of this GRAPHICS mode",
            Self::DriveNumber => "there is no such drive",
            Self::DiskFull => "the disk is full",
            Self::FileName => "that is not a file name",
            Self::Locked => "the file is locked",
            Self::DiskCommand => "the disk has no such command or mode",
            Self::NoFile => "there is no such file on the disk",
            Self::Point => "POINT names a place outside the file",
        }
    }
}

/// Why the system did not finish what it was asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// An error that the program can trap, and its cause where that is known more closely.
    Error(ErrorCode, Option<String>),
    /// It needs a key: ask again when one has come.
    Blocked,
    /// Something that no program can recover from, in plain words.
    Fatal(String),
}

impl From<ErrorCode> for Failure {
    fn from(code: ErrorCode) -> Self {
        Self::Error(code, None)
    }
}

impl From<DiskError> for Failure {
    fn from(error: DiskError) -> Self {
        match error {
            DiskError::NotFound(cause) => Self::Error(ErrorCode::NoFile, Some(cause)),
            DiskError::BadName(cause) => Self::Error(ErrorCode::FileName, Some(cause)),
            DiskError::Full(cause) => Self::Error(ErrorCode::DiskFull, Some(cause)),
            DiskError::Failed(cause) => Self::Fatal(cause),
        }
    }
}
