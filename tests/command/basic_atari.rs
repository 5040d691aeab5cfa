//! Atari BASIC through the command. The recorded cases are run beside the code, in `src/basic/atari/tests.rs`.

use crate::common::{Trial, fixture};

fn case(name: &str) -> String {
    fixture(&format!("atari/cases/{name}"))
}

#[test]
fn each_form_of_a_program_is_known_and_writes_the_recorded_picture() {
    for form in ["program.bas", "program.lst", "program.sav"] {
        let t = Trial::new();
        t.write("ANY.BAS", t.read(&case(&format!("15-pentagon/{form}"))));
        let outcome =
            t.answering(&["run", "ANY.BAS", "--headless", "--dir", "disk"], &t.read(&case("15-pentagon/stdin.txt")));
        assert_eq!((outcome.status, outcome.stdout.lines().next()), (0, Some("NAME?PENTAGON")), "{outcome:?}");
        t.has_files_of("disk", &case("15-pentagon/expected"));
    }
}

#[test]
fn convert_lists_a_saved_program() {
    let t = Trial::new();
    t.ok(&["convert", &case("16-control-syntax/program.sav"), "-o", "a.txt"]);
    let listed = t.read(&case("16-control-syntax/program.lst"));
    assert_eq!(t.read("a.txt"), listed.iter().map(|&code| if code == 155 { b'\n' } else { code }).collect::<Vec<_>>());
}

#[test]
fn a_program_on_a_disk_reads_it_and_writes_to_the_folder() {
    let t = Trial::new();
    t.write("MENU.BAS", "10 OPEN #1,9,0,\"D:NOTE\":? #1;2:CLOSE #1:GRAPHICS 0:RUN \"D:GASKET.BAS\"");
    t.write("NOTE", "1");
    t.write("GASKET.BAS", t.read(&case("14-gasket/program.sav")));
    t.ok(&["disk", "create", "ANTIC.ATR", "MENU.BAS", "NOTE", "GASKET.BAS"]);
    let before = t.read("ANTIC.ATR");
    t.ok(&["run", "ANTIC.ATR", "--entry", "MENU.BAS", "--headless", "--dir", "disk"]);
    t.has_files_of("disk", &case("14-gasket/expected"));
    assert_eq!(t.read("disk/NOTE"), b"12\x9B");
    assert!(t.read("ANTIC.ATR") == before);
}

#[test]
fn select_saves_the_picture_of_each_built_in_listing() {
    for (name, file) in [("atari-gasket", "GASKET.PIC"), ("atari-polygon", "POLYGON.PIC")] {
        let t = Trial::new();
        let arguments = ["run", name, "--keys", "Option wait:9999999 Select Start", "-o", "LAST.PIC"];
        assert_eq!(t.answering(&arguments, b"11\n6\n\n").status, 0);
        assert_eq!(t.read(file), t.read("LAST.PIC"));
        assert!(t.load(file).pixels().iter().filter(|&&pixel| pixel != 0).count() > 8000);
    }
}

#[test]
fn steps_bound_machine_code_too() {
    let t = Trial::new();
    // INC 40000, INC 53770, JMP 1536.
    t.write(
        "A.BAS",
        "10 GRAPHICS 8:FOR I=0 TO 8:READ B:POKE 1536+I,B:NEXT I:X=USR(1536)\n20 DATA 238,64,156,238,10,210,76,0,6",
    );
    assert_eq!(t.picture(&["run", "A.BAS", "--steps", "100"]).width(), 320);
}
