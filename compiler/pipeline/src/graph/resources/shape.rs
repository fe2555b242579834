//! Works out one texture's kind, format, size and sampling from all that is said about it.

use super::mentions::{Mention, Role};
use super::pictures::Pictures;
use super::textures::Texture;
use glslc_plan::{
    Filter, Format, FormatClass, Levels, Loading, MAX_RESOURCE_BYTES, Sampler, Scalar, TextureKind,
    TextureSize, Wrap,
};
use glslc_semantics::TextureType;
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::resource::{Size, TextureKeys};
use glslc_syntax::params::sampler::Sampling;
use glslc_syntax::source::{Span, Spanned};

/// The `_<W>x<H>` at the end of a name, or of an array's name.
pub fn size_in_name(name: &str) -> Option<[u32; 2]> {
    let (width, height) = name
        .split('[')
        .next()?
        .rsplit_once('_')?
        .1
        .split_once('x')?;
    let side = |digits: &str| {
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| digits.parse().unwrap_or(u32::MAX))
    };
    Some([side(width)?, side(height)?])
}

/// The kind that a multisampled one resolves to.
pub fn single_sampled(kind: TextureKind) -> TextureKind {
    match kind {
        TextureKind::D2Multisample => TextureKind::D2,
        TextureKind::D2MultisampleArray => TextureKind::D2Array,
        other => other,
    }
}

/// What a shader reads from or writes to that format.
pub fn scalar_of(format: Format) -> Scalar {
    match format.info().class {
        FormatClass::Int => Scalar::Int,
        FormatClass::Uint => Scalar::Uint,
        _ => Scalar::Float,
    }
}

pub struct Evidence<'a> {
    pub name: &'a str,
    pub keys: &'a TextureKeys,
    pub has_pragma: bool,
    pub pictures: Option<&'a Pictures>,
    /// The format that its file has.
    pub native: Option<Format>,
    pub is_sized_by_file: bool,
    /// Never empty.
    pub mentions: &'a [&'a Mention],
    /// The kind of a texture that is drawn into together with this one.
    pub beside: Option<TextureKind>,
}

impl Evidence<'_> {
    pub fn settle(&self) -> Result<Texture> {
        let samples = self
            .keys
            .samples
            .clone()
            .filter(|samples| samples.value > 1);
        let kind = self.kind(samples.as_ref())?;
        let format = self.format()?;
        let (size, size_span) = self.size(kind)?;
        let sampler = self.sampler(kind, format, &Sampling::default())?;
        let mut wants_mipmaps = sampler.minify == Filter::Mipmap;
        for mention in self.mentions {
            if let Role::Uniform { sampling, .. } = &mention.role {
                wants_mipmaps |= self.sampler(kind, format, sampling)?.minify == Filter::Mipmap;
            }
        }
        let samples_span = samples.as_ref().map_or(size_span, |samples| samples.span);
        let samples = samples.map_or(1, |samples| samples.value);
        let bytes = size.texels([1, 1]).iter().fold(
            u64::from(format.info().bytes) * u64::from(samples),
            |all, &side| all.saturating_mul(side.into()),
        );
        if bytes > MAX_RESOURCE_BYTES {
            return Err(Code::LimitExceeded.at(
                size_span,
                format!(
                    "`{}` would take {bytes} bytes, past the limit of {} GiB a texture",
                    self.name,
                    MAX_RESOURCE_BYTES >> 30
                ),
            ));
        }
        let mipmaps = wants_mipmaps && samples == 1;
        let plan = glslc_plan::Texture {
            name: self.name.into(),
            kind,
            format,
            size,
            levels: Levels::mipmaps_if(mipmaps),
            samples,
            initial: None,
            loading: Loading {
                takes_size: self.is_sized_by_file
                    && matches!(kind, TextureKind::D2 | TextureKind::Rectangle)
                    && samples == 1,
                keeps_row_order: !self.keys.flips(kind),
            },
        };
        let mut texture = Texture {
            plan,
            initial: None,
            sampler,
            span: self.mentions[0].span,
            size_span,
            samples_span,
            is_added: false,
        };
        texture.initial = self
            .pictures
            .map(|pictures| pictures.texels(&texture, self.keys).map(Into::into))
            .transpose()?;
        Ok(texture)
    }

    fn uniforms(&self) -> impl Iterator<Item = (Span, TextureType, &str)> {
        self.mentions
            .iter()
            .filter_map(|mention| match &mention.role {
                Role::Uniform { ty, spelling, .. } => Some((mention.span, *ty, spelling.as_str())),
                _ => None,
            })
    }

    /// What the code calls it.
    fn uniform_name(&self) -> &str {
        let first = self
            .mentions
            .iter()
            .find_map(|mention| match &mention.role {
                Role::Uniform { name, .. } => Some(name.as_str()),
                _ => None,
            });
        first.unwrap_or(self.name)
    }

    fn mismatch(&self, code: Code, span: Span, problem: String) -> Diagnostic {
        code.at(span, format!("the texture `{}` {problem}", self.name))
    }

    fn kind(&self, samples: Option<&Spanned<u32>>) -> Result<TextureKind> {
        let first = self.uniforms().next();
        let plain = first.map_or_else(|| self.implied_kind(), |(_, ty, _)| single_sampled(ty.kind));
        for (span, ty, spelling) in self.uniforms() {
            let fault = |problem: String| self.mismatch(Code::TextureKindMismatch, span, problem);
            let is_multisampled = ty.kind != single_sampled(ty.kind);
            match (first, samples) {
                (Some((first, _, other)), _) if single_sampled(ty.kind) != plain => {
                    return Err(fault(format!("is both `{other}` and `{spelling}`"))
                        .related(first, format!("`{other}` here")));
                }
                (_, None) if is_multisampled => {
                    return Err(fault(format!("is `{spelling}`, but has one sample"))
                        .help(format!("add `#pragma TEXTURE {} samples=4;`", self.name)));
                }
                (_, Some(samples)) if ty.is_image && !is_multisampled => {
                    return Err(
                        fault(format!("is multisampled, so it cannot be `{spelling}`"))
                            .related(samples.span, "its samples"),
                    );
                }
                _ => {}
            }
        }
        match (plain, samples) {
            (_, None) => Ok(plain),
            (TextureKind::D2, _) => Ok(TextureKind::D2Multisample),
            (TextureKind::D2Array, _) => Ok(TextureKind::D2MultisampleArray),
            (_, Some(samples)) => Err(self.mismatch(
                Code::TextureKindMismatch,
                samples.span,
                "is not 2D, so it cannot be multisampled".into(),
            )),
        }
    }

    /// For a target that no shader reads, such as the depth of a pass into a cube.
    fn implied_kind(&self) -> TextureKind {
        use TextureKind::*;
        let is_depth = self
            .mentions
            .iter()
            .any(|mention| matches!(mention.role, Role::Depth { .. }));
        let has_sides = matches!(
            self.keys.size,
            Some(Spanned {
                value: Size::Sides(_),
                ..
            })
        ) || size_in_name(self.name).is_some();
        let has_layers = matches!(&self.keys.size, Some(Spanned { value: Size::Sides(sides), .. }) if sides.len() == 3);
        match self
            .beside
            .filter(|&kind| has_sides && self.size(kind).is_ok())
        {
            Some(D3) if !is_depth => D3,
            Some(kind @ (D1 | D1Array | Cube | CubeArray)) => kind,
            _ if has_layers || self.pictures.is_some_and(|pictures| pictures.count() > 1) => {
                D2Array
            }
            _ => D2,
        }
    }

    fn format(&self) -> Result<Format> {
        let qualifiers = || {
            self.mentions.iter().filter_map(|mention| {
                if let Role::Uniform { format, .. } = &mention.role {
                    format.clone()
                } else {
                    None
                }
            })
        };
        // In the classic format, `rgba8` is written by rote, and another format wins over it.
        let stated = self
            .keys
            .format
            .clone()
            .or_else(|| qualifiers().min_by_key(|format| format.value == Format::Rgba8));
        let format = stated
            .as_ref()
            .map_or_else(|| self.implied_format(), |stated| stated.value);
        let name = format.info().name;
        let fault = |span: Span, problem: String| {
            let fault = self.mismatch(
                Code::FormatMismatch,
                span,
                format!("is `{name}`, {problem}"),
            );
            Err(stated.iter().fold(fault, |fault, stated| {
                fault.related(stated.span, "its format")
            }))
        };
        if let Some(other) = qualifiers().find(|other| other.value != format) {
            return fault(
                other.span,
                format!("but this image reads it as `{}`", other.value.info().name),
            );
        }
        for mention in self.mentions {
            let problem = match &mention.role {
                Role::Uniform { ty, spelling, .. } => {
                    let fits = ty.scalar == scalar_of(format)
                        && (!ty.is_shadow || format.is_depth())
                        && !(ty.is_image && (format.is_depth() || format == Format::Srgb8Alpha8))
                        && fits_kind(format, ty.kind);
                    (!fits).then(|| format!("which does not fit `{spelling}`"))
                }
                Role::Color(_) if format.is_depth() => {
                    Some("which holds depth, so it belongs in `DEPTH_TARGET`".into())
                }
                Role::Color(Some(scalar)) if *scalar != scalar_of(format) => Some(format!(
                    "but the output that goes there is of `{}`",
                    scalar.spelling().0
                )),
                Role::Depth { .. } if !format.is_depth() => Some(
                    "but a depth target needs `depth24`, `depth32f` or `depth24_stencil8`".into(),
                ),
                Role::Depth {
                    needs_stencil: true,
                } if format != Format::Depth24Stencil8 => {
                    Some("but `STENCIL` needs `depth24_stencil8`".into())
                }
                _ => None,
            };
            if let Some(problem) = problem {
                return fault(mention.span, problem);
            }
        }
        Ok(format)
    }

    fn implied_format(&self) -> Format {
        // An array gives an integer texture its number of channels.
        let channels = self.native.map_or(4, |own| own.info().channels);
        let integers = |formats: [Format; 3]| formats[usize::from(channels.min(3)) - 1];
        let implied = |mention: &&Mention| match &mention.role {
            Role::Depth {
                needs_stencil: true,
            } => (0, Format::Depth24Stencil8),
            Role::Depth { .. }
            | Role::Uniform {
                ty: TextureType {
                    is_shadow: true, ..
                },
                ..
            } => (1, Format::Depth24),
            Role::Color(Some(Scalar::Int))
            | Role::Uniform {
                ty:
                    TextureType {
                        scalar: Scalar::Int,
                        ..
                    },
                ..
            } => (2, integers([Format::R32i, Format::Rg32i, Format::Rgba32i])),
            Role::Color(Some(Scalar::Uint))
            | Role::Uniform {
                ty:
                    TextureType {
                        scalar: Scalar::Uint,
                        ..
                    },
                ..
            } => (
                2,
                integers([Format::R32ui, Format::Rg32ui, Format::Rgba32ui]),
            ),
            _ => (3, self.native.unwrap_or(Format::Rgba8)),
        };
        self.mentions
            .iter()
            .map(implied)
            .min_by_key(|(rank, _)| *rank)
            .map_or(Format::Rgba8, |(_, format)| format)
    }

    fn size(&self, kind: TextureKind) -> Result<(TextureSize, Span)> {
        use TextureKind::*;
        let span = self.mentions[0].span;
        let in_name = size_in_name(self.name).map(|sides| Spanned {
            value: Size::Sides(sides.into()),
            span,
        });
        let stated = self.keys.size.clone().or(in_name);
        let Spanned { value: size, span } = match self.pictures {
            Some(pictures) => pictures.size(kind, stated.as_ref(), self.uniform_name())?,
            None => stated.unwrap_or(Spanned {
                value: Size::Window { divisor: 1 },
                span,
            }),
        };
        let sides = match (single_sampled(kind), &size) {
            (D2 | Rectangle, &Size::Window { divisor }) => {
                return Ok((TextureSize::Window { divisor, layers: 1 }, span));
            }
            (_, Size::Window { .. }) => &[][..],
            (_, Size::Sides(sides)) => sides,
        };
        let texels = match (single_sampled(kind), sides) {
            _ if sides.contains(&0) => {
                return Err(self.mismatch(
                    Code::TextureWithoutSize,
                    span,
                    "has a side of 0".into(),
                ));
            }
            (D1 | Buffer, &[width] | &[width, 1]) => [width, 1, 1],
            (D2 | Rectangle, &[side]) => [side, side, 1],
            (D2 | Rectangle | D1Array, &[width, height]) => [width, height, 1],
            (D3, &[side]) => [side; 3],
            (D3 | D2Array, &[width, height, depth]) => [width, height, depth],
            (Cube, &[side]) => [side, side, 6],
            (Cube, &[width, height] | &[width, height, 6]) if width == height => [width, height, 6],
            (CubeArray, &[width, height, cubes]) if width == height => {
                [width, height, cubes.saturating_mul(6)]
            }
            (kind, _) => {
                let form = match kind {
                    D1 | Buffer => "W",
                    D1Array => "WxLAYERS",
                    D3 => "WxHxD",
                    D2Array => "WxHxLAYERS",
                    Cube => "WxW",
                    CubeArray => "WxWxCUBES",
                    _ => "WxH",
                };
                let code = if sides.is_empty() {
                    Code::TextureWithoutSize
                } else {
                    Code::TextureKindMismatch
                };
                let spelling = self
                    .uniforms()
                    .next()
                    .map_or("sampler2D", |(.., spelling)| spelling);
                let fault = self.mismatch(
                    code,
                    span,
                    format!("is a `{spelling}`, so its size must be `{form}`"),
                );
                return Err(fault.help(format!(
                    "write `#pragma TEXTURE {} size={form};`",
                    self.name
                )));
            }
        };
        Ok((TextureSize::Fixed(texels), span))
    }

    fn sampler(&self, kind: TextureKind, format: Format, own: &Sampling) -> Result<Sampler> {
        let is_rectangle = kind == TextureKind::Rectangle;
        let refuse =
            |span, problem: &str| Err(self.mismatch(Code::FormatMismatch, span, problem.into()));
        let is_classic = !self.has_pragma && size_in_name(self.name).is_some();
        let (minify, magnify) = match (own.filter.as_ref())
            .or(self.keys.filter.as_ref())
            .map(|filter| (filter.value, filter.span))
        {
            Some((Filter::Linear | Filter::Mipmap, span)) if format.is_integer() => {
                return refuse(span, "holds integers, which cannot be filtered");
            }
            Some((Filter::Mipmap, span))
                if format == Format::Depth24Stencil8
                    || is_rectangle
                    || kind == TextureKind::Buffer =>
            {
                return refuse(
                    span,
                    "is of a kind or a format whose mipmaps OpenGL cannot make",
                );
            }
            Some((Filter::Mipmap, _)) => (Filter::Mipmap, Filter::Linear),
            Some((filter, _)) => (filter, filter),
            None if format.is_integer() => (Filter::Nearest, Filter::Nearest),
            None if is_classic => (Filter::Nearest, Filter::Linear),
            None => (Filter::Linear, Filter::Linear),
        };
        let wrap = match own.wrap.as_ref().or(self.keys.wrap.as_ref()) {
            Some(wrap) if is_rectangle && wrap.value != Wrap::Clamp => {
                return refuse(wrap.span, "is a rectangle, which can only clamp");
            }
            Some(wrap) => wrap.value,
            None if is_rectangle || matches!(kind, TextureKind::Cube | TextureKind::CubeArray) => {
                Wrap::Clamp
            }
            None => Wrap::Repeat,
        };
        Ok(Sampler {
            minify,
            magnify,
            wrap,
            compare: false,
        })
    }
}

fn fits_kind(format: Format, kind: TextureKind) -> bool {
    let is_packed = matches!(
        format,
        Format::R11fG11fB10f | Format::Rgb10A2 | Format::Rgb10A2ui | Format::Srgb8Alpha8
    );
    match kind {
        TextureKind::Buffer => {
            !format.is_depth() && !is_packed && format.info().class != FormatClass::Snorm
        }
        TextureKind::D3 => !format.is_depth(),
        _ => true,
    }
}
