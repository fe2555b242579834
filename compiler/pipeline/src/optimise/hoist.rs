//! Does once, in a small compute program, what a stage's `main` would do alike in every invocation.

use super::uniformity::Uniformity;
use super::{Optimiser, counted};
use crate::app::Program;
use crate::driver::constant::Constants;
use crate::passes::dispatch::DispatchCall;
use crate::passes::draw::{DrawCall, DrawPass};
use crate::passes::{self, Pass, Work};
use crate::resources::buffers::Buffer;
use crate::resources::layout::{self, Packing};
use crate::stage::StageCode;
use crate::stage::accesses;
use crate::stage::emit::Relayout;
use crate::stage::item::{Item, ItemKind, Storage};
use crate::stage::outline::{declaration, outline};
use crate::stage::tree::Tree;
use crate::stage::usage::Usage;
use glsl_lang::ast::{self, ExprData, StatementData};
use glsl_lang::visitor::{Host, Visit, Visitor};
use glslc_plan::{Compare, Resource, Stage, State, ValueType};
use glslc_syntax::preprocess::token::Token;
use smol_str::format_smolstr;
use std::collections::HashSet;
use std::ops::Range;

/// Below these, the extra dispatch and its barrier cost more than they save.
const MIN_VERTICES: u64 = 20_000;
const MIN_STAGE_WORK: u32 = 120;
/// Below this, loading a value is no cheaper than working it out.
const MIN_VALUE_WORK: u32 = 8;
const MAX_VALUES: usize = 64;

impl Optimiser<'_> {
    pub(super) fn hoist_uniform_work(&mut self) {
        // Such passes rely on two programs rounding a position in the same way.
        let compares_equal = |state: &State| {
            matches!(
                state,
                State::DepthTest(Some(
                    Compare::Equal | Compare::NotEqual | Compare::LessEqual | Compare::GreaterEqual
                ))
            )
        };
        let keeps_positions = self
            .passes
            .list
            .iter()
            .filter_map(Pass::draw)
            .flat_map(|draw| &draw.state)
            .any(compares_equal);
        let mut index = 0;
        while let Some(pass) = self.passes.list.get(index) {
            // Rounding must not reach a buffer, where it could grow from frame to frame.
            let is_pure = !pass.once && !pass.effects().iter().any(|effect| effect.is_incoherent());
            if let Some(draw) = pass.draw().filter(|draw| is_pure && !draw.calls.is_empty()) {
                let stages = [
                    (Stage::Vertex, is_dense(draw) && !keeps_positions),
                    (
                        Stage::Fragment,
                        !keeps_positions || draw.targets.written.contains(&true),
                    ),
                ];
                for (stage, _) in stages.into_iter().filter(|(_, pays)| *pays) {
                    index += usize::from(self.hoist_stage(index, stage).is_some());
                }
            }
            index += 1;
        }
    }

    /// Inserts the compute program at `index`, before the one that it serves.
    fn hoist_stage(&mut self, index: usize, stage: Stage) -> Option<()> {
        let program = &self.programs[index];
        let position = program.stages.iter().position(|code| code.stage == stage)?;
        let written = self.passes.list[index].resources(|access| access.writes);
        let written = written.iter().filter_map(|resource| {
            if let Resource::Buffer(id) = resource {
                Some(self.resources.buffers[*id].name.as_str())
            } else {
                None
            }
        });
        let name = format!("GlslcHoisted{}", self.resources.buffers.list.len());
        let (reader, writer) = split_stage(&program.stages[position], &written.collect(), &name)?;

        let (at, block) = writer.items.iter().enumerate().find_map(|(at, item)| {
            Some((at, item.block().filter(|block| block.name.is(&name))?))
        })?;
        let layout = layout::of_block(
            Constants {
                code: &writer,
                driver: None,
            },
            at,
            block,
            Packing::Std140,
        )
        .ok()?;
        let (count, size, span) = (layout.members.len(), layout.size, program.span);
        let helper = Program {
            id: format_smolstr!("{} ({} values)", program.id, stage.name()),
            span,
            params: Default::default(),
            stages: vec![writer],
            sites: Vec::new(),
        };
        let mut served = program.clone();
        served.stages[position] = reader;
        self.resources.buffers.add(Buffer {
            name,
            span,
            size,
            members: layout.members,
            initial: None,
            is_open_ended: false,
            uniform_size: Some(size),
            is_library: true,
        });

        let relinked = passes::relink(&helper, self.resources, self.driver, &mut self.passes.needs);
        let Some((bindings, linked)) = relinked.filter(|_| self.replace(index, served)) else {
            self.resources.buffers.remove_last();
            return None;
        };
        self.note(format!(
            "works out {} of the {} stage of `{}` once a frame: every invocation would get the same",
            counted(count, "value"),
            stage.name(),
            self.programs[index].id
        ));
        self.programs.insert(index, helper);
        self.passes.list.insert(
            index,
            Pass {
                once: false,
                repeat: 1,
                bindings,
                work: Work::Dispatch(DispatchCall::Groups([1; 3])),
                linked: Some(linked),
            },
        );
        Some(())
    }
}

/// A draw whose size the GPU decides is taken to be large.
fn is_dense(draw: &DrawPass) -> bool {
    let vertices = |call: &DrawCall| match *call {
        DrawCall::Direct {
            count, instances, ..
        } => (u64::from(count) * u64::from(instances)).min(MIN_VERTICES),
        DrawCall::Indirect { .. } => MIN_VERTICES,
    };
    draw.calls.iter().map(vertices).sum::<u64>() >= MIN_VERTICES
}

/// The stage that reads its uniform values from the block `name`, and the one that writes them.
fn split_stage(
    code: &StageCode,
    written: &HashSet<&str>,
    name: &str,
) -> Option<(StageCode, StageCode)> {
    let reads_data = code.used_items().any(|(_, item)| {
        item.buffer_block().is_some() || item.interface(Storage::Uniform).is_some()
    });
    let tokens = reads_data.then(|| code.used_shader(|_, _| Relayout::default()).tokens)?;
    let is_exact = |token: &Token| {
        token.is("precise")
            || token.is("invariant")
            || token.text.ends_with("lf")
            || token.text.ends_with("LF")
    };
    if !code.usage.is_known() || !code.pragmas.is_empty() || tokens.iter().any(is_exact) {
        return None;
    }
    let tree = Tree::parse(&tokens).ok()?;
    let main = tree
        .unit
        .0
        .iter()
        .find_map(|declaration| match &**declaration {
            ast::ExternalDeclarationData::FunctionDefinition(function)
                if function.prototype.name.0 == "main" =>
            {
                Some(function)
            }
            _ => None,
        })?;
    let mut finder = Finder {
        block: name,
        code,
        tree: &tree,
        tokens: &tokens,
        uniformity: Uniformity::new(code, written),
        once: Vec::new(),
        values: Vec::new(),
        types: Vec::new(),
        work: 0,
        may_be_skipped: false,
    };
    main.statement
        .statement_list
        .iter()
        .for_each(|statement| finder.statement(statement));
    if finder.work < MIN_STAGE_WORK {
        return None;
    }

    let whole = tree.tokens_of(main);
    let origin = &tokens[whole.start];
    let mut reading = tokens[whole.clone()].to_vec();
    for (number, range) in finder.values.iter().enumerate().rev() {
        reading.splice(
            range.start - whole.start..range.end - whole.start,
            origin.with_code(&format!("{name}_{number}")),
        );
    }
    let writing = [
        origin.with_code("layout(local_size_x = 1) in; void main() {"),
        finder.once,
        origin.with_code("}"),
    ]
    .concat();

    let members: String = finder
        .types
        .iter()
        .enumerate()
        .map(|(number, ty)| format!("{ty} {name}_{number};"))
        .collect();
    let build = |stage: Stage, storage: &str, main: Vec<Token>| {
        let at = code.items.iter().position(|item| {
            item.function()
                .is_some_and(|function| function.name.is("main") && function.body.is_some())
        })?;
        let mut items = code.items.clone();
        items.splice(
            at..=at,
            outline(
                &[
                    origin.with_code(&format!("layout(std140) {storage} {name} {{ {members} }};")),
                    main,
                ]
                .concat(),
            ),
        );
        items.retain(|item| stage == code.stage || !is_of_the_pipeline(item));
        let mut built = code.clone();
        built.stage = stage;
        built.set_items(items);
        built.usage = Usage::analyse(&built, &Default::default());
        Some(built)
    };
    Some((
        build(code.stage, "uniform", reading)?,
        build(Stage::Compute, "buffer", writing)?,
    ))
}

fn is_of_the_pipeline(item: &Item) -> bool {
    let is_port = item
        .tokens
        .iter()
        .take_while(|token| token.is_identifier())
        .any(|token| token.is("in") || token.is("out"));
    is_port
        && !item
            .layout
            .iter()
            .any(|entry| entry.name.is("local_size_x"))
        || matches!(item.kind, ItemKind::Other) && item.layout.is_empty()
}

struct Finder<'a> {
    block: &'a str,
    code: &'a StageCode,
    tree: &'a Tree,
    tokens: &'a [Token],
    uniformity: Uniformity<'a>,
    /// The compute program's statements. `main` keeps its copies, which the driver drops as dead.
    once: Vec<Token>,
    /// The expressions to replace, in order, with their types.
    values: Vec<Range<usize>>,
    types: Vec<ValueType>,
    work: u32,
    /// The code here may not run, so only what has been worked out before it may be taken.
    may_be_skipped: bool,
}

impl Finder<'_> {
    fn statement(&mut self, statement: &ast::Statement) {
        let tokens = &self.tokens[self.tree.tokens_of(statement)];
        let (assigned, own) = accesses::assigned_and_declared(self.code, statement);
        let declared = matches!(**statement, StatementData::Declaration(_))
            .then(|| declaration(tokens.split_last()?.1))
            .flatten()
            .unwrap_or_default();
        let assigns_locals = assigned
            .iter()
            .all(|name| self.uniformity.locals.contains_key(name));
        let cost = self
            .uniformity
            .of_code(tokens, &own)
            .filter(|_| assigns_locals && !self.may_be_skipped);
        for name in &assigned {
            self.uniformity
                .locals
                .entry(name.clone())
                .and_modify(|(_, known)| *known = cost);
        }
        if cost.is_some() {
            self.once.extend_from_slice(tokens);
        } else {
            let is_after_exit = self.may_be_skipped;
            self.may_be_skipped |= !matches!(
                **statement,
                StatementData::Declaration(_) | StatementData::Expression(_)
            );
            statement.visit(self);
            self.may_be_skipped = is_after_exit
                || tokens
                    .iter()
                    .any(|token| token.is("return") || token.is("discard"));
        }
        self.uniformity.locals.extend(
            declared
                .into_iter()
                .map(|variable| (variable.name.text.clone(), (variable, cost))),
        );
    }
}

impl Visitor for Finder<'_> {
    fn visit_expr(&mut self, expr: &ast::Expr) -> Visit {
        let range = self.tree.balanced_tokens_of(expr, self.tokens);
        let tokens = &self.tokens[range.clone()];
        let is_safe = !self.may_be_skipped || matches!(**expr, ExprData::Variable(_));
        if let Some(ty) = self
            .uniformity
            .type_of(expr)
            .filter(|_| is_safe && self.values.len() < MAX_VALUES)
            && let Some(cost) = self
                .uniformity
                .of_code(tokens, &HashSet::new())
                .map(|cost| cost.plus(self.uniformity.matrix_products(expr)))
                .filter(|cost| cost.varies && cost.work >= MIN_VALUE_WORK)
        {
            let store = tokens[0].with_code(&format!("{}_{} =", self.block, self.values.len()));
            self.once
                .extend([&store, tokens, &tokens[0].with_code(";")].concat());
            self.values.push(range);
            self.types.push(ty);
            self.work = self.work.saturating_add(cost.work);
            return Visit::Parent;
        }
        let branches = match &**expr {
            ExprData::Ternary(condition, yes, no) => vec![condition, yes, no],
            ExprData::Binary(operator, left, right)
                if matches!(**operator, ast::BinaryOpData::And | ast::BinaryOpData::Or) =>
            {
                vec![left, right]
            }
            _ => return Visit::Children,
        };
        let outer = std::mem::replace(&mut self.may_be_skipped, true);
        branches.into_iter().for_each(|branch| branch.visit(self));
        self.may_be_skipped = outer;
        Visit::Parent
    }
}
