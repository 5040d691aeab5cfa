use super::Variant::{Gw, Model100, Quick};
use super::{all_print, error, printed, run, run_with, words};
use crate::machine::Mode;
use crate::runtime::{Disk, Sandbox, State};

fn answering(lines: &[&str]) -> Sandbox {
    Sandbox { input: lines.iter().map(|&line| line.to_owned()).collect(), ..Sandbox::default() }
}

#[test]
fn a_program_that_only_waits_has_finished() {
    for waiting in [
        "A$ = INPUT$(1)",
        "SLEEP",
        "DO: LOOP WHILE INKEY$ = \"\"",
        "W: LOCATE 1, 1: PRINT \"Press a key\";: K$ = INKEY$: IF LEN(K$) = 0 GOTO W",
        "DO UNTIL INP(&H60) = 1: LOOP",
        "W: GOTO W",
        "WHILE 1: WEND",
        "ON KEY(1) GOSUB K: KEY(1) ON\nW: GOTO W\nK: END",
        "DEF SEG = 0: WHILE PEEK(1050) = PEEK(1052): WEND",
    ] {
        let mut run = run(Quick, &format!("SCREEN 1: FOR I = 1 TO 9999: K$ = INKEY$: NEXT\n{waiting}"));
        assert_eq!(run.program.advance(1000, &mut run.host).unwrap().state, State::Waiting, "{waiting}");
    }
}

#[test]
fn a_program_that_polls_while_it_works_has_not() {
    all_print(
        Quick,
        &[
            ("DO: N = N + 1: LOOP UNTIL INKEY$ <> \"\" OR N = 300000: PRINT N", "300000"),
            ("T = TIMER: DO: LOOP UNTIL INKEY$ <> \"\" OR TIMER > T + 5: PRINT INT(TIMER)", "5"),
            ("DO: LOOP UNTIL INKEY$ <> \"\" OR RND > .9999: PRINT \"found\"", "found"),
            ("ON TIMER(2) GOSUB T: TIMER ON: DO: LOOP WHILE INKEY$ = \"\"\nT: PRINT TIME$", "00:00:02"),
        ],
    );
}

#[test]
fn the_clock_is_virtual() {
    assert_eq!(
        printed(Quick, "SLEEP 3600: PRINT TIME$: TIME$ = \"12:30\": SOUND 99, 37: PRINT TIME$"),
        "01:00:00 12:30:02"
    );
}

#[test]
fn keys_reach_inkey_input_and_traps() {
    let listing = "ON KEY(2) GOSUB K: KEY(2) ON: INPUT A$: PRINT \"[\"; A$; ASC(INPUT$(1)); \n\
                   DO: K$ = INKEY$: LOOP UNTIL K$ > \"\": PRINT LEN(K$); ASC(MID$(K$, 2)): SLEEP: END\nK: PRINT \"F2\": RETURN";
    let run = run_with(Quick, listing, Sandbox::default(), "a b Backspace c Enter Escape Up wait:50 F2").unwrap();
    assert_eq!(words(&run.host.output), "? ac [ac 27 2 72 F2");
}

#[test]
fn a_bad_answer_is_asked_for_again_and_a_missing_one_is_an_error() {
    let run =
        run_with(Gw, "10 INPUT \"N\";A%,B$:PRINT A%;B$:INPUT C", answering(&["x,y", "1", "2.5, \"a,b\""]), "").unwrap();
    assert_eq!(words(&run.host.output), "N? x,y ?Redo from start N? 1 ?Redo from start N? 2.5, \"a,b\" 3 a,b ?");
    assert!(run.error.contains("standard input has ended"), "{}", run.error);
}

#[test]
fn the_picture_outlasts_a_return_to_text() {
    for ending in ["SCREEN 0", "WIDTH 80, 50", "CLS: SCREEN 2: SCREEN 0: WIDTH 80: PRINT \"Bye\"", "LOCATE 9: INPUT A$"]
    {
        let run = run(Quick, &format!("SCREEN 1: PSET (3, 4), 2: {ending}"));
        let screen = run.program.last_screen();
        assert_eq!((screen.mode(), screen.pixel(3, 4)), (Mode::CGA, Some(2)), "{ending}");
    }
}

#[test]
fn draw_reads_variables_by_name() {
    assert_eq!(
        printed(Gw, "10 SCREEN 1:N=5:A$=\"R=N;\":DRAW \"BM0,0XA$;D=N;M+=N;,-2\":PRINT POINT(0);POINT(1)"),
        "10 3"
    );
}

#[test]
fn text_screens_have_pages_and_more_rows() {
    all_print(
        Quick,
        &[
            (
                "SCREEN 0, , 1, 0: COLOR 30, 1: PRINT \"A\": PCOPY 1, 0: SCREEN , , 0: PRINT SCREEN(1, 1); SCREEN(1, 1, 1)",
                "A 65 158",
            ),
            ("WIDTH 80, 50: LOCATE 50, 1: PRINT \"Z\";: PRINT SCREEN(50, 1)", "Z 90"),
            ("SCREEN 12: WIDTH 80, 60: LOCATE 60, 1: PRINT \"Z\";: PRINT SCREEN(60, 1)", "Z 90"),
            ("VIEW PRINT 3 TO 4: PRINT 1: PRINT 2: PRINT SCREEN(3, 2); CSRLIN", "1 2 50 4"),
        ],
    );
}

#[test]
fn the_model_100_prints_in_reverse_at_a_position() {
    let run = run(Model100, "10 PRINT@41,CHR$(27);\"p \";");
    let screen = run.program.screen();
    assert_eq!([(5, 8), (6, 8), (11, 15), (12, 15)].map(|(x, y)| screen.pixel(x, y)), [0, 1, 1, 0].map(Some));
}

#[test]
fn lprint_and_open_files_are_written_at_the_end() {
    let run = run(Gw, "10 LPRINT \"A\";1:OPEN \"O\",1,\"F\":PRINT #1,\"B\":STOP");
    assert_eq!(run.host.disk.read("PRINTER.PRN").unwrap(), b"A 1 \r\n");
    assert_eq!(run.host.disk.read("F").unwrap(), b"B\r\n\x1A");
}

#[test]
fn run_starts_another_file_and_bsave_spares_it() {
    let mut host = Sandbox::default();
    host.disk.write("NEXT.BAS", b"10 PRINT A;\"next\":BSAVE \"NEXT\",0,9").unwrap();
    let run = run_with(Gw, "10 A=1:RUN \"next\"", host, "").unwrap();
    assert_eq!(words(&run.host.output), "0 next");
    assert!(run.error.contains("NEXT.BAS is not a BSAVE file"), "{}", run.error);
}

#[test]
fn a_loop_that_sleeps_between_polls_ends_after_an_hour_or_so() {
    let run = run(Quick, "DO: SLEEP 1: LOOP WHILE INKEY$ = \"\"");
    assert!(run.host.notes.concat().contains("the run ends"));
    assert!((3600..7200).contains(&run.host.clock.as_secs()), "{:?}", run.host.clock);
}

#[test]
fn a_trapped_key_wakes_a_jump_to_itself() {
    let listing = "10 ON KEY(2) GOSUB 30:KEY(2) ON\n20 GOTO 20\n30 PRINT \"F2\":RETURN";
    let run = run_with(Gw, listing, Sandbox::default(), "wait:50 F2 wait:50 F2").unwrap();
    assert_eq!(words(&run.host.output), "F2 F2");
}

#[test]
fn draw_reads_elements_of_arrays() {
    let listing = "10 SCREEN 1:I=2:L(2,1)=7:S$(2)=\"D3\":DRAW \"BM0,0R=L(I, 1);XS$(i);\":PRINT POINT(0);POINT(1)";
    assert_eq!(printed(Gw, listing), "7 3");
    assert!(error(Gw, "10 SCREEN 1:L(1)=1:DRAW \"R=L(11);\"").contains("Illegal function call"));
}

#[test]
fn simple_strings_count_towards_the_memory_limit() {
    for value in ["A$", "SPACE$(32000)", "B$(0)"] {
        let copies: String = (0..2400).map(|index| format!("V{index}$ = {value}\n")).collect();
        let error = error(Quick, &format!("A$ = SPACE$(32000): B$(0) = A$\n{copies}"));
        assert!(error.contains("more than 64 MB"), "{value}: {error}");
    }
    assert_eq!(printed(Quick, "FOR I = 1 TO 9000: A$ = SPACE$(32000): NEXT: PRINT LEN(A$)"), "32000");
}

#[test]
fn the_modes_of_other_cards_are_named_and_can_be_trapped() {
    assert!(error(Gw, "10 SCREEN 3").contains("Hercules"));
    assert_eq!(printed(Quick, "ON ERROR GOTO E: SCREEN 10: END\nE: PRINT ERR: RESUME NEXT"), "5");
}

#[test]
fn an_arc_may_end_at_twice_the_pi_of_listings() {
    let arc = |end| format!("10 SCREEN 2:CIRCLE(50,50),20,1,3,{end},1:PRINT POINT(50,70);POINT(50,30)");
    for variant in [Quick, Gw] {
        assert_eq!(printed(variant, &arc("2*3.141593")), "1 0");
        assert!(error(variant, &arc("6.283187")).contains("more than a full turn"));
    }
}
