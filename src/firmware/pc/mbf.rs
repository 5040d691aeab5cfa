//! Microsoft Binary Format: the numbers of GW-BASIC, with its rounding.
//!
//! The rules were fitted to PC-BASIC as a black box (`fixtures/pc/mbf.txt`), and agree with `gw04_numeric`. Working
//! values carry one guard byte below the mantissa; each operation has its own way of filling it.

use std::cmp::Ordering;

use super::Digits;

/// 24 bits of mantissa. A double has 56.
pub type MbfSingle = Mbf<24>;

/// A number as it lies in memory: the exponent byte, the sign, then the mantissa without its leading 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mbf<const BITS: u32>(u64);

const BIAS: i32 = 128;
const GUARD_BITS: u32 = 8;
const GUARD: u64 = 0xFF;
const HALF: u64 = 0x80;

/// A positive working value: the fraction `mantissa` / 2^(BITS + 8), at least a half, times 2^`exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Working<const BITS: u32> {
    exponent: i32,
    mantissa: u64,
}

impl<const BITS: u32> Working<BITS> {
    const WIDTH: u32 = BITS + GUARD_BITS;

    /// Shifts a mantissa that is not zero into place. Bits that fall off are lost.
    fn normalised(exponent: i32, mantissa: u128) -> Self {
        let zeros = mantissa.leading_zeros();
        let exponent = exponent + (u128::BITS - zeros) as i32 - Self::WIDTH as i32;
        Self { exponent, mantissa: (mantissa << zeros >> (u128::BITS - Self::WIDTH)) as u64 }
    }

    fn whole(number: u128) -> Self {
        Self::normalised(Self::WIDTH as i32, number)
    }

    /// The mantissa of a smaller value at this one's exponent, and whether bits fell off.
    fn align(self, smaller: Self) -> (u64, bool) {
        let shift = (self.exponent - smaller.exponent) as u32;
        let aligned = smaller.mantissa.checked_shr(shift).unwrap_or(0);
        (aligned, aligned.checked_shl(shift) != Some(smaller.mantissa))
    }

    fn plus(self, smaller: Self) -> Self {
        let (aligned, inexact) = self.align(smaller);
        let sum = Self::normalised(self.exponent, u128::from(self.mantissa) + u128::from(aligned));
        Self { mantissa: sum.mantissa | u64::from(inexact), ..sum }
    }

    /// `None` if nothing is left.
    fn minus(self, smaller: Self) -> Option<Self> {
        let (aligned, inexact) = self.align(smaller);
        if aligned < HALF + u64::from(!inexact) {
            return Some(self);
        }
        let mut difference = self.mantissa - aligned;
        // An even mantissa is rounded down from a little over a half, before it is shifted into place.
        if difference & 0x1C0 == HALF && (difference & 0x1F != 0 || inexact && difference & 0x20 == 0) {
            difference -= HALF;
        }
        (difference != 0).then(|| Self::normalised(self.exponent, difference.into()))
    }

    /// Long division in which the divisor loses a bit at each step, so that quotients run a little high.
    fn over(self, divisor: Self) -> Self {
        let (mut rest, mut quotient) = (self.mantissa, 0_u64);
        for step in 0..Self::WIDTH {
            let part = divisor.mantissa >> step;
            let fits = rest > part;
            rest -= if fits { part } else { 0 };
            quotient = quotient << 1 | u64::from(fits);
        }
        Self::normalised(self.exponent - divisor.exponent + 1, quotient.into())
    }

    fn times_ten(self) -> Self {
        Self { exponent: self.exponent + 3, ..self }.plus(Self { exponent: self.exponent + 1, ..self })
    }

    fn over_ten(self) -> Self {
        self.over(Self::whole(10))
    }

    /// Without its guard byte, halves upwards.
    fn carried(self) -> Self {
        Self::normalised(self.exponent, (u128::from(self.mantissa) + u128::from(HALF)) & !u128::from(GUARD))
    }
}

impl<const BITS: u32> Mbf<BITS> {
    pub const ZERO: Self = Self(0);
    pub const MAX: Self = Self(0xFF << BITS | (Self::SIGN - 1));
    const SIGN: u64 = 1 << (BITS - 1);

    /// From its bytes read as a little-endian number.
    pub fn from_bits(bits: u64) -> Self {
        if bits >> BITS == 0 { Self::ZERO } else { Self(bits) }
    }

    pub fn to_bits(self) -> u64 {
        self.0
    }

    pub fn is_negative(self) -> bool {
        self.0 & Self::SIGN != 0
    }

    /// The mantissa with its leading 1.
    pub fn mantissa(self) -> u64 {
        self.0 & (Self::SIGN - 1) | Self::SIGN
    }

    fn working(self) -> Option<Working<BITS>> {
        (self != Self::ZERO)
            .then(|| Working { exponent: (self.0 >> BITS) as i32 - BIAS, mantissa: self.mantissa() << GUARD_BITS })
    }

    /// Rounds the guard byte away, halves to even. `None` is an overflow; an underflow gives zero.
    fn rounded(negative: bool, value: Working<BITS>) -> Option<Self> {
        let kept = value.mantissa >> GUARD_BITS;
        let mantissa = kept + u64::from(value.mantissa & GUARD > HALF - (kept & 1));
        match value.exponent + BIAS + (mantissa >> BITS) as i32 {
            ..=0 => Some(Self::ZERO),
            256.. => None,
            biased => {
                Some(Self((biased as u64) << BITS | mantissa & (Self::SIGN - 1) | (Self::SIGN * negative as u64)))
            }
        }
    }

    pub fn from_f64(value: f64) -> Option<Self> {
        if value == 0.0 {
            return Some(Self::ZERO);
        }
        let bits = value.to_bits();
        let exponent = (bits >> 52 & 0x7FF) as i32 - 1022;
        Self::rounded(value < 0.0, Working { exponent, mantissa: (bits << 11 | 1 << 63) >> (56 - BITS) })
    }

    /// Exact for a single; a double loses its last three bits.
    pub fn to_f64(self) -> f64 {
        let Some(value) = self.working() else { return 0.0 };
        let fraction = value.mantissa << (57 - BITS) >> 12;
        f64::from_bits(u64::from(self.is_negative()) << 63 | ((value.exponent + 1022) as u64) << 52 | fraction)
    }

    pub fn negated(self) -> Self {
        Self::from_bits(self.0 ^ Self::SIGN)
    }

    pub fn checked_add(self, other: Self) -> Option<Self> {
        let (Some(a), Some(b)) = (self.working(), other.working()) else { return Some(Self(self.0 | other.0)) };
        let (large, small, negative) = if a >= b { (a, b, self.is_negative()) } else { (b, a, other.is_negative()) };
        if self.is_negative() == other.is_negative() {
            Self::rounded(negative, large.plus(small))
        } else {
            large.minus(small).map_or(Some(Self::ZERO), |difference| Self::rounded(negative, difference))
        }
    }

    pub fn checked_mul(self, other: Self) -> Option<Self> {
        let (Some(a), Some(b)) = (self.working(), other.working()) else { return Some(Self::ZERO) };
        let exponent = a.exponent + b.exponent - Working::<BITS>::WIDTH as i32;
        let mut product = Working::normalised(exponent, u128::from(a.mantissa) * u128::from(b.mantissa));
        // Only three guard bits count, so up to five eighths passes for a tie.
        product.mantissa &= !0x1F;
        Self::rounded(self.is_negative() != other.is_negative(), product)
    }

    /// `None` also for a divisor of zero.
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        let by = divisor.working()?;
        let negative = self.is_negative() != divisor.is_negative();
        self.working().map_or(Some(Self::ZERO), |dividend| Self::rounded(negative, dividend.over(by)))
    }

    /// Without its fraction.
    pub fn trunc(self) -> Self {
        match self.working().map_or(0, |value| value.exponent) {
            ..=0 => Self::ZERO,
            whole_bits => Self(self.0 & u64::MAX << BITS.saturating_sub(whole_bits as u32)),
        }
    }

    /// `whole` times ten to the power `exponent`, as a typed number is read: a factor of ten at a time.
    pub fn from_decimal(whole: u128, exponent: i32) -> Option<Self> {
        /// Beyond this every number has left the range.
        const REACH: i32 = 100;
        if whole == 0 {
            return Some(Self::ZERO);
        }
        let mut value = Working::<BITS>::whole(whole);
        value.mantissa &= !GUARD;
        for _ in 0..exponent.clamp(-REACH, REACH).abs() {
            value = if exponent > 0 { value.times_ten() } else { value.over_ten() };
        }
        Self::rounded(false, value)
    }

    /// The 7 or 16 digits that GW-BASIC prints. Its scaling rounds on the way, which makes 1/3 into .3333334.
    pub fn digits(self) -> Digits {
        let Some(mut value) = self.working() else { return Digits::default() };
        let smallest = if BITS == 24 { 10_u128.pow(6) } else { 10_u128.pow(15) };
        let just_under = |number| {
            let bound = Working::<BITS>::whole(number);
            Working { mantissa: bound.mantissa - (1 << GUARD_BITS), ..bound }
        };
        let mut exponent = 0;
        while value > Working::whole(10 * smallest - 1) {
            (value, exponent) = (value.over_ten(), exponent + 1);
        }
        value = value.carried();
        while value < just_under(smallest) {
            (value, exponent) = (value.times_ten(), exponent - 1);
        }
        let value = value.carried();
        let halves = value.mantissa >> (Working::<BITS>::WIDTH as i32 - value.exponent - 1);
        Digits::new(self.is_negative(), halves.div_ceil(2).to_string().as_bytes(), exponent)
    }

    pub fn compare(self, other: Self) -> Ordering {
        let key = |number: Self| {
            let size = i128::from(number.0 | Self::SIGN);
            if number.is_negative() { -size } else { size }
        };
        key(self).cmp(&key(other))
    }
}

#[cfg(test)]
mod tests {
    use super::super::Notation;
    use super::*;

    fn agrees<const BITS: u32>(operation: &str, a: &str, b: &str, result: &str, notation: Notation) -> bool {
        let number = |hex| Mbf::<BITS>::from_bits(u64::from_str_radix(hex, 16).unwrap());
        let computed = match operation {
            "+" => number(a).checked_add(number(b)),
            "*" => number(a).checked_mul(number(b)),
            "/" => number(a).checked_div(number(b)),
            "val" => Mbf::from_decimal(a.parse().unwrap(), b.parse().unwrap()),
            _ => return number(a).digits().text(notation).trim() == result,
        };
        computed == Some(number(result))
    }

    #[test]
    fn agrees_with_the_recorded_vectors() {
        let differs = |line: &&str| match line.split(' ').collect::<Vec<_>>()[..] {
            ["!", operation, a, b, result] => !agrees::<24>(operation, a, b, result, Notation::SINGLE),
            ["#", operation, a, b, result] => !agrees::<56>(operation, a, b, result, Notation::DOUBLE),
            _ => true,
        };
        let wrong: Vec<_> = include_str!("../../../fixtures/pc/mbf.txt").lines().filter(differs).collect();
        assert!(wrong.is_empty(), "{wrong:#?}");
    }

    #[test]
    fn converts_and_overflows() {
        assert_eq!(MbfSingle::from_f64(1.5).unwrap().to_bits(), 0x8140_0000);
        assert_eq!(Mbf::<56>::from_f64(-2.75).unwrap().trunc().to_f64(), -2.0);
        assert_eq!(MbfSingle::MAX.checked_add(MbfSingle::MAX), None);
        assert_eq!(MbfSingle::from_f64(1e-40), Some(MbfSingle::ZERO));
    }
}
