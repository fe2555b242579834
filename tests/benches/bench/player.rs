//! The programs that play an app in a window. All are timed alike, from outside.

use crate::measure::{interleave, measure, measure_in_turns};
use crate::original::Original;
use crate::workbench::Workbench;
use glslc_tests::{BACKGROUND, Picture, binary};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Long enough that the noise of starting a process does not show in a frame's time.
const RUN_MILLISECONDS: f64 = 450.0;
const MIN_FRAMES: u32 = 10;
/// Drivers compile more in the second frame, when an app's setup is over.
const WARM_UP_FRAMES: u32 = 3;
const COMPARED_FRAME: u32 = 30;

pub enum Player<'a> {
    Plan(PathBuf),
    /// Another `glslrun`, and a plan for it.
    Release(&'a Path, PathBuf),
    ByHand(&'a str),
    Original(&'a Original, &'a Path),
}

impl Player<'_> {
    /// Plays so many frames on a 60 Hz clock, as fast as it can.
    pub fn play(&self, workbench: &Workbench, frames: u32) -> Command {
        let run = |glslrun: &Path, plan: &Path| {
            let mut command = workbench.windowed(glslrun);
            command.arg(plan).args(["--fps=60", "--vsync=off"]);
            command
        };
        let mut command = match self {
            Player::Original(original, app) => return original.play(workbench, app, frames),
            Player::Plan(plan) => run(&binary("glslrun"), plan),
            Player::Release(glslrun, plan) => run(glslrun, plan),
            Player::ByHand(name) => {
                let mut command = workbench.windowed(env::current_exe().unwrap());
                // glslrun sets these itself, and they are worth a quarter of a frame of many points.
                command.env("MALLOC_TRIM_THRESHOLD_", (256 << 20).to_string());
                command.env("MALLOC_MMAP_THRESHOLD_", (32 << 20).to_string());
                command.args(["--by-hand", name]);
                command
            }
        };
        command.arg(format!("--frames={frames}"));
        command
    }

    fn picture(&self, workbench: &Workbench) -> Picture {
        let path = workbench.new_path("picture.png");
        let mut command = self.play(workbench, COMPARED_FRAME);
        match self {
            Player::Original(..) => command.env("REPLAY_PICTURE", &path),
            _ => command.arg("--screenshot").arg(&path),
        };
        measure(command);
        let bytes = fs::read(&path).unwrap_or_else(|_| panic!("a player drew no picture"));
        match self {
            Player::Plan(_) | Player::Release(..) => Picture::decode(&bytes),
            _ => from_raw(&bytes),
        }
    }
}

/// The width and height as words, then RGBA rows from the bottom up.
fn from_raw(bytes: &[u8]) -> Picture {
    let words: &[[u8; 4]] = bytes.as_chunks().0;
    let [width, height] = [words[0], words[1]].map(u32::from_ne_bytes);
    let rows = words[2..].chunks(width as usize).rev();
    Picture {
        width,
        height,
        pixels: rows.flatten().map(|&[r, g, b, _]| [r, g, b, 255]).collect(),
    }
}

/// A time means nothing unless all draw the same. Rounding may move a few edges.
pub fn check_pictures(workbench: &Workbench, name: &str, players: &[&Player]) {
    let pictures: Vec<_> = players.iter().map(|one| one.picture(workbench)).collect();
    let first = &pictures[0];
    let unlike = |color| first.pixels.len() - first.count(color);
    let drawn = match unlike(first.pixel(0, 0)) {
        0 => unlike(BACKGROUND),
        drawn => drawn,
    };
    assert!(drawn > 0, "{name} draws nothing");
    for (index, other) in pictures.iter().enumerate() {
        let differing = first.differences(other);
        assert!(
            differing * 200 <= drawn,
            "{name}: player {index} differs from the first in {differing} pixels of {drawn} drawn"
        );
    }
}

/// For each player, a frame's milliseconds in each round: a long run less a short one.
pub fn frame_times(workbench: &Workbench, players: &[&Player]) -> Vec<Vec<f64>> {
    let time = |player: &Player, frames| {
        let [short, long] = [WARM_UP_FRAMES, WARM_UP_FRAMES + frames]
            .map(|frames| measure(player.play(workbench, frames)).milliseconds);
        long - short
    };
    let mut frames = 8;
    let frames = loop {
        let took = time(players[0], frames);
        if took > RUN_MILLISECONDS / 4.0 {
            break MIN_FRAMES.max((f64::from(frames) * RUN_MILLISECONDS / took).ceil() as u32);
        }
        frames *= 4;
    };
    interleave(workbench.arguments.rounds, players, |player| {
        time(player, frames) / f64::from(frames)
    })
}

/// As `frame_times`, for frames so slow that the players have to take turns within a run.
pub fn slow_frame_times(workbench: &Workbench, players: &[&Player]) -> Vec<Vec<f64>> {
    const FRAMES: u32 = 60;
    let mut times = vec![Vec::new(); players.len()];
    for _ in 0..workbench.arguments.rounds {
        let [short, long] = [WARM_UP_FRAMES, WARM_UP_FRAMES + FRAMES].map(|frames| {
            measure_in_turns(players.iter().map(|player| player.play(workbench, frames)))
        });
        for (player, times) in times.iter_mut().enumerate() {
            times.push((long[player] - short[player]) / f64::from(FRAMES));
        }
    }
    times
}
