use super::*;
use crate::basic::atari::tests::{case_file, cases};
use crate::basic::atari::{form, list};

fn statements(listing: &Listing) -> Vec<(u16, Vec<Statement>)> {
    listing.lines.iter().map(|(&number, line)| (number, line.statements.clone())).collect()
}

fn mistake(text: &str) -> (usize, String) {
    let Mistake { column, cause } = tokeniser::tokenise(text.as_bytes(), &mut Vec::new()).mistake.expect(text);
    (column, cause)
}

#[test]
fn text_is_tokenised_as_the_original_saved_it() {
    for case in cases() {
        let recorded = case_file(&case, "program.sav");
        let tables = Listing::read(&recorded).unwrap().tables();
        let length = tables.addresses[4] - tables.addresses[0];
        for typed in ["program.bas", "program.lst"] {
            let saved = Listing::read(&case_file(&case, typed)).unwrap().to_saved();
            // The last word of the header and the direct line hold the SAVE command itself.
            assert_eq!(
                (&saved[..12], &saved[14..][..length]),
                (&recorded[..12], &recorded[14..][..length]),
                "{case:?}"
            );
        }
    }
}

#[test]
fn saved_programs_list_as_the_original_listed_them() {
    for case in cases() {
        let listed = case_file(&case, "program.lst");
        let rows: String = listed
            .split_inclusive(|&code| code == 155)
            .map(|row| atascii::to_text(&row[..row.len() - 1]) + "\n")
            .collect();
        assert_eq!(list(&case_file(&case, "program.sav")).unwrap(), rows, "{case:?}");
        let forms = ["program.bas", "program.lst", "program.sav"].map(|name| form(&case_file(&case, name)));
        assert_eq!(forms, [None, Some("ATASCII text"), Some("tokenised")]);
    }
}

#[test]
fn every_character_of_a_string_survives_listing_as_text() {
    let codes: Vec<u8> = (0..=255).filter(|code| ![b'"', 155].contains(code)).collect();
    let file = [b"10 A$=\"", &codes[..128], b"\"\x9B20 A$=\"", &codes[128..], b"\"\x9B"].concat();
    let text = list(&file).unwrap();
    assert_eq!(statements(&Listing::read(text.as_bytes()).unwrap()), statements(&Listing::read(&file).unwrap()));
}

#[test]
fn a_listing_is_the_same_however_it_was_saved() {
    const CLEAN: &str = "10 PRINT \"A B\";X\n20 GO TO 10\n30 DATA 1,END\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [
        &utf16[..],
        b"\xEF\xBB\xBF10 print \"A B\";x\r\n20 go to 10\r\n30 data 1,END\r\n\x1A",
        b"NEW\r\r  30 DATA 1,END  \r15 STOP\r20\tGO TO 10:\r10 PRINT \"A B\";X\r15\rRUN",
        b"10\xA0PRINT \x93A\xA0B\x94;X\r\n20 GO\xA0TO 10\r\n30 DATA 1,END",
        "10\u{A0}PRINT\u{A0}“A\u{A0}B”;X\n20 GO\u{A0}TO 10\n30 D.1,END".as_bytes(),
    ] {
        assert_eq!(
            statements(&Listing::read(saved).unwrap()),
            statements(&Listing::read(CLEAN.as_bytes()).unwrap()),
            "{saved:?}"
        );
    }
}

#[test]
fn a_row_without_a_number_is_not_dropped_in_silence() {
    let error = Listing::read(b"10 PRINT 1;\n2*X\n20 PLOT X,\nY+1\n").unwrap_err().to_string();
    assert!(error.starts_with("row 4 has no line number: Y+1"), "{error}");
    assert!(Listing::read(b"32768 END").is_err());
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    assert_eq!(mistake("PLOT 1"), (6, "expected ,".into()));
    assert_eq!(mistake("A$=B$+C$"), (5, "expected the end of the statement".into()));
    assert_eq!(mistake("IF A=BTHEN 10"), (11, "expected THEN".into()));
    assert!(mistake(&format!("A={}", "(".repeat(200_000))).1.contains("255 bytes"));
}

#[test]
fn a_program_whose_names_were_overwritten_gets_new_ones() {
    let mut saved = Listing::read(b"10 DIM NAME$(3),B(2):C=1").unwrap().to_saved();
    saved[14..][.."NAME$B(C".len()].fill(155);
    assert_eq!(list(&saved).unwrap(), "10 DIM V0$(3),V1(2):V2=1\n");
}

#[test]
fn damaged_and_foreign_files_are_named() {
    let mut saved = Listing::read(b"10 END").unwrap().to_saved();
    assert!(Listing::read(&saved[..18]).unwrap_err().to_string().contains("cut short"));
    saved[19] = 0x3C;
    assert!(format!("{:#}", Listing::read(&saved).unwrap_err()).contains("line 10: token 60"));
}
