//! Parameters that answer one question in different words. Through `LIKE`, the nearer one wins.

use super::values::Values;
use crate::preprocess::pragma::Pragma;
use std::collections::HashMap;

const OWN_GEOMETRY: &[&str] = &["VBO", "EBO", "DRAW", "DRAW_COMMANDS", "DRAW_INDIRECT"];
const RIVALS: [(&str, &[&str]); 3] = [
    ("CUSTOM_FRAMEBUFFER", &["TARGET"]),
    ("CLEAR_DEPTH", &["CLEAR"]),
    ("MESH", OWN_GEOMETRY),
];

/// The least generation in which each program has each parameter.
pub struct Nearest<'a>(HashMap<(&'a str, String), usize>);

impl<'a> Nearest<'a> {
    /// Each pragma comes with the program that it is for.
    pub fn of(pragmas: impl Iterator<Item = (&'a Pragma, Option<&'a str>)>) -> Self {
        let mut nearest = HashMap::new();
        for (pragma, program) in pragmas.filter(|(pragma, _)| !switches_off(pragma)) {
            if let Some(key) = program.zip(name(pragma)) {
                let least = nearest.entry(key).or_insert(pragma.generation);
                *least = pragma.generation.min(*least);
            }
        }
        Nearest(nearest)
    }

    pub fn overrules(&self, pragma: &Pragma, program: Option<&str>) -> bool {
        let Some((program, name)) = program.zip(name(pragma)) else {
            return false;
        };
        let is_nearer = |rival: &&str| {
            let least = self.0.get(&(program, rival.to_string()));
            least.is_some_and(|&least| least < pragma.generation)
        };
        RIVALS.iter().any(|(one, others)| {
            *one == name && others.iter().any(is_nearer)
                || others.contains(&name.as_str()) && is_nearer(one)
        })
    }
}

fn name(pragma: &Pragma) -> Option<String> {
    let first = pragma.words.first().filter(|_| pragma.keyword == "PARAM");
    Some(first?.text().to_uppercase())
}

fn switches_off(pragma: &Pragma) -> bool {
    let is_flag = matches!(
        name(pragma).as_deref(),
        Some("CUSTOM_FRAMEBUFFER" | "CLEAR_DEPTH")
    );
    let values = || Values {
        words: &pragma.words[1..],
        span: pragma.span,
        usage: "",
    };
    is_flag && matches!(values().flag(), Ok(false))
}
