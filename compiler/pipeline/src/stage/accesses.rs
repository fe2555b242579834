//! Walks glsl-lang's tree, scope by scope, and notes what is done to each name.

use super::StageCode;
use super::builtins;
use super::item::Variable;
use super::tree::Tree;
use super::types::texture_type;
use super::usage::Access;
use glsl_lang::ast::{self, ExprData, StatementData};
use glsl_lang::visitor::{Host, Visit, Visitor};
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::BitOr;

/// By global name, then by the member that follows it; `""` stands for the whole.
pub type Accesses = HashMap<SmolStr, BTreeMap<SmolStr, Access>>;

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub accesses: Accesses,
    /// How often the functions of each name declare each parameter or variable.
    pub locals: HashMap<SmolStr, HashMap<SmolStr, usize>>,
}

pub fn of_tree(code: &StageCode, tree: &Tree) -> Findings {
    let mut analysis = Analysis::new(code);
    tree.unit.visit(&mut analysis);
    analysis.found
}

/// The variables outside a statement that it may assign, and those that it declares.
pub fn assigned_and_declared(
    code: &StageCode,
    statement: &ast::Statement,
) -> (Vec<SmolStr>, HashSet<SmolStr>) {
    let mut analysis = Analysis::new(code);
    analysis.scoped(|analysis| statement.visit(analysis));
    let Findings { accesses, locals } = analysis.found;
    let assigned = accesses
        .into_iter()
        .filter(|(_, members)| members.values().any(|access| access.writes));
    (
        assigned.map(|(name, _)| name).collect(),
        locals.into_values().flat_map(HashMap::into_keys).collect(),
    )
}

struct Analysis<'a> {
    code: &'a StageCode,
    /// What has been done to each local name, innermost scope last.
    scopes: Vec<HashMap<SmolStr, Access>>,
    function: SmolStr,
    found: Findings,
    /// What the functions so far, by name, do to each parameter. This tells for images.
    parameters: HashMap<SmolStr, Vec<Vec<Access>>>,
}

impl<'a> Analysis<'a> {
    fn new(code: &'a StageCode) -> Self {
        Analysis {
            code,
            scopes: Vec::new(),
            function: SmolStr::default(),
            found: Findings::default(),
            parameters: HashMap::new(),
        }
    }

    fn declare(&mut self, name: &ast::Identifier) {
        if let Some(scope) = self.scopes.last_mut() {
            *self
                .found
                .locals
                .entry(self.function.clone())
                .or_default()
                .entry(name.0.clone())
                .or_default() += 1;
            scope.insert(name.0.clone(), Access::NONE);
        }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) -> HashMap<SmolStr, Access> {
        self.scopes.push(HashMap::new());
        visit(self);
        self.scopes.pop().unwrap_or_default()
    }

    fn touch(&mut self, expr: &ast::Expr, member: &str, access: Access) {
        match &**expr {
            ExprData::Variable(name) => {
                let known = match self
                    .scopes
                    .iter_mut()
                    .rev()
                    .find_map(|scope| scope.get_mut(&name.0))
                {
                    Some(local) => local,
                    None => self
                        .found
                        .accesses
                        .entry(name.0.clone())
                        .or_default()
                        .entry(member.into())
                        .or_default(),
                };
                *known = *known | access;
            }
            ExprData::Dot(whole, field) => self.touch(whole, &field.0, access),
            ExprData::Bracket(array, index) => {
                self.touch(array, member, access);
                self.read(index);
            }
            ExprData::Assignment(target, operator, value) => {
                let replaces = matches!(**operator, ast::AssignmentOpData::Equal);
                self.touch(
                    target,
                    "",
                    if replaces {
                        Access::WRITE
                    } else {
                        Access::BOTH
                    },
                );
                self.read(value);
            }
            ExprData::PostInc(operand) | ExprData::PostDec(operand) => {
                self.touch(operand, "", Access::BOTH)
            }
            ExprData::Unary(operator, operand) => {
                let steps = matches!(**operator, ast::UnaryOpData::Inc | ast::UnaryOpData::Dec);
                self.touch(operand, "", if steps { Access::BOTH } else { Access::READ });
            }
            ExprData::Binary(_, left, right) | ExprData::Comma(left, right) => {
                [left, right].into_iter().for_each(|side| self.read(side))
            }
            ExprData::Ternary(condition, yes, no) => {
                self.read(condition);
                [yes, no]
                    .into_iter()
                    .for_each(|side| self.touch(side, member, access));
            }
            ExprData::FunCall(callee, arguments) => self.call(callee, arguments),
            _ => {}
        }
    }

    fn read(&mut self, expr: &ast::Expr) {
        self.touch(expr, "", Access::READ);
    }

    fn call(&mut self, callee: &ast::FunIdentifier, arguments: &[ast::Expr]) {
        let name = match &**callee {
            ast::FunIdentifierData::Expr(expr) => match &***expr {
                ExprData::Variable(name) => Some(name.0.as_str()),
                // `.length()` touches no element, but needs its member to be there.
                ExprData::Dot(array, _) => return self.touch(array, "", Access::NONE),
                _ => Some(""),
            },
            ast::FunIdentifierData::TypeSpecifier(_) => None,
        };
        for (index, argument) in arguments.iter().enumerate() {
            let access = name.map_or(Access::READ, |name| {
                self.argument_access(name, index, arguments.len())
            });
            self.touch(argument, "", access);
        }
    }

    /// The worst that any overload with that many parameters does.
    fn argument_access(&self, function: &str, index: usize, count: usize) -> Access {
        let overloads = self
            .code
            .declaring(function)
            .filter(|(_, item)| item.is_used)
            .filter_map(|(_, item)| item.function());
        let overloads: Vec<_> = overloads
            .filter(|overload| overload.parameters.len() == count)
            .collect();
        let seen: Vec<_> = self
            .parameters
            .get(function)
            .into_iter()
            .flatten()
            .filter(|parameters| parameters.len() == count)
            .collect();
        let all_seen = seen.len()
            == overloads
                .iter()
                .filter(|overload| overload.body.is_some())
                .count();
        let of_parameter = |parameter: &Variable| match () {
            _ if parameter.has("out") && !parameter.has("in") => Access::WRITE,
            _ if parameter.has("out") || parameter.has("inout") => Access::BOTH,
            _ if !parameter.ty.is("atomic_uint")
                && !texture_type(&parameter.ty.text).is_some_and(|ty| ty.is_image) =>
            {
                Access::READ
            }
            _ if all_seen => seen
                .iter()
                .map(|parameters| parameters[index])
                .fold(Access::NONE, BitOr::bitor),
            _ => Access::BOTH,
        };
        let own = overloads
            .iter()
            .map(|overload| of_parameter(&overload.parameters[index]));
        own.chain(builtins::argument_access(function, index))
            .reduce(BitOr::bitor)
            .unwrap_or(Access::BOTH)
    }
}

impl Visitor for Analysis<'_> {
    fn visit_function_definition(&mut self, function: &ast::FunctionDefinition) -> Visit {
        fn name_of(parameter: &ast::FunctionParameterDeclaration) -> Option<&ast::Identifier> {
            match &**parameter {
                ast::FunctionParameterDeclarationData::Named(_, declarator) => {
                    Some(&declarator.ident.ident)
                }
                ast::FunctionParameterDeclarationData::Unnamed(..) => None,
            }
        }
        let names: Vec<_> = function.prototype.parameters.iter().map(name_of).collect();
        self.function = function.prototype.name.0.clone();
        let done = self.scoped(|analysis| {
            names
                .iter()
                .flatten()
                .for_each(|name| analysis.declare(name));
            function.statement.visit(analysis);
        });
        let accesses = names.iter().map(|name| {
            name.and_then(|name| done.get(&name.0))
                .copied()
                .unwrap_or_default()
        });
        self.parameters
            .entry(function.prototype.name.0.clone())
            .or_default()
            .push(accesses.collect());
        Visit::Parent
    }

    fn visit_statement(&mut self, statement: &ast::Statement) -> Visit {
        match &**statement {
            StatementData::Compound(block) => drop(self.scoped(|analysis| block.visit(analysis))),
            StatementData::Iteration(repeat) => {
                drop(self.scoped(|analysis| repeat.visit(analysis)))
            }
            StatementData::Switch(switch) => drop(self.scoped(|analysis| switch.visit(analysis))),
            StatementData::Selection(selection) => {
                self.read(&selection.cond);
                let branches = match &*selection.rest {
                    ast::SelectionRestStatementData::Statement(only) => vec![only],
                    ast::SelectionRestStatementData::Else(yes, no) => vec![yes, no],
                };
                branches
                    .into_iter()
                    .for_each(|branch| drop(self.scoped(|analysis| branch.visit(analysis))));
            }
            _ => return Visit::Children,
        }
        Visit::Parent
    }

    fn visit_condition(&mut self, condition: &ast::Condition) -> Visit {
        let ast::ConditionData::Assignment(_, name, initializer) = &**condition else {
            return Visit::Children;
        };
        initializer.visit(self);
        self.declare(name);
        Visit::Parent
    }

    /// A name comes into scope after its own initialiser.
    fn visit_init_declarator_list(&mut self, list: &ast::InitDeclaratorList) -> Visit {
        let head = list
            .head
            .name
            .iter()
            .map(|name| (name, &list.head.initializer));
        for (name, initializer) in head.chain(
            list.tail
                .iter()
                .map(|tail| (&tail.ident.ident, &tail.initializer)),
        ) {
            initializer
                .iter()
                .for_each(|initializer| initializer.visit(self));
            self.declare(name);
        }
        Visit::Parent
    }

    fn visit_expr(&mut self, expr: &ast::Expr) -> Visit {
        self.read(expr);
        Visit::Parent
    }
}
