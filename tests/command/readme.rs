//! The commands that the README shows.

use crate::common::Trial;

/// Splits a line at spaces outside double quotes, and drops its comment.
fn words(line: &str) -> Vec<&str> {
    let parts = line.split(" #").next().unwrap().split('"').enumerate();
    parts
        .flat_map(|(number, part)| if number % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

/// They are run in order in one folder, with a copy of the recorded movie where the README expects it. A command that
/// opens a window must get as far as finding no display.
#[cfg(target_os = "linux")]
#[test]
fn every_command_in_the_readme_works() {
    let trial = Trial::new();
    std::os::unix::fs::symlink(crate::common::fixture(""), trial.path("fixtures")).unwrap();
    let commands = include_str!("../../README.md")
        .lines()
        .filter_map(|line| line.strip_prefix("retrofrac ").or_else(|| line.strip_prefix("cargo run --release -- ")));
    let commands: Vec<&str> = commands.collect();
    assert!(commands.len() >= 10, "{commands:?}");
    for line in commands {
        let outcome = trial.answering(&words(line), b"");
        let opens_window = line.contains("# window") && outcome.stderr.contains("cannot open a window");
        assert!(outcome.status == 0 || opens_window, "{line}: {outcome:?}");
    }
}
