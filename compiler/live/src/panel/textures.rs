//! A small picture of each texture.

use super::buffers::number;
use super::{entry, faint};
use egui::{Color32, ColorImage, Slider, TextureHandle, TextureOptions, Ui, vec2};
use glslc_plan::{Format, FormatClass, TextureId};
use glslrun::App;
use glslrun_backend::Preview;
use std::collections::HashMap;

const MAX_TEXELS_A_SIDE: u32 = 192;
const MAX_HEIGHT: f32 = 160.0;
const MIN_SIDE: f32 = 16.0;

#[derive(Default)]
pub struct Textures {
    views: HashMap<String, View>,
}

#[derive(Default)]
struct View {
    layer: u32,
    picture: Option<TextureHandle>,
    note: String,
}

impl Textures {
    pub fn show(&mut self, ui: &mut Ui, app: &App, is_due: bool) {
        for (id, texture) in (0..).map(TextureId).zip(&app.plan().textures) {
            let [width, height, layers] = texture.size.texels(app.size());
            let depth = if layers > 1 {
                format!("×{layers}")
            } else {
                String::new()
            };
            let detail = format!("{width}×{height}{depth} {}", texture.format.info().name);
            entry(ui, &texture.name, &detail, |ui| {
                let view = self.views.entry(texture.name.clone()).or_default();
                if layers > 1 {
                    ui.add(Slider::new(&mut view.layer, 0..=layers - 1).text("layer"));
                }
                if is_due {
                    let layer = view.layer.min(layers - 1);
                    (view.picture, view.note) =
                        match app.backend().preview_texture(id, layer, MAX_TEXELS_A_SIDE) {
                            Ok(preview) => {
                                let (image, note) = to_image(&preview, texture.format);
                                (
                                    Some(ui.ctx().load_texture(
                                        &texture.name,
                                        image,
                                        TextureOptions::NEAREST,
                                    )),
                                    note,
                                )
                            }
                            Err(error) => (None, format!("no preview: {error}")),
                        };
                }
                if let Some(picture) = &view.picture {
                    let size = vec2(width as f32, height as f32);
                    let scale = (ui.available_width() / size.x).min(MAX_HEIGHT / size.y);
                    ui.image((picture.id(), (size * scale).max(vec2(MIN_SIDE, MIN_SIDE))));
                }
                if !view.note.is_empty() {
                    ui.label(faint(&view.note));
                }
            });
        }
    }
}

/// Opaque, with one channel as grey. Depth, and values outside 0 to 1, are stretched to fit, as the note says.
fn to_image(preview: &Preview, format: Format) -> (ColorImage, String) {
    let info = format.info();
    let is_grey = info.channels == 1 || format.is_depth();
    let channels = if is_grey {
        1
    } else {
        usize::from(info.channels).min(3)
    };
    let values = preview
        .texels
        .iter()
        .flat_map(|texel| &texel[..channels])
        .copied()
        .filter(|value| value.is_finite());
    let (low, high) = values.fold((f32::MAX, f32::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    let (black, white) = match info.class {
        FormatClass::Depth | FormatClass::DepthStencil if low < high => (low, high),
        _ => (low.min(0.0), high.max(1.0)),
    };
    let pixel = |texel: &[f32; 4]| {
        let [r, g, b] = [0, 1, 2].map(|channel| match if is_grey { 0 } else { channel } {
            channel if channel >= channels => 0,
            channel if format == Format::Srgb8Alpha8 => {
                egui::ecolor::gamma_u8_from_linear_f32(texel[channel])
            }
            channel => ((texel[channel] - black) / (white - black) * 255.0).round() as u8,
        });
        Color32::from_rgb(r, g, b)
    };
    let note = if (black, white) == (0.0, 1.0) {
        String::new()
    } else {
        format!(
            "black is {}, white is {}",
            number(black.into()),
            number(white.into())
        )
    };
    (
        ColorImage::new(preview.size, preview.texels.iter().map(pixel).collect()),
        note,
    )
}
