//! Images and meshes from files, all of which the tests make.

mod drawing;
mod formats;
mod gltf;
mod gltf_file;
mod materials;
mod obj;
mod order;
mod refusals;
mod textures;

use crate::snippets::assert_close;
use glslc_tests::App;
use image::{DynamicImage, ImageFormat, RgbaImage};
use std::io::Cursor;

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];

/// The unit square as an OBJ, without its face.
const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const FACE: &str = "f 1/1 2/2 3/3 4/4\n";

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// Top row first.
fn png(width: u32, pixels: &[[u8; 4]]) -> Vec<u8> {
    let image = RgbaImage::from_raw(width, pixels.len() as u32 / width, pixels.concat());
    encode(image.unwrap(), ImageFormat::Png)
}

fn filled(width: u32, height: u32, color: [u8; 4]) -> Vec<u8> {
    png(width, &vec![color; (width * height) as usize])
}

/// Red and green above blue and white.
fn quarters() -> Vec<u8> {
    png(2, &[RED, GREEN, BLUE, WHITE])
}

fn unit(color: [u8; 4]) -> [f32; 4] {
    color.map(|level| f32::from(level) / 255.0)
}

/// Expressions that `vec4(…)` takes, each with its value.
type Facts<'a> = &'a [(&'a str, [f32; 4])];

/// Works the expressions out in a compute program after `declarations`, beside the app's files.
#[track_caller]
fn assert_facts(app: App, declarations: &str, facts: Facts) {
    let body: String = (facts.iter().enumerate())
        .map(|(index, (code, _))| format!("found[{index}] = vec4({code});\n"))
        .collect();
    let count = facts.len();
    let source = format!(
        "{declarations}
        layout(std430) buffer Found {{ vec4 found[{count}]; }};
        #ifdef PROGRAM_ask
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {{ {body} }}
        #endif
        #endif"
    );
    let found = app.file("app.glsl", source).run("").floats("Found");
    for ((code, wanted), found) in facts.iter().zip(found.chunks(4)) {
        let is_close = |(a, b): (&f32, &f32)| (a - b).abs() < 0.006;
        let matches = found.iter().zip(wanted).all(is_close);
        assert!(matches, "{code} is {found:?}, not {wanted:?}");
    }
}

/// A corner of a triangle, as a vertex stage got it.
#[derive(Debug)]
struct Corner {
    part: usize,
    position: [f32; 3],
    normal: [f32; 3],
    uv: [f32; 2],
    tangent: [f32; 4],
    color: [f32; 4],
}

/// An app that records every triangle of the mesh with these keys. Its pragma is on line 1.
fn recorder(keys: &str) -> App {
    App::new(format!(
        "#pragma MESH model {keys};
        layout(std430) buffer Seen {{ uint count; vec4 seen[4 * 3 * 64]; }};
        #ifdef PROGRAM_record
        #pragma PARAM MESH model;
        #ifdef VERTEX_SHADER
            in vec3 position, normal; in vec2 uv; in vec4 tangent, color;
            out mat4 inputs; out float part;
            void main() {{
                inputs = mat4(position, uv.x, normal, uv.y, tangent, color);
                part = gl_DrawID;
            }}
        #endif
        #ifdef GEOMETRY_SHADER
            layout(triangles) in;
            layout(points, max_vertices = 1) out;
            in mat4 inputs[]; in float part[];
            void main() {{
                uint first = 13 * atomicAdd(count, 1);
                seen[first] = vec4(part[0], gl_PrimitiveIDIn, 0, 0);
                for (int i = 0; i < 12; i++) seen[first + 1 + i] = inputs[i / 4][i % 4];
            }}
        #endif
        #ifdef FRAGMENT_SHADER
            out vec4 color;
            void main() {{ color = vec4(1); }}
        #endif
        #endif"
    ))
}

/// Three for each triangle, in the order of drawing.
#[track_caller]
fn corners(recorder: &App) -> Vec<Corner> {
    let words = recorder.run("--size 8x8").floats("Seen");
    let count = words[0].to_bits() as usize;
    let mut triangles: Vec<_> = words[4..].chunks(52).take(count).collect();
    triangles.sort_by_key(|words| (words[0] as u32, words[1] as u32));
    let corner = |part: f32, words: &[f32]| Corner {
        part: part as usize,
        position: words[..3].try_into().unwrap(),
        normal: words[4..7].try_into().unwrap(),
        uv: [words[3], words[7]],
        tangent: words[8..12].try_into().unwrap(),
        color: words[12..].try_into().unwrap(),
    };
    (triangles.iter())
        .flat_map(|words| words[4..].chunks(16).map(|one| corner(words[0], one)))
        .collect()
}

#[track_caller]
fn assert_positions(corners: &[Corner], wanted: &[[f32; 3]]) {
    let found: Vec<_> = corners.iter().map(|corner| corner.position).collect();
    assert_eq!(found.len(), wanted.len(), "{found:?}");
    assert_close(found.as_flattened(), wanted.as_flattened());
}

/// Of each triangle, seen from +z; negative if it is clockwise.
fn areas(corners: &[Corner]) -> Vec<f32> {
    let area = |triangle: &[Corner]| {
        let [a, b, c] = [0, 1, 2].map(|corner| triangle[corner].position);
        ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
    };
    corners.chunks(3).map(area).collect()
}
