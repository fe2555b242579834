//! `--input`: events by frame, one to a line.

use super::spelling::{Cue, Spelling, number};
use super::{Event, typing};
use crate::Error;
use crate::clock::Tick;
use glslc_plan::Setting;
use glslc_text::decode_text;
use std::collections::BTreeMap;
use std::io::Read;
use std::ops::RangeBounds;
use std::path::Path;

/// Days of recorded play, and an end to reading a device by mistake.
const MAX_BYTES: u64 = 256 << 20;

#[derive(Default)]
pub struct Script {
    name: String,
    /// By frame, and within a frame by line.
    entries: Vec<Entry>,
    played: usize,
    /// By frame, in the order of their lines.
    assignments: BTreeMap<u64, Vec<Assignment>>,
    /// Seconds and delta, by frame.
    times: BTreeMap<u64, (f64, Option<f64>)>,
    /// How far the script's last time was ahead of the clock, which goes on from there.
    lead: f64,
    previous_time: Option<f64>,
    end: Option<u64>,
}

struct Assignment {
    line: usize,
    name: String,
    value: String,
}

struct Entry {
    frame: u64,
    line: usize,
    event: Event,
}

impl Script {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::Input(format!("cannot read {name}: {error}")))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::Input(format!(
                "{name}: an input script may have at most {} MiB",
                MAX_BYTES >> 20
            )));
        }
        Self::parse(name, &decode_text(&bytes))
    }

    fn parse(name: String, text: &str) -> Result<Self, Error> {
        let spelling = Spelling::new();
        let mut script = Script::default();
        for (line, text) in (1..).zip(text.lines()) {
            let code = text.split_once('#').map_or(text, |(code, _)| code);
            // One word more than any event has is enough to refuse the line.
            let words = code.split(|c: char| c.is_whitespace() || "\u{200B}\u{FEFF}".contains(c));
            let words: Vec<_> = words.filter(|word| !word.is_empty()).take(5).collect();
            if let [frame, words @ ..] = &words[..] {
                let located = |why| Error::Input(format!("{name}:{line}: {why}"));
                let frame = number(frame, "a frame number, counted from 0").map_err(located)?;
                if words.first() == Some(&"text") {
                    let typed = typing::read(text).map_err(located)?;
                    let events = typed.chars().map(Event::Typed);
                    script
                        .entries
                        .extend(events.map(|event| Entry { frame, line, event }));
                    continue;
                }
                if let ["set", name, value] = *words {
                    let (name, value) = (name.into(), value.into());
                    script
                        .assignments
                        .entry(frame)
                        .or_default()
                        .push(Assignment { line, name, value });
                    continue;
                }
                match spelling.read(words).map_err(located)? {
                    Cue::Event(event) => script.entries.push(Entry { frame, line, event }),
                    Cue::Time { seconds, delta } => {
                        script.times.insert(frame, (seconds, delta));
                    }
                    Cue::End if frame == 0 => {
                        return Err(located("a run cannot end before its first frame".into()));
                    }
                    Cue::End => script.end = Some(script.end.map_or(frame, |end| end.min(frame))),
                }
            }
        }
        script.entries.sort_by_key(|entry| entry.frame);
        Ok(Script { name, ..script })
    }

    /// How many frames the script lasts, if it says.
    pub fn end(&self) -> Option<u64> {
        self.end
    }

    pub fn forget_times(&mut self) {
        self.times.clear();
    }

    /// The mean rate of its times, to a hundredth, if they are those of a played run.
    pub fn frame_rate(&self) -> Option<f64> {
        let (first, (start, _)) = self.times.first_key_value()?;
        let (last, (stop, _)) = self.times.last_key_value()?;
        let rate = (100.0 * (last - first) as f64 / (stop - start)).round() / 100.0;
        let times_every_frame = last - first == self.times.len() as u64 - 1;
        (times_every_frame && rate.is_finite() && rate > 0.0).then_some(rate)
    }

    /// The clock's tick, or the script's own where it has one.
    pub fn retime(&mut self, mut tick: Tick) -> Tick {
        match self.times.get(&tick.frame) {
            Some(&(seconds, delta)) => {
                self.lead = seconds - tick.time;
                let since = self.previous_time.map(|previous| seconds - previous);
                (tick.time, tick.delta) = (seconds, delta.or(since).unwrap_or(0.0));
            }
            None => tick.time += self.lead,
        }
        self.previous_time = Some(tick.time);
        if self.times.is_empty() {
            tick
        } else {
            tick.repeatable()
        }
    }

    /// Tries every size that the script asks for, and names the line of one that fails.
    pub fn check_sizes(&self, check: impl Fn([u32; 2]) -> Result<(), Error>) -> Result<(), Error> {
        self.entries.iter().try_for_each(|entry| match entry.event {
            Event::Resize(size) => {
                check(size).map_err(|error| error.within(format!("{}:{}", self.name, entry.line)))
            }
            _ => Ok(()),
        })
    }

    /// Gives the settings what the lines of those frames do, and says whether there are any.
    pub fn assign(
        &self,
        frames: impl RangeBounds<u64>,
        settings: &[Setting],
        values: &mut [Vec<f64>],
    ) -> Result<bool, Error> {
        let mut lines = self.assignments.range(frames).flat_map(|(_, lines)| lines);
        lines.try_fold(false, |_, Assignment { line, name, value }| {
            let assigned = crate::settings::assign(settings, values, name, value);
            assigned
                .map(|()| true)
                .map_err(|why| Error::Input(format!("{}:{line}: {why}", self.name)))
        })
    }

    /// The next event that is due before this frame.
    pub fn next_before(&mut self, frame: u64) -> Option<Event> {
        let entry = self
            .entries
            .get(self.played)
            .filter(|entry| entry.frame <= frame)?;
        self.played += 1;
        Some(entry.event)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_play_by_frame_and_then_by_line() {
        let text =
            "3 key KEY_W down # go\n\n1 button MOUSE_BUTTON_2 down\n3 key w up\n1 mouse -4 9";
        let mut script = Script::parse("in".into(), text).unwrap();
        let mut due = |frame| std::iter::from_fn(|| script.next_before(frame)).collect::<Vec<_>>();
        assert_eq!(due(0), []);
        assert_eq!(
            due(1),
            [
                Event::Button {
                    code: 1,
                    down: true
                },
                Event::Mouse([-4, 9])
            ]
        );
        assert_eq!(
            due(3),
            [true, false].map(|down| Event::Key { code: 87, down })
        );
    }

    #[test]
    fn a_fault_names_its_line() {
        for (line, message) in [
            (
                "1 key KEY_SPCE down",
                "unknown key `KEY_SPCE`; did you mean `KEY_SPACE`?",
            ),
            (
                "-1 mouse 1 1",
                "expected a frame number, counted from 0, not `-1`",
            ),
            ("1 resize 0 4", "expected a size of 1 or more, not `0`"),
            ("1 time nan", "expected a number of seconds, not `nan`"),
            ("1 wheel 0 inf", "expected a number of notches, not `inf`"),
            ("1 text # none", "expected `FRAME text \"CHARACTERS\"`"),
            ("1 text \"a\" b", "expected `FRAME text \"CHARACTERS\"`"),
            ("1 text \"a", "the text has no closing quote"),
            (
                "1 text \"\t\"",
                "`\\t` cannot be typed; press its key with a `key` event",
            ),
            ("0 end", "a run cannot end before its first frame"),
            ("1 mouse 1 2 3", "expected `FRAME mouse X Y`"),
        ] {
            let error = Script::parse("in".into(), &format!("# first\n{line}"))
                .err()
                .unwrap();
            assert_eq!(error.to_string(), format!("in:2: {message}"));
        }
    }
}
