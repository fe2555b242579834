//! Draws an overlay's triangles into the window.

use crate::api::{Buffer, Gl, Program, Sampler, Shader, Texture, TextureShape, VertexArray};
use glslc_plan::{
    Assembly, Attribute, Blend, BufferId, Format, IndexType, Primitive, Scalar, Stage, State,
    ValueType, VertexLayout, VertexStream, Wrap,
};
use glslrun_backend::Error;
use glslrun_backend::overlay::{ImageId, ImageUpdate, Mesh, Overlay};
use std::collections::HashMap;
use std::rc::Rc;

const NAME: &str = "overlay";

const VERTEX: &str = "#version 450 core
layout(location = 0) uniform vec2 window_points;
layout(location = 0) in vec2 position;
layout(location = 1) in vec2 uv;
layout(location = 2) in uint color;
out vec2 place;
out vec4 tint;
void main() {
    vec2 doubled = 2.0 * position / window_points;
    gl_Position = vec4(doubled.x - 1.0, 1.0 - doubled.y, 0.0, 1.0);
    place = uv;
    tint = vec4(uvec4(color) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
}";

const FRAGMENT: &str = "#version 450 core
layout(binding = 0) uniform sampler2D image;
in vec2 place;
in vec4 tint;
out vec4 pixel;
void main() { pixel = tint * texture(image, place); }";

const TRIANGLES: Assembly = Assembly {
    primitive: Primitive::Triangles,
    indices: Some(IndexType::U32),
};

pub struct OverlayPainter {
    program: Program,
    images: HashMap<ImageId, (Texture, Sampler)>,
}

impl OverlayPainter {
    pub fn new(gl: &Gl) -> Result<Self, Error> {
        let link = || {
            let vertex = Shader::compile(gl, Stage::Vertex, VERTEX)?;
            let fragment = Shader::compile(gl, Stage::Fragment, FRAGMENT)?;
            Program::link(gl, &[vertex, fragment])
        };
        let program =
            link().map_err(|log| Error::Machine(format!("cannot draw the panel: {log}")))?;
        program.label(NAME);
        Ok(OverlayPainter {
            program,
            images: HashMap::new(),
        })
    }

    /// Needs OpenGL's initial state. Changes the target, blending, the program, the vertex array
    /// and texture unit 0.
    pub fn draw(&mut self, gl: &Gl, overlay: &Overlay) -> Result<(), Error> {
        for update in &overlay.updates {
            self.update(gl, update)?;
        }
        self.draw_meshes(gl, overlay)?;
        for image in &overlay.freed {
            self.images.remove(image);
        }
        Ok(())
    }

    fn update(&mut self, gl: &Gl, update: &ImageUpdate) -> Result<(), Error> {
        let bytes = update.texels.as_flattened();
        if let Some(corner) = update.corner {
            if let Some((texture, _)) = self.images.get(&update.image) {
                texture.write_part(corner, update.size, bytes);
            }
            return Ok(());
        }
        let shape = TextureShape::flat(Format::Rgba8, update.size, 1);
        let texture = Texture::new(gl, NAME, shape, Some(bytes))?;
        let sampler = glslc_plan::Sampler {
            minify: update.filter,
            magnify: update.filter,
            wrap: Wrap::Clamp,
            compare: false,
        };
        let sampler = Sampler::new(gl, &sampler)?;
        self.images.insert(update.image, (texture, sampler));
        Ok(())
    }

    fn draw_meshes(&self, gl: &Gl, overlay: &Overlay) -> Result<(), Error> {
        if overlay.meshes.iter().all(|mesh| mesh.indices.is_empty()) {
            return Ok(());
        }
        let buffers = upload(gl, &overlay.meshes)?;
        let array = VertexArray::new(gl, NAME, &vertex_layout(), &buffers)?;
        let points = (overlay.size).map(|side| (side as f32 / overlay.pixels_per_point).into());
        (self.program).set_uniform(0, ValueType::vector(Scalar::Float, 2), &points)?;
        self.program.bind();
        array.bind();
        gl.bind_window(overlay.size);
        gl.set_state(State::Blend(Some(Blend::Premultiplied)));
        let (mut first_index, mut first_vertex) = (0, 0);
        for mesh in &overlay.meshes {
            let count = mesh.indices.len() as u32;
            if let Some((texture, sampler)) = self.images.get(&mesh.image) {
                let [[left, top], [right, bottom]] = mesh.clip;
                let corner = [left, overlay.size[1] - bottom];
                gl.set_scissor(Some([corner, [right - left, bottom - top]]));
                texture.bind(0);
                Sampler::bind(gl, 0, Some(sampler));
                gl.draw(TRIANGLES, first_index, count, 1, first_vertex, 0);
            }
            first_index += count;
            first_vertex += mesh.vertices.len() as i32;
        }
        gl.set_scissor(None);
        Sampler::bind(gl, 0, None);
        Ok(())
    }
}

/// All the vertices and all the indices, as `vertex_layout` reads them.
fn upload(gl: &Gl, meshes: &[Mesh]) -> Result<[Rc<Buffer>; 2], Error> {
    let (mut vertices, mut indices) = (Vec::new(), Vec::new());
    for mesh in meshes {
        for vertex in &mesh.vertices {
            let ([x, y], [u, v]) = (vertex.position, vertex.uv);
            vertices.extend([x, y, u, v].map(f32::to_ne_bytes));
            vertices.push(u32::from_le_bytes(vertex.color).to_ne_bytes());
        }
        indices.extend(mesh.indices.iter().map(|index| index.to_ne_bytes()));
    }
    let buffer = |bytes: &[u8]| Buffer::new(gl, NAME, bytes.len() as u64, bytes).map(Rc::new);
    Ok([
        buffer(vertices.as_flattened())?,
        buffer(indices.as_flattened())?,
    ])
}

fn vertex_layout() -> VertexLayout {
    let attribute = |location, scalar, components, offset| Attribute {
        location,
        scalar,
        components,
        offset,
    };
    VertexLayout {
        streams: vec![VertexStream {
            buffer: BufferId(0),
            offset: 0,
            stride: 20,
            divisor: 0,
            attributes: vec![
                attribute(0, Scalar::Float, 2, 0),
                attribute(1, Scalar::Float, 2, 8),
                attribute(2, Scalar::Uint, 1, 16),
            ],
        }],
        indices: Some(BufferId(1)),
    }
}
