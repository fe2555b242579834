//! The values of constant expressions: array lengths, locations and uniforms' defaults.

use super::Driver;
use crate::app::Program;
use crate::stage::emit::Shader;
use crate::stage::item::{Item, layout_entry};
use crate::stage::{Health, StageCode, without_bindings};
use glslc_plan::{Scalar, Stage, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::preprocess::number::{self, Number};
use glslc_syntax::preprocess::token::{Token, span_of};
use glslc_syntax::source::Span;

/// Beyond this many look-ups of constants, the driver is quicker.
const MAX_LOOKUPS: usize = 200;

/// Every stage whose declarations can be read.
pub fn readable_stages<'a>(
    programs: &'a [Program],
    driver: Option<&'a Driver>,
) -> impl Iterator<Item = Constants<'a>> {
    let stages = programs.iter().flat_map(|program| &program.stages);
    stages
        .filter(|code| code.health != Health::Unreadable)
        .map(move |code| Constants { code, driver })
}

#[derive(Clone, Copy)]
pub struct Constants<'a> {
    pub code: &'a StageCode,
    pub driver: Option<&'a Driver>,
}

impl Constants<'_> {
    /// `None` only in code that has an error already, or that needs a driver where there is none.
    pub fn integer(self, tokens: &[Token]) -> Option<u64> {
        let simple = self
            .simple(tokens, &mut 0)
            .and_then(|value| u32::try_from(value).ok())
            .map(u64::from);
        simple.or_else(|| {
            let first = tokens.first()?;
            let converted = [&first.with_code("uint("), tokens, &first.with_code(")")].concat();
            Some(
                *self
                    .value(ValueType::vector(Scalar::Uint, 1), &converted)?
                    .first()? as u64,
            )
        })
    }

    /// An array's lengths.
    pub fn lengths(self, dimensions: &[Vec<Token>]) -> Option<Vec<u64>> {
        dimensions
            .iter()
            .map(|length| self.integer(length))
            .collect()
    }

    /// Integer arithmetic on literals and other such constants.
    fn simple(self, tokens: &[Token], lookups: &mut usize) -> Option<i64> {
        let mut lookup = |name: &Token| {
            *lookups += 1;
            let mut variables = self
                .code
                .declaring(&name.text)
                .flat_map(|(_, item)| item.variables());
            let constant = variables.find(|variable| {
                variable.name.text == name.text
                    && variable.has("const")
                    && (variable.ty.is("int") || variable.ty.is("uint"))
            })?;
            (*lookups < MAX_LOOKUPS)
                .then(|| self.simple(&constant.initializer, lookups))?
                .map(Number::Integer)
        };
        match number::evaluate(tokens, &mut lookup) {
            // Outside this range, GLSL's 32 bits would have given another result.
            Ok(Number::Integer(value)) => {
                Some(value).filter(|value| (0..=i64::from(i32::MAX)).contains(value))
            }
            _ => None,
        }
    }

    /// Has the driver work out any initialiser, as that of a uniform in a program of its own.
    pub fn value(self, ty: ValueType, initializer: &[Token]) -> Option<Vec<f64>> {
        let (driver, first) = (
            self.driver.filter(|_| self.code.health == Health::Valid)?,
            initializer.first()?,
        );
        let is_local_size = |item: &Item| {
            ["local_size_x", "local_size_y", "local_size_z"]
                .iter()
                .any(|name| layout_entry(&item.layout, name).is_some())
        };
        let is_named = |item: &Item| {
            item.names()
                .iter()
                .any(|name| initializer.iter().any(|token| token.text == name.text))
        };
        let needed = self.code.needed_by(|_, item| {
            is_local_size(item) || item.function().is_none() && is_named(item)
        });
        let mut tokens = self
            .code
            .shader(&needed, |_, item| without_bindings(item))
            .tokens;
        if self.code.stage != Stage::Compute {
            tokens.extend(first.with_code("layout(local_size_x = 1) in;"));
        }
        tokens.extend(first.with_code(&format!(
            "buffer GlslcProbe {{ {ty} glslc_out; }}; uniform {ty} glslc_value ="
        )));
        tokens.extend_from_slice(initializer);
        tokens.extend(first.with_code("; void main() { glslc_out = glslc_value; }"));
        let extensions: Vec<_> = self
            .code
            .extensions
            .iter()
            .cloned()
            .map(|asked| glslc_syntax::preprocess::Extension {
                behavior: "enable".into(),
                ..asked
            })
            .collect();
        let program = driver
            .link(&[(Stage::Compute, Shader::new(&extensions, &[], tokens).text())])
            .ok()?;
        Some(program.uniform_value(program.uniform_location("glslc_value")?, ty.components()))
    }
}

/// For a build that stopped with no error: a length or a layout value that has no value here.
pub fn unresolved(programs: &[Program], driver: Option<&Driver>) -> Diagnostic {
    let unknown = readable_stages(programs, driver).find_map(|stage| {
        let items = stage.code.items.iter().filter(|item| !item.is_library());
        let mut expressions = items.flat_map(|item| {
            let variables = item.members().iter().chain(item.variables());
            let layout = variables
                .clone()
                .flat_map(|variable| &variable.layout)
                .chain(&item.layout);
            let lengths = variables.flat_map(|variable| &variable.dimensions);
            let of_block = item.block().into_iter().flat_map(|block| &block.dimensions);
            lengths
                .chain(of_block)
                .chain(layout.map(|entry| &entry.value))
        });
        let unknown =
            expressions.find(|tokens| !tokens.is_empty() && stage.integer(tokens).is_none());
        unknown.map(|tokens| span_of(tokens))
    });
    let (span, message) = match unknown {
        Some(span) => (
            span,
            "the value of this constant expression cannot be worked out",
        ),
        None => (
            programs
                .first()
                .map_or(Span::default(), |program| program.span),
            "the app's declarations cannot be turned into resources",
        ),
    };
    Code::UnsupportedDeclaration
        .at(span, message)
        .help("write array lengths and layout values with literals, macros and `const int`s")
}
