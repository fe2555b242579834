//! Moves a buffer's values from one layout to another, member by member.

use glslc_plan::{Buffer, Dimension, Member};

/// Copies each member that has the same name and type in both, as far as both arrays reach.
pub fn migrate(old: &Buffer, from: &[u8], new: &Buffer, to: &mut [u8]) {
    // Atomic counters have no members.
    if old.members.is_empty() && new.members.is_empty() {
        let len = from.len().min(to.len());
        to[..len].copy_from_slice(&from[..len]);
    }
    for member in &new.members {
        let Some(source) = old.members.iter().find(|source| is_same(source, member)) else {
            continue;
        };
        let dimensions: Vec<_> = source.dimensions().zip(member.dimensions()).collect();
        let column_and_row = (0..member.ty.columns)
            .flat_map(|column| (0..member.ty.rows).map(move |row| (column, row)));
        let components: Vec<_> = column_and_row
            .map(|(column, row)| {
                [source, member].map(|member| member.component_offset(column, row))
            })
            .collect();
        let size = member.ty.scalar.size() as usize;
        each_element(&dimensions, [source.offset, member.offset], &mut |starts| {
            for offsets in &components {
                let [source, target] = [0, 1].map(|side| (starts[side] + offsets[side]) as usize);
                if let Some((value, place)) = from
                    .get(source..source + size)
                    .zip(to.get_mut(target..target + size))
                {
                    place.copy_from_slice(value);
                }
            }
        });
    }
}

fn is_same(a: &Member, b: &Member) -> bool {
    fn steps(member: &Member) -> impl Iterator<Item = (&str, usize)> {
        member
            .path
            .iter()
            .map(|step| (step.name.as_str(), step.dimensions.len()))
    }
    a.ty == b.ty && steps(a).eq(steps(b))
}

/// Gives the old and the new offset of each element that both layouts have.
fn each_element(
    dimensions: &[(Dimension, Dimension)],
    [from, to]: [u64; 2],
    visit: &mut impl FnMut([u64; 2]),
) {
    let Some(((old, new), inner)) = dimensions.split_first() else {
        return visit([from, to]);
    };
    for index in 0..old.len.min(new.len) {
        each_element(
            inner,
            [from + index * old.stride, to + index * new.stride],
            visit,
        );
    }
}
