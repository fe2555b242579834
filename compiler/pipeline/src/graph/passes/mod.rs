//! Resolves each program into a pass: the resources that it uses, and the work that it does.

pub mod dispatch;
pub mod draw;
pub mod effects;
mod target;
pub mod uses;
mod vertex;

pub use target::{Targets, add_shared_depths};

use super::needs::Needs;
use super::resources::{Ports, Resources};
use crate::app::{App, Program};
use dispatch::DispatchCall;
use draw::DrawPass;
use glslc_plan::{Limit, TextureId};
use glslc_syntax::diagnostic::{Diagnostics, Result};
use glslc_syntax::params::app::AppParams;
use glslc_syntax::params::program::{Dispatch, Draw};
use target::SharedDepths;
use uses::Uses;

#[derive(Clone)]
pub struct Pass {
    pub program: Program,
    pub once: bool,
    pub repeat: u32,
    /// Each iteration runs for each of these, if it has any, and within that for each layer.
    pub levels: Vec<u32>,
    pub by_layer: bool,
    /// It serves the next pass, and runs before each of that one's runs, as far as it repeats.
    pub joins_next: bool,
    /// It need not run again before a resize, or a change of a setting.
    pub is_still: bool,
    /// The copies of its targets that it gets by trading textures with those.
    pub swaps: Vec<TextureId>,
    pub ports: Ports,
    pub uses: Uses,
    pub work: Work,
}

#[derive(Clone)]
pub enum Work {
    Dispatch(DispatchCall),
    Draw(DrawPass),
}

impl Pass {
    /// It runs once in every frame.
    pub fn new(program: Program, uses: Uses, work: Work) -> Pass {
        Pass {
            program,
            once: false,
            repeat: 1,
            levels: Vec::new(),
            by_layer: false,
            joins_next: false,
            is_still: false,
            swaps: Vec::new(),
            ports: Ports::default(),
            uses,
            work,
        }
    }

    /// The texture whose size decides its work groups.
    pub fn covered(&self) -> Option<TextureId> {
        match self.work {
            Work::Dispatch(DispatchCall::Over { texture, .. }) => Some(texture),
            _ => None,
        }
    }

    pub fn window_draw(&self) -> Option<&DrawPass> {
        self.draw()
            .filter(|draw| draw.targets.framebuffer.is_none())
    }

    pub fn draw(&self) -> Option<&DrawPass> {
        match &self.work {
            Work::Draw(draw) => Some(draw),
            Work::Dispatch(_) => None,
        }
    }
}

/// Leaves out the programs that have errors.
pub fn resolve(
    app: &App,
    resources: &Resources,
    depths: &SharedDepths,
    needs: &mut Needs,
    diagnostics: &mut Diagnostics,
) -> Vec<Pass> {
    let mut resolver = Resolver {
        app: &app.params.app,
        resources,
        depths,
        needs,
        diagnostics,
    };
    let programs = app.programs.iter().zip(&resources.ports);
    programs
        .filter_map(|(program, ports)| resolver.pass(program, ports))
        .collect()
}

struct Resolver<'a> {
    app: &'a AppParams,
    resources: &'a Resources,
    depths: &'a SharedDepths,
    needs: &'a mut Needs,
    diagnostics: &'a mut Diagnostics,
}

impl Resolver<'_> {
    fn pass(&mut self, program: &Program, ports: &Ports) -> Option<Pass> {
        let names_exist = self.check_block_names(program);
        let is_hidden = self.resources.has_faulty_buffer || self.resources.is_incomplete;
        if !names_exist || !program.is_valid() || program.params.is_damaged || is_hidden {
            return None;
        }
        let uses = Uses::of(program, self.resources)?;
        for output in &ports.outputs {
            (self.needs).limit(
                Limit::DrawBuffers,
                output.locations().end,
                output.name.site(),
            );
        }
        let work = self.work(program, ports);
        Some(Pass {
            work: self.diagnostics.keep(work)??,
            program: program.clone(),
            once: program.params.once,
            repeat: program
                .params
                .repeat
                .as_ref()
                .map_or(1, |repeat| repeat.value),
            levels: match program.params.levels.as_ref().map(|levels| levels.value) {
                Some((first, last)) if first <= last => (first..=last).collect(),
                Some((first, last)) => (last..=first).rev().collect(),
                None => Vec::new(),
            },
            by_layer: program.params.by_layer.is_some(),
            joins_next: false,
            is_still: false,
            swaps: Vec::new(),
            ports: ports.clone(),
            uses,
        })
    }

    /// Also where the program's code has errors, so that all faults come in one run.
    fn check_block_names(&mut self, program: &Program) -> bool {
        let params = &program.params;
        let mut names: Vec<_> = (params.vbo.iter())
            .chain(params.ebo.iter().map(|(name, _)| name))
            .chain(params.instance_vbos.iter().map(|stream| &stream.buffer))
            .collect();
        if let Some(Draw::Indirect { commands, count }) =
            params.draw.as_ref().map(|draw| &draw.value)
        {
            names.extend([commands].into_iter().chain(count));
        }
        if let Some(Dispatch::Indirect(name)) =
            params.dispatch.as_ref().map(|dispatch| &dispatch.value)
        {
            names.push(name);
        }
        let faults: Vec<_> = (names.iter())
            .filter_map(|name| Some((name, self.resources.buffers.find(name).err()?)))
            .collect();
        let all_exist = faults.is_empty();
        let is_hidden = |name: &str| self.resources.hidden_names.contains(name);
        let news = faults
            .into_iter()
            .filter(|(name, _)| !is_hidden(&name.value));
        self.diagnostics.extend(news.map(|(_, fault)| fault));
        all_exist
    }

    fn work(&mut self, program: &Program, ports: &Ports) -> Result<Option<Work>> {
        let Resources {
            buffers, textures, ..
        } = self.resources;
        if program.is_compute() {
            let local_size = program.stages[0].module.local_size().unwrap_or([1; 3]);
            let call = dispatch::resolve(program, local_size, self.resources, self.needs)?;
            return Ok(Some(Work::Dispatch(call)));
        }
        let Some(targets) =
            target::resolve(program, &ports.outputs, textures, self.depths, self.needs)?
        else {
            return Ok(None);
        };
        let draw = draw::resolve(
            program,
            self.app,
            &ports.inputs,
            targets,
            buffers,
            self.needs,
        )?;
        draw::check_geometry_input(program, draw.assembly.primitive)?;
        Ok(Some(Work::Draw(draw)))
    }
}
