//! Global constants in the place of a pragma's numbers.

use crate::preprocess::pragma::{Pragma, Word};
use crate::preprocess::token::Token;

/// The value of a name in the code of that program, or of any, as a literal.
pub type Constants<'a> = &'a mut dyn FnMut(Option<&str>, &Token) -> Option<String>;

/// The pragma with their values written out; `None` if it names none.
pub fn written_out(pragma: &Pragma, program: Option<&str>, constants: Constants) -> Option<Pragma> {
    let (mut written, mut has_any) = (pragma.clone(), false);
    // The first word names a parameter or a resource.
    for Word { key, expanded, .. } in written.words.iter_mut().skip(1) {
        let is_size = key
            .as_ref()
            .is_some_and(|key| key.text.eq_ignore_ascii_case("size"));
        let mut value = |token: &Token| {
            let is_ours = is_size && (token.is("x") || token.text.eq_ignore_ascii_case("window"));
            let literal =
                (token.is_identifier() && !is_ours).then(|| constants(program, token))??;
            Some(token.with_code(&format!("({literal})")))
        };
        let mut replace = |token: &Token| {
            let found = value(token).or_else(|| is_size.then(|| sides(token, &mut value))?);
            has_any |= found.is_some();
            found.unwrap_or_else(|| vec![token.clone()])
        };
        *expanded = expanded.iter().flat_map(&mut replace).collect();
    }
    has_any.then_some(written)
}

/// `SIDEx64` is one token.
fn sides(whole: &Token, value: &mut dyn FnMut(&Token) -> Option<Vec<Token>>) -> Option<Vec<Token>> {
    let (mut tokens, mut start) = (Vec::new(), whole.span.start);
    for text in Some(&whole.text)
        .filter(|text| text.contains('x') && *text != "x")?
        .split('x')
    {
        tokens.extend((start > whole.span.start).then(|| whole.with_text("x")));
        let mut side = whole.with_text(text);
        (side.span.start, side.span.end) = (start, (start + text.len() as u32).min(whole.span.end));
        start = (side.span.end + 1).min(whole.span.end);
        match text.bytes().all(|byte| byte.is_ascii_digit()) {
            true => tokens.extend((!text.is_empty()).then_some(side)),
            false => tokens.extend(value(&side)?),
        }
    }
    Some(tokens)
}
