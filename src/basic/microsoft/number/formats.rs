//! The types of number: two whole ones, and a pair of floating-point ones for each variant.

use std::cmp::Ordering;

use super::Numeral;
use super::operations::{Number, division_by_zero};
use crate::basic::engine::{Fault, Word};
use crate::basic::microsoft::error::Error;
use crate::firmware::model100;
use crate::firmware::pc::{Basic, Digits, Extended, Mbf, Notation, next_single, within};

/// A signed whole number of so many bytes.
pub struct Whole<const BYTES: usize>;
pub type Integer = Whole<2>;
pub type Long = Whole<4>;

impl<const BYTES: usize> Number for Whole<BYTES> {
    const SIZE: usize = BYTES;
    const NOTATION: Notation = Notation { letter: 'E', ..Notation::DOUBLE };

    #[inline]
    fn stored(value: f64) -> Result<Word, Fault> {
        let bound = (1_u64 << (8 * BYTES - 1)) as f64;
        if (-bound..bound).contains(&value) { Ok(Word::from_real(value + 0.0)) } else { Err(outside(value, bound)) }
    }

    fn rounded(word: Word) -> f64 {
        word.real()
    }

    fn encode(word: Word) -> u64 {
        word.real() as i64 as u64
    }

    fn decode(bits: u64) -> Word {
        let unused = 64 - 8 * BYTES;
        Word::from_real(((bits << unused) as i64 >> unused) as f64)
    }
}

#[cold]
fn outside(value: f64, bound: f64) -> Fault {
    let shown = Digits::of(value).text(Integer::NOTATION);
    Error::Overflow.because(format!("{} lies outside {} to {}", shown.trim(), -bound, bound - 1.0))
}

fn too_large() -> Fault {
    Error::Overflow.because("the result is too large for its type")
}

/// QuickBASIC's SINGLE, which is rounded only when it is stored (`qb12_numeric`).
pub struct IeeeSingle;

impl Number for IeeeSingle {
    const SIZE: usize = 4;
    const NOTATION: Notation = Notation::SINGLE;

    fn stored(value: f64) -> Result<Word, Fault> {
        Self::result((value as f32).into())
    }

    fn result(value: f64) -> Result<Word, Fault> {
        IeeeDouble::stored(value)
    }

    fn rounded(word: Word) -> f64 {
        IeeeDouble::rounded(word)
    }

    fn encode(word: Word) -> u64 {
        (word.real() as f32).to_bits().into()
    }

    fn decode(bits: u64) -> Word {
        Word::from_real(f32::from_bits(bits as u32).into())
    }

    fn from_numeral(numeral: &Numeral) -> Result<Word, Fault> {
        Self::stored(numeral.parse::<f32>().into())
    }

    fn step(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault> {
        let (next, goes_on) = next_single(counter.real(), step.real(), limit.real());
        *counter = Self::result(next.into())?;
        Ok(goes_on)
    }
}

pub struct IeeeDouble;

impl Number for IeeeDouble {
    const SIZE: usize = 8;
    const NOTATION: Notation = Notation::DOUBLE;

    fn stored(value: f64) -> Result<Word, Fault> {
        if value.is_finite() { Ok(Word::from_real(value)) } else { Err(too_large()) }
    }

    fn rounded(word: Word) -> f64 {
        Basic::Quick.round(word.real())
    }

    fn encode(word: Word) -> u64 {
        word.0
    }

    fn decode(bits: u64) -> Word {
        Word(bits)
    }

    /// As with a SINGLE, the sum is compared before it is rounded.
    fn step(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault> {
        let sum = Extended::from(counter.real()) + step.real().into();
        *counter = Self::stored(sum.nearest())?;
        Ok(within((sum - limit.real().into()).nearest(), step.real(), 0.0))
    }
}

/// GW-BASIC's Microsoft Binary numbers. A single fits in an IEEE double and is kept as one; a double is kept as it is.
pub struct MicrosoftBinary<const BITS: u32>;
pub type MicrosoftSingle = MicrosoftBinary<24>;
pub type MicrosoftDouble = MicrosoftBinary<56>;

impl<const BITS: u32> MicrosoftBinary<BITS> {
    fn unpack(word: Word) -> Mbf<BITS> {
        if Self::IS_REAL { Mbf::from_f64(word.real()).unwrap_or(Mbf::MAX) } else { Mbf::from_bits(word.0) }
    }

    fn pack(number: Mbf<BITS>) -> Word {
        if Self::IS_REAL { Word::from_real(number.to_f64()) } else { Word(number.to_bits()) }
    }

    /// After an error GW-BASIC goes on with the largest number that has the sign of `estimate`.
    fn or_largest(result: Option<Mbf<BITS>>, error: fn() -> Fault, estimate: f64) -> Result<Word, Fault> {
        let largest = if estimate < 0.0 { Mbf::MAX.negated() } else { Mbf::MAX };
        result.map(Self::pack).ok_or_else(|| error().with_substitute(Self::pack(largest)))
    }
}

impl<const BITS: u32> Number for MicrosoftBinary<BITS> {
    const SIZE: usize = BITS as usize / 8 + 1;
    const NOTATION: Notation = if Self::IS_REAL { Notation::SINGLE } else { Notation::DOUBLE };
    const IS_REAL: bool = BITS <= f64::MANTISSA_DIGITS;

    fn stored(value: f64) -> Result<Word, Fault> {
        Self::or_largest(Mbf::from_f64(value), too_large, value)
    }

    fn real(word: Word) -> f64 {
        if Self::IS_REAL { word.real() } else { Self::unpack(word).to_f64() }
    }

    fn rounded(word: Word) -> f64 {
        Basic::Gw.round(Self::real(word))
    }

    fn encode(word: Word) -> u64 {
        Self::unpack(word).to_bits()
    }

    fn decode(bits: u64) -> Word {
        Self::pack(Mbf::from_bits(bits))
    }

    fn from_numeral(numeral: &Numeral) -> Result<Word, Fault> {
        // More digits than a single has make a double, which is then rounded.
        if Self::IS_REAL && numeral.whole > 9_999_999 {
            return Self::stored(MicrosoftDouble::from_numeral(numeral).map_or(numeral.parse(), MicrosoftDouble::real));
        }
        let number = Mbf::from_decimal(numeral.whole, numeral.exponent);
        let signed = number.map(|number| if numeral.negative { number.negated() } else { number });
        Self::or_largest(signed, too_large, if numeral.negative { -1.0 } else { 1.0 })
    }

    fn digits(word: Word) -> Digits {
        Self::unpack(word).digits()
    }

    fn order(a: Word, b: Word) -> Ordering {
        Self::unpack(a).compare(Self::unpack(b))
    }

    fn negate(a: Word) -> Result<Word, Fault> {
        Ok(Self::pack(Self::unpack(a).negated()))
    }

    fn fix(a: Word) -> Word {
        Self::pack(Self::unpack(a).trunc())
    }

    fn add(a: Word, b: Word) -> Result<Word, Fault> {
        Self::or_largest(Self::unpack(a).checked_add(Self::unpack(b)), too_large, Self::real(a))
    }

    fn multiply(a: Word, b: Word) -> Result<Word, Fault> {
        Self::or_largest(Self::unpack(a).checked_mul(Self::unpack(b)), too_large, Self::real(a) * Self::real(b))
    }

    fn divide(a: Word, b: Word) -> Result<Word, Fault> {
        let error = if Self::real(b) == 0.0 { division_by_zero } else { too_large };
        Self::or_largest(Self::unpack(a).checked_div(Self::unpack(b)), error, Self::real(a) * Self::real(b).signum())
    }

    fn step(counter: &mut Word, step: Word, limit: Word) -> Result<bool, Fault> {
        *counter = Self::add(*counter, step)?;
        let past = if Self::real(step) < 0.0 { Ordering::Less } else { Ordering::Greater };
        Ok(Self::order(*counter, limit) != past)
    }
}

/// The Model 100's numbers of so many decimal digits. All its arithmetic is done with 14.
pub struct Decimal<const DIGITS: u32>;

impl<const DIGITS: u32> Decimal<DIGITS> {
    fn pack(number: model100::Decimal) -> Result<Word, Fault> {
        number.rounded(DIGITS).value().map(Word::from_real).ok_or_else(too_large)
    }

    fn unpack(word: Word) -> model100::Decimal {
        model100::Decimal::of(word.real())
    }
}

impl<const DIGITS: u32> Number for Decimal<DIGITS> {
    const SIZE: usize = 8;
    const NOTATION: Notation = Notation { significant: model100::DIGITS as usize, letter: 'E', leading_zeros: Some(1) };

    fn stored(value: f64) -> Result<Word, Fault> {
        Self::pack(model100::Decimal::of(value))
    }

    fn rounded(word: Word) -> f64 {
        word.real().trunc()
    }

    fn encode(word: Word) -> u64 {
        word.0
    }

    fn decode(bits: u64) -> Word {
        Word(bits)
    }

    fn digits(word: Word) -> Digits {
        Digits::of(word.real()).rounded(DIGITS as i32)
    }

    fn add(a: Word, b: Word) -> Result<Word, Fault> {
        Self::pack(Self::unpack(a).plus(Self::unpack(b)))
    }

    fn multiply(a: Word, b: Word) -> Result<Word, Fault> {
        Self::pack(Self::unpack(a).times(Self::unpack(b)))
    }

    fn divide(a: Word, b: Word) -> Result<Word, Fault> {
        Self::pack(Self::unpack(a).over(Self::unpack(b)).ok_or_else(division_by_zero)?)
    }

    fn sqrt(a: Word) -> Result<Word, Fault> {
        Self::pack(Self::unpack(a).sqrt().unwrap_or_default())
    }
}
