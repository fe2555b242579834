//! `glslc explain`: every code has a page whose examples are true, and a snapshot of its message.

use glslc_tests::{App, repository};
use std::fs;

fn explain(arguments: &str) -> String {
    App::new("")
        .glslc("explain")
        .args(arguments)
        .succeeds()
        .stdout
}

/// Each code with its title.
fn codes() -> Vec<(String, String)> {
    let list = explain("");
    let rows = list.lines().map(|line| line.split_once("  ").unwrap());
    rows.map(|(code, title)| (code.into(), title.into()))
        .collect()
}

/// A block that starts with `// name.ending` is that file, and the other is the app.
fn example(section: &str) -> App {
    let app = App::at("app.glsl");
    for block in section.split("```").skip(1).step_by(2) {
        let (_, text) = block.split_once('\n').unwrap();
        let name = text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("// "));
        app.write(
            name.filter(|name| !name.contains(' '))
                .unwrap_or("app.glsl"),
            text,
        );
    }
    app
}

#[test]
fn each_wrong_example_gives_its_code_alone_and_each_right_one_nothing() {
    let mut failures = Vec::new();
    for (code, _) in codes() {
        let page = explain(&code);
        let (wrong, right) = page
            .split_once("## Right")
            .unwrap_or_else(|| panic!("write compiler/syntax/src/diagnostic/codes/{code}.md"));
        let wrong = example(wrong).compile("check").output().stderr;
        let headings: Vec<_> = wrong
            .lines()
            .filter(|line| line.starts_with("error") || line.starts_with("warning"))
            .collect();
        if matches!(headings[..], [only] if only.contains(&format!("[{code}]"))) {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "snapshots/codes" }, {
                insta::assert_snapshot!(code.as_str(), wrong);
            });
        } else {
            failures.push(format!("{code}, wrong:\n{wrong}"));
        }
        let right = example(right).compile("check").output().stderr;
        failures.extend((!right.is_empty()).then(|| format!("{code}, right:\n{right}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_manual_lists_every_code_and_no_page_is_left_over() {
    let manual = fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    let listed: Vec<_> = manual
        .lines()
        .filter(|line| line.starts_with("| E0") || line.starts_with("| W0"))
        .collect();
    let row = |(code, title): &(String, String)| format!("| {code} | {title} |");
    assert_eq!(listed, codes().iter().map(row).collect::<Vec<_>>());
    let pages = fs::read_dir(repository().join("compiler/syntax/src/diagnostic/codes")).unwrap();
    assert_eq!(pages.count(), listed.len());
}

#[test]
fn letter_case_is_free_and_an_unknown_code_is_named() {
    assert!(explain("e0202").starts_with("# E0202: A name is not declared\n"));
    let output = App::new("").glslc("explain E202").fails(1);
    output.assert_says("no code `E202`").assert_says("E0202");
}
