//! Directives, the names in conditions, and files to include.

use super::{code, plain};
use crate::check::Cursor;
use glslc_pipeline::library;
use glslc_plan::Stage;
use glslc_syntax::preprocess::stage_macro;
use lsp_types::{CompletionItem, CompletionItemKind as Icon};
use std::path::PathBuf;

const MAX_FOLDER_ENTRIES: usize = 2000;

pub fn names() -> Vec<CompletionItem> {
    let names =
        "pragma include define ifdef endif if ifndef elif else undef extension version error";
    plain(names.split(' '), Icon::KEYWORD)
}

/// `directive` is the line from after its `#`.
pub fn macros(cursor: Cursor, directive: &str) -> Vec<CompletionItem> {
    if !["if", "elif", "undef"]
        .iter()
        .any(|name| directive.starts_with(name))
    {
        return Vec::new();
    }
    let mut items = plain(Stage::ALL.map(stage_macro), Icon::MODULE);
    for id in super::programs_around(cursor) {
        items.extend(plain(
            Stage::ALL.map(|stage| format!("PROGRAM_{id}_{}", stage_macro(stage))),
            Icon::MODULE,
        ));
    }
    let programs = cursor.check.programs.iter();
    items.extend(plain(
        programs.map(|program| format!("PROGRAM_{}", program.id)),
        Icon::MODULE,
    ));
    items.extend(code::macros(cursor, true));
    items
}

/// `line` ends with the opening mark and any folders.
pub fn includes(cursor: Cursor, line: &str) -> Vec<CompletionItem> {
    let along = |folder: &str| {
        cursor
            .workspace
            .options
            .include_dirs
            .iter()
            .map(|root| root.join(folder.replace('\\', "/")))
            .collect::<Vec<_>>()
    };
    match (line.split_once('"'), line.split_once('<')) {
        (Some((_, folder)), _) if !folder.contains('"') => files(
            [
                vec![cursor.check.sources.beside(cursor.file, folder)],
                along(folder),
            ]
            .concat(),
        ),
        (_, Some((_, folder))) => {
            let modules = library::module_names().filter(|_| folder.is_empty());
            [plain(modules, Icon::MODULE), files(along(folder))].concat()
        }
        _ => Vec::new(),
    }
}

fn files(folders: Vec<PathBuf>) -> Vec<CompletionItem> {
    let entries = folders
        .iter()
        .filter_map(|folder| folder.read_dir().ok())
        .flatten()
        .flatten();
    let mut items = Vec::new();
    for entry in entries.take(MAX_FOLDER_ENTRIES) {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| !name.starts_with('.'));
        items.extend(plain(
            name,
            if entry.path().is_dir() {
                Icon::FOLDER
            } else {
                Icon::FILE
            },
        ));
    }
    items.sort_by(|a, b| a.label.cmp(&b.label));
    items
}
