//! What period system software did to video memory: lines, circles, text, RND and number formats.

pub mod atari;
pub mod model100;
pub mod pc;
