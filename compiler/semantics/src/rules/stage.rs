//! The lines that describe a whole stage, such as `layout(triangles) in;`.

use crate::{Item, LayoutEntry, Module, Qualifiers, Storage};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use rustc_hash::FxHashMap;

/// Each row's entries are rivals, of which a stage may state one.
const ENTRIES: [(Stage, Storage, &str); 16] = [
    (Stage::Compute, Storage::In, "local_size_x"),
    (Stage::Compute, Storage::In, "local_size_y"),
    (Stage::Compute, Storage::In, "local_size_z"),
    (Stage::TessControl, Storage::Out, "vertices"),
    (
        Stage::TessEvaluation,
        Storage::In,
        "triangles quads isolines",
    ),
    (
        Stage::TessEvaluation,
        Storage::In,
        "equal_spacing fractional_even_spacing fractional_odd_spacing",
    ),
    (Stage::TessEvaluation, Storage::In, "cw ccw"),
    (Stage::TessEvaluation, Storage::In, "point_mode"),
    (
        Stage::Geometry,
        Storage::In,
        "points lines lines_adjacency triangles triangles_adjacency",
    ),
    (Stage::Geometry, Storage::In, "invocations"),
    (
        Stage::Geometry,
        Storage::Out,
        "points line_strip triangle_strip",
    ),
    (Stage::Geometry, Storage::Out, "max_vertices"),
    (Stage::Fragment, Storage::In, "early_fragment_tests"),
    (Stage::Fragment, Storage::In, "post_depth_coverage"),
    (
        Stage::Fragment,
        Storage::In,
        "pixel_interlock_ordered pixel_interlock_unordered",
    ),
    (
        Stage::Fragment,
        Storage::In,
        "sample_interlock_ordered sample_interlock_unordered",
    ),
];

/// The rows that have this entry.
pub(super) fn owners(
    entry: &LayoutEntry,
) -> impl Iterator<Item = &'static (Stage, Storage, &'static str)> {
    (ENTRIES.iter()).filter(|(.., names)| names.split(' ').any(|name| entry.is(name)))
}

pub(super) fn faults(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let mut stated = FxHashMap::default();
    let mut feedback = super::layouts::Feedback::default();
    module.items.iter().filter_map(move |item| match item {
        Item::Layout(line) => {
            of_line(module.stage, line, &mut stated).or_else(|| feedback.line(line))
        }
        Item::Variable(id) => feedback.variable(module, &module[*id]),
        Item::Qualify(flags, id, _) => {
            let variable = &module[*id];
            let own = Qualifiers {
                storage: variable.storage(),
                flags: *flags,
                layout: Vec::new(),
            };
            super::misplaced(
                module,
                super::Place::Global,
                &variable.name,
                &variable.ty,
                &own,
            )
        }
    })
}

fn of_line<'a>(
    stage: Stage,
    line: &'a Qualifiers,
    stated: &mut FxHashMap<&str, &'a LayoutEntry>,
) -> Option<Diagnostic> {
    // Within one line, the last of its rivals wins.
    let mut own = FxHashMap::default();
    for entry in &line.layout {
        let fault = |what: String| {
            Some(
                Code::RejectedByDriver
                    .at(entry.span, format!("the layout `{}` {what}", entry.name)),
            )
        };
        let is_default = line.storage == Storage::Out
            && (stage == Stage::Geometry && entry.is("stream")
                || stage != Stage::Fragment && (entry.is("xfb_buffer") || entry.is("xfb_stride")));
        match owners(entry).find(|row| (row.0, row.1) == (stage, line.storage)) {
            Some(_) if entry.value == Some(0) && !entry.is("max_vertices") => {
                return fault("must be at least 1".into());
            }
            Some((.., rivals)) => drop(own.insert(*rivals, entry)),
            None if is_default || !crate::check::is_known_layout(&entry.name) => {}
            None => {
                return fault(format!(
                    "does not apply to a {} stage's `{};`",
                    stage.name(),
                    line.storage.word()
                ));
            }
        }
    }
    let differs = |(rivals, entry): (&'static str, &'a LayoutEntry)| {
        let first = *stated.entry(rivals).or_insert(entry);
        (!first.is(&entry.name) || first.value != entry.value).then(|| contradiction(entry, first))
    };
    own.into_iter()
        .filter_map(differs)
        .min_by_key(|fault| fault.span)
}

pub(super) fn contradiction(entry: &LayoutEntry, first: &LayoutEntry) -> Diagnostic {
    let message = format!("the layout `{}` contradicts an earlier one", entry.name);
    Code::RejectedByDriver
        .at(entry.span, message)
        .related(first.span, "the earlier one")
}
