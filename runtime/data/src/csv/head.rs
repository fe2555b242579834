//! The titles and the header above a table's numbers, and how wide its rows must be.

use super::cells::{Rows, is_number};
use crate::table::Table;
use crate::{Result, counted};

/// How far a header may lie below a title that has a number in it.
const MAX_MIXED_TITLES: usize = 20;
/// How many rows are looked at for a column of decimal commas.
const SAMPLE_ROWS: usize = 1000;

#[derive(Default)]
pub struct Head {
    /// How many rows it takes.
    pub rows: usize,
    /// For each of the table's columns, the file's. Without them, they go by position.
    pub places: Option<Vec<usize>>,
    /// Of its last row, in cells.
    width: usize,
}

pub fn read(table: &Table, mut rows: Rows) -> Result<Head> {
    let start = rows.clone();
    let (mut head, mut seen, mut mixed) = (Head::default(), 0, 0);
    let (mut partial, mut has_index) = (None, false);
    while head.places.is_none() && mixed < MAX_MIXED_TITLES && rows.advance()? {
        seen += 1;
        let cells: Vec<_> = rows.cells().collect();
        let numbers = cells.iter().filter(|cell| looks_like_number(cell)).count();
        let is_data = cells.iter().all(|cell| cell.is_empty() || is_number(cell));
        match table.match_names(&cells) {
            Ok(places @ Some(_)) => (head.places, partial) = (places, None),
            _ if is_data => break,
            // A title may name a member too, so the header may still come.
            Err(fault) if mixed == 0 => partial = Some(format!("row {}: {fault}", rows.line())),
            _ if numbers > 0 || mixed > 0 => {
                mixed += 1;
                continue;
            }
            _ => {}
        }
        (head.rows, head.width, has_index) = (seen, cells.len(), cells[0].is_empty());
    }
    if let Some(fault) = partial {
        return Err(fault);
    }
    if head.places.is_none() && has_index {
        return Err(
            "its first column is ambiguous: it has no name, as the index that pandas writes; \
                    name it, or save the table with `index=False`"
                .into(),
        );
    }
    if table.takes_all() && start.delimiter() == b',' {
        refuse_decimal_commas(start, &head)?;
    }
    Ok(head)
}

/// Also one with a slip in it, which must not pass for a title.
fn looks_like_number(cell: &str) -> bool {
    let is_words = cell.contains(' ') && cell.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let is_date = cell.matches(['-', '/']).count() > 1;
    is_number(cell) || cell.starts_with(|c: char| c.is_ascii_digit()) && !is_words && !is_date
}

/// One column has no delimiter to show that its commas are decimal ones.
fn refuse_decimal_commas(mut rows: Rows, head: &Head) -> Result<()> {
    let is_digits = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    let (mut pair, mut is_suspect) = (None, head.width == 1);
    rows.skip(head.rows)?;
    for _ in 0..SAMPLE_ROWS {
        if !rows.advance()? {
            break;
        }
        let (whole, fraction) = (rows.cell(0), rows.cell(1));
        if rows.len() > 2 || !is_digits(whole.trim_start_matches('-')) || !is_digits(fraction) {
            return Ok(());
        }
        is_suspect |=
            rows.len() == 1 || whole == "-0" || fraction.len() > 1 && fraction.starts_with('0');
        if rows.len() == 2 && pair.is_none() {
            pair = Some(format!("row {}: `{whole},{fraction}`", rows.line()));
        }
    }
    match pair.filter(|_| is_suspect && head.width < 2) {
        Some(pair) => Err(format!(
            "{pair} is ambiguous: it may be two numbers, or one with a decimal comma; \
             say which with a first line `sep=;` for one, or a header of two names for two"
        )),
        None => Ok(()),
    }
}

impl Head {
    pub fn check_width(&self, table: &Table, rows: &Rows) -> Result<()> {
        let cells = || format!("row {} has {}", rows.line(), counted(rows.len(), "column"));
        match self.places {
            Some(_) if rows.len() > self.width => Err(format!(
                "{}, but the header has {}; if its commas are decimal ones, add a first line `sep=;`",
                cells(),
                self.width
            )),
            None if !table.takes_all() && rows.len() != table.columns.len() => Err(format!(
                "{}, but a row of `{}` has {}",
                cells(),
                table.name,
                table.describe_row()
            )),
            _ => Ok(()),
        }
    }
}
