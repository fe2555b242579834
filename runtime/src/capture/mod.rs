//! `--screenshot` and `--dump`: checked before the run, and written after it.

mod picture;

pub use picture::frame_png;

use crate::app::App;
use crate::error::no_such_resource;
use crate::files::{check_writable, has_extension, is_name_of_app, is_same_file, is_stream};
use crate::{DataFile, Error, Options, write_whole};
use glslc_data::Form;
use glslc_plan::{BufferId, Plan, TextureId};
use glslrun_backend::Texels;
use std::path::PathBuf;

#[derive(Default)]
pub struct Captures(Vec<(Content, PathBuf)>);

#[derive(Clone, Copy)]
enum Content {
    Screenshot { has_alpha: bool },
    Buffer(BufferId, Form),
    Texture(TextureId, Form),
}

impl Captures {
    pub fn new(plan: &Plan, options: &Options) -> Result<Self, Error> {
        let mut captures = Vec::new();
        if let Some(path) = &options.screenshot {
            if !has_extension(path, "png") && !is_stream(path) {
                return Err(Error::Usage(format!(
                    "--screenshot {}: the file's name must end in .png",
                    path.display()
                )));
            }
            captures.push((
                Content::Screenshot {
                    has_alpha: options.alpha,
                },
                path.clone(),
            ));
        }
        for dump in &options.dump {
            let content = (refuse_clash(dump, options).and_then(|()| dump_content(plan, dump)))
                .map_err(|why| Error::Usage(why).within(dump.flag("--dump")))?;
            captures.push((content, dump.destination().into()));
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
        match self {
            Content::Screenshot { has_alpha } => picture::frame_png(app, has_alpha),
            Content::Buffer(id, form) => {
                let buffer = &app.plan().buffers[id.index()];
                glslc_data::write_buffer(buffer, app.read_buffer(id)?, form).map_err(Error::Input)
            }
            Content::Texture(id, Form::Picture) => picture::png(app, id),
            Content::Texture(id, Form::Npy) => {
                let texture = &app.plan().textures[id.index()];
                let texels = app.backend().read_texture(id, Texels::Raw)?;
                Ok(glslc_data::texture_to_npy(
                    texels,
                    texture,
                    texture.size.texels(app.size()),
                ))
            }
            Content::Texture(id, _) => app.backend().read_texture(id, Texels::Raw),
        }
    }
}

/// Raw bytes go under any name, so nothing else keeps them off a file that is needed.
fn refuse_clash(dump: &DataFile, options: &Options) -> Result<(), String> {
    let path = dump.destination();
    if is_name_of_app(path) {
        return Err("that is a name for an app; choose one such as state.json".into());
    }
    match (options.input.as_ref()).is_some_and(|input| is_same_file(path, input)) {
        true => Err("another flag names the same file".into()),
        false => Ok(()),
    }
}

fn dump_content(plan: &Plan, dump: &DataFile) -> Result<Content, String> {
    let name = &dump.name;
    // A device or a pipe whose name says nothing gets what a person can read.
    let is_unnamed = Form::named(&dump.ending).is_none() && is_stream(dump.destination());
    match (
        plan.buffer_named(name),
        plan.texture_named(name),
        dump.form(),
    ) {
        (Some(id), _, _) if is_unnamed => Ok(Content::Buffer(id, Form::Json)),
        (Some(id), _, form) if form != Form::Picture => Ok(Content::Buffer(id, form)),
        (_, Some(id), _) if is_unnamed || dump.ending == "png" => {
            Ok(Content::Texture(id, Form::Picture))
        }
        (_, Some(id), form @ (Form::Npy | Form::Raw)) => Ok(Content::Texture(id, form)),
        (_, Some(_), _) => Err(format!(
            "`{name}` is a texture, which is written as .png, .npy or raw .bin"
        )),
        (Some(_), _, _) => Err(format!(
            "`{name}` is a buffer, which is written as .json, .csv, .tsv, .npy or raw .bin"
        )),
        (None, None, _) => Err(no_such_resource(plan, name)),
    }
}
