//! No display, no room, no reader, Ctrl-C, and names that try to command the terminal.

use crate::common::{Trial, fixture};

#[test]
fn without_a_display_the_way_on_is_named() {
    let trial = Trial::new();
    // Only X11 and Wayland can be without one.
    if cfg!(target_os = "linux") {
        let message = trial.refused(&["run", "gasket"]);
        assert!(message.contains("--headless") && message.contains("-o"), "{message}");
        assert!(trial.ok(&[]).stdout.contains("Usage:"));
    }
}

#[test]
fn slips_are_refused_before_any_work() {
    let trial = Trial::new();
    for (arguments, cause) in [
        ("run gaskit --headless", "gasket"),
        ("run gasket -o a.jpeg", "--format"),
        ("run gasket -o nowhere/a.png", "folder"),
        ("run gasket -m svga:99999x99999 -o a.png", "limit"),
        ("run gasket -o a.scn", "--to cga"),
        ("run chaos --sides 11 --headless", "1 to 10"),
        ("run gasket --keys F13 --headless", "F13"),
    ] {
        let message = trial.refused(&arguments.split(' ').collect::<Vec<_>>());
        assert!(message.contains(cause), "{arguments}: {message}");
    }
    assert!(trial.names(".").is_empty());
}

#[test]
fn a_sprites_name_cannot_command_the_terminal_or_choose_a_path() {
    let trial = Trial::new();
    let one = trial.read(&fixture("archimedes/NOPAL"));
    let mut file = [&one[..], &one[12..]].concat();
    let end = file.len() as u32 + 4;
    file[..12].copy_from_slice(&[2, 16, end].map(u32::to_le_bytes).concat());
    file[16..28].copy_from_slice(b"../\x1B[2J\x9B/..\0");
    trial.write("in/odd,ff9", file);
    for arguments in
        [&["info", "in/odd,ff9"][..], &["info", "in/odd,ff9", "--json"], &["convert", "in/odd,ff9", "-o", "a.png"]]
    {
        let outcome = trial.ok(arguments);
        assert!(!(outcome.stdout + &outcome.stderr).contains(['\x1B', '\u{9B}']));
    }
    trial.ok(&["convert", "in", "-o", "out"]);
    assert_eq!((trial.names("out").len(), trial.names(".")), (2, ["a.png", "in", "out"].map(String::from).to_vec()));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let trial = Trial::new();
    for arguments in [&["list", "--json"][..], &["man"], &["completions", "bash"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = trial.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn the_manual_comes_from_the_command() {
    let trial = Trial::new();
    assert!(trial.ok(&["man"]).stdout.contains(".SH CONVERT"));
    assert!(trial.ok(&["completions", "fish"]).stdout.contains("julia-movie"));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;

    use super::*;

    #[test]
    fn a_full_disk_leaves_the_old_file_and_no_other() {
        let trial = Trial::new();
        for output in ["OLD.PIC", "old.flc"] {
            trial.write(output, "old");
            // The shell's limit on the size of files stands for the full disk.
            let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" run gasket -o {output}");
            let ran = Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_retrofrac")])
                .current_dir(trial.path("."))
                .output()
                .unwrap();
            assert_eq!(ran.status.code(), Some(2), "{ran:?}");
            assert!(String::from_utf8_lossy(&ran.stderr).contains(output));
            assert_eq!(trial.read(output), b"old");
        }
        assert_eq!(trial.names("."), ["OLD.PIC", "old.flc"]);
    }

    #[test]
    fn a_read_only_file_is_kept_and_another_keeps_its_permissions() {
        let trial = Trial::new();
        for (mode, status) in [(0o640, 0), (0o444, 2)] {
            trial.write("A.PIC", "old");
            std::fs::set_permissions(trial.path("A.PIC"), PermissionsExt::from_mode(mode)).unwrap();
            trial.ends(status, &["run", "gasket", "-o", "A.PIC"]);
            assert_eq!(trial.path("A.PIC").metadata().unwrap().permissions().mode() & 0o777, mode);
            assert_eq!(trial.read("A.PIC") == b"old", status == 2);
        }
    }

    /// Starts an endless recording over an old file, and sends a signal once the new one has been begun.
    fn signalled(signal: &str) -> (Trial, std::process::Output) {
        let trial = Trial::new();
        trial.write("film.flc", "old");
        let child =
            trial.command(&["run", "bounce", "--steps", "60000", "--pace", "200", "-o", "film.flc"]).spawn().unwrap();
        let begun = (0..3000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            trial.names(".").len() > 1
        });
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success()
                && begun
        );
        (trial, child.wait_with_output().unwrap())
    }

    #[test]
    fn ctrl_c_still_writes_a_valid_film() {
        let (trial, output) = signalled("INT");
        assert!(output.status.success(), "{output:?}");
        assert!(trial.json(&["info", "film.flc"])["frames"].as_u64().unwrap() >= 1);
    }

    #[test]
    fn a_kill_in_mid_write_leaves_the_old_file() {
        assert_eq!(signalled("KILL").0.read("film.flc"), b"old");
    }
}
