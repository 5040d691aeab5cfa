use super::bifurcation::Bifurcation;
use super::cobweb::Cobweb;
use super::curves::Curves;
use super::graph::{Graph, range_of};
use super::lorenz::Lorenz;
use super::orbit::Orbit;
use super::taylor::Taylor;
use super::*;
use crate::machine::MODES;
use crate::program::course::PROGRAMS;
use crate::program::course::plot::Pens;
use crate::runtime::Sandbox;

fn options<L: Lesson>(words: &str) -> Options<L> {
    let command = Options::<L>::augment_args(Command::new("")).no_binary_name(true);
    Options::from_arg_matches(&command.get_matches_from(words.split_whitespace())).unwrap()
}

fn taught<L: Lesson>(words: &str, keys: &str) -> Classroom<L> {
    let mut classroom = Classroom::new(options(words), "", &Setup::default()).unwrap();
    Sandbox::default().run(&mut classroom, keys, None).unwrap();
    classroom
}

fn values<L: Lesson>(words: &str, keys: &str) -> Vec<String> {
    let classroom = taught::<L>(words, keys);
    classroom.options.lesson.values(&classroom.frame, classroom.steps, None)
}

impl<L: Lesson> Classroom<L> {
    /// Whether a pixel at or beside a point has the colour of a series.
    fn shows(&self, series: usize, x: f64, y: f64) -> bool {
        self.has(Pens::of(&self.screen).colour(series), x, y)
    }

    fn is_lit(&self, x: f64, y: f64) -> bool {
        self.has(self.screen.ink(), x, y)
    }

    fn has(&self, colour: u8, x: f64, y: f64) -> bool {
        let (x, y) = self.frame.place(Complex::new(x, y));
        (0..9).any(|n| self.screen.pixel(x.round() as i32 + n % 3 - 1, y.round() as i32 + n / 3 - 1) == Some(colour))
    }
}

#[test]
fn the_cobwebs_corners_lie_on_the_curve_and_on_the_diagonal() {
    let cobweb = taught::<Cobweb>("--c -1.7 --iterate 2 --start 0.3", "");
    let (corners, f) = (cobweb.options.lesson.corners(cobweb.steps), |x: f64| x * x - 1.7);
    assert_eq!((corners.len(), corners[0]), (51, 0.3.into()));
    for leg in corners.windows(3).step_by(2) {
        assert_eq!((leg[1], leg[2]), (Complex::new(leg[0].re, f(f(leg[0].re))), Complex::new(leg[1].im, leg[1].im)));
        assert!(cobweb.shows(0, leg[1].re, leg[1].im));
    }
}

#[test]
fn the_third_iterate_touches_the_diagonal_at_minus_seven_quarters() {
    let touch = -0.05495813208737119;
    assert!(taught::<Curves>("--c -1.75 --iterates 1,3", "").shows(1, touch, touch));
    assert!(!taught::<Curves>("--c -1.7 --iterates 1,3", "").shows(1, touch, touch));
}

#[test]
fn an_orbit_tells_its_fate() {
    assert_eq!(values::<Orbit>("--c -0.12,0.74", "")[1], "settles to period 3");
    assert_eq!(values::<Orbit>("--c 0.25,0", "Right")[..2], ["c=0.26+0i", "escapes at step 30"]);
    assert_eq!(values::<Orbit>("--function z-(z^3-1)/(3*z^2) --start -1,1", "")[1], "settles to period 1");
}

#[test]
fn the_diagram_has_the_two_cycle_and_not_the_fixed_point_it_left() {
    let diagram = taught::<Bifurcation>("", "");
    assert!(diagram.is_lit(-1.0, 0.0) && diagram.is_lit(-1.0, -1.0) && !diagram.is_lit(-1.0, -0.618));
    let logistic = taught::<Bifurcation>("", "M");
    assert!(logistic.is_lit(2.8, 1.0 - 1.0 / 2.8) && logistic.is_lit(3.2, 0.799455) && !logistic.is_lit(3.2, 0.6875));
    let cycle: Vec<f64> = diagram.options.lesson.orbit(-1.754877666246693, 999).take(2).collect();
    assert!(cycle[0].abs() < 1e-12 && (cycle[1] + 1.754877666246693).abs() < 1e-12);
}

#[test]
fn below_the_onset_of_chaos_lorenz_comes_to_rest_at_an_equilibrium() {
    let [x, y, z] = options::<Lorenz>("--rho 10").lesson.solution(0.0, 200).last().unwrap();
    assert!((x.abs() - 24f64.sqrt()).abs() < 1e-6 && (x - y).abs() < 1e-6 && (z - 9.0).abs() < 1e-6);
}

#[test]
fn a_graph_is_scaled_to_its_peaks_but_not_to_its_poles() {
    let [low, high] = range_of(|x| 7.0 * libm::exp(-100.0 * x * x), Span::new(-10.0, 10.0));
    assert!(low == 0.0 && high > 6.9);
    let [low, high] = range_of(libm::tan, Span::new(-10.0, 10.0));
    assert!((-15.0..-3.0).contains(&low) && (3.0..15.0).contains(&high), "{low} {high}");
    assert!(taught::<Graph>("--function c*x^3 --x -2,1", "").shows(0, -1.5, -6.75));
}

#[test]
fn taylor_draws_the_partial_sum() {
    let taylor = taught::<Taylor>("--degree 2", "Up");
    assert!(taylor.shows(0, 2.5, 2.5 - 2.5 * 2.5 * 2.5 / 6.0) && taylor.shows(1, 2.5, libm::sin(2.5)));
}

#[test]
fn keys_and_typing_do_what_the_options_do() {
    let same = |keys, words| taught::<Cobweb>("--iterations 30", keys).screen() == taught::<Cobweb>(words, "").screen();
    assert!(same("Left Shift+Left Up", "--c -1.311 --iterate 2 --iterations 30"));
    assert!(same(
        "Enter type:function=logistic Enter Enter type:x=0.2,0.9 Enter",
        "--function logistic --x 0.2,0.9 --iterations 30"
    ));
    assert!(same("PageUp", "--x -1,1 --y -1,1 --iterations 30"));
    assert!(same("PageUp Home Enter type:iterate=0 Enter Enter type:nonsense Enter Space", "--iterations 30"));
}

#[test]
fn a_box_becomes_the_view() {
    let (before, after) =
        (taught::<Bifurcation>("", "").frame, taught::<Bifurcation>("", "press:300,200 release:200,100").frame);
    assert_eq!(Complex::new(after.axes.x.low, after.axes.y.high), before.point((200.0, 100.0)));
    assert_eq!(Complex::new(after.axes.x.high, after.axes.y.low), before.point((300.0, 200.0)));
}

#[test]
fn step_by_step_ends_in_the_same_picture() {
    let mut slow = Classroom::new(options::<Bifurcation>(""), "", &Setup::default()).unwrap();
    while slow.advance(7, &mut Sandbox::default()).unwrap().steps == 7 {}
    assert!(slow.screen == taught::<Bifurcation>("", "").screen);
}

#[test]
fn every_program_takes_keys_and_mouse_on_every_screen() {
    let keys = "Up Left click:30,20 press:9,9 release:30,40 wheel-up:20,20 Enter Escape";
    let tiny = ["svga:1x1", "svga:3x2", "svga:160x64"].into_iter().filter_map(|name| name.parse().ok());
    let small = MODES.iter().map(|entry| entry.mode).filter(|&mode| Machine::new(mode).width() < 320).chain(tiny);
    for mode in small.chain([Mode::CGA]) {
        for program in PROGRAMS.iter().filter(|program| program.machine != Mode::Vga) {
            let mut running = program.start_with(&[], &Setup { mode: Some(mode), ..Setup::default() }).unwrap();
            Sandbox::default().run(running.as_mut(), keys, None).unwrap();
            assert_eq!(running.screen().mode(), mode, "{}", program.name);
        }
    }
}
