//! Runs egui, in the panel's style.

use super::triangles;
use egui::{Color32, CornerRadius, Event, Stroke};
use glslrun_backend::overlay::Overlay;

pub const ACCENT: Color32 = Color32::from_rgb(0x3d, 0x8b, 0xd9);
pub const BACKDROP: Color32 = Color32::from_rgb(0x16, 0x18, 0x1e);
pub const TEXT: Color32 = Color32::from_rgb(0xd8, 0xdc, 0xe4);
pub const FAINT: Color32 = Color32::from_rgb(0x8c, 0x94, 0xa4);

pub struct Painter {
    context: egui::Context,
    max_image_side: u32,
}

impl Painter {
    pub fn new(max_image_side: u32) -> Painter {
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(set_style);
        Painter {
            context,
            max_image_side,
        }
    }

    pub fn context(&self) -> &egui::Context {
        &self.context
    }

    /// The result must be drawn, because later ones rely on its images.
    pub fn paint(
        &self,
        size: [u32; 2],
        mut input: egui::RawInput,
        mut show: impl FnMut(&egui::Context),
    ) -> Overlay {
        input.max_texture_side = Some(self.max_image_side as usize);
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
        triangles::overlay(size, scale, shapes, output.textures_delta)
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
