//! One entry point for each parser, for the targets in `fuzz/`. They exist only under cargo-fuzz.

pub use crate::basic::atari::fuzz_atari_basic as atari_basic;
pub use crate::basic::microsoft::fuzz_microsoft_basic as microsoft_basic;
pub use crate::format::disk::fuzz_disk as disk;
pub use crate::format::fuzz::{fuzz_chunk as chunk, fuzz_film as film, fuzz_picture as picture};
pub use crate::fractint::{
    fuzz_frm as frm, fuzz_function as function, fuzz_gif as fractint_gif, fuzz_ifs as ifs, fuzz_key as key,
    fuzz_map as map, fuzz_par as par,
};

/// A path for `julia-anim`, and the words of `--keys`.
pub fn path_and_keys(bytes: &[u8]) {
    let _ = crate::program::julia_anim::path::read(bytes);
    let _ = String::from_utf8_lossy(bytes).parse::<crate::runtime::Script>();
}
