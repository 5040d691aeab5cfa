use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Angles::{Degrees, Radians};
use super::*;

fn number(text: &str) -> Decimal {
    Decimal::parse(text.as_bytes()).unwrap().0
}

#[test]
fn all_4200_recorded_results_agree() -> Result<(), ErrorCode> {
    let table = include_bytes!("../../../../fixtures/atari/cases/18-bcd-vectors/expected/VECTORS.BIN");
    let mut checked = 0;
    for record in table.as_chunks::<6>().0.chunks(16) {
        let (a, b) = (Decimal::from_bytes(record[0]), Decimal::from_bytes(record[1]));
        let results = [
            a.plus(b),
            a.minus(b),
            a.times(b),
            a.over(b),
            a.floor(),
            a.abs().sqr(),
            a.sin(Radians),
            a.cos(Radians),
            a.atn(Radians),
            a.sin(Degrees),
            a.cos(Degrees),
            a.abs().log(),
            a.over(number("1000"))?.exp(),
            a.abs().power(b.over(number("10000"))?),
        ];
        for (column, (result, recorded)) in results.into_iter().zip(&record[2..]).enumerate() {
            assert_eq!(&result?.to_bytes(), recorded, "column {column} of A = {a}, B = {b}");
            checked += 1;
        }
    }
    assert_eq!(checked, 4200);
    Ok(())
}

#[test]
fn whole_numbers_round_as_in_case_19() {
    let rounded = ["0.5", "0.49", "0.01", "0.0099", "0.005", "0.0049", "7E-21", "254.5", "65535.4"].map(number);
    assert_eq!(rounded.map(|value| value.to_word().unwrap()), [1, 0, 0, 1, 1, 0, 1, 255, 65535]);
    for refused in ["-0.4", "65535.5", "1E20"] {
        assert_eq!(number(refused).to_word(), Err(ErrorCode::Value));
    }
}

#[test]
fn text_is_read_and_written_as_in_case_08() {
    let read = [".001", "1E-4", "9999999999", "12345678901", "1E97", "1E-98", " -12.5X", "1E", "0.012345678912"];
    let shown = ["1.0E-03", "1E-04", "9999999990", "1.23456789E+10", "1.0E+97", "1E-98", "-12.5", "1", "0.0123456789"];
    assert_eq!(read.map(|text| number(text).to_string()), shown);
    for text in ["", ".", "-", "E5", "1E98"] {
        assert_eq!(Decimal::parse(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn the_range_ends_in_overflow_above_and_zero_below() {
    assert_eq!(number("1E97").times(number("10")), Err(ErrorCode::Overflow));
    assert_eq!(number("1").over(Decimal::ZERO), Err(ErrorCode::Overflow));
    assert_eq!(number("1E-98").over(number("10")), Ok(Decimal::ZERO));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_bytes_are_a_number_that_survives_every_operation(left: [u8; 6], right: [u8; 6]) {
        let (a, b) = (Decimal::from_bytes(left), Decimal::from_bytes(right));
        prop_assert_eq!(number(&a.as_printed().to_string()), a.as_printed());
        let results = [a.plus(b), a.times(b), a.over(b), a.power(b), a.floor(), a.sqr(), a.log(), a.exp(), a.sin(Radians), a.atn(Degrees)];
        for result in results.into_iter().flatten() {
            prop_assert_eq!(Decimal::from_bytes(result.to_bytes()), result);
        }
    }
}
