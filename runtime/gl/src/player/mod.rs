//! A plan loaded into a context. It knows neither the window nor the frame loop.

mod blame;
mod execute;
mod programs;
mod screen;
mod succession;
mod textures;
mod upload;

use crate::api::{Buffer, Gl, GpuTimer, Program, Sampler, Snapshot, Texture, VertexArray};
use glslc_plan::{
    Barriers, BufferId, FormatClass, Plan, PlanFile, ProgramId, Target, TextureId, Upload,
    VertexLayout,
};
use glslrun_backend::{Carried, CarriedBuffer, Error, Opening, Output, Timed};
use screen::Screen;
use std::cell::Cell;
use std::collections::{HashMap, hash_map::Entry};
use std::rc::Rc;
use textures::Textures;
use upload::Staging;

pub struct Player {
    gl: Gl,
    file: Rc<PlanFile>,
    buffers: Vec<Rc<Buffer>>,
    textures: Textures,
    samplers: Vec<Sampler>,
    programs: Vec<Rc<Program>>,
    /// For each of the plan's settings, those that this driver's linker kept.
    locations: Vec<Vec<(ProgramId, u32)>>,
    vertex_arrays: Vec<VertexArray>,
    uploads: Vec<Staging>,
    quit: Option<(BufferId, Snapshot)>,
    /// Each is made when it is first asked for.
    snapshots: HashMap<BufferId, Snapshot>,
    /// One for each program, or none.
    timers: Vec<GpuTimer>,
    screen: Screen,
    program: Cell<Option<ProgramId>>,
    target: Cell<Option<Target>>,
    /// Bound only for the draws that read it.
    count_buffer: Cell<Option<BufferId>>,
    /// The pass is at a level that its textures lack.
    lacks_level: Cell<bool>,
    started: bool,
    /// A resize or a setting has changed what the still passes read.
    is_disturbed: Cell<bool>,
    /// Stands in for the first frame, after a reload.
    opening: Option<Vec<Opening>>,
}

impl Player {
    pub fn load(
        gl: &Gl,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
        predecessor: Option<&Player>,
    ) -> Result<Self, Error> {
        let plan = file.plan();
        let buffers = load_buffers(gl, &file, &carried, predecessor)?;
        let programs = programs::load(gl, &file, predecessor)?;
        let player = Player {
            gl: gl.clone(),
            textures: Textures::load(gl, &file, size, &carried, predecessor)?,
            samplers: each(&plan.gl.samplers, |sampler| Sampler::new(gl, sampler))?,
            locations: programs::locate_settings(plan, &programs),
            programs,
            vertex_arrays: each(&plan.gl.vertex_layouts, |layout| {
                VertexArray::new(gl, &layout_name(plan, layout), layout, &buffers)
            })?,
            uploads: each(&plan.uploads, |upload| Staging::new(gl, upload))?,
            quit: match plan.quit {
                Some(buffer) => Some((buffer, Snapshot::new(gl, "quit flag on its way", 4)?)),
                None => None,
            },
            timers: Vec::new(),
            screen: Screen::new(gl, &plan.window, size, output)?,
            program: Cell::new(None),
            target: Cell::new(None),
            count_buffer: Cell::new(None),
            lacks_level: Cell::new(false),
            snapshots: HashMap::new(),
            started: false,
            is_disturbed: Cell::new(false),
            opening: carried.first_frame,
            buffers,
            file,
        };
        gl.check().map(|()| player)
    }

    fn plan(&self) -> &Plan {
        self.file.plan()
    }

    pub fn set_values(&self, values: &[Vec<f64>]) -> Result<(), Error> {
        self.is_disturbed.set(true);
        for ((setting, locations), value) in
            self.plan().settings.iter().zip(&self.locations).zip(values)
        {
            for &(program, location) in locations {
                self.programs[program.index()].set_uniform(location, setting.ty, value)?;
            }
        }
        Ok(())
    }

    pub fn run_frame(&mut self, fill: &dyn Fn(&Upload, &mut [u8])) -> Result<(), Error> {
        for staging in &mut self.uploads {
            staging.fill(fill);
        }
        let started = std::mem::replace(&mut self.started, true);
        let (opening, code) = (self.opening.take(), &self.file.plan().gl);
        let is_disturbed = self.is_disturbed.take();
        match (
            opening,
            code.refresh_frame.as_ref().filter(|_| is_disturbed),
        ) {
            (Some(opening), _) => opening.iter().try_for_each(|part| self.open(part))?,
            (None, _) if !started => self.execute_checked(&code.first_frame)?,
            (None, Some(refresh)) => {
                self.execute_frame(refresh, |command| self.execute(command));
                self.gl.reset_state();
                self.restore_state();
            }
            (None, None) => self.execute_frame(&code.later_frames, |command| self.execute(command)),
        }
        Ok(())
    }

    pub fn set_timers(&mut self, are_wanted: bool) -> Result<(), Error> {
        if !are_wanted {
            self.timers.clear();
        }
        if !are_wanted || !self.timers.is_empty() {
            return Ok(());
        }
        self.timers = each(&self.programs, |_| GpuTimer::new(&self.gl))?;
        // llvmpipe's queries give nonsense until something has been drawn.
        self.screen.bind(&self.gl);
        self.gl.clear_output(0, FormatClass::Unorm, [0.0; 4]);
        self.rebind_target();
        Ok(())
    }

    pub fn has_quit(&self, waits: bool) -> bool {
        self.quit.as_ref().is_some_and(|(id, flag)| {
            flag.request(&self.buffers[id.index()]);
            flag.take(waits, |word| word != [0; 4]) == Some(true)
        })
    }

    pub fn request_snapshot(&mut self, id: BufferId) -> Result<(), Error> {
        let len = self.plan().buffers[id.index()].allocation() as usize;
        let snapshot = match self.snapshots.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Snapshot::new(&self.gl, "snapshot", len)?),
        };
        snapshot.request(&self.buffers[id.index()]);
        Ok(())
    }

    pub fn take_snapshot(&self, id: BufferId) -> Option<Vec<u8>> {
        self.snapshots.get(&id)?.take(false, <[u8]>::to_vec)
    }

    pub fn gpu_times(&self) -> Vec<Timed> {
        self.timers.iter().map(GpuTimer::timed).collect()
    }

    pub fn copy_picture_to_window(&self) {
        if self.screen.copy_to_window() {
            self.rebind_target();
        }
    }

    pub fn clear_window(&self) {
        self.borrow_state(|| {
            self.gl.bind_window(self.screen.size());
            (self.gl).clear_output(0, FormatClass::Unorm, [0.0, 0.0, 0.0, 1.0])
        });
    }

    /// Gives `work` OpenGL's initial state, and puts the app's state back after it.
    pub fn borrow_state<T>(&self, work: impl FnOnce() -> T) -> T {
        self.gl.reset_state();
        Sampler::bind(&self.gl, 0, None);
        let outcome = work();
        self.gl.reset_state();
        self.restore_state();
        outcome
    }

    pub fn set_output(&mut self, output: Output) -> Result<(), Error> {
        if output != self.screen.output() {
            self.screen = Screen::new(&self.gl, &self.plan().window, self.screen.size(), output)?;
            self.rebind_target();
        }
        Ok(())
    }

    pub fn resize(&mut self, size: [u32; 2]) -> Result<(), Error> {
        let plan = self.file.plan();
        self.is_disturbed.set(true);
        self.gl.barrier(Barriers::ALL);
        self.textures.resize(&self.gl, plan, size)?;
        self.screen = Screen::new(&self.gl, &plan.window, size, self.screen.output())?;
        self.restore_state();
        self.gl.check()
    }

    /// Rebinds what the later frames may rely on.
    fn restore_state(&self) {
        if self.started {
            let commands = self.plan().gl.first_frame.iter();
            for command in commands.filter(|command| command.sets_state()) {
                self.execute(command);
            }
        }
    }

    /// The buffer, ready to be read back.
    pub fn finished_buffer(&self, id: BufferId) -> &Rc<Buffer> {
        self.gl.barrier(Barriers::ALL);
        for (index, staging) in self.uploads.iter().enumerate() {
            if !self.plan().frame_uploads.contains(&index.into()) {
                staging.write(&self.buffers);
            }
        }
        &self.buffers[id.index()]
    }

    /// The texture, ready to be read back.
    pub fn finished_texture(&self, id: TextureId) -> &Rc<Texture> {
        self.gl.barrier(Barriers::ALL);
        &self.textures[id]
    }

    /// The last frame, unless it was drawn straight into a window.
    pub fn picture(&self) -> Option<&Texture> {
        let picture = self.screen.picture();
        // Resolving it may have switched sRGB encoding, which the next frame relies on.
        self.rebind_target();
        picture
    }
}

fn each<T, U>(table: &[T], load: impl FnMut(&T) -> Result<U, Error>) -> Result<Vec<U>, Error> {
    table.iter().map(load).collect()
}

fn load_buffers(
    gl: &Gl,
    file: &PlanFile,
    carried: &Carried,
    predecessor: Option<&Player>,
) -> Result<Vec<Rc<Buffer>>, Error> {
    let load = |(index, buffer): (usize, &glslc_plan::Buffer)| {
        match (carried.buffers.get(&index.into()), predecessor) {
            (Some(&CarriedBuffer::Kept(id)), Some(old)) => {
                return Ok(Rc::clone(old.finished_buffer(id)));
            }
            (Some(CarriedBuffer::Filled(bytes)), _) => {
                return Buffer::new(gl, &buffer.name, buffer.allocation(), bytes).map(Rc::new);
            }
            _ => {}
        }
        let initial = buffer.initial.map_or(&[][..], |blob| file.blob(blob));
        Buffer::new(gl, &buffer.name, buffer.allocation(), initial)
            .map(Rc::new)
            .map_err(|error| {
                error.within(format!("buffer `{}` of {} bytes", buffer.name, buffer.size))
            })
    };
    file.plan().buffers.iter().enumerate().map(load).collect()
}

/// A layout goes by the buffers that it reads.
fn layout_name(plan: &Plan, layout: &VertexLayout) -> String {
    let buffers = layout.streams.iter().map(|stream| stream.buffer);
    let names: Vec<_> = (buffers.chain(layout.indices))
        .map(|id| plan.buffers[id.index()].name.as_str())
        .collect();
    if names.is_empty() {
        "no vertex inputs".into()
    } else {
        names.join(", ")
    }
}
