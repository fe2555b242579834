//! Programs from their binaries where the driver takes them, and else from their GLSL.

use super::Player;
use crate::api::{Gl, Program, Shader};
use glslc_plan::{Plan, PlanFile, ProgramCode, ProgramId, Setting};
use glslrun_backend::{Error, program_like};
use std::rc::Rc;

pub fn load(
    gl: &Gl,
    file: &PlanFile,
    predecessor: Option<&Player>,
) -> Result<Vec<Rc<Program>>, Error> {
    let same_driver = file.plan().gl.driver == Some(gl.driver_id());
    let load = |(index, program): (usize, &ProgramCode)| {
        let name = &file.plan().programs[index].name;
        if let Some(old) = predecessor
            && let Some(same) = program_like(&old.file, file, index.into())
        {
            return Ok(Rc::clone(&old.programs[same.index()]));
        }
        let loaded = (program.binary.filter(|_| same_driver))
            .and_then(|binary| Program::from_binary(gl, binary.format, file.blob(binary.bytes)))
            .map_or_else(|| compile(gl, file, name, program), Ok)?;
        loaded.label(name);
        Ok(Rc::new(loaded))
    };
    file.plan()
        .gl
        .programs
        .iter()
        .enumerate()
        .map(load)
        .collect()
}

/// Goes by name, in every program: this linker may drop a uniform that the plan has a location
/// for, and an older plan has none for a uniform that the building driver dropped.
pub fn locate_settings(plan: &Plan, programs: &[Rc<Program>]) -> Vec<Vec<(ProgramId, u32)>> {
    let locate = |(setting, locations): (&Setting, &Vec<(ProgramId, u32)>)| {
        let found = programs.iter().enumerate().filter_map(|(index, program)| {
            // The compiler renames a uniform whose name GLSL needs for something else.
            let listed = locations.iter().find(|(id, _)| id.index() == index);
            let renamed = || {
                listed
                    .map(|own| own.1)
                    .filter(|&at| program.has_uniform_at(at, setting.ty))
            };
            Some((
                index.into(),
                program
                    .find_uniform(&setting.name, setting.ty)
                    .or_else(renamed)?,
            ))
        });
        found.collect()
    };
    plan.settings
        .iter()
        .zip(&plan.gl.locations)
        .map(locate)
        .collect()
}

fn compile(gl: &Gl, file: &PlanFile, name: &str, program: &ProgramCode) -> Result<Program, Error> {
    let refused = |what: &str, log: String| {
        Error::Machine(format!(
            "the driver ({}) cannot {what} program `{}`; run `glslc check` on the app's source \
             here to see the place. It says:\n{}",
            gl.renderer(),
            name,
            log.trim_end()
        ))
    };
    let shaders = super::each(&program.sources, |&(stage, source)| {
        Shader::compile(gl, stage, &String::from_utf8_lossy(file.blob(source)))
            .map_err(|log| refused(&format!("compile the {} stage of", stage.name()), log))
    })?;
    Program::link(gl, &shaders).map_err(|log| refused("link", log))
}
