//! The OpenGL driver, which alone decides whether GLSL is valid.

pub mod check;
pub mod constant;
pub mod elsewhere;
mod explain;
mod foreign;
pub mod link;
mod log;
mod mismatch;
mod names;
pub mod printf;
mod probe;
mod syntax;

use crate::memo::Memo;
use glslc_plan::{Limit, Stage};
use glslrun_gl::{Context, Program, Shader};
use std::rc::Rc;

pub struct Driver {
    context: Context,
    extensions: Memo<bool>,
    verdicts: Memo<Result<(), String>>,
    programs: Memo<Result<Rc<Program>, String>>,
}

impl Driver {
    pub fn open() -> Result<Driver, glslrun_gl::Error> {
        Context::headless().map(Driver::new)
    }

    pub fn new(context: Context) -> Driver {
        Driver {
            context,
            extensions: Memo::default(),
            verdicts: Memo::default(),
            programs: Memo::default(),
        }
    }

    pub fn id(&self) -> String {
        self.context.gl().driver_id()
    }

    pub fn has_extension(&self, name: &str) -> bool {
        (self.extensions).get(name.into(), || self.context.gl().has_extension(name))
    }

    pub fn limit(&self, limit: Limit) -> u64 {
        self.context.gl().limit(limit)
    }

    /// The error is the driver's log.
    pub fn compile(&self, stage: Stage, text: &str) -> Result<(), String> {
        self.verdicts.get(format!("{stage:?}{text}"), || {
            Shader::compile(self.context.gl(), stage, text).map(drop)
        })
    }

    /// The error is the driver's log.
    pub fn link(&self, sources: &[(Stage, String)]) -> Result<Rc<Program>, String> {
        let key = sources
            .iter()
            .map(|(stage, text)| format!("{stage:?}{text}"))
            .collect();
        self.programs.get(key, || {
            let gl = self.context.gl();
            let shaders: Result<Vec<_>, _> = sources
                .iter()
                .map(|(stage, text)| Shader::compile(gl, *stage, text))
                .collect();
            Program::link(gl, &shaders?).map(Rc::new)
        })
    }

    /// Call between builds.
    pub fn age(&self) {
        self.verdicts.age();
        self.programs.age();
    }
}
