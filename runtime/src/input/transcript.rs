//! `--record-input`: a script that replays a run exactly.

use super::Event;
use super::spelling::{Cue, Spelling};
use crate::clock::Tick;
use crate::files::check_writable;
use crate::{Error, write_whole};
use std::fmt::Write;
use std::path::{Path, PathBuf};

pub struct Transcript {
    path: PathBuf,
    text: String,
    spelling: Spelling,
    frames: u64,
    size: Option<[u32; 2]>,
    time: Option<f64>,
}

impl Transcript {
    pub fn new(path: &Path) -> Result<Self, Error> {
        check_writable(path)?;
        Ok(Transcript {
            path: path.into(),
            text: String::new(),
            spelling: Spelling::new(),
            frames: 0,
            size: None,
            time: None,
        })
    }

    /// Notes all that a frame saw: its size, its clock, and the events since the frame before.
    pub fn add_frame(&mut self, size: [u32; 2], tick: Tick, events: Vec<Event>) {
        if self.size.replace(size) != Some(size) {
            self.add(Cue::Event(Event::Resize(size)));
        }
        let previous = self.time.replace(tick.time);
        let implied = previous.map_or(0.0, |previous| tick.time - previous);
        self.add(Cue::Time {
            seconds: tick.time,
            delta: (tick.delta != implied).then_some(tick.delta),
        });
        for event in events {
            self.add(Cue::Event(event));
        }
        self.frames += 1;
    }

    pub fn save(mut self) -> Result<(), Error> {
        if self.frames == 0 {
            return Ok(());
        }
        self.add(Cue::End);
        write_whole(&self.path, self.text.as_bytes())
    }

    fn add(&mut self, cue: Cue) {
        let _ = writeln!(self.text, "{} {}", self.frames, self.spelling.write(cue));
    }
}
