//! The teaching programs and `find`. The expected numbers were computed independently, with 50 digits.

use crate::common::Trial;

const PROGRAMS: [&str; 8] = ["cobweb", "curves", "orbit", "bifurcation", "lorenz", "graph", "taylor", "ifs-design"];

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn every_program_draws_on_every_family_of_machines() {
    let trial = Trial::new();
    for program in PROGRAMS {
        for (machine, width) in [("vga:12", 640), ("cga", 320), ("atari", 320), ("archimedes", 640), ("model100", 240)]
        {
            let picture = trial.picture(&["run", program, "-m", machine]);
            let lit = picture.pixels().iter().filter(|&&index| index > 0).count();
            assert!(
                picture.width() == width && (500..picture.pixels().len() / 2).contains(&lit),
                "{program} on {machine}"
            );
        }
    }
}

#[test]
fn a_film_has_a_frame_for_each_step_and_each_key() {
    let trial = Trial::new();
    let frames = |arguments: &[&str]| {
        trial.ok(&[arguments, &["-m", "cga", "-o", "film.flc"]].concat());
        trial.json(&["info", "film.flc"])["frames"].clone()
    };
    assert_eq!(frames(&["run", "cobweb"]), 25);
    assert_eq!(frames(&["run", "taylor", "--degree", "7"]), 8);
    assert_eq!(frames(&["run", "ifs-design", "--keys", "Up Up Up"]), 3);
    assert_eq!(frames(&["run", "mandelbrot", "--keys", "wait:1 PageUp PageUp"]), 3);
}

#[test]
fn a_function_that_cannot_be_used_is_explained() {
    let trial = Trial::new();
    assert!(trial.refused(&words("run graph --headless --function ln(x)")).contains("no function is called ln"));
    assert!(trial.refused(&words("run taylor --headless --function log(x)")).contains("no Taylor series about 0"));
    assert!(trial.ok(&words("run graph --headless --function exp(-x^2)")).stderr.contains("(-x)^2"));
}

#[test]
fn a_design_is_saved_as_an_ifs_that_run_draws() {
    let trial = Trial::new();
    trial.ok(&["run", "ifs-design", "--headless", "--dir", "disk", "--keys", "A S Enter"]);
    assert_eq!(trial.json(&["info", "disk/design.ifs"])["entries"][0]["maps"], 4);
    assert_eq!(trial.picture(&["run", "disk/design.ifs"]).pixels().iter().max(), Some(&4));
    let opened = trial.picture(&["run", "ifs-design", "--file", "disk/design.ifs", "--attractor", "full"]);
    assert!(opened == trial.picture(&["run", "ifs-design", "--keys", "A Tab Tab F"]));
}

#[test]
fn find_gives_the_point_and_a_command_that_shows_it() {
    let trial = Trial::new();
    for (question, re, im) in [
        ("find centre --period 4 --near -0.15,1.03", -0.1565201668337551, 1.032247108922832),
        ("find misiurewicz --preperiod 2 --period 2 --near 0.02,0.97", 0.0, 1.0),
        ("find bud 4/10", -0.4817627457812106, 0.531656755220025),
        ("find ray 3/7", -1.75, 0.0),
        ("find ray 9/56", -0.1010963638456222, 0.9562865108091415),
        ("find feigenbaum", -1.40115518909205, 0.0),
    ] {
        let found = trial.json(&words(question));
        let part = |place: usize| found["c"][place].as_f64().unwrap();
        assert!((part(0) - re).abs() < 1e-13 && (part(1) - im).abs() < 1e-13, "{question}: {found}");
        let command = found["command"].as_str().unwrap().replace("svga:800x600", "svga:80x60");
        let picture = trial.picture(&words(&command)[1..]);
        assert!(picture.pixels().iter().collect::<std::collections::HashSet<_>>().len() > 10, "{command}");
    }
    assert!(trial.ok(&words("find ray 1/6")).stdout.starts_with("c          0,1\n"));
}

#[test]
fn find_says_when_it_does_not_converge() {
    let outcome = Trial::new().ends(1, &words("find centre --period 500 --near 5,5"));
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("did not converge"));
}
