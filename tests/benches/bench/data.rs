//! What `--load` adds to a run.

use crate::measure::{interleave, measure, ratios};
use crate::table;
use crate::workbench::Workbench;
use glslc_tests::binary;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

const FLOATS: usize = 10_000_000;
const FEW_ROWS: usize = 250_000;
const MANY_ROWS: usize = 4 * FEW_ROWS;

enum Subject<'a> {
    Run(Option<&'a Path>),
    /// Into memory, and nothing more.
    Read(&'a Path),
}

pub fn run(workbench: &Workbench) {
    table::header("added by --load", "ours", "reading");
    let plan = build(workbench, "float", FLOATS);
    let values = || (0..FLOATS).map(|index| index as f64 / 7.0);
    let narrow = values().flat_map(|value| (value as f32).to_le_bytes());
    let wide = values().flat_map(f64::to_le_bytes);
    for (subject, file) in [
        (
            "10 million float32 from .npy",
            npy(workbench, "<f4", narrow),
        ),
        (
            "10 million float64 from .npy, converted",
            npy(workbench, "<f8", wide),
        ),
    ] {
        let subjects = [Subject::Run(Some(&file)), Subject::Read(&file)];
        let [added, read] = measure_added(workbench, &plan, subjects);
        table::comparison(subject, "ms", &added, &read, Some(2.0));
    }

    let plan = build(workbench, "vec4", MANY_ROWS);
    let [few, many] = [FEW_ROWS, MANY_ROWS].map(|rows| {
        let row = |row| format!("{}.5,-0.125,{},1e-3\n", row % 1000, row % 7);
        workbench.write("table.csv", &String::from_iter((0..rows).map(row)))
    });
    let subjects = [&few, &many].map(|file| Subject::Run(Some(file)));
    let [few, many] = measure_added(workbench, &plan, subjects);
    table::single("250,000 rows of 4 numbers from .csv", "ms", &few, None);
    table::single("1 million rows", "ms", &many, None);
    table::ratio("4 times the rows", &ratios(&many, &few), Some(5.0));
}

/// For a run, its milliseconds beyond those of one that loads nothing.
fn measure_added(workbench: &Workbench, plan: &Path, [one, other]: [Subject; 2]) -> [Vec<f64>; 2] {
    let sample = |subject: &Subject| match subject {
        Subject::Run(file) => {
            let mut command = workbench.command(binary("glslrun"));
            command.arg(plan).arg("--headless");
            command.args(file.map(|file| format!("--load=Data={}", file.display())));
            measure(command).milliseconds
        }
        Subject::Read(file) => {
            let start = Instant::now();
            drop(std::hint::black_box(fs::read(file).unwrap()));
            start.elapsed().as_secs_f64() * 1e3
        }
    };
    let subjects = [one, other, Subject::Run(None)];
    // This fills the caches.
    interleave(1, &subjects, sample);
    let times = interleave(workbench.arguments.rounds, &subjects, sample);
    [0, 1].map(|at| match subjects[at] {
        Subject::Run(_) => (times[at]
            .iter()
            .zip(&times[2])
            .map(|(with, bare)| with - bare))
        .collect(),
        Subject::Read(_) => times[at].clone(),
    })
}

fn build(workbench: &Workbench, ty: &str, count: usize) -> PathBuf {
    let source = format!(
        "#pragma BUFFER Data count={count};
        layout(std430) buffer Data {{ {ty} data[]; }};
        #ifdef PROGRAM_touch
        #ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        void main() {{ data[0] += data[data.length() - 1]; }}
        #endif
        #endif"
    );
    workbench.build(&workbench.write("data.glsl", &source), "")
}

fn npy(workbench: &Workbench, descr: &str, data: impl Iterator<Item = u8>) -> PathBuf {
    let text = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({FLOATS},), }}");
    let mut file = [
        b"\x93NUMPY\x01\x00\x76\x00",
        format!("{text:117}\n").as_bytes(),
    ]
    .concat();
    file.extend(data);
    let path = workbench.new_path("array.npy");
    fs::write(&path, file).unwrap();
    path
}
