//! Fills in the GLSL of `library/parallel/` for one call.

use super::operands::{Array, Each, Scope, misuse};
use crate::library::parallel_source as source;
use crate::stage::item::Item;
use crate::stage::types::value_type;
use glslc_plan::{Scalar, ValueType};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::token::{Token, closing, split};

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

/// The code of a call, from its name through its `)`, that sees those items.
pub fn write(call: &[Token], items: &[Item], program: usize) -> Result<(Vec<Token>, Work)> {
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
        scope: Scope(items),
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
    Ok(writer.finish(sources))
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
        let (output, ty) = self.scope.output(sums)?;
        self.set_number_type(&ty, sums)?;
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
        let (input, ty) = self.scope.elements(items)?;
        let (output, kept_type) = self.scope.output(kept)?;
        if kept_type != ty {
            return Err(misuse(
                kept,
                format!("holds `{kept_type}`, but the items are `{ty}`"),
            ));
        }
        self.carry(&input, &output, &ty);
        self.work.outputs = output.arrays;
        self.read("KEEP", keep)?;
        let count_type = self.scope.result(count)?;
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
        self.read("KEY", key)?;
        // The type of any other expression is the driver's to judge.
        if let Ok((_, ty)) = self.scope.elements(key)
            && !matches!(ty.as_str(), "uint" | "int" | "float")
        {
            return Err(misuse(
                key,
                format!("holds `{ty}`, but a key is a `uint`, an `int` or a `float`"),
            )
            .help("`PARALLEL_SORT_BY(items, items[].member)` sorts by a part of each element"));
        }
        for array in moved {
            let (each, ty) = self.scope.output(array)?;
            self.carry(&each, &each, &ty);
        }
        Ok(&[source::SORT])
    }

    fn set(&mut self, word: &'static str, code: &str) {
        self.words.push((word, self.name.with_code(code)));
    }

    fn set_number_type(&mut self, ty: &str, argument: &[Token]) -> Result<()> {
        let is_number = |ty: ValueType| ty.scalar != Scalar::Bool && ty.columns == 1;
        if !value_type(ty).is_some_and(is_number) {
            return Err(misuse(
                argument,
                format!("holds `{ty}`, but a result is a number or a vector of numbers"),
            ));
        }
        self.set("TYPE", ty);
        Ok(())
    }

    fn read(&mut self, word: &'static str, argument: &[Token]) -> Result<()> {
        let each = self.scope.each(argument)?;
        self.words.push((word, each.code));
        self.work.inputs.extend(each.arrays);
        Ok(())
    }

    /// Has `STASH` copy an element to a spare array, and `RESTORE` from there to `target`.
    fn carry(&mut self, source: &Each, target: &Each, ty: &str) {
        let number = self.work.spares.len();
        let block = format!("{}Spare{number}", self.work.scratch);
        let code = |text: &str| self.name.with_code(text);
        let spare = code(&format!("glslc_spare{number}[glslc_spare]"));
        let assign = |to: &[Token], from: &[Token]| [to, &code("="), from, &code(";")].concat();
        self.words.push(("STASH", assign(&spare, &source.code)));
        self.words.push(("RESTORE", assign(&target.code, &spare)));
        self.declarations.extend(code(&format!(
            "layout(std430) buffer {block} {{ {ty} glslc_spare{number}[]; }};"
        )));
        self.work.inputs.extend_from_slice(&source.arrays);
        self.work.spares.push(block);
    }

    fn finish(mut self, sources: Sources) -> (Vec<Token>, Work) {
        self.words
            .push(("ARRAY", self.work.inputs[0].tokens.clone()));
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
        (code, self.work)
    }
}
