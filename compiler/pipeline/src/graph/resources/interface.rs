//! The locations of vertex inputs and fragment outputs, also of those that nothing uses.

use glslc_plan::ValueType;
use glslc_semantics::{Module, Storage, Variable, VariableId, interface};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::token::Token;
use std::ops::Range;

/// Far more than any driver has; the driver's own limit is checked later.
const MAX_LOCATIONS: u64 = 1024;

#[derive(Clone, Debug)]
pub struct Port {
    pub variable: VariableId,
    pub name: Token,
    pub ty: ValueType,
    /// `None` if it is no array.
    pub length: Option<u32>,
    pub location: u32,
    /// Its first within that location. An input's is always 0.
    pub component: u32,
    /// Which of the two sources of blending it is.
    index: u32,
}

impl Port {
    pub fn elements(&self) -> u32 {
        self.length.unwrap_or(1)
    }

    pub fn locations(&self) -> Range<u32> {
        self.location..self.location + self.elements() * u32::from(self.ty.columns)
    }

    fn components(&self) -> Range<u32> {
        self.component
            ..self
                .component
                .saturating_add(u32::from(self.ty.rows) * self.ty.scalar.size() as u32 / 4)
    }
}

/// In location order. Those that state none take the first free ones, in declaration order.
pub fn ports(module: &Module, storage: Storage) -> Result<Vec<Port>, Option<Diagnostic>> {
    let (mut placed, mut unplaced) = (Vec::<Port>::new(), Vec::new());
    for (id, variable) in interface::ports(module, storage) {
        let is_placed = variable.qualifiers.entry("location").is_some();
        (if is_placed {
            &mut placed
        } else {
            &mut unplaced
        })
        .push(port(id, variable)?);
    }
    for mut port in unplaced {
        while let Some(taken) = placed
            .iter()
            .find(|other| overlap(other.locations(), port.locations()))
        {
            port.location = taken.locations().end;
        }
        placed.push(port);
    }
    for (index, port) in placed.iter().enumerate() {
        let clashes = |other: &&Port| {
            other.index == port.index
                && overlap(other.locations(), port.locations())
                && overlap(other.components(), port.components())
        };
        if let Some(other) = placed[..index].iter().find(clashes) {
            let (message, taken) = (
                format!(
                    "`{}` and `{}` share a location",
                    other.name.text, port.name.text
                ),
                other.locations(),
            );
            let note = format!("takes the locations {} to {}", taken.start, taken.end - 1);
            return Err(Some(
                port.name
                    .fault(Code::LinkFailed, message)
                    .related(other.name.site(), note),
            ));
        }
    }
    placed.sort_by_key(|port| (port.location, port.component));
    // Only the compiler feeds inputs, so those that share a location can each be given their own.
    let mut free = 0;
    for port in placed.iter_mut().filter(|_| storage == Storage::In) {
        (port.location, port.component) = (port.location.max(free), 0);
        free = port.locations().end;
    }
    Ok(placed)
}

fn port(id: VariableId, variable: &Variable) -> Result<Port, Option<Diagnostic>> {
    let name = &variable.name;
    let unsupported = |what: &str| {
        let fault = name.fault(
            Code::UnsupportedDeclaration,
            format!("`{}` cannot be fed or stored: {what}", name.text),
        );
        Some(fault).filter(|_| !variable.ty.is_unknown())
    };
    let ty = variable
        .ty
        .innermost()
        .value()
        .ok_or_else(|| unsupported("it is no scalar, vector or matrix"))?;
    let lengths: Option<Vec<_>> = variable.ty.lengths().into_iter().collect();
    let lengths = lengths.ok_or_else(|| unsupported("its array has no length"))?;
    let elements = lengths
        .iter()
        .fold(1u64, |all, &length| all.saturating_mul(length.into()));
    let [location, component, index] = ["location", "component", "index"]
        .map(|entry| variable.qualifiers.number(entry).unwrap_or(0));
    if elements.saturating_add(location.into()) > MAX_LOCATIONS {
        return Err(unsupported("no driver has that many locations"));
    }
    let length = (!lengths.is_empty()).then_some(elements as u32);
    Ok(Port {
        variable: id,
        name: name.clone(),
        ty,
        length,
        location,
        component,
        index,
    })
}

fn overlap(one: Range<u32>, other: Range<u32>) -> bool {
    one.start < other.end && other.start < one.end
}
