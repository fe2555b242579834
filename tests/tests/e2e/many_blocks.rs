//! Apps with so many shared blocks that a stage no longer checks those that it does not use.

use glslc_tests::App;

/// Forty blocks, and three programs. The last one has `extra` before its `main`.
fn app(extra: &str) -> App {
    let block = |n| format!("layout(std430) buffer B{n} {{ uint b{n}; }};\n");
    let program = |n, extra| {
        format!(
            "#ifdef PROGRAM_{n}\n#ifdef COMPUTE_SHADER\nlayout(local_size_x = 1) in;\n{extra}\n\
             void main() {{ b{} = b{n} + 5; }}\n#endif\n#endif\n",
            n + 1
        )
    };
    let blocks: String = (0..40).map(block).collect();
    App::new(blocks + &program(0, "") + &program(1, "") + &program(2, extra))
}

#[test]
fn used_and_unused_blocks_all_become_buffers() {
    let app = app("uint never_called() { return b30; }");
    assert_eq!(app.run("").uints("B3")[0], 15);
    assert_eq!(app.run("").uints("B39")[0], 0);
}

#[test]
fn a_clash_with_an_unused_block_is_still_an_error() {
    for clash in ["float b30;", "buffer B30 { uint other; };"] {
        app(clash).compile("check").fails(1).assert_says("30");
    }
}
