//! COLOR, PALETTE, and the colour argument of the drawing statements (`qb08_poke`, `qb16_ega9`, `qb17_vga12`).

use super::{Basic, Display, Refusal};
use crate::machine::cga::{self, BRIGHT, COLOUR_PORT, PALETTE_ONE, RGBI};
use crate::machine::ega::{Ega, Screen, colour_of_64};
use crate::machine::{Machine, Mode};
use crate::picture::Rgb;

const OUT_OF_RANGE: Refusal = Refusal::Illegal("this mode has no such colour");

fn at_most(most: u8, value: i32) -> Result<u8, Refusal> {
    u8::try_from(value).ok().filter(|&value| value <= most).ok_or(OUT_OF_RANGE)
}

impl Display {
    /// A colour past the mode's last becomes the last; it does not wrap.
    #[inline]
    pub fn pixel_value(&self, colour: i32) -> Result<u8, Refusal> {
        let byte = if self.basic == Basic::Gw { at_most(255, colour)? } else { colour as u8 };
        Ok(byte.min((self.machine.colours() - 1) as u8))
    }

    /// The pixel value for a drawing statement: its colour argument, or else the one set by COLOR.
    #[inline]
    pub fn choose_colour(&mut self, colour: Option<i32>) -> Result<u8, Refusal> {
        self.must_be_graphic()?;
        self.last_colour = colour.map_or(Ok(self.console.ink), |colour| self.pixel_value(colour))?;
        Ok(self.last_colour)
    }

    /// COLOR, whose arguments mean something else in each mode.
    pub fn colour(&mut self, [first, second, third]: [Option<i32>; 3]) -> Result<(), Refusal> {
        let checked = |most, value: Option<i32>| value.map(|value| at_most(most, value)).transpose();
        let ink = match self.mode {
            mode if mode.is_text() => {
                // The blink bit belongs to the foreground argument but lies in the background's half of the attribute.
                let (ink, paper) = (checked(31, first)?, checked(15, second)?);
                let blink = ink.map_or(self.console.paper, |ink| ink >> 1) & 8;
                self.console.paper = paper.unwrap_or(self.console.paper) & 7 | blink;
                ink.map(|ink| ink & 15)
            }
            Mode::CGA => {
                self.set_colour_register(checked(255, first)?, checked(255, second)?);
                None
            }
            Mode::Ega(Screen::Seven | Screen::Eight | Screen::Nine) if third.is_none() || self.basic == Basic::Gw => {
                let ink = checked(15, first)?;
                if ink == Some(0) && self.basic == Basic::Gw {
                    return Err(Refusal::Illegal("GW-BASIC refuses 0 as the foreground in this mode"));
                }
                if let Some(background) = checked(63, second)? {
                    let dimmed = self.basic == Basic::Gw && self.mode != Mode::Ega(Screen::Nine) && background < 16;
                    self.set_palette(0, if dimmed { background & 7 } else { background }.into())?;
                }
                ink
            }
            Mode::VGA_12 | Mode::Vga if second.or(third).is_none() => {
                checked((self.machine.colours() - 1) as u8, first)?
            }
            _ => return Err(Refusal::Illegal("COLOR does not take these arguments in this mode")),
        };
        self.console.ink = ink.unwrap_or(self.console.ink);
        Ok(())
    }

    fn set_colour_register(&mut self, background: Option<u8>, palette: Option<u8>) {
        let Machine::Cga(card) = &mut self.machine else { return };
        let mut register = card.colour_register();
        if let Some(background) = background {
            let bright = self.basic == Basic::Quick && background & 8 != 0;
            register = register & PALETTE_ONE | background & 15 | if bright { BRIGHT } else { 0 };
            card.redefined[0] = None;
        }
        if let Some(palette) = palette {
            register = register & !PALETTE_ONE | if palette % 2 == 1 { PALETTE_ONE } else { 0 };
            card.redefined[1..].fill(None);
        }
        self.machine.out(COLOUR_PORT, register);
    }

    /// PALETTE with two arguments. A value of -1 changes nothing.
    pub fn set_palette(&mut self, pixel_value: i32, value: i32) -> Result<(), Refusal> {
        let index = usize::from(at_most((self.machine.colours() - 1) as u8, pixel_value)?);
        if value == -1 {
            return Ok(());
        }
        let levels = || match value.to_le_bytes() {
            [red @ ..64, green @ ..64, blue @ ..64, 0] => Ok(Rgb::from_six_bits([red, green, blue])),
            _ => Err(Refusal::Illegal("a colour is red + 256 * green + 65536 * blue, each from 0 to 63")),
        };
        match &mut self.machine {
            Machine::Cga(card) if card.screen().is_text() => {
                card.redefined[index] = Some(colour_of_64(at_most(63, value)?))
            }
            Machine::Cga(card) => card.redefined[index] = Some(RGBI[usize::from(at_most(15, value)?)]),
            Machine::Ega(card) => match card.screen() {
                Screen::Seven | Screen::Eight => {
                    let colour = at_most(15, value)?;
                    card.palette_registers[index] = colour & 7 | (colour & 8) << 1;
                }
                Screen::Nine => card.palette_registers[index] = at_most(63, value)?,
                _ => card.dac.set(card.palette_registers[index].into(), levels()?),
            },
            Machine::Vga(card) => card.dac.set(index, levels()?),
            _ => return Err(OUT_OF_RANGE),
        }
        Ok(())
    }

    /// PALETTE alone.
    pub fn reset_palette(&mut self) {
        match &mut self.machine {
            Machine::Cga(card) => card.redefined = cga::NOT_REDEFINED,
            Machine::Ega(card) => (card.palette_registers, card.dac) = Ega::start_up_colours(card.screen()),
            machine => machine.set_palette(&Machine::new(machine.mode()).palette()),
        }
    }
}
