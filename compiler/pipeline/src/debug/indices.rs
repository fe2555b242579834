//! Checks each index into a storage block's arrays.

use super::Sites;
use crate::driver::constant::Constants;
use crate::stage::item::{Block, Storage, Variable};
use glslc_plan::SiteKind;
use glslc_syntax::preprocess::token::{Token, closing, spell};

pub struct IndexChecker<'a, 's> {
    pub stage: Constants<'a>,
    pub function: &'a str,
    pub sites: &'a mut Sites<'s>,
}

impl<'a> IndexChecker<'a, '_> {
    pub fn rewrite(&mut self, mut tokens: &[Token]) -> Vec<Token> {
        let mut out: Vec<Token> = Vec::new();
        while let Some(token) = tokens.first() {
            let is_free = token.is_identifier() && !out.last().is_some_and(|last| last.is("."));
            let length = is_free
                .then(|| self.block_of(token))
                .flatten()
                .and_then(|block| self.access(block, tokens, &mut out));
            out.extend(length.is_none().then(|| token.clone()));
            tokens = &tokens[length.unwrap_or(1)..];
        }
        out
    }

    fn block_of(&self, name: &Token) -> Option<&'a Block> {
        let code = self.stage.code;
        let block = code
            .declaring(&name.text)
            .find_map(|(_, item)| item.block())?;
        (block.storage == Storage::Buffer && !code.usage.is_local(self.function, &name.text))
            .then_some(block)
    }

    /// Writes out the chain of members and indices at the start of `tokens`, and returns its length.
    fn access(
        &mut self,
        block: &'a Block,
        tokens: &[Token],
        out: &mut Vec<Token>,
    ) -> Option<usize> {
        let member = |members: &'a [Variable], at: usize| {
            members.iter().find(|member| {
                tokens
                    .get(at)
                    .is_some_and(|name| name.text == member.name.text)
            })
        };
        let is = |at: usize, text: &str| tokens.get(at).is_some_and(|token| token.is(text));
        let (mut chain, mut at) = (vec![tokens[0].clone()], 1);
        let (mut dimensions, mut members) = match &block.instance {
            Some(_) => (&block.dimensions[..], &block.members[..]),
            None => self.inside(member(&block.members, 0)?),
        };
        loop {
            if let ([length, inner @ ..], true) = (dimensions, is(at, "[")) {
                let close = closing(tokens, at)?;
                chain.push(tokens[at].clone());
                chain.extend(self.checked(&tokens[..at], length, &tokens[at + 1..close], block));
                chain.push(tokens[close].clone());
                (dimensions, at) = (inner, close + 1);
            } else if let Some(field) =
                member(members, at + 1).filter(|_| is(at, ".") && dimensions.is_empty())
            {
                chain.extend_from_slice(&tokens[at..at + 2]);
                ((dimensions, members), at) = (self.inside(field), at + 2);
            } else {
                // `.length()` must stay a constant, and reads no element.
                out.extend(if is(at, ".") && is(at + 1, "length") {
                    tokens[..at].to_vec()
                } else {
                    chain
                });
                return Some(at);
            }
        }
    }

    fn inside(&self, variable: &'a Variable) -> (&'a [Vec<Token>], &'a [Variable]) {
        let structure = self
            .stage
            .code
            .declaring(&variable.ty.text)
            .find_map(|(_, item)| item.structure());
        (
            &variable.dimensions,
            structure.map_or(&[], |structure| &structure.members),
        )
    }

    fn checked(
        &mut self,
        array: &[Token],
        length: &[Token],
        index: &[Token],
        block: &Block,
    ) -> Vec<Token> {
        let inner = self.rewrite(index);
        let is_literal = matches!(index, [only] if !only.is_identifier());
        let chooses_block = array.len() == 1 && block.instance.is_some();
        let has_effects = array.iter().any(|token| {
            matches!(token.text.as_str(), "(" | "++" | "--") || token.text.ends_with('=')
        });
        let count = match length {
            [] if has_effects => None,
            [] => Some([array, &array[0].with_code(".length()")].concat()),
            // The driver has checked a literal, and a block's index must stay as uniform as it is.
            _ if is_literal || chooses_block => None,
            _ => self
                .stage
                .integer(length)
                .map(|count| array[0].with_code(&count.to_string())),
        };
        let Some(count) = count else { return inner };
        let id = self.sites.add(&array[0], SiteKind::Index(spell(array)));
        let origin = &array[0];
        [
            origin.with_code("glslc_index(int(("),
            inner,
            origin.with_code(")),"),
            count,
            origin.with_code(&format!(", {id}u)")),
        ]
        .concat()
    }
}
