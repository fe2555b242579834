//! One texture for each name, across all programs.

use super::arrays::{self, ArrayFile};
use super::mentions::{self, Mention, Role};
use super::pictures::Pictures;
use super::shape::{Evidence, size_in_name};
use super::{Context, Ports};
use crate::app::Contents;
use crate::options::Load;
use glslc_assets::{image, texels};
use glslc_data::{Form, TextureArray};
use glslc_plan::{Format, MAX_RESOURCE_BYTES, Sampler, TextureId, TextureKind};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::params::resource::{Size, TextureKeys};
use glslc_syntax::source::{Span, Spanned};
use std::collections::HashMap;

#[derive(Clone)]
pub struct Texture {
    /// All but the initial texels.
    pub plan: glslc_plan::Texture,
    pub initial: Option<Contents>,
    pub sampler: Sampler,
    /// Its pragma, or else its first mention.
    pub span: Span,
    pub size_span: Span,
    pub samples_span: Span,
    /// The compiler made it, so the app cannot name it.
    pub is_added: bool,
}

#[derive(Clone, Default)]
pub struct Textures {
    pub list: Vec<Texture>,
    by_name: HashMap<String, TextureId>,
}

impl std::ops::Index<TextureId> for Textures {
    type Output = Texture;

    fn index(&self, id: TextureId) -> &Texture {
        &self.list[id.index()]
    }
}

impl Textures {
    pub fn id(&self, name: &str) -> Option<TextureId> {
        self.by_name.get(name).copied()
    }

    /// Another name for it, under which generated code declares it.
    pub fn alias(&mut self, name: String, id: TextureId) {
        self.by_name.insert(name, id);
    }

    /// The texture of that name, which is added if it is new.
    pub fn intern(&mut self, texture: Texture) -> TextureId {
        *self
            .by_name
            .entry(texture.plan.name.clone())
            .or_insert_with(|| {
                self.list.push(texture);
                (self.list.len() - 1).into()
            })
    }

    pub(super) fn collect(context: &mut Context, ports: &[Ports]) -> Textures {
        let all = mentions::collect(context, ports);
        let mut textures = Textures::default();
        let kinds_beside = mentions::kinds_beside(context.programs, ports, &all);
        let none = TextureKeys::default();
        for (name, mentions) in &all {
            if let Some(own) = context
                .supplied
                .textures
                .iter()
                .find(|own| own.plan.name == *name)
            {
                context.diagnostics.extend(too_large(own));
                textures.intern(own.clone());
                continue;
            }
            let keys = super::keys_for(&context.params.textures, name);
            let is_live = mentions.iter().any(Mention::is_live);
            let has_size = keys.is_some() || size_in_name(name).is_some();
            let lacks_size = !has_size && !mentions.iter().any(Mention::writes);
            let load = context
                .loads
                .iter()
                .find(|load| lacks_size && load.name == *name);
            if lacks_size && load.is_none() {
                context.diagnostics.extend(
                    (is_live && !context.is_incomplete).then(|| without_size(name, mentions, &all)),
                );
                context.is_incomplete |= is_live;
                continue;
            }
            let is_bound = || {
                let mut bindings = context
                    .programs
                    .iter()
                    .flat_map(|program| &program.params.samplers);
                bindings.any(|binding| binding.texture.value == *name)
            };
            if matches!(mentions[0].role, Role::Pragma) && !context.is_incomplete && !is_bound() {
                let warning = Code::UnusedPragma.at(
                    mentions[0].span,
                    format!("no program names the texture `{name}`"),
                );
                context
                    .diagnostics
                    .push(warning.suggest(name, all.iter().map(|(name, _)| name.as_str())));
            }
            // An unused declaration may contradict the used ones, but speaks where they are silent.
            let has_used_uniform = mentions
                .iter()
                .any(|mention| matches!(mention.role, Role::Uniform { is_used: true, .. }));
            let mentions: Vec<_> = mentions
                .iter()
                .filter(|mention| mention.is_live() || !has_used_uniform)
                .collect();
            let described = Described {
                name,
                keys: keys.unwrap_or(&none),
                has_pragma: keys.is_some(),
                mentions: &mentions,
                element: place_in_array(name, &all),
                beside: kinds_beside.get(name).copied(),
                load,
            };
            match described.settle(context) {
                Some(mut texture) => {
                    texture.initial =
                        (texture.initial).or_else(|| context.supplied.contents.get(name).cloned());
                    textures.intern(texture);
                }
                None => context.is_incomplete = true,
            }
        }
        textures
    }
}

/// All that the app says of one texture, before its files are read.
struct Described<'a> {
    name: &'a str,
    keys: &'a TextureKeys,
    has_pragma: bool,
    mentions: &'a [&'a Mention],
    element: Option<(usize, usize)>,
    beside: Option<TextureKind>,
    /// The file that the run will load, if nothing else gives it a size.
    load: Option<&'a Load>,
}

impl Described<'_> {
    /// `None` after an error.
    fn settle(&self, context: &mut Context) -> Option<Texture> {
        let array = ArrayFile::load(self.keys, self.mentions, context).transpose();
        let array = context.diagnostics.keep(array)?;
        let has_pictures = array.is_none() && !self.keys.files.is_empty();
        let pictures = match has_pictures {
            true => Some(Pictures::load(self.keys, self.element, context)?),
            false => None,
        };
        let is_stated = self.keys.size.is_some() || size_in_name(self.name).is_some();
        let loaded = (self.load).and_then(|load| foresee(load, arrays::kind_of(self.mentions)));
        let (loaded_size, loaded_format) = loaded.unzip();
        let of_load = self.load.map(|_| Spanned {
            value: loaded_size.unwrap_or(Size::Sides(vec![1])),
            span: self.mentions[0].span,
        });
        let of_file = array.as_ref().map(ArrayFile::size).or(of_load);
        let keys = &TextureKeys {
            size: self.keys.size.clone().or(of_file.filter(|_| !is_stated)),
            ..self.keys.clone()
        };
        let evidence = Evidence {
            name: self.name,
            keys,
            has_pragma: self.has_pragma,
            pictures: pictures.as_ref(),
            native: (pictures.as_ref().map(Pictures::format))
                .or(array.as_ref().map(|own| own.array.native_format()))
                .or(loaded_format),
            is_sized_by_file: !is_stated && (!keys.files.is_empty() || self.load.is_some()),
            mentions: self.mentions,
            beside: self.beside,
        };
        let mut texture = context.diagnostics.keep(evidence.settle())?;
        if let Some(array) = array {
            texture.initial = Some(context.diagnostics.keep(array.texels(&texture))?.into());
        }
        Some(texture)
    }
}

/// A loaded file's size and format; `None` for one that the run will refuse, with the reason.
fn foresee(load: &Load, kind: TextureKind) -> Option<(Size, Format)> {
    if load.form == Form::Npy {
        let array = TextureArray::read(&load.contents, kind).ok()?;
        return Some((arrays::size_of(&array, kind), array.native_format()));
    }
    let picture = image::decode(&load.contents, "".as_ref()).ok()?;
    let (width, height) = (picture.width(), picture.height());
    let sides = match kind {
        TextureKind::Cube => vec![width],
        TextureKind::D3 | TextureKind::D2Array | TextureKind::CubeArray => vec![width, height, 1],
        _ => vec![width, height],
    };
    Some((Size::Sides(sides), texels::native_format(&picture)))
}

fn too_large(supplied: &Texture) -> Option<Diagnostic> {
    let ([width, height, _], limit) = (supplied.plan.size.texels([1; 2]), MAX_RESOURCE_BYTES >> 30);
    let message = format!("its images of {width}x{height} pass the limit of {limit} GiB a texture");
    (supplied.plan.bytes([1; 2]) > MAX_RESOURCE_BYTES)
        .then(|| Code::LimitExceeded.at(supplied.span, message))
}

/// An element's index, and its array's length.
fn place_in_array(name: &str, all: &[(String, Vec<Mention>)]) -> Option<(usize, usize)> {
    let (array, _) = name.split_once('[')?;
    let elements = all
        .iter()
        .filter(|(other, _)| super::is_or_is_in(other, array));
    Some((
        elements.clone().position(|(other, _)| other == name)?,
        elements.count(),
    ))
}

fn without_size(name: &str, mentions: &[Mention], all: &[(String, Vec<Mention>)]) -> Diagnostic {
    let span = mentions
        .iter()
        .find(|mention| mention.is_live())
        .unwrap_or(&mentions[0])
        .span;
    let fault = Code::TextureWithoutSize.at(
        span,
        format!("no program writes the texture `{name}`, and nothing gives it a size or a file"),
    );
    let others = || {
        all.iter().filter(|(_, mentions)| {
            mentions
                .iter()
                .any(|mention| mention.writes() || matches!(mention.role, Role::Pragma))
        })
    };
    let meant = nearest(name, others().map(|(name, _)| name.as_str()));
    match others().find(|(name, _)| Some(name.as_str()) == meant) {
        Some((meant, mentions)) => fault.related(mentions[0].span, "this name is similar").did_you_mean(meant),
        None => fault.help(format!("draw into it with `#pragma PARAM TARGET {name};`, or declare it with `#pragma TEXTURE {name} …;`")),
    }
}
