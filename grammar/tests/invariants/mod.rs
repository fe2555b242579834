//! What holds for the tree of any text. The property tests and the fuzzer share it.

use glslc_grammar::{Directive, Fault, MAX_CONDITIONAL_DEPTH, Node, Range, Token, parse};

pub fn check(text: &str) {
    let document = parse(text);
    Cursor { text, at: 0 }.nodes(&document.nodes, 0);
    for fault in &document.faults {
        let (first, second) = match *fault {
            Fault::UnclosedComment(range) | Fault::Unopened(range) | Fault::TooDeep(range) => {
                (range, None)
            }
            Fault::UnclosedConditional { opening, before } => (opening, before),
            Fault::AfterElse {
                branch,
                earlier_else,
            } => (earlier_else, Some(branch)),
        };
        let mut cursor = Cursor { text, at: 0 };
        for range in [first].into_iter().chain(second) {
            assert!(cursor.pass(range).starts_with(['#', '/']), "{fault:?}");
        }
    }
}

/// Moves only forward, so ranges are in order and never overlap.
struct Cursor<'a> {
    text: &'a str,
    at: u32,
}

impl<'a> Cursor<'a> {
    fn pass(&mut self, range: Range) -> &'a str {
        assert!(self.at <= range.start && range.start < range.end);
        self.at = range.end;
        &self.text[range.start as usize..range.end as usize]
    }

    fn token(&mut self, token: &Token) {
        assert_eq!(self.pass(token.range).replace("\\\n", ""), token.text);
        assert!(!token.text.is_empty());
    }

    fn directive(&mut self, directive: &Directive) {
        let Range { start, end } = directive.range;
        let hash = Range {
            start,
            end: start + 1,
        };
        assert_eq!(self.pass(hash), "#");
        assert!(directive.indent <= start);
        for token in directive.name.iter().chain(&directive.arguments) {
            self.token(token);
        }
        assert_eq!(self.at, end);
    }

    fn nodes(&mut self, nodes: &[Node], depth: usize) {
        assert!(depth <= MAX_CONDITIONAL_DEPTH);
        for node in nodes {
            match node {
                Node::Code(tokens) => {
                    assert!(!tokens.is_empty());
                    tokens.iter().for_each(|token| self.token(token));
                }
                Node::Directive(directive) => self.directive(directive),
                Node::Conditional(conditional) => {
                    assert!(!conditional.branches.is_empty());
                    for branch in &conditional.branches {
                        self.directive(&branch.directive);
                        self.nodes(&branch.body, depth + 1);
                        assert!(self.at <= branch.end);
                        if branch.end != u32::MAX {
                            assert!(self.text[branch.end as usize..].starts_with('#'));
                        }
                    }
                }
            }
        }
    }
}
