//! Apps that state their own expected results, in lines that start with `//!`.
//!
//! | line | meaning |
//! | --- | --- |
//! | `run FLAGS` | flags for `glslrun --headless` |
//! | `input LINE` | one line of the `--input` script |
//! | `pixel X Y = R G B` | that pixel of the screenshot, from the top left, within 2 levels |
//! | `buffer NAME u32\|f32 = …` | the first words of that buffer after the last frame |
//! | `error LINE:COLUMN WORD` | `glslc check` reports that error; `*` is any column |

use crate::{App, Capture, Driver, glsl_files};
use std::fmt::Debug;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::str::FromStr;

pub struct Case {
    pub app: App,
    flags: String,
    input: String,
    pixels: Vec<([u32; 2], [u8; 3])>,
    buffers: Vec<(String, Words)>,
    errors: Vec<ExpectedError>,
}

enum Words {
    Uints(Vec<u32>),
    Floats(Vec<f32>),
}

#[derive(Debug)]
struct ExpectedError {
    line: u64,
    column: Option<u64>,
    word: String,
}

impl Case {
    pub fn new(source: &str) -> Self {
        Case::parse(App::new(source), source)
    }

    pub fn at(path: &Path) -> Self {
        Case::parse(App::at(path), &fs::read_to_string(path).unwrap())
    }

    /// Checks every case in a folder of the checkout, and names all that fail.
    #[track_caller]
    pub fn check_folder(folder: &str) {
        let mut failed = glsl_files(folder);
        failed.retain(|path| {
            println!("{}", path.display());
            catch_unwind(AssertUnwindSafe(|| Case::at(path).check())).is_err()
        });
        assert!(failed.is_empty(), "these cases failed: {failed:#?}");
    }

    /// Builds on llvmpipe, and runs that one plan on both drivers.
    #[track_caller]
    pub fn check(&self) {
        if !self.errors.is_empty() {
            return self.check_errors();
        }
        for driver in Driver::ALL {
            self.check_on(driver);
        }
    }

    /// The case's run, with the screenshot and the buffers that it mentions.
    #[track_caller]
    pub fn capture(&self, driver: Driver) -> Capture {
        let buffers = self.buffers.iter();
        let dumps: Vec<_> = buffers.map(|(name, _)| format!("{name}.bin")).collect();
        let dumps: Vec<_> = dumps.iter().map(String::as_str).collect();
        let run = self.app.run(&self.flags).on(driver);
        run.input(&self.input).capture(&dumps)
    }

    #[track_caller]
    pub fn check_on(&self, driver: Driver) {
        let expectations = self.pixels.len() + self.buffers.len();
        assert!(expectations > 0, "the case expects nothing");
        println!("on {}", driver.name());
        let capture = self.capture(driver);
        let picture = capture.picture();
        for &([x, y], color) in &self.pixels {
            picture.assert_pixel(x, y, color);
        }
        for (name, words) in &self.buffers {
            match words {
                Words::Uints(wanted) => {
                    let mut found = capture.uints(name);
                    found.truncate(wanted.len());
                    assert_eq!(&found, wanted, "in {name}");
                }
                Words::Floats(wanted) => {
                    let mut found = capture.floats(name);
                    found.truncate(wanted.len());
                    let close = |(a, b): (&f32, &f32)| (a - b).abs() <= 1e-4 * b.abs().max(1.0);
                    let same = found.len() == wanted.len() && found.iter().zip(wanted).all(close);
                    assert!(same, "{name} holds {found:?}, not {wanted:?}");
                }
            }
        }
    }

    #[track_caller]
    fn check_errors(&self) {
        let all = self.app.diagnostics();
        for wanted in &self.errors {
            let reported = all.iter().any(|found| {
                found.is_error()
                    && found.line == wanted.line
                    && wanted.column.is_none_or(|column| column == found.column)
                    && found.message.contains(&wanted.word)
            });
            assert!(reported, "wanted {wanted:?} among {all:#?}");
        }
    }

    fn parse(app: App, source: &str) -> Self {
        let mut case = Case {
            app,
            flags: String::new(),
            input: String::new(),
            pixels: Vec::new(),
            buffers: Vec::new(),
            errors: Vec::new(),
        };
        for line in source.lines() {
            if let Some(expectation) = line.trim().strip_prefix("//!") {
                case.add(&expectation.split_whitespace().collect::<Vec<_>>());
            }
        }
        case
    }

    fn add(&mut self, words: &[&str]) {
        match *words {
            ["run", ref flags @ ..] => self.flags = flags.join(" "),
            ["input", ref event @ ..] => self.input += &(event.join(" ") + "\n"),
            ["pixel", x, y, "=", r, g, b] => {
                self.pixels
                    .push(([x, y].map(number), [r, g, b].map(number)));
            }
            ["buffer", name, kind @ ("u32" | "f32"), "=", ref values @ ..] => {
                let values = values.iter().copied();
                let words = match kind {
                    "u32" => Words::Uints(values.map(number).collect()),
                    _ => Words::Floats(values.map(number).collect()),
                };
                self.buffers.push((name.to_owned(), words));
            }
            ["error", place, ref word @ ..] => {
                let (line, column) = place.split_once(':').expect("LINE:COLUMN");
                self.errors.push(ExpectedError {
                    line: number(line),
                    column: (column != "*").then(|| number(column)),
                    word: word.join(" "),
                });
            }
            _ => panic!("not an expectation: {words:?}"),
        }
    }
}

fn number<T: FromStr<Err: Debug>>(word: &str) -> T {
    word.parse().expect(word)
}
