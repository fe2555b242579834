//! Prints what a stage's `main` reaches as GLSL 4.50, which every driver takes.
//!
//! Structs come first, then globals, then each function after those that it calls. The globals
//! whose initialisers are no constants get their values at the start of `main`.

mod code;
mod names;

pub use names::Names;
pub(crate) use names::variants;

use crate::builtins::{self, INT64_EXTENSION, Origin};
use crate::{
    Expr, FunctionId, Item, Module, Qualifiers, Role, Storage, StructId, Subroutine, Type, Usage,
    VariableId, words,
};
use glslc_syntax::preprocess::Extension;
use glslc_syntax::preprocess::token::spell;
use glslc_syntax::source::Span;
use names::Distinct;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub struct Printed {
    pub text: String,
    /// Where each line comes from; the default span for one that has no place.
    pub lines: Vec<Span>,
}

/// The `#extension` lines that the stage has, and those that its built-ins imply.
pub fn extensions(module: &Module, usage: &Usage) -> Vec<Extension> {
    let of_functions = usage.all.built_ins.values().map(|function| function.origin);
    let variables = usage
        .all
        .variables
        .keys()
        .map(|&id| &module[id])
        .filter(|variable| variable.role == Role::BuiltIn);
    let of_variables = variables.filter_map(|variable| origin_of(module, &variable.name.text));
    let implied = of_functions
        .chain(of_variables)
        .filter_map(|origin| match origin {
            Origin::Implied(name) | Origin::Promoted(name) => Some(name),
            _ => None,
        });
    let span = module
        .main()
        .map(|main| module[main].name.site())
        .unwrap_or_default();
    let mut all = module.dialect.extensions.clone();
    for name in implied.chain(usage.all.has_wide_integers.then_some(INT64_EXTENSION)) {
        if all.iter().all(|known| known.name != name) {
            all.push(Extension {
                name: name.into(),
                behavior: "require".into(),
                span,
            });
        }
    }
    all
}

fn origin_of(module: &Module, variable: &str) -> Option<Origin> {
    builtins::variable(variable, module.stage, &module.dialect).map(|(entry, _)| entry.origin)
}

pub fn stage(module: &Module, usage: &Usage, names: &Names, extensions: &[Extension]) -> Printed {
    let mut printer = Printer::new(module, usage, names);
    printer.line(Span::default(), "#version 450 core");
    for Extension {
        name,
        behavior,
        span,
    } in extensions
    {
        printer.line(*span, &format!("#extension {name} : {behavior}"));
    }
    for pragma in &module.dialect.pragmas {
        printer.line(Span::default(), &format!("#pragma {}", spell(pragma)));
    }
    printer.declarations(&|_| true);
    usage
        .functions()
        .iter()
        .filter(|&&id| module[id].subroutine != Subroutine::Type)
        .for_each(|&id| printer.function(id));
    printer.out
}

/// The stage without its buffers' declarations, which tells whether its own code has changed.
pub fn own_code(module: &Module, usage: &Usage) -> String {
    let names = Names::new([(module, usage)]);
    let mut printer = Printer::new(module, usage, &names);
    let is_buffer = |id: VariableId| {
        matches!(module[id].storage(), Storage::Buffer | Storage::Uniform)
            && module.block_of(&module[id]).is_some()
    };
    printer.declarations(&|id| !is_buffer(id));
    usage
        .functions()
        .iter()
        .for_each(|&id| printer.function(id));
    printer.out.text
}

/// `[2][]`, or nothing for what is no array.
pub(crate) fn brackets(ty: &Type) -> String {
    let each = ty
        .lengths()
        .into_iter()
        .map(|length| length.map_or("[]".into(), |length| format!("[{length}]")));
    each.collect()
}

/// A member's printed name. `is_global` is for a block without an instance name.
pub fn member_name(
    module: &Module,
    names: &Names,
    id: StructId,
    field: u32,
    is_global: bool,
) -> SmolStr {
    let (own, name) = (&module[id], &module[id].fields[field as usize].name);
    match is_global {
        true => names.global(name),
        false if !words::is_taken(&name.text) => name.text.clone(),
        false => Distinct::default().give(&name.text, |name| {
            words::is_taken(name) || own.field(name).is_some()
        }),
    }
}

struct Printer<'a> {
    module: &'a Module,
    usage: &'a Usage,
    names: &'a Names,
    out: Printed,
    indent: usize,
    /// Those of globals and of the present function's variables.
    variables: FxHashMap<VariableId, SmolStr>,
    structs: FxHashMap<StructId, (SmolStr, Vec<SmolStr>)>,
    /// Every printed name outside functions.
    globals: FxHashSet<SmolStr>,
    locals: Distinct,
}

impl<'a> Printer<'a> {
    fn new(module: &'a Module, usage: &'a Usage, names: &'a Names) -> Self {
        let mut printer = Printer {
            module,
            usage,
            names,
            out: Printed {
                text: String::new(),
                lines: Vec::new(),
            },
            indent: 0,
            variables: FxHashMap::default(),
            structs: FxHashMap::default(),
            globals: FxHashSet::default(),
            locals: Distinct::default(),
        };
        let kept: Vec<_> = module
            .declared()
            .filter(|(id, _)| usage.keeps(*id))
            .collect();
        printer.variables = kept
            .iter()
            .filter(|(_, own)| own.role == Role::Global)
            .map(|(id, own)| (*id, names.global(&own.name)))
            .collect();
        printer.globals.extend(printer.variables.values().cloned());
        printer.globals.extend(
            usage
                .functions()
                .iter()
                .map(|&id| names.function(&module[id].name)),
        );
        let nameless: FxHashSet<_> = kept
            .iter()
            .filter(|(_, own)| own.role == Role::NamelessBlock)
            .map(|(_, own)| &own.ty)
            .collect();
        let is_invented = |id: &&StructId| module[**id].scope.is_some() || module[**id].name.is("");
        let (invented, named): (Vec<_>, Vec<_>) = usage.all.structs.iter().partition(is_invented);
        let mut distinct = Distinct::default();
        for id in named.into_iter().chain(invented) {
            let (own, is_nameless) = (&module[id], nameless.contains(&Type::Struct(id)));
            let is_taken = |name: &str| names.is_in_use(name) || printer.globals.contains(name);
            let name = match (is_invented(&&id), own.name.is("")) {
                (false, _) => names.global(&own.name),
                (true, false) => distinct.give(&own.name.text, is_taken),
                (true, true) => distinct.give(&"Unnamed".into(), is_taken),
            };
            let members: Vec<_> = (0..own.fields.len() as u32)
                .map(|field| member_name(module, names, id, field, is_nameless))
                .collect();
            printer.globals.extend(
                members
                    .iter()
                    .filter(|_| is_nameless)
                    .chain([&name])
                    .cloned(),
            );
            printer.structs.insert(id, (name, members));
        }
        printer
    }

    fn line(&mut self, span: Span, text: &str) {
        self.out
            .text
            .extend(std::iter::repeat_n("    ", self.indent.min(16)));
        self.out.text.push_str(text);
        self.out.text.push('\n');
        self.out.lines.push(span);
    }

    fn declarations(&mut self, is_wanted: &dyn Fn(VariableId) -> bool) {
        let (module, usage) = (self.module, self.usage);
        for &id in usage
            .all
            .structs
            .iter()
            .filter(|&&id| !module[id].is_block && !module[id].is_built_in)
        {
            self.members(id, &format!("struct {}", self.structs[&id].0), "");
        }
        for &id in usage
            .functions()
            .iter()
            .filter(|&&id| module[id].subroutine == Subroutine::Type)
        {
            let signature = self.signature(id);
            self.line(module[id].span, &format!("{signature};"));
        }
        for item in &module.items {
            match *item {
                Item::Variable(id) if usage.keeps(id) && is_wanted(id) => self.global(id),
                Item::Layout(ref own) => {
                    let span = own
                        .layout
                        .first()
                        .map(|entry| entry.span)
                        .unwrap_or_default();
                    self.line(span, &format!("{};", qualifiers(own).trim_end()));
                }
                Item::Qualify(flags, id, member)
                    if usage.keeps(id) || module[id].role == Role::BuiltIn =>
                {
                    let variable = Expr::variable(module, id, module[id].name.site());
                    let target = member
                        .into_iter()
                        .fold(variable, |block, field| block.member(module, field));
                    for word in flags.words() {
                        self.line(target.span, &format!("{word} {};", self.text(&target)));
                    }
                }
                _ => {}
            }
        }
    }

    fn members(&mut self, id: StructId, head: &str, tail: &str) {
        let own = &self.module[id];
        self.line(own.name.site(), &format!("{head} {{"));
        self.indent += 1;
        for (field, name) in own.fields.iter().zip(self.structs[&id].1.clone()) {
            self.line(
                field.name.site(),
                &format!(
                    "{}{};",
                    qualifiers(&field.qualifiers),
                    self.declarator(&field.ty, &name)
                ),
            );
        }
        self.indent -= 1;
        self.line(own.name.site(), &format!("}}{tail};"));
    }

    fn global(&mut self, id: VariableId) {
        let variable = &self.module[id];
        let (mut head, name) = (qualifiers(&variable.qualifiers), self.variable(id));
        match variable.ty.innermost() {
            &Type::Struct(block) if self.module[block].is_block => {
                let instance = format!(" {name}{}", brackets(&variable.ty));
                let instance = if variable.role == Role::NamelessBlock {
                    ""
                } else {
                    &instance
                };
                return self.members(
                    block,
                    &format!("{head}{}", self.structs[&block].0),
                    instance,
                );
            }
            Type::Subroutine(_) => head = head.replace("uniform ", "subroutine uniform "),
            _ => {}
        }
        let value = variable
            .initialiser
            .as_ref()
            .filter(|_| !variable.starts_late());
        let value = value
            .map(|value| format!(" = {}", self.argument(value)))
            .unwrap_or_default();
        self.line(
            variable.name.site(),
            &format!("{head}{}{value};", self.declarator(&variable.ty, &name)),
        );
    }

    fn variable(&self, id: VariableId) -> SmolStr {
        let name = &self.module[id].name.text;
        match self.variables.get(&id) {
            Some(given) => given.clone(),
            None if matches!(origin_of(self.module, name), Some(Origin::Promoted(_))) => {
                format!("{name}ARB").into()
            }
            None => name.clone(),
        }
    }

    fn type_name(&self, ty: &Type) -> String {
        match ty.innermost() {
            Type::Struct(id) if let Some((name, _)) = self.structs.get(id) => {
                format!("{name}{}", brackets(ty))
            }
            Type::Subroutine(id) => format!(
                "{}{}",
                self.names.function(&self.module[*id].name),
                brackets(ty)
            ),
            _ => self.module.type_name(ty),
        }
    }

    fn declarator(&self, ty: &Type, name: &str) -> String {
        format!("{} {name}{}", self.type_name(ty.innermost()), brackets(ty))
    }

    /// Names the variable, and declares it.
    fn local(&mut self, id: VariableId) -> String {
        let variable = &self.module[id];
        let wanted = if variable.name.is("") {
            &"unnamed".into()
        } else {
            &variable.name.text
        };
        let name = self.locals.give(wanted, |name| {
            self.names.is_in_use(name) && !name.starts_with("gl_") || self.globals.contains(name)
        });
        self.variables.insert(id, name.clone());
        format!(
            "{}{}",
            qualifiers(&variable.qualifiers),
            self.declarator(&variable.ty, &name)
        )
    }

    fn signature(&mut self, id: FunctionId) -> String {
        let function = &self.module[id];
        self.locals = Distinct::default();
        let mut parameters = Vec::new();
        for &parameter in &function.parameters {
            let own = &self.module[parameter];
            parameters.push(match function.verbatim {
                Some(_) => format!(
                    "{}{}",
                    qualifiers(&own.qualifiers),
                    self.declarator(&own.ty, &own.name.text)
                ),
                None => self.local(parameter),
            });
        }
        let subroutine = match &function.subroutine {
            Subroutine::No => String::new(),
            Subroutine::Type => "subroutine ".into(),
            Subroutine::Of(types) => {
                let types: Vec<_> = types
                    .iter()
                    .map(|&ty| self.type_name(&Type::Subroutine(ty)))
                    .collect();
                format!("subroutine({}) ", types.join(", "))
            }
        };
        let (head, name) = (
            qualifiers(&function.qualifiers),
            self.names.function(&function.name),
        );
        format!(
            "{head}{subroutine}{} {name}({})",
            self.type_name(&function.result),
            parameters.join(", ")
        )
    }

    fn function(&mut self, id: FunctionId) {
        let (module, signature) = (self.module, self.signature(id));
        let (function, span) = (&module[id], module[id].name.site());
        if !function.is_defined() {
            return self.line(span, &format!("{signature};"));
        }
        self.line(span, &format!("{signature} {{"));
        self.indent += 1;
        let is_main = module.main() == Some(id);
        for (global, variable) in module.declared().take_while(|_| is_main) {
            if let Some(value) = variable
                .initialiser
                .as_ref()
                .filter(|_| self.usage.keeps(global) && variable.starts_late())
            {
                self.line(
                    value.span,
                    &format!("{} = {};", self.variable(global), self.argument(value)),
                );
            }
        }
        match &function.verbatim {
            Some(verbatim) => self.verbatim(&verbatim.tokens),
            None => self.statements(function.statements()),
        }
        self.indent -= 1;
        self.line(span, "}");
    }
}

/// With a space after each word.
pub fn qualifiers(own: &Qualifiers) -> String {
    let mut text = String::new();
    for (index, entry) in own.layout.iter().enumerate() {
        text += if index == 0 { "layout(" } else { ", " };
        text += &entry.name;
        entry
            .value
            .iter()
            .for_each(|value| text += &format!(" = {value}"));
    }
    text += if text.is_empty() { "" } else { ") " };
    let words = own.flags.words().chain([own.storage.word()]);
    words
        .filter(|word| !word.is_empty())
        .fold(text, |text, word| text + word + " ")
}
