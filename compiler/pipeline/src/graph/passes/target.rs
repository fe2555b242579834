//! What a graphics program draws into.

use crate::app::Program;
use crate::graph::needs::Needs;
use crate::graph::resources::Resources;
use crate::graph::resources::interface::Port;
use crate::graph::resources::mentions::color_targets;
use crate::graph::resources::textures::{Texture, Textures};
use glslc_plan::{Format, Framebuffer, Limit, Scalar, Stage, TextureId, TextureKind};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::params::Name;
use glslc_syntax::source::Spanned;
use std::collections::{BTreeSet, HashMap};

#[derive(Clone, Debug)]
pub struct Targets {
    /// `None` is the window.
    pub framebuffer: Option<Framebuffer>,
    /// For each colour target, whether the fragment stage writes it.
    pub written: Vec<bool>,
}

/// The depth textures that the compiler adds, by the colour targets that share each.
pub type SharedDepths = HashMap<BTreeSet<TextureId>, TextureId>;

fn color_ids(
    program: &Program,
    outputs: &[Port],
    textures: &Textures,
) -> Option<Vec<Option<TextureId>>> {
    color_targets(program, outputs)
        .iter()
        .map(|name| {
            name.as_ref()
                .map_or(Some(None), |name| textures.id(&name.value).map(Some))
        })
        .collect()
}

pub fn add_shared_depths(programs: &[Program], resources: &mut Resources) -> SharedDepths {
    let mut depths = SharedDepths::new();
    for (program, ports) in programs.iter().zip(&resources.ports) {
        let params = &program.params;
        let colors: BTreeSet<_> = color_ids(program, &ports.outputs, &resources.textures)
            .into_iter()
            .flatten()
            .flatten()
            .collect();
        let tests = matches!(params.depth_test, Some(Some(_))) || params.stencil.is_some();
        let Some(&first) = colors
            .first()
            .filter(|_| tests && params.depth_target.is_none())
        else {
            continue;
        };
        let names: Vec<_> = colors
            .iter()
            .map(|&id| resources.textures[id].plan.name.as_str())
            .collect();
        let like = &resources.textures[first];
        let kind = if like.plan.kind == TextureKind::D3 {
            TextureKind::D2Array
        } else {
            like.plan.kind
        };
        let plan = glslc_plan::Texture {
            name: format!("{} (depth)", names.join(", ")),
            kind,
            format: Format::Depth24,
            levels: glslc_plan::Levels::One,
            loading: Default::default(),
            ..like.plan.clone()
        };
        let depth = resources.textures.intern(Texture {
            plan,
            initial: None,
            is_added: true,
            ..*like
        });
        if params.stencil.is_some() {
            resources.textures.list[depth.index()].plan.format = Format::Depth24Stencil8;
        }
        depths.insert(colors, depth);
    }
    depths
}

/// `None` if a texture is missing, which is an error that has been reported.
pub fn resolve(
    program: &Program,
    outputs: &[Port],
    textures: &Textures,
    depths: &SharedDepths,
    needs: &mut Needs,
) -> Result<Option<Targets>> {
    let params = &program.params;
    if let (Some(custom), Some(target)) = (&params.custom_framebuffer, params.targets.first()) {
        let fault = Code::ConflictingParameters.at(
            custom.span,
            "`CUSTOM_FRAMEBUFFER` and `TARGET` both choose this program's targets",
        );
        return Err(fault
            .related(target.span, "the target")
            .help("keep one of them"));
    }
    let Some(colors) = color_ids(program, outputs, textures) else {
        return Ok(None);
    };
    let fragment = program.stage(Stage::Fragment);
    let is_written =
        |output: &&Port| fragment.is_some_and(|code| code.usage.access(output.variable).writes);
    let writer = |location: usize| {
        outputs
            .iter()
            .filter(is_written)
            .find(|output| output.locations().contains(&(location as u32)))
    };
    if colors.is_empty() && params.depth_target.is_none() {
        if let Some(Spanned { span, .. }) = params.custom_framebuffer {
            return Err(Code::BadTarget.at(
                span,
                "this program has no fragment output to name a texture",
            ));
        }
        if let Some(output) = writer(0).filter(|output| output.ty.scalar != Scalar::Float) {
            return Err(output.name.fault(
                Code::FormatMismatch,
                format!(
                    "the window takes floats, but `{}` is `{}`",
                    output.name.text, output.ty
                ),
            ));
        }
        return Ok(Some(Targets {
            framebuffer: None,
            written: vec![writer(0).is_some()],
        }));
    }
    let names: Vec<_> = color_targets(program, outputs)
        .into_iter()
        .flatten()
        .chain(params.depth_target.clone())
        .collect();
    let Some(attached) = names
        .iter()
        .map(|name| Some((name, &textures[textures.id(&name.value)?])))
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(None);
    };
    check_alike(&attached)?;
    needs.limit(Limit::DrawBuffers, colors.len() as u64, names[0].span);
    if let Some(blend) = params.blend.as_ref().filter(|blend| blend.value.is_some())
        && attached
            .iter()
            .filter(|(_, texture)| !texture.plan.format.is_depth())
            .all(|(_, texture)| texture.plan.format.is_integer())
        && !colors.is_empty()
    {
        return Err(Code::BadTarget
            .at(blend.span, "a texture of integers cannot be blended into")
            .related(names[0].span, "the target"));
    }
    let shared = depths
        .get(&colors.iter().copied().flatten().collect())
        .copied();
    let depth = params
        .depth_target
        .as_ref()
        .and_then(|name| textures.id(&name.value))
        .or(shared);
    let written = (0..colors.len())
        .map(|location| writer(location).is_some())
        .collect();
    Ok(Some(Targets {
        framebuffer: Some(Framebuffer {
            colors,
            depth,
            part: Default::default(),
        }),
        written,
    }))
}

fn check_alike(attached: &[(&Name, &Texture)]) -> Result<()> {
    let Some(&(first_name, first)) = attached.first() else {
        return Ok(());
    };
    for (index, &(name, texture)) in attached.iter().enumerate() {
        let (a, b) = (&first.plan, &texture.plan);
        let differ = |what: String| {
            Code::BadTarget.at(
                name.span,
                format!(
                    "`{}` and `{}` are drawn into together, but differ in {what}",
                    a.name, b.name
                ),
            )
        };
        let fault = match () {
            _ if b.kind == TextureKind::Buffer => {
                Code::BadTarget.at(name.span, "a buffer texture cannot be drawn into")
            }
            _ if attached[..index]
                .iter()
                .any(|(earlier, _)| earlier.value == name.value) =>
            {
                Code::BadTarget.at(name.span, format!("`{}` is a target twice", b.name))
            }
            _ if a.samples != b.samples => {
                differ(format!("samples: {} and {}", a.samples, b.samples))
                    .related(first_name.span, "the other target")
            }
            _ if !go_together(a.kind, b.kind, b.format) => {
                differ("kind".into()).related(first_name.span, "the other target")
                .help("a texture's kind follows from its sampler or image, and from the sides of its `size`")
            }
            _ if a.size != b.size => differ("size".into())
                .related(first.size_span, "the size of one")
                .help("a texture without a size has the window's"),
            _ => continue,
        };
        return Err(fault);
    }
    Ok(())
}

/// Layered targets must be of one kind, save that a 3D texture's depth is an array.
fn go_together(first: TextureKind, other: TextureKind, format: Format) -> bool {
    first == other
        || !(first.has_layers() || other.has_layers())
        || (first, other) == (TextureKind::D3, TextureKind::D2Array) && format.is_depth()
}
