//! Finds an app's programs, their stages and its pragmas.

pub mod calls;
mod like;
mod lost;
mod shadertoy;

use like::Lineage;
use lost::{lost_block, lost_main, misspelt_stage};

use crate::diagnostic::{Code, Diagnostic};
use crate::library;
use crate::preprocess::pragma::{Position, Pragma, Word};
use crate::preprocess::token::Token;
use crate::preprocess::{Opener, Preprocessor, View, Walk, stage_macro};
use crate::source::{FileId, Span};
use glslc_plan::Stage;
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap, HashSet};

const MAX_PROGRAMS: usize = 1000;

pub struct Container {
    /// In the order in which they run.
    pub programs: Vec<ProgramBlock>,
    /// In the order of the source, each with the program that alone sees it, if there is one.
    pub pragmas: Vec<(Pragma, Option<SmolStr>)>,
    /// The driver's extensions that a condition has found.
    pub extensions: BTreeMap<SmolStr, Span>,
    /// The code of an app that has no program, unless a message has already said why.
    pub loose_code: Option<Walk>,
    /// A fault has hidden a part of the app.
    pub is_damaged: bool,
}

impl Container {
    pub fn has_shadertoy_code(&self) -> bool {
        self.programs.iter().any(ProgramBlock::is_shadertoy)
    }

    fn abandoned() -> Self {
        Container {
            programs: Vec::new(),
            pragmas: Vec::new(),
            extensions: BTreeMap::new(),
            loose_code: None,
            is_damaged: true,
        }
    }
}

#[derive(Clone)]
pub struct ProgramBlock {
    pub opener: Opener,
    pub id: SmolStr,
    /// In pipeline order.
    pub stages: Vec<StageBlock>,
}

impl ProgramBlock {
    fn is_shadertoy(&self) -> bool {
        self.stages.iter().any(|block| block.walk.is_shadertoy)
    }
}

#[derive(Clone)]
pub struct StageBlock {
    pub stage: Stage,
    /// `None` for the vertex stage that a full-screen program is given.
    pub opener: Option<Opener>,
    pub walk: Walk,
}

pub fn read(preprocessor: &mut Preprocessor, root: FileId) -> Container {
    let app = preprocessor.walk(root, View::default());
    let mut reader = Reader {
        preprocessor,
        root,
        pragmas: BTreeMap::new(),
        unexplained: BTreeMap::new(),
        explained: HashSet::new(),
        lineages: HashMap::new(),
        is_damaged: false,
    };
    // Counted first, since each program costs a walk of the whole app.
    let mut ids = HashSet::new();
    let mut names = app.program_names.clone();
    names.retain(|name| long_stage(&name.text).is_none() && ids.insert(name.text.clone()));
    if let Some(name) = names.get(MAX_PROGRAMS) {
        let message = format!("the app has more programs than the limit of {MAX_PROGRAMS}");
        let fault = Code::LimitExceeded.at(name.span, message);
        reader.preprocessor.diagnostics.push(fault);
        return Container::abandoned();
    }
    if let Some(last) = names.last().filter(|_| !reader.preprocessor.gave_up) {
        // One for the program, and at least one for a stage.
        reader.preprocessor.expect_walks(2 * names.len(), last.span);
    }
    if reader.preprocessor.gave_up {
        return Container::abandoned();
    }
    reader.absorb(&app, None);
    let (mut programs, mut likes) = (Vec::new(), Vec::new());
    for name in &names {
        let id = &name.text["PROGRAM_".len()..];
        match reader.outline(id) {
            Some((opener, own, Some(model))) => likes.push((opener, id, own, model)),
            Some((opener, own, None)) => programs.push(reader.program(id, opener, own)),
            None => {}
        }
        // Checking the programs so far would put off the refusal for as long as they take.
        if reader.preprocessor.gave_up {
            return Container::abandoned();
        }
    }
    likes.sort_by(|a, b| a.0.position.cmp(&b.0.position));
    let plain = programs.iter().map(|program| &program.opener);
    let mut all: Vec<_> = plain
        .chain(likes.iter().map(|like| &like.0))
        .cloned()
        .collect();
    all.sort_by(|a, b| a.position.cmp(&b.position));
    for (opener, id, own, model) in likes {
        let lineage = reader.lineage(&opener, &model, own, &all);
        match reader.preprocessor.diagnostics.keep(lineage).flatten() {
            Some(lineage) => {
                reader.inherit(id, &lineage);
                programs.push(reader.program(id, opener, lineage));
            }
            None => reader.is_damaged = true,
        }
        if reader.preprocessor.gave_up {
            return Container::abandoned();
        }
    }
    programs.sort_by(|a, b| a.opener.position.cmp(&b.opener.position));
    if programs.is_empty() {
        programs.extend(reader.bare_image());
    }
    let is_explained = reader.warn_of_lost_blocks(&programs);
    let any_stage = View {
        program: None,
        stage: Some(Stage::Fragment),
    };
    let loose_code =
        (programs.is_empty() && !is_explained).then(|| reader.preprocessor.walk(root, any_stage));
    if let Some(keyboard) = reader.keyboard(&programs) {
        programs.insert(0, keyboard);
    }
    let pragmas = reader
        .pragmas
        .into_iter()
        .map(|((_, program), pragma)| (pragma, program))
        .collect();
    Container {
        programs,
        pragmas,
        extensions: reader.preprocessor.found_extensions.take(),
        loose_code,
        is_damaged: reader.is_damaged,
    }
}

/// The app's code after the `#include` was not written for the module's program, and may not suit it.
fn end_after_library_main(walk: &mut Walk) {
    let tokens = walk.code.iter().enumerate();
    let mut from_main = tokens.skip_while(|(_, token)| !(token.is_library && token.is("main")));
    if let Some((end, _)) = from_main.find(|(_, token)| token.is_library && token.is("}")) {
        walk.code.truncate(end + 1);
    }
}

/// The id and the stage in `PROGRAM_<id>_<STAGE>`.
pub fn long_stage(name: &str) -> Option<(&str, Stage)> {
    let rest = name.strip_prefix("PROGRAM_")?;
    Stage::ALL.into_iter().find_map(|stage| {
        Some((
            rest.strip_suffix(stage_macro(stage))?.strip_suffix('_')?,
            stage,
        ))
    })
}

pub fn short_stage(name: &str) -> Option<Stage> {
    Stage::ALL
        .into_iter()
        .find(|&stage| stage_macro(stage) == name)
}

struct Reader<'a, 'p> {
    preprocessor: &'a mut Preprocessor<'p>,
    root: FileId,
    pragmas: BTreeMap<(Position, Option<SmolStr>), Pragma>,
    /// Every block that some walk passed over.
    unexplained: BTreeMap<Position, Opener>,
    /// The blocks that some walk entered.
    explained: HashSet<Position>,
    lineages: HashMap<SmolStr, Lineage>,
    is_damaged: bool,
}

impl Reader<'_, '_> {
    fn absorb(&mut self, walk: &Walk, program: Option<&str>) {
        self.is_damaged |= walk.is_damaged;
        for pragma in &walk.pragmas {
            self.pragmas
                .entry((pragma.position.clone(), program.map(SmolStr::new)))
                .or_insert_with(|| pragma.clone());
        }
        for opener in &walk.openers {
            if opener.is_taken {
                self.explained.insert(opener.position.clone());
            } else {
                self.unexplained
                    .insert(opener.position.clone(), opener.clone());
            }
        }
    }

    /// Its block, its own stages, and the name after its `LIKE`; `None` if it is no program.
    fn outline(&mut self, id: &str) -> Option<(Opener, Lineage, Option<Word>)> {
        let mut walk = self.preprocessor.walk(
            self.root,
            View {
                program: Some(id),
                stage: None,
            },
        );
        let opener = walk
            .openers
            .iter()
            .find(|opener| opener.name.strip_prefix("PROGRAM_") == Some(id))
            .cloned();
        let mut openers = BTreeMap::new();
        for inner in walk.openers.iter().filter(|_| opener.is_some()) {
            let long = long_stage(&inner.name)
                .filter(|(owner, _)| *owner == id)
                .map(|(_, stage)| stage);
            if let Some(stage) = long.or(short_stage(&inner.name).filter(|_| inner.in_program)) {
                self.explained.insert(inner.position.clone());
                openers.entry(stage).or_insert_with(|| inner.clone());
            }
        }
        if let Some(opener) = opener.as_ref().filter(|_| openers.is_empty())
            && self.calls_parallel(id, &walk)
        {
            openers.insert(Stage::Compute, opener.clone());
        }
        let model = self.model_of(id, &walk).filter(|_| opener.is_some());
        if openers.is_empty() && model.is_none() {
            // An ordinary conditional, whose pragmas count only where its macro is defined.
            walk.pragmas
                .retain(|pragma| pragma.program.as_deref() == Some(id));
            self.absorb(&walk, Some(id));
            return None;
        }
        // With a model, they are taken from a walk that sees its macros too.
        walk.pragmas.retain(|_| model.is_none());
        self.absorb(&walk, Some(id));
        Some((opener?, Lineage::of_own(openers), model))
    }

    fn program(&mut self, id: &str, opener: Opener, lineage: Lineage) -> ProgramBlock {
        let openers = lineage
            .stages
            .iter()
            .map(|(&stage, (opener, _))| (stage, opener.clone()));
        let openers: BTreeMap<_, _> = openers.collect();
        let is_valid = self
            .preprocessor
            .diagnostics
            .keep(check_stages(id, &openers))
            .is_some();
        self.is_damaged |= !is_valid;
        let mut stages = Vec::new();
        if openers.keys().eq([&Stage::Fragment]) {
            stages.push(self.fullscreen_stage());
        }
        for (stage, opener) in openers {
            let view = View {
                program: Some(id),
                stage: Some(stage),
            };
            let mut walk =
                (self.preprocessor).walk_like(&[self.root], view, lineage.likeness(stage));
            self.mark_inherited(&mut walk, &lineage);
            self.absorb(&walk, Some(id));
            walk.pragmas = Vec::new();
            walk.is_damaged |= !is_valid;
            if id == library::CAMERA_PROGRAM {
                end_after_library_main(&mut walk);
            }
            stages.push(StageBlock {
                stage,
                opener: Some(opener),
                walk,
            });
        }
        self.lineages.insert(id.into(), lineage);
        ProgramBlock {
            opener,
            id: id.into(),
            stages,
        }
    }

    /// Such a call is its program's compute stage.
    fn calls_parallel(&mut self, id: &str, walk: &Walk) -> bool {
        let is_call = |name: &Token| name.is_library && library::is_parallel_name(&name.text);
        let view = View {
            program: Some(id),
            stage: Some(Stage::Compute),
        };
        (walk.hints_at_parallel || walk.macros.all().any(|known| is_call(&known.name)))
            && !calls::find(&self.preprocessor.walk(self.root, view).code).is_empty()
    }

    fn fullscreen_stage(&mut self) -> StageBlock {
        let file = self
            .preprocessor
            .sources
            .add(self.preprocessor.library.fullscreen_stage());
        let view = View {
            program: None,
            stage: Some(Stage::Vertex),
        };
        StageBlock {
            stage: Stage::Vertex,
            opener: None,
            walk: self.preprocessor.walk(file, view),
        }
    }

    /// Whether it warns, or there is an error already.
    fn warn_of_lost_blocks(&mut self, programs: &[ProgramBlock]) -> bool {
        // Faulty nesting makes any block look lost, but a misspelling is one all the same.
        let is_sound = !self.preprocessor.diagnostics.has_errors();
        let lost = self
            .unexplained
            .values()
            .filter(|opener| is_sound && !self.explained.contains(&opener.position));
        let mut warnings: Vec<_> = lost
            .filter_map(|opener| lost_block(opener, programs))
            .collect();
        // A misspelt `#ifdef PROGRAM_0_STAGE` is first taken for a program, and entered as one.
        let misspelt = self.unexplained.values().filter(|opener| {
            programs
                .iter()
                .all(|program| program.opener.name != opener.name)
        });
        warnings.extend(misspelt.filter_map(misspelt_stage));
        if is_sound && warnings.is_empty() {
            let file = self.preprocessor.sources.file(self.root);
            warnings.extend(lost_main(&file.document.nodes, self.root, programs));
        }
        let is_explained = !is_sound || !warnings.is_empty();
        self.preprocessor.diagnostics.extend(warnings);
        is_explained
    }
}

fn check_stages(id: &str, stages: &BTreeMap<Stage, Opener>) -> Result<(), Diagnostic> {
    let Some((&first, opener)) = stages.first_key_value() else {
        return Ok(());
    };
    let lacks = |opener: &Opener, has: Stage, needed: Stage| {
        let message = format!(
            "program `{id}` has a {} stage, but no {} stage",
            has.name(),
            needed.name()
        );
        Err(Code::MissingStage
            .at(opener.span, message)
            .help(format!("add an `#ifdef {}` block", stage_macro(needed))))
    };
    match (stages.get(&Stage::Compute), stages.get(&Stage::TessControl)) {
        (Some(compute), _) if stages.len() > 1 => {
            let (earlier, later) = if compute.position < opener.position {
                (compute, opener)
            } else {
                (opener, compute)
            };
            Err(Code::MixedStages
                .at(
                    later.span,
                    format!(
                        "program `{id}` mixes a compute stage with a {} stage",
                        first.name()
                    ),
                )
                .related(earlier.span, "its other stage")
                .help("give the compute stage a program of its own"))
        }
        _ if !matches!(first, Stage::Vertex | Stage::Fragment | Stage::Compute) => {
            lacks(opener, first, Stage::Vertex)
        }
        (_, Some(control)) if !stages.contains_key(&Stage::TessEvaluation) => {
            lacks(control, Stage::TessControl, Stage::TessEvaluation)
        }
        _ => Ok(()),
    }
}
