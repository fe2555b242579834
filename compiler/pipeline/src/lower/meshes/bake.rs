//! The bytes of a mesh's vertices and indices.

use super::buffers::index_type;
use super::order::Order;
use crate::app::Contents;
use crate::meshes::Mesh;
use glslc_assets::geometry;
use glslc_assets::scene::Part;
use glslc_plan::IndexType;
use std::cell::LazyCell;
use std::rc::Rc;

/// The vertices, with that many floats of each input, and the indices.
pub fn contents(mesh: &Rc<Mesh>, widths: [u8; 5], is_order_free: bool) -> [Contents; 2] {
    let own = Rc::clone(mesh);
    let orders = Rc::new(LazyCell::new(move || {
        let order = |part| {
            is_order_free
                .then(|| Order::for_vertex_cache(part))
                .flatten()
                .unwrap_or_else(|| Order::of_file(part))
        };
        own.scene.parts.iter().map(order).collect::<Vec<_>>()
    }));
    let (own, own_orders, ty) = (Rc::clone(mesh), Rc::clone(&orders), index_type(mesh));
    let vertices = Contents::later(move || {
        let mut bytes = Vec::new();
        for (part, order) in own.scene.parts.iter().zip(own_orders.iter()) {
            append_vertices(&own, part, &order.vertices, widths, &mut bytes);
        }
        bytes
    });
    let indices = Contents::later(move || {
        let mut bytes = Vec::new();
        orders
            .iter()
            .for_each(|order| append_indices(&order.indices, ty, &mut bytes));
        bytes
    });
    [vertices, indices]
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
