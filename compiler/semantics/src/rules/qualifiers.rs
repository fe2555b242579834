//! Which qualifiers may stand before what.

use super::about;
use crate::layout::{ORDERS, PACKINGS};
use crate::{Flags, LayoutEntry, Module, Qualifiers, Storage, TextureType, Type, Variable};
use glslc_plan::{Format, Stage};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Global,
    Block,
    /// With the storage of its block.
    BlockMember(Storage),
    StructMember,
    Local,
    Parameter,
    /// Before a function.
    Result,
}

pub(super) fn of_global(module: &Module, variable: &Variable) -> Option<Diagnostic> {
    let (name, ty, own) = (&variable.name, &variable.ty, &variable.qualifiers);
    let Some(block) = module.block_of(variable) else {
        return misplaced(module, Place::Global, name, ty, own);
    };
    let member = Place::BlockMember(own.storage);
    misplaced(module, Place::Block, name, ty, own).or_else(|| {
        (block.fields.iter())
            .find_map(|field| misplaced(module, member, &field.name, &field.ty, &field.qualifiers))
    })
}

pub(crate) fn misplaced(
    module: &Module,
    place: Place,
    name: &Token,
    ty: &Type,
    own: &Qualifiers,
) -> Option<Diagnostic> {
    if own.storage == Storage::Private && own.flags.is_empty() && own.layout.is_empty() {
        return None;
    }
    let storage = match place {
        Place::Global | Place::Block => own.storage,
        Place::BlockMember(storage) => storage,
        _ => Storage::Private,
    };
    let is_image = matches!(
        ty.innermost(),
        Type::Texture(TextureType { is_image: true, .. })
    ) || ty.is_unknown();
    let site = Site {
        stage: module.stage,
        place,
        storage,
        name,
        is_image,
    };
    let is_storage_allowed = match place {
        Place::Parameter => matches!(
            own.storage,
            Storage::Private | Storage::In | Storage::Out | Storage::InOut
        ),
        Place::Global if storage == Storage::InOut => {
            module.stage == Stage::Fragment && !module.dialect.extensions.is_empty()
        }
        Place::Global if storage == Storage::Shared => module.stage == Stage::Compute,
        // A local's has a message of its own.
        Place::Global | Place::Block | Place::Local => true,
        _ => own.storage == Storage::Private || own.storage == storage,
    };
    let word = match is_storage_allowed {
        true => (own.flags - site.allowed_flags()).words().next(),
        false => Some(own.storage.word()),
    };
    if let Some(word) = word {
        return Some(about(
            name,
            format!("cannot be `{word}`, as it is {}", site.description()),
        ));
    }
    for rivals in [Flags::INTERPOLATION, Flags::AUXILIARY] {
        if let [one, other, ..] = (own.flags & rivals).words().collect::<Vec<_>>()[..] {
            return Some(about(name, format!("cannot be both `{one}` and `{other}`")));
        }
    }
    let entry = own.layout.iter().find(|entry| !site.allows(entry))?;
    let message = format!(
        "the layout `{}` does not apply to {}",
        entry.name,
        site.description()
    );
    Some(Code::RejectedByDriver.at(entry.span, message))
}

struct Site<'a> {
    stage: Stage,
    place: Place,
    /// Of the global that it is, or is a member of.
    storage: Storage,
    name: &'a Token,
    is_image: bool,
}

impl Site<'_> {
    fn allowed_flags(&self) -> Flags {
        let when = |condition: bool, flags: Flags| if condition { flags } else { Flags::empty() };
        let is_between_stages = match self.storage {
            Storage::In => self.stage != Stage::Vertex,
            Storage::Out => self.stage != Stage::Fragment,
            _ => false,
        };
        let is_per_patch = matches!(
            (self.stage, self.storage),
            (Stage::TessControl, Storage::Out) | (Stage::TessEvaluation, Storage::In)
        );
        let is_variable = matches!(
            self.place,
            Place::Global | Place::Local | Place::Parameter | Place::Result
        );
        when(self.place != Place::StructMember, Flags::PRECISE)
            | when(
                is_variable && self.storage == Storage::Private,
                Flags::CONST,
            )
            | when(
                is_between_stages,
                Flags::INTERPOLATION | Flags::CENTROID | Flags::SAMPLE,
            )
            | when(
                is_between_stages || matches!(self.storage, Storage::Out | Storage::InOut),
                Flags::INVARIANT,
            )
            | when(is_per_patch, Flags::PATCH)
            | when(
                self.is_image || self.storage == Storage::Buffer,
                Flags::MEMORY,
            )
    }

    /// An entry that the model does not know has a fault of its own.
    fn allows(&self, entry: &LayoutEntry) -> bool {
        let is_port = matches!(self.storage, Storage::In | Storage::Out | Storage::InOut);
        let is_memory = matches!(self.storage, Storage::Uniform | Storage::Buffer);
        let is_member = matches!(self.place, Place::BlockMember(_));
        let is_output = |is_fragment| {
            matches!(self.storage, Storage::Out | Storage::InOut)
                && (self.stage == Stage::Fragment) == is_fragment
        };
        match entry.name.to_ascii_lowercase().as_str() {
            "location" => {
                is_port || self.place == Place::Global && self.storage == Storage::Uniform
            }
            "component" => is_port && self.place != Place::Block,
            "index" => self.place == Place::Result || is_output(true),
            "binding" => is_memory && !is_member,
            "offset" => is_memory && self.place != Place::Block,
            "align" => is_memory && self.place != Place::Global,
            "stream" => self.stage == Stage::Geometry && is_output(false),
            "xfb_buffer" | "xfb_offset" | "xfb_stride" => is_output(false),
            "origin_upper_left" | "pixel_center_integer" => self.name.is("gl_FragCoord"),
            name if name.starts_with("depth_") => self.name.is("gl_FragDepth"),
            name if PACKINGS.contains(&name) => is_memory && self.place == Place::Block,
            name if ORDERS.contains(&name) => is_memory && self.place != Place::Global,
            name if Format::ALL.iter().any(|format| format.info().name == name) => self.is_image,
            _ => !super::describes_stage(entry),
        }
    }

    fn description(&self) -> String {
        let stage = self.stage.name();
        match (self.place, self.storage) {
            (Place::StructMember, _) => "a struct's member".into(),
            (Place::Local, _) => "a local variable".into(),
            (Place::Parameter, _) => "a parameter".into(),
            (Place::Result, _) => "a function".into(),
            (Place::Block, storage) => {
                format!("a block that is `{}` in a {stage} stage", storage.word())
            }
            (Place::BlockMember(_), storage) => {
                format!("a member of a block that is `{}`", storage.word())
            }
            (_, Storage::In) => format!("an input of a {stage} stage"),
            (_, Storage::Out) => format!("an output of a {stage} stage"),
            (_, Storage::Uniform) => "a uniform".into(),
            _ => format!("a global of a {stage} stage"),
        }
    }
}
