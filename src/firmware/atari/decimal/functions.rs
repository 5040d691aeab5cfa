//! The functions, by the ROMs' own methods and constants, and so with their errors: 9^9 is 387420268.

use super::{Decimal, ErrorCode, Outcome, UNIT};

/// RAD or DEG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Angles {
    Radians,
    Degrees,
}

const HALF: Decimal = Decimal::new(5, -1);
const TWO: Decimal = Decimal::new(2, 0);
const ALMOST_ONE: Decimal = Decimal::new(9_999_999_999, -10);
const HALF_PI: Decimal = Decimal::new(157_079_632, -8);
const QUARTER_PI: Decimal = Decimal::new(7_853_981_634, -10);
const RIGHT_ANGLE: Decimal = Decimal::new(90, 0);
const DEGREE: Decimal = Decimal::new(174_532_925, -10);
const ROOT_TEN: Decimal = Decimal::new(316_227_766, -8);
const LOG10_E: Decimal = Decimal::new(4_342_944_819, -10);
const NEWTON_STEPS: usize = 6;

const SINE: [Decimal; 6] = series(
    [-355_149_939, 16_044_275_200, -468_175_435_500, 7_969_262_390_000, -64_596_408_670_000, 157_079_632_000_000],
    -14,
);
const ARCTANGENT: [Decimal; 11] = series(
    [
        16_054_449,
        -95_683_845,
        268_799_416,
        -492_789_080,
        703_152_000,
        -892_291_244,
        1_108_400_911,
        -1_428_315_604,
        1_999_987_744,
        -3_333_333_113,
        9_999_999_999,
    ],
    -10,
);
const LOGARITHM: [Decimal; 10] = series(
    [
        4_915_571_108,
        -5_170_494_708,
        3_920_576_195,
        -439_630_355,
        1_009_301_264,
        939_080_460,
        1_242_584_742,
        1_737_120_608,
        2_895_297_117,
        8_685_889_644,
    ],
    -10,
);
const EXPONENTIAL: [Decimal; 10] = series(
    [
        179_419,
        573_305,
        5_547_662,
        32_196_227,
        168_603_036,
        732_032_741,
        2_543_345_675,
        6_627_373_050,
        11_512_925_500,
        9_999_999_999,
    ],
    -10,
);

/// Coefficients, the highest first, in units of `10^power`.
const fn series<const N: usize>(digits: [i64; N], power: i32) -> [Decimal; N] {
    let mut coefficients = [Decimal::ZERO; N];
    let mut index = 0;
    while index < N {
        coefficients[index] = Decimal::new(digits[index], power);
        index += 1;
    }
    coefficients
}

impl Decimal {
    /// Horner's rule.
    pub fn polynomial(self, coefficients: &[Self]) -> Outcome {
        coefficients.iter().try_fold(Self::ZERO, |sum, &next| sum.times(self)?.plus(next))
    }

    fn odd_polynomial(self, coefficients: &[Self]) -> Outcome {
        self.times(self)?.polynomial(coefficients)?.times(self)
    }

    /// (x - c) / (x + c), which brings an argument near zero.
    fn reduced(self, centre: Self) -> Outcome {
        self.minus(centre)?.over(self.plus(centre)?)
    }

    fn times_power_of_ten(self, power: i32) -> Outcome {
        let mantissa = self.mantissa() * if power % 2 == 0 { 1 } else { 10 };
        Self::normalised(self.is_negative(), mantissa, self.exponent() + power.div_euclid(2))
    }

    fn is_whole(self) -> bool {
        self.floor() == Ok(self)
    }

    /// The last two digits before the point.
    fn units(self) -> u64 {
        if (0..=4).contains(&self.exponent()) {
            super::drop_digits(self.mantissa(), 4 - self.exponent()) % 100
        } else {
            0
        }
    }

    fn negated_if(self, condition: bool) -> Self {
        if condition { -self } else { self }
    }

    pub fn sqr(self) -> Outcome {
        if self <= Self::ZERO {
            return if self.is_zero() { Ok(self) } else { Err(ErrorCode::Value) };
        }
        let fraction = Self::packed(false, self.mantissa(), -1);
        let mut root = TWO.minus(fraction)?.times(fraction)?;
        for _ in 0..NEWTON_STEPS {
            let correction = fraction.over(root)?.minus(root)?.times(HALF)?;
            if correction.is_zero() {
                break;
            }
            root = root.plus(correction)?;
        }
        root.times_power_of_ten(self.exponent() + 1)
    }

    pub fn sin(self, angles: Angles) -> Outcome {
        self.wave(angles, if self.is_negative() { 2 } else { 0 })
    }

    pub fn cos(self, angles: Angles) -> Outcome {
        self.wave(angles, 1)
    }

    /// The sine of the magnitude plus so many right angles.
    fn wave(self, angles: Angles, mut quadrant: u64) -> Outcome {
        let mut part = self.abs().over(if angles == Angles::Degrees { RIGHT_ANGLE } else { HALF_PI })?;
        if part.exponent() >= 4 {
            return Err(ErrorCode::Value);
        }
        if part >= Self::ONE {
            quadrant += part.units();
            // The last two digits are lost here, which makes SIN(120) 0.866025666 (case 09).
            part = Self::packed(false, part.mantissa() / 100 * 100, part.exponent()).minus(part.floor()?)?;
        }
        if quadrant & 1 != 0 {
            part = Self::ONE.minus(part)?;
        }
        Ok(part.odd_polynomial(&SINE)?.negated_if(quadrant & 2 != 0))
    }

    pub fn atn(self, angles: Angles) -> Outcome {
        let radians = if self.abs() < Self::ONE {
            self.odd_polynomial(&ARCTANGENT)?
        } else {
            self.abs()
                .reduced(ALMOST_ONE)?
                .odd_polynomial(&ARCTANGENT)?
                .plus(QUARTER_PI)?
                .negated_if(self.is_negative())
        };
        if angles == Angles::Degrees { radians.over(DEGREE) } else { Ok(radians) }
    }

    fn log10(self) -> Outcome {
        if self <= Self::ZERO {
            return Err(ErrorCode::Value);
        }
        let power = 2 * self.exponent() + i32::from(self.mantissa() >= 10 * UNIT);
        let fraction = self.times_power_of_ten(-power)?.reduced(ROOT_TEN)?.odd_polynomial(&LOGARITHM)?.plus(HALF)?;
        fraction.plus(Self::new(power.into(), 0))
    }

    /// BASIC's way of making the logarithm of 1 come out as 0 (case 19).
    fn without_residue(self) -> Self {
        if (Self::new(1, -10)..Self::new(8, -10)).contains(&self) { Self::ZERO } else { self }
    }

    pub fn clog(self) -> Outcome {
        Ok(self.log10()?.without_residue())
    }

    pub fn log(self) -> Outcome {
        Ok(self.log10()?.over(LOG10_E)?.without_residue())
    }

    fn exp10(self) -> Outcome {
        let whole = if self.abs() < Self::ONE { 0 } else { self.abs().to_word().map_err(|_| ErrorCode::Overflow)? };
        let root = self.abs().minus(whole.into())?.polynomial(&EXPONENTIAL)?;
        let power = root.times(root)?.times_power_of_ten(whole.into())?;
        if self.is_negative() { Self::ONE.over(power) } else { Ok(power) }
    }

    pub fn exp(self) -> Outcome {
        self.times(LOG10_E)?.exp10()
    }

    pub fn power(self, exponent: Self) -> Outcome {
        if exponent.is_zero() || self.is_zero() {
            return Ok(exponent.is_zero().into());
        }
        if self.is_negative() && !exponent.is_whole() {
            return Err(ErrorCode::Value);
        }
        let mut power = self.abs().log10()?.times(exponent)?.exp10()?;
        if self.is_whole() && exponent.is_whole() && !exponent.is_negative() && !power.is_whole() {
            power = power.floor()?.plus(Self::ONE)?;
        }
        Ok(power.negated_if(self.is_negative() && exponent.units() % 2 == 1))
    }
}
