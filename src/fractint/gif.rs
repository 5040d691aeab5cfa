//! The settings that Fractint leaves after the picture in a GIF that it saves.

use super::scene::{parameters_word, view_word};
use crate::fractal::Complex;
use crate::fractal::view::{Corners, View};
use crate::text::from_cp437;

/// The block grew with each version. Fields past the first parameter are believed only if it reaches this far.
const RELEASE_AT: usize = 250;

/// What a GIF says of how it was drawn. A formula's text is not among it.
#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    /// As in a .par; `None` for a type that is not drawn here.
    pub kind: Option<&'static str>,
    pub type_number: i16,
    /// Of the formula or IFS.
    pub name: Option<String>,
    pub corners: Corners,
    pub p1: Complex,
    pub max_iterations: i16,
    /// Negative numbers are Fractint's codes for named ways of colouring.
    pub inside: Option<i16>,
    pub outside: Option<i16>,
    pub release: Option<i16>,
}

impl Saved {
    /// `None` if Fractint did not write the file, or if its block is cut short.
    pub fn read(gif: &[u8]) -> Option<Self> {
        let block = extension(gif, b"fractint001").filter(|block| block.starts_with(b"Fractal\0"))?;
        let word = |at: usize| block.get(at..)?.first_chunk().map(|bytes| i16::from_le_bytes(*bytes));
        let real = |at: usize| block.get(at..)?.first_chunk().map(|bytes| f64::from_le_bytes(*bytes));
        let release = word(RELEASE_AT);
        let mut corners = Corners::upright(real(12)?, real(20)?, real(28)?, real(36)?);
        if release.is_some() {
            corners.bottom_left = Complex::new(real(184)?, real(192)?);
        }
        let name = extension(gif, b"fractint003")
            .map(|block| block.into_iter().take(40).take_while(|&byte| byte != 0).map(from_cp437).collect());
        let kind = match word(10)? {
            0 | 4 => Some("mandel"),
            1 | 6 => Some("julia"),
            26 => Some("ifs"),
            72 | 73 => Some("formula"),
            _ => None,
        };
        Some(Self {
            kind,
            type_number: word(10)?,
            name,
            corners,
            p1: Complex::new(real(44)?, real(52)?),
            max_iterations: word(8)?,
            inside: release.and(word(104)),
            outside: release.and(word(182)),
            release,
        })
    }

    /// The settings as words of a .par.
    pub fn words(&self) -> String {
        let name_key = if self.kind == Some("ifs") { "ifs" } else { "formulaname" };
        let words = [
            self.release.map(|release| format!("reset={release}")),
            self.kind.map(|kind| format!("type={kind}")),
            self.name.as_ref().filter(|_| self.kind.is_some()).map(|name| format!("{name_key}={name}")),
            Some(view_word(View::Corners(self.corners))),
            Some(parameters_word(&[self.p1])),
            Some(format!("maxiter={}", self.max_iterations)),
            self.inside.map(|inside| format!("inside={inside}")),
            self.outside.filter(|&outside| outside != -1).map(|outside| format!("outside={outside}")),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// The data of the last application extension of a name.
fn extension(gif: &[u8], name: &[u8; 11]) -> Option<Vec<u8>> {
    let header = [b"\x21\xFF\x0B".as_slice(), name].concat();
    let mut rest = &gif[gif.windows(header.len()).rposition(|window| window == header)? + header.len()..];
    let mut data = Vec::new();
    while let (&length @ 1.., after) = rest.split_first()? {
        let (chunk, after) = after.split_at_checked(length.into())?;
        data.extend_from_slice(chunk);
        rest = after;
    }
    Some(data)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEI: &[u8] = include_bytes!("../../fixtures/fractint/cases/seed_lei_i/expected/case.gif");

    #[test]
    fn reads_what_the_par_said() {
        let words = "reset=2004 type=formula formulaname=Lei corners=-2/2/-1.5/1.5 params=0/1 maxiter=150 inside=0";
        assert_eq!(Saved::read(LEI).unwrap().words(), words);
    }

    #[test]
    fn a_cut_block_is_not_read() {
        assert_eq!(Saved::read(&LEI[..LEI.len() - 100]), None);
    }
}
