//! The app's buffers, textures and settings, in one table by name.

mod buffer_size;
pub mod buffers;
mod declaration;
pub mod interface;
pub mod layout;
mod media;
pub mod mentions;
pub mod mesh_data;
mod mesh_materials;
mod pictures;
pub mod settings;
pub mod shape;
pub mod textures;
mod total;

use crate::app::Program;
use crate::driver::Driver;
use crate::driver::constant::Constants;
use crate::meshes::Mesh;
use crate::stage::Health;
use crate::stage::item::Storage;
use buffers::Buffers;
use glslc_assets::Assets;
use glslc_plan::{Setting, Stage};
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

#[derive(Debug)]
pub struct Resources {
    pub buffers: Buffers,
    pub textures: Textures,
    pub settings: Vec<Setting>,
    /// As the programs.
    pub ports: Vec<Ports>,
    /// An error has hidden some resource or port, so that further checks would cascade.
    pub is_incomplete: bool,
    /// The blocks that an error has hidden; a parameter that names one is still right.
    pub hidden_names: HashSet<SmolStr>,
    /// A buffer's layout or size is wrong, so that linking would only say so again.
    pub has_faulty_buffer: bool,
}

#[derive(Debug, Default)]
pub struct Ports {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

struct Context<'a> {
    programs: &'a [Program],
    params: &'a Params,
    meshes: &'a [Mesh],
    assets: &'a Assets,
    driver: Option<&'a Driver>,
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    is_incomplete: bool,
}

pub fn collect(
    programs: &[Program],
    params: &Params,
    meshes: &[Mesh],
    assets: &Assets,
    driver: Option<&Driver>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Resources {
    let has_unreadable = programs
        .iter()
        .flat_map(|program| &program.stages)
        .any(|code| code.health == Health::Unreadable);
    let mut context = Context {
        programs,
        params,
        meshes,
        assets,
        driver,
        sources,
        diagnostics,
        is_incomplete: has_unreadable,
    };
    let errors = context.diagnostics.error_count();
    let mut buffers = Buffers::collect(&mut context);
    meshes
        .iter()
        .for_each(|mesh| mesh_data::add_buffers(mesh, programs, &mut buffers));
    let has_faulty_buffer = context.diagnostics.error_count() > errors;
    let items = programs
        .iter()
        .flat_map(|program| &program.stages)
        .filter(|_| context.is_incomplete)
        .flat_map(|code| &code.items);
    let pairs = items
        .flat_map(|item| item.tokens.windows(2))
        .filter(|pair| matches!(pair[0].text.as_str(), "buffer" | "uniform" | "atomic_uint"));
    let hidden_names = pairs.map(|pair| pair[1].text.clone()).collect();
    let settings = settings::collect(&mut context);
    let ports: Vec<_> = programs
        .iter()
        .map(|program| Ports {
            inputs: context.ports(program, Stage::Vertex, Storage::In),
            outputs: context.ports(program, Stage::Fragment, Storage::Out),
        })
        .collect();
    let is_incomplete = context.is_incomplete;
    context.is_incomplete |= params.is_damaged;
    let textures = Textures::collect(&mut context, &ports);
    if !context.diagnostics.has_errors() {
        let window = [params.app.window.width, params.app.window.height];
        let fault = total::check(&buffers, &textures, window).err();
        context.diagnostics.extend(fault);
    }
    Resources {
        buffers,
        textures,
        settings,
        ports,
        is_incomplete,
        hidden_names,
        has_faulty_buffer,
    }
}

impl Context<'_> {
    fn ports(&mut self, program: &Program, stage: Stage, storage: Storage) -> Vec<Port> {
        let Some(code) = program
            .stage(stage)
            .filter(|code| code.health != Health::Unreadable)
        else {
            return Vec::new();
        };
        interface::ports(
            Constants {
                code,
                driver: self.driver,
            },
            storage,
        )
        .unwrap_or_else(|fault| {
            self.diagnostics
                .extend(fault.filter(|_| code.health == Health::Valid));
            self.is_incomplete = true;
            Vec::new()
        })
    }
}

/// `name`, or `name[0]`, `name[1]` and so on. The error is `None` if it has been reported already.
pub fn element_names(
    name: &Token,
    dimensions: &[Vec<Token>],
    stage: Constants,
) -> Result<Vec<String>, Option<Diagnostic>> {
    if dimensions.iter().any(Vec::is_empty) {
        return Err(Some(name.fault(
            Code::UnsupportedDeclaration,
            format!("the array `{}` needs a length", name.text),
        )));
    }
    let mut names = vec![name.text.to_string()];
    for length in stage.lengths(dimensions).ok_or(None)? {
        if length.saturating_mul(names.len() as u64) > MAX_ARRAY_ELEMENTS {
            return Err(Some(name.fault(
                Code::LimitExceeded,
                format!(
                    "this array is longer than the limit of {MAX_ARRAY_ELEMENTS} blocks or textures"
                ),
            )));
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
