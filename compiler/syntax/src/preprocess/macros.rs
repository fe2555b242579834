//! Macro definitions. The library's and the app's are kept apart, so that neither breaks the other.

use super::token::{Token, closing, spell, split};
use crate::diagnostic::{Code, Result};
use crate::source::Span;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::rc::Rc;

/// An app's macro with this prefix configures the library, which sees no other.
const LIBRARY_OPTION: &str = "GLSLC_";
const MAX_PARAMETERS: usize = 128;

#[derive(Debug)]
pub struct Macro {
    pub name: Token,
    /// `None` for an object-like macro.
    pub parameters: Option<Vec<SmolStr>>,
    pub body: Vec<Token>,
}

impl Macro {
    /// From what follows `#define`.
    pub fn parse(tokens: &[Token], directive: Span) -> Result<Macro> {
        let name = macro_name(tokens, directive)?.clone();
        let (parameters, body) = match tokens.get(1) {
            Some(open) if open.is("(") && !open.spaced => {
                let unclosed = || open.fault(Code::BadDirective, "this parameter list has no `)`");
                let close = closing(tokens, 1).ok_or_else(unclosed)?;
                (
                    Some(parameter_names(open, &tokens[2..close])?),
                    &tokens[close + 1..],
                )
            }
            _ => (None, &tokens[1..]),
        };
        if let Some(paste) = [body.first(), body.last()]
            .into_iter()
            .flatten()
            .find(|token| token.is("##"))
        {
            return Err(paste.fault(Code::BadDirective, "`##` needs a token on each side"));
        }
        Ok(Macro {
            name,
            parameters,
            body: body.to_vec(),
        })
    }

    fn means_the_same(&self, other: &Macro) -> bool {
        self.parameters == other.parameters
            && self
                .body
                .iter()
                .map(|token| &token.text)
                .eq(other.body.iter().map(|token| &token.text))
    }
}

pub fn macro_name(tokens: &[Token], directive: Span) -> Result<&Token> {
    match tokens.first() {
        Some(name) if name.is_identifier() && !name.is("defined") => Ok(name),
        Some(other) => Err(other.fault(
            Code::BadDirective,
            format!("`{}` cannot be a macro's name", other.text),
        )),
        None => Err(Code::BadDirective.at(directive, "this directive needs a macro's name")),
    }
}

fn parameter_names(open: &Token, list: &[Token]) -> Result<Vec<SmolStr>> {
    let name = |parameter: &[Token]| match parameter {
        [name] if name.is_identifier() => Ok(name.text.clone()),
        _ => {
            let message = format!(
                "a macro's parameter is one name, not `{}`",
                spell(parameter)
            );
            Err(parameter
                .first()
                .unwrap_or(open)
                .fault(Code::BadDirective, message))
        }
    };
    if split(list, ",").count() > MAX_PARAMETERS {
        let message = format!("this macro has more parameters than the limit of {MAX_PARAMETERS}");
        Err(open.fault(Code::LimitExceeded, message))
    } else if list.is_empty() {
        Ok(Vec::new())
    } else {
        split(list, ",").map(name).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Macros {
    /// Shared between the walks of all stages until one changes it.
    library: Rc<FxHashMap<SmolStr, Rc<Macro>>>,
    /// `None` hides the library's macro of that name from the app.
    app: FxHashMap<SmolStr, Option<Rc<Macro>>>,
}

impl Macros {
    pub fn get(&self, name: &Token) -> Option<&Rc<Macro>> {
        let sees_app = !name.is_library || name.text.starts_with(LIBRARY_OPTION);
        match self.app.get(&name.text) {
            Some(own) if sees_app => own.as_ref(),
            _ => self.library.get(&name.text),
        }
    }

    pub fn define(&mut self, definition: Rc<Macro>) -> Result<()> {
        let name = &definition.name;
        if name.is_library {
            Rc::make_mut(&mut self.library).insert(name.text.clone(), definition);
            return Ok(());
        }
        match self.app.insert(name.text.clone(), Some(definition.clone())) {
            Some(Some(earlier)) if !earlier.means_the_same(&definition) => Err(name
                .fault(
                    Code::MacroRedefined,
                    format!("the macro `{}` is defined twice, differently", name.text),
                )
                .related(earlier.name.span, "first defined here")
                .help(format!(
                    "`#undef {0}` first, or wrap this default in `#ifndef {0}`",
                    name.text
                ))),
            _ => Ok(()),
        }
    }

    pub fn undefine(&mut self, name: &Token) {
        if name.is_library {
            Rc::make_mut(&mut self.library).remove(&name.text);
        } else {
            self.app.insert(name.text.clone(), None);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Rc<Macro>> {
        let library = self
            .library
            .iter()
            .filter(|(name, _)| !self.app.contains_key(*name));
        self.app
            .values()
            .flatten()
            .chain(library.map(|(_, definition)| definition))
    }
}
