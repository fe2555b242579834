//! The pragmas that declare buffers, textures and settings.

use super::app::{MAX_SAMPLES, MAX_SIDE, set};
use super::values::{Choices, Name, ON_OFF, Values, choice, float, integer, integer_of};
use crate::diagnostic::{Code, Result};
use crate::preprocess::pragma::Word;
use crate::preprocess::token::{Token, TokenKind, split};
use crate::source::{Span, Spanned};
use glslc_plan::{Filter, Format, MAX_RESOURCE_BYTES, TextureKind, Wrap};

/// What all the pragmas about one name say.
#[derive(Clone, Debug)]
pub struct Declared<T> {
    pub name: Name,
    pub keys: T,
}

/// One `key=value` that a pragma takes; or a bare word, if its usage has no `=`.
pub struct Key<T> {
    pub usage: &'static str,
    pub doc: &'static str,
    read: fn(&mut T, &Word) -> Result<()>,
}

impl<T> Key<T> {
    pub(super) const fn new(
        usage: &'static str,
        doc: &'static str,
        read: fn(&mut T, &Word) -> Result<()>,
    ) -> Self {
        Key { usage, doc, read }
    }

    pub fn name(&self) -> &'static str {
        self.usage.split('=').next().unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct BufferKeys {
    pub size: Option<Spanned<BufferSize>>,
    /// The word `size`, if that has given it.
    pub bytes_key: Option<Span>,
    pub file: Option<Name>,
    pub persist: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
pub enum BufferSize {
    Count(u64),
    Bytes(u64),
}

#[derive(Clone, Debug, Default)]
pub struct TextureKeys {
    pub size: Option<Spanned<Size>>,
    pub format: Option<Spanned<Format>>,
    pub filter: Option<Spanned<Filter>>,
    pub wrap: Option<Spanned<Wrap>>,
    pub samples: Option<Spanned<u32>>,
    pub files: Vec<Name>,
    pub flip: Option<bool>,
    pub placeholder: bool,
}

impl TextureKeys {
    /// OpenGL addresses a cube's faces from the top, so in file order they are upright already.
    pub fn flips(&self, kind: TextureKind) -> bool {
        (self.flip).unwrap_or(!matches!(kind, TextureKind::Cube | TextureKind::CubeArray))
    }
}

#[derive(Clone, Debug, Default)]
pub struct MeshKeys {
    pub file: Option<Name>,
    pub fit: bool,
}

#[derive(Clone, Debug)]
pub enum Size {
    /// One to three.
    Sides(Vec<u32>),
    Window {
        divisor: u32,
    },
}

#[derive(Clone, Debug, Default)]
pub struct UniformKeys {
    pub min: Option<Spanned<f64>>,
    pub max: Option<Spanned<f64>>,
    pub color: Option<Span>,
}

pub const FILTERS: Choices<Filter> = &[
    ("nearest", Filter::Nearest),
    ("linear", Filter::Linear),
    ("mipmap", Filter::Mipmap),
];
pub const WRAPS: Choices<Wrap> = &[
    ("repeat", Wrap::Repeat),
    ("clamp", Wrap::Clamp),
    ("mirror", Wrap::Mirror),
];

pub const BUFFER_KEYS: &[Key<BufferKeys>] = &[
    Key::new(
        "count=N",
        "The length of the block's unsized array.",
        |buffer, word| {
            buffer.bytes_key = None;
            set(
                &mut buffer.size,
                at(
                    word,
                    integer(word, 1..=MAX_RESOURCE_BYTES).map(BufferSize::Count),
                ),
            )
        },
    ),
    Key::new("size=BYTES", "The buffer's size.", |buffer, word| {
        buffer.bytes_key = word.key.as_ref().map(|key| key.span);
        set(
            &mut buffer.size,
            at(
                word,
                integer(word, 1..=MAX_RESOURCE_BYTES).map(BufferSize::Bytes),
            ),
        )
    }),
    Key::new(
        "file=\"path\"",
        "What the buffer starts with: `.npy`, `.csv`, `.tsv`, `.json` or raw bytes. It gives the size, unless another key does.",
        |buffer, word| set(&mut buffer.file, path_of(&word.expanded, word).map(Some)),
    ),
    Key::new(
        "persist",
        "Keeps the buffer from one run to the next.",
        |buffer, word| set(&mut buffer.persist, Ok(Some(word.span))),
    ),
];

pub const TEXTURE_KEYS: &[Key<TextureKeys>] = &[
    Key::new(
        "size=WxH",
        "`W`, `WxH`, `WxHxD`, `window` or `window/N`; the window's by default.",
        |texture, word| set(&mut texture.size, at(word, size(word))),
    ),
    Key::new(
        "format=name",
        "Any GLSL image format, `srgb8_alpha8`, `depth24`, `depth32f` or `depth24_stencil8`.",
        |texture, word| {
            let formats: Vec<_> = Format::ALL
                .iter()
                .map(|&format| (format.info().name, format))
                .collect();
            set(&mut texture.format, at(word, choice(word, &formats)))
        },
    ),
    Key::new(
        "filter=nearest|linear|mipmap",
        "How it is sampled; `linear` by default.",
        |texture, word| set(&mut texture.filter, at(word, choice(word, FILTERS))),
    ),
    Key::new(
        "wrap=repeat|clamp|mirror",
        "What lies beyond its edges; `repeat` by default.",
        |texture, word| set(&mut texture.wrap, at(word, choice(word, WRAPS))),
    ),
    Key::new("samples=N", "Multisampling.", |texture, word| {
        set(
            &mut texture.samples,
            at(word, integer(word, 0..=MAX_SAMPLES)),
        )
    }),
    Key::new(
        "file=\"path\"",
        "An image or a `.npy` array, baked in at build time; several, with commas, make an array or a cube.",
        |texture, word| {
            set(
                &mut texture.files,
                split(&word.expanded, ",")
                    .map(|tokens| path_of(tokens, word))
                    .collect(),
            )
        },
    ),
    Key::new(
        "flip=on|off",
        "Whether the picture's bottom row is row 0; on by default, except for a cube.",
        |texture, word| set(&mut texture.flip, choice(word, ON_OFF).map(Some)),
    ),
    Key::new(
        "placeholder",
        "A pattern stands in for a missing file, with a warning.",
        |texture, _| set(&mut texture.placeholder, Ok(true)),
    ),
];

pub const MESH_KEYS: &[Key<MeshKeys>] = &[
    Key::new(
        "file=\"path\"",
        "An OBJ, glTF or GLB file, baked in at build time.",
        |mesh, word| set(&mut mesh.file, path_of(&word.expanded, word).map(Some)),
    ),
    Key::new(
        "fit",
        "Centres the scene, and scales it into the cube from -1 to 1.",
        |mesh, _| set(&mut mesh.fit, Ok(true)),
    ),
];

pub const UNIFORM_KEYS: &[Key<UniformKeys>] = &[
    Key::new("min=X", "The low end of its slider.", |uniform, word| {
        set(&mut uniform.min, at(word, float(word)))
    }),
    Key::new("max=X", "The high end of its slider.", |uniform, word| {
        set(&mut uniform.max, at(word, float(word)))
    }),
    Key::new("color", "Shows a colour picker.", |uniform, word| {
        set(&mut uniform.color, Ok(Some(word.span)))
    }),
];

/// Adds one pragma to what earlier ones said of its name.
pub fn declare<T: Default>(
    declared: &mut Vec<Declared<T>>,
    keys: &[Key<T>],
    values: &mut Values,
) -> Vec<Result<()>> {
    let name = match values.name() {
        Ok(name) => name,
        Err(fault) => return vec![Err(fault)],
    };
    let index = declared
        .iter()
        .position(|earlier| earlier.name.value == name.value)
        .unwrap_or_else(|| {
            declared.push(Declared {
                name,
                keys: T::default(),
            });
            declared.len() - 1
        });
    values
        .words
        .iter()
        .map(|word| read_key(&mut declared[index].keys, keys, word))
        .collect()
}

pub(super) fn read_key<T>(target: &mut T, keys: &[Key<T>], word: &Word) -> Result<()> {
    let (name, span) = word.key.as_ref().map_or((word.text(), word.span), |key| {
        (key.text.to_string(), key.span)
    });
    match keys
        .iter()
        .find(|key| key.name().eq_ignore_ascii_case(&name))
    {
        Some(key) if key.usage.contains('=') == word.key.is_some() => (key.read)(target, word),
        Some(key) => {
            Err(Code::BadPragma.at(span, format!("`{name}` is written as `{}`", key.usage)))
        }
        None => {
            let names: Vec<_> = keys.iter().map(Key::name).collect();
            Err(Code::BadPragma
                .at(span, format!("this pragma has no key `{name}`"))
                .suggest_or_list(&name, "keys", &names))
        }
    }
}

pub(super) fn at<T>(word: &Word, value: Result<T>) -> Result<Option<Spanned<T>>> {
    value.map(|value| {
        Some(Spanned {
            value,
            span: word.span,
        })
    })
}

fn path_of(tokens: &[Token], word: &Word) -> Result<Name> {
    match tokens {
        [string] if string.kind == TokenKind::String => Ok(Spanned {
            value: string.unquoted(),
            span: string.site(),
        }),
        _ => Err(Code::BadPragma.at(word.span, "expected a path in double quotes")),
    }
}

fn size(word: &Word) -> Result<Size> {
    if let [first, rest @ ..] = &word.expanded[..]
        && first.text.eq_ignore_ascii_case("window")
    {
        return match rest {
            [] => Ok(Size::Window { divisor: 1 }),
            [slash, divisor @ ..] if slash.is("/") => Ok(Size::Window {
                divisor: integer_of(divisor, word.span, 1..=MAX_SIDE)?,
            }),
            _ => Err(Code::BadPragma.at(
                word.span,
                "a size relative to the window is `window` or `window/N`",
            )),
        };
    }
    let sides =
        split(&word.expanded, "x").map(|side| integer_of(side, word.span, 1..=i32::MAX as u32));
    let forms = "a size is `W`, `WxH`, `WxHxD`, `window` or `window/N`";
    match sides.collect::<Result<Vec<_>>>() {
        Ok(sides) if sides.len() <= 3 => Ok(Size::Sides(sides)),
        Ok(_) => Err(Code::BadPragma
            .at(word.span, "a texture has at most three sides")
            .help(forms)),
        Err(fault) => Err(fault.help(forms)),
    }
}
