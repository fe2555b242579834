//! Which extensions the driver has, by their names in the API or in GLSL.

use super::{Gl, Shader};
use glow::HasContext;
use glslc_plan::Stage;

impl Gl {
    /// GLSL has names of its own: the API's one `GL_KHR_shader_subgroup` stands for up to eight,
    /// such as `GL_KHR_shader_subgroup_arithmetic`. Only the driver's compiler knows those.
    pub fn has_extension(&self, name: &str) -> bool {
        self.supported_extensions().contains(name) || self.compiles_with(name)
    }

    fn compiles_with(&self, name: &str) -> bool {
        let is_name = name.starts_with("GL_")
            && (name.bytes()).all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let source = format!("#version 450 core\n#extension {name} : require\nvoid main() {{}}\n");
        // A driver may offer an extension only to the stages that it is for.
        is_name
            && (Stage::ALL.into_iter()).any(|stage| Shader::compile(self, stage, &source).is_ok())
    }
}
