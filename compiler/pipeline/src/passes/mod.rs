//! Resolves each program into a pass: its bindings, its linked code, and the work that it does.

pub mod bindings;
pub mod clipping;
pub mod dispatch;
pub mod draw;
pub mod effects;
mod linking;
pub mod needs;
mod target;
mod vertex;

pub use linking::Linked;

use crate::app::Program;
use crate::driver::constant::Constants;
use crate::driver::{Driver, link};
use crate::resources::{Ports, Resources, interface};
use crate::stage::item::Storage;
use bindings::Bindings;
use dispatch::DispatchCall;
use draw::DrawPass;
use glslc_plan::{Limit, Stage, TextureId};
use glslc_syntax::diagnostic::{Diagnostics, Result};
use glslc_syntax::params::app::AppParams;
use glslc_syntax::params::program::{Dispatch, Draw};
use needs::Needs;
use target::SharedDepths;

pub struct Pass {
    pub once: bool,
    pub repeat: u32,
    pub bindings: Bindings,
    pub work: Work,
    /// `None` only where there is no driver.
    pub linked: Option<Linked>,
}

pub enum Work {
    Dispatch(DispatchCall),
    Draw(DrawPass),
}

impl Pass {
    pub fn draw(&self) -> Option<&DrawPass> {
        match &self.work {
            Work::Draw(draw) => Some(draw),
            Work::Dispatch(_) => None,
        }
    }
}

pub struct Passes {
    /// As the programs.
    pub list: Vec<Pass>,
    /// The depth textures that the compiler added, which are cleared each frame.
    pub shared_depths: Vec<TextureId>,
    pub needs: Needs,
}

/// `None` after any error.
pub fn resolve(
    programs: &[Program],
    app: &AppParams,
    needs: Needs,
    resources: &mut Resources,
    driver: Option<&Driver>,
    diagnostics: &mut Diagnostics,
) -> Option<Passes> {
    let depths = target::add_shared_depths(programs, resources);
    let mut resolver = Resolver {
        app,
        resources,
        driver,
        depths,
        needs,
        diagnostics,
    };
    let list: Vec<_> = programs
        .iter()
        .enumerate()
        .map(|(index, program)| resolver.pass(index, program))
        .collect();
    let Resolver {
        mut needs, depths, ..
    } = resolver;
    needs.window(app);
    resources
        .textures
        .list
        .iter()
        .for_each(|texture| needs.texture(texture));
    diagnostics.extend(driver.into_iter().flat_map(|driver| needs.unmet(driver)));
    let mut shared_depths: Vec<_> = depths.into_values().collect();
    shared_depths.sort();
    let list = list
        .into_iter()
        .collect::<Option<_>>()
        .filter(|_| !diagnostics.has_errors())?;
    Some(Passes {
        list,
        shared_depths,
        needs,
    })
}

/// Binds and links a program that the optimiser has written; `None` if the driver refuses it.
pub fn relink(
    program: &Program,
    resources: &Resources,
    driver: &Driver,
    needs: &mut Needs,
) -> Option<(Bindings, Linked)> {
    let ports = |stage, storage| {
        program
            .stage(stage)
            .map_or(Ok(Vec::new()), |code| {
                interface::ports(
                    Constants {
                        code,
                        driver: Some(driver),
                    },
                    storage,
                )
            })
            .ok()
    };
    let ports = Ports {
        inputs: ports(Stage::Vertex, Storage::In)?,
        outputs: ports(Stage::Fragment, Storage::Out)?,
    };
    let mut own_needs = Needs::default();
    let bindings = bindings::assign(program, &ports, resources, Some(driver), &mut own_needs)?;
    let linked = linking::link(
        program,
        &bindings,
        &resources.buffers,
        driver,
        &mut own_needs,
    )
    .ok()?;
    own_needs
        .unmet(driver)
        .is_empty()
        .then(|| needs.merge(own_needs))?;
    Some((bindings, linked))
}

struct Resolver<'a> {
    app: &'a AppParams,
    resources: &'a Resources,
    driver: Option<&'a Driver>,
    depths: SharedDepths,
    needs: Needs,
    diagnostics: &'a mut Diagnostics,
}

impl Resolver<'_> {
    fn pass(&mut self, index: usize, program: &Program) -> Option<Pass> {
        let names_exist = self.check_block_names(program);
        if !program.is_valid() || self.resources.has_faulty_buffer {
            return None;
        }
        let mut own_needs = Needs::default();
        let bindings = bindings::assign(
            program,
            &self.resources.ports[index],
            self.resources,
            self.driver,
            &mut own_needs,
        )?;
        for output in &self.resources.ports[index].outputs {
            own_needs.limit(
                Limit::DrawBuffers,
                output.locations().end,
                output.name.site(),
            );
        }
        // Past a limit the link would fail too, with a message that has no place.
        let is_linkable = self
            .driver
            .is_none_or(|driver| own_needs.unmet(driver).is_empty());
        self.needs.merge(own_needs);
        let linked = match self.driver {
            Some(driver) if is_linkable => linking::link(
                program,
                &bindings,
                &self.resources.buffers,
                driver,
                &mut self.needs,
            )
            .map(Some),
            _ => Some(link::interface_faults(&program.stages))
                .filter(|faults| !faults.is_empty())
                .map_or(Ok(None), Err),
        };
        let linked = linked.map_err(|faults| self.diagnostics.extend(faults));
        if !names_exist || program.params.is_damaged || self.resources.is_incomplete {
            return None;
        }
        let work = self.work(
            index,
            program,
            linked.as_ref().ok().and_then(Option::as_ref),
        );
        let (work, linked) = (self.diagnostics.keep(work)??, linked.ok()?);
        let repeat = program
            .params
            .repeat
            .as_ref()
            .map_or(1, |repeat| repeat.value);
        Some(Pass {
            once: program.params.once,
            repeat,
            bindings,
            work,
            linked,
        })
    }

    /// Also where the program's code has errors, so that all faults come in one run.
    fn check_block_names(&mut self, program: &Program) -> bool {
        let params = &program.params;
        let mut names: Vec<_> = params
            .vbo
            .iter()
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
        let faults: Vec<_> = names
            .iter()
            .filter_map(|name| Some((name, self.resources.buffers.find(name).err()?)))
            .collect();
        let all_exist = faults.is_empty();
        let is_hidden = |name: &str| self.resources.hidden_names.contains(name);
        self.diagnostics.extend(
            faults
                .into_iter()
                .filter(|(name, _)| !is_hidden(&name.value))
                .map(|(_, fault)| fault),
        );
        all_exist
    }

    fn work(
        &mut self,
        index: usize,
        program: &Program,
        linked: Option<&Linked>,
    ) -> Result<Option<Work>> {
        let Resources {
            buffers,
            textures,
            ports,
            ..
        } = self.resources;
        if program.is_compute() {
            let Some(local_size) = linked
                .map(|linked| linked.program.local_size())
                .or(self.driver.is_none().then_some([1024; 3]))
            else {
                return Ok(None);
            };
            return Ok(Some(Work::Dispatch(dispatch::resolve(
                program,
                local_size,
                self.resources,
                &mut self.needs,
            )?)));
        }
        let Some(targets) = target::resolve(
            program,
            &ports[index].outputs,
            textures,
            &self.depths,
            &mut self.needs,
        )?
        else {
            return Ok(None);
        };
        let draw = draw::resolve(
            program,
            self.app,
            &ports[index].inputs,
            targets,
            buffers,
            &mut self.needs,
        )?;
        linked.map_or(Ok(()), |linked| {
            draw::check_geometry_input(program, draw.assembly.primitive, &linked.program)
        })?;
        Ok(Some(Work::Draw(draw)))
    }
}
