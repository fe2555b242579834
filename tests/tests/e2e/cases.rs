//! The apps under `tests/cases`, each built on llvmpipe and run on both drivers.

use glslc_tests::Case;

#[test]
fn classic() {
    Case::check_folder("tests/cases/classic");
}

#[test]
fn errors() {
    Case::check_folder("tests/cases/errors");
}

#[test]
fn pipeline() {
    Case::check_folder("tests/cases/pipeline");
}

#[test]
fn control() {
    Case::check_folder("tests/cases/control");
}
