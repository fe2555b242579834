//! Reads a call's arguments: the arrays that they go over, and the types of the places they name.

use crate::stage::item::{Block, Item, Storage, Variable};
use crate::stage::types::value_type;
use glslc_plan::ValueType;
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::preprocess::token::{Token, closing, span_of, spell};
use glslc_syntax::source::Span;
use smol_str::SmolStr;

/// The parameter that stands in each `[]`.
const INDEX: &str = "glslc_i";

/// An array in a buffer.
#[derive(Clone)]
pub struct Array {
    /// As the app names it, up to its `[]`.
    pub tokens: Vec<Token>,
    pub block: SmolStr,
    /// The members on the way to it, and how many indices.
    pub members: Vec<SmolStr>,
    pub indices: usize,
}

impl Array {
    pub fn span(&self) -> Span {
        span_of(&self.tokens)
    }
}

/// An expression for the element at `INDEX`.
pub struct Each {
    pub code: Vec<Token>,
    /// Never empty.
    pub arrays: Vec<Array>,
}

/// A part of a buffer, such as `state.stars[3].position.x`.
struct Place<'a> {
    block: &'a Block,
    members: Vec<SmolStr>,
    indices: usize,
    ty: SmolStr,
    /// The indices that it still lacks to be no array.
    dimensions: usize,
}

/// The declarations that a call sees.
#[derive(Clone, Copy)]
pub struct Scope<'a>(pub &'a [Item]);

impl<'a> Scope<'a> {
    /// An argument that is only read.
    pub fn each(self, argument: &[Token]) -> Result<Each> {
        let tokens = with_brackets(argument);
        let (mut code, mut arrays) = (Vec::new(), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            if token.is_identifier() && (index == 0 || !tokens[index - 1].is(".")) {
                let path = &tokens[index..index + path_length(&tokens[index..])];
                let is_constructor = tokens
                    .get(index + path.len())
                    .is_some_and(|next| next.is("("));
                if let Some(open) = open_index(path).filter(|_| !is_constructor) {
                    arrays.push(self.array(&path[..open])?);
                    self.single(path)?;
                }
            }
            if token.is("]") && index > 0 && tokens[index - 1].is("[") {
                code.push(token.with_text(INDEX));
            }
            code.push(token.clone());
        }
        if arrays.is_empty() {
            return Err(misuse(argument, "goes over no array")
                .help("`[]` stands for each element, as in `2 * numbers[]` or `stars[].mass`"));
        }
        Ok(Each { code, arrays })
    }

    /// An array that is copied, or a member of each of its elements; with the type of one.
    pub fn elements(self, argument: &[Token]) -> Result<(Each, SmolStr)> {
        let place = self.single(&with_brackets(argument))?;
        Ok((self.each(argument)?, place.ty))
    }

    /// Like `elements`, for an array that is written.
    pub fn output(self, argument: &[Token]) -> Result<(Each, SmolStr)> {
        let elements = self.elements(argument)?;
        self.writable(&with_brackets(argument))?;
        Ok(elements)
    }

    /// The type of the one value that a call writes.
    pub fn result(self, argument: &[Token]) -> Result<SmolStr> {
        if open_index(argument).is_some() {
            return Err(misuse(argument, "is many values, but the result is one"));
        }
        let place = self.single(argument)?;
        self.writable(argument)?;
        Ok(place.ty)
    }

    fn writable(self, path: &[Token]) -> Result<()> {
        let block = self.place(path)?.block;
        if block.storage == Storage::Buffer {
            return Ok(());
        }
        Err(
            misuse(path, "is in a uniform block, which cannot be written")
                .related(block.name.site(), "declare this as a `buffer`"),
        )
    }

    fn single(self, path: &[Token]) -> Result<Place<'a>> {
        let place = self.place(path)?;
        if place.dimensions > 0 {
            return Err(misuse(path, "is an array, where one value is needed")
                .help(format!("name one element, as in `{}[0]`", spell(path))));
        }
        Ok(place)
    }

    fn array(self, path: &[Token]) -> Result<Array> {
        let place = self.place(path)?;
        if place.dimensions == 0 {
            return Err(misuse(path, format!("is one `{}`, not an array", place.ty)));
        }
        Ok(Array {
            tokens: path.to_vec(),
            block: place.block.name.text.clone(),
            members: place.members,
            indices: place.indices,
        })
    }

    fn place(self, path: &[Token]) -> Result<Place<'a>> {
        if path_length(path) < path.len() {
            return Err(misuse(
                path,
                "is an expression, but this argument is a part of a buffer",
            ));
        }
        let (block, mut at) = self.block(path)?;
        let mut place = Place {
            block,
            members: Vec::new(),
            indices: 0,
            ty: SmolStr::default(),
            dimensions: 0,
        };
        place.enter(&block.members, &path[at], &block.name.text)?;
        at += 1;
        while let Some(token) = path.get(at) {
            let before = &path[..at];
            if token.is("[") {
                place.index(before)?;
                at = closing(path, at).map_or(path.len(), |close| close + 1);
            } else {
                self.select(&mut place, before, &path[at + 1])?;
                at += 2;
            }
        }
        Ok(place)
    }

    /// The block in which a path starts, and where in the path its member stands.
    fn block(self, path: &[Token]) -> Result<(&'a Block, usize)> {
        let name = &path[0];
        let declares = |item: &&Item| item.names().iter().any(|own| own.text == name.text);
        let Some(item) = self
            .0
            .iter()
            .filter(declares)
            .min_by_key(|item| item.is_library())
        else {
            return Err(self.unknown(name));
        };
        let Some(block) = item.buffer_block() else {
            return Err(misuse(&path[..1], "is not in a buffer")
                .help("declare it in a block: `layout(std430) buffer Name { … };`"));
        };
        match path.get(1) {
            _ if block.instance.is_none() => Ok((block, 0)),
            _ if !block.dimensions.is_empty() => Err(misuse(
                &path[..1],
                "is an array of blocks, which `<parallel>` cannot go into",
            )),
            Some(dot) if dot.is(".") => Ok((block, 2)),
            _ => Err(whole_block(name, block)),
        }
    }

    fn unknown(self, name: &Token) -> Diagnostic {
        let blocks = || self.0.iter().filter(|item| item.buffer_block().is_some());
        if let Some(block) =
            (blocks().filter_map(Item::block)).find(|block| block.name.text == name.text)
        {
            return whole_block(name, block);
        }
        let instance = blocks()
            .filter(|item| {
                item.members()
                    .iter()
                    .any(|member| member.name.text == name.text)
            })
            .find_map(|item| item.block()?.instance.as_ref());
        if let Some(instance) = instance {
            let message = format!("`{}` is a member of `{}`", name.text, instance.text);
            return name
                .fault(Code::UnknownName, message)
                .did_you_mean(&format!("{}.{}", instance.text, name.text));
        }
        let names = blocks()
            .flat_map(Item::names)
            .map(|name| name.text.as_str());
        name.fault(
            Code::UnknownName,
            format!("no buffer here has a member `{}`", name.text),
        )
        .suggest(&name.text, names)
    }

    fn select(self, place: &mut Place, before: &[Token], member: &Token) -> Result<()> {
        if place.dimensions > 0 {
            let meant = format!("{}[].{}", spell(before), member.text);
            return Err(
                misuse(before, "is an array, and only its elements have members")
                    .help(format!("write `{meant}`")),
            );
        }
        let ty = place.ty.clone();
        let structure = (self.0.iter().filter_map(Item::structure))
            .rfind(|structure| structure.name.as_ref().is_some_and(|name| name.text == ty));
        match value_type(&ty) {
            // The driver judges the letters.
            Some(vector) if member.text.len() <= 4 => {
                let rows = member.text.len() as u8;
                place.ty = ValueType::vector(vector.scalar, rows).to_string().into();
                Ok(())
            }
            _ => place.enter(
                structure.map_or(&[], |structure| &structure.members),
                member,
                &ty,
            ),
        }
    }
}

impl Place<'_> {
    fn enter(&mut self, members: &[Variable], name: &Token, owner: &str) -> Result<()> {
        let Some(member) = members.iter().find(|member| member.name.text == name.text) else {
            let names: Vec<_> = members
                .iter()
                .map(|member| member.name.text.as_str())
                .collect();
            return Err(name
                .fault(
                    Code::UnknownMember,
                    format!("`{owner}` has no member `{}`", name.text),
                )
                .suggest_or_list(&name.text, "members", &names));
        };
        self.members.push(name.text.clone());
        self.ty = member.ty.text.clone();
        self.dimensions = member.dimensions.len();
        Ok(())
    }

    fn index(&mut self, before: &[Token]) -> Result<()> {
        match value_type(&self.ty) {
            _ if self.dimensions > 0 => {
                self.dimensions -= 1;
                self.indices += 1;
            }
            Some(whole) if whole.components() > 1 => {
                let rows = if whole.columns > 1 { whole.rows } else { 1 };
                self.ty = ValueType::vector(whole.scalar, rows).to_string().into();
            }
            _ => {
                return Err(misuse(
                    before,
                    format!("is one `{}`, not an array", self.ty),
                ));
            }
        }
        Ok(())
    }
}

pub fn misuse(tokens: &[Token], what: impl std::fmt::Display) -> Diagnostic {
    Code::BadParallelCall.at(span_of(tokens), format!("`{}` {what}", spell(tokens)))
}

fn whole_block(name: &Token, block: &Block) -> Diagnostic {
    let fault = misuse(
        std::slice::from_ref(name),
        "is a whole block, not one of its members",
    );
    match (&block.members[..], &block.instance) {
        ([.., last], Some(instance)) => {
            fault.did_you_mean(&format!("{}.{}", instance.text, last.name.text))
        }
        ([.., last], None) => fault.did_you_mean(&last.name.text),
        ([], _) => fault,
    }
}

/// An array's bare name stands for its elements.
fn with_brackets(argument: &[Token]) -> Vec<Token> {
    let has_brackets = (argument.windows(2)).any(|pair| pair[0].is("[") && pair[1].is("]"));
    let is_bare = path_length(argument) == argument.len() && !has_brackets;
    let brackets = argument.last().filter(|_| is_bare).map(|last| {
        ["[", "]"].map(|text| Token {
            spaced: false,
            ..last.with_text(text)
        })
    });
    argument
        .iter()
        .cloned()
        .chain(brackets.into_iter().flatten())
        .collect()
}

/// How many tokens a name takes, with the members and indices after it.
fn path_length(tokens: &[Token]) -> usize {
    let mut length = usize::from(tokens.first().is_some_and(Token::is_identifier));
    while length > 0 {
        match &tokens[length..] {
            [dot, name, ..] if dot.is(".") && name.is_identifier() => length += 2,
            [open, ..]
                if open.is("[")
                    && let Some(close) = closing(tokens, length) =>
            {
                length = close + 1
            }
            _ => break,
        }
    }
    length
}

/// Where a path has its own `[]`, as opposed to one inside an index.
fn open_index(path: &[Token]) -> Option<usize> {
    let mut depth = 0;
    path.windows(2).position(|pair| {
        depth += pair[0].depth_change();
        depth == 1 && pair[0].is("[") && pair[1].is("]")
    })
}
