//! Finds the calls of `<parallel>`, which stand in a program's block in place of a stage.

use crate::library::is_parallel_name;
use crate::preprocess::token::{Token, closing};
use std::ops::Range;

/// Each from its name through its `)`. A call that is misspelt, or lacks its `#include`, is one too.
pub fn find(code: &[Token]) -> Vec<Range<usize>> {
    let mut calls: Vec<Range<usize>> = Vec::new();
    let mut depth = 0;
    for (index, token) in code.iter().enumerate() {
        depth += token.depth_change();
        let last_end = calls.last().map_or(0, |call| call.end);
        if index < last_end
            || !is_parallel_name(&token.text)
            || !code.get(index + 1).is_some_and(|next| next.is("("))
        {
            continue;
        }
        let starts_item = index == last_end || code[index - 1].is(";") || code[index - 1].is("}");
        if token.is_library || depth == 0 && starts_item {
            calls.extend(closing(code, index + 1).map(|close| index..close + 1));
        }
    }
    calls
}
