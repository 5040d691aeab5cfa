//! `disk`, and the other commands reaching into an image.

use crate::common::{Trial, fixture};

fn single() -> String {
    fixture("atari/disks/dos20s-single.atr")
}

fn gasket() -> String {
    fixture("atari/cases/14-gasket/expected/GASKET.PIC")
}

#[test]
fn lists_and_extracts_what_dos_wrote() {
    let t = Trial::new();
    let listed = t.ok(&["disk", "list", &single()]).stdout;
    assert!(
        listed.contains("PENTAGON.PIC     7684  locked") && listed.contains("7 files, 63750 bytes free"),
        "{listed}"
    );
    assert_eq!(t.json(&["disk", "list", &single()])["entries"][1]["name"], "NOTE.TXT");
    t.ok(&["disk", "extract", &single(), "--dir", "all"]);
    assert_eq!((t.names("all").len(), t.read("all/GASKET.PIC")), (7, t.read(&gasket())));
    t.ok(&["disk", "extract", &single(), "note.txt", "--dir", "one"]);
    assert_eq!(t.names("one"), ["NOTE.TXT"]);
}

#[test]
fn each_kind_of_disk_gives_back_what_was_put_on_it() {
    let t = Trial::new();
    t.write("note.txt", "hello");
    for image in ["A.ATR", "a.xfd", "a b.img"] {
        t.ok(&["disk", "create", image, &gasket()]);
        t.ok(&["disk", "add", image, "note.txt"]);
        t.ok(&["disk", "extract", image, "--dir", &format!("{image}.out")]);
        assert_eq!(t.read(&format!("{image}.out/NOTE.TXT")), b"hello");
        assert_eq!(t.picture(&["convert", image, "--entry", "gasket.pic"]), t.load(&gasket()));
    }
}

#[test]
fn a_new_disk_is_the_smallest_common_one_that_fits() {
    let t = Trial::new();
    t.write("BIG", vec![7; 100_000]);
    t.write("HUGE", vec![7; 400_000]);
    assert!(t.ok(&["disk", "create", "a.atr", "BIG"]).stderr.contains("DOS 2.5"));
    assert!(t.ok(&["disk", "create", "a.img", "HUGE"]).stderr.contains("720 KB"));
    assert!(t.refused(&["disk", "create", "b.atr", "--size", "90", "BIG"]).contains("full"));
    assert!(!t.path("b.atr").exists());
}

#[test]
fn a_refusal_leaves_the_image_as_it_was() {
    let t = Trial::new();
    t.write("SMALL", "1");
    t.write("BIG", vec![7; 400_000]);
    for image in ["a.atr", "a.img"] {
        t.ok(&["disk", "create", image, &gasket()]);
        let before = t.read(image);
        assert!(t.refused(&["disk", "add", image, "SMALL", "BIG"]).contains("cannot add BIG: the disk is full"));
        assert!(t.refused(&["disk", "add", image, &gasket()]).contains("--force"));
        assert!(t.refused(&["disk", "create", image, "SMALL"]).contains("--force"));
        assert!(t.read(image) == before);
        t.ok(&["disk", "add", image, &gasket(), "--force"]);
    }
}

#[test]
fn extracting_goes_on_past_a_looping_file() {
    let t = Trial::new();
    let mut image = t.read(&single());
    image[16 + 4 * 128 + 126] = 4;
    t.write("loop.atr", image);
    assert!(t.refused(&["disk", "extract", "loop.atr", "--dir", "out"]).contains("GASKET.PIC was left out"));
    assert_eq!(t.names("out").len(), 6);
}

#[cfg(unix)]
#[test]
fn nothing_is_extracted_through_a_link() {
    let t = Trial::new();
    t.write("precious", "mine");
    t.write("out/other", "");
    std::os::unix::fs::symlink(t.path("precious"), t.path("out/NOTE.TXT")).unwrap();
    assert!(t.refused(&["disk", "extract", &single(), "--dir", "out"]).contains("link"));
    assert_eq!(t.read("precious"), b"mine");
}
