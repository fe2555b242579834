//! The parameters of the whole app.

use super::Parameter;
use super::values::{ON_OFF, Values};
use crate::diagnostic::Result;
use crate::source::Span;
use glslc_plan::Window;

pub const MAX_SIDE: u32 = 65536;
pub const MAX_SAMPLES: u32 = 1024;

#[derive(Clone, Debug)]
pub struct AppParams {
    pub window: Window,
    pub width_span: Span,
    pub height_span: Span,
    pub samples_span: Span,
    pub clear_color: [f32; 4],
    pub depth_test: bool,
    pub stencil_test: bool,
    pub cull_face: bool,
}

impl AppParams {
    pub fn new(title: String) -> Self {
        AppParams {
            window: Window {
                title,
                ..Window::default()
            },
            width_span: Span::default(),
            height_span: Span::default(),
            samples_span: Span::default(),
            clear_color: [0.1, 0.1, 0.1, 1.0],
            depth_test: false,
            stencil_test: false,
            cull_face: false,
        }
    }
}

pub const APP_PARAMETERS: &[Parameter<AppParams>] = &[
    Parameter::new(
        "WIDTH pixels",
        "The window's width; 512 by default.",
        |app, values| {
            app.width_span = values.span;
            set(&mut app.window.width, values.integer(1..=MAX_SIDE))
        },
    ),
    Parameter::new(
        "HEIGHT pixels",
        "The window's height; 512 by default.",
        |app, values| {
            app.height_span = values.span;
            set(&mut app.window.height, values.integer(1..=MAX_SIDE))
        },
    ),
    Parameter::new(
        "TITLE \"text\"",
        "The window's title; the file's stem by default.",
        |app, values| set(&mut app.window.title, title(values)),
    ),
    Parameter::new(
        "CURSOR_DISABLED",
        "Hides and captures the cursor; the mouse position becomes unbounded.",
        |app, values| set(&mut app.window.capture_cursor, values.flag()),
    ),
    Parameter::new(
        "ENABLE_DEPTH_TEST",
        "Depth test `less` for every program without its own `DEPTH_TEST`.",
        |app, values| set(&mut app.depth_test, values.flag()),
    ),
    Parameter::new(
        "ENABLE_STENCIL_TEST",
        "The stencil test, with OpenGL's defaults, for every program.",
        |app, values| set(&mut app.stencil_test, values.flag()),
    ),
    Parameter::new(
        "ENABLE_CULL_FACE",
        "Culls back faces in every program without its own `CULL`.",
        |app, values| set(&mut app.cull_face, values.flag()),
    ),
    Parameter::new(
        "BENCHMARK",
        "Turns vsync off and prints frame times.",
        |app, values| set(&mut app.window.print_frame_times, values.flag()),
    ),
    Parameter::new(
        "CLEAR_COLOR r g b a",
        "What the window is cleared to each frame.",
        |app, values| set(&mut app.clear_color, values.color(1.0)),
    ),
    Parameter::new("SAMPLES n", "The window's multisampling.", |app, values| {
        app.samples_span = values.span;
        set(
            &mut app.window.samples,
            values
                .integer(0..=MAX_SAMPLES)
                .map(|samples| samples.max(1)),
        )
    }),
    Parameter::new(
        "VSYNC on|off",
        "Whether frames wait for the display; on by default.",
        |app, values| set(&mut app.window.vsync, values.choice(ON_OFF)),
    ),
    Parameter::new(
        "RESIZABLE on|off",
        "Whether the user can resize the window; on by default.",
        |app, values| set(&mut app.window.resizable, values.choice(ON_OFF)),
    ),
    Parameter::new("FULLSCREEN", "Covers the whole monitor.", |app, values| {
        set(&mut app.window.fullscreen, values.flag())
    }),
];

pub fn set<T>(field: &mut T, value: Result<T>) -> Result<()> {
    value.map(|value| *field = value)
}

fn title(values: &mut Values) -> Result<String> {
    let word = values.word()?;
    let is_string =
        |token: &crate::preprocess::token::Token| token.kind == glslc_grammar::TokenKind::String;
    let text = if word.expanded.first().is_some_and(is_string) {
        word.expanded_text()
    } else {
        word.text()
    };
    Ok(text.replace(char::is_control, " "))
}
