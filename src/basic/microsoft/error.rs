//! The period's error numbers and messages.

use std::borrow::Cow;

use super::Variant;
use crate::basic::engine::{Fault, LineNumber};
use crate::firmware::pc::{Refusal, UsingError};
use crate::runtime::DiskError;

/// The errors that are raised here, by the number that ERR gives on a PC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    NextWithoutFor = 1,
    Syntax = 2,
    ReturnWithoutGosub = 3,
    OutOfData = 4,
    IllegalCall = 5,
    Overflow = 6,
    OutOfMemory = 7,
    UndefinedLine = 8,
    Subscript = 9,
    DuplicateDefinition = 10,
    DivisionByZero = 11,
    TypeMismatch = 13,
    StringTooLong = 15,
    UndefinedFunction = 18,
    StrayResume = 20,
    ForWithoutNext = 26,
    WhileWithoutWend = 29,
    WendWithoutWhile = 30,
    ArgumentCount = 37,
    FieldOverflow = 50,
    BadFileNumber = 52,
    FileNotFound = 53,
    BadFileMode = 54,
    FileAlreadyOpen = 55,
    DeviceFault = 57,
    FileExists = 58,
    BadRecordLength = 59,
    InputPastEnd = 62,
    BadRecordNumber = 63,
    BadFileName = 64,
    PathAccess = 75,
}

/// Each number's message on a PC, and its two letters on the Model 100.
const MESSAGES: &[(u8, &str, &str)] = &[
    (1, "NEXT without FOR", "NF"),
    (2, "Syntax error", "SN"),
    (3, "RETURN without GOSUB", "RG"),
    (4, "Out of DATA", "OD"),
    (5, "Illegal function call", "FC"),
    (6, "Overflow", "OV"),
    (7, "Out of memory", "OM"),
    (8, "Undefined line number", "UL"),
    (9, "Subscript out of range", "BS"),
    (10, "Duplicate definition", "DD"),
    (11, "Division by zero", "/0"),
    (13, "Type mismatch", "TM"),
    (14, "Out of string space", "OS"),
    (15, "String too long", "LS"),
    (18, "Undefined user function", "UE"),
    (20, "RESUME without error", "RW"),
    (26, "FOR without NEXT", "UE"),
    (29, "WHILE without WEND", "UE"),
    (30, "WEND without WHILE", "UE"),
    (37, "Argument-count mismatch", "UE"),
    (50, "FIELD overflow", "UE"),
    (52, "Bad file number", "BN"),
    (53, "File not found", "FF"),
    (54, "Bad file mode", "CF"),
    (55, "File already open", "AO"),
    (57, "Device I/O error", "IO"),
    (58, "File already exists", "UE"),
    (59, "Bad record length", "UE"),
    (61, "Disk full", "UE"),
    (62, "Input past end", "EF"),
    (63, "Bad record number", "UE"),
    (64, "Bad file name", "NM"),
    (75, "Path/File access error", "NM"),
];

impl Error {
    #[cold]
    pub fn because(self, cause: impl Into<Cow<'static, str>>) -> Fault {
        Fault::new(self as u8, cause)
    }
}

/// Something that the original could do and that cannot be done here.
pub fn unsupported(what: &str) -> Fault {
    Fault::fatal(format!("{what} is not supported"))
}

/// What the original printed.
pub fn message(variant: Variant, number: u8, line: Option<LineNumber>) -> String {
    let (_, words, letters) = MESSAGES.iter().find(|row| row.0 == number).unwrap_or(&(0, "Unprintable error", "UE"));
    let place = line.map_or(String::new(), |line| format!(" in {line}"));
    match variant {
        Variant::Quick if number == Error::UndefinedLine as u8 => "Label not defined".to_owned(),
        Variant::Quick => (*words).to_owned(),
        Variant::Gw => format!("{words}{place}"),
        Variant::Model100 => format!("?{letters} Error{place}"),
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Illegal(cause) => Error::IllegalCall.because(cause),
            Refusal::Overflow => Error::Overflow.because("a coordinate lies outside -32768 to 32767"),
        }
    }
}

impl From<UsingError> for Fault {
    fn from(error: UsingError) -> Self {
        match error {
            UsingError::NoField => Error::IllegalCall.because("the format has no field"),
            UsingError::WrongKind => {
                Error::TypeMismatch.because("the format's next field is for the other kind of item")
            }
            UsingError::TooManyDigits => Error::IllegalCall.because("a field of the format has more than 24 digits"),
        }
    }
}

/// A disk's refusal as a program meets it. A limit cannot be trapped.
pub fn of_disk(error: DiskError) -> Fault {
    match error {
        DiskError::NotFound(cause) => Error::FileNotFound.because(cause),
        DiskError::BadName(cause) => Error::BadFileName.because(cause),
        DiskError::Full(cause) => Fault::fatal(cause),
        DiskError::Failed(cause) => Error::DeviceFault.because(cause),
    }
}
