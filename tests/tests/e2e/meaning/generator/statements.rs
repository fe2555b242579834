//! Statements. Every loop counts to a small bound with a counter that its body cannot write.

use super::Generator;
use super::scopes::{Scope, Symbol};
use super::syntax::atom;
use super::types::{BOOL, Base, INT, Type, UINT};
use std::mem;

impl Generator {
    pub(super) fn statement(&mut self, depth: usize) {
        let inner = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 10 } else { 18 }) {
            0..=2 => self.variable_declaration(),
            3 if self.random.one_in(2) && !self.scope().leaks => self.struct_declaration(),
            3 => self.constant_declaration(),
            4 | 5 if self.call_statement() => {}
            6 => self.jump(),
            10 => self.block("", 2, inner),
            11 => {
                self.block(&format!("if ({}) ", self.value(&BOOL, 2)), 2, inner);
                if self.random.one_in(2) {
                    self.block(&format!("else if ({}) ", self.value(&BOOL, 1)), 1, 0);
                    self.block("else ", 1, 0);
                }
            }
            12 => self.dangling_else(),
            15 if !self.counts_plainly => self.while_loop(inner),
            13..=15 => self.for_loop(inner),
            16 | 17 => self.switch(),
            _ => self.line(self.effect() + ";"),
        }
    }

    pub(super) fn block(&mut self, head: &str, count: usize, depth: usize) {
        self.line(format!("{head}{{"));
        self.scopes.push(Scope::default());
        self.finish_scope(count, depth);
        self.line("}");
    }

    fn finish_scope(&mut self, count: usize, depth: usize) {
        for _ in 0..count {
            self.statement(depth);
        }
        self.tally_scope(self.scopes.len() - 1);
        self.scopes.pop();
    }

    /// An expression that writes, with its effects in a fixed order.
    fn effect(&self) -> String {
        match self.random.below(10) {
            0 => format!("{}, {}", self.assignment(), self.assignment()),
            1 => {
                let written = atom(format!("({}, true)", self.assignment()));
                self.value(&BOOL, 1)
                    .binary(self.random.pick(&["&&", "||"]), written)
                    .to_string()
            }
            _ => self.assignment(),
        }
    }

    fn assignment(&self) -> String {
        let Some((target, ty)) = self.target() else {
            return format!("tally += {}", self.value(&UINT, 2));
        };
        match ty {
            Type::Vector(base @ (Base::Int | Base::Uint), size) if !self.random.one_in(4) => {
                let step = self.random.pick(&["++", "--"]);
                let operators = [
                    "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "before", "after",
                ];
                let stepped = match self.random.pick(&operators) {
                    "before" => format!("{step}{target}"),
                    "after" => format!("{target}{step}"),
                    "%" if base == Base::Int => format!("{target} = {}", self.value(&ty, 3)),
                    operator => {
                        return format!(
                            "{target} {operator}= {}",
                            self.operand(operator, base, size, 2)
                        );
                    }
                };
                // No expression reads `tally`, so the order cannot matter.
                format!("tally ^= uint({stepped})")
            }
            _ => format!("{target} = {}", self.assignable(&ty, 3)),
        }
    }

    fn jump(&mut self) {
        let jump = match &self.result {
            _ if self.in_loop => self.random.pick(&["break", "continue"]).to_owned(),
            Some(None) => "return".to_owned(),
            Some(Some(ty)) if self.can_name(ty) => format!("return {}", self.assignable(ty, 1)),
            _ => String::new(),
        };
        self.line(format!("if ({}) {jump};", self.value(&BOOL, 2)));
    }

    /// The `else` goes with the inner `if`, unless braces say otherwise.
    fn dangling_else(&mut self) {
        let [outer, inner] = [(); 2].map(|()| self.value(&BOOL, 1));
        let (open, close) = self.random.pick(&[("", ""), ("{ ", " }")]);
        self.line(format!(
            "if ({outer}) {open}if ({inner}) {};{close}",
            self.effect()
        ));
        self.line(format!("else {};", self.effect()));
    }

    fn enter_leaking_scope(&mut self) {
        self.scopes.push(Scope {
            leaks: true,
            ..Scope::default()
        });
    }

    fn loop_body(&mut self, depth: usize) {
        let outer = mem::replace(&mut self.in_loop, true);
        self.finish_scope(2, depth);
        self.in_loop = outer;
    }

    fn for_loop(&mut self, depth: usize) {
        let indent = "    ".repeat(self.scopes.len() - 1);
        self.enter_leaking_scope();
        let start = self.value(&INT, 1).binary("&", atom(1));
        let counter = self.name_among(&start.to_string());
        self.declare(&counter, Symbol::variable(INT, false));
        let first = self.value(&INT, 1);
        let other = self.name_among(&first.to_string());
        self.declare(&other, Symbol::variable(INT, true));
        let step = self.random.pick(&["+= 3", "*= -5", "^= 9"]);
        self.text += &format!(
            "{indent}for (int {counter} = {start}, {other} = {first}; {counter} < 3; {counter}++, {other} {step}) {{\n"
        );
        self.loop_body(depth);
        self.line("}");
    }

    fn while_loop(&mut self, depth: usize) {
        let counter = self.unique_name();
        self.line(format!("int {counter} = {};", 1 + self.random.below(3)));
        self.declare(&counter, Symbol::variable(INT, false));
        let (head, tail) = match self.random.below(4) {
            0 => (format!("while ({counter}-- > 0) {{"), "}".to_owned()),
            1 => (
                format!("while (bool {} = {counter}-- > 0) {{", self.unique_name()),
                "}".to_owned(),
            ),
            2 => (
                format!("for (;;) {{ if (--{counter} < 0) break;"),
                "}".to_owned(),
            ),
            _ => ("do {".to_owned(), format!("}} while (--{counter} > 0);")),
        };
        self.line(head);
        self.enter_leaking_scope();
        self.loop_body(depth);
        self.line(tail);
    }

    fn switch(&mut self) {
        self.line(format!(
            "switch ({}) {{",
            self.value(&INT, 2).binary("&", atom(3))
        ));
        let (first, default) = (self.random.below(4), self.random.below(5));
        for at in 0..3 {
            if at == default {
                self.line("default:");
            } else {
                self.line(format!("case int({}):", self.length((first + at) % 4)));
            }
            match self.random.below(4) {
                0 if at < 2 => continue,
                1 => self.block("", 1, 0),
                _ => self.line(format!("    {};", self.effect())),
            }
            if self.random.one_in(2) {
                self.line("    break;");
            }
        }
        self.line("}");
    }
}
