//! Puts the resources, the programs and the schedule together as a plan.

use super::link::FinalCode;
use super::{Emitted, schedule};
use crate::driver::Driver;
use crate::library::{LOG_BUFFER, QUIT_BUFFER};
use crate::options::Options;
use glslc_plan::{Binary, Bulk, DebugLog, Plan, ProgramCode};
use std::collections::HashMap;

/// Loading a binary takes time by its size, and compiling by the source's. Past these, as where a
/// driver names each element of a large array of structs, a binary is no quicker and only bulk.
const BINARY_BASE_BYTES: usize = 16 << 10;
const BINARY_BYTES_PER_SOURCE_BYTE: usize = 16;
/// What all of a plan's binaries together may take beyond that, for a few small arrays.
const BINARY_SPARE_BYTES: usize = 512 << 10;

impl Emitted {
    /// The bytes of the plan file.
    pub fn encode(&self, driver: Option<&dyn Driver>, options: &Options) -> Vec<u8> {
        let (graph, resources) = (&self.graph, &self.graph.resources);
        let mut plan = Plan {
            window: graph.window.clone(),
            settings: resources.settings.clone(),
            uploads: graph.uploads.clone(),
            frame_uploads: graph.opening.uploads.clone(),
            rests: graph.rests,
            quit: resources.buffers.id(QUIT_BUFFER),
            debug: (resources.buffers.id(LOG_BUFFER)).map(|buffer| DebugLog {
                buffer,
                sites: graph.sites.clone(),
            }),
            optimisations: graph.notes.clone(),
            ..Plan::default()
        };
        plan.gl.requirements = self.needs.requirements();
        plan.gl.locations = vec![Vec::new(); plan.settings.len()];
        schedule::schedule(&mut plan, graph, &self.bindings, options.optimise);

        let mut bulk = Bulk::default();
        let mut spare_bytes = BINARY_SPARE_BYTES;
        for (pass, code) in graph.passes.iter().zip(&self.codes) {
            let binary = (!options.portable)
                .then(|| worthwhile_binary(code, &mut spare_bytes))
                .flatten();
            plan.programs.push(glslc_plan::Program {
                name: pass.program.id.to_string(),
                reads: pass.resources(|access| access.reads),
                writes: pass.resources(|access| access.writes),
            });
            plan.gl.programs.push(ProgramCode {
                sources: (code.sources.iter())
                    .map(|(stage, own)| (*stage, bulk.add(own.text.as_bytes())))
                    .collect(),
                binary: binary.map(|(format, bytes)| Binary {
                    format,
                    bytes: bulk.add(&bytes),
                }),
            });
        }
        let has_binaries = plan
            .gl
            .programs
            .iter()
            .any(|program| program.binary.is_some());
        plan.gl.driver = driver.filter(|_| has_binaries).map(Driver::id);
        for (program, bindings) in self.bindings.iter().enumerate() {
            for (location, (name, _)) in (0..)
                .zip(&bindings.uniforms)
                .filter(|(_, (_, is_library))| !is_library)
            {
                if let Some(setting) = plan.settings.iter().position(|own| own.name == *name) {
                    plan.gl.locations[setting].push((program.into(), location));
                }
            }
        }
        for buffer in &resources.buffers.list {
            plan.buffers.push(glslc_plan::Buffer {
                name: buffer.name.clone(),
                size: buffer.size,
                initial: (buffer.initial.as_ref()).map(|contents| bulk.add(contents.bytes())),
                members: buffer.members.clone(),
                open: buffer.open,
                role: buffer.role,
            });
        }
        // Textures of one picture, such as with two filters, share its bytes.
        let mut stored = HashMap::new();
        for texture in &resources.textures.list {
            let bytes = texture.initial.as_ref().map(|contents| contents.bytes());
            let initial =
                bytes.map(|bytes| *stored.entry(bytes).or_insert_with(|| bulk.add(bytes)));
            plan.textures.push(glslc_plan::Texture {
                initial,
                ..texture.plan.clone()
            });
        }
        glslc_plan::encode(&plan, bulk.bytes())
    }
}

fn worthwhile_binary(code: &FinalCode, spare_bytes: &mut usize) -> Option<(u32, Vec<u8>)> {
    let source_bytes: usize = code.sources.iter().map(|(_, own)| own.text.len()).sum();
    let worthwhile = BINARY_BASE_BYTES + BINARY_BYTES_PER_SOURCE_BYTE * source_bytes;
    let (format, bytes) = code.linked.as_ref()?.binary(worthwhile + *spare_bytes)?;
    *spare_bytes -= bytes.len().saturating_sub(worthwhile);
    Some((format, bytes))
}
