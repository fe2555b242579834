//! However an example is mangled, the compiler accepts it or points into it.

use glslc_tests::{App, glsl_files};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use std::fs;

#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b"", b"(", b")", b"{", b"}", b"[", b"]", b";", b",", b"\"", b"/*", b"\\\n", b"##", b"\0", b"\xFF",
    b"\xE2\x80\x9C", b"\xF0\x9F\x99\x82", b" struct ", b" const ", b" layout(", b"99999999999999999999",
    b"\n#endif\n", b"\n#else\n", b"\n#if ", b"\n#define float ", b"\n#define F(x) F(x) x ", b"\n#include ",
    b"\n#include \"app.glsl\"\n", b"\n#pragma PARAM ", b"\n#pragma TEXTURE t size=", b"\n#ifdef PROGRAM_",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        max_shrink_iters: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mangled_example_never_crashes_or_hangs(
        example in select(glsl_files("examples")),
        edits in prop::collection::vec((any::<Index>(), 0..12usize, select(PIECES)), 1..4),
    ) {
        let mut bytes = fs::read(example).unwrap();
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), piece.iter().copied());
        }
        let lines = bytes.split(|&byte| byte == b'\n').count() as u64;
        let app = App::new(bytes);
        let diagnostics = app.diagnostics();
        for found in diagnostics.iter().filter(|found| found.file == "app.glsl") {
            prop_assert!(found.line >= 1 && found.end_line <= lines, "{found:?}");
            prop_assert!((found.line, found.column) <= (found.end_line, found.end_column));
        }
        if diagnostics.iter().any(|found| found.is_error()) {
            app.compile("check").fails(1).assert_says("error[E");
        }
    }
}
