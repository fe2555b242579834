//! The compiler's diagnostics and fixes, as the editor takes them.

use super::check::Check;
use super::documents::path_of;
use super::position;
use super::transport::notify;
use super::workspace::Workspace;
use glslc_syntax::diagnostic::Diagnostic;
use glslc_syntax::source::{FileId, Span};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{self as lsp, DiagnosticSeverity, Url};
use std::collections::{BTreeMap, HashMap};

/// What a file was last told, and the revision of its text then.
type Report = (Vec<lsp::Diagnostic>, Option<u64>);

#[derive(Default)]
pub struct Publisher {
    sent: BTreeMap<Url, Report>,
}

impl Publisher {
    /// Tells each file that was edited, or whose diagnostics have changed.
    pub fn publish(&mut self, workspace: &Workspace) {
        let open = &workspace.documents.open;
        let mut reports: BTreeMap<Url, Report> = open
            .values()
            .map(|document| (document.uri.clone(), (Vec::new(), Some(document.revision))))
            .collect();
        for check in &workspace.checks {
            let is_wanted = open.contains_key(&check.root)
                || open.keys().any(|path| check.file(path).is_some());
            for (uri, diagnostic) in all_of(workspace, check).into_iter().filter(|_| is_wanted) {
                let (list, _) = reports.entry(uri).or_default();
                // Several apps may find the same fault in a header.
                if !list.iter().any(|known| {
                    (known.range, &known.message) == (diagnostic.range, &diagnostic.message)
                }) {
                    list.push(diagnostic);
                }
            }
        }
        let gone = self.sent.keys().filter(|uri| !reports.contains_key(uri));
        let changed = reports
            .iter()
            .filter(|(uri, report)| self.sent.get(uri) != Some(report));
        for (uri, diagnostics) in gone
            .map(|uri| (uri, Vec::new()))
            .chain(changed.map(|(uri, (list, _))| (uri, list.clone())))
        {
            let version = open.get(&path_of(uri)).map(|document| document.version);
            notify::<PublishDiagnostics>(lsp::PublishDiagnosticsParams {
                uri: uri.clone(),
                diagnostics,
                version,
            });
        }
        self.sent = reports;
    }
}

fn all_of(workspace: &Workspace, check: &Check) -> Vec<(Url, lsp::Diagnostic)> {
    let root = workspace
        .documents
        .open
        .get(&check.root)
        .map(|document| &document.uri);
    if let Some(root) = root.filter(|_| check.has_crashed) {
        let message = "this file cannot be checked, which is a bug in glslc; the server's log has the details";
        return vec![(
            root.clone(),
            lsp::Diagnostic::new_simple(lsp::Range::default(), message.into()),
        )];
    }
    let mut all = Vec::new();
    for fault in &check.diagnostics {
        let mut diagnostic = convert(workspace, check, fault);
        let file = check.sources.file(fault.span.file);
        match (
            file.path
                .as_ref()
                .and_then(|_| workspace.documents.uri_of(file)),
            root,
        ) {
            (Some(uri), _) => all.push((uri, diagnostic)),
            // It lies in the library or in a `-D`, or the file cannot be read.
            (None, Some(root)) => {
                diagnostic.range = lsp::Range::default();
                diagnostic.message = format!("in {}: {}", file.name, diagnostic.message);
                all.push((root.clone(), diagnostic));
            }
            (None, None) => {}
        }
    }
    all.extend(root.into_iter().flat_map(|root| {
        faulty_includes(workspace, check)
            .into_iter()
            .map(|diagnostic| (root.clone(), diagnostic))
    }));
    all
}

/// Many editors show nothing of a closed file, so its first error also marks the `#include`.
fn faulty_includes(workspace: &Workspace, check: &Check) -> Vec<lsp::Diagnostic> {
    let root = check.file(&check.root);
    let open: Vec<_> = workspace
        .documents
        .open
        .keys()
        .filter_map(|path| check.file(path))
        .collect();
    let mut marks: BTreeMap<Span, lsp::Diagnostic> = BTreeMap::new();
    for fault in check
        .diagnostics
        .iter()
        .filter(|fault| fault.is_error && !open.contains(&fault.span.file))
    {
        let Some(include) = root.and_then(|root| include_leading_to(check, root, fault.span.file))
        else {
            continue;
        };
        marks.entry(include).or_insert_with(|| lsp::Diagnostic {
            range: position::range(&check.sources, include),
            message: format!("in an included file: {}", fault.message),
            related_information: related(
                workspace,
                check,
                &[(fault.span, "the error is here".into())],
            ),
            ..convert(workspace, check, fault)
        });
    }
    marks.into_values().collect()
}

/// The `#include` in `root` through which `file` is reached.
fn include_leading_to(check: &Check, root: FileId, file: FileId) -> Option<Span> {
    // A file is first included by one that was read before it.
    let (&path, _) = check
        .sources
        .includes
        .iter()
        .find(|(path, own)| **own == file && path.file < file)?;
    match path.file == root {
        true => Some(path),
        false => include_leading_to(check, root, path.file),
    }
}

fn convert(workspace: &Workspace, check: &Check, fault: &Diagnostic) -> lsp::Diagnostic {
    let mut lines = vec![fault.message.clone()];
    lines.extend(Some(fault.label.clone()).filter(|label| !label.is_empty()));
    lines.extend(fault.help.iter().map(|help| format!("help: {help}")));
    lsp::Diagnostic {
        range: position::range(&check.sources, fault.span),
        severity: Some(if fault.is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: Some(lsp::NumberOrString::String(fault.code.as_str().into())),
        source: Some("glslc".into()),
        message: lines.join("\n"),
        related_information: related(workspace, check, &fault.related),
        ..lsp::Diagnostic::default()
    }
}

fn related(
    workspace: &Workspace,
    check: &Check,
    places: &[(Span, String)],
) -> Option<Vec<lsp::DiagnosticRelatedInformation>> {
    let places = places.iter().filter_map(|(span, message)| {
        let location = workspace.location(check, *span)?;
        Some(lsp::DiagnosticRelatedInformation {
            location,
            message: message.clone(),
        })
    });
    Some(places.collect::<Vec<_>>()).filter(|places| !places.is_empty())
}

/// The fixes for the faults on the lines asked about.
pub fn quick_fixes(workspace: &Workspace, params: &lsp::CodeActionParams) -> Vec<lsp::CodeAction> {
    let mut actions: Vec<lsp::CodeAction> = Vec::new();
    if params
        .context
        .only
        .as_ref()
        .is_some_and(|kinds| !kinds.contains(&lsp::CodeActionKind::QUICKFIX))
    {
        return actions;
    }
    for (check, file) in workspace.checks_of(&params.text_document.uri) {
        let is_asked = |fault: &&Diagnostic| {
            let range = position::range(&check.sources, fault.span);
            fault.span.file == file
                && range.start.line <= params.range.end.line
                && params.range.start.line <= range.end.line
        };
        for action in check
            .diagnostics
            .iter()
            .filter(is_asked)
            .filter_map(|fault| quick_fix(workspace, check, fault))
        {
            if actions.iter().all(|known| known.edit != action.edit) {
                actions.push(action);
            }
        }
    }
    actions
}

fn quick_fix(workspace: &Workspace, check: &Check, fault: &Diagnostic) -> Option<lsp::CodeAction> {
    let (span, text) = fault.fix.as_ref()?;
    check.sources.file(span.file).path.as_ref()?;
    let place = workspace.location(check, *span)?;
    let edit = lsp::TextEdit::new(place.range, text.clone());
    Some(lsp::CodeAction {
        title: match (check.sources.text(*span).trim(), text.trim()) {
            ("", new) if new.starts_with('#') => format!("Add `{new}`"),
            ("", new) => format!("Insert `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (old, new) => format!("Change `{old}` to `{new}`"),
        },
        kind: Some(lsp::CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert(workspace, check, fault)]),
        edit: Some(lsp::WorkspaceEdit::new(HashMap::from([(
            place.uri,
            vec![edit],
        )]))),
        is_preferred: Some(true),
        ..lsp::CodeAction::default()
    })
}
