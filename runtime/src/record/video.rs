//! MP4, WebM and GIF: what ffmpeg is asked to do for each.

use super::ffmpeg::{self, Call, Ffmpeg};
use super::fit::fit;
use crate::Error;
use crate::app::App;
use crate::files::{Draft, has_extension};
use std::path::{Path, PathBuf};

/// A GIF counts in hundredths of a second, and browsers show a frame of only one for ten.
const MAX_GIF_FPS: f64 = 50.0;
/// The matrix is named, because players guess it from the size otherwise.
const TO_YUV: &str = "scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd,format=PIXELS \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Mp4,
    WebM,
    Gif,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        [
            ("mp4", Format::Mp4),
            ("webm", Format::WebM),
            ("gif", Format::Gif),
        ]
        .into_iter()
        .find_map(|(extension, format)| has_extension(path, extension).then_some(format))
    }

    /// Encoders with their flags, best first: some distributions leave out the patented ones.
    fn encoders(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Format::Mp4 => &[
                ("libx264", "-crf 18 -preset fast"),
                ("libopenh264", "-b:v 12M"),
                ("mpeg4", "-q:v 2"),
            ],
            Format::WebM => &[
                ("libvpx-vp9", "-crf 24 -b:v 0 -cpu-used 5 -row-mt 1"),
                ("libvpx", "-crf 8 -b:v 12M"),
            ],
            Format::Gif => &[("ffv1", "")],
        }
    }

    /// What becomes of upright frames on their way into the file.
    fn output(self, [width, height]: [u32; 2], has_alpha: bool) -> String {
        let to_yuv = TO_YUV.replace("PIXELS", if has_alpha { "yuva420p" } else { "yuv420p" });
        match self {
            // H.264 has no odd sizes; the extra row or column repeats its neighbour.
            Format::Mp4 => format!(
                "format=gbrp,pad=iw+{0}:ih+{1},fillborders=right={0}:bottom={1}:mode=smear,\
                 {to_yuv} -movflags +faststart -f mp4",
                width % 2,
                height % 2
            ),
            Format::WebM if has_alpha => format!("{to_yuv} -auto-alt-ref 0 -f webm"),
            Format::WebM => format!("{to_yuv} -f webm"),
            // A palette needs all the frames, which wait on disk and not in memory.
            Format::Gif if has_alpha => "format=bgra -f nut".into(),
            Format::Gif => "format=bgr0 -f nut".into(),
        }
    }
}

pub struct Video {
    /// With the size of the first frame. It comes first, to end before its file is removed.
    encoding: Option<(Ffmpeg, [u32; 2])>,
    draft: Draft,
    path: PathBuf,
    format: Format,
    encoder: (&'static str, &'static str),
    fps: f64,
    has_alpha: bool,
}

impl Video {
    pub fn new(path: &Path, format: Format, fps: f64, has_alpha: bool) -> Result<Self, Error> {
        let draft = Draft::of(path)?;
        let (wanted, present) = (format.encoders(), ffmpeg::encoders()?);
        let is_present = |(name, _): &&(&str, _)| present.iter().any(|other| other == name);
        Ok(Video {
            encoding: None,
            draft,
            path: path.into(),
            format,
            // With none of them, ffmpeg itself says what it lacks.
            encoder: *wanted.iter().find(is_present).unwrap_or(&wanted[0]),
            fps,
            has_alpha: has_alpha && format != Format::Mp4,
        })
    }

    pub fn add(&mut self, app: &App) -> Result<(), Error> {
        let size = app.size();
        let mut pixels = app.backend().read_picture()?;
        let (ffmpeg, first_size) = match &mut self.encoding {
            Some(encoding) => encoding,
            None => self.encoding.insert((self.start(size)?, size)),
        };
        if size != *first_size {
            pixels = fit(&pixels, size, *first_size);
        }
        (ffmpeg.feed(&pixels)).map_err(|error| not_recorded(&self.path, error))
    }

    fn playback_fps(&self) -> f64 {
        match self.format {
            Format::Gif => self.fps.min(MAX_GIF_FPS),
            Format::Mp4 | Format::WebM => self.fps,
        }
    }

    fn start(&self, size @ [width, height]: [u32; 2]) -> Result<Ffmpeg, Error> {
        let (fps, (encoder, flags)) = (self.playback_fps(), self.encoder);
        let pixels = if self.has_alpha { "rgba" } else { "rgb0" };
        Call::new()
            .words(&format!(
                "-f rawvideo -pixel_format {pixels} -video_size {width}x{height} -framerate {fps} \
                 -i pipe:0 -c:v {encoder} {flags} -vf vflip,{}",
                self.format.output(size, self.has_alpha)
            ))
            .file(self.draft.path())
            .start()
    }

    /// Puts the file in its place, and may have a warning about it.
    pub fn finish(mut self) -> Result<Option<String>, Error> {
        let failed = |error| not_recorded(&self.path, error);
        let Some((ffmpeg, _)) = &mut self.encoding else {
            return Ok(None);
        };
        ffmpeg.finish().map_err(failed)?;
        let warning = (self.playback_fps() < self.fps).then(|| {
            format!(
                "a GIF shows at most {MAX_GIF_FPS} frames a second, so these {} play slowly; \
                 `--fps 50` or `--fps 25` keeps the speed",
                self.fps
            )
        });
        if self.format == Format::Gif {
            self.draft = self.to_gif().map_err(failed)?;
        }
        self.draft.keep().map(|()| warning)
    }

    fn to_gif(&self) -> Result<Draft, Error> {
        let (palette, gif) = (Draft::of(&self.path)?, Draft::of(&self.path)?);
        let from_frames = || Call::new().words("-f nut -i").file(self.draft.path());
        from_frames()
            .words("-vf palettegen -c:v png -f image2pipe")
            .file(palette.path())
            .start()?
            .finish()?;
        // Error diffusion leaves flat colours exact, which an ordered dither does not.
        from_frames()
            .words("-f png_pipe -i")
            .file(palette.path())
            .words("-lavfi paletteuse=dither=sierra2_4a:diff_mode=rectangle")
            .words(&format!("-r {} -f gif", self.playback_fps()))
            .file(gif.path())
            .start()?
            .finish()?;
        Ok(gif)
    }
}

fn not_recorded(path: &Path, error: Error) -> Error {
    error.within(format!("cannot record {}", path.display()))
}
