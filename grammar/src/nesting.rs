//! Pairs conditionals with their `#endif`s, and works out where a missing one belongs.

use crate::{Branch, Conditional, Directive, Fault, MAX_CONDITIONAL_DEPTH, Node, Range};

pub fn nest(lines: Vec<Node>, faults: &mut Vec<Fault>) -> Vec<Node> {
    let balance = balance(&lines);
    let mut nester = Nester {
        top: Vec::new(),
        open: Vec::new(),
        balance,
        faults,
    };
    for line in lines {
        match line {
            Node::Directive(directive) if opens(&directive) => {
                nester.close_forgotten(&directive);
                if nester.open.len() == MAX_CONDITIONAL_DEPTH {
                    nester.faults.push(Fault::TooDeep(directive.range));
                    return Vec::new();
                }
                nester.open.push(vec![branch(directive)]);
            }
            Node::Directive(directive) => match directive.name() {
                "elif" | "else" => nester.next_branch(directive),
                "endif" => nester.endif(&directive),
                _ => nester.add(Node::Directive(directive)),
            },
            code => nester.add(code),
        }
    }
    // An unclosed comment has swallowed the `#endif`s, and is the one fault.
    let swallowed = nester
        .faults
        .iter()
        .any(|fault| matches!(fault, Fault::UnclosedComment(_)));
    while let Some(opening) = nester.opening().map(|directive| directive.range) {
        if !swallowed {
            nester.faults.push(Fault::UnclosedConditional {
                opening,
                before: None,
            });
        }
        nester.close(u32::MAX);
    }
    nester.top
}

fn opens(directive: &Directive) -> bool {
    matches!(directive.name(), "if" | "ifdef" | "ifndef")
}

fn branch(directive: Directive) -> Branch {
    Branch {
        directive,
        body: Vec::new(),
        end: u32::MAX,
    }
}

/// How many more conditionals are opened than closed.
fn balance(lines: &[Node]) -> isize {
    let change = |line: &Node| match line {
        Node::Directive(directive) if opens(directive) => 1,
        Node::Directive(directive) if directive.name() == "endif" => -1,
        _ => 0,
    };
    lines.iter().map(change).sum()
}

struct Nester<'a> {
    top: Vec<Node>,
    /// The branches so far of each open conditional, outermost first.
    open: Vec<Vec<Branch>>,
    balance: isize,
    faults: &'a mut Vec<Fault>,
}

impl Nester<'_> {
    fn opening(&self) -> Option<&Directive> {
        Some(&self.open.last()?.first()?.directive)
    }

    fn current(&mut self) -> Option<&mut Branch> {
        self.open.last_mut()?.last_mut()
    }

    fn add(&mut self, node: Node) {
        match self.current() {
            Some(branch) => branch.body.push(node),
            None => self.top.push(node),
        }
    }

    fn next_branch(&mut self, directive: Directive) {
        self.close_forgotten(&directive);
        let Some(previous) = self.current() else {
            return self.faults.push(Fault::Unopened(directive.range));
        };
        previous.end = directive.range.start;
        if previous.directive.name() == "else" {
            let earlier_else = previous.directive.range;
            self.faults.push(Fault::AfterElse {
                branch: directive.range,
                earlier_else,
            });
        }
        self.open
            .last_mut()
            .expect("a branch is current")
            .push(branch(directive));
    }

    fn endif(&mut self, directive: &Directive) {
        self.close_forgotten(directive);
        let is_surplus =
            |opening: &Directive| self.balance < 0 && directive.indent > opening.indent;
        if self.opening().is_none_or(is_surplus) {
            self.balance += 1;
            self.faults.push(Fault::Unopened(directive.range));
        } else {
            self.close(directive.range.start);
        }
    }

    fn close(&mut self, end: u32) {
        if let Some(branch) = self.current() {
            branch.end = end;
        }
        if let Some(branches) = self.open.pop() {
            self.add(Node::Conditional(Conditional {
                branches,
                runs_to_end: end == u32::MAX,
            }));
        }
    }

    /// In a file that lacks an `#endif`, closes the conditionals that `next` cannot be inside.
    fn close_forgotten(&mut self, next: &Directive) {
        while self.balance > 0
            && let Some(opening) = self.forgotten_before(next)
        {
            self.balance -= 1;
            self.faults.push(Fault::UnclosedConditional {
                opening,
                before: Some(next.range),
            });
            self.close(next.range.start);
        }
    }

    fn forgotten_before(&self, next: &Directive) -> Option<Range> {
        let opening = self.opening()?;
        let is_indented_level = opens(next) && next.indent == opening.indent && next.indent > 0;
        let outside = next.indent < opening.indent
            || is_indented_level
            || opens(next) && excludes(opening, next);
        outside.then_some(opening.range)
    }
}

/// Whether these open two programs, or two stages, which never nest.
fn excludes(outer: &Directive, inner: &Directive) -> bool {
    let (Some(outer), Some(inner)) = (outer.tested_name(), inner.tested_name()) else {
        return false;
    };
    let is_stage = |name: &str| name.ends_with("_SHADER");
    let is_program = |name: &str| name.starts_with("PROGRAM_") && !is_stage(name);
    let (outer, inner) = (outer.text.as_str(), inner.text.as_str());
    is_stage(outer) && is_stage(inner)
        || (is_stage(outer) || is_program(outer)) && is_program(inner)
}
