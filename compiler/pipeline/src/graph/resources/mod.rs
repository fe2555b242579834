//! The app's buffers, textures and settings, in one table by name.

mod arrays;
pub mod buffer_size;
pub mod buffers;
mod declaration;
mod first_bytes;
pub mod interface;
mod media;
pub mod mentions;
mod pictures;
pub mod settings;
pub mod shape;
pub mod textures;
mod total;

use crate::app::{App, Program, StageCode, Supplied};
use crate::options::{Load, Options};
use crate::session::Session;
use buffers::Buffers;
use glslc_assets::Assets;
use glslc_plan::{Setting, Stage};
use glslc_semantics::{Storage, Type};
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics};
use glslc_syntax::params::Params;
use glslc_syntax::params::resource::Declared;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Sources;
use interface::Port;
use smol_str::SmolStr;
use std::collections::HashSet;
use textures::Textures;

/// Far more than any driver can bind at once.
const MAX_ARRAY_ELEMENTS: u64 = 1024;

#[derive(Clone)]
pub struct Resources {
    pub buffers: Buffers,
    pub textures: Textures,
    pub settings: Vec<Setting>,
    /// The settings that have neither a default nor a pragma.
    pub unset_settings: HashSet<String>,
    /// As the programs.
    pub ports: Vec<Ports>,
    /// An error has hidden some resource or port, so that further checks would cascade.
    pub is_incomplete: bool,
    /// The blocks that an error has hidden; a parameter that names one is still right.
    pub hidden_names: HashSet<SmolStr>,
    /// A buffer's layout or size is wrong, so that linking would only say so again.
    pub has_faulty_buffer: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Ports {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

impl Ports {
    /// Those that this stage declares.
    pub fn of(&self, stage: Stage) -> &[Port] {
        match stage {
            Stage::Vertex => &self.inputs,
            Stage::Fragment => &self.outputs,
            _ => &[],
        }
    }
}

struct Context<'a> {
    programs: &'a [Program],
    params: &'a Params,
    supplied: &'a Supplied,
    loads: &'a [Load],
    assets: &'a Assets,
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    is_incomplete: bool,
}

/// The app's buffers as they will be; `None` if a fault, which `collect` will report, hides some.
pub fn foresee_buffers(app: &App, session: &mut Session) -> Option<Buffers> {
    let mut unheard = Diagnostics::default();
    let mut context = Context::new(
        app,
        session.options,
        session.assets,
        &mut session.sources,
        &mut unheard,
    );
    let buffers = Buffers::collect(&mut context);
    (!context.is_incomplete && !context.diagnostics.has_errors()).then_some(buffers)
}

pub fn collect(app: &App, session: &mut Session) -> Resources {
    let mut context = Context::new(
        app,
        session.options,
        session.assets,
        &mut session.sources,
        &mut session.diagnostics,
    );
    let errors = context.diagnostics.error_count();
    let buffers = Buffers::collect(&mut context);
    let has_faulty_buffer = context.diagnostics.error_count() > errors;
    let hidden_names = app
        .stages()
        .filter(|_| context.is_incomplete)
        .flat_map(|code| {
            let blocks = code
                .module
                .declared()
                .filter_map(|(_, variable)| code.buffer_name(variable));
            blocks
                .map(|name| &name.text)
                .chain(&code.module.lost_names)
                .cloned()
        });
    let hidden_names = hidden_names.collect();
    let (settings, unset_settings) = settings::collect(&mut context);
    let ports: Vec<_> = (app.programs.iter())
        .map(|program| Ports {
            inputs: context.ports(program, Stage::Vertex, Storage::In),
            outputs: context.ports(program, Stage::Fragment, Storage::Out),
        })
        .collect();
    let is_incomplete = context.is_incomplete;
    context.is_incomplete |= app.params.is_damaged;
    let textures = Textures::collect(&mut context, &ports);
    if !context.diagnostics.has_errors() {
        let window = &app.params.app.window;
        let fault = total::check(&buffers, &textures, [window.width, window.height]).err();
        context.diagnostics.extend(fault);
    }
    Resources {
        buffers,
        textures,
        settings,
        unset_settings,
        ports,
        is_incomplete,
        hidden_names,
        has_faulty_buffer,
    }
}

impl<'a> Context<'a> {
    fn new(
        app: &'a App,
        options: &'a Options,
        assets: &'a Assets,
        sources: &'a mut Sources,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let is_incomplete = !app.stages().all(StageCode::is_whole);
        Context {
            programs: &app.programs,
            params: &app.params,
            supplied: &app.supplied,
            loads: &options.loads,
            assets,
            sources,
            diagnostics,
            is_incomplete,
        }
    }

    /// Every stage whose declarations can be trusted, with its program.
    fn stages(&self) -> impl Iterator<Item = (&'a Program, &'a StageCode)> + use<'a> {
        let stages = self
            .programs
            .iter()
            .flat_map(|program| program.stages.iter().map(move |code| (program, code)));
        stages.filter(|(_, code)| code.is_whole())
    }

    /// Notes a fault that hides a resource. In a stage with errors, it may only be their echo.
    fn lose(&mut self, code: &StageCode, fault: Option<Diagnostic>) {
        self.diagnostics.extend(fault.filter(|_| code.is_valid()));
        self.is_incomplete = true;
    }

    fn ports(&mut self, program: &Program, stage: Stage, storage: Storage) -> Vec<Port> {
        let Some(code) = program.stage(stage).filter(|code| code.is_whole()) else {
            return Vec::new();
        };
        interface::ports(&code.module, storage)
            .map_err(|fault| self.lose(code, fault))
            .unwrap_or_default()
    }
}

/// `name`, or `name[0]`, `name[1]` and so on.
pub fn element_names(name: &Token, ty: &Type) -> Result<Vec<String>, Diagnostic> {
    let mut names = vec![name.text.to_string()];
    for length in ty.lengths() {
        let no_length = || {
            name.fault(
                Code::UnsupportedDeclaration,
                format!("the array `{}` needs a length", name.text),
            )
        };
        let length = u64::from(length.ok_or_else(no_length)?);
        if length * names.len() as u64 > MAX_ARRAY_ELEMENTS {
            let message = format!(
                "this array is longer than the limit of {MAX_ARRAY_ELEMENTS} blocks or textures"
            );
            return Err(name.fault(Code::LimitExceeded, message));
        }
        names = names
            .iter()
            .flat_map(|outer| (0..length).map(move |index| format!("{outer}[{index}]")))
            .collect();
    }
    Ok(names)
}

/// Whether `name` is `whole`, or an element of it.
fn is_or_is_in(name: &str, whole: &str) -> bool {
    name.strip_prefix(whole)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
}

/// A pragma about one element wins over one about its whole array.
fn keys_for<'a, T>(pragmas: &'a [Declared<T>], name: &str) -> Option<&'a T> {
    let about = pragmas
        .iter()
        .filter(|pragma| is_or_is_in(name, &pragma.name.value));
    about
        .max_by_key(|pragma| pragma.name.value.len())
        .map(|pragma| &pragma.keys)
}
