//! Orders a part's triangles so that a driver, which remembers a few vertices, shades each less often.

use crate::app::Program;
use crate::graph::passes::draw;
use glslc_assets::scene::Part;
use glslc_plan::{Compare, Primitive, Stage, State};
use glslc_syntax::params::app::AppParams;
use meshoptimizer_rs::{Workspace, analyze_vertex_cache, optimize_vertex_cache_fifo};

/// What GPUs remember at the least.
const CACHED_VERTICES: u32 = 16;
/// A file that was ordered with care, perhaps against overdraw too, is left alone.
const LEAST_GAIN: f32 = 1.1;
const NUMBERING_BUILT_INS: [&str; 3] = ["gl_VertexID", "gl_PrimitiveID", "gl_PrimitiveIDIn"];

/// Whether more than depth decides what the program leaves behind.
pub fn shows(program: &Program, app: &AppParams) -> bool {
    use Compare::*;
    let states = draw::state(program, app);
    let depends_on_order = |state: &State| match state {
        State::DepthTest(Some(Equal)) => false,
        State::DepthTest(Some(Less | LessEqual | Greater | GreaterEqual)) => {
            states.contains(&State::DepthWrite(false))
        }
        State::DepthTest(_)
        | State::Blend(Some(_))
        | State::Stencil(Some(_))
        | State::Wireframe(true) => true,
        _ => false,
    };
    let counts = |code: &crate::app::StageCode| {
        NUMBERING_BUILT_INS
            .iter()
            .any(|name| code.usage.built_in(&code.module, name).reads)
    };
    program
        .params
        .primitive
        .as_ref()
        .is_some_and(|own| own.value != Primitive::Triangles)
        || program.stage(Stage::TessEvaluation).is_some()
        || states.iter().any(depends_on_order)
        || program
            .stages
            .iter()
            .any(|code| code.writes_memory() || counts(code))
}

pub struct Order {
    /// The part's vertices as they are stored.
    pub vertices: Vec<u32>,
    /// Into `vertices`.
    pub indices: Vec<u32>,
}

impl Order {
    pub fn of_file(part: &Part) -> Order {
        Order {
            vertices: (0..part.vertices.len() as u32).collect(),
            indices: part.indices.clone(),
        }
    }

    /// `None` if it would gain little. Each triangle keeps the order of its corners.
    pub fn for_vertex_cache(part: &Part) -> Option<Order> {
        let (count, workspace) = (part.vertices.len(), &mut Workspace::default());
        let shaded = |indices: &[u32], workspace: &mut Workspace| {
            let figures = analyze_vertex_cache(indices, count, CACHED_VERTICES, 0, 0, workspace);
            figures.ok().map(|figures| figures.atvr)
        };
        // The times that each vertex is shaded cannot go below 1.
        let before = shaded(&part.indices, workspace).filter(|&times| times > LEAST_GAIN)?;
        // Separate pieces come out in the order of their lowest vertices, so with this numbering a
        // decal stays before or after the surface that it lies on.
        let mut order = Order::of_file(part).numbered_by_first_use();
        // The other algorithm does a little better, but is quadratic in the size of a fan.
        order.indices =
            optimize_vertex_cache_fifo(&order.indices, count, CACHED_VERTICES, workspace).ok()?;
        (shaded(&order.indices, workspace)? * LEAST_GAIN < before)
            .then(|| order.numbered_by_first_use())
    }

    /// The unused vertices go last.
    fn numbered_by_first_use(mut self) -> Order {
        let mut numbers = vec![None; self.vertices.len()];
        let mut vertices = Vec::with_capacity(self.vertices.len());
        let mut number = |old: usize| {
            *numbers[old].get_or_insert_with(|| {
                vertices.push(self.vertices[old]);
                vertices.len() as u32 - 1
            })
        };
        for index in &mut self.indices {
            *index = number(*index as usize);
        }
        for old in 0..self.vertices.len() {
            number(old);
        }
        Order { vertices, ..self }
    }
}
