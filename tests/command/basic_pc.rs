//! Listings in QuickBASIC, GW-BASIC and Model 100 BASIC.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{Trial, fixture};

#[test]
fn every_recorded_case_is_detected_and_writes_what_the_original_wrote() {
    let cases = Trial::new().names(&fixture("pc/cases"));
    let cases: Vec<_> = cases.iter().filter(|name| name.starts_with("qb") || name.starts_with("gw")).collect();
    assert_eq!(cases.len(), 23);
    for name in cases {
        let case = fixture(&format!("pc/cases/{name}"));
        let answers = fs::read(format!("{case}/stdin.txt")).unwrap_or_default();
        for program in Trial::new().names(&case).iter().filter(|file| file.starts_with("program.")) {
            let trial = Trial::new();
            let outcome =
                trial.answering(&["run", &format!("{case}/{program}"), "--headless", "--dir", "disk"], &answers);
            assert_eq!(outcome.status, 0, "{outcome:?}");
            trial.has_files_of("disk", &format!("{case}/expected"));
        }
    }
}

#[test]
fn the_model_100_draws_and_prints_as_its_rom_did() {
    let trial = Trial::new();
    trial.ok(&["run", &fixture("model100/lines/program.bas"), "-o", "lcd/SCREEN.lcd", "--dir", "lcd"]);
    trial.has_files_of("lcd", &fixture("model100/lines/expected"));
    let printed = trial.ok(&["run", &fixture("model100/numbers/program.bas"), "--headless"]).stdout;
    assert_eq!(printed.as_bytes(), trial.read(&fixture("model100/numbers/expected/OUTPUT.txt")));
}

#[test]
fn the_dialect_is_detected_reported_and_can_be_forced() {
    let trial = Trial::new();
    for (listing, dialect) in [
        ("10 PRINT 1/3\n", "gwbasic"),
        ("10 SCREEN 1:END\n20 SAVE \"X\",A:LIST-60\n", "gwbasic"),
        ("10 X=1\nPRINT X\n", "quickbasic"),
        ("' A title\n10 PRINT 1\n", "quickbasic"),
        ("10 SCREEN 12\n20 PSET(1,1)\n", "quickbasic"),
        ("10 M%=12\n20 SCREEN M%\n", "quickbasic"),
        ("10 M=9:N=12\n20 SCREEN M\n", "gwbasic"),
        ("10 SCREEN 12:END\n20 SAVE \"X\",A:LIST-60\n", "quickbasic"),
        ("10 PRINT UCASE$(\"a\")\n", "quickbasic"),
        ("10 DO\n20 LOOP UNTIL 1\n", "quickbasic"),
        ("10 CLS:PSET(1,1)\n", "model100"),
        ("10 PRINT@40,\"A\"\n", "model100"),
        ("10 GRAPHICS 8:PLOT 1,1\n", "atari"),
    ] {
        trial.write("A.BAS", listing);
        assert_eq!(trial.json(&["info", "A.BAS"])["dialect"], dialect, "{listing}");
    }
    trial.write("A.BAS", "10 PRINT 1/3\n");
    let detected = trial.ok(&["run", "A.BAS", "--headless"]);
    assert!(detected.stderr.contains("GW-BASIC") && detected.stdout == " .3333334 \n", "{detected:?}");
    assert_eq!(trial.ok(&["run", "A.BAS", "--headless", "--dialect", "quickbasic"]).stdout, " .3333333 \n");
    assert_eq!(trial.ok(&["run", "A.BAS", "--headless", "-m", "model100"]).stdout, " .33333333333333 \n");
    assert!(
        trial
            .refused(&["run", "A.BAS", "--headless", "-m", "atari", "--dialect", "gwbasic"])
            .contains("does not run on")
    );
}

#[test]
fn a_listing_runs_the_same_however_it_was_saved() {
    const CLEAN: &str = "10 SCREEN 1\n20 PRINT \"Café ▓\"; 1 - 2\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let trial = Trial::new();
    trial.write("A.BAS", CLEAN);
    let expected = trial.picture(&["run", "A.BAS"]);
    for saved in [
        b"10 screen 1\r\n20 print \"Caf\x82 \xB2\";\n\r 1 - 2\r\n\x1Aleftovers".to_vec(),
        format!("\u{FEFF}{}", CLEAN.replace('\n', "\r")).into_bytes(),
        utf16(&format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"))),
        "\n 10\u{A0}SCREEN\t1\n\n 20 PRINT \u{201C}Café ▓\u{201D}; 1 \u{2013} 2".into(),
    ] {
        trial.write("my listing.txt", &saved);
        assert!(trial.picture(&["run", "my listing.txt"]) == expected, "{saved:?}");
    }
}

#[test]
fn tokenised_files_are_listed_and_damaged_ones_refused() {
    let trial = Trial::new();
    let text = |name: &str| String::from_utf8(trial.read(name)).unwrap().replace(['\r', '\x1A'], "");
    trial.ok(&["convert", &fixture("pc/cases/gw05_cursor/program.tok"), "-o", "cursor.txt"]);
    assert_eq!(text("cursor.txt"), text(&fixture("pc/cases/gw05_cursor/program.bas")));
    trial.ok(&["convert", &fixture("pc/cases/gw04_numeric/program.prot"), "-o", "numeric.txt"]);
    assert!(text("numeric.txt").contains("90 A = 1.677722E+07: B = 1"));

    let whole = trial.read(&fixture("pc/cases/gw04_numeric/program.tok"));
    for (bytes, cause) in [
        (&whole[..100], "cut short"),
        (b"\xFF\x01\x01\x0A\x00\xFE\xA4\x00\x00\x00", "line 10: FEA4 is not one of GW-BASIC's tokens"),
        (b"\xFC\x00\x01\x00\x0C\x00\x81\x01", "Save As"),
    ] {
        trial.write("BAD.BAS", bytes);
        let message = trial.refused(&["run", "BAD.BAS", "--headless"]);
        assert!(message.contains("BAD.BAS") && message.contains(cause), "{message}");
    }
}

#[test]
fn files_stay_on_the_listings_disk() {
    let trial = Trial::new();
    let absolute = trial.path("OUT.SCN").display().to_string();
    for (name, status) in [("..\\OUT.SCN", 2), ("../OUT.SCN", 2), (&absolute, 0), ("c:\\pics\\out.scn", 0)] {
        trial.write("A.BAS", format!("BSAVE \"{name}\", 0, 9"));
        trial.ends(status, &["run", "A.BAS", "--headless", "--dir", "disk"]);
        assert_eq!(trial.names("."), ["A.BAS", "disk"]);
    }
    assert_eq!(trial.names("disk"), ["OUT.SCN"]);
}

#[test]
fn steps_count_statements() {
    let trial = Trial::new();
    trial.write("A.BAS", "10 SCREEN 1\n20 PSET(X,0):X=X+1:GOTO 20\n");
    let picture = trial.picture(&["run", "A.BAS", "--steps", "31"]);
    assert_eq!(picture.pixels().iter().filter(|&&pixel| pixel != 0).count(), 10);
}

#[test]
fn the_built_in_listings_draw() {
    for (name, steps, size) in [
        ("basic-julia", "2000000", (320, 200)),
        ("basic-fern", "99999", (640, 350)),
        ("basic-koch", "99999", (640, 480)),
    ] {
        let picture = Trial::new().picture(&["run", name, "--steps", steps]);
        assert_eq!((picture.width(), picture.height()), size);
        assert!(picture.pixels().iter().filter(|&&pixel| pixel != 0).count() > 2000, "{name}");
    }
}

/// A number as someone would type it.
fn answer(thousandths: std::ops::Range<i32>) -> impl Strategy<Value = f64> {
    (thousandths, prop::sample::select(vec![1, 10, 500]))
        .prop_map(|(count, unit)| f64::from(count / unit * unit) / 1000.0)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_movie_listing_writes_the_bytes_of_the_native_movie(
        (left, right, bottom, top) in (answer(-2500..0), answer(500..2500), answer(-2500..0), answer(500..2500)),
        (first, imaginary, last) in (answer(-2000..1000), answer(-1000..1000), answer(-2000..1000)),
        frames in 1..4_u8,
    ) {
        prop_assume!(first != last);
        let answers = [format!("{left},{right}"), format!("{bottom},{top}"), format!("{first},{imaginary}"), last.to_string(), frames.to_string()];
        let [x, y, from, to, frames] = answers.each_ref().map(String::as_str);
        let trial = Trial::new();
        trial.ok(&["run", "julia-movie", "--x", x, "--y", y, "--from", from, "--to", to, "--frames", frames, "--headless", "--dir", "native"]);
        let typed = answers.join("\n") + "\nJULIA\n";
        let outcome = trial.answering(&["run", &fixture("pc/movie.bas"), "--headless", "--dir", "listing"], typed.as_bytes());
        prop_assert_eq!(outcome.status, 0, "{:?}", outcome);
        prop_assert_eq!(trial.names("listing"), trial.names("native"));
        trial.has_files_of("listing", "native");
    }
}
