//! Entry points for fuzzing: each parses any bytes, and briefly uses whatever it accepts.

use super::drawing::Drawing;
use super::entry::{EntryFile, Kind};
use super::fault::Source;
use super::formula::Expression;
use super::library::{Changes, Library};
use super::scene::{Algorithm, Subject};
use super::{gif, ifs_file, keystrokes, palette};
use crate::machine::Machine;

const NO_FILES: &[(&str, &str)] = &[];

fn draw_entries(bytes: &[u8], kind: Kind) {
    let Ok(file) = EntryFile::decode("fuzz", bytes, kind) else { return };
    let mut library = Library::new(file, Box::new(NO_FILES));
    for entry in library.file().entries.iter().take(4) {
        let Ok(mut scene) = library.scene_of(entry, &Changes::default()) else { continue };
        scene.to_par("saved", "saved.par");
        let limit = &mut scene.settings.colouring.max_iterations;
        *limit = (*limit).min(4);
        if let Subject::Ifs { system, algorithm, .. } = &mut scene.subject {
            *algorithm = if bytes.len().is_multiple_of(2) { Algorithm::Random } else { Algorithm::Deterministic };
            ifs_file::with_entry("fuzz", bytes, "saved", system).ok();
        }
        let mut screen = Machine::new("svga:12x9".parse().expect("a valid size"));
        Drawing::begin(&scene, &mut screen, true).advance(&mut screen);
    }
}

pub fn fuzz_frm(bytes: &[u8]) {
    draw_entries(bytes, Kind::Frm);
}

pub fn fuzz_par(bytes: &[u8]) {
    draw_entries(bytes, Kind::Par);
}

pub fn fuzz_ifs(bytes: &[u8]) {
    draw_entries(bytes, Kind::Ifs);
}

pub fn fuzz_map(bytes: &[u8]) {
    palette::read_map("fuzz", bytes).ok();
}

pub fn fuzz_key(bytes: &[u8]) {
    if let Ok(source) = Source::decode("fuzz", bytes) {
        keystrokes::parse(&source.text).map_err(|fault| source.error(fault)).ok();
    }
}

pub fn fuzz_gif(bytes: &[u8]) {
    gif::Saved::read(bytes).map(|saved| saved.words());
}

/// A function as it is typed for the teaching programs.
pub fn fuzz_function(bytes: &[u8]) {
    if let Ok(function) = String::from_utf8_lossy(bytes).parse::<Expression>() {
        let _ = (function.warning(), function.real(0.5, 1.0), function.taylor(0.5, 1.0, 4));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;
    use crate::fractal::escape::tests::seeded;

    type Target = fn(&[u8]);

    const SAMPLES: [(Target, &[u8]); 9] = [
        (fuzz_frm, include_bytes!("../../fixtures/fractint/cases/probe_if/case.frm")),
        (fuzz_frm, include_bytes!("../../fixtures/fractint/cases/probe_lexical/case.frm")),
        (fuzz_par, include_bytes!("../../fixtures/fractint/cases/probe_embedded/case.par")),
        (
            fuzz_par,
            b"a { reset=1920 center-mag=0/0/1/1/0/0 corners=0/1/0/1/0/0 logmap=9 outside=mult colors=000<9>zzz }",
        ),
        (fuzz_ifs, b"a { .5 0 0 .5 1 1 .5 .5 0 0 .5 0 0 .5 }\nb (3D) { .5 0 0 0 .5 0 0 0 .5 1 1 1 1 }"),
        (fuzz_map, b"0 0 0 black\n10 20 30\n\n255 255 255\n"),
        (fuzz_key, include_bytes!("../../fixtures/fractint/cases/key_animation/case.key")),
        (fuzz_gif, include_bytes!("../../fixtures/fractint/cases/probe_count/expected/case.gif")),
        (fuzz_function, b"a = -x^2, sin(a)/a + acos(c*x)^(-3)"),
    ];
    const SCRAPS: &str = "{ } ( ) | \\ ; : , / = - \" * \n \r \x1A é \u{2028} 0 e308 e-320 99999999999 if( endif <";

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn damage_never_causes_a_panic(sample in any::<Index>(), edits in prop::collection::vec(any::<(Index, Index, bool)>(), 1..4)) {
            let (target, whole) = *sample.get(&SAMPLES);
            let (mut bytes, scraps) = (whole.to_vec(), SCRAPS.split(' ').collect::<Vec<_>>());
            for (place, scrap, replaces) in edits {
                let at = place.index(bytes.len());
                bytes.splice(at..at + usize::from(replaces), scrap.get(&scraps).bytes());
            }
            target(&bytes);
        }
    }
}
