//! Walks an app's conditionals and includes as one program or stage sees them.

mod condition;
mod directive;
mod expand;
mod include;
mod macros;
pub mod number;
pub mod pragma;
pub mod token;

pub use condition::{Opener, stage_macro};
pub use macros::{Macro, Macros};

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::library::{self, Library};
use crate::source::{FileId, SourceFile, Sources, Span};
use expand::{Expander, MAX_STAGE_TOKENS};
use glslc_grammar::Node;
use glslc_plan::Stage;
use pragma::{Position, Pragma};
use smol_str::SmolStr;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;
use token::Token;

/// The code of all stages together.
const MAX_APP_TOKENS: usize = 5_000_000;
/// The tokens of the directives that all walks together visit.
const MAX_APP_STEPS: usize = 20_000_000;

/// Whose macros are defined. Code is collected only for a stage.
#[derive(Clone, Copy, Debug, Default)]
pub struct View<'a> {
    pub program: Option<&'a str>,
    pub stage: Option<Stage>,
}

/// The programs whose macros are defined too, since the view's is `LIKE` them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Likeness<'a> {
    pub models: &'a [SmolStr],
    /// Those of them whose block for the view's stage is left out.
    pub muted: &'a [SmolStr],
}

/// What one walk saw.
#[derive(Clone, Debug, Default)]
pub struct Walk {
    /// After macro expansion, starting with the built-ins.
    pub code: Vec<Token>,
    pub extensions: Vec<Extension>,
    /// Pragmas for the driver.
    pub other_pragmas: Vec<Vec<Token>>,
    /// From `#version`.
    pub version: Option<i64>,
    /// It has included `<shadertoy>`.
    pub is_shadertoy: bool,
    /// Its program's block may hold a call of `<parallel>`; only in a walk for no stage.
    pub hints_at_parallel: bool,
    pub pragmas: Vec<Pragma>,
    pub openers: Vec<Opener>,
    /// Each `PROGRAM_…` in a condition; only in the walk of the whole app.
    pub program_names: Vec<Token>,
    /// The text of each file that it has read and each branch that it has taken; only for a stage.
    pub entered: BTreeSet<Span>,
    /// As they stand at the end.
    pub macros: Macros,
    /// A fault has left the code incomplete, so that checking it would only cascade.
    pub is_damaged: bool,
}

#[derive(Clone, Debug)]
pub struct Extension {
    pub name: SmolStr,
    pub behavior: SmolStr,
    pub span: Span,
}

pub struct Preprocessor<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub library: &'a dyn Library,
    include_dirs: &'a [PathBuf],
    has_extension: &'a dyn Fn(&str) -> bool,
    /// The driver's extensions that a condition has found, each at its first test.
    pub found_extensions: RefCell<BTreeMap<SmolStr, Span>>,
    /// The state after the built-ins and `-D`, which every walk starts from.
    start: Walk,
    /// Each `#define` is parsed once, by its place.
    definitions: HashMap<Span, Rc<Macro>>,
    reported_files: HashSet<FileId>,
    /// The pragmas outside all programs, which only the walk of the whole app collects.
    shared_pragmas: HashSet<(FileId, Position)>,
    tokens: usize,
    steps: usize,
    /// Those that `start` took.
    start_steps: usize,
    /// A limit was passed; walking again would only take as long again.
    pub gave_up: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(
        sources: &'a mut Sources,
        diagnostics: &'a mut Diagnostics,
        library: &'a dyn Library,
        defines: &[String],
        include_dirs: &'a [PathBuf],
        has_extension: &'a dyn Fn(&str) -> bool,
    ) -> Self {
        let define = |text: &String| {
            let (name, value) = text.split_once('=').unwrap_or((text, "1"));
            format!("#define {name} {}\n", value.replace('\n', " "))
        };
        let command_line = SourceFile::new(
            "<command line>".into(),
            None,
            defines.iter().map(define).collect(),
            false,
        );
        let files = [sources.add(library.prelude()), sources.add(&command_line)];
        let mut preprocessor = Preprocessor {
            sources,
            diagnostics,
            library,
            include_dirs,
            has_extension,
            found_extensions: RefCell::default(),
            start: Walk::default(),
            definitions: HashMap::new(),
            reported_files: HashSet::new(),
            shared_pragmas: HashSet::new(),
            tokens: 0,
            steps: 0,
            start_steps: 0,
            gave_up: false,
        };
        for file in files {
            preprocessor.start = preprocessor.walk(
                file,
                View {
                    program: None,
                    stage: Some(Stage::Compute),
                },
            );
        }
        preprocessor.start_steps = preprocessor.steps;
        preprocessor
    }

    /// Refuses at once an app whose walks, if each were like the first, would pass the limit.
    pub fn expect_walks(&mut self, count: usize, at: Span) {
        if (self.steps - self.start_steps).saturating_mul(count) > MAX_APP_STEPS {
            self.gave_up = true;
            self.diagnostics
                .push(Code::LimitExceeded.at(at, too_many_steps()));
        }
    }

    pub fn walk(&mut self, file: FileId, view: View) -> Walk {
        self.walk_all(&[file], view)
    }

    /// As if the files were one.
    pub fn walk_all(&mut self, files: &[FileId], view: View) -> Walk {
        self.walk_like(files, view, Likeness::default())
    }

    pub(crate) fn walk_like(&mut self, files: &[FileId], view: View, likeness: Likeness) -> Walk {
        let code = if view.stage.is_some() {
            self.start.code.clone()
        } else {
            Vec::new()
        };
        let seen = Walk {
            code,
            macros: self.start.macros.clone(),
            ..Walk::default()
        };
        let mut walker = Walker {
            shared: self,
            view,
            likeness,
            in_muted: false,
            seen,
            unexpanded: Vec::new(),
            includes: Vec::new(),
            included_once: HashSet::new(),
            in_program: false,
            produced: 0,
            renumbered: None,
        };
        for &file in files {
            walker.file(file, Span::default());
        }
        walker.flush();
        walker.wrap_main_image_macro();
        let (mut seen, produced) = (walker.seen, walker.produced);
        self.tokens += produced;
        seen.is_damaged |= self.gave_up;
        seen
    }
}

fn too_many_steps() -> String {
    format!("the directives pass the limit of {MAX_APP_STEPS} tokens in all stages together")
}

struct Walker<'a, 'p> {
    shared: &'a mut Preprocessor<'p>,
    view: View<'a>,
    likeness: Likeness<'a>,
    /// Whether an enclosing condition names only a muted program.
    in_muted: bool,
    seen: Walk,
    /// Code is expanded when a macro changes, so that a call may span conditionals.
    unexpanded: Vec<Token>,
    /// Each open file with the `#include` that opened it.
    includes: Vec<(FileId, Span)>,
    included_once: HashSet<FileId>,
    /// Whether an enclosing condition names the view's program.
    in_program: bool,
    produced: usize,
    /// The file of the last `#line`, and what it adds to each line's number.
    renumbered: Option<(FileId, i64)>,
}

/// The file whose nodes are being walked.
#[derive(Clone, Copy)]
struct Origin {
    file: FileId,
    is_library: bool,
}

impl Origin {
    fn read(self, tokens: &[glslc_grammar::Token]) -> Vec<Token> {
        tokens
            .iter()
            .map(|token| Token::read(token, self.file, self.is_library))
            .collect()
    }
}

impl Walker<'_, '_> {
    fn nodes(&mut self, nodes: &[Node], origin: Origin) {
        for node in nodes {
            match node {
                _ if self.shared.gave_up => return,
                Node::Code(tokens) if self.view.stage.is_none() => {
                    self.seen.hints_at_parallel |= self.in_program
                        && (tokens.iter()).any(|token| library::is_parallel_name(&token.text));
                }
                Node::Code(tokens) => {
                    self.produced += tokens.len();
                    self.unexpanded.extend(origin.read(tokens));
                    self.check_limits(Span::new(origin.file, tokens[0].range));
                }
                Node::Directive(directive) => {
                    // A definition or a pragma is also stored, which takes longer than reading it.
                    self.shared.steps += 6;
                    self.visit(directive, origin);
                    self.directive(directive, origin)
                }
                Node::Conditional(conditional) => self.conditional(conditional, origin),
            }
        }
    }

    fn enter(&mut self, file: FileId, start: u32, end: u32) {
        if self.view.stage.is_some() && start <= end {
            self.seen.entered.insert(Span { file, start, end });
        }
    }

    fn visit(&mut self, directive: &glslc_grammar::Directive, origin: Origin) {
        self.shared.steps += 1 + directive.arguments.len();
        self.check_limits(Span::new(origin.file, directive.range));
    }

    fn check_limits(&mut self, at: Span) {
        let message = if self.produced > MAX_STAGE_TOKENS {
            format!("the code passes the limit of {MAX_STAGE_TOKENS} tokens in one stage")
        } else if self.shared.tokens + self.produced > MAX_APP_TOKENS {
            format!("the code passes the limit of {MAX_APP_TOKENS} tokens in all stages together")
        } else if self.shared.steps > MAX_APP_STEPS {
            too_many_steps()
        } else {
            return;
        };
        self.fail(Code::LimitExceeded.at(at, message));
    }

    fn expander(&mut self) -> Expander<'_> {
        Expander {
            macros: &mut self.seen.macros,
            sources: self.shared.sources,
            version: self.seen.version.unwrap_or(460),
            program: self.view.program,
            produced: &mut self.produced,
            renumbered: self.renumbered,
            active: Vec::new(),
        }
    }

    fn flush(&mut self) {
        if self.unexpanded.is_empty() || self.shared.gave_up {
            return;
        }
        let code = std::mem::take(&mut self.unexpanded);
        match self.expander().expand(code) {
            Ok(code) => self.seen.code.extend(code),
            Err(fault) => self.fail(fault),
        }
    }

    /// The shortest Shadertoy shaders define `mainImage` as a macro, which the site once allowed.
    fn wrap_main_image_macro(&mut self) {
        let is_entry = |name: &Token| name.is("mainImage") && !name.is_library;
        if !self.seen.is_shadertoy
            || self.view.stage != Some(Stage::Fragment)
            || self.seen.code.iter().any(is_entry)
        {
            return;
        }
        let Some(name) = (self.seen.macros.all())
            .find(|definition| is_entry(&definition.name) && definition.parameters.is_some())
            .map(|definition| definition.name.clone())
        else {
            return;
        };
        let head = "void mainImage(out vec4 glslc_result, vec2 glslc_pixel)";
        self.seen.code.extend(name.with_code(head));
        self.unexpanded = name.with_code("{ mainImage(glslc_result, glslc_pixel); }");
        self.flush();
    }

    /// Reports a fault that leaves this walk's code incomplete.
    fn fail(&mut self, fault: Diagnostic) {
        self.seen.is_damaged = true;
        if !self.shared.gave_up {
            self.shared.gave_up = matches!(fault.code, Code::LimitExceeded | Code::IncludeCycle);
            self.shared.diagnostics.push(fault);
        }
    }

    fn position(&self, span: Span) -> Position {
        self.includes
            .iter()
            .skip(1)
            .map(|(_, include)| include.start)
            .chain([span.start])
            .collect()
    }
}
