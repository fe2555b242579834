//! The modules that `#include <name>` takes, and what their sources declare for apps.

use glslc_tests::{App, Editor, repository};
use serde_json::json;
use std::fs;

pub struct Module {
    pub name: String,
    /// The comment at the top.
    pub about: String,
    pub items: Vec<Item>,
}

pub struct Item {
    pub name: String,
    /// Without a body or an initial value that is not a constant's.
    pub declaration: String,
    pub comment: String,
    /// A struct's members, each with its comment if it has one.
    pub members: Vec<(String, String)>,
}

/// Sorted by name. The compiler itself says which there are, as it does to an editor.
pub fn modules() -> Vec<Module> {
    let app = App::new("");
    let mut editor = Editor::new(&app);
    editor.open("app.glsl", "#include <");
    let offers = editor.ask(
        "completion",
        "app.glsl",
        json!({ "line": 0, "character": 10 }),
    );
    let labels = offers.as_array().unwrap().iter();
    let mut names: Vec<_> = labels
        .map(|offer| offer["label"].as_str().unwrap())
        .collect();
    names.sort();
    assert!(names.contains(&"random"), "{names:?}");
    names.into_iter().map(read).collect()
}

fn read(name: &str) -> Module {
    let path = repository().join(format!("compiler/pipeline/src/library/{name}.glsl"));
    let source = fs::read_to_string(path).unwrap();
    let top = source.lines().map_while(|line| line.strip_prefix("//"));
    let about: Vec<_> = top
        .map(|line| line.strip_prefix(' ').unwrap_or(line))
        .collect();
    Module {
        name: name.to_owned(),
        about: about.join("\n"),
        items: items(&source),
    }
}

/// A declaration starts a line, outside all brackets.
fn items(source: &str) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    let mut comment = Vec::new();
    let (mut depth, mut in_public_struct) = (0, false);
    for line in source.lines().map(str::trim) {
        if let Some(words) = line.strip_prefix("///") {
            comment.push(words.trim());
            continue;
        }
        let comment = std::mem::take(&mut comment).join(" ");
        let code = line.split("//").next().unwrap().trim();
        if depth == 0 {
            let item = declared(code, comment).filter(|item| is_public(&item.name));
            in_public_struct = item.is_some() && code.starts_with("struct ");
            items.extend(item);
        } else if in_public_struct && code.ends_with(';') && code != "};" {
            let member = code.trim_end_matches(';').to_owned();
            items.last_mut().unwrap().members.push((member, comment));
        }
        depth += code.matches(['{', '(']).count();
        depth -= code.matches(['}', ')']).count();
    }
    items
}

fn is_public(name: &str) -> bool {
    name != "main" && !name.to_ascii_lowercase().starts_with("glslc")
}

fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// What the first line of a declaration declares.
fn declared(code: &str, comment: String) -> Option<Item> {
    let (declaration, name) = if let Some(rest) = code.strip_prefix("#define ") {
        let (name, after) =
            rest.split_at(rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()));
        match after.split_once(')').filter(|_| after.starts_with('(')) {
            Some((parameters, _)) => (format!("{name}{parameters})"), name),
            None => (code.to_owned(), name),
        }
    } else {
        let bare = match code.strip_prefix("layout") {
            Some(rest) => rest.split_once(')')?.1.trim(),
            None => code,
        };
        let head = bare.split(['{', '=', ';']).next()?.trim();
        let before_brackets = head.split(['(', '[']).next()?;
        let (_, name) = before_brackets
            .rsplit_once(' ')
            .filter(|_| bare.starts_with(is_word))?;
        let shows_value =
            bare.starts_with("const ") && !bare.contains("MESH_") && bare.ends_with(';');
        let shown = if shows_value {
            bare.trim_end_matches(';')
        } else {
            head
        };
        (shown.to_owned(), name)
    };
    Some(Item {
        name: name.to_owned(),
        declaration,
        comment,
        members: Vec::new(),
    })
}
