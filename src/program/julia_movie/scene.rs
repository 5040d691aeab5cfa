//! Drawing one frame of the movie: as MAKEMOVI did, or as its author meant.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use crate::firmware::pc::{Basic, Console, Digits, Notation, Printer, Using, Window, for_single};
use crate::fractal::movie::{ITERATIONS, Singles, escape_counts, escapes};
use crate::machine::Machine;

/// The answers to "ENTER XMIN, XMAX" and "ENTER YMIN, YMAX", and everything that follows from them.
#[derive(Clone, Debug)]
pub struct Scene {
    blank: Machine,
    x: (f32, f32),
    y: (f32, f32),
    /// The values of X, and the runs of neighbouring columns that they are plotted in.
    xs: Vec<f32>,
    runs: Vec<Range<usize>>,
    /// Each row that is hit, in the order of drawing, with the values of Y that land on it.
    rows: Vec<(usize, Vec<f32>)>,
    /// In a clean film, the pixel value for each count of iterations.
    inks: Option<[u8; ITERATIONS as usize + 1]>,
    text_ink: u8,
}

/// The values of `FOR V = low TO high STEP (high - low) / pixels`.
fn loop_values((low, high): (f32, f32), pixels: usize) -> Option<Vec<f32>> {
    let step = ((f64::from(high) - f64::from(low)) / pixels as f64) as f32;
    // Rounding can at most halve the step, unless it loses it altogether.
    let most = 2 * pixels + 2;
    let values: Vec<f32> = for_single(low, high, step).take(most + 1).collect();
    (values.len() <= most).then_some(values)
}

impl Scene {
    /// MAKEMOVI's frames. It steps by 320ths and 200ths while WINDOW scales by 319 and 199, so one column and one row
    /// are hit twice, and the last column may never be (`movie_paper`).
    pub fn original(blank: Machine, x: (f32, f32), y: (f32, f32)) -> Result<Self> {
        let (window, (width, height)) = (window(&blank, x, y)?, blank.size());
        let too_fine = |name| {
            format!("--{name}: the range is too narrow for a SINGLE to step across, so the loop would never end")
        };
        let (xs, ys) = (
            loop_values(x, width).with_context(|| too_fine('x'))?,
            loop_values(y, height).with_context(|| too_fine('y'))?,
        );
        let on_screen = |pixel: i32, limit: usize| usize::try_from(pixel).ok().filter(|&pixel| pixel < limit);
        let (xs, columns): (_, Vec<usize>) =
            xs.into_iter().filter_map(|x| Some((x, on_screen(window.x.pixel(x), width)?))).unzip();
        let by_row = ys.chunk_by(|&first, &second| window.y.pixel(first) == window.y.pixel(second));
        let rows = by_row.filter_map(|ys| Some((on_screen(window.y.pixel(ys[0]), height)?, ys.to_vec()))).collect();
        let runs =
            columns.chunk_by(|first, second| first + 1 == *second).map(|run| run[0]..run[0] + run.len()).collect();
        Ok(Self { text_ink: blank.ink(), blank, x, y, xs, runs, rows, inks: None })
    }

    /// One point for each pixel, coloured by its escape time.
    pub fn clean(blank: Machine, x: (f32, f32), y: (f32, f32)) -> Result<Self> {
        /// Where the VGA's start-up colours begin their rainbow.
        const RAINBOW: usize = 32;
        let (window, (width, height), colours) = (window(&blank, x, y)?, blank.size(), blank.colours());
        let xs = (0..width).map(|column| window.x.coordinate(column as f64)).collect();
        let rows = (0..height).rev().map(|row| (row, vec![window.y.coordinate(row as f64)])).collect();
        let inks = std::array::from_fn(|count| match (count, colours) {
            (0, _) => 0,
            (_, 256) => (RAINBOW + count - 1) as u8,
            _ => (1 + (count - 1) % (colours - 1)) as u8,
        });
        Ok(Self { text_ink: blank.ink(), blank, x, y, xs, runs: Vec::new(), rows, inks: Some(inks) })
    }

    pub fn blank(&self) -> Machine {
        self.blank.clone()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// A whole frame, with its captions.
    pub fn frame(&self, c: Singles) -> Machine {
        let mut screen = self.blank();
        self.draw_rows(&mut screen, c, 0..self.row_count());
        self.caption(&mut screen, c);
        screen
    }

    /// Some of the rows, counted in the order of drawing, on a screen that was blank there.
    pub fn draw_rows(&self, screen: &mut Machine, c: Singles, rows: Range<usize>) {
        let (mut escaped, mut pixels) = (vec![false; self.xs.len()], vec![0; screen.width()]);
        for (row, ys) in &self.rows[rows] {
            if let Some(inks) = &self.inks {
                escape_counts(&self.xs, ys[0], c, &mut pixels);
                pixels.iter_mut().for_each(|pixel| *pixel = inks[usize::from(*pixel)]);
            } else {
                pixels.fill(0);
                ys.iter().for_each(|&y| self.plot_escapes(y, c, &mut escaped, &mut pixels));
            }
            screen.set_row(*row, &pixels);
        }
    }

    /// A pixel is set if any point that lands on it escapes.
    fn plot_escapes(&self, y: f32, c: Singles, escaped: &mut [bool], pixels: &mut [u8]) {
        escapes(&self.xs, y, c, escaped);
        let (mut rest, ink) = (&*escaped, self.text_ink);
        for columns in &self.runs {
            let (run, after) = rest.split_at(columns.len());
            pixels[columns.clone()].iter_mut().zip(run).for_each(|(pixel, &escaped)| *pixel |= u8::from(escaped) * ink);
            rest = after;
        }
    }

    pub fn caption(&self, screen: &mut Machine, c: Singles) {
        if self.inks.is_some() { self.steady_caption(screen, c) } else { self.printed_caption(screen, c) }
    }

    /// Lines 241 to 246. When CX is long, the comma after it starts a new row and the whole picture scrolls up.
    fn printed_caption(&self, screen: &mut Machine, (cx, cy): Singles) {
        let number = |value: f32| format!("{} ", Digits::of(value.into()).text(Notation::SINGLE));
        let mut console = Console::new(Basic::Quick, screen, self.text_ink);
        // Rows 23 and 24 of the CGA's 25.
        let last_row = console.size().1.saturating_sub(2);
        let print = |console: &mut Console, screen: &mut Machine, items: &[&str]| {
            for item in items {
                match *item {
                    "\n" => console.on(screen).new_line(),
                    "\t" => console.on(screen).comma(),
                    text => console.on(screen).item(text.as_bytes()),
                }
            }
        };
        print(&mut console, screen, &["JULIA SET", "\n", "Z = Z^2 + C"]);
        console.locate(last_row.saturating_sub(1), 0);
        let [left, right, low, high, cx_text, cy_text] = [self.x.0, self.x.1, self.y.0, self.y.1, cx, cy].map(number);
        print(&mut console, screen, &["(", &left, ", ", &right, ") - (", &low, ", ", &high, ") CX ="]);
        print(&mut console, screen, &["\t", &cx_text, " CY =", "\t", &cy_text]);
        console.locate(last_row, 0);
        let mut using = Using::new(b"CX = ##.##### ");
        let field =
            using.number(&Digits::of(cx.into()), Notation::SINGLE).expect("the format has a field for a number");
        console.on(screen).write(&[field, using.finish()].concat());
    }

    fn steady_caption(&self, screen: &mut Machine, (cx, cy): Singles) {
        let last_row = screen.text_size().1.saturating_sub(1);
        let window = format!("X {} TO {}  Y {} TO {}", self.x.0, self.x.1, self.y.0, self.y.1);
        screen.print_at(0, 0, "JULIA SET  Z = Z^2 + C", self.text_ink);
        screen.print_at(0, last_row.saturating_sub(1), &window, self.text_ink);
        screen.print_at(0, last_row, &format!("CX = {cx:8.5}  CY = {cy:8.5}"), self.text_ink);
    }
}

fn window(screen: &Machine, x: (f32, f32), y: (f32, f32)) -> Result<Window> {
    ensure!(x.0 != x.1, "--x: its two numbers must differ");
    Window::new(Basic::Quick, (x.0, y.1), (x.1, y.0), screen.size(), false).context("--y: its two numbers must differ")
}
