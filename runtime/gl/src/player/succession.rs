//! Loads a plan in the place of a running one, with what `glslc run` has chosen to carry over.

use super::Player;
use crate::api::Texture;
use glslc_plan::{Barriers, Command, PlanFile, Resource};
use glslrun_backend::{Carried, Error, Opening, Output};
use std::rc::Rc;

impl Player {
    pub fn successor(
        &self,
        file: Rc<PlanFile>,
        size: [u32; 2],
        output: Output,
        carried: Carried,
    ) -> Result<Player, Error> {
        self.gl.barrier(Barriers::ALL);
        let next = Player::load(&self.gl, file, size, output, carried, Some(self))?;
        self.reset_counters();
        self.gl.reset_state();
        Ok(next)
    }

    /// A program that no longer repeats relies on its counters being 0, as they are after linking.
    fn reset_counters(&self) {
        let mut current = None;
        for command in &self.plan().gl.first_frame {
            match (*command, current) {
                (Command::UseProgram(program), _) => current = Some(program),
                (Command::SetUint { location, value: 0 }, Some(program)) => {
                    self.programs[program.index()].set_uint(location, 0);
                }
                (Command::SetInt { location, .. }, Some(program)) => {
                    self.programs[program.index()].set_int(location, 0);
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
                            texture.copy_levels_to(&saved);
                            textures.push((saved, texture));
                        }
                        Resource::Window => {}
                    }
                }
                self.execute_checked(commands)?;
                self.gl.barrier(Barriers::ALL);
                buffers.iter().for_each(|(saved, own)| saved.copy_to(own));
                textures
                    .iter()
                    .for_each(|(saved, own)| saved.copy_levels_to(own));
            }
        }
        Ok(())
    }
}
