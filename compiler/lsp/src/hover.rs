//! What the name under the cursor is: its declaration, its comment, its layout and who uses it.

use super::check::{Check, Cursor};
use super::facts::Facts;
use super::index::{Index, Kind};
use super::{describe, position, pragmas};
use glslc_pipeline::library::ENGINE_BUFFER;
use glslc_pipeline::stage::builtins;
use glslc_pipeline::stage::usage::Access;
use glslc_plan::{Texture, TextureSize};
use glslc_syntax::preprocess::pragma;
use lsp_types as lsp;

const MAX_LAYOUTS: usize = 6;

pub fn hover(cursor: Cursor) -> Option<lsp::Hover> {
    let (check, index) = (cursor.check, cursor.check.index());
    let word = index.identifier_at(cursor.file, cursor.offset)?;
    let mut paragraphs = match index.resolve(word) {
        Some(symbol) => of_symbol(check, symbol),
        None => of_pragma(check, word).or_else(|| of_builtin(index, word))?,
    };
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    let markdown = lsp::MarkupContent {
        kind: lsp::MarkupKind::Markdown,
        value: paragraphs.join("\n\n"),
    };
    Some(lsp::Hover {
        contents: lsp::HoverContents::Markup(markdown),
        range: Some(position::range(&check.sources, index.span(word))),
    })
}

fn code(text: &str) -> String {
    format!("```glsl\n{text}\n```")
}

fn of_symbol(check: &Check, id: usize) -> Vec<String> {
    let index = check.index();
    let symbol = &index.symbols[id];
    let mut paragraphs = vec![
        code(&describe::declaration(check, symbol)),
        describe::comment(check, symbol),
    ];
    let block = match symbol.kind {
        Kind::Member(owner) => {
            paragraphs.extend(offsets(check, id));
            Some(owner)
        }
        Kind::Program => {
            paragraphs.extend(of_program(&check.facts, &symbol.name["PROGRAM_".len()..]));
            None
        }
        _ => symbol.ty.as_ref().and_then(|ty| ty.owner),
    };
    if let Some(name) = index.resource(block.unwrap_or(id)) {
        paragraphs.extend(of_resource(&check.facts, name));
    }
    paragraphs
}

/// Where a member lies in each buffer that holds it, directly or within structs.
fn offsets(check: &Check, member: usize) -> Vec<String> {
    let index = check.index();
    let mut lines = Vec::new();
    for block in 0..index.symbols.len() {
        let Some((name, buffer)) = index
            .resource(block)
            .and_then(|name| check.facts.buffers.get_key_value(name))
        else {
            continue;
        };
        let mut seen = Vec::new();
        for leaf in &buffer.members {
            let mut owner = Some(block);
            let depth = leaf.path.iter().position(|step| {
                let own = owner.and_then(|owner| {
                    index
                        .members(owner)
                        .find(|&own| index.symbols[own].name == step.name)
                });
                owner =
                    own.and_then(|own| index.owner_of(&index.symbols[own].ty.clone()?.innermost()));
                own == Some(member)
            });
            // A struct starts where its first member does.
            let Some(path) = depth
                .map(|depth| &leaf.path[..=depth])
                .filter(|path| !seen.contains(path))
            else {
                continue;
            };
            seen.push(path);
            let steps: Vec<_> = path
                .iter()
                .map(|step| step.name.clone() + &"[0]".repeat(step.dimensions.len()))
                .collect();
            let mut line = format!("`{name}.{}`: offset {}", steps.join("."), leaf.offset);
            for dimension in path.iter().flat_map(|step| &step.dimensions) {
                line += &format!(
                    ", {} elements with stride {}",
                    dimension.len, dimension.stride
                );
            }
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
    }
    lines.truncate(MAX_LAYOUTS);
    lines
}

fn of_resource(facts: &Facts, name: &str) -> Vec<String> {
    let buffer = facts
        .buffers
        .get(name)
        .map(|buffer| format!("Buffer `{name}`: {} bytes", buffer.size));
    let users = |does: fn(&Access) -> bool| {
        let programs = facts
            .programs
            .iter()
            .filter(|program| program.accesses.get(name).is_some_and(does));
        list(programs.map(|program| program.id.as_str()), "no program")
    };
    let mut paragraphs =
        Vec::from_iter(buffer.or_else(|| facts.textures.get(name).map(of_texture)));
    paragraphs.extend(facts.meshes.get(name).cloned());
    if facts.programs.is_empty() {
        return paragraphs;
    }
    if name == ENGINE_BUFFER {
        paragraphs.push("Filled before each frame".into());
    } else if !paragraphs.is_empty() && !facts.meshes.contains_key(name) {
        paragraphs.push(format!("Written by {}", users(|access| access.writes)));
    }
    paragraphs.push(format!("Read by {}", users(|access| access.reads)));
    let unsure = facts.programs.iter().filter(|program| !program.is_complete);
    let unsure = list(unsure.map(|program| program.id.as_str()), "");
    if !unsure.is_empty() {
        paragraphs.push(format!(
            "This may be out of date for {unsure}, whose code cannot be parsed."
        ));
    }
    paragraphs
}

fn of_texture(texture: &Texture) -> String {
    let size = match texture.size {
        TextureSize::Fixed([width, height, 1]) => format!("{width}x{height}"),
        TextureSize::Fixed([width, height, depth]) => format!("{width}x{height}x{depth}"),
        TextureSize::Window { divisor: 1, .. } => "the window's size".into(),
        TextureSize::Window { divisor, .. } => format!("the window's size over {divisor}"),
    };
    format!(
        "Texture `{}`: {}, {size}",
        texture.name,
        texture.format.info().name
    )
}

fn of_program(facts: &Facts, id: &str) -> Vec<String> {
    let Some(at) = facts.programs.iter().position(|program| program.id == id) else {
        return Vec::new();
    };
    let resources = |does: fn(&Access) -> bool| {
        let used = facts.programs[at]
            .accesses
            .iter()
            .filter(|(_, access)| does(access));
        list(used.map(|(name, _)| name.as_str()), "no resource")
    };
    vec![
        format!("Program {} of {} in a frame", at + 1, facts.programs.len()),
        format!("Reads {}", resources(|access| access.reads)),
        format!("Writes {}", resources(|access| access.writes)),
    ]
}

fn list<'a>(names: impl Iterator<Item = &'a str>, none: &str) -> String {
    let names: Vec<_> = names.collect();
    if names.is_empty() {
        none.into()
    } else {
        glslc_syntax::diagnostic::list(&names)
    }
}

fn of_pragma(check: &Check, word: usize) -> Option<Vec<String>> {
    let index = check.index();
    let directive = index.words[word]
        .directive
        .filter(|&name| index.text(name) == "pragma")?;
    let (keyword, _) = pragma::keyword(index.text(directive + 1))?;
    let name = index.text(word);
    if word <= directive + 1 {
        return Some(vec![
            code(&format!("#pragma {keyword}")),
            pragmas::doc(keyword).into(),
        ]);
    }
    if check.facts.textures.contains_key(name) {
        return Some(of_resource(&check.facts, name));
    }
    // A value is explained by its parameter or key.
    let name = match keyword {
        "PARAM" => index.text(directive + 2),
        _ if index.text(word - 1) == "=" => index.text(word - 2),
        _ => name,
    };
    pragmas::find(keyword, name).map(|entry| vec![code(entry.usage), entry.doc.into()])
}

fn of_builtin(index: &Index, word: usize) -> Option<Vec<String>> {
    let name = index.text(word);
    if let Some((_, declaration, doc)) = builtins::variables().find(|(known, ..)| *known == name) {
        return Some(vec![code(declaration), doc.into()]);
    }
    if index.text(word.wrapping_sub(1)) == "." {
        return Some(vec![code(&format!(
            "{} {name}",
            index.type_ending_at(word)?.name
        ))]);
    }
    let function = builtins::FUNCTIONS.get(name)?;
    Some(vec![
        code(&function.signatures.join("\n")),
        function.doc.into(),
    ])
}
