//! The global constants that pragmas take their numbers from.

use crate::analyse;
use crate::app::App;
use crate::session::Session;
use glslc_plan::Scalar;
use glslc_semantics::{Module, Number, Surroundings, Symbol};
use glslc_syntax::container::Container;
use glslc_syntax::diagnostic::Code;
use glslc_syntax::preprocess::token::Token;
use smol_str::SmolStr;
use std::cell::OnceCell;

/// A name in a pragma, and the value that it was given there.
#[derive(Clone)]
pub struct Use {
    /// `None` outside all programs.
    program: Option<SmolStr>,
    name: Token,
    value: Number,
}

pub fn value(module: &Module, name: &str) -> Option<Number> {
    let Symbol::Variable(id) = module.global(name)? else {
        return None;
    };
    match *module[*id].value.clone()? {
        [only] if module[*id].ty.value().is_some() && only.scalar() != Scalar::Bool => Some(only),
        _ => None,
    }
}

/// Pragmas are read before the code, so this reads a stage early, once a pragma needs it.
pub struct Finder<'a> {
    container: &'a Container,
    around: Surroundings<'a>,
    /// As the container's programs and stages.
    modules: Vec<Vec<OnceCell<Module>>>,
    pub uses: Vec<Use>,
}

impl<'a> Finder<'a> {
    pub fn new(container: &'a Container, around: Surroundings<'a>) -> Self {
        let programs = container.programs.iter();
        Finder {
            container,
            around,
            modules: programs
                .map(|own| vec![OnceCell::new(); own.stages.len()])
                .collect(),
            uses: Vec::new(),
        }
    }

    /// As a literal.
    pub fn find(&mut self, program: Option<&str>, name: &Token) -> Option<String> {
        let programs = self.container.programs.iter().zip(&self.modules);
        let mut stages = programs
            .filter(|(own, _)| program.is_none_or(|id| own.id == id))
            .flat_map(|(own, modules)| own.stages.iter().zip(modules))
            .filter(|(own, _)| own.walk.code.iter().any(|token| token.text == name.text));
        let value = stages.find_map(|(own, module)| {
            let read = || {
                Module::read(
                    own.stage,
                    analyse::dialect(&own.walk),
                    &own.walk.code,
                    self.around,
                )
            };
            value(module.get_or_init(read), &name.text)
        })?;
        self.uses.push(Use {
            program: program.map(SmolStr::new),
            name: name.clone(),
            value,
        });
        Some(
            value
                .integer()
                .map_or_else(|| format!("{:?}", value.real()), |whole| whole.to_string()),
        )
    }
}

/// Refuses a name whose value differs between stages, and notes each use for the editor.
pub fn connect(app: &App, uses: &[Use], session: &mut Session) -> App {
    app.with_stages(|_, program, code| {
        let mut module = None;
        for own in uses
            .iter()
            .filter(|own| own.program.as_ref().is_none_or(|id| *id == program.id))
        {
            let Some(other) = value(&code.module, &own.name.text) else {
                continue;
            };
            if other != own.value {
                let message = format!(
                    "`{}` is {} in one stage and {} in another, so a pragma cannot take it",
                    own.name.text,
                    own.value.real(),
                    other.real()
                );
                (session.diagnostics).push(own.name.fault(Code::BadPragma, message));
            }
            let so_far: &Module = module.as_ref().unwrap_or(&code.module);
            module = Some(
                so_far
                    .expression(std::slice::from_ref(&own.name), &[], session.surroundings())
                    .0,
            );
        }
        module
    })
}
