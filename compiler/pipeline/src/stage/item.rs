//! A stage's top-level declarations.

use glslc_syntax::preprocess::token::{Token, closing};

use smol_str::SmolStr;

/// One declaration or definition. An interface declaration with several names is one item each.
#[derive(Clone, Debug)]
pub struct Item {
    /// The entries of its leading `layout(…)`s, which `tokens` lack.
    pub layout: Vec<LayoutEntry>,
    pub tokens: Vec<Token>,
    pub kind: ItemKind,
    /// Whether `main` or the stage's interface needs it.
    pub is_used: bool,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Function(Function),
    Block(Block),
    /// Variables, a struct, or both at once.
    Variables {
        structure: Option<Structure>,
        variables: Vec<Variable>,
    },
    /// Such as `layout(local_size_x = 8) in;`, and whatever is not understood.
    Other,
}

#[derive(Clone, Debug)]
pub struct LayoutEntry {
    pub name: Token,
    pub value: Vec<Token>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Token,
    pub parameters: Vec<Variable>,
    /// The index of the body's `{` among the item's tokens; `None` for a prototype.
    pub body: Option<usize>,
    /// It is called through a subroutine uniform, not by name.
    pub is_subroutine: bool,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// As the app knows it, even where the emitted block is renamed.
    pub name: Token,
    pub storage: Storage,
    pub members: Vec<Variable>,
    pub instance: Option<Token>,
    /// Of an array of blocks.
    pub dimensions: Vec<Vec<Token>>,
}

#[derive(Clone, Debug)]
pub struct Structure {
    pub name: Option<Token>,
    pub members: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Token,
    pub ty: Token,
    /// Outermost first; an unsized one has no tokens.
    pub dimensions: Vec<Vec<Token>>,
    pub qualifiers: Vec<SmolStr>,
    /// A member's own; a top-level variable's is its item's.
    pub layout: Vec<LayoutEntry>,
    pub initializer: Vec<Token>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    Buffer,
    Uniform,
    In,
    Out,
    Private,
}

impl Storage {
    pub fn of(qualifiers: &[SmolStr]) -> Storage {
        let storage = |qualifier: &SmolStr| match qualifier.as_str() {
            "buffer" => Some(Storage::Buffer),
            "uniform" => Some(Storage::Uniform),
            "in" => Some(Storage::In),
            "out" => Some(Storage::Out),
            _ => None,
        };
        qualifiers
            .iter()
            .find_map(storage)
            .unwrap_or(Storage::Private)
    }
}

impl Variable {
    pub fn storage(&self) -> Storage {
        Storage::of(&self.qualifiers)
    }

    pub fn has(&self, qualifier: &str) -> bool {
        self.qualifiers.iter().any(|own| own == qualifier)
    }
}

/// The last entry wins.
pub fn layout_entry<'a>(layout: &'a [LayoutEntry], name: &str) -> Option<&'a LayoutEntry> {
    layout
        .iter()
        .rfind(|entry| entry.name.text.eq_ignore_ascii_case(name))
}

impl Item {
    pub fn is_library(&self) -> bool {
        // A macro of the library may supply any one token of the app's item.
        self.tokens
            .iter()
            .any(|token| token.is_library && token.call.is_none())
    }

    pub fn function(&self) -> Option<&Function> {
        match &self.kind {
            ItemKind::Function(function) => Some(function),
            _ => None,
        }
    }

    pub fn block(&self) -> Option<&Block> {
        match &self.kind {
            ItemKind::Block(block) => Some(block),
            _ => None,
        }
    }

    /// A storage or uniform block.
    pub fn buffer_block(&self) -> Option<&Block> {
        self.block()
            .filter(|block| matches!(block.storage, Storage::Buffer | Storage::Uniform))
    }

    pub fn variables(&self) -> &[Variable] {
        match &self.kind {
            ItemKind::Variables { variables, .. } => variables,
            _ => &[],
        }
    }

    pub fn structure(&self) -> Option<&Structure> {
        match &self.kind {
            ItemKind::Variables { structure, .. } => structure.as_ref(),
            _ => None,
        }
    }

    /// The app's own uniform, input or output that this item declares.
    pub fn interface(&self, storage: Storage) -> Option<&Variable> {
        self.variables().first().filter(|variable| {
            variable.storage() == storage && !variable.name.text.starts_with("gl_")
        })
    }

    /// The names by which code refers to this item.
    pub fn names(&self) -> Vec<&Token> {
        match &self.kind {
            ItemKind::Function(function) => vec![&function.name],
            ItemKind::Block(Block {
                instance: Some(instance),
                ..
            }) => vec![instance],
            ItemKind::Block(block) => block.members.iter().map(|member| &member.name).collect(),
            ItemKind::Variables {
                structure,
                variables,
            } => {
                let own = structure.iter().flat_map(|structure| &structure.name);
                own.chain(variables.iter().map(|variable| &variable.name))
                    .collect()
            }
            ItemKind::Other => Vec::new(),
        }
    }

    /// The members of its block or struct.
    pub fn members(&self) -> &[Variable] {
        let of_structure = self
            .structure()
            .map_or(&[][..], |structure| &structure.members);
        self.block().map_or(of_structure, |block| &block.members)
    }

    /// The identifiers that may refer to other items.
    pub fn mentions(&self) -> impl Iterator<Item = &Token> {
        let declared: Vec<&Token> = match self.function() {
            Some(function) => vec![&function.name],
            None => self
                .members()
                .iter()
                .chain(self.variables())
                .map(|variable| &variable.name)
                .collect(),
        };
        let tokens = &self.tokens;
        let free = (0..tokens.len()).filter(move |&index| {
            let is_own_name = tokens[index].call.is_none()
                && declared.len() < 256
                && declared
                    .iter()
                    .any(|name| name.span == tokens[index].span && name.text == tokens[index].text);
            !is_own_name && (index == 0 || !tokens[index - 1].is("."))
        });
        free.map(|index| &tokens[index])
            .chain(self.layout.iter().flat_map(|entry| &entry.value))
            .filter(|token| token.is_identifier())
    }

    /// A function's tokens from its return type through its parameter list.
    pub fn signature(&self) -> &[Token] {
        let open = self.tokens.iter().position(|token| token.is("("));
        let end = self
            .function()
            .and_then(|function| function.body)
            .or(open.and_then(|open| Some(closing(&self.tokens, open)? + 1)));
        &self.tokens[..end.unwrap_or(self.tokens.len())]
    }
}
