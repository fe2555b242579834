//! Sliders, check boxes and colour pickers for the plain uniforms.

use egui::{DragValue, Label, Slider, SliderClamping, Ui};
use glslc_plan::{Scalar, Setting};
use std::ops::RangeInclusive;

const NAME_WIDTH: f32 = 80.0;
const NUMBER_WIDTH: f32 = 70.0;

pub fn show(ui: &mut Ui, settings: &[Setting], values: &mut [Vec<f64>]) {
    for (setting, value) in settings.iter().zip(values) {
        ui.push_id(&setting.name, |ui| {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(NAME_WIDTH);
                    ui.add_space(2.0);
                    ui.add(Label::new(&setting.name).truncate());
                });
                ui.vertical(|ui| editor(ui, setting, value));
            })
        });
    }
}

fn editor(ui: &mut Ui, setting: &Setting, value: &mut [f64]) {
    if setting.is_color && matches!(value.len(), 3 | 4) {
        return super::color::show(ui, value);
    }
    if setting.ty.columns > 1 {
        for column in value.chunks_mut(setting.ty.rows.into()) {
            ui.horizontal(|ui| {
                for number in column {
                    ui.add(DragValue::new(number).speed(0.01));
                }
            });
        }
        return;
    }
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(20.0);
    for number in value {
        let mut edited = *number;
        let response = if setting.ty.scalar == Scalar::Bool {
            let mut is_on = edited != 0.0;
            let response = ui.checkbox(&mut is_on, "");
            edited = is_on.into();
            response
        } else {
            // A number that is typed may lie outside the slider's range.
            let slider = Slider::new(&mut edited, range(setting)).clamping(SliderClamping::Never);
            let is_whole = matches!(setting.ty.scalar, Scalar::Int | Scalar::Uint);
            ui.add(if is_whole { slider.integer() } else { slider })
        };
        if response.changed() && edited.is_finite() {
            *number = if setting.ty.scalar == Scalar::Uint {
                edited.max(0.0)
            } else {
                edited
            };
        }
    }
}

/// An end that the source does not give lies at 0, or as far again as the default.
fn range(setting: &Setting) -> RangeInclusive<f64> {
    let sizes = setting
        .default
        .iter()
        .chain(&setting.min)
        .chain(&setting.max)
        .map(|value| value.abs());
    let least = if matches!(setting.ty.scalar, Scalar::Int | Scalar::Uint) {
        10.0
    } else {
        1.0
    };
    let reach = (2.0 * sizes.fold(0.0, f64::max)).max(least);
    let is_signed = setting.default.iter().any(|&value| value < 0.0)
        || setting.max.is_some_and(|max| max <= 0.0);
    setting.min.unwrap_or(if is_signed { -reach } else { 0.0 })..=setting.max.unwrap_or(reach)
}
