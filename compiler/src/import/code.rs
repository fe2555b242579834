//! Keeps a pass's code within its block, and away from what only glslc would obey.

use super::text::comment;
use glslc_grammar::{Directive, Fault, Node, Range, Token, TokenKind};
use glslc_plan::Stage;
use glslc_syntax::preprocess::stage_macro;

/// The directives, beside the conditionals, that mean here what they mean on the site.
const HARMLESS: [&str; 7] = [
    "",
    "define",
    "undef",
    "error",
    "line",
    "extension",
    "version",
];
/// One repair may uncover the next, as a closed comment does an open `#if`.
const MAX_ROUNDS: usize = 8;

/// The code, ending in a line end, and what was changed in it. `None` if it is past repair.
pub fn confine(code: &str) -> Option<(String, Vec<String>)> {
    let code = code.replace("\r\n", "\n").replace('\r', "\n");
    let code = code.replace(|c: char| c.is_control() && c != '\n' && c != '\t', " ");
    let mut code = code.trim_start_matches('\n').trim_end().to_string();
    // An empty line takes the place of the one that a last backslash joins.
    code += if code.ends_with('\\') { "\n\n" } else { "\n" };
    let mut notes = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let document = glslc_grammar::parse(&code);
        let mut repairs = Repairs {
            code: &code,
            edits: Vec::new(),
            notes: &mut notes,
        };
        match &document.faults[..] {
            [] => repairs.nodes(&document.nodes),
            faults => faults.iter().try_for_each(|fault| repairs.fault(fault))?,
        }
        if repairs.edits.is_empty() {
            return Some((code, notes));
        }
        code = repairs.applied();
    }
    None
}

/// Whether it has the word `discard` anywhere outside its comments.
pub fn discards(code: &str) -> bool {
    fn within(nodes: &[Node]) -> bool {
        let among = |tokens: &[Token]| tokens.iter().any(|token| token.text == "discard");
        nodes.iter().any(|node| match node {
            Node::Code(tokens) => among(tokens),
            Node::Directive(directive) => among(&directive.arguments),
            Node::Conditional(all) => all.branches.iter().any(|branch| within(&branch.body)),
        })
    }
    within(&glslc_grammar::parse(&code.replace('\r', "\n")).nodes)
}

struct Repairs<'a> {
    code: &'a str,
    edits: Vec<(Range, String)>,
    notes: &'a mut Vec<String>,
}

impl Repairs<'_> {
    fn fault(&mut self, fault: &Fault) -> Option<()> {
        match *fault {
            Fault::UnclosedComment(_) => self.append("*/", "a comment"),
            Fault::UnclosedConditional { .. } => self.append("#endif", "an `#if`"),
            Fault::Unopened(range) | Fault::AfterElse { branch: range, .. } => {
                self.disable(range, "belongs to no open `#if`")
            }
            Fault::TooDeep(_) => return None,
        }
        Some(())
    }

    fn append(&mut self, ending: &str, what: &str) {
        let end = self.code.len() as u32;
        self.edits
            .push((Range { start: end, end }, format!("{ending}\n")));
        self.notes
            .push(format!("{what} is never closed, so `{ending}` is added"));
    }

    fn disable(&mut self, range: Range, reason: &str) {
        let line = comment(&self.code[range.start as usize..range.end as usize]);
        let shown: String = line.chars().skip(3).take(60).collect();
        self.notes
            .push(format!("`{shown}` {reason}, and is now a comment"));
        // What follows on the line may open a comment of several lines.
        let ends_line = self.code[range.end as usize..].starts_with('\n');
        self.edits
            .push((range, if ends_line { line } else { line + "\n" }));
    }

    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Code(tokens) => self.rename(tokens),
                Node::Directive(directive) => self.directive(directive),
                Node::Conditional(conditional) => {
                    for branch in &conditional.branches {
                        self.rename(&branch.directive.arguments);
                        self.nodes(&branch.body);
                    }
                }
            }
        }
    }

    fn directive(&mut self, directive: &Directive) {
        if HARMLESS.contains(&directive.name()) {
            self.rename(&directive.arguments)
        } else {
            self.disable(directive.range, "is not for glslc to obey")
        }
    }

    /// The names that would open a program or a stage, or configure the library.
    fn rename(&mut self, tokens: &[Token]) {
        for token in tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Identifier)
        {
            let name = token.text.as_str();
            if name.starts_with("PROGRAM_")
                || name.starts_with("GLSLC_")
                || Stage::ALL.map(stage_macro).contains(&name)
            {
                self.edits.push((token.range, format!("TOY_{name}")));
            }
        }
    }

    fn applied(mut self) -> String {
        self.edits.sort_by_key(|(range, _)| range.start);
        let (mut result, mut done) = (String::new(), 0);
        for (range, text) in &self.edits {
            if let Some(between) = self.code.get(done..range.start as usize) {
                result.extend([between, text]);
                done = range.end as usize;
            }
        }
        result + &self.code[done..]
    }
}
