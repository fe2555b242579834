//! Renames one thing in every app that has it. Each is compiled again with the new name, and
//! must mean what it did.

use super::check::{Check, Cursor};
use super::meaning::Meaning;
use super::workspace::Workspace;
use super::{includers, mentions, position};
use glslc_semantics::{builtins, words};
use glslc_syntax::source::{Span, canonical};
use lsp_types::{self as lsp, TextEdit, WorkspaceEdit};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

const PROGRAM_PREFIX: &str = "PROGRAM_";

/// Where the old name starts, by canonical path.
type Places = BTreeMap<PathBuf, BTreeSet<u32>>;

pub fn prepare(cursor: Cursor) -> Result<lsp::Range, String> {
    let word = cursor.identifier().ok_or("there is no name here")?;
    spans(cursor.check, word)?;
    Ok(position::range(
        &cursor.check.sources,
        own_part(cursor.check, word),
    ))
}

/// All of the word, or the id in a name such as `PROGRAM_<id>_PARAM`.
fn own_part(check: &Check, word: usize) -> Span {
    let span = check.words().span(word);
    let start = span.start + PROGRAM_PREFIX.len() as u32;
    match check.meanings(word)[..] {
        [Meaning::Program(program)] => Span {
            start,
            end: start + program.id.len() as u32,
            ..span
        },
        _ => span,
    }
}

/// What has to change in one app.
fn spans(check: &Check, word: usize) -> Result<Vec<Span>, String> {
    let name = check.words().text(word);
    let is_built_in = |meaning: &Meaning| match *meaning {
        Meaning::Code(view, target) => {
            view.name(target).is_none()
                || view.module.main().map(glslc_semantics::Target::Function) == Some(target)
        }
        _ => false,
    };
    let spans: Vec<_> = mentions::of(check, word)
        .into_iter()
        .map(|word| own_part(check, word))
        .collect();
    let foreign = spans
        .iter()
        .map(|span| check.sources.file(span.file))
        .find(|file| file.path.is_none());
    match foreign {
        _ if words::is_taken(name) && spans.is_empty()
            || check.meanings(word).iter().any(is_built_in) =>
        {
            Err(format!("`{name}` is GLSL's own name"))
        }
        Some(file) => Err(format!(
            "`{name}` is named in `{}`, which cannot be edited",
            file.name
        )),
        None if spans.is_empty() => Err(format!("`{name}` is not a name that the app declares")),
        None => Ok(spans),
    }
}

pub fn rename(cursor: Cursor, new: &str) -> Result<WorkspaceEdit, String> {
    let (check, workspace) = (cursor.check, cursor.workspace);
    let word = cursor.identifier().ok_or("there is no name here")?;
    let mut places = Places::new();
    add(&mut places, check, spans(check, word)?);
    let old = check.sources.text(own_part(check, word));
    let is_program = old != check.words().text(word);
    let new = new
        .strip_prefix(PROGRAM_PREFIX)
        .filter(|_| is_program)
        .unwrap_or(new);
    check_name(new, is_program)?;

    // A header's name is also that of the other apps which include it, and of their headers.
    let (mut closed, mut searched) = (Vec::<Check>::new(), BTreeSet::new());
    loop {
        for path in places.keys().filter(|&path| searched.insert(path.clone())) {
            for root in includers::find(path, &workspace.folders) {
                if workspace
                    .checks
                    .iter()
                    .chain(&closed)
                    .all(|app| app.file(&root).is_none())
                {
                    closed.push(Check::run(&root, workspace, workspace.documents.unsaved()));
                }
            }
        }
        let before = places.clone();
        for app in workspace
            .checks
            .iter()
            .chain(&closed)
            .map(Check::with_model)
        {
            let mut done = BTreeSet::new();
            for word in words_at(app, &before) {
                if !done.contains(&own_part(app, word)) && !app.meanings(word).is_empty() {
                    done.extend(spans(app, word)?);
                }
            }
            add(&mut places, app, done);
        }
        if places == before {
            break;
        }
    }

    let mut changes = HashMap::new();
    for app in workspace.checks.iter().chain(&closed) {
        if places.keys().any(|path| app.file(path).is_some()) {
            verify(workspace, app, &places, old, new)
                .map_err(|reason| format!("`{old}` cannot be renamed to `{new}`: {reason}"))?;
        }
        for (file, starts) in places
            .iter()
            .filter_map(|(path, starts)| Some((app.file(path)?, starts)))
        {
            let range = |&start: &u32| {
                position::range(
                    &app.sources,
                    Span {
                        file,
                        start,
                        end: start + old.len() as u32,
                    },
                )
            };
            let edits = starts
                .iter()
                .map(|start| TextEdit::new(range(start), new.into()));
            changes.extend(
                workspace
                    .documents
                    .uri_of(app.sources.file(file))
                    .zip(Some(edits.collect())),
            );
        }
    }
    Ok(WorkspaceEdit::new(changes))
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

fn add(places: &mut Places, check: &Check, spans: impl IntoIterator<Item = Span>) {
    let paths: HashMap<_, _> = (check.sources.files())
        .filter_map(|(id, file)| Some((id, canonical(file.path.as_ref()?))))
        .collect();
    for span in spans {
        if let Some(path) = paths.get(&span.file) {
            places.entry(path.clone()).or_default().insert(span.start);
        }
    }
}

fn words_at(check: &Check, places: &Places) -> Vec<usize> {
    let files = places
        .iter()
        .filter_map(|(path, starts)| Some((check.file(path)?, starts)));
    let words = files.flat_map(|(file, starts)| {
        starts
            .iter()
            .filter_map(move |&start| check.words().touching(file, start).next())
    });
    words.collect()
}

/// The error says how the app would differ.
fn verify(
    workspace: &Workspace,
    before: &Check,
    places: &Places,
    old: &str,
    new: &str,
) -> Result<(), String> {
    let (mut texts, mut moved) = (workspace.documents.unsaved(), Places::new());
    for (path, starts) in places {
        let Some(file) = before.file(path) else {
            continue;
        };
        let (source, mut text, mut from) = (&before.sources.file(file).text, String::new(), 0);
        for &start in starts {
            text += source.get(from..start as usize).unwrap_or_default();
            moved
                .entry(path.clone())
                .or_default()
                .insert(text.len() as u32);
            text += new;
            from = start as usize + old.len();
        }
        texts.insert(path.clone(), text + source.get(from..).unwrap_or_default());
    }
    let after = Check::run(&before.root, workspace, texts);
    let errors = |app: &Check, code| {
        app.diagnostics
            .iter()
            .filter(|own| own.is_error && own.code == code)
            .count()
    };
    if let Some(fault) = after
        .diagnostics
        .iter()
        .find(|own| errors(&after, own.code) > errors(before, own.code))
    {
        return Err(fault.message.clone());
    }
    let (before, after) = (before.with_model(), after.with_model());
    // The model numbers declarations in their order, whatever their names.
    let targets = |app: &Check| {
        Vec::from_iter(
            app.views()
                .flat_map(|view| view.module.references.iter().map(|own| own.target)),
        )
    };
    let sizes = |app: &Check| {
        let textures = app
            .textures
            .iter()
            .map(|own| (own.plan.size, own.plan.format));
        (
            Vec::from_iter(app.buffers.iter().map(|own| own.size)),
            Vec::from_iter(textures),
        )
    };
    let renamed = words_at(after, &moved);
    let is_joined = |&word: &usize| {
        mentions::of(after, word)
            .iter()
            .any(|own| !renamed.contains(own))
    };
    if targets(before) != targets(after) {
        Err("some name would then mean another declaration".into())
    } else if renamed.first().is_some_and(is_joined) {
        Err("the app has that name already".into())
    } else if !before.is_incomplete && sizes(before) != sizes(after) {
        Err("the size or the format of a resource follows from its name".into())
    } else {
        Ok(())
    }
}
