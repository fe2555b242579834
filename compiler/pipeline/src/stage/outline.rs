//! Cuts a stage's tokens into items, and reads their declarations.
//!
//! This works on any tokens, so bindings are assigned also where glsl-lang has no tree, and an
//! editor is served while the file is half typed.

use super::item::{Block, Function, Item, ItemKind, LayoutEntry, Storage, Structure, Variable};
use glslc_syntax::preprocess::token::{Token, closing, split};
use smol_str::SmolStr;

pub const QUALIFIERS: [&str; 26] = [
    "const",
    "in",
    "out",
    "inout",
    "uniform",
    "buffer",
    "shared",
    "attribute",
    "varying",
    "centroid",
    "sample",
    "patch",
    "flat",
    "smooth",
    "noperspective",
    "invariant",
    "precise",
    "coherent",
    "volatile",
    "restrict",
    "readonly",
    "writeonly",
    "highp",
    "mediump",
    "lowp",
    "subroutine",
];

pub fn outline(mut tokens: &[Token]) -> Vec<Item> {
    let mut items = Vec::new();
    while !tokens.is_empty() {
        let own;
        (own, tokens) = tokens.split_at(item_length(tokens));
        // A lone `;` is legal from GLSL 4.60 on.
        if !own[0].is(";") {
            let other = || {
                vec![Item {
                    layout: Vec::new(),
                    tokens: own.to_vec(),
                    kind: ItemKind::Other,
                    is_used: true,
                }]
            };
            items.extend(read_item(own).unwrap_or_else(other));
        }
    }
    items
}

pub fn item_length(tokens: &[Token]) -> usize {
    let (mut depth, mut is_function) = (0, false);
    for (index, token) in tokens.iter().enumerate() {
        if depth == 0 && token.is("{") {
            is_function = index > 0 && tokens[index - 1].is(")");
        }
        depth = (depth + token.depth_change()).max(0);
        if depth == 0 && (token.is(";") || is_function && token.is("}")) {
            return index + 1;
        }
    }
    tokens.len()
}

struct Cursor<'a>(&'a [Token]);

/// What stands before a type.
#[derive(Default)]
struct Head {
    qualifiers: Vec<SmolStr>,
    layout: Vec<LayoutEntry>,
    /// All of it but the layout.
    tokens: Vec<Token>,
}

impl<'a> Cursor<'a> {
    fn sees(&self, text: &str) -> bool {
        self.0.first().is_some_and(|token| token.is(text))
    }

    fn identifier(&mut self) -> Option<&'a Token> {
        self.0.first().filter(|token| token.is_identifier())?;
        self.0.split_off_first()
    }

    /// What the brackets that `open` starts hold.
    fn enclosed(&mut self, open: &str) -> Option<&'a [Token]> {
        let close = self.sees(open).then(|| closing(self.0, 0))??;
        let pairs = matches!(
            (open, self.0[close].text.as_str()),
            ("(", ")") | ("[", "]") | ("{", "}")
        );
        pairs
            .then(|| self.0.split_off(..=close))?
            .map(|all| &all[1..close])
    }

    fn dimensions(&mut self) -> Vec<Vec<Token>> {
        std::iter::from_fn(|| self.enclosed("["))
            .map(<[Token]>::to_vec)
            .collect()
    }

    fn head(&mut self) -> Option<Head> {
        let mut head = Head::default();
        while let Some(word) = self
            .0
            .first()
            .filter(|word| word.is("layout") || QUALIFIERS.contains(&word.text.as_str()))
        {
            let before = self.0;
            self.identifier();
            if word.is("layout") {
                head.layout.extend(
                    split(self.enclosed("(")?, ",")
                        .map(layout_entry)
                        .collect::<Option<Vec<_>>>()?,
                );
            } else {
                self.enclosed("(");
                head.qualifiers.push(word.text.clone());
                head.tokens
                    .extend_from_slice(&before[..before.len() - self.0.len()]);
            }
        }
        Some(head)
    }
}

fn layout_entry(tokens: &[Token]) -> Option<LayoutEntry> {
    let (name, value) = match tokens {
        [name] => (name, &[][..]),
        [name, equals, value @ ..] if equals.is("=") && !value.is_empty() => (name, value),
        _ => return None,
    };
    Some(LayoutEntry {
        name: name.clone(),
        value: value.to_vec(),
    })
}

fn read_item(tokens: &[Token]) -> Option<Vec<Item>> {
    let mut cursor = Cursor(tokens);
    let head = cursor.head()?;
    let after_head = cursor.0;
    let item = |tokens: &[&[Token]], kind| Item {
        layout: head.layout.clone(),
        tokens: [&head.tokens[..], &tokens.concat()].concat(),
        kind,
        is_used: false,
    };
    if cursor.sees(";") {
        return Some(vec![item(&[after_head], ItemKind::Other)]);
    }
    let mut ty = cursor.identifier().filter(|first| !first.is("precision"))?;
    let mut structure = None;
    if ty.is("struct") {
        let name = cursor.identifier();
        ty = name.unwrap_or(ty);
        structure = Some(Structure {
            name: name.cloned(),
            members: members(cursor.enclosed("{")?)?,
        });
    } else if let Some(body) = cursor.enclosed("{") {
        let (instance, dimensions) = (cursor.identifier().cloned(), cursor.dimensions());
        let block = Block {
            name: ty.clone(),
            storage: Storage::of(&head.qualifiers),
            members: members(body)?,
            instance,
            dimensions,
        };
        return cursor
            .sees(";")
            .then(|| vec![item(&[after_head], ItemKind::Block(block))]);
    }
    let type_dimensions = cursor.dimensions();
    if cursor.0.get(1).is_some_and(|token| token.is("(")) {
        let name = cursor.identifier()?.clone();
        let parameters = split(cursor.enclosed("(")?, ",")
            .filter_map(parameter)
            .collect();
        let body = cursor
            .sees("{")
            .then_some(head.tokens.len() + after_head.len() - cursor.0.len());
        let function = Function {
            name,
            parameters,
            body,
            is_subroutine: head.qualifiers.iter().any(|word| word == "subroutine"),
        };
        return Some(vec![item(&[after_head], ItemKind::Function(function))]);
    }
    let type_tokens = &after_head[..after_head.len() - cursor.0.len()];
    let (semicolon, list) = cursor.0.split_last().filter(|(last, _)| last.is(";"))?;
    let declarators: Vec<_> = split(list, ",")
        .filter(|_| structure.is_none() || !list.is_empty())
        .collect();
    let variables = declarators
        .iter()
        .map(|tokens| variable(tokens, &head, ty, &type_dimensions))
        .collect::<Option<Vec<_>>>()?;
    if structure.is_some() || Storage::of(&head.qualifiers) == Storage::Private {
        return Some(vec![item(
            &[after_head],
            ItemKind::Variables {
                structure,
                variables,
            },
        )]);
    }
    let alone = |(declarator, variable): (&[Token], Variable)| {
        item(
            &[type_tokens, declarator, std::slice::from_ref(semicolon)],
            ItemKind::Variables {
                structure: None,
                variables: vec![variable],
            },
        )
    };
    Some(declarators.into_iter().zip(variables).map(alone).collect())
}

/// From a name, its dimensions and its initialiser.
fn variable(
    declarator: &[Token],
    head: &Head,
    ty: &Token,
    type_dimensions: &[Vec<Token>],
) -> Option<Variable> {
    let mut cursor = Cursor(declarator);
    let name = cursor.identifier()?.clone();
    let dimensions = [&cursor.dimensions(), type_dimensions].concat();
    let initializer = match cursor.0 {
        [] => Vec::new(),
        [equals, value @ ..] if equals.is("=") => value.to_vec(),
        _ => return None,
    };
    Some(Variable {
        name,
        ty: ty.clone(),
        dimensions,
        qualifiers: head.qualifiers.clone(),
        layout: head.layout.clone(),
        initializer,
    })
}

/// The variables of one declaration, less its `;`.
pub fn declaration(tokens: &[Token]) -> Option<Vec<Variable>> {
    let mut cursor = Cursor(tokens);
    let (head, ty, dimensions) = (cursor.head()?, cursor.identifier()?, cursor.dimensions());
    split(cursor.0, ",")
        .map(|declarator| variable(declarator, &head, ty, &dimensions))
        .collect()
}

fn members(body: &[Token]) -> Option<Vec<Variable>> {
    let declarations = split(body, ";")
        .filter(|tokens| !tokens.is_empty())
        .map(declaration);
    Some(declarations.collect::<Option<Vec<_>>>()?.concat())
}

/// One without a name is named by its type.
fn parameter(tokens: &[Token]) -> Option<Variable> {
    let mut cursor = Cursor(tokens);
    let (head, ty, dimensions) = (cursor.head()?, cursor.identifier()?, cursor.dimensions());
    let declarator = if cursor.0.is_empty() {
        std::slice::from_ref(ty)
    } else {
        cursor.0
    };
    variable(declarator, &head, ty, &dimensions).filter(|_| !ty.is("void"))
}
