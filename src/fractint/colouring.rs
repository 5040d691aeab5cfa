//! From how a pixel ended to its colour index: `inside=`, `outside=` and `logmap=`.

use std::f64::consts::PI;

use crate::fractal::escape::Escape;

/// The colour of pixels that never end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inside {
    Index(u32),
    MaxIterations,
}

/// The colour of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outside {
    Iter,
    Real,
    Imag,
    Mult,
    Summ,
    Atan,
    Index(u32),
}

impl Outside {
    /// In the order of Fractint's codes for them, -1 to -6.
    pub const NAMED: [(&str, Self); 6] = [
        ("iter", Self::Iter),
        ("real", Self::Real),
        ("imag", Self::Imag),
        ("mult", Self::Mult),
        ("summ", Self::Summ),
        ("atan", Self::Atan),
    ];

    pub fn reads_z(self) -> bool {
        !matches!(self, Self::Iter | Self::Index(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colouring {
    pub max_iterations: u32,
    pub inside: Inside,
    pub outside: Outside,
    /// Counts are squeezed logarithmically, from this one on.
    pub log_map: Option<u32>,
    /// The version of Fractint whose ways to follow: 1920 is 19.2.
    pub release: u32,
}

impl Colouring {
    /// The index on a screen of so many colours.
    #[inline(always)]
    pub fn index(&self, end: Option<Escape>, colours: u32) -> u8 {
        let value = match (end, self.inside, self.outside) {
            (None, Inside::Index(index), _) | (Some(_), _, Outside::Index(index)) => index,
            (None, Inside::MaxIterations, _) => self.squeezed(self.max_iterations, colours),
            (Some(end), _, Outside::Iter) => self.squeezed(end.count, colours),
            (Some(end), ..) => self.squeezed(self.with_z(end, colours), colours),
        };
        // Wrapping skips index 0, except with four colours or two (cases `mandel_16colours`, `mandel_4colours`).
        (match colours {
            _ if value < colours => value,
            ..=4 => value % colours,
            _ => (value - 1) % (colours - 1) + 1,
        }) as u8
    }

    fn with_z(&self, Escape { count, z }: Escape, colours: u32) -> u32 {
        let count = f64::from(count);
        let value = match self.outside {
            Outside::Real => count + z.re.trunc() + 7.0,
            Outside::Imag => count + z.im.trunc() + 7.0,
            Outside::Summ => count + (z.re + z.im).trunc(),
            Outside::Mult if z.im != 0.0 => (count * (z.re / z.im)).trunc(),
            Outside::Atan => (libm::atan2(z.im, z.re) * f64::from(colours) / PI).abs().trunc(),
            _ => count,
        };
        if value > 0.0 && value <= f64::from(self.max_iterations) {
            value as u32
        } else {
            (self.release >= 1961).into()
        }
    }

    #[inline(always)]
    fn squeezed(&self, value: u32, colours: u32) -> u32 {
        self.log_map.map_or(value, |first| self.logarithmic(value, first, colours))
    }

    fn logarithmic(&self, value: u32, first: u32, colours: u32) -> u32 {
        let first = first.min(self.max_iterations - 1);
        let past = value.saturating_sub(first);
        if past <= 1 {
            return 1;
        }
        let shifted = u32::from(first > 0);
        let scale = f64::from(colours - 1 - shifted) / libm::log((self.max_iterations - first).into());
        let logarithm = libm::log(past.into());
        if f64::from(past) / logarithm <= scale {
            past + if self.release < 2002 { shifted } else { 0 }
        } else {
            (scale * logarithm) as u32 + 1
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractal::Complex;

    const PLAIN: Colouring = Colouring {
        max_iterations: 1000,
        inside: Inside::Index(1),
        outside: Outside::Iter,
        log_map: None,
        release: 2004,
    };

    fn ended(count: u32, re: f64, im: f64) -> Option<Escape> {
        Some(Escape { count, z: Complex::new(re, im) })
    }

    #[test]
    fn counts_wrap_by_the_number_of_colours() {
        let indexes = [(256, 256), (511, 256), (16, 16), (4, 4), (7, 4), (3, 2)];
        assert_eq!(indexes.map(|(count, colours)| PLAIN.index(ended(count, 0.0, 0.0), colours)), [1, 1, 1, 0, 3, 1]);
    }

    #[test]
    fn outside_truncates_towards_zero() {
        let index = |(_, outside)| Colouring { outside, ..PLAIN }.index(ended(10, 2.9, -1.2), 256);
        assert_eq!(Outside::NAMED.map(index), [10, 19, 16, 1, 11, 31]);
    }

    #[test]
    fn a_value_out_of_range_depends_on_the_release() {
        let index = |release, re| Colouring { outside: Outside::Real, release, ..PLAIN }.index(ended(3, re, 0.0), 256);
        assert_eq!([index(2004, -50.0), index(1920, -50.0), index(2004, f64::NAN), index(2004, 1e300)], [1, 0, 1, 1]);
    }

    #[test]
    fn logmap_is_linear_at_first() {
        let index = |first, count| Colouring { log_map: Some(first), ..PLAIN }.index(ended(count, 0.0, 0.0), 256);
        // 255 / ln 1000 = 36.9, and 254 / ln 900 = 37.3.
        assert_eq!([index(0, 1), index(0, 100), index(0, 500), index(0, 999)], [1, 100, 230, 255]);
        assert_eq!([index(100, 50), index(100, 150), index(100, 600)], [1, 50, 233]);
        assert_eq!(Colouring { log_map: Some(0), inside: Inside::Index(250), ..PLAIN }.index(None, 256), 250);
    }
}
