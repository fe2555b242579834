//! The plans of a released format must run for ever. They are never built again.

use glslc_plan::{Command, PlanFile, State};
use glslc_tests::{App, Driver, Picture, repository};
use std::collections::HashSet;
use std::fs;
use std::mem::discriminant;
use std::path::PathBuf;

/// How each expected frame was taken.
const FLAGS: &str = "--headless --frames 30 --size 160x120";

fn plans() -> Vec<PathBuf> {
    let files = fs::read_dir(repository().join("plans/prebuilt/v1"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.extension().is_some_and(|ending| ending == "plan"))
        .collect()
}

#[test]
fn each_plan_of_format_1_shows_its_frame() {
    assert!(plans().len() >= 5);
    for plan in plans() {
        let bytes = fs::read(&plan).unwrap();
        assert_eq!(bytes[8..12], 1u32.to_le_bytes());
        let expected = Picture::decode(&fs::read(plan.with_extension("png")).unwrap());
        let app = App::new("").file("old.plan", bytes);
        for driver in Driver::ALL {
            app.glslrun(&format!("old.plan {FLAGS} --screenshot frame.png"))
                .driver(driver)
                .succeeds();
            let differences = Picture::decode(&app.read("frame.png")).differences(&expected);
            // Drivers and their versions may place edges and samples a little differently.
            let allowed = 160 * 120 / if driver == Driver::Llvmpipe { 100 } else { 10 };
            assert!(
                differences <= allowed,
                "{differences} pixels of {} differ on {driver:?}",
                plan.display()
            );
        }
    }
}

#[test]
fn together_they_hold_every_kind_of_command() {
    const COMMAND_KINDS: usize = 23;
    const STATE_KINDS: usize = 12;
    let files: Vec<_> = plans()
        .iter()
        .map(|plan| PlanFile::decode(fs::read(plan).unwrap()).unwrap())
        .collect();
    assert!(files.iter().all(|file| file.plan().gl.driver.is_none()));
    let commands = || files.iter().flat_map(|file| &file.plan().gl.first_frame);
    assert_eq!(
        commands().map(discriminant).collect::<HashSet<_>>().len(),
        COMMAND_KINDS
    );
    let states = commands().filter_map(|command| {
        if let Command::Set(state) = command {
            Some(discriminant::<State>(state))
        } else {
            None
        }
    });
    assert_eq!(states.collect::<HashSet<_>>().len(), STATE_KINDS);
    assert!(commands().any(|command| matches!(
        command,
        Command::DrawIndirect {
            count_offset: Some(_),
            ..
        }
    )));
}
