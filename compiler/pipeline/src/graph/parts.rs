//! `TARGET_LEVELS` and `TARGET_LAYERS`: the parts of its textures that a pass runs over.

use super::passes::Pass;
use super::resources::textures::Textures;
use glslc_plan::{Levels, Part, TextureId, TextureKind, TextureSize};
use glslc_syntax::diagnostic::{Code, Diagnostics, Result};
use glslc_syntax::params::app::MAX_SIDE;

/// Dispatches and draws in one frame, which are all written out.
const MAX_RUNS: u64 = 200_000;
/// A condition, and perhaps a copy or a clear, come before each run.
const GATED_RUNS: u64 = 3;

impl Pass {
    pub fn attachments(&self) -> impl Iterator<Item = TextureId> {
        let framebuffer = self
            .draw()
            .and_then(|draw| draw.targets.framebuffer.as_ref());
        framebuffer.into_iter().flat_map(|own| own.attachments())
    }

    /// Its targets and its images: all that `TARGET_LEVELS` chooses a level of.
    pub fn levelled(&self) -> impl Iterator<Item = TextureId> {
        let images = self.uses.textures.iter().filter(|own| own.ty.is_image);
        self.attachments()
            .chain(images.flat_map(|own| &own.elements).map(|(id, _)| *id))
    }

    /// In the order of the runs of one iteration.
    pub fn parts(&self, textures: &Textures) -> Vec<Part> {
        let levels = if self.levels.is_empty() {
            &[0]
        } else {
            &self.levels[..]
        };
        levels
            .iter()
            .flat_map(|&level| self.parts_of_level(level, textures))
            .collect()
    }

    pub fn parts_of_level(&self, level: u32, textures: &Textures) -> Vec<Part> {
        let Some(id) = self.attachments().next().filter(|_| self.by_layer) else {
            return vec![Part { level, layer: None }];
        };
        let target = &textures[id].plan;
        let size = target.level_sizes([MAX_SIDE; 2]).nth(level as usize);
        let layers = 0..size.map_or(0, |size| target.kind.layers(size));
        layers
            .map(|layer| Part {
                level,
                layer: Some(layer),
            })
            .collect()
    }

    /// Whether it runs more than once in a frame.
    pub fn runs_again(&self) -> bool {
        self.repeat > 1 || self.levels.len() > 1 || self.by_layer
    }
}

/// Gives those textures their levels, and checks that each part exists.
pub fn settle(passes: &[Pass], textures: &mut Textures, diagnostics: &mut Diagnostics) {
    let mut runs = 0;
    for pass in passes {
        let params = &pass.program.params;
        if diagnostics
            .keep(levels(pass, textures).and(layers(pass, textures)))
            .is_none()
        {
            continue;
        }
        let each = if params.when.is_some() { GATED_RUNS } else { 1 };
        runs += u64::from(pass.repeat) * pass.parts(textures).len() as u64 * each;
        if runs > MAX_RUNS {
            let message = format!("a frame passes the limit of {MAX_RUNS} dispatches and draws");
            let span = params
                .repeat
                .as_ref()
                .map_or(pass.program.span, |repeat| repeat.span);
            return diagnostics.push(Code::LimitExceeded.at(span, message));
        }
    }
}

fn levels(pass: &Pass, textures: &mut Textures) -> Result<()> {
    let (Some(stated), Some(&last)) = (&pass.program.params.levels, pass.levels.iter().max())
    else {
        return Ok(());
    };
    let fault = |message: String| Code::BadTarget.at(stated.span, message);
    if pass.draw().is_some() && pass.attachments().next().is_none() {
        return Err(fault("the window has no levels".into())
            .help("name a texture with `#pragma PARAM TARGET name;`"));
    }
    if pass.levelled().next().is_none() {
        return Err(fault(
            "this program uses no image, so there is nothing to choose a level of".into(),
        ));
    }
    for id in pass.levelled() {
        let texture = &mut textures.list[id.index()];
        let plan = &mut texture.plan;
        if plan.samples > 1 || matches!(plan.kind, TextureKind::Rectangle | TextureKind::Buffer) {
            let message = format!(
                "`{}` is multisampled, a rectangle or a buffer texture, and so has one level",
                plan.name
            );
            return Err(fault(message).related(texture.span, "the texture"));
        }
        plan.levels = Levels::Drawn;
        let count = plan.level_sizes([MAX_SIDE; 2]).count() as u32;
        if last >= count {
            let most = if matches!(plan.size, TextureSize::Window { .. }) {
                " in the largest window"
            } else {
                ""
            };
            let message = format!(
                "`{}` has no level {last}: its last is {}{most}",
                plan.name,
                count - 1
            );
            return Err(fault(message).related(texture.size_span, "its size"));
        }
    }
    Ok(())
}

fn layers(pass: &Pass, textures: &Textures) -> Result<()> {
    let Some(stated) = &pass.program.params.by_layer else {
        return Ok(());
    };
    let fault = |what: &str| Code::BadTarget.at(stated.span, format!("{what} has no layers"));
    match pass.attachments().next().map(|id| &textures[id]) {
        None => Err(fault("the window").help("name a texture with `#pragma PARAM TARGET name;`")),
        Some(texture) if !texture.plan.kind.has_layers() => Err(fault(&format!("`{}`", texture.plan.name))
            .help("a texture is a cube, an array or 3D by the sampler or image that uses it, such as `samplerCube`")),
        Some(_) => Ok(()),
    }
}

/// A texture keeps its size if a framebuffer or a condition's code counts on it.
pub fn fix_sizes(passes: &[Pass], textures: &mut Textures) {
    for pass in passes {
        let covered = pass
            .covered()
            .filter(|_| pass.program.params.when.is_some());
        let levelled = pass.levelled().filter(|_| !pass.levels.is_empty());
        for id in pass.attachments().chain(levelled).chain(covered) {
            textures.list[id.index()].plan.loading.takes_size = false;
        }
    }
}
