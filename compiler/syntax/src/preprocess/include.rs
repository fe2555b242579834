//! Finds and enters files.

use super::token::{Token, TokenKind, span_of, spell};
use super::{Origin, Walker};
use crate::diagnostic::{Code, Diagnostic, Result, nearest};
use crate::library;
use crate::source::{self, FileId, Span};
use glslc_grammar::{Fault, MAX_CONDITIONAL_DEPTH};
use std::io::ErrorKind;

const MAX_INCLUDE_DEPTH: usize = 64;
/// An include costs as much as this many tokens, so that empty files cannot multiply for ever.
const INCLUDE_COST: usize = 100;
/// Looking for a file asks the operating system.
const INCLUDE_STEPS: usize = 100;

impl Walker<'_, '_> {
    pub(super) fn file(&mut self, id: FileId, included_at: Span) {
        let file = self.shared.sources.file(id).clone();
        if self.shared.reported_files.insert(id) {
            self.shared
                .diagnostics
                .extend(file.document.faults.iter().map(|fault| describe(fault, id)));
        }
        let damages = |fault: &Fault| !matches!(fault, Fault::UnclosedConditional { .. });
        self.seen.is_damaged |= file.document.faults.iter().any(damages);
        if file.is_library {
            self.included_once.insert(id);
        }
        self.seen.is_shadertoy |= library::is_shadertoy(&file);
        self.enter(id, 0, file.text.len() as u32);
        self.includes.push((id, included_at));
        self.nodes(
            &file.document.nodes,
            Origin {
                file: id,
                is_library: file.is_library,
            },
        );
        self.includes.pop();
    }

    pub(super) fn include(&mut self, arguments: &[Token], directive: Span) -> Result<()> {
        let span = if arguments.is_empty() {
            directive
        } else {
            span_of(arguments)
        };
        self.shared.steps += INCLUDE_STEPS;
        let mut arguments = arguments.to_vec();
        arguments.pop_if(|last| last.is(";"));
        if arguments.first().is_some_and(Token::is_identifier) {
            arguments = self.expander().expand(arguments)?;
        }
        let id = match &arguments[..] {
            [path] if path.kind == TokenKind::String => {
                self.find_file(&path.unquoted(), span, true)?
            }
            [open, name @ .., close] if open.is("<") && close.is(">") => {
                self.find_module(&spell(name), span)?
            }
            _ => return Err(Code::BadDirective.at(span, "`#include` needs a \"path\" or a <name>")),
        };
        self.shared.sources.includes.insert(span, id);
        if self.included_once.contains(&id) {
            return Ok(());
        }
        self.check_depth(id, span)?;
        self.produced += INCLUDE_COST;
        self.file(id, span);
        Ok(())
    }

    /// An include guard lets a file be entered a second time, so only a third is a cycle.
    fn check_depth(&self, id: FileId, span: Span) -> Result<()> {
        let entries: Vec<_> = (0..self.includes.len())
            .filter(|&index| self.includes[index].0 == id)
            .collect();
        if let [first, second] = entries[..] {
            let names = self.includes[first..=second]
                .iter()
                .map(|(file, _)| self.shared.sources.file(*file).name.as_str());
            let message = format!(
                "these files include each other in a cycle: {}",
                names.collect::<Vec<_>>().join(" -> ")
            );
            return Err(Code::IncludeCycle
                .at(span, message)
                .help("put `#pragma once` at the top of each"));
        }
        if self.includes.len() > MAX_INCLUDE_DEPTH {
            return Err(Code::LimitExceeded.at(
                span,
                format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}"),
            ));
        }
        Ok(())
    }

    fn find_module(&mut self, name: &str, span: Span) -> Result<FileId> {
        if let Some(module) = self
            .shared
            .library
            .module(name.strip_suffix(".glsl").unwrap_or(name))
        {
            return Ok(self.shared.sources.add(module));
        }
        self.find_file(name, span, false).map_err(|_| {
            let fault =
                Code::UnreadableFile.at(span, format!("the standard library has no `<{name}>`"));
            if let Some(meant) = nearest(name, self.shared.library.module_names()) {
                return fault.did_you_mean(&format!("<{meant}>"));
            }
            // All of them, where other lists are cut short: this is how a user finds one.
            let mut modules: Vec<_> = (self.shared.library.module_names().into_iter())
                .map(|name| format!("`<{name}>`"))
                .collect();
            modules.sort();
            fault.help(format!("the modules are {}", modules.join(", ")))
        })
    }

    fn find_file(&mut self, name: &str, span: Span, look_beside: bool) -> Result<FileId> {
        let beside = look_beside.then(|| self.shared.sources.beside(span.file, name));
        let along = self
            .shared
            .include_dirs
            .iter()
            .map(|folder| folder.join(name.replace('\\', "/")));
        let paths: Vec<_> = beside.into_iter().chain(along).collect();
        for path in &paths {
            let cannot_read = |reason: &str| {
                Code::UnreadableFile.at(span, format!("cannot read `{}`: {reason}", path.display()))
            };
            // A pipe or a device might never end.
            if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                return Err(cannot_read("it is not a file"));
            }
            match self.shared.sources.load(path) {
                Ok(id) => return Ok(id),
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) if error.kind() == ErrorKind::FileTooLarge => {
                    let message = format!("cannot include `{}`: {error}", path.display());
                    return Err(Code::LimitExceeded.at(span, message));
                }
                Err(error) => return Err(cannot_read(&source::describe(&error))),
            }
        }
        let tried: Vec<_> = paths
            .iter()
            .map(|path| format!("`{}`", path.display()))
            .collect();
        let fault = Code::UnreadableFile.at(span, format!("cannot find `{name}` to include"));
        Err(match self.shared.library.module(name) {
            Some(_) => fault.did_you_mean(&format!("<{name}>")),
            None => fault.help(format!(
                "tried {}; `-I DIR` adds a folder",
                tried.join(", ")
            )),
        })
    }
}

fn describe(fault: &Fault, file: FileId) -> Diagnostic {
    let span = |range| Span::new(file, range);
    match *fault {
        Fault::UnclosedComment(start) => Code::UnclosedComment
            .at(span(start), "this comment is never closed")
            .help("end it with `*/`"),
        Fault::UnclosedConditional { opening, before } => {
            let fault = Code::UnclosedConditional
                .at(span(opening), "this block has no `#endif`")
                .label("opened here");
            match before {
                Some(next) => {
                    fault.related(span(next), "the `#endif` probably belongs before this")
                }
                None => fault.help("the file ends with the block still open"),
            }
        }
        Fault::Unopened(directive) => Code::MisplacedBranch.at(
            span(directive),
            "this directive has no `#if` or `#ifdef` to belong to",
        ),
        Fault::AfterElse {
            branch,
            earlier_else,
        } => Code::MisplacedBranch
            .at(span(branch), "no branch can follow an `#else`")
            .related(span(earlier_else), "the `#else` is here"),
        Fault::TooDeep(directive) => Code::LimitExceeded.at(
            span(directive),
            format!("conditionals nest deeper than the limit of {MAX_CONDITIONAL_DEPTH}"),
        ),
    }
}
