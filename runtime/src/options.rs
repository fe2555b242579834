//! The flags of a run.

use crate::input::Script;
use crate::load::PictureDecoder;
use crate::{DataFile, Error};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// Run with no window and no display: one frame unless --frames says more, at --fps 60
    #[arg(long)]
    pub headless: bool,

    /// Stop after N frames
    #[arg(long, value_name = "N", value_parser = frames)]
    pub frames: Option<u64>,

    /// Use a fixed clock, on which frame k has time k/F; this is no speed limit
    #[arg(long, value_name = "F", value_parser = fps)]
    pub fps: Option<f64>,

    /// Start the clock at this time
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, hide_default_value = true, allow_negative_numbers = true, value_parser = seconds)]
    pub start_time: f64,

    /// Override the app's size, in pixels
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,

    /// Override whether frames wait for the display
    #[arg(long, value_name = "on|off", hide_possible_values = true, value_parser = PossibleValuesParser::new(["on", "off"]).map(|word| word == "on"))]
    pub vsync: Option<bool>,

    /// Replay an input script, with lines like `5 key KEY_W down`, in place of the keyboard and mouse
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,

    /// Write the input and the frame times as a script, which --input replays exactly
    #[arg(long, value_name = "FILE")]
    pub record_input: Option<PathBuf>,

    /// Set a plain uniform; repeatable
    #[arg(long, value_name = "NAME=V[,V…]", value_parser = |text: &str| named(text, "speed=2.5"))]
    pub set: Vec<(String, String)>,

    /// Fill a buffer (.npy, .csv, .tsv, .json or raw) or a texture (a picture, .npy or raw) before the first frame; csv:- reads a table from standard input; repeatable
    #[arg(long, value_name = "NAME=FILE", value_parser = data_file)]
    pub load: Vec<DataFile>,

    /// Keep the `persist` buffers in this file, and not in the user's data folder
    #[arg(long, value_name = "FILE")]
    pub save_file: Option<PathBuf>,

    /// Save the last frame
    #[arg(long, value_name = "FILE.png")]
    pub screenshot: Option<PathBuf>,

    /// Save every frame: as out/%04d.png, or as .mp4, .webm or .gif through ffmpeg; implies --fps 60
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    pub record: Option<PathBuf>,

    /// Keep alpha in screenshots, and in recordings whose format has it
    #[arg(long)]
    pub alpha: bool,

    /// Save a buffer (.npy, .csv, .tsv, .json or raw) or a texture (.png, .npy or raw) after the last frame; csv:- prints a table; repeatable
    #[arg(long, value_name = "NAME=FILE", value_parser = data_file)]
    pub dump: Vec<DataFile>,

    /// At the end, print the time to the first frame, the frame time, and each program's GPU time
    #[arg(long)]
    pub stats: bool,

    /// When the command started, if that was before the run.
    #[arg(skip = Some(Instant::now()))]
    pub started: Option<Instant>,

    /// The length of a headless run that nothing else decides, if it is not one frame.
    #[arg(skip)]
    pub headless_frames: Option<u64>,

    #[arg(skip)]
    pub decode_picture: Option<PictureDecoder>,
}

impl Options {
    pub(crate) const DEFAULT_FPS: f64 = 60.0;

    /// The files that a run writes, each with its flag.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let others = [
            ("--screenshot", &self.screenshot),
            ("--record", &self.record),
            ("--record-input", &self.record_input),
            ("--save-file", &self.save_file),
        ];
        (others.into_iter())
            .filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
            .chain(self.dump.iter().map(|dump| ("--dump", dump.destination())))
    }

    /// Whether a result takes standard output, which then holds nothing else.
    pub fn fills_stdout(&self) -> bool {
        self.outputs()
            .any(|(_, path)| crate::files::is_stdout(path))
    }

    /// Where the app's own text and the figures go.
    pub(crate) fn console(&self) -> Console {
        Console {
            is_stderr: self.fills_stdout(),
        }
    }

    /// The rate of the fixed clock, unless the run follows real time.
    pub(crate) fn fixed_fps(&self) -> Option<f64> {
        let is_fixed = self.headless || self.record.is_some();
        self.fps.or(is_fixed.then_some(Self::DEFAULT_FPS))
    }

    pub(crate) fn frame_limit(&self, script: &Script) -> Option<u64> {
        let headless = self.headless.then(|| self.headless_frames.unwrap_or(1));
        self.frames.or(script.end()).or(headless)
    }

    /// Whether `quit()` must end the run with that very frame, at the price of waiting for each.
    pub(crate) fn quits_exactly(&self) -> bool {
        self.headless || self.input.is_some() || self.record_input.is_some()
    }

    pub(crate) fn records(&self) -> bool {
        self.record.is_some() || self.record_input.is_some()
    }

    /// Whether frames are read back, which a window's own pixels cannot be.
    pub(crate) fn keeps_frames(&self) -> bool {
        self.headless || self.screenshot.is_some() || self.record.is_some()
    }

    /// The `--input` script, or an empty one. `--fps` overrides its times.
    pub(crate) fn script(&self) -> Result<Script, Error> {
        let mut script = self
            .input
            .as_deref()
            .map_or(Ok(Script::default()), Script::read)?;
        if self.fps.is_some() {
            script.forget_times();
        }
        Ok(script)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Console {
    is_stderr: bool,
}

impl Console {
    pub fn open(self) -> Box<dyn Write> {
        match self.is_stderr {
            true => Box::new(std::io::stderr().lock()),
            false => Box::new(std::io::stdout().lock()),
        }
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite());
    seconds.ok_or("expected a number of seconds")
}

fn data_file(text: &str) -> Result<DataFile, String> {
    named(text, "State=state.json").map(|(name, file)| DataFile::new(name, file))
}

fn frames(text: &str) -> Result<u64, &'static str> {
    let frames = text.parse().ok().filter(|&frames| frames > 0);
    frames.ok_or("expected a whole number, 1 or more")
}

fn fps(text: &str) -> Result<f64, &'static str> {
    let fps = text
        .parse()
        .ok()
        .filter(|&fps: &f64| fps.is_normal() && fps > 0.0);
    fps.ok_or("expected a number above 0")
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.parse().ok().filter(|&side| side > 0);
    text.split_once(['x', 'X'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or("expected a width and a height of 1 or more, as in 640x480")
}

fn named(text: &str, example: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .filter(|(name, value)| !name.is_empty() && !value.is_empty())
        .map(|(name, value)| (name.trim().into(), value.into()))
        .ok_or_else(|| format!("expected a name, `=` and a value, as in {example}"))
}
