//! Reads a block as a uniform array of words, for members that std140 would lay out differently.

use super::uniform_blocks::{Field, uniform_block};
use crate::stage::StageCode;
use crate::stage::item::Item;
use glslc_plan::{Member, Scalar};
use glslc_syntax::preprocess::token::{Token, closing};

/// Each use of a member becomes the call of a function that assembles it. For values and plain
/// arrays of them that are only ever indexed.
pub fn view(code: &StageCode, index: usize, fields: &[Field], size: u64) -> Option<Vec<Item>> {
    let old = &code.items[index];
    let block = old.block()?;
    let prefix = format!("glslc_{}", block.name.text.trim_matches('_'));
    let mut functions =
        format!("uint {prefix}_word(int at) {{ return {prefix}[at >> 2][at & 3]; }}");
    let mut members = Vec::new();
    for (number, (field, leaves)) in fields.iter().enumerate() {
        let [member] = leaves[..] else { return None };
        let name = format!("{prefix}_{number}");
        functions += &getter(&prefix, &name, member)?;
        members.push((&field.name, name, !member.path[0].dimensions.is_empty()));
    }
    let rewriter = Rewriter {
        instance: block.instance.as_ref(),
        members,
    };
    let mut items = code.items[..index].to_vec();
    items.extend(uniform_block(
        old,
        &format!("uvec4 {prefix}[{}];", size / 16),
        None,
        &functions,
    )?);
    for item in &code.items[index + 1..] {
        let mut item = item.clone();
        let start = match item.function() {
            Some(function) => function.body,
            None if item.variables().is_empty() => None,
            None => item.tokens.iter().position(|token| token.is("=")),
        };
        if let Some(start) =
            start.filter(|_| item.is_used && (old.is_library() || !item.is_library()))
        {
            // The old names are gone, so a use that this passes over fails to compile.
            let is_local = |name: &Token| {
                item.function()
                    .is_some_and(|function| code.usage.is_local(&function.name.text, &name.text))
            };
            let rewritten = rewriter.rewrite(&item.tokens[start..], &is_local)?;
            item.tokens.splice(start.., rewritten);
        }
        items.push(item);
    }
    Some(items)
}

fn getter(prefix: &str, name: &str, member: &Member) -> Option<String> {
    let (parameter, step) = match (&member.path[..], &member.path[0].dimensions[..]) {
        ([_], []) => ("", String::new()),
        ([_], [array]) => ("int index", format!(" + index * {}", array.stride / 4)),
        _ => return None,
    };
    let component = |(column, row): (u8, u8)| {
        let word = |extra: u64| {
            format!(
                "{prefix}_word({}{step})",
                (member.offset + member.component_offset(column, row)) / 4 + extra
            )
        };
        Some(match member.ty.scalar {
            Scalar::Float => format!("uintBitsToFloat({})", word(0)),
            Scalar::Double => format!("packDouble2x32(uvec2({}, {}))", word(0), word(1)),
            Scalar::Int | Scalar::Uint | Scalar::Bool => word(0),
            Scalar::Int64 | Scalar::Uint64 => return None,
        })
    };
    let ty = member.ty;
    let components: Option<Vec<_>> = (0..ty.columns)
        .flat_map(|column| (0..ty.rows).map(move |row| (column, row)))
        .map(component)
        .collect();
    Some(format!(
        "{ty} {name}({parameter}) {{ return {ty}({}); }}",
        components?.join(", ")
    ))
}

struct Rewriter<'a> {
    instance: Option<&'a Token>,
    /// Each member with its getter, and whether it is an array.
    members: Vec<(&'a Token, String, bool)>,
}

impl Rewriter<'_> {
    fn rewrite(
        &self,
        mut tokens: &[Token],
        is_local: &dyn Fn(&Token) -> bool,
    ) -> Option<Vec<Token>> {
        let mut out: Vec<Token> = Vec::new();
        while let Some(token) = tokens.split_off_first() {
            let is_free = token.is_identifier() && !out.last().is_some_and(|last| last.is("."));
            let member = match self.instance {
                Some(instance) if is_free && token.text == instance.text && !is_local(token) => {
                    Some(&tokens.split_off(..2)?[1])
                }
                None if is_free && !is_local(token) => Some(token),
                _ => None,
            };
            match member.and_then(|member| {
                self.members
                    .iter()
                    .find(|(name, ..)| name.text == member.text)
            }) {
                None if self.instance.is_some() && member.is_some() => return None,
                None => out.push(token.clone()),
                Some((_, getter, false)) => out.extend(token.with_code(&format!("{getter}()"))),
                Some((_, getter, true)) => {
                    let close = tokens
                        .first()
                        .filter(|open| open.is("["))
                        .and_then(|_| closing(tokens, 0))?;
                    out.extend(token.with_code(&format!("{getter}(int(")));
                    out.extend(self.rewrite(&tokens.split_off(..=close)?[1..close], is_local)?);
                    out.extend(token.with_code("))"));
                }
            }
        }
        Some(out)
    }
}
