//! Fills the buffers and textures of meshes. Only a plan needs them, so an editor's check skips this.

mod order;

use crate::app::Program;
use crate::meshes::Mesh;
use crate::passes::Pass;
use crate::resources::Resources;
use crate::resources::mesh_data::{INPUTS, index_type, indices_name, vertices_name};
use glslc_assets::geometry;
use glslc_assets::scene::Part;
use glslc_plan::{IndexType, Member};
use order::Order;

pub fn fill(mesh: &Mesh, programs: &[Program], passes: &[Pass], resources: &mut Resources) {
    for (index, page) in mesh.pages.iter().enumerate() {
        if let Some(id) = resources.textures.id(&mesh.page_name(index)) {
            resources.textures.list[id.index()].initial = Some(page.levels(&mesh.scene));
        }
    }
    let buffers = &mut resources.buffers;
    let names = [vertices_name(&mesh.name), indices_name(&mesh.name)];
    let [Some(vertices), Some(indices)] = names.map(|name| buffers.id(&name.value)) else {
        return;
    };
    let draws_it = |pass: &Pass| {
        pass.draw()
            .is_some_and(|draw| draw.layout.indices == Some(indices))
    };
    let mut drawing = programs
        .iter()
        .zip(passes)
        .filter(|(_, pass)| draws_it(pass));
    let is_order_free = !drawing.any(|(program, pass)| order::shows(program, pass));

    let (widths, index_type) = (widths(&buffers[vertices].members), index_type(mesh));
    let room = |id: glslc_plan::BufferId| Vec::with_capacity(buffers[id].size as usize);
    let (mut vertex_bytes, mut index_bytes) = (room(vertices), room(indices));
    for part in &mesh.scene.parts {
        let improved = is_order_free
            .then(|| Order::for_vertex_cache(part))
            .flatten();
        let order = improved.unwrap_or_else(|| Order::of_file(part));
        append_vertices(mesh, part, &order.vertices, widths, &mut vertex_bytes);
        append_indices(&order.indices, index_type, &mut index_bytes);
    }
    buffers.list[vertices.index()].initial = Some(vertex_bytes);
    buffers.list[indices.index()].initial = Some(index_bytes);
}

/// How many floats are stored of each of `INPUTS`.
fn widths(members: &[Member]) -> [u8; 5] {
    INPUTS.map(|input| {
        let is_input = |member: &&Member| member.path.iter().any(|step| step.name == input);
        members
            .iter()
            .find(is_input)
            .map_or(0, |member| member.ty.rows)
    })
}

fn append_indices(indices: &[u32], ty: IndexType, bytes: &mut Vec<u8>) {
    match ty {
        IndexType::U16 => bytes.extend(
            indices
                .iter()
                .flat_map(|&index| (index as u16).to_le_bytes()),
        ),
        IndexType::U32 => bytes.extend(indices.iter().flat_map(|index| index.to_le_bytes())),
    }
}

fn append_vertices(mesh: &Mesh, part: &Part, order: &[u32], widths: [u8; 5], bytes: &mut Vec<u8>) {
    let (center, scale) = mesh.fit;
    let tangents = if widths[3] > 0 {
        geometry::tangents(part)
    } else {
        Vec::new()
    };
    for index in order.iter().map(|&index| index as usize) {
        let vertex = &part.vertices[index];
        let values = [
            ((vertex.position - center) * scale).extend(1.0),
            vertex.normal.extend(0.0),
            vertex.uv.extend(0.0).extend(1.0),
            tangents.get(index).copied().unwrap_or_default(),
            vertex.color,
        ];
        for (value, width) in values.iter().zip(widths) {
            let floats = value.to_array().map(f32::to_le_bytes);
            bytes.extend_from_slice(floats[..width.into()].as_flattened());
        }
    }
}
