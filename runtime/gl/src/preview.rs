//! Shrinks a texture of any kind on the GPU, so that little is read back however large it is.

use crate::api::{Buffer, Gl, Program, Shader, Texture};
use glslc_plan::{Barriers, BufferBinding, FormatClass, Stage, TextureKind};
use glslrun_backend::{Error, Preview};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

const GROUP_SIDE: u32 = 8;
/// The room that the sizes take before the texels.
const HEADER_TEXELS: usize = 2;

/// Its programs, by the macros that they were made with.
#[derive(Default)]
pub struct Previewer(HashMap<String, Program>);

impl Previewer {
    /// Changes the program, texture unit 0 and storage binding 0.
    pub fn preview(
        &mut self,
        gl: &Gl,
        texture: &Texture,
        layer: u32,
        max_side: u32,
    ) -> Result<Preview, Error> {
        let shape = texture.shape();
        let program = match self.0.entry(macros(shape.kind, shape.format.info().class)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let source = format!(
                    "#version 450 core\n{}\n{}",
                    place.key(),
                    include_str!("preview.glsl")
                );
                let linked = Shader::compile(gl, Stage::Compute, &source)
                    .and_then(|shader| Program::link(gl, &[shader]));
                place.insert(linked.map_err(Error::Machine)?)
            }
        };
        let [width, height, _] = shape.size;
        let step = width.max(height).div_ceil(max_side);
        let [columns, rows] = [width, height].map(|side| side.div_ceil(step));
        let header = [width, height, columns, rows, layer]
            .map(u32::to_ne_bytes)
            .concat();
        let words = 4 * (HEADER_TEXELS + (columns * rows) as usize);
        let result = Buffer::new(gl, "preview", 4 * words as u64, &header)?;
        program.bind();
        texture.bind(0);
        result.bind(BufferBinding::Storage, 0, 4 * words as u64);
        gl.dispatch([columns.div_ceil(GROUP_SIDE), rows.div_ceil(GROUP_SIDE), 1]);
        gl.barrier(Barriers::BUFFER_UPDATE);
        let words = result.read_words(words)?;
        Ok(Preview {
            size: [columns as usize, rows as usize],
            texels: words.as_chunks().0[HEADER_TEXELS..]
                .iter()
                .map(|texel| texel.map(f32::from_bits))
                .collect(),
        })
    }
}

fn macros(kind: TextureKind, class: FormatClass) -> String {
    const FLAT: &str = "texelFetch(source, at, 0)";
    const LAYERED: &str = "texelFetch(source, ivec3(at, layer), 0)";
    let (sampler, fetch) = match kind {
        TextureKind::D1 => ("1D", "texelFetch(source, at.x, 0)"),
        TextureKind::D2 => ("2D", FLAT),
        TextureKind::D3 => ("3D", LAYERED),
        TextureKind::Cube => ("Cube", "textureLod(source, toward(uv, layer), 0.0)"),
        TextureKind::D1Array => ("1DArray", FLAT),
        TextureKind::D2Array => ("2DArray", LAYERED),
        TextureKind::CubeArray => (
            "CubeArray",
            "textureLod(source, vec4(toward(uv, layer % 6u), layer / 6u), 0.0)",
        ),
        TextureKind::Rectangle => ("2DRect", "texelFetch(source, at)"),
        TextureKind::D2Multisample => ("2DMS", FLAT),
        TextureKind::D2MultisampleArray => ("2DMSArray", LAYERED),
        TextureKind::Buffer => ("Buffer", "texelFetch(source, at.x)"),
    };
    let prefix = match class {
        FormatClass::Int => "i",
        FormatClass::Uint => "u",
        _ => "",
    };
    format!("#define SAMPLER {prefix}sampler{sampler}\n#define FETCH {fetch}")
}
