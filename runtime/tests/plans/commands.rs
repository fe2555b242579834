use crate::builder::{Builder, clear, storage};
use glslc_plan::*;

const POINTS: Assembly = Assembly {
    primitive: Primitive::Points,
    indices: None,
};

fn draw(assembly: Assembly, first: u32, count: u32) -> Command {
    Command::Draw {
        assembly,
        first,
        count,
        instances: 1,
        base_vertex: 0,
        base_instance: 0,
    }
}

/// The sum, over all points drawn, of the vertex's value times the instance's.
fn sum_drawn(draw: Command) -> u32 {
    let mut builder = Builder::default();
    let sum = builder.buffer("Sum", &[0]);
    let values = builder.buffer("Values", &[1, 10, 100, 1000]);
    let indices = builder.buffer("Indices", &[0xFFFF_0002, 0x0001_0000]);
    let commands = builder.buffer("Commands", &[1, 1, 2, 0, 0, 1, 1, 3, 0, 0]);
    let stream = |location| VertexStream {
        buffer: values,
        offset: 0,
        stride: 4,
        divisor: location,
        attributes: vec![Attribute {
            location,
            scalar: Scalar::Uint,
            components: 1,
            offset: 0,
        }],
    };
    builder.plan.gl.first_frame = vec![
        builder.program(&[
            (
                Stage::Vertex,
                "layout(location = 0) in uint a; layout(location = 1) in uint b; flat out uint v;
                 void main() { v = a * b; gl_Position = vec4(0, 0, 0, 1); }",
            ),
            (Stage::Fragment, "flat in uint v; layout(binding = 0) buffer Sum { uint sum; }; void main() { atomicAdd(sum, v); }"),
        ]),
        builder.layout(VertexLayout { streams: vec![stream(0), stream(1)], indices: Some(indices) }),
        storage(sum, 16),
        Command::BindTarget(Target::Window),
        Command::BindIndirect(IndirectBinding::Draw, commands),
        Command::BindIndirect(IndirectBinding::Count, values),
        Command::Set(State::PrimitiveRestart(true)),
        draw,
    ];
    builder.run("--size 1x1", "", &["Sum.bin"]).words("Sum.bin")[0]
}

#[test]
fn every_form_of_draw() {
    let indexed = Assembly {
        indices: Some(IndexType::U16),
        ..POINTS
    };
    let fixed = |assembly, first, base_vertex| Command::Draw {
        assembly,
        first,
        count: 2,
        instances: 2,
        base_vertex,
        base_instance: 1,
    };
    let indirect = |assembly, count_offset| Command::DrawIndirect {
        assembly,
        offset: 0,
        stride: 20,
        count: 2,
        count_offset,
    };
    assert_eq!(sum_drawn(fixed(POINTS, 1, 0)), 110 * 110);
    assert_eq!(sum_drawn(fixed(indexed, 2, 2)), 1100 * 110);
    assert_eq!(sum_drawn(draw(indexed, 0, 4)), 111);
    assert_eq!(sum_drawn(indirect(POINTS, None)), 1100);
    assert_eq!(sum_drawn(indirect(POINTS, Some(0))), 100);
    assert_eq!(sum_drawn(indirect(indexed, None)), 11);
    assert_eq!(sum_drawn(indirect(indexed, Some(0))), 1);
}

#[test]
fn state_decides_what_a_second_triangle_leaves() {
    let stencil = Stencil {
        compare: Compare::Equal,
        reference: 1,
        fail: StencilOp::Keep,
        depth_fail: StencilOp::Keep,
        pass: StencilOp::Keep,
    };
    for (state, red) in [
        (State::Blend(None), 102),
        (State::Blend(Some(Blend::Add)), 153),
        (State::Blend(Some(Blend::Alpha)), 61),
        (State::Blend(Some(Blend::Premultiplied)), 143),
        (State::Blend(Some(Blend::Multiply)), 20),
        (State::ColorWrite(false), 51),
        (State::Cull(Some(Face::Back)), 102),
        (State::Cull(Some(Face::Front)), 51),
        (State::DepthTest(Some(Compare::Less)), 102),
        (State::DepthTest(Some(Compare::Greater)), 51),
        (State::Stencil(Some(stencil)), 51),
        (State::Wireframe(true), 51),
    ] {
        let mut builder = Builder::default();
        builder.plan.window.samples = 4;
        builder.plan.gl.first_frame = vec![
            builder.program(&[
                (Stage::Vertex, "void main() { gl_Position = vec4(gl_VertexID == 1 ? 30 : -9, gl_VertexID == 2 ? 30 : -9, 0, 1); }"),
                (Stage::Fragment, "out vec4 color; void main() { color = vec4(0.4, 0, 0, 0.2); }"),
            ]),
            builder.layout(VertexLayout::default()),
            Command::BindTarget(Target::Window),
            clear([0.2, 0.0, 0.0, 0.0]),
            Command::ClearDepthStencil { depth: true, stencil: true },
            Command::Set(state),
            draw(Assembly { primitive: Primitive::Triangles, ..POINTS }, 0, 3),
        ];
        let pixel = builder
            .run("--size 4x4 --screenshot s.png", "", &[""; 0])
            .pixels("s.png")[5];
        assert!(
            pixel[0].abs_diff(red) <= 1 && pixel[3] == 255,
            "{state:?}: {pixel:?}"
        );
    }
}

#[test]
fn settings_reach_the_shader_and_come_back_as_json() {
    let mut builder = Builder::default();
    let out = builder.buffer("Out", &[0; 20]);
    let groups = builder.buffer("Groups", &[9, 2, 3, 1]);
    let matrix = ValueType {
        scalar: Scalar::Float,
        columns: 2,
        rows: 3,
    };
    let [double, flag, uint] =
        [Scalar::Double, Scalar::Bool, Scalar::Uint].map(|scalar| ValueType::vector(scalar, 1));
    for (location, (name, ty)) in (0..).zip([("m", matrix), ("d", double), ("b", flag)]) {
        builder.plan.settings.push(Setting {
            name: name.into(),
            ty,
            default: vec![1.0; ty.components()],
            min: None,
            max: None,
            is_color: false,
        });
        builder
            .plan
            .gl
            .locations
            .push(vec![(ProgramId(0), 4 * location)]);
    }
    let step = |name: &str, dimensions: &[Dimension]| Step {
        name: name.into(),
        dimensions: dimensions.into(),
    };
    let pairs = step("pairs", &[Dimension { len: 2, stride: 8 }]);
    let member = |path, offset, ty| Member {
        path,
        offset,
        ty,
        matrix_stride: 8,
        row_major: true,
    };
    builder.plan.buffers[out.index()].members = vec![
        member(vec![step("m", &[])], 0, matrix),
        member(
            vec![step("d", &[Dimension { len: 2, stride: 8 }])],
            24,
            double,
        ),
        member(vec![pairs.clone(), step("on", &[])], 40, flag),
        member(vec![pairs, step("sum", &[])], 44, uint),
    ];
    builder.plan.gl.first_frame = vec![
        builder.program(&[(
            Stage::Compute,
            "layout(local_size_x = 1) in; struct Pair { bool on; uint sum; };
             layout(location = 0) uniform mat2x3 m; layout(location = 4) uniform double d;
             layout(location = 8) uniform bool b; layout(location = 9) uniform uint step;
             layout(std430, binding = 0, row_major) buffer Out { mat2x3 m; double d[2]; Pair pairs[2]; } o;
             void main() {
                 o.m = m; o.d[0] = d; o.d[1] = packDouble2x32(uvec2(~0u));
                 o.pairs[1].on = b; atomicAdd(o.pairs[1].sum, step);
             }",
        )]),
        storage(out, 80),
        Command::SetUint { location: 9, value: 7 },
        Command::BindIndirect(IndirectBinding::Dispatch, groups),
        Command::DispatchIndirect { offset: 4 },
    ];
    let json = builder
        .run("--set m=1,2,3,4,5,6.5 --set d=0.1", "", &["Out.json"])
        .bytes("Out.json");
    assert_eq!(
        String::from_utf8(json)
            .unwrap()
            .split_whitespace()
            .collect::<String>(),
        r#"{"m":[[1.0,2.0,3.0],[4.0,5.0,6.5]],"d":[0.1,"-nan(0xfffffffffffff)"],"pairs":[{"on":false,"sum":0},{"on":true,"sum":42}]}"#
    );
}
