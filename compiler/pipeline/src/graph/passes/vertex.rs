//! Vertex formats, from a vertex stage's inputs and the blocks that feed them.

use crate::app::Program;
use crate::graph::needs::Needs;
use crate::graph::resources::buffers::{Buffer, Buffers};
use crate::graph::resources::interface::Port;
use glslc_plan::{Attribute, Limit, Member, Scalar, VertexStream};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;

pub struct Stream {
    pub plan: VertexStream,
    /// The parameter's value that names its block.
    pub name: Name,
    /// How many whole elements the buffer holds.
    pub capacity: u64,
}

pub fn streams(
    program: &Program,
    inputs: &[Port],
    buffers: &Buffers,
    needs: &mut Needs,
) -> Result<Vec<Stream>> {
    let mut per_vertex: Vec<_> = inputs.iter().collect();
    let mut streams = Vec::new();
    for instanced in &program.params.instance_vbos {
        if let Some(name) = instanced
            .inputs
            .iter()
            .find(|name| inputs.iter().all(|input| !input.name.is(&name.value)))
        {
            let names: Vec<_> = inputs
                .iter()
                .map(|input| input.name.text.as_str())
                .collect();
            let fault = Code::BadVertexInput.at(
                name.span,
                format!("the vertex stage has no input `{}`", name.value),
            );
            return Err(fault.suggest_or_list(&name.value, "inputs", &names));
        }
        let own: Vec<_> = per_vertex
            .extract_if(.., |input| {
                instanced
                    .inputs
                    .iter()
                    .any(|name| input.name.is(&name.value))
            })
            .collect();
        streams.push(stream(
            &instanced.buffer,
            &own,
            instanced.divisor,
            buffers,
            needs,
        )?);
    }
    match (&program.params.vbo, per_vertex.first()) {
        (Some(vbo), Some(_)) => streams.insert(0, stream(vbo, &per_vertex, 0, buffers, needs)?),
        (None, Some(input)) => {
            let fault = input.name.fault(
                Code::BadVertexInput,
                format!("no buffer feeds the vertex input `{}`", input.name.text),
            );
            return Err(fault
                .help("name the block that holds the vertices with `#pragma PARAM VBO Block;`"));
        }
        (_, None) => {}
    }
    Ok(streams)
}

fn stream(
    name: &Name,
    inputs: &[&Port],
    divisor: u32,
    buffers: &Buffers,
    needs: &mut Needs,
) -> Result<Stream> {
    let buffer = buffers.find(name)?;
    for input in inputs {
        if matches!(
            input.ty.scalar,
            Scalar::Bool | Scalar::Int64 | Scalar::Uint64
        ) {
            return Err(input.name.fault(
                Code::BadVertexInput,
                format!("a vertex input cannot be `{}`", input.ty),
            ));
        }
        needs.limit(
            Limit::VertexAttributes,
            input.locations().end,
            input.name.site(),
        );
    }
    let (start, stride, places) = match declared_members(&buffers[buffer], inputs) {
        Some(members) => as_declared(&buffers[buffer], inputs, &members)?,
        None => packed(inputs),
    };
    let mut attributes = Vec::new();
    for (input, place) in inputs.iter().zip(places) {
        let columns = u64::from(input.ty.columns);
        for (index, location) in (0..).zip(input.locations()) {
            let offset = place.offset
                + index / columns * place.element_stride
                + index % columns * place.column_stride;
            needs.limit(Limit::VertexAttributeOffset, offset, input.name.site());
            attributes.push(Attribute {
                location,
                scalar: input.ty.scalar,
                components: input.ty.rows,
                offset: offset as u32,
            });
        }
    }
    needs.limit(Limit::VertexStride, stride, name.span);
    let plan = VertexStream {
        buffer,
        offset: start,
        stride: stride as u32,
        divisor,
        attributes,
    };
    Ok(Stream {
        capacity: plan.capacity(buffers[buffer].size),
        plan,
        name: name.clone(),
    })
}

/// Where one input lies within an element.
struct Place {
    offset: u64,
    column_stride: u64,
    element_stride: u64,
}

/// The first element's offset, the stride, and each input's place.
type Format = (u64, u64, Vec<Place>);

fn column_size(input: &Port) -> u64 {
    input.ty.scalar.size() * u64::from(input.ty.rows)
}

fn packed(inputs: &[&Port]) -> Format {
    let mut stride = 0;
    let place = |input: &&Port| {
        let (offset, column_stride) = (stride, column_size(input));
        let element_stride = column_stride * u64::from(input.ty.columns);
        stride += element_stride * u64::from(input.elements());
        Place {
            offset,
            column_stride,
            element_stride,
        }
    };
    let places = inputs.iter().map(place).collect();
    (0, stride, places)
}

/// The member for each input, where the block is one array that says where the inputs lie.
fn declared_members<'a>(buffer: &'a Buffer, inputs: &[&Port]) -> Option<Vec<&'a Member>> {
    let array = &buffer.members.first()?.path[0];
    if array.dimensions.is_empty() || buffer.members.iter().any(|member| member.path[0] != *array) {
        return None;
    }
    match (&buffer.members[..], inputs) {
        ([only], [input]) if only.path.len() == 1 => (only.ty == input.ty
            && array.dimensions.len() == 1 + usize::from(input.length.is_some()))
        .then(|| vec![only]),
        _ if array.dimensions.len() > 1 => None,
        _ => inputs
            .iter()
            .map(|input| {
                buffer.members.iter().find(
                    |member| matches!(&member.path[..], [_, field] if input.name.is(&field.name)),
                )
            })
            .collect(),
    }
}

fn as_declared(buffer: &Buffer, inputs: &[&Port], members: &[&Member]) -> Result<Format> {
    let start = buffer.members[0].offset;
    let place = |(input, member): (&&Port, &&Member)| {
        let inner: Vec<_> = member.dimensions().skip(1).collect();
        // A plain array of as many scalars is how a struct holds a vector without padding.
        let holds = member.ty.components() as u64
            * inner.iter().map(|dimension| dimension.len).product::<u64>();
        let is_scalar_array = member.ty.components() == 1
            && inner
                .last()
                .is_some_and(|dimension| dimension.stride == member.ty.scalar.size());
        let is_alike = member.ty.columns == input.ty.columns && member.ty.rows >= input.ty.rows;
        let fits = member.ty.scalar == input.ty.scalar
            && (is_alike || is_scalar_array)
            && holds >= input.ty.components() as u64 * u64::from(input.elements());
        if !fits || member.row_major {
            let theirs = format!(
                "{}{}",
                if member.row_major { "row_major " } else { "" },
                member.ty
            );
            let message = format!(
                "the input `{}` is `{}`, but `{}` holds it as `{theirs}`",
                input.name.text, input.ty, buffer.name
            );
            return Err(input
                .name
                .fault(Code::BadVertexInput, message)
                .related(buffer.span, "the block that feeds it"));
        }
        let (column_stride, element_stride) = match inner.last() {
            Some(dimension) if is_alike => (member.matrix_stride, dimension.stride),
            _ if is_alike => (member.matrix_stride, 0),
            _ => (
                column_size(input),
                column_size(input) * u64::from(input.ty.columns),
            ),
        };
        Ok(Place {
            offset: member.offset - start,
            column_stride,
            element_stride,
        })
    };
    Ok((
        start,
        buffer.members[0].path[0].dimensions[0].stride,
        inputs
            .iter()
            .zip(members)
            .map(place)
            .collect::<Result<_>>()?,
    ))
}
