//! The compiler's tables of parameters and keys, in one shape.

use glslc_syntax::params::app::APP_PARAMETERS;
use glslc_syntax::params::resource::{BUFFER_KEYS, Key, MESH_KEYS, TEXTURE_KEYS, UNIFORM_KEYS};
use glslc_syntax::params::{self, Parameter};

pub struct Entry {
    pub name: &'static str,
    pub usage: &'static str,
    pub doc: &'static str,
}

fn parameter<T>(row: &Parameter<T>) -> Entry {
    Entry {
        name: row.name(),
        usage: row.usage,
        doc: row.doc,
    }
}

pub fn app_parameters() -> Vec<Entry> {
    APP_PARAMETERS.iter().map(parameter).collect()
}

pub fn program_parameters() -> Vec<Entry> {
    params::program_parameters().map(parameter).collect()
}

/// The parameters or keys of the pragma with this keyword.
pub fn entries(keyword: &str) -> Vec<Entry> {
    fn keys<T>(table: &[Key<T>]) -> Vec<Entry> {
        table
            .iter()
            .map(|row| Entry {
                name: row.name(),
                usage: row.usage,
                doc: row.doc,
            })
            .collect()
    }
    match keyword {
        "PARAM" => app_parameters()
            .into_iter()
            .chain(program_parameters())
            .collect(),
        "BUFFER" => keys(BUFFER_KEYS),
        "TEXTURE" => keys(TEXTURE_KEYS),
        "MESH" => keys(MESH_KEYS),
        "UNIFORM" => keys(UNIFORM_KEYS),
        _ => Vec::new(),
    }
}

pub fn find(keyword: &str, name: &str) -> Option<Entry> {
    entries(keyword)
        .into_iter()
        .find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// Whether all that follows this parameter's name is GLSL.
pub fn takes_code(parameter: &str) -> bool {
    slots("PARAM", &[parameter]) == ["condition"]
}

/// The placeholders for the word after those `given`, in each form of the pragma's usage.
pub fn slots(keyword: &str, given: &[&str]) -> Vec<&'static str> {
    let slot = |form: &'static str| {
        let slots = || form.split(' ').map(|slot| slot.trim_matches(['[', ']']));
        let repeated = slots()
            .take(given.len() - 1)
            .find(|slot| slot.ends_with('…'));
        Some(
            repeated
                .or(slots().nth(given.len() - 1))?
                .trim_end_matches('…'),
        )
    };
    match (keyword, given) {
        ("PARAM", [name, ..]) => {
            let forms = find(keyword, name).and_then(|entry| entry.usage.split_once(' '));
            forms
                .into_iter()
                .flat_map(|(_, forms)| forms.split(" | "))
                .filter_map(slot)
                .collect()
        }
        ("BUFFER", []) => vec!["Block"],
        ("TEXTURE", []) => vec!["texture"],
        ("UNIFORM", []) => vec!["uniform"],
        ("MESH", []) => vec!["mesh"],
        _ => Vec::new(),
    }
}

pub fn doc(keyword: &str) -> &'static str {
    match keyword {
        "PARAM" => "Sets a parameter of the app or of a program.",
        "BUFFER" => "Gives a block's buffer its size or its initial bytes.",
        "TEXTURE" => "Declares a texture.",
        "MESH" => "Declares a 3D scene.",
        "UNIFORM" => "Describes a setting, which is a plain uniform.",
        "ALLOW" => "Silences the warnings with these codes.",
        _ => "",
    }
}
