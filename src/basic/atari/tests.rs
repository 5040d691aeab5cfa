use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::runtime::{Disk, Event, Sandbox, State};

/// The folders of the recorded cases.
pub fn cases() -> Vec<PathBuf> {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/atari/cases")).unwrap();
    let cases: Vec<_> = folders.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert_eq!(cases.len(), 20);
    cases
}

pub fn case_file(case: &Path, name: &str) -> Vec<u8> {
    fs::read(case.join(name)).unwrap()
}

/// Runs a listing until it ends, which it must do by itself.
fn run_in(sandbox: &mut Sandbox, listing: &[u8], keys: &str) -> Result<Box<dyn Program>> {
    let mut program = start("TEST.BAS", listing, &Setup::default())?;
    sandbox.run(&mut *program, keys, None)?;
    program.close(sandbox).map(|()| program)
}

fn output_with(listing: &str, keys: &str) -> String {
    let mut sandbox = Sandbox::default();
    run_in(&mut sandbox, listing.as_bytes(), keys).unwrap();
    sandbox.output
}

fn output(listing: &str) -> String {
    output_with(listing, "")
}

fn error(listing: &str) -> String {
    format!("{:#}", run_in(&mut Sandbox::default(), listing.as_bytes(), "").err().expect("the listing fails"))
}

/// The rows of GRAPHICS 0 down to the last that is not blank, without the cursor.
fn page(listing: &str, keys: &str) -> Vec<String> {
    let program = run_in(&mut Sandbox::default(), listing.as_bytes(), keys).unwrap();
    let cell =
        |index: u32| atascii::to_char(atascii::from_screen_code(program.screen().peek(40_000 + index).unwrap() & 0x7F));
    let mut rows: Vec<String> =
        (0..24).map(|row| (0..40).map(|x| cell(row * 40 + x)).collect::<String>().trim().to_owned()).collect();
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    rows
}

/// A listing that puts machine code in page 6 and goes on with `then`.
fn with_code(bytes: &str, then: &str) -> String {
    format!("1 FOR I=0 TO {}:READ B:POKE 1536+I,B:NEXT I\n2 DATA {bytes}\n{then}", bytes.matches(',').count())
}

#[test]
fn every_recorded_case_writes_the_files_that_the_original_wrote() {
    for case in cases() {
        let answers = fs::read_to_string(case.join("stdin.txt")).unwrap_or_default();
        let mut sandbox = Sandbox { input: answers.lines().map(String::from).collect(), ..Sandbox::default() };
        run_in(&mut sandbox, &case_file(&case, "program.sav"), "").unwrap();
        for file in fs::read_dir(case.join("expected")).unwrap().map(Result::unwrap) {
            let written = sandbox.disk.read(file.file_name().to_str().unwrap()).unwrap();
            assert!(written == fs::read(file.path()).unwrap(), "{:?}", file.path());
        }
    }
}

#[test]
fn an_error_shows_the_line_the_message_and_the_cause() {
    let report = error("10 A=1\n\n20 GR.8:B=A/0:END");
    for part in
        ["ERROR-   11 AT LINE 20", "TEST.BAS:3", "20 GRAPHICS 8:B=A/0:END", "^^^^^ a result", "division by zero"]
    {
        assert!(report.contains(part), "{report}");
    }
    assert!(error("10 GOTO 5*3").contains("there is no line 15"));
}

#[test]
fn a_bad_line_is_an_error_only_when_it_is_reached() {
    assert_eq!(output("10 ? 1:END\n20 CIRCLE (1,2),3"), "1\n");
    assert_eq!(output("10 TRAP 30\n20 ? 1:PLOT 1\n30 ? PEEK(195)"), "17\n");
    assert!(error("10 PLOT 1;2").contains("^ expected ,"));
}

#[test]
fn a_program_that_only_waits_has_finished() {
    for wait in [
        "GOTO 20",
        "POKE 77,0:GOTO 20",
        "IF PEEK(53279)<>6 THEN 20",
        "IF PEEK(764)=255 AND STRIG(0) THEN 20",
        "GET #1,K",
    ] {
        assert_eq!(output(&format!("10 OPEN #1,4,0,\"K:\":? 1\n20 {wait}\n30 ? 2")), "1\n", "{wait}");
    }
    assert_eq!(output(&with_code("76,0,6", "10 ? 1:X=USR(1536):? 2")), "1\n");
    assert_eq!(output("10 N=N+1:IF PEEK(764)=255 AND N<5000 THEN GOTO 10\n20 ? N"), "5000\n");
}

/// Whether a listing has ended or waits within a million statements.
fn comes_to_rest(listing: &str, windowed: bool) -> bool {
    let mut program = start("", listing.as_bytes(), &Setup { windowed, ..Setup::default() }).unwrap();
    let mut sandbox = Sandbox::default();
    if !windowed {
        program.input(&Event::InputEnded, &mut sandbox).unwrap();
    }
    program.advance(1_000_000, &mut sandbox).unwrap().state != State::Running
}

#[test]
fn a_program_that_flashes_or_counts_while_it_waits_has_finished() {
    for wait in [
        "POKE 712,PEEK(20):IF PEEK(53279)<>6 THEN 20\n30 END",
        "SETCOLOR 4,RND(0)*15,4:FOR D=1 TO 9:NEXT D:GOTO 20",
        "N=N+1:K=PEEK(764):IF K=12 THEN GOSUB 90\n30 IF PEEK(20)>9 THEN POKE 20,0:SOUND 0,N,10,8\n40 GOTO 20",
        "POSITION 1,1:? \"PRESS FIRE\":IF STRIG(1) THEN 20",
        "FOR I=0 TO 1 STEP 0:NEXT I",
        "IF 1 THEN 20",
        "POKE 709,PEEK(53770):IF LIT THEN T=T+1:IF T>9 THEN END\n30 IF STICK(0)=15 THEN 20",
    ] {
        assert!(comes_to_rest(&format!("10 GRAPHICS 7\n20 {wait}"), false), "{wait}");
    }
    assert_eq!(output_with("10 POKE 712,RND(0)*255:IF PEEK(53279)<>6 THEN 10\n20 ? 1", "wait:9000 F3 F4"), "1\n");
}

#[test]
fn a_loop_that_works_or_has_another_way_out_goes_on() {
    for work in [
        "N=N+1:K=N:IF K<3000 AND STRIG(0) THEN 10",
        "N=N+1:IF STRIG(0) THEN GOSUB 80\n20 IF STRIG(0) THEN 10\n80 IF N<3000 THEN RETURN",
        "IF K THEN 90\n20 N=N+1:IF N=3000 THEN K=1\n30 GOTO 10",
        "N=N+1:IF STRIG(0) THEN 40\n20 GOTO 10\n40 IF N<3000 THEN 20",
        "TRAP 90\n20 N=N+1:K=1/(3000-N):GOTO 20",
        "FOR I=0 TO 1 STEP 0:N=N+1:I=2*(N=3000):NEXT I",
    ] {
        assert_eq!(output(&format!("10 {work}\n90 ? N")), "3000\n", "{work}");
    }
    assert!(!comes_to_rest("10 POKE 40000+RND(0)*900,1:IF PEEK(53279)=7 THEN 10", false));
}

#[test]
fn colours_keep_cycling_in_a_window() {
    assert!(!comes_to_rest("10 SETCOLOR 4,1,4:POKE 712,0:GOTO 10", true));
    assert!(comes_to_rest("10 POKE 77,0:GOTO 10", true));
}

#[test]
fn a_key_is_seen_going_down_and_coming_up() {
    for (address, up) in [(555, 0), (753, 0), (53775, 255)] {
        let listing =
            format!("10 IF PEEK({address})={up} THEN 10\n20 IF PEEK({address})<>{up} THEN 20\n30 ? PEEK(764):GOTO 10");
        assert_eq!(output_with(&listing, "a wait:9 Space"), "63\n33\n", "{address}");
    }
}

#[test]
fn turbo_basic_is_named_but_its_words_are_still_variables() {
    for line in ["-----", "A=1:EXEC DRAW", "DO :LOOP", "ENDPROC"] {
        assert!(error(&format!("10 {line}")).contains("Turbo-BASIC XL"), "{line}");
    }
    assert_eq!(
        output("10 DIM TEXT$(1),MOVE(1):TEXT$=\"A\":MOVE(1)=1:LOOP =2:DOT=3:? TEXT$;MOVE(1);LOOP;DOT"),
        "A123\n"
    );
}

#[test]
fn a_console_key_is_seen_once_by_each_test_of_a_loop() {
    let listing = "10 IF PEEK(53279)=3 THEN ? \"OPTION\"\n20 IF PEEK(53279)=5 THEN ? \"SELECT\"\n30 IF PEEK(53279)<>2 THEN 10\n40 ? \"BOTH\"";
    assert_eq!(output_with(listing, "F3 F2 F3 F4+F2"), "SELECT\nOPTION\nSELECT\nBOTH\n");
}

#[test]
fn keys_wait_until_they_are_read() {
    let listing = "10 FOR I=1 TO 50:NEXT I:POKE 764,255:OPEN #1,4,0,\"K:\"\n20 IF PEEK(764)=255 THEN 20\n\
                   30 ? PEEK(764):GET #1,A:GET #1,B:POKE 764,12:GET #1,C:? A;\" \";B;\" \";C;\" \";STICK(0);STICK(0)";
    assert_eq!(output_with(listing, "y $ Left"), "43\n89 36 155 1111\n");
}

#[test]
fn input_takes_standard_input_and_then_keys() {
    let mut sandbox = Sandbox { input: ["1".into(), "2,a, b".into()].into(), ..Sandbox::default() };
    let listing = b"10 DIM A$(9),B$(9):INPUT X,Y,A$:? \"NAME\";:INPUT B$:? X+Y;A$;B$";
    run_in(&mut sandbox, listing, "type:ax Backspace b Enter").unwrap();
    assert_eq!(sandbox.output, "?1\n?2,a, b\nNAME?AB\n3a, bAB\n");
    assert!(error("10 INPUT X").contains("standard input"));
    assert_eq!(output("10 GRAPHICS 7:INPUT X:? X"), "?");
}

#[test]
fn the_clock_runs_on_statements_when_nobody_watches() {
    assert_eq!(output("10 POKE 19,0:POKE 20,0\n20 IF PEEK(19)<2 THEN 20\n30 ? PEEK(19)"), "2\n");
    assert_eq!(output("10 POKE 540,30:POKE 554,1\n20 IF PEEK(554) THEN 20\n30 ? PEEK(540)"), "0\n");
}

#[test]
fn the_seed_decides_the_random_numbers() {
    let draw = |seed| {
        let mut sandbox = Sandbox::default();
        let listing = b"10 FOR I=1 TO 20000:S=S+RND(0):NEXT I:? S/20000";
        sandbox
            .run(&mut *start("", listing, &Setup { seed: Some(seed), ..Setup::default() }).unwrap(), "", None)
            .unwrap();
        sandbox.output.trim().parse::<f64>().unwrap()
    };
    assert!(draw(1) == draw(1) && draw(1) != draw(2) && (draw(1) - 0.5).abs() < 0.01);
}

#[test]
fn the_last_picture_outlives_the_return_to_text() {
    let program = run_in(&mut Sandbox::default(), b"10 GRAPHICS 24:COLOR 1:PLOT 5,6:PRINT \"DONE\"", "").unwrap();
    assert!(program.screen().mode().is_text());
    assert_eq!((program.last_screen().width(), program.last_screen().pixel(5, 6)), (320, Some(1)));
}

#[test]
fn the_editor_obeys_its_control_codes() {
    assert_eq!(page("10 ? \"GONE}ABC←←X\";CHR$(254);\"↓\";CHR$(127);\"T␛↑\"", ""), ["AX", "T↑"]);
    assert_eq!(page("10 ? 1:? 2:? 3:POSITION 2,1:? CHR$(156);\"↓\";CHR$(157);\"N~M\"", ""), ["1", "3", "M"]);
    let scrolled = page("10 FOR I=1 TO 50:? \"*\";:NEXT I:FOR I=1 TO 23:? :? I;:NEXT I", "");
    assert_eq!((scrolled[0].as_str(), scrolled.len()), ("1", 23));
}

#[test]
fn a_string_can_be_laid_over_the_screen() {
    let listing = "10 DIM S$(40):S$=\"..\":V=PEEK(134)+256*PEEK(135):D=40000-PEEK(140)-256*PEEK(141)\n\
                   20 POKE V+3,INT(D/256):POKE V+2,D-256*INT(D/256):S$=\"()\"";
    assert_eq!(page(listing, ""), ["HI"]);
}

#[test]
fn machine_code_gets_its_arguments_and_returns_a_number() {
    // PLA, then the first argument less the second.
    let subtract =
        "104,104,133,213,104,133,212,104,133,203,104,133,204,56,165,212,229,204,133,212,165,213,229,203,133,213,96";
    assert_eq!(output(&with_code(subtract, "10 ? 1+USR(1536,1000,300)")), "701\n");
}

#[test]
fn machine_code_prints_through_cio() {
    // Sends the bytes 150 to 157 to channel 1, one at a time in the accumulator.
    let send = "104,169,150,133,203,162,16,169,11,157,66,3,169,0,157,72,3,157,73,3,165,203,32,86,228,230,203,165,203,201,158,208,228,96";
    let mut sandbox = Sandbox::default();
    run_in(&mut sandbox, with_code(send, "10 OPEN #1,8,0,\"P:\":X=USR(1536):LPRINT 1,2").as_bytes(), "").unwrap();
    assert_eq!(sandbox.disk.read("PRINTER.PRN").unwrap(), b"\x96\x97\x98\x99\x9A\r\x9C\x9D1         2\r");
}

#[test]
fn machine_code_that_leaves_its_way_is_stopped_whatever_is_trapped() {
    assert!(error(&with_code("104,76,92,228", "10 TRAP 10:X=USR(1536)")).contains("jumps to 58460 ($E45C)"));
    // Pushes the keyboard's routine from its table in ROM, and returns to it.
    assert!(error(&with_code("104,173,37,228,72,173,36,228,72,96", "10 X=USR(1536)")).contains("needs a ROM"));
    assert!(error("10 X=USR(1536)").contains("there is a 0 at 1536"));
    assert!(error(&with_code("2", "10 X=USR(1536)")).contains("halts"));
}

#[test]
fn no_opcode_upsets_the_processor() {
    for opcode in 0..=255 {
        let mut program =
            start("", with_code(&format!("{opcode},255,255,96"), "10 X=USR(1536):? 1").as_bytes(), &Setup::default())
                .unwrap();
        let mut sandbox = Sandbox::default();
        let report = sandbox.run(&mut *program, "", Some(100)).err().map(|error| error.to_string());
        assert!(report.is_none_or(|report| report.contains("the machine code")), "{opcode}");
    }
}

#[test]
fn the_disk_lists_renames_locks_and_updates() {
    let listing = "10 DIM A$(20):OPEN #1,8,0,\"D:ONE.DAT\":? #1;\"ABC\":CLOSE #1:XIO 32,#1,0,0,\"D:*.DAT,TWO.*\"\n\
                   20 OPEN #1,12,0,\"D:T*.*\":GET #1,X:NOTE #1,S,B:GET #1,X:POINT #1,S,B:PUT #1,45:CLOSE #1\n\
                   30 OPEN #1,4,0,\"D2:TWO.DAT\":INPUT #1,A$:? A$:CLOSE #1:XIO 35,#1,0,0,\"D:TWO.DAT\"\n\
                   40 TRAP 50:XIO 33,#1,0,0,\"D:TWO.DAT\"\n\
                   50 ? PEEK(195):TRAP 70:OPEN #1,6,0,\"D:*.*\"\n60 INPUT #1,A$:? A$:GOTO 60\n\
                   70 CLOSE #1:TRAP 80:OPEN #1,8,0,\"D:../OUT\"\n80 ? PEEK(195)";
    assert_eq!(output(listing), "A-C\n167\n* TWO     DAT 001\n707 FREE SECTORS\n165\n");
}

#[test]
fn reading_the_last_byte_of_a_file_leaves_status_3() {
    let listing =
        "10 OPEN #1,8,0,\"D:A\":? #1;7:CLOSE #1:OPEN #1,4,0,\"D:A\"\n20 GET #1,X:? PEEK(851):GET #1,X:? PEEK(851)";
    assert_eq!(output(listing), "1\n3\n");
}

#[test]
fn a_program_that_rewrites_itself_is_refused_by_name() {
    assert!(error("10 ? \"20 REM\":? \"CONT\":POSITION 0,0:POKE 842,13:STOP").contains("POKE 842,13"));
}

#[test]
fn programs_run_save_list_and_enter_others() {
    let mut sandbox = Sandbox::default();
    sandbox
        .disk
        .write("MORE.LST", b"30 ? A$;X;Y:SAVE \"D:ALL.BAS\":LIST \"D:PART\",20:RUN \"D:NEXT\"\x9BY=2:GOTO 30\x9B")
        .unwrap();
    sandbox.disk.write("NEXT", b"10 ? X:IF PEEK(1536)=0 THEN X=5:POKE 1536,1:RUN").unwrap();
    run_in(&mut sandbox, b"10 DIM A$(5):A$=\"KEPT\":X=1\n20 ENTER \"D:MORE.LST\"", "").unwrap();
    assert_eq!(sandbox.output, "KEPT12\n0\n0\n");
    assert_eq!(sandbox.disk.read("PART").unwrap(), b"20 ENTER \"D:MORE.LST\"\x9B");
    assert_eq!(list(&sandbox.disk.read("ALL.BAS").unwrap()).unwrap().lines().count(), 3);
}

#[test]
fn memory_runs_out_where_the_originals_did() {
    assert!(error("10 DIM A(5400)").contains("ERROR-   2 "));
    assert!(error("10 DIM A(5000):GRAPHICS 8").contains("ERROR-   147 "));
    assert!(error(&(1..4000).map(|line| format!("{line} A=1\n")).collect::<String>()).contains("do not fit"));
}

#[test]
fn the_built_in_listings_have_no_bad_line() {
    for rom in crate::basic::ROMS.iter().filter(|rom| rom.dialect == crate::basic::Dialect::Atari) {
        assert_eq!(weigh(rom.text.as_bytes()).0, 0, "{}", rom.name);
    }
}

#[test]
fn only_atari_listings_weigh_as_such() {
    assert_eq!(weigh(b"10 GR.8:PL.1,2\n20 DIM A$(5):A$=\"X\""), (0, 3));
    assert_eq!(weigh(b"10 SCREEN 1:PSET(1,2)\n20 PRINT 1\nCLS"), (2, 0));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_program_survives_having_poked_the_system(pokes in prop::collection::vec((prop_oneof![0..256u16, 512..960u16], any::<u8>()), 40)) {
        let mut listing: String = pokes.iter().zip(10..).map(|((address, byte), line)| format!("{line} POKE {address},{byte}\n")).collect();
        let uses = ["? \"}A←←~\";CHR$(127);CHR$(156);CHR$(255),A$(2)", "PLOT 9,9:XIO 18,#6,0,0,\"S:\"", "A$(2)=A$:A(3)=A(2)", "DIM B(9):CLR", "LOCATE 1,1,X", "GRAPHICS 8:? 1", "INPUT X"];
        listing.extend(uses.iter().zip(100..).map(|(line, number)| format!("{number} TRAP {}:{line}\n", number + 1)));
        let mut program = start("", format!("1 GRAPHICS 7:DIM A$(50),A(5):A$=\"ABC\"\n{listing}107 ? ").as_bytes(), &Setup::default()).unwrap();
        let report = Sandbox::default().run(&mut *program, "1 Enter", Some(1000)).err().map(|error| error.to_string());
        prop_assert!(report.is_none_or(|report| report.contains("107") || report.contains("standard input")));
        prop_assert!(program.screen().picture().height() <= 240);
    }
}
