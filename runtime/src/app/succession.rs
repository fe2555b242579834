//! Loads a plan in the place of a running one, with what `glslc run` has chosen to carry over.

use super::{App, Output};
use crate::Error;
use crate::gl::{Buffer, Texture};
use glslc_plan::{Barriers, BufferId, Command, PlanFile, ProgramId, Resource, TextureId};
use std::collections::HashMap;
use std::rc::Rc;

/// By the new plan's ids. What is not named starts as the plan says.
#[derive(Default)]
pub struct Carried {
    pub buffers: HashMap<BufferId, Rc<Buffer>>,
    /// Of the same kind, format and samples. One of another size gives the texels in common.
    pub textures: HashMap<TextureId, Rc<Texture>>,
    /// Runs in the place of the plan's first frame, and leaves the same state bound.
    pub first_frame: Option<Vec<Opening>>,
}

pub enum Opening {
    Run(Vec<Command>),
    /// Runs the commands, and then undoes what they did to these resources.
    Rehearse(Vec<Command>, Vec<Resource>),
}

impl App {
    pub(crate) fn successor(
        &self,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<App, Error> {
        self.gl.barrier(Barriers::ALL);
        let app = App::load_with(&self.gl, file, size, output, carried, Some(self))?;
        self.reset_counters();
        self.gl.reset_state();
        Ok(app)
    }

    /// The program that was linked from the same text, if there is one.
    pub fn program_like(&self, file: &PlanFile, wanted: &glslc_plan::Program) -> Option<ProgramId> {
        let mut programs = self.plan().programs.iter();
        let found = programs.position(|own| {
            let texts = own
                .sources
                .iter()
                .map(|&(stage, text)| (stage, self.file.blob(text)));
            own.name == wanted.name
                && texts.eq(wanted
                    .sources
                    .iter()
                    .map(|&(stage, text)| (stage, file.blob(text))))
        });
        found.map(ProgramId::from)
    }

    /// A program that no longer repeats relies on its iteration being 0, as it is after linking.
    fn reset_counters(&self) {
        let mut current = None;
        for command in &self.plan().first_frame {
            match (*command, current) {
                (Command::BeginPass(program), _) => current = Some(program),
                (Command::SetUint { location, value: 0 }, Some(program)) => {
                    self.programs[program.index()].set_uint(location, 0);
                }
                _ => {}
            }
        }
    }

    pub(super) fn open(&self, opening: &Opening) -> Result<(), Error> {
        match opening {
            Opening::Run(commands) => self.execute_checked(commands)?,
            Opening::Rehearse(commands, undone) => {
                let (mut buffers, mut textures) = (Vec::new(), Vec::new());
                self.gl.barrier(Barriers::ALL);
                for resource in undone {
                    match *resource {
                        Resource::Buffer(id) => {
                            let buffer = &self.buffers[id.index()];
                            buffers.push((buffer.duplicate()?, buffer));
                        }
                        Resource::Texture(id) => {
                            let texture = &self.textures[id];
                            let saved = Texture::new(&self.gl, "saved", *texture.shape(), None)?;
                            texture.copy_to(&saved);
                            textures.push((saved, texture));
                        }
                        Resource::Window => {}
                    }
                }
                self.execute_checked(commands)?;
                self.gl.barrier(Barriers::ALL);
                buffers.iter().for_each(|(saved, own)| saved.copy_to(own));
                textures.iter().for_each(|(saved, own)| saved.copy_to(own));
            }
        }
        Ok(())
    }
}
