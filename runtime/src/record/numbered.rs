//! One PNG for each frame, named by a pattern such as `out/%04d.png`.

use crate::app::App;
use crate::capture::frame_png;
use crate::files::create_folder_of;
use crate::{Error, write_whole};
use std::path::{Path, PathBuf};

pub struct Numbered {
    before: String,
    digits: usize,
    after: String,
    next: u64,
}

impl Numbered {
    pub fn new(pattern: &Path) -> Result<Self, &'static str> {
        let mut rest = pattern.to_str().ok_or("the name must be Unicode")?;
        let (mut text, mut number) = (String::new(), None);
        while let Some((plain, tail)) = rest.split_once('%') {
            text += plain;
            let letters = tail.trim_start_matches(|c: char| c.is_ascii_digit());
            let width = &tail[..tail.len() - letters.len()];
            if let Some(tail) = letters.strip_prefix('d') {
                let digits = format!("0{width}").parse::<u8>();
                let digits = digits.map_err(|_| "the frame's number has too many digits")?;
                if number
                    .replace((std::mem::take(&mut text), digits))
                    .is_some()
                {
                    return Err("the name has more than one place for the frame's number");
                }
                rest = tail;
            } else {
                text.push('%');
                rest = tail.strip_prefix('%').unwrap_or(tail);
            }
        }
        let (before, digits) = number.ok_or(
            "the name needs a place for the frame's number, as in out/%04d.png; \
             --screenshot saves the last frame alone",
        )?;
        Ok(Numbered {
            before,
            digits: digits.into(),
            after: text + rest,
            next: 0,
        })
    }

    pub fn add(&mut self, app: &App, has_alpha: bool) -> Result<(), Error> {
        let path = self.next_path();
        create_folder_of(&path)?;
        write_whole(&path, &frame_png(app, has_alpha)?)?;
        self.next += 1;
        Ok(())
    }

    /// A warning, if the frames of a longer recording would pass for the end of this one.
    pub fn leftovers(&self) -> Option<String> {
        let path = self.next_path();
        let name = path.display();
        path.exists()
            .then(|| format!("{name} and any later frames are left from an earlier recording"))
    }

    fn next_path(&self) -> PathBuf {
        let number = format!("{:01$}", self.next, self.digits);
        [&*self.before, &number, &self.after].concat().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_read_as_printf_reads_them() {
        for (pattern, name) in [
            ("out/%04d.png", Some("out/0012.png")),
            ("%d/100%.png", Some("12/100%.png")),
            ("%%d-%3d.png", Some("%d-012.png")),
            ("%s.png", None),
            ("%d-%d.png", None),
            ("%99999999999d.png", None),
        ] {
            let files = Numbered::new(Path::new(pattern)).ok();
            let found = files.map(|files| Numbered { next: 12, ..files }.next_path());
            assert_eq!(found, name.map(PathBuf::from), "{pattern}");
        }
    }
}
