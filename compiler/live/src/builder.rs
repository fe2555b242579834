//! The thread that compiles the app each time its files change, while the window goes on drawing.

use super::once::Recipes;
use super::watcher::{Stopper, Watcher};
use glslc_pipeline::compile::{Compilation, Compiler};
use glslc_pipeline::library::WORK_GROUP_BUFFER;
use glslc_pipeline::options::Options;
use glslc_plan::PlanFile;
use glslc_syntax::diagnostic::render;
use glslc_syntax::source::Sources;
use glslrun::{Error, STACK_BYTES};
use glslrun_gl::{Context, Handover, tend_hidden_windows};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

const INTERRUPT_POLL: Duration = Duration::from_millis(100);

pub struct Project {
    pub app: PathBuf,
    pub options: Options,
    /// Shows a build's errors and warnings in the terminal.
    pub report: Box<dyn Fn(&Compilation) + Send>,
}

pub struct Build {
    pub plan: PlanFile,
    pub recipes: Recipes,
}

/// What has happened since it was last asked.
#[derive(Default)]
pub struct News {
    /// The latest that was good.
    pub build: Option<Build>,
    /// Of the very latest, with a terminal's colours.
    pub errors: Option<String>,
}

/// Holds one piece of news, so that plans do not pile up behind a minimised window.
type Mailbox = Arc<Mutex<Option<News>>>;

pub struct Builder {
    mailbox: Mailbox,
    bell: Receiver<()>,
    stopper: Stopper,
    thread: Option<JoinHandle<Result<(), Error>>>,
}

impl Builder {
    pub fn start(project: Project) -> Result<Builder, Error> {
        let context = Handover::new(Context::headless()?)?;
        let (watcher, stopper) = Watcher::new();
        let mailbox = Mailbox::default();
        let (ring, bell) = mpsc::sync_channel(1);
        let shared = Arc::clone(&mailbox);
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || follow(&project, context, watcher, &shared, &ring))
            .map_err(|error| {
                Error::Machine(format!("cannot start the compiler's thread: {error}"))
            })?;
        // The first bell says that the thread has its driver.
        let has_driver = loop {
            match listen(&bell) {
                Err(RecvTimeoutError::Timeout) => {}
                heard => break heard.is_ok(),
            }
        };
        if !has_driver {
            return Err(thread
                .join()
                .ok()
                .and_then(Result::err)
                .unwrap_or_else(crashed));
        }
        Ok(Builder {
            mailbox,
            bell,
            stopper,
            thread: Some(thread),
        })
    }

    pub fn news(&self) -> Option<News> {
        self.mailbox
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    /// `None` after Ctrl-C, which a run that records has taken over. No window may be open.
    pub fn wait(&self) -> Result<Option<News>, Error> {
        while !glslrun::was_interrupted() {
            if let Some(news) = self.news() {
                return Ok(Some(news));
            }
            if listen(&self.bell) == Err(RecvTimeoutError::Disconnected) {
                return Err(crashed());
            }
        }
        Ok(None)
    }
}

impl Drop for Builder {
    /// A driver may crash if the process ends while another thread is inside it.
    fn drop(&mut self) {
        self.stopper.stop();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn listen(bell: &Receiver<()>) -> Result<(), RecvTimeoutError> {
    tend_hidden_windows();
    bell.recv_timeout(INTERRUPT_POLL)
}

fn crashed() -> Error {
    Error::Input("the compiler has stopped, which is a bug in glslc".into())
}

fn follow(
    project: &Project,
    context: Handover,
    mut watcher: Watcher,
    mailbox: &Mailbox,
    ring: &SyncSender<()>,
) -> Result<(), Error> {
    let compiler = Compiler::new(Some(glslc_driver::on(context.receive()?)));
    let _ = ring.try_send(());

    loop {
        let compilation = compiler.compile(&project.app, &project.options, Sources::default());
        // A file that changed under the build may have been read half written.
        if watcher.follow(&compilation.sources.dependencies) {
            (project.report)(&compilation);
            let outcome = finish(compilation);
            let mut slot = mailbox.lock().unwrap_or_else(PoisonError::into_inner);
            let news = slot.get_or_insert_default();
            match outcome {
                Ok(build) => (news.build, news.errors) = (Some(build), None),
                Err(errors) => news.errors = Some(errors),
            }
            let _ = ring.try_send(());
        }

        if !watcher.wait_for_change() {
            return Ok(());
        }
    }
}

fn finish(compilation: Compilation) -> Result<Build, String> {
    let Some(bytes) = compilation.plan else {
        let errors = compilation
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error);
        return Err(errors
            .map(|error| render::human(error, &compilation.sources, true))
            .collect());
    };
    let plan = PlanFile::decode(bytes).map_err(|error| {
        let error = Error::Input(format!(
            "glslc made a plan that it cannot run, which is a bug in glslc ({error})"
        ));
        glslrun::report(&error);
        super::overlay::text_of(&error)
    })?;
    Ok(Build {
        plan,
        recipes: Recipes {
            programs: (compilation.programs.iter())
                .map(|program| (program.id.to_string(), program.recipe()))
                .collect(),
            count_writers: (compilation.programs.iter())
                .filter(|program| program.writes_buffer(WORK_GROUP_BUFFER))
                .map(|program| program.recipe())
                .collect(),
            shared_depths: compilation.shared_depths,
        },
    })
}
