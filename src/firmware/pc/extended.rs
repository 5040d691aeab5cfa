//! The 8087's 80-bit numbers, on which QuickBASIC evaluates expressions: 64 bits of mantissa, halves to even.
//!
//! Left out: infinities and the limits of the exponent, which a value meets when it is stored.

use std::ops::{Add, Mul, Neg, Sub};

/// `mantissa` times two to the power `exponent`. The mantissa's top bit is set unless it is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extended {
    negative: bool,
    exponent: i32,
    mantissa: u64,
}

/// Bits that an IEEE double lacks.
const EXTRA_BITS: u32 = u64::BITS - f64::MANTISSA_DIGITS;

impl Extended {
    /// Rounds a wider mantissa, whose lowest bit stands for everything below it as well.
    fn rounded(negative: bool, exponent: i32, wide: u128) -> Self {
        if wide == 0 {
            return Self::default();
        }
        let shift = wide.leading_zeros();
        let wide = wide << shift;
        let (high, low) = ((wide >> 64) as u64, wide as u64);
        let exponent = exponent + 64 - shift as i32;
        match high.checked_add(u64::from(low > (1 << 63) - (high & 1))) {
            Some(mantissa) => Self { negative, exponent, mantissa },
            None => Self { negative, exponent: exponent + 1, mantissa: 1 << 63 },
        }
    }

    /// `None` for a divisor of zero.
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        let (dividend, by) = (u128::from(self.mantissa) << 64, u128::from(divisor.mantissa));
        let high = dividend.checked_div(by)?;
        let rest = (dividend - high * by) << 8;
        let low = rest / by;
        let wide = high << 8 | low | u128::from(rest != low * by);
        Some(Self::rounded(self.negative != divisor.negative, self.exponent - divisor.exponent - 72, wide))
    }

    /// `None` for a negative number.
    pub fn checked_sqrt(self) -> Option<Self> {
        let shift = 64 - (self.exponent & 1);
        let square = u128::from(self.mantissa) << shift;
        let root = square.isqrt();
        // A root never lies exactly half way, and is past it when the remainder exceeds the root.
        let wide = root + u128::from(square - root * root > root);
        (!self.negative || self.mantissa == 0).then(|| Self::rounded(false, (self.exponent - shift) / 2, wide))
    }

    pub fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    /// The nearest double, as storing gives.
    pub fn nearest(self) -> f64 {
        self.scaled(self.mantissa as f64)
    }

    /// The neighbouring double with an odd mantissa, unless one is exact. Rounding that again, to a whole number or a
    /// SINGLE, gives what rounding the 80-bit value would.
    pub fn to_odd(self) -> f64 {
        let inexact = self.mantissa << f64::MANTISSA_DIGITS != 0;
        self.scaled(((self.mantissa >> EXTRA_BITS | u64::from(inexact)) << EXTRA_BITS) as f64)
    }

    fn scaled(self, mantissa: f64) -> f64 {
        libm::scalbn(if self.negative { -mantissa } else { mantissa }, self.exponent)
    }
}

impl From<f64> for Extended {
    fn from(value: f64) -> Self {
        let bits = value.to_bits();
        let (biased, fraction) = ((bits >> 52 & 0x7FF) as i32, bits & ((1 << 52) - 1));
        let mantissa = fraction | u64::from(biased != 0) << 52;
        let shift = mantissa.leading_zeros();
        match mantissa.checked_shl(shift) {
            Some(mantissa) => Self { negative: value < 0.0, exponent: biased.max(1) - 1075 - shift as i32, mantissa },
            None => Self::default(),
        }
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let size = |number: Self| (number.mantissa != 0, number.exponent, number.mantissa);
        let (large, small) = if size(self) >= size(other) { (self, other) } else { (other, self) };
        let wide = |number: Self| u128::from(number.mantissa) << 63;
        let shift = large.exponent.abs_diff(small.exponent).min(127);
        let aligned = wide(small) >> shift;
        let aligned = aligned | u128::from(aligned << shift != wide(small));
        let sum = if large.negative == small.negative { wide(large) + aligned } else { wide(large) - aligned };
        Self::rounded(large.negative, large.exponent - 63, sum)
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        Self::rounded(self.negative != other.negative, self.exponent + other.exponent, product)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_an_x87_to_the_last_bit() {
        for line in include_str!("../../../fixtures/pc/x87.txt").lines() {
            let numbers = line.split(' ').map(|hex| f64::from_bits(u64::from_str_radix(hex, 16).unwrap()));
            let [a, b, c, nearest, rest] = numbers.map(Extended::from).collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let result = (a * b + c.checked_sqrt().unwrap()).checked_div(a - c).unwrap();
            assert_eq!((result.nearest(), (result - nearest).nearest()), (nearest.nearest(), rest.nearest()), "{line}");
        }
    }
}
