//! `identify` on recorded dumps and on the product's own pictures, and the commands that it prints.

use serde_json::{Value, json};

use crate::common::{Trial, fixture};

/// What is found in a file that has lost its name.
fn found(t: &Trial, file: &str) -> Value {
    let anonymous = format!("X.{}", file.rsplit('.').next().unwrap());
    t.write(&anonymous, t.read(file));
    t.json(&["identify", &anonymous])
}

fn redraw(t: &Trial, finding: &Value, output: &str) {
    let command = finding["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    t.ok(&command.chain(["-o", output]).collect::<Vec<_>>());
}

#[track_caller]
fn assert_near(value: &Value, wanted: f64, within: f64) {
    assert!(value.as_f64().is_some_and(|value| (value - wanted).abs() <= within), "{value} is not {wanted}");
}

#[test]
fn the_ataris_chaos_games_are_recovered() {
    for (file, sides, scale, points) in
        [("14-gasket/expected/GASKET.PIC", 3.0, 0.5, 10_000.0), ("15-pentagon/expected/PENTAGON.PIC", 5.0, 0.4, 8000.0)]
    {
        let t = Trial::new();
        let finding = found(&t, &fixture(&format!("atari/cases/{file}")));
        assert_eq!((&finding["program"], &finding["sides"]), (&json!("chaos"), &json!(sides)));
        assert_near(&finding["scale"], scale, 0.005);
        assert_near(&finding["points"], points, 0.1 * points);
        assert_near(&finding["on_attractor"], 1.0, 0.01);
        redraw(&t, &finding, "AGAIN.PIC");
        t.ok(&["compare", "X.PIC", "AGAIN.PIC", "--shape"]);
    }
}

#[test]
fn three_corners_of_a_pentagon_are_two_and_a_half_sides() {
    let t = Trial::new();
    t.ok(&[
        "run",
        "chaos",
        "-m",
        "cga",
        "--sides",
        "2.5",
        "--scale",
        "0.45",
        "--rotation",
        "20",
        "--steps",
        "2000",
        "-o",
        "A.SCN",
    ]);
    let finding = found(&t, "A.SCN");
    assert_eq!(finding["sides"], 2.5);
    assert_near(&finding["rotation"], 20.0, 1.0);
}

#[test]
fn a_movie_frame_is_drawn_again_byte_for_byte() {
    // With the whole caption, with one that has scrolled, with two rows of window, and with CY overwritten.
    for answers in [
        &["--from", "-1.12,0"][..],
        &["--from", "-0.8033338,0"],
        &["--x", "1.822,1.823", "--y", "-.0003,.0003"],
        &["--from", "-0.74543,0.1131"],
    ] {
        let t = Trial::new();
        t.ok(&[&["run", "julia-movie", "--steps", "1", "-o", "A.SCN"], answers].concat());
        let finding = found(&t, "A.SCN");
        assert_eq!(finding["agreeing_pixels"], 64_000, "{finding}");
        redraw(&t, &finding, "AGAIN.SCN");
        t.ok(&["compare", "A.SCN", "AGAIN.SCN"]);
    }
}

#[test]
fn a_frame_that_cannot_tell_its_cy_says_so() {
    let t = Trial::new();
    t.ok(&["run", "julia-movie", "--from", "0.9123456,0.8", "--to", "2", "--steps", "1", "-o", "A.SCN"]);
    assert_eq!(found(&t, "A.SCN")["c"], json!([0.9123456, null]));
}

#[test]
fn a_julia_set_gives_up_its_c_and_its_view() {
    let t = Trial::new();
    t.ok(&["run", "julia", "-m", "vga", "--c", "-0.12,0.74", "--zoom", "0.8", "-o", "a.png"]);
    let finding = found(&t, "a.png");
    assert_eq!((&finding["c"], &finding["zoom"]), (&json!([-0.12, 0.74]), &json!(0.8)), "{finding}");
    redraw(&t, &finding, "again.png");
    t.ok(&["compare", "a.png", "again.png", "--pixels"]);
}

#[test]
fn a_stretched_view_is_drawn_again_too() {
    let t = Trial::new();
    t.ok(&["run", "julia", "-m", "vga", "--c", "-1,0.1", "--set", "corners=-2/2/-2/2", "-o", "a.png"]);
    redraw(&t, &found(&t, "a.png"), "again.png");
    let (first, again) = (t.load("a.png"), t.load("again.png"));
    assert!(first.pixels().iter().zip(again.pixels()).filter(|(a, b)| a != b).count() < 640);
}

#[test]
fn other_pictures_fit_nothing() {
    let t = Trial::new();
    for file in ["05-gr15-micropainter/expected/RINGS.MIC", "03-gr24-lines/expected/SCREEN.GR8"] {
        assert!(t.ends(1, &["identify", &fixture(&format!("atari/cases/{file}"))]).stdout.contains("nothing fits"));
    }
    t.write("BLANK.GR8", [0; 7680]);
    assert_eq!(t.json(&["identify", "BLANK.GR8"]), json!({ "program": null }));
}
