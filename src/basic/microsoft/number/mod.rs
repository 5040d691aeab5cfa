//! Each variant's numbers: a [`Format`] is the table of operations on one type.

mod formats;
mod numeral;
mod operations;

use std::cmp::Ordering;

pub use numeral::Numeral;
pub use operations::{Monadic, Operator, division_by_zero, negative_root, power};

use super::Variant;
use crate::basic::engine::{Binary, Fault, Stepper, Unary, Word};
use crate::firmware::pc::{Digits, Notation};
use formats::{Decimal, IeeeDouble, IeeeSingle, Integer, Long, MicrosoftDouble, MicrosoftSingle};
use operations::Number;

/// A numeric type, from the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Precision {
    Integer,
    /// Only QuickBASIC's programs can name it; the others use it for addresses.
    Long,
    Single,
    Double,
}

/// What can be done with the numbers of one type of one variant.
pub struct Format {
    pub precision: Precision,
    /// Bytes in an array, a record or a file.
    pub size: usize,
    pub notation: Notation,
    /// Whether a word is the number as an IEEE double, which the engine can compare by itself.
    pub is_real: bool,
    pub real: fn(Word) -> f64,
    /// A real as a variable of this type would hold it. A whole type expects a whole number.
    pub from_real: fn(f64) -> Result<Word, Fault>,
    pub from_numeral: fn(&Numeral) -> Result<Word, Fault>,
    pub digits: fn(Word) -> Digits,
    /// To and from its bytes, as a little-endian number.
    pub encode: fn(Word) -> u64,
    pub decode: fn(u64) -> Word,
    pub order: fn(Word, Word) -> Ordering,
    pub monadic: fn(Monadic) -> Unary,
    pub operator: fn(Operator) -> Binary,
    /// The conversion to a variable of each type.
    pub conversion: fn(Precision) -> Unary,
    pub stepper: Stepper,
}

impl Format {
    /// `Single` and `Double` are the variant's two floating-point types.
    const fn of<N: Number, Single: Number, Double: Number>(precision: Precision) -> Self {
        Self {
            precision,
            size: N::SIZE,
            notation: N::NOTATION,
            is_real: N::IS_REAL,
            real: N::real,
            from_real: N::stored,
            from_numeral: N::from_numeral,
            digits: N::digits,
            encode: N::encode,
            decode: N::decode,
            order: N::order,
            monadic: operations::monadic::<N>,
            operator: operations::operator::<N>,
            conversion: |to| match to {
                Precision::Integer => |word| Integer::stored(N::rounded(word)),
                Precision::Long => |word| Long::stored(N::rounded(word)),
                Precision::Single => |word| Single::stored(N::real(word)),
                Precision::Double => |word| Double::stored(N::real(word)),
            },
            stepper: N::step,
        }
    }

    const fn family<Single: Number, Double: Number>() -> [Self; 4] {
        [
            Self::of::<Integer, Single, Double>(Precision::Integer),
            Self::of::<Long, Single, Double>(Precision::Long),
            Self::of::<Single, Single, Double>(Precision::Single),
            Self::of::<Double, Single, Double>(Precision::Double),
        ]
    }

    /// As STR$ gives it.
    pub fn text(&self, word: Word) -> String {
        (self.digits)(word).text(self.notation)
    }

    pub fn to_bytes(&self, word: Word) -> Vec<u8> {
        (self.encode)(word).to_le_bytes()[..self.size].to_vec()
    }

    /// The number in the first [`Self::size`] bytes.
    #[inline]
    pub fn read(&self, bytes: &[u8]) -> Word {
        (self.decode)(bytes[..self.size].iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)))
    }
}

impl Variant {
    pub(super) fn format(self, precision: Precision) -> &'static Format {
        static QUICK: [Format; 4] = Format::family::<IeeeSingle, IeeeDouble>();
        static GW: [Format; 4] = Format::family::<MicrosoftSingle, MicrosoftDouble>();
        static MODEL_100: [Format; 4] = Format::family::<Decimal<6>, Decimal<14>>();
        let family = match self {
            Self::Quick => &QUICK,
            Self::Gw => &GW,
            Self::Model100 => &MODEL_100,
        };
        &family[precision as usize]
    }

    /// A number that was typed or read from DATA, for a variable of this type.
    pub(super) fn number(self, numeral: &Numeral, precision: Precision) -> Result<Word, Fault> {
        if precision >= Precision::Single {
            return (self.format(precision).from_numeral)(numeral);
        }
        let double = self.format(Precision::Double);
        (double.conversion)(precision)((double.from_numeral)(numeral)?)
    }
}
