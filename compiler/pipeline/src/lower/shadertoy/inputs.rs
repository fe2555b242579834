//! Fits the module's `i…` inputs to one program.

use crate::app::{App, Program};
use crate::library::KEYBOARD_TEXTURE;
use glslc_plan::Format;
use glslc_semantics::{Module, Surroundings, Target, Type, Variable};
use glslc_syntax::params::resource::{Declared, Size, TextureKeys};
use glslc_syntax::source::Spanned;
use std::collections::BTreeSet;

const CHANNELS: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];
const RESOLUTIONS: &str = "iChannelResolution";

/// The app's own `uniform float iTime;` would otherwise hide the real one.
pub const INPUTS: [&str; 15] = [
    "iResolution",
    "iTime",
    "iGlobalTime",
    "iTimeDelta",
    "iFrameRate",
    "iFrame",
    "iDate",
    "iSampleRate",
    "iMouse",
    RESOLUTIONS,
    "iChannelTime",
    CHANNELS[0],
    CHANNELS[1],
    CHANNELS[2],
    CHANNELS[3],
];

pub fn has_texture(channel: &str, program: &Program, app: &App) -> bool {
    let mut targets = app.programs.iter().flat_map(|other| &other.params.targets);
    program.params.sampler(channel).is_some()
        || app
            .params
            .textures
            .iter()
            .any(|own| own.name.value == channel)
        || targets.any(|target| target.value == channel)
}

pub fn connect_channels(
    module: &Module,
    has_texture: impl Fn(&str) -> bool,
    around: Surroundings,
) -> Module {
    let first_use = |id| {
        let mut uses = module
            .references
            .iter()
            .filter(|own| own.target == Target::Variable(id));
        uses.find(|own| !around.sources.file(own.span.file).is_library)
            .map(|own| own.span)
    };
    let mut connected = module.clone();
    // What is said about a channel points at the app's first use, not into the module.
    for id in CHANNELS
        .iter()
        .filter_map(|channel| module.library_variable(channel))
    {
        connected[id].name.call = first_use(id);
    }
    let Some(resolutions) = module
        .library_variable(RESOLUTIONS)
        .filter(|&id| first_use(id).is_some())
    else {
        return connected;
    };
    let sizes = CHANNELS.map(|channel| {
        if has_texture(channel) {
            format!("glslc_resolution({channel})")
        } else {
            "vec3(0)".into()
        }
    });
    let code = module[resolutions]
        .name
        .with_code(&format!("vec3[]({})", sizes.join(", ")));
    let (mut connected, value, faults) = connected.expression(&code, &[], around);
    connected[resolutions].initialiser = value;
    connected.faults.extend(faults);
    connected
}

/// A channel that is read and has no texture gets one that is opaque black, as on the site. So does
/// any other sampler, in an app that has only such passes as the site has.
pub fn empty_channels(app: &App) -> Vec<Declared<TextureKeys>> {
    let declare = |channel: &str| {
        let lacking = app
            .programs
            .iter()
            .filter(|program| !has_texture(channel, program, app));
        let mut stages = lacking
            .flat_map(|program| &program.stages)
            .filter(|code| code.module.dialect.is_webgl);
        let span = stages.find_map(|code| {
            let (_, sampler) = code.kept().find(|(_, own)| own.name.is(channel))?;
            Some(sampler.name.site())
        })?;
        let keys = TextureKeys {
            size: Some(Spanned {
                value: Size::Sides(vec![1]),
                span,
            }),
            format: Some(Spanned {
                value: Format::R8,
                span,
            }),
            ..TextureKeys::default()
        };
        Some(Declared {
            name: Spanned {
                value: channel.into(),
                span,
            },
            keys,
        })
    };
    let is_sampler =
        |own: &Variable| matches!(own.ty, Type::Texture(ty) if !ty.is_image) && !own.is_library();
    let is_as_on_site = |program: &Program| {
        let params = &program.params;
        program.id == KEYBOARD_TEXTURE
            || program
                .stages
                .iter()
                .any(|code| code.module.dialect.is_webgl)
                && program.is_fullscreen()
                && params.depth_target.is_none()
                && params.custom_framebuffer.is_none()
    };
    let is_import = app.programs.iter().all(is_as_on_site);
    let stages = app.stages().filter(|_| is_import);
    let own = stages
        .flat_map(|code| code.kept())
        .filter(|(_, own)| is_sampler(own));
    let names: BTreeSet<_> = own
        .map(|(_, own)| own.name.text.as_str())
        .chain(CHANNELS)
        .collect();
    names.into_iter().filter_map(declare).collect()
}
