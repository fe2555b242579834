//! Names the program and the call behind an OpenGL error.
//!
//! Asking for errors stalls a threaded driver. So only the first frame asks after each command;
//! later frames all issue the same calls, and one is played again once an error has shown.

use super::Player;
use glslc_plan::{Command, Plan, Target};
use glslrun_backend::Error;

impl Player {
    pub(super) fn execute_checked(&self, commands: &[Command]) -> Result<(), Error> {
        self.gl.check()?;
        let (mut pass, mut outcome) = (None, Ok(()));
        self.execute_frame(commands, |command| {
            match *command {
                Command::BeginPass(program) => pass = Some(program),
                Command::EndPass => pass = None,
                _ => {}
            }
            if outcome.is_ok() {
                let place = || {
                    let call = call_name(self.plan(), command);
                    match pass.map(|id| &self.plan().programs[id.index()].name) {
                        Some(program) => format!("{call} in program `{program}`"),
                        None => format!("{call} between programs"),
                    }
                };
                outcome = self.gl.check_call(|| self.execute(command), place);
            }
        });
        outcome
    }

    /// Gives the error its place, if it is a refused call that a frame repeats.
    pub fn blame(&self, error: Error) -> Error {
        if !self.gl.has_unplaced_error() || !self.started {
            return error;
        }
        self.restore_state();
        let again = self.execute_checked(&self.plan().gl.later_frames);
        again.err().unwrap_or(error)
    }
}

/// OpenGL's function where the command always uses the same, and else what the command does.
fn call_name(plan: &Plan, command: &Command) -> String {
    let texture = |id: glslc_plan::TextureId| &plan.textures[id.index()].name;
    let buffer = |id: glslc_plan::BufferId| &plan.buffers[id.index()].name;
    match *command {
        Command::BeginPass(_) => "glPushDebugGroup".into(),
        Command::EndPass => "glPopDebugGroup".into(),
        Command::Upload(id) => {
            format!(
                "the upload to `{}`",
                buffer(plan.uploads[id.index()].buffer)
            )
        }
        Command::Barrier(_) => "glMemoryBarrier".into(),
        Command::UseProgram(_) => "glUseProgram".into(),
        Command::BindBuffer { buffer: id, .. } => format!("glBindBufferRange of `{}`", buffer(id)),
        Command::BindTexture { texture: id, .. } => {
            format!("the binding of texture `{}`", texture(id))
        }
        Command::BindImage { texture: id, .. } | Command::BindImageLevel { texture: id, .. } => {
            format!("glBindImageTexture of `{}`", texture(id))
        }
        Command::BindTarget(Target::Window) => "glBindFramebuffer of the window".into(),
        Command::BindTarget(_) => "glBindFramebuffer".into(),
        Command::BindVertexLayout(_) => "glBindVertexArray".into(),
        Command::BindIndirect(_, id) => format!("glBindBuffer of `{}`", buffer(id)),
        Command::Set(state) => format!("the state {state:?}"),
        Command::SetUint { .. } => "glProgramUniform1ui".into(),
        Command::SetInt { .. } => "glProgramUniform1i".into(),
        Command::OnlyWithLevel { .. } => "the test for a level".into(),
        Command::ClearColor { .. } => "glClearBuffer".into(),
        Command::ClearDepthStencil { .. } => "glClear".into(),
        Command::CopyTexture { from, .. } | Command::CopyPart { from, .. } => {
            format!("the copy of `{}`", texture(from))
        }
        Command::SwapTextures(id, _) => format!("the swap of `{}`", texture(id)),
        Command::Resolve { from, .. } => format!("glBlitNamedFramebuffer of `{}`", texture(from)),
        Command::GenerateMipmaps(id) => format!("the mipmaps of `{}`", texture(id)),
        Command::Dispatch(_)
        | Command::DispatchOver { .. }
        | Command::DispatchOverLevel { .. }
        | Command::DispatchOverArray { .. } => "glDispatchCompute".into(),
        Command::DispatchIndirect { .. } => "glDispatchComputeIndirect".into(),
        Command::Draw { assembly, .. } => match assembly.indices {
            None => "glDrawArraysInstancedBaseInstance".into(),
            Some(_) => "glDrawElementsInstancedBaseVertexBaseInstance".into(),
        },
        Command::DrawIndirect {
            assembly,
            count_offset,
            ..
        } => format!(
            "glMultiDraw{}Indirect{}",
            assembly.indices.map_or("Arrays", |_| "Elements"),
            count_offset.map_or("", |_| "Count")
        ),
    }
}
