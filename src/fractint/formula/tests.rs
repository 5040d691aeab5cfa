use fearless_simd::Level;
use proptest::prelude::*;

use super::*;
use crate::fractal::escape::Escape;
use crate::fractal::escape::tests::{levels, seeded};

/// Values of z that Xfractint computed.
const EXPRESSIONS: &str = include_str!("../../../fixtures/fractint/EXPRESSIONS.tsv");

/// What the statements mean, where Xfractint's parser slips on them.
const INTENDED: [(&str, f64, f64); 13] = [
    ("z=1e-6", 1e-6, 0.0),
    ("z=1e+2", 100.0, 0.0),
    ("z=(1e-6)*1000000", 1.0, 0.0),
    ("z=(1e3,2)", 1000.0, 2.0),
    ("z=(1,2e3)", 1.0, 2000.0),
    ("z=-(3*2)", -6.0, 0.0),
    ("z=-(1,2)", -1.0, -2.0),
    ("a=3, z=-|a|", -9.0, 0.0),
    ("a=3, z=1+-|a|", -8.0, 0.0),
    ("a=3, z=--a", 3.0, 0.0),
    ("a=3, z=1+--a", 4.0, 0.0),
    ("a=2, z=3^|a|", 81.0, 0.0),
    ("z=1, 2", 1.0, 0.0),
];

/// Xfractint refuses this, but version 19.2 shipped formulas that need it.
const ASSIGNMENT_IN_PARENTHESES: &str = "z=(a=2)+1";

fn bound(text: &str, max_iterations: u32) -> Bound {
    let parameters = [(0.3, -0.4), (2.0, 0.0), (0.0, 0.0), (0.0, 0.0), (0.0, 0.0)].map(|(re, im)| Complex::new(re, im));
    parse(text).unwrap().bind(&Inputs { max_iterations, parameters, ..Inputs::default() })
}

fn batched(compiled: &Compiled, level: Level, pixels: &[Pixel]) -> Vec<Option<Escape>> {
    let mut ends = vec![None; pixels.len()];
    compiled.report_escapes_at(level, pixels, &mut |place, end| ends[place] = Some(end));
    ends
}

#[test]
fn expressions_have_the_values_of_the_reference() {
    for line in EXPRESSIONS.lines().skip(2) {
        let [statements, result, re, im, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let formula = parse(&format!("{statements}: 1"));
        let expected = match result {
            "refused" if statements == ASSIGNMENT_IN_PARENTHESES => Complex::new(3.0, 0.0),
            "refused" => {
                assert!(formula.is_err(), "{statements} is accepted");
                continue;
            }
            "slip" => INTENDED.iter().find(|row| row.0 == statements).map(|row| Complex::new(row.1, row.2)).unwrap(),
            _ => Complex::new(re.parse().unwrap(), im.parse().unwrap()),
        };
        let mut interpreter = Interpreter::new(formula.unwrap().bind(&Inputs::default()));
        interpreter.begin(Pixel::default());
        assert!((interpreter.z() - expected).norm() < 1e-12, "{statements} gives {}", interpreter.z());
        assert_eq!(interpreter.pass().is_none(), result == "stop", "{statements}");
    }
}

#[test]
fn faults_point_at_their_place() {
    for (text, marked, cause) in [
        ("z = 0: z = sinn(z)", "sinn", "no function"),
        ("z = z ^ -2", "-", "parentheses"),
        ("z = (z + 1\n|z| < 4", "\n", "expected )"),
        ("if (z), a = 1: endif", "if", "no endif"),
        ("if (z), else, elseif (z), endif", "elseif", "after the else"),
        ("z = 1, end if", "end if", "without an if"),
        ("a: b: c", ":", "only one colon"),
        ("real(z) = 1", "=", "only a variable"),
        ("z = 1.2.3", "1.2.3", "not a number"),
        ("z = z² + 1", "²", "no meaning"),
        (" ; nothing\n", "", "empty"),
    ] {
        let fault = parse(text).unwrap_err();
        assert!(fault.message.contains(cause), "{text}: {}", fault.message);
        assert_eq!(&text[fault.span], marked, "{text}");
    }
}

#[test]
fn depth_is_limited_and_length_hardly() {
    for opener in ["(", "-", "sin(", "(|", "(a="] {
        assert!(parse(&format!("{}z", opener.repeat(20_000))).unwrap_err().message.contains("nested"), "{opener}");
    }
    let long = bound(&format!("z = pixel: z = z{}, z < 0", "+1".repeat(20_000)), 5);
    let ends = batched(&Compiled::new(&long, true).unwrap(), Level::new(), &[Pixel::default()]);
    assert_eq!(ends, [Some(Escape { count: 1, z: 20_000.0.into() })]);
}

#[test]
fn a_colon_before_the_brace_is_dropped() {
    assert_eq!(parse("z = z + 1, z < 3 :\n"), parse("z = z + 1, z < 3"));
}

#[test]
fn the_last_value_may_come_from_a_branch() {
    let count = |text| Interpreter::new(bound(text, 50)).escape(Pixel::default()).map(|end| end.count);
    assert_eq!(count("n = 0: n = n + 1, if (n < 7), 1, else, 0, endif"), Some(7));
    assert_eq!(count("n = 0: n = n + 1, if (n < 9), 1, endif"), Some(9));
}

#[test]
fn only_a_leftover_that_matters_forces_the_order() {
    let in_order = |text, wants_z| Compiled::new(&bound(text, 50), wants_z).is_none();
    assert!(in_order("k = k + 1, z = 0: z = z + 1, z < k", false));
    assert!(in_order("z = z*z + pixel, |z| < 4", false));
    assert!(in_order("z = pixel: t = lastsqr, z = sqr(z), t < 4", false));
    assert!(in_order("if (whitesq), c = 1, endif, z = 0: z = z + c, z < 4", false));
    assert!(in_order("p1 = p1 + 1, z = 0: z = z + 1, z < p1", false));
    assert!(in_order("z = pixel: k = k + 1, t = 1/(k - 9), |z| < 4", false));
    assert!(!in_order("z = pixel: z = z*z + never_set, |z| < 4", false));
    assert!(!in_order("z = pixel: k = k + 1, z = z*z, |z| < 4", false));
    assert!(!in_order("if (p2 == 2), c = 1, endif, z = 0: z = z + c, z < 4", false));
    assert!(!in_order("w = pixel: w = w*w, z = z + w, |w| < 4", false));
    assert!(in_order("w = pixel: w = w*w, z = z + w, |w| < 4", true));
}

#[test]
fn rand_is_new_on_each_pass_and_follows_the_seed() {
    let orbit = |text: &str, seed| {
        let bound = parse(text).unwrap().bind(&Inputs { seed, ..Inputs::default() });
        Interpreter::new(bound).orbit(Pixel::default(), 100)
    };
    let rolls = orbit("z = rand: z = rand, 1", 1);
    assert!(rolls.iter().all(|roll| (0.0..1.0).contains(&roll.re) && (0.0..1.0).contains(&roll.im)));
    assert!((rolls.iter().sum::<Complex>() / 100.0 - Complex::new(0.5, 0.5)).norm() < 0.1);
    assert_ne!(rolls, orbit("z = rand: z = rand, 1", 2));
    assert_eq!(orbit("srand(5): z = rand, 1", 1), orbit("srand(5): z = rand, 1", 2));
    assert_ne!(orbit("srand(5): z = rand, 1", 1), orbit("srand(6): z = rand, 1", 1));
}

fn pick(words: &'static str) -> impl Strategy<Value = String> {
    prop::sample::select(words.split(' ').map(String::from).collect::<Vec<_>>())
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = pick("z z z a b pixel pixel p1 p2 scrnpix whitesq lastsqr rand 0 1 2 .5 (0,1) (-0.3,0.2)");
    leaf.prop_recursive(3, 12, 2, |inner| {
        let names = Function::callable().map(|(name, _)| name).chain(["fn1", "fn2", "srand", "-", "sqr", "sqr"]);
        prop_oneof![
            3 => (inner.clone(), pick("+ + - * * * / / ^ < <= > >= == != && ||"), inner.clone())
                .prop_map(|(left, operator, right)| format!("({left}{operator}({right}))")),
            2 => (prop::sample::select(names.collect::<Vec<_>>()), inner.clone())
                .prop_map(|(name, of)| format!("{name}({of})")),
            1 => (pick("< <= > >="), inner.clone(), inner).prop_map(|(sign, of, bound)| format!("(|({of})|{sign}{bound})")),
        ]
    })
}

fn statements() -> impl Strategy<Value = String> {
    let assignment = (pick("z z a b a=z pixel"), expression()).prop_map(|(name, value)| format!("{name}={value}"));
    let statement = assignment.prop_recursive(2, 6, 3, |inner| {
        let ending = (expression(), inner.clone(), 0..3).prop_map(|(condition, arm, form)| match form {
            0 => String::new(),
            1 => format!("else, {arm},"),
            _ => format!("elseif ({condition}), {arm},"),
        });
        (expression(), inner, ending)
            .prop_map(|(condition, arm, ending)| format!("if ({condition}), {arm}, {ending} endif"))
    });
    prop::collection::vec(statement, 1..4).prop_map(|statements| statements.join("\n"))
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Some of the formulas leave a variable unset, so this also shows that no dependence on order is missed.
    #[test]
    fn batches_equal_single_pixels(
        start in pick("z=pixel,a=1,b=p1,lastsqr=0 z=pixel,a=1,b=p1,lastsqr=0 z=0,a=pixel,b=0 z=pixel,a=0"),
        init in statements(),
        pass in statements(),
        test in pick("|z|<=16 |z|<4&&|a|<100 z<9 1 ,"),
        max_iterations in 1..20u32,
    ) {
        let text = format!("{start}, {init}: {pass}, {test}");
        let bound = parse(&text).unwrap().bind(&Inputs {
            max_iterations,
            parameters: [Complex::new(0.3, -0.4); 5],
            functions: [Function::Recip, Function::Sqr, Function::Zero, Function::One],
            ..Inputs::default()
        });
        let place = |n: u32| (n % 21, n / 21);
        let point = |(column, row): (u32, u32)| Complex::new(f64::from(column) - 10.0, f64::from(row) - 7.0) / 4.0;
        let pixels: Vec<_> = (0..315).map(place).map(|at| Pixel { point: point(at), column: at.0, row: at.1 }).collect();
        if let Some(compiled) = Compiled::new(&bound, true) {
            let mut interpreter = Interpreter::new(bound);
            let plain: Vec<_> = pixels.iter().map(|&pixel| interpreter.escape(pixel)).collect();
            for level in levels() {
                // Through Debug, so that NaN equals NaN and the sign of a zero counts.
                let batched = batched(&compiled, level, &pixels);
                prop_assert!(format!("{batched:?}") == format!("{plain:?}"), "{text} at {level:?}");
            }
        }
    }
}
