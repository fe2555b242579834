//! One stage's side of the debug log: its sites, and the functions that write to it.

use crate::app::Program;
use crate::session::Session;
use glslc_plan::{Site, SiteKind, Stage, log};
use glslc_semantics::{Expr, FunctionId, Module, Number};
use glslc_syntax::source::{FileId, Span};
use std::path::Path;

pub struct Log<'a> {
    pub sites: Vec<Site>,
    /// The ids do not depend on other stages, which an edit then leaves alone.
    first_id: u32,
    program: &'a Program,
    stage: Stage,
    session: &'a Session<'a>,
}

impl<'a> Log<'a> {
    pub fn new(index: usize, program: &'a Program, stage: Stage, session: &'a Session) -> Self {
        // A stage has too few tokens for 2^19 sites, and an app too few programs to overflow.
        let first_id = ((index * Stage::ALL.len() + stage as usize) as u32) << 19 | 1;
        Log {
            sites: Vec::new(),
            first_id,
            program,
            stage,
            session,
        }
    }

    /// Adds a site, and gives its id as the code passes it.
    pub fn site(&mut self, at: Span, kind: SiteKind) -> Expr {
        let sources = &self.session.sources;
        let file = sources.file(at.file);
        let folder = (sources.file(FileId::default()).path.as_deref()).and_then(Path::parent);
        // A plan holds no absolute path.
        let relative = file.path.as_deref().and_then(|path| {
            let within = path
                .strip_prefix(folder?)
                .ok()
                .filter(|rest| rest.is_relative());
            within.or(path.file_name().map(Path::new))
        });
        let name = relative.map_or(file.name.clone(), |path| {
            path.to_string_lossy().replace('\\', "/")
        });
        let id = self.first_id + self.sites.len() as u32;
        let (place, program) = (
            format!("{name}:{}", sources.line(at)),
            self.program.id.to_string(),
        );
        self.sites.push(Site {
            id,
            place,
            program,
            stage: self.stage,
            kind,
        });
        Expr::literal(Number::Uint(id), at)
    }

    /// The code there, on one line.
    pub fn quote(&self, span: Span) -> String {
        let words: Vec<_> = self.session.sources.text(span).split_whitespace().collect();
        words.join(" ")
    }

    /// A function of the log's own, or the one that `definition` adds.
    pub fn function(
        &self,
        module: &mut Module,
        name: &str,
        definition: Option<&str>,
    ) -> Option<FunctionId> {
        let mut extend = |unless: &str, code: &dyn Fn() -> String| {
            if module.library_function(unless).is_none() {
                let origin = &module.variables().next()?.1.name;
                *module = module.extended(&origin.with_code(&code()), self.session.surroundings());
            }
            Some(())
        };
        extend("glslc_fail", &|| self.code())?;
        extend(name, &|| definition.unwrap_or_default().into())?;
        module.library_function(name)
    }

    fn code(&self) -> String {
        let invocation = match self.stage {
            Stage::Compute => "gl_GlobalInvocationID",
            Stage::Vertex => "gl_VertexID, gl_InstanceID, 0",
            Stage::TessControl => "gl_PrimitiveID, gl_InvocationID, 0",
            Stage::TessEvaluation => "gl_PrimitiveID, 0, 0",
            Stage::Geometry => "gl_PrimitiveIDIn, gl_InvocationID, 0",
            Stage::Fragment => "gl_FragCoord.xy, 0",
        };
        (include_str!("../../library/debug_log.glsl").replace('\r', ""))
            .replace("GLSLC_LOG_MAX_FAILURES", &format!("{}u", log::MAX_FAILURES))
            .replace("GLSLC_LOG_PRINT_WORDS", &format!("{}u", log::PRINT_WORDS))
            .replace("GLSLC_LOG_INVOCATION", invocation)
    }
}
