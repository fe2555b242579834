//! Decides which files are apps, and keeps each one checked.

use super::check::Check;
use super::documents::{Documents, path_of};
use super::includers;
use glslc_pipeline::compile::Compiler;
use glslc_pipeline::options::Options;
use glslc_syntax::source::{FileId, Span};
use lsp_types::{DidOpenTextDocumentParams, Location, Url};
use std::collections::BTreeMap;
use std::path::PathBuf;

pub struct Workspace {
    pub documents: Documents,
    pub folders: Vec<PathBuf>,
    pub options: Options,
    /// One for each open file that nothing includes, and for each app that includes an open file.
    pub checks: Vec<Check>,
    pub compiler: Compiler,
    /// The checks that newer ones have replaced, until `tidy`.
    replaced: Vec<Check>,
    /// By open file.
    includers: BTreeMap<PathBuf, Vec<PathBuf>>,
}

impl Workspace {
    pub fn new(options: Options) -> Self {
        Workspace {
            documents: Documents::default(),
            folders: Vec::new(),
            options,
            checks: Vec::new(),
            compiler: Compiler::new(glslc_driver::open().ok()),
            replaced: Vec::new(),
            includers: BTreeMap::new(),
        }
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let path = path_of(&params.text_document.uri);
        self.includers
            .insert(path.clone(), includers::find(&path, &self.folders));
        self.documents.open(params.text_document);
    }

    /// Checks again each app of which a file has changed.
    pub fn refresh(&mut self) {
        let open = &self.documents.open;
        self.includers.retain(|path, _| open.contains_key(path));
        let has_open_file = |check: &Check| open.keys().any(|path| check.file(path).is_some());
        let candidates: Vec<_> = self
            .includers
            .values()
            .flatten()
            .chain(open.keys())
            .collect();
        // The known apps go first, so that their headers need no check of their own.
        let (mut checks, mut stale): (Vec<_>, Vec<_>) = std::mem::take(&mut self.checks)
            .into_iter()
            .filter(|check| has_open_file(check) || candidates.contains(&&check.root))
            .partition(|check| check.is_fresh(&self.documents));
        let known: Vec<_> = stale.iter().map(|check| check.root.clone()).collect();
        for root in known.iter().chain(candidates) {
            let is_covered = checks
                .iter()
                .any(|check| check.root == *root || check.file(root).is_some());
            if !is_covered && (open.contains_key(root) || root.is_file()) {
                let mut check = Check::run(root, self, self.documents.unsaved());
                if let Some(previous) = stale.iter_mut().find(|previous| previous.root == *root) {
                    check.inherit(previous);
                }
                checks.push(check);
            }
        }
        self.replaced.extend(stale);
        // An edit may have made a file that stood alone part of an app.
        while let Some(included) = checks.iter().position(|inner| {
            checks
                .iter()
                .any(|outer| outer.root != inner.root && outer.file(&inner.root).is_some())
        }) {
            checks.remove(included);
        }
        checks.sort_by_key(|check| (!open.contains_key(&check.root), check.root.clone()));
        self.checks = checks;
    }

    /// Frees what edits have made useless. That takes a while, so diagnostics go out first.
    pub fn tidy(&mut self) {
        if !std::mem::take(&mut self.replaced).is_empty() {
            self.compiler.age();
        }
    }

    /// Each app that has this file, the open ones first.
    pub fn checks_of(&self, uri: &Url) -> impl Iterator<Item = (&Check, FileId)> + use<'_> {
        let path = path_of(uri);
        self.checks
            .iter()
            .filter_map(move |check| Some((check, check.file(&path)?)))
    }

    pub fn location(&self, check: &Check, span: Span) -> Option<Location> {
        let uri = self.documents.uri_of(check.sources.file(span.file))?;
        Some(Location::new(
            uri,
            super::position::range(&check.sources, span),
        ))
    }
}
