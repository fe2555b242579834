//! The words of an input script. A new kind of event needs a form, and an arm in `read` and `write`.

use super::{Event, typing};
use glslc_plan::{BUTTON_COUNT, key_codes};
use glslc_text::nearest;
use std::str::FromStr;

const FORMS: [(&str, &str); 9] = [
    ("key", "FRAME key KEY_W down|up"),
    ("button", "FRAME button left|right|middle down|up"),
    ("mouse", "FRAME mouse X Y"),
    ("wheel", "FRAME wheel X Y"),
    ("text", typing::FORM),
    ("resize", "FRAME resize WIDTH HEIGHT"),
    ("set", "FRAME set NAME V[,V…]"),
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

    pub fn read(&self, words: &[&str]) -> Result<Cue, String> {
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
            ["wheel", x, y] => Cue::Event(Event::Wheel([notches(x)?, notches(y)?])),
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
            Cue::Event(Event::Wheel([x, y])) => format!("wheel {x} {y}"),
            Cue::Event(Event::Typed(character)) => typing::write(character),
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

fn notches(word: &str) -> Result<f32, String> {
    let notches = word
        .parse()
        .ok()
        .filter(|notches: &f32| notches.is_finite());
    notches.ok_or_else(|| format!("expected a number of notches, not {}", quoted(word)))
}

pub fn number<T: FromStr>(word: &str, expected: &str) -> Result<T, String> {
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
    fn what_is_written_reads_back_the_same() {
        let keys = key_codes().map(|(_, code)| Event::Key { code, down: true });
        let buttons = (0..BUTTON_COUNT as u16).map(|code| Event::Button { code, down: false });
        let others = [
            Event::Mouse([i32::MIN, 7]),
            Event::Resize([3, 5]),
            Event::Wheel([0.1, -2.0]),
        ];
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
}
