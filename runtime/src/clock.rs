//! The app's time, and how long its frames really take.

use crate::options::Console;
use chrono::{Datelike, Local, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};
use std::io::Write;
use std::time::{Duration, Instant};

/// A fixed clock starts here, so that its runs repeat.
const FIXED_START: NaiveDateTime = NaiveDate::from_ymd_opt(2000, 1, 1)
    .expect("it is a date")
    .and_time(NaiveTime::MIN);

#[derive(Clone, Copy)]
pub struct Tick {
    pub frame: u64,
    pub time: f64,
    pub delta: f64,
    is_fixed: bool,
}

impl Tick {
    /// With a date that follows from the time alone, as a fixed clock's does.
    pub fn repeatable(self) -> Self {
        Tick {
            is_fixed: true,
            ..self
        }
    }

    /// The year, the month and the day, and the seconds since midnight.
    pub fn date(self) -> [f32; 4] {
        let now = if self.is_fixed {
            let passed = TimeDelta::microseconds((self.time * 1e6).round() as i64);
            FIXED_START
                .checked_add_signed(passed)
                .unwrap_or(FIXED_START)
        } else {
            Local::now().naive_local()
        };
        let seconds = now.num_seconds_from_midnight() as f32 + now.nanosecond() as f32 / 1e9;
        [
            now.year() as f32,
            now.month() as f32,
            now.day() as f32,
            seconds,
        ]
    }
}

pub enum Clock {
    Fixed {
        fps: f64,
    },
    Real {
        start: Instant,
        previous: Option<f64>,
    },
}

impl Clock {
    pub fn new(fps: Option<f64>) -> Self {
        match fps {
            Some(fps) => Clock::Fixed { fps },
            None => Clock::Real {
                start: Instant::now(),
                previous: None,
            },
        }
    }

    pub fn tick(&mut self, frame: u64) -> Tick {
        let (time, delta) = match self {
            Clock::Fixed { fps } => (
                frame as f64 / *fps,
                if frame == 0 { 0.0 } else { 1.0 / *fps },
            ),
            Clock::Real { start, previous } => {
                let time = start.elapsed().as_secs_f64();
                (
                    time,
                    previous
                        .replace(time)
                        .map_or(0.0, |previous| time - previous),
                )
            }
        };
        Tick {
            frame,
            time,
            delta,
            is_fixed: matches!(self, Clock::Fixed { .. }),
        }
    }

    /// After a pause, the next frame is one step later than the last, or else is the first.
    pub fn resume(&mut self) {
        const STEP: f64 = 1.0 / 60.0;
        if let Clock::Real { start, previous } = self {
            let time = Duration::from_secs_f64(previous.map_or(0.0, |time| time + STEP));
            *start = Instant::now().checked_sub(time).unwrap_or(*start);
        }
    }

    pub fn restart(&mut self) {
        if let Clock::Real { .. } = self {
            *self = Clock::new(None);
        }
    }

    /// Leaves out a stretch in which the app stood still, so that it does not leap afterwards.
    pub fn skip(&mut self, pause: Duration) {
        if let Clock::Real { start, .. } = self {
            *start += pause;
        }
    }
}

/// Prints a line a second: one for every frame would be slower than many frames are.
pub struct FrameTimes {
    console: Console,
    previous: Instant,
    frames: u32,
    total: Duration,
    longest: Duration,
}

impl FrameTimes {
    pub(crate) fn start(console: Console) -> Self {
        FrameTimes {
            console,
            previous: Instant::now(),
            frames: 0,
            total: Duration::ZERO,
            longest: Duration::ZERO,
        }
    }

    pub fn skip(&mut self, pause: Duration) {
        self.previous += pause;
    }

    pub fn end_frame(&mut self) {
        let now = Instant::now();
        let took = now - std::mem::replace(&mut self.previous, now);
        self.frames += 1;
        self.total += took;
        self.longest = self.longest.max(took);
        if self.total >= Duration::from_secs(1) {
            self.print();
        }
    }

    /// Prints the frames since the last line.
    pub fn print(&mut self) {
        if self.frames == 0 {
            return;
        }
        let mean = self.total.as_secs_f64() * 1e3 / f64::from(self.frames);
        let longest = self.longest.as_secs_f64() * 1e3;
        // The app goes on when nobody reads its figures any more.
        let _ = writeln!(
            self.console.open(),
            "frame time: {mean:.3} ms mean, {longest:.3} ms longest, {:.1} fps, frames: {}",
            1e3 / mean,
            self.frames
        );
        *self = FrameTimes::start(self.console);
    }
}
