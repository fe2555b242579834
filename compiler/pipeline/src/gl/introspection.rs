//! Holds the model's offsets, strides and locations against those that the driver has given.

use crate::app::StageCode;
use crate::driver::{Linked, Placement};
use crate::graph::passes::Pass;
use crate::graph::passes::uses::BufferUse;
use glslc_plan::{BufferBinding, Member, Stage};
use glslc_semantics::print::{self, Names};
use glslc_semantics::{Module, Role, Type, layout};
use glslc_syntax::diagnostic::{Code, Diagnostic};

pub fn disagreement(pass: &Pass, names: &Names, linked: &dyn Linked) -> Option<Diagnostic> {
    let blocks = pass
        .uses
        .buffers
        .iter()
        .filter(|own| own.kind != BufferBinding::AtomicCounter);
    let mut misplaced = blocks
        .filter_map(|own| misplaced_member(pass.program.stage(own.stage)?, own, names, linked));
    let mut ports = [Stage::Vertex, Stage::Fragment]
        .into_iter()
        .flat_map(|stage| pass.ports.of(stage).iter().map(move |port| (stage, port)));
    misplaced.next().or_else(|| {
        ports.find_map(|(stage, port)| {
            let actual = linked
                .location(stage, &names.global(&port.name))
                .filter(|&actual| actual != port.location)?;
            let message = format!(
                "this driver puts `{}` at location {actual}, where its layout says {}",
                port.name.text, port.location
            );
            Some(port.name.fault(Code::DriverLimit, message))
        })
    })
}

fn misplaced_member(
    code: &StageCode,
    own: &BufferUse,
    names: &Names,
    linked: &dyn Linked,
) -> Option<Diagnostic> {
    let (module, variable) = (&*code.module, &code.module[own.variable]);
    let layout = layout::of(module, variable, own.packing).ok()?;
    layout.members.iter().find_map(|member| {
        let is_nameless = variable.role == Role::NamelessBlock;
        let path = listed_path(module, names, &variable.ty, is_nameless, member)?;
        let name = if is_nameless {
            path
        } else {
            format!("{}.{path}", names.global(&own.name))
        };
        let standard = Placement {
            offset: member.offset,
            array_stride: member
                .path
                .last()?
                .dimensions
                .last()
                .map_or(0, |innermost| innermost.stride),
            matrix_stride: member.matrix_stride,
        };
        let actual = linked
            .member(own.kind, &name)
            .filter(|actual| *actual != standard)?;
        let describe = |own: Placement| {
            format!(
                "offset {} with the strides {} and {}",
                own.offset, own.array_stride, own.matrix_stride
            )
        };
        let message = format!(
            "this driver puts `{}` at {}, where the standard has {}",
            member.name(),
            describe(actual),
            describe(standard)
        );
        Some(own.name.fault(Code::DriverLimit, message))
    })
}

/// As the driver lists the member, in the first element of each array.
fn listed_path<'a>(
    module: &'a Module,
    names: &Names,
    mut ty: &'a Type,
    mut is_global: bool,
    member: &Member,
) -> Option<String> {
    let mut steps = Vec::new();
    for step in &member.path {
        let &Type::Struct(id) = ty.innermost() else {
            return None;
        };
        let field = module[id].field(&step.name)?;
        steps.push(format!(
            "{}{}",
            print::member_name(module, names, id, field, is_global),
            "[0]".repeat(step.dimensions.len())
        ));
        (ty, is_global) = (&module[id].fields[field as usize].ty, false);
    }
    Some(steps.join("."))
}
