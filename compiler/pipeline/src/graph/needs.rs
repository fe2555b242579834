//! What the app asks of a driver, each with the place that asks most.

use crate::app::App;
use crate::driver::Driver;
use crate::graph::resources::Resources;
use crate::graph::resources::textures::Texture;
use glslc_plan::{Limit, Requirements, TextureKind, TextureSize};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::params::app::AppParams;
use glslc_syntax::source::Span;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub struct Needs {
    limits: BTreeMap<Limit, (u64, Span)>,
    extensions: BTreeMap<String, Span>,
}

impl Needs {
    /// Those of the window, the textures and the conditions. Each pass adds its own.
    pub fn of_app(app: &App, resources: &Resources) -> Needs {
        let mut needs = Needs::default();
        (app.extensions.iter()).for_each(|(name, &span)| needs.extension(name, span));
        needs.window(&app.params.app);
        (resources.textures.list.iter()).for_each(|texture| needs.texture(texture));
        needs
    }

    pub fn limit(&mut self, limit: Limit, at_least: impl Into<u64>, span: Span) {
        let at_least = at_least.into();
        if self.limits.get(&limit).map_or(0, |(known, _)| *known) < at_least {
            self.limits.insert(limit, (at_least, span));
        }
    }

    pub fn extension(&mut self, name: &str, span: Span) {
        self.extensions.entry(name.into()).or_insert(span);
    }

    fn window(&mut self, app: &AppParams) {
        self.limit(Limit::TextureSize, app.window.width, app.width_span);
        self.limit(Limit::TextureSize, app.window.height, app.height_span);
        if app.window.samples > 1 {
            self.limit(Limit::Samples, app.window.samples, app.samples_span);
        }
    }

    fn texture(&mut self, texture: &Texture) {
        use TextureKind::*;
        let (plan, span) = (&texture.plan, texture.size_span);
        if let TextureSize::Fixed([width, height, depth]) = plan.size {
            let (limit, side, layers) = match plan.kind {
                D3 => (Limit::Texture3dSize, width.max(height).max(depth), 0),
                Cube => (Limit::CubeMapSize, width, 0),
                CubeArray => (Limit::CubeMapSize, width, depth),
                Rectangle => (Limit::RectangleSize, width.max(height), 0),
                Buffer => (Limit::TextureBufferSize, width, 0),
                D1Array => (Limit::TextureSize, width, height),
                D2Array | D2MultisampleArray => (Limit::TextureSize, width.max(height), depth),
                D1 | D2 | D2Multisample => (Limit::TextureSize, width.max(height), 0),
            };
            self.limit(limit, side, span);
            self.limit(Limit::ArrayLayers, layers, span);
        }
        let samples = match plan.format {
            _ if plan.samples == 1 => return,
            format if format.is_depth() => Limit::DepthTextureSamples,
            format if format.is_integer() => Limit::IntegerSamples,
            _ => Limit::ColorTextureSamples,
        };
        self.limit(samples, plan.samples, texture.samples_span);
    }

    pub fn unmet(&self, driver: &dyn Driver) -> Vec<Diagnostic> {
        let limits = self.limits.iter().filter_map(|(&limit, &(needed, span))| {
            let offered = driver.limit(limit);
            (offered < needed).then(|| {
                Code::DriverLimit.at(
                    span,
                    format!(
                        "this needs {needed}, but the driver's limit is {offered} for {}",
                        driver.describe(limit)
                    ),
                )
            })
        });
        let extensions = self
            .extensions
            .iter()
            .filter(|(name, _)| !driver.has_extension(name));
        limits
            .chain(extensions.map(|(name, &span)| {
                Code::DriverLimit.at(span, format!("this needs `{name}`, which the driver lacks"))
            }))
            .collect()
    }

    pub fn requirements(&self) -> Requirements {
        Requirements {
            extensions: self.extensions.keys().cloned().collect(),
            limits: self
                .limits
                .iter()
                .map(|(&limit, &(needed, _))| (limit, needed))
                .collect(),
        }
    }
}
