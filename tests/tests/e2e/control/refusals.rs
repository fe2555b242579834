//! Each wrong use has one error, at the words that are wrong, with a driver and without.

use super::{compute, fragment, program};
use glslc_tests::{App, Diagnostic};

const SHARED: &str = "buffer Out { uint total; uint items[9]; };
buffer Flat { uint only; };
uniform int setting = 2;
const int BELOW = -2;
bool writes() { return total++ > 0; }
";

/// The text that it marks.
fn marked<'a>(source: &'a str, fault: &Diagnostic) -> &'a str {
    let line = source.lines().nth(fault.line as usize - 1).unwrap();
    &line[fault.column as usize - 1..fault.end_column as usize - 1]
}

/// One app holds all the faults, each as the text that is marked and a part of its message.
#[track_caller]
fn check(source: &str, wanted: &[(&str, &str)]) -> Vec<Diagnostic> {
    let app = App::new(source);
    let mut all = [app.diagnostics(), app.diagnostics_without_driver()];
    for errors in &mut all {
        errors.retain(Diagnostic::is_error);
        errors.sort_by_key(|fault| fault.line);
        assert_eq!(errors.len(), wanted.len(), "{errors:#?}");
        for (fault, &(text, words)) in errors.iter().zip(wanted) {
            assert_eq!(marked(source, fault), text, "{fault:#?}");
            assert!(fault.message.contains(words), "{fault:#?}");
        }
    }
    let [errors, _] = all;
    errors
}

/// Each row has a program's parameters, parted by `;`, and then its fault.
#[track_caller]
fn check_programs(
    start: &str,
    body: &str,
    rows: &[(&str, &str, &str)],
) -> (String, Vec<Diagnostic>) {
    let mut source = [SHARED, start].concat();
    for (number, (parameters, ..)) in rows.iter().enumerate() {
        source += &program(
            &format!("p{number}"),
            &Vec::from_iter(parameters.split(';')),
            body,
        );
    }
    let wanted: Vec<_> = rows.iter().map(|&(_, text, words)| (text, words)).collect();
    let errors = check(&source, &wanted);
    (source, errors)
}

#[test]
fn like_takes_an_earlier_program() {
    let first = program("blur", &[], &compute("total++;"));
    let rows = [
        ("LIKE p0", "p0", "is this one"),
        ("LIKE p2", "p2", "comes later"),
        ("LIKE blurr", "blurr", "there is no `blurr`"),
        ("LIKE PROGRAM_blur", "PROGRAM_blur", "its id alone"),
        ("LIKE", "LIKE", "names none"),
        ("LIKE blur twice", "twice", "does not belong"),
    ];
    let (source, errors) = check_programs(&first, "", &rows);
    for fault in &errors[2..4] {
        let mended = fault.mend(&source);
        assert_eq!(
            mended.lines().nth(fault.line as usize - 1),
            Some("#pragma PARAM LIKE blur;")
        );
    }
    // A fault is told once, however many programs take it over.
    let chain = [
        program("a", &["LIKE nothing"], ""),
        program("b", &["LIKE a"], ""),
        program("c", &[], &compute("missing++;")),
        program("d", &["LIKE c"], ""),
    ];
    check(
        &chain.concat(),
        &[("nothing", "there is no"), ("missing", "no variable")],
    );
}

#[test]
fn a_condition_is_a_bool_that_needs_no_invocation_and_changes_nothing() {
    let rows = [
        ("WHEN", "WHEN", "lacks a value"),
        ("WHEN total", "total", "must be a `bool`"),
        ("WHEN totl > 1", "totl", "no variable"),
        ("WHEN total >", "total >", "not an expression"),
        ("WHEN true) || (true", "true) || (true", "not an expression"),
        ("WHEN writes()", "writes()", "cannot write"),
        (
            "WHEN gl_FragCoord.x > 1",
            "gl_FragCoord",
            "needs an invocation",
        ),
        ("WHEN dFdx(1.0) > 1", "dFdx", "needs an invocation"),
        (
            "WHEN color.r > 1",
            "color.r > 1",
            "`color`, which needs an invocation",
        ),
    ];
    check_programs("", &fragment("1"), &rows);
}

#[test]
fn levels_and_layers_must_exist() {
    let textures = "#pragma TEXTURE small size=4x4;\n#pragma TEXTURE smoothed samples=4;\n";
    let rows = [
        (
            "TARGET_LEVELS 0 1",
            "TARGET_LEVELS 0 1",
            "the window has no levels",
        ),
        (
            "TARGET small;TARGET_LEVELS 3 0",
            "TARGET_LEVELS 3 0",
            "its last is 2",
        ),
        (
            "TARGET smoothed;TARGET_LEVELS 1",
            "TARGET_LEVELS 1",
            "multisampled",
        ),
        ("TARGET_LAYERS", "TARGET_LAYERS", "the window has no layers"),
        (
            "TARGET small;TARGET_LAYERS",
            "TARGET_LAYERS",
            "`small` has no layers",
        ),
    ];
    check_programs(textures, &fragment("1"), &rows);
}

#[test]
fn a_dispatch_covers_a_block_with_an_array() {
    let rows = [
        ("DISPATCH_OVER Flat", "Flat", "no array"),
        ("DISPATCH_OVER BELOW", "BELOW", "no whole number"),
        ("DISPATCH_OVER items", "items", "neither a texture"),
        ("TARGET_LEVELS 1", "TARGET_LEVELS 1", "uses no image"),
    ];
    let (source, errors) = check_programs("", &compute("total += only;"), &rows);
    assert!(errors[2].mend(&source).contains("DISPATCH_OVER Out;"));
}

#[test]
fn a_number_is_a_constant_and_a_setting_counts_through_a_condition() {
    let rows = [
        ("REPEAT BELOW", "BELOW", "-2 is outside the limits"),
        ("REPEAT setting", "setting", "expected a number"),
    ];
    let body = compute("total++;");
    let (_, errors) = check_programs("", &body, &rows);
    let advice = errors[1]
        .advised("#pragma PARAM WHEN")
        .replace("count", "setting");
    let app =
        App::new(SHARED.to_owned() + &program("p", &["REPEAT 9"], &format!("{advice}\n{body}")));
    assert_eq!(app.run("--size 2x2 --set setting=5").uints("Out")[0], 5);
}

#[test]
fn an_initialiser_is_a_constant_of_its_members_type() {
    let source = "uniform float speed = 1;
        buffer A { float a = speed; };
        buffer B { int b = 1.5; };
        buffer C { int c = ; };
        uniform D { int d = 1; };
        buffer E { int e = 4 int f; };
        buffer G { vec3 g = 5, h = 6; };\n";
    check(
        &(source.to_owned() + &program("p", &[], &compute("a += f + g;"))),
        &[
            ("speed", "must be a constant"),
            ("1.5", "has type `float`"),
            ("c", "expected a value"),
            ("d", "only a member of a `buffer`"),
            ("4", "expected `;`"),
            ("5", "has type `vec3`"),
        ],
    );
}
