//! `--input`: events by frame, one to a line.

use super::Event;
use crate::clock::Tick;
use crate::error::nearest;
use crate::{Error, decode_text};
use glslc_plan::{BUTTON_COUNT, key_codes};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

/// Days of recorded play, and an end to reading a device by mistake.
const MAX_BYTES: u64 = 256 << 20;
const FORMS: [(&str, &str); 6] = [
    ("key", "FRAME key KEY_W down|up"),
    ("button", "FRAME button left|right|middle down|up"),
    ("mouse", "FRAME mouse X Y"),
    ("resize", "FRAME resize WIDTH HEIGHT"),
    ("time", "FRAME time SECONDS [DELTA]"),
    ("end", "FRAME end"),
];
const BUTTON_NAMES: [&str; 3] = ["left", "right", "middle"];

/// What a line says after its frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Event(Event),
    /// Without a delta, it is the time since the frame before.
    Time {
        seconds: f64,
        delta: Option<f64>,
    },
    /// The run stops before this frame.
    End,
}

#[derive(Default)]
pub struct Script {
    name: String,
    /// By frame, and within a frame by line.
    entries: Vec<Entry>,
    played: usize,
    /// Seconds and delta, by frame.
    times: BTreeMap<u64, (f64, Option<f64>)>,
    /// How far the script's last time was ahead of the clock, which goes on from there.
    lead: f64,
    previous_time: Option<f64>,
    end: Option<u64>,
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

/// Cues as words, both ways.
pub struct Spelling {
    keys: Vec<(String, u16)>,
}

impl Spelling {
    pub fn new() -> Self {
        let keys = key_codes().map(|(name, code)| (format!("KEY_{name}"), code));
        Spelling {
            keys: keys.collect(),
        }
    }

    fn read(&self, words: &[&str]) -> Result<Cue, String> {
        let side =
            |word| number::<std::num::NonZeroU32>(word, "a size of 1 or more").map(u32::from);
        let position = |word| number(word, "a whole number of pixels");
        let kinds = || FORMS.map(|(kind, _)| kind).join(", ");
        Ok(match *words {
            ["key", name, state] => Cue::Event(Event::Key {
                code: key(name, &self.keys)?,
                down: is_down(state)?,
            }),
            ["button", name, state] => Cue::Event(Event::Button {
                code: button(name)?,
                down: is_down(state)?,
            }),
            ["mouse", x, y] => Cue::Event(Event::Mouse([position(x)?, position(y)?])),
            ["resize", width, height] => Cue::Event(Event::Resize([side(width)?, side(height)?])),
            ["time", time, ref delta @ ..] if delta.len() <= 1 => Cue::Time {
                seconds: seconds(time)?,
                delta: delta.first().copied().map(seconds).transpose()?,
            },
            ["end"] => Cue::End,
            [kind, ..] => {
                return Err(match FORMS.iter().find(|(known, _)| *known == kind) {
                    Some((_, form)) => format!("expected `{form}`"),
                    None => format!(
                        "unknown event {}; expected one of {}",
                        quoted(kind),
                        kinds()
                    ),
                });
            }
            [] => {
                return Err(format!(
                    "expected one of {} after the frame number",
                    kinds()
                ));
            }
        })
    }

    /// Times have as many digits as it takes to read the same number back.
    pub fn write(&self, cue: Cue) -> String {
        let state = |down| if down { "down" } else { "up" };
        match cue {
            Cue::Event(Event::Key { code, down }) => {
                let known = self.keys.iter().find(|(_, known)| *known == code);
                let (name, _) = known.expect("every key's code comes from this table");
                format!("key {name} {}", state(down))
            }
            Cue::Event(Event::Button { code, down }) => match BUTTON_NAMES.get(usize::from(code)) {
                Some(name) => format!("button {name} {}", state(down)),
                None => format!("button {code} {}", state(down)),
            },
            Cue::Event(Event::Mouse([x, y])) => format!("mouse {x} {y}"),
            Cue::Event(Event::Resize([width, height])) => format!("resize {width} {height}"),
            Cue::Time {
                seconds,
                delta: None,
            } => format!("time {seconds}"),
            Cue::Time {
                seconds,
                delta: Some(delta),
            } => format!("time {seconds} {delta}"),
            Cue::End => "end".into(),
        }
    }
}

fn seconds(word: &str) -> Result<f64, String> {
    let seconds = word
        .parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite());
    seconds.ok_or_else(|| format!("expected a number of seconds, not {}", quoted(word)))
}

fn number<T: FromStr>(word: &str, expected: &str) -> Result<T, String> {
    word.parse()
        .map_err(|_| format!("expected {expected}, not {}", quoted(word)))
}

fn is_down(word: &str) -> Result<bool, String> {
    match word {
        "down" => Ok(true),
        "up" => Ok(false),
        _ => Err(format!("expected down or up, not {}", quoted(word))),
    }
}

fn key(word: &str, keys: &[(String, u16)]) -> Result<u16, String> {
    let name = match word.to_uppercase() {
        name if name == "KEY_LAST" => "KEY_MENU".into(),
        name if name.starts_with("KEY_") => name,
        name => format!("KEY_{name}"),
    };
    let found = keys.iter().find(|(known, _)| *known == name);
    found.map(|&(_, code)| code).ok_or_else(|| {
        let advice = match nearest(&name, keys.iter().map(|(known, _)| known.as_str())) {
            Some(other) => format!("did you mean `{other}`?"),
            None => "keys have GLFW's names, such as KEY_W and KEY_SPACE".into(),
        };
        format!("unknown key {}; {advice}", quoted(word))
    })
}

/// A bare number is the button's code, from 0; the `MOUSE_BUTTON_` names count from 1.
fn button(word: &str) -> Result<u16, String> {
    let upper = word.to_uppercase();
    let (name, first) = upper
        .strip_prefix("MOUSE_BUTTON_")
        .map_or((upper.as_str(), 0), |name| (name, 1));
    let code = match name {
        "LEFT" => Some(0),
        "RIGHT" => Some(1),
        "MIDDLE" => Some(2),
        "LAST" => Some(BUTTON_COUNT as u16 - 1),
        _ => name
            .parse::<u16>()
            .ok()
            .and_then(|number| number.checked_sub(first)),
    };
    code.filter(|&code| usize::from(code) < BUTTON_COUNT).ok_or_else(|| {
        format!(
            "unknown button {}; expected left, right, middle, a code from 0 to 7, or MOUSE_BUTTON_1 to MOUSE_BUTTON_8",
            quoted(word)
        )
    })
}

/// Short and printable, even when the file is no script at all.
fn quoted(word: &str) -> String {
    format!("`{}`", word[..word.floor_char_boundary(40)].escape_debug())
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
    fn what_is_written_reads_back_the_same() {
        let keys = key_codes().map(|(_, code)| Event::Key { code, down: true });
        let buttons = (0..BUTTON_COUNT as u16).map(|code| Event::Button { code, down: false });
        let others = [Event::Mouse([i32::MIN, 7]), Event::Resize([3, 5])];
        let times = [None, Some(1.0 / 60.0), Some(1e-300)].map(|delta| Cue::Time {
            seconds: 0.1 + 0.2,
            delta,
        });
        let events = keys.chain(buttons).chain(others).map(Cue::Event);
        let spelling = Spelling::new();
        for cue in events.chain(times).chain([Cue::End]) {
            let line = spelling.write(cue);
            assert_eq!(spelling.read(&line.split(' ').collect::<Vec<_>>()), Ok(cue));
        }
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
