//! Films, and whole collections.

use crate::common::{Trial, fixture};

#[test]
fn frames_go_into_a_film_in_the_order_of_their_numbers_and_come_out_again() {
    let (trial, folder) = (Trial::new(), fixture("movie/paper"));
    let frames: Vec<String> = trial.names(&folder).iter().map(|name| format!("{folder}/{name}")).collect();
    for film in ["film.gif", "film.apng", "film.FLI", "film.flc"] {
        trial.ok(&["convert", "--fps", "5", "-o", film]
            .into_iter()
            .chain(frames.iter().map(String::as_str))
            .collect::<Vec<_>>());
        let info = trial.json(&["info", film]);
        assert!(info["frames"] == 31 && info["fps"] == 5.0, "{info}");
        trial.ok(&["convert", film, "-o", "out/JULIA%d.SCN"]);
        trial.has_files_of("out", &folder);
    }
}

#[test]
fn a_run_is_recorded_and_bounce_adds_the_way_back() {
    let trial = Trial::new();
    trial.ok(&["run", "julia-movie", "--steps", "4", "--bounce", "-o", "film.gif"]);
    trial.ok(&["convert", "film.gif", "-o", "f%02d.png"]);
    for (shown, made) in (1..).zip([1, 2, 3, 4, 3, 2]) {
        assert_eq!(trial.load(&format!("f{shown:02}.png")).pixels(), trial.load(&format!("JULIA{made}.SCN")).pixels());
    }
    assert!(!trial.path("f07.png").exists());
}

#[test]
fn recording_changes_no_pixel_of_the_last_screen() {
    let trial = Trial::new();
    trial.ok(&["run", "gasket", "--steps", "1050", "-o", "g%d.png"]);
    assert_eq!(trial.names(".").len(), 6);
    assert_eq!(trial.load("g6.png"), trial.picture(&["run", "gasket", "--steps", "1050"]));
}

#[test]
fn a_folder_is_converted_past_its_bad_files() {
    let (trial, frame) = (Trial::new(), fixture("movie/paper/JULIA1.SCN"));
    trial.write("in/A.SCN", trial.read(&frame));
    trial.write("in/A.PIC", trial.read(&fixture("atari/pictures/RINGS.MIC")));
    trial.write("in/sub dir/é.SCN", trial.read(&frame));
    trial.write("in/CUT.SCN", &trial.read(&frame)[..99]);
    trial.write("in/README", "Nothing to see.\n");
    trial.write("in/disk.atr", trial.read(&fixture("atari/disks/dos20s-single.atr")));
    let outcome = trial.ends(2, &["convert", "in", "-o", "out", "--sheet"]);
    assert!(
        outcome.stderr.contains("CUT.SCN") && outcome.stdout.contains("6 converted, 1 failed, 5 skipped"),
        "{outcome:?}"
    );
    assert_eq!(trial.names("out"), ["A.PIC.png", "A.SCN.png", "disk", "sheet.png", "sub dir"]);
    assert_eq!(trial.names("out/disk"), ["GASKET.PIC.png", "PENTAGON.GR8.png", "PENTAGON.PIC.png"]);
    trial.ok(&["compare", "out/sub dir/é.png", &frame]);
    let sheet = trial.load("out/sheet.png");
    assert_eq!((sheet.width() / 200, sheet.height() / 162), (3, 2));
}

#[test]
fn a_sheet_alone_and_further_sheets_after_a_hundred() {
    let trial = Trial::new();
    (0..101).for_each(|number| trial.write(&format!("in/{number}.lcd"), [number; 1920]));
    trial.ok(&["convert", "--sheet", "in", "-o", "sheet.png"]);
    assert_eq!(trial.names("."), ["in", "sheet-2.png", "sheet.png"]);
}

#[test]
fn a_disks_pictures_are_reached_and_stepped_through() {
    let (trial, disk) = (Trial::new(), fixture("atari/disks/dos20s-single.atr"));
    let pentagon = fixture("atari/cases/15-pentagon/expected/PENTAGON.PIC");
    trial.ok(&["compare", &disk, &pentagon, "--entry", "pentagon.pic"]);
    assert_eq!(trial.picture(&["view", &disk, "--keys", "Right"]), trial.load(&pentagon));
    assert!(trial.refused(&["convert", &disk, "-o", "a.png"]).contains("--entry"));
}
