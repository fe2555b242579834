//! The language server. It only uses the pipeline, and nothing in the pipeline knows of it.
//!
//! `server` answers messages, `workspace` keeps each app compiled, and `meaning` asks the typed
//! model what a name stands for. The other modules are one feature or one conversion each.
#![doc(hidden)]

mod check;
mod completion;
mod describe;
mod diagnostics;
mod documents;
mod hover;
mod includers;
mod meaning;
mod mentions;
mod navigate;
mod outline;
mod position;
mod pragmas;
mod rename;
mod resources;
mod scope;
mod server;
mod signature;
mod transport;
mod words;
mod workspace;

use glslc_pipeline::options::Options;
use server::Server;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// Serves one editor on standard input and output. Returns whether it asked for a shutdown before
/// it left. Needs the compiler's large stack.
pub fn serve(options: Options) -> bool {
    let inbox = transport::listen();
    let mut server = Server::new(options);
    loop {
        // Checking waits until nothing else does, so a burst of edits is checked once.
        let next = inbox.try_recv().ok().or_else(|| {
            server.publish();
            wait(&inbox)
        });
        if !next.is_some_and(|message| server.handle(message).is_continue()) {
            return server.is_shut_down();
        }
    }
}

/// `None` when the editor has left. The driver's hidden window, if it has one, answers meanwhile.
fn wait<T>(inbox: &Receiver<T>) -> Option<T> {
    while glslrun_gl::tend_hidden_windows() {
        match inbox.recv_timeout(Duration::from_millis(100)) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return received.ok(),
        }
    }
    inbox.recv().ok()
}
