//! Apps of many small compute programs. No two are alike, so that no cache can merge them.

/// A classic app whose programs share one block.
pub fn sharing_a_block(count: u32) -> String {
    let block = "layout(std430, binding = 3) buffer State { float values[64]; };\n";
    let programs = (0..count).map(|n| program(n, "values"));
    block.to_owned() + &programs.collect::<String>()
}

/// Every stage sees every block, and uses one.
pub fn with_a_block_each(count: u32) -> String {
    let block = |n| format!("layout(std430) buffer State{n} {{ float values{n}[64]; }};\n");
    (0..count)
        .map(|n| block(n) + &program(n, &format!("values{n}")))
        .collect()
}

fn program(n: u32, values: &str) -> String {
    format!(
        "#ifdef PROGRAM_{n}
#ifdef PROGRAM_{n}_COMPUTE_SHADER
layout(local_size_x = 64) in;
void main() {{
    uint i = gl_LocalInvocationID.x;
    {values}[i] = fract({values}[i] * 0.5 + float(engineBuffer.currentTime) + {n}.25);
}}
#endif
#endif
"
    )
}
