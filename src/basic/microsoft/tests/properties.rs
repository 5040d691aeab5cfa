use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Variant::{Gw, Model100, Quick};
use super::{Text, run, start};
use crate::runtime::{Disk, Sandbox, Setup, State};

const VALUES: [f32; 4] = [0.1, -7.3, 1234.567, 3.0];

/// Formulas in A to D, each with its value in doubles.
fn formula() -> impl Strategy<Value = (String, f64)> {
    let variable = |index: usize| (["A", "B", "C", "D"][index].to_owned(), f64::from(VALUES[index]));
    let squared = move |index| (format!("({}^2)", variable(index).0), variable(index).1 * variable(index).1);
    prop_oneof![(0..4_usize).prop_map(variable), (0..4_usize).prop_map(squared)].prop_recursive(4, 14, 2, |inner| {
        (inner.clone(), 0..3_usize, inner).prop_map(|((a, x), operator, (b, y))| {
            (format!("({a}{}{b})", ["+", "-", "*"][operator]), [x + y, x - y, x * y][operator])
        })
    })
}

/// Statements that between them reach most of the library.
const STATEMENTS: &str = "SCREEN #|WIDTH #,#|CLS|COLOR #,#|PALETTE #,#|LOCATE #,#|VIEW (#,#)-(#,#),#,#|WINDOW (#,#)-(#,#)|\
    VIEW PRINT # TO #|PSET (#,#),#|LINE (#,#)-STEP(#,#),#,B,#|LINE -(#,#),,BF|CIRCLE (#,#),#,1,#,#,#|PAINT (#,#),MKI$(#)|\
    GET (#,#)-(#,#),A|PUT (#,#),A(#)|DRAW \"S=X;TA#R#P1,1\"|X=POINT(#,#)+PMAP(#,#)|X=SCREEN(#,#)|SCREEN ,,#,#|PCOPY #,#|\
    PRINT TAB(#);#,SPC(#)|PRINT USING \"+#.^^^^\";#|DEF SEG=#|POKE #,#|OUT &H3D8,#|X=PEEK(VARPTR(A(#))+#)|DIM A(#)|ERASE A|\
    X=#^#+# MOD #|A$=MID$(STRING$(#,#),#,#)|OPEN \"R\",1,\"F\",#|FIELD 1,# AS A$|PUT 1,#|GET 1,#|BSAVE \"B\",#,#|BLOAD \"B\",#|\
    FOR I=# TO # STEP #|NEXT|GOSUB 1|RETURN|CLEAR|KEY ON|SOUND #,#";

fn statement() -> impl Strategy<Value = String> {
    let numbers =
        ["0", "1", "1", "2", "7", "9", "12", "13", "25", "40", "80", "199", "-1", ".5", "32767", "-32768", "1E30"];
    let numbers = prop::collection::vec(prop::sample::select(numbers.to_vec()), 8);
    (prop::sample::select(STATEMENTS.split('|').collect::<Vec<_>>()), numbers).prop_map(|(pattern, numbers)| {
        let mut numbers = numbers.into_iter();
        let keep = pattern.contains("USING").then_some("#");
        pattern
            .split('#')
            .map(str::to_owned)
            .reduce(|text, piece| text + keep.filter(|_| piece.starts_with('.')).or(numbers.next()).unwrap() + &piece)
            .unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn fused_instructions_equal_one_operation_at_a_time((text, value) in formula()) {
        prop_assume!((value as f32).is_finite());
        let [a, b, c, d] = VALUES;
        let run = run(Quick, &format!("A={a}: B={b}: C={c}: D={d}: X={text}: OPEN \"X\" FOR BINARY AS 1: PUT 1,,X"));
        prop_assert_eq!(f32::from_le_bytes(run.host.disk.read("X").unwrap().try_into().unwrap()), value as f32);
    }

    /// Whatever the arguments, there is no panic; and one step at a time gives what all at once does.
    #[test]
    fn any_statements_run_the_same_however_the_steps_are_divided(
        variant in prop::sample::select(vec![Quick, Quick, Gw, Gw, Model100]),
        mode in prop::sample::select(vec![0, 1, 2, 7, 9, 12, 13]),
        statements in prop::collection::vec(statement(), 1..24),
    ) {
        let lines: String = statements.iter().zip(2..).map(|(statement, number)| format!("{number} {statement}\n")).collect();
        let lines = if variant == Quick { lines.replace("FOR", "REM").replace("NEXT", "") } else { lines };
        let text = Text::read(format!("1 ON ERROR GOTO 99:SCREEN {mode}\n{lines}98 END\n99 RESUME NEXT").as_bytes()).unwrap();
        let [fine, coarse] = [1, 60].map(|stride| {
            let (mut program, mut host, mut steps) = (start("", &text, variant, &Setup::default()).unwrap(), Sandbox::default(), 0);
            while steps < 60 {
                match program.advance(stride.min(60 - steps), &mut host) {
                    Ok(progress) if matches!(progress.state, State::Running | State::Asleep(_)) => steps += progress.steps,
                    _ => break,
                }
            }
            (program.last_screen().picture(), host.output)
        });
        prop_assert!(fine == coarse);
    }
}
