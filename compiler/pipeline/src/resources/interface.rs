//! The locations of vertex inputs and fragment outputs, also of those that nothing uses.

use crate::driver::constant::Constants;
use crate::stage::item::{Storage, layout_entry};
use crate::stage::types::value_type;
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;

/// Far more than any driver has; the driver's own limit is checked later.
const MAX_LOCATIONS: u64 = 1024;

#[derive(Clone, Debug)]
pub struct Port {
    pub item: usize,
    pub name: Token,
    pub ty: ValueType,
    /// `None` if it is no array.
    pub length: Option<u32>,
    pub location: u32,
}

impl Port {
    pub fn elements(&self) -> u32 {
        self.length.unwrap_or(1)
    }

    pub fn locations(&self) -> std::ops::Range<u32> {
        self.location..self.location + self.elements() * u32::from(self.ty.columns)
    }
}

/// In location order. Those that state none take the first free ones, in declaration order.
pub fn ports(stage: Constants, storage: Storage) -> Result<Vec<Port>, Option<Diagnostic>> {
    let (mut placed, mut unplaced) = (Vec::<Port>::new(), Vec::new());
    for (index, item) in stage.code.items.iter().enumerate() {
        let Some(variable) = item.interface(storage) else {
            continue;
        };
        let unsupported = |what: &str| {
            Some(variable.name.fault(
                Code::UnsupportedDeclaration,
                format!("`{}` cannot be fed or stored: {what}", variable.name.text),
            ))
        };
        let ty = value_type(&variable.ty.text)
            .ok_or_else(|| unsupported("it is no scalar, vector or matrix"))?;
        let lengths = stage
            .lengths(&variable.dimensions)
            .ok_or_else(|| unsupported("its array has no length"))?;
        let elements = lengths
            .iter()
            .fold(1u64, |all, length| all.saturating_mul(*length));
        let location = layout_entry(&item.layout, "location")
            .map(|entry| stage.integer(&entry.value).ok_or(None))
            .transpose()?;
        if elements.saturating_add(location.unwrap_or(0)) > MAX_LOCATIONS {
            return Err(unsupported("no driver has that many locations"));
        }
        if storage == Storage::In && layout_entry(&item.layout, "component").is_some() {
            return Err(unsupported(
                "each vertex input needs a location to itself, without `component`",
            ));
        }
        let length = (!lengths.is_empty()).then_some(elements as u32);
        let port = Port {
            item: index,
            name: variable.name.clone(),
            ty,
            length,
            location: location.unwrap_or(0) as u32,
        };
        if location.is_some() {
            placed.push(port)
        } else {
            unplaced.push(port)
        }
    }
    for mut port in unplaced {
        while let Some(taken) = placed.iter().find(|other| overlap(other, &port)) {
            port.location = taken.locations().end;
        }
        placed.push(port);
    }
    for (index, port) in placed.iter().enumerate() {
        let may_share = ["component", "index"].iter().any(|name| {
            stage
                .code
                .items
                .iter()
                .any(|item| layout_entry(&item.layout, name).is_some())
        });
        if let Some(other) = placed[..index]
            .iter()
            .find(|other| !may_share && overlap(other, port))
        {
            let message = format!(
                "`{}` and `{}` share a location",
                other.name.text, port.name.text
            );
            let taken = other.locations();
            return Err(Some(port.name.fault(Code::LinkFailed, message).related(
                other.name.site(),
                format!("takes the locations {} to {}", taken.start, taken.end - 1),
            )));
        }
    }
    placed.sort_by_key(|port| port.location);
    Ok(placed)
}

fn overlap(a: &Port, b: &Port) -> bool {
    a.locations().start < b.locations().end && b.locations().start < a.locations().end
}
