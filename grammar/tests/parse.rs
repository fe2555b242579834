use glslc_grammar::{Fault, Node, parse};

/// The tree on one line: tokens, `<directives>` and `[branches]`.
fn shape(nodes: &[Node]) -> String {
    let words = |tokens: &[glslc_grammar::Token]| {
        tokens
            .iter()
            .map(|token| token.text.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let node = |node: &Node| match node {
        Node::Code(tokens) => words(tokens),
        Node::Directive(directive) => {
            format!("<{} {}>", directive.name(), words(&directive.arguments))
        }
        Node::Conditional(conditional) => conditional
            .branches
            .iter()
            .map(|branch| format!("[{}: {}]", branch.directive.name(), shape(&branch.body)))
            .collect(),
    };
    nodes.iter().map(node).collect::<Vec<_>>().join(" ")
}

fn unclosed_line(text: &str) -> usize {
    match parse(text).faults[..] {
        [Fault::UnclosedConditional { opening, .. }] => {
            text[..opening.start as usize].split('\n').count()
        }
        ref other => panic!("{other:?}"),
    }
}

#[test]
fn comments_hide_directives() {
    let text = "/* #if A\n*/ # define B 1 // \\\n#endif\nx /**/ y";
    assert_eq!(shape(&parse(text).nodes), "<define B 1> x y");
}

#[test]
fn continuations_join_tokens() {
    assert_eq!(
        shape(&parse("#pra\\\ngma a\\\nb \\\n c\nx +\\\n= 1.\\\n5e-3;").nodes),
        "<pragma ab c> x += 1.5e-3 ;"
    );
}

#[test]
fn conditionals_nest() {
    let document = parse("#if A\na\n#ifdef B\nb\n#endif\n#elif C\nc\n#else\nd\n#endif");
    assert_eq!(
        shape(&document.nodes),
        "[if: a [ifdef: b]][elif: c][else: d]"
    );
    assert_eq!(document.faults, []);
}

#[test]
fn a_string_holds_comment_marks() {
    assert_eq!(
        shape(&parse("#pragma T \"a // b\" 0x1E+1").nodes),
        "<pragma T \"a // b\" 0x1E + 1>"
    );
}

#[test]
fn the_conditional_that_lost_its_endif_is_blamed() {
    assert_eq!(unclosed_line("#if A\n  #if B\n#endif\n"), 2);
    assert_eq!(
        unclosed_line("#if A\n  #if B\n  #if C\n  #endif\n#endif\n"),
        2
    );
    assert_eq!(
        unclosed_line("#ifdef PROGRAM_0\n#ifdef PROGRAM_1\n#endif\n"),
        1
    );
    assert_eq!(unclosed_line("#if A\n#if B\n#endif\n"), 1);
}

#[test]
fn deep_nesting_is_refused() {
    assert!(matches!(
        parse(&"#if 1\n".repeat(100_000)).faults[..],
        [Fault::TooDeep(_)]
    ));
}
