//! Numeric functions, RND and RANDOMIZE, and the bounds of arrays.

use super::{Answer, Call, DOUBLE, INTEGER, LONG, Reply, SINGLE, Takes, all};
use crate::basic::engine::Word;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Double, Integer, Number};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed};
use crate::basic::microsoft::number::{Monadic, Numeral, Precision};
use crate::basic::microsoft::runtime::{Microsoft, Rnd, Type};

const MONADIC: [(&str, Monadic); 10] = [
    ("ABS", Monadic::Abs),
    ("INT", Monadic::Int),
    ("FIX", Monadic::Fix),
    ("SQR", Monadic::Sqr),
    ("SIN", Monadic::Sin),
    ("COS", Monadic::Cos),
    ("TAN", Monadic::Tan),
    ("ATN", Monadic::Atn),
    ("LOG", Monadic::Log),
    ("EXP", Monadic::Exp),
];

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    if let Some(&(_, function)) = MONADIC.iter().find(|row| row.0 == keyword) {
        return Some(compiler.bracketed(Compiler::expression).and_then(|value| compiler.apply(function, value)));
    }
    let mut converted =
        |ty: Type| compiler.bracketed(Compiler::expression).and_then(|value| compiler.stored_as(value, ty));
    Some(match keyword {
        "CINT" => converted(INTEGER),
        "CLNG" => converted(LONG),
        "CSNG" => converted(SINGLE),
        "CDBL" => converted(DOUBLE),
        "SGN" => compiler.built_in(INTEGER, all(&[Number]), sgn),
        "RND" if compiler.variant == Variant::Model100 => compiler.built_in(DOUBLE, all(&[Number]), rnd),
        "RND" => compiler.built_in(SINGLE, Takes(&[Number], 0), rnd),
        "LBOUND" => compiler.bracketed(|compiler| bound(compiler, false)),
        "UBOUND" => compiler.bracketed(|compiler| bound(compiler, true)),
        _ => return None,
    })
}

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    let seed = if compiler.variant == Variant::Quick { &[Double] } else { &[Number] };
    (keyword == "RANDOMIZE").then(|| compiler.command(Takes(seed, 0), randomize))
}

fn sgn(_: &mut Microsoft, call: &mut Call) -> Answer {
    Reply::whole(call.real(0).and_then(|value| value.partial_cmp(&0.0)).map_or(0, |sign| sign as i32))
}

fn rnd(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let argument = call.real(0).unwrap_or(1.0);
    Ok(Reply::Word(Word::from_real(match &mut basic.rnd {
        Rnd::Pc(rnd) => rnd.draw(argument as f32),
        Rnd::Model100(rnd) => rnd.draw(argument),
    })))
}

/// Without an argument it asks for one.
fn randomize(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let seed = match call.number(0) {
        Some((seed, format)) => format.to_bytes(seed),
        None => {
            let (prompt, precision) = match basic.variant {
                Variant::Quick => ("Random-number seed (-32768 to 32767)? ", Precision::Double),
                _ => ("Random number seed (-32768 to 32767)? ", Precision::Integer),
            };
            match basic.ask(prompt.as_bytes(), false, call.context)? {
                Ok(answer) => basic
                    .variant
                    .format(precision)
                    .to_bytes(basic.variant.number(&Numeral::leading(&answer), precision)?),
                Err(meanwhile) => return Ok(Reply::Flow(meanwhile)),
            }
        }
    };
    if let Rnd::Pc(rnd) = &mut basic.rnd {
        rnd.randomize(&seed);
    }
    Ok(Reply::Done)
}

/// LBOUND, or UBOUND if `upper`.
fn bound(compiler: &mut Compiler, upper: bool) -> Parsed<Expr> {
    let array = compiler.array()?;
    let dimension = if compiler.accept(",") { compiler.argument(Integer)? } else { Expr::whole(Precision::Integer, 1) };
    Expr::new(INTEGER, Node::Bound { array, upper, dimension: Box::new(dimension) })
}
