//! Prints the tables of docs/performance.md.
//!
//! A benchmark is a module with a `run` function and a line in `BENCHMARKS`.

mod build;
mod by_hand;
mod data;
mod frames;
mod generated;
mod hoisting;
mod lsp;
mod measure;
mod memory;
mod merging;
mod original;
mod parallel;
mod player;
mod release;
mod reload;
mod reuse;
mod scene;
mod startup;
mod table;
mod workbench;

use clap::Parser;
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;
use workbench::Workbench;

type Benchmark = (&'static str, fn(&Workbench));

const BENCHMARKS: &[Benchmark] = &[
    ("frames", frames::run),
    ("hoisting", hoisting::run),
    ("reuse", reuse::run),
    ("merging", merging::run),
    ("startup", startup::run),
    ("release", release::run),
    ("build", build::run),
    ("memory", memory::run),
    ("reload", reload::run),
    ("scene", scene::run),
    ("data", data::run),
    ("parallel", parallel::run),
    ("lsp", |_| lsp::run()),
];

/// Times glslc and glslrun, against themselves and against their peers
#[derive(Parser)]
pub struct Arguments {
    /// The benchmarks to run; all by default
    #[arg(value_parser = PossibleValuesParser::new(BENCHMARKS.iter().map(|(name, _)| name)))]
    names: Vec<String>,
    /// Also compare with this executable of the original engine
    #[arg(long, value_name = "FILE", value_parser = file)]
    original: Option<PathBuf>,
    /// Use this classic app as the triangle; it is not compared with the hand-written one
    #[arg(long, value_name = "FILE", value_parser = file)]
    triangle: Option<PathBuf>,
    /// Use this classic app as the camera
    #[arg(long, value_name = "FILE", value_parser = file)]
    camera: Option<PathBuf>,
    /// Use this classic app as Pong
    #[arg(long, value_name = "FILE", value_parser = file)]
    pong: Option<PathBuf>,
    /// Measure each pair this many times
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    #[command(flatten)]
    by_hand: by_hand::Arguments,
    /// `cargo bench` passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// Cargo starts a benchmark in its package's folder, not in the user's.
fn file(text: &str) -> std::io::Result<PathBuf> {
    let folder = std::env::var_os("PWD").unwrap_or_default();
    PathBuf::from(folder).join(text).canonicalize()
}

fn main() {
    let arguments = Arguments::parse();
    if arguments.by_hand.run_if_asked() {
        return;
    }
    let workbench = Workbench::new(arguments);
    let names = &workbench.arguments.names;
    workbench.describe();
    for (name, run) in BENCHMARKS {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            run(&workbench);
        }
    }
    println!("\nload average at the end: {}", workbench::load_average());
}
