//! Turns an app's pragmas into typed parameters.

pub mod app;
mod constants;
pub mod program;
pub mod resource;
mod rivals;
pub mod sampler;
mod values;

pub use constants::Constants;
pub use values::Name;

use crate::container::{Container, ProgramBlock};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Result, nearest};
use crate::preprocess::pragma::Pragma;
use crate::preprocess::token::Token;
use app::{APP_PARAMETERS, AppParams};
use glslc_plan::Stage;
use program::{COMMON_PARAMETERS, COMPUTE_PARAMETERS, GRAPHICS_PARAMETERS, ProgramParams};
use resource::{
    BUFFER_KEYS, BufferKeys, Declared, MESH_KEYS, MeshKeys, TEXTURE_KEYS, TextureKeys,
    UNIFORM_KEYS, UniformKeys, declare,
};
use values::Values;

#[derive(Clone, Debug)]
pub struct Params {
    pub app: AppParams,
    /// As the container's programs.
    pub programs: Vec<ProgramParams>,
    pub buffers: Vec<Declared<BufferKeys>>,
    pub textures: Vec<Declared<TextureKeys>>,
    pub meshes: Vec<Declared<MeshKeys>>,
    pub uniforms: Vec<Declared<UniformKeys>>,
    /// The warnings that `#pragma ALLOW` silences.
    pub allowed: Vec<Code>,
    /// Some pragma could not be read, so what it would have said is missing.
    pub is_damaged: bool,
}

/// One `#pragma PARAM`, for the parser, the messages and the editor alike.
pub struct Parameter<T> {
    /// Its name, then its values.
    pub usage: &'static str,
    pub doc: &'static str,
    read: fn(&mut T, &mut Values) -> Result<()>,
}

impl<T> Parameter<T> {
    const fn new(
        usage: &'static str,
        doc: &'static str,
        read: fn(&mut T, &mut Values) -> Result<()>,
    ) -> Self {
        Parameter { usage, doc, read }
    }

    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }

    fn apply(&self, target: &mut T, pragma: &Pragma) -> Result<()> {
        let span = pragma
            .words
            .iter()
            .map(|word| word.span)
            .reduce(|all, word| all.to(word))
            .unwrap_or(pragma.span);
        let mut values = Values {
            words: &pragma.words[1..],
            span,
            usage: self.usage,
        };
        (self.read)(target, &mut values)?;
        values.finish()
    }
}

fn find<'a, T>(table: &'a [Parameter<T>], name: &str) -> Option<&'a Parameter<T>> {
    table
        .iter()
        .find(|parameter| parameter.name().eq_ignore_ascii_case(name))
}

pub fn program_parameters() -> impl Iterator<Item = &'static Parameter<ProgramParams>> {
    [COMMON_PARAMETERS, COMPUTE_PARAMETERS, GRAPHICS_PARAMETERS]
        .into_iter()
        .flatten()
}

pub fn read(
    container: &Container,
    title: String,
    constants: Constants,
    diagnostics: &mut Diagnostics,
) -> Params {
    let mut params = Params {
        app: AppParams::new(title),
        programs: container
            .programs
            .iter()
            .map(|_| ProgramParams::default())
            .collect(),
        buffers: Vec::new(),
        textures: Vec::new(),
        meshes: Vec::new(),
        uniforms: Vec::new(),
        allowed: Vec::new(),
        is_damaged: container.is_damaged,
    };
    if container.has_shadertoy_code() {
        params.app.clear_color = [0.0, 0.0, 0.0, 1.0];
    }
    let mut pragmas: Vec<_> = container.pragmas.iter().collect();
    // A program's own parameters win over those of the one that it is like.
    pragmas.sort_by_key(|(pragma, _)| std::cmp::Reverse(pragma.generation));
    let pragmas =
        (pragmas.into_iter()).map(|(pragma, seen_by)| (pragma, owner(pragma, seen_by.as_deref())));
    let nearest = rivals::Nearest::of(pragmas.clone());
    for (pragma, program) in
        pragmas.filter(|&(pragma, program)| !nearest.overrules(pragma, program))
    {
        let index = (container.programs.iter()).position(|own| Some(own.id.as_str()) == program);
        let was_damaged = index.is_some_and(|index| params.programs[index].is_damaged);
        let mut outcomes = params.pragma(pragma, program, &container.programs);
        // The code is read for a name only where nothing else explains it.
        if outcomes.iter().any(|outcome| {
            outcome
                .as_ref()
                .is_err_and(|fault| fault.code == Code::BadPragma)
        }) && let Some(written) = constants::written_out(pragma, program, constants)
        {
            if let Some(index) = index {
                params.programs[index].is_damaged = was_damaged;
            }
            outcomes = params.pragma(&written, program, &container.programs);
        }
        for fault in outcomes.into_iter().filter_map(Result::err) {
            params.is_damaged |= fault.is_error;
            if fault.is_error || !container.is_damaged {
                diagnostics.push(fault);
            }
        }
    }
    params.app.window.vsync &= !params.app.window.print_frame_times;
    params
}

/// The program that a pragma is for. One that names a model is for the program that has taken it.
fn owner<'a>(pragma: &'a Pragma, seen_by: Option<&'a str>) -> Option<&'a str> {
    let named = pragma.program.as_deref();
    named.filter(|_| pragma.generation == 0).or(seen_by)
}

impl Params {
    fn pragma(
        &mut self,
        pragma: &Pragma,
        owner: Option<&str>,
        programs: &[ProgramBlock],
    ) -> Vec<Result<()>> {
        let values = |usage| Values {
            words: &pragma.words,
            span: pragma.span,
            usage,
        };
        match pragma.keyword {
            "BUFFER" => declare(
                &mut self.buffers,
                BUFFER_KEYS,
                &mut values("#pragma BUFFER Block key=value…"),
            ),
            "TEXTURE" => declare(
                &mut self.textures,
                TEXTURE_KEYS,
                &mut values("#pragma TEXTURE name key=value…"),
            ),
            "MESH" => declare(
                &mut self.meshes,
                MESH_KEYS,
                &mut values("#pragma MESH name file=\"path\" [fit]"),
            ),
            "UNIFORM" => declare(
                &mut self.uniforms,
                UNIFORM_KEYS,
                &mut values("#pragma UNIFORM name key=value…"),
            ),
            "ALLOW" => vec![self.allow(&mut values("#pragma ALLOW code…"))],
            _ => vec![self.parameter(pragma, owner, programs)],
        }
    }

    fn allow(&mut self, values: &mut Values) -> Result<()> {
        let warnings: Vec<_> = Code::ALL
            .iter()
            .filter(|code| code.is_warning())
            .map(|&code| (code.as_str(), code))
            .collect();
        loop {
            self.allowed.push(values.choice(&warnings)?);
            if values.is_empty() {
                return Ok(());
            }
        }
    }

    fn parameter(
        &mut self,
        pragma: &Pragma,
        owner: Option<&str>,
        programs: &[ProgramBlock],
    ) -> Result<()> {
        let word = Values {
            words: &pragma.words,
            span: pragma.span,
            usage: "#pragma PARAM NAME value",
        }
        .word()?;
        let name = word.text();
        let ignored = |reason: String| {
            Code::IgnoredParameter.at(word.span, format!("`{name}` is ignored: {reason}"))
        };
        if let Some(parameter) = find(APP_PARAMETERS, &name) {
            return match pragma.program {
                _ if pragma.generation > 0 => Ok(()),
                None => parameter.apply(&mut self.app, pragma),
                Some(_) => Err(
                    ignored("it is a parameter of the app, not of a program".into())
                        .help(format!("write `#pragma PARAM {}`", parameter.usage)),
                ),
            };
        }
        let Some(parameter) =
            program_parameters().find(|parameter| parameter.name().eq_ignore_ascii_case(&name))
        else {
            let names = APP_PARAMETERS
                .iter()
                .map(Parameter::name)
                .chain(program_parameters().map(Parameter::name));
            return Err(Code::UnknownParameter
                .at(word.span, format!("there is no parameter `{name}`"))
                .suggest(&name, names));
        };
        let Some(id) = owner else {
            return Err(ignored("it stands outside all programs".into())
                .help("move it into an `#ifdef PROGRAM_<id>` block"));
        };
        let index = programs
            .iter()
            .position(|program| program.id == id)
            .ok_or_else(|| no_such_program(pragma, id, programs))?;
        let (kind, others) = match programs[index].stages[0].stage {
            Stage::Compute => ("compute", GRAPHICS_PARAMETERS),
            _ => ("graphics", COMPUTE_PARAMETERS),
        };
        let mut stages = programs[index].stages.iter();
        let yields_to_patches =
            parameter.name() == "PRIMITIVE" && stages.any(|own| own.stage == Stage::TessEvaluation);
        if pragma.generation > 0 && (find(others, &name).is_some() || yields_to_patches) {
            return Ok(());
        } else if find(others, &name).is_some() {
            return Err(ignored(format!("`{id}` is a {kind} program")));
        }
        let outcome = parameter.apply(&mut self.programs[index], pragma);
        self.programs[index].is_damaged |= outcome.is_err();
        outcome
    }
}

fn no_such_program(pragma: &Pragma, id: &str, programs: &[ProgramBlock]) -> Diagnostic {
    let message = format!("this parameter is for program `{id}`, which does not exist");
    let warning = Code::ParameterWithoutProgram.at(pragma.keyword_token.span, message);
    let ids: Vec<_> = programs.iter().map(|program| program.id.as_str()).collect();
    match nearest(id, ids.iter().copied()) {
        Some(meant) => warning.did_you_mean(&format!("PROGRAM_{meant}_PARAM")),
        None => warning
            .suggest_or_list("", "programs", &ids)
            .help("a program needs a block with at least one stage"),
    }
}

/// For `#pragma DRAW 3`, which would pass to the driver and do nothing.
pub fn lacking_keyword(first: &Token) -> Option<Diagnostic> {
    let app = APP_PARAMETERS.iter().map(Parameter::name);
    let name = app
        .chain(program_parameters().map(Parameter::name))
        .find(|name| first.is(name))?;
    let warning = first.fault(
        Code::UnknownParameter,
        format!("there is no pragma `{name}`"),
    );
    Some(warning.did_you_mean(&format!("PARAM {name}")))
}
