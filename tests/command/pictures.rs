//! `convert` and `info` on files that the original software wrote.

use retrofrac::format::{Format, Still};
use retrofrac::picture::Rgb;
use sha2::{Digest, Sha256};

use crate::common::{Trial, fixture, rgb_png};

fn frame() -> String {
    fixture("movie/paper/JULIA12.SCN")
}

#[test]
fn every_recorded_dump_survives_saving_and_png() {
    let trial = Trial::new();
    let mut files = vec![(frame(), "scn")];
    let atari = [
        "14-gasket/expected/GASKET.PIC",
        "04-gr7-colour/expected/SCREEN.GR7",
        "03-gr24-lines/expected/SCREEN.GR8",
        "06-gr9-shades/expected/SCREEN.GR9",
    ];
    files.extend(atari.map(|name| (fixture(&format!("atari/cases/{name}")), &name[name.len() - 3..])));
    files.extend(
        trial.names(&fixture("atari/pictures")).iter().map(|name| (fixture(&format!("atari/pictures/{name}")), "pic")),
    );
    for name in trial.names(&fixture("archimedes")) {
        files.push((fixture(&format!("archimedes/{name}")), if name.starts_with("RAW") { "raw" } else { "ff9" }));
    }
    for (file, extension) in files {
        let copy = format!("copy.{extension}");
        trial.ok(&["convert", &file, "-o", "middle.png"]);
        for source in [&file, "middle.png"] {
            trial.ok(&["convert", source, "-o", &copy]);
            assert!(trial.read(&copy) == trial.read(&file), "{file} from {source}");
        }
    }
}

/// The hash is of the indexes that RECOIL decodes.
#[test]
fn one_picture_in_six_atari_containers() {
    let trial = Trial::new();
    for name in trial.names(&fixture("atari/pictures")) {
        let picture = trial.picture(&["convert", &fixture(&format!("atari/pictures/{name}"))]);
        assert_eq!(
            format!("{:x}", Sha256::digest(picture.pixels())),
            "746001b8c5f3a5dbc0149f4b8f67bc6ee2bfc3726187c8d3af39dddf10e0a444",
            "{name}"
        );
        trial.ok(&["convert", "out.png", "--format", "micropainter", "-o", "PLAIN.MIC"]);
        assert!(
            name == "RINGS5.PIC" || trial.read("PLAIN.MIC") == trial.read(&fixture("atari/pictures/RINGS.MIC")),
            "{name}"
        );
    }
}

#[test]
fn a_screen_is_saved_as_screensave_saved_it() {
    let trial = Trial::new();
    for mode in ["0", "4", "8", "12", "13", "15"] {
        let recorded = fixture(&format!("archimedes/MODE{mode}"));
        trial.ok(&["convert", &recorded, "-o", "memory.raw"]);
        trial.ok(&["convert", "memory.raw", "-m", &format!("archimedes:{mode}"), "-o", "screen,ff9"]);
        assert!(trial.read("screen,ff9") == trial.read(&recorded), "mode {mode}");
    }
    for mode in ["4", "8", "13"] {
        trial.ok(&["compare", &fixture(&format!("archimedes/RAW{mode}")), &fixture(&format!("archimedes/MODE{mode}"))]);
    }
}

#[test]
fn a_saved_window_has_only_the_windows_pixels() {
    // The window was 10 to 83 across and 8 to 47 up, in units of which a pixel has 2 by 4.
    let info = Trial::new().json(&["info", &fixture("archimedes/WINDOW")]);
    assert_eq!(
        (&info["width"], &info["height"], &info["entries"][0]["name"]),
        (&37.into(), &10.into(), &"screendump".into())
    );
}

#[test]
fn a_mask_is_transparent_unless_dropped_and_comes_back() {
    let trial = Trial::new();
    // The same sprite with a mask after its image: one word of it solid, and the rest clear.
    let mut sprite = trial.read(&fixture("archimedes/NOPAL"));
    let image_bytes = sprite.len() - 56;
    sprite.extend((0..image_bytes).map(|at| if at < 4 { 0xFF } else { 0 }));
    for (offset, value) in [(8, sprite.len() + 4), (12, sprite.len() - 12), (48, 44 + image_bytes)] {
        sprite[offset..offset + 4].copy_from_slice(&(value as u32).to_le_bytes());
    }
    trial.write("masked,ff9", &sprite);
    for (options, transparent) in [(&["--no-mask"][..], false), (&[], true)] {
        trial.ok(&[&["convert", "masked,ff9", "-o", "a.png"], options].concat());
        assert_eq!(trial.read("a.png").windows(4).any(|name| name == b"tRNS"), transparent);
        trial.ok(&["convert", "a.png", "-o", "back.ff9"]);
        assert_eq!(trial.read("back.ff9"), sprite);
    }
}

#[test]
fn an_epson_print_is_what_the_atari_program_sent() {
    let (trial, case) = (Trial::new(), fixture("atari/cases/17-epson-dump/expected"));
    trial.ok(&["convert", &format!("{case}/SCREEN.GR8"), "-o", "DUMP.PRN"]);
    assert!(trial.read("DUMP.PRN") == trial.read(&format!("{case}/DUMP.PRN")));
}

#[test]
fn an_rgb_copy_with_one_edit_becomes_the_dump_with_one_edit() {
    let trial = Trial::new();
    let picture = trial.load(&frame());
    let colour = |x: usize, y: usize| match (x, y) {
        (5, 100) => Rgb(9, 9, 9),
        _ => picture.palette()[usize::from(picture.pixels()[y * 320 + x])],
    };
    for zoom in [1, 2] {
        trial.write("edited.png", rgb_png(320 * zoom, 200 * zoom, |x, y| colour(x / zoom, y / zoom)));
        trial.ok(&["convert", "edited.png", "-o", "EDITED.SCN"]);
        let mut expected = trial.read(&frame());
        expected[7 + 50 * 80 + 1] &= 0b1100_1111;
        assert!(trial.read("EDITED.SCN") == expected);
    }
}

#[test]
fn an_rgb_picture_in_another_cga_palette_is_still_a_cga_picture() {
    let trial = Trial::new();
    let colours = [Rgb(0, 0, 0xAA), Rgb(0, 0xAA, 0), Rgb(0xAA, 0, 0), Rgb(0xAA, 0x55, 0)];
    trial.write("a.png", rgb_png(320, 200, |x, _| colours[x % 4]));
    trial.ok(&["convert", "a.png", "-o", "A.SCN"]);
    assert_eq!(trial.read("A.SCN")[..9], [0xFD, 0, 0xB8, 0, 0, 0, 0x40, 0b00_01_10_11, 0b00_01_10_11]);
}

#[test]
fn a_guess_is_stated_and_m_overrules_it() {
    let (trial, gasket) = (Trial::new(), fixture("atari/cases/14-gasket/expected/GASKET.PIC"));
    for (file, guessed, asked, width) in [(&frame(), "cga", "cga:2", 640), (&gasket, "atari", "atari:15", 160)] {
        let info = trial.json(&["info", file]);
        assert!(info["machine"] == guessed && info["guess"].as_str().unwrap().contains(asked), "{info}");
        let info = trial.json(&["info", file, "-m", asked]);
        assert!(info["width"] == width && info["guess"].is_null(), "{info}");
    }
    assert_eq!(trial.json(&["info", &fixture("pc/cases/qb03_circle/expected/S2.SCN")])["width"], 640);
}

#[test]
fn a_pic_is_told_by_its_content() {
    let trial = Trial::new();
    trial.write("PC.PIC", trial.read(&frame()));
    assert_eq!(trial.json(&["info", "PC.PIC"])["format"], "bsave");
    trial.write("ATARI.SCN", trial.read(&fixture("atari/pictures/RINGS.MIC")));
    assert_eq!(trial.json(&["info", "ATARI.SCN"])["format"], "micropainter");
}

#[test]
fn four_plane_files_are_one_picture_and_come_back_as_four() {
    let trial = Trial::new();
    let planes = [3, 1, 0, 2].map(|plane| fixture(&format!("pc/cases/qb16_ega9/expected/S9P{plane}.SCN")));
    let picture = trial.picture(&[&["convert"], &planes.each_ref().map(String::as_str)[..]].concat());
    // The program drew sixteen boxes, 40 pixels apart, in the colours from 0 up.
    assert!((0..16).all(|value| usize::from(picture.pixels()[10 * 640 + 40 * value + 5]) == value));
    trial.ok(&["convert", "out.png", "-o", "S9.SCN"]);
    assert!(trial.read("S9P3.SCN") == trial.read(&planes[0]));
}

#[test]
fn cut_and_foreign_files_are_named_and_spare_the_output() {
    let trial = Trial::new();
    trial.write("OLD.PIC", "old");
    for (name, whole, cause) in [
        ("CUT.SCN", frame(), "cut short"),
        ("CUT.PIC", fixture("atari/pictures/RINGS5.PIC"), "cut short"),
        ("KOALA.PIC", fixture("atari/pictures/RINGS2.PIC"), "cut short"),
        ("cut,ff9", fixture("archimedes/MODE8"), "cut short"),
        ("cut.png", fixture("movie/paper/JULIA1.SCN"), "cut short"),
        ("notes", fixture("README.md"), "not a picture"),
    ] {
        trial.write(name, &trial.read(&whole)[..1000]);
        let message = trial.refused(&["convert", name, "-o", "OLD.PIC"]);
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
    assert_eq!(trial.read("OLD.PIC"), b"old");
}

#[test]
fn scale_corrects_the_aspect_and_still_leads_back() {
    let trial = Trial::new();
    trial.ok(&["convert", &frame(), "--scale", "2", "--monitor", "amber", "-o", "big.png"]);
    assert_eq!(trial.read("big.png")[16..24], [0, 0, 2, 128, 0, 0, 1, 224]);
    trial.ok(&["convert", "big.png", "-o", "BACK.SCN"]);
    assert!(trial.read("BACK.SCN") == trial.read(&frame()));
}

#[test]
fn monitors_and_palettes_change_only_the_view() {
    let trial = Trial::new();
    let plain = trial.load(&frame());
    trial.write("mine.act", [7; 768]);
    trial.write("mine.map", "0 0 0\n0 0 0\n0 0 0\n252 0 0\n");
    for (option, value, white) in [
        ("--palette", "0-dim", Rgb(0xAA, 0x55, 0)),
        ("--palette", "mine.act", Rgb(7, 7, 7)),
        ("--palette", "mine.map", Rgb(255, 0, 0)),
        ("--monitor", "green", Rgb(0x33, 0xFF, 0x33)),
    ] {
        let seen = trial.picture(&["convert", &frame(), option, value]);
        assert_eq!((seen.pixels(), seen.palette()[3]), (plain.pixels(), white));
        trial.ok(&["convert", &frame(), option, value, "-o", "COPY.SCN"]);
        assert!(trial.read("COPY.SCN") == trial.read(&frame()));
    }
    assert_eq!(trial.picture(&["convert", &frame(), "--monitor", "composite"]).palette().len(), 16);
}

#[test]
fn a_photograph_keeps_its_tones_on_each_machine() {
    let trial = Trial::new();
    trial.write(
        "photo.png",
        rgb_png(800, 600, |x, y| Rgb((x * 255 / 799) as u8, (x * 255 / 799) as u8, (y / 8 + x / 5) as u8)),
    );
    for (machine, output) in
        [("cga", "A.SCN"), ("atari:15", "A.MIC"), ("atari", "A.GR8"), ("archimedes", "a.ff9"), ("vga", "B.SCN")]
    {
        trial.ok(&["convert", "photo.png", "--to", machine, "-o", output]);
        let still = Still::load(output, &trial.read(output), machine.parse().ok()).unwrap();
        assert_ne!(still.format(), Format::Png);
        let picture = still.picture();
        let green_of_fifth = |fifth: usize| -> usize {
            let strip =
                picture.pixels().chunks(picture.width()).flat_map(|row| row.chunks(row.len() / 5).nth(fifth).unwrap());
            strip.map(|&value| usize::from(picture.palette()[usize::from(value)].1)).sum()
        };
        assert!((0..3).all(|fifth| green_of_fifth(fifth) < green_of_fifth(fifth + 1)), "{machine}");
    }
    assert!(trial.refused(&["convert", "photo.png", "-o", "A.SCN"]).contains("--to"));
}

#[test]
fn the_outputs_extension_holds_even_when_the_input_has_it_too() {
    let trial = Trial::new();
    trial.ok(&["convert", &frame(), "-o", "a.png"]);
    trial.ok(&["convert", "a.png", "--to", "atari:15", "-o", "b.png"]);
    trial.write("z.scn", trial.read(&frame()));
    trial.ok(&["convert", "a.png", "z.scn", "-o", "c%d.png"]);
    assert!(["b.png", "c1.png", "c2.png"].iter().all(|name| trial.read(name).starts_with(b"\x89PNG")));
    assert!(trial.refused(&["convert", "z.scn", "--to", "archimedes", "-o", "y.scn"]).contains("cannot hold"));
    trial.write("TITLE.TIT", trial.read(&frame()));
    trial.ok(&["convert", "TITLE.TIT", "-o", "COPY.TIT"]);
    assert!(trial.read("COPY.TIT") == trial.read(&frame()));
}

#[test]
fn the_terminal_gets_half_blocks_that_fit() {
    let trial = Trial::new();
    let output =
        trial.command(&["view", &frame(), "--terminal"]).env("COLUMNS", "40").env("LINES", "50").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(text.lines().map(|line| line.matches('▀').count()).collect::<Vec<_>>(), [40; 15]);
    assert!(text.contains("\x1B[38;2;255;255;255m"));
}
