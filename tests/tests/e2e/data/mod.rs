//! `file=`, `--load` and `--dump`: tables and arrays into and out of buffers and textures.

mod arrays;
mod dumps;
mod lengths;
mod tables;
mod textures;

use crate::snippets::compute;
use glslc_tests::App;

/// A file as `numpy.save` writes it. `descr` and `shape` are Python's text.
fn npy_in_order(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let text = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}");
    let width = (text.len() + 11).next_multiple_of(64) - 11;
    let header = format!("{text:width$}\n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat()
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    npy_in_order(descr, false, shape, data)
}

fn float_bytes(values: impl IntoIterator<Item = f32>) -> Vec<u8> {
    values.into_iter().flat_map(f32::to_le_bytes).collect()
}

fn floats(shape: &str, values: impl IntoIterator<Item = f32>) -> Vec<u8> {
    npy("'<f4'", shape, &float_bytes(values))
}

fn text(app: &App, file: &str) -> String {
    String::from_utf8(app.read(file)).unwrap()
}

const STAR: &str = "struct Star { vec3 at; float mass; int id; };";

/// An app with the buffers `B0`, `B1`…, each an array of that type with room for 16.
fn arrays_of<'a>(types: impl Iterator<Item = &'a str>) -> App {
    let block = |(index, ty)| {
        format!(
            "#pragma BUFFER B{index} count=16;
            layout(std430) buffer B{index} {{ {ty} items[]; }} b{index};\n"
        )
    };
    let blocks: String = types.enumerate().map(block).collect();
    App::new(format!("{STAR}\n{blocks}{}", compute(0, "")))
}

/// An element's type, a file, and the numbers or the message that it must give.
type Case<'a, T> = (&'a str, Vec<u8>, T);

/// Loads all the files in one run, and finds their numbers in the order of the members.
#[track_caller]
fn assert_loaded(ending: &str, cases: &[Case<Vec<f64>>]) {
    let app = arrays_of(cases.iter().map(|(ty, ..)| *ty));
    let mut flags = String::new();
    for (index, (_, file, _)) in cases.iter().enumerate() {
        app.write(&format!("{index}.{ending}"), file);
        flags += &format!(" --load B{index}={index}.{ending} --dump B{index}=out{index}.csv");
    }
    assert_eq!(app.run(&flags).succeeds().stderr, "");
    for (index, (ty, file, wanted)) in cases.iter().enumerate() {
        let dump = text(&app, &format!("out{index}.csv"));
        let rows = dump.lines().skip(usize::from(*ty == "Star"));
        let cells = rows.flat_map(|row| row.split(','));
        let found: Vec<f64> = cells.map(|cell| cell.parse().unwrap()).collect();
        let file = String::from_utf8_lossy(file);
        assert_eq!(format!("{found:?}"), format!("{wanted:?}"), "{file}");
    }
}

/// Each gets one line that names the flag, and status 1. None needs a driver, so these are quick.
#[track_caller]
fn assert_refused(ending: &str, cases: &[Case<&str>]) {
    let app = arrays_of(cases.iter().map(|(ty, ..)| *ty));
    for (index, (_, file, message)) in cases.iter().enumerate() {
        app.write(&format!("bad.{ending}"), file);
        let flag = format!("--load B{index}=bad.{ending}");
        let output = app.run(&flag).fails(1);
        output.assert_says(&flag).assert_says(message);
        assert_eq!(output.stderr.lines().count(), 1, "{output}");
    }
}
