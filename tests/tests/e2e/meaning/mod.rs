//! GLSL means to glslc what it means to the driver, with and without the optimiser.

mod driver;
pub mod generator;
mod rules;
mod unusual;

use driver::Outcome;
use generator::{Program, Stage};
use glslc_tests::{App, Case, glsl_files};
use std::ops::Range;
use std::panic::catch_unwind;

const LEVELS: [&str; 2] = ["-O0", ""];

/// A stage that is passed on as written gives the right result and proves nothing.
#[track_caller]
fn assert_followed(app: &App) -> String {
    let notes = app.plan().plan().optimisations.join("\n");
    assert!(!notes.contains("as written"), "it fell back: {notes}");
    notes
}

#[test]
fn cases() {
    let mut failed = Vec::new();
    for path in glsl_files("tests/cases/meaning") {
        for level in LEVELS {
            let name = format!("{} {level}", path.display());
            println!("{name}");
            let check = || {
                let mut case = Case::at(&path);
                case.app = case.app.flags(level);
                case.check();
                assert_followed(&case.app);
            };
            if catch_unwind(check).is_err() {
                failed.push(name);
            }
        }
    }
    assert!(failed.is_empty(), "these cases failed: {failed:#?}");
}

#[track_caller]
fn assert_alike(ours: &Outcome, theirs: &Outcome, whose: &str) {
    match (ours, theirs) {
        (Outcome::Words(ours), Outcome::Words(theirs)) => {
            // The driver's buffer is larger than the block, and must be untouched beyond it.
            for at in 0..ours.len().max(theirs.len()) {
                let [a, b] = [ours, theirs].map(|words| words.get(at).unwrap_or(&0));
                assert_eq!(a, b, "word {at} differs from {whose}");
            }
        }
        (Outcome::Pixels(ours), Outcome::Pixels(theirs)) => {
            assert_eq!(ours.differences(theirs), 0, "pixels differ from {whose}");
        }
        _ => unreachable!("both come from one program"),
    }
}

/// Checks the program three ways, and returns the optimiser's notes.
fn assert_agrees(program: &Program) -> String {
    let reference = driver::run(program);
    let [(plain, _), (optimised, notes)] = LEVELS.map(|level| {
        println!("with flags `{level}`");
        let app = App::new(&program.source).flags(level);
        let app = app.file(generator::INPUT_FILE, &program.input);
        let notes = assert_followed(&app);
        let run = app.run(&format!("--size {0}x{0}", driver::SIDE));
        let outcome = match program.stage {
            Stage::Compute => Outcome::Words(run.uints("Out")),
            Stage::Fragment => Outcome::Pixels(run.picture()),
        };
        assert_alike(&outcome, &reference, "the driver's");
        (outcome, notes)
    });
    assert_alike(&optimised, &plain, "-O0's");
    notes
}

/// `GLSLC_SEEDS=100..300` tries other seeds.
fn seeds(usual: &str) -> Range<u64> {
    let seeds = std::env::var("GLSLC_SEEDS").unwrap_or(usual.into());
    let (first, end) = seeds.split_once("..").expect("a range");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Returns the optimiser's notes on them all.
fn check_seeds(stage: Stage) -> Vec<String> {
    let (mut notes, mut failed) = (Vec::new(), Vec::new());
    for seed in seeds("0..5") {
        let program = generator::program(seed, stage);
        println!("{stage:?} seed {seed}");
        match catch_unwind(|| assert_agrees(&program)) {
            Ok(more) => notes.push(more),
            Err(_) => {
                println!("{}// end of seed {seed}", program.source);
                failed.push(seed);
            }
        }
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    notes
}

#[test]
fn random_compute_programs() {
    check_seeds(Stage::Compute);
}

#[test]
fn random_fragment_programs() {
    let notes = check_seeds(Stage::Fragment);
    let hoisted = notes
        .iter()
        .filter(|note| note.contains("works out"))
        .count();
    println!("work moved out of {hoisted} of {} stages", notes.len());
    assert!(hoisted > 0, "no work was moved out of a stage: {notes:#?}");
}

/// Two programs that give the same names other meanings, and then the first again.
#[test]
fn random_merged_programs() {
    let mut merged = 0;
    for seed in seeds("10..13") {
        let [first, second] = [seed, seed + 1].map(generator::mergeable_program);
        // A setting is one value in all programs, so the second's become plain globals.
        let other = (second.source.replace("\nuniform ", "\n"))
            .replace(" Out {", " Out2 {")
            .replace("In_", "In2_");
        let parts = [("a", &first.source), ("b", &other), ("c", &first.source)];
        let source = String::from_iter(parts.map(|(id, code)| {
            let code = code.replace("#ifdef PROGRAM_p\n", "#if 1\n");
            format!("#ifdef PROGRAM_{id}\n{code}#endif\n")
        }));
        let [plain, optimised] = LEVELS.map(|level| {
            let app = App::new(&source).flags(level);
            let app = app.file(generator::INPUT_FILE, &first.input);
            merged += assert_followed(&app).matches("as one dispatch").count();
            let run = app.run("--size 1x1").capture(&["Out.bin", "Out2.bin"]);
            [run.uints("Out"), run.uints("Out2")]
        });
        assert_eq!(optimised, plain, "seed {seed}:\n{source}");
    }
    println!("{merged} chains were merged");
    assert!(merged > 0);
}
