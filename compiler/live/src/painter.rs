//! egui on the window's own OpenGL context.

use egui::{Color32, CornerRadius, Event, Stroke};
use glslrun::Error;
use glslrun::gl::Gl;
use std::sync::Arc;

pub const ACCENT: Color32 = Color32::from_rgb(0x3d, 0x8b, 0xd9);
pub const BACKDROP: Color32 = Color32::from_rgb(0x16, 0x18, 0x1e);
pub const TEXT: Color32 = Color32::from_rgb(0xd8, 0xdc, 0xe4);
pub const FAINT: Color32 = Color32::from_rgb(0x8c, 0x94, 0xa4);

pub struct Painter {
    context: egui::Context,
    painter: egui_glow::Painter,
    /// Keeps the OpenGL context alive for the painter's objects.
    _gl: Gl,
}

impl Painter {
    pub fn new(gl: &Gl) -> Result<Painter, Error> {
        // egui_glow has its own version of glow.
        #[allow(
            unsafe_code,
            reason = "the context is current, and outlives the functions"
        )]
        let functions =
            unsafe { egui_glow::glow::Context::from_loader_function_cstr(|name| gl.address(name)) };
        let painter = egui_glow::Painter::new(Arc::new(functions), "", None, false)
            .map_err(|error| Error::Machine(format!("cannot draw the panel: {error}")))?;
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(set_style);
        Ok(Painter {
            context,
            painter,
            _gl: gl.clone(),
        })
    }

    pub fn context(&self) -> &egui::Context {
        &self.context
    }

    pub fn paint(
        &mut self,
        size: [u32; 2],
        mut input: egui::RawInput,
        mut show: impl FnMut(&egui::Context),
    ) {
        input.max_texture_side = Some(self.painter.max_texture_side());
        let events = std::mem::take(&mut input.events);
        let mut pass = |events: &[Event]| {
            let input = egui::RawInput {
                events: events.to_vec(),
                ..input.clone()
            };
            self.context.run_pass(input, &mut show)
        };
        // egui looks at the pointer once a pass, and a slow app's frame may hold several clicks.
        let is_button = |event: &Event| matches!(event, Event::PointerButton { .. });
        let mut runs = events.chunk_by(|a, b| !is_button(a) && !is_button(b));
        let mut output = pass(runs.next().unwrap_or_default());
        runs.for_each(|run| output.append(pass(run)));
        let scale = output.pixels_per_point;
        let shapes = self.context.tessellate(output.shapes, scale);
        self.painter
            .paint_and_update_textures(size, scale, &shapes, &mut output.textures_delta);
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        self.painter.destroy();
    }
}

fn set_style(style: &mut egui::Style) {
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = egui::vec2(6.0, 5.0);
    style.spacing.button_padding = egui::vec2(7.0, 2.0);
    style.spacing.indent = 14.0;
    let visuals = &mut style.visuals;
    visuals.selection.bg_fill = ACCENT;
    visuals.selection.stroke.color = Color32::WHITE;
    visuals.slider_trailing_fill = true;
    visuals.indent_has_left_vline = false;
    visuals.widgets.noninteractive.fg_stroke.color = TEXT;
    visuals.widgets.noninteractive.bg_stroke =
        Stroke::new(1.0, Color32::from_rgb(0x2c, 0x31, 0x3c));
    let resting = &mut visuals.widgets.inactive;
    resting.fg_stroke.color = TEXT;
    resting.bg_fill = Color32::from_rgb(0x32, 0x38, 0x45);
    resting.weak_bg_fill = resting.bg_fill;
    resting.corner_radius = CornerRadius::same(3);
}
