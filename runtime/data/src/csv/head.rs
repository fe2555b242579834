//! The titles and the header above a table's numbers, and how wide its rows must be.

use super::cells::{EMPTY_CELL, Rows, is_number};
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
    /// Its last row may also be a number with a slip in it.
    pub warning: Option<String>,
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
        let is_doubtful = seen > 1 && seen <= MAX_MIXED_TITLES && head.places.is_none();
        head.warning = match cells[..] {
            [cell] if is_doubtful && table.takes_all() && cell.contains(char::is_numeric) => Some(
                format!("row {}, `{cell}`, is skipped as a title", rows.line()),
            ),
            _ => None,
        };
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

/// Also one with a slip in it, or the mark of a missing one, which must not pass for a title.
fn looks_like_number(cell: &str) -> bool {
    const MISSING: [&str; 11] = [
        "-", "–", "?", "NA", "N/A", "n/a", "#N/A", "<NA>", "null", "NULL", "None",
    ];
    let is_sheet_error = cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' ');
    let first = cell.chars().find(|c| c.is_alphanumeric() || *c == '#');
    let is_words = cell.contains(' ') && cell.chars().filter(|c| c.is_alphabetic()).count() > 2;
    let is_date = cell.matches(['-', '/']).count() > 1;
    is_number(cell)
        || MISSING.contains(&cell)
        || is_sheet_error
        || first.is_some_and(char::is_numeric) && !is_words && !is_date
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

/// An empty cell at a row's end is padding, unless the table has a number in that column.
#[derive(Default)]
pub struct Gaps {
    widest: usize,
    /// The shortest such row so far: its numbers, and its line.
    shortest: Option<(usize, usize)>,
}

impl Gaps {
    /// The last row may end early, where no header is as wide as the others.
    pub fn check(&mut self, rows: &Rows, head: &Head) -> Result<()> {
        self.widest = self.widest.max(rows.len());
        self.refuse()?;
        if rows.is_padded() && self.shortest.is_none_or(|(len, _)| rows.len() < len) {
            self.shortest = Some((rows.len(), rows.line()));
        }
        match head.width == self.widest {
            true => self.refuse(),
            false => Ok(()),
        }
    }

    fn refuse(&self) -> Result<()> {
        match self.shortest.filter(|&(len, _)| len < self.widest) {
            Some((len, line)) => Err(format!("row {line}, column {}: {EMPTY_CELL}", len + 1)),
            None => Ok(()),
        }
    }
}
