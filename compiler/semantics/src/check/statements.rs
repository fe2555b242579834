//! Statements, and the scopes that they open.

use super::Checker;
use super::operators::conversion_advice;
use super::variables::Declarator;
use crate::{Expr, Loop, Op, Stages, Statement, StatementKind, Type};
use glsl_lang::ast::{self, StatementData};
use glslc_plan::{Scalar, Stage};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::source::Span;
use rustc_hash::FxHashMap;

impl Checker<'_> {
    pub(super) fn statements(&mut self, written: &[ast::Statement]) -> Vec<Statement> {
        let mut list = Vec::with_capacity(written.len());
        written
            .iter()
            .for_each(|statement| self.statement(statement, &mut list));
        list
    }

    fn scoped<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.open(span);
        let result = read(self);
        self.locals.close();
        result
    }

    /// The statements of a body, whether it has braces or not, in the present scope.
    fn body(&mut self, written: &ast::Statement) -> Vec<Statement> {
        match &**written {
            StatementData::Compound(block) => self.statements(&block.statement_list),
            _ => self.statements(std::slice::from_ref(written)),
        }
    }

    fn scoped_body(&mut self, written: &ast::Statement) -> Vec<Statement> {
        self.scoped(self.span(written), |checker| checker.body(written))
    }

    fn statement(&mut self, written: &ast::Statement, list: &mut Vec<Statement>) {
        let span = self.span(written);
        let kind = match &**written {
            StatementData::Declaration(declaration) => {
                return list.append(&mut self.declaration(declaration));
            }
            StatementData::Expression(statement) => match &statement.0 {
                Some(expr) => StatementKind::Expr(self.expr(expr)),
                None => return,
            },
            StatementData::Compound(_) => StatementKind::Block(self.scoped_body(written)),
            StatementData::Selection(selection) => {
                let condition = self.condition(&selection.cond);
                match &*selection.rest {
                    ast::SelectionRestStatementData::Statement(yes) => {
                        StatementKind::If(condition, self.scoped_body(yes), Vec::new())
                    }
                    ast::SelectionRestStatementData::Else(yes, no) => {
                        StatementKind::If(condition, self.scoped_body(yes), self.scoped_body(no))
                    }
                }
            }
            StatementData::Switch(switch) => self.scoped(span, |checker| checker.switch(switch)),
            StatementData::CaseLabel(label) => self.case(label, span),
            StatementData::Iteration(repeat) => {
                self.loops += 1;
                let repeat = self.scoped(span, |checker| checker.repeat(repeat));
                self.loops -= 1;
                StatementKind::Loop(Box::new(repeat))
            }
            StatementData::Jump(jump) => self.jump(jump),
        };
        list.push(kind.at(span));
    }

    pub(super) fn condition(&mut self, written: &ast::Expr) -> Expr {
        let condition = self.expr(written);
        if condition.ty.converts_to(&Type::BOOL) {
            return condition;
        }
        let ty = self.module.type_name(&condition.ty);
        let fault = Code::TypeMismatch.at(
            condition.span,
            format!("a condition must have type `bool`, but this has type `{ty}`"),
        );
        self.doubt(match (&**written, condition.ty.value()) {
            (ast::ExprData::Assignment(_, sign, _), _)
                if matches!(condition.op, Op::Assign(None)) =>
            {
                fault
                    .help("`=` assigns; did you mean `==`?")
                    .fix(self.span(sign), "==")
            }
            (_, Some(ty)) if ty.scalar == Scalar::Bool => {
                fault.help("reduce it with `any(…)` or `all(…)`")
            }
            _ => fault.help("compare it, as in `… != 0`"),
        });
        condition
    }

    fn repeat(&mut self, written: &ast::IterationStatement) -> Loop {
        let mut repeat = Loop::default();
        let (condition, step, body) = match &**written {
            ast::IterationStatementData::DoWhile(body, condition) => {
                let body = self.scoped_body(body);
                return Loop {
                    body,
                    condition: Some(self.condition(condition)),
                    tests_last: true,
                    ..repeat
                };
            }
            ast::IterationStatementData::While(condition, body) => (Some(condition), None, body),
            ast::IterationStatementData::For(start, rest, body) => {
                repeat.start = match &**start {
                    ast::ForInitStatementData::Declaration(declaration) => {
                        self.declaration(declaration)
                    }
                    ast::ForInitStatementData::Expression(expr) => expr
                        .iter()
                        .map(|expr| self.expr(expr).into_statement())
                        .collect(),
                };
                (rest.condition.as_ref(), rest.post_expr.as_ref(), body)
            }
        };
        repeat.condition =
            condition.and_then(|condition| self.loop_condition(condition, &mut repeat.start));
        repeat.step = step.map(|step| self.expr(step));
        repeat.body = self.body(body);
        repeat
    }

    /// A variable that a condition declares is declared before the loop, and assigned in it.
    fn loop_condition(
        &mut self,
        written: &ast::Condition,
        start: &mut Vec<Statement>,
    ) -> Option<Expr> {
        let (ty, name, value) = match &**written {
            ast::ConditionData::Expr(expr) => return Some(self.condition(expr)),
            ast::ConditionData::Assignment(ty, name, value) => (ty, name, value),
        };
        let (head, base) = (self.head(ty.qualifier.as_ref()), self.type_of(&ty.ty));
        let declarator = Declarator {
            name: self.token(name),
            arrays: None,
            initialiser: Some(value),
        };
        let Statement {
            kind: StatementKind::Declare(id, value),
            span,
        } = self.variable(&head, base, self.span(ty), declarator)?
        else {
            return None;
        };
        self.module[id].qualifiers.flags -= crate::Flags::CONST;
        start.push(StatementKind::Declare(id, None).at(span));
        if !self.module[id].ty.converts_to(&Type::BOOL) {
            self.doubt(Code::TypeMismatch.at(self.span(ty), "a condition must have type `bool`"));
        }
        Some(Expr::variable(&self.module, id, span).assign(value?))
    }

    fn switch(&mut self, written: &ast::SwitchStatement) -> StatementKind {
        let value = self.expr(&written.head);
        self.want_integer(&value, "a `switch`");
        self.switches += 1;
        let body = self.statements(&written.body);
        self.switches -= 1;
        let is_label = |own: &&ast::Statement| matches!(***own, StatementData::CaseLabel(_));
        let misplaced = (written.body.first().filter(|first| !is_label(first)))
            .or(written.body.last().filter(is_label));
        if let Some(statement) = misplaced {
            let message = "a `switch` must start with a label, and end with a statement";
            self.doubt(Code::Syntax.at(self.span(statement), message));
        }
        let mut seen = FxHashMap::default();
        for statement in &body {
            let label = match &statement.kind {
                StatementKind::Case(None) => None,
                StatementKind::Case(Some(label))
                    if let Some(number) = self.module.integer(label) =>
                {
                    Some(number as u32)
                }
                _ => continue,
            };
            if let Some(first) = seen.insert(label, statement.span) {
                let fault =
                    Code::Redeclared.at(statement.span, "this `switch` has that label twice");
                self.doubt(fault.related(first, "first here"));
            }
        }
        StatementKind::Switch(value, body)
    }

    fn case(&mut self, written: &ast::CaseLabel, span: Span) -> StatementKind {
        if self.switches == 0 {
            self.doubt(Code::Syntax.at(span, "this label is outside any `switch`"));
        }
        let ast::CaseLabelData::Case(label) = &**written else {
            return StatementKind::Case(None);
        };
        let label = self.expr(label);
        if self.want_integer(&label, "a `case`") && !label.is_constant {
            self.doubt(Code::RejectedByDriver.at(label.span, "a `case` needs a constant"));
        }
        StatementKind::Case(Some(label))
    }

    /// Whether it surely is one.
    pub(super) fn want_integer(&mut self, value: &Expr, what: &str) -> bool {
        if !value.ty.is_integer_scalar() && !value.ty.is_unknown() {
            let message = format!(
                "{what} takes an `int` or a `uint`, but this has type `{}`",
                self.module.type_name(&value.ty)
            );
            self.doubt(
                Code::TypeMismatch
                    .at(value.span, message)
                    .help("convert it with `int(…)`"),
            );
        }
        value.ty.is_integer_scalar()
    }

    fn jump(&mut self, written: &ast::JumpStatement) -> StatementKind {
        let word = self.token(written);
        let (kind, has_target) = match &**written {
            ast::JumpStatementData::Return(value) => {
                return self.give_back(value.as_deref(), word.site());
            }
            ast::JumpStatementData::Discard => {
                self.require(Stages::only(Stage::Fragment), &word);
                return StatementKind::Discard;
            }
            ast::JumpStatementData::Break => (StatementKind::Break, self.loops + self.switches > 0),
            ast::JumpStatementData::Continue => (StatementKind::Continue, self.loops > 0),
        };
        if !has_target {
            self.doubt(word.fault(
                Code::RejectedByDriver,
                format!("this `{}` is outside any loop", word.text),
            ));
        }
        kind
    }

    fn give_back(&mut self, written: Option<&ast::Expr>, span: Span) -> StatementKind {
        let value = written.map(|value| self.expr(value));
        let Some(function) = self.function.map(|id| &self.module[id]) else {
            return StatementKind::Return(value);
        };
        let (name, wanted) = (&function.name, function.result.clone());
        let result = format!(
            "`{}` returns `{}`",
            name.text,
            self.module.type_name(&wanted)
        );
        let fault = match &value {
            None if wanted.converts_to(&Type::Void) => return StatementKind::Return(None),
            None => Code::TypeMismatch.at(span, format!("this gives no value, but {result}")),
            Some(own) if own.ty.converts_to(&wanted) => {
                return StatementKind::Return(value.map(|value| value.converted(&wanted)));
            }
            Some(own) => {
                let message = format!(
                    "this value has type `{}`, but {result}",
                    self.module.type_name(&own.ty)
                );
                conversion_advice(Code::TypeMismatch.at(own.span, message), &own.ty, &wanted)
            }
        };
        self.doubt(fault.related(self.result_span, "the return type"));
        StatementKind::Return(value)
    }
}
