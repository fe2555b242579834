//! The numbers in a global's layout: locations, components, offsets and transform feedback.

use super::about;
use super::stage::contradiction;
use crate::layout::{self, Packing};
use crate::{LayoutEntry, Module, Qualifiers, Storage, Type, Variable};
use glslc_plan::Scalar;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;
use rustc_hash::FxHashMap;

/// What every driver has.
const FEEDBACK_BUFFERS: u32 = 4;

pub(super) fn fault(module: &Module, variable: &Variable) -> Option<Diagnostic> {
    let own = &variable.qualifiers;
    let Some(block) = module.block_of(variable) else {
        return of_port(
            module,
            &variable.name,
            &variable.ty,
            own,
            own.entry("location").is_some(),
        );
    };
    if matches!(own.storage, Storage::Uniform | Storage::Buffer) {
        let all = [own]
            .into_iter()
            .chain(block.fields.iter().map(|field| &field.qualifiers));
        let mut aligns = all.clone().filter_map(|own| own.entry("align"));
        if let Some(odd) = aligns.find(|entry| !entry.value.is_some_and(u32::is_power_of_two)) {
            return Some(Code::RejectedByDriver.at(odd.span, "`align` must be a power of two"));
        }
        let has_offsets = all.clone().any(|own| own.entry("offset").is_some());
        return layout::of(
            module,
            variable,
            Packing::of(variable).filter(|_| has_offsets)?,
        )
        .err()?;
    }
    let has_location = |own: &Qualifiers| own.entry("location").is_some();
    let located = block
        .fields
        .iter()
        .filter(|field| has_location(&field.qualifiers))
        .count();
    if located > 0 && located < block.fields.len() && !has_location(own) {
        return Some(about(
            &block.name,
            "needs a location, or one for each of its members",
        ));
    } else if located > 0 && crate::interface::own_type(module, variable).is_array() {
        return Some(about(
            &block.name,
            "is an array, so its members cannot have locations",
        ));
    }
    feedback_offset(module, &variable.ty, own).or_else(|| {
        let mut fields = block.fields.iter();
        fields.find_map(|field| {
            of_port(
                module,
                &field.name,
                &field.ty,
                &field.qualifiers,
                located > 0 || has_location(own),
            )
        })
    })
}

fn of_port(
    module: &Module,
    name: &Token,
    ty: &Type,
    own: &Qualifiers,
    has_location: bool,
) -> Option<Diagnostic> {
    let Some(first) = own.number("component") else {
        return feedback_offset(module, ty, own);
    };
    let Some(value) = ty.innermost().value().filter(|value| value.columns == 1) else {
        return Some(about(
            name,
            "is a matrix or a struct, so it cannot have a `component`",
        ));
    };
    let width = value.scalar.size() as u32 / 4;
    if !has_location {
        Some(about(name, "has a `component`, so it needs a `location`"))
    } else if first.saturating_add(width * u32::from(value.rows)) > 4 || first % width != 0 {
        Some(about(
            name,
            format!("is `{value}`, which does not fit into a location from component {first}"),
        ))
    } else {
        feedback_offset(module, ty, own)
    }
}

fn feedback_offset(module: &Module, ty: &Type, own: &Qualifiers) -> Option<Diagnostic> {
    let entry = own.entry("xfb_offset")?;
    let has_double = module.holds(ty, &|part| {
        part.value().is_some_and(|own| own.scalar == Scalar::Double)
    });
    let unit = if has_double { 8 } else { 4 };
    let message = format!("this `xfb_offset` must be a multiple of {unit}");
    (entry.value? % unit != 0).then(|| Code::RejectedByDriver.at(entry.span, message))
}

/// Follows the declarations of outputs in order.
#[derive(Default)]
pub(super) struct Feedback<'a> {
    buffer: u32,
    stream: u32,
    strides: FxHashMap<u32, &'a LayoutEntry>,
}

impl<'a> Feedback<'a> {
    pub fn line(&mut self, line: &'a Qualifiers) -> Option<Diagnostic> {
        self.buffer = line.number("xfb_buffer").unwrap_or(self.buffer);
        self.stream = line.number("stream").unwrap_or(self.stream);
        self.stride(line, self.buffer)
    }

    pub fn variable(&mut self, module: &'a Module, variable: &'a Variable) -> Option<Diagnostic> {
        let own = Some(&variable.qualifiers).filter(|own| own.storage == Storage::Out)?;
        let buffer = own.number("xfb_buffer").unwrap_or(self.buffer);
        let inherited = [
            ("xfb_buffer", buffer),
            ("stream", own.number("stream").unwrap_or(self.stream)),
        ];
        let mut fields = module
            .block_of(variable)
            .into_iter()
            .flat_map(|block| &block.fields);
        self.stride(own, buffer).or_else(|| {
            fields.find_map(|field| {
                let differs = |(name, value): &(&str, u32)| {
                    field
                        .qualifiers
                        .number(name)
                        .is_some_and(|own| own != *value)
                };
                match inherited.into_iter().find(differs) {
                    Some((name, _)) => Some(about(
                        &field.name,
                        format!("must have the `{name}` of its block"),
                    )),
                    None => self.stride(&field.qualifiers, buffer),
                }
            })
        })
    }

    fn stride(&mut self, own: &'a Qualifiers, buffer: u32) -> Option<Diagnostic> {
        if let Some(entry) = own
            .entry("xfb_buffer")
            .filter(|_| buffer >= FEEDBACK_BUFFERS)
        {
            return Some(Code::RejectedByDriver.at(
                entry.span,
                format!("`xfb_buffer` must be below {FEEDBACK_BUFFERS}"),
            ));
        }
        let entry = own.entry("xfb_stride")?;
        let first = *self.strides.entry(buffer).or_insert(entry);
        (first.value != entry.value).then(|| contradiction(entry, first))
    }
}
