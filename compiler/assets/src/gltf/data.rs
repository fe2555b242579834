//! A glTF file's buffers and accessors, with every index and range checked.

use crate::{Fault, Files, Result, locate};
use base64::Engine;
use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index, Root, buffer, root::Get};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub struct Data<'a> {
    pub root: &'a Root,
    buffers: Vec<Result<Cow<'a, [u8]>>>,
}

/// The bytes behind a URI, and a name for them.
pub fn fetch(uri: &str, model: &Path, files: &mut Files) -> (Result<Vec<u8>>, PathBuf) {
    if let Some(inline) = uri.strip_prefix("data:") {
        let encoded = inline
            .split_once(";base64,")
            .map(|(_, encoded)| encoded.trim_end_matches('='));
        let bytes = encoded.and_then(|encoded| {
            base64::engine::general_purpose::STANDARD_NO_PAD
                .decode(encoded)
                .ok()
        });
        return (
            bytes.ok_or("its embedded data is not base64".into()),
            "embedded data".into(),
        );
    }
    let decoded = locate(
        model,
        &percent_encoding::percent_decode_str(uri).decode_utf8_lossy(),
    );
    let path = Some(locate(model, uri))
        .filter(|literal| literal.is_file() && !decoded.is_file())
        .unwrap_or(decoded);
    (files.read(&path), path)
}

impl<'a> Data<'a> {
    pub fn new(
        root: &'a Root,
        binary_chunk: Option<&'a [u8]>,
        model: &Path,
        files: &mut Files,
    ) -> Self {
        let load = |buffer: &buffer::Buffer| match &buffer.uri {
            Some(uri) => {
                let (bytes, name) = fetch(uri, model, files);
                bytes.map(Cow::Owned).map_err(|fault| {
                    Fault::Broken(format!(
                        "cannot read its buffer `{}`: {}",
                        name.display(),
                        fault.reason()
                    ))
                })
            }
            None => binary_chunk
                .map(Cow::Borrowed)
                .ok_or("a buffer has no data".into()),
        };
        Data {
            root,
            buffers: root.buffers.iter().map(load).collect(),
        }
    }

    pub fn get<T>(&self, index: Index<T>) -> Result<&'a T>
    where
        Root: Get<T>,
    {
        let kind = std::any::type_name::<T>()
            .rsplit("::")
            .next()
            .unwrap_or_default()
            .to_lowercase();
        self.root.get(index).ok_or_else(|| {
            format!(
                "it refers to {kind} {}, which it does not have",
                index.value()
            )
            .into()
        })
    }

    pub fn view(&self, index: Index<buffer::View>) -> Result<&[u8]> {
        let view = self.get(index)?;
        self.get(view.buffer)?;
        let buffer = self.buffers[view.buffer.value()]
            .as_ref()
            .map_err(Fault::clone)?;
        let bytes = buffer
            .get(view.byte_offset.map_or(0, |offset| offset.0 as usize)..)
            .and_then(|rest| rest.get(..view.byte_length.0 as usize));
        bytes.ok_or_else(|| {
            format!(
                "buffer view {} passes the end of its buffer, which may be truncated",
                index.value()
            )
            .into()
        })
    }

    pub fn count(&self, index: Index<Accessor>) -> Result<usize> {
        Ok(self.get(index)?.count.0 as usize)
    }

    /// Each element, with `padding` for the components that it lacks. Its count has been reserved.
    pub fn read<const N: usize, T: Clone>(
        &self,
        index: Index<Accessor>,
        padding: [f64; N],
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        self.read_some(index, None, padding, convert)
    }

    /// `picks` ascend, and are below the accessor's count.
    pub fn read_some<const N: usize, T: Clone>(
        &self,
        index: Index<Accessor>,
        picks: Option<&[u32]>,
        padding: [f64; N],
        convert: impl Fn([f64; N]) -> T,
    ) -> Result<Vec<T>> {
        let accessor = self.get(index)?;
        let (Checked::Valid(GenericComponentType(component)), Checked::Valid(ty)) =
            (&accessor.component_type, &accessor.type_)
        else {
            return Err(format!("accessor {} has an unknown type", index.value()).into());
        };
        let count = accessor.count.0 as usize;
        let wanted = picks.map_or(count, <[u32]>::len);
        let size = component.size() * ty.multiplicity();
        let element = |bytes: &[u8]| {
            let mut values = padding;
            values
                .iter_mut()
                .zip(bytes.chunks(component.size()))
                .for_each(|(value, bytes)| *value = number(*component, accessor.normalized, bytes));
            convert(values)
        };
        let mut elements = match accessor.buffer_view {
            Some(view) => {
                let stride = self
                    .get(view)?
                    .byte_stride
                    .map_or(size, |stride| stride.0)
                    .max(size);
                let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
                let bytes = self.range(view, offset, count, stride, size)?;
                (0..wanted)
                    .map(|at| picks.map_or(at, |picks| picks[at] as usize))
                    .map(|at| element(&bytes[at * stride..][..size]))
                    .collect()
            }
            None => vec![element(&vec![0; size]); wanted],
        };
        if let Some(sparse) = &accessor.sparse {
            let Checked::Valid(IndexComponentType(kind)) = sparse.indices.component_type else {
                return Err("a sparse accessor has an unknown index type".into());
            };
            let changed = sparse.count.0 as usize;
            let packed = |view, offset, size| {
                self.range(view, offset, changed, size, size)
                    .map(|bytes| bytes.chunks(size))
            };
            let (places, values) = (&sparse.indices, &sparse.values);
            let places = packed(places.buffer_view, places.byte_offset.0, kind.size())?;
            for (place, bytes) in
                places.zip(packed(values.buffer_view, values.byte_offset.0, size)?)
            {
                let place = number(kind, false, place) as u32;
                if place as usize >= count {
                    return Err("a sparse accessor changes an element that it does not have".into());
                }
                if let Ok(at) =
                    picks.map_or(Ok(place as usize), |picks| picks.binary_search(&place))
                {
                    elements[at] = element(bytes);
                }
            }
        }
        Ok(elements)
    }

    /// The bytes of `count` elements.
    fn range(
        &self,
        view: Index<buffer::View>,
        offset: u64,
        count: usize,
        stride: usize,
        size: usize,
    ) -> Result<&[u8]> {
        let length = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = self
            .view(view)?
            .get(offset as usize..)
            .and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| {
            format!("an accessor passes the end of buffer view {}", view.value()).into()
        })
    }
}

fn number(component: ComponentType, is_normalized: bool, bytes: &[u8]) -> f64 {
    let bits = bytes
        .iter()
        .rev()
        .fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    let (value, largest) = match component {
        ComponentType::F32 => return f32::from_bits(bits).into(),
        ComponentType::I8 => (f64::from(bits as i8), 127.0),
        ComponentType::I16 => (f64::from(bits as i16), 32767.0),
        ComponentType::U8 => (bits.into(), 255.0),
        ComponentType::U16 => (bits.into(), 65535.0),
        ComponentType::U32 => (bits.into(), u32::MAX.into()),
    };
    if is_normalized {
        (value / largest).max(-1.0)
    } else {
        value
    }
}
