//! Makes variables, `out` parameters and missing results zero, as WebGL does.
//!
//! A scalar, vector or matrix gains an initialiser. An array or a struct is cleared by statements,
//! which need neither a length nor the name of a type that a variable may have hidden.

use super::is_own;
use crate::stage::item::Variable;
use crate::stage::outline::{QUALIFIERS, declaration};
use crate::stage::types::{is_type, value_type};
use glslc_syntax::preprocess::token::{Token, closing, split};
use smol_str::SmolStr;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// Values cleared one by one in a stage. Structs of structs multiply them.
const MAX_VALUES: usize = 50_000;
/// Of structs and arrays within each other.
const MAX_DEPTH: usize = 12;

pub fn initialise(code: &mut Vec<Token>) {
    // Otherwise there is a syntax error, which added code would only blur.
    if code.iter().map(Token::depth_change).sum::<isize>() != 0 {
        return;
    }
    let mut scanner = Scanner {
        code,
        scopes: Vec::new(),
        additions: Vec::new(),
        opening_calls: String::new(),
        values: 0,
    };
    scanner.block(0..code.len(), Place::Global);
    let mut additions = scanner.additions;
    additions.sort_by_key(|(at, _)| *at);
    let mut additions = additions.into_iter().peekable();
    for (index, token) in std::mem::take(code).into_iter().enumerate() {
        while let Some((_, tokens)) = additions.next_if(|(at, _)| *at == index) {
            code.extend(tokens);
        }
        code.push(token);
    }
    code.extend(additions.flat_map(|(_, tokens)| tokens));
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Global,
    Local,
    /// No statement can follow in its scope, as in a `for`.
    Cramped,
}

#[derive(Clone)]
struct Type {
    base: Base,
    dimensions: usize,
}

#[derive(Clone)]
enum Base {
    Value(SmolStr),
    Struct(Option<SmolStr>, Rc<[(SmolStr, Type)]>),
    /// `void`, a sampler, or a name that is not known.
    Opaque,
}

impl Type {
    fn plain_zero(&self) -> Option<String> {
        match &self.base {
            Base::Value(name) if self.dimensions == 0 => Some(format!("{name}(0)")),
            _ => None,
        }
    }
}

struct Scanner<'a> {
    code: &'a [Token],
    /// The structs by name, innermost scope last.
    scopes: Vec<HashMap<SmolStr, Base>>,
    /// Each goes before the token at its index.
    additions: Vec<(usize, Vec<Token>)>,
    /// What `main` starts with, to clear the global arrays and structs.
    opening_calls: String,
    values: usize,
}

impl Scanner<'_> {
    fn sees(&self, at: usize, text: &str) -> bool {
        self.code.get(at).is_some_and(|token| token.is(text))
    }

    /// The index after the token at `at`, or after all that it opens.
    fn after(&self, at: usize) -> usize {
        closing(self.code, at).map_or(self.code.len(), |close| close + 1)
    }

    fn add(&mut self, at: usize, blamed: &Token, code: &str) {
        if is_own(blamed) && !code.is_empty() {
            self.additions.push((at, blamed.with_code(code)));
        }
    }

    fn block(&mut self, range: Range<usize>, place: Place) {
        self.scopes.push(HashMap::new());
        let mut at = range.start;
        while at < range.end {
            let is_branch = at > 0 && (self.sees(at - 1, ")") || self.sees(at - 1, "else"));
            let here = if is_branch && place == Place::Local {
                Place::Cramped
            } else {
                place
            };
            if let Some(next) = self.declaration(at, here) {
                at = next;
                continue;
            }
            let next = self.after(at);
            if self.sees(at, "{") && place == Place::Local {
                self.block(at + 1..next - 1, Place::Local);
            } else if self.sees(at, "for") && self.sees(next, "(") {
                self.declaration(next + 1, Place::Cramped);
            }
            at = next;
        }
        self.scopes.pop();
    }

    fn base(&self, name: &str) -> Option<Base> {
        let mut scopes = self.scopes.iter().rev();
        match value_type(name) {
            Some(_) => Some(Base::Value(name.into())),
            None if is_type(name) => Some(Base::Opaque),
            None => scopes.find_map(|scope| scope.get(name)).cloned(),
        }
    }

    fn type_of(&self, variable: &Variable) -> Type {
        Type {
            base: self.base(&variable.ty.text).unwrap_or(Base::Opaque),
            dimensions: variable.dimensions.len(),
        }
    }

    fn dimensions(&self, at: &mut usize) -> usize {
        let mut count = 0;
        while self.sees(*at, "[") {
            (*at, count) = (self.after(*at), count + 1);
        }
        count
    }

    /// Reads the definition that follows `struct`.
    fn structure(&mut self, at: &mut usize) -> Option<Base> {
        let name = Some(self.code.get(*at)?).filter(|name| name.is_identifier());
        let open = *at + usize::from(name.is_some());
        *at = self.sees(open, "{").then(|| self.after(open))?;
        let members = split(self.code.get(open + 1..*at - 1)?, ";")
            .filter_map(declaration)
            .flatten()
            .map(|member| (member.name.text.clone(), self.type_of(&member)));
        let name = name.map(|name| name.text.clone());
        let base = Base::Struct(name.clone(), members.collect());
        self.scopes
            .last_mut()?
            .extend(name.map(|name| (name, base.clone())));
        Some(base)
    }

    /// If a declaration starts there, deals with it and tells where to go on.
    fn declaration(&mut self, start: usize, place: Place) -> Option<usize> {
        let code = self.code;
        let is_qualifier = |token: &&Token| QUALIFIERS.contains(&token.text.as_str());
        let qualifiers = code.get(start..)?.iter().take_while(is_qualifier);
        let is_variable = (qualifiers.clone())
            .all(|word| matches!(word.text.as_str(), "lowp" | "mediump" | "highp" | "precise"));
        let type_start = start + qualifiers.count();
        let mut at = type_start + 1;
        let base = match code.get(type_start)?.text.as_str() {
            "struct" => self.structure(&mut at),
            name => self.base(name),
        };
        let Some(base) = base else {
            return (type_start > start).then_some(type_start);
        };
        let dimensions = self.dimensions(&mut at);
        let mut statements = String::new();
        while let Some(name) = code.get(at).filter(|name| name.is_identifier()) {
            let mut ty = Type {
                base: base.clone(),
                dimensions,
            };
            if self.sees(at + 1, "(") {
                return Some(self.function(start, type_start..at, &ty));
            }
            at += 1;
            ty.dimensions += self.dimensions(&mut at);
            let ends = |at: usize| at >= code.len() || code[at].is(",") || code[at].is(";");
            if self.sees(at, "=") {
                while !ends(at) && code[at].depth_change() >= 0 {
                    at = self.after(at);
                }
            } else if is_variable && ends(at) && is_own(name) {
                let zero = match place {
                    Place::Cramped => self.constructor(&ty, 0),
                    _ => ty.plain_zero(),
                };
                match zero {
                    Some(zero) => self.add(at, name, &format!("= {zero}")),
                    None => self.clear(&name.text, &ty, 0, &mut statements),
                }
            }
            if self.sees(at, ";") && !statements.is_empty() {
                self.add_statements(at + 1, name, &statements, place);
            }
            if !self.sees(at, ",") {
                break;
            }
            at += 1;
        }
        Some(at)
    }

    fn add_statements(&mut self, at: usize, blamed: &Token, statements: &str, place: Place) {
        match place {
            Place::Local => self.add(at, blamed, statements),
            Place::Global => {
                self.add(
                    at,
                    blamed,
                    &format!("void glslc_clear{at}() {{ {statements} }}"),
                );
                self.opening_calls += &format!("glslc_clear{at}();");
            }
            Place::Cramped => {}
        }
    }

    /// `spelling` is the result's type, which the name follows.
    fn function(&mut self, start: usize, spelling: Range<usize>, result: &Type) -> usize {
        let code = self.code;
        let (name, list) = (&code[spelling.end], spelling.end + 1);
        let body = self.after(list);
        if !self.sees(body, "{") {
            return body;
        }
        let end = self.after(body);
        let mut opening = if name.is("main") {
            self.opening_calls.clone()
        } else {
            String::new()
        };
        for parameter in split(&code[list + 1..body - 1], ",")
            .filter_map(declaration)
            .flatten()
        {
            if parameter.has("out") && !parameter.has("in") {
                self.clear(
                    &parameter.name.text,
                    &self.type_of(&parameter),
                    0,
                    &mut opening,
                );
            }
        }
        self.add(body + 1, name, &opening);
        self.block(body + 1..end - 1, Place::Local);
        if matches!(result.base, Base::Opaque) || ends_in_return(&code[body..end - 1]) {
            return end;
        }
        let zero = result.plain_zero().unwrap_or_else(|| {
            let words: Vec<_> = code[spelling].iter().map(|token| token.text.as_str()).collect();
            let (ty, mut statements) = (words.join(" "), String::new());
            self.clear("glslc_result", result, 0, &mut statements);
            let maker = format!(
                "{ty} glslc_zero{start}() {{ {ty} glslc_result; {statements} return glslc_result; }}"
            );
            self.add(start, name, &maker);
            format!("glslc_zero{start}()")
        });
        self.add(end - 1, name, &format!("return {zero};"));
        end
    }

    fn is_within_limits(&mut self, depth: usize) -> bool {
        self.values += 1;
        self.values <= MAX_VALUES && depth <= MAX_DEPTH
    }

    /// Writes the statements that clear `target`.
    fn clear(&mut self, target: &str, ty: &Type, depth: usize, out: &mut String) {
        if !self.is_within_limits(depth) {
            return;
        }
        if let Some(zero) = ty.plain_zero() {
            *out += &format!("{target} = {zero};");
        } else if let Some(dimensions) = ty.dimensions.checked_sub(1) {
            let index = format!("glslc_index{depth}");
            let element = Type {
                base: ty.base.clone(),
                dimensions,
            };
            *out += &format!("for (int {index} = 0; {index} < {target}.length(); {index}++) {{");
            self.clear(&format!("{target}[{index}]"), &element, depth + 1, out);
            *out += "}";
        } else if let Base::Struct(_, members) = &ty.base {
            for (name, member) in members.iter().take(MAX_VALUES.saturating_sub(self.values)) {
                self.clear(&format!("{target}.{name}"), member, depth + 1, out);
            }
        }
    }

    /// Zero as one expression, for a type without arrays.
    fn constructor(&mut self, ty: &Type, depth: usize) -> Option<String> {
        match &ty.base {
            Base::Struct(Some(name), members) if ty.dimensions == 0 => {
                let zeros = members.iter().map(|(_, member)| {
                    self.is_within_limits(depth)
                        .then(|| self.constructor(member, depth + 1))?
                });
                Some(format!(
                    "{name}({})",
                    zeros.collect::<Option<Vec<_>>>()?.join(",")
                ))
            }
            _ => ty.plain_zero(),
        }
    }
}

/// `body` lacks its closing brace. One whose last statement has no `;` counts too: it is faulty.
fn ends_in_return(body: &[Token]) -> bool {
    let ends = |token: &Token| matches!(token.text.as_str(), ";" | "{" | "}");
    match body.split_last() {
        Some((last, rest)) if last.is(";") => {
            let start = rest.iter().rposition(ends).map_or(0, |end| end + 1);
            body[start].is("return")
        }
        Some((last, _)) => !ends(last),
        None => false,
    }
}
