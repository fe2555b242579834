//! The three message formats.

use super::Diagnostic;
use crate::source::{FileId, Sources, Span};
use codespan_reporting::diagnostic::{self as report, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::json;

/// A longer line is generated or damaged, and showing it would bury the message.
const MAX_SHOWN_LINE: usize = 1000;

pub fn human(diagnostic: &Diagnostic, sources: &Sources, color: bool) -> String {
    let is_showable = |span: Span| {
        let file = sources.file(span.file);
        // A file that could not be read has no line to show.
        !file.text.is_empty()
            && file.line_range(file.line_of(span.start as usize)).len() <= MAX_SHOWN_LINE
    };
    let primary = Label::primary(diagnostic.span.file, diagnostic.span.range());
    let related = diagnostic
        .related
        .iter()
        .filter(|(span, _)| is_showable(*span));
    let related =
        related.map(|(span, text)| Label::secondary(span.file, span.range()).with_message(text));
    let severity = if diagnostic.is_error {
        report::Severity::Error
    } else {
        report::Severity::Warning
    };
    let report = report::Diagnostic::new(severity)
        .with_code(diagnostic.code.as_str())
        .with_message(&diagnostic.message)
        .with_labels(
            [primary.with_message(&diagnostic.label)]
                .into_iter()
                .chain(related)
                .collect(),
        )
        .with_notes(
            diagnostic
                .help
                .iter()
                .map(|help| format!("help: {help}"))
                .collect(),
        );
    let mut out = if color {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    let config = term::Config::default();
    if !is_showable(diagnostic.span)
        || term::emit_to_write_style(&mut out, &config, sources, &report).is_err()
    {
        return short(diagnostic, sources);
    }
    String::from_utf8_lossy(out.as_slice()).into_owned()
}

/// Counts the errors and points to `glslc explain`; empty if there are none.
pub fn closing_line(diagnostics: &[Diagnostic]) -> String {
    let mut errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error);
    let Some(first) = errors.next() else {
        return String::new();
    };
    let (count, which) = match errors.count() {
        0 => ("1 error".into(), "it"),
        others => (format!("{} errors", others + 1), "the first"),
    };
    let code = first.code.as_str();
    format!("{count}; `glslc explain {code}` says more about {which}\n")
}

pub fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let file = sources.file(diagnostic.span.file);
    let (line, column) = file.position(diagnostic.span.start);
    let (severity, code) = (severity(diagnostic), diagnostic.code.as_str());
    let message = diagnostic.message.replace('\n', " ");
    format!(
        "{}:{line}:{column}: {severity}[{code}]: {message}\n",
        file.name
    )
}

pub fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = |span: Span, key: &str, text: &str| {
        let file = sources.file(span.file);
        let ((line, column), (end_line, end_column)) =
            (file.position(span.start), file.position(span.end));
        json!({
            key: text, "file": file.name,
            "line": line, "column": column, "end_line": end_line, "end_column": end_column,
        })
    };
    let mut object = place(diagnostic.span, "message", &diagnostic.message);
    object["severity"] = json!(severity(diagnostic));
    object["code"] = json!(diagnostic.code.as_str());
    object["help"] = json!(diagnostic.help);
    object["related"] = diagnostic
        .related
        .iter()
        .map(|(span, text)| place(*span, "message", text))
        .collect();
    object["fix"] = json!(diagnostic.fix.as_ref().map(|(span, text)| place(
        *span,
        "replacement",
        text
    )));
    format!("{object}\n")
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error {
        "error"
    } else {
        "warning"
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, files::Error> {
        Ok(&self.file(id).name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, files::Error> {
        Ok(&self.file(id).text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, files::Error> {
        Ok(self.file(id).line_of(offset))
    }

    fn line_range(
        &'a self,
        id: FileId,
        line: usize,
    ) -> Result<std::ops::Range<usize>, files::Error> {
        Ok(self.file(id).line_range(line))
    }
}
