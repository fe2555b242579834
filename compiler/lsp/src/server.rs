//! The protocol's life cycle, and which feature answers which request.

use super::check::Cursor;
use super::diagnostics::{self, Publisher};
use super::transport::send;
use super::workspace::Workspace;
use super::{completion, hover, navigate, outline, position, rename, signature};
use glslc_pipeline::options::Options;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{self as lsp, TextDocumentPositionParams};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

type Answer<T = Value> = Result<T, (ErrorCode, String)>;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    phase: Phase,
    workspace: Workspace,
    publisher: Publisher,
    can_watch_files: bool,
    can_nest_symbols: bool,
}

impl Server {
    pub fn new(options: Options) -> Self {
        Server {
            phase: Phase::Starting,
            workspace: Workspace::new(options),
            publisher: Publisher::default(),
            can_watch_files: false,
            can_nest_symbols: false,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn handle(&mut self, message: Message) -> ControlFlow<()> {
        match message {
            Message::Request(request) => send(match guarded(|| self.answer(&request)) {
                Ok(result) => Response::new_ok(request.id, result),
                Err((code, message)) => Response::new_err(request.id, code as i32, message),
            }),
            Message::Notification(note) if note.method == "exit" => return ControlFlow::Break(()),
            Message::Notification(note) if self.phase == Phase::Serving => {
                if let Err((_, message)) = guarded(|| self.note(&note)) {
                    eprintln!("glslc: ignored {}: {message}", note.method);
                }
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    /// Checks what has changed, and sends the diagnostics that differ.
    pub fn publish(&mut self) {
        if self.phase == Phase::Serving {
            // The panic hook has written the cause to the editor's log.
            let _ = guarded(|| {
                self.workspace.refresh();
                self.publisher.publish(&self.workspace);
                self.workspace.tidy();
                Ok(())
            });
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let params = &request.params;
        let failed = |reason| (ErrorCode::RequestFailed, reason);
        let refuse = |code, reason: &str| Err((code, reason.into()));
        match (self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => Ok(self.initialize(params)),
            (Phase::Starting, _) => refuse(
                ErrorCode::ServerNotInitialized,
                "`initialize` must come first",
            ),
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refuse(
                ErrorCode::InvalidRequest,
                "the server is initialized already",
            ),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/completion") => {
                let trigger = params["context"]["triggerCharacter"].as_str();
                let cursor = self.cursors(params)?.into_iter().next();
                Ok(json!(
                    cursor.map(|cursor| completion::complete(cursor, trigger))
                ))
            }
            (_, "textDocument/hover") => Ok(json!(
                self.cursors(params)?.into_iter().find_map(hover::hover)
            )),
            (_, "textDocument/definition") => Ok(json!(
                self.cursors(params)?
                    .into_iter()
                    .find_map(navigate::definition)
            )),
            (_, "textDocument/references") => {
                let with_declarations = params["context"]["includeDeclaration"] != false;
                Ok(json!(navigate::references(
                    &self.cursors(params)?,
                    with_declarations
                )))
            }
            (_, "textDocument/signatureHelp") => Ok(json!(
                self.cursors(params)?.into_iter().find_map(signature::help)
            )),
            (_, "textDocument/prepareRename") => {
                let range = self
                    .cursors(params)?
                    .into_iter()
                    .next()
                    .map(rename::prepare);
                range.transpose().map(|range| json!(range)).map_err(failed)
            }
            (_, "textDocument/rename") => {
                let new_name = parse::<lsp::RenameParams>(params)?.new_name;
                let cursor = self.cursors(params)?.into_iter().next();
                let edit = cursor.map(|cursor| rename::rename(cursor, &new_name));
                edit.transpose().map(|edit| json!(edit)).map_err(failed)
            }
            (_, "textDocument/documentSymbol") => {
                let uri = parse::<lsp::DocumentSymbolParams>(params)?
                    .text_document
                    .uri;
                self.workspace.refresh();
                let found = self.workspace.checks_of(&uri).next();
                let symbols = found.map(|(check, file)| outline::outline(check, file));
                Ok(match self.can_nest_symbols {
                    true => json!(symbols),
                    false => json!(symbols.map(|symbols| outline::flatten(symbols, None, &uri))),
                })
            }
            (_, "textDocument/codeAction") => {
                let params = parse(params)?;
                self.workspace.refresh();
                Ok(json!(diagnostics::quick_fixes(&self.workspace, &params)))
            }
            (_, method) => refuse(
                ErrorCode::MethodNotFound,
                &format!("glslc does not answer `{method}`"),
            ),
        }
    }

    /// The request's place, in each app that has its file.
    fn cursors(&mut self, params: &Value) -> Answer<Vec<Cursor<'_>>> {
        let at: TextDocumentPositionParams = parse(params)?;
        self.workspace.refresh();
        let checks = self.workspace.checks_of(&at.text_document.uri);
        let cursors = checks.map(|(check, file)| Cursor {
            workspace: &self.workspace,
            check,
            file,
            offset: position::offset(&check.sources.file(file).text, at.position) as u32,
        });
        Ok(cursors.collect())
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let can = |path| params["capabilities"].pointer(path) == Some(&Value::Bool(true));
        self.can_watch_files = can("/workspace/didChangeWatchedFiles/dynamicRegistration");
        self.can_nest_symbols =
            can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders
            .map(|folder| &folder["uri"])
            .chain([&params["rootUri"]]);
        self.workspace.folders = uris
            .filter_map(|uri| parse::<lsp::Url>(uri).ok()?.to_file_path().ok())
            .map(|folder| glslc_syntax::source::canonical(&folder))
            .collect();
        self.phase = Phase::Serving;
        json!({
            "serverInfo": { "name": "glslc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": {
                    "openClose": true,
                    "change": lsp::TextDocumentSyncKind::INCREMENTAL,
                    "save": true,
                },
                "completionProvider": { "triggerCharacters": completion::TRIGGERS },
                "signatureHelpProvider": { "triggerCharacters": signature::TRIGGERS },
                "renameProvider": { "prepareProvider": true },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentSymbolProvider": true,
                "codeActionProvider": { "codeActionKinds": [lsp::CodeActionKind::QUICKFIX] },
            },
        })
    }

    /// Saves and changes on disk need no work here: `publish` follows, and compares the files.
    fn note(&mut self, note: &Notification) -> Answer<()> {
        match note.method.as_str() {
            "initialized" => self.watch_files(),
            "textDocument/didOpen" => self.workspace.open(parse(&note.params)?),
            "textDocument/didChange" => self.workspace.documents.change(parse(&note.params)?),
            "textDocument/didClose" => self.workspace.documents.close(parse(&note.params)?),
            _ => {}
        }
        Ok(())
    }

    fn watch_files(&self) {
        if self.can_watch_files {
            let watch = json!({ "registrations": [{
                "id": "files",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": [{ "globPattern": "**/*.glsl" }] },
            }]});
            send(Request::new(
                0.into(),
                "client/registerCapability".into(),
                watch,
            ));
        }
    }
}

fn parse<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// A bug in one feature must not take the others from the user.
fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a bug in glslc; the server's log has the details";
        Err((ErrorCode::InternalError, message.into()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_answer() {
        let answer: Answer = guarded(|| panic!("a bug"));
        assert!(matches!(answer, Err((ErrorCode::InternalError, _))));
    }
}
