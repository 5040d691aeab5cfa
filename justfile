retrofrac := justfile_directory() / "target/release/retrofrac"

import "docs/course.just"

# List the recipes
default:
    @just --list

# The tests that need no display
test:
    cargo test

# Everything that CI runs
ci:
    .ci/run

build:
    cargo build --release

# One table of speeds; a word keeps only the rows that have it
bench word="":
    @cargo bench --quiet --bench speed -- {{word}}

# Fuzz each parser in turn (needs cargo-fuzz)
fuzz seconds="180":
    fuzz/run {{seconds}}

# Draw the manual's pictures again
[working-directory("docs/pictures")]
pictures: build course-pictures
    #!/usr/bin/env bash
    set -euo pipefail
    scratch=$(mktemp -d) && trap 'rm -r "$scratch"' EXIT
    frames=../../fixtures/movie/paper
    r() { "{{retrofrac}}" "$@"; }
    r run julia-movie --dir "$scratch" --enlarge 1 --bounce -o movie.gif
    r run chaos --steps 20000 --enlarge 1 -o chaos.png
    r run julia-anim --keys "I O F3" --enlarge 1 -o julia-anim.png
    r run pocket-julia --steps 3000 --enlarge 2 -o pocket-julia.png
    r compare $frames/JULIA4.SCN $frames/JULIA5.SCN --diff diff.png >/dev/null || test $? = 1
    mkdir "$scratch/monitors" "$scratch/redrawn"
    r run mandelbrot --centre -0.6,0 --zoom 0.85 -o "$scratch/set.SCN"
    for monitor in rgb composite green amber; do
        r convert "$scratch/set.SCN" --monitor $monitor -o "$scratch/monitors/$monitor.png"
    done
    r convert "$scratch/monitors" --sheet monitors.png
    r run mandelbrot --centre -0.7453,0.1127 --zoom 150 --iterations 1000 -m svga:1280x960 -o "$scratch/zoom.png"
    for machine in cga atari:15 archimedes ega:9; do
        r convert "$scratch/zoom.png" --to $machine -o "$scratch/redrawn/${machine/:/-}.png"
    done
    r convert "$scratch/redrawn" --sheet redrawn.png
