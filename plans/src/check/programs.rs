//! Programs and their settings.

use super::{Checked, MAX_COUNT, blob, each, entry, value_type};
use crate::{Plan, Program, ProgramCode, Resource, Scalar, Setting, Stage};
use std::collections::HashSet;

pub fn program(program: &Program, plan: &Plan) -> Checked {
    let exists = |resource: &Resource| match resource {
        Resource::Buffer(id) => id.index() < plan.buffers.len(),
        Resource::Texture(id) => id.index() < plan.textures.len(),
        Resource::Window => true,
    };
    require!(
        program.reads.iter().chain(&program.writes).all(exists),
        "it lists a resource that does not exist"
    );
    Ok(())
}

pub fn code(plan: &Plan, bulk: &[u8]) -> Checked {
    require!(
        plan.gl.programs.len() == plan.programs.len(),
        "its code is for other programs than it lists"
    );
    // Sources may be shared but not overlap, which keeps the check linear in the file's size.
    let mut seen = HashSet::new();
    let mut seen_bytes = 0;
    each("program", &plan.gl.programs, |program| {
        stages(program)?;
        for &(stage, source) in &program.sources {
            let bytes = blob(source, bulk)?;
            if seen.insert((source.offset, source.len)) {
                seen_bytes += bytes.len();
                require!(seen_bytes <= bulk.len(), "its sources overlap others");
                require!(
                    str::from_utf8(bytes).is_ok(),
                    "its {} source is not UTF-8",
                    stage.name()
                );
            }
        }
        program
            .binary
            .map_or(Ok(()), |binary| blob(binary.bytes, bulk).map(drop))
    })
}

fn stages(program: &ProgramCode) -> Checked {
    let distinct = Stage::ALL
        .into_iter()
        .filter(|&stage| has_stage(program, stage))
        .count();
    require!(distinct == program.sources.len(), "it has a stage twice");
    if has_stage(program, Stage::Compute) {
        require!(distinct == 1, "it mixes compute with other stages");
    } else {
        require!(
            has_stage(program, Stage::Vertex),
            "it has neither a compute nor a vertex stage"
        );
    }
    Ok(())
}

pub fn has_stage(program: &ProgramCode, stage: Stage) -> bool {
    program.sources.iter().any(|&(own, _)| own == stage)
}

pub fn setting(setting: &Setting) -> Checked {
    let ty = setting.ty;
    value_type(ty)?;
    require!(
        !matches!(ty.scalar, Scalar::Int64 | Scalar::Uint64),
        "it cannot be of type {ty}"
    );
    require!(
        setting.default.len() == ty.components(),
        "its default is no {ty}"
    );
    Ok(())
}

pub fn locations(plan: &Plan) -> Checked {
    require!(
        plan.gl.locations.len() == plan.settings.len(),
        "its locations are for other settings than it lists"
    );
    each("setting", &plan.gl.locations, |locations| {
        for &(program, location) in locations {
            entry("program", &plan.programs, program.index())?;
            require!(location <= MAX_COUNT, "there is no location {location}");
        }
        Ok(())
    })
}
