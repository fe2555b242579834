//! NumPy's arrays and records. The `npyz` crate would bring a parser generator into the runtime, and
//! multiplies a shape out unchecked.

mod dtype;
mod header;
mod literal;
mod texture;

pub use header::MAGIC;
pub use texture::{TextureArray, write_texture};

use crate::number::{Number, misfit};
use crate::table::{Column, Table};
use crate::{Loaded, Result};
use bytes::Bytes;
use dtype::Kind;
use glslc_plan::Scalar;
use header::{Array, spell_shape};

pub fn read_table(table: &Table, initial: &[u8], file: &Bytes) -> Result<Loaded> {
    let array = Array::read(file)?;
    let names: Vec<_> = array
        .fields
        .iter()
        .map(|field| field.name.as_str())
        .collect();
    let named = if array.is_record {
        table.match_names(&names)?
    } else {
        None
    };
    let picked: Vec<_> = match &named {
        Some(places) => places.iter().map(|&place| &array.fields[place]).collect(),
        None => array.fields.iter().collect(),
    };
    if let Some(field) = picked.iter().find(|field| field.kind == Kind::Other) {
        return Err(format!("its field `{}` holds no numbers", field.name));
    }
    let (width, per_item) = (table.columns.len() as u64, picked.len() as u64);
    if !table.takes_all() && !has_rows_of(&array.shape, per_item, width) {
        let numbers = match per_item {
            1 => String::new(),
            _ => format!(" with {per_item} numbers in each item"),
        };
        return Err(format!(
            "its shape is {}{numbers}, but `{}` needs (N, {width}): a row has {}",
            spell_shape(&array.shape),
            table.name,
            table.describe_row()
        ));
    }
    let rows = array.items * per_item / width;
    (table.check_rows(rows))
        .map_err(|why| format!("its shape is {}: {why}", spell_shape(&array.shape)))?;

    let Column { offset, scalar, .. } = table.columns[0];
    let is_in_line = |(index, column): (u64, &Column)| {
        column.scalar == scalar && column.offset == offset + index * scalar.size()
    };
    if table.stride == width * scalar.size()
        && (0..).zip(&table.columns).all(is_in_line)
        && let Some(data) = packed_as(&array, scalar)
    {
        return table.finish(spliced(initial, offset as usize, &data), rows);
    }
    let mut bytes = initial.to_vec();
    table.grow(&mut bytes, rows);
    // A message counts as the file does.
    let place_in_file = |row: u64, index: usize| match (&named, array.shape.first()) {
        (Some(places), _) => (row, places[index] as u64),
        (None, Some(&lines)) if table.takes_all() => (row / (rows / lines), row % (rows / lines)),
        _ => (row, index as u64),
    };
    let (mut row, mut index) = (0, 0);
    for item in array.in_order() {
        for field in &picked {
            let (number, column) = (field.load(item), &table.columns[index]);
            number
                .store(column.scalar, &mut bytes[table.place(row, column)..])
                .ok_or_else(|| {
                    let why = misfit(number, column.scalar, &table.describe(column));
                    let (row, index) = place_in_file(row, index);
                    format!(
                        "row {}, column {}, counted from 1: {why}",
                        row + 1,
                        index + 1
                    )
                })?;
            index += 1;
            if index == table.columns.len() {
                (row, index) = (row + 1, 0);
            }
        }
    }
    table.finish(bytes.into(), rows)
}

/// All its numbers in one go, if they have that type, or are NumPy's usual doubles and all fit a `float`.
fn packed_as(array: &Array, scalar: Scalar) -> Option<Bytes> {
    let field = array.fields.first().filter(|_| array.is_packed())?;
    if field.is_same_as(scalar) {
        return Some(array.data.clone());
    }
    if scalar != Scalar::Float || !field.is_same_as(Scalar::Double) {
        return None;
    }
    let mut all_fit = true;
    let narrow = |&bytes| {
        let wide = f64::from_le_bytes(bytes);
        all_fit &= (wide as f32).is_finite() == wide.is_finite();
        (wide as f32).to_le_bytes()
    };
    let floats: Vec<_> = array.data.as_chunks().0.iter().map(narrow).collect();
    all_fit.then(|| floats.into_flattened().into())
}

/// `initial` with `data` at `start`. Nothing is copied if that leaves nothing of `initial`.
fn spliced(initial: &[u8], start: usize, data: &Bytes) -> Bytes {
    let after = initial.get(start + data.len()..).unwrap_or_default();
    if start == 0 && after.is_empty() {
        return data.clone();
    }
    let mut before = initial[..start.min(initial.len())].to_vec();
    before.resize(start, 0);
    [&before, &data[..], after].concat().into()
}

/// Whether the last axes make one row. A field of height × width × 2 fills an array of `vec2`.
fn has_rows_of(shape: &[u64], per_item: u64, width: u64) -> bool {
    let first = usize::from(shape.len() > 1);
    (first..=shape.len()).any(|axis| {
        shape[axis..]
            .iter()
            .fold(per_item, |all, &side| all.saturating_mul(side))
            == width
    })
}

pub fn write_table(table: &Table, bytes: &[u8]) -> Vec<u8> {
    let columns = &table.columns;
    let code = |column: &Column| format!("'{}'", dtype::code_of(column.scalar));
    let mut file = if columns.iter().all(|own| own.scalar == columns[0].scalar) {
        let shape = [table.rows, columns.len() as u64];
        header::write(
            &code(&columns[0]),
            &shape[..if table.takes_all() { 1 } else { 2 }],
        )
    } else {
        let field = |column: &Column| {
            let name = column
                .name
                .replace(|c: char| !c.is_ascii_graphic() || "'\\".contains(c), "_");
            format!("('{name}', {})", code(column))
        };
        let fields: Vec<_> = columns.iter().map(field).collect();
        header::write(&format!("[{}]", fields.join(", ")), &[table.rows])
    };
    for row in 0..table.rows {
        for column in columns {
            let number = &bytes[table.place(row, column)..][..column.scalar.size() as usize];
            match column.scalar {
                Scalar::Bool => file.push(Number::load(column.scalar, number).double() as u8),
                _ => file.extend_from_slice(number),
            }
        }
    }
    file
}
