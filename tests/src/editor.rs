//! A language client, which speaks to `glslc lsp` over its standard input and output.

use crate::{App, Invocation};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only a hang should reach this, even on a crowded machine.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Files go by their names in the app's folder. The server is killed when this is dropped.
pub struct Editor {
    server: Child,
    inbox: Receiver<Value>,
    folder: PathBuf,
    /// What a URI has before the path.
    root: String,
    /// The source of both request ids and versions.
    counter: i64,
    versions: HashMap<String, i64>,
    /// Every notification so far.
    pub notifications: Vec<Value>,
}

impl Editor {
    pub fn new(app: &App) -> Editor {
        Editor::start(app, app.glslc("lsp")).initialized()
    }

    pub fn start(app: &App, server: Invocation) -> Editor {
        let mut server = server
            .env("XDG_CACHE_HOME", app.path(".cache"))
            .spawn_piped();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || {
            while read_message(&mut output).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        let folder = app.folder().canonicalize().unwrap();
        Editor {
            server,
            inbox,
            folder,
            root: "file://".into(),
            counter: 0,
            versions: HashMap::new(),
            notifications: Vec::new(),
        }
    }

    /// For a server under Wine, with the drive spelt as an editor does.
    pub fn on_drive(mut self, drive: &str) -> Editor {
        self.root = format!("file:///{drive}");
        self
    }

    pub fn initialized(mut self) -> Editor {
        let capabilities = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
        self.request(
            "initialize",
            json!({ "rootUri": uri(&self.root, &self.folder), "capabilities": capabilities }),
        );
        self.notify("initialized", json!({}));
        self
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn uri(&self, name: &str) -> String {
        uri(&self.root, &self.folder.join(name))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    #[track_caller]
    fn receive(&mut self) -> Value {
        let message = self
            .inbox
            .recv_timeout(TIMEOUT)
            .expect("the server fell silent");
        if message.get("method").is_some() {
            self.notifications.push(message.clone());
        }
        message
    }

    #[track_caller]
    pub fn next_response(&mut self) -> Value {
        loop {
            let message = self.receive();
            if message.get("method").is_none() {
                return message;
            }
        }
    }

    /// The whole response.
    #[track_caller]
    pub fn try_request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params })
                .to_string(),
        );
        let response = self.next_response();
        assert_eq!(response["id"], self.counter);
        response
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.try_request(method, params);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{method}: {response}"))
            .clone()
    }

    /// A `textDocument/…` request about one position.
    #[track_caller]
    pub fn ask(&mut self, feature: &str, name: &str, position: Value) -> Value {
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [] },
        });
        self.request(&format!("textDocument/{feature}"), params)
    }

    fn next_version(&mut self, name: &str) -> Value {
        self.counter += 1;
        self.versions.insert(name.into(), self.counter);
        json!({ "uri": self.uri(name), "version": self.counter })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let mut document = self.next_version(name);
        document["languageId"] = "glsl".into();
        document["text"] = text.into();
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// A null range stands for the whole text.
    pub fn edit(&mut self, name: &str, range: Value, text: &str) {
        let params = json!({ "textDocument": self.next_version(name), "contentChanges": [{ "range": range, "text": text }] });
        self.notify("textDocument/didChange", params);
    }

    pub fn close(&mut self, name: &str) {
        self.versions.remove(name);
        self.notify(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": self.uri(name) } }),
        );
    }

    /// Waits until the file's newest diagnostics are for its current version, and are as expected.
    #[track_caller]
    pub fn diagnostics_when(
        &mut self,
        name: &str,
        is_expected: impl Fn(&[Value]) -> bool,
    ) -> Vec<Value> {
        let (uri, version) = (self.uri(name), self.versions.get(name).copied());
        loop {
            let newest = self
                .notifications
                .iter()
                .map(|note| &note["params"])
                .rfind(|params| params["uri"] == uri);
            let current = newest.filter(|params| params["version"].as_i64() == version);
            match current.and_then(|params| params["diagnostics"].as_array()) {
                Some(list) if is_expected(list) => return list.clone(),
                _ => drop(self.receive()),
            }
        }
    }

    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.diagnostics_when(name, |_| true)
    }

    pub fn close_input(&mut self) {
        self.server.stdin = None;
    }

    #[track_caller]
    pub fn exit_status(mut self) -> Option<i32> {
        crate::wait_for(|| {
            self.server
                .try_wait()
                .unwrap()
                .ok_or("the server still runs".into())
        })
        .code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn uri(root: &str, path: &Path) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!(
        "{root}{}",
        path.to_str()
            .unwrap()
            .bytes()
            .map(encode)
            .collect::<String>()
    )
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output
            .read_line(&mut header)
            .ok()
            .filter(|&read| read > 0)?;
    }
    let mut body = vec![
        0;
        header
            .strip_prefix("Content-Length: ")?
            .trim()
            .parse()
            .ok()?
    ];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
