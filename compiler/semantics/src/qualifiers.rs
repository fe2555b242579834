//! What stands before a type, and sets of stages.

use glslc_plan::Stage;
use glslc_syntax::source::Span;
use smol_str::SmolStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    /// An ordinary variable of one invocation, or a parameter that is only passed in.
    #[default]
    Private,
    In,
    Out,
    /// A parameter, or a fragment output that an extension lets the stage read.
    InOut,
    Uniform,
    Buffer,
    Shared,
}

impl Storage {
    pub(crate) const WORDS: [(&str, Storage); 6] = [
        ("in", Storage::In),
        ("out", Storage::Out),
        ("inout", Storage::InOut),
        ("uniform", Storage::Uniform),
        ("buffer", Storage::Buffer),
        ("shared", Storage::Shared),
    ];

    /// Empty for `Private`.
    pub fn word(self) -> &'static str {
        let entry = Storage::WORDS.iter().find(|(_, storage)| *storage == self);
        entry.map_or("", |(word, _)| word)
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u16 {
        const PRECISE = 1;
        const INVARIANT = 1 << 1;
        const FLAT = 1 << 2;
        const SMOOTH = 1 << 3;
        const NOPERSPECTIVE = 1 << 4;
        const CENTROID = 1 << 5;
        const SAMPLE = 1 << 6;
        const PATCH = 1 << 7;
        const CONST = 1 << 8;
        const COHERENT = 1 << 9;
        const VOLATILE = 1 << 10;
        const RESTRICT = 1 << 11;
        const READONLY = 1 << 12;
        const WRITEONLY = 1 << 13;
    }
}

impl Flags {
    pub const INTERPOLATION: Flags = Flags::FLAT.union(Flags::SMOOTH).union(Flags::NOPERSPECTIVE);
    pub const AUXILIARY: Flags = Flags::CENTROID.union(Flags::SAMPLE).union(Flags::PATCH);
    pub const MEMORY: Flags = (Flags::COHERENT
        .union(Flags::VOLATILE)
        .union(Flags::RESTRICT))
    .union(Flags::READONLY)
    .union(Flags::WRITEONLY);

    /// In the order of the bits.
    pub(crate) const WORDS: [&str; 14] = [
        "precise",
        "invariant",
        "flat",
        "smooth",
        "noperspective",
        "centroid",
        "sample",
        "patch",
        "const",
        "coherent",
        "volatile",
        "restrict",
        "readonly",
        "writeonly",
    ];

    pub(crate) fn of_word(word: &str) -> Option<Flags> {
        let bit = Flags::WORDS.iter().position(|known| *known == word)?;
        Flags::from_bits(1 << bit)
    }

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        (self.iter()).map(|flag| Flags::WORDS[flag.bits().trailing_zeros() as usize])
    }
}

/// One entry of a `layout(…)`.
#[derive(Clone, Debug, PartialEq)]
pub struct LayoutEntry {
    pub name: SmolStr,
    pub value: Option<u32>,
    pub span: Span,
}

impl LayoutEntry {
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }
}

/// Precision means nothing in desktop GLSL, so it is not kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Qualifiers {
    pub storage: Storage,
    pub flags: Flags,
    /// A buffer's or uniform block's starts with the defaults that apply to it.
    pub layout: Vec<LayoutEntry>,
}

impl Qualifiers {
    /// `layout(local_size_x = …) in`
    pub fn local_size(invocations: u32) -> Self {
        let mut layout = Qualifiers {
            storage: Storage::In,
            ..Qualifiers::default()
        };
        layout.set("local_size_x", Some(invocations));
        layout
    }

    /// The last one wins.
    pub fn entry(&self, name: &str) -> Option<&LayoutEntry> {
        self.layout.iter().rfind(|entry| entry.is(name))
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.entry(name)?.value
    }

    /// Which of these rivals is stated last.
    pub fn choice(&self, names: &[&'static str]) -> Option<&'static str> {
        let mut latest_first = self.layout.iter().rev();
        latest_first.find_map(|entry| names.iter().copied().find(|name| entry.is(name)))
    }

    pub fn remove(&mut self, names: &[&str]) {
        (self.layout).retain(|entry| !names.iter().any(|name| entry.is(name)));
    }

    pub fn set(&mut self, name: &str, value: Option<u32>) {
        self.remove(&[name]);
        self.layout.push(LayoutEntry {
            name: name.into(),
            value,
            span: Span::default(),
        });
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stages(u8);

impl Stages {
    pub const NONE: Stages = Stages(0);
    pub const ALL: Stages = Stages((1 << Stage::ALL.len()) - 1);

    pub const fn only(stage: Stage) -> Stages {
        Stages(1 << stage as u8)
    }

    pub const fn or(self, other: Stages) -> Stages {
        Stages(self.0 | other.0)
    }

    pub const fn and(self, other: Stages) -> Stages {
        Stages(self.0 & other.0)
    }

    pub fn has(self, stage: Stage) -> bool {
        self.and(Stages::only(stage)) != Stages::NONE
    }

    /// `vertex or geometry`.
    pub fn names(self) -> String {
        let stages = Stage::ALL.into_iter().filter(|&stage| self.has(stage));
        let names: Vec<_> = stages.map(Stage::name).collect();
        match names.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
            _ => names.concat(),
        }
    }
}
