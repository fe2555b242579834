//! A plan loaded into a context. It knows neither the window nor the frame loop.

mod execute;
mod programs;
mod requirements;
mod screen;
mod textures;
mod upload;

pub use requirements::check_size;
pub use screen::Output;

use crate::Error;
use crate::clock::Tick;
use crate::gl::{Buffer, Gl, GpuTimer, Program, Sampler, Texture, Timed, VertexArray};
use crate::input::Input;
use glslc_plan::{
    Barriers, BufferId, Command, FormatClass, Plan, PlanFile, Target, TextureId, VertexLayout,
};
use screen::Screen;
use std::cell::Cell;
use textures::Textures;
use upload::Staging;

pub struct App {
    gl: Gl,
    file: PlanFile,
    buffers: Vec<Buffer>,
    textures: Textures,
    samplers: Vec<Sampler>,
    programs: Vec<Program>,
    vertex_arrays: Vec<VertexArray>,
    uploads: Vec<Staging>,
    /// One for each program, or none.
    timers: Vec<GpuTimer>,
    screen: Screen,
    target: Cell<Option<Target>>,
    /// Bound only for the draws that read it.
    count_buffer: Cell<Option<BufferId>>,
    started: bool,
}

impl App {
    pub fn load(gl: &Gl, file: PlanFile, size: [u32; 2], output: Output) -> Result<Self, Error> {
        let plan = file.plan();
        requirements::check(gl, plan)?;
        check_size(gl, plan, size)?;
        let buffers = load_buffers(gl, &file)?;
        let app = App {
            gl: gl.clone(),
            textures: Textures::load(gl, &file, size)?,
            samplers: each(&plan.samplers, |sampler| Sampler::new(gl, sampler))?,
            programs: programs::load(gl, &file)?,
            vertex_arrays: each(&plan.vertex_layouts, |layout| {
                VertexArray::new(gl, &layout_name(plan, layout), layout, &buffers)
            })?,
            uploads: each(&plan.uploads, |upload| Staging::new(gl, upload))?,
            timers: Vec::new(),
            screen: Screen::new(gl, &plan.window, size, output)?,
            target: Cell::new(None),
            count_buffer: Cell::new(None),
            started: false,
            buffers,
            file,
        };
        gl.check().map(|()| app)
    }

    pub fn plan(&self) -> &Plan {
        self.file.plan()
    }

    /// Gives each of the plan's settings its value.
    pub fn set(&self, values: &[Vec<f64>]) -> Result<(), Error> {
        for (setting, value) in self.plan().settings.iter().zip(values) {
            for &(program, location) in &setting.locations {
                self.programs[program.index()].set_uniform(location, setting.ty, value)?;
            }
        }
        Ok(())
    }

    pub fn run_frame(&mut self, tick: Tick, input: &Input) {
        for staging in &mut self.uploads {
            staging.fill(self.screen.size(), tick, input);
        }
        let plan = self.file.plan();
        let commands = if self.started {
            &plan.later_frames
        } else {
            &plan.first_frame
        };
        if self.timers.is_empty() {
            self.execute_all(commands);
        } else {
            self.execute_timed(commands);
        }
        self.started = true;
    }

    /// Measures each program on the GPU from now on.
    pub fn start_timers(&mut self) -> Result<(), Error> {
        self.timers = each(&self.programs, |_| GpuTimer::new(&self.gl))?;
        // llvmpipe's queries give nonsense until something has been drawn.
        self.screen.bind(&self.gl);
        self.gl.clear_output(0, FormatClass::Unorm, [0.0; 4]);
        self.rebind_target();
        Ok(())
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
    pub fn finished_buffer(&self, id: BufferId) -> &Buffer {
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
    pub fn finished_texture(&self, id: TextureId) -> &Texture {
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

fn load_buffers(gl: &Gl, file: &PlanFile) -> Result<Vec<Buffer>, Error> {
    each(&file.plan().buffers, |buffer| {
        let initial = buffer.initial.map_or(&[][..], |blob| file.blob(blob));
        Buffer::new(gl, &buffer.name, buffer.allocation(), initial).map_err(|error| {
            error.within(format!("buffer `{}` of {} bytes", buffer.name, buffer.size))
        })
    })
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
