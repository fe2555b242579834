//! `glslc test --expect`: the last frame against a stored picture.

use super::output::Failure;
use glslc_syntax::source::{describe, read_file};
use image::{ImageFormat, Rgb, RgbImage};
use std::io::Cursor;
use std::path::{Path, PathBuf};

const MAX_PICTURE_BYTES: u64 = 1 << 30;
const MARK: Rgb<u8> = Rgb([255, 0, 0]);

pub struct Expectation {
    pub picture: PathBuf,
    /// In levels of one channel.
    pub tolerance: u8,
    /// Pixels that may exceed the tolerance.
    pub outliers: u64,
}

pub enum Verdict {
    Passed,
    Updated(PathBuf),
}

impl Expectation {
    pub fn diff_path(&self) -> PathBuf {
        self.picture.with_extension("diff.png")
    }

    pub fn update(&self, frame: &Path) -> Result<Verdict, Failure> {
        glslrun::create_folder_of(&self.picture)?;
        write_png(&self.picture, &read_png(frame)?)?;
        self.remove_old_diff();
        Ok(Verdict::Updated(self.picture.clone()))
    }

    pub fn check(&self, frame: &Path) -> Result<Verdict, Failure> {
        let name = self.picture.display();
        self.remove_old_diff();
        if !self.picture.exists() {
            return Err(Failure::input(format!(
                "there is no {name} to compare with; --update stores the last frame there"
            )));
        }
        let (found, wanted) = (read_png(frame)?, read_png(&self.picture)?);
        if found.dimensions() != wanted.dimensions() {
            let size = |picture: &RgbImage| format!("{}x{}", picture.width(), picture.height());
            return Err(Failure::input(format!(
                "the last frame is {}, but {name} is {}; pass --size, or --update to replace it",
                size(&found),
                size(&wanted)
            )));
        }
        let (mut count, mut worst) = (0, (0, 0, 0));
        let diff = RgbImage::from_fn(found.width(), found.height(), |x, y| {
            let (Rgb(found), Rgb(wanted)) = (found[(x, y)], wanted[(x, y)]);
            let [r, g, b] = [0, 1, 2].map(|channel| found[channel].abs_diff(wanted[channel]));
            let distance = r.max(g).max(b);
            if distance <= self.tolerance {
                return Rgb([wanted.iter().map(|channel| channel / 8).sum(); 3]);
            }
            count += 1;
            if distance > worst.0 {
                worst = (distance, x, y);
            }
            MARK
        });
        if count <= self.outliers {
            return Ok(Verdict::Passed);
        }
        let (distance, x, y) = worst;
        let diff_path = self.diff_path();
        let shown = match write_png(&diff_path, &diff) {
            Ok(()) => format!("{} shows them in red", diff_path.display()),
            Err(error) => error.to_string(),
        };
        Err(Failure::input(format!(
            "{count} of {} pixels differ from {name} by more than {} levels\n  \
             the worst, at ({x}, {y}) from the top left, is {:?} and not {:?}: {distance} levels\n  \
             {shown}; --update accepts the new picture",
            found.pixels().len(),
            self.tolerance,
            found[(x, y)].0,
            wanted[(x, y)].0,
        )))
    }

    /// It would describe a failure that is gone.
    fn remove_old_diff(&self) {
        let _ = std::fs::remove_file(self.diff_path());
    }
}

fn read_png(path: &Path) -> Result<RgbImage, Failure> {
    let unreadable = |why: String| Failure::input(format!("cannot read {}: {why}", path.display()));
    let bytes = read_file(path, MAX_PICTURE_BYTES).map_err(|error| unreadable(describe(&error)))?;
    let picture = image::load_from_memory_with_format(&bytes, ImageFormat::Png);
    Ok((picture.map_err(|error| unreadable(error.to_string()))?).into_rgb8())
}

fn write_png(path: &Path, picture: &RgbImage) -> Result<(), glslrun::Error> {
    let mut bytes = Cursor::new(Vec::new());
    (picture.write_to(&mut bytes, ImageFormat::Png))
        .map_err(|error| glslrun::Error::Machine(format!("cannot make a PNG: {error}")))?;
    glslrun::write_whole(path, bytes.get_ref())
}
