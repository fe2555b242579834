//! Each program's time on the GPU, as a bar.

use crate::once;
use crate::painter::{ACCENT, FAINT, TEXT};
use egui::{Align2, FontId, Sense, Ui, vec2};
use glslrun::App;
use glslrun_backend::Timed;
use std::time::{Duration, Instant};

const AVERAGED: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Timings {
    /// By program, the last reading and the mean milliseconds before it.
    programs: Vec<(Timed, Option<f64>)>,
    read: Option<Instant>,
}

impl Timings {
    pub fn show(&mut self, ui: &mut Ui, app: &App) {
        if self.read.is_none_or(|time| time.elapsed() >= AVERAGED) {
            self.read(app);
        }
        let plan = app.plan();
        let steady = once::passes(&plan.gl.later_frames);
        let is_steady = |index: usize| steady.contains(&index.into());
        let means = self
            .programs
            .iter()
            .enumerate()
            .filter(|(index, _)| is_steady(*index));
        let total: f64 = means.filter_map(|(_, (_, mean))| *mean).sum();
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, (program, &(_, mean))) in plan.programs.iter().zip(&self.programs).enumerate() {
            let (share, time) = match mean {
                _ if !is_steady(index) => (0.0, "once".into()),
                Some(mean) => (mean / total.max(f64::MIN_POSITIVE), format!("{mean:.3} ms")),
                None => (0.0, "…".into()),
            };
            bar(ui, &program.name, share as f32, &time);
        }
    }

    fn read(&mut self, app: &App) {
        self.read = Some(Instant::now());
        self.programs
            .resize(app.plan().programs.len(), Default::default());
        for ((before, mean), now) in self.programs.iter_mut().zip(app.backend().gpu_times()) {
            // The timers start again each time the panel opens.
            if let Some((runs @ 1.., took)) = now
                .runs
                .checked_sub(before.runs)
                .zip(now.total.checked_sub(before.total))
            {
                *mean = Some(took.as_secs_f64() * 1e3 / runs as f64);
            }
            *before = now;
        }
    }
}

fn bar(ui: &mut Ui, name: &str, share: f32, time: &str) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::hover());
    let painter = ui.painter();
    painter.rect_filled(rect, 3.0, FAINT.gamma_multiply(0.1));
    painter.rect_filled(
        rect.with_max_x(rect.left() + share * rect.width()),
        3.0,
        ACCENT.gamma_multiply(0.55),
    );
    let inner = rect.shrink2(vec2(6.0, 0.0));
    let time = painter.text(
        inner.right_center(),
        Align2::RIGHT_CENTER,
        time,
        FontId::monospace(12.0),
        TEXT,
    );
    let painter = painter.with_clip_rect(inner.with_max_x(time.left() - 6.0));
    painter.text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        name,
        FontId::proportional(13.0),
        TEXT,
    );
}
