//! The manual's apps build, and its links lead somewhere.

use glslc_tests::{App, BACKGROUND, repository};
use std::fs;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(repository().join("docs")).unwrap();
    docs.map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([repository().join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The code blocks marked exactly `glsl`. A piece of an app is marked `glsl fragment`.
fn apps(page: &str) -> impl Iterator<Item = &str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix("glsl\n"))
}

#[test]
fn every_app_in_the_manual_builds_cleanly_and_runs() {
    let mut count = 0;
    for (path, page) in pages() {
        for source in apps(&page) {
            println!("{}:\n{source}", path.display());
            let app = App::new(source).flags("--deny-warnings");
            app.run("--frames 2").succeeds();
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_first_app_of_the_readme_draws() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let picture = App::new(apps(&readme).next().unwrap()).run("").picture();
    assert!(picture.count(BACKGROUND) < picture.pixels.len() * 9 / 10);
}

#[test]
fn links_lead_to_files() {
    for (path, page) in pages() {
        let prose: String = page.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            let found = target.contains("://") || path.with_file_name(target).exists();
            assert!(found, "{} links to {target}", path.display());
        }
    }
}

#[test]
fn the_tutorials_game_catches_misses_prints_and_ships() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let (_, added) = page.split_once("```glsl fragment\n").unwrap();
    let (added, _) = added.split_once("```").unwrap();
    let place = "else game.missed++;\n";
    let game = apps(&page).last().unwrap();
    let app = App::new(game.replace(place, &format!("{place}{added}")));
    // The first coin falls down the middle, and then the basket leaves the window.
    app.write(
        "game.txt",
        "0 mouse 320 0\n15 mouse -99 0\n90 key ESCAPE down",
    );
    let play = "--fps 5 --frames 1000 --input game.txt";
    let printed = app.compile("test").args(play).succeeds().stdout;
    assert!(printed.contains("coin at 320"), "{printed}");
    assert!(printed.contains("caught 1, missed 3"), "{printed}");

    app.compile("bundle").args("-o catch").succeeds();
    let bundle = glslc_tests::Invocation::new(app.path("catch")).folder(app.folder());
    let shipped = bundle.args(play).args("--headless --dump Game=game.bin");
    assert_eq!(shipped.succeeds().stdout, "");
    assert_eq!(app.read("game.bin")[8..16], [1, 0, 0, 0, 3, 0, 0, 0]);
}
