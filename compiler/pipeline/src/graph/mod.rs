//! The app as passes, resources and accesses. It is the last thing that all back ends share.

pub mod gates;
pub mod needs;
mod parts;
pub mod passes;
pub mod resources;
mod stand_ins;
mod uploads;

use crate::app::{App, Program, Verdict};
use crate::session::Session;
use glslc_plan::{Resource, Site, TextureId, Upload, UploadId, Window};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use needs::Needs;
use passes::Pass;
use resources::Resources;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Graph {
    pub window: Window,
    pub resources: Resources,
    /// In the order in which they run. After an error, some are missing.
    pub passes: Vec<Pass>,
    /// The depth textures that the compiler added, which are cleared each frame.
    pub shared_depths: Vec<TextureId>,
    /// Each texture that is sampled in place of another, with that other.
    pub stand_ins: BTreeMap<TextureId, TextureId>,
    pub uploads: Vec<Upload>,
    pub opening: Opening,
    /// Only an event changes what a frame does.
    pub rests: bool,
    pub needs: Needs,
    pub sites: Vec<Site>,
    /// Its table of string literals.
    pub texts: Vec<String>,
    /// What the compiler has done to it, for `glslc inspect`.
    pub notes: Vec<String>,
}

impl Graph {
    /// The texture that a copy stands in for; any other resource is itself.
    pub fn original(&self, resource: Resource) -> Resource {
        match resource {
            Resource::Texture(id) => Resource::Texture(*self.stand_ins.get(&id).unwrap_or(&id)),
            other => other,
        }
    }
}

/// What a frame does besides running the passes.
#[derive(Clone, Debug)]
pub struct Opening {
    pub clear_color: Option<[f32; 4]>,
    /// Clears just before the first draw into the window, which a tiling GPU then does in one go.
    pub clears_late: bool,
    pub uploads: Vec<UploadId>,
}

pub fn build(app: &App, session: &mut Session) -> Graph {
    let mut resources = resources::collect(app, session);
    let depths = passes::add_shared_depths(&app.programs, &mut resources);
    let mut needs = Needs::of_app(app, &resources);
    let mut passes = passes::resolve(
        app,
        &resources,
        &depths,
        &mut needs,
        &mut session.diagnostics,
    );
    if passes.len() < app.programs.len() && !session.diagnostics.has_errors() {
        session.diagnostics.extend(lost_program(app, &passes));
    }
    parts::settle(&passes, &mut resources.textures, &mut session.diagnostics);
    parts::fix_sizes(&passes, &mut resources.textures);
    let stand_ins = stand_ins::redirect_samplers(&mut passes, &mut resources.textures);
    let uploads = uploads::of_host_values(&resources.buffers);
    let mut shared_depths: Vec<_> = depths.into_values().collect();
    shared_depths.sort();
    Graph {
        window: app.params.app.window.clone(),
        opening: Opening {
            clear_color: Some(app.params.app.clear_color),
            clears_late: false,
            uploads: (0..uploads.len()).map(Into::into).collect(),
        },
        rests: false,
        notes: notes_on_fallbacks(app),
        sites: app.sites.clone(),
        texts: app.texts.clone(),
        resources,
        passes,
        shared_depths,
        stand_ins,
        uploads,
        needs,
    }
}

/// Only an error may cost a program its pass. Without one, the plan would lack it in silence.
fn lost_program(app: &App, passes: &[Pass]) -> Option<Diagnostic> {
    let is_lost = |own: &&Program| passes.iter().all(|pass| pass.program.id != own.id);
    let program = app.programs.iter().find(is_lost)?;
    let message = format!(
        "program `{}` cannot be lowered, which is a bug in glslc",
        program.id
    );
    Some(Code::UnsupportedDeclaration.at(program.span, message))
}

fn notes_on_fallbacks(app: &App) -> Vec<String> {
    let notes = app.programs.iter().flat_map(|program| {
        let stages = program.stages.iter().filter(|code| code.verdict == Verdict::DriverOnly);
        stages.map(|code| {
            let (stage, id) = (code.stage.name(), &program.id);
            format!("left the {stage} stage of `{id}` as written: the driver accepts code there that the compiler does not know")
        })
    });
    notes.collect()
}
