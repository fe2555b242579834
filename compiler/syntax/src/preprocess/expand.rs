//! Macro expansion.
//!
//! glsl-lang's own expander has no bound and gives every token of a call the span of the whole
//! call, so it receives code whose macros are already expanded.

use super::macros::{Macro, Macros};
use super::token::{Token, TokenKind, spell};
use crate::diagnostic::{Code, Result};
use crate::source::{FileId, Sources, Span};
use smol_str::{SmolStr, format_smolstr};
use std::rc::Rc;

/// How many tokens one stage's macros and includes may produce on the way to its code.
pub const MAX_STAGE_TOKENS: usize = 1_000_000;
const MAX_MACRO_DEPTH: usize = 256;
const MAX_TOKEN_BYTES: usize = 1024;

pub struct Expander<'a> {
    pub macros: &'a mut Macros,
    pub sources: &'a Sources,
    pub version: i64,
    pub renumbered: Option<(FileId, i64)>,
    /// The id of the program whose code this is.
    pub program: Option<&'a str>,
    /// Counts toward `MAX_STAGE_TOKENS`.
    pub produced: &'a mut usize,
    /// The macros being expanded, which do not expand again inside themselves.
    pub active: Vec<SmolStr>,
}

#[derive(Clone)]
struct Piece {
    token: Token,
    /// It named an active macro once, so it never expands.
    spent: bool,
}

enum Pending {
    Piece(Piece),
    EndOfMacro,
}

impl Macros {
    /// For code that no walk has read, such as a half-typed expression.
    pub fn expand(&self, code: Vec<Token>, sources: &Sources) -> Result<Vec<Token>> {
        let mut expander = Expander {
            macros: &mut self.clone(),
            sources,
            version: 460,
            renumbered: None,
            program: None,
            produced: &mut 0,
            active: Vec::new(),
        };
        expander.expand(code)
    }
}

impl Expander<'_> {
    pub fn expand(&mut self, mut tokens: Vec<Token>) -> Result<Vec<Token>> {
        // What stands before the first macro need not be copied, but for the token next to it.
        let may_expand = |token: &Token| {
            token.is_identifier()
                && (token.text.len() > MAX_TOKEN_BYTES
                    || token.text.starts_with("__")
                    || token.text.starts_with("GLSLC_")
                    || self.macros.get(token).is_some())
        };
        let plain = tokens.iter().position(may_expand).unwrap_or(tokens.len());
        let rest = tokens.drain(plain.saturating_sub(1)..);
        let pieces = rest
            .map(|token| Piece {
                token,
                spent: false,
            })
            .collect();
        tokens.extend(self.rescan(pieces, 0)?.into_iter().map(|piece| piece.token));
        Ok(tokens)
    }

    fn rescan(&mut self, input: Vec<Piece>, depth: usize) -> Result<Vec<Piece>> {
        let mut output: Vec<Piece> = Vec::with_capacity(input.len());
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Piece).collect();
        while let Some(mut piece) = self.take(&mut pending) {
            let Some(definition) = self.definition(&mut piece, output.last(), &pending) else {
                output.push(piece);
                continue;
            };
            let name = &piece.token;
            let mut call = name.site();
            let mut arguments = Vec::new();
            if definition.parameters.is_some() {
                let next = pending.iter().rev().find_map(Pending::token);
                if !next.is_some_and(|token| token.is("(")) {
                    output.push(piece);
                    continue;
                }
                arguments = self.arguments(&definition, name, &mut pending, &mut call)?;
            }
            if depth + self.active.len() >= MAX_MACRO_DEPTH {
                return Err(Code::LimitExceeded.at(
                    call,
                    format!("macros nest deeper than the limit of {MAX_MACRO_DEPTH}"),
                ));
            }
            let mut replacement = self.substitute(&definition, &arguments, call, depth)?;
            if let Some(first) = replacement.first_mut() {
                first.token.spaced = name.spaced;
            }
            self.active.push(name.text.clone());
            pending.push(Pending::EndOfMacro);
            pending.extend(replacement.into_iter().rev().map(Pending::Piece));
        }
        Ok(output)
    }

    fn take(&mut self, pending: &mut Vec<Pending>) -> Option<Piece> {
        loop {
            match pending.pop()? {
                Pending::Piece(piece) => return Some(piece),
                Pending::EndOfMacro => drop(self.active.pop()),
            }
        }
    }

    /// The macro that this piece calls. A dynamic macro is replaced on the spot.
    fn definition(
        &mut self,
        piece: &mut Piece,
        previous: Option<&Piece>,
        pending: &[Pending],
    ) -> Option<Rc<Macro>> {
        let token = &mut piece.token;
        // A name this long is refused later, and would be slow to look up again and again.
        if piece.spent || !token.is_identifier() || token.text.len() > MAX_TOKEN_BYTES {
            return None;
        }
        let value = match token.text.as_str() {
            "__LINE__" => {
                let renumbered = self
                    .renumbered
                    .filter(|(file, _)| *file == token.site().file);
                Some(
                    self.sources.line(token.site()) as i64
                        + renumbered.map_or(0, |(_, shift)| shift),
                )
            }
            "__FILE__" => Some(0),
            "__VERSION__" => Some(self.version),
            "GLSLC_PROGRAM_HASH" => Some(self.program_hash()),
            _ => None,
        };
        if let Some(value) = value {
            *token = token.with_text(format_smolstr!("{value}"));
            return None;
        }
        let definition = self.macros.get(token)?.clone();
        // `const int KEY_W = 5;` is the app's own definition of a built-in's name, and wins.
        let is_declared = previous.is_some_and(|previous| {
            previous.token.is_identifier()
                && !matches!(
                    previous.token.text.as_str(),
                    "return" | "case" | "else" | "do"
                )
        });
        // So is the second name in `const int KEY_W = 5, KEY_S = 6;`.
        let is_assigned = || {
            let next = pending.iter().rev().find_map(Pending::token);
            next.is_some_and(|next| next.is("="))
        };
        if definition.name.is_library && !token.is_library && (is_declared || is_assigned()) {
            self.macros.undefine(token);
            return None;
        }
        piece.spent = self.active.contains(&token.text);
        (!piece.spent).then_some(definition)
    }

    /// Lets `<random>` give each program its own numbers, which stay when others come and go.
    fn program_hash(&self) -> i64 {
        let id = self.program.unwrap_or_default().bytes();
        id.fold(0, |hash, byte| (hash * 257 + i64::from(byte)) % 0x7fff_ffff)
    }

    /// Takes a call's parentheses and what they hold, and extends `call` over them.
    fn arguments(
        &mut self,
        definition: &Macro,
        name: &Token,
        pending: &mut Vec<Pending>,
        call: &mut Span,
    ) -> Result<Vec<Vec<Piece>>> {
        let mut arguments = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0;
        self.take(pending);
        loop {
            let unclosed = || {
                name.fault(
                    Code::BadMacroCall,
                    format!("this call of the macro `{}` has no `)`", name.text),
                )
            };
            let piece = self.take(pending).ok_or_else(unclosed)?;
            match piece.token.text.as_str() {
                ")" if depth == 0 => {
                    *call = call.to(piece.token.site());
                    break;
                }
                "," if depth == 0 => arguments.push(std::mem::take(&mut current)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(piece);
                }
            }
        }
        let wanted = definition.parameters.as_ref().map_or(0, Vec::len);
        if wanted > 0 || !current.is_empty() || !arguments.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "the macro `{}` takes {wanted} argument{plural}, not {}",
                name.text,
                arguments.len()
            );
            let fault = Code::BadMacroCall.at(*call, message);
            return Err(if definition.name.is_library {
                let parameters = definition.parameters.as_deref().unwrap_or_default();
                fault.help(format!("write `{}({})`", name.text, parameters.join(", ")))
            } else {
                fault.related(definition.name.span, "defined here")
            });
        }
        self.charge(arguments.iter().map(Vec::len).sum(), *call)?;
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Piece>],
        call: Span,
        depth: usize,
    ) -> Result<Vec<Piece>> {
        let parameter = |token: &Token| {
            definition
                .parameters
                .iter()
                .flatten()
                .position(|name| *name == token.text)
        };
        let mut expanded: Vec<Option<Vec<Piece>>> = vec![None; arguments.len()];
        let mut output: Vec<Piece> = Vec::new();
        let (mut pasting, mut left_is_empty) = (false, false);
        let mut body = definition.body.iter().peekable();
        while let Some(token) = body.next() {
            if token.is("##") {
                pasting = true;
                continue;
            }
            let own = |token: Token| {
                vec![Piece {
                    token: Token {
                        call: Some(call),
                        ..token
                    },
                    spent: false,
                }]
            };
            let mut pieces = if token.is("#")
                && let Some(index) = body.peek().and_then(|next| parameter(next))
            {
                body.next();
                let bytes = arguments[index].iter().map(|piece| piece.token.text.len());
                self.charge(bytes.sum(), call)?;
                own(token.with_text(stringify(&arguments[index])))
            } else if let Some(index) = parameter(token) {
                if pasting || body.peek().is_some_and(|next| next.is("##")) {
                    arguments[index].clone()
                } else if let Some(done) = &expanded[index] {
                    done.clone()
                } else {
                    expanded[index]
                        .insert(self.rescan(arguments[index].clone(), depth + 1)?)
                        .clone()
                }
            } else {
                own(token.clone())
            };
            self.charge(pieces.len() + 1, call)?;
            if let Some(first) = pieces.first_mut() {
                first.token.spaced = token.spaced;
            }
            let is_empty = pieces.is_empty();
            if pasting
                && !left_is_empty
                && !is_empty
                && let Some(left) = output.last_mut()
            {
                *left = paste(&left.token, &pieces.remove(0).token, call)?;
            }
            left_is_empty = is_empty && (left_is_empty || !pasting);
            pasting = false;
            output.append(&mut pieces);
        }
        self.charge(1, call)?;
        Ok(output)
    }

    fn charge(&mut self, tokens: usize, call: Span) -> Result<()> {
        *self.produced += tokens;
        if *self.produced > MAX_STAGE_TOKENS {
            let message = format!(
                "macro expansion passes the limit of {MAX_STAGE_TOKENS} tokens in one stage"
            );
            return Err(Code::LimitExceeded
                .at(call, message)
                .help("a function is compiled once, however often it is called"));
        }
        Ok(())
    }
}

impl Pending {
    fn token(&self) -> Option<&Token> {
        match self {
            Pending::Piece(piece) => Some(&piece.token),
            Pending::EndOfMacro => None,
        }
    }
}

fn stringify(argument: &[Piece]) -> String {
    let tokens: Vec<_> = argument.iter().map(|piece| piece.token.clone()).collect();
    let text: String = spell(&tokens).chars().take(MAX_TOKEN_BYTES).collect();
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn paste(left: &Token, right: &Token, call: Span) -> Result<Piece> {
    let text = format!("{}{}", left.text, right.text);
    if text.len() > MAX_TOKEN_BYTES {
        return Err(Code::LimitExceeded.at(
            call,
            format!("`##` makes a name longer than the limit of {MAX_TOKEN_BYTES} characters"),
        ));
    }
    // A name that the app had a part in sees the app's macros.
    let blamed = if left.is_library { right } else { left };
    let token = match &blamed.with_code(&text)[..] {
        [token] if token.text == text && token.kind != TokenKind::Other => Token {
            spaced: left.spaced,
            ..token.clone()
        },
        _ => {
            return Err(Code::BadMacroCall.at(
                call,
                format!(
                    "pasting `{}` and `{}` does not give one token",
                    left.text, right.text
                ),
            ));
        }
    };
    Ok(Piece {
        token,
        spent: false,
    })
}
