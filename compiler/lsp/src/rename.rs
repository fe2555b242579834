//! Renames one thing in every app that has it. Each is compiled again with the new name, and
//! must mean what it did.

use super::check::{Check, Cursor};
use super::meaning::Meaning;
use super::workspace::Workspace;
use super::{includers, mentions, position};
use glslc_semantics::{Target, builtins, words};
use glslc_syntax::source::Span;
use lsp_types::{self as lsp, TextEdit, WorkspaceEdit};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

const PROGRAM_PREFIX: &str = "PROGRAM_";
const NO_NAME: &str = "there is no name here";

/// Each start of the old name, with its file's canonical path.
type Places = BTreeSet<(PathBuf, u32)>;

pub fn prepare(cursor: Cursor) -> Result<lsp::Range, String> {
    let (check, word) = (cursor.check, cursor.identifier().ok_or(NO_NAME)?);
    places_in(check, word)?;
    Ok(position::range(&check.sources, own_part(check, word)))
}

pub fn rename(cursor: Cursor, new: &str) -> Result<WorkspaceEdit, String> {
    let (check, workspace) = (cursor.check, cursor.workspace);
    let word = cursor.identifier().ok_or(NO_NAME)?;
    let (places, closed) = places_everywhere(workspace, places_in(check, word)?)?;
    let old = check.sources.text(own_part(check, word));
    let is_program = matches!(check.meanings(word)[..], [Meaning::Program(_)]);
    let id = new.strip_prefix(PROGRAM_PREFIX).filter(|_| is_program);
    let new = id.unwrap_or(new);
    check_name(new, is_program)?;

    let mut changes = HashMap::new();
    for app in workspace.checks.iter().chain(&closed) {
        let words = words_at(app, &places);
        let spans: Vec<_> = words.iter().map(|&word| own_part(app, word)).collect();
        let mut texts = workspace.documents.unsaved();
        for spans in spans.chunk_by(|one, next| one.file == next.file) {
            let file = app.sources.file(spans[0].file);
            let edit = |&span| TextEdit::new(position::range(&app.sources, span), new.into());
            let edits = spans.iter().map(edit).collect();
            changes.extend(workspace.documents.uri_of(file).map(|uri| (uri, edits)));
            let mut text = file.text.clone();
            (spans.iter().rev()).for_each(|span| text.replace_range(span.range(), new));
            texts.extend(app.path(spans[0].file).map(|path| (path, text)));
        }
        if !words.is_empty()
            && let Some(reason) = difference(app, &Check::run(&app.root, workspace, texts), &words)
        {
            return Err(format!("`{old}` cannot be renamed to `{new}`: {reason}"));
        }
    }
    Ok(WorkspaceEdit::new(changes))
}

/// All of the word, or the id in a name such as `PROGRAM_<id>_PARAM`.
fn own_part(check: &Check, word: usize) -> Span {
    let mut span = check.words().span(word);
    if let [Meaning::Program(program)] = check.meanings(word)[..]
        && check.words().text(word) != program.id
    {
        span.start += PROGRAM_PREFIX.len() as u32;
        span.end = span.start + program.id.len() as u32;
    }
    span
}

fn places_in(check: &Check, word: usize) -> Result<Places, String> {
    let (name, meanings) = (check.words().text(word), check.meanings(word));
    let is_built_in = |meaning: &Meaning| match *meaning {
        Meaning::Code(view, Target::Function(id)) => view.module.main() == Some(id),
        Meaning::Code(view, target) => view.name(target).is_none(),
        _ => false,
    };
    if meanings.iter().any(is_built_in) || meanings.is_empty() && words::is_taken(name) {
        return Err(format!("`{name}` is GLSL's own name"));
    } else if meanings.is_empty() {
        return Err(format!("`{name}` is not a name that the app declares"));
    }
    let place = |word| {
        let span = check.words().span(word);
        let file = &check.sources.file(span.file).name;
        let path = check.path(span.file).map(|path| (path, span.start));
        path.ok_or_else(|| format!("`{name}` is named in `{file}`, which cannot be edited"))
    };
    mentions::of(check, word).into_iter().map(place).collect()
}

/// A name in a header is also that of the other apps which include it, and of their headers.
/// With the places come the apps that had to be checked for this.
fn places_everywhere(
    workspace: &Workspace,
    mut fresh: Places,
) -> Result<(Places, Vec<Check>), String> {
    let (mut places, mut closed) = (Places::new(), Vec::new());
    while !fresh.is_empty() {
        let paths: BTreeSet<_> = fresh.iter().map(|(path, _)| path).collect();
        for root in paths
            .into_iter()
            .flat_map(|path| includers::find(path, &workspace.folders))
        {
            let mut apps = workspace.checks.iter().chain(&closed);
            if apps.all(|app| app.file(&root).is_none()) {
                closed.push(Check::run(&root, workspace, workspace.documents.unsaved()));
            }
        }
        let mut found = Places::new();
        for app in workspace.checks.iter().chain(&closed) {
            let mut pending = words_at(app, &fresh);
            pending.retain(|&word| !app.meanings(word).is_empty());
            while let Some(word) = pending.pop() {
                let own = places_in(app, word)?;
                let covered = words_at(app, &own);
                pending.retain(|word| covered.binary_search(word).is_err());
                found.extend(own);
            }
        }
        places.append(&mut fresh);
        fresh = &found - &places;
    }
    Ok((places, closed))
}

/// In order.
fn words_at(check: &Check, places: &Places) -> Vec<usize> {
    let word =
        |(path, start): &(PathBuf, u32)| check.words().touching(check.file(path)?, *start).next();
    BTreeSet::from_iter(places.iter().filter_map(word))
        .into_iter()
        .collect()
}

fn check_name(name: &str, is_program: bool) -> Result<(), String> {
    let is_word = !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if !is_word || !is_program && name.starts_with(|first: char| first.is_ascii_digit()) {
        Err(format!("`{name}` is not a valid name"))
    } else if !is_program
        && (words::is_taken(name) || name.starts_with("gl_") || builtins::function(name).is_some())
    {
        Err(format!("`{name}` is GLSL's own name"))
    } else {
        Ok(())
    }
}

/// Words and declarations are numbered in their order, so a harmless rename changes no number.
fn difference(before: &Check, after: &Check, renamed: &[usize]) -> Option<String> {
    let count = |app: &Check, code| {
        app.diagnostics
            .iter()
            .filter(|own| own.code == code)
            .count()
    };
    let mut errors = after.diagnostics.iter().filter(|own| own.is_error);
    if let Some(fault) = errors.find(|own| count(after, own.code) > count(before, own.code)) {
        return Some(fault.message.clone());
    }
    let targets = |app: &Check| -> Vec<_> {
        let references = app.views().flat_map(|view| view.module.references.iter());
        references.map(|own| own.target).collect()
    };
    let shapes = |app: &Check| -> Vec<_> {
        let textures = app.textures.iter().map(|own| &own.plan);
        textures.map(|own| (own.size, own.format)).collect()
    };
    let is_joined = || {
        let mentions = mentions::of(after, renamed[0]);
        (mentions.iter()).any(|word| renamed.binary_search(word).is_err())
    };
    let has_same_words = before.words().tokens.len() == after.words().tokens.len();
    if !has_same_words || targets(before) != targets(after) {
        Some("some name would then mean another declaration".into())
    } else if is_joined() {
        Some("the app has that name already".into())
    } else if !before.is_incomplete && shapes(before) != shapes(after) {
        Some("the size or the format of a texture follows from its name".into())
    } else {
        None
    }
}
