//! The optimiser changes no result, and its barriers are enough and no more.

mod accesses;
mod backdrop;
mod frames;
mod generator;
mod merging;
pub mod replay;
mod reuse;
mod rules;
mod variables;

use glslc_plan::Plan;
use glslc_tests::{App, glsl_files, repository};
use replay::Replay;
use std::collections::BTreeSet;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

const RUN: &str = "--frames 5 --size 48x32";
const INPUT: &str = "0 mouse 9 7
1 key KEY_W down
1 key KEY_SPACE down
2 button left down
2 mouse 30 20
3 key KEY_SPACE up
3 resize 40 36
";

/// One app, built with and without the optimiser.
struct Pair {
    optimised: App,
    plain: App,
    /// Whether atomics may hand out places in a buffer, in an order that no run need repeat.
    may_race: bool,
}

impl Pair {
    fn new(source: &str) -> Self {
        Pair {
            optimised: App::new(source),
            plain: App::new(source).flags("-O0"),
            may_race: false,
        }
    }

    fn at(path: &Path) -> Self {
        let may_race = fs::read_to_string(path).unwrap().contains("[atomicAdd(");
        Pair {
            optimised: App::at(path),
            plain: App::at(path).flags("-O0"),
            may_race,
        }
    }

    fn plan(&self) -> Plan {
        self.optimised.plan().plan().clone()
    }

    /// Returns how many barrier bits the optimised plan has.
    #[track_caller]
    fn check(&self, flags: &str) -> usize {
        self.assert_sound_and_alike(flags);
        Replay::new(&self.optimised.plan()).assert_every_bit_is_needed()
    }

    /// The plain plan names the buffers, so the optimiser's own are left out.
    #[track_caller]
    fn assert_sound_and_alike(&self, flags: &str) {
        let (optimised, plain) = (self.optimised.plan(), self.plain.plan());
        Replay::new(&plain).assert_sound();
        let replay = Replay::new(&optimised);
        replay.assert_sound();
        replay.assert_no_repeated_state();
        assert!((plain.plan().optimisations.iter()).all(|note| note.contains("as written")));

        let names = plain.plan().buffers.iter().map(|buffer| &buffer.name);
        let dumps: Vec<_> = names.clone().map(|name| format!("{name}.bin")).collect();
        let dumps: Vec<_> = dumps.iter().map(String::as_str).collect();
        let runs =
            [&self.optimised, &self.plain].map(|app| app.run(flags).input(INPUT).capture(&dumps));
        for name in names {
            let [mut ours, mut theirs] = runs.each_ref().map(|run| run.uints(name));
            // `<draw>` hands out the places in its queue with an atomic too.
            if self.may_race || name == "GlslcOverlay" {
                ours.sort();
                theirs.sort();
            }
            let difference = ours.iter().zip(&theirs).position(|(a, b)| a != b);
            assert_eq!((ours.len(), difference), (theirs.len(), None), "in {name}");
        }
        assert_eq!(
            runs[0].picture().differences(&runs[1].picture()),
            0,
            "pixels differ"
        );
    }
}

/// Checks them all, and names those that fail.
#[track_caller]
fn check_each<T: std::fmt::Debug>(mut all: Vec<T>, mut check: impl FnMut(&T) -> usize) {
    let mut bits = 0;
    all.retain(|one| {
        println!("{one:?}");
        catch_unwind(AssertUnwindSafe(|| bits += check(one))).is_err()
    });
    assert!(all.is_empty(), "these failed: {all:#?}");
    println!("each of {bits} barrier bits is needed");
    assert!(bits > 0);
}

#[test]
fn examples() {
    check_each(glsl_files("examples"), |path| Pair::at(path).check(RUN));
}

#[test]
fn cases() {
    let folders = fs::read_dir(repository().join("tests/cases")).unwrap();
    let names = folders.map(|folder| folder.unwrap().file_name().into_string().unwrap());
    let mut paths: Vec<_> = names
        .flat_map(|name| glsl_files(&format!("tests/cases/{name}")))
        .collect();
    paths.retain(|path| !fs::read_to_string(path).unwrap().contains("//! error"));
    check_each(paths, |path| Pair::at(path).check(RUN));
}

/// `GLSLC_SEEDS=100..300` tries other seeds.
fn seeds(count: u64) -> Vec<u64> {
    let seeds = std::env::var("GLSLC_SEEDS").unwrap_or(format!("0..{count}"));
    let (first, end) = seeds.split_once("..").expect("a range");
    (first.parse().unwrap()..end.parse().unwrap()).collect()
}

#[test]
fn random_frames() {
    const NOTES: [&str; 2] = ["swaps `", "again only"];
    let mut fired = BTreeSet::new();
    check_each(seeds(12), |&seed| {
        let source = frames::app(seed);
        let pair = Pair::new(&source);
        let file = pair.optimised.plan();
        let notes = file.plan().optimisations.join("\n");
        fired.extend(NOTES.into_iter().filter(|note| notes.contains(note)));
        let names = frames::TEXTURES
            .iter()
            .chain(&["Given", "Made", "Count", "Seen"]);
        let dumps: Vec<_> = names.clone().map(|name| format!("{name}.bin")).collect();
        let dumps: Vec<_> = dumps.iter().map(String::as_str).collect();
        let [ours, theirs] = [&pair.optimised, &pair.plain]
            .map(|app| app.run(frames::RUN).input(frames::SCRIPT).capture(&dumps));
        for name in names {
            assert!(
                ours.bytes(name) == theirs.bytes(name),
                "seed {seed} differs in {name}:\n{source}\n{notes}"
            );
        }
        let replay = Replay::new(&file);
        replay.assert_sound();
        replay.assert_every_bit_is_needed()
    });
    assert_eq!(fired, NOTES.into(), "some optimisation never fired");
}

#[test]
fn random_apps() {
    const NOTES: [&str; 11] = [
        "uploads ",
        "dispatches `",
        "draws `",
        "issues ",
        "window's depth buffer",
        "window's stencil buffer",
        "window's colour clear",
        "colour clear of",
        "works out",
        "uniform block",
        "dropped ",
    ];
    let mut fired = BTreeSet::new();
    check_each(seeds(8), |&seed| {
        let source = generator::app(seed);
        let pair = Pair::new(&source);
        let bits = catch_unwind(AssertUnwindSafe(|| pair.check(RUN)));
        let notes = pair.plan().optimisations.join("\n");
        fired.extend(NOTES.into_iter().filter(|note| notes.contains(note)));
        bits.unwrap_or_else(|_| panic!("seed {seed}:\n{source}\n{notes}"))
    });
    assert_eq!(fired, NOTES.into(), "some optimisation never fired");
}
