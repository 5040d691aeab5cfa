//! The folders of `src/` depend one way.

use std::fs;
use std::path::Path;

const ORDER: [&str; 15] = [
    "error", "limits", "text", "picture", "machine", "runtime", "firmware", "format", "fractal", "basic", "fractint",
    "program", "compare", "host", "cli",
];

/// The files in or below a path that name a later layer, outside their tests.
fn offenders(path: &Path, later: &[&str]) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| offenders(&entry.unwrap().path(), later)).collect();
    }
    let source = fs::read_to_string(path).unwrap();
    let product =
        if path.ends_with("tests.rs") { "" } else { source.split("#[cfg(test)]\nmod tests {").next().unwrap() };
    let named = later.iter().filter(|layer| product.contains(&format!("crate::{layer}::")));
    named.map(|layer| format!("{} uses {layer}", path.display())).collect()
}

#[test]
fn no_folder_uses_one_below_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let of_layer = |(number, name): (usize, &&str)| {
        let folder = source.join(name);
        offenders(&if folder.is_dir() { folder } else { folder.with_extension("rs") }, &ORDER[number + 1..])
    };
    assert_eq!(ORDER.iter().enumerate().flat_map(of_layer).collect::<Vec<_>>(), [""; 0]);
}
