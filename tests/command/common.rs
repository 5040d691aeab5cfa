//! A scratch folder, and the command run inside it with no display.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use retrofrac::format::Still;
use retrofrac::picture::{Picture, Rgb};

/// The full path of something in `fixtures/`.
pub fn fixture(name: &str) -> String {
    format!("{}/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub struct Trial(tempfile::TempDir);

impl Trial {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The sorted names in a folder.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_retrofrac"));
        command.args(arguments).current_dir(self.0.path()).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the command with this standard input.
    pub fn answering(&self, arguments: &[&str], input: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        // The command may end without reading.
        child.stdin.take().unwrap().write_all(input).ok();
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Runs the command, which must end with this status.
    #[track_caller]
    pub fn ends(&self, status: i32, arguments: &[&str]) -> Outcome {
        let outcome = self.answering(arguments, b"");
        assert_eq!(outcome.status, status, "{arguments:?}: {outcome:?}");
        outcome
    }

    /// Runs the command, which must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> Outcome {
        self.ends(0, arguments)
    }

    /// The message of a command that must be refused.
    #[track_caller]
    pub fn refused(&self, arguments: &[&str]) -> String {
        self.ends(2, arguments).stderr
    }

    /// What the command says with `--json`, whatever its status.
    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> serde_json::Value {
        let outcome = self.answering(&[arguments, &["--json"]].concat(), b"");
        serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{arguments:?}: {outcome:?}"))
    }

    /// The picture in a file.
    #[track_caller]
    pub fn load(&self, name: &str) -> Picture {
        Still::load(name, &self.read(name), None).unwrap().picture().clone()
    }

    /// What the command writes with `-o out.png`.
    #[track_caller]
    pub fn picture(&self, arguments: &[&str]) -> Picture {
        self.ok(&[arguments, &["-o", "out.png"]].concat());
        self.load("out.png")
    }

    /// Every file of `expected` must be in `folder`, byte for byte.
    #[track_caller]
    pub fn has_files_of(&self, folder: &str, expected: &str) {
        let names = self.names(expected);
        assert!(!names.is_empty(), "{expected} is empty");
        for name in names {
            assert!(
                self.read(&format!("{folder}/{name}")) == self.read(&format!("{expected}/{name}")),
                "{expected}/{name}"
            );
        }
    }
}

/// An RGB PNG, as a paint program saves one.
pub fn rgb_png(width: usize, height: usize, colour: impl Fn(usize, usize) -> Rgb) -> Vec<u8> {
    let colours = (0..width * height).map(|at| colour(at % width, at / width));
    let data: Vec<u8> = colours.flat_map(|Rgb(red, green, blue)| [red, green, blue]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(&data).unwrap();
    file
}
