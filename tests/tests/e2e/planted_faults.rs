//! Plants single faults in the examples, and counts how many are reported where they are.
//!
//! The right line is the one that was changed. A dropped `#endif` leaves no line, so there it is the
//! line that opened that very block. A fault that gives no error at all is a miss.
//! `FAULT_SEED` and `FAULT_COUNT` choose other and more faults.

use glslc_tests::{App, glsl_files};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::fs;
use std::os::unix::fs::symlink;

struct Fault {
    line: usize,
    changed: String,
    /// From 0.
    right_line: usize,
}

const TYPES: [&str; 8] = [
    "float", "int", "uint", "bool", "vec2", "vec3", "vec4", "mat4",
];

/// Each line's code without its comment; none for directives.
fn code_lines(source: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = source.lines().map(|line| line.split("//").next().unwrap());
    lines
        .enumerate()
        .filter(|(_, line)| !line.trim_start().starts_with('#'))
}

fn words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| word.starts_with(char::is_alphabetic))
        .map(move |word| (word.as_ptr().addr() - line.as_ptr().addr(), word))
}

fn replace(line: usize, code: &str, at: usize, old: &str, new: &str) -> Fault {
    Fault {
        line,
        changed: format!("{}{new}{}", &code[..at], &code[at + old.len()..]),
        right_line: line,
    }
}

/// Any use of a name, type or keyword. Renaming a declaration would rightly blame its uses.
fn renamed_identifiers(source: &str) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (line, code) in code_lines(source) {
        for (at, word) in words(code) {
            let before = code[..at].trim_end();
            let follows_word = before.ends_with(|c: char| c.is_alphanumeric() || c == '}');
            let continues_list =
                before.ends_with(',') && before.matches('(').count() == before.matches(')').count();
            if !(follows_word || continues_list) || before.ends_with("return") {
                faults.push(replace(line, code, at, word, &format!("{word}q")));
            }
        }
    }
    faults
}

/// An initialised variable gets a type that its value cannot convert to.
fn wrong_types(source: &str) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (line, code) in code_lines(source) {
        let words: Vec<_> = words(code).collect();
        for pair in words.windows(2) {
            let ((at, ty), (name_at, name)) = (pair[0], pair[1]);
            if TYPES.contains(&ty)
                && code[at + ty.len()..name_at].trim().is_empty()
                && code[name_at + name.len()..].starts_with(" = ")
            {
                faults.push(replace(
                    line,
                    code,
                    at,
                    ty,
                    if ty == "vec3" { "vec2" } else { "vec3" },
                ));
            }
        }
    }
    faults
}

fn dropped_semicolons(source: &str) -> Vec<Fault> {
    code_lines(source)
        .flat_map(|(line, code)| {
            code.match_indices(';')
                .map(move |(at, _)| replace(line, code, at, ";", ""))
        })
        .collect()
}

fn dropped_endifs(source: &str) -> Vec<Fault> {
    let (mut open, mut faults) = (Vec::new(), Vec::new());
    for (line, text) in source.lines().map(str::trim_start).enumerate() {
        if text.starts_with("#if") {
            open.push(line);
        } else if text.starts_with("#endif") {
            faults.push(Fault {
                line,
                changed: String::new(),
                right_line: open.pop().unwrap(),
            });
        }
    }
    faults
}

#[test]
fn the_first_error_is_on_the_line_of_the_fault() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (seed, count): (usize, usize) = (setting("FAULT_SEED", 1), setting("FAULT_COUNT", 80));
    let mut random =
        TestRng::from_seed(RngAlgorithm::ChaCha, &(seed as u64).to_le_bytes().repeat(4));
    let examples: Vec<_> = glsl_files("examples")
        .into_iter()
        .map(|path| (fs::read_to_string(&path).unwrap(), path))
        .collect();
    let (mut placed, mut alone) = (0, 0);
    let kinds = [
        renamed_identifiers,
        wrong_types,
        dropped_semicolons,
        dropped_endifs,
    ];
    for kind in kinds {
        let faults: Vec<_> = examples
            .iter()
            .flat_map(|example| {
                kind(&example.0)
                    .into_iter()
                    .map(move |fault| (example, fault))
            })
            .collect();
        for _ in 0..count / kinds.len() {
            let index = random.next_u32() as usize % faults.len();
            let ((source, path), fault) = &faults[index];
            let mut lines: Vec<_> = source.lines().collect();
            lines[fault.line] = &fault.changed;
            let app = App::new(lines.join("\n"));
            symlink(path.with_file_name("assets"), app.path("assets")).unwrap();
            let check = app.compile("check").args("--message-format short -I");
            let messages = check.arg(path.parent().unwrap()).output().stderr;
            let errors: Vec<_> = messages
                .lines()
                .filter(|line| line.contains(": error["))
                .collect();
            let place = format!("app.glsl:{}:", fault.right_line + 1);
            let is_placed = errors
                .first()
                .is_some_and(|first| first.starts_with(&place));
            placed += usize::from(is_placed);
            alone += usize::from(errors.len() == 1);
            if !is_placed || errors.len() != 1 {
                println!(
                    "{}:{}: {}\n{messages}",
                    path.display(),
                    fault.line + 1,
                    fault.changed.trim()
                );
            }
        }
    }
    println!("of {count} faults, {placed} are on the right line and {alone} give one error");
    assert!(placed * 100 >= count * 95);
    assert!(alone * 100 >= count * 90);
}
