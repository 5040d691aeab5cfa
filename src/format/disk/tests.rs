use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sha2::{Digest, Sha256};

use super::*;

const SINGLE: &[u8] = include_bytes!("../../../fixtures/atari/disks/dos20s-single.atr");
const ENHANCED: &[u8] = include_bytes!("../../../fixtures/atari/disks/dos25-enhanced.atr");

fn read(bytes: &[u8]) -> Image {
    Image::read(bytes, "").unwrap().unwrap()
}

fn refusal(bytes: &[u8], file_name: &str) -> String {
    Image::read(bytes, file_name).unwrap_err().to_string()
}

fn with(image: &[u8], name: &str, content: &[u8]) -> Result<Vec<u8>> {
    add(image, "", &[(name.to_owned(), content.to_vec())], Existing::Replace)
}

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

/// Where a 128-byte sector starts in an ATR file.
fn sector(number: usize) -> usize {
    16 + 128 * (number - 1)
}

#[test]
fn reads_every_file_that_the_two_doses_wrote() {
    for row in include_str!("../../../fixtures/atari/disks/FILES.tsv").lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let atr = if cells[0].starts_with("dos20s") { SINGLE } else { ENHANCED };
        for image in [read(atr), read(&atr[16..])] {
            assert_eq!(format!("{:x}", Sha256::digest(image.file(cells[1]).unwrap())), cells[5], "{row}");
        }
    }
    assert_eq!([SINGLE, ENHANCED].map(|image| read(image).files.len()), [7, 18]);
    assert_eq!([SINGLE, ENHANCED].map(|image| read(image).free_bytes / 125), [510, 131]);
    assert!(read(SINGLE).entry("d1:pentagon.pic").unwrap().locked);
}

#[test]
fn rewriting_a_file_leaves_the_tables_as_dos_had_them() {
    for (original, name) in [(SINGLE, "GASKET.BAS"), (ENHANCED, "COPY12.PIC")] {
        let changed = with(original, name, read(original).file(name).unwrap()).unwrap();
        assert_eq!(changed[sector(360)..sector(369)], original[sector(360)..sector(369)]);
        assert_eq!(changed.get(sector(1024)..), original.get(sector(1024)..));
    }
}

#[test]
fn every_size_fills_to_the_last_byte_and_no_further() {
    let atari = [707 * 125, 1010 * 125, 707 * 253];
    let pc = [160_256, 179_712, 322_560, 362_496, 730_112, 1_213_952, 1_457_664];
    for (container, capacities) in [(Container::Atr, &atari[..]), (Container::Xfd, &atari), (Container::Fat12, &pc)] {
        for (kilobytes, &capacity) in container.sizes_kb().into_iter().zip(capacities) {
            let blank = container.blank(kilobytes).unwrap();
            let full = read(&with(&blank, "all.dat", &pattern(capacity)).unwrap());
            assert_eq!((full.file("ALL.DAT").unwrap(), full.free_bytes), (&pattern(capacity)[..], 0));
            assert!(with(&blank, "ALL.DAT", &pattern(capacity + 1)).unwrap_err().is::<Full>());
        }
    }
}

#[test]
fn a_directory_fills() {
    let files: Vec<_> = (0..65).map(|number| (format!("F{number}"), Vec::new())).collect();
    for blank in [Container::Atr.blank(90).unwrap(), Container::Fat12.blank(160).unwrap()] {
        assert_eq!(read(&add(&blank, "", &files[..64], Existing::Refuse).unwrap()).files.len(), 64);
        assert!(add(&blank, "", &files, Existing::Refuse).unwrap_err().is::<Full>());
    }
}

#[test]
fn refuses_bad_names_and_locked_files() {
    for name in ["TOOLONGNAME.PIC", "A.PICT", "A B", "1ST.PIC", "A.B.C", ".PIC", "É", "PENTAGON.PIC"] {
        assert!(with(SINGLE, name, b"x").is_err(), "{name}");
    }
    assert!(add(SINGLE, "", &[("NOTE.TXT".into(), vec![])], Existing::Refuse).is_err());
}

#[test]
fn a_wrong_bitmap_does_not_cost_a_file() {
    let mut image = SINGLE.to_vec();
    image[sector(360) + 10..][..90].fill(0xFF);
    assert_eq!(
        read(&with(&image, "NEW", &pattern(9000)).unwrap()).file("GASKET.PIC").ok(),
        read(SINGLE).file("GASKET.PIC").ok()
    );
}

#[test]
fn a_floppy_needs_no_parameter_block() {
    for kilobytes in Container::Fat12.sizes_kb() {
        let mut image = with(&Container::Fat12.blank(kilobytes).unwrap(), "A.SCN", &pattern(5000)).unwrap();
        image[..512].fill(0x90);
        assert_eq!(read(&image).file("a:\\a.scn").unwrap(), pattern(5000));
    }
}

#[test]
fn a_looping_chain_spoils_only_its_file() {
    let mut atr = SINGLE.to_vec();
    atr[sector(5) + 126] = 4;
    assert!(read(&atr).file("GASKET.PIC").unwrap_err().to_string().contains("loops at sector 4"));
    assert!(read(&atr).file("LAST.TXT").is_ok());

    let mut fat = with(&Container::Fat12.blank(360).unwrap(), "A", &pattern(5000)).unwrap();
    fat[512 + 3] = 2;
    assert!(read(&fat).file("A").unwrap_err().to_string().contains("loops at cluster 2"));
}

#[test]
fn folders_are_read_and_one_that_holds_itself_ends() {
    let entry = |name: &[u8; 11], attributes: u8, first: u8, size: u8| {
        [&name[..], &[attributes], &[0; 14], &[first, 0, size, 0, 0, 0]].concat()
    };
    let folder =
        [entry(b"..         ", 16, 0, 0), entry(b"B       BAS", 0, 3, 2), entry(b"SELF       ", 16, 2, 0), vec![0]];
    let image = with(&Container::Fat12.blank(360).unwrap(), "ART", &folder.concat()).unwrap();
    let mut image = with(&image, "GONE", b"hi").unwrap();
    image[5 * 512 + 11] = 16;
    image[5 * 512 + 32] = 0xE5;
    let image = read(&image);
    assert_eq!(image.to_disk("art\\b.bas").unwrap().read("B.BAS").unwrap(), b"hi");
    assert!(image.file("ART/SELF").is_err());
}

#[test]
fn hostile_names_become_harmless_and_distinct() {
    let mut image = SINGLE.to_vec();
    let names = [
        b"../../X    ",
        b"\x1b[2J\x9b      ",
        b"..         ",
        b"con     TXT",
        b"           ",
        b"A/B        ",
        b"a\\b        ",
    ];
    for (number, name) in names.iter().enumerate() {
        let number = if number == 6 { 7 } else { number };
        image[sector(361) + 16 * number + 5..][..11].copy_from_slice(*name);
    }
    let names: Vec<String> = read(&image).files.into_iter().map(|file| file.name).collect();
    assert_eq!(names, ["______X", "_[2J_", "__", "con_.TXT", "_", "A_B", "a_b~2"]);
}

#[test]
fn other_systems_are_named() {
    let changed = |changes: &[(usize, u8)]| {
        let mut image = SINGLE.to_vec();
        changes.iter().for_each(|&(offset, value)| image[offset] = value);
        refusal(&image, "")
    };
    assert!(changed(&[(16 + 6, 0x4C), (16 + 7, 0x80), (16 + 32, 0x20)]).contains("SpartaDOS"));
    assert!(changed(&[(sector(360), 3)]).contains("MyDOS"));
    assert!(changed(&[(sector(360), 0)]).contains("boot disk"));
    assert!(refusal(&[&[0; 54][..], b"FAT16   ", &[0; 900]].concat(), "").contains("FAT16"));
    assert!(refusal(&[0; 368_640], "A.IMG").contains("not a FAT12"));
    assert!(Image::read(&[0; 7680], "A.PIC").unwrap().is_none());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_disk_that_takes_a_file_gives_it_back(
        atari: bool,
        damage in prop::collection::vec((0..3000usize, any::<u8>()), 0..200),
    ) {
        let floppy = with(&Container::Fat12.blank(160).unwrap(), "OLD", &pattern(9000)).unwrap();
        let (mut image, tables) = if atari { (ENHANCED.to_vec(), sector(355)) } else { (floppy, 0) };
        damage.into_iter().for_each(|(offset, value)| image[tables + offset] = value);
        if let Ok(changed) = with(&image, "NEW.DAT", &pattern(3000)) {
            let found = read(&changed).file("NEW.DAT").map(<[u8]>::to_vec);
            prop_assert!(found.is_ok_and(|content| content == pattern(3000)));
        }
    }
}
