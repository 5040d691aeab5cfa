//! The period programs, against what the original software drew.

use retrofrac::machine::atari::Tv;
use sha2::{Digest, Sha256};

use crate::common::{Trial, fixture};

#[test]
fn the_movie_is_quickbasics_byte_for_byte_on_any_number_of_threads() {
    let zoom = "--x 1.822,1.823 --y -.0003,.0003 --from -1.5,0 --to -1.4999 --frames 1 --name ZOOM";
    for (case, answers, threads) in [("paper", "", "1"), ("paper", "", "3"), ("zoom", zoom, "2")] {
        let (trial, expected) = (Trial::new(), fixture(&format!("movie/{case}")));
        let run = ["run", "julia-movie", "--headless", "--dir", "disk", "--threads", threads];
        trial.ok(&run.into_iter().chain(answers.split_whitespace()).collect::<Vec<_>>());
        trial.has_files_of("disk", &expected);
        assert_eq!(trial.names("disk"), trial.names(&expected));
    }
}

#[test]
fn the_clean_movie_has_n_frames_steady_captions_and_colour() {
    let trial = Trial::new();
    trial.ok(&["run", "julia-movie", "--clean", "--to", "0.4,0.3", "--headless"]);
    assert_eq!(trial.names(".").len(), 30);
    let (first, second) = (trial.load("JULIA1.SCN"), trial.load("JULIA2.SCN"));
    let title = |picture: &retrofrac::picture::Picture| {
        picture.pixels().chunks(320).take(8).flat_map(|row| row[..176].to_vec()).collect::<Vec<u8>>()
    };
    assert_eq!(title(&first), title(&second));
    assert!((0..4).all(|value| first.pixels().contains(&value)));
    let alone = trial.picture(&["run", "julia-movie", "--clean", "--from", "0.4,0.3", "--frames", "1", "--dir", "one"]);
    assert_eq!(alone, trial.load("JULIA30.SCN"));
}

#[test]
fn answers_that_would_never_end_are_refused() {
    let trial = Trial::new();
    assert!(trial.refused(&["run", "julia-movie", "--headless", "--to", "-1.5"]).contains("never end"));
    assert!(trial.refused(&["run", "julia-movie", "--headless", "--x", "1,1.000001"]).contains("never end"));
    assert!(trial.refused(&["run", "julia-movie", "--headless", "--y", "1,1"]).contains("--y"));
}

#[test]
fn every_period_program_draws_on_every_machine() {
    let trial = Trial::new();
    let machines = trial.json(&["list"])["machines"].as_array().unwrap().clone();
    for machine in machines.iter().map(|machine| machine["name"].as_str().unwrap()) {
        for (program, steps) in [
            ("julia-movie", "1"),
            ("gasket", "900"),
            ("chaos", "900"),
            ("ultimate-chaos", "1"),
            ("julia-anim", "1"),
            ("bounce", "30"),
            ("pocket-julia", "900"),
        ] {
            let picture = trial.picture(&["run", program, "-m", machine, "--steps", steps]);
            assert!(picture.pixels().iter().any(|&value| value != picture.pixels()[0]), "{program} on {machine}");
        }
    }
}

#[test]
fn the_chaos_games_have_the_ataris_shapes_and_colour_bytes() {
    let trial = Trial::new();
    for (program, recorded) in
        [("gasket", "14-gasket/expected/GASKET.PIC"), ("chaos", "15-pentagon/expected/PENTAGON.PIC")]
    {
        let recorded = fixture(&format!("atari/cases/{recorded}"));
        trial.ok(&["run", program, "-o", "A.PIC"]);
        trial.ok(&["run", program, "-o", "B.PIC", "--seed", "2"]);
        assert_eq!(trial.read("A.PIC")[7680..], trial.read(&recorded)[7680..]);
        assert_ne!(trial.read("A.PIC"), trial.read("B.PIC"));
        trial.ok(&["compare", "A.PIC", &recorded, "--shape"]);
    }
}

#[test]
fn any_chaos_picture_opens_as_320_by_192() {
    let trial = Trial::new();
    for (sides, scale, steps) in
        [("1", "0.5", "9"), ("2", "0.5", "9000"), ("4", "0.5", "999999"), ("3", "1", "5"), ("5", "-7", "9000")]
    {
        trial.ok(&["run", "chaos", "--sides", sides, "--scale", scale, "--steps", steps, "-o", "A.PIC"]);
        assert_eq!(trial.json(&["info", "A.PIC"])["width"], 320, "{sides} {scale}");
    }
}

/// The hashes are those of the displays that the Model 100's ROM drew for Francis's listings.
#[test]
fn the_pocket_programs_give_the_model_100s_pictures() {
    let trial = Trial::new();
    for (arguments, hash) in [
        ("bounce --steps 300", "6578bdbaeb186232badc0f5061193df3dd95dcba2c5f3411dbc228084f1f2c4c"),
        ("pocket-julia --steps 1000", "6a0b05ec221d11f11249b99dc3e2b51953b930590c79c439959f259388170e44"),
        ("pocket-julia --steps 600 --c -.12,.74", "e298dd6505f8a0b6c68d8ea77afcb23f6a4afd88217f1358a9affb763197e21b"),
    ] {
        trial.ok(&["run", "-o", "A.lcd"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert_eq!(format!("{:x}", Sha256::digest(trial.read("A.lcd"))), hash, "{arguments}");
    }
}

/// The hash and the samples are of atari800's own tables.
#[test]
fn the_atari_palettes_are_atari800s() {
    let ntsc: Vec<u8> =
        (0..=255).map(|code| Tv::Ntsc.colour(code)).flat_map(|colour| [colour.0, colour.1, colour.2]).collect();
    assert_eq!(
        format!("{:x}", Sha256::digest(ntsc)),
        "c9e5d362c0253437d2ae74a4c41726394c353b1fdff9478e7c9d2dd4f7a0a078"
    );
    for (code, expected) in
        [(0, 0x040404u32), (40, 0x9B5446), (70, 0x80306F), (148, 0x034653), (202, 0x74A52F), (246, 0x77480B)]
    {
        let (colour, [_, red, green, blue]) = (Tv::Pal.colour(code), expected.to_be_bytes());
        assert!(
            colour.0.abs_diff(red).max(colour.1.abs_diff(green)).max(colour.2.abs_diff(blue)) <= 1,
            "{code}: {colour}"
        );
    }
}

#[test]
fn julia_anim_follows_a_path_from_a_file() {
    let trial = Trial::new();
    trial.write("my paths/walk.txt", "0,1\r\n-1.25,0,4\r\n");
    let last = trial.picture(&["run", "julia-anim", "--path", "my paths/walk.txt", "--detail"]);
    // The top row of text says what moves c.
    let still = trial.picture(&["run", "julia-anim", "--c", "-1.25,0", "--detail"]);
    assert!(last.pixels()[640 * 8..] == still.pixels()[640 * 8..]);
    trial.write("bad.txt", "0,1\nnine\n");
    assert!(trial.refused(&["run", "julia-anim", "--path", "bad.txt", "--headless"]).contains("bad.txt: line 2"));
}

#[test]
fn a_users_font_replaces_the_glyphs() {
    let trial = Trial::new();
    trial.write("solid.rom", [0xFF; 2048]);
    let picture = trial.picture(&["run", "julia-anim", "--font", "solid.rom", "--steps", "1"]);
    assert!(picture.pixels()[..160].iter().all(|&value| value == 2));
    trial.write("odd.rom", [1; 77]);
    assert!(trial.refused(&["run", "gasket", "--font", "odd.rom", "--headless"]).contains("odd.rom"));
}

#[test]
fn view_finds_numbered_frames_and_plays_them_both_ways() {
    let (trial, stem) = (Trial::new(), fixture("movie/paper/julia"));
    for (arguments, frame) in [(["--steps", "10"], 10), (["--steps", "34"], 29), (["--keys", "End Left"], 30)] {
        let shown = trial.picture(&[&["view", &stem], &arguments[..]].concat());
        assert_eq!(shown, trial.load(&fixture(&format!("movie/paper/JULIA{frame}.SCN"))));
    }
}
