//! Turns pest's pairs into a flat list of code and directives.

use crate::{Directive, Fault, Node, Range, Token, TokenKind};
use pest::Parser;
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "container.pest"]
struct Container;

pub fn split(text: &str, faults: &mut Vec<Fault>) -> Vec<Node> {
    let pairs = Container::parse(Rule::file, text).expect("the grammar matches every text");
    let mut reader = Reader {
        text,
        previous_end: 0,
        faults,
    };
    let mut nodes = Vec::new();
    for pair in pairs {
        if pair.as_rule() == Rule::directive {
            nodes.push(Node::Directive(reader.directive(pair)));
        } else if let Some(token) = reader.token(&pair) {
            match nodes.last_mut() {
                Some(Node::Code(tokens)) => tokens.push(token),
                _ => nodes.push(Node::Code(vec![token])),
            }
        }
    }
    nodes
}

struct Reader<'a> {
    text: &'a str,
    previous_end: usize,
    faults: &'a mut Vec<Fault>,
}

impl Reader<'_> {
    fn directive(&mut self, pair: Pair<Rule>) -> Directive {
        let start = pair.as_span().start();
        let line_start = self.text[..start]
            .rfind('\n')
            .map_or(0, |newline| newline + 1);
        self.previous_end = start + 1;
        let mut tokens = pair.into_inner().filter_map(|pair| self.token(&pair));
        let name = tokens.next();
        let arguments = tokens.collect();
        let range = Range {
            start: start as u32,
            end: self.previous_end as u32,
        };
        Directive {
            name,
            arguments,
            range,
            indent: (start - line_start) as u32,
        }
    }

    fn token(&mut self, pair: &Pair<Rule>) -> Option<Token> {
        let span = pair.as_span();
        let range = Range {
            start: span.start() as u32,
            end: span.end() as u32,
        };
        let kind = match pair.as_rule() {
            Rule::identifier => TokenKind::Identifier,
            Rule::number => TokenKind::Number,
            Rule::string => TokenKind::String,
            Rule::punctuation => TokenKind::Punctuation,
            Rule::other | Rule::open_string => TokenKind::Other,
            Rule::open_comment => {
                self.faults.push(Fault::UnclosedComment(Range {
                    end: range.start + 2,
                    ..range
                }));
                return None;
            }
            _ => return None,
        };
        let gap = &self.text[self.previous_end..span.start()];
        self.previous_end = span.end();
        let text = match span.as_str() {
            joined if joined.contains('\n') => joined.replace("\\\n", "").into(),
            whole => whole.into(),
        };
        Some(Token {
            kind,
            text,
            range,
            spaced: !gap.trim_start_matches("\\\n").is_empty(),
        })
    }
}
