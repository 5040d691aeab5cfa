//! The screen as BASIC keeps it: SCREEN, WIDTH, CLS, VIEW, PCOPY and KEY (`qb08_poke`, `qb18_modes`).
//!
//! The card is a VGA whose CGA modes have the CGA's own registers. Left out: SCREEN 3, 4 and 10, which need other
//! hardware.

use std::hash::{Hash, Hasher};

use super::draw::Turtle;
use super::{Basic, Console, Pen, Rectangle, Refusal, SOLID, Surface, Teletype};
use crate::machine::cga::{self, BURST_OFF, MODE_PORT};
use crate::machine::ega::{self, PLANE_BYTES};
use crate::machine::{Font, Machine, Mode};

const NO_SUCH_PAGE: Refusal = Refusal::Illegal("this mode has no such page");
const OTHER_CARD: Refusal = Refusal::Illegal(
    "SCREEN 3, 4 and 10 (Hercules, Olivetti, PCjr, monochrome EGA) are not supported: try SCREEN 9 or 12 in its place",
);

/// Each mode's SCREEN number, BIOS number and first text colour.
const SCREENS: [(Mode, i32, u8, u8); 10] = [
    (Mode::Cga(cga::Screen::Text), 0, 3, 7),
    (Mode::Cga(cga::Screen::Text40), 0, 1, 7),
    (Mode::Cga(cga::Screen::One), 1, 4, 3),
    (Mode::Cga(cga::Screen::Two), 2, 6, 1),
    (Mode::Ega(ega::Screen::Seven), 7, 0x0D, 15),
    (Mode::Ega(ega::Screen::Eight), 8, 0x0E, 15),
    (Mode::Ega(ega::Screen::Nine), 9, 0x10, 15),
    (Mode::Ega(ega::Screen::Eleven), 11, 0x11, 1),
    (Mode::Ega(ega::Screen::Twelve), 12, 0x12, 15),
    (Mode::Vga, 13, 0x13, 15),
];

/// A machine with the text cursor, the last point and the colours that go with it.
pub struct Display {
    pub(super) basic: Basic,
    pub machine: Machine,
    pub console: Console,
    pub pen: Pen,
    pub(super) turtle: Turtle,
    /// The colour of the last thing drawn, in which DRAW goes on.
    pub(super) last_colour: u8,
    /// The mode that BASIC set. A program that writes the card's registers can make the machine's differ.
    pub(super) mode: Mode,
    has_view: bool,
    has_drawn: bool,
    font: Option<Font>,
    /// What the function keys type, while KEY ON shows it.
    keys: Option<Vec<Vec<u8>>>,
    /// The last graphics screen that had something on it when it was cleared or left.
    last_picture: Option<Machine>,
}

impl Display {
    /// `font` is used in the modes whose cell it fits.
    pub fn new(basic: Basic, mode: Mode, font: Option<Font>) -> Self {
        let mut machine = Machine::new(mode);
        if let Some(font) = &font {
            machine.set_font(font.clone());
        }
        let ink = SCREENS.iter().find(|screen| screen.0 == mode).map_or(1, |screen| screen.3);
        let (console, pen) = (Console::new(basic, &machine, ink), Pen::new(basic, Rectangle::of_screen(&machine)));
        let turtle = Turtle::default();
        Self {
            basic,
            machine,
            console,
            pen,
            turtle,
            last_colour: ink,
            mode,
            has_view: false,
            has_drawn: false,
            font,
            keys: None,
            last_picture: None,
        }
    }

    /// The screen, or after a return to text the picture that was there before.
    pub fn last_picture(&self) -> &Machine {
        self.last_picture.as_ref().filter(|_| self.machine.mode().is_text()).unwrap_or(&self.machine)
    }

    pub fn bios_mode(&self) -> u8 {
        SCREENS.iter().find(|screen| screen.0 == self.mode).map_or(0, |screen| screen.2)
    }

    pub fn teletype(&mut self) -> Teletype<'_> {
        self.console.on(&mut self.machine)
    }

    #[inline]
    pub fn surface(&mut self) -> Surface<'_> {
        self.has_drawn = true;
        // BASIC's drawing leaves every plane open to later POKEs.
        if let Machine::Ega(ega) = &mut self.machine {
            ega.map_mask = 15;
        }
        Surface { machine: &mut self.machine, viewport: self.pen.viewport(), basic: self.basic }
    }

    #[inline]
    pub fn must_be_graphic(&self) -> Result<(), Refusal> {
        if self.mode.is_text() { Err(Refusal::Illegal("graphics need a SCREEN statement first")) } else { Ok(()) }
    }

    /// Pixels down for the length of one across, on a monitor of 4 by 3.
    pub fn aspect(&self) -> f64 {
        (4 * self.machine.height()) as f64 / (3 * self.machine.width()) as f64
    }

    /// SCREEN's first two arguments.
    pub fn screen(&mut self, number: Option<i32>, colour_switch: Option<i32>) -> Result<(), Refusal> {
        let mode = match number {
            None => self.mode,
            Some(0) if self.console.size().0 == 40 => Mode::Cga(cga::Screen::Text40),
            Some(3 | 4 | 10) => return Err(OTHER_CARD),
            Some(11..) if self.basic == Basic::Gw => return Err(Refusal::Illegal("GW-BASIC has no VGA modes")),
            Some(number) => {
                let screen = SCREENS.iter().find(|screen| screen.1 == number);
                screen.ok_or(Refusal::Illegal("the screen modes are 0, 1, 2, 7, 8, 9, 11, 12 and 13"))?.0
            }
        };
        if mode != self.mode {
            self.enter(mode);
        } else if self.basic == Basic::Gw && number.is_some() {
            self.reset_palette();
        }
        if let (Mode::CGA, Machine::Cga(card), Some(switch)) = (mode, &self.machine, colour_switch) {
            let others = card.mode_register() & !BURST_OFF;
            self.machine.out(MODE_PORT, if switch == 0 { others } else { others | BURST_OFF });
        }
        Ok(())
    }

    fn enter(&mut self, mode: Mode) {
        self.keep_picture();
        let (last_picture, keys) = (self.last_picture.take(), self.keys.take());
        *self = Self { last_picture, keys, has_drawn: self.has_drawn, ..Self::new(self.basic, mode, self.font.take()) };
        self.draw_keys();
    }

    fn shows_picture(&self) -> bool {
        let is_blank = |bytes: &[u8]| bytes.chunks(256).all(|chunk| chunk.iter().fold(0, |all, byte| all | byte) == 0);
        !self.machine.mode().is_text() && !self.video_memory().into_iter().all(is_blank)
    }

    /// Whether any drawing statement has run.
    pub fn has_drawn(&self) -> bool {
        self.has_drawn
    }

    fn keep_picture(&mut self) {
        if self.shows_picture() {
            self.last_picture = Some(self.machine.clone());
        }
    }

    fn video_memory(&self) -> Vec<&[u8]> {
        match &self.machine {
            Machine::Cga(card) => vec![card.memory()],
            Machine::Ega(card) => card.planes.iter().map(Vec::as_slice).collect(),
            Machine::Vga(card) => vec![card.memory()],
            _ => Vec::new(),
        }
    }

    /// The bytes of a page, and of all pages, in each plane.
    fn paging(&self) -> (usize, usize) {
        match &self.machine {
            Machine::Cga(card) => (card.page_bytes(), cga::MEMORY_BYTES),
            Machine::Ega(card) => (card.screen().page_bytes(), PLANE_BYTES),
            _ => (1, 1),
        }
    }

    fn page(&self, number: i32) -> Result<usize, Refusal> {
        let (page_bytes, all_bytes) = self.paging();
        usize::try_from(number).ok().filter(|&page| page < all_bytes / page_bytes).ok_or(NO_SUCH_PAGE)
    }

    /// SCREEN's last two arguments. The page shown follows the page drawn on unless it is given.
    pub fn set_pages(&mut self, active: Option<i32>, visual: Option<i32>) -> Result<(), Refusal> {
        let visual = visual.or(active).map(|number| self.page(number)).transpose()?;
        let active = active.map(|number| self.page(number)).transpose()?;
        let pages = match &mut self.machine {
            Machine::Cga(card) => (&mut card.active_page, &mut card.visual_page),
            Machine::Ega(card) => (&mut card.active_page, &mut card.visual_page),
            _ => return Ok(()),
        };
        (*pages.0, *pages.1) = (active.unwrap_or(*pages.0), visual.unwrap_or(*pages.1));
        Ok(())
    }

    /// PCOPY.
    pub fn copy_page(&mut self, from: i32, to: i32) -> Result<(), Refusal> {
        let (from, to, bytes) = (self.page(from)?, self.page(to)?, self.paging().0);
        let copy = |memory: &mut [u8]| memory.copy_within(from * bytes..(from + 1) * bytes, to * bytes);
        match &mut self.machine {
            Machine::Cga(card) => copy(card.memory_mut()),
            Machine::Ega(card) => card.planes.iter_mut().for_each(|plane| copy(plane)),
            _ => {}
        }
        Ok(())
    }

    /// WIDTH. Listings for QuickBASIC end with a WIDTH 80 or WIDTH 80, 25 that their VGA mode cannot have, so such a size
    /// is taken to mean the text screen. No recorded case shows it.
    pub fn width(&mut self, columns: Option<i32>, rows: Option<i32>) -> Result<(), Refusal> {
        let outcome = self.resize(columns, rows);
        let fits_text = matches!((columns, rows), (None | Some(40 | 80), None | Some(25 | 43 | 50)));
        if outcome.is_ok() || !fits_text || self.basic != Basic::Quick {
            return outcome;
        }
        self.screen(Some(0), None)?;
        self.resize(columns, rows)
    }

    /// Other columns mean another mode, and more rows the small font.
    fn resize(&mut self, columns: Option<i32>, rows: Option<i32>) -> Result<(), Refusal> {
        use cga::Screen::{One, Text, Text40, Two};
        use ega::Screen::{Eight, Nine, Seven};
        let (old_columns, old_rows) = self.console.size();
        let mode = match (columns.filter(|&columns| columns != old_columns as i32), self.mode) {
            (None, mode) => mode,
            (Some(40), Mode::Cga(Text)) => Mode::Cga(Text40),
            (Some(80), Mode::Cga(Text40)) => Mode::Cga(Text),
            (Some(40), Mode::Cga(Two)) => Mode::Cga(One),
            (Some(80), Mode::Cga(One)) => Mode::Cga(Two),
            (Some(40), Mode::Ega(Eight | Nine)) => Mode::Ega(Seven),
            (Some(80), Mode::Ega(Seven)) => Mode::Ega(Eight),
            _ => return Err(Refusal::Illegal("this mode cannot have that many columns")),
        };
        let rows = rows.filter(|&rows| rows != old_rows as i32);
        if mode == self.mode && rows.is_none() {
            return Ok(());
        }
        let is_dense = match (rows, mode) {
            (Some(43 | 50), _) if mode.is_text() => true,
            (Some(43), Mode::Ega(Nine)) | (Some(60), Mode::Ega(ega::Screen::Eleven | ega::Screen::Twelve)) => true,
            (Some(rows), _) if rows != Machine::new(mode).text_size().1 as i32 => {
                return Err(Refusal::Illegal("this mode cannot have that many rows"));
            }
            _ => false,
        };
        self.enter(mode);
        match (&mut self.machine, rows.filter(|_| is_dense)) {
            (Machine::Cga(card), Some(rows)) => card.text_rows = rows as usize,
            (Machine::Ega(card), Some(_)) => {
                card.font = self.font.clone().filter(|font| font.cell() == (8, 8)).unwrap_or_else(|| Font::ibm(8));
            }
            _ => {}
        }
        self.console = Console::new(self.basic, &self.machine, self.console.ink);
        Ok(())
    }

    /// CLS: 0 clears everything, 1 the graphics viewport and 2 the scrolling rows.
    pub fn cls(&mut self, which: Option<i32>) -> Result<(), Refusal> {
        let (text, rows) = (self.mode.is_text(), self.console.size().1);
        let region = self.console.region();
        match which {
            Some(..=-1 | 3..) => return Err(Refusal::Illegal("CLS takes 0, 1 or 2")),
            Some(1) if text => return Ok(()),
            None | Some(1) if self.has_view => {
                let viewport = self.pen.viewport();
                self.surface().fill(viewport, 0);
            }
            Some(2) => self.clear_text(region),
            None if text && region != (0..rows - 1) => self.clear_text(region),
            _ if text => self.clear_text(0..rows),
            _ => {
                self.keep_picture();
                self.machine.clear();
                self.console.home();
            }
        }
        self.draw_keys();
        self.pen.centre();
        Ok(())
    }

    fn clear_text(&mut self, rows: std::ops::Range<usize>) {
        self.teletype().clear_rows(rows);
        self.console.home();
    }

    /// VIEW; without an area, the whole screen again.
    pub fn view(
        &mut self,
        area: Option<Rectangle>,
        relative: bool,
        [fill, border]: [Option<i32>; 2],
    ) -> Result<(), Refusal> {
        self.must_be_graphic()?;
        let screen = Rectangle::of_screen(&self.machine);
        let Rectangle { left, top, right, bottom } = area.unwrap_or(screen);
        if !screen.contains((left, top)) || !screen.contains((right, bottom)) || left == right || top == bottom {
            return Err(Refusal::Illegal("a viewport must lie on the screen and have a width and a height"));
        }
        if let Some(colour) = fill.map(|colour| self.pixel_value(colour)).transpose()? {
            Surface::whole(&mut self.machine, self.basic).fill(area.unwrap_or(screen), colour);
        }
        if let Some(colour) = border.map(|colour| self.pixel_value(colour)).transpose()? {
            let mut surface = Surface::whole(&mut self.machine, self.basic);
            surface.outline((left - 1, top - 1), (right + 1, bottom + 1), colour, SOLID);
        }
        self.has_view = area.is_some();
        self.pen.set_view(area.unwrap_or(screen), relative)
    }

    /// KEY ON and KEY OFF: the last row shows the start of each function key's text, or nothing.
    pub fn show_keys(&mut self, texts: Option<Vec<Vec<u8>>>) {
        if std::mem::replace(&mut self.keys, texts).is_some() || self.keys.is_some() {
            let rows = self.console.size().1;
            self.teletype().clear_rows(rows - 1..rows);
        }
        self.draw_keys();
    }

    fn draw_keys(&mut self) {
        const KEY_COLUMNS: usize = 8;
        let (row, ink, paper) = (self.console.size().1 - 1, self.console.ink, self.console.paper);
        let (text_ink, text_paper) = if self.mode.is_text() && paper == 0 { (0, 7) } else { (ink, paper) };
        for (key, text) in self.keys.iter().flatten().enumerate() {
            self.machine.draw_char(key * KEY_COLUMNS, row, b'0' + (key as u8 + 1) % 10, ink, paper);
            for (place, &code) in (1..KEY_COLUMNS - 1).zip(text.iter().chain(std::iter::repeat(&b' '))) {
                let left_arrow_for_enter = if code == b'\r' { 0x1B } else { code };
                self.machine.draw_char(key * KEY_COLUMNS + place, row, left_arrow_for_enter, text_ink, text_paper);
            }
        }
    }
}

/// All that has been drawn and printed, without the palette.
impl Hash for Display {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.console, self.pen.last(), self.turtle, self.video_memory()).hash(state);
        match &self.machine {
            Machine::Ega(card) => card.visual_page.hash(state),
            Machine::Model100(_) => self.machine.picture().pixels().hash(state),
            _ => {}
        }
    }
}
