//! Numbers as decimal digits, and the way PRINT and STR$ write them (`qb10_format`).

/// A number in decimal: 0.`digits` times ten to the power `point`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digits {
    pub negative: bool,
    /// In ASCII, with no zero at either end; empty for zero.
    digits: Vec<u8>,
    point: i32,
}

/// How a type of number is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    pub significant: usize,
    /// The letter before an exponent.
    pub letter: char,
    /// The zeros allowed between the point and the first digit. `None`: as many as fit in `significant` places.
    pub leading_zeros: Option<usize>,
}

impl Notation {
    pub const SINGLE: Self = Self { significant: 7, letter: 'E', leading_zeros: None };
    pub const DOUBLE: Self = Self { significant: 16, letter: 'D', leading_zeros: None };
}

impl Digits {
    /// The number with these ASCII digits, times ten to the power `exponent`.
    pub fn new(negative: bool, digits: &[u8], exponent: i32) -> Self {
        let Some(first) = digits.iter().position(|&digit| digit != b'0') else { return Self::default() };
        let last = digits.iter().rposition(|&digit| digit != b'0').unwrap_or(first);
        let point = exponent.saturating_add((digits.len() - first) as i32);
        Self { negative, digits: digits[first..=last].to_vec(), point }
    }

    /// The digits of a binary number, far enough that later rounding is that of the exact value.
    pub fn of(value: f64) -> Self {
        const PLACES: usize = 40;
        let text = format!("{:.PLACES$e}", value.abs());
        let Some((mantissa, exponent)) = text.split_once('e') else { return Self::default() };
        let exponent: i32 = exponent.parse().expect("Rust writes a whole exponent");
        Self::new(value < 0.0, mantissa.replace('.', "").as_bytes(), exponent - PLACES as i32)
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// How many digits stand before the point; negative when zeros follow it.
    pub fn point(&self) -> i32 {
        self.point
    }

    /// Rounded to so many leading digits, halves away from zero. The sign survives even if nothing else does.
    pub fn rounded(&self, keep: i32) -> Self {
        let mut kept: Vec<u8> = (-1..keep).map(|index| self.digit(index)).collect();
        if self.digit(keep) >= b'5' {
            let last = kept.iter().rposition(|&digit| digit != b'9').expect("the first is a zero");
            kept[last] += 1;
            kept[last + 1..].fill(b'0');
        }
        Self { negative: self.negative, ..Self::new(false, &kept, self.point - keep) }
    }

    fn digit(&self, index: i32) -> u8 {
        usize::try_from(index).ok().and_then(|index| self.digits.get(index)).copied().unwrap_or(b'0')
    }

    /// The digits at these places, counted from the first significant one, with zeros beyond either end.
    pub fn places(&self, places: std::ops::Range<i32>) -> String {
        places.map(|index| char::from(self.digit(index))).collect()
    }

    /// As STR$ gives it: a sign or a space, then the digits. PRINT adds a space.
    pub fn text(&self, notation: Notation) -> String {
        if self.is_zero() {
            return " 0".to_owned();
        }
        let significant = notation.significant as i32;
        let number = self.rounded(significant);
        let (length, point) = (number.digits.len() as i32, number.point);
        let leading_zeros = notation.leading_zeros.map_or(significant - length, |zeros| zeros as i32);
        let plain = (-leading_zeros..=significant).contains(&point);
        let shown_point = if plain { point } else { 1 };
        let mut text = String::from(if self.negative { '-' } else { ' ' }) + &number.places(0..shown_point);
        if length > shown_point {
            text = text + "." + &number.places(shown_point..length);
        }
        if plain { text } else { format!("{text}{}{:+03}", notation.letter, point - 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_as_quickbasic_did() {
        let singles = [
            (0.0_f32, " 0"),
            (-0.05, "-.05"),
            (1.5e-5, " .000015"),
            (0.01234567, " 1.234567E-02"),
            (1e-7, " .0000001"),
            (1e-8, " 1E-08"),
            (9_999_999.0, " 9999999"),
            (12_345_678.0, " 1.234568E+07"),
            (123_456.75, " 123456.8"),
        ];
        for (value, text) in singles {
            assert_eq!(Digits::of(value.into()).text(Notation::SINGLE), text);
        }
        for (value, text) in
            [(1e15, " 1000000000000000"), (1e16, " 1D+16"), (0.01_f32.into(), " 9.999999776482582D-03")]
        {
            assert_eq!(Digits::of(value).text(Notation::DOUBLE), text);
        }
    }
}
