//! The one diagnostic type, which feeds the terminal and the editor.

mod code;
mod echoes;

pub mod render;

pub use code::Code;
pub use glslc_text::{list, nearest};

use crate::source::Span;
use std::collections::HashSet;

#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

/// Boxed in `Diagnostic`, which travels in `Result`s.
#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    /// Follows from the code, unless warnings are denied.
    pub is_error: bool,
    pub message: String,
    pub span: Span,
    /// Written under the span.
    pub label: String,
    pub related: Vec<(Span, String)>,
    pub help: Vec<String>,
    /// Replacing that span with that text probably mends the fault.
    pub fix: Option<(Span, String)>,
}

pub type Result<T> = std::result::Result<T, Diagnostic>;

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Code {
    pub fn at(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details {
            code: self,
            is_error: !self.is_warning(),
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            help: Vec::new(),
            fix: None,
        }))
    }
}

impl Diagnostic {
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.0.label = text.into();
        self
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.related.push((span, text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help.push(text.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.fix = Some((span, replacement.into()));
        self
    }

    /// Offers the candidate nearest to `name`, which is the text of the span, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(best) => self.did_you_mean(best),
            None => self,
        }
    }

    pub fn did_you_mean(self, name: &str) -> Self {
        let span = self.span;
        self.help(format!("did you mean `{name}`?")).fix(span, name)
    }

    /// Like `suggest`, but lists the first few candidates when none is near.
    pub fn suggest_or_list(self, name: &str, what: &str, candidates: &[&str]) -> Self {
        match nearest(name, candidates.iter().copied()) {
            Some(best) => self.did_you_mean(best),
            None if candidates.is_empty() => self,
            None => self.help(format!("the {what} are {}", list(candidates))),
        }
    }
}

/// Collects diagnostics. Code that several stages share reports its fault once.
#[derive(Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    seen: HashSet<(Code, Span)>,
    /// With the repeats, and those that were not kept.
    error_count: usize,
}

impl Diagnostics {
    /// More than anyone reads, and few enough to render quickly.
    const MAX_KEPT: usize = 200;

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_first_error = diagnostic.is_error && !self.has_errors();
        self.error_count += usize::from(diagnostic.is_error);
        if (is_first_error || !self.is_full())
            && self.seen.insert((diagnostic.code, diagnostic.span))
        {
            self.list.push(diagnostic);
        }
    }

    /// Keeps the error, or hands back the value.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|diagnostic| self.push(diagnostic)).ok()
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.list.iter().filter(|diagnostic| diagnostic.is_error)
    }

    pub fn has_errors(&self) -> bool {
        self.error_count > 0
    }

    pub fn error_count(&self) -> usize {
        self.error_count
    }

    pub fn is_full(&self) -> bool {
        self.list.len() >= Self::MAX_KEPT
    }

    /// Errors first, each kind in the order of the source.
    pub fn finish(mut self, allowed: &[Code], deny_warnings: bool) -> Vec<Diagnostic> {
        self.list
            .retain(|diagnostic| diagnostic.is_error || !allowed.contains(&diagnostic.code));
        echoes::settle(&mut self.list);
        self.list
            .sort_by_key(|diagnostic| (!diagnostic.is_error, diagnostic.span));
        for diagnostic in &mut self.list {
            diagnostic.0.is_error |= deny_warnings;
        }
        self.list
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.push(diagnostic));
    }
}
