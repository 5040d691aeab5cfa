//! The language, tried through small listings. The expected text follows the manuals; the recorded cases are run by
//! the command's tests.

mod language;
mod properties;
mod running;

use super::{Text, Variant, start};
use crate::runtime::{Program, Sandbox, Setup};

/// More statements than any of these listings needs, so that a fault shows as a failure and not as a hang.
const MOST_STEPS: u64 = 5_000_000;

/// A listing that has run, and all that it touched.
struct Run {
    program: Box<dyn Program>,
    host: Sandbox,
    error: String,
}

fn run_with(variant: Variant, listing: &str, mut host: Sandbox, keys: &str) -> Result<Run, String> {
    let text = Text::read(listing.as_bytes()).unwrap();
    let mut program = start("TEST.BAS", &text, variant, &Setup::default()).map_err(|error| error.to_string())?;
    let ran = host.run(&mut *program, keys, Some(MOST_STEPS)).and(program.close(&mut host));
    Ok(Run { program, host, error: ran.err().map(|error| error.to_string()).unwrap_or_default() })
}

#[track_caller]
fn run(variant: Variant, listing: &str) -> Run {
    let run = run_with(variant, listing, Sandbox::default(), "").unwrap();
    assert_eq!(run.error, "", "{listing}");
    run
}

/// What a listing prints, with every run of blanks and line ends as one space.
#[track_caller]
fn printed(variant: Variant, listing: &str) -> String {
    words(&run(variant, listing).host.output)
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The message of a listing that does not start, or does not end well.
fn error(variant: Variant, listing: &str) -> String {
    run_with(variant, listing, Sandbox::default(), "").map_or_else(|error| error, |run| run.error)
}

#[track_caller]
fn all_print(variant: Variant, cases: &[(&str, &str)]) {
    let differs = |&(listing, expected): &(&str, &str)| {
        let outcome =
            run_with(variant, listing, Sandbox::default(), "").map(|run| words(&run.host.output) + &run.error);
        (outcome.as_deref() != Ok(expected)).then(|| format!("{listing}\n  gave {outcome:?}, not {expected:?}"))
    };
    let failures: Vec<String> = cases.iter().filter_map(differs).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
