//! Fractint's files against Xfractint's pictures, and `animate`.

use retrofrac::picture::Picture;
use serde_json::json;

use crate::common::{Trial, fixture};

const FILM: &str = "start { reset type=julia params=-1/0 inside=0 colors=000z00 }
                    half { reset type=julia params=-0.5/0.25 inside=0 }
                    end { reset type=julia params=0/0.5 inside=0 colors=00000z }";

fn case(name: &str, file: &str) -> String {
    fixture(&format!("fractint/cases/{name}/{file}"))
}

fn different_pixels(a: &Picture, b: &Picture) -> usize {
    assert_eq!((a.width(), a.height()), (b.width(), b.height()));
    a.pixels().iter().zip(b.pixels()).filter(|(a, b)| a != b).count()
}

/// The places of the lit pixels, measured from the corner of their box if `aligned`.
fn lit(picture: &Picture, aligned: bool) -> std::collections::HashSet<(i32, i32)> {
    let places = (0..).zip(picture.pixels()).filter(|(_, index)| **index > 0).map(|(n, _)| (n % 320, n / 320));
    let (left, top) = places.clone().fold((320, 200), |(left, top), (x, y)| (x.min(left), y.min(top)));
    places.map(|(x, y)| if aligned { (x - left, y - top) } else { (x, y) }).collect()
}

/// The smaller of the shares of each picture's lit pixels that have one of the other's within a pixel.
fn overlap(a: &Picture, b: &Picture, aligned: bool) -> f64 {
    let (a, b) = (lit(a, aligned), lit(b, aligned));
    let share = |[of, other]: [&std::collections::HashSet<(i32, i32)>; 2]| {
        let near = of.iter().filter(|(x, y)| (0..9).any(|n| other.contains(&(x + n % 3 - 1, y + n / 3 - 1))));
        near.count() as f64 / of.len() as f64
    };
    share([&a, &b]).min(share([&b, &a]))
}

#[test]
fn escape_time_pictures_are_xfractints() {
    let trial = Trial::new();
    for name in trial
        .names(&fixture("fractint/cases"))
        .iter()
        .filter(|name| !name.starts_with("ifs") && !name.starts_with("key"))
    {
        // Xfractint places pixels with 80-bit arithmetic, which shows in three deep views.
        let (machine, allowed) = match name.as_str() {
            "mandel_4colours" => ("cga", 0),
            "mandel_16colours" => ("ega:7", 0),
            "mandel_zoom" | "seed_cgs_baby" | "seed_feigenbaum" => ("vga", 5),
            _ => ("vga", 0),
        };
        let ours = trial.picture(&["run", &case(name, "case.par"), "-m", machine]);
        let wrong = different_pixels(&ours, &trial.load(&case(name, "expected/case.gif")));
        assert!(wrong <= allowed, "{name}: {wrong} pixels differ");
    }
}

#[test]
fn the_colours_of_a_par_are_xfractints() {
    let trial = Trial::new();
    let picture = trial.picture(&["run", &case("mandel_colors_key", "case.par")]);
    let expected = String::from_utf8(trial.read(&case("mandel_colors_key", "expected/palette.txt"))).unwrap();
    let ours: Vec<String> = picture
        .palette()
        .iter()
        .flat_map(|colour| [colour.0, colour.1, colour.2])
        .map(|level| level.to_string())
        .collect();
    assert_eq!(ours, expected.split_whitespace().collect::<Vec<_>>());
}

#[test]
fn attractors_have_xfractints_shapes() {
    let trial = Trial::new();
    for name in ["ifs_frond", "ifs_gasket", "ifs_lopsided", "ifs_tetra3d"] {
        let ours = trial.picture(&["run", &case(name, "case.par")]);
        let share = overlap(&ours, &trial.load(&case(name, "expected/case.gif")), name.ends_with("3d"));
        assert!(share > 0.93, "{name}: {share}");
    }
}

#[test]
fn better_probabilities_or_the_deterministic_algorithm_fill_the_lopsided_gasket() {
    let trial = Trial::new();
    let whole = trial.load(&case("ifs_gasket", "expected/case.gif"));
    let share = |options: &[&str]| {
        overlap(&trial.picture(&[&["run", &case("ifs_lopsided", "case.par")], options].concat()), &whole, false)
    };
    assert!(share(&[]) < 0.8);
    assert!(share(&["--probabilities", "determinants"]) > 0.99);
    assert!(share(&["--algorithm", "deterministic"]) > 0.99);
    trial.ok(&["run", "sierpinski", "--algorithm", "deterministic", "-o", "generations.gif"]);
    assert!(trial.json(&["info", "generations.gif"])["frames"].as_u64() > Some(7));
}

#[test]
fn an_ifs_without_a_view_is_fitted_and_one_that_grows_is_refused() {
    let trial = Trial::new();
    trial.write("a.ifs", "far { .5 0 0 .5 500 500 .5  .5 0 0 .5 510 530 .5 }\nwild { 2 0 0 2 1 0 1 }");
    let rows: Vec<i32> = lit(&trial.picture(&["run", "a.ifs"]), false).iter().map(|place| place.1).collect();
    assert!((1..15).contains(rows.iter().min().unwrap()) && (185..199).contains(rows.iter().max().unwrap()));
    assert!(trial.refused(&["run", "a.ifs", "--entry", "WILD", "--headless"]).contains("map 1 does not contract"));
}

#[test]
fn a_script_saves_xfractints_frames() {
    let trial = Trial::new();
    let (script, par) = (case("key_animation", "case.key"), case("key_animation", "case.par"));
    trial.ok(&["run", &script, "--par", &par, "--headless", "--dir", "disk"]);
    assert_eq!(trial.names("disk"), trial.names(&case("key_animation", "expected")));
    for name in trial.names("disk") {
        let expected = trial.load(&case("key_animation", &format!("expected/{name}")));
        assert_eq!(different_pixels(&trial.load(&format!("disk/{name}")), &expected), 0, "{name}");
    }
    trial.write("bad.key", "\"s\"\n  PAGEUP");
    assert!(trial.refused(&["run", "bad.key", "--headless"]).contains("bad.key:2:3: PAGEUP"));
    assert!(!trial.path("fract001.gif").exists());
}

#[test]
fn a_bad_entry_spoils_only_itself() {
    let trial = Trial::new();
    trial.write(
        "a.frm",
        "bad { z = 0:\n z = z^-2 }\nopen { z = 0\ngood { z = pixel: z = z*z, |z| < 4 }\ncarry { k = k + 1: k < 9 }",
    );
    let entries = &trial.json(&["info", "a.frm"])["entries"];
    assert!(entries[0]["error"].as_str().unwrap().starts_with("a.frm:2:8: in bad: a negative exponent"));
    assert!(entries[1]["error"].as_str().unwrap().contains("} is missing"));
    assert_eq!(entries[2], json!({ "name": "good", "line": 4, "order": "any" }));
    assert_eq!(entries[3]["order"], "pixel by pixel");
    assert_eq!(trial.ok(&["run", "a.frm", "--entry", "good", "--headless"]).stderr, "");
}

#[test]
fn what_is_not_supported_is_named() {
    let trial = Trial::new();
    trial.write("a.par", "a { type=mandel potential=255/511/0 passes=t }\nb { type=barnsleym1 }");
    let warning = trial.ok(&["run", "a.par", "--entry", "a", "--headless"]).stderr;
    assert!(warning.contains("potential") && !warning.contains("passes"), "{warning}");
    assert!(trial.refused(&["run", "a.par", "--entry", "b", "--headless"]).contains("barnsleym1 is not supported"));
    assert!(trial.refused(&["run", "a.par", "--entry", "c", "--headless"]).contains("it has a, b"));
}

#[test]
fn files_are_found_and_read_however_they_were_saved() {
    let trial = Trial::new();
    let par = "p { type=formula formulafile=C:\\FRACTINT\\GONE.FRM formulaname=m\n colors=@Red.Map }";
    let frm = "M { ; café\n z = pixel: z = z*\\\n z + pixel, |z| < 4 }";
    let mut pictures = Vec::new();
    let utf16 = |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        utf16,
        |text| text.replace('\n', "\r").into(),
        |text| (text.replace('\n', "\r\n").to_uppercase() + "\x1A}{").into(),
    ];
    for save in ways {
        trial.write("é d/notes.txt", save(par));
        trial.write("é d/OTHER.FRM", save(frm));
        trial.write("é d/RED.MAP", save("0 0 0\n255 0 0\n"));
        pictures.push(trial.picture(&["run", "é d/notes.txt"]));
    }
    assert_eq!(pictures[0].palette()[1], retrofrac::picture::Rgb(255, 0, 0));
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}

#[test]
fn the_settings_in_a_gif_draw_it_again() {
    let (trial, gif) = (Trial::new(), case("julia_rabbit", "expected/case.gif"));
    trial.write("a.par", format!("a {{ {} }}", trial.json(&["info", &gif])["fractint"]["par"].as_str().unwrap()));
    assert_eq!(different_pixels(&trial.picture(&["run", "a.par"]), &trial.load(&gif)), 0);
}

#[test]
fn the_built_in_programs_are_fractints_types() {
    let trial = Trial::new();
    let julia =
        trial.picture(&["run", "julia", "-m", "vga", "--c", "-0.122561,0.744862", "--zoom", "0.8333333333333334"]);
    assert_eq!(different_pixels(&julia, &trial.load(&case("julia_rabbit", "expected/case.gif"))), 0);
    assert_eq!(
        different_pixels(
            &trial.picture(&["run", "mandelbrot"]),
            &trial.load(&case("mandel_4colours", "expected/case.gif"))
        ),
        0
    );
    for program in ["mandelbrot", "lei", "frond"] {
        assert!(
            trial.picture(&["run", program, "--threads", "1"]) == trial.picture(&["run", program, "--threads", "5"])
        );
    }
}

#[test]
fn a_film_has_both_ends_and_the_mean_between() {
    let trial = Trial::new();
    trial.write("a.par", FILM);
    trial.ok(&["animate", "a.par", "--from", "start", "--to", "end", "--frames", "5", "-o", "f%d.png"]);
    assert_eq!(trial.names(".").len(), 6);
    for (frame, entry) in [("f1.png", "start"), ("f3.png", "half"), ("f5.png", "end")] {
        assert_eq!(
            different_pixels(&trial.load(frame), &trial.picture(&["run", "a.par", "--entry", entry])),
            0,
            "{frame}"
        );
    }
    assert_eq!(trial.load("f3.png").palette()[1], retrofrac::picture::Rgb(130, 0, 130));
    trial.ok(&["animate", "a.par", "--from", "end", "--to", "end", "--frames", "4", "-o", "still.flc"]);
    assert_eq!(trial.json(&["info", "still.flc"])["frames"], 4);
}

#[test]
fn part_of_a_film_has_the_bytes_and_numbers_of_the_whole() {
    let trial = Trial::new();
    trial.write("a.par", FILM);
    let film = ["animate", "a.par", "--from", "start", "--via", "end", "--to", "half", "--frames", "9", "-m", "cga"];
    trial.ok(&[&film[..], &["-o", "W%d.SCN"]].concat());
    trial.ok(&[&film[..], &["--only", "6..7", "-o", "P%d.SCN"]].concat());
    assert_eq!(trial.names(".")[..3], ["P6.SCN", "P7.SCN", "W1.SCN"]);
    assert!(trial.read("P6.SCN") == trial.read("W6.SCN") && trial.read("P7.SCN") == trial.read("W7.SCN"));
    assert!(trial.refused(&[&film[..], &["--only", "6..10", "-o", "P%d.SCN"]].concat()).contains("1..9"));
    assert!(trial.refused(&[&film[..], &["-o", "one.png"]].concat()).contains("%d"));
}
