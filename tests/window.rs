//! The real window, on a private X server. These tests need Xvfb, xdotool, ImageMagick and a software graphics driver,
//! so they run only when asked for: `cargo test --test window -- --ignored`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const FRAMES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/movie/paper");
const PATIENCE: Duration = Duration::from_secs(60);

/// A process that ends with the test.
struct Owned(Child);

impl Drop for Owned {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Desktop {
    program: Owned,
    display: String,
    window: String,
    folder: tempfile::TempDir,
    _server: Owned,
}

#[track_caller]
fn until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

impl Desktop {
    fn start(arguments: &[&str], environment: &[(&str, &str)]) -> Self {
        let screen = ["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp", "-noreset"];
        let mut server = Owned(
            Command::new("Xvfb").args(screen).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (display, folder) = (format!(":{number}"), tempfile::tempdir().unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_retrofrac"));
        command.args(arguments).current_dir(&folder).env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY");
        let program = Owned(command.envs(environment.iter().copied()).stderr(Stdio::piped()).spawn().unwrap());
        Self { program, display, window: String::new(), folder, _server: server }
    }

    fn open(arguments: &[&str]) -> Self {
        Self::start(arguments, &[]).focused()
    }

    fn focused(mut self) -> Self {
        until("a window", || {
            self.window = self.xdotool(&["search", "--onlyvisible", "--name", "retrofrac"]);
            !self.window.is_empty()
        });
        self.xdotool(&["windowfocus", "--sync", &self.window]);
        until("the first picture", || self.share(|colour| colour != [0, 0, 0]) > 0.0);
        self
    }

    fn tool(&self, name: &str, arguments: &[&str]) -> Vec<u8> {
        Command::new(name).args(arguments).env("DISPLAY", &self.display).output().expect(name).stdout
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        String::from_utf8(self.tool("xdotool", arguments)).unwrap().trim().to_owned()
    }

    fn press(&self, keys: &str) {
        self.xdotool(&["key"].into_iter().chain(keys.split(' ')).collect::<Vec<_>>());
    }

    /// The share of the window's pixels that pass a test.
    fn share(&self, test: impl Fn([u8; 3]) -> bool) -> f64 {
        let shot = self.tool("import", &["-silent", "-window", &self.window, "-depth", "8", "rgb:-"]);
        let pixels = shot.as_chunks::<3>().0;
        pixels.iter().filter(|&&colour| test(colour)).count() as f64 / pixels.len().max(1) as f64
    }

    #[track_caller]
    fn expect_title(&self, part: &str) {
        until(part, || self.xdotool(&["getwindowname", &self.window]).contains(part));
    }

    #[track_caller]
    fn expect_file(&self, name: &str) -> Vec<u8> {
        until(name, || self.folder.path().join(name).exists());
        std::fs::read(self.folder.path().join(name)).unwrap()
    }

    #[track_caller]
    fn expect_exit(&mut self, status: i32) {
        until("the end", || self.program.0.try_wait().unwrap().is_some());
        assert_eq!(self.program.0.wait().unwrap().code(), Some(status));
    }

    #[track_caller]
    fn escape(mut self) {
        self.press("Escape");
        self.expect_exit(0);
    }
}

fn is_panel_text(colour: [u8; 3]) -> bool {
    colour == [255, 255, 170]
}

#[test]
#[ignore = "needs Xvfb"]
fn a_frame_keeps_its_shape_and_its_colours_at_any_size() {
    let file = format!("{FRAMES}/JULIA12.SCN");
    let still = retrofrac::format::Still::load(&file, &std::fs::read(&file).unwrap(), None).unwrap();
    let white = still.picture().pixels().iter().filter(|&&value| value == 3).count() as f64 / 64_000.0;
    let desktop = Desktop::open(&["view", &file]);
    for (width, height, filled) in [("1001", "751", 1.0), ("1200", "450", 0.5)] {
        desktop.xdotool(&["windowsize", &desktop.window, width, height]);
        until("a 4:3 picture", || (desktop.share(|colour| colour == [255; 3]) - white * filled).abs() < 0.01);
        assert_eq!(desktop.share(|colour| colour != [255; 3] && colour != [0; 3]), 0.0);
    }
    desktop.escape();
}

#[test]
#[ignore = "needs Xvfb"]
fn view_steps_saves_without_overwriting_and_lists_its_keys() {
    let (first, second) = (format!("{FRAMES}/JULIA1.SCN"), format!("{FRAMES}/JULIA2.SCN"));
    let desktop = Desktop::open(&["view", &first, &second]);
    desktop.press("F10 Right");
    desktop.expect_title("JULIA2.SCN (2 of 2)");
    desktop.press("alt+s");
    assert!(desktop.expect_file("SCREEN2.SCN") == std::fs::read(second).unwrap());
    assert!(desktop.expect_file("SCREEN1.SCN") == std::fs::read(first).unwrap());
    for key in ["F1", "F9"] {
        until("a clear window", || desktop.share(is_panel_text) == 0.0);
        desktop.press(key);
        until("a panel", || desktop.share(is_panel_text) > 0.0);
        desktop.press(key);
    }
    desktop.press("F8 F8");
    until("a green monitor", || desktop.share(|colour| colour == [0x33, 0xFF, 0x33]) > 0.5);
    desktop.escape();
}

#[test]
#[ignore = "needs Xvfb"]
fn a_program_survives_resizing_with_only_opengl() {
    let desktop = Desktop::start(&["run", "chaos"], &[("VK_ICD_FILENAMES", "/nonexistent")]).focused();
    for step in 0..60 {
        desktop.xdotool(&["windowsize", &desktop.window, &(600 + 5 * step).to_string(), &(400 + 3 * step).to_string()]);
    }
    desktop.press("F7");
    desktop.expect_title("paused");
    desktop.escape();
}

#[test]
#[ignore = "needs Xvfb"]
fn with_no_driver_the_way_on_is_named() {
    let hidden = [("VK_ICD_FILENAMES", "/nonexistent"), ("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent")];
    let mut desktop = Desktop::start(&["run", "chaos"], &hidden);
    desktop.expect_exit(2);
    assert!(std::io::read_to_string(desktop.program.0.stderr.take().unwrap()).unwrap().contains("--headless"));
}

#[test]
#[ignore = "needs Xvfb"]
fn the_movie_is_drawn_saved_and_then_played() {
    let mut desktop = Desktop::open(&["run", "julia-movie", "--pace", "20"]);
    assert!(desktop.expect_file("JULIA31.SCN") == std::fs::read(format!("{FRAMES}/JULIA31.SCN")).unwrap());
    desktop.expect_title(" of 31)");
    desktop.press("q");
    desktop.expect_exit(0);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_programs_own_keys_win_and_the_general_ones_stay_reachable() {
    let desktop = Desktop::open(&["run", "julia-anim"]);
    desktop.press("k F10");
    until("the pointer", || desktop.share(|colour| colour == [0, 255, 255]) > 0.0);
    desktop.xdotool(&["mousemove", "--window", &desktop.window, "450", "360"]);
    desktop.press("alt+s");
    assert_eq!(desktop.expect_file("SCREEN1,ff9").len(), 41_048);
    std::thread::sleep(Duration::from_secs(1));
    desktop.press("k");
    let path = String::from_utf8(desktop.expect_file("PATH1.TXT")).unwrap();
    assert!(path.ends_with("\n0,0\n") && !desktop.folder.path().join("SCREEN2,ff9").exists(), "{path}");
    desktop.escape();
}

#[test]
#[ignore = "needs Xvfb"]
fn the_launcher_starts_ultimate_chaos_which_takes_typing() {
    let desktop = Desktop::open(&[]);
    desktop.press("Down Down Down Return");
    desktop.expect_title("Ultimate Chaos");
    desktop.press("1 a Return 3 Return period 5 Return F3");
    assert_eq!(desktop.expect_file("A.PIC").len(), 7684);
    desktop.press("Escape");
    desktop.expect_title("programs");
    desktop.escape();
}
