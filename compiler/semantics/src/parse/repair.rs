//! Says what a syntax error lacks, by trying small repairs until the parser gets further. Where
//! none helps, the statement is left out, so that the rest of a half-typed function is still read.

use super::{Vocabulary, first_item, parse, placeholder};
use crate::check::foreign;
use crate::words::{self, KEYWORDS, Word};
use crate::{Type, builtins};
use glsl_lang::ast::ExternalDeclaration;
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::preprocess::token::{Token, TokenKind};
use glslc_syntax::source::{Sources, Span};
use smol_str::SmolStr;
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

/// A repair counts only if the parser then gets this many tokens further.
const PROGRESS: usize = 4;
/// In one declaration.
const MAX_REPAIRS: usize = 10;

/// The keywords that a name may follow: `Foo x` is no `for x`.
const BEFORE_NAME: [&str; 6] = ["case", "do", "else", "precision", "return", "struct"];

/// What is left of code with syntax errors.
#[derive(Default)]
pub struct Repaired {
    pub tokens: Vec<Token>,
    pub declarations: Rc<[ExternalDeclaration]>,
    pub faults: Vec<Diagnostic>,
    /// Where a repair was a guess at an expression, whose types then prove nothing.
    pub guesses: Vec<Span>,
    /// The names in the code that was left out.
    pub lost: Vec<SmolStr>,
    /// Every error was inside the body of one function.
    pub is_within_body: bool,
}

pub struct Repairer<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub sources: &'a Sources,
    /// How many more tokens may be parsed on trial, which keeps the work linear.
    pub budget: &'a Cell<usize>,
}

struct Repair {
    replaced: Range<usize>,
    with: Vec<Token>,
}

impl Repair {
    fn applied(&self, tokens: &[Token]) -> Vec<Token> {
        [
            &tokens[..self.replaced.start],
            &self.with,
            &tokens[self.replaced.end..],
        ]
        .concat()
    }
}

impl Repairer<'_> {
    /// `at` is the token at which the parser stopped.
    pub fn repair(&self, tokens: &[Token], mut at: usize) -> Repaired {
        let body = first_item(tokens).1;
        let mut repaired = Repaired {
            tokens: tokens.to_vec(),
            is_within_body: true,
            ..Repaired::default()
        };
        for attempt in 0.. {
            repaired.is_within_body &= body.is_some_and(|body| at > body);
            let repair = match attempt {
                ..MAX_REPAIRS => self.diagnose(&mut repaired, at),
                _ => None,
            };
            let repair = repair.unwrap_or_else(|| leave_all_out(&mut repaired, at));
            repaired.tokens = repair.applied(&repaired.tokens);
            match parse(&repaired.tokens, self.vocabulary) {
                Ok(declarations) => {
                    repaired.is_within_body &= declarations.len() == 1;
                    repaired.declarations = declarations.into();
                    break;
                }
                Err(next) => at = next,
            }
        }
        repaired
    }

    /// How far the parser gets after a repair.
    fn reach(&self, repair: &Repair, tokens: &[Token]) -> usize {
        let Some(left) = self.budget.get().checked_sub(tokens.len()) else {
            return 0;
        };
        self.budget.set(left);
        parse(&repair.applied(tokens), self.vocabulary)
            .err()
            .unwrap_or(usize::MAX)
    }

    /// Notes the fault at `at`, and finds a way past it.
    fn diagnose(&self, repaired: &mut Repaired, at: usize) -> Option<Repair> {
        let tokens = &repaired.tokens;
        // With a `}` missing, the parser stumbles only at the next function or at the end.
        if tokens
            .get(at)
            .is_none_or(|token| token.is("{") || token.is("layout"))
            && let Some((repair, fault)) = self.unclosed_brace(tokens)
        {
            repaired.faults.push(fault);
            repaired.is_within_body = false;
            return Some(repair);
        }
        let mut best: Option<(usize, Repair, Diagnostic)> = None;
        for (repair, fault) in self.repairs(tokens, at) {
            let reach = self.reach(&repair, tokens);
            let ends_statement =
                tokens.get(at).is_some_and(|next| next.is(";")) && repair.replaced.is_empty();
            let enough = at + if ends_statement { 1 } else { PROGRESS };
            if reach
                > best
                    .as_ref()
                    .map_or(enough, |(reach, ..)| reach.saturating_add(1))
            {
                best = Some((reach, repair, fault));
            }
            if reach == usize::MAX {
                break;
            }
        }
        if let Some((_, repair, fault)) = best {
            let is_certain = fault.code != Code::Syntax
                || fault.fix.as_ref().is_some_and(|(_, text)| text == ";");
            repaired.guesses.extend((!is_certain).then_some(fault.span));
            repaired.faults.push(fault);
            return Some(repair);
        }
        let fault = match tokens.get(at) {
            Some(_) => unexpected(tokens, at),
            None => Code::Syntax.at(
                tokens.last()?.site(),
                "the stage's code ends in the middle of a declaration",
            ),
        };
        repaired.guesses.push(fault.span);
        repaired.faults.push(fault);
        let is_enough = |repair: &Repair| self.reach(repair, tokens) > at + repair.with.len();
        if let Some(repair) = self.finish_line(tokens, at).filter(is_enough) {
            repaired.guesses.push(repair.with[0].site());
            return Some(repair);
        }
        let repair = omissions(tokens, at).into_iter().find(|repair| {
            self.reach(repair, tokens) > repair.replaced.start + repair.with.len()
        })?;
        repaired
            .lost
            .extend(names(&tokens[repair.replaced.clone()]));
        Some(repair)
    }

    /// The likeliest first.
    fn repairs(&self, tokens: &[Token], at: usize) -> Vec<(Repair, Diagnostic)> {
        let insert = |index: usize, text: &str| {
            let previous = tokens.get(index.checked_sub(1)?)?;
            let message = format!(
                "expected `{text}` after `{}`",
                self.sources.text(previous.site())
            );
            let fault = (Code::Syntax.at(previous.site(), message))
                .label(format!("add `{text}` after this"))
                .fix(previous.site().after(), text);
            Some((
                Repair {
                    replaced: index..index,
                    with: vec![previous.with_text(text)],
                },
                fault,
            ))
        };
        // `fi (…) statement` parses as a call until its parentheses end.
        let mut depth = 0;
        let opening = tokens[..at].iter().rposition(|token| {
            depth += token.depth_change();
            depth > 0 || depth == 0 && token.is("(")
        });
        let callee = (opening.filter(|&open| tokens[open].is("(")))
            .and_then(|open| open.checked_sub(1))
            .filter(|&name| builtins::function(&tokens[name].text).is_none());
        let mut repairs = Vec::from_iter(callee.and_then(|name| self.misspelt_word(tokens, name)));
        let nearby = || (at.saturating_sub(2)..=at).rev();
        repairs.extend(
            self.line_start_within(2, tokens, at)
                .and_then(|index| insert(index, ";")),
        );
        repairs.extend(self.finish_line(tokens, at).and_then(|repair| {
            let dot = Some(&tokens[repair.replaced.start - 1]).filter(|last| last.is("."))?;
            Some((
                repair,
                dot.fault(Code::Syntax, "expected a member after `.`"),
            ))
        }));
        repairs.extend(nearby().filter_map(|index| self.misspelt_word(tokens, index)));
        let statement = tokens[..at]
            .iter()
            .rev()
            .take_while(|token| !ends_statement(token));
        let order = match statement.map(Token::depth_change).sum::<isize>() {
            1.. => [",", ")", "]", ";"],
            _ => [";", ",", ")", "]"],
        };
        repairs.extend(order.into_iter().filter_map(|text| insert(at, text)));
        repairs.extend(tokens.get(at).map(|token| {
            let fault = unexpected(tokens, at);
            let fault = if fault.help.is_empty() {
                fault.fix(token.site(), "")
            } else {
                fault
            };
            (
                Repair {
                    replaced: at..at + 1,
                    with: Vec::new(),
                },
                fault,
            )
        }));
        repairs
    }

    /// The next line may begin as if it went on with the unfinished one.
    fn line_start_within(&self, count: usize, tokens: &[Token], at: usize) -> Option<usize> {
        let line = |token: &Token| (token.site().file, self.sources.line(token.site()));
        (at.saturating_sub(count).max(1)..=at).rev().find(|&index| {
            (tokens.get(index)).is_none_or(|token| line(token) != line(&tokens[index - 1]))
        })
    }

    /// Gives a line that breaks off its missing value, its closing brackets and its `;`. Then what
    /// it declares is known, and the next line is not lost with it.
    fn finish_line(&self, tokens: &[Token], at: usize) -> Option<Repair> {
        let end = self.line_start_within(PROGRESS, tokens, at)?;
        let last = Some(&tokens[end - 1]).filter(|last| !ends_statement(last))?;
        let gap = self.reaching(last, tokens.get(end));
        let lacks_value = last.kind == TokenKind::Punctuation && last.depth_change() >= 0;
        let mut with = Vec::from_iter(lacks_value.then(|| placeholder(&gap)));
        let (mut depth, mut semicolons) = (0, 0);
        for (index, token) in tokens[..end].iter().enumerate().rev() {
            if token.is("{") || token.is("}") {
                break;
            }
            semicolons += usize::from(depth == 0 && token.is(";"));
            depth += token.depth_change();
            if depth > 0 {
                depth = 0;
                if index > 0 && tokens[index - 1].is("for") {
                    with.extend((semicolons..2).map(|_| gap.with_text(";")));
                }
                with.push(gap.with_text(if token.is("(") { ")" } else { "]" }));
            }
        }
        with.push(gap.with_text(";"));
        Some(Repair {
            replaced: end..end,
            with,
        })
    }

    /// The token with a place that runs up to the next one, so that a scope which a repair closes
    /// takes in the space where the author is typing.
    fn reaching(&self, token: &Token, next: Option<&Token>) -> Token {
        let from = token.site();
        let end = match next.map(Token::site).filter(|next| next.file == from.file) {
            Some(next) => next.start.max(from.end),
            None => self.sources.file(from.file).text.len() as u32,
        };
        Token {
            span: Span { end, ..from },
            call: None,
            ..token.clone()
        }
    }

    /// An unknown name that stands where a type or a keyword belongs.
    fn misspelt_word(&self, tokens: &[Token], index: usize) -> Option<(Repair, Diagnostic)> {
        let word = tokens.get(index).filter(|word| word.is_identifier())?;
        let is_known = |text: &str| {
            words::classify(text).is_some_and(|word| word != Word::Reserved)
                || (self.vocabulary.is_struct)(text)
        };
        let follows_type = index > 0
            && (Type::built_in(&tokens[index - 1].text).is_some() || tokens[index - 1].is("."));
        let is_value = (self.vocabulary.is_declared)(&word.text)
            || tokens[..index]
                .iter()
                .any(|earlier| earlier.text == word.text);
        if follows_type || is_known(&word.text) || is_value {
            return None;
        }
        // A qualifier needs a type after it: `flaot x` is no `flat x`.
        let next = tokens.get(index + 1);
        let precedes_type = next.is_some_and(|next| is_known(&next.text))
            || tokens
                .get(index + 2)
                .is_some_and(|next| next.is("{") || next.is_identifier());
        let is_followed_by_name = next.is_some_and(Token::is_identifier);
        let keywords = KEYWORDS
            .into_iter()
            .filter(|known| !is_followed_by_name || BEFORE_NAME.contains(known));
        let fitting = keywords.chain(words::qualifiers().filter(|_| precedes_type));
        let foreign = foreign::type_name(&word.text);
        let meant = foreign
            .as_deref()
            .or_else(|| nearest(&word.text, fitting.chain(Type::built_in_names())));
        let is_keyword = meant.is_none_or(|meant| Type::built_in(meant).is_none());
        if !is_followed_by_name && (meant.is_none() || !is_keyword) {
            return None;
        }
        let what = if is_keyword { "keyword" } else { "type" };
        let fault = word.fault(
            Code::UnknownName,
            format!("there is no {what} `{}`", word.text),
        );
        let fault = match (meant, word.text.as_str()) {
            (_, "pragma" | "define" | "ifdef" | "endif") => {
                fault.did_you_mean(&format!("#{}", word.text))
            }
            (Some(meant), _) => fault.did_you_mean(meant),
            (None, _) if precedes_type => fault,
            (None, _) => return None,
        };
        let with = Vec::from_iter(meant.map(|meant| word.with_text(meant)));
        Some((
            Repair {
                replaced: index..index + 1,
                with,
            },
            fault,
        ))
    }

    /// The first `{` whose `}` is indented less than it, or else the outermost one left open.
    fn unclosed_brace(&self, tokens: &[Token]) -> Option<(Repair, Diagnostic)> {
        let indent = |index: usize| {
            let site = tokens[index].site();
            let file = self.sources.file(site.file);
            let line = &file.text[file.line_range(file.line_of(site.start as usize))];
            line.bytes()
                .take_while(|byte| matches!(byte, b' ' | b'\t'))
                .count()
        };
        let (mut open, mut suspect) = (Vec::new(), None);
        for (index, token) in tokens.iter().enumerate() {
            if token.is("{") {
                open.push(index);
            } else if token.is("}")
                && let Some(opening) = open.pop()
                && indent(index) < indent(opening)
            {
                suspect = suspect.or(Some(opening));
            }
        }
        let opening = suspect.unwrap_or(*open.first()?);
        open.first()?;
        let (own_indent, line) = (indent(opening), |index: usize| {
            self.sources.line(tokens[index].site())
        });
        let has_left = |&index: &usize| {
            let is_outside = indent(index) < own_indent + usize::from(!tokens[index].is("}"));
            ends_statement(&tokens[index - 1]) && line(index) != line(index - 1) && is_outside
        };
        // Without indentation, the best guess is that it ends with the code.
        let is_indented = opening + 1 < tokens.len()
            && (indent(opening + 1) > own_indent || line(opening + 1) == line(opening));
        let end = (opening + 1..tokens.len())
            .find(has_left)
            .filter(|_| is_indented || suspect.is_some())
            .unwrap_or(tokens.len());
        let fault = tokens[opening].fault(Code::Syntax, "this `{` is never closed");
        let repair = Repair {
            replaced: end..end,
            with: vec![
                self.reaching(&tokens[opening], tokens.get(end))
                    .with_text("}"),
            ],
        };
        Some((repair, fault.help("add the missing `}`")))
    }
}

fn ends_statement(token: &Token) -> bool {
    matches!(token.text.as_str(), ";" | "{" | "}")
}

fn names(tokens: &[Token]) -> impl Iterator<Item = SmolStr> {
    let names = tokens.iter().filter(|token| token.is_identifier());
    names.map(|name| name.text.clone())
}

/// Ways to leave out the statement around `at`, the least first.
fn omissions(tokens: &[Token], at: usize) -> Vec<Repair> {
    let starts = |&index: &usize| {
        ends_statement(&tokens[index - 1]) || index > 1 && tokens[index - 2].is("for")
    };
    let start = (1..=at).rev().find(starts).unwrap_or(0);
    let end = (at..tokens.len())
        .find(|&index| ends_statement(&tokens[index]))
        .unwrap_or(tokens.len());
    let Some(first) = tokens[start..end].first() else {
        return Vec::new();
    };
    let semicolon = tokens
        .get(end)
        .is_none_or(|next| next.is("}"))
        .then(|| first.with_text(";"));
    let value = (start..at)
        .find(|&index| tokens[index].is("=") || tokens[index].is("return"))
        .map(|sign| Repair {
            replaced: sign + 1..end,
            with: [placeholder(first)].into_iter().chain(semicolon).collect(),
        });
    let condition = vec![
        first.with_text("if"),
        first.with_text("("),
        placeholder(first),
        first.with_text(")"),
    ];
    let wholes = [condition, Vec::new(), vec![first.with_text(")")]].map(|with| Repair {
        replaced: start..end,
        with,
    });
    let is_header = tokens.get(end).is_some_and(|next| next.is("{"));
    value
        .into_iter()
        .chain(wholes.into_iter().skip(usize::from(!is_header)))
        .collect()
}

/// Empties the body that `at` is in, or else drops all the code.
fn leave_all_out(repaired: &mut Repaired, at: usize) -> Repair {
    let tokens = &repaired.tokens;
    let body = first_item(tokens)
        .1
        .filter(|&body| at > body && tokens.get(body + 2).is_some());
    let repair = match body {
        Some(body) => Repair {
            replaced: body + 1..tokens.len(),
            with: vec![tokens[body].with_text("}")],
        },
        None => Repair {
            replaced: 0..tokens.len(),
            with: Vec::new(),
        },
    };
    repaired.is_within_body &= first_item(tokens).0 == tokens.len();
    repaired
        .lost
        .extend(names(&tokens[repair.replaced.clone()]));
    repair
}

fn unexpected(tokens: &[Token], at: usize) -> Diagnostic {
    let token = &tokens[at];
    let before = |count: usize| {
        at.checked_sub(count)
            .map_or("", |index| tokens[index].text.as_str())
    };
    let fault = token.fault(Code::Syntax, format!("unexpected `{}`", token.text));
    match (before(2), before(1), token.text.as_str()) {
        ("(", ty, ")") if Type::built_in(ty).is_some() => {
            fault.help(format!("GLSL has no casts; write `{ty}(value)`"))
        }
        (_, "*", "*") => fault.help("a power is `pow(a, b)`"),
        (_, "==" | "!=", "=") => fault.help("GLSL compares with `==` and `!=`"),
        (_, "-", ">") => fault.help("GLSL has no pointers; write `.`"),
        (_, ty, "&" | "*") if Type::built_in(ty).is_some() => {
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
