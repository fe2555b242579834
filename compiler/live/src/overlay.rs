//! A broken build's errors, over the picture, as the terminal shows them.

use super::painter::{BACKDROP, FAINT, TEXT};
use egui::text::LayoutJob;
use egui::{Align2, Area, Color32, Context, FontId, Frame, Id, Order, Rect, RichText, TextFormat};

const RED: Color32 = Color32::from_rgb(0xff, 0x6b, 0x6b);
const BLUE: Color32 = Color32::from_rgb(0x6c, 0xb0, 0xf5);
const MARGIN: f32 = 12.0;
const LINE_HEIGHT: f32 = 15.0;
/// With less room than this beside the panel, it goes under the panel.
const MIN_WIDTH: f32 = 320.0;

/// An error of the runtime, coloured like a diagnostic.
pub fn text_of(error: &glslrun::Error) -> String {
    format!("\x1b[31merror\x1b[0m: {error}")
}

/// Along the bottom of `free`. It takes no input.
pub fn show(context: &Context, free: Rect, errors: &str, has_app: bool) {
    let room = if free.width() < MIN_WIDTH {
        context.content_rect()
    } else {
        free
    };
    let max_rows = ((room.height() * 0.75 - 4.0 * MARGIN) / LINE_HEIGHT).max(1.0) as usize;
    let mut text = coloured(errors.trim_end(), max_rows + 1);
    text.wrap.max_width = (room.width() - 2.0 * MARGIN).max(1.0);
    text.wrap.max_rows = max_rows;
    let area = Area::new(Id::unique("errors"))
        .order(Order::Middle)
        .interactable(false)
        .fade_in(false);
    area.anchor(Align2::LEFT_BOTTOM, [0.0, 0.0])
        .show(context, |ui| {
            let frame = Frame::NONE
                .fill(BACKDROP)
                .inner_margin(MARGIN)
                .show(ui, |ui| {
                    ui.set_width(text.wrap.max_width);
                    ui.horizontal_wrapped(|ui| {
                        ui.label(RichText::new("Build failed").color(RED).size(15.0));
                        let status = if has_app {
                            "the last good build is still running"
                        } else {
                            "save a fix, and the app starts"
                        };
                        ui.label(RichText::new(status).color(FAINT));
                    });
                    ui.label(ui.painter().layout_job(text));
                });
            let edge = frame.response.rect;
            ui.painter()
                .rect_filled(edge.with_max_y(edge.top() + 2.0), 0.0, RED);
        });
}

/// The first lines of a text with a terminal's colour codes.
fn coloured(text: &str, lines: usize) -> LayoutJob {
    let end = text
        .match_indices('\n')
        .nth(lines)
        .map_or(text.len(), |(at, _)| at);
    let mut job = LayoutJob::default();
    let mut color = TEXT;
    for (index, piece) in text[..end].split("\x1b[").enumerate() {
        let (code, words) = piece
            .split_once('m')
            .filter(|_| index > 0)
            .unwrap_or(("", piece));
        color = match code {
            "" => color,
            "0" => TEXT,
            "1" => Color32::WHITE,
            "31" | "38;5;9" => RED,
            _ => BLUE,
        };
        let format = TextFormat {
            line_height: Some(LINE_HEIGHT),
            ..TextFormat::simple(FontId::monospace(12.0), color)
        };
        job.append(words, 0.0, format);
    }
    job
}
