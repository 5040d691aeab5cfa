//! The numbers of the Atari's floating-point ROM: five digits of base 100 and a power of 100.
//!
//! Every operation cuts its result towards zero; nothing is rounded. The digits are kept as one binary integer, and
//! become BCD only on their way to memory. Case 18 checks every operation bit for bit.

mod functions;
#[cfg(test)]
mod tests;
mod text;

use std::ops::Neg;

pub use functions::Angles;

use super::ErrorCode;

type Outcome = Result<Decimal, ErrorCode>;

/// The value is `mantissa / UNIT × 100^exponent`, with the mantissa in `UNIT..100 × UNIT`.
const UNIT: u64 = 100_000_000;
const MANTISSA_BITS: u32 = 34;
const EXCESS: i32 = 64;
/// From 1E-98 to below 1E98.
const MIN_EXPONENT: i32 = -49;
const MAX_EXPONENT: i32 = 48;

/// The excess-64 exponent above the mantissa, and the whole negated for a negative number. Zero is 0. So packed,
/// numbers compare as integers do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(i64);

impl Decimal {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self::new(1, 0);
    /// What a number takes in memory.
    pub const BYTES: usize = 6;

    /// The constant `digits × 10^power`, which must be in range.
    const fn new(digits: i64, power: i32) -> Self {
        let mantissa = digits.unsigned_abs() * if power % 2 == 0 { 1 } else { 10 };
        match Self::normalised(digits < 0, mantissa, power.div_euclid(2) + 4) {
            Ok(number) => number,
            Err(_) => panic!("a constant out of range"),
        }
    }

    #[inline]
    const fn normalised(negative: bool, mut mantissa: u64, mut exponent: i32) -> Outcome {
        if mantissa == 0 {
            return Ok(Self::ZERO);
        }
        while mantissa >= 100 * UNIT {
            mantissa /= 100;
            exponent += 1;
        }
        while mantissa < UNIT {
            mantissa *= 100;
            exponent -= 1;
        }
        if exponent > MAX_EXPONENT {
            Err(ErrorCode::Overflow)
        } else if exponent < MIN_EXPONENT {
            Ok(Self::ZERO)
        } else {
            Ok(Self::packed(negative, mantissa, exponent))
        }
    }

    #[inline]
    const fn packed(negative: bool, mantissa: u64, exponent: i32) -> Self {
        let magnitude = ((exponent + EXCESS) as i64) << MANTISSA_BITS | mantissa as i64;
        Self(if negative { -magnitude } else { magnitude })
    }

    #[inline]
    fn mantissa(self) -> u64 {
        self.0.unsigned_abs() & ((1 << MANTISSA_BITS) - 1)
    }

    #[inline]
    fn exponent(self) -> i32 {
        (self.0.unsigned_abs() >> MANTISSA_BITS) as i32 - EXCESS
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    pub fn sign(self) -> Self {
        Self(Self::ONE.0 * self.0.signum())
    }

    /// The smaller operand loses its digits beyond the larger one's last before they are added: 1 - 1E-9 is 1.
    #[inline]
    pub fn plus(self, other: Self) -> Outcome {
        let (large, small) = if self.abs() >= other.abs() { (self, other) } else { (other, self) };
        let aligned = drop_digits(small.mantissa(), large.exponent() - small.exponent());
        let alike = large.is_negative() == small.is_negative();
        let sum = if alike { large.mantissa() + aligned } else { large.mantissa() - aligned };
        Self::normalised(large.is_negative(), sum, large.exponent())
    }

    #[inline]
    pub fn minus(self, other: Self) -> Outcome {
        self.plus(-other)
    }

    #[inline]
    pub fn times(self, other: Self) -> Outcome {
        // In two parts, because the whole product can pass 64 bits.
        let (left, right) = (self.mantissa(), other.mantissa());
        let product = left / UNIT * right + left % UNIT * right / UNIT;
        Self::normalised(self.is_negative() != other.is_negative(), product, self.exponent() + other.exponent())
    }

    #[inline]
    pub fn over(self, other: Self) -> Outcome {
        let (dividend, divisor) = (self.mantissa() * UNIT, other.mantissa());
        let mut quotient = dividend.checked_div(divisor).ok_or(ErrorCode::Overflow)?;
        let mut exponent = self.exponent() - other.exponent();
        if quotient < UNIT {
            quotient = quotient * 100 + dividend % divisor * 100 / divisor;
            exponent -= 1;
        }
        Self::normalised(self.is_negative() != other.is_negative(), quotient, exponent)
    }

    /// INT.
    #[inline]
    pub fn floor(self) -> Outcome {
        let whole = match self.exponent() {
            ..0 => Self::ZERO,
            exponent @ 0..4 => {
                let mantissa = drop_digits(self.mantissa(), 4 - exponent) * 100u64.pow(4 - exponent as u32);
                Self::packed(self.is_negative(), mantissa, exponent)
            }
            _ => self,
        };
        if whole > self { whole.minus(Self::ONE) } else { Ok(whole) }
    }

    /// The nearest whole number, for a coordinate, an address, a subscript or a line.
    #[inline]
    pub fn to_word(self) -> Result<u16, ErrorCode> {
        let whole = match self.exponent() {
            _ if self.is_negative() => return Err(ErrorCode::Value),
            // The ROM rounds by the first digit pair, however small the number: 0.005 gives 1 (case 19).
            ..0 => u64::from(self.mantissa() >= 50 * UNIT),
            exponent @ 0..3 => (drop_digits(self.mantissa(), 3 - exponent) + 50) / 100,
            _ => return Err(ErrorCode::Value),
        };
        whole.try_into().map_err(|_| ErrorCode::Value)
    }

    /// The number in 64 bits, all clear for zero.
    #[inline]
    pub fn to_bits(self) -> u64 {
        self.0.cast_unsigned()
    }

    /// Undoes [`Self::to_bits`].
    #[inline]
    pub fn from_bits(bits: u64) -> Self {
        Self(bits.cast_signed())
    }

    /// The six bytes of memory: sign and exponent, then BCD.
    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        let mut bytes = [(self.exponent() + EXCESS) as u8 | u8::from(self.is_negative()) << 7, 0, 0, 0, 0, 0];
        let mut rest = self.mantissa();
        for byte in bytes[1..].iter_mut().rev() {
            let pair = (rest % 100) as u8;
            *byte = pair + pair / 10 * 6;
            rest /= 100;
        }
        bytes
    }

    /// Any six bytes give a number: an array can lie over what a string left behind. The largest stands for more.
    pub fn from_bytes([first, digits @ ..]: [u8; Self::BYTES]) -> Self {
        let mantissa = digits.iter().fold(0, |sum, &byte| sum * 100 + u64::from(byte - (byte >> 4) * 6));
        let negative = first & 0x80 != 0;
        Self::normalised(negative, mantissa, i32::from(first & 0x7F) - EXCESS).unwrap_or(Self::packed(
            negative,
            100 * UNIT - 1,
            MAX_EXPONENT,
        ))
    }
}

/// Drops `pairs` digits of base 100. Each arm divides by a constant, which compiles to a multiplication.
#[inline]
fn drop_digits(mantissa: u64, pairs: i32) -> u64 {
    match pairs {
        0 => mantissa,
        1 => mantissa / 100,
        2 => mantissa / 10_000,
        3 => mantissa / 1_000_000,
        4 => mantissa / UNIT,
        _ => 0,
    }
}

impl Neg for Decimal {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl From<u16> for Decimal {
    #[inline]
    fn from(whole: u16) -> Self {
        let whole = u64::from(whole);
        match whole {
            0 => Self::ZERO,
            1..100 => Self::packed(false, whole * UNIT, 0),
            100..10_000 => Self::packed(false, whole * (UNIT / 100), 1),
            _ => Self::packed(false, whole * (UNIT / 10_000), 2),
        }
    }
}

impl From<u8> for Decimal {
    #[inline]
    fn from(whole: u8) -> Self {
        u16::from(whole).into()
    }
}

impl From<bool> for Decimal {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Self::ONE } else { Self::ZERO }
    }
}
