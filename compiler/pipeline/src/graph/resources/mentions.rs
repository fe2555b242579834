//! Every place that names a texture: uniforms, targets and pragmas.

use super::interface::Port;
use super::{Context, Ports, element_names};
use crate::app::Program;
use glslc_plan::{Format, Scalar, TextureKind};
use glslc_semantics::{Access, Module, Storage, TextureType, Type, Variable};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::params::Name;
use glslc_syntax::params::sampler::Sampling;
use glslc_syntax::source::{Span, Spanned};
use smol_str::SmolStr;
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Mention {
    pub span: Span,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub enum Role {
    Uniform {
        name: SmolStr,
        ty: TextureType,
        spelling: String,
        format: Option<Spanned<Format>>,
        access: Access,
        is_used: bool,
        sampling: Sampling,
    },
    /// With the type of the output that goes there.
    Color(Option<Scalar>),
    Depth {
        needs_stencil: bool,
    },
    Pragma,
}

impl Mention {
    pub fn writes(&self) -> bool {
        match self.role {
            Role::Uniform { access, .. } => access.writes,
            Role::Color(_) | Role::Depth { .. } => true,
            Role::Pragma => false,
        }
    }

    pub fn is_live(&self) -> bool {
        !matches!(self.role, Role::Uniform { is_used: false, .. })
    }
}

fn texture_uniform(variable: &Variable) -> Option<TextureType> {
    match variable.ty.innermost() {
        Type::Texture(ty) if variable.storage() == Storage::Uniform => Some(*ty),
        _ => None,
    }
}

/// The textures that a program draws into, by output location.
pub fn color_targets(program: &Program, outputs: &[Port]) -> Vec<Option<Name>> {
    if program.params.custom_framebuffer.is_none() || !program.params.targets.is_empty() {
        return program.params.targets.iter().cloned().map(Some).collect();
    }
    let mut targets = vec![
        None;
        outputs
            .iter()
            .map(|output| output.locations().end)
            .max()
            .unwrap_or(0) as usize
    ];
    for output in outputs {
        for (element, location) in output.locations().enumerate() {
            let value = if output.length.is_some() {
                format!("{}[{element}]", output.name.text)
            } else {
                output.name.text.to_string()
            };
            targets[location as usize] = Some(Spanned {
                value,
                span: output.name.site(),
            });
        }
    }
    targets
}

/// By name, in the order of first appearance.
pub(super) fn collect(context: &mut Context, ports: &[Ports]) -> Vec<(String, Vec<Mention>)> {
    let mut all = uniforms(context);
    for (program, ports) in context.programs.iter().zip(ports) {
        for (location, name) in (0..).zip(color_targets(program, &ports.outputs)) {
            let scalar = ports
                .outputs
                .iter()
                .find(|output| output.locations().contains(&location))
                .map(|output| output.ty.scalar);
            all.extend(name.map(|name| {
                (
                    name.value,
                    Mention {
                        span: name.span,
                        role: Role::Color(scalar),
                    },
                )
            }));
        }
        let role = Role::Depth {
            needs_stencil: program.params.stencil.is_some(),
        };
        all.extend(program.params.depth_target.clone().map(|name| {
            (
                name.value,
                Mention {
                    span: name.span,
                    role,
                },
            )
        }));
    }
    context
        .diagnostics
        .extend(context.programs.iter().flat_map(undeclared_samplers));
    for pragma in &context.params.textures {
        if !all
            .iter()
            .any(|(name, _)| super::is_or_is_in(name, &pragma.name.value))
        {
            all.push((
                pragma.name.value.clone(),
                Mention {
                    span: pragma.name.span,
                    role: Role::Pragma,
                },
            ));
        }
    }
    let mut grouped: Vec<(String, Vec<Mention>)> = Vec::new();
    let mut indices = HashMap::new();
    for (name, mention) in all {
        let index = *indices.entry(name.clone()).or_insert(grouped.len());
        grouped.extend((index == grouped.len()).then_some((name, Vec::new())));
        grouped[index].1.push(mention);
    }
    grouped
}

/// A warning for each `SAMPLER` parameter that names no sampler of its program.
fn undeclared_samplers(program: &Program) -> Vec<Diagnostic> {
    if program.params.samplers.is_empty() || !program.is_valid() {
        return Vec::new();
    }
    let declared: Vec<_> = (program
        .stages
        .iter()
        .flat_map(|code| code.module.declared()))
    .filter(|(_, variable)| texture_uniform(variable).is_some_and(|ty| !ty.is_image))
    .map(|(_, uniform)| (uniform.name.text.as_str(), uniform.ty.is_array()))
    .collect();
    let is_declared = |name: &str| match name.split_once('[') {
        Some((array, _)) => declared.contains(&(array, true)),
        None => declared.contains(&(name, false)),
    };
    let names = program.params.samplers.iter().map(|own| &own.uniform);
    names
        .filter(|name| !is_declared(&name.value))
        .map(|name| {
            let message = format!("program `{}` has no sampler `{}`", program.id, name.value);
            let warning = Code::IgnoredParameter.at(name.span, message);
            if declared.contains(&(name.value.as_str(), true)) {
                warning.did_you_mean(&format!("{}[0]", name.value))
            } else {
                warning.suggest(&name.value, declared.iter().map(|(name, _)| *name))
            }
        })
        .collect()
}

/// For each target, the kind that some shader gives to a texture that is drawn into with it.
pub(super) fn kinds_beside(
    programs: &[Program],
    ports: &[Ports],
    all: &[(String, Vec<Mention>)],
) -> HashMap<String, TextureKind> {
    let kind_of = |target: &Name| {
        let (_, mentions) = all.iter().find(|(name, _)| *name == target.value)?;
        mentions.iter().find_map(|mention| match mention.role {
            Role::Uniform { ty, .. } => Some(ty.kind),
            _ => None,
        })
    };
    let mut kinds = HashMap::new();
    for (program, ports) in programs.iter().zip(ports) {
        let colors = color_targets(program, &ports.outputs).into_iter().flatten();
        let targets: Vec<_> = colors.chain(program.params.depth_target.clone()).collect();
        if let Some(kind) = targets.iter().find_map(kind_of) {
            kinds.extend(targets.into_iter().map(|target| (target.value, kind)));
        }
    }
    kinds
}

fn uniforms(context: &mut Context) -> Vec<(String, Mention)> {
    let mut all = Vec::new();
    for (program, code) in context.stages() {
        for (id, uniform) in code.module.declared() {
            let is_used = code.usage.keeps(id);
            let Some(ty) = texture_uniform(uniform).filter(|_| is_used || !uniform.is_library())
            else {
                (context.diagnostics).extend(
                    is_used
                        .then(|| texture_in_struct(&code.module, uniform))
                        .flatten(),
                );
                continue;
            };
            let format = uniform.qualifiers.layout.iter().rev().find_map(|entry| {
                let value = *Format::ALL
                    .iter()
                    .find(|format| entry.is(format.info().name))?;
                Some(Spanned {
                    value,
                    span: entry.span,
                })
            });
            let mention = |element: String| {
                let binding = program.params.sampler(&element).filter(|_| !ty.is_image);
                let role = Role::Uniform {
                    name: uniform.name.text.clone(),
                    ty,
                    spelling: ty.to_string(),
                    format: format.clone(),
                    access: code.usage.access(id),
                    is_used,
                    sampling: binding.map(|own| own.sampling.clone()).unwrap_or_default(),
                };
                let (name, span) = binding.map_or((element, uniform.name.site()), |own| {
                    (own.texture.value.clone(), own.texture.span)
                });
                (name, Mention { span, role })
            };
            match element_names(&uniform.name, &uniform.ty) {
                Ok(names) => all.extend(names.into_iter().map(mention)),
                Err(fault) => {
                    (context.diagnostics).extend((code.is_valid() && is_used).then_some(fault))
                }
            }
        }
    }
    all
}

fn texture_in_struct(module: &Module, uniform: &Variable) -> Option<Diagnostic> {
    let &Type::Struct(id) = uniform.ty.innermost() else {
        return None;
    };
    let member = module[id]
        .fields
        .iter()
        .find(|field| module.is_opaque(&field.ty))?;
    let message = "a texture inside a uniform struct has no name of its own";
    Some(
        (member.name.fault(Code::UnsupportedDeclaration, message))
            .help("declare it as a uniform by itself"),
    )
}
