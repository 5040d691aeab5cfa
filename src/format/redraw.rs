//! `--to`: any picture on any machine, scaled, in the machine's best colours, and dithered.

use super::bsave;
use crate::machine::{Machine, Mode, cga};
use crate::picture::{Photo, Picture, Rgb, Viewport, quantise};

/// What the colours are chosen for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colouring {
    /// Each pixel takes the nearest.
    Matched,
    /// Mixed by dithering, so the ends of the range matter more.
    Dithered,
}

/// Sets the colour registers to suit a picture with these colours. The start-up colours win a tie, and the EGA and
/// VGA always keep theirs, since no period file of their memory holds a palette.
pub fn choose_colours(machine: &mut Machine, histogram: &[(Rgb, u64)], colouring: Colouring) {
    let mut choices = vec![machine.palette()];
    match machine.mode() {
        Mode::Ega(_) | Mode::Vga => return,
        Mode::CGA => {
            let registers =
                [0, cga::BURST_OFF].into_iter().flat_map(|mode| (0..64).map(move |colours| (mode, colours)));
            choices.extend(registers.map(|(mode, colours)| cga::four_colours(mode, colours).to_vec()));
        }
        _ => {
            let mut best = quantise::best_colours(histogram, machine.colours());
            if colouring == Colouring::Dithered {
                // Dithering cannot get darker than the darkest colour or lighter than the lightest.
                let finer = quantise::best_colours(histogram, 6 * machine.colours());
                let last = best.len() - 1;
                (best[0], best[last]) = (finer[0], finer[finer.len() - 1]);
                choices.clear();
            }
            choices.push(best);
        }
    }
    // A photograph's many colours are judged by a sample of them.
    let sample: Vec<(Rgb, u64)> = histogram.iter().copied().step_by(histogram.len().div_ceil(2000)).collect();
    let start = machine.clone();
    let with = |choice: &Vec<Rgb>| {
        let mut trial = start.clone();
        trial.set_palette(choice);
        trial
    };
    *machine = choices
        .iter()
        .map(with)
        .min_by_key(|trial| quantise::mismatch(&sample, &trial.palette()))
        .unwrap_or(start.clone());
}

/// `photo` is the picture's full colour, if it has more than 256.
pub fn redraw(mut machine: Machine, picture: &Picture, photo: Option<&Photo>) -> Machine {
    let place = placement(&machine, picture);
    let size = (place.width, place.height);
    let colours = picture.indexes_used();
    // Line art keeps its hard edges and flat colours.
    let colouring = if colours <= machine.colours() && photo.is_none_or(|_| colours < 256) {
        Colouring::Matched
    } else {
        Colouring::Dithered
    };
    let mut scaled = match (colouring, photo) {
        (Colouring::Matched, _) => Photo::from(&picture.resized(size)),
        (_, Some(photo)) => photo.averaged(size),
        (_, None) => Photo::from(picture).averaged(size),
    };
    choose_colours(&mut machine, &scaled.histogram(), colouring);
    let mut palette = machine.palette();
    if matches!(machine.mode(), Mode::Atari(graphics) if graphics.number() == 9) || palette.len() == 2 {
        stretch_greys(&mut scaled.colours);
        stretch_greys(&mut palette);
    }
    let pixels = match colouring {
        Colouring::Matched => quantise::match_colours(&scaled, &palette),
        Colouring::Dithered => quantise::dither(&scaled, &palette),
    };
    for (at, &value) in pixels.iter().enumerate() {
        machine.set_pixel((place.left + at % place.width) as i32, (place.top + at / place.width) as i32, value);
    }
    if machine.mode() == Mode::CGA && machine.palette() != Machine::new(Mode::CGA).palette() {
        bsave::leave_pcpaint_mark(&mut machine);
    }
    machine
}

/// As large as fits at its true shape, unless it nearly fills the screen as it is: then no pixel need be resampled.
fn placement(machine: &Machine, picture: &Picture) -> Viewport {
    let (across, down) = machine.size();
    let nearly = |side: usize, room: usize| side <= room && side * 10 >= room * 9;
    let (width, height) = if nearly(picture.width, across) && nearly(picture.height, down) {
        picture.size()
    } else {
        let shape = picture.width as f64 * picture.aspect.ratio() / machine.aspect().ratio() / picture.height as f64;
        let length = |wanted: f64, room: usize| (wanted.round() as usize).clamp(1, room);
        (length(down as f64 * shape, across), length(across as f64 / shape, down))
    };
    Viewport { left: (across - width) / 2, top: (down - height) / 2, width, height }
}

/// Makes colours grey, from black to white, for a screen that has only one hue.
fn stretch_greys(colours: &mut [Rgb]) {
    let lumas = || colours.iter().map(|colour| u32::from(colour.luma()));
    let (darkest, lightest) = (lumas().min().unwrap_or(0), lumas().max().unwrap_or(0));
    for colour in colours {
        let luma = u32::from(colour.luma());
        let level = ((luma - darkest) * 255).checked_div(lightest - darkest).unwrap_or(luma);
        *colour = Rgb::from_channels([level as u8; 3]);
    }
}
