//! Expressions as text, with only the parentheses that precedence needs.

use std::fmt;

/// Loosest first.
const BINARY: [&[&str]; 11] = [
    &["||"],
    &["^^"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const CONDITIONAL: usize = 0;
const UNARY: usize = BINARY.len() + 1;
const POSTFIX: usize = UNARY + 1;

#[derive(Clone)]
pub struct Expr {
    text: String,
    level: usize,
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub fn atom(text: impl ToString) -> Expr {
    Expr {
        text: text.to_string(),
        level: POSTFIX,
    }
}

pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

pub fn call(name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    atom(format!("{name}({})", list(arguments)))
}

impl Expr {
    fn at(self, level: usize) -> String {
        if self.level < level {
            format!("({self})")
        } else {
            self.text
        }
    }

    pub fn binary(self, operator: &str, right: Expr) -> Expr {
        let level = 1 + BINARY
            .iter()
            .position(|row| row.contains(&operator))
            .unwrap();
        let text = format!("{} {operator} {}", self.at(level), right.at(level + 1));
        Expr { text, level }
    }

    pub fn unary(self, operator: &str) -> Expr {
        let operand = self.at(UNARY);
        // `- -x` is no decrement.
        let gap = if operand.starts_with(operator) {
            " "
        } else {
            ""
        };
        Expr {
            text: format!("{operator}{gap}{operand}"),
            level: UNARY,
        }
    }

    pub fn postfix(self, suffix: &str) -> Expr {
        atom(self.at(POSTFIX) + suffix)
    }

    pub fn choose(self, yes: Expr, no: Expr) -> Expr {
        let text = format!("{} ? {yes} : {no}", self.at(CONDITIONAL + 1));
        Expr {
            text,
            level: CONDITIONAL,
        }
    }
}
