//! A quick, seeded stand-in for the fuzzer.

mod invariants;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", " ", "\t", "\\\n", "\\", "#", "\n#if ", "\n #ifdef ", "\n#elif ", "\n#else", "\n#endif",
    "\n  #endif", "PROGRAM_0", "VERTEX_SHADER", "defined", "/", "*", "//", "/*", "*/", "\"", "“", "”",
    "0x", "1", ".", "e", "+", "<", "=", "(", ")", "é", "🙂", "\u{A0}", "\0",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_tree_with_true_ranges(pieces in prop::collection::vec(select(PIECES), 0..40)) {
        invariants::check(&pieces.concat());
    }
}
