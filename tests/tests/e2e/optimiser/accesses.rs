//! What a plan's final GLSL does at each binding point, found from its words alone.
//!
//! It shares nothing with the compiler. A final stage holds only the functions that `main`
//! reaches, so every mention of a name counts.

use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Point {
    Storage,
    Uniform,
    Counter,
    Sampler,
    Image,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    None,
    Read,
    /// Perhaps with a read, which needs no other barrier.
    Write,
}

/// Each binding point that the stage reads or writes.
pub fn of_stage(source: &str) -> Vec<(Point, u32, Use)> {
    let words = words(source);
    let mut stage = Stage::default();
    let mut rest = &words[..];
    while !rest.is_empty() {
        let end = find(rest, |word| word == ";" || word == "{");
        let length = if rest[end] == "{" && rest[end - 1] == ")" {
            let close = end + 1 + find(&rest[end + 1..], |word| word == "}");
            stage.function(&rest[..end], &rest[end..=close]);
            close
        } else {
            let end = find(rest, |word| word == ";");
            stage.declaration(&rest[..end]);
            end
        };
        rest = &rest[length + 1..];
    }
    let mut found = Vec::new();
    for (point, slots, names) in &stage.bindings {
        let uses = names.iter().map(|name| stage.use_of(name));
        let worst = uses.max().filter(|&worst| worst != Use::None);
        found.extend(
            slots
                .clone()
                .filter_map(|slot| Some((*point, slot, worst?))),
        );
    }
    found
}

fn words(source: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for line in source.lines().filter(|line| !line.trim().starts_with('#')) {
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let name = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
            let length = match (name.unwrap_or(rest.len()), rest.as_bytes()) {
                (0, [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..]) => 3,
                (0, [b'+', b'+', ..] | [b'-', b'-', ..]) => 2,
                (0, [first, b'=', ..]) if b"+-*/%&|^<>=!".contains(first) => 2,
                (length, _) => length.max(1),
            };
            words.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    words
}

fn nesting(word: &str) -> i32 {
    i32::from(matches!(word, "(" | "[" | "{")) - i32::from(matches!(word, ")" | "]" | "}"))
}

/// The first wanted word outside the brackets that open here; else the length.
fn find(words: &[&str], is_wanted: impl Fn(&str) -> bool) -> usize {
    let mut depth = 0;
    let position = words.iter().position(|word| {
        let is_found = depth == 0 && is_wanted(word);
        depth += nesting(word);
        is_found
    });
    position.unwrap_or(words.len())
}

fn split<'a, 'b>(mut words: &'b [&'a str], separators: &[&str]) -> Vec<&'b [&'a str]> {
    let mut parts = Vec::new();
    while !words.is_empty() {
        let end = find(words, |word| separators.contains(&word));
        parts.push(&words[..end]);
        words = words.get(end + 1..).unwrap_or_default();
    }
    parts
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The last name outside brackets, and what follows it.
fn declared<'a, 'b>(words: &'b [&'a str]) -> Option<(&'a str, &'b [&'a str])> {
    let words = &words[..find(words, |word| word == "=")];
    let mut depth = 0;
    let at = words.iter().rposition(|word| {
        depth += nesting(word);
        depth == 0 && is_name(word)
    })?;
    Some((words[at], &words[at + 1..]))
}

/// Each parameter's words, and the body's place in `Stage::code`.
type Overload<'a> = (Vec<Vec<&'a str>>, usize);

#[derive(Default)]
struct Stage<'a> {
    bindings: Vec<(Point, std::ops::Range<u32>, Vec<&'a str>)>,
    /// Function bodies with their parameters' names, and the initialisers of globals.
    code: Vec<(Vec<&'a str>, Vec<&'a str>)>,
    functions: HashMap<&'a str, Vec<Overload<'a>>>,
}

impl<'a> Stage<'a> {
    fn function(&mut self, head: &[&'a str], body: &[&'a str]) {
        let open = head.iter().position(|word| *word == "(").unwrap();
        let parameters = split(&head[open + 1..head.len() - 1], &[","]);
        let names = parameters.iter().map(|words| declared(words).unwrap().0);
        self.code.push((names.collect(), body.to_vec()));
        let parameters = parameters.iter().map(|words| words.to_vec()).collect();
        let overloads = self.functions.entry(head[open - 1]).or_default();
        overloads.push((parameters, self.code.len() - 1));
    }

    fn declaration(&mut self, words: &[&'a str]) {
        let Some(at) = words.windows(2).position(|pair| pair == ["binding", "="]) else {
            let initialiser = &words[find(words, |word| word == "=")..];
            return self.code.push((Vec::new(), initialiser.to_vec()));
        };
        let open = find(words, |word| word == "{");
        let has = |part: &str| words[..open - 1].iter().any(|word| word.contains(part));
        let (point, tail) = if open < words.len() {
            let close = words.iter().rposition(|word| *word == "}").unwrap();
            let is_storage = words[..open].contains(&"buffer");
            let point = if is_storage {
                Point::Storage
            } else {
                Point::Uniform
            };
            (point, &words[close + 1..])
        } else if has("atomic_uint") {
            (Point::Counter, words)
        } else if has("sampler") {
            (Point::Sampler, words)
        } else {
            (Point::Image, words)
        };
        let (names, count) = match declared(tail) {
            Some((name, ["[", count, "]"])) if point != Point::Counter => {
                (vec![name], count.parse().expect("a literal length"))
            }
            Some((name, _)) => (vec![name], 1),
            None => {
                let members = split(&words[open + 1..words.len() - 1], &[";", ","]);
                let names = members.iter().map(|member| declared(member).unwrap().0);
                (names.collect(), 1)
            }
        };
        let first: u32 = words[at + 2].parse().unwrap();
        self.bindings.push((point, first..first + count, names));
    }

    fn use_of(&self, name: &str) -> Use {
        let visible = self.code.iter().filter(|(own, _)| !own.contains(&name));
        let uses = visible.map(|(_, body)| self.use_in(body, name));
        uses.max().unwrap_or(Use::None)
    }

    fn use_in(&self, body: &[&str], name: &str) -> Use {
        let mut worst = Use::None;
        let mut hidden = 0..0;
        for at in 1..body.len() {
            if body[at] != name || body[at - 1] == "." || hidden.contains(&at) {
                continue;
            }
            if is_name(body[at - 1]) && !["return", "else", "do"].contains(&body[at - 1]) {
                let end_at = |end: &'static str| at + find(&body[at..], |word| word == end);
                let is_counter = at >= 3 && body[at - 3] == "for";
                let end = match at + find(&body[at..], |word| word == ")") + 1 {
                    _ if !is_counter => end_at("}"),
                    open if body[open] == "{" => open + find(&body[open + 1..], |word| word == "}"),
                    start => start + find(&body[start..], |word| word == ";"),
                };
                hidden = end_at(";")..end;
            } else {
                worst = worst.max(self.mention(body, at));
            }
        }
        worst
    }

    fn mention(&self, body: &[&str], mut start: usize) -> Use {
        let mut end = start + 1;
        loop {
            match body[end..] {
                [".", "length", "(", ..] => return Use::None,
                [".", ..] => end += 2,
                ["[", ..] => end += 2 + find(&body[end + 1..], |word| word == "]"),
                [")", ..] if body[start - 1] == "(" && !is_name(body[start - 2]) => {
                    (start, end) = (start - 1, end + 1)
                }
                _ => break,
            }
        }
        let (before, after) = (body[start - 1], *body.get(end).unwrap_or(&";"));
        let assigns = after.ends_with('=') && !["==", "!=", "<=", ">="].contains(&after);
        if assigns
            || [before, after]
                .iter()
                .any(|word| ["++", "--"].contains(word))
        {
            return Use::Write;
        }
        if !["(", ","].contains(&before) || ![")", ","].contains(&after) {
            return Use::Read;
        }
        let mut depth = 0;
        let open = body[..start].iter().rposition(|word| {
            depth += nesting(word);
            depth > 0
        });
        open.filter(|&open| open > 0).map_or(Use::Read, |open| {
            let index = split(&body[open + 1..start], &[","]).len();
            self.argument(body[open - 1], index)
        })
    }

    fn argument(&self, function: &str, index: usize) -> Use {
        if let Some(overloads) = self.functions.get(function) {
            let uses = overloads.iter().filter_map(|(parameters, code)| {
                let (words, (names, body)) = (parameters.get(index)?, &self.code[*code]);
                let is_opaque = |word: &&str| word.contains("image") || *word == "atomic_uint";
                Some(if words.contains(&"out") || words.contains(&"inout") {
                    Use::Write
                } else if words[..words.len() - 1].iter().any(is_opaque) {
                    self.use_in(body, names[index])
                } else {
                    Use::Read
                })
            });
            return uses.max().unwrap_or(Use::Read);
        }
        match (function, index) {
            ("imageSize" | "imageSamples", 0) => Use::None,
            ("atomicCounter", _) => Use::Read,
            ("imageStore", 0)
            | ("modf" | "frexp", 1)
            | ("uaddCarry" | "usubBorrow", 2)
            | ("umulExtended" | "imulExtended", 2..) => Use::Write,
            (_, 0) if function.starts_with("atomic") || function.starts_with("imageAtomic") => {
                Use::Write
            }
            _ => Use::Read,
        }
    }
}
