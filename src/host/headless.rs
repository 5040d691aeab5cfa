//! Running a program with no window: a virtual clock, standard input and output, and `-o`.

use std::io::BufRead;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::output::Recorder;
use super::pacer::{self, Pacer};
use super::terminal::{self, Meter};
use super::{Folder, Run, interrupt};
use crate::format::Still;
use crate::runtime::{Disk, Driver, Host, Pace, Pause, Program};
use crate::text;

/// How long Ctrl-C may have to wait.
const PATIENCE: Duration = Duration::from_millis(50);
const LONGEST_LINE_BYTES: u64 = 1 << 16;
/// A program goes on when nobody reads its text, since its files may be what is wanted; but not past this much.
const MOST_UNREAD_BYTES: usize = 1 << 20;

struct Console {
    disk: Folder,
    clock: Duration,
    /// Standard input is read on a thread, from the first INPUT on, so that Ctrl-C can end the wait.
    lines: Option<Receiver<String>>,
    meter: Meter,
    unread_bytes: usize,
}

impl Host for Console {
    fn disk(&mut self) -> &mut dyn Disk {
        &mut self.disk
    }

    fn clock(&self) -> Duration {
        self.clock
    }

    fn read_line(&mut self) -> Option<String> {
        self.meter.withdraw();
        let lines = self.lines.get_or_insert_with(standard_input);
        loop {
            match lines.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) if !interrupt::asked() => {}
                line => return line.ok(),
            }
        }
    }

    fn print(&mut self, text: &str) {
        self.meter.withdraw();
        if !terminal::emit(text::printable(text).as_bytes()).unwrap_or(false) {
            self.unread_bytes += text.len();
        }
    }

    fn note(&mut self, message: &str) {
        self.meter.note(message);
    }
}

fn standard_input() -> Receiver<String> {
    let (sender, receiver) = mpsc::sync_channel(0);
    std::thread::spawn(move || {
        let (mut input, mut line) = (std::io::stdin().lock(), Vec::new());
        while std::io::Read::take(&mut input, LONGEST_LINE_BYTES)
            .read_until(b'\n', &mut line)
            .is_ok_and(|count| count > 0)
        {
            let text = text::decode(&std::mem::take(&mut line)).unwrap_or_default();
            if text.lines().any(|line| sender.send(line.to_owned()).is_err()) {
                break;
            }
        }
    });
    receiver
}

/// Runs to the end, to `--steps` or to Ctrl-C, and writes `-o`. After an error nothing is written.
pub fn run(run: Run, mut recorder: Option<Recorder>) -> Result<()> {
    interrupt::listen();
    let Run { mut program, disk, script, limit, pace } = run;
    let mut console = Console { disk, clock: Duration::ZERO, lines: None, meter: Meter::new("steps"), unread_bytes: 0 };
    let film = recorder.as_mut().filter(|recorder| recorder.takes_many());
    let mut driver = Driver::new(script, limit, film.is_some());
    let ran = drive(&mut driver, program.as_mut(), &mut console, film, pace.unwrap_or(Pace::Full));
    let closed = program.close(&mut console);
    console.meter.withdraw();
    if interrupt::asked() {
        terminal::note(format_args!("Stopped after {} steps.", driver.steps()));
    }
    ran.and(closed)?;
    let Some(mut recorder) = recorder else { return Ok(()) };
    if !recorder.takes_many() {
        recorder.push(Still::of(program.last_screen()))?;
    }
    recorder.finish()
}

fn drive(
    driver: &mut Driver,
    program: &mut dyn Program,
    console: &mut Console,
    mut film: Option<&mut Recorder>,
    pace: Pace,
) -> Result<()> {
    let (mut pacer, mut last_time) = (Pacer::new(), Instant::now());
    let mut filmed = None;
    loop {
        let mut most = u64::MAX;
        if let Some(rate) = pacer::rate(pace, &program.timing()) {
            sleep(pacer.wait(rate));
            pacer.pass(std::mem::replace(&mut last_time, Instant::now()).elapsed(), rate);
            most = pacer.due();
        }
        let before = driver.steps();
        let pause = match driver.advance_at_most(most, program, console) {
            // Even after an error: a program takes a wait for input that was cut short for one.
            _ if interrupt::asked() => Pause::Ended,
            pause => pause?,
        };
        let ended = pause == Pause::Ended || console.unread_bytes > MOST_UNREAD_BYTES;
        pacer.done(driver.steps() - before);
        let total = [driver.bound(program), program.timing().total].into_iter().flatten().min();
        console.meter.set(driver.steps(), total);
        if let Some(film) = film.as_deref_mut().filter(|_| ended || pause != Pause::Working) {
            let still = Still::of(if ended { program.last_screen() } else { program.screen() });
            // A frame that is due is kept even if nothing moved; a pause adds one only if something did.
            if pause == Pause::Frame || filmed.as_ref() != Some(still.picture()) {
                filmed = Some(still.picture().clone());
                film.push(still)?;
            }
        }
        match pause {
            _ if ended => return Ok(()),
            Pause::Asleep(time) => {
                console.clock = console.clock.saturating_add(time);
                sleep(if pace == Pace::Full { Duration::ZERO } else { time });
            }
            _ => {}
        }
    }
}

fn sleep(mut time: Duration) {
    while !time.is_zero() && !interrupt::asked() {
        std::thread::sleep(time.min(PATIENCE));
        time = time.saturating_sub(PATIENCE);
    }
}
