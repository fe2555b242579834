//! Points a failed link at the declarations that cause it.

use super::log::Message;
use crate::stage::item::{Item, Storage, Variable, layout_entry};
use crate::stage::{Health, StageCode, types};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use glslc_syntax::preprocess::token::spell;
use glslc_syntax::source::{Sources, Span};

/// What Mesa says of a stage that lacks a layout, and one that would do.
const MISSING_LAYOUTS: [(&str, &str); 6] = [
    ("local group size", "layout(local_size_x = 64) in;"),
    ("declare primitive input", "layout(triangles) in;"),
    (
        "declare primitive output",
        "layout(triangle_strip, max_vertices = 3) out;",
    ),
    ("declare max_vertices", "layout(max_vertices = 3) out;"),
    ("declare vertices out", "layout(vertices = 3) out;"),
    ("declare input primitive modes", "layout(triangles) in;"),
];

pub fn explain(stages: &[StageCode], program: Span, log: &str) -> Vec<Diagnostic> {
    let faults = interface_faults(stages);
    if !faults.is_empty() {
        return faults;
    }
    let lines = log
        .lines()
        .map(|line| line.trim().trim_start_matches("error: "))
        .filter(|line| !line.is_empty() && !line.starts_with("warning"));
    let message = Message {
        line: None,
        text: lines.collect::<Vec<_>>().join("\n"),
    };
    let items = || {
        stages
            .iter()
            .flat_map(|code| &code.items)
            .filter(|item| !item.is_library())
    };
    let declarations = |name: &str| {
        let names = items().flat_map(|item| {
            item.names()
                .into_iter()
                .chain(item.block().map(|block| &block.name))
        });
        names
            .filter(|token| token.is(name))
            .map(|token| token.site())
            .collect::<Vec<_>>()
    };
    // Mesa quotes a recursive function with its return type.
    let before_parenthesis = message
        .text
        .split('(')
        .next()
        .and_then(|start| start.rsplit(' ').next());
    let places = message
        .quoted_names()
        .chain(before_parenthesis)
        .map(declarations)
        .find(|places| !places.is_empty())
        .unwrap_or_default();
    let text = message.text.to_lowercase();
    if message.names_a_limit() || text.contains("too many") || text.contains("too much") {
        let shared = items()
            .flat_map(|item| item.variables())
            .find(|variable| variable.has("shared") && text.contains("shared"));
        return vec![Code::DriverLimit.at(
            shared.map_or(program, |variable| variable.name.site()),
            format!("this passes a limit of the driver: {}", message.sentence()),
        )];
    }
    let is_named = |code: &&StageCode| message.text.contains(code.stage.name());
    let stage = stages.iter().find(is_named).map(|code| code.span);
    let last = places.last().copied().or(stage).unwrap_or(program);
    let fault = Code::LinkFailed.at(
        last,
        format!("this program does not link: {}", message.sentence()),
    );
    let advice = MISSING_LAYOUTS
        .iter()
        .filter(|(phrase, _)| message.text.contains(phrase));
    let fault = advice.fold(fault, |fault, (_, layout)| {
        fault.help(format!("add a line such as `{layout}`"))
    });
    vec![
        places
            .first()
            .filter(|&&first| first != last)
            .into_iter()
            .fold(fault, |fault, first| {
                fault.related(*first, "also declared here")
            }),
    ]
}

/// The inputs that the previous stage does not supply as they are declared.
pub fn interface_faults(stages: &[StageCode]) -> Vec<Diagnostic> {
    stages
        .windows(2)
        .flat_map(|pair| {
            pair[1]
                .items
                .iter()
                .filter_map(|input| input_fault(&pair[0], &pair[1], input))
        })
        .collect()
}

/// A program with errors is never linked. These are its interface faults, less those whose name,
/// or a similar one, is on a line with an error already: that may be the same fault.
pub fn faults_beside_errors(
    stages: &[StageCode],
    sources: &Sources,
    known: &Diagnostics,
) -> Vec<Diagnostic> {
    if stages
        .iter()
        .map(|code| code.health)
        .all(|health| health == Health::Valid)
        || stages.iter().any(|code| code.health == Health::Unreadable)
    {
        return Vec::new();
    }
    let mut faults = interface_faults(stages);
    faults.retain(|fault| {
        let name = sources.text(fault.span);
        !known.errors().any(|error| {
            let file = sources.file(error.span.file);
            let line = &file.text[file.line_range(file.line_of(error.span.start as usize))];
            let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| {
                word == name || !types::is_type(word) && nearest(name, [word]).is_some()
            })
        })
    });
    faults
}

/// The previous stage's output that feeds this input.
pub fn feeding<'a>(producer: &'a StageCode, input: &Item) -> Option<&'a Item> {
    let location =
        |item: &Item| layout_entry(&item.layout, "location").map(|entry| spell(&entry.value));
    let name = |item: &Item, storage| {
        let block = item
            .block()
            .filter(|block| block.storage == storage)
            .map(|block| &block.name);
        block
            .or(item.interface(storage).map(|variable| &variable.name))
            .map(|name| name.text.clone())
    };
    let outputs = || {
        producer
            .items
            .iter()
            .filter(|item| name(item, Storage::Out).is_some())
    };
    let by_location = location(input)
        .and_then(|wanted| outputs().find(|output| location(output).as_ref() == Some(&wanted)));
    by_location
        .or_else(|| outputs().find(|output| name(output, Storage::Out) == name(input, Storage::In)))
}

fn input_fault(producer: &StageCode, consumer: &StageCode, item: &Item) -> Option<Diagnostic> {
    let block = item
        .block()
        .filter(|block| block.storage == Storage::In && !block.name.text.starts_with("gl_"));
    let name = block
        .map(|block| &block.name)
        .or(item.interface(Storage::In).map(|input| &input.name))?;
    let Some(output) = feeding(producer, item) else {
        let outputs = producer
            .items
            .iter()
            .filter_map(|item| item.interface(Storage::Out))
            .map(|output| &output.name);
        let message = format!(
            "the {} stage has no output `{}` for this input",
            producer.stage.name(),
            name.text
        );
        let fault = name.fault(Code::UnwrittenInput, message);
        let meant = nearest(
            &name.text,
            outputs.clone().map(|output| output.text.as_str()),
        );
        let fault = match outputs
            .clone()
            .find(|output| Some(output.text.as_str()) == meant)
        {
            Some(output) => fault
                .related(output.site(), "this output has a similar name")
                .did_you_mean(&output.text),
            None if producer.items.iter().all(Item::is_library) => {
                fault.help("a program with only a fragment stage has no inputs; use `gl_FragCoord`")
            }
            None => fault.help(format!(
                "declare it with `out` in the {} stage, and assign it there",
                producer.stage.name()
            )),
        };
        return consumer.usage.of_item(item).reads.then_some(fault);
    };
    // One side of these stages is an array over the vertices.
    let inner = |variable: &Variable, per_vertex: bool| {
        format!(
            "{}{}",
            variable.ty.text,
            "[]".repeat(
                variable
                    .dimensions
                    .len()
                    .saturating_sub(usize::from(per_vertex && !variable.has("patch")))
            )
        )
    };
    let pairs: Vec<_> = match block {
        Some(block) => block
            .members
            .iter()
            .zip(output.members())
            .map(|(a, b)| (a, inner(a, false), b, inner(b, false)))
            .collect(),
        None => {
            let (a, b) = (item.variables().first()?, output.variables().first()?);
            vec![(
                a,
                inner(a, consumer.stage != Stage::Fragment),
                b,
                inner(b, producer.stage == Stage::TessControl),
            )]
        }
    };
    let (input, wanted, output, given) = pairs
        .into_iter()
        .find(|(a, wanted, b, given)| wanted != given && types_differ(a, b, wanted, given))?;
    let message = format!(
        "`{}` is `{wanted}` here, but the {} stage writes `{given}`",
        input.name.text,
        producer.stage.name()
    );
    Some(
        input
            .name
            .fault(Code::InterfaceMismatch, message)
            .related(output.name.site(), format!("declared as `{given}` here")),
    )
}

/// `mat2` is `mat2x2`.
fn types_differ(input: &Variable, output: &Variable, wanted: &str, given: &str) -> bool {
    let value = |variable: &Variable| types::value_type(&variable.ty.text);
    value(input).is_none()
        || value(input) != value(output)
        || wanted.matches('[').count() != given.matches('[').count()
}
