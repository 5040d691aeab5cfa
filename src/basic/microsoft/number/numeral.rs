//! A number as it is written: in a listing, in DATA, or in an answer.

use std::str::FromStr;

use super::Precision;
use crate::basic::microsoft::Variant;

/// Digits past these cannot change any type of number.
const KEPT_DIGITS: u32 = 36;

/// `whole` times ten to the power `exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Numeral {
    pub negative: bool,
    pub whole: u128,
    pub exponent: i32,
    /// Whether it has a point or an exponent.
    floating: bool,
    /// The type that its suffix, its exponent's letter or its radix gives it.
    marked: Option<Precision>,
}

impl Numeral {
    /// The longest number at the start of `text`, which may be none and so zero, and its length.
    pub fn scan(text: &[u8]) -> (Self, usize) {
        let mut numeral = Self { negative: text.starts_with(b"-"), ..Self::default() };
        let mut at = usize::from(matches!(text.first(), Some(b'+' | b'-')));
        if text.get(at) == Some(&b'&') {
            let length = numeral.scan_radix(&text[at + 1..]);
            return (numeral, at + 1 + length);
        }
        while let Some(&byte @ (b'0'..=b'9' | b'.')) = text.get(at) {
            match byte {
                b'.' if numeral.floating => break,
                b'.' => numeral.floating = true,
                _ if numeral.whole >= 10_u128.pow(KEPT_DIGITS) => numeral.exponent += i32::from(!numeral.floating),
                _ => {
                    numeral.whole = 10 * numeral.whole + u128::from(byte - b'0');
                    numeral.exponent -= i32::from(numeral.floating);
                }
            }
            at += 1;
        }
        at += numeral.scan_exponent(&text[at..]);
        let suffix = text.get(at).and_then(|&byte| Precision::of_suffix(byte));
        numeral.marked = suffix.or(numeral.marked);
        (numeral, at + usize::from(suffix.is_some()))
    }

    fn scan_exponent(&mut self, text: &[u8]) -> usize {
        // The E of ELSE or EQV may follow a number directly.
        let ([b'E' | b'e' | b'D' | b'd', rest @ ..], false) = (text, text.get(1).is_some_and(u8::is_ascii_alphabetic))
        else {
            return 0;
        };
        let signed = usize::from(matches!(rest.first(), Some(b'+' | b'-')));
        let digits = rest[signed..].iter().take_while(|byte| byte.is_ascii_digit());
        let size = digits.clone().fold(0, |size, digit| (10 * size + i32::from(digit - b'0')).min(9999));
        self.exponent += if rest.starts_with(b"-") { -size } else { size };
        (self.floating, self.marked) = (true, text[0].eq_ignore_ascii_case(&b'D').then_some(Precision::Double));
        1 + signed + digits.count()
    }

    /// After `&`: hexadecimal or octal digits, which give the bits of a signed number.
    fn scan_radix(&mut self, text: &[u8]) -> usize {
        let (radix, mut at) = match text.first().map(u8::to_ascii_uppercase) {
            Some(b'H') => (16, 1),
            Some(b'O') => (8, 1),
            _ => (8, 0),
        };
        let mut bits = 0_u64;
        while let Some(digit) = text.get(at).and_then(|&byte| char::from(byte).to_digit(radix)) {
            (bits, at) = (bits.saturating_mul(radix.into()).saturating_add(digit.into()), at + 1);
        }
        let suffix = text.get(at).filter(|byte| b"%&".contains(byte));
        let (precision, value) = match (u16::try_from(bits), u32::try_from(bits)) {
            (Ok(bits), _) if suffix != Some(&b'&') => (Precision::Integer, i128::from(bits as i16)),
            (_, Ok(bits)) => (Precision::Long, i128::from(bits as i32)),
            _ => (Precision::Long, bits.into()),
        };
        (self.negative, self.whole, self.marked) =
            (self.negative != (value < 0), value.unsigned_abs(), Some(precision));
        at + usize::from(suffix.is_some())
    }

    /// A whole item of DATA or INPUT as a number, if that is what it is. Blanks do not count, and nothing is zero.
    pub fn of_item(text: &[u8]) -> Option<Self> {
        let text = without_blanks(text);
        let (numeral, length) = Self::scan(&text);
        (length == text.len()).then_some(numeral)
    }

    /// As VAL reads it: up to the first character that does not belong.
    pub fn leading(text: &[u8]) -> Self {
        Self::scan(&without_blanks(text)).0
    }

    /// The type that it has in a listing.
    pub fn precision(&self, variant: Variant) -> Precision {
        let fits = |most: i32| !self.floating && self.exponent == 0 && self.whole <= most as u128;
        // Zeros at the end of a fraction are no reason for a DOUBLE.
        let idle_zeros = (1..=-self.exponent).take(KEPT_DIGITS as usize);
        let idle_zeros = idle_zeros.take_while(|&zeros| self.whole.is_multiple_of(10_u128.pow(zeros as u32))).count();
        match self.marked {
            Some(precision) => precision,
            None if fits(i16::MAX.into()) => Precision::Integer,
            None if variant == Variant::Quick && fits(i32::MAX) => Precision::Long,
            None if variant == Variant::Model100 || self.whole / 10_u128.pow(idle_zeros as u32) > 9_999_999 => {
                Precision::Double
            }
            None => Precision::Single,
        }
    }

    /// The nearest IEEE number.
    pub(super) fn parse<T: FromStr + Default>(&self) -> T {
        let sign = if self.negative { "-" } else { "" };
        format!("{sign}{}e{}", self.whole, self.exponent).parse().unwrap_or_default()
    }
}

fn without_blanks(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

impl Precision {
    pub fn of_suffix(suffix: u8) -> Option<Self> {
        match suffix {
            b'%' => Some(Self::Integer),
            b'&' => Some(Self::Long),
            b'!' => Some(Self::Single),
            b'#' => Some(Self::Double),
            _ => None,
        }
    }
}
