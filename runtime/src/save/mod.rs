//! Keeps the `persist` buffers from one run to the next. No frame waits for the GPU or the disk.

mod place;
mod store;

use crate::app::App;
use crate::error::warn;
use crate::files::{check_writable, create_folder_of, is_name_of_app, is_same_file};
use crate::{Error, Options, interrupt};
use glslc_plan::{Buffer, BufferId, BufferRole, Plan, PlanFile, SavedBuffer, Values};
use glslrun_backend::{Carried, CarriedBuffer};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use store::Store;

const INTERVAL: Duration = Duration::from_secs(2);

pub struct Saves {
    store: Arc<Mutex<Store>>,
    ids: Vec<BufferId>,
    due: Instant,
    /// The first of `ids`, while the rest are on their way from the GPU.
    arrived: Option<Vec<SavedBuffer>>,
    writer: Option<JoinHandle<Result<(), Error>>>,
    has_warned: bool,
}

impl Saves {
    /// `None` if this run keeps nothing. What an earlier one kept goes into `fresh`.
    pub fn open(
        file: &PlanFile,
        options: &Options,
        fresh: &mut Carried,
    ) -> Result<Option<Saves>, Error> {
        let buffers = (0..).map(BufferId).zip(&file.plan().buffers);
        let kept: Vec<_> = buffers
            .filter(|(_, own)| own.role == BufferRole::Saved)
            .collect();
        if kept.is_empty() {
            if options.save_file.is_some() {
                warn("--save-file does nothing: no buffer of the app has the key `persist`");
            }
            return Ok(None);
        }
        let Some(path) = path(file.plan(), options)? else {
            return Ok(None);
        };
        interrupt::catch()?;
        let store = Store::open(path)?;
        for &(id, buffer) in &kept {
            if let Some(SavedBuffer { members, bytes, .. }) =
                store.buffers.iter().find(|own| own.name == buffer.name)
            {
                let mut start = buffer
                    .initial
                    .map_or(Vec::new(), |blob| file.blob(blob).to_vec());
                start.resize(buffer.size as usize, 0);
                Values { members, bytes }.migrate(&buffer.members, &mut start);
                fresh
                    .buffers
                    .insert(id, CarriedBuffer::Filled(start.into()));
            }
        }
        Ok(Some(Saves {
            store: Arc::new(Mutex::new(store)),
            ids: kept.into_iter().map(|(id, _)| id).collect(),
            due: Instant::now() + INTERVAL,
            arrived: None,
            writer: None,
            has_warned: false,
        }))
    }

    /// Takes the next step, if one is due: asks the GPU for copies, or hands them to a thread.
    pub fn tend(&mut self, app: &mut App) -> Result<(), Error> {
        let Some(arrived) = &mut self.arrived else {
            if Instant::now() >= self.due
                && self.writer.as_ref().is_none_or(JoinHandle::is_finished)
            {
                self.await_writer();
                (self.ids.iter()).try_for_each(|&id| app.backend_mut().request_snapshot(id))?;
                self.arrived = Some(Vec::new());
            }
            return Ok(());
        };
        for &id in &self.ids[arrived.len()..] {
            let Some(bytes) = app.backend_mut().take_snapshot(id) else {
                return Ok(());
            };
            arrived.push(saved(&app.plan().buffers[id.index()], bytes));
        }
        // A GPU that has been lost may have left anything in them.
        app.backend().check()?;
        let (store, buffers) = (
            Arc::clone(&self.store),
            self.arrived.take().unwrap_or_default(),
        );
        let write = move || lock(&store).update(buffers);
        self.writer = std::thread::Builder::new().spawn(write).ok();
        self.due = Instant::now() + INTERVAL;
        Ok(())
    }

    /// Waits for the GPU and for the disk.
    pub fn write_now(&mut self, app: &mut App) -> Result<(), Error> {
        self.await_writer();
        let read =
            |&id: &BufferId| Ok(saved(&app.plan().buffers[id.index()], app.read_buffer(id)?));
        let buffers = self.ids.iter().map(read).collect::<Result<_, Error>>()?;
        // Copies on their way are older than this.
        if self.arrived.take().is_some() {
            (self.ids.iter()).for_each(|&id| drop(app.backend_mut().take_snapshot(id)));
        }
        lock(&self.store).update(buffers)
    }

    /// The app goes on after a failure, since the next try may succeed.
    fn await_writer(&mut self) {
        if let Some(Ok(Err(error))) = self.writer.take().map(JoinHandle::join)
            && !std::mem::replace(&mut self.has_warned, true)
        {
            warn(format_args!("the app's progress is not saved: {error}"));
        }
    }
}

fn lock(store: &Mutex<Store>) -> MutexGuard<'_, Store> {
    store.lock().unwrap_or_else(PoisonError::into_inner)
}

fn saved(buffer: &Buffer, mut bytes: Vec<u8>) -> SavedBuffer {
    bytes.truncate(buffer.size as usize);
    SavedBuffer {
        name: buffer.name.clone(),
        members: buffer.members.clone(),
        bytes,
    }
}

fn path(plan: &Plan, options: &Options) -> Result<Option<PathBuf>, Error> {
    if let Some(path) = &options.save_file {
        let read = options
            .load
            .iter()
            .map(|load| load.destination())
            .chain(options.input.as_deref());
        let others = options.outputs().filter(|(flag, _)| *flag != "--save-file");
        let why = if others
            .map(|(_, other)| other)
            .chain(read)
            .any(|other| is_same_file(path, other))
        {
            "another flag names the same file"
        } else if is_name_of_app(path) {
            "that is a name for an app; choose one such as game.save"
        } else {
            create_folder_of(path)?;
            return check_writable(path).map(|()| Some(path.clone()));
        };
        return Err(Error::Usage(format!(
            "--save-file {}: {why}",
            path.display()
        )));
    }
    if options.headless {
        return Ok(None);
    }
    let path = place::of_title(&plan.window.title);
    if path.is_none() {
        warn(
            "the app's progress is not saved: this user has no data folder; name a file with --save-file",
        );
    }
    Ok(path)
}
