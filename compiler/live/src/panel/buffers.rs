//! Live values, by member. Only a page of each array is read, however large the buffer is.

use super::{entry, faint};
use egui::{DragValue, Grid, RichText, Ui};
use glslc_plan::{Buffer, BufferId, Member, Scalar};
use glslrun::{App, Error};
use std::collections::HashMap;

/// Elements of one array.
const PAGE: u64 = 8;
const MAX_ROWS: usize = 256;

#[derive(Default)]
pub struct Buffers(HashMap<String, View>);

#[derive(Default)]
struct View {
    first: u64,
    /// Names and values.
    rows: Vec<(String, String)>,
}

impl Buffers {
    pub fn show(&mut self, ui: &mut Ui, app: &App, is_due: bool) {
        let mut buffers: Vec<_> = (0..).map(BufferId).zip(&app.plan().buffers).collect();
        buffers.retain(|(_, buffer)| !buffer.name.starts_with("Glslc"));
        buffers.sort_by_key(|(_, buffer)| is_built_in(buffer));
        for (id, buffer) in buffers {
            entry(ui, &buffer.name, &size(buffer.size), |ui| {
                let view = self.0.entry(buffer.name.clone()).or_default();
                let longest = buffer.members.iter().map(elements).max().unwrap_or(0);
                view.first = view.first.min(longest.saturating_sub(PAGE));
                if longest > PAGE {
                    ui.horizontal(|ui| {
                        ui.label(faint("elements from"));
                        ui.add(
                            DragValue::new(&mut view.first)
                                .range(0..=longest - PAGE)
                                .speed(0.2),
                        );
                        ui.label(faint(format!("of {longest}")));
                    });
                }
                if is_due {
                    view.rows = read(app, id, view.first)
                        .unwrap_or_else(|error| vec![("error".into(), error.to_string())]);
                }
                Grid::new("values")
                    .spacing([10.0, 0.0])
                    .min_row_height(15.0)
                    .show(ui, |ui| {
                        for (name, value) in &view.rows {
                            ui.label(faint(name).monospace().size(11.0));
                            ui.label(RichText::new(value).monospace().size(11.0));
                            ui.end_row();
                        }
                    });
            });
        }
    }
}

fn is_built_in(buffer: &Buffer) -> bool {
    use glslc_pipeline::library::{DRAW_COMMAND_BUFFER, ENGINE_BUFFER, WORK_GROUP_BUFFER};
    [ENGINE_BUFFER, WORK_GROUP_BUFFER, DRAW_COMMAND_BUFFER].contains(&buffer.name.as_str())
}

fn size(bytes: u64) -> String {
    match bytes {
        ..1024 => format!("{bytes} B"),
        1024..0x10_0000 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1024.0 / 1024.0),
    }
}

/// In all the arrays around it.
fn elements(member: &Member) -> u64 {
    member.dimensions().map(|dimension| dimension.len).product()
}

/// In the order of the bytes, which keeps a struct's members together.
fn read(app: &App, id: BufferId, first: u64) -> Result<Vec<(String, String)>, Error> {
    let mut places = Vec::new();
    for member in &app.plan().buffers[id.index()].members {
        let count = elements(member);
        let first = first.min(count.saturating_sub(PAGE));
        places
            .extend((first..count.min(first + PAGE)).map(|index| (locate(member, index), member)));
    }
    places.sort_by_key(|((offset, _), _)| *offset);
    places.truncate(MAX_ROWS);
    let range = |((offset, _), member): &((u64, String), &Member)| {
        let last = member.component_offset(member.ty.columns - 1, member.ty.rows - 1);
        *offset..offset + last + member.ty.scalar.size()
    };
    let ranges: Vec<_> = places.iter().map(range).collect();
    let rows = places
        .into_iter()
        .zip(app.backend().read_buffer(id, &ranges)?);
    Ok(rows
        .map(|(((_, name), member), bytes)| (name, value(member, &bytes)))
        .collect())
}

/// The offset and the name of an element, counted through all dimensions.
fn locate(member: &Member, index: u64) -> (u64, String) {
    let (mut offset, mut inner) = (member.offset, elements(member));
    let mut names = Vec::new();
    for step in &member.path {
        let mut name = step.name.clone();
        for dimension in &step.dimensions {
            inner /= dimension.len;
            let own = index / inner % dimension.len;
            offset += own * dimension.stride;
            name += &format!("[{own}]");
        }
        names.push(name);
    }
    (offset, names.join("."))
}

/// A matrix has a line for each column.
fn value(member: &Member, bytes: &[u8]) -> String {
    let column = |column| {
        let component = |row| {
            scalar(
                member.ty.scalar,
                bytes.get(member.component_offset(column, row) as usize..)?,
            )
        };
        (0..member.ty.rows)
            .filter_map(component)
            .collect::<Vec<_>>()
            .join("  ")
    };
    (0..member.ty.columns)
        .map(column)
        .collect::<Vec<_>>()
        .join("\n")
}

fn scalar(scalar: Scalar, bytes: &[u8]) -> Option<String> {
    let (word, long) = (*bytes.first_chunk()?, || bytes.first_chunk().copied());
    Some(match scalar {
        Scalar::Float => number(f32::from_ne_bytes(word).into()),
        Scalar::Double => number(f64::from_ne_bytes(long()?)),
        Scalar::Int => i32::from_ne_bytes(word).to_string(),
        Scalar::Uint => u32::from_ne_bytes(word).to_string(),
        Scalar::Bool => (word != [0; 4]).to_string(),
        Scalar::Int64 => i64::from_ne_bytes(long()?).to_string(),
        Scalar::Uint64 => u64::from_ne_bytes(long()?).to_string(),
    })
}

pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        format!("{value:.3}")
    } else {
        format!("{value:.2e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glslc_plan::{Dimension, Step, ValueType};

    #[test]
    fn an_element_is_found_through_nested_arrays() {
        let step = |name: &str, len, stride| Step {
            name: name.into(),
            dimensions: vec![Dimension { len, stride }],
        };
        let member = Member {
            path: vec![step("things", 1000, 48), step("at", 3, 8)],
            offset: 16,
            ty: ValueType::vector(Scalar::Float, 2),
            matrix_stride: 0,
            row_major: false,
        };
        assert_eq!(
            locate(&member, 3 * 700 + 2),
            (16 + 700 * 48 + 16, "things[700].at[2]".into())
        );
        let bytes = [1.5f32, -2e9].map(f32::to_ne_bytes).concat();
        assert_eq!(value(&member, &bytes), "1.500  -2.00e9");
    }
}
