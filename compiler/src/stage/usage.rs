//! What a stage really reads and writes, through calls and macros. Where the tree cannot tell,
//! or there is none, it assumes the worst.

use super::StageCode;
use super::builtins;
use super::emit::Relayout;
use super::item::{Item, Variable};
use super::tree::Tree;
use super::types::texture_type;
use crate::memo::Memo;
use glsl_lang::ast::{self, ExprData, StatementData};
use glsl_lang::visitor::{Host, Visit, Visitor};
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::BitOr;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
}

impl Access {
    pub const NONE: Access = Access {
        reads: false,
        writes: false,
    };
    pub const READ: Access = Access {
        reads: true,
        writes: false,
    };
    pub const WRITE: Access = Access {
        reads: false,
        writes: true,
    };
    pub const BOTH: Access = Access {
        reads: true,
        writes: true,
    };
}

impl BitOr for Access {
    type Output = Access;

    fn bitor(self, other: Access) -> Access {
        Access {
            reads: self.reads || other.reads,
            writes: self.writes || other.writes,
        }
    }
}

/// By global name, then by the member that follows it; `""` stands for the whole.
type Accesses = HashMap<SmolStr, BTreeMap<SmolStr, Access>>;

#[derive(Clone, Debug, Default)]
pub struct Usage(Option<Rc<Findings>>);

#[derive(Clone, Debug, Default)]
struct Findings {
    accesses: Accesses,
    /// How often the functions of each name declare each parameter or variable.
    locals: HashMap<SmolStr, HashMap<SmolStr, usize>>,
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

impl Usage {
    pub fn analyse(code: &StageCode, memo: &Memo<Usage>) -> Usage {
        let shader = code.used_shader(|_, _| Relayout::default());
        memo.get(shader.text(), || {
            let Ok(tree) = Tree::parse(&shader.tokens) else {
                return Usage(None);
            };
            let mut analysis = Analysis::new(code);
            tree.unit.visit(&mut analysis);
            Usage(Some(Rc::new(analysis.found)))
        })
    }

    /// Whether the code names the item at all, if only for its size.
    pub fn touches(&self, item: &Item) -> bool {
        item.is_used
            && self.accesses().is_none_or(|accesses| {
                item.names()
                    .iter()
                    .any(|name| accesses.contains_key(&name.text))
            })
    }

    pub fn is_known(&self) -> bool {
        self.0.is_some()
    }

    pub fn of_name(&self, name: &str) -> Access {
        let Some(accesses) = self.accesses() else {
            return Access::BOTH;
        };
        accesses
            .get(name)
            .into_iter()
            .flat_map(BTreeMap::values)
            .copied()
            .fold(Access::NONE, BitOr::bitor)
    }

    pub fn of_item(&self, item: &Item) -> Access {
        let names = item.names().into_iter().filter(|_| item.is_used);
        let access = names
            .map(|name| self.of_name(&name.text))
            .fold(Access::NONE, BitOr::bitor);
        let is_read_only = item
            .tokens
            .iter()
            .take_while(|token| token.is_identifier())
            .any(|token| token.is("readonly"));
        Access {
            writes: access.writes && !is_read_only,
            ..access
        }
    }

    /// Whether the code names one member of a block, if only for its length.
    pub fn touches_member(&self, item: &Item, member: &str) -> bool {
        let Some(accesses) = self.accesses() else {
            return true;
        };
        match item.block().and_then(|block| block.instance.as_ref()) {
            Some(instance) => accesses
                .get(&instance.text)
                .is_some_and(|members| members.contains_key(member) || members.contains_key("")),
            None => accesses.contains_key(member),
        }
    }

    /// Whether some function of that name has a parameter or a variable of that name.
    pub fn is_local(&self, function: &str, name: &str) -> bool {
        self.declarations(function, name) > 0
    }

    pub fn is_declared_twice(&self, function: &str, name: &str) -> bool {
        self.declarations(function, name) > 1
    }

    /// The same, with a read of an item that a rewrite has added.
    pub fn with_read_of(&self, item: &Item) -> Usage {
        let mut usage = self.clone();
        for (found, name) in usage.0.iter_mut().zip(item.names()) {
            Rc::make_mut(found)
                .accesses
                .entry(name.text.clone())
                .or_default()
                .insert("".into(), Access::READ);
        }
        usage
    }

    fn declarations(&self, function: &str, name: &str) -> usize {
        self.0.as_ref().map_or(usize::MAX, |found| {
            found
                .locals
                .get(function)
                .and_then(|locals| locals.get(name))
                .copied()
                .unwrap_or(0)
        })
    }

    fn accesses(&self) -> Option<&Accesses> {
        self.0.as_ref().map(|found| &found.accesses)
    }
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
