//! Saying where a pixel is stored, in the machine's own notation.

use super::{Machine, Site, cga, vga};

impl Machine {
    /// The address, the byte, and its bits with the pixel's own in brackets. A machine with planes has a byte in each.
    pub(crate) fn describe_site(&self, x: usize, y: usize) -> Option<String> {
        let Site { address, mask } = self.site(x, y)?;
        let place = match self {
            Self::Cga(_) => format!("{:04X}:{:04X}", cga::SEGMENT, address - cga::ADDRESS),
            Self::Ega(_) | Self::Vga(_) => format!("{:04X}:{:04X}", vga::SEGMENT, address - vga::ADDRESS),
            Self::Atari(_) => format!("{address} (${address:04X})"),
            Self::Archimedes(_) => format!("&{address:X}"),
            Self::Model100(_) => format!("driver {} page {} column {}", address >> 8, address >> 6 & 3, address & 63),
        };
        let bytes: Vec<u8> = match self {
            Self::Ega(card) => card.planes[..card.screen().planes()]
                .iter()
                .map(|plane| plane[(address - vga::ADDRESS) as usize])
                .collect(),
            _ => vec![self.peek(address)?],
        };
        let shown = |byte: &u8| {
            let (bits, first, end) =
                (format!("{byte:08b}"), mask.leading_zeros() as usize, 8 - mask.trailing_zeros() as usize);
            format!("{byte:02X} {}[{}]{}", &bits[..first], &bits[first..end], &bits[end..])
        };
        Some(format!("{place}  {}", bytes.iter().map(shown).collect::<Vec<_>>().join("  ")))
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::{Machine, Mode};

    #[test]
    fn each_machine_speaks_in_its_own_terms() {
        for (mode, expected) in [
            (Mode::CGA, "B800:2001  20 00[10]0000"),
            (Mode::ARCHIMEDES, "&1FF60A1  08 0000[10]00"),
            (Mode::ATARI, "33144 ($8178)  00 00000[0]00"),
        ] {
            let mut machine = Machine::new(mode);
            machine.set_pixel(5, 1, 2);
            assert_eq!(machine.describe_site(5, 1).unwrap(), expected);
        }
    }
}
