//! `<parallel>` on a million random keys, against numpy on one core.

use crate::measure::{interleave, measure};
use crate::table;
use crate::workbench::Workbench;
use glslc_tests::binary;
use std::fs;
use std::process::Command;

const COUNT: usize = 1_000_000;

/// Like numpy's, the sort starts with a copy. The others' input changes, so no frame may be skipped.
const APP: &str = "
#include <parallel>
buffer Keys { uint keys[COUNT]; };
buffer Result { uint result[RESULTS]; };
#ifdef PROGRAM_prepare
    #pragma PARAM DISPATCH_OVER PREPARED;
    #ifdef COMPUTE_SHADER
        layout(local_size_x = 64) in;
        void main() {
            uint i = gl_GlobalInvocationID.x;
            if (i >= PREPARED) return;
            if (PREPARED == COUNT) result[i] = keys[i];
            else keys[i] += uint(engineTime > 0);
        }
    #endif
#endif
#ifdef PROGRAM_work
    CALL;
#endif";

struct Subject {
    name: &'static str,
    call: &'static str,
    is_in_place: bool,
    /// None where it takes less than the noise of starting Python.
    numpy: Option<&'static str>,
    expected: fn(&[u32]) -> Vec<u32>,
    /// Enough that the noise of starting a process does not show.
    repeats: u32,
    target: Option<f64>,
}

const SUBJECTS: [Subject; 3] = [
    Subject {
        name: "stable sort",
        call: "PARALLEL_SORT(result)",
        is_in_place: true,
        numpy: Some("np.sort(keys, kind='stable')"),
        expected: |keys| {
            let mut keys = keys.to_vec();
            keys.sort();
            keys
        },
        repeats: 10,
        target: Some(1.0),
    },
    Subject {
        name: "sum",
        call: "PARALLEL_SUM(keys, result[0])",
        is_in_place: false,
        numpy: None,
        expected: |keys| vec![keys.iter().fold(0, |sum, &key| key.wrapping_add(sum))],
        repeats: 300,
        target: None,
    },
    Subject {
        name: "prefix sum",
        call: "PARALLEL_PREFIX_SUM(keys, result)",
        is_in_place: false,
        numpy: None,
        expected: |keys| {
            let before =
                |sum: &mut u32, key: &u32| Some(std::mem::replace(sum, key.wrapping_add(*sum)));
            keys.iter().scan(0, before).collect()
        },
        repeats: 150,
        target: None,
    },
];

pub fn run(workbench: &Workbench) {
    let keys = random_keys();
    let [input, output] = ["keys.bin", "result.bin"].map(|name| workbench.new_path(name));
    fs::write(&input, bytes(&keys)).unwrap();
    let has_numpy = (Command::new("python3")
        .args(["-c", "import numpy"])
        .output())
    .is_ok_and(|output| output.status.success());
    table::header("a million uint keys", "ours", "numpy");
    for subject in SUBJECTS {
        let expected = (subject.expected)(&keys);
        let app = format!(
            "#define COUNT {COUNT}\n#define RESULTS {}\n#define PREPARED {}\n#define CALL {}{APP}",
            expected.len(),
            if subject.is_in_place { COUNT } else { 1 },
            subject.call,
        );
        let plan = workbench.build(&workbench.write("parallel.glsl", &app), "");
        let ours = |repeats: u32| {
            let mut command = workbench.command(binary("glslrun"));
            command.arg(&plan).args(["--headless", "--size=1x1"]);
            command.arg(format!("--load=Keys={}", input.display()));
            // A dump waits for all the work.
            command.arg(format!("--dump=Result={}", output.display()));
            command.arg(format!("--frames={repeats}"));
            command
        };
        let numpy = |repeats: u32| {
            let mut command = Command::new("python3");
            command.arg("-c").arg(format!(
                "import sys, numpy as np\nkeys = np.fromfile(sys.argv[1], '<u4')\nfor _ in range({repeats}): {}",
                subject.numpy.unwrap_or_default()
            ));
            command.arg(&input);
            command
        };
        measure(ours(1));
        let is_right = fs::read(&output).unwrap() == bytes(&expected);
        assert!(is_right, "the {} is wrong", subject.name);

        let peers: [&dyn Fn(u32) -> Command; 2] = [&ours, &numpy];
        let peers = &peers[..1 + usize::from(has_numpy && subject.numpy.is_some())];
        let times = interleave(workbench.arguments.rounds, peers, |peer| {
            let [short, long] =
                [1, 1 + subject.repeats].map(|repeats| measure(peer(repeats)).milliseconds);
            (long - short) / f64::from(subject.repeats)
        });
        match times.get(1) {
            Some(numpy) => table::comparison(subject.name, "ms", &times[0], numpy, subject.target),
            None if subject.numpy.is_none() => table::single(subject.name, "ms", &times[0], None),
            None => {
                let name = format!(
                    "{}; to compare, `python3 -m pip install numpy`",
                    subject.name
                );
                table::single(&name, "ms", &times[0], None);
            }
        }
    }
}

fn random_keys() -> Vec<u32> {
    let mut state = 1u64;
    let key = |_| {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 32) as u32
    };
    (0..COUNT).map(key).collect()
}

fn bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
