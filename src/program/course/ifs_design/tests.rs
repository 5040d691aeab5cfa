use super::*;
use crate::runtime::{Disk, Sandbox};

const FILE: &str = "; two systems\nline { .5 0 0 0 0 0 .9  .5 0 0 0 .5 0 .1 }\nsolid (3D) { .5 0 0 0 .5 0 0 0 .5 0 0 0 1 }\n\
                    dust { .3 0 0 .3 0 0 .5  .3 .1 0 .3 1 1 .5 }\n";

fn designer(file: Option<&str>) -> Designer {
    let options =
        Options { file: file.map(String::from), entry: None, attractor: Attractor::Corner, probabilities: None };
    Designer::new(options, &Setup::default())
}

fn after(keys: &str) -> Designer {
    let mut designer = designer(None);
    Sandbox::default().run(&mut designer, keys, None).unwrap();
    designer
}

fn pixel_of(point: Complex) -> String {
    let (x, y) = after("").frame.place(point);
    format!("{},{}", x.round(), y.round())
}

fn probabilities(keys: &str) -> Vec<f64> {
    after(keys).design.system.maps.iter().map(|map| (map.probability * 1000.0).round() / 1000.0).collect()
}

#[test]
fn dragging_a_corner_moves_only_that_corner_and_is_undone_at_once() {
    let (start, goal) = (Design::gasket(), Complex::new(0.8, 0.8));
    let top = start.triangle(Shape::Image(2))[2];
    let keys = format!("press:{} mouse:300,100 release:{}", pixel_of(top), pixel_of(goal));
    let dragged = after(&keys).design;
    let [old, new] = [&start, &dragged].map(|design| design.triangle(Shape::Image(2)));
    assert!(
        (new[2] - goal).norm() < 0.005 && (new[0] - old[0]).norm() < 1e-5 && (new[1] - old[1]).norm() < 1e-5,
        "{new:?}"
    );
    assert_eq!(dragged.system.maps[0].matrix, start.system.maps[0].matrix);
    assert_eq!(after(&format!("{keys} U")).design, start);
    assert_eq!(after(&format!("{keys} U Y")).design, dragged);
}

#[test]
fn dragging_the_inside_moves_the_whole_triangle() {
    let keys = format!("press:{} release:{}", pixel_of(Complex::new(0.75, 0.15)), pixel_of(Complex::new(0.95, 0.15)));
    let (map, old) = (after(&keys).design.system.maps[1], Design::gasket().system.maps[1]);
    assert_eq!(map.matrix, old.matrix);
    assert!((map.offset[0] - 0.7).abs() < 0.005);
}

#[test]
fn moving_the_reference_leaves_the_images_in_place() {
    let (start, moved) = (Design::gasket(), after("Tab Tab Tab . Left").design);
    assert_ne!(moved.system, start.system);
    for shape in (0..3).map(Shape::Image) {
        assert!(moved.triangle(shape).iter().zip(start.triangle(shape)).all(|(a, b)| (a - b).norm() < 1e-5));
    }
}

#[test]
fn probabilities_follow_the_areas_until_they_are_set() {
    // Three quarters and 0.3 squared.
    assert_eq!(probabilities("A"), [0.298, 0.298, 0.298, 0.107]);
    assert_eq!(probabilities("P type:8,1,1 Enter . ."), [0.8, 0.1, 0.1]);
    assert_eq!(probabilities("M"), [0.383, 0.308, 0.308]);
    assert_eq!(probabilities("M P Enter"), [0.333; 3]);
    assert_eq!(probabilities("D D D D"), [1.0]);
}

#[test]
fn a_saved_design_draws_the_same_attractor_and_spares_the_other_entries() {
    let mut sandbox = Sandbox::default();
    sandbox.disk.write("my.ifs", FILE.as_bytes()).unwrap();
    let mut first = designer(Some("my.ifs"));
    sandbox.run(&mut first, "N A [ [ Up M S Enter F", None).unwrap();
    let saved = String::from_utf8(sandbox.disk.read("my.ifs").unwrap()).unwrap();
    assert!(saved.starts_with(&FILE[..FILE.find("dust").unwrap()]) && saved != FILE, "{saved}");

    let mut second = designer(None);
    sandbox.run(&mut second, "O type:my Space type:dust Enter Tab Tab F", None).unwrap();
    assert_eq!(second.design.system, first.design.system);
    assert!(second.screen == first.screen);
}

#[test]
fn escape_warns_once_of_unsaved_work() {
    let escape =
        |designer: &mut Designer| designer.key(Key::Escape, Modifiers::default(), &mut Sandbox::default()).unwrap();
    let mut changed = after("A");
    assert_eq!([escape(&mut changed), escape(&mut changed)], [Handled::Yes, Handled::No]);
    assert_eq!(escape(&mut after("A S Enter")), Handled::No);
}

#[test]
fn saving_replaces_no_entry_but_its_own() {
    let mut sandbox = Sandbox::default();
    sandbox.disk.write("my.ifs", FILE.as_bytes()).unwrap();
    sandbox.run(&mut designer(None), "S Delete type:my.ifs Space type:LINE Enter", None).unwrap();
    assert_eq!(sandbox.disk.read("my.ifs").unwrap(), FILE.as_bytes());
    assert!(sandbox.notes[0].starts_with("not saved"));
}
