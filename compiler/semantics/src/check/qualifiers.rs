//! Reads what stands before a type.

use super::Checker;
use crate::parse::range_of;
use crate::rules::{self, Place};
use crate::words::PRECISIONS;
use crate::{Flags, FunctionId, Item, LayoutEntry, Qualifiers, Storage, Type};
use glsl_lang::ast;
use glslc_plan::{Format, Scalar};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

const NUMBERED_LAYOUTS: [&str; 16] = [
    "location",
    "binding",
    "offset",
    "align",
    "component",
    "index",
    "local_size_x",
    "local_size_y",
    "local_size_z",
    "max_vertices",
    "vertices",
    "invocations",
    "stream",
    "xfb_buffer",
    "xfb_offset",
    "xfb_stride",
];
const PLAIN_LAYOUTS: &str = "std140 std430 shared packed row_major column_major points lines \
    lines_adjacency triangles triangles_adjacency quads isolines line_strip triangle_strip \
    equal_spacing fractional_even_spacing fractional_odd_spacing cw ccw point_mode \
    early_fragment_tests origin_upper_left pixel_center_integer depth_any depth_greater depth_less \
    depth_unchanged post_depth_coverage pixel_interlock_ordered pixel_interlock_unordered \
    sample_interlock_ordered sample_interlock_unordered noncoherent";

#[derive(Clone, Default)]
pub struct Head {
    pub qualifiers: Qualifiers,
    /// The types in `subroutine(…)`, if that word is there.
    pub subroutine: Option<Vec<FunctionId>>,
    pub precision: Option<Token>,
}

fn known_layouts() -> impl Iterator<Item = &'static str> {
    let formats = Format::ALL.iter().map(|format| format.info().name);
    (NUMBERED_LAYOUTS.into_iter())
        .chain(PLAIN_LAYOUTS.split_whitespace())
        .chain(formats)
}

pub fn is_known_layout(name: &str) -> bool {
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| known_layouts().collect());
    KNOWN.contains(name) || KNOWN.contains(name.to_ascii_lowercase().as_str())
}

impl Checker<'_> {
    pub(super) fn head(&mut self, list: Option<&ast::TypeQualifier>) -> Head {
        let mut head = Head::default();
        for qualifier in list.iter().flat_map(|list| &list.qualifiers) {
            match &**qualifier {
                ast::TypeQualifierSpecData::Layout(layout) => {
                    let entries = layout
                        .ids
                        .iter()
                        .filter_map(|entry| self.layout_entry(entry));
                    head.qualifiers.layout.extend(entries);
                }
                ast::TypeQualifierSpecData::Storage(own)
                    if let ast::StorageQualifierData::Subroutine(types) = &**own =>
                {
                    head.subroutine = Some(
                        types
                            .iter()
                            .filter_map(|ty| self.subroutine_type(ty))
                            .collect(),
                    );
                }
                _ if PRECISIONS.contains(&self.token(qualifier).text.as_str()) => {
                    head.precision = Some(self.token(qualifier))
                }
                _ => {
                    self.qualifier_word(&self.token(qualifier), &mut head.qualifiers);
                    self.end_stage_layout(range_of(qualifier).start, &mut head.qualifiers);
                }
            }
        }
        head
    }

    /// Without its `;`, `layout(triangles) in` reads as the start of the next line's declaration.
    fn end_stage_layout(&mut self, word: usize, qualifiers: &mut Qualifiers) {
        let [word, next, ..] = &self.tokens.clone()[word..] else {
            return;
        };
        let line = |token: &Token| self.around.sources.line(token.site());
        if matches!(qualifiers.storage, Storage::In | Storage::Out)
            && qualifiers.layout.iter().any(rules::describes_stage)
            && !next.is(";")
            && line(word) != line(next)
        {
            let fault = Code::Syntax.at(word.site(), format!("expected `;` after `{}`", word.text));
            self.refuse(
                fault
                    .label("add `;` after this")
                    .fix(word.site().after(), ";"),
            );
            self.module
                .items
                .push(Item::Layout(std::mem::take(qualifiers)));
        }
    }

    /// The qualifiers of a global wait until the whole stage is known.
    pub(super) fn check_head(&mut self, head: &Head, place: Place, name: &Token, ty: &Type) {
        if let Some(word) = &head.precision {
            self.check_precision(word, ty);
        }
        if !matches!(place, Place::Global | Place::BlockMember(_)) && !name.is_library {
            let fault = rules::misplaced(&self.module, place, name, ty, &head.qualifiers);
            fault.into_iter().for_each(|fault| self.doubt(fault));
        }
    }

    pub(super) fn check_precision(&mut self, word: &Token, ty: &Type) {
        let has_none = match ty.innermost() {
            Type::Value(ty) => ty.scalar == Scalar::Bool,
            other => matches!(other, Type::Struct(_)),
        };
        if has_none {
            let message = format!("`{}` has no precision", self.module.type_name(ty));
            self.refuse(word.fault(Code::RejectedByDriver, message));
        }
    }

    fn subroutine_type(&mut self, ty: &ast::TypeSpecifier) -> Option<FunctionId> {
        match self.type_of(ty) {
            Type::Subroutine(id) => return Some(id),
            _ => self.refuse(Code::TypeMismatch.at(self.span(ty), "this is no subroutine type")),
        }
        None
    }

    fn qualifier_word(&mut self, word: &Token, qualifiers: &mut Qualifiers) {
        let text = word.text.as_str();
        let storage = Storage::WORDS
            .iter()
            .find(|(known, _)| *known == text)
            .map(|(_, storage)| *storage);
        let clash = |other: &str| {
            word.fault(
                Code::RejectedByDriver,
                format!("`{text}` cannot stand together with `{other}`"),
            )
        };
        match (storage, qualifiers.storage) {
            (Some(storage), Storage::Private) => qualifiers.storage = storage,
            (Some(Storage::In), Storage::Out) | (Some(Storage::Out), Storage::In) => {
                qualifiers.storage = Storage::InOut
            }
            (Some(_), earlier) => self.refuse(clash(earlier.word())),
            (None, _) => match Flags::of_word(text) {
                Some(flag) if qualifiers.flags.contains(flag) => self.refuse(clash(text)),
                Some(flag) => qualifiers.flags |= flag,
                None => {
                    let is_input =
                        text == "attribute" || self.module.stage == glslc_plan::Stage::Fragment;
                    qualifiers.storage = if is_input { Storage::In } else { Storage::Out };
                    self.refuse(word.fault(Code::Syntax, format!("unexpected `{text}`")).help(match text {
                        "attribute" => "core GLSL writes `in`",
                        _ => "core GLSL writes `out` in the vertex stage, and `in` in the fragment stage",
                    }));
                }
            },
        }
    }

    fn layout_entry(&mut self, entry: &ast::LayoutQualifierSpec) -> Option<LayoutEntry> {
        let name = self.token(entry);
        let written = match &**entry {
            ast::LayoutQualifierSpecData::Identifier(_, value) => value.as_deref(),
            ast::LayoutQualifierSpecData::Shared => None,
        };
        let value = match written {
            Some(value) => Some(self.count(value, "a layout's value", 0)?),
            None => None,
        };
        let is_it = |known: &str| name.text.eq_ignore_ascii_case(known);
        let fault = |message: &str| {
            name.fault(
                Code::RejectedByDriver,
                format!("the layout `{}` {message}", name.text),
            )
        };
        match (NUMBERED_LAYOUTS.iter().any(|known| is_it(known)), value) {
            (true, Some(_)) => {}
            (true, None) => self.refuse(fault("needs a value")),
            (false, _) if !is_known_layout(&name.text) => {
                self.doubt(fault("does not exist").suggest(&name.text, known_layouts()))
            }
            (false, Some(_)) => self.refuse(fault("takes no value")),
            (false, None) => {}
        }
        Some(LayoutEntry {
            span: name.site(),
            name: name.text,
            value,
        })
    }
}
