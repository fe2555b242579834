//! A plan loaded into a back end. It knows neither the window nor the frame loop.

mod size;
mod upload;

pub use size::check_size;

use crate::clock::Tick;
use crate::input::Input;
use glslc_plan::{BufferId, Plan, PlanFile};
use glslrun_backend::{Backend, Carried, Error, Output};
use std::rc::Rc;

pub struct App {
    backend: Box<dyn Backend>,
    file: Rc<PlanFile>,
    size: [u32; 2],
}

impl App {
    pub(crate) fn load(
        backend: Box<dyn Backend>,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<Self, Error> {
        let mut app = App {
            backend,
            file,
            size,
        };
        app.replace(Rc::clone(&app.file), size, output, carried)?;
        Ok(app)
    }

    /// Loads a plan in the place of its own. After an error, nothing has changed.
    pub(crate) fn replace(
        &mut self,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<(), Error> {
        self.backend.check_plan(file.plan())?;
        check_size(self.backend(), file.plan(), size)?;
        self.backend.load(Rc::clone(&file), size, output, carried)?;
        (self.file, self.size) = (file, size);
        Ok(())
    }

    pub fn plan(&self) -> &Plan {
        self.file.plan()
    }

    pub fn file(&self) -> &Rc<PlanFile> {
        &self.file
    }

    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub fn backend(&self) -> &dyn Backend {
        &*self.backend
    }

    /// Not for `load` and `resize`, which `replace` and `resize` check and keep track of.
    pub(crate) fn backend_mut(&mut self) -> &mut dyn Backend {
        &mut *self.backend
    }

    pub(crate) fn run_frame(&mut self, tick: Tick, input: &Input) -> Result<(), Error> {
        let size = self.size;
        (self.backend).run_frame(&|upload, bytes| upload::fill(upload, bytes, size, tick, input))
    }

    pub(crate) fn resize(&mut self, size: [u32; 2]) -> Result<(), Error> {
        if size != self.size {
            check_size(self.backend(), self.plan(), size)?;
            self.backend.resize(size)?;
            self.size = size;
        }
        Ok(())
    }

    /// All of it, with the padding after its last member.
    pub fn read_buffer(&self, id: BufferId) -> Result<Vec<u8>, Error> {
        self.read_buffer_start(id, self.plan().buffers[id.index()].allocation())
    }

    pub(crate) fn read_buffer_start(&self, id: BufferId, len: u64) -> Result<Vec<u8>, Error> {
        let range = 0..len;
        let mut parts = self.backend.read_buffer(id, &[range])?;
        Ok(parts.pop().unwrap_or_default())
    }
}
