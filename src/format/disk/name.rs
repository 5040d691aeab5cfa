//! Names of eight and three characters, as both directories keep them.

use std::collections::HashSet;

use super::File;

/// Name and extension, each padded with spaces.
pub type Field = [u8; 11];

/// Names that open a device on Windows, whatever their extension.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];

/// A directory's name as a file name that is safe on any host. What could steer a terminal or a path becomes `_`.
pub fn decode(field: &[u8], character: impl Fn(u8) -> char) -> String {
    let clean = |part: &[u8]| -> String {
        let safe = |c: char| c.is_alphanumeric() || " !#$%&'()+,-;=@[]^_`{}~".contains(c);
        part.trim_ascii().iter().map(|&byte| character(byte)).map(|c| if safe(c) { c } else { '_' }).collect()
    };
    let (mut stem, extension) = (clean(&field[..8]), clean(&field[8..11]));
    if stem.is_empty() || is_device(&stem.to_uppercase()) {
        stem.push('_');
    }
    if extension.is_empty() { stem } else { format!("{stem}.{extension}") }
}

fn is_device(stem: &str) -> bool {
    let port = stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT"));
    DEVICES.contains(&stem)
        || port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}

/// The field for a file name, if it fits and has only `allowed` characters.
pub fn encode(name: &str, allowed: impl Fn(u8) -> bool) -> Option<Field> {
    let name = name.to_ascii_uppercase();
    let (stem, extension) = name.split_once('.').unwrap_or((&name, ""));
    let fits = (1..=8).contains(&stem.len()) && extension.len() <= 3;
    if !fits || !stem.bytes().chain(extension.bytes()).all(allowed) {
        return None;
    }
    format!("{stem:8}{extension:3}").as_bytes().try_into().ok()
}

/// The folder with its final `/`, and the rest.
pub fn split_folder(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

/// Gives `~N` to files whose names collide with an earlier file's or a folder's, so that extracting loses none.
pub fn make_unique(files: &mut [File]) {
    let folders = |file: &File| -> Vec<String> {
        file.name.match_indices('/').map(|(slash, _)| file.name[..slash].to_uppercase()).collect()
    };
    let mut taken: HashSet<String> = files.iter().flat_map(folders).collect();
    let mut serial = 1;
    for file in files {
        let original = file.name.clone();
        let (folder, name) = split_folder(&original);
        let (stem, extension) = name.split_at(name.find('.').unwrap_or(name.len()));
        while !taken.insert(file.name.to_uppercase()) {
            serial += 1;
            file.name = format!("{folder}{stem}~{serial}{extension}");
        }
    }
}
