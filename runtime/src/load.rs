//! `--load`: files in place of a plan's initial contents.

use crate::error::{no_such_resource, warn};
use crate::{DataFile, Error, Options};
use glslc_data::{Bytes, Form, Picture, TextureArray};
use glslc_plan::{
    BufferId, BufferRole, MAX_RESOURCE_BYTES, Plan, PlanFile, Texture, TextureId, TextureSize,
};
use glslrun_backend::{Carried, CarriedBuffer, CarriedTexture};
use std::path::Path;

/// Reads the pictures that are no PNG. The path only names the format.
pub type PictureDecoder = fn(&[u8], &Path) -> Result<Picture, String>;

/// The plan with the lengths and sizes of the files. Their contents go into `fresh`.
pub fn fit(
    file: PlanFile,
    options: &Options,
    window: [u32; 2],
    fresh: &mut Carried,
) -> Result<PlanFile, Error> {
    if options.load.is_empty() {
        return Ok(file);
    }
    let mut plan = file.plan().clone();
    for (index, load) in options.load.iter().enumerate() {
        let flag = load.flag("--load");
        let target = target(&plan, load, &options.load[..index])
            .map_err(|why| Error::Usage(why).within(&flag))?;
        let filled = load.contents().and_then(|contents| match target {
            Target::Buffer(id) => {
                let buffer = &mut plan.buffers[id.index()];
                let initial = match fresh.buffers.get(&id) {
                    Some(CarriedBuffer::Filled(saved)) => saved,
                    _ => buffer.initial.map_or(&[][..], |blob| file.blob(blob)),
                };
                let loaded = glslc_data::read_buffer(buffer, initial, load.form(), &contents)?;
                loaded
                    .warning
                    .iter()
                    .for_each(|warning| warn(format_args!("{flag}: {warning}")));
                loaded
                    .length
                    .into_iter()
                    .for_each(|length| buffer.set_length(length));
                fresh
                    .buffers
                    .insert(id, CarriedBuffer::Filled(loaded.bytes));
                Ok(())
            }
            Target::Texture(id) => {
                let texels = texels(
                    &mut plan.textures[id.index()],
                    load,
                    &contents,
                    window,
                    options.decode_picture,
                )?;
                // The first frame takes the copy that a program samples to be up to date.
                let copy = plan.texture_named(&format!("{} (copy)", load.name));
                fresh
                    .textures
                    .extend(copy.map(|copy| (copy, CarriedTexture::Filled(texels.clone()))));
                fresh.textures.insert(id, CarriedTexture::Filled(texels));
                Ok(())
            }
        });
        filled.map_err(|why| Error::Input(why).within(&flag))?;
    }
    file.with_tables(plan)
        .map_err(|why| Error::Input(format!("the loaded files do not fit the plan: {why}")))
}

enum Target {
    Buffer(BufferId),
    Texture(TextureId),
}

fn target(plan: &Plan, load: &DataFile, earlier: &[DataFile]) -> Result<Target, String> {
    let name = &load.name;
    if earlier.iter().any(|other| other.name == *name) {
        return Err(format!("`{name}` is loaded twice"));
    }
    if load.is_standard_stream() && earlier.iter().any(DataFile::is_standard_stream) {
        return Err("standard input can be read only once".into());
    }
    let is_table = matches!(load.form(), Form::Csv | Form::Tsv | Form::Json);
    match (
        plan.buffer_named(name)
            .filter(|_| load.form() != Form::Picture),
        plan.texture_named(name),
    ) {
        (Some(id), _) if plan.buffers[id.index()].role == BufferRole::Supplied => Err(format!(
            "`{name}` is not the app's own buffer, and cannot be loaded"
        )),
        (Some(id), _) => Ok(Target::Buffer(id)),
        (_, Some(_)) if is_table => Err(format!(
            "`{name}` is a texture, which takes a picture, a .npy file or raw bytes"
        )),
        (_, Some(id)) => match &plan.textures[id.index()] {
            Texture { samples: 2.., .. } => Err("a multisampled texture cannot be loaded".into()),
            own if own.format.is_depth() => Err("a depth texture cannot be loaded".into()),
            _ => Ok(Target::Texture(id)),
        },
        _ if plan.buffer_named(name).is_some() => Err(format!(
            "`{name}` is a buffer, and a picture fills a texture"
        )),
        _ => Err(no_such_resource(plan, name)),
    }
}

fn texels(
    texture: &mut Texture,
    load: &DataFile,
    file: &Bytes,
    window: [u32; 2],
    decode: Option<PictureDecoder>,
) -> Result<Bytes, String> {
    let flips = !texture.loading.keeps_row_order;
    let texels = match load.form() {
        Form::Npy => {
            let array = TextureArray::read(file, texture.kind)?;
            let size = take_size(texture, array.size, window)?;
            array.texels(texture, size)?
        }
        Form::Picture => {
            let picture = match decode {
                _ if Picture::is_png(file) => Picture::from_png(file)?,
                Some(decode) => decode(file, &Path::new("picture").with_extension(&load.ending))?,
                None => return Err("it is no PNG, the one kind of picture that glslrun reads; convert it, or use `glslc run`".into()),
            };
            let size = take_size(texture, [picture.size[0], picture.size[1], 1], window)?;
            if size[2] > 1 && picture.size != [size[0], size[1] * size[2]] {
                return Err(format!(
                    "it is {}x{}, but the {} layers of `{}` make {}x{}, one below the other",
                    picture.size[0],
                    picture.size[1],
                    size[2],
                    texture.name,
                    size[0],
                    size[1] * size[2]
                ));
            }
            picture.texels(size, texture.format, flips)
        }
        _ if file.len() as u64 == texture.bytes(window) => return Ok(file.clone()),
        _ => {
            glslc_data::refuse_misnamed(file)?;
            return Err(format!(
                "it has {} bytes, but `{}` takes {}; a picture or a .npy file needs its ending",
                file.len(),
                texture.name,
                texture.bytes(window)
            ));
        }
    };
    Ok(texels.into())
}

/// The texture's size, which becomes the file's if it may.
fn take_size(texture: &mut Texture, size: [u32; 3], window: [u32; 2]) -> Result<[u32; 3], String> {
    if texture.loading.takes_size && size[2] == 1 {
        (texture.size, texture.initial) = (TextureSize::Fixed(size), None);
    }
    match texture.bytes(window) > MAX_RESOURCE_BYTES {
        true => Err(format!(
            "`{}` would take more than {} GiB",
            texture.name,
            MAX_RESOURCE_BYTES >> 30
        )),
        false => Ok(texture.size.texels(window)),
    }
}
