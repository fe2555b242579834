//! Inputs and outputs that do not carry what they seem to.

use crate::app::StageCode;
use crate::graph::passes::Pass;
use crate::graph::resources::buffers::Buffer;
use crate::graph::resources::interface::Port;
use glslc_plan::{Blend, Member, Stage, State, VertexStream};
use glslc_semantics::{Expr, Op, Storage, VariableId, interface};
use glslc_syntax::diagnostic::{Code, Diagnostic};

/// One input that names no member has the whole stream packed tightly, against the struct's stride.
pub fn misnamed_input(
    stream: &VertexStream,
    inputs: &[Port],
    buffer: &Buffer,
) -> Option<Diagnostic> {
    let array = &buffer.members.first()?.path[0];
    let is_in_struct = |member: &Member| member.path.len() == 2 && member.path[0] == *array;
    if array.dimensions.first()?.stride == u64::from(stream.stride)
        || !buffer.members.iter().all(is_in_struct)
    {
        return None;
    }
    let fields: Vec<_> = buffer
        .members
        .iter()
        .map(|member| member.path[1].name.as_str())
        .collect();
    let is_fed = |input: &&Port| {
        stream
            .attributes
            .iter()
            .any(|attribute| attribute.location == input.location)
    };
    let (named, misnamed): (Vec<_>, Vec<_>) = inputs
        .iter()
        .filter(is_fed)
        .map(|input| &input.name)
        .partition(|name| fields.contains(&name.text.as_str()));
    let name = misnamed.first().filter(|_| !named.is_empty())?;
    let message = format!(
        "`{}` names no member of `{}`, so all inputs are read tightly packed",
        name.text, array.name
    );
    let warning = name
        .fault(Code::MisnamedInput, message)
        .related(buffer.span, "the block that feeds it");
    Some(warning.suggest_or_list(&name.text, "members", &fields))
}

pub fn unassigned_varyings(producer: &StageCode, consumer: &StageCode) -> Vec<Diagnostic> {
    let inputs = interface::ports(&consumer.module, Storage::In);
    let read = inputs.filter(|(id, input)| {
        consumer.usage.access(*id).reads && consumer.module.block_of(input).is_none()
    });
    let unassigned = read.filter_map(|(_, input)| {
        let output = interface::feeding(&producer.module, &consumer.module, input)?;
        let name = Some(&producer.module[output].name)
            .filter(|_| !producer.usage.access(output).writes)?;
        let message = format!(
            "the {} stage never assigns its output `{}`",
            producer.stage.name(),
            name.text
        );
        Some(
            (name.fault(Code::UnassignedOutput, message))
                .related(input.name.site(), "the next stage reads it"),
        )
    });
    unassigned.collect()
}

/// A program that is meant to draw, but sets no position or no colour.
pub fn unassigned_picture(pass: &Pass) -> Option<Diagnostic> {
    let program = &pass.program;
    let (fragment, draw) = (program.stage(Stage::Fragment)?, pass.draw()?);
    let (first_id, first) = interface::ports(&fragment.module, Storage::Out).next()?;
    let (first, last) = (&first.name, program.last_vertex_stage()?);
    let has_other_purpose = draw.tests_depth()
        || draw.tests_stencil()
        || pass.effects().iter().any(|effect| effect.is_incoherent());
    if !last.usage.built_in(&last.module, "gl_Position").writes {
        let message = format!(
            "this {} stage never assigns `gl_Position`, so nothing is drawn",
            last.stage.name()
        );
        Some(Code::UnassignedOutput.at(last.span, message))
    } else if draw.targets.written.iter().any(|&written| written)
        || draw.targets.written.is_empty()
        || has_other_purpose
    {
        None
    } else if fragment.usage.access(first_id).writes {
        Some(
            first
                .fault(
                    Code::UnassignedOutput,
                    format!(
                        "the location of `{}` has no target, so nothing is drawn",
                        first.text
                    ),
                )
                .help("the window takes location 0"),
        )
    } else {
        Some(first.fault(
            Code::UnassignedOutput,
            format!(
                "the output `{}` is never assigned, so nothing is drawn",
                first.text
            ),
        ))
    }
}

pub fn unwritten_alpha(pass: &Pass) -> Option<Diagnostic> {
    let (fragment, draw) = (pass.program.stage(Stage::Fragment)?, pass.draw()?);
    // Coverage takes its alpha from the first target alone.
    let (reader, targets) = draw.state.iter().find_map(|state| match state {
        State::Blend(Some(Blend::Alpha | Blend::Premultiplied)) => Some(("the blend", usize::MAX)),
        State::AlphaToCoverage(true) => Some(("`ALPHA_TO_COVERAGE`", 1)),
        _ => None,
    })?;
    let is_drawn = |output: &&Port| {
        let mut written = draw.targets.written.iter().take(targets);
        written.nth(output.location as usize) == Some(&true)
            && output.ty.scalar == glslc_plan::Scalar::Float
    };
    let may_write_alpha = |other: &Port| {
        other.component + u32::from(other.ty.rows) == 4 && names_last_component(fragment, other)
    };
    let outputs = &pass.ports.outputs;
    let output = outputs.iter().filter(is_drawn).find(|output| {
        !(outputs.iter()).any(|other| other.location == output.location && may_write_alpha(other))
    })?;
    let name = &output.name;
    let message = format!(
        "{reader} reads the alpha of `{}`, which is never written",
        name.text
    );
    let help = match output.ty.rows {
        4 => format!("assign it, as in `{}.a = 1.0;`", name.text),
        _ => format!(
            "declare it as `out vec4 {};`, and assign all four components",
            name.text
        ),
    };
    Some(name.fault(Code::UnwrittenAlpha, message).help(help))
}

/// Whether any mention of the output is more than a swizzle without that component.
fn names_last_component(code: &StageCode, output: &Port) -> bool {
    let id: VariableId = output.variable;
    let is_whole = |expr: &Expr| expr.root() == Some(id) && expr.ty.value() == Some(output.ty);
    let (mut mentions, mut partial) = (0, 0);
    code.walk_expressions(&mut |expr| match &expr.op {
        Op::Variable(own) => mentions += usize::from(*own == id),
        Op::Swizzle(picks) if is_whole(&expr.operands[0]) => {
            partial += usize::from(!picks.contains(&(output.ty.rows - 1)))
        }
        _ => {}
    });
    mentions == 0 || mentions > partial
}
