//! Reads what `write` writes. A member that the file leaves out keeps its initial value.

use super::fields;
use crate::number::{Number, misfit};
use crate::{Loaded, Result, counted};
use glslc_plan::{Buffer, Dimension, Member};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

pub fn read(buffer: &Buffer, initial: &[u8], file: &[u8]) -> Result<Loaded> {
    let text = glslc_text::decode_text(file);
    // Each value stays text until its type is known, so that it is rounded once.
    let whole: &RawValue =
        serde_json::from_str(&text).map_err(|error| format!("it is not JSON: {error}"))?;
    let mut reader = Reader {
        buffer,
        text: &text,
        bytes: initial.to_vec(),
        length: None,
        warning: None,
    };
    let arrays = fields(&buffer.members, 0).filter(|field| !field[0].path[0].dimensions.is_empty());
    match arrays.last().filter(|_| whole.get().starts_with('[')) {
        Some(array) => reader.field(array, 0, 0, whole)?,
        None => reader.object(&buffer.members, 0, 0, whole)?,
    }
    Ok(Loaded {
        bytes: reader.bytes.into(),
        length: reader.length,
        warning: reader.warning,
    })
}

struct Reader<'a> {
    buffer: &'a Buffer,
    text: &'a str,
    bytes: Vec<u8>,
    length: Option<u64>,
    warning: Option<String>,
}

impl Reader<'_> {
    fn fault(&self, value: &RawValue, why: String) -> String {
        let before = &self.text[..value.get().as_ptr() as usize - self.text.as_ptr() as usize];
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        format!(
            "line {}, column {}: {why}",
            before.matches('\n').count() + 1,
            column + 1
        )
    }

    /// The members share the first `depth` steps, whose indices put them `shift` bytes along.
    fn object(
        &mut self,
        members: &[Member],
        depth: usize,
        shift: u64,
        value: &RawValue,
    ) -> Result<()> {
        let name = |field: &[Member]| field[0].path[depth].name.clone();
        let names = || Vec::from_iter(fields(members, depth).map(name));
        let listed = || glslc_text::list(&Vec::from_iter(names().iter().map(String::as_str)));
        let entries: BTreeMap<String, &RawValue> = serde_json::from_str(value.get())
            .map_err(|_| self.fault(value, format!("expected an object with {}", listed())))?;
        for (key, value) in entries {
            let field = fields(members, depth).find(|field| field[0].path[depth].name == key);
            let unknown = || {
                self.fault(
                    value,
                    format!("there is no member `{key}`; the members are {}", listed()),
                )
            };
            self.field(field.ok_or_else(unknown)?, depth, shift, value)?;
        }
        Ok(())
    }

    fn field(
        &mut self,
        field: &[Member],
        depth: usize,
        shift: u64,
        value: &RawValue,
    ) -> Result<()> {
        let step = &field[0].path[depth];
        let Some((&outer, inner)) = step.dimensions.split_first().filter(|_| depth == 0) else {
            return self.array(field, depth, &step.dimensions, shift, value);
        };
        let is_open = self
            .buffer
            .open
            .is_some_and(|open| field[0].offset >= open.start);
        let room = self
            .buffer
            .capacity()
            .filter(|_| is_open)
            .unwrap_or(outer.len);
        let items = self.list(value, &step.name)?;
        let (given, name) = (items.len() as u64, &step.name);
        if given > room || given == 0 && room > 0 {
            let why = format!(
                "this has {}, but `{name}` takes 1 to {room}",
                counted(given, "element")
            );
            return Err(self.fault(value, why));
        }
        if is_open {
            self.length = Some(given);
        } else if given < room {
            self.warning = Some(format!(
                "it fills only {given} of the {room} elements of `{name}`"
            ));
        }
        (0..)
            .zip(items)
            .try_for_each(|(index, item)| self.array(field, 0, inner, index * outer.stride, item))
    }

    fn array(
        &mut self,
        field: &[Member],
        depth: usize,
        dimensions: &[Dimension],
        shift: u64,
        value: &RawValue,
    ) -> Result<()> {
        let member = &field[0];
        match dimensions {
            [] if member.path.len() > depth + 1 => self.object(field, depth + 1, shift, value),
            [] => self.value(member, member.offset + shift, value),
            [outer, inner @ ..] => {
                let items = self.exactly(outer.len, value, &member.path[depth].name)?;
                (0..).zip(items).try_for_each(|(index, item)| {
                    self.array(field, depth, inner, shift + index * outer.stride, item)
                })
            }
        }
    }

    fn value(&mut self, member: &Member, start: u64, value: &RawValue) -> Result<()> {
        let (ty, name) = (member.ty, &member.path[member.path.len() - 1].name);
        let mut numbers = vec![value];
        for count in [ty.columns, ty.rows].into_iter().filter(|&count| count > 1) {
            let parts = numbers
                .iter()
                .map(|part| self.exactly(count.into(), part, name));
            numbers = parts.collect::<Result<Vec<_>>>()?.concat();
        }
        for (number, offset) in numbers.into_iter().zip(member.component_offsets()) {
            let (at, text) = ((start + offset) as usize, number.get().trim_matches('"'));
            self.bytes
                .resize(self.bytes.len().max(at + ty.scalar.size() as usize), 0);
            let read = Number::parse(text, ty.scalar).ok_or_else(|| {
                self.fault(
                    number,
                    match text {
                        "null" => format!(
                            "`null` is ambiguous for `{name}`; write \"nan\", \"inf\" or a number"
                        ),
                        _ => format!("expected a number for `{name}`"),
                    },
                )
            })?;
            (read.store(ty.scalar, &mut self.bytes[at..]))
                .ok_or_else(|| self.fault(number, misfit(text, ty.scalar, name)))?;
        }
        Ok(())
    }

    fn list<'v>(&self, value: &'v RawValue, name: &str) -> Result<Vec<&'v RawValue>> {
        serde_json::from_str(value.get())
            .map_err(|_| self.fault(value, format!("expected an array for `{name}`")))
    }

    fn exactly<'v>(
        &self,
        count: u64,
        value: &'v RawValue,
        name: &str,
    ) -> Result<Vec<&'v RawValue>> {
        let items = self.list(value, name)?;
        match items.len() as u64 == count {
            true => Ok(items),
            false => Err(self.fault(
                value,
                format!(
                    "this has {}, but `{name}` has {count}",
                    counted(items.len(), "element")
                ),
            )),
        }
    }
}
