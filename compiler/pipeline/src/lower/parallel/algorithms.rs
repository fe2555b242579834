//! Fills in the GLSL of `library/parallel/` for one call.

use super::operands::{Array, Each, Scope, misuse};
use super::sizes::MAX_MERGED;
use crate::app::StageCode;
use crate::graph::resources::buffers::Buffers;
use crate::library::parallel_source as source;
use glslc_plan::{Scalar, ValueType};
use glslc_semantics::{Body, Module, StatementKind, Surroundings, Type};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::token::{Token, closing, split};

pub const LOCAL_SIZE: u64 = 64;

const ADD: &str = "a + b";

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

#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    Reduce,
    Scan,
    MergeSort,
    RadixSort,
}

/// What a call's sizes depend on.
pub struct Work {
    pub algorithm: Algorithm,
    /// All of one length; never empty.
    pub inputs: Vec<Array>,
    /// At least as long.
    pub outputs: Vec<Array>,
    /// The inputs' length, as the app is built.
    pub count: u64,
    /// A sort's key calls a function, which may loop.
    pub key_has_call: bool,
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
    buffers: Option<&Buffers>,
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
        buffers,
        words: Vec::new(),
        declarations: Vec::new(),
        work: Work {
            algorithm: Algorithm::Reduce,
            inputs: Vec::new(),
            outputs: Vec::new(),
            count: 1,
            key_has_call: false,
            scratch: format!("GlslcParallel{program}"),
            spares: Vec::new(),
        },
    };
    let sources = match (name.text.as_str(), arguments) {
        ("PARALLEL_SUM", [values, result]) => writer.reduce(values, result, ADD),
        ("PARALLEL_MIN", [values, result]) => writer.reduce(values, result, "min(a, b)"),
        ("PARALLEL_MAX", [values, result]) => writer.reduce(values, result, "max(a, b)"),
        ("PARALLEL_PREFIX_SUM", [values, sums]) => writer.prefix_sum(values, sums),
        ("PARALLEL_COMPACT", [items, keep, kept, count]) => {
            writer.compact(items, keep, kept, count)
        }
        ("PARALLEL_SORT", [keys]) => writer.sort(keys, arguments, true),
        ("PARALLEL_SORT_PAIRS", [keys, _]) => writer.sort(keys, arguments, false),
        ("PARALLEL_SORT_BY", [items, key]) => writer.sort(key, &[items], false),
        // A macro of the app's has supplied a comma.
        _ => Err(name.fault(
            Code::BadMacroCall,
            format!("`{}` has too many arguments", name.text),
        )),
    }?;
    writer.measure()?;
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
    /// `None` if a fault elsewhere hides their sizes.
    buffers: Option<&'a Buffers>,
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
        // Small teams suit caches. But the order decides how a sum of floats rounds, and apps rely
        // on the order that one team of all invocations gives.
        let is_real = |ty: ValueType| matches!(ty.scalar, Scalar::Float | Scalar::Double);
        let rounds = combine == ADD && ty.value().is_some_and(is_real);
        self.set("TEAM", if rounds { "0x40000000u" } else { "16u" });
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
        self.work.inputs = input.arrays;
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

    fn sort(
        &mut self,
        key: &[Token],
        moved: &[&[Token]],
        moves_only_keys: bool,
    ) -> Result<Sources> {
        let Each { ty, has_call, .. } = self.read("KEY", key)?;
        self.work.key_has_call = has_call;
        if ![Type::UINT, Type::INT, Type::FLOAT].contains(&ty) && !ty.is_unknown() {
            let ty = self.scope.module.type_name(&ty);
            return Err(misuse(
                key,
                format!("holds `{ty}`, but a key is a `uint`, an `int` or a `float`"),
            )
            .help("`PARALLEL_SORT_BY(items, items[].member)` sorts by a part of each element"));
        }
        let moved = moved.iter().map(|array| self.scope.output(array));
        let moved = moved.collect::<Result<Vec<_>>>()?;
        let arrays = moved.iter().flat_map(|each| &each.arrays);
        self.work.inputs.extend(arrays.cloned());
        self.measure()?;
        if self.work.count <= MAX_MERGED {
            self.work.algorithm = Algorithm::MergeSort;
            moved.iter().for_each(|each| self.carry(each, each));
            return Ok(&[source::SORT_ORDER, source::SORT_ITEMS, source::MERGE_SORT]);
        }
        self.work.algorithm = Algorithm::RadixSort;
        self.set("COUNTS", &self.work.counts_block());
        self.set("KEY_RUNS", &format!("{}u", self.work.key_runs()));
        if !moves_only_keys {
            self.set("ENTRY", "uvec2");
            self.set("ENTRY_WORDS", "2u");
            moved.iter().for_each(|each| self.carry(each, each));
            return Ok(&[source::SORT_ORDER, source::SORT_ITEMS, source::RADIX_SORT]);
        }
        let (to_bits, from_bits) = match self.scope.module.type_name(&ty) {
            _ if ty == Type::FLOAT => ("floatBitsToUint", "uintBitsToFloat".into()),
            integer => ("uint", integer),
        };
        self.set("ENTRY", "uint");
        self.set("ENTRY_WORDS", "1u");
        self.set("TO_BITS", to_bits);
        self.set("FROM_BITS", &from_bits);
        Ok(&[source::SORT_ORDER, source::SORT_KEYS, source::RADIX_SORT])
    }

    fn measure(&mut self) -> Result<()> {
        if let Some(buffers) = self.buffers {
            self.work.count = self.work.built_length(buffers)?;
        }
        Ok(())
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

    fn read(&mut self, word: &'static str, argument: &[Token]) -> Result<Each> {
        let each = self.scope.each(argument)?;
        self.words.push((word, each.code.clone()));
        self.work.inputs.extend_from_slice(&each.arrays);
        Ok(each)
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
        self.work.spares.push(block);
    }

    fn finish(mut self, sources: Sources, around: Surroundings) -> (Module, Work) {
        self.set("CHUNK", &format!("{}u", self.work.chunk()));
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
        if let Some(id) = module.library_function("glslc_length") {
            let length = self.work.least_length(self.name.site());
            let result = StatementKind::Return(length);
            module[id].body = Body::Read(vec![result.at(self.name.site())]);
        }
        (module, self.work)
    }
}
