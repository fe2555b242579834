//! The machine's OpenGL driver, as the pipeline consults it. Internal to `glslc`.
#![doc(hidden)]

use glslc_pipeline::driver::{Driver, Linked, Placement, Refusal};
use glslc_plan::{BufferBinding, Limit, Stage};
use glslc_syntax::memo::Memo;
use glslrun_gl::{Context, Error, Program, Shader};
use std::rc::Rc;

pub fn open() -> Result<Box<dyn Driver>, Error> {
    Context::headless().map(on)
}

pub fn on(context: Context) -> Box<dyn Driver> {
    Box::new(OpenGl {
        context,
        extensions: Memo::default(),
        verdicts: Memo::default(),
        programs: Memo::default(),
    })
}

struct OpenGl {
    context: Context,
    extensions: Memo<String, bool>,
    verdicts: Memo<String, bool>,
    programs: Memo<String, Result<Rc<LinkedProgram>, Refusal>>,
}

struct LinkedProgram(Program);

impl OpenGl {
    fn program(&self, sources: &[(Stage, &str)]) -> Result<Rc<LinkedProgram>, Refusal> {
        let key = sources
            .iter()
            .map(|(stage, text)| format!("{}{text}", stage.name()));
        self.programs.get(key.collect(), || {
            let gl = self.context.gl();
            let compile = |&(stage, text): &(Stage, &str)| {
                Shader::compile(gl, stage, text).map_err(|log| Refusal {
                    stage: Some(stage),
                    log,
                })
            };
            let shaders = sources.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
            let program =
                Program::link(gl, &shaders).map_err(|log| Refusal { stage: None, log })?;
            Ok(Rc::new(LinkedProgram(program)))
        })
    }
}

impl Driver for OpenGl {
    fn id(&self) -> String {
        self.context.gl().driver_id()
    }

    fn limit(&self, limit: Limit) -> u64 {
        self.context.gl().limit(limit)
    }

    fn describe(&self, limit: Limit) -> String {
        glslrun_gl::describe_limit(limit)
    }

    fn has_extension(&self, name: &str) -> bool {
        (self.extensions).get(name.into(), || self.context.gl().has_extension(name))
    }

    /// As the default of a uniform, in a program of its own.
    fn constant(&self, name: &str, components: usize) -> Option<Vec<i32>> {
        let source = format!(
            "#version 450 core
            layout(local_size_x = 1) in;
            buffer Out {{ ivec3 result; }};
            uniform ivec3 value = ivec3({name});
            void main() {{ result = value; }}"
        );
        let LinkedProgram(program) = &*self.program(&[(Stage::Compute, &source)]).ok()?;
        let values = program.uniform_value(program.uniform_location("value")?, components);
        Some(values.into_iter().map(|value| value as i32).collect())
    }

    fn accepts(&self, stage: Stage, text: &str) -> bool {
        let key = format!("{}{text}", stage.name());
        (self.verdicts).get(key, || {
            Shader::compile(self.context.gl(), stage, text).is_ok()
        })
    }

    fn link(&self, sources: &[(Stage, &str)]) -> Result<Rc<dyn Linked>, Refusal> {
        Ok(self.program(sources)?)
    }

    fn age(&self) {
        self.verdicts.age();
        self.programs.age();
    }
}

impl Linked for LinkedProgram {
    fn member(&self, kind: BufferBinding, name: &str) -> Option<Placement> {
        let layout = self.0.member_layout(kind, name)?;
        Some(Placement {
            offset: layout.offset,
            array_stride: layout.array_stride,
            matrix_stride: layout.matrix_stride,
        })
    }

    fn location(&self, stage: Stage, name: &str) -> Option<u32> {
        self.0.port_location(stage, name)
    }

    fn binary(&self, max_bytes: usize) -> Option<(u32, Vec<u8>)> {
        self.0.binary(max_bytes)
    }
}
