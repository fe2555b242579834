//! Fills in the GLSL of `library/parallel/` for one call.

use super::operands::{Array, Each, Scope, misuse};
use crate::app::StageCode;
use crate::library::parallel_source as source;
use glslc_plan::{Scalar, ValueType};
use glslc_semantics::{Body, Module, Op, StatementKind, Surroundings, Type};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::token::{Token, closing, split};
use std::collections::HashSet;

pub const LOCAL_SIZE: u64 = 64;

const NAMES: [&str; 8] = [
    "PARALLEL_SUM",
    "PARALLEL_MIN",
    "PARALLEL_MAX",
    "PARALLEL_PREFIX_SUM",
    "PARALLEL_COMPACT",
    "PARALLEL_SORT",
    "PARALLEL_SORT_PAIRS",
    "PARALLEL_SORT_BY",
];

#[derive(Clone, Copy)]
pub enum Algorithm {
    Reduce,
    Scan,
    Sort,
}

impl Algorithm {
    /// The elements that one invocation takes; a power of two.
    pub fn chunk(self) -> u64 {
        match self {
            Algorithm::Reduce | Algorithm::Scan => 32,
            Algorithm::Sort => 16,
        }
    }
}

/// What a call's sizes depend on.
pub struct Work {
    pub algorithm: Algorithm,
    /// All of one length; never empty.
    pub inputs: Vec<Array>,
    /// At least as long.
    pub outputs: Vec<Array>,
    /// The block in which the algorithm works.
    pub scratch: String,
    /// The blocks that hold a copy of an input.
    pub spares: Vec<String>,
}

/// The stage for a call, which is given from its name through its `)`.
pub fn write(
    call: &[Token],
    shared: &StageCode,
    program: usize,
    around: Surroundings,
) -> Result<(Module, Work)> {
    let (name, inside) = (&call[0], &call[2..call.len() - 1]);
    if closing(call, 1) != Some(call.len() - 1) {
        return Err(misuse(inside, "has a bracket without its partner"));
    }
    let arguments: &[_] = &Vec::from_iter(split(inside, ","));
    if !name.is_library {
        return Err(not_a_macro(name));
    }
    if arguments.iter().any(|argument| argument.is_empty()) {
        let message = format!("an argument of `{}` is empty", name.text);
        return Err(name.fault(Code::BadParallelCall, message));
    }
    let mut writer = Writer {
        name,
        scope: Scope::new(shared, name, around),
        words: Vec::new(),
        declarations: Vec::new(),
        work: Work {
            algorithm: Algorithm::Reduce,
            inputs: Vec::new(),
            outputs: Vec::new(),
            scratch: format!("GlslcParallel{program}"),
            spares: Vec::new(),
        },
    };
    let sources = match (name.text.as_str(), arguments) {
        ("PARALLEL_SUM", [values, result]) => writer.reduce(values, result, "a + b"),
        ("PARALLEL_MIN", [values, result]) => writer.reduce(values, result, "min(a, b)"),
        ("PARALLEL_MAX", [values, result]) => writer.reduce(values, result, "max(a, b)"),
        ("PARALLEL_PREFIX_SUM", [values, sums]) => writer.prefix_sum(values, sums),
        ("PARALLEL_COMPACT", [items, keep, kept, count]) => {
            writer.compact(items, keep, kept, count)
        }
        ("PARALLEL_SORT" | "PARALLEL_SORT_PAIRS", [keys, ..]) => writer.sort(keys, arguments),
        ("PARALLEL_SORT_BY", [items, key]) => writer.sort(key, &[items]),
        // A macro of the app's has supplied a comma.
        _ => Err(name.fault(
            Code::BadMacroCall,
            format!("`{}` has too many arguments", name.text),
        )),
    }?;
    Ok(writer.finish(sources, around))
}

fn not_a_macro(name: &Token) -> Diagnostic {
    let fault = |message| name.fault(Code::UnknownName, message);
    let unknown = fault(format!("`<parallel>` has no `{}`", name.text));
    match NAMES
        .iter()
        .find(|known| known.eq_ignore_ascii_case(&name.text))
    {
        Some(known) if name.is(known) => {
            fault(format!("`{known}` is not declared")).help("add `#include <parallel>` above it")
        }
        Some(known) => unknown.did_you_mean(known),
        None => unknown.suggest_or_list(&name.text, "calls", &NAMES),
    }
}

struct Writer<'a> {
    /// All generated code is blamed on the call.
    name: &'a Token,
    scope: Scope<'a>,
    /// What stands for each word in capitals.
    words: Vec<(&'static str, Vec<Token>)>,
    declarations: Vec<Token>,
    work: Work,
}

type Sources = &'static [&'static str];

impl Writer<'_> {
    fn reduce(&mut self, values: &[Token], result: &[Token], combine: &str) -> Result<Sources> {
        self.read("VALUE", values)?;
        let ty = self.scope.result(result)?;
        self.set_number_type(&ty, result)?;
        self.words.push(("RESULT", result.to_vec()));
        self.set("COMBINE", combine);
        Ok(&[source::REDUCE])
    }

    fn prefix_sum(&mut self, values: &[Token], sums: &[Token]) -> Result<Sources> {
        self.work.algorithm = Algorithm::Scan;
        self.read("VALUE", values)?;
        let output = self.scope.output(sums)?;
        self.set_number_type(&output.ty, sums)?;
        self.words.push(("OUTPUT", output.code));
        self.work.outputs = output.arrays;
        Ok(&[source::PREFIX_SUM, source::SCAN])
    }

    fn compact(
        &mut self,
        items: &[Token],
        keep: &[Token],
        kept: &[Token],
        count: &[Token],
    ) -> Result<Sources> {
        self.work.algorithm = Algorithm::Scan;
        let (input, output) = (self.scope.elements(items)?, self.scope.output(kept)?);
        if output.ty != input.ty {
            let [held, given] = [&output.ty, &input.ty].map(|ty| self.scope.module.type_name(ty));
            return Err(misuse(
                kept,
                format!("holds `{held}`, but the items are `{given}`"),
            ));
        }
        self.carry(&input, &output);
        self.work.outputs = output.arrays;
        self.read("KEEP", keep)?;
        let count_type = self.scope.result(count)?;
        let count_type = self.scope.module.type_name(&count_type);
        if !matches!(count_type.as_str(), "uint" | "int") {
            return Err(misuse(
                count,
                format!("is a `{count_type}`, but a count is a `uint` or an `int`"),
            ));
        }
        self.words.push(("RESULT", count.to_vec()));
        self.set("COUNT_TYPE", &count_type);
        self.set("TYPE", "uint");
        Ok(&[source::COMPACT, source::SCAN])
    }

    fn sort(&mut self, key: &[Token], moved: &[&[Token]]) -> Result<Sources> {
        self.work.algorithm = Algorithm::Sort;
        let ty = self.read("KEY", key)?;
        if ![Type::UINT, Type::INT, Type::FLOAT].contains(&ty) && !ty.is_unknown() {
            let ty = self.scope.module.type_name(&ty);
            return Err(misuse(
                key,
                format!("holds `{ty}`, but a key is a `uint`, an `int` or a `float`"),
            )
            .help("`PARALLEL_SORT_BY(items, items[].member)` sorts by a part of each element"));
        }
        for array in moved {
            let each = self.scope.output(array)?;
            self.carry(&each, &each);
        }
        Ok(&[source::SORT])
    }

    fn set(&mut self, word: &'static str, code: &str) {
        self.words.push((word, self.name.with_code(code)));
    }

    fn set_number_type(&mut self, ty: &Type, argument: &[Token]) -> Result<()> {
        let is_number = |ty: ValueType| ty.scalar != Scalar::Bool && ty.columns == 1;
        let (holds_numbers, ty) = (
            ty.value().is_some_and(is_number),
            self.scope.module.type_name(ty),
        );
        if !holds_numbers {
            return Err(misuse(
                argument,
                format!("holds `{ty}`, but a result is a number or a vector of numbers"),
            ));
        }
        self.set("TYPE", &ty);
        Ok(())
    }

    fn read(&mut self, word: &'static str, argument: &[Token]) -> Result<Type> {
        let each = self.scope.each(argument)?;
        self.words.push((word, each.code));
        self.work.inputs.extend(each.arrays);
        Ok(each.ty)
    }

    /// Has `STASH` copy an element to a spare array, and `RESTORE` from there to `target`.
    fn carry(&mut self, source: &Each, target: &Each) {
        let number = self.work.spares.len();
        let block = format!("{}Spare{number}", self.work.scratch);
        let code = |text: &str| self.name.with_code(text);
        let spare = code(&format!("glslc_spare{number}[glslc_spare]"));
        let assign = |to: &[Token], from: &[Token]| [to, &code("="), from, &code(";")].concat();
        self.words.push(("STASH", assign(&spare, &source.code)));
        self.words.push(("RESTORE", assign(&target.code, &spare)));
        let ty = match source.ty {
            Type::Struct(id) => vec![self.scope.module[id].name.clone()],
            _ => code(&self.scope.module.type_name(&source.ty)),
        };
        let opening = code(&format!("layout(std430) buffer {block} {{"));
        (self.declarations)
            .extend([opening, ty, code(&format!("glslc_spare{number}[]; }};"))].concat());
        self.work.inputs.extend_from_slice(&source.arrays);
        self.work.spares.push(block);
    }

    fn finish(mut self, sources: Sources, around: Surroundings) -> (Module, Work) {
        self.set("CHUNK", &format!("{}u", self.work.algorithm.chunk()));
        self.set("SCRATCH", &self.work.scratch.clone());
        let mut code = self.declarations;
        let sources = [source::COMMON].iter().chain(sources);
        for token in sources.flat_map(|text| self.name.with_code(&text.replace('\r', ""))) {
            let mut fillings = self
                .words
                .iter()
                .filter(|(word, _)| token.is(word))
                .peekable();
            match fillings.peek() {
                Some(_) => code.extend(fillings.flat_map(|(_, tokens)| tokens).cloned()),
                None => code.push(token),
            }
        }
        let mut module = self.scope.module.extended(&code, around);
        if let Some(id) = module.library_function("glslc_length")
            && let Some(least) = module.library_function("glslc_least")
        {
            let mut seen = HashSet::new();
            let arrays = self.work.inputs.iter().chain(&self.work.outputs);
            let lengths = arrays.filter(|own| seen.insert(&own.text)).map(|own| {
                let length = own.expr.clone().wrap(Op::Length, None, Type::INT);
                length.converted(&Type::UINT)
            });
            let length = lengths.reduce(|a, b| a.wrap(Op::Call(least), Some(b), Type::UINT));
            let result = StatementKind::Return(length);
            module[id].body = Body::Read(vec![result.at(self.name.site())]);
        }
        (module, self.work)
    }
}
