//! PRINT USING (`qb10_format`).
//!
//! Left out: QuickBASIC can turn to exponent form when a number overflows its field by far; here it never does.

use super::{Digits, Notation};

/// The most digit positions that a field may have.
const MAX_FIELD_DIGITS: usize = 24;

/// Why an item could not be formatted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsingError {
    NoField,
    /// A string met a field for a number, or the reverse.
    WrongKind,
    TooManyDigits,
}

/// A format string, and how far it has been used.
#[derive(Clone, Debug, Default)]
pub struct Using {
    format: Vec<u8>,
    at: usize,
}

enum Field {
    /// So many characters, or the whole string.
    Text(Option<usize>),
    Number(NumberField),
}

#[derive(Default)]
struct NumberField {
    /// Columns before the point, a leading `+` included.
    before: usize,
    /// Digits after the point, if there is one.
    after: Option<usize>,
    leading_plus: bool,
    trailing_sign: Option<u8>,
    stars: bool,
    dollar: bool,
    commas: bool,
    exponent_digits: Option<usize>,
}

impl Using {
    pub fn new(format: &[u8]) -> Self {
        Self { format: format.to_vec(), at: 0 }
    }

    /// The text up to the next field, and a number in that field.
    pub fn number(&mut self, value: &Digits, notation: Notation) -> Result<Vec<u8>, UsingError> {
        let (mut out, Field::Number(field)) = self.next_field()? else { return Err(UsingError::WrongKind) };
        if field.before + field.after.unwrap_or(0) > MAX_FIELD_DIGITS {
            return Err(UsingError::TooManyDigits);
        }
        out.extend(field.fill(value, notation.letter).bytes());
        Ok(out)
    }

    /// The text up to the next field, and a string in that field.
    pub fn text(&mut self, value: &[u8]) -> Result<Vec<u8>, UsingError> {
        let (mut out, Field::Text(width)) = self.next_field()? else { return Err(UsingError::WrongKind) };
        out.extend(value.iter().chain(std::iter::repeat(&b' ')).take(width.unwrap_or(value.len())));
        Ok(out)
    }

    /// The text that follows the last item, up to the next field or the end.
    pub fn finish(&mut self) -> Vec<u8> {
        let mut out = Vec::new();
        self.scan(&mut out);
        out
    }

    /// Starts the format again when it is used up.
    fn next_field(&mut self) -> Result<(Vec<u8>, Field), UsingError> {
        let mut out = Vec::new();
        let field = self.scan(&mut out).or_else(|| {
            self.at = 0;
            self.scan(&mut out)
        });
        Ok((out, field.ok_or(UsingError::NoField)?))
    }

    fn scan(&mut self, out: &mut Vec<u8>) -> Option<Field> {
        loop {
            let rest = &self.format[self.at..];
            if let Some((field, length)) = Field::parse(rest) {
                self.at += length;
                return Some(field);
            }
            let escaped = usize::from(matches!(rest, [b'_', _, ..]));
            out.push(*rest.get(escaped)?);
            self.at += 1 + escaped;
        }
    }
}

impl Field {
    /// The field at the start of `format`, and its length.
    fn parse(format: &[u8]) -> Option<(Self, usize)> {
        match format.first()? {
            b'!' => Some((Self::Text(Some(1)), 1)),
            b'&' => Some((Self::Text(None), 1)),
            b'\\' => {
                let width = 2 + format[1..].iter().take_while(|&&byte| byte == b' ').count();
                (format.get(width - 1) == Some(&b'\\')).then_some((Self::Text(Some(width)), width))
            }
            _ => NumberField::parse(format).map(|(field, length)| (Self::Number(field), length)),
        }
    }
}

impl NumberField {
    fn parse(format: &[u8]) -> Option<(Self, usize)> {
        let mut field = Self { leading_plus: format.starts_with(b"+"), ..Self::default() };
        let mut at = usize::from(field.leading_plus);
        (field.stars, field.dollar, at) = match &format[at..] {
            [b'*', b'*', b'$', ..] => (true, true, at + 3),
            [b'*', b'*', ..] => (true, false, at + 2),
            [b'$', b'$', ..] => (false, true, at + 2),
            [b'#', ..] | [b'.', b'#', ..] => (false, false, at),
            _ => return None,
        };
        let run = |from: usize, of: &[u8]| format[from..].iter().take_while(|byte| of.contains(byte)).count();
        at += run(at, b"#,");
        (field.before, field.commas) = (at, format[..at].contains(&b','));
        if format.get(at) == Some(&b'.') {
            let after = run(at + 1, b"#");
            (field.after, at) = (Some(after), at + 1 + after);
        }
        if let carets @ 4.. = run(at, b"^").min(5) {
            (field.exponent_digits, at) = (Some(carets - 2), at + carets);
        }
        field.trailing_sign = format.get(at).copied().filter(|sign| !field.leading_plus && b"+-".contains(sign));
        at += usize::from(field.trailing_sign.is_some());
        Some((field, at))
    }

    fn fill(&self, value: &Digits, letter: char) -> String {
        let after = self.after.unwrap_or(0) as i32;
        let round = |keep: i32| value.rounded(keep.min(Notation::DOUBLE.significant as i32));
        let (number, point, exponent) = match self.exponent_digits {
            None => {
                let number = round(value.point() + after);
                let point = number.point();
                (number, point, String::new())
            }
            Some(digits) => {
                let reserved = usize::from(self.trailing_sign.is_none()) + usize::from(self.dollar);
                let whole = (self.before.saturating_sub(reserved) as i32).max(i32::from(after == 0));
                let number = round(whole + after);
                let (point, power) = if number.is_zero() { (0, 0) } else { (whole, number.point() - whole) };
                (number, point, format!("{letter}{power:+0width$}", width = digits + 1))
            }
        };
        let sign = match (value.negative, self.leading_plus, self.trailing_sign) {
            (true, _, None) => "-",
            (false, true, _) => "+",
            _ => "",
        };
        let mut head = String::from(sign) + if self.dollar { "$" } else { "" };
        for place in 0..point {
            if place > 0 && self.commas && exponent.is_empty() && (point - place) % 3 == 0 {
                head.push(',');
            }
            head += &number.places(place..place + 1);
        }
        if point <= 0 && (head.len() < self.before || self.after.is_none()) {
            head.push('0');
        }
        let padding = match self.before.checked_sub(head.len()) {
            Some(spare) => if self.stars { "*" } else { " " }.repeat(spare),
            None => "%".to_owned(),
        };
        let fraction = self.after.map_or(String::new(), |_| format!(".{}", number.places(point..point + after)));
        let trailing = match (self.trailing_sign, value.negative) {
            (None, _) => "",
            (_, true) => "-",
            (Some(b'+'), false) => "+",
            (_, false) => " ",
        };
        format!("{padding}{head}{fraction}{exponent}{trailing}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fills_fields_as_quickbasic_did() {
        let rows = [
            (0.0_f32, " 0.00000|0.00|.000|  0| +0.0| 0.00 | 0.00E+00|***0.0|  $0.00"),
            (-0.5, "-0.50000|-.50|%-.500| -1| -0.5| 0.50-|-5.00E-01|**-0.5| -$0.50"),
            (-0.000_004, "-0.00000|-.00|%-.000| -0| -0.0| 0.00-|-4.00E-06|**-0.0| -$0.00"),
            (99.999_99, "99.99999|%100.00|%100.000|100|%+100.0|%100.00 | 1.00E+02|*100.0|$100.00"),
        ];
        for (value, expected) in rows {
            let mut using = Using::new(b"##.#####|#.##|.###|###|+##.#|##.##-|##.##^^^^|**##.#|$$##.##");
            let fields = (0..9).flat_map(|_| using.number(&Digits::of(value.into()), Notation::SINGLE).unwrap());
            assert_eq!(String::from_utf8(fields.collect()).unwrap(), expected);
        }
    }

    #[test]
    fn refuses_items_that_have_no_field() {
        assert_eq!(Using::new(b"plain").text(b"A"), Err(UsingError::NoField));
        assert_eq!(Using::new(b"##").text(b"A"), Err(UsingError::WrongKind));
    }
}
