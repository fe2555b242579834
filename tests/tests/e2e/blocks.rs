//! How a file divides into programs and stages.

use crate::snippets::{app, check, compute, cover, paint, stage};
use glslc_tests::{App, BACKGROUND};

/// Appends a decimal digit to the first result, so that it spells the order of the programs.
fn append(id: u32, digit: u32) -> String {
    compute(id, &format!("result[0] = 10 * result[0] + {digit};"))
}

#[test]
fn programs_run_in_order_of_appearance_every_frame() {
    check(&[
        "//! run --frames 2\n//! buffer Out u32 = 12341234",
        &append(10, 1),
        &append(1, 2),
        &append(100000, 3),
        &append(0, 4),
    ]);
}

#[test]
fn blocks_with_one_id_are_one_program_at_the_first_place() {
    check(&[
        "//! buffer Out u32 = 72",
        "#ifdef PROGRAM_5\nconst uint DIGIT = 7;\n#endif",
        &append(1, 2),
        &compute(5, "result[0] = 10 * result[0] + DIGIT;"),
    ]);
}

#[test]
fn a_stage_may_stand_outside_its_program() {
    check(&["
        //! buffer Out u32 = 9
        #ifdef PROGRAM_0
            const uint NINE = 9;
        #endif
        #ifdef PROGRAM_0_COMPUTE_SHADER
            layout(local_size_x = 1) in;
            void main() { result[0] = NINE; }
        #endif"]);
}

#[test]
fn a_stage_may_come_in_pieces() {
    check(&[
        "//! buffer Out u32 = 4",
        &stage(0, "COMPUTE", "uint four() { return 4; }"),
        &compute(0, "result[0] = four();"),
    ]);
}

#[test]
fn an_app_with_no_program_is_an_empty_window() {
    for source in ["", "// nothing", "float unused() { return 1.0; }\n"] {
        let picture = App::new(source).run("--frames 2").picture();
        assert_eq!(picture.assert_filled(BACKGROUND).size(), (512, 512));
    }
}

#[test]
fn conditionals_select_shared_code_for_each_program() {
    check(&[
        "//! buffer Out u32 = 5 5 6 7
        #if defined(PROGRAM_1) || defined(PROGRAM_2)
            const uint VALUE = 5;
        #elif defined PROGRAM_3_COMPUTE_SHADER
            const uint VALUE = 6;
        #else
            const uint VALUE = 7;
        #endif",
        &compute(1, "result[0] = VALUE;"),
        &compute(2, "result[1] = VALUE;"),
        &compute(3, "result[2] = VALUE;"),
        &compute(4, "result[3] = VALUE;"),
    ]);
}

#[test]
fn nested_conditionals_do_not_close_a_block() {
    check(&["
        //! buffer Out u32 = 2 3
        #define LEVEL 2
        #ifdef PROGRAM_0
            #ifndef MISSING
                #if LEVEL > 5
                    this is not GLSL
                #elif LEVEL == 2
                    #ifdef PROGRAM_0_COMPUTE_SHADER
                        layout(local_size_x = 1) in;
                        void main() {
                            #if LEVEL
                                result[0] = LEVEL;
                            #else
                                result[0] = 99;
                            #endif
                            result[1] = 3;
                        }
                    #endif
                #endif
            #endif
        #endif"]);
}

#[test]
fn programs_in_comments_and_dead_code_do_not_exist() {
    let source = [
        "//! buffer Out u32 = 14",
        &append(0, 1),
        "/*",
        &append(1, 2),
        "*/ // #ifdef PROGRAM_7\n#if 0",
        &append(2, 3),
        "#endif",
        &append(3, 4),
    ];
    check(&source);
    assert_eq!(app(&source).flags("-O0").plan().plan().programs.len(), 2);
}

#[test]
fn directives_may_hold_comments_and_continuations() {
    check(&["
        //! run --frames 3
        //! buffer Out u32 = 42
        #define SUM(a, b) \\
            ((a) + \\
             (b))
        /* before */ #  ifdef /* within */ PROG\\\nRAM_0 // after
            #pragma PROGRAM_0_PARAM \\
                ONCE; /* #endif
            #endif */
            #ifdef\tPROGRAM_0_COMPUTE_SHADER
                layout(local_size_x = 1) in;
                void main() {
                    res\\\nult[0] += SUM(40, 2); // a comment that goes on \\
                    result[0] = 0;
                }
            #endif // it's the \"end\", žluťoučký
        #endif"]);
}

#[test]
fn windows_line_endings_work() {
    let source = crate::snippets::HEADER.to_owned() + &cover() + &paint(0, "vec4(0, 1, \\\n0, 1)");
    let app = App::new(source.replace('\n', "\r\n"));
    let picture = app.run("").picture();
    assert_eq!(picture.assert_filled([0, 255, 0]).size(), (32, 32));
}

#[test]
fn a_geometry_stage_runs() {
    let left_half = "
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 4) out;
        void main() {
            for (int i = 0; i < 4; i++) {
                gl_Position = vec4(i % 2 - 1, 2 * (i / 2) - 1, 0, 1);
                EmitVertex();
            }
        }";
    check(&[
        "//! pixel 8 16 = 255 255 0\n//! pixel 24 16 = 26 26 26",
        &cover(),
        &paint(0, "vec4(1, 1, 0, 1)"),
        &stage(0, "GEOMETRY", left_half),
    ]);
}

#[test]
fn compute_does_not_mix_with_other_stages() {
    let mixed = app(&[&cover(), &paint(0, "vec4(1)"), &compute(0, "")]);
    let message = mixed.error().message;
    assert!(message.to_lowercase().contains("compute"), "{message}");
}
