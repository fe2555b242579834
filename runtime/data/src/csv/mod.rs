//! CSV and TSV, as people and spreadsheets save them.

mod cells;
mod head;

use crate::number::{Number, misfit};
use crate::table::Table;
use crate::{Form, Loaded, Result, counted};
use cells::{Decimals, Rows};
use std::fmt::Write;

pub fn read(table: &Table, initial: &[u8], file: &[u8], form: Form) -> Result<Loaded> {
    crate::refuse_misnamed(file)?;
    if file.starts_with(b"PK\x03\x04") {
        return Err("it is a workbook or an archive, not text; save the sheet as CSV".into());
    }
    let text = glslc_text::decode_text(file);
    let mut rows = Rows::new(&text, form);
    let head = head::read(table, rows.clone())?;
    let mut decimals = Decimals::new(rows.delimiter());
    let (mut bytes, mut count) = (initial.to_vec(), 0);
    let (mut gaps, mut is_one_column) = (head::Gaps::default(), true);
    rows.skip(head.rows)?;
    while rows.advance()? {
        head.check_width(table, &rows)?;
        is_one_column &= rows.len() == 1;
        let mut elements = 1;
        if table.takes_all() {
            gaps.check(&rows, &head)?;
            elements = rows.len();
        }
        for element in 0..elements {
            count += 1;
            // The rest is only counted, for the message.
            if !table.grow(&mut bytes, count) {
                continue;
            }
            for (index, column) in table.columns.iter().enumerate() {
                let at = head
                    .places
                    .as_ref()
                    .map_or(element + index, |places| places[index]);
                let fault = |why: String| format!("row {}, column {}: {why}", rows.line(), at + 1);
                let number = decimals.read(rows.cell(at), column.scalar).map_err(fault)?;
                let place = &mut bytes[table.place(count - 1, column)..];
                number.store(column.scalar, place).ok_or_else(|| {
                    fault(misfit(
                        rows.cell(at),
                        column.scalar,
                        &table.describe(column),
                    ))
                })?;
            }
        }
    }
    if is_one_column {
        rows.refuse_quoted_blank()?;
    }
    decimals.finish()?;
    if count == 0 && head.rows > 0 {
        return Err(format!(
            "it has {} of text, and none of numbers",
            counted(head.rows, "row")
        ));
    }
    let loaded = table.finish(bytes.into(), count)?;
    Ok(Loaded {
        warning: head.warning.or(loaded.warning),
        ..loaded
    })
}

pub fn write(table: &Table, bytes: &[u8], delimiter: char) -> String {
    let mut text = String::new();
    let ends = || (1..table.columns.len()).map(|_| delimiter).chain(['\n']);
    for (column, end) in table.columns.iter().zip(ends()).filter(|_| table.is_struct) {
        text += &heading(&table.name, &column.name);
        text.push(end);
    }
    for row in 0..table.rows {
        for (column, end) in table.columns.iter().zip(ends()) {
            let number = Number::load(column.scalar, &bytes[table.place(row, column)..]);
            write!(text, "{number}{end}").expect("a string takes any text");
        }
    }
    text
}

/// A name that a spreadsheet would take for a value, a date or a formula gets its array's before it.
fn heading(array: &str, name: &str) -> String {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    let letters = name
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .to_lowercase();
    let is_date = (3..name.len()).contains(&letters.len())
        && MONTHS.split(' ').any(|month| month.starts_with(&letters));
    // Excel takes a file that starts with `ID` for another format.
    let is_taken = is_date || name.starts_with("ID") || cells::is_number(name);
    let whole = if is_taken {
        format!("{array}.{name}")
    } else {
        name.into()
    };
    whole.replace(|c: char| !c.is_alphanumeric() && !"._[]".contains(c), "_")
}
