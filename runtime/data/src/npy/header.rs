//! An array's header. All that it claims is held against the file before anything is allocated.

use super::dtype::{self, Field, Kind};
use super::literal::Literal;
use crate::{MAX_FILE_BYTES, Result};
use bytes::Bytes;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 20;

pub struct Array {
    pub shape: Vec<u64>,
    pub items: u64,
    /// The numbers of one item; never empty.
    pub fields: Vec<Field>,
    pub is_record: bool,
    item_bytes: usize,
    is_fortran: bool,
    pub data: Bytes,
}

impl Array {
    pub fn read(file: &Bytes) -> Result<Array> {
        let (text, start) = header_text(file)?;
        let damaged = || "its header is damaged".to_string();
        let header = Literal::parse(&text).ok_or_else(damaged)?;
        let entry = |name| header.get(name).ok_or_else(damaged);
        let Literal::Flag(is_fortran) = *entry("fortran_order")? else {
            return Err(damaged());
        };
        let shape = dtype::shape(entry("shape")?).ok_or_else(damaged)?;
        let (mut fields, item_bytes) = dtype::fields(entry("descr")?)?;
        let items = shape
            .iter()
            .fold(1, |all: u64, &side| all.saturating_mul(side));
        let (claimed, present) = (
            items.saturating_mul(item_bytes as u64),
            (file.len() - start) as u64,
        );
        if claimed > MAX_FILE_BYTES {
            let (shape, limit) = (spell_shape(&shape), MAX_FILE_BYTES >> 30);
            return Err(format!(
                "its header claims the shape {shape}, which is past the limit of {limit} GiB"
            ));
        }
        if claimed != present {
            let how = if claimed > present {
                "it is truncated"
            } else {
                "it goes on past its end"
            };
            return Err(format!(
                "{how}: the shape {} takes {claimed} bytes, and it has {present}",
                spell_shape(&shape)
            ));
        }
        let data = file.slice(start..);
        fields
            .iter_mut()
            .for_each(|field| field.settle_long_floats(&data, item_bytes));
        if fields.iter().all(|field| field.kind == Kind::Other) {
            return Err("it holds no numbers".into());
        }
        Ok(Array {
            is_record: entry("descr")?.items().is_some(),
            is_fortran,
            shape,
            items,
            fields,
            item_bytes,
            data,
        })
    }

    /// Whether the data is numbers of one type in C's order, and nothing else.
    pub fn is_packed(&self) -> bool {
        !self.is_record && !self.is_transposed()
    }

    fn is_transposed(&self) -> bool {
        self.is_fortran && self.shape.iter().filter(|&&side| side > 1).count() > 1
    }

    /// Each item's bytes, with the last axis changing fastest.
    pub fn in_order(&self) -> impl Iterator<Item = &[u8]> {
        let is_transposed = self.is_transposed();
        (0..self.items).map(move |mut index| {
            if is_transposed {
                let mut rest = std::mem::take(&mut index);
                for &side in self.shape.iter().rev() {
                    (index, rest) = (index * side + rest % side, rest / side);
                }
            }
            &self.data[index as usize * self.item_bytes..][..self.item_bytes]
        })
    }
}

/// With the offset of the data.
fn header_text(file: &[u8]) -> Result<(String, usize)> {
    let (length, at) = match file.strip_prefix(MAGIC) {
        Some(&[1, _, a, b, ..]) => (u16::from_le_bytes([a, b]).into(), 10),
        Some(&[2 | 3, _, a, b, c, d, ..]) => (u32::from_le_bytes([a, b, c, d]) as usize, 12),
        Some(&[version @ 4..=u8::MAX, ..]) => {
            return Err(format!(
                "it has version {version} of NumPy's format, and 3 is the last known"
            ));
        }
        Some(_) => return Err("it is truncated".into()),
        None if file.starts_with(b"PK") => {
            return Err("it is an archive such as `.npz`; save one array with `numpy.save`".into());
        }
        None => {
            return Err(
                "it is no NumPy array: it does not start as `numpy.save` writes one".into(),
            );
        }
    };
    if length > MAX_HEADER_BYTES {
        return Err(format!(
            "its header claims {length} bytes, past the limit of {MAX_HEADER_BYTES}"
        ));
    }
    let text = file.get(at..at + length).ok_or("it is truncated")?;
    Ok((glslc_text::decode_text(text), at + length))
}

/// As Python writes it.
pub fn spell_shape(shape: &[u64]) -> String {
    let sides: Vec<_> = shape.iter().map(u64::to_string).collect();
    format!(
        "({}{})",
        sides.join(", "),
        if sides.len() == 1 { "," } else { "" }
    )
}

pub fn write(descr: &str, shape: &[u64]) -> Vec<u8> {
    let text = format!(
        "{{'descr': {descr}, 'fortran_order': False, 'shape': {}, }}",
        spell_shape(shape)
    );
    let (version, width) = if text.len() < 65000 { (1, 2) } else { (2, 4) };
    let start = MAGIC.len() + 2 + width;
    let end = (start + text.len() + 1).next_multiple_of(64);
    let length = ((end - start) as u32).to_le_bytes();
    let mut file = [MAGIC, &[version, 0], &length[..width], text.as_bytes()].concat();
    file.resize(end - 1, b' ');
    file.push(b'\n');
    file
}
