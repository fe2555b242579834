//! Expressions and statements. Names are resolved, and every conversion is written out.

use crate::builtins::{self, BuiltInFunction, Signature};
use crate::{FunctionId, Module, Number, Type, VariableId};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use smol_str::SmolStr;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
    pub ty: Type,
    pub span: Span,
    /// Whether it is a constant expression, as GLSL defines them.
    pub is_constant: bool,
}

#[derive(Clone, Debug)]
pub enum Op {
    Literal(Number),
    /// Neighbouring string literals. They must be lowered before the code is printed for a driver.
    Text(Rc<[Token]>),
    Variable(VariableId),
    /// Of a struct or a block, by its number.
    Member(u32),
    Swizzle(Vec<u8>),
    /// The array, and the index.
    Index,
    /// `.length()`, where that is not a mere number.
    Length,
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `=`, or with an operator such as `+=`.
    Assign(Option<BinaryOp>),
    /// `?:`
    Choice,
    /// `,`
    Sequence,
    /// A constructor or a conversion, of the expression's own type.
    Construct,
    Call(FunctionId),
    BuiltIn(&'static BuiltInFunction, &'static Signature),
    /// The first operand is the uniform, and the others are the arguments.
    CallSubroutine(FunctionId),
    /// A call that could not be resolved, with the functions that it may mean.
    ForeignCall(SmolStr, Vec<FunctionId>),
    ForeignName(SmolStr),
    ForeignMember(SmolStr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
    Complement,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
            UnaryOp::Not => "!",
            UnaryOp::Complement => "~",
            UnaryOp::PreIncrement | UnaryOp::PostIncrement => "++",
            UnaryOp::PreDecrement | UnaryOp::PostDecrement => "--",
        }
    }

    /// Whether it changes its operand.
    pub fn steps(self) -> bool {
        use UnaryOp::*;
        matches!(
            self,
            PreIncrement | PreDecrement | PostIncrement | PostDecrement
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    Xor,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl BinaryOp {
    /// In the enum's order, with how tightly each binds.
    const ALL: [(BinaryOp, &str, u8); 19] = {
        use BinaryOp::*;
        [
            (Or, "||", 0),
            (Xor, "^^", 1),
            (And, "&&", 2),
            (BitOr, "|", 3),
            (BitXor, "^", 4),
            (BitAnd, "&", 5),
            (Equal, "==", 6),
            (NotEqual, "!=", 6),
            (Less, "<", 7),
            (Greater, ">", 7),
            (LessEqual, "<=", 7),
            (GreaterEqual, ">=", 7),
            (ShiftLeft, "<<", 8),
            (ShiftRight, ">>", 8),
            (Add, "+", 9),
            (Subtract, "-", 9),
            (Multiply, "*", 10),
            (Divide, "/", 10),
            (Remainder, "%", 10),
        ]
    };

    pub(crate) fn of_symbol(symbol: &str) -> Option<BinaryOp> {
        let entry = BinaryOp::ALL.iter().find(|(_, own, _)| *own == symbol);
        entry.map(|(op, ..)| *op)
    }

    pub fn symbol(self) -> &'static str {
        BinaryOp::ALL[self as usize].1
    }

    pub(crate) fn precedence(self) -> u8 {
        BinaryOp::ALL[self as usize].2
    }
}

impl Expr {
    pub fn new(op: Op, operands: Vec<Expr>, ty: Type, span: Span) -> Expr {
        let may_be_constant = match &op {
            Op::Literal(_) | Op::Text(_) | Op::Member(_) | Op::Swizzle(_) | Op::Index => true,
            Op::Binary(_) | Op::Choice | Op::Construct => true,
            Op::Unary(op) => !op.steps(),
            Op::BuiltIn(function, signature) => function.is_pure() && !signature.has_outputs(),
            _ => false,
        };
        let is_constant = may_be_constant && operands.iter().all(|operand| operand.is_constant);
        Expr {
            op,
            operands,
            ty,
            span,
            is_constant,
        }
    }

    pub fn literal(number: Number, span: Span) -> Expr {
        Expr::new(
            Op::Literal(number),
            Vec::new(),
            Type::scalar(number.scalar()),
            span,
        )
    }

    pub fn variable(module: &Module, id: VariableId, span: Span) -> Expr {
        Expr {
            is_constant: module[id].is_constant,
            ..Expr::new(Op::Variable(id), Vec::new(), module[id].ty.clone(), span)
        }
    }

    pub fn construct(ty: Type, operands: Vec<Expr>, span: Span) -> Expr {
        Expr::new(Op::Construct, operands, ty, span)
    }

    /// The arguments must have the parameters' types.
    pub fn call(module: &Module, id: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
        Expr::new(Op::Call(id), arguments, module[id].result.clone(), span)
    }

    /// `None` unless an overload takes exactly these.
    pub fn built_in(name: &str, arguments: Vec<Expr>, span: Span) -> Option<Expr> {
        let function = builtins::function(name)?;
        let given = || arguments.iter().map(|argument| argument.ty.clone());
        let signature = (function.signatures().iter())
            .find(|own| own.parameters.iter().map(|own| own.ty()).eq(given()))?;
        Some(Expr::new(
            Op::BuiltIn(function, signature),
            arguments,
            signature.result(),
            span,
        ))
    }

    pub fn member(self, module: &Module, field: u32) -> Expr {
        let ty = match &self.ty {
            Type::Struct(id) => module[*id].fields[field as usize].ty.clone(),
            _ => Type::Unknown,
        };
        self.wrap(Op::Member(field), None, ty)
    }

    pub fn index(self, index: Expr) -> Expr {
        let ty = self.ty.element().unwrap_or(Type::Unknown);
        self.wrap(Op::Index, Some(index), ty)
    }

    pub fn assign(self, value: Expr) -> Expr {
        let ty = self.ty.clone();
        self.wrap(Op::Assign(None), Some(value), ty)
    }

    /// The operation on this and, if there is one, another operand.
    pub fn wrap(self, op: Op, second: Option<Expr>, ty: Type) -> Expr {
        let span = self.span;
        Expr::new(op, [self].into_iter().chain(second).collect(), ty, span)
    }

    /// Does nothing unless both types are scalars, vectors or matrices, and differ.
    pub fn converted(self, ty: &Type) -> Expr {
        match (&self.op, &self.ty, ty) {
            (_, from, to) if from == to => self,
            (Op::Literal(number), _, Type::Value(to))
                if to.components() == 1 && number.is_small_integer() =>
            {
                Expr::literal(number.convert(to.scalar), self.span)
            }
            (_, Type::Value(_), Type::Value(_)) => self.wrap(Op::Construct, None, ty.clone()),
            _ => self,
        }
    }

    /// The variable that this is, or is a part of.
    pub fn root(&self) -> Option<VariableId> {
        match self.op {
            Op::Variable(id) => Some(id),
            Op::Member(_) | Op::Swizzle(_) | Op::Index | Op::ForeignMember(_) => {
                self.operands[0].root()
            }
            _ => None,
        }
    }

    /// Whether it, or any expression inside it, passes the test.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.any(test))
    }

    /// Visits it, and then all that is inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// Visits all that is inside it, and then itself.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        (self.operands.iter_mut()).for_each(|operand| operand.rewrite(change));
        change(self);
    }

    /// Whether working it out twice, or never, surely makes no difference.
    pub fn is_inert(&self) -> bool {
        !self.any(&mut |part| match &part.op {
            Op::Assign(_) | Op::Call(_) | Op::CallSubroutine(_) | Op::ForeignCall(..) => true,
            Op::Unary(op) => op.steps(),
            Op::BuiltIn(function, signature) => function.has_effect || signature.has_outputs(),
            _ => false,
        })
    }

    pub fn into_statement(self) -> Statement {
        let span = self.span;
        StatementKind::Expr(self).at(span)
    }
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Declare(VariableId, Option<Expr>),
    Expr(Expr),
    Block(Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Switch(Expr, Vec<Statement>),
    /// `None` is `default`.
    Case(Option<Expr>),
    Loop(Box<Loop>),
    Break,
    Continue,
    Discard,
    Return(Option<Expr>),
}

/// A `for`, a `while` or a `do`.
#[derive(Clone, Debug, Default)]
pub struct Loop {
    pub start: Vec<Statement>,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub body: Vec<Statement>,
    /// It is a `do`.
    pub tests_last: bool,
}

impl StatementKind {
    pub fn at(self, span: Span) -> Statement {
        Statement { kind: self, span }
    }
}

/// A statement's own expressions, and the lists of statements directly inside it.
macro_rules! parts {
    ($kind:expr, $($borrow:tt)+) => {
        match $($borrow)+ $kind {
            StatementKind::Declare(_, value) | StatementKind::Case(value) | StatementKind::Return(value) => {
                ([value.into(), None], [None, None])
            }
            StatementKind::Expr(value) => ([Some(value), None], [None, None]),
            StatementKind::Block(body) => ([None, None], [Some(body), None]),
            StatementKind::If(condition, yes, no) => ([Some(condition), None], [Some(yes), Some(no)]),
            StatementKind::Switch(value, body) => ([Some(value), None], [Some(body), None]),
            StatementKind::Loop(own) => {
                let Loop { start, condition, step, body, .. } = $($borrow)+ **own;
                ([condition.into(), step.into()], [Some(start), Some(body)])
            }
            StatementKind::Break | StatementKind::Continue | StatementKind::Discard => ([None, None], [None, None]),
        }
    };
}

impl Statement {
    /// Its own, without those of the statements inside it.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        parts!(self.kind, &).0.into_iter().flatten()
    }

    pub fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        parts!(self.kind, &mut).0.into_iter().flatten()
    }

    /// The statements directly inside it.
    pub fn inner(&self) -> impl Iterator<Item = &Statement> {
        parts!(self.kind, &).1.into_iter().flatten().flatten()
    }

    pub fn inner_mut(&mut self) -> impl Iterator<Item = &mut Statement> {
        parts!(self.kind, &mut).1.into_iter().flatten().flatten()
    }

    /// Visits it, and then every statement inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        self.inner().for_each(|inner| inner.walk(visit));
    }

    pub fn walk_mut(&mut self, change: &mut impl FnMut(&mut Statement)) {
        self.inner_mut().for_each(|inner| inner.walk_mut(change));
        change(self);
    }

    pub fn any(&self, test: &mut impl FnMut(&Statement) -> bool) -> bool {
        test(self) || self.inner().any(|inner| inner.any(test))
    }

    /// Visits every expression in it, at any depth.
    pub fn walk_expressions<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.walk(&mut |statement| statement.expressions().for_each(|expr| expr.walk(visit)));
    }

    /// As `Expr::rewrite`, for every expression in it.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        (self.expressions_mut()).for_each(|expr| expr.rewrite(change));
        self.inner_mut().for_each(|inner| inner.rewrite(change));
    }
}
