//! The Model 100's decimal arithmetic: 14 digits, halves rounded away from zero (`numbers`).
//!
//! A number is kept as the double nearest to it, which has room for 15 digits, and taken apart for each operation.

/// Digits of a double-precision number.
pub const DIGITS: u32 = 14;

/// Powers of ten that reach across the whole range.
const POWERS: [f64; 160] = {
    let mut powers = [1.0; 160];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10.0;
        index += 1;
    }
    powers
};

const TOO_LARGE: f64 = 1e63;
const SMALLEST: f64 = 1e-64;

/// `mantissa` times ten to the power `exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    pub mantissa: i128,
    pub exponent: i32,
}

fn scaled(value: f64, exponent: i32) -> f64 {
    let power = POWERS[(exponent.unsigned_abs() as usize).min(POWERS.len() - 1)];
    if exponent < 0 { value / power } else { value * power }
}

impl Decimal {
    /// The nearest number with a mantissa of exactly 14 digits, or zero.
    pub fn of(value: f64) -> Self {
        if value.abs() < SMALLEST {
            return Self::default();
        }
        let value = value.clamp(-TOO_LARGE, TOO_LARGE);
        let whole_digits = POWERS.partition_point(|&power| power <= value.abs() / SMALLEST) as i32 - 64;
        // One digit more than is kept, as the count may be one out beside a power of ten.
        let exponent = whole_digits - DIGITS as i32 - 1;
        Self { mantissa: (scaled(value, -exponent).round() as i64).into(), exponent }.rounded(DIGITS)
    }

    /// With a mantissa of exactly so many digits, or zero.
    pub fn rounded(self, digits: u32) -> Self {
        let Some(length) = self.mantissa.unsigned_abs().checked_ilog10() else { return Self::default() };
        let excess = length as i32 + 1 - digits as i32;
        let unit = 10_i128.pow(excess.unsigned_abs());
        let exponent = self.exponent.saturating_add(excess);
        if excess <= 0 {
            return Self { mantissa: self.mantissa * unit, exponent };
        }
        Self { mantissa: (self.mantissa + self.mantissa.signum() * unit / 2) / unit, exponent }.rounded(digits)
    }

    /// Rounded to 14 digits. `None` is an overflow.
    pub fn value(self) -> Option<f64> {
        let Self { mantissa, exponent } = self.rounded(DIGITS);
        let value = scaled(mantissa as i64 as f64, exponent);
        (value.abs() < TOO_LARGE).then_some(if value.abs() < SMALLEST { 0.0 } else { value })
    }

    pub fn plus(self, other: Self) -> Self {
        let size = |number: Self| (number.mantissa != 0, number.exponent);
        let (large, small) = if size(self) >= size(other) { (self, other) } else { (other, self) };
        match large.exponent.abs_diff(small.exponent) {
            shift @ ..=DIGITS if small.mantissa != 0 => {
                Self { mantissa: large.mantissa * 10_i128.pow(shift) + small.mantissa, ..small }
            }
            _ => large,
        }
    }

    pub fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }

    /// `None` for a divisor of zero.
    pub fn over(self, divisor: Self) -> Option<Self> {
        const PLACES: u32 = DIGITS + 2;
        let mantissa = (self.mantissa * 10_i128.pow(PLACES)).checked_div(divisor.mantissa)?;
        Some(Self { mantissa, exponent: self.exponent - divisor.exponent - PLACES as i32 })
    }

    /// Cut to 14 digits, not rounded: the ROM's roots run low. `None` for a negative number.
    pub fn sqrt(self) -> Option<Self> {
        let shift = DIGITS as i32 - (self.exponent & 1);
        let mantissa = (self.mantissa * 10_i128.pow(shift as u32)).checked_isqrt()?;
        Some(Self { mantissa, exponent: (self.exponent - shift) / 2 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn computes_as_the_rom_did() {
        let of = Decimal::of;
        assert_eq!(of(0.1).plus(of(0.2)).value(), Some(0.3));
        assert_eq!(of(0.0).plus(of(10.0)).value(), Some(10.0));
        let third = of(1.0).over(of(3.0)).and_then(Decimal::value).unwrap();
        assert_eq!(of(third).times(of(3.0)).value(), Some(0.999_999_999_999_99));
        assert_eq!(of(3.0).sqrt().unwrap().value(), Some(1.732_050_807_568_8));
        assert_eq!(of(1e40).times(of(1e30)).value(), None);
    }
}
