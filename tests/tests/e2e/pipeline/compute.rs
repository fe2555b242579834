//! Dispatches, repeats, atomics and buffers.

use super::short::*;

#[test]
fn each_program_has_its_own_dispatch() {
    let groups = |at: u32, params: &str| {
        let code = format!(
            "layout(local_size_x = 4, local_size_y = 2) in;
            void main() {{ for (int i = 0; i < 3; i++) result[{at} + i] = gl_NumWorkGroups[i]; }}"
        );
        program(params, &[("COMPUTE", &code)])
    };
    check(&[
        "#define N 9\n#pragma TEXTURE half_size size=window/2;\n#pragma TEXTURE volume size=9x3x5;",
        "uniform sampler3D volume; buffer Counts { uvec3 counts; };",
        &compute("", "", "counts = uvec3(3, 1, 2); workGroupBuffer.y = 7;"),
        &groups(0, "DISPATCH 2"),
        &groups(3, "DISPATCH 2 3 4"),
        &groups(6, "DISPATCH_OVER N"),
        &groups(9, "DISPATCH_OVER (N - 1) (N * 2 + 1) 3"),
        &groups(12, "DISPATCH_OVER half_size"),
        &groups(15, "DISPATCH_OVER volume"),
        &groups(18, "DISPATCH_INDIRECT Counts"),
        &groups(21, ""),
        &groups(24, "DISPATCH 0"),
        "//! run --frames 2\n//! input 1 resize 40 12",
        "//! buffer Out u32 = 2 1 1 2 3 4 3 1 1 2 10 3 5 3 1 3 2 5 3 1 2 1 7 1 0 0 0",
    ]);
}

#[test]
fn repeats_count_from_zero_in_every_frame() {
    check(&[
        &compute(
            "REPEAT 3",
            "",
            "result[0] = result[0] * 10 + engineIteration + 1;",
        ),
        &compute(
            "",
            "",
            "result[1] = engineIteration + 5; result[2] = result[2] * 10 + engineBuffer.frame + 1;",
        ),
        &compute("REPEAT 4; ONCE", "", "result[3] += engineIteration;"),
        &compute("REPEAT 0", "", "result[4] = 1;"),
        &fill(
            "REPEAT 3; BLEND add; CLEAR",
            "",
            "vec4(0.1 * engineIteration, 0.2, 0, 1)",
        ),
        "//! run --frames 2\n//! buffer Out u32 = 123123 5 12 6 0\n//! pixel 3 3 = 77 153 0",
    ]);
}

#[test]
fn shared_memory_and_every_kind_of_atomic() {
    let code = "layout(local_size_x = 16) in;
        shared uint sum;
        void main() {
            if (gl_LocalInvocationIndex == 0) sum = 0;
            barrier();
            atomicAdd(sum, gl_LocalInvocationIndex);
            barrier();
            if (gl_LocalInvocationIndex == 0) atomicAdd(result[0], sum);
            atomicCounterIncrement(first);
            atomicCounterAdd(second, 2u);
            atomicCounterIncrement(pair[1]);
            imageAtomicAdd(tally, ivec2(1), 3u);
        }";
    check(&[
        "layout(binding = 0, offset = 0) uniform atomic_uint first;
        layout(binding = 0, offset = 4) uniform atomic_uint second;
        layout(binding = 1) uniform atomic_uint pair[2];
        layout(r32ui) uniform uimage2D tally;",
        &program("DISPATCH 2", &[("COMPUTE", code)]),
        &compute(
            "",
            "",
            "result[1] = atomicCounter(first); result[2] = atomicCounter(second);
            result[3] = atomicCounter(pair[1]); result[4] = imageLoad(tally, ivec2(1)).x;",
        ),
        "//! run --frames 2\n//! buffer Out u32 = 480 64 128 64 192",
    ]);
}

#[test]
fn an_unsized_array_has_its_true_length() {
    let app = app(&[
        "#pragma BUFFER A count=5;\n#pragma BUFFER B size=28;\n#pragma BUFFER C file=\"three.bin\";
        #pragma BUFFER E count=3;\n#pragma BUFFER F count=4 file=\"three.bin\";
        layout(std430) buffer A { uint head; float a[]; };
        layout(std430) buffer B { vec2 b[]; };
        layout(std430) buffer C { uint c[]; };
        layout(std430) buffer D { float d[]; };
        layout(std430) buffer E { float pad; vec3 e[]; };
        layout(std430) buffer F { uint f[]; };",
        &compute(
            "",
            "",
            "result[0] = a.length(); result[1] = b.length(); result[2] = c.length();
            result[3] = d.length(); result[4] = e.length(); result[5] = f.length();
            result[6] = c[2]; result[7] = f[1] + f[3];",
        ),
    ])
    .file("three.bin", [7u32, 8, 9].map(u32::to_le_bytes).concat());
    assert_eq!(app.run("").uints("Out")[..8], [5, 3, 3, 1, 3, 4, 9, 8]);
    let warnings = app.diagnostics();
    assert_eq!(warnings.len(), 1, "{warnings:#?}");
    warnings[0].assert_at(12, "one element");
}

#[test]
fn a_uniform_block_reads_what_a_storage_block_wrote() {
    let read = "result[0] = uint(weights[1] + tint.z); result[1] = slots[0].value; result[2] = slots[2].value; result[3] = n;";
    check(&[
        &compute(
            "",
            "buffer Light { float weights[2]; vec3 tint; }; buffer Slot { uint value; } slots[3];
            layout(std430) buffer Long { uint n; uint more[9]; };",
            "weights[1] = 4; tint = vec3(1, 2, 3); for (int i = 0; i < 3; i++) slots[i].value = 10 + i; n = 6;",
        ),
        &compute(
            "",
            "uniform Light { float weights[2]; vec3 tint; }; uniform Slot { uint value; } slots[3];
            layout(std140) uniform Long { uint n; };",
            read,
        ),
        "//! buffer Out u32 = 7 10 12 6",
    ]);
}

#[test]
fn a_setting_has_one_value_in_all_programs() {
    let app = app(&[
        "#pragma UNIFORM speed min=0 max=10;\n#pragma UNIFORM tint color;
        uniform vec3 tint = vec3(1, 0, 0); uniform ivec2 cell = ivec2(-1, 2); uniform bool on = true;
        uniform mat2 turn = mat2(1, 2, 3, 4); uniform double fine = 0.5; uniform uint bare;",
        &compute("", "uniform float speed = 2.0;", "result[0] = uint(speed); result[1] = cell.x + 10;
            result[2] = uint(on); result[3] = uint(turn[1][0]); result[4] = uint(fine * 8); result[5] = bare;"),
        &compute("", "uniform float speed;", "result[6] = uint(speed);"),
        &fill("", "", "vec4(tint, 1)"),
    ]);
    let plain = app.run("").capture(&["Out.bin"]);
    assert_eq!(plain.uints("Out")[..7], [2, 9, 1, 3, 4, 0, 2]);
    plain.picture().assert_filled([255, 0, 0]);
    let flags = "--set speed=7 --set cell=-4,0 --set on=false --set turn=5,6,7,8 --set fine=0.25 --set bare=3 --set tint=0,1,0";
    let set = app.run(flags).capture(&["Out.bin"]);
    assert_eq!(set.uints("Out")[..7], [7, 6, 0, 7, 2, 3, 7]);
    set.picture().assert_filled([0, 255, 0]);
}
