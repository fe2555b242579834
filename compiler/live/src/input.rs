//! Shares the window's events between the panel and the app.

use egui::{Context, Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};
use std::time::Instant;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{self, KeyCode};

const TOGGLE: KeyCode = KeyCode::F1;

pub struct PanelInput {
    pub is_open: bool,
    events: Vec<Event>,
    modifiers: Modifiers,
    /// In pixels.
    pointer: Pos2,
    /// Pixels to a point.
    scale: f32,
    /// The button that began a drag, and whether it did so on the panel, which then keeps the pointer.
    drag: Option<(MouseButton, bool)>,
    started: Instant,
}

impl Default for PanelInput {
    fn default() -> Self {
        PanelInput {
            is_open: false,
            events: Vec::new(),
            modifiers: Modifiers::NONE,
            pointer: Pos2::ZERO,
            scale: 1.0,
            drag: None,
            started: Instant::now(),
        }
    }
}

impl PanelInput {
    /// The events since the last call.
    pub fn take(&mut self, size: [u32; 2], scale: f32) -> RawInput {
        self.scale = scale;
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(
                Pos2::ZERO,
                vec2(size[0] as f32, size[1] as f32) / scale,
            )),
            time: Some(self.started.elapsed().as_secs_f64()),
            events: std::mem::take(&mut self.events),
            ..RawInput::default()
        };
        input
            .viewports
            .entry(input.viewport_id)
            .or_default()
            .native_pixels_per_point = Some(scale);
        input
    }

    /// A release always reaches the app too, so that nothing stays held there.
    pub fn takes(&mut self, event: &WindowEvent, context: Option<&Context>) -> bool {
        match event {
            WindowEvent::KeyboardInput {
                event,
                is_synthetic,
                ..
            } if event.physical_key == TOGGLE => {
                if event.state.is_pressed() && !event.repeat && !is_synthetic {
                    self.is_open = !self.is_open;
                    self.drag = None;
                }
                return true;
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = Pos2::new(position.x as f32, position.y as f32)
            }
            _ => {}
        }
        let Some(context) = context.filter(|_| self.is_open) else {
            return false;
        };
        let pos = self.pointer / self.scale;
        let is_over_panel = || {
            context
                .layer_id_at(pos)
                .is_some_and(|layer| layer.order >= egui::Order::Foreground)
        };
        let has_pointer = self.drag.map_or_else(is_over_panel, |(_, is_ours)| is_ours);
        match *event {
            WindowEvent::CursorMoved { .. } => {
                self.events.push(Event::PointerMoved(pos));
                has_pointer
            }
            WindowEvent::MouseInput { button, state, .. } => {
                if state.is_pressed() {
                    self.drag.get_or_insert((button, has_pointer));
                } else {
                    self.drag.take_if(|(held, _)| *held == button);
                }
                if button == MouseButton::Left {
                    let (button, pressed, modifiers) =
                        (PointerButton::Primary, state.is_pressed(), self.modifiers);
                    self.events.push(Event::PointerButton {
                        pos,
                        button,
                        pressed,
                        modifiers,
                    });
                }
                has_pointer && state.is_pressed()
            }
            WindowEvent::MouseWheel { delta, .. } => {
                self.scroll(delta);
                has_pointer
            }
            WindowEvent::KeyboardInput { ref event, .. } if context.egui_wants_keyboard_input() => {
                self.key(event);
                event.state.is_pressed()
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                let held = modifiers.state();
                let (alt, ctrl, shift) = (held.alt_key(), held.control_key(), held.shift_key());
                self.modifiers = Modifiers {
                    alt,
                    ctrl,
                    shift,
                    command: ctrl,
                    mac_cmd: false,
                };
                self.events.push(Event::ModifiersChanged(self.modifiers));
                false
            }
            WindowEvent::CursorLeft { .. } if self.drag.is_none() => {
                self.events.push(Event::PointerGone);
                false
            }
            WindowEvent::Focused(false) => {
                self.drag = None;
                false
            }
            _ => false,
        }
    }

    fn scroll(&mut self, delta: MouseScrollDelta) {
        let (unit, delta) = match delta {
            MouseScrollDelta::LineDelta(x, y) => (egui::MouseWheelUnit::Line, vec2(x, y)),
            MouseScrollDelta::PixelDelta(by) => (
                egui::MouseWheelUnit::Point,
                vec2(by.x as f32, by.y as f32) / self.scale,
            ),
        };
        self.events.push(Event::MouseWheel {
            unit,
            delta,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
            modifiers: self.modifiers,
        });
    }

    fn key(&mut self, event: &KeyEvent) {
        let key = match &event.logical_key {
            // Both libraries take their names from the web's.
            keyboard::Key::Named(name) => Key::from_name(&format!("{name:?}")),
            keyboard::Key::Character(text) => Key::from_name(text),
            _ => None,
        };
        let (pressed, modifiers) = (event.state.is_pressed(), self.modifiers);
        self.events.extend(key.map(|key| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: event.repeat,
            modifiers,
        }));
        let text = event
            .text
            .as_ref()
            .filter(|text| pressed && !modifiers.ctrl && !text.contains(char::is_control));
        self.events
            .extend(text.map(|text| Event::Text(text.to_string())));
    }
}
