//! Says what a syntax error lacks, by trying small repairs until the parser gets further.

use super::foreign;
use crate::stage::emit::Shader;
use crate::stage::outline::QUALIFIERS;
use crate::stage::{StageCode, builtins, types};
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::preprocess::token::{Token, TokenKind, closing};
use glslc_syntax::source::Sources;

/// A repair counts only if the parser then gets this many tokens further.
const PROGRESS: usize = 4;

/// Words that GLSL keeps for itself without using them, and that make tempting names.
const RESERVED: &str = "active asm cast class common enum extern external filter fixed goto half inline input interface long \
    namespace noinline output partition public resource short sizeof static superp template this typedef union unsigned using";

/// The keywords that a name may follow: `Foo x` is no `for x`.
const BEFORE_NAME: [&str; 6] = ["case", "do", "else", "precision", "return", "struct"];

struct Repair {
    replaced: std::ops::Range<usize>,
    with: Vec<Token>,
    fault: Diagnostic,
}

/// Explains the error at token `at`, and mends `shader` if it can, which the flag tells.
pub fn diagnose(
    shader: &mut Shader,
    at: usize,
    code: &StageCode,
    sources: &Sources,
    first_error: &dyn Fn(&Shader) -> Option<usize>,
) -> (Diagnostic, bool) {
    let tokens = &shader.tokens;
    let unclosed = unclosed_brace(tokens, sources);
    // With a `}` missing, the parser stumbles only at the next function or at the end.
    if let Some(fault) = unclosed.clone().filter(|_| {
        tokens
            .get(at)
            .is_none_or(|token| token.is("{") || token.is("layout"))
    }) {
        return (fault, false);
    }
    let mut best: Option<(usize, Shader, Diagnostic)> = None;
    for Repair {
        replaced,
        with,
        fault,
    } in repairs(tokens, at, code, sources)
    {
        let mut mended = shader.clone();
        mended.tokens.splice(replaced, with);
        let reach = first_error(&mended).unwrap_or(usize::MAX);
        let ends_statement = mended.tokens.get(at + 1).is_some_and(|next| next.is(";"));
        let enough = at + if ends_statement { 1 } else { PROGRESS };
        if reach > best.as_ref().map_or(enough, |(reach, ..)| reach + 1) {
            best = Some((reach, mended, fault));
        }
        if reach == usize::MAX {
            break;
        }
    }
    if let Some((_, mended, fault)) = best {
        *shader = mended;
        return (fault, true);
    }
    let fault = match (unclosed, tokens.get(at), tokens.last()) {
        (Some(fault), ..) => return (fault, false),
        (_, Some(_), _) => unexpected(tokens, at),
        (_, _, last) => Code::Syntax.at(
            last.map_or(code.span, Token::site),
            "the stage's code ends in the middle of a declaration",
        ),
    };
    (fault, drop_function_body(&mut shader.tokens, at))
}

fn unexpected(tokens: &[Token], at: usize) -> Diagnostic {
    let token = &tokens[at];
    let before = |count: usize| {
        at.checked_sub(count)
            .map_or("", |index| tokens[index].text.as_str())
    };
    let fault = token.fault(Code::Syntax, format!("unexpected `{}`", token.text));
    match (before(2), before(1), token.text.as_str()) {
        ("(", ty, ")") if types::is_type(ty) => {
            fault.help(format!("GLSL has no casts; write `{ty}(value)`"))
        }
        (.., "attribute") => fault.help("core GLSL writes `in`"),
        (.., "varying") => {
            fault.help("core GLSL writes `out` in the vertex stage, and `in` in the fragment stage")
        }
        (_, "*", "*") => fault.help("a power is `pow(a, b)`"),
        (_, "==" | "!=", "=") => fault.help("GLSL compares with `==` and `!=`"),
        (_, "-", ">") => fault.help("GLSL has no pointers; write `.`"),
        (_, ty, "&" | "*") if types::is_type(ty) => {
            fault.help("GLSL has no pointers or references; a parameter can be `inout`")
        }
        (_, keyword @ ("if" | "for" | "while" | "switch"), _) => {
            fault.help(format!("`{keyword}` is followed by parentheses"))
        }
        (.., ";") if token.call.is_some() => {
            fault.help("a `#define` ends with its line, and needs no `;`")
        }
        (_, ",", ")") => fault.help("a value is missing after the `,`"),
        _ if token.kind == TokenKind::Number && token.text.parse::<f64>().is_err() => {
            fault.help("if this is a number and a name, an operator is missing between them")
        }
        _ => fault,
    }
}

/// The likeliest first.
fn repairs(tokens: &[Token], at: usize, code: &StageCode, sources: &Sources) -> Vec<Repair> {
    let line = |token: &Token| (token.site().file, sources.line(token.site()));
    let starts_line = |index: usize| {
        index > 0
            && tokens
                .get(index)
                .is_none_or(|token| line(token) != line(&tokens[index - 1]))
    };
    let insert = |index: usize, text: &str| {
        let previous = tokens.get(index.checked_sub(1)?)?;
        let fault = Code::Syntax.at(
            previous.site(),
            format!(
                "expected `{text}` after `{}`",
                sources.text(previous.site())
            ),
        );
        let fault = fault
            .label(format!("add `{text}` after this"))
            .fix(previous.site().after(), text);
        Some(Repair {
            replaced: index..index,
            with: vec![previous.with_text(text)],
            fault,
        })
    };
    // `fi (…) statement` parses as a call until its parentheses end.
    let mut depth = 0;
    let opening = tokens[..at].iter().rposition(|token| {
        depth += token.depth_change();
        depth >= 0
    });
    let callee = opening
        .filter(|&open| tokens[open].is("("))
        .and_then(|open| open.checked_sub(1));
    let callee =
        callee.filter(|&name| !builtins::FUNCTIONS.contains_key(tokens[name].text.as_str()));
    let mut repairs = Vec::from_iter(callee.and_then(|name| misspelt_word(tokens, name, code)));
    // The next line may begin as if it went on with the unfinished one.
    repairs.extend(
        (at.saturating_sub(2)..=at)
            .rev()
            .find(|&index| starts_line(index))
            .and_then(|index| insert(index, ";")),
    );
    repairs.extend(reserved_word(tokens, at));
    repairs.extend(
        (at.saturating_sub(1)..=at).find_map(|index| struct_used_early(tokens, index, code)),
    );
    repairs.extend(
        (at.saturating_sub(2)..=at)
            .rev()
            .filter_map(|index| misspelt_word(tokens, index, code)),
    );
    let in_parentheses = tokens[..at]
        .iter()
        .rev()
        .take_while(|token| !matches!(token.text.as_str(), ";" | "{" | "}"))
        .map(Token::depth_change)
        .sum::<isize>()
        > 0;
    let order = if in_parentheses {
        [",", ")", "]", ";"]
    } else {
        [";", ",", ")", "]"]
    };
    repairs.extend(order.into_iter().filter_map(|text| insert(at, text)));
    repairs.extend(tokens.get(at).map(|token| {
        Repair {
            replaced: at..at + 1,
            with: Vec::new(),
            fault: Some(unexpected(tokens, at))
                .filter(|fault| !fault.help.is_empty())
                .unwrap_or_else(|| unexpected(tokens, at).fix(token.site(), "")),
        }
    }));
    repairs
}

fn reserved_word(tokens: &[Token], at: usize) -> Option<Repair> {
    let word = tokens.get(at)?;
    let is_reserved = RESERVED
        .split(' ')
        .chain(QUALIFIERS)
        .any(|reserved| word.is(reserved));
    let is_named = |index: usize| !tokens.get(index + 1).is_some_and(Token::is_identifier);
    let rename = |(index, token): (usize, &Token)| {
        if token.text == word.text && is_named(index) {
            token.with_text(format!("{}_", token.text))
        } else {
            token.clone()
        }
    };
    (is_reserved && is_named(at)).then(|| Repair {
        replaced: 0..tokens.len(),
        with: tokens.iter().enumerate().map(rename).collect(),
        fault: word.fault(
            Code::Syntax,
            format!(
                "`{}` is a reserved word in GLSL, and cannot be a name",
                word.text
            ),
        ),
    })
}

fn struct_used_early(tokens: &[Token], index: usize, code: &StageCode) -> Option<Repair> {
    let word = tokens.get(index)?;
    let (_, item) = code.declaring(&word.text).next()?;
    let name = item
        .structure()?
        .name
        .as_ref()
        .filter(|name| name.text == word.text)?;
    let is_later = tokens[index + 1..]
        .iter()
        .any(|token| token.span == name.span);
    is_later.then(|| Repair {
        replaced: 0..tokens.len(),
        with: word.with_code("void main() {}"),
        fault: word
            .fault(
                Code::UnknownName,
                format!("there is no type `{}` here", word.text),
            )
            .related(name.site(), "declared later, here"),
    })
}

/// An unknown name that stands where a type or a keyword belongs.
fn misspelt_word(tokens: &[Token], index: usize, code: &StageCode) -> Option<Repair> {
    let word = tokens.get(index).filter(|word| word.is_identifier())?;
    let structs = code
        .items
        .iter()
        .filter_map(|item| item.structure()?.name.as_ref())
        .map(|name| name.text.as_str());
    let type_names = types::type_names();
    let known: Vec<_> = type_names
        .iter()
        .map(String::as_str)
        .chain(structs)
        .chain(QUALIFIERS)
        .chain(builtins::KEYWORDS)
        .collect();
    let follows_type =
        index > 0 && (types::is_type(&tokens[index - 1].text) || tokens[index - 1].is("."));
    if follows_type || known.contains(&word.text.as_str()) {
        return None;
    }
    // A qualifier needs a type after it: `flaot x` is no `flat x`.
    let precedes_type = tokens
        .get(index + 1)
        .is_some_and(|next| known.contains(&next.text.as_str()))
        || tokens.get(index + 2).is_some_and(|next| next.is("{"));
    let is_followed_by_name = tokens.get(index + 1).is_some_and(Token::is_identifier);
    let foreign = foreign::type_name(&word.text);
    let fitting = known
        .iter()
        .copied()
        .filter(|known| precedes_type || !QUALIFIERS.contains(known))
        .filter(|known| {
            !is_followed_by_name
                || !builtins::KEYWORDS.contains(known)
                || BEFORE_NAME.contains(known)
        });
    let meant = foreign.as_deref().or_else(|| nearest(&word.text, fitting));
    let is_keyword = meant
        .is_some_and(|meant| QUALIFIERS.contains(&meant) || builtins::KEYWORDS.contains(&meant));
    let is_value = code.declaring(&word.text).next().is_some()
        || tokens[..index]
            .iter()
            .any(|earlier| earlier.text == word.text);
    if is_value || !(is_keyword || is_followed_by_name) {
        return None;
    }
    let fault = word.fault(
        Code::UnknownName,
        format!(
            "there is no {} `{}`",
            if is_keyword { "keyword" } else { "type" },
            word.text
        ),
    );
    let Some(meant) = meant else {
        // Nothing true can be said of the code that uses a value of an unknown type.
        let mut rest = tokens.to_vec();
        if !drop_function_body(&mut rest, index) {
            rest = word.with_code("void main() {}");
        }
        let fault = match word.text.as_str() {
            "pragma" | "define" | "ifdef" | "endif" => {
                fault.did_you_mean(&format!("#{}", word.text))
            }
            _ => fault,
        };
        return Some(Repair {
            replaced: 0..tokens.len(),
            with: rest,
            fault,
        });
    };
    let respell = |token: &Token| {
        if token.text == word.text {
            token.with_text(meant)
        } else {
            token.clone()
        }
    };
    Some(Repair {
        replaced: index..tokens.len(),
        with: tokens[index..].iter().map(respell).collect(),
        fault: fault.did_you_mean(meant),
    })
}

/// The first `{` whose `}` is indented less than it, or else the outermost one left open.
fn unclosed_brace(tokens: &[Token], sources: &Sources) -> Option<Diagnostic> {
    let indent = |token: &Token| {
        let (site, file) = (token.site(), sources.file(token.site().file));
        file.text[file.line_range(file.line_of(site.start as usize))]
            .chars()
            .take_while(|c| matches!(c, ' ' | '\t'))
            .count()
    };
    let (mut open, mut suspect) = (Vec::new(), None);
    for token in tokens {
        if token.is("{") {
            open.push(token);
        } else if token.is("}")
            && let Some(opening) = open.pop()
            && indent(token) < indent(opening)
        {
            suspect = suspect.or(Some(opening));
        }
    }
    let outermost = open.first()?;
    Some(
        suspect
            .unwrap_or(outermost)
            .fault(Code::Syntax, "this `{` is never closed")
            .help("add the missing `}`"),
    )
}

/// Leaves a prototype of the function around `at`, so that the others can still be checked.
fn drop_function_body(tokens: &mut Vec<Token>, at: usize) -> bool {
    let mut index = 1;
    while index <= at.min(tokens.len().saturating_sub(1)) {
        if tokens[index].is("{") {
            let Some(close) = closing(tokens, index).filter(|&close| tokens[close].is("}")) else {
                break;
            };
            if close >= at && tokens[index - 1].is(")") {
                let semicolon = tokens[index].with_text(";");
                tokens.splice(index..=close, [semicolon]);
                return true;
            }
            index = close;
        }
        index += 1;
    }
    false
}
