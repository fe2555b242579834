//! The harness fails when it should.

use crate::snippets::{check, compute};
use glslc_tests::Invocation;

#[test]
#[should_panic(expected = "the driver objected")]
fn an_opengl_error_fails_a_test_whatever_the_status() {
    let complaint = "echo 'OpenGL error: invalid value' >&2";
    Invocation::new("sh").arg("-c").arg(complaint).succeeds();
}

#[test]
#[should_panic(expected = "is [26, 26, 26], not [26, 26, 29]")]
fn a_wrong_pixel_fails_a_case() {
    check(&["//! pixel 0 0 = 26 26 29"]);
}

#[test]
#[should_panic(expected = "in Out")]
fn a_wrong_word_fails_a_case() {
    check(&["//! buffer Out u32 = 1 1", &compute(0, "result[0] = 1;")]);
}
