//! Shaders and linked programs.

use super::Gl;
use glow::HasContext;
use glslc_plan::Stage;
use std::cell::OnceCell;
use std::ops::Range;

pub struct Shader {
    gl: Gl,
    raw: glow::Shader,
}

impl Shader {
    /// Fails with the driver's log.
    pub fn compile(gl: &Gl, stage: Stage, source: &str) -> Result<Shader, String> {
        let kind = match stage {
            Stage::Vertex => glow::VERTEX_SHADER,
            Stage::TessControl => glow::TESS_CONTROL_SHADER,
            Stage::TessEvaluation => glow::TESS_EVALUATION_SHADER,
            Stage::Geometry => glow::GEOMETRY_SHADER,
            Stage::Fragment => glow::FRAGMENT_SHADER,
            Stage::Compute => glow::COMPUTE_SHADER,
        };
        let shader = Shader {
            gl: gl.clone(),
            raw: unsafe { gl.create_shader(kind) }?,
        };
        let compiled = unsafe {
            gl.shader_source(shader.raw, source);
            gl.compile_shader(shader.raw);
            gl.get_shader_compile_status(shader.raw)
        };
        if compiled {
            Ok(shader)
        } else {
            Err(shader.log())
        }
    }

    pub fn log(&self) -> String {
        valid_text(unsafe { self.gl.get_shader_info_log(self.raw) })
    }
}

impl Drop for Shader {
    fn drop(&mut self) {
        unsafe { self.gl.delete_shader(self.raw) }
    }
}

/// glow does not check a log, and a driver may quote half a character.
fn valid_text(log: String) -> String {
    String::from_utf8_lossy(&log.into_bytes()).into_owned()
}

pub struct Program {
    pub(super) gl: Gl,
    pub(super) raw: glow::Program,
    /// Found when the first is set.
    pub(super) kept_locations: OnceCell<Vec<(u32, Range<u32>)>>,
}

impl Program {
    /// Fails with the driver's log.
    pub fn link(gl: &Gl, shaders: &[Shader]) -> Result<Program, String> {
        let program = Program {
            gl: gl.clone(),
            raw: unsafe { gl.create_program() }?,
            kept_locations: OnceCell::new(),
        };
        unsafe {
            gl.program_binary_retrievable_hint(program.raw, true);
            for shader in shaders {
                gl.attach_shader(program.raw, shader.raw);
            }
            gl.link_program(program.raw);
            for shader in shaders {
                gl.detach_shader(program.raw, shader.raw);
            }
        }
        if program.is_linked() {
            Ok(program)
        } else {
            Err(valid_text(unsafe { gl.get_program_info_log(program.raw) }))
        }
    }

    /// `None` if the driver refuses the binary, as it may at any time.
    pub(crate) fn from_binary(gl: &Gl, format: u32, bytes: &[u8]) -> Option<Program> {
        // An unknown format would be an OpenGL error rather than a refusal.
        if !binary_formats(gl).contains(&(format as i32)) {
            return None;
        }
        let len = i32::try_from(bytes.len()).ok()?;
        let program = Program {
            gl: gl.clone(),
            raw: unsafe { gl.create_program() }.ok()?,
            kept_locations: OnceCell::new(),
        };
        unsafe {
            (gl.functions().ProgramBinary)(program.name(), format, bytes.as_ptr().cast(), len)
        };
        program.is_linked().then_some(program)
    }

    /// The driver's format and bytes, if it offers any and they are at most that many.
    pub fn binary(&self, max_bytes: usize) -> Option<(u32, Vec<u8>)> {
        if binary_formats(&self.gl).is_empty() {
            return None;
        }
        let len = self.parameter(glow::PROGRAM_BINARY_LENGTH);
        let size = usize::try_from(len).ok();
        let mut bytes = vec![0u8; size.filter(|size| (1..=max_bytes).contains(size))?];
        let (mut format, mut written) = (0, 0);
        let get = self.gl.functions().GetProgramBinary;
        unsafe {
            get(
                self.name(),
                len,
                &mut written,
                &mut format,
                bytes.as_mut_ptr().cast(),
            )
        };
        bytes.truncate(written as usize);
        (!bytes.is_empty()).then_some((format, bytes))
    }

    pub(crate) fn label(&self, name: &str) {
        self.gl.label(glow::PROGRAM, self.raw.0, name);
    }

    pub(crate) fn bind(&self) {
        unsafe { self.gl.use_program(Some(self.raw)) }
    }

    pub(super) fn name(&self) -> u32 {
        self.raw.0.get()
    }

    pub(super) fn parameter(&self, name: u32) -> i32 {
        unsafe { self.gl.get_program_parameter_i32(self.raw, name) }
    }

    fn is_linked(&self) -> bool {
        self.parameter(glow::LINK_STATUS) != 0
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        unsafe { self.gl.delete_program(self.raw) }
    }
}

fn binary_formats(gl: &Gl) -> Vec<i32> {
    let count = unsafe { gl.get_parameter_i32(glow::NUM_PROGRAM_BINARY_FORMATS) };
    let mut formats = vec![0; count.max(0) as usize];
    if !formats.is_empty() {
        unsafe { gl.get_parameter_i32_slice(glow::PROGRAM_BINARY_FORMATS, &mut formats) };
    }
    formats
}
