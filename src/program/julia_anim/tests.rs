//! The effect of every key.

use super::*;
use crate::runtime::{Disk, Sandbox};

const WHITE: usize = 3;
const YELLOW: usize = 2;
const RED: usize = 1;

fn run(sandbox: &mut Sandbox, keys: &str, steps: u64) -> JuliaAnim {
    let options = Options { c: HOME, detail: false, path: None, points: Some(PERIOD_POINTS_A_SECOND) };
    let mut program = JuliaAnim::new(options, &Setup::default()).unwrap();
    sandbox.run(&mut program, keys, Some(steps)).unwrap();
    program
}

/// The program one frame after the last key.
fn after(keys: &str) -> JuliaAnim {
    run(&mut Sandbox::default(), keys, keys.split_whitespace().count().max(1) as u64)
}

fn count(keys: &str, colour: usize) -> usize {
    after(keys).picture().histogram()[colour]
}

#[track_caller]
fn assert_c(keys: &str, re: f64, im: f64) {
    let c = after(keys).c;
    assert!((c - Complex::new(re, im)).norm() < 1e-9, "{keys}: {c}");
}

#[test]
fn it_starts_at_home_with_text_and_t_hides_that() {
    assert_c("", -0.08, 0.66);
    let top_row_lit = |keys| after(keys).picture().pixels[..640 * 8].iter().any(|&index| index != 0);
    assert!(top_row_lit("") && !top_row_lit("t") && top_row_lit("T T"));
    assert_eq!((count("T", YELLOW), count("T", RED)), (0, 0));
}

#[test]
fn function_keys_choose_presets_and_home_returns() {
    PRESETS.iter().zip(1..).for_each(|(&(re, im), number)| assert_c(&format!("F{number}"), re, im));
    assert_c("F4 Home", -0.08, 0.66);
}

#[test]
fn cursor_keys_work_only_under_keyboard_control_and_the_mouse_only_otherwise() {
    assert_c("Right", -0.08, 0.66);
    assert_c("M Right Up", -0.07, 0.67);
    assert_c("M Shift+Left Ctrl+Down Ctrl+Shift+Down", -0.13, 0.609);
    assert_c("mouse:479,48", 159.5 / 160.0, 79.5 / 80.0);
    assert_c("M mouse:479,48", -0.08, 0.66);
}

#[test]
fn c_stops_at_the_limit_without_overflow() {
    assert_c("mouse:-9999,-9999 M Shift+Left", -LIMIT, LIMIT);
    assert_c("mouse:9999,9999", LIMIT, -LIMIT);
}

#[test]
fn julia_set_or_orbit_is_always_on_and_each_has_its_colour() {
    let on = |keys| (count(keys, WHITE) > 0, count(keys, YELLOW) > 0);
    assert_eq!(
        ["T", "T O", "T J", "T J O", "T O O"].map(on),
        [(true, false), (true, true), (false, true), (true, false), (true, false)]
    );
}

#[test]
fn v_mirrors_the_orbit() {
    // The orbit of i is i, -1 + i and -i.
    assert_eq!((count("T F4 J", YELLOW), count("T F4 J V", YELLOW)), (3, 4));
}

#[test]
fn i_shows_the_outline_of_the_mandelbrot_set() {
    let picture = after("T I J").picture();
    // Row 120 meets the circle round -1 at about -1.23, and nothing is drawn inside it.
    assert!((120..127).any(|x| usize::from(picture.at(x, 120)) == RED));
    assert_eq!(picture.at(160, 120), 0);
}

#[test]
fn the_pointer_is_an_overlay_that_p_hides() {
    let overlaid = |keys| {
        let (program, mut picture) = (after(keys), after(keys).picture());
        program.overlay(&mut picture);
        picture != program.picture()
    };
    assert!(overlaid("x") && !overlaid("P"));
    assert!(after("x").screen() == after("P").screen());
}

#[test]
fn the_frame_rates_cycle_both_ways_and_ctrl_slows() {
    let rate = |keys| (after(keys).timing().watch.unwrap() * 10.0).round() / 10.0;
    assert_eq!(
        ["x", "#", "# #", "# # #", "# # # #", "Shift+#", "Ctrl+x"].map(rate),
        [25.0, 16.7, 12.5, 10.0, 25.0, 10.0, 5.0]
    );
}

#[test]
fn points_accumulate_until_copy_redraws() {
    let lit = |keys| run(&mut Sandbox::default(), keys, 22).picture().histogram()[WHITE];
    assert!(lit("T wait:20 x") > 2 * lit("T wait:20 Copy"));
}

#[test]
fn a_and_r_move_c_until_pressed_again() {
    assert_c("A", 0.25, 0.0);
    for key in ["A", "R"] {
        assert_ne!(after(&format!("{key} x x")).c, after(&format!("{key} x")).c);
        assert_eq!(after(&format!("{key} x {key} x")).c, after(&format!("{key} x")).c);
    }
}

#[test]
fn h_shows_help_until_a_key_and_escape_ends() {
    assert!(after("H").help_page.is_some() && after("H").screen() != after("x").screen());
    assert!(after("H x").help_page.is_none());
    assert_c("Escape F4", -0.08, 0.66);
}

#[test]
fn d_lights_about_as_many_pixels_as_an_independent_model() {
    // That model lit 15,052; the count depends a little on the order of the walk, and both z and -z are plotted here.
    let lit = count("T D", WHITE);
    assert!((14_000..17_000).contains(&lit), "{lit}");
}

#[test]
fn k_records_a_path_that_l_plays() {
    let sandbox = &mut Sandbox::default();
    let program = run(sandbox, "K F4 F7 K L x", 6);
    let saved = path::read(&sandbox.disk.read("PATH1.TXT").unwrap()).unwrap();
    assert_eq!(saved, [HOME, Complex::new(0.0, 1.0), Complex::new(-1.25, 0.0)]);
    assert_eq!(program.c, saved[1]);
}
