//! The many copies of a mesh that one node may hold.

use super::data::Data;
use crate::Result;
use glam::{DVec4, Mat4, Quat, Vec4};
use gltf::json::{Accessor, Index, Node};

pub const EXTENSION: &str = "EXT_mesh_gpu_instancing";

pub struct Copies {
    pub count: usize,
    /// Scales, rotations and translations.
    accessors: [Option<Index<Accessor>>; 3],
}

impl Copies {
    pub const ONE: Copies = Copies {
        count: 1,
        accessors: [None; 3],
    };

    pub fn of(node: &Node, data: &Data) -> Result<Copies> {
        let accessors = ["SCALE", "ROTATION", "TRANSLATION"].map(|name| {
            let extension = node.extensions.as_ref()?.others.get(EXTENSION)?;
            Some(Index::new(
                extension["attributes"][name].as_u64()?.try_into().ok()?,
            ))
        });
        let counts = accessors
            .iter()
            .flatten()
            .map(|&accessor| data.count(accessor));
        let counts = counts.collect::<Result<Vec<_>>>()?;
        let count = counts.first().copied().unwrap_or(1);
        if counts.iter().any(|&other| other != count) {
            return Err("the accessors of a node's instances differ in length".into());
        }
        Ok(Copies { count, accessors })
    }

    /// Within the node. The count has been reserved.
    pub fn transforms(&self, data: &Data) -> Result<Vec<Mat4>> {
        let read = |slot: usize, absent: Vec4| match self.accessors[slot] {
            Some(accessor) => data.read(accessor, [0.0; 4], |values| DVec4::from(values).as_vec4()),
            None => Ok(vec![absent; self.count]),
        };
        let (scales, turns, shifts) =
            (read(0, Vec4::ONE)?, read(1, Vec4::W)?, read(2, Vec4::ZERO)?);
        let transform = |copy: usize| {
            let turn = Quat::from_vec4(turns[copy].normalize_or(Vec4::W));
            Mat4::from_scale_rotation_translation(
                scales[copy].truncate(),
                turn,
                shifts[copy].truncate(),
            )
        };
        Ok((0..self.count).map(transform).collect())
    }
}
