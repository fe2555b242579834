//! The hook on the frame loop: takes new builds, pauses, and draws the panel and the overlay.

use super::builder::{Build, Builder};
use super::input::PanelInput;
use super::once::{self, Changes, Recipes};
use super::painter::Painter;
use super::panel::Panel;
use super::{carry, overlay, say};
use glslrun::{Error, FrameLoop, Hook, Turn};
use glslrun_backend::program_like;
use std::rc::Rc;
use winit::event::WindowEvent;

#[derive(Default)]
pub struct Session {
    builder: Option<Builder>,
    /// Of the build that is running.
    recipes: Recipes,
    /// Until the first good build, the window is empty.
    lacks_app: bool,
    errors: Option<String>,
    panel: Panel,
    input: PanelInput,
    /// Made when there is first something to draw.
    painter: Option<Painter>,
    has_greeted: bool,
}

impl Session {
    pub fn watching(builder: Builder, recipes: Option<Recipes>, errors: Option<String>) -> Self {
        Session {
            builder: Some(builder),
            lacks_app: recipes.is_none(),
            recipes: recipes.unwrap_or_default(),
            errors,
            ..Session::default()
        }
    }

    /// Whether a new plan is in place.
    fn take_news(&mut self, frames: &mut FrameLoop) -> bool {
        let Some(news) = self.builder.as_ref().and_then(Builder::news) else {
            return false;
        };
        self.errors = news.errors;
        let Some(build) = news.build else {
            return false;
        };
        let outcome = self.reload(frames, build);
        self.show_failure(outcome)
    }

    /// Whether it went well. Otherwise the app is as it was, and goes on.
    fn show_failure(&mut self, outcome: Result<(), Error>) -> bool {
        if let Err(error) = &outcome {
            glslrun::report(error);
            self.errors = Some(overlay::text_of(error));
        }
        outcome.is_ok()
    }

    fn reload(&mut self, frames: &mut FrameLoop, build: Build) -> Result<(), Error> {
        let mut start = frames.prepare(build.plan)?;
        let (file, app) = (Rc::clone(&start.file), frames.app());
        let plan = file.plan();
        let mut changes = Changes {
            old_recipes: &self.recipes,
            recipes: &build.recipes,
            resources: Default::default(),
        };
        let size = frames.size_for(&plan.window);
        carry::resources(app, &file, size, &mut changes, &mut start.carried)?;
        let rerun = once::plan_first_frame(plan, &changes, &mut start.carried);
        let changed = (0..plan.programs.len())
            .filter(|&index| program_like(app.file(), &file, index.into()).is_none());
        let mut line = format!(
            "reloaded: {} of {} programs changed",
            changed.count(),
            plan.programs.len()
        );
        for id in rerun {
            line += &format!("; running `{}` once", plan.programs[id.index()].name);
        }
        frames.swap(start)?;
        (self.recipes, self.lacks_app) = (build.recipes, false);
        say(&line);
        Ok(())
    }
}

impl Hook for Session {
    fn takes(&mut self, event: &WindowEvent) -> bool {
        self.input
            .takes(event, self.painter.as_ref().map(Painter::context))
    }

    fn before_frame(&mut self, frames: &mut FrameLoop) -> Result<Turn, Error> {
        let is_first = !std::mem::replace(&mut self.has_greeted, true);
        if is_first {
            say(match self.builder {
                Some(_) => "watching for changes; F1 opens the panel",
                None => "F1 opens the panel",
            });
        }
        let transport = std::mem::take(&mut self.panel.requests);
        // A reload counts on the old build's `ONCE` programs having run, so its first frame goes first.
        // A paused app takes one step, so that an edit shows.
        let mut is_replaced = !is_first && self.take_news(frames);
        if transport.restart && !self.lacks_app {
            let outcome = frames.restart();
            is_replaced |= self.show_failure(outcome);
        }
        if is_replaced {
            self.panel.forget_readings();
        }
        frames.free_cursor(self.input.is_open);
        frames.inspect(self.input.is_open || self.panel.is_paused)?;
        let is_held = self.lacks_app || self.panel.is_paused && !transport.step && !is_replaced;
        Ok(if is_held { Turn::Hold } else { Turn::Frame })
    }

    fn is_busy(&self) -> bool {
        self.input.is_open || self.errors.is_some()
    }

    fn after_frame(&mut self, frames: &mut FrameLoop) -> Result<(), Error> {
        let Some(window) = frames.window().filter(|_| self.is_busy()) else {
            return Ok(());
        };
        let size: [u32; 2] = window.inner_size().into();
        let input = self.input.take(size, window.scale_factor() as f32);
        let painter = (self.painter)
            .get_or_insert_with(|| Painter::new(frames.app().backend().max_image_side()));
        let mut values = frames.values().to_vec();
        let painted = painter.paint(size, input, |context| {
            let mut free = context.content_rect();
            if self.input.is_open {
                free.max.x = self.panel.show(context, frames, &mut values).left();
            }
            if let Some(errors) = &self.errors {
                overlay::show(context, free, errors, !self.lacks_app);
            }
        });
        frames.draw_overlay(&painted)?;
        if values != frames.values() {
            frames.set_values(values)?;
        }
        Ok(())
    }
}
