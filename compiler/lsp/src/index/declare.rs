//! Finds the declarations in code, and how far each one reaches.

use super::words::Event;
use super::{Index, Kind, Type, is_keyword};
use glslc_pipeline::stage::item::Storage;
use glslc_pipeline::stage::types::is_type;
use smol_str::SmolStr;
use std::collections::HashSet;

/// What an open bracket holds.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    /// With its function, if it is a whole body.
    Statements(Option<usize>),
    Members(usize),
    Parameters(usize),
    LoopHead,
    Expression,
}

struct Frame {
    holds: Holds,
    locals: Vec<usize>,
    /// The state outside the bracket.
    outer: Statement,
}

#[derive(Clone, Default)]
struct Statement {
    start: Option<usize>,
    storage: Option<Storage>,
    /// What a name after a `,` would be declared as.
    ty: Option<Type>,
}

struct Parser<'a> {
    index: &'a mut Index,
    /// Structs, and macros, which may stand for types.
    type_names: HashSet<SmolStr>,
    frames: Vec<Frame>,
    statement: Statement,
    /// The head of a function or a loop, whose body is about to open.
    head: Option<Frame>,
    /// The struct or block whose `}` came last, with that word.
    closed: Option<(usize, usize)>,
}

pub fn read(index: &mut Index, files: &[Vec<Event>]) {
    let named = index
        .words
        .windows(2)
        .filter(|pair| pair[0].token.is("struct") || pair[0].token.is("define"));
    let type_names = named.map(|pair| pair[1].token.text.clone()).collect();
    let mut parser = Parser {
        index,
        type_names,
        frames: Vec::new(),
        statement: Statement::default(),
        head: None,
        closed: None,
    };
    let mut depths = Vec::new();
    for event in files.iter().flatten() {
        match *event {
            Event::Word(word) => parser.word(word),
            Event::Enter => depths.push(parser.frames.len()),
            Event::Leave {
                at,
                closes_brackets,
            } => {
                if let Some(depth) = depths.pop().filter(|_| closes_brackets) {
                    parser.close_to(depth, at);
                    parser.statement = Statement::default();
                }
            }
        }
    }
}

impl Parser<'_> {
    fn word(&mut self, word: usize) {
        let text = self.index.words[word].token.text.clone();
        let holds = self.frames.last().map(|frame| frame.holds);
        self.statement.start.get_or_insert(word);
        match text.as_str() {
            "(" | "[" => self.open(match self.index.symbols.last() {
                Some(last)
                    if last.word + 1 == word && matches!(last.kind, Kind::Function { .. }) =>
                {
                    Holds::Parameters(self.index.symbols.len() - 1)
                }
                _ if self.index.text(word.wrapping_sub(1)) == "for" => Holds::LoopHead,
                _ => Holds::Expression,
            }),
            ")" | "]" => self.close_parenthesis(word),
            "{" => self.open_brace(word),
            "}" => self.close_brace(word),
            ";" => {
                self.close_unless(word, |holds| is_brace(holds) || holds == Holds::LoopHead);
                self.statement = Statement::default();
            }
            "," if matches!(holds, Some(Holds::Parameters(_))) => {
                self.statement = Statement::default()
            }
            "buffer" | "uniform" | "in" | "out" => {
                if matches!(text.as_str(), "buffer" | "uniform")
                    && !matches!(holds, None | Some(Holds::Members(_)))
                {
                    self.close_to(0, word);
                    self.statement = Statement {
                        start: Some(word),
                        ..Statement::default()
                    };
                }
                self.statement.storage = Some(Storage::of(&[text]));
            }
            _ if self.index.words[word].token.is_identifier()
                && !is_keyword(&text)
                && !is_type(&text) =>
            {
                self.name(word, &text)
            }
            _ => {}
        }
    }

    fn name(&mut self, word: usize, name: &str) {
        let start = self.statement.start.unwrap_or(word);
        let storage = self.statement.storage;
        let (previous, next) = (
            self.index.text(word.wrapping_sub(1)),
            self.index.text(word + 1),
        );
        if previous == "struct"
            || next == "{" && storage.is_some() && is_keyword(previous) && self.frames.is_empty()
        {
            let kind = storage
                .filter(|_| previous != "struct")
                .map_or(Kind::Struct, Kind::Block);
            self.index.add(name, kind, word, start..word + 1);
            return;
        }
        let is_function = next == "(";
        let Some(mut ty) = self.type_before(word) else {
            return;
        };
        if is_function && !self.frames.is_empty() {
            // Functions do not nest, so either a `}` or a `;` is missing.
            let after = self
                .index
                .closing(word + 1)
                .map(|close| self.index.text(close + 1));
            if after != Some("{") {
                return;
            }
            self.close_to(0, word);
        }
        self.statement.ty = Some(ty.clone());
        let mut end = word + 1;
        while let Some(close) = (self.index.text(end) == "[")
            .then(|| self.index.closing(end))
            .flatten()
        {
            (end, ty.dimensions) = (close + 1, ty.dimensions + 1);
        }
        let kind = match self.frames.last().map(|frame| frame.holds) {
            None if is_function => Kind::Function { has_body: false },
            None => Kind::Global(storage.unwrap_or(Storage::Private)),
            Some(Holds::Members(owner)) => Kind::Member(owner),
            Some(_) => Kind::Local,
        };
        let symbol = self
            .index
            .add(name, kind, word, self.start_of(ty.word, start)..end);
        if let Some(owner) = ty.owner {
            self.index.symbols[owner].has_instance = true;
        }
        self.index.symbols[symbol].ty = Some(ty);
        if let Some(frame) = self.frames.last_mut().filter(|_| kind == Kind::Local) {
            frame.locals.push(symbol);
        }
    }

    /// Takes in the qualifiers before a type, but not the rest of an unfinished statement.
    fn start_of(&self, ty: usize, statement: usize) -> usize {
        let qualifiers = (statement..ty)
            .rev()
            .take_while(|&word| is_keyword(self.index.text(word)));
        match self.index.text(statement) {
            "layout" => statement,
            _ => qualifiers.last().unwrap_or(ty),
        }
    }

    /// The type that the name at `word` is declared with, if it is being declared.
    fn type_before(&self, word: usize) -> Option<Type> {
        let index = &*self.index;
        let mut at = word.checked_sub(1)?;
        if let Some((owner, _)) = self.closed.filter(|&(_, brace)| brace == at) {
            let owner_word = index.symbols[owner].word;
            let ty = Type {
                owner: Some(owner),
                ..Type::named(&index.symbols[owner].name, owner_word)
            };
            return matches!(index.text(word + 1), ";" | "[" | "," | "=").then_some(ty);
        }
        if index.text(at) == "," {
            return self.statement.ty.clone();
        }
        let mut dimensions = 0;
        while index.text(at) == "]" {
            (at, dimensions) = (index.opening(at)?.checked_sub(1)?, dimensions + 1);
        }
        let name = &index.words[at].token;
        let is_known = is_type(&name.text) || self.type_names.contains(&name.text);
        // Two strange names in a row may as well be two unfinished statements.
        let is_likely = name.is_identifier()
            && !is_keyword(&name.text)
            && self.frames.last().is_none_or(|frame| {
                matches!(frame.holds, Holds::Members(_) | Holds::Parameters(_))
            });
        let is_itself_a_type = self.type_names.contains(index.text(word))
            && index
                .words
                .get(word + 1)
                .is_some_and(|next| next.token.is_identifier() && next.directive.is_none());
        ((is_known || is_likely) && !is_itself_a_type && index.words[at].directive.is_none()).then(
            || Type {
                dimensions,
                ..Type::named(&name.text, at)
            },
        )
    }

    fn open(&mut self, holds: Holds) {
        let outer = std::mem::take(&mut self.statement);
        self.frames.push(Frame {
            holds,
            locals: Vec::new(),
            outer,
        });
    }

    fn open_brace(&mut self, word: usize) {
        let previous = self.index.text(word.wrapping_sub(1));
        if previous == "struct" {
            self.index.add("", Kind::Struct, word - 1, word - 1..word);
        } else if !matches!(previous, "=" | "," | "{") {
            self.close_unless(word, is_brace);
        }
        let head = self.head.take();
        self.open(
            match (
                self.index.symbols.last(),
                head.as_ref().map(|head| head.holds),
            ) {
                (_, Some(Holds::Parameters(function))) => Holds::Statements(Some(function)),
                (Some(last), _)
                    if last.word + 1 == word
                        && matches!(last.kind, Kind::Struct | Kind::Block(_)) =>
                {
                    Holds::Members(self.index.symbols.len() - 1)
                }
                _ => Holds::Statements(None),
            },
        );
        if let (Some(body), Some(head)) = (self.frames.last_mut(), head) {
            body.locals = head.locals;
        }
    }

    fn close_brace(&mut self, word: usize) {
        self.close_unless(word, is_brace);
        match self.close(word).map(|frame| frame.holds) {
            Some(Holds::Members(owner)) => self.closed = Some((owner, word)),
            _ if matches!(self.index.text(word + 1), "," | ";") => {}
            _ => self.statement = Statement::default(),
        }
    }

    fn close_parenthesis(&mut self, word: usize) {
        let end = match self.frames.last().map(|frame| frame.holds) {
            Some(Holds::LoopHead) if self.index.text(word + 1) != "{" => {
                self.index.statement_end(word + 1)
            }
            Some(holds) if !is_brace(holds) => word,
            _ => return,
        };
        let has_body = self.index.text(word + 1) == "{";
        let Some(frame) = self.close(end) else {
            return;
        };
        if let Holds::Parameters(function) = frame.holds {
            let function = &mut self.index.symbols[function];
            function.kind = Kind::Function { has_body };
            function.declaration.end = word + 1;
        }
        self.head = Some(frame).filter(|_| has_body);
    }

    fn close(&mut self, at: usize) -> Option<Frame> {
        let mut frame = self.frames.pop()?;
        let owner = match frame.holds {
            Holds::Statements(function) => function,
            Holds::Members(owner) => Some(owner),
            _ => None,
        };
        for &symbol in frame.locals.iter().chain(&owner) {
            self.index.symbols[symbol].scope.end = at;
        }
        self.statement = std::mem::take(&mut frame.outer);
        Some(frame)
    }

    fn close_to(&mut self, depth: usize, at: usize) {
        while self.frames.len() > depth {
            self.close(at);
        }
    }

    fn close_unless(&mut self, at: usize, stays: impl Fn(Holds) -> bool) {
        let depth = self.frames.iter().rposition(|frame| stays(frame.holds));
        self.close_to(depth.map_or(0, |depth| depth + 1), at);
    }
}

fn is_brace(holds: Holds) -> bool {
    matches!(holds, Holds::Statements(_) | Holds::Members(_))
}
