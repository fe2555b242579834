//! A plan loaded into a context. It knows neither the window nor the frame loop.

mod blame;
mod execute;
mod programs;
mod requirements;
mod screen;
mod succession;
mod textures;
mod upload;

pub use requirements::check_size;
pub use screen::Output;
pub use succession::{Carried, Opening};

use crate::Error;
use crate::clock::Tick;
use crate::gl::{Buffer, Flag, Gl, GpuTimer, Program, Sampler, Texture, Timed, VertexArray};
use crate::input::Input;
use glslc_plan::{
    Barriers, BufferId, Command, FormatClass, Plan, PlanFile, ProgramId, Setting, Target,
    TextureId, VertexLayout,
};
use screen::Screen;
use std::cell::Cell;
use std::rc::Rc;
use textures::Textures;
use upload::Staging;

pub struct App {
    gl: Gl,
    file: Rc<PlanFile>,
    buffers: Vec<Rc<Buffer>>,
    textures: Textures,
    samplers: Vec<Sampler>,
    programs: Vec<Rc<Program>>,
    /// The plan's, with the locations that this driver's linker kept.
    settings: Vec<Setting>,
    vertex_arrays: Vec<VertexArray>,
    uploads: Vec<Staging>,
    quit: Option<(BufferId, Flag)>,
    /// One for each program, or none.
    timers: Vec<GpuTimer>,
    screen: Screen,
    program: Cell<Option<ProgramId>>,
    target: Cell<Option<Target>>,
    /// Bound only for the draws that read it.
    count_buffer: Cell<Option<BufferId>>,
    started: bool,
    /// Stands in for the first frame, after a reload.
    opening: Option<Vec<Opening>>,
}

impl App {
    pub(crate) fn load(
        gl: &Gl,
        file: PlanFile,
        size: [u32; 2],
        output: Output,
    ) -> Result<Self, Error> {
        App::load_with(gl, Rc::new(file), size, output, Carried::default(), None)
    }

    fn load_with(
        gl: &Gl,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
        predecessor: Option<&App>,
    ) -> Result<Self, Error> {
        let plan = file.plan();
        requirements::check(gl, plan)?;
        check_size(gl, plan, size)?;
        let buffers = load_buffers(gl, &file, &carried)?;
        let programs = programs::load(gl, &file, predecessor)?;
        let app = App {
            gl: gl.clone(),
            textures: Textures::load(gl, &file, size, &carried)?,
            samplers: each(&plan.samplers, |sampler| Sampler::new(gl, sampler))?,
            settings: programs::locate_settings(plan, &programs),
            programs,
            vertex_arrays: each(&plan.vertex_layouts, |layout| {
                VertexArray::new(gl, &layout_name(plan, layout), layout, &buffers)
            })?,
            uploads: each(&plan.uploads, |upload| Staging::new(gl, upload))?,
            quit: match plan.quit {
                Some(buffer) => Some((buffer, Flag::new(gl, "quit flag on its way")?)),
                None => None,
            },
            timers: Vec::new(),
            screen: Screen::new(gl, &plan.window, size, output)?,
            program: Cell::new(None),
            target: Cell::new(None),
            count_buffer: Cell::new(None),
            started: false,
            opening: carried.first_frame,
            buffers,
            file,
        };
        gl.check().map(|()| app)
    }

    pub fn plan(&self) -> &Plan {
        self.file.plan()
    }

    pub fn file(&self) -> &Rc<PlanFile> {
        &self.file
    }

    pub fn gl(&self) -> &Gl {
        &self.gl
    }

    /// Gives each of the plan's settings its value.
    pub fn set(&self, values: &[Vec<f64>]) -> Result<(), Error> {
        for (setting, value) in self.settings.iter().zip(values) {
            for &(program, location) in &setting.locations {
                self.programs[program.index()].set_uniform(location, setting.ty, value)?;
            }
        }
        Ok(())
    }

    pub(crate) fn run_frame(&mut self, tick: Tick, input: &Input) -> Result<(), Error> {
        for staging in &mut self.uploads {
            staging.fill(self.screen.size(), tick, input);
        }
        let started = std::mem::replace(&mut self.started, true);
        match self.opening.take() {
            Some(opening) => opening.iter().try_for_each(|part| self.open(part))?,
            None if started => {
                self.execute_frame(&self.plan().later_frames, |command| self.execute(command))
            }
            None => self.execute_checked(&self.plan().first_frame)?,
        }
        Ok(())
    }

    /// Whether each program is measured on the GPU from the next frame on.
    pub(crate) fn set_timers(&mut self, are_wanted: bool) -> Result<(), Error> {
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

    /// Whether it has called `quit()`. Unless this `waits` for the GPU, the answer may be late.
    pub(crate) fn has_quit(&self, waits: bool) -> bool {
        (self.quit.as_ref()).is_some_and(|(id, flag)| flag.is_set(&self.buffers[id.index()], waits))
    }

    /// Each program's name, and the measurements that have arrived. This never waits.
    pub fn gpu_times(&self) -> impl Iterator<Item = (&str, Timed)> {
        let programs = self.plan().programs.iter().zip(&self.timers);
        programs.map(|(program, timer)| (program.name.as_str(), timer.timed()))
    }

    /// Puts the frame in the window's own framebuffer, if it was not drawn there.
    pub fn present(&self) {
        if self.screen.copy_to_window() {
            self.rebind_target();
        }
    }

    /// For where the picture does not reach.
    pub(crate) fn clear_window(&self) {
        self.draw_over(self.size(), || {
            self.gl
                .clear_output(0, FormatClass::Unorm, [0.0, 0.0, 0.0, 1.0])
        });
    }

    /// Gives `draw` the window and OpenGL's initial state, and puts the app's state back after it.
    pub fn draw_over<T>(&self, size: [u32; 2], draw: impl FnOnce() -> T) -> T {
        self.gl.reset_state();
        Sampler::bind(&self.gl, 0, None);
        self.gl.bind_window(size);
        let drawn = draw();
        self.gl.reset_state();
        self.restore_state();
        drawn
    }

    pub(crate) fn set_output(&mut self, output: Output) -> Result<(), Error> {
        if output != self.screen.output() {
            self.screen = Screen::new(&self.gl, &self.plan().window, self.size(), output)?;
            self.rebind_target();
        }
        Ok(())
    }

    /// Remakes what has the window's size. Nothing restarts.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<(), Error> {
        if size == self.screen.size() {
            return Ok(());
        }
        let plan = self.file.plan();
        check_size(&self.gl, plan, size)?;
        self.gl.barrier(Barriers::ALL);
        self.textures.resize(&self.gl, plan, size)?;
        self.screen = Screen::new(&self.gl, &plan.window, size, self.screen.output())?;
        self.restore_state();
        self.gl.check()
    }

    /// Rebinds what the later frames may rely on.
    fn restore_state(&self) {
        if self.started {
            let commands = self.plan().first_frame.iter();
            for command in commands.filter(|command| command.sets_state()) {
                self.execute(command);
            }
        }
    }

    /// The buffer, ready to be read back.
    pub fn finished_buffer(&self, id: BufferId) -> &Rc<Buffer> {
        self.gl.barrier(Barriers::ALL);
        for (index, staging) in self.uploads.iter().enumerate() {
            if !self
                .plan()
                .first_frame
                .contains(&Command::Upload(index.into()))
            {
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

    pub fn size(&self) -> [u32; 2] {
        self.screen.size()
    }
}

fn each<T, U>(table: &[T], load: impl FnMut(&T) -> Result<U, Error>) -> Result<Vec<U>, Error> {
    table.iter().map(load).collect()
}

fn load_buffers(gl: &Gl, file: &PlanFile, carried: &Carried) -> Result<Vec<Rc<Buffer>>, Error> {
    let load = |(index, buffer): (usize, &glslc_plan::Buffer)| {
        if let Some(kept) = carried.buffers.get(&index.into()) {
            return Ok(Rc::clone(kept));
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
