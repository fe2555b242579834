//! A colour picker that works on a uniform's own numbers, which the window shows with no gamma.

use egui::ecolor::{hsv_from_rgb, rgb_from_hsv};
use egui::{Button, Color32, DragValue, Mesh, Rect, Sense, Stroke, Ui, Vec2, vec2};

/// A swatch that opens the picker under it. `value` has three or four components.
pub fn show(ui: &mut Ui, value: &mut [f64]) {
    let rgb = [0, 1, 2].map(|channel| value[channel] as f32);
    let id = ui.scope_id().with("picker");
    // Black and grey have no hue of their own, so the last choice is kept.
    let (mut is_open, last): (bool, (f32, f32, f32)) =
        ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let before = if rgb_from_hsv(last) == rgb {
        last
    } else {
        hsv_from_rgb(rgb)
    };
    let mut hsv = before;
    let width = (ui.available_width() - 8.0).max(20.0);
    is_open ^= ui
        .add_sized([width, 18.0], Button::new("").fill(opaque(rgb)))
        .clicked();
    if is_open {
        let (hue, saturation, brightness) = hsv;
        let pure = |hue| opaque(rgb_from_hsv((hue, 1.0, 1.0)));
        let (square, picked) = field(ui, vec2(width, 100.0));
        gradient(
            ui,
            square,
            [Color32::WHITE, pure(hue), Color32::WHITE, pure(hue)],
        );
        gradient(
            ui,
            square,
            [
                Color32::TRANSPARENT,
                Color32::TRANSPARENT,
                Color32::BLACK,
                Color32::BLACK,
            ],
        );
        mark(ui, square, vec2(saturation, 1.0 - brightness));
        if let Some(at) = picked {
            (hsv.1, hsv.2) = (at.x, 1.0 - at.y);
        }

        let (strip, picked) = field(ui, vec2(width, 14.0));
        for sixth in 0..6u8 {
            let [from, to] = [sixth, sixth + 1].map(|sixths| f32::from(sixths) / 6.0);
            let part = Rect::from_min_max(
                strip.lerp_inside(vec2(from, 0.0)),
                strip.lerp_inside(vec2(to, 1.0)),
            );
            gradient(ui, part, [pure(from), pure(to), pure(from), pure(to)]);
        }
        mark(ui, strip, vec2(hue, 0.5));
        hsv.0 = picked.map_or(hue, |at| at.x);

        ui.horizontal(|ui| {
            for number in value.iter_mut() {
                ui.add(DragValue::new(number).speed(0.005).max_decimals(2));
            }
        });
    }
    if hsv != before {
        value[..3].copy_from_slice(&rgb_from_hsv(hsv).map(f64::from));
    }
    ui.data_mut(|data| data.insert_temp(id, (is_open, hsv)));
}

fn opaque(rgb: [f32; 3]) -> Color32 {
    let [r, g, b] = rgb.map(|channel| (channel * 255.0).round() as u8);
    Color32::from_rgb(r, g, b)
}

/// Its place, and where in it the button is held, from 0 to 1.
fn field(ui: &mut Ui, size: Vec2) -> (Rect, Option<Vec2>) {
    let (rect, response) = ui.allocate_exact_size(size, Sense::DRAG);
    let held = response.interact_pointer_pos();
    (rect, held.map(|at| (rect.clamp(at) - rect.min) / size))
}

/// The corners go row by row.
fn gradient(ui: &Ui, rect: Rect, colors: [Color32; 4]) {
    let mut mesh = Mesh::default();
    let corners = [
        rect.left_top(),
        rect.right_top(),
        rect.left_bottom(),
        rect.right_bottom(),
    ];
    for (corner, color) in corners.into_iter().zip(colors) {
        mesh.colored_vertex(corner, color);
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(1, 3, 2);
    ui.painter().add(mesh);
}

fn mark(ui: &Ui, rect: Rect, at: Vec2) {
    let centre = rect.clamp(rect.lerp_inside(at));
    for (radius, color) in [(5.0, Color32::BLACK), (4.0, Color32::WHITE)] {
        ui.painter()
            .circle_stroke(centre, radius, Stroke::new(1.5, color));
    }
}
