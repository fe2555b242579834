//! `--screenshot` and `--dump`: checked before the run, and written after it.

mod json;
mod picture;

pub use picture::opaque_png;

use crate::app::App;
use crate::error::suggest;
use crate::files::{check_writable, has_extension, is_stream};
use crate::{Error, Options, write_whole};
use glslc_plan::{BufferId, Plan, TextureId};
use glslrun_backend::Texels;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Captures(Vec<(Content, PathBuf)>);

#[derive(Clone, Copy)]
enum Content {
    Screenshot,
    BufferBytes(BufferId),
    BufferJson(BufferId),
    TextureBytes(TextureId),
    TexturePng(TextureId),
}

impl Captures {
    pub fn new(plan: &Plan, options: &Options) -> Result<Self, Error> {
        let mut captures = Vec::new();
        if let Some(path) = &options.screenshot {
            let content = by_extension(path, &[("png", Content::Screenshot)]).ok_or_else(|| {
                Error::Usage(format!(
                    "--screenshot {}: the file's name must end in .png",
                    path.display()
                ))
            })?;
            captures.push((content, path.clone()));
        }
        for (name, path) in &options.dump {
            let content = dump_content(plan, name, path)
                .map_err(|why| Error::Usage(format!("--dump {name}={}: {why}", path.display())))?;
            captures.push((content, path.clone()));
        }
        for (index, (_, path)) in captures.iter().enumerate() {
            if captures[..index].iter().any(|(_, other)| other == path) && !is_stream(path) {
                return Err(Error::Usage(format!(
                    "two results would be written to {}",
                    path.display()
                )));
            }
            check_writable(path)?;
        }
        Ok(Captures(captures))
    }

    /// A result that cannot be saved does not cost the others.
    pub fn write(&self, app: &App) -> Result<(), Error> {
        let mut outcome = Ok(());
        for (content, path) in &self.0 {
            if let Err(error) = content
                .bytes(app)
                .and_then(|bytes| write_whole(path, &bytes))
                && let Err(earlier) = std::mem::replace(&mut outcome, Err(error))
            {
                crate::report(&earlier);
            }
        }
        outcome
    }
}

impl Content {
    fn bytes(self, app: &App) -> Result<Vec<u8>, Error> {
        let described = |id: BufferId| &app.plan().buffers[id.index()];
        match self {
            Content::Screenshot => picture::opaque_png(app),
            Content::BufferBytes(id) => {
                let mut bytes = app.read_buffer(id)?;
                bytes.truncate(described(id).size as usize);
                Ok(bytes)
            }
            Content::BufferJson(id) => {
                let bytes = app.read_buffer(id)?;
                Ok(json::by_member(&described(id).members, &bytes).into_bytes())
            }
            Content::TextureBytes(id) => app.backend().read_texture(id, Texels::Raw),
            Content::TexturePng(id) => picture::png(app, id),
        }
    }
}

fn dump_content(plan: &Plan, name: &str, path: &Path) -> Result<Content, String> {
    let buffer = plan
        .buffers
        .iter()
        .position(|buffer| buffer.name == name)
        .map(BufferId::from);
    let texture = plan
        .textures
        .iter()
        .position(|texture| texture.name == name)
        .map(TextureId::from);
    let of_buffer = buffer.and_then(|id| {
        by_extension(
            path,
            &[
                ("json", Content::BufferJson(id)),
                ("bin", Content::BufferBytes(id)),
            ],
        )
    });
    let of_texture = texture.and_then(|id| {
        by_extension(
            path,
            &[
                ("png", Content::TexturePng(id)),
                ("bin", Content::TextureBytes(id)),
            ],
        )
    });
    of_buffer
        .or(of_texture)
        .ok_or_else(|| match (buffer, texture) {
            (Some(_), _) => {
                format!("`{name}` is a buffer, so the file's name must end in .bin or .json")
            }
            (_, Some(_)) => {
                format!("`{name}` is a texture, so the file's name must end in .png or .bin")
            }
            (None, None) => {
                let buffers = plan.buffers.iter().map(|buffer| buffer.name.as_str());
                let textures = plan.textures.iter().map(|texture| texture.name.as_str());
                let names: Vec<_> = buffers
                    .chain(textures)
                    .filter(|name| !name.contains(' '))
                    .collect();
                format!(
                    "the app has no block or texture `{name}`; {}",
                    suggest(name, &names)
                )
            }
        })
}

/// A device or a pipe whose name has none of the extensions gets the first choice.
fn by_extension(path: &Path, choices: &[(&str, Content)]) -> Option<Content> {
    let named = choices
        .iter()
        .find(|(extension, _)| has_extension(path, extension));
    named
        .or_else(|| choices.first().filter(|_| is_stream(path)))
        .map(|&(_, content)| content)
}
