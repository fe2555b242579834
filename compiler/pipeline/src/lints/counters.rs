//! Plain globals that are counted up as if they lasted from frame to frame.

use crate::app::StageCode;
use glslc_semantics::{
    Expr, FunctionId, Module, Op, Role, Statement, StatementKind, Storage, Type, Variable,
    VariableId,
};
use glslc_syntax::diagnostic::{Code, Diagnostic};
use glslc_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// A global that gathers a sum over a loop or several calls is sound, and so is one that is ever set outright.
pub fn forgotten_each_frame(code: &StageCode) -> Vec<Diagnostic> {
    let module = &*code.module;
    let may_count = |&(id, global): &(VariableId, &Variable)| {
        (global.role, global.storage()) == (Role::Global, Storage::Private)
            && !global.is_library()
            && code.usage.access(id).writes
            && global
                .initialiser
                .as_ref()
                .is_none_or(|value| value.is_constant)
    };
    let globals: Vec<_> = code.kept().filter(may_count).collect();
    if globals.is_empty() {
        return Vec::new();
    }
    let mut survey = Survey {
        code,
        calls: FxHashMap::default(),
        sound: FxHashSet::default(),
        steps: FxHashMap::default(),
    };
    for &id in code.usage.functions().iter().rev() {
        let repeats = survey.calls.get(&id).is_some_and(|&calls| calls > 1);
        (module[id].statements().iter()).for_each(|statement| survey.statement(statement, repeats));
    }
    let globals = globals
        .into_iter()
        .filter(|(id, _)| !survey.sound.contains(id));
    let warnings = globals.filter_map(|(id, global)| {
        let (name, ty) = (&global.name.text, module.type_name(&global.ty));
        let message = format!("`{name}` starts afresh in every frame and every invocation, so this change does not last");
        let warning = Code::ForgottenGlobal.at(*survey.steps.get(&id)?, message);
        let warning = warning.related(global.name.site(), "a plain global");
        Some(warning.help(format!(
            "keep it in a buffer, as in `buffer State {{ {ty} {name}; }};`, and change it in a compute stage"
        )))
    });
    warnings.collect()
}

struct Survey<'a> {
    code: &'a StageCode,
    /// A call that repeats counts as two.
    calls: FxHashMap<FunctionId, u32>,
    sound: FxHashSet<VariableId>,
    /// Where each variable first changes by a fixed amount, or by the frame's time.
    steps: FxHashMap<VariableId, Span>,
}

impl Survey<'_> {
    fn statement(&mut self, statement: &Statement, repeats: bool) {
        let repeats = repeats || matches!(statement.kind, StatementKind::Loop(_));
        (statement.expressions()).for_each(|expr| expr.walk(&mut |part| self.expr(part, repeats)));
        statement
            .inner()
            .for_each(|inner| self.statement(inner, repeats));
    }

    fn expr(&mut self, expr: &Expr, repeats: bool) {
        let module = &*self.code.module;
        let (target, value) = match (&expr.op, &expr.operands[..]) {
            (Op::Unary(op), [target]) if op.steps() => (target, None),
            (Op::Assign(_), [target, value]) => (target, Some(value)),
            (Op::Call(id), arguments) => {
                *self.calls.entry(*id).or_default() += 1 + u32::from(repeats);
                let passed = arguments.iter().zip(&module[*id].parameters);
                let outputs = passed.filter(|(_, own)| module[**own].storage() != Storage::Private);
                return self
                    .sound
                    .extend(outputs.filter_map(|(argument, _)| argument.root()));
            }
            _ => return,
        };
        let Some(id) = target.root() else { return };
        let step = match (&expr.op, value) {
            (
                Op::Assign(None),
                Some(Expr {
                    op: Op::Binary(_),
                    operands,
                    ..
                }),
            ) if operands[0].root() == Some(id) => Some(&operands[1]),
            (Op::Assign(None), _) => return self.sound.extend([id]),
            _ => value,
        };
        if repeats {
            self.sound.insert(id);
        } else if step.is_none_or(|step| {
            step.is_constant || step.any(&mut |part| is_frame_time(module, part))
        }) {
            self.steps.entry(id).or_insert(expr.span);
        }
    }
}

fn is_frame_time(module: &Module, expr: &Expr) -> bool {
    let name = match (&expr.op, expr.operands.first().map(|whole| &whole.ty)) {
        (Op::Variable(id), _) => &module[*id].name,
        (Op::Member(field), Some(Type::Struct(id))) => &module[*id].fields[*field as usize].name,
        _ => return false,
    };
    ["deltaTime", "engineDelta", "iTimeDelta", "dt"].contains(&name.text.as_str())
}
