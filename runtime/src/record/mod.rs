//! `--record` and `--record-input`: checked before the run, fed each frame, and finished after it.

mod ffmpeg;
mod fit;
mod numbered;
mod video;

use crate::app::App;
use crate::clock::Tick;
use crate::error::{both, warn};
use crate::files::{has_extension, is_name_of_app, is_same_file};
use crate::input::{Input, Script, Transcript};
use crate::{Error, Options, interrupt};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use numbered::Numbered;
use std::io::Write;
use std::path::Path;
use video::{Format, Video};

pub struct Recording {
    pictures: Option<(Pictures, ProgressBar)>,
    transcript: Option<Transcript>,
    has_alpha: bool,
}

enum Pictures {
    Numbered(Numbered),
    Video(Box<Video>),
}

impl Recording {
    pub fn new(options: &Options, script: &Script) -> Result<Self, Error> {
        refuse_clashes(options)?;
        if options.records() {
            interrupt::catch()?;
        }
        let transcript = options.record_input.as_deref().map(Transcript::new);
        let transcript = transcript.transpose()?;
        let fps = options.fps.or(script.frame_rate());
        let pictures = (options.record.as_deref())
            .map(|path| Pictures::new(path, fps.unwrap_or(Options::DEFAULT_FPS), options.alpha))
            .transpose()?;

        let limit = options.frame_limit(script);
        Ok(Recording {
            pictures: pictures.map(|pictures| (pictures, progress_bar(limit))),
            transcript,
            has_alpha: options.alpha,
        })
    }

    /// The input to run with, which keeps its events if they are wanted.
    pub fn input(&self) -> Input {
        match self.transcript {
            Some(_) => Input::with_journal(),
            None => Input::default(),
        }
    }

    /// The tick to run with: today's date could not be replayed.
    pub fn tick(&self, tick: Tick) -> Tick {
        match self.transcript {
            Some(_) => tick.repeatable(),
            None => tick,
        }
    }

    /// Takes the frame that the app has just run.
    pub fn add_frame(&mut self, app: &App, tick: Tick, input: &mut Input) -> Result<(), Error> {
        if let Some(transcript) = &mut self.transcript {
            transcript.add_frame(app.size(), tick, input.take_journal());
        }
        if let Some((pictures, progress)) = &mut self.pictures {
            match pictures {
                Pictures::Numbered(files) => files.add(app, self.has_alpha)?,
                Pictures::Video(video) => video.add(app)?,
            }
            progress.inc(1);
        }
        Ok(())
    }

    /// After a run that broke off, no video replaces an older one. The input is saved all the
    /// same, since it shows how to get there again.
    pub fn finish(self, is_whole: bool) -> Result<(), Error> {
        let input_saved = self.transcript.map_or(Ok(()), Transcript::save);
        let Some((pictures, progress)) = self.pictures.filter(|_| is_whole) else {
            return input_saved;
        };
        let frames = progress.position();
        progress.set_message("finishing");
        let pictures_saved = match pictures {
            Pictures::Numbered(files) => Ok(files.leftovers()),
            Pictures::Video(video) => video.finish(),
        };
        progress.finish_and_clear();
        if let Ok(Some(warning)) = &pictures_saved {
            warn(warning);
        }
        if pictures_saved.is_ok() && interrupt::is_requested() {
            let _ = writeln!(std::io::stderr(), "interrupted; frames recorded: {frames}");
        }
        both(input_saved, pictures_saved.map(drop))
    }
}

impl Pictures {
    fn new(path: &Path, fps: f64, has_alpha: bool) -> Result<Self, Error> {
        let misused = |why: &str| Error::Usage(format!("--record {}: {why}", path.display()));
        if has_extension(path, "png") {
            return Numbered::new(path).map(Pictures::Numbered).map_err(misused);
        }
        let format = Format::of(path).ok_or_else(|| {
            misused("the name must end in .mp4, .webm or .gif, or number PNGs as out/%04d.png does")
        })?;
        Ok(Pictures::Video(Box::new(Video::new(
            path, format, fps, has_alpha,
        )?)))
    }
}

/// A script may have any name, so nothing else keeps it off a file that is needed.
fn refuse_clashes(options: &Options) -> Result<(), Error> {
    let Some(path) = &options.record_input else {
        return Ok(());
    };
    let written = options
        .outputs()
        .filter(|(flag, _)| *flag != "--record-input");
    let read = options
        .load
        .iter()
        .map(|load| load.destination())
        .chain(options.input.as_deref());
    let mut others = written.map(|(_, path)| path).chain(read);
    let why = if is_name_of_app(path) {
        "that is a name for an app; choose one such as input.txt"
    } else if others.any(|other| is_same_file(path, other)) {
        "another flag names the same file"
    } else {
        return Ok(());
    };
    let flag = format!("--record-input {}", path.display());
    Err(Error::Usage(why.into()).within(flag))
}

/// It draws only where standard error is a terminal.
fn progress_bar(frames: Option<u64>) -> ProgressBar {
    let (bar, template) = match frames {
        Some(frames) => (
            ProgressBar::new(frames),
            "{msg} [{wide_bar}] {pos}/{len} frames, {eta} left",
        ),
        None => (ProgressBar::no_length(), "{msg} frame {pos}; Ctrl-C stops"),
    };
    let style = ProgressStyle::with_template(template).expect("a valid template");
    bar.with_style(style.progress_chars("=> "))
        .with_message("recording")
        .with_finish(ProgressFinish::AndClear)
}
