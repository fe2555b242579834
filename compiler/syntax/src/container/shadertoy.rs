//! The programs that Shadertoy code has without a block of its own.

use super::{ProgramBlock, Reader, StageBlock};
use crate::library::{self, KEYBOARD_TEXTURE};
use crate::preprocess::{Opener, View};
use crate::source::{FileId, Span};
use glslc_grammar::{Node, Range};
use glslc_plan::Stage;
use smol_str::format_smolstr;

const BARE_PROGRAM: &str = "image";

impl Reader<'_, '_> {
    /// The one program of an app that has none, and defines `mainImage`.
    pub(super) fn bare_image(&mut self) -> Option<ProgramBlock> {
        let sources = &mut *self.preprocessor.sources;
        let span = (sources.files())
            .filter(|(_, file)| !file.is_library)
            .find_map(|(id, file)| Some(Span::new(id, main_image(&file.document.nodes)?)))?;
        let module = sources.add(self.preprocessor.library.module(library::SHADERTOY)?);
        let vertex = self.fullscreen_stage();
        // With one program, a parameter needs no block to say whose it is.
        self.pragmas = std::mem::take(&mut self.pragmas)
            .into_iter()
            .map(|((position, _), pragma)| ((position, Some(BARE_PROGRAM.into())), pragma))
            .collect();
        let mut program =
            self.whole_files(&[module, self.root], BARE_PROGRAM, Stage::Fragment, span);
        program.stages.insert(0, vertex);
        Some(program)
    }

    /// The program that fills the keyboard texture, if a parameter names that.
    pub(super) fn keyboard(&mut self, programs: &[ProgramBlock]) -> Option<ProgramBlock> {
        let is_taken = programs.iter().any(|own| own.id == KEYBOARD_TEXTURE);
        if is_taken || !programs.iter().any(ProgramBlock::is_shadertoy) {
            return None;
        }
        let span = (self.pragmas.values())
            .filter(|pragma| pragma.keyword == "PARAM")
            .filter_map(|pragma| pragma.words.get(2))
            .find(|word| word.expanded_text() == KEYBOARD_TEXTURE)?
            .span;
        let file = self
            .preprocessor
            .sources
            .add(self.preprocessor.library.keyboard_program());
        Some(self.whole_files(&[file], KEYBOARD_TEXTURE, Stage::Compute, span))
    }

    /// A program whose one stage is all that the files hold. `span` stands for its `#ifdef`.
    fn whole_files(
        &mut self,
        files: &[FileId],
        id: &str,
        stage: Stage,
        span: Span,
    ) -> ProgramBlock {
        let view = View {
            program: Some(id),
            stage: Some(stage),
        };
        let mut walk = self.preprocessor.walk_all(files, view);
        self.absorb(&walk, Some(id));
        walk.pragmas = Vec::new();
        let opener = Opener {
            name: format_smolstr!("PROGRAM_{id}"),
            span,
            position: Vec::new(),
            in_program: false,
            is_taken: true,
            holds_stage: true,
        };
        ProgramBlock {
            opener: opener.clone(),
            id: id.into(),
            stages: vec![StageBlock {
                stage,
                opener: Some(opener),
                walk,
            }],
        }
    }
}

fn main_image(nodes: &[Node]) -> Option<Range> {
    let among = |tokens: &[glslc_grammar::Token]| {
        let name = tokens.iter().find(|token| token.text == "mainImage");
        name.map(|name| name.range)
    };
    nodes.iter().find_map(|node| match node {
        Node::Code(tokens) => among(tokens),
        Node::Directive(directive) if directive.name() == "define" => among(&directive.arguments),
        Node::Directive(_) => None,
        Node::Conditional(conditional) => {
            (conditional.branches.iter()).find_map(|branch| main_image(&branch.body))
        }
    })
}
