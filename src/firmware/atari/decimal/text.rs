//! Numbers from and to text.

use std::fmt;

use super::{Decimal, UNIT};

/// How many significant digits are read; the rest are dropped.
const DIGITS_READ: u32 = 9;

impl Decimal {
    /// The number that `text` begins with after any spaces, and how many bytes it took.
    pub fn parse(text: &[u8]) -> Option<(Self, usize)> {
        let (negative, rest) = signed(&text[text.iter().take_while(|&&byte| byte == b' ').count()..]);
        let (whole, rest) = digits(rest);
        let (fraction, mut rest) = rest.strip_prefix(b".").map_or((&[][..], rest), digits);
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let (mut mantissa, mut power) = (0, -(fraction.len() as i32));
        for digit in whole.iter().chain(fraction) {
            if mantissa < 10u64.pow(DIGITS_READ - 1) {
                mantissa = mantissa * 10 + u64::from(digit - b'0');
            } else {
                power += 1;
            }
        }
        if let [b'E' | b'e', after @ ..] = rest {
            let (down, after) = signed(after);
            let length = digits(after).0.len().min(2);
            if length > 0 {
                let shift = after[..length].iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
                power += if down { -shift } else { shift };
                rest = &after[length..];
            }
        }
        let number =
            Self::normalised(negative, mantissa * 10u64.pow(power.rem_euclid(2) as u32), power.div_euclid(2) + 4);
        Some((number.ok()?, text.len() - rest.len()))
    }

    /// The number as PRINT shows it: without a tenth digit, which STR$ keeps (case 19).
    pub fn as_printed(self) -> Self {
        if self.mantissa() < 10 * UNIT {
            return self;
        }
        Self::packed(self.is_negative(), self.mantissa() / 10 * 10, self.exponent())
    }
}

fn signed(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.is_zero() {
            return formatter.write_str("0");
        }
        let (sign, pairs) = (if self.is_negative() { "-" } else { "" }, format!("{:010}", self.mantissa()));
        let plain = (-1..5).contains(&self.exponent());
        let odd_power = self.mantissa() >= 10 * UNIT;
        let before_point = if plain { 2 * self.exponent() + 2 } else { 2 - i32::from(odd_power) };
        let (whole, fraction) = pairs.split_at(before_point as usize);
        let whole = if whole.is_empty() { "0" } else { whole.trim_start_matches('0') };
        match fraction.trim_end_matches('0') {
            // 1.0E-03 but 1E-04 (case 08).
            "" if odd_power && !plain => write!(formatter, "{sign}{whole}.0")?,
            "" => write!(formatter, "{sign}{whole}")?,
            fraction => write!(formatter, "{sign}{whole}.{fraction}")?,
        }
        if plain { Ok(()) } else { write!(formatter, "E{:+03}", 2 * self.exponent() + i32::from(odd_power)) }
    }
}
