//! Cuts text into rows and cells, and reads a cell's number.

use crate::number::Number;
use crate::{Form, Result};
use csv::{Reader, ReaderBuilder, StringRecord};
use glslc_plan::Scalar;
use std::borrow::Cow;

/// How many rows decide the delimiter.
const SAMPLE_ROWS: usize = 200;
pub const EMPTY_CELL: &str = "the cell is empty; write `nan` or 0 for a missing value";

/// The rows that are not empty, one at a time.
pub struct Rows<'a> {
    text: &'a str,
    /// Where the table starts in the text.
    start: usize,
    delimiter: u8,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
    /// Without the empty cells at its end.
    len: usize,
    /// Where the first row of only `""` starts, of those after the skipped ones.
    quoted_blank: Option<usize>,
}

/// From the first row again.
impl Clone for Rows<'_> {
    fn clone(&self) -> Self {
        Rows::parted_by(self.text, self.start, self.delimiter)
    }
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, form: Form) -> Self {
        // Excel's own way to name the delimiter.
        if let [b's', b'e', b'p', b'=', delimiter, b'\n', ..] = *text.as_bytes() {
            return Rows::parted_by(text, 6, delimiter);
        }
        let usual = if form == Form::Tsv { b'\t' } else { b',' };
        let mut candidates = [b'\t', b';', b',']
            .into_iter()
            .filter(|&own| own != b',' || form == Form::Csv);
        let found =
            candidates.find(|&delimiter| Rows::parted_by(text, 0, delimiter).parts_most_rows());
        Rows::parted_by(text, 0, found.unwrap_or(usual))
    }

    fn parted_by(text: &'a str, start: usize, delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter);
        Rows {
            text,
            start,
            delimiter,
            reader: builder.from_reader(&text.as_bytes()[start..]),
            record: StringRecord::new(),
            len: 0,
            quoted_blank: None,
        }
    }

    /// Counts only rows with a number, since a title may hold any sign.
    fn parts_most_rows(mut self) -> bool {
        let (mut parted, mut whole) = (0, 0);
        for _ in 0..SAMPLE_ROWS {
            if self.advance() != Ok(true) {
                break;
            }
            // After another delimiter, a tab is only white space.
            let has_number = self.cells().any(is_number) && !self.cell(0).ends_with([',', ';']);
            parted += usize::from(has_number && self.record.len() > 1);
            whole += usize::from(
                self.record.len() == 1
                    && self
                        .cell(0)
                        .starts_with(|c: char| !c.is_alphabetic() && c != '#'),
            );
        }
        parted > 0 && parted >= whole
    }

    pub fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// Whether there is another row.
    pub fn advance(&mut self) -> Result<bool> {
        while (self.reader.read_record(&mut self.record)).map_err(|error| error.to_string())? {
            let is_last = self.start + self.reader.position().byte() as usize == self.text.len();
            let spans_lines = || {
                self.record
                    .iter()
                    .next_back()
                    .is_some_and(|last| last.contains('\n'))
            };
            if is_last && spans_lines() && !self.text.trim_end().ends_with('"') {
                return Err(format!("row {}: a quote is never closed", self.line()));
            }
            self.len = (0..self.record.len())
                .rfind(|&at| !self.cell(at).is_empty())
                .map_or(0, |last| last + 1);
            if self.len > 0 {
                return Ok(true);
            }
            if self.record.iter().eq([""]) {
                self.quoted_blank = self.quoted_blank.or(Some(self.position()));
            }
        }
        Ok(false)
    }

    pub fn skip(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.advance().map(drop))?;
        self.quoted_blank = None;
        Ok(())
    }

    /// In a table of one column, pandas writes a missing value as `""`, which is no empty row.
    pub fn refuse_quoted_blank(&self) -> Result<()> {
        match self.quoted_blank {
            Some(at) => Err(format!("row {}, column 1: {EMPTY_CELL}", self.line_at(at))),
            None => Ok(()),
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the row ends in an empty cell.
    pub fn is_padded(&self) -> bool {
        self.record.len() > self.len
    }

    /// Empty past the row's end. After `, ` a quote is no quote to the reader.
    pub fn cell(&self, at: usize) -> &str {
        let cell = self.record.get(at).unwrap_or_default().trim();
        (cell
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"')))
        .map_or(cell, str::trim)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len).map(|at| self.cell(at))
    }

    /// From 1, as an editor counts. It is slow, and for messages.
    pub fn line(&self) -> usize {
        self.line_at(self.position())
    }

    fn position(&self) -> usize {
        self.start + self.record.position().map_or(0, |own| own.byte() as usize)
    }

    fn line_at(&self, start: usize) -> usize {
        let (before, rest) = self.text.as_bytes().split_at(start);
        let is_end = |byte: &&u8| **byte == b'\n';
        1 + before.iter().filter(is_end).count() + rest.iter().take_while(is_end).count()
    }
}

/// With either decimal sign.
pub fn is_number(cell: &str) -> bool {
    Number::parse(&with_point(cell), Scalar::Float).is_some()
}

fn with_point(cell: &str) -> Cow<'_, str> {
    match cell.contains([',', '−']) {
        true => cell.replace(',', ".").replace('−', "-").into(),
        false => cell.into(),
    }
}

/// Follows whether a file's numbers have a decimal point or a decimal comma.
pub struct Decimals {
    /// The first number with each.
    point: Option<String>,
    comma: Option<String>,
    /// The sign that may set thousands apart, while all its numbers look as if it did.
    grouping: Option<char>,
}

impl Decimals {
    pub fn new(delimiter: u8) -> Self {
        Decimals {
            point: None,
            comma: None,
            grouping: Some(if delimiter == b';' { '.' } else { ',' }),
        }
    }

    pub fn read(&mut self, cell: &str, scalar: Scalar) -> Result<Number> {
        let number = Number::parse(&with_point(cell), scalar).ok_or_else(|| not_a_number(cell))?;
        if let Some((whole, fraction)) = self.grouping.and_then(|sign| cell.split_once(sign)) {
            let whole = whole.trim_start_matches(['-', '+', '−']);
            let may_group = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && fraction.len() == 3
                && fraction.bytes().all(|byte| byte.is_ascii_digit());
            self.grouping.take_if(|_| !may_group);
        }
        if cell.contains(',') {
            self.comma.get_or_insert_with(|| cell.into());
        } else if self.point.is_none() && cell.contains('.') {
            self.point = Some(cell.into());
        }
        match (&self.point, &self.comma) {
            (Some(point), Some(comma)) => Err(format!(
                "`{point}` and `{comma}` are ambiguous: either the point or the comma sets \
                 thousands apart; save the numbers without that sign"
            )),
            _ => Ok(number),
        }
    }

    pub fn finish(self) -> Result<()> {
        match (self.grouping, self.point, self.comma) {
            (Some('.'), Some(cell), _) => Err(format!(
                "`{cell}` is ambiguous: between semicolons, its point may set thousands apart; \
                 save the numbers without that sign, or the table with commas or tabs"
            )),
            (Some(','), _, Some(cell)) => Err(format!(
                "`{cell}` is ambiguous: its comma may be a decimal comma, or set thousands apart; \
                 save the numbers with a decimal point, or the table with semicolons"
            )),
            _ => Ok(()),
        }
    }
}

fn not_a_number(cell: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String = cell
        .chars()
        .take(SHOWN)
        .flat_map(char::escape_debug)
        .collect();
    let is_grouped = cell.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && cell.ends_with(|c: char| c.is_ascii_digit())
        && cell
            .chars()
            .skip(1)
            .all(|c| c.is_ascii_digit() || c.is_whitespace() || ".,'’".contains(c));
    match () {
        _ if cell.is_empty() => EMPTY_CELL.into(),
        _ if is_grouped => format!(
            "`{shown}` is ambiguous: it may be several numbers, or one whose thousands are set \
             apart; save it without those signs, and part cells with commas, semicolons or tabs"
        ),
        _ => format!("`{shown}` is not a number"),
    }
}
