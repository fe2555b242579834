//! What `--stats` measures and prints.

use glslrun_backend::Timed;
use hdrhistogram::Histogram;
use std::io::{self, Write};
use std::time::{Duration, Instant};

const LONGEST_NANOSECONDS: u64 = 3_600_000_000_000;
const SIGNIFICANT_DIGITS: u8 = 3;

/// Takes the same memory however long the run is.
pub struct Stats {
    previous: Instant,
    first_frame: Option<Duration>,
    later_frames: Histogram<u64>,
}

impl Stats {
    pub fn since(start: Instant) -> Self {
        Stats {
            previous: start,
            first_frame: None,
            later_frames: Histogram::new_with_max(LONGEST_NANOSECONDS, SIGNIFICANT_DIGITS)
                .expect("the bounds are constants"),
        }
    }

    pub fn skip(&mut self, pause: Duration) {
        self.previous += pause;
    }

    pub fn end_frame(&mut self, now: Instant) {
        let took = now - std::mem::replace(&mut self.previous, now);
        match self.first_frame {
            None => self.first_frame = Some(took),
            Some(_) => self.later_frames.saturating_record(took.as_nanos() as u64),
        }
    }

    pub fn write(&self, out: &mut impl Write, programs: &[(&str, Timed)]) -> io::Result<()> {
        let first = milliseconds(self.first_frame.unwrap_or_default());
        writeln!(out, "time to first frame: {first:.1} ms")?;
        let [median, slow] =
            [0.5, 0.99].map(|share| self.later_frames.value_at_quantile(share) as f64 / 1e6);
        match self.later_frames.len() {
            0 => writeln!(out, "frame time: unknown after one frame; pass --frames")?,
            count => writeln!(
                out,
                "frame time: {median:.3} ms median, {slow:.3} ms 99th percentile, later frames: {count}"
            )?,
        }
        if !programs.is_empty() {
            writeln!(out, "GPU time per program:")?;
        }
        let widths = programs.iter().map(|(name, _)| name.chars().count());
        let width = widths.max().unwrap_or(0);
        for (name, timed) in programs {
            let (took, how) = match timed.runs {
                0 | 1 => (milliseconds(timed.first), "once"),
                runs => (
                    milliseconds(timed.total - timed.first) / (runs - 1) as f64,
                    "a frame",
                ),
            };
            writeln!(out, "  {name:<width$} {took:>9.3} ms {how}")?;
        }
        Ok(())
    }
}

fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_and_pauses_stay_out_of_the_figures() {
        let mut now = Instant::now();
        let mut stats = Stats::since(now);
        now += Duration::from_millis(70);
        stats.end_frame(now);
        now += Duration::from_secs(9);
        stats.skip(Duration::from_secs(9));
        for microseconds in (1..=200).rev() {
            now += Duration::from_micros(microseconds);
            stats.end_frame(now);
        }
        let timed = |runs, total| Timed {
            runs,
            total: Duration::from_millis(total),
            first: Duration::from_millis(40),
        };
        let mut text = Vec::new();
        let programs = [("seed", timed(1, 40)), ("go", timed(5, 50))];
        stats.write(&mut text, &programs).unwrap();
        assert_eq!(
            String::from_utf8(text).unwrap(),
            "time to first frame: 70.0 ms\n\
             frame time: 0.100 ms median, 0.198 ms 99th percentile, later frames: 200\n\
             GPU time per program:\n  seed    40.000 ms once\n  go       2.500 ms a frame\n"
        );
    }
}
