//! Plain uniforms: one value by name across all programs.

use super::Context;
use glslc_plan::{Scalar, Setting, ValueType};
use glslc_semantics::{Role, Storage, Variable};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::params::resource::{Declared, UniformKeys};
use glslc_syntax::source::Span;
use std::collections::{HashMap, HashSet};

/// The type of a uniform that the host can set.
pub fn settable(variable: &Variable) -> Option<ValueType> {
    let is_plain = variable.storage() == Storage::Uniform && variable.role == Role::Global;
    (variable.ty.value())
        .filter(|ty| is_plain && !matches!(ty.scalar, Scalar::Int64 | Scalar::Uint64))
}

struct Known {
    index: usize,
    declared_at: Span,
    initialised_at: Option<Span>,
}

/// With the names of those that have neither a default nor a pragma.
pub(super) fn collect(context: &mut Context) -> (Vec<Setting>, HashSet<String>) {
    let mut settings: Vec<Setting> = Vec::new();
    let mut known: HashMap<&str, Known> = HashMap::new();
    for (_, code) in context.stages() {
        let own = code
            .module
            .declared()
            .filter(|(_, variable)| !variable.is_library());
        for (uniform, ty) in own.filter_map(|(_, variable)| Some((variable, settable(variable)?))) {
            let (name, span) = (uniform.name.text.as_str(), uniform.name.site());
            let earlier = known.entry(name).or_insert_with(|| {
                let default = vec![0.0; ty.components()];
                settings.push(Setting {
                    name: name.into(),
                    ty,
                    default,
                    min: None,
                    max: None,
                    is_color: false,
                });
                Known {
                    index: settings.len() - 1,
                    declared_at: span,
                    initialised_at: None,
                }
            });
            let setting = &mut settings[earlier.index];
            let conflict = |what: &str, other: Span| {
                let fault = Code::SettingConflict.at(
                    span,
                    format!("the uniform `{name}` is declared with two {what}"),
                );
                fault
                    .related(other, "the other declaration")
                    .help("a plain uniform is one value across all programs")
            };
            if setting.ty != ty {
                context
                    .diagnostics
                    .push(conflict("types", earlier.declared_at));
            } else if let Some(value) = uniform.initialiser.as_ref().filter(|_| code.is_valid()) {
                let Some(default) = code.module.evaluate(value) else {
                    let message = "the value of this constant expression cannot be worked out";
                    (context.diagnostics)
                        .push(Code::UnsupportedDeclaration.at(value.span, message));
                    continue;
                };
                let default: Vec<_> = default.iter().map(|number| number.real()).collect();
                match earlier.initialised_at {
                    Some(other) if default != setting.default => {
                        context.diagnostics.push(conflict("defaults", other))
                    }
                    _ => (setting.default, earlier.initialised_at) = (default, Some(span)),
                }
            }
        }
    }
    for pragma in &context.params.uniforms {
        let fault = match known.get(pragma.name.value.as_str()) {
            Some(known) => describe(&mut settings[known.index], pragma),
            None if context.is_incomplete => None,
            None => {
                let fault = Code::UnknownResource.at(
                    pragma.name.span,
                    format!("there is no plain uniform `{}`", pragma.name.value),
                );
                Some(fault.suggest(&pragma.name.value, known.keys().copied()))
            }
        };
        context.diagnostics.extend(fault);
    }
    let pragmas = &context.params.uniforms;
    known.retain(|name, own| {
        own.initialised_at.is_none() && pragmas.iter().all(|pragma| pragma.name.value != *name)
    });
    (settings, known.into_keys().map(String::from).collect())
}

fn describe(setting: &mut Setting, pragma: &Declared<UniformKeys>) -> Option<Diagnostic> {
    let UniformKeys { min, max, color } = &pragma.keys;
    setting.min = min.as_ref().map(|min| min.value);
    setting.max = max.as_ref().map(|max| max.value);
    setting.is_color = color.is_some();
    let holds_color = [3, 4]
        .map(|rows| ValueType::vector(Scalar::Float, rows))
        .contains(&setting.ty);
    match (min, max, color) {
        (Some(min), Some(max), _) if min.value > max.value => {
            Some(Code::BadPragma.at(max.span, "`max` is below `min`"))
        }
        (.., Some(span)) if !holds_color => Some(Code::BadPragma.at(
            *span,
            format!(
                "a colour is a `vec3` or a `vec4`, but `{}` is `{}`",
                setting.name, setting.ty
            ),
        )),
        _ => None,
    }
}
