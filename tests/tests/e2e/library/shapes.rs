use super::{Vector, assert_near, evaluate};
use glslc_tests::{App, BACKGROUND};
use std::f64::consts::{PI, TAU};

/// Each vertex's position, normal and coordinates, after checking that every triangle with an area
/// is counter-clockwise both from its normal's side and in the picture.
fn vertices(call: &str, count: u32) -> Vec<[Vector; 3]> {
    let indices: Vec<_> = (0..count).map(|index| Vector([index.into(); 3])).collect();
    let codes = ["position", "normal", "uv"].map(|field| format!("{call}.{field}"));
    let header = "#include <shapes>\n#define INDEX int(p.x)";
    let rows = evaluate(header, &indices, &codes.each_ref().map(String::as_str));
    let all: Vec<_> = (0..indices.len())
        .map(|index| [0, 1, 2].map(|field| Vector::of(&rows[field][index])))
        .collect();
    for triangle @ [a, b, c] in all.as_chunks().0 {
        assert!(span(triangle, 2).0[2] > 0.0, "{call}: {triangle:?}");
        let face = span(triangle, 0);
        assert!(
            face == Vector::ZERO || face.unit().dot(a[1] + b[1] + c[1]) > 2.0,
            "{call}: {triangle:?}"
        );
    }
    all
}

fn span([a, b, c]: &[[Vector; 3]; 3], field: usize) -> Vector {
    (b[field] - a[field]).cross(c[field] - a[field]) * 0.5
}

fn area(vertices: &[[Vector; 3]]) -> f64 {
    let triangles = vertices.as_chunks().0.iter();
    triangles.map(|triangle| span(triangle, 0).length()).sum()
}

#[test]
fn the_cube_has_six_upright_faces() {
    let cube = vertices("cube_vertex(INDEX)", 36);
    assert_eq!(area(&cube), 24.0);
    for (index, [position, normal, uv]) in cube.into_iter().enumerate() {
        let mut wanted = Vector::ZERO;
        wanted.0[index / 12] = [1.0, -1.0][index / 6 % 2];
        assert_eq!((normal, position.dot(normal)), (wanted, 1.0));
        assert_eq!(position.map(f64::abs), Vector([1.0; 3]));
        assert!(index / 12 == 1 || uv.0[1] == 0.5 + 0.5 * position.0[1]);
    }
}

#[test]
fn spheres_and_planes_follow_their_coordinates() {
    for (call, count, slack) in [
        ("sphere_vertex(INDEX)", 3072, 0.15),
        ("sphere_vertex(INDEX, 9, 7)", 378, 1.2),
    ] {
        let sphere = vertices(call, count);
        assert!((0.0..slack).contains(&(4.0 * PI - area(&sphere))), "{call}");
        for [position, normal, Vector([u, v, _])] in sphere {
            let (longitude, latitude) = (TAU * (u - 0.5), PI * (v - 0.5));
            let wanted = [
                longitude.sin() * latitude.cos(),
                latitude.sin(),
                longitude.cos() * latitude.cos(),
            ];
            assert_near(&position.0, &wanted, call);
            assert_eq!(normal, position);
        }
    }
    for (call, count) in [
        ("plane_vertex(INDEX)", 6),
        ("plane_vertex(INDEX, 3, 5)", 90),
    ] {
        let plane = vertices(call, count);
        assert_near(&[area(&plane)], &[4.0], call);
        for [position, normal, Vector([u, v, _])] in plane {
            assert_near(&position.0, &[2.0 * u - 1.0, 0.0, 1.0 - 2.0 * v], call);
            assert_eq!(normal, Vector([0.0, 1.0, 0.0]));
        }
    }
}

#[test]
fn the_counts_draw_whole_shapes_whose_fronts_survive_culling() {
    // Seen from above, 64 pixels across.
    for (count, call, covered) in [
        ("CUBE_VERTICES", "cube_vertex(gl_VertexID)", 4096..4097),
        ("PLANE_VERTICES", "plane_vertex(gl_VertexID)", 4096..4097),
        (
            "GRID_VERTICES(2 + 1, 5)",
            "plane_vertex(gl_VertexID, 3, 5)",
            4096..4097,
        ),
        ("SPHERE_VERTICES", "sphere_vertex(gl_VertexID)", 3170..3230),
    ] {
        let app = App::new(format!(
            "#include <shapes>
            #ifdef PROGRAM_draw
                #pragma PARAM DRAW {count};
                #pragma PARAM CULL back;
                #ifdef VERTEX_SHADER
                    out vec3 normal;
                    void main() {{
                        ShapeVertex vertex = {call};
                        normal = vertex.normal;
                        gl_Position = vec4(vertex.position.xzy * vec3(0.5, -0.5, -0.5), 1);
                    }}
                #endif
                #ifdef FRAGMENT_SHADER
                    in vec3 normal;
                    out vec4 color;
                    void main() {{ color = vec4(normal.y); }}
                #endif
            #endif"
        ));
        let picture = app.run("--size 128x128").picture();
        picture.assert_pixel(64, 64, [255; 3]);
        let drawn = picture.pixels.len() - picture.count(BACKGROUND);
        assert!(covered.contains(&drawn), "{count}: {drawn}");
    }
}
