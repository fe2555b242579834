//! Moves a buffer's values from one layout to another, member by member.

use crate::{Dimension, Member};

/// A buffer's bytes, with what they mean.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub members: &'a [Member],
    pub bytes: &'a [u8],
}

impl Values<'_> {
    /// Copies each of these members that it has with the same name and type, as far as both arrays reach.
    pub fn migrate<'m>(self, members: impl IntoIterator<Item = &'m Member>, to: &mut [u8]) {
        for member in members {
            let size = member.ty.scalar.size() as usize;
            self.each_number(member, &mut |source, target| {
                if let Some((value, place)) =
                    (self.bytes.get(source..source + size)).zip(to.get_mut(target..target + size))
                {
                    place.copy_from_slice(value);
                }
            });
        }
    }

    /// Whether all that it has of that member is the same in `other`. Missing bytes are zero.
    pub fn agrees_on(self, member: &Member, other: &[u8]) -> bool {
        let (size, mut agrees) = (member.ty.scalar.size() as usize, true);
        self.each_number(member, &mut |source, target| {
            let byte = |bytes: &[u8], at: usize| bytes.get(at).copied().unwrap_or(0);
            agrees &= (0..size).all(|at| byte(self.bytes, source + at) == byte(other, target + at));
        });
        agrees
    }

    /// Gives its own offset and the member's, of each number that both have.
    fn each_number(self, member: &Member, visit: &mut impl FnMut(usize, usize)) {
        let Some(source) = self.members.iter().find(|source| is_same(source, member)) else {
            return;
        };
        let dimensions: Vec<_> = source.dimensions().zip(member.dimensions()).collect();
        let components: Vec<_> =
            (source.component_offsets().zip(member.component_offsets())).collect();
        each_element(
            &dimensions,
            [source.offset, member.offset],
            &mut |[from, to]| {
                for (source, target) in &components {
                    visit((from + source) as usize, (to + target) as usize);
                }
            },
        );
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
