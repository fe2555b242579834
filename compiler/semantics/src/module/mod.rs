//! One stage: its declarations in tables, and its functions as trees.

mod faults;
mod rewrite;

pub use faults::{Fault, NameKind, UnknownName};

use crate::{Constant, Dialect, Expr, Flags, Qualifiers, Stages, Statement, Storage, Type};
use glslc_plan::Stage;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

macro_rules! table {
    ($id:ident, $entry:ident, $field:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub(crate) u32);

        impl Index<$id> for Module {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Module {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                Rc::make_mut(&mut self.$field[id.0 as usize])
            }
        }

        impl Module {
            pub fn $field(&self) -> impl Iterator<Item = ($id, &$entry)> {
                (0..).map($id).zip(self.$field.iter().map(Rc::as_ref))
            }

            pub fn $add(&mut self, entry: $entry) -> $id {
                self.$field.push(Rc::new(entry));
                $id(self.$field.len() as u32 - 1)
            }
        }
    };
}

table!(VariableId, Variable, variables, add_variable);
table!(FunctionId, Function, functions, add_function);
table!(StructId, Struct, structs, add_struct);

/// A copy shares all entries with its original, until one is changed.
#[derive(Clone, Debug)]
pub struct Module {
    pub stage: Stage,
    pub dialect: Rc<Dialect>,
    /// The declarations whose order matters. Structs and functions are printed where they are needed.
    pub items: Vec<Item>,
    /// Those outside all functions' bodies.
    pub faults: Vec<Fault>,
    /// Each name in the code that has been read, with what it means.
    pub references: Rc<Vec<Reference>>,
    /// The names in declarations that could not be parsed, which may be all that is wrong with their uses.
    pub lost_names: FxHashSet<SmolStr>,
    /// Some declaration could not be read.
    pub is_incomplete: bool,
    variables: Vec<Rc<Variable>>,
    functions: Vec<Rc<Function>>,
    structs: Vec<Rc<Struct>>,
    pub(crate) globals: Rc<Globals>,
}

/// The app's names hide the library's, but only from the app.
#[derive(Clone, Debug, Default)]
pub(crate) struct Globals {
    pub app: FxHashMap<SmolStr, Symbol>,
    pub library: FxHashMap<SmolStr, Symbol>,
    /// The `gl_…` variables that the code has named.
    pub built_in: FxHashMap<SmolStr, VariableId>,
    /// By name, storage, and whether it is the library's.
    pub blocks: FxHashMap<(SmolStr, &'static str, bool), StructId>,
    /// From lines such as `layout(row_major) uniform;`.
    pub uniform_defaults: Qualifiers,
    pub buffer_defaults: Qualifiers,
}

#[derive(Clone, Debug)]
pub enum Item {
    Variable(VariableId),
    /// Such as `layout(local_size_x = 8) in;`.
    Layout(Qualifiers),
    /// Such as `invariant gl_Position;`, with the member if that is in a block.
    Qualify(Flags, VariableId, Option<u32>),
}

/// What a name means.
#[derive(Clone, Debug)]
pub enum Symbol {
    Variable(VariableId),
    /// Of a block that has no instance name.
    Member(VariableId, u32),
    Struct(StructId),
    Functions(Vec<FunctionId>),
    SubroutineType(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Global,
    /// With the text in which it can be named.
    Local(Span),
    /// A `gl_…` variable, also one that the app declares again.
    BuiltIn,
    /// A block without an instance name. It has its block's.
    NamelessBlock,
}

/// A variable, a parameter, or a block, whose type is a struct with `is_block`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Token,
    pub ty: Type,
    pub role: Role,
    pub qualifiers: Qualifiers,
    /// A global's. A local's is in its statement.
    pub initialiser: Option<Expr>,
    /// Whether its name is a constant expression.
    pub is_constant: bool,
    pub value: Option<Constant>,
}

impl Variable {
    pub fn new(name: Token, ty: Type, role: Role) -> Variable {
        let qualifiers = Qualifiers::default();
        Variable {
            name,
            ty,
            role,
            qualifiers,
            initialiser: None,
            is_constant: false,
            value: None,
        }
    }

    pub fn storage(&self) -> Storage {
        self.qualifiers.storage
    }

    pub fn has(&self, flags: Flags) -> bool {
        self.qualifiers.flags.intersects(flags)
    }

    pub fn is_local(&self) -> bool {
        matches!(self.role, Role::Local(_))
    }

    pub fn is_library(&self) -> bool {
        self.name.is_library
    }

    /// Whether it is a global that gets its value in `main`.
    pub(crate) fn starts_late(&self) -> bool {
        let may_change = self.storage() == Storage::Private && !self.has(Flags::CONST);
        may_change && (self.initialiser.as_ref()).is_some_and(|value| !value.is_constant)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Struct {
    /// Empty if it has none.
    pub name: Token,
    pub fields: Vec<Field>,
    pub is_block: bool,
    /// One that GLSL itself declares, such as `gl_PerVertex`.
    pub is_built_in: bool,
    /// With the text in which it can be named, if it is declared in a function.
    pub scope: Option<Span>,
    /// The initialisers of a storage block, each with its member's number.
    pub first_values: Vec<(u32, Constant)>,
    pub(crate) size: crate::weight::Size,
    pub(crate) by_name: FxHashMap<SmolStr, u32>,
}

impl Struct {
    pub fn field(&self, name: &str) -> Option<u32> {
        self.by_name.get(name).copied()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: Token,
    pub ty: Type,
    pub qualifiers: Qualifiers,
}

/// All the prototypes of one overload, and its definition.
#[derive(Clone, Debug)]
pub struct Function {
    /// In its definition, if it has one.
    pub name: Token,
    pub result: Type,
    pub qualifiers: Qualifiers,
    pub parameters: Vec<VariableId>,
    pub subroutine: Subroutine,
    pub body: Body,
    /// Where glsl-lang could not parse the body, this is printed in its place.
    pub verbatim: Option<Rc<Verbatim>>,
    /// From its result's type to its last brace.
    pub span: Span,
    /// Of its body, in tokens.
    pub length: u32,
    /// Those in its body.
    pub faults: Vec<Fault>,
    /// The stages that have all that its own body uses.
    pub stages: Stages,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subroutine {
    No,
    /// It declares a subroutine type.
    Type,
    /// It can be called through a uniform of one of these types.
    Of(Vec<FunctionId>),
}

#[derive(Clone, Debug)]
pub enum Body {
    Missing,
    /// The library's functions are read only once something calls them. These are all its tokens.
    Unread(Rc<[Token]>),
    Read(Vec<Statement>),
}

/// Code that only a driver can judge, with all that its words may refer to.
#[derive(Clone, Debug)]
pub struct Verbatim {
    pub tokens: Vec<Token>,
    pub mentions: Vec<Symbol>,
}

impl Function {
    pub fn new(name: Token, result: Type, parameters: Vec<VariableId>, body: Body) -> Function {
        Function {
            span: name.site(),
            name,
            result,
            qualifiers: Qualifiers::default(),
            parameters,
            subroutine: Subroutine::No,
            body,
            verbatim: None,
            length: 0,
            faults: Vec::new(),
            stages: Stages::ALL,
        }
    }

    pub fn statements(&self) -> &[Statement] {
        match &self.body {
            Body::Read(statements) => statements,
            _ => &[],
        }
    }

    pub fn statements_mut(&mut self) -> Option<&mut Vec<Statement>> {
        match &mut self.body {
            Body::Read(statements) => Some(statements),
            _ => None,
        }
    }

    pub fn is_defined(&self) -> bool {
        !matches!(self.body, Body::Missing)
    }

    pub fn is_library(&self) -> bool {
        self.name.is_library
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Variable(VariableId),
    Field(StructId, u32),
    /// A struct, or a block by its own name.
    Struct(StructId),
    Function(FunctionId),
    BuiltInFunction(&'static str),
}

/// A declaration or a use.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// Where the name is written, which may be in a macro's definition.
    pub span: Span,
    pub target: Target,
}

impl Module {
    pub(crate) fn empty(stage: Stage, dialect: Dialect) -> Module {
        Module {
            stage,
            dialect: Rc::new(dialect),
            items: Vec::new(),
            faults: Vec::new(),
            references: Rc::default(),
            lost_names: FxHashSet::default(),
            is_incomplete: false,
            variables: Vec::new(),
            functions: Vec::new(),
            structs: Vec::new(),
            globals: Rc::default(),
        }
    }

    /// Takes another stage's entries in place of its own equal ones. Every stage sees all shared
    /// blocks, so the memory would otherwise grow with blocks times stages.
    pub(crate) fn share_with(&mut self, other: &Module) {
        for (own, theirs) in self.structs.iter_mut().zip(&other.structs) {
            if own == theirs {
                *own = theirs.clone();
            }
        }
        let ids = |module: &Module| {
            module
                .declared()
                .map(|(id, _)| id.0 as usize)
                .collect::<Vec<_>>()
        };
        for (own, theirs) in ids(self).into_iter().zip(ids(other)) {
            let (own, theirs) = (&mut self.variables[own], &other.variables[theirs]);
            let is_plain = |one: &Variable| one.initialiser.is_none() && !one.is_constant;
            if is_plain(own)
                && is_plain(theirs)
                && (&own.name, &own.ty, own.role, &own.qualifiers)
                    == (&theirs.name, &theirs.ty, theirs.role, &theirs.qualifiers)
            {
                *own = theirs.clone();
            }
        }
    }

    /// What the app means by that name at the end of the stage.
    pub fn global(&self, name: &str) -> Option<&Symbol> {
        (self.globals.app.get(name)).or_else(|| self.globals.library.get(name))
    }

    /// Every global name; the app's first.
    pub fn global_names(&self) -> impl Iterator<Item = (&SmolStr, &Symbol)> {
        let Globals { app, library, .. } = &*self.globals;
        app.iter()
            .chain(library.iter().filter(|(name, _)| !app.contains_key(*name)))
    }

    pub fn library_variable(&self, name: &str) -> Option<VariableId> {
        match self.globals.library.get(name)? {
            Symbol::Variable(id) | Symbol::Member(id, _) => Some(*id),
            _ => None,
        }
    }

    /// Its first overload.
    pub fn library_function(&self, name: &str) -> Option<FunctionId> {
        match self.globals.library.get(name)? {
            Symbol::Functions(overloads) => overloads.first().copied(),
            _ => None,
        }
    }

    /// `None` unless the code names it.
    pub fn built_in(&self, name: &str) -> Option<VariableId> {
        self.globals.built_in.get(name).copied()
    }

    pub fn main(&self) -> Option<FunctionId> {
        let Symbol::Functions(overloads) = self.global("main")? else {
            return None;
        };
        overloads.iter().copied().find(|&id| self[id].is_defined())
    }

    /// The global variables and blocks, in order.
    pub fn declared(&self) -> impl Iterator<Item = (VariableId, &Variable)> + Clone {
        self.items.iter().filter_map(|item| match item {
            Item::Variable(id) => Some((*id, &self[*id])),
            _ => None,
        })
    }

    /// The block that a variable is, or is an array of.
    pub fn block_of(&self, variable: &Variable) -> Option<&Struct> {
        match variable.ty.innermost() {
            Type::Struct(id) => Some(&self[*id]).filter(|block| block.is_block),
            _ => None,
        }
    }

    /// What all lines such as `layout(triangles) in;` say together.
    pub fn stage_layout(&self, storage: Storage) -> Qualifiers {
        let layout = self.items.iter().flat_map(|item| match item {
            Item::Layout(own) if own.storage == storage => &own.layout[..],
            _ => &[],
        });
        Qualifiers {
            storage,
            layout: layout.cloned().collect(),
            ..Qualifiers::default()
        }
    }

    /// `None` until the stage states a side of it.
    pub fn local_size(&self) -> Option<[u32; 3]> {
        let layout = self.stage_layout(Storage::In);
        let sides =
            ["local_size_x", "local_size_y", "local_size_z"].map(|side| layout.number(side));
        (sides != [None; 3]).then(|| sides.map(|side| side.unwrap_or(1)))
    }

    /// As a message names it.
    pub fn type_name(&self, ty: &Type) -> String {
        let base = match ty.innermost() {
            Type::Void => "void".into(),
            Type::Value(ty) => ty.to_string(),
            Type::Texture(ty) => ty.to_string(),
            Type::AtomicCounter => "atomic_uint".into(),
            Type::Struct(id) if self[*id].name.is("") => "struct".into(),
            Type::Struct(id) => self[*id].name.text.to_string(),
            Type::Subroutine(id) => self[*id].name.text.to_string(),
            Type::Foreign(name) => name.to_string(),
            Type::Unknown | Type::Array(..) => "?".into(),
        };
        base + &crate::print::brackets(ty)
    }

    /// `float f(vec2 at, out int count)`.
    pub fn signature(&self, id: FunctionId) -> String {
        let parameter = |&id: &VariableId| {
            let (variable, ty) = (&self[id], self.type_name(&self[id].ty));
            let words = [variable.storage().word(), &ty, &variable.name.text];
            words.join(" ").trim().to_string()
        };
        let function = &self[id];
        let parameters: Vec<_> = function.parameters.iter().map(parameter).collect();
        let result = self.type_name(&function.result);
        format!("{result} {}({})", function.name.text, parameters.join(", "))
    }
}
