//! Finds the calls of `<parallel>`, which stand in a program's block in place of a stage.

use crate::library::is_parallel_name;
use crate::preprocess::token::Token;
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
            let Some(close) = closing_parenthesis(code, index + 1) else {
                break;
            };
            calls.push(index..close + 1);
        }
    }
    calls
}

/// Other brackets do not count, as in a macro's call.
fn closing_parenthesis(code: &[Token], open: usize) -> Option<usize> {
    let mut depth = 0;
    (open..code.len()).find(|&index| {
        depth += i32::from(code[index].is("(")) - i32::from(code[index].is(")"));
        depth == 0
    })
}
