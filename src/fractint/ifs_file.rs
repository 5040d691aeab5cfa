//! The entries of an .ifs file: seven numbers a map, or thirteen after `(3D)`.

use anyhow::{Result, ensure};

use super::entry::{Entry, EntryFile, Kind, uncommented};
use super::fault::Fault;
use super::settings::number;
use crate::fractal::ifs::{Map, System};

pub const MAX_MAPS: usize = 1000;

pub fn read(file: &EntryFile, entry: &Entry) -> Result<System> {
    file.parse(entry, |body| parse(body, entry.annotation == "3d"))
}

fn parse(body: &str, in_space: bool) -> Result<System, Fault> {
    let per_map = if in_space { 13 } else { 7 };
    let (mut numbers, mut map_start) = (Vec::new(), 0..0);
    for (mut at, line) in uncommented(body) {
        for piece in line.split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            let span = at..at + word.len();
            at += piece.len();
            if word.is_empty() {
                continue;
            }
            let value = number(word).map_err(|error| Fault::new(error.to_string(), span.clone()))?;
            match numbers.len() % per_map {
                0 if numbers.len() == MAX_MAPS * per_map => {
                    return Err(Fault::new(format!("a system may have at most {MAX_MAPS} maps"), span));
                }
                0 => map_start = span,
                place if place == per_map - 1 && value < 0.0 => {
                    return Err(Fault::new(format!("number {per_map} of a map, its probability, is negative"), span));
                }
                _ => {}
            }
            numbers.push(value);
        }
    }
    if numbers.is_empty() || numbers.len() % per_map != 0 {
        let hint = if !in_space && !numbers.is_empty() && numbers.len() % 13 == 0 { "; is (3D) missing?" } else { "" };
        let found = numbers.len() % per_map;
        return Err(Fault::new(format!("a map has {per_map} numbers, and the last has {found}{hint}"), map_start));
    }
    let space = |&[a, b, c, d, e, f, g, h, i, x, y, z, probability]: &[f64; 13]| Map {
        matrix: [[a, b, c], [d, e, f], [g, h, i]],
        offset: [x, y, z],
        probability,
    };
    let maps = match in_space {
        true => numbers.as_chunks().0.iter().map(space).collect(),
        false => numbers.as_chunks().0.iter().copied().map(Map::plane).collect(),
    };
    Ok(System { maps, in_space })
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

/// An entry that reads back as exactly this system.
pub fn write(name: &str, system: &System) -> String {
    let row = |map: &Map| {
        let Map { matrix: [[a, b, _], [c, d, _], _], offset: [e, f, _], probability } = *map;
        let numbers = match system.in_space {
            true => [map.matrix.as_flattened(), &map.offset, &[probability]].concat(),
            false => vec![a, b, c, d, e, f, probability],
        };
        // Adding 0 turns -0 into 0.
        numbers.iter().map(|number| format!(" {:>9}", number + 0.0)).collect::<String>() + "\n"
    };
    let annotation = if system.in_space { " (3D)" } else { "" };
    format!("{name}{annotation} {{\n{}}}", system.maps.iter().map(row).collect::<String>())
}

/// Whether a name can head an entry.
pub fn check_name(name: &str) -> Result<()> {
    let is_plain = name.chars().all(|character| character.is_ascii_graphic() && !"([{};:".contains(character));
    ensure!(
        is_plain && !name.is_empty() && !name.eq_ignore_ascii_case("comment"),
        "\"{name}\" cannot name an entry: use one word of ASCII, without ( [ {{ }} ; or :"
    );
    Ok(())
}

/// A file with one entry replaced, or added if it has none of that name. Every other byte stays as it is, whatever
/// the file's encoding and line ends.
pub fn with_entry(file_name: &str, bytes: &[u8], name: &str, system: &System) -> Result<Vec<u8>> {
    let units = Units::of(bytes);
    // One character for each unit, so that places in this text are places in the file.
    let plain = |unit: &[u8]| match units.value(unit) {
        0x0D => '\n',
        ascii @ ..0x80 => char::from(ascii as u8),
        _ => '?',
    };
    let text: String = bytes[units.mark..].chunks_exact(units.size).map(plain).take_while(|&c| c != '\x1A').collect();
    let has = |wanted: u16| bytes[units.mark..].chunks_exact(units.size).any(|unit| units.value(unit) == wanted);
    let line_end = match (has(0x0D), has(0x0A)) {
        (true, true) => "\r\n",
        (true, false) => "\r",
        _ => "\n",
    };
    let file = EntryFile::new(super::fault::Source::new(file_name, text), Kind::Ifs);
    let (place, entry) = match file.find(Kind::Ifs, name) {
        Some(old) => (file.parse(old, |_| Ok(old.whole.clone()))?, write(name, system)),
        None => {
            let (end, gap) = (file.source.text.len(), if file.source.text.is_empty() { "" } else { "\n" });
            (end..end, format!("{gap}{}\n", write(name, system)))
        }
    };
    let entry: Vec<u8> = entry.replace('\n', line_end).bytes().flat_map(|ascii| units.encode(ascii)).collect();
    let offset = |characters: usize| units.mark + characters * units.size;
    Ok([&bytes[..offset(place.start)], &entry, &bytes[offset(place.end)..]].concat())
}

/// How a file stores ASCII characters.
struct Units {
    /// The length of its byte-order mark.
    mark: usize,
    /// Bytes to a character.
    size: usize,
    big_endian: bool,
}

impl Units {
    fn of(bytes: &[u8]) -> Self {
        let (mark, size, big_endian) = match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (3, 1, false),
            [0xFF, 0xFE, ..] => (2, 2, false),
            [0xFE, 0xFF, ..] => (2, 2, true),
            [1..=127, 0, 1..=127, 0, ..] => (0, 2, false),
            [0, 1..=127, 0, 1..=127, ..] => (0, 2, true),
            _ => (0, 1, false),
        };
        Self { mark, size, big_endian }
    }

    fn value(&self, unit: &[u8]) -> u16 {
        match *unit {
            [high, low] if self.big_endian => u16::from_be_bytes([high, low]),
            [low, high] => u16::from_le_bytes([low, high]),
            _ => unit[0].into(),
        }
    }

    fn encode(&self, ascii: u8) -> impl Iterator<Item = u8> {
        if self.big_endian { [0, ascii] } else { [ascii, 0] }.into_iter().take(self.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn halves() -> System {
        parse(".5,0,0,.5,0,0,.5 ; one\n .5 0 0\n\t.5 1e0 -0 +.5", false).unwrap()
    }

    fn reread(bytes: &[u8], name: &str) -> System {
        let file = EntryFile::decode("a.ifs", bytes, Kind::Ifs).unwrap();
        read(&file, file.find(Kind::Ifs, name).unwrap()).unwrap()
    }

    #[test]
    fn rows_need_not_follow_lines() {
        assert_eq!(halves().maps[1], Map::plane([0.5, 0.0, 0.0, 0.5, 1.0, 0.0, 0.5]));
    }

    #[test]
    fn faults_have_places() {
        assert_eq!(parse("1 2 3 4 5 6 7\n1 2", false).unwrap_err().span, 14..15);
        assert_eq!(parse("1 2 x3", false).unwrap_err().span, 4..6);
        assert!(parse(&"1 ".repeat(13), false).unwrap_err().message.contains("(3D)"));
        assert!(parse("", false).is_err());
    }

    #[test]
    fn replacing_an_entry_keeps_every_other_byte() {
        let (before, after) =
            (b"; caf\x82\r\nfirst { 1 2 3 }\r\n".as_slice(), b" ; note\r\nlast {0}\x1Ajunk".as_slice());
        let saved = with_entry("a.ifs", &[before, b"OLD (3D) {\r\n9\r\n}", after].concat(), "old", &halves()).unwrap();
        assert_eq!(saved, [before, write("old", &halves()).replace('\n', "\r\n").as_bytes(), after].concat());
    }

    #[test]
    fn an_entry_is_added_in_the_encoding_of_its_file() {
        let old = "\u{FEFF}été { 0 0 0 0 0 0 1 } ; no line end";
        let utf16 = |word: fn(u16) -> [u8; 2]| old.encode_utf16().flat_map(word).collect::<Vec<u8>>();
        for bytes in [old.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let saved = with_entry("a.ifs", &bytes, "new", &halves()).unwrap();
            assert!(saved.starts_with(&bytes));
            assert_eq!((reread(&saved, "new"), reread(&saved, "été").maps.len()), (halves(), 1));
        }
    }
}
