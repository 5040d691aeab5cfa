//! Times the whole command on each piece of work, in turn with a scalar C loop, and prints one table.
//!
//! `cargo bench --bench speed -- WORD` keeps the rows whose names have that word. It needs `cc`, and GNU time for peak
//! memory. The rows of XaoS and PC-BASIC appear if those are installed.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const RETROFRAC: &str = env!("CARGO_BIN_EXE_retrofrac");
const GNU_TIME: &str = "/usr/bin/time";
const ROUNDS: usize = 5;

const ZOOM: &str = "--centre -0.7453,0.1127 --zoom 150 --iterations 1000";
const FILES: &[(&str, &str)] = &[
    ("yardstick.c", include_str!("yardstick.c")),
    ("MOVIE.BAS", include_str!("../../fixtures/pc/movie.bas")),
    (
        "FLAT.BAS",
        "SCREEN 1: WINDOW (-2, 2)-(2, -2): DEF SEG = &HB800: C = -1.5
         FOR Frame = 1 TO 31: CLS
           FOR Y = -2 TO 2 STEP .02: FOR X = -2 TO 2 STEP .0125: U = X: V = Y
             FOR Turn = 1 TO 25
               T = U * U - V * V + C: V = 2 * U * V: U = T
               IF U * U + V * V > 4 THEN PSET (X, Y): EXIT FOR
             NEXT
           NEXT: NEXT
           BSAVE \"F\" + LTRIM$(STR$(Frame)) + \".SCN\", 0, 16384: C = C + 1.9 / 30
         NEXT",
    ),
    ("answers.txt", "-2,2\n-2,2\n-1.5,0\n0.4\n30\nJULIA\n"),
    (
        "a.par",
        "formula { reset type=formula formulaname=M center-mag=-0.7453/0.1127/150 maxiter=1000 inside=0 float=y }
         first { reset type=julia params=-0.8/0.156 maxiter=150 inside=0 float=y }
         last { reset type=julia params=-0.4/0.6 maxiter=150 inside=0 float=y }
         frm:M { z=pixel: z=z*z+pixel, |z|<4 }",
    ),
    (
        "zoom.xpf",
        "(initstate)(defaultpalette 0)(formula 'mandel)(maxiter 1000)(view -0.7453 0.1127 0.01777778 0.01333333)(usleep 1)\n",
    ),
    (
        "GASKET.BAS",
        "10 GRAPHICS 24:COLOR 1:DIM X(2),Y(2):X(0)=0:Y(0)=0:X(1)=319:Y(1)=0:X(2)=159:Y(2)=191\n\
                    20 FOR N=1 TO 1000000:V=INT(RND(0)*3):X=(X+X(V))/2:Y=(Y+Y(V))/2:PLOT X,Y:NEXT N\n",
    ),
    (
        "ROWS.BAS",
        "10 SCREEN 1:WINDOW (-2,2)-(2,-2):FOR Y=-.1 TO .1 STEP .1:FOR X=-2 TO 2 STEP .05:U=X:V=Y\n\
                  20 FOR I=1 TO 25:T=U*U-V*V-1:V=2*U*V:U=T:IF U*U+V*V>4 THEN PSET(X,Y):GOTO 40\n\
                  30 NEXT I\n40 NEXT X,Y:SYSTEM\n",
    ),
];

/// What a row's time is turned into.
#[derive(Clone, Copy)]
enum Figure {
    /// A share of the time of this loop in `yardstick.c`.
    Against(&'static str),
    /// So many of these things in a second.
    Rate(f64, &'static str),
    TimeAlone,
}

fn rows() -> Vec<(&'static str, String, Figure)> {
    let (movie, zoom) = (Figure::Against("movie"), Figure::Against("zoom"));
    let own = |arguments: &str| format!("retrofrac {arguments}");
    vec![
        ("movie", own("run julia-movie --headless"), movie),
        ("movie, 300 frames", own("run julia-movie --headless --frames 300"), Figure::TimeAlone),
        ("movie as a listing", own("run FLAT.BAS --headless"), movie),
        ("movie as a listing with a FUNCTION", own("run MOVIE.BAS --headless"), movie),
        ("zoom", own(&format!("run mandelbrot {ZOOM} -m svga:1280x960 -o a.png")), zoom),
        ("zoom, 4048x3036", own(&format!("run mandelbrot {ZOOM} -m svga:4048x3036 -o a.png")), Figure::TimeAlone),
        ("zoom as a formula", own("run a.par --entry formula -m svga:1280x960 -o a.png"), zoom),
        ("zoom in XaoS", "xaos -render zoom.xpf -size 1280x960 -basename xaos".to_owned(), zoom),
        ("GW-BASIC, 243 Julia points", own("run ROWS.BAS --dialect gwbasic --headless"), Figure::TimeAlone),
        ("GW-BASIC, 243 Julia points in PC-BASIC", "pcbasic ROWS.BAS --interface=none".to_owned(), Figure::TimeAlone),
        ("Atari BASIC gasket", own("run GASKET.BAS --dialect atari --headless"), Figure::Rate(1e6, "points")),
        (
            "julia-anim, 40,000 points a frame",
            own("run julia-anim --headless --keys A --steps 250"),
            Figure::Rate(250.0, "frames"),
        ),
        (
            "animate, 100 frames of 640x480",
            own("animate a.par --from first --to last --frames 100 -m svga:640x480 -o a.flc"),
            Figure::TimeAlone,
        ),
        ("film of 30 frames", own("run bounce -m vga --steps 30 --bounce -o a.flc"), Figure::TimeAlone),
        ("film of 3,000 frames", own("run bounce -m vga --steps 3000 --bounce -o a.flc"), Figure::TimeAlone),
        ("convert 1,000 dumps", own("convert dumps1000 -o out"), Figure::Rate(1e3, "files")),
        ("convert 10,000 dumps", own("convert dumps10000 -o out"), Figure::Rate(1e4, "files")),
    ]
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Says whether the program was found. It must succeed if it was.
fn run(words: &[&str], folder: &Path) -> bool {
    let words: Vec<&str> = words.iter().map(|&word| if word == "retrofrac" { RETROFRAC } else { word }).collect();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).current_dir(folder).stdin(File::open(folder.join("answers.txt")).unwrap());
    let Ok(output) = command.env("QT_QPA_PLATFORM", "offscreen").stdout(Stdio::null()).output() else { return false };
    assert!(output.status.success(), "{words:?}: {}", String::from_utf8_lossy(&output.stderr));
    true
}

fn peak_megabytes(words: &[&str], folder: &Path) -> Option<f64> {
    let measured = cfg!(target_os = "linux") && run(&[&[GNU_TIME, "-f", "%M", "-o", "peak"], words].concat(), folder);
    let kilobytes: f64 = measured.then(|| fs::read_to_string(folder.join("peak")))?.ok()?.trim().parse().ok()?;
    Some(kilobytes / 1024.0)
}

/// A folder with the benchmarks' files, and for `convert dumpsN` that many frames.
fn prepared(words: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let compile = ["cc", "-O2", "-ffp-contract=off", "yardstick.c", "-o", "yardstick"];
    assert!(run(&compile, folder.path()), "the benchmarks need a C compiler, `cc`");
    if let Some(count) = words.iter().find_map(|word| word.strip_prefix("dumps")) {
        run(
            &["retrofrac", "run", "julia-movie", "--clean", "--headless", "--frames", count, "--dir", words[2]],
            folder.path(),
        );
    }
    folder
}

fn main() {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("| work | seconds | figure | peak MB |\n|---|--:|--:|--:|");
    for (name, line, figure) in rows().into_iter().filter(|(name, ..)| name.contains(&filter)) {
        let words: Vec<&str> = line.split(' ').collect();
        let folder = prepared(&words);
        if !run(&words, folder.path()) {
            continue;
        }
        let round = |_| {
            let time = seconds(|| assert!(run(&words, folder.path())));
            let Figure::Against(yardstick) = figure else { return (time, 0.0) };
            (time, time / seconds(|| assert!(run(&["./yardstick", yardstick], folder.path()))))
        };
        let (times, ratios) = (0..ROUNDS).map(round).unzip();
        let time = median(times);
        let figure = match figure {
            Figure::Against(_) => format!("{:.3} of the loop", median(ratios)),
            Figure::Rate(count, unit) => format!("{:.0} {unit} a second", count / time),
            Figure::TimeAlone => String::new(),
        };
        let peak = peak_megabytes(&words, folder.path()).map(|peak| format!("{peak:.0}")).unwrap_or_default();
        println!("| {name} | {time:.3} | {figure} | {peak} |");
    }
}
