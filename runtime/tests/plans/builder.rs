//! Builds a plan table by table, and runs it with `glslrun`.

use glslc_plan::*;
use std::fs;

#[derive(Default)]
pub struct Builder {
    pub plan: Plan,
    pub bulk: Bulk,
}

pub struct Results(tempfile::TempDir);

impl Builder {
    pub fn buffer(&mut self, name: &str, words: &[u32]) -> BufferId {
        let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let initial = Some(self.bulk.add(&bytes));
        self.plan.buffers.push(Buffer {
            name: name.into(),
            size: bytes.len() as u64,
            initial,
            ..Buffer::default()
        });
        (self.plan.buffers.len() - 1).into()
    }

    pub fn texture(
        &mut self,
        name: &str,
        kind: TextureKind,
        format: Format,
        size: TextureSize,
    ) -> TextureId {
        let multisampled = matches!(
            kind,
            TextureKind::D2Multisample | TextureKind::D2MultisampleArray
        );
        let samples = if multisampled { 4 } else { 1 };
        self.plan.textures.push(Texture {
            name: name.into(),
            kind,
            format,
            size,
            levels: Levels::One,
            loading: Loading::default(),
            samples,
            initial: None,
        });
        (self.plan.textures.len() - 1).into()
    }

    pub fn target(&mut self, colors: &[TextureId], depth: Option<TextureId>) -> Command {
        let colors = colors.iter().copied().map(Some).collect();
        self.plan.gl.framebuffers.push(Framebuffer {
            colors,
            depth,
            part: Part::default(),
        });
        Command::BindTarget(Target::Framebuffer(
            (self.plan.gl.framebuffers.len() - 1).into(),
        ))
    }

    pub fn program(&mut self, stages: &[(Stage, &str)]) -> Command {
        let mut add = |source| self.bulk.add(format!("#version 450\n{source}").as_bytes());
        let sources = stages
            .iter()
            .map(|&(stage, source)| (stage, add(source)))
            .collect();
        self.plan.gl.programs.push(ProgramCode {
            sources,
            binary: None,
        });
        self.plan.programs.push(Program {
            name: "test".into(),
            reads: Vec::new(),
            writes: Vec::new(),
        });
        Command::UseProgram((self.plan.programs.len() - 1).into())
    }

    pub fn layout(&mut self, layout: VertexLayout) -> Command {
        self.plan.gl.vertex_layouts.push(layout);
        Command::BindVertexLayout((self.plan.gl.vertex_layouts.len() - 1).into())
    }

    /// Dumps each `NAME.EXTENSION`, with the script as the input.
    #[track_caller]
    pub fn run(&self, flags: &str, script: &str, dumps: &[impl AsRef<str>]) -> Results {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("plan"),
            encode(&self.plan, self.bulk.bytes()),
        )
        .unwrap();
        fs::write(folder.path().join("script"), script).unwrap();
        let dumps = dumps.iter().map(AsRef::as_ref);
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_glslrun"))
            .current_dir(folder.path())
            .env("GLSLRUN_GL_DEBUG", "1")
            .args(["plan", "--headless", "--input", "script"])
            .args(flags.split_whitespace())
            .args(dumps.map(|file| format!("--dump={}={file}", file.split_once('.').unwrap().0)))
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        Results(folder)
    }
}

impl Results {
    pub fn bytes(&self, file: &str) -> Vec<u8> {
        fs::read(self.0.path().join(file)).unwrap()
    }

    pub fn words(&self, file: &str) -> Vec<u32> {
        self.bytes(file)
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(u32::from_le_bytes)
            .collect()
    }

    /// Top row first.
    pub fn pixels(&self, file: &str) -> Vec<[u8; 4]> {
        let mut reader = png::Decoder::new(std::io::Cursor::new(self.bytes(file)))
            .read_info()
            .unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut bytes).unwrap();
        bytes.as_chunks().0.to_vec()
    }
}

pub fn storage(buffer: BufferId, size: u64) -> Command {
    Command::BindBuffer {
        kind: BufferBinding::Storage,
        slot: 0,
        buffer,
        size,
    }
}

pub fn clear(color: [f32; 4]) -> Command {
    Command::ClearColor { location: 0, color }
}
