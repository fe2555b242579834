//! Whole processes, timed in turns so that a busy moment falls on all alike.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use wait4::Wait4;

pub struct Cost {
    pub milliseconds: f64,
    pub peak_megabytes: f64,
}

/// From the start of the process to its end, which must be a success.
pub fn measure(mut command: Command) -> Cost {
    let mut log = tempfile::tempfile().unwrap();
    command
        .stdin(Stdio::null())
        .stdout(log.try_clone().unwrap())
        .stderr(log.try_clone().unwrap());
    let start = Instant::now();
    let ended = command.spawn().and_then(|mut child| child.wait4());
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    let ended = ended.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    if !ended.status.success() {
        let mut said = String::new();
        let _ = log.rewind().and_then(|()| log.read_to_string(&mut said));
        panic!("{command:?} failed with {}:\n{said}", ended.status);
    }
    Cost {
        milliseconds,
        peak_megabytes: ended.rusage.maxrss as f64 / 1e6,
    }
}

/// The milliseconds of each process, when they take short turns and are stopped in between. The
/// machine's speed drifts over a run of seconds, and like this it drifts alike for all.
pub fn measure_in_turns(commands: impl Iterator<Item = Command>) -> Vec<f64> {
    const TURN: Duration = Duration::from_millis(300);
    let mut runners: Vec<_> = commands
        .map(|command| (Runner::Waiting(command), 0.0))
        .collect();
    while runners
        .iter()
        .any(|(runner, _)| !matches!(runner, Runner::Done))
    {
        for (runner, milliseconds) in &mut runners {
            let start = Instant::now();
            runner.run_for(TURN);
            *milliseconds += start.elapsed().as_secs_f64() * 1e3;
        }
    }
    runners.iter().map(|&(_, time)| time).collect()
}

enum Runner {
    Waiting(Command),
    Stopped { id: u32, end: Receiver<bool> },
    Done,
}

impl Runner {
    fn run_for(&mut self, turn: Duration) {
        let signal = |name: &str, id: u32| {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(format!("kill -s {name} {id}"));
            // It fails only for a process that has just ended.
            shell.stderr(Stdio::null()).status().unwrap();
        };
        if let Runner::Waiting(command) = self {
            let mut child = command.stderr(Stdio::null()).spawn().unwrap();
            let (report, end) = mpsc::channel();
            *self = Runner::Stopped {
                id: child.id(),
                end,
            };
            std::thread::spawn(move || report.send(child.wait().unwrap().success()));
        }
        let Runner::Stopped { id, end } = self else {
            return;
        };
        signal("CONT", *id);
        match end.recv_timeout(turn) {
            Ok(has_succeeded) => {
                assert!(has_succeeded, "a player failed");
                *self = Runner::Done;
            }
            Err(_) => signal("STOP", *id),
        }
    }
}

/// Each round samples every subject once, and the order turns round from one to the next.
pub fn interleave<S, T>(
    rounds: u32,
    subjects: &[S],
    mut sample: impl FnMut(&S) -> T,
) -> Vec<Vec<T>> {
    let mut samples: Vec<_> = subjects.iter().map(|_| Vec::new()).collect();
    for round in 0..rounds {
        let mut turns: Vec<_> = subjects.iter().zip(&mut samples).collect();
        if round % 2 == 1 {
            turns.reverse();
        }
        for (subject, samples) in turns {
            samples.push(sample(subject));
        }
    }
    samples
}

pub fn ratios(ours: &[f64], theirs: &[f64]) -> Vec<f64> {
    ours.iter().zip(theirs).map(|(a, b)| a / b).collect()
}

/// For each round, over all subjects.
pub fn geometric_means(subjects: &[Vec<f64>]) -> Vec<f64> {
    let product = |round: usize| subjects.iter().map(|own| own[round]).product::<f64>();
    (0..subjects[0].len())
        .map(|round| product(round).powf(1.0 / subjects.len() as f64))
        .collect()
}

pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|index| sorted[index as usize]);
    below + (above - below) * place.fract()
}

pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}
