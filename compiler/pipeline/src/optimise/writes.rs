//! What a stage stores in `workGroupBuffer` and `drawCommandBuffer`, word by word.

use crate::app::{StageCode, Verdict};
use crate::library::{DRAW_COMMAND_BUFFER, DRAW_COMMAND_COUNT, WORK_GROUP_BUFFER};
use glslc_plan::Stage;
use glslc_semantics::{
    BinaryOp, Expr, FunctionId, Loop, Number, Op, Statement, StatementKind, Storage, Type, UnaryOp,
    VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Both buffers as one row of words: the three counts, then the commands.
pub const GROUP_WORDS: usize = 3;
pub const COMMAND_WORDS: usize = 5;
pub const ALL_WORDS: usize = GROUP_WORDS + COMMAND_WORDS * DRAW_COMMAND_COUNT as usize;

/// More than enough to fill every draw command.
const MAX_ITERATIONS: usize = 128;
/// The expressions looked at for one block, with every call and every turn of a loop.
const MAX_STEPS: usize = 200_000;

#[derive(Clone, Copy, Debug)]
pub struct Write {
    pub word: usize,
    /// `None` is any value.
    pub value: Option<u32>,
    /// Whether every invocation gets there.
    pub is_certain: bool,
}

pub fn of_stage(code: &StageCode) -> Vec<Write> {
    let mut writes = Vec::new();
    for (id, variable) in code.kept().filter(|(id, _)| code.usage.access(*id).writes) {
        let words = match code.buffer_name(variable).map(|name| name.text.as_str()) {
            Some(WORK_GROUP_BUFFER) => 0..GROUP_WORDS,
            Some(DRAW_COMMAND_BUFFER) => GROUP_WORDS..ALL_WORDS,
            _ => continue,
        };
        let can_follow = variable.is_library() && code.verdict == Verdict::Understood;
        let followed = can_follow.then(|| follow(code, id, words.start)).flatten();
        writes.extend(followed.unwrap_or_else(|| {
            words
                .map(|word| Write {
                    word,
                    value: None,
                    is_certain: false,
                })
                .collect()
        }));
    }
    writes
}

/// `None` if some write to the block cannot be placed.
fn follow(code: &StageCode, block: VariableId, first_word: usize) -> Option<Vec<Write>> {
    let mut writers = FxHashSet::default();
    for &id in code.usage.functions() {
        let effects = code.usage.effects(id);
        if effects
            .variables
            .get(&block)
            .is_some_and(|access| access.writes)
            || effects.calls.iter().any(|callee| writers.contains(callee))
        {
            // It may be called through a uniform, from anywhere.
            writers.insert(
                Some(id)
                    .filter(|&id| code.module[id].subroutine == glslc_semantics::Subroutine::No)?,
            );
        }
    }
    let main = code.module.main()?;
    let mut follower = Follower {
        code,
        block,
        first_word,
        writers,
        function: main,
        known: FxHashMap::default(),
        writes: Vec::new(),
        steps: 0,
    };
    for value in code.kept().filter_map(|(_, global)| {
        global
            .initialiser
            .as_ref()
            .filter(|value| !value.is_constant)
    }) {
        follower.expr(value, false)?;
    }
    follower.statements(code.module[main].statements(), code.stage == Stage::Compute)?;
    Some(follower.writes)
}

/// Runs through the code as an invocation would, with what is known of its integers.
struct Follower<'a> {
    code: &'a StageCode,
    block: VariableId,
    first_word: usize,
    /// The functions that write the block, directly or not.
    writers: FxHashSet<FunctionId>,
    function: FunctionId,
    known: FxHashMap<VariableId, Number>,
    writes: Vec<Write>,
    steps: usize,
}

impl Follower<'_> {
    fn value(&self, expr: &Expr) -> Option<Number> {
        match *self
            .code
            .module
            .evaluate_with(expr, &|id| self.known.get(&id).copied())?
        {
            [only] if !depends_on_floats(expr) => Some(only),
            _ => None,
        }
    }

    /// A variable is known only if nothing in its function assigns to it.
    fn bind(&mut self, id: VariableId, value: Option<Number>) {
        let is_assigned = self
            .code
            .usage
            .effects(self.function)
            .variables
            .get(&id)
            .is_some_and(|access| access.writes);
        match value.filter(|_| !is_assigned) {
            Some(value) => self.known.insert(id, value),
            None => self.known.remove(&id),
        };
    }

    fn statements(&mut self, list: &[Statement], mut is_certain: bool) -> Option<()> {
        for statement in list {
            match &statement.kind {
                StatementKind::Block(body) => self.statements(body, is_certain)?,
                StatementKind::Loop(repeat) => self.repeat(repeat, is_certain)?,
                kind => {
                    statement
                        .expressions()
                        .try_for_each(|expr| self.expr(expr, is_certain))?;
                    if let StatementKind::Declare(id, value) = kind {
                        self.bind(*id, value.as_ref().and_then(|value| self.value(value)));
                    }
                    // A label may jump past a declaration, so what a `switch` declares stays unknown.
                    for inner in statement.inner() {
                        self.statements(std::slice::from_ref(inner), false)?;
                        if let (StatementKind::Switch(..), StatementKind::Declare(id, _)) =
                            (kind, &inner.kind)
                        {
                            self.known.remove(id);
                        }
                    }
                }
            }
            is_certain &=
                !statement.any(&mut |inner| matches!(inner.kind, StatementKind::Return(_)));
        }
        Some(())
    }

    fn repeat(&mut self, repeat: &Loop, is_certain: bool) -> Option<()> {
        self.statements(&repeat.start, is_certain)?;
        let Some((counter, values)) = self.turns(repeat) else {
            repeat
                .condition
                .iter()
                .chain(&repeat.step)
                .try_for_each(|expr| self.expr(expr, false))?;
            return self.statements(&repeat.body, false);
        };
        let jumps = |inner: &Statement| {
            matches!(
                inner.kind,
                StatementKind::Break | StatementKind::Continue | StatementKind::Return(_)
            )
        };
        let is_certain = is_certain
            && !repeat
                .body
                .iter()
                .any(|own| own.any(&mut |inner| jumps(inner)));
        for value in values {
            self.known.insert(counter, value);
            self.statements(&repeat.body, is_certain)?;
        }
        self.known.remove(&counter);
        Some(())
    }

    /// The counter and its values, for a loop that writes the block and plainly counts up.
    fn turns(&mut self, repeat: &Loop) -> Option<(VariableId, Vec<Number>)> {
        let (
            [
                Statement {
                    kind: StatementKind::Declare(counter, Some(first)),
                    ..
                },
            ],
            Some(condition),
            Some(step),
        ) = (&repeat.start[..], &repeat.condition, &repeat.step)
        else {
            return None;
        };
        let counts = matches!(
            step.op,
            Op::Unary(UnaryOp::PreIncrement | UnaryOp::PostIncrement)
        ) && step.operands[0].root() == Some(*counter);
        let effects: Vec<_> = repeat
            .body
            .iter()
            .map(|own| self.code.usage.of_statement(&self.code.module, own))
            .collect();
        let writes = |id: &VariableId| {
            effects
                .iter()
                .any(|own| own.variables.get(id).is_some_and(|access| access.writes))
        };
        let matters = writes(&self.block)
            || effects
                .iter()
                .flat_map(|own| &own.calls)
                .any(|callee| self.writers.contains(callee));
        let first = self
            .value(first)
            .filter(|_| counts && matters && !writes(counter))?;
        let mut values = Vec::new();
        let count = (0..=MAX_ITERATIONS).find_map(|turn| {
            let value = Number::of_integer(
                first.scalar(),
                first.integer().unwrap_or_default() + turn as i128,
            );
            self.known.insert(*counter, value);
            match self.value(condition).map(Number::is_true) {
                Some(true) => values.push(value),
                other => return Some(other.map(|_| turn)),
            }
            None
        });
        self.known.remove(counter);
        count
            .flatten()
            .filter(|_| first.integer().is_some())
            .map(|_| (*counter, values))
    }

    fn expr(&mut self, expr: &Expr, is_certain: bool) -> Option<()> {
        self.steps = Some(self.steps + 1).filter(|&steps| steps <= MAX_STEPS)?;
        let (module, operands) = (&self.code.module, &expr.operands);
        let branches = matches!(
            expr.op,
            Op::Choice | Op::Binary(BinaryOp::And | BinaryOp::Or)
        );
        operands
            .iter()
            .try_for_each(|operand| self.expr(operand, is_certain && !branches))?;
        let is_changed = |index: usize| match &expr.op {
            Op::Assign(_) => index == 0,
            Op::Unary(op) => op.steps(),
            Op::BuiltIn(_, signature) => signature.parameters[index].access.writes,
            Op::Call(id) => module[*id]
                .parameters
                .get(index)
                .is_some_and(|&own| module[own].storage() != Storage::Private),
            Op::CallSubroutine(_) => true,
            _ => false,
        };
        for (_, target) in operands
            .iter()
            .enumerate()
            .filter(|(index, own)| is_changed(*index) && own.root() == Some(self.block))
        {
            let (words, mut values) = (self.words(target)?, Vec::new());
            if let Op::Assign(None) = expr.op {
                self.scalars(&operands[1], &mut values);
            }
            let value = |index: usize| {
                values
                    .get(index)
                    .copied()
                    .flatten()
                    .and_then(Number::integer)
                    .map(|value| value as u32)
            };
            self.writes
                .extend(words.enumerate().map(|(index, word)| Write {
                    word,
                    value: value(index),
                    is_certain,
                }));
        }
        match expr.op {
            Op::Call(id) if self.writers.contains(&id) => self.call(id, operands, is_certain),
            _ => Some(()),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: &[Expr], is_certain: bool) -> Option<()> {
        let (function, values) = (
            &self.code.module[id],
            Vec::from_iter(arguments.iter().map(|own| self.value(own))),
        );
        let caller = std::mem::replace(&mut self.function, id);
        (function.parameters.iter().zip(values))
            .for_each(|(&parameter, value)| self.bind(parameter, value));
        self.statements(function.statements(), is_certain)?;
        self.function = caller;
        Some(())
    }

    /// Each number in a value, where it is known.
    fn scalars(&self, value: &Expr, out: &mut Vec<Option<Number>>) {
        match (&value.op, self.code.module.components(&value.ty)) {
            (_, 1) => out.push(self.value(value)),
            (Op::Construct, _) => value
                .operands
                .iter()
                .for_each(|part| self.scalars(part, out)),
            (_, count) => out.extend(std::iter::repeat_n(None, count as usize)),
        }
    }

    /// Those that a part of the block covers. Every member is a `uint`.
    fn words(&self, part: &Expr) -> Option<Range<usize>> {
        let module = &self.code.module;
        let count = module.components(&part.ty) as usize;
        let start = match (&part.op, &part.operands[..]) {
            (Op::Variable(_), _) => self.first_word,
            (
                Op::Member(field),
                [
                    whole @ Expr {
                        ty: Type::Struct(id),
                        ..
                    },
                ],
            ) => {
                let before = module[*id].fields[..*field as usize].iter();
                self.words(whole)?.start
                    + before
                        .map(|own| module.components(&own.ty) as usize)
                        .sum::<usize>()
            }
            (Op::Index, [array, index]) => {
                let index = u32::try_from(self.value(index)?.integer()?)
                    .ok()
                    .filter(|&index| Some(index) < array.ty.length())?;
                self.words(array)?.start + count * index as usize
            }
            _ => return None,
        };
        Some(start..start + count)
    }
}

/// A driver may round them otherwise.
fn depends_on_floats(expr: &Expr) -> bool {
    use glslc_plan::Scalar::{Double, Float};
    expr.any(&mut |part| {
        part.ty
            .value()
            .is_some_and(|ty| matches!(ty.scalar, Float | Double))
    })
}
