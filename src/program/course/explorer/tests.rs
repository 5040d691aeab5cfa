use super::*;
use crate::fractal::view::CentreMag;
use crate::fractint::library::tests::library;
use crate::fractint::settings::Type;
use crate::runtime::{Disk, Sandbox};

const PAR: &str = "m { inside=0 maxiter=40 }
                   both { type=formula formulaname=both maxiter=40 }
                   frm:both { if (ismand), c = pixel, else, c = p1, endif, z = pixel: z = z*z + c, |z| < 4 }
                   frm:plain { z = pixel: z = z*z + pixel, |z| < 4 }
                   ifs:gasket { .5 0 0 .5 0 0 .33  .5 0 0 .5 1 0 .33  .5 0 0 .5 0 1 .34 }";

fn explore_on(machine: &str, entry: &str, keys: &str) -> (Explorer, Sandbox) {
    let setup = Setup { mode: machine.parse().ok(), ..Setup::default() };
    let (mut explorer, mut sandbox) =
        (Opening::default().open(library(PAR, &[]), Some(entry), &setup).unwrap(), Sandbox::default());
    sandbox.run(&mut explorer, keys, None).unwrap();
    (explorer, sandbox)
}

fn explore(keys: &str) -> (Explorer, Sandbox) {
    explore_on("vga", "m", keys)
}

fn view(keys: &str) -> CentreMag {
    explore(keys).0.scene.settings.view().centre_mag()
}

fn point(keys: &str, x: f64, y: f64) -> Complex {
    explore(keys).0.point((x, y))
}

#[track_caller]
fn assert_near(a: Complex, b: Complex) {
    assert!((a - b).norm() < 1e-12, "{a} is not {b}");
}

#[test]
fn the_wheel_keeps_the_point_under_the_pointer() {
    let keys = "[ wheel-up:40,30 wheel-up:40,30";
    assert_near(point(keys, 40.0, 30.0), point("[", 40.0, 30.0));
    assert!((view(keys).magnification / view("").magnification - 1.5625).abs() < 1e-12);
    assert_eq!(view(keys).rotation, 15.0);
}

#[test]
fn a_box_fills_the_screen() {
    let zoomed = view("press:100,50 mouse:150,60 release:180,70");
    assert_near(zoomed.centre, point("", 140.0, 60.0));
    assert!((zoomed.magnification / view("").magnification - 4.0).abs() < 1e-12);
}

#[test]
fn arrows_pan_and_backspace_returns() {
    assert_near(point("Right Up", 0.0, 25.0), point("", 40.0, 0.0));
    assert!(explore("Right PageUp . Backspace Backspace Backspace Backspace").0.screen() == explore("").0.screen());
    assert_eq!(explore(". . ,").0.scene.settings.colouring.max_iterations, 80);
}

#[test]
fn space_flips_to_the_julia_set_of_the_pointer_and_back() {
    let (julia, _) = explore("PageUp mouse:100,80 Space");
    assert_eq!(julia.scene.settings.kind, Type::Julia);
    assert_near(julia.scene.settings.parameters()[0], point("PageUp", 100.0, 80.0));
    assert!(explore("PageUp right-click:100,80 PageUp Space").0.screen() == explore("PageUp").0.screen());

    assert!(!explore_on("vga", "both", "Space").0.scene.settings.is_mandelbrot);
    assert!(explore_on("vga", "plain", "Space").1.notes[0].contains("ismand"));
}

#[test]
fn marks_come_off_without_a_trace() {
    for machine in ["vga", "cga", "model100"] {
        let screen = |keys| explore_on(machine, "m", keys).0.screen().clone();
        for (on, off) in
            [("mouse:120,20 O", "O"), ("R type:1/3,1/6 Enter", "R type:none Enter"), ("G type:abc", "Escape")]
        {
            assert!(screen(on) != screen(""), "{on} on {machine}");
            assert!(explore_on(machine, "m", &format!("{on} {off}")).0.screen() == &screen(""), "{off} on {machine}");
        }
    }
}

#[test]
fn cycling_moves_every_colour_but_the_inside_one_place_a_step() {
    for machine in ["vga", "cga", "archimedes:13"] {
        let before = explore_on(machine, "m", "").0.screen().picture();
        let after = explore_on(machine, "m", "wait:1 C C").0.screen().picture();
        let next = |index: usize| if index == 0 { 0 } else { index % (before.palette().len() - 1) + 1 };
        let moved = |(&old, &new): (&u8, &u8)| after.palette()[usize::from(new)] == before.palette()[next(old.into())];
        assert!(before.pixels().iter().zip(after.pixels()).all(moved), "{machine}");
    }
}

#[test]
fn it_jumps_to_the_nearest_centre() {
    let (explorer, sandbox) = explore("mouse:60,98 N");
    assert_near(explorer.scene.settings.view().centre_mag().centre, (-1.754877666246693).into());
    assert!(sandbox.notes[0].starts_with("period 3 at"));
}

#[test]
fn it_says_once_that_precision_has_run_out() {
    let (_, sandbox) = explore_on("svga:32x24", "m", &"PageUp ".repeat(60));
    assert!(matches!(&sandbox.notes[..], [note] if note.contains("double precision")), "{:?}", sandbox.notes);
}

#[test]
fn a_saved_view_draws_the_same_picture() {
    for entry in ["m", "both", "gasket"] {
        let (explorer, sandbox) = explore_on("vga", entry, "wheel-up:90,90 ] G type:inside=9 Enter B B");
        assert_eq!(sandbox.disk.names(), ["view1.par", "view2.par"]);
        let saved = String::from_utf8(sandbox.disk.read("view1.par").unwrap()).unwrap();
        let mut again = Opening::default().open(library(&saved, &[]), None, &Setup::default()).unwrap();
        Sandbox::default().run(&mut again, "", None).unwrap();
        assert!(again.screen() == explorer.screen(), "{saved}");
    }
}
