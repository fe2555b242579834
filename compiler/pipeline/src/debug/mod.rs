//! `printf`, `assert` and index checks: rewrites them to write a log, or takes them out.

mod format;
mod indices;
pub mod print;

use crate::driver::Driver;
use crate::driver::constant::Constants;
use crate::stage::StageCode;
use crate::stage::item::{Item, Storage};
use crate::stage::outline::outline;
use crate::stage::types::is_type;
use glslc_plan::{Limit, Site, SiteKind, Stage, log};
use glslc_syntax::diagnostic::Diagnostics;
use glslc_syntax::preprocess::token::{Token, closing, span_of};
use glslc_syntax::source::{FileId, Sources};
use indices::IndexChecker;
use std::path::Path;

pub const LOG_BUFFER: &str = "GlslcDebugLog";

/// The sites of one stage. Their ids do not depend on other stages, which an edit then leaves alone.
pub struct Sites<'a> {
    pub list: Vec<Site>,
    first_id: u32,
    program: &'a str,
    stage: Stage,
    sources: &'a Sources,
}

impl<'a> Sites<'a> {
    pub fn new(index: usize, program: &'a str, stage: Stage, sources: &'a Sources) -> Self {
        // A stage has too few tokens for 2^19 sites, and an app too few programs to overflow.
        Sites {
            list: Vec::new(),
            first_id: ((index * Stage::ALL.len() + stage as usize) as u32) << 19 | 1,
            program,
            stage,
            sources,
        }
    }

    fn add(&mut self, at: &Token, kind: SiteKind) -> u32 {
        let file = self.sources.file(at.site().file);
        let folder = self
            .sources
            .file(FileId::default())
            .path
            .as_deref()
            .and_then(Path::parent);
        // A plan holds no absolute path.
        let relative = file.path.as_deref().and_then(|path| {
            path.strip_prefix(folder?)
                .ok()
                .filter(|rest| rest.is_relative())
                .or(path.file_name().map(Path::new))
        });
        let name = relative.map_or(file.name.clone(), |path| {
            path.to_string_lossy().replace('\\', "/")
        });
        let id = self.first_id + self.list.len() as u32;
        self.list.push(Site {
            id,
            place: format!("{name}:{}", self.sources.line(at.site())),
            program: self.program.into(),
            stage: self.stage,
            kind,
        });
        id
    }
}

/// Whether calls of that name reach the one in `<debug>`.
pub fn is_ours(code: &[Token], name: &str) -> bool {
    let mut declarations = code
        .windows(2)
        .filter(|pair| pair[1].is(name) && is_type(&pair[0].text))
        .peekable();
    declarations.peek().is_some() && declarations.all(|pair| pair[1].is_library)
}

/// Before the stage is checked, since GLSL has no strings.
pub fn expand_prints(code: &mut Vec<Token>, sites: &mut Sites, diagnostics: &mut Diagnostics) {
    if is_ours(code, "printf") {
        let functions = print::expand(code, sites, diagnostics);
        if !functions.is_empty() {
            let (before, after) = log_code(&code[0], sites.stage, &functions);
            *code = [before, std::mem::take(code), after].concat();
        }
    }
}

/// What goes before a stage's code, and what goes after it. `origin` is a token of the built-ins.
fn log_code(origin: &Token, stage: Stage, functions: &str) -> (Vec<Token>, Vec<Token>) {
    let text = include_str!("../library/debug_log.glsl")
        .replace("GLSLC_LOG_MAX_FAILURES", &format!("{}u", log::MAX_FAILURES))
        .replace("GLSLC_LOG_PRINT_WORDS", &format!("{}u", log::PRINT_WORDS));
    let invocation = match stage {
        Stage::Compute => "gl_GlobalInvocationID",
        Stage::Vertex => "gl_VertexID, gl_InstanceID, 0",
        Stage::TessControl => "gl_PrimitiveID, gl_InvocationID, 0",
        Stage::TessEvaluation => "gl_PrimitiveID, 0, 0",
        Stage::Geometry => "gl_PrimitiveIDIn, gl_InvocationID, 0",
        Stage::Fragment => "gl_FragCoord.xy, 0",
    };
    (
        origin.with_code(&(text + functions)),
        origin.with_code(&format!(
            "uvec3 glslc_invocation() {{ return uvec3({invocation}); }}"
        )),
    )
}

/// Rewrites the bodies of the app's own functions; whether any changed.
fn rewrite_bodies(
    items: &mut [Item],
    mut rewrite: impl FnMut(&str, &[Token]) -> Vec<Token>,
) -> bool {
    let mut has_changed = false;
    for item in items
        .iter_mut()
        .filter(|item| item.is_used && !item.is_library())
    {
        if let Some((name, body)) = item
            .function()
            .and_then(|function| Some((function.name.text.clone(), function.body?)))
        {
            let rewritten = rewrite(&name, &item.tokens[body..]);
            has_changed |= rewritten
                .iter()
                .map(|token| &token.text)
                .ne(item.tokens[body..].iter().map(|token| &token.text));
            item.tokens.splice(body.., rewritten);
        }
    }
    has_changed
}

/// Replaces each call of a chosen function, given its name and its arguments.
fn replace_calls(
    mut tokens: &[Token],
    is_chosen: impl Fn(&Token) -> bool,
    mut replace: impl FnMut(&Token, &[Token]) -> Vec<Token>,
) -> Vec<Token> {
    let mut out = Vec::new();
    while let Some(token) = tokens.split_off_first() {
        let close = (is_chosen(token) && tokens.first().is_some_and(|next| next.is("(")))
            .then(|| closing(tokens, 0))
            .flatten();
        match close.and_then(|close| tokens.split_off(..=close)) {
            Some(call) => out.extend(replace(token, &call[1..call.len() - 1])),
            None => out.push(token.clone()),
        }
    }
    out
}

fn has_our_assert(code: &StageCode) -> bool {
    code.declaring("assert").next().is_some()
        && code.declaring("assert").all(|(_, item)| item.is_library())
}

/// Takes the calls out of a stage that has been checked.
pub fn strip(code: &mut StageCode) {
    let has_assert = has_our_assert(code);
    if !has_assert && code.declaring("glslc_log").next().is_none() {
        return;
    }
    let is_debug =
        |name: &Token| name.text.starts_with(print::CALL_PREFIX) || has_assert && name.is("assert");
    let mut items = std::mem::take(&mut code.items);
    rewrite_bodies(&mut items, |_, body| {
        replace_calls(body, is_debug, |name, _| vec![name.with_text("0")])
    });
    code.set_items(items);
}

/// Makes the assertions and the index checks of a checked and analysed stage report; whether it changed.
pub fn instrument(code: &mut StageCode, sites: &mut Sites, driver: &Driver) -> bool {
    let mut items = code.items.clone();
    let is_assert = |name: &Token| name.is("assert") && has_our_assert(code);
    let has_asserts = rewrite_bodies(&mut items, |_, body| {
        replace_calls(body, is_assert, |name, condition| {
            let text = sites
                .sources
                .text(span_of(condition))
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            let id = sites.add(name, SiteKind::Assert(text));
            [
                &name.with_code("glslc_assert("),
                condition,
                &name.with_code(&format!(", {id}u)")),
            ]
            .concat()
        })
    });
    // The log takes a block of its own, which an app at the driver's limit has not asked for.
    let blocks = code
        .used_items()
        .filter_map(|(_, item)| item.block())
        .filter(|block| block.storage == Storage::Buffer);
    let stage = Constants {
        code,
        driver: Some(driver),
    };
    let blocks: u64 = blocks
        .map(|block| {
            stage
                .lengths(&block.dimensions)
                .map_or(1, |lengths| lengths.iter().product())
        })
        .sum();
    let has_room = blocks < driver.limit(Limit::StorageBlocks(code.stage));
    let has_indices = has_room
        && rewrite_bodies(&mut items, |function, body| {
            IndexChecker {
                stage,
                function,
                sites,
            }
            .rewrite(body)
        });
    if !has_asserts && !has_indices {
        return false;
    }
    if code.declaring("glslc_log").next().is_none() {
        let (before, after) = log_code(&items[0].tokens[0], code.stage, "");
        items = [outline(&before), items, outline(&after)].concat();
    }
    code.set_items(items);
    true
}
