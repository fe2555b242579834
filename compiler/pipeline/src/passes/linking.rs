//! Links a program's final GLSL, and asks the driver what is true of it.

use super::bindings::Bindings;
use super::needs::Needs;
use crate::app::Program;
use crate::driver::constant::Constants;
use crate::driver::{Driver, link};
use crate::resources::buffers::{Buffer, Buffers};
use crate::resources::element_names;
use crate::stage::StageCode;
use crate::stage::emit::Shader;
use crate::stage::item::{Block, Storage};
use glslc_plan::{BufferBinding, Member, Stage, Step};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use std::rc::Rc;

pub struct Linked {
    pub sources: Vec<(Stage, String)>,
    pub program: Rc<glslrun_gl::Program>,
}

pub fn link(
    program: &Program,
    bindings: &Bindings,
    buffers: &Buffers,
    driver: &Driver,
    needs: &mut Needs,
) -> Result<Linked, Vec<Diagnostic>> {
    let mut sources = Vec::new();
    for code in &program.stages {
        let shader = code.used_shader(|index, _| {
            bindings
                .relayouts
                .get(&(code.stage, index))
                .cloned()
                .unwrap_or_default()
        });
        note_extensions(code.stage, &shader, driver, needs);
        sources.push((code.stage, shader.text()));
    }
    let linked = driver
        .link(&sources)
        .map_err(|log| link::explain(&program.stages, program.span, &log))?;
    // Mesa lets some mismatches pass that the specification forbids.
    let layouts = program
        .stages
        .iter()
        .filter_map(|code| layout_disagreement(code, &linked, buffers, driver));
    let faults: Vec<_> = link::interface_faults(&program.stages)
        .into_iter()
        .chain(layouts)
        .collect();
    if faults.is_empty() {
        Ok(Linked {
            sources,
            program: linked,
        })
    } else {
        Err(faults)
    }
}

/// An extension that is merely enabled is needed only if the code does not compile without it.
fn note_extensions(stage: Stage, shader: &Shader, driver: &Driver, needs: &mut Needs) {
    for extension in shader
        .extensions
        .iter()
        .filter(|extension| driver.has_extension(&extension.name))
    {
        let is_needed = extension.behavior == "require" || {
            let mut without = shader.clone();
            without
                .extensions
                .retain(|other| other.name != extension.name);
            driver.compile(stage, &without.text()).is_err()
        };
        if is_needed {
            needs.extension(&extension.name, extension.span);
        }
    }
}

/// Holds the offsets in the plan against those of the members that the driver lists.
fn layout_disagreement(
    code: &StageCode,
    linked: &glslrun_gl::Program,
    buffers: &Buffers,
    driver: &Driver,
) -> Option<Diagnostic> {
    let stage = Constants {
        code,
        driver: Some(driver),
    };
    let own = code.used_items().filter(|(_, item)| !item.is_library());
    own.filter_map(|(_, item)| item.buffer_block())
        .find_map(|block| {
            let elements = element_names(&block.name, &block.dimensions, stage).ok()?;
            misplaced_member(block, &buffers[buffers.id(elements.first()?)?], linked)
        })
}

fn misplaced_member(
    block: &Block,
    buffer: &Buffer,
    linked: &glslrun_gl::Program,
) -> Option<Diagnostic> {
    let kind = match block.storage {
        Storage::Uniform => BufferBinding::Uniform,
        _ => BufferBinding::Storage,
    };
    let is_own = |member: &&Member| {
        !buffer.is_library
            && block
                .members
                .iter()
                .any(|field| field.name.is(&member.path[0].name))
    };
    let (member, actual) = buffer.members.iter().filter(is_own).find_map(|member| {
        let first_element = |step: &Step| step.name.clone() + &"[0]".repeat(step.dimensions.len());
        let prefix = block.instance.as_ref().map(|_| block.name.text.to_string());
        let steps: Vec<_> = prefix
            .into_iter()
            .chain(member.path.iter().map(first_element))
            .collect();
        let actual = linked.member_layout(kind, &steps.join("."))?.offset;
        (actual != member.offset).then_some((member, actual))
    })?;
    let mut before_last = block.members.iter().rev().skip(1);
    if let Some(array) = before_last.find(|field| field.dimensions.iter().any(Vec::is_empty)) {
        let message = "only a block's last member can be an array without a length";
        return Some(array.name.fault(Code::UnsupportedDeclaration, message));
    }
    let (name, standard) = (member.name(), member.offset);
    let message =
        format!("this driver puts `{name}` at offset {actual}, where the standard has {standard}");
    Some(block.name.fault(Code::DriverLimit, message))
}
