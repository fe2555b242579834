//! The `SAMPLER` parameter, which points one program's sampler at a texture of another name.

use super::app::set;
use super::program::ProgramParams;
use super::resource::{FILTERS, Key, WRAPS, at, read_key};
use super::values::{Name, Values, choice};
use crate::diagnostic::Result;
use crate::source::Spanned;
use glslc_plan::{Filter, Sampler, Wrap};

#[derive(Clone, Debug, Hash)]
pub struct SamplerBinding {
    pub uniform: Name,
    pub texture: Name,
    pub sampling: Sampling,
}

/// Where one sampler departs from its texture's own filter and wrap.
#[derive(Clone, Debug, Hash, Default)]
pub struct Sampling {
    pub filter: Option<Spanned<Filter>>,
    pub wrap: Option<Spanned<Wrap>>,
}

impl Sampling {
    pub fn over(&self, texture: Sampler) -> Sampler {
        let (minify, magnify) = match self.filter.as_ref().map(|filter| filter.value) {
            Some(Filter::Mipmap) => (Filter::Mipmap, Filter::Linear),
            Some(filter) => (filter, filter),
            None => (texture.minify, texture.magnify),
        };
        Sampler {
            minify,
            magnify,
            wrap: self.wrap.as_ref().map_or(texture.wrap, |wrap| wrap.value),
            ..texture
        }
    }
}

impl ProgramParams {
    pub fn sampler(&self, uniform: &str) -> Option<&SamplerBinding> {
        self.samplers
            .iter()
            .find(|own| own.uniform.value == uniform)
    }
}

const KEYS: &[Key<Sampling>] = &[
    Key::new("filter=nearest|linear|mipmap", "", |own, word| {
        set(&mut own.filter, at(word, choice(word, FILTERS)))
    }),
    Key::new("wrap=repeat|clamp|mirror", "", |own, word| {
        set(&mut own.wrap, at(word, choice(word, WRAPS)))
    }),
];

pub(super) fn read(program: &mut ProgramParams, values: &mut Values) -> Result<()> {
    let mut binding = SamplerBinding {
        uniform: values.name()?,
        texture: values.name()?,
        sampling: Sampling::default(),
    };
    for word in std::mem::take(&mut values.words) {
        read_key(&mut binding.sampling, KEYS, word)?;
    }
    (program.samplers).retain(|earlier| earlier.uniform.value != binding.uniform.value);
    program.samplers.push(binding);
    Ok(())
}
