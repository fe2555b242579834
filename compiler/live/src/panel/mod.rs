//! The panel: the transport, and a section each for settings, timings, buffers and textures.

mod buffers;
mod color;
mod settings;
mod textures;
mod timings;

use super::painter::{BACKDROP, FAINT};
use egui::{
    Align2, Area, Button, CollapsingHeader, Color32, Context, Frame, Id, Order, Rect, RichText,
    ScrollArea, Ui,
};
use glslrun::FrameLoop;
use std::time::{Duration, Instant};

const WIDTH: f32 = 300.0;
const MARGIN: f32 = 10.0;
/// Reading from the GPU stalls it, and faster numbers cannot be read anyway.
const REFRESH: Duration = Duration::from_millis(100);

/// Asked for since the last frame.
#[derive(Default)]
pub struct Requests {
    pub step: bool,
    pub restart: bool,
}

#[derive(Default)]
pub struct Panel {
    pub is_paused: bool,
    pub requests: Requests,
    timings: timings::Timings,
    buffers: buffers::Buffers,
    textures: textures::Textures,
    refreshed: Option<Instant>,
}

impl Panel {
    /// They were of another plan.
    pub fn forget_readings(&mut self) {
        self.timings = Default::default();
        self.refreshed = None;
    }

    /// Returns the place that it takes.
    pub fn show(&mut self, context: &Context, frames: &FrameLoop, values: &mut [Vec<f64>]) -> Rect {
        let is_due = self.refreshed.is_none_or(|time| time.elapsed() >= REFRESH);
        let (app, screen) = (frames.app(), context.content_rect());
        let plan = app.plan();
        let area = Area::new(Id::unique("panel"))
            .order(Order::Foreground)
            .fade_in(false);
        let shown = area
            .anchor(Align2::RIGHT_TOP, [0.0, 0.0])
            .show(context, |ui| {
                Frame::NONE
                    .fill(BACKDROP)
                    .inner_margin(MARGIN)
                    .show(ui, |ui| {
                        ui.set_width((WIDTH.min(screen.width()) - 2.0 * MARGIN).max(1.0));
                        ui.set_height((screen.height() - 2.0 * MARGIN).max(1.0));
                        self.transport(ui, frames.progress());
                        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                            section(ui, "Settings", plan.settings.len(), |ui| {
                                settings::show(ui, &plan.settings, values)
                            });
                            section(ui, "GPU time", plan.programs.len(), |ui| {
                                self.timings.show(ui, app)
                            });
                            section(ui, "Buffers", plan.buffers.len(), |ui| {
                                self.buffers.show(ui, app, is_due)
                            });
                            section(ui, "Textures", plan.textures.len(), |ui| {
                                self.textures.show(ui, app, is_due)
                            });
                        });
                    });
            });
        if is_due {
            self.refreshed = Some(Instant::now());
        }
        shown.response.rect
    }

    fn transport(&mut self, ui: &mut Ui, (frames, time): (u64, f64)) {
        let width = ((ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0).max(1.0);
        ui.horizontal(|ui| {
            let mut button = |text, is_on| {
                ui.add_sized([width, 24.0], Button::new(text).selected(is_on))
                    .clicked()
            };
            self.is_paused ^= button(
                if self.is_paused { "Resume" } else { "Pause" },
                self.is_paused,
            );
            self.requests.step |= button("Step", false);
            self.requests.restart |= button("Restart", false);
        });
        self.is_paused |= self.requests.step;
        ui.label(faint(format!("frame {}   {time:.2} s", frames.saturating_sub(1))).monospace());
    }
}

/// Left out if there is nothing in it.
fn section(ui: &mut Ui, title: &str, entries: usize, body: impl FnOnce(&mut Ui)) {
    if entries > 0 {
        ui.separator();
        let title = RichText::new(title).color(Color32::WHITE).size(14.0);
        CollapsingHeader::new(title)
            .default_open(true)
            .show_unindented(ui, body);
    }
}

/// A resource, closed at first. It stays open across reloads, because it goes by its name.
fn entry(ui: &mut Ui, name: &str, detail: &str, body: impl FnOnce(&mut Ui)) {
    let mut title = egui::text::LayoutJob::default();
    let format = |color| egui::TextFormat::simple(egui::FontId::proportional(13.0), color);
    title.append(name, 0.0, format(super::painter::TEXT));
    title.append(detail, 8.0, format(FAINT));
    CollapsingHeader::new(title)
        .id_salt(name)
        .wrap_mode(egui::TextWrapMode::Truncate)
        .show(ui, body);
}

fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).color(FAINT)
}
