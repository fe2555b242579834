//! Takes each program from its block to checked and analysed stages.

use crate::app::Program;
use crate::debug::{self, Sites};
use crate::driver::{Driver, check, elsewhere, link};
use crate::memo::Memo;
use crate::meshes::{self, Mesh};
use crate::passes::clipping;
use crate::resources::mesh_data;
use crate::stage::repeats::SeenBlocks;
use crate::stage::usage::Usage;
use crate::stage::{Health, StageCode};
use glslc_plan::Stage;
use glslc_syntax::container::{Container, ProgramBlock, StageBlock};
use glslc_syntax::diagnostic::{Code, Diagnostics};
use glslc_syntax::params::{self, program::ProgramParams};
use glslc_syntax::source::{Sources, Span};

/// Dispatches and draws in one frame, which are all written out.
const MAX_RUNS: u64 = 200_000;

pub struct ProgramReader<'a> {
    pub driver: Option<&'a Driver>,
    pub usages: &'a Memo<Usage>,
    pub meshes: &'a [Mesh],
    pub keeps_debug: bool,
    pub sources: &'a Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub seen_blocks: SeenBlocks,
}

impl ProgramReader<'_> {
    pub fn read(mut self, container: Container, params: Vec<ProgramParams>) -> Vec<Program> {
        let mut runs = 0;
        for params in &params {
            runs += params
                .repeat
                .as_ref()
                .map_or(1, |repeat| u64::from(repeat.value));
            if let Some(repeat) = params.repeat.as_ref().filter(|_| runs > MAX_RUNS) {
                self.diagnostics.push(Code::LimitExceeded.at(
                    repeat.span,
                    format!("a frame passes the limit of {MAX_RUNS} dispatches and draws"),
                ));
                break;
            }
        }
        let blocks = container.programs.into_iter().zip(params).enumerate();
        let programs: Vec<_> = blocks
            .map(|(index, (block, params))| self.program(index, block, params))
            .collect();
        self.diagnostics
            .amend(|fault| elsewhere::point_to_declaration(fault, &programs, self.sources));
        programs
    }

    fn program(&mut self, index: usize, block: ProgramBlock, params: ProgramParams) -> Program {
        let mesh = self
            .diagnostics
            .keep(meshes::of_program(self.meshes, &params));
        let mut program = Program {
            id: block.id,
            span: block.opener.span,
            params,
            stages: Vec::new(),
            sites: Vec::new(),
        };
        for mut stage in block.stages {
            let mut sites = Sites::new(index, &program.id, stage.stage, self.sources);
            let placeholders = meshes::fill_in(
                &mut stage.walk.code,
                mesh.flatten(),
                program.params.mesh.is_some(),
                stage.stage,
            );
            let code = self.stage(&mut stage, program.span, &mut sites);
            if matches!(mesh, Some(None)) {
                self.diagnostics
                    .extend(meshes::use_without_mesh(&code, &placeholders));
            }
            program.stages.push(code);
            program.sites.append(&mut sites.list);
        }
        if let Some(last) = (program.stages.iter_mut()).rfind(|code| code.stage != Stage::Fragment)
        {
            clipping::fill_gaps(last);
        }
        let beside = link::faults_beside_errors(&program.stages, self.sources, self.diagnostics);
        self.diagnostics.extend(beside);
        program.params.is_damaged |= mesh.is_none()
            || self
                .diagnostics
                .keep(mesh_data::expand_parameter(&mut program, mesh.flatten()))
                .is_none();
        program
    }

    fn stage(&mut self, block: &mut StageBlock, program: Span, sites: &mut Sites) -> StageCode {
        debug::expand_prints(&mut block.walk.code, sites, self.diagnostics);
        let mut code = StageCode::read(block, program, &mut self.seen_blocks, self.diagnostics);
        self.diagnostics.extend(
            code.pragmas
                .iter()
                .filter_map(|words| params::lacking_keyword(words.first()?)),
        );

        check::check(&mut code, self.driver, self.sources, self.diagnostics);
        if code.health == Health::Valid && !self.keeps_debug {
            debug::strip(&mut code);
        }
        if code.health != Health::Unreadable {
            code.usage = Usage::analyse(&code, self.usages);
        }
        if let Some(driver) = self
            .driver
            .filter(|_| code.health == Health::Valid && self.keeps_debug)
            && debug::instrument(&mut code, sites, driver)
        {
            code.usage = Usage::analyse(&code, self.usages);
        }
        code
    }
}
