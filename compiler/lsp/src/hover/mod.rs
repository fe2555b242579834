//! What is under the cursor: a name's declaration and comment, or an expression's type.

mod resource;

use super::check::{Check, Cursor};
use super::meaning::Meaning;
use super::scope::View;
use super::{describe, position, pragmas};
use glslc_semantics::{Expr, Target, builtins};
use glslc_syntax::preprocess::pragma;
use glslc_syntax::source::Span;
use lsp_types as lsp;

pub fn hover(cursor: Cursor) -> Option<lsp::Hover> {
    let (check, words) = (cursor.check, cursor.check.words());
    let mut touched = words.touching(cursor.file, cursor.offset);
    let (span, mut paragraphs) = touched.find_map(|word| match of_name(check, word) {
        Some(paragraphs) => Some((words.span(word), paragraphs)),
        None => {
            let (view, expr) = expression(check, word)?;
            let text = format!(
                "{} {}",
                view.module.type_name(&expr.ty),
                describe::excerpt(check, expr.span)
            );
            Some((expr.span, vec![code(&text)]))
        }
    })?;
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    Some(lsp::Hover {
        contents: lsp::HoverContents::Markup(describe::markdown(paragraphs.join("\n\n"))),
        range: Some(position::range(&check.sources, span)),
    })
}

fn code(text: &str) -> String {
    format!("```glsl\n{text}\n```")
}

fn of_name(check: &Check, word: usize) -> Option<Vec<String>> {
    let token = Some(&check.words().tokens[word]).filter(|token| token.is_identifier())?;
    let Some(&meaning) = check.meanings(word).first() else {
        return of_pragma(check, word).or_else(|| of_built_in_variable(&token.text));
    };
    let of_directive = |name: Span| {
        let word = check.words().starting_from(name);
        vec![
            code(&describe::directive(check, word)),
            describe::comment(check, name),
        ]
    };
    // Neither a template such as `genType` nor a macro's text says what this use gives.
    let result = || {
        let (view, expr) =
            expression(check, word).filter(|(_, expr)| expr.span.start == token.span.start)?;
        Some(format!(
            "Here it gives `{}`",
            view.module.type_name(&expr.ty)
        ))
    };
    let declared = check
        .declaration(word, meaning)
        .map(of_directive)
        .unwrap_or_default();
    Some(match meaning {
        Meaning::Code(_, Target::BuiltInFunction(name)) => {
            let function = builtins::function(name)?;
            let shown: Vec<_> = function.shown().collect();
            vec![
                code(&shown.join("\n")),
                function.doc.into(),
                result().unwrap_or_default(),
            ]
        }
        Meaning::Code(view, target) if view.name(target).is_none() => {
            of_built_in_variable(&token.text)
                .unwrap_or_else(|| vec![code(&describe::declaration(check, view, target))])
        }
        Meaning::Code(view, target) => {
            let own = vec![
                code(&describe::declaration(check, view, target)),
                describe::comment_of(check, view, target),
            ];
            [own, resource::of_target(check, view, target)].concat()
        }
        Meaning::Macro(_) => [declared, Vec::from_iter(result())].concat(),
        Meaning::MacroParameter(_) => declared,
        Meaning::Program(program) => [declared, resource::of_program(check, program)].concat(),
        Meaning::Resource(_) => [declared, resource::named(check, &token.text)].concat(),
    })
    .filter(|paragraphs| !paragraphs.is_empty())
}

/// The smallest around that word. Of a macro's call, all parts have one place, and the whole counts.
fn expression(check: &Check, word: usize) -> Option<(View<'_>, &Expr)> {
    let place = check.words().span(word);
    let is_macro = matches!(check.meanings(word)[..], [Meaning::Macro(_)]);
    let holds =
        |span: Span| span.file == place.file && span.start <= place.start && place.end <= span.end;
    check.views_at(place).into_iter().find_map(|view| {
        let mut around = Vec::new();
        let mut visit = |expr| around.push(expr);
        for (_, function) in view.module.functions().filter(|(_, own)| holds(own.span)) {
            function
                .statements()
                .iter()
                .for_each(|statement| statement.walk_expressions(&mut visit));
        }
        let values = view
            .module
            .variables()
            .filter_map(|(_, own)| own.initialiser.as_ref());
        values.for_each(|value| value.walk(&mut visit));
        // An implicit conversion has the place of what it converts, and is visited before that.
        if !is_macro {
            around.reverse();
        }
        let around = around.into_iter().filter(|expr| holds(expr.span));
        let smallest = around.min_by_key(|expr| expr.span.range().len())?;
        (!smallest.ty.is_unknown()).then_some((view, smallest))
    })
}

fn of_pragma(check: &Check, word: usize) -> Option<Vec<String>> {
    let words = check.words();
    let start = words
        .directive_of(word)
        .map(|line| line.start)
        .filter(|&start| words.text(start) == "pragma")?;
    let (keyword, _) = pragma::keyword(words.text(start + 1))?;
    // A value is explained by its parameter or key.
    let name = match keyword {
        _ if word <= start + 1 => {
            return Some(vec![
                code(&format!("#pragma {keyword}")),
                pragmas::doc(keyword).into(),
            ]);
        }
        "PARAM" => words.text(start + 2),
        _ if words.before(word) == "=" => words.text(word - 2),
        _ => words.text(word),
    };
    pragmas::find(keyword, name).map(|entry| vec![code(entry.usage), entry.doc.into()])
}

fn of_built_in_variable(name: &str) -> Option<Vec<String>> {
    let variable = builtins::variables().find(|variable| variable.name == name)?;
    Some(vec![code(variable.declaration), variable.doc.into()])
}
