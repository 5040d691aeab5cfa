//! `compare`.

use serde_json::json;

use crate::common::{Trial, fixture};

fn frame(number: u8) -> String {
    fixture(&format!("movie/paper/JULIA{number}.SCN"))
}

#[test]
fn a_differing_byte_is_placed_in_the_machines_terms() {
    let (trial, atari) = (Trial::new(), fixture("atari/pictures/RINGS.MIC"));
    for (file, offset, part, pixels) in [
        (frame(12), 7 + 4000, "picture", 1),
        (frame(12), 7 + 8100, "hidden_gap", 0),
        (frame(12), 16_391, "tail", 0),
        (atari, 7681, "colour_bytes", 0),
        (fixture("archimedes/MODE8"), 17, "header", 0),
        (fixture("archimedes/WINDOW"), 88, "wastage", 0),
    ] {
        let mut bytes = trial.read(&file);
        bytes.resize(bytes.len().max(offset + 1), 0);
        bytes[offset] ^= 1;
        trial.write("B", bytes);
        let report = trial.json(&["compare", &file, "B"]);
        assert_eq!(
            (&report["different_bytes"], &report["different_pixels"]),
            (&json!({ part: 1 }), &json!(pixels)),
            "{report}"
        );
        assert_eq!((&report["same_bytes"], &report["same_pixels"]), (&json!(false), &json!(pixels == 0)));
        trial.ends(1, &["compare", &file, "B"]);
        trial.ends(pixels, &["compare", &file, "B", "--pixels"]);
    }
}

#[test]
fn the_rectangle_is_given_and_the_difference_drawn() {
    let trial = Trial::new();
    let mut bytes = trial.read(&frame(12));
    bytes[7 + 4000] ^= 1;
    bytes[7 + 8192 + 4085] ^= 0x80;
    trial.write("B.SCN", bytes);
    let said = trial.ends(1, &["compare", &frame(12), "B.SCN", "--diff", "diff.png"]).stdout;
    assert!(said.contains("2 pixels differ, within (3, 100)-(20, 103)"), "{said}");
    let diff = trial.load("diff.png");
    let is_red = |&&value: &&u8| diff.palette()[usize::from(value)] == retrofrac::picture::Rgb(0xFF, 0x30, 0x30);
    assert_eq!((diff.width() / 320, diff.pixels().iter().filter(is_red).count()), (3, 2));
}

#[test]
fn formats_are_compared_by_pixels_and_trouble_is_status_2() {
    let trial = Trial::new();
    trial.ok(&["convert", &frame(12), "-o", "a.gif"]);
    trial.ok(&["compare", &frame(12), "a.gif"]);
    trial.ends(1, &["compare", "a.gif", &frame(13)]);
    trial.ends(1, &["compare", "a.gif", &fixture("archimedes/MODE8")]);
    assert!(trial.refused(&["compare", "a.gif", "missing.png"]).contains("missing.png"));
}

#[test]
fn the_movies_jump_is_explained() {
    for (first, jump) in [(1, "shifted 8 rows up"), (3, "shifted 8 rows down"), (4, "shifted 8 rows up")] {
        let report = Trial::new().json(&["compare", &frame(first), &frame(first + 1)]);
        assert!(report["explanation"]["text"].as_str().is_some_and(|text| text.contains(jump)), "{report}");
    }
    assert!(Trial::new().json(&["compare", &frame(12), &frame(25)])["explanation"].is_null());
}

#[test]
fn shape_accepts_other_random_numbers_but_not_another_figure() {
    let trial = Trial::new();
    trial.ok(&["run", "chaos", "-o", "A.PIC"]);
    for (options, status) in
        [(["--seed", "9"], 0), (["--steps", "2000"], 0), (["--scale", "0.35"], 1), (["--sides", "6"], 1)]
    {
        trial.ok(&[&["run", "chaos", "-o", "B.PIC"], &options[..]].concat());
        trial.ends(status, &["compare", "A.PIC", "B.PIC", "--shape"]);
    }
}

#[test]
fn folders_are_compared_file_by_file() {
    let (trial, recorded) = (Trial::new(), fixture("movie/paper"));
    trial.ok(&["run", "julia-movie", "--headless", "--dir", "disk", "--name", "julia"]);
    trial.ok(&["compare", "disk", &recorded]);
    std::fs::remove_file(trial.path("disk/julia31.SCN")).unwrap();
    trial.write("disk/julia2.SCN", trial.read(&frame(3)));
    trial.write("disk/julia9.SCN", "cut");
    let said = trial.ends(1, &["compare", "disk", &recorded]).stdout;
    assert!(
        ["JULIA31", "julia2.", "julia9.", "28 the same, 2 different, 1 in only one"]
            .iter()
            .all(|part| said.contains(part)),
        "{said}"
    );
}

#[cfg(unix)]
#[test]
fn the_report_needs_no_other_file_and_names_stay_text() {
    let (trial, name) = (Trial::new(), "<img src=x onerror=\"alert('&')\">.SCN");
    trial.write(&format!("a/{name}"), trial.read(&frame(1)));
    trial.write(&format!("b/{name}"), trial.read(&frame(2)));
    trial.ends(1, &["compare", "a", "b", "--report", "report.html"]);
    let page = String::from_utf8(trial.read("report.html")).unwrap();
    assert!(page.contains("&lt;img src=x onerror=&quot;alert(&#39;&amp;&#39;)&quot;&gt;.SCN"));
    assert_eq!((page.matches("<img").count(), page.matches("src=\"data:image/png").count()), (3, 3));
}
