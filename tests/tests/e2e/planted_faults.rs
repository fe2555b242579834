//! Plants faults in the examples, and counts how many are reported where they are.
//!
//! The right line is the one that was changed. A dropped `#endif` leaves no line, so there it is the
//! line that opened that very block. A fault that gives no error at all is a miss.
//! `FAULT_SEED` and `FAULT_COUNT` choose other and more faults.

use glslc_tests::{App, Diagnostic, glsl_files};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::fs;
use std::ops::Range;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

struct Fault {
    line: usize,
    changed: String,
    /// From 0.
    right_line: usize,
    /// The bytes of the changed line that its error must touch.
    place: Range<usize>,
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
        place: at..at + new.len(),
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
            let is_quoted = before.matches('"').count() % 2 == 1;
            if !is_quoted && (!(follows_word || continues_list) || before.ends_with("return")) {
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
                let fault = replace(
                    line,
                    code,
                    at,
                    ty,
                    if ty == "vec3" { "vec2" } else { "vec3" },
                );
                // The value is marked, and the type is its related place.
                let value = name_at + name.len() + " = ".len() + "vec3".len() - ty.len();
                faults.push(Fault {
                    place: value..value + 1,
                    ..fault
                });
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
                place: 0..0,
            });
        }
    }
    faults
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn seeded() -> TestRng {
    let seed = setting("FAULT_SEED", 1) as u64;
    TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4))
}

fn examples() -> Vec<(String, PathBuf)> {
    let read = |path: PathBuf| (fs::read_to_string(&path).unwrap(), path);
    glsl_files("examples").into_iter().map(read).collect()
}

fn errors_with(faults: &[&Fault], source: &str, path: &Path) -> Vec<Diagnostic> {
    let mut lines: Vec<_> = source.lines().collect();
    faults
        .iter()
        .for_each(|fault| lines[fault.line] = &fault.changed);
    let app = App::new(lines.join("\n"));
    symlink(path.with_file_name("assets"), app.path("assets")).unwrap();
    let mut all = app.diagnostics_without_driver();
    all.retain(Diagnostic::is_error);
    all
}

#[test]
fn three_faults_give_three_errors_on_their_tokens() {
    let (mut random, examples, count) = (seeded(), examples(), setting("FAULT_COUNT", 80));
    let mut pick = |count: usize| random.next_u32() as usize % count;
    let (mut trials, mut exact) = (0, 0);
    while trials < count {
        let (source, path) = &examples[pick(examples.len())];
        let kinds = [renamed_identifiers, wrong_types, dropped_semicolons].map(|kind| kind(source));
        let mut faults: Vec<_> = (0..3)
            .filter_map(|_| {
                Some(&kinds[pick(3)])
                    .filter(|kind| !kind.is_empty())
                    .map(|kind| &kind[pick(kind.len())])
            })
            .collect();
        faults.sort_by_key(|fault| fault.line);
        faults.dedup_by_key(|fault| fault.line);
        if faults.len() < 3 {
            continue;
        }
        let errors = errors_with(&faults, source, path);
        let marks = |(error, fault): (&Diagnostic, &&Fault)| {
            let end = if error.end_line == error.line {
                error.end_column as usize
            } else {
                usize::MAX
            };
            error.line as usize == fault.line + 1
                && error.column as usize <= fault.place.end + 1
                && fault.place.start < end
        };
        let is_exact = errors.len() == 3 && errors.iter().zip(&faults).all(marks);
        if !is_exact {
            println!("{}", path.display());
            faults
                .iter()
                .for_each(|fault| println!("  {}: {}", fault.line + 1, fault.changed.trim()));
            errors
                .iter()
                .for_each(|own| println!("  {}:{}: {}", own.line, own.column, own.message));
        }
        (trials, exact) = (trials + 1, exact + usize::from(is_exact));
    }
    println!("of {count} trials, {exact} give exactly their three errors");
    assert!(exact * 100 >= count * 95);
}

#[test]
fn the_first_error_is_on_the_line_of_the_fault() {
    let (mut random, examples, count) = (seeded(), examples(), setting("FAULT_COUNT", 80));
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
            let errors = errors_with(&[fault], source, path);
            let is_placed =
                (errors.first()).is_some_and(|first| first.line as usize == fault.right_line + 1);
            placed += usize::from(is_placed);
            alone += usize::from(errors.len() == 1);
            if !is_placed || errors.len() != 1 {
                println!(
                    "{}:{}: {}\n{errors:#?}",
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
