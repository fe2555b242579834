//! Reads a call's arguments: the arrays that they go over, and the types of the places they name.

use crate::app::StageCode;
use glslc_semantics::{
    Expr, Module, Op, Role, Storage, Surroundings, Type, Variable, VariableId, verdict,
};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::token::{Token, span_of, spell};
use glslc_syntax::source::Span;
use smol_str::SmolStr;

/// The parameter that stands in each `[]`.
const INDEX: &str = "glslc_i";

/// An array in a buffer.
#[derive(Clone)]
pub struct Array {
    /// As the app names it, up to its `[]`.
    pub text: String,
    pub span: Span,
    pub expr: Expr,
    pub block: SmolStr,
    /// The members on the way to it, and how many indices.
    pub members: Vec<SmolStr>,
    pub indices: usize,
}

/// An argument, for the element at `INDEX`.
pub struct Each {
    pub code: Vec<Token>,
    pub ty: Type,
    pub arrays: Vec<Array>,
    /// It calls a function that is not built in.
    pub has_call: bool,
    /// The block that it is a part of, unless it is a mere expression.
    block: Option<VariableId>,
}

/// The declarations that a call sees.
pub struct Scope<'a> {
    /// With all that the arguments so far have named.
    pub module: Module,
    code: &'a StageCode,
    index: VariableId,
    around: Surroundings<'a>,
}

impl<'a> Scope<'a> {
    pub fn new(code: &'a StageCode, call: &Token, around: Surroundings<'a>) -> Self {
        let mut module = Module::clone(&code.module);
        let index = module.add_variable(Variable::new(
            call.with_text(INDEX),
            Type::UINT,
            Role::Local(Span::default()),
        ));
        Scope {
            module,
            code,
            index,
            around,
        }
    }

    /// An argument that is only read.
    pub fn each(&mut self, argument: &[Token]) -> Result<Each> {
        let mut each = self.read(argument)?;
        // An array's bare name stands for its elements.
        if each.arrays.is_empty() && each.block.is_some() {
            if !each.ty.is_array() {
                return Err(misuse(
                    argument,
                    format!("is one `{}`, not an array", self.module.type_name(&each.ty)),
                ));
            }
            let last = Token {
                spaced: false,
                ..argument[argument.len() - 1].clone()
            };
            each = self.read(&[argument, &last.with_code("[]")].concat())?;
        }
        if each.arrays.is_empty() {
            return Err(over_no_array(argument));
        }
        single(argument, each)
    }

    /// An array that is copied, or a member of each of its elements.
    pub fn elements(&mut self, argument: &[Token]) -> Result<Each> {
        let each = self.each(argument)?;
        self.block(argument, &each)?;
        Ok(each)
    }

    /// Like `elements`, for an array that is written.
    pub fn output(&mut self, argument: &[Token]) -> Result<Each> {
        let each = self.each(argument)?;
        self.writable(argument, &each)?;
        Ok(each)
    }

    /// The type of the one value that a call writes.
    pub fn result(&mut self, argument: &[Token]) -> Result<Type> {
        let each = self.read(argument)?;
        if !each.arrays.is_empty() {
            return Err(misuse(argument, "is many values, but the result is one"));
        }
        self.writable(argument, &each)?;
        Ok(single(argument, each)?.ty)
    }

    fn block(&self, argument: &[Token], each: &Each) -> Result<&Variable> {
        let no_place = || {
            misuse(
                argument,
                "is an expression, but this argument is a part of a buffer",
            )
        };
        Ok(&self.module[each.block.ok_or_else(no_place)?])
    }

    fn writable(&self, argument: &[Token], each: &Each) -> Result<()> {
        let variable = self.block(argument, each)?;
        match self.module.block_of(variable) {
            Some(block) if variable.storage() != Storage::Buffer => Err(misuse(
                argument,
                "is in a uniform block, which cannot be written",
            )
            .related(block.name.site(), "declare this as a `buffer`")),
            _ => Ok(()),
        }
    }

    fn read(&mut self, argument: &[Token]) -> Result<Each> {
        let mut code = Vec::new();
        for (at, token) in argument.iter().enumerate() {
            // Not in an array's constructor, as in `float[](…)`.
            let is_open = token.is("]")
                && at > 0
                && argument[at - 1].is("[")
                && !argument.get(at + 1).is_some_and(|next| next.is("("));
            code.extend(
                is_open
                    .then(|| token.with_text(INDEX))
                    .into_iter()
                    .chain([token.clone()]),
            );
        }
        let (module, expr, faults) = self.module.expression(&code, &[self.index], self.around);
        self.module = module;
        let expr = expr.ok_or_else(|| misuse(argument, "is not an expression"))?;
        let mut arrays = Vec::new();
        expr.walk(&mut |part| match (&part.op, &part.operands[..]) {
            (
                Op::Index,
                [
                    array,
                    Expr {
                        op: Op::Variable(id),
                        ..
                    },
                ],
            ) if *id == self.index && !array.ty.is_unknown() => arrays.push(self.array(array)),
            (Op::ForeignMember(member), [array]) if array.ty.is_array() => {
                let text = self.around.sources.text(array.span);
                let message = format!("`{text}` is an array, and only its elements have members");
                let fault = Code::BadParallelCall.at(array.span, message);
                arrays.push(Err(fault.help(format!("write `{text}[].{member}`"))))
            }
            (Op::Binary(_), operands)
                if part.ty.is_unknown() && operands.iter().any(|own| own.ty.is_array()) =>
            {
                arrays.push(Err(over_no_array(argument)))
            }
            _ => {}
        });
        let arrays = arrays.into_iter().collect::<Result<_>>()?;
        // The generated code has every other fault again, and a driver may overrule those.
        if let Some(fault) = faults
            .first()
            .filter(|_| expr.ty.is_unknown() && self.module.dialect.extensions.is_empty())
        {
            return Err(verdict::explain(
                fault,
                &self.module,
                &self.code.macros,
                &mut |_, _| None,
            ));
        }
        let block = expr
            .root()
            .map(|id| self.place(&expr, id).map(|()| id))
            .transpose()?;
        Ok(Each {
            code,
            has_call: expr.any(&mut |part| {
                matches!(
                    part.op,
                    Op::Call(_) | Op::CallSubroutine(_) | Op::ForeignCall(..)
                )
            }),
            ty: expr.ty,
            arrays,
            block,
        })
    }

    /// Checks that a part of this variable is a part of one buffer.
    fn place(&self, expr: &Expr, id: VariableId) -> Result<()> {
        let variable = &self.module[id];
        let fault = |what: &str| {
            Code::BadParallelCall.at(expr.span, format!("`{}` {what}", variable.name.text))
        };
        match self
            .module
            .block_of(variable)
            .filter(|_| self.code.buffer_name(variable).is_some())
        {
            None => Err(fault("is not in a buffer")
                .help("declare it in a block: `layout(std430) buffer Name { … };`")),
            Some(_) if variable.ty.is_array() => Err(fault(
                "is an array of blocks, which `<parallel>` cannot go into",
            )),
            Some(block) if matches!(expr.op, Op::Variable(_)) => {
                let last = block.fields.last().map_or("", |field| &field.name.text);
                Err(fault("is a whole block, not one of its members")
                    .did_you_mean(&format!("{}.{last}", variable.name.text)))
            }
            Some(_) => Ok(()),
        }
    }

    fn array(&self, array: &Expr) -> Result<Array> {
        let text = self.around.sources.text(array.span).to_string();
        let fault = |what: String| Code::BadParallelCall.at(array.span, format!("`{text}` {what}"));
        let id = array
            .root()
            .ok_or_else(|| fault("is not in a buffer".into()))?;
        self.place(array, id)?;
        if !array.ty.is_array() {
            return Err(fault(format!(
                "is one `{}`, not an array",
                self.module.type_name(&array.ty)
            )));
        }
        let (mut members, mut indices, mut part) = (Vec::new(), 0, array);
        while let Some(whole) = part.operands.first() {
            match (&part.op, &whole.ty) {
                (Op::Member(field), Type::Struct(id)) => members.insert(
                    0,
                    self.module[*id].fields[*field as usize].name.text.clone(),
                ),
                _ => indices += 1,
            }
            part = whole;
        }
        let block = self
            .code
            .buffer_name(&self.module[id])
            .map(|name| name.text.clone())
            .unwrap_or_default();
        Ok(Array {
            text,
            span: array.span,
            expr: array.clone(),
            block,
            members,
            indices,
        })
    }
}

fn single(argument: &[Token], each: Each) -> Result<Each> {
    match each.ty.is_array() {
        true => Err(misuse(argument, "is an array, where one value is needed")
            .help(format!("name one element, as in `{}[0]`", spell(argument)))),
        false => Ok(each),
    }
}

fn over_no_array(argument: &[Token]) -> Diagnostic {
    misuse(argument, "goes over no array")
        .help("`[]` stands for each element, as in `2 * numbers[]` or `stars[].mass`")
}

pub fn misuse(tokens: &[Token], what: impl std::fmt::Display) -> Diagnostic {
    Code::BadParallelCall.at(span_of(tokens), format!("`{}` {what}", spell(tokens)))
}
