//! A buffer as a table: a row for each element of its last array, and a column for each number in that.

use crate::{Loaded, Result, counted};
use bytes::Bytes;
use glslc_plan::{Buffer, Member, Scalar, Step};
use std::collections::HashMap;

/// Each column has a name in memory.
const MAX_COLUMNS: u64 = 1 << 20;
const AXES: [char; 4] = ['x', 'y', 'z', 'w'];
const CHANNELS: [char; 4] = ['r', 'g', 'b', 'a'];

pub struct Table {
    /// Of the array, or of a block that has none and so is one row.
    pub name: String,
    pub stride: u64,
    /// The array's present length.
    pub rows: u64,
    capacity: u64,
    is_open: bool,
    /// Whether the columns are a struct's members, and so have a header.
    pub is_struct: bool,
    /// Never empty.
    pub columns: Vec<Column>,
}

pub struct Column {
    /// `at.x`, within the element. Empty in an array of single numbers.
    pub name: String,
    /// Which component of a vector it is.
    axis: Option<usize>,
    /// In the buffer, for row 0.
    pub offset: u64,
    pub scalar: Scalar,
}

impl Table {
    pub fn of(buffer: &Buffer) -> Result<Table> {
        let mut fields = buffer.members.chunk_by(|a, b| a.path[0] == b.path[0]);
        let array = fields.rfind(|field| !field[0].path[0].dimensions.is_empty());
        let members = array.unwrap_or(&buffer.members);
        let outer = array.map(|field| field[0].path[0].dimensions[0]);
        let numbers = |member: &Member| {
            let lengths = member
                .dimensions()
                .skip(array.iter().len())
                .map(|own| own.len);
            lengths.fold(member.ty.components() as u64, u64::saturating_mul)
        };
        let count = members.iter().map(numbers).fold(0, u64::saturating_add);
        if !(1..=MAX_COLUMNS).contains(&count) {
            return Err(format!(
                "a row of `{}` has {count} numbers, and a table takes 1 to {MAX_COLUMNS}",
                buffer.name
            ));
        }
        let mut columns = Vec::new();
        for member in members {
            let mut path = member.path.clone();
            if array.is_some() {
                path[0].name.clear();
                path[0].dimensions.remove(0);
            }
            add_columns(member, &path, String::new(), member.offset, &mut columns);
        }
        // An array of structs inside the element lists each member's numbers together.
        columns.sort_by_cached_key(|(start, _)| *start);
        let is_open = array.is_some()
            && buffer
                .open
                .is_some_and(|open| members[0].offset >= open.start);
        let rows = outer.map_or(1, |outer| outer.len);
        Ok(Table {
            name: array
                .map_or(&buffer.name, |field| &field[0].path[0].name)
                .clone(),
            stride: outer.map_or(0, |outer| outer.stride),
            rows,
            capacity: buffer.capacity().filter(|_| is_open).unwrap_or(rows),
            is_open,
            is_struct: array.is_none() || members[0].path.len() > 1,
            columns: columns.into_iter().map(|(_, column)| column).collect(),
        })
    }

    /// Whether it takes every number of a file, whatever the file's shape.
    pub fn takes_all(&self) -> bool {
        self.columns.len() == 1 && !self.is_struct
    }

    pub fn place(&self, row: u64, column: &Column) -> usize {
        (column.offset + row * self.stride) as usize
    }

    /// `stars[].at.x`, for a message.
    pub fn describe(&self, column: &Column) -> String {
        let index = if self.stride == 0 { "" } else { "[]" };
        let dot = if column.name.starts_with(|c| c != '[') {
            "."
        } else {
            ""
        };
        format!("{}{index}{dot}{}", self.name, column.name)
    }

    /// For a message: how many numbers a row has, and which.
    pub fn describe_row(&self) -> String {
        let names: Vec<_> = self.columns.iter().map(|own| own.name.as_str()).collect();
        let numbers = counted(names.len(), "number");
        match self.takes_all() {
            true => numbers,
            false => format!("{numbers} ({})", glslc_text::list(&names)),
        }
    }

    /// For each column, the place of its name among a file's; `None` if they name no column.
    pub fn match_names(&self, names: &[&str]) -> Result<Option<Vec<usize>>> {
        let mut places: HashMap<String, Vec<usize>> = HashMap::new();
        let mut verbatim: HashMap<&str, Vec<usize>> = HashMap::new();
        for (place, name) in names.iter().enumerate() {
            verbatim.entry(name.trim()).or_default().push(place);
            places.entry(simplified(name)).or_default().push(place);
        }
        let mut alike: HashMap<String, usize> = HashMap::new();
        for column in &self.columns {
            *alike.entry(simplified(&column.name)).or_default() += 1;
        }
        let find = |column: &Column| {
            let spellings = self.spellings(column);
            let found = spellings.iter().find_map(|spelling| places.get(spelling));
            let found = found.map_or(&[][..], Vec::as_slice);
            let written = [
                column.name.clone(),
                format!("{}.{}", self.name, column.name),
            ];
            let exact = written.iter().find_map(|name| verbatim.get(name.as_str()));
            match (found, exact.map(Vec::as_slice)) {
                (_, Some(&[place])) if self.is_struct => Ok(Some(place)),
                (&[], _) => Ok(None),
                (&[place], _) if alike[&simplified(&column.name)] == 1 => Ok(Some(place)),
                (&[place], _) => Err(format!(
                    "its column `{}` may mean several members; write each name exactly",
                    names[place]
                )),
                (&[first, second, ..], _) => Err(format!(
                    "its columns {} and {} may both mean `{}`",
                    first + 1,
                    second + 1,
                    self.describe(column)
                )),
            }
        };
        let found = self.columns.iter().map(find).collect::<Result<Vec<_>>>()?;
        let Some(missing) = found.iter().position(Option::is_none) else {
            return Ok(Some(found.into_iter().flatten().collect()));
        };
        if !self.is_struct || found.iter().all(Option::is_none) {
            return Ok(None);
        }
        Err(format!(
            "it has no column for `{}`: its columns are {}, and a row of `{}` has {}",
            self.columns[missing].name,
            glslc_text::list(names),
            self.name,
            self.describe_row()
        ))
    }

    /// Simplified, the likeliest first.
    fn spellings(&self, column: &Column) -> Vec<String> {
        let mut own = Vec::from_iter(
            Some(simplified(&column.name))
                .filter(|name| name.starts_with(|c: char| !c.is_ascii_digit())),
        );
        if let Some((axis, first)) = column.axis.zip(own.first()) {
            let stem = first[..first.len() - 1].to_string();
            own.push(format!("{stem}{}", CHANNELS[axis]));
            own.extend(self.is_struct.then(|| format!("{stem}{axis}")));
        }
        let array = simplified(&self.name);
        let qualified: Vec<_> = own.iter().map(|name| format!("{array}_{name}")).collect();
        [own, qualified].concat()
    }

    pub fn check_rows(&self, rows: u64) -> Result<()> {
        let what = if self.takes_all() { "number" } else { "row" };
        if rows == 0 {
            return Err(format!("it has no {what}s"));
        }
        if rows <= self.capacity {
            return Ok(());
        }
        let advice = match self.is_open {
            true => "; `count=` in its `#pragma BUFFER` gives it more",
            false => "",
        };
        Err(format!(
            "it has {}, but `{}` has room for {}{advice}",
            counted(rows, what),
            self.name,
            self.capacity
        ))
    }

    /// Makes `bytes` reach over that many rows, unless they are too many.
    pub fn grow(&self, bytes: &mut Vec<u8>, rows: u64) -> bool {
        if (1..=self.capacity).contains(&rows) {
            let last = self
                .columns
                .iter()
                .map(|own| self.place(rows - 1, own) + own.scalar.size() as usize);
            bytes.resize(last.fold(bytes.len(), usize::max), 0);
        }
        rows <= self.capacity
    }

    pub fn finish(&self, bytes: Bytes, rows: u64) -> Result<Loaded> {
        self.check_rows(rows)?;
        let warning = (!self.is_open && rows < self.capacity).then(|| {
            format!(
                "it fills only {rows} of the {} elements of `{}`",
                self.capacity, self.name
            )
        });
        Ok(Loaded {
            bytes,
            length: self.is_open.then_some(rows),
            warning,
        })
    }
}

/// Lower case, with `_` for each run of other signs: `At.X`, `at_x` and `# at x` are alike.
fn simplified(name: &str) -> String {
    let words = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Each with the offset of the value that it is a part of.
fn add_columns(
    member: &Member,
    path: &[Step],
    name: String,
    offset: u64,
    columns: &mut Vec<(u64, Column)>,
) {
    let joined = |name: &str, part: &str| match name.is_empty() || part.is_empty() {
        true => format!("{name}{part}"),
        false => format!("{name}.{part}"),
    };
    let Some((step, rest)) = path.split_first() else {
        let rows = usize::from(member.ty.rows);
        for (index, within) in member.component_offsets().enumerate() {
            let axis = (rows > 1).then_some(index % rows);
            let vector = match member.ty.columns {
                1 => name.clone(),
                _ => format!("{name}[{}]", index / rows),
            };
            let column = Column {
                name: joined(&vector, &String::from_iter(axis.map(|axis| AXES[axis]))),
                axis,
                offset: offset + within,
                scalar: member.ty.scalar,
            };
            columns.push((offset, column));
        }
        return;
    };
    let mut elements = vec![(joined(&name, &step.name), offset)];
    for dimension in &step.dimensions {
        let each = |(name, offset): (String, u64)| {
            (0..dimension.len).map(move |index| {
                (
                    format!("{name}[{index}]"),
                    offset + index * dimension.stride,
                )
            })
        };
        elements = elements.into_iter().flat_map(each).collect();
    }
    for (name, offset) in elements {
        add_columns(member, rest, name, offset, columns);
    }
}
