//! Matches a stage's inputs with the outputs of the stage before it.

use crate::{Flags, Module, Role, Storage, Type, Usage, Variable, VariableId};
use glslc_plan::Stage;
use glslc_syntax::diagnostic::{Code, Diagnostic, nearest};
use glslc_syntax::preprocess::token::Token;

/// The app's own inputs or outputs, in order.
pub fn ports(module: &Module, storage: Storage) -> impl Iterator<Item = (VariableId, &Variable)> {
    module.declared().filter(move |(_, variable)| {
        let is_built_in = variable.role == Role::BuiltIn
            || module
                .block_of(variable)
                .is_some_and(|block| block.is_built_in);
        let own = if variable.storage() == Storage::InOut {
            Storage::Out
        } else {
            variable.storage()
        };
        own == storage && !is_built_in
    })
}

/// A block goes by its own name, and not by its instance's.
fn name<'a>(module: &'a Module, port: &'a Variable) -> &'a Token {
    module
        .block_of(port)
        .map_or(&port.name, |block| &block.name)
}

/// Its location and component; for a block that has none, those of its first member.
fn place(module: &Module, port: &Variable) -> Option<(u32, u32)> {
    let of_member = module
        .block_of(port)
        .and_then(|block| Some(&block.fields.first()?.qualifiers));
    let stated = [&port.qualifiers].into_iter().chain(of_member);
    stated.into_iter().find_map(|own| {
        Some((
            own.number("location")?,
            own.number("component").unwrap_or(0),
        ))
    })
}

/// The output that feeds this input.
pub fn feeding(producer: &Module, consumer: &Module, input: &Variable) -> Option<VariableId> {
    let outputs = || ports(producer, Storage::Out);
    let is_block = |module: &Module, port| module.block_of(port).is_some();
    let alike =
        || outputs().filter(|(_, output)| is_block(producer, output) == is_block(consumer, input));
    let by_name =
        alike().find(|(_, output)| name(producer, output).text == name(consumer, input).text);
    let by_place = |wanted| {
        alike().find(|(_, output)| {
            place(producer, output) == Some(wanted)
                && output.has(Flags::PATCH) == input.has(Flags::PATCH)
        })
    };
    let found = match place(consumer, input) {
        Some(wanted) => by_place(wanted).or(by_name.filter(|_| is_block(consumer, input))),
        None => by_name,
    };
    found.map(|(id, _)| id)
}

pub fn faults(producer: &Module, consumer: &Module, usage: &Usage) -> Vec<Diagnostic> {
    let fault = |(id, input): (VariableId, &Variable)| match feeding(producer, consumer, input) {
        Some(output) => mismatch((producer, &producer[output]), (consumer, input)),
        // Locations can also match a member of a block, or a part of an array.
        None if place(consumer, input).is_some()
            && has_compound_places(producer, consumer, input) =>
        {
            None
        }
        None => usage
            .access(id)
            .reads
            .then(|| unwritten(producer, consumer, input)),
    };
    ports(consumer, Storage::In).filter_map(fault).collect()
}

fn has_compound_places(producer: &Module, consumer: &Module, input: &Variable) -> bool {
    let is_compound = |module: &Module, port: &Variable| {
        place(module, port).is_some()
            && own_type(module, port)
                .value()
                .is_none_or(|ty| ty.columns > 1)
    };
    consumer.block_of(input).is_some()
        || ports(producer, Storage::Out).any(|(_, output)| is_compound(producer, output))
}

fn unwritten(producer: &Module, consumer: &Module, input: &Variable) -> Diagnostic {
    let (wanted, stage) = (name(consumer, input), producer.stage.name());
    let outputs = || ports(producer, Storage::Out).map(|(_, output)| name(producer, output));
    let message = match place(consumer, input) {
        Some((location, _)) => format!(
            "the {stage} stage has no output at location {location} for the input `{}`",
            wanted.text
        ),
        None => format!(
            "the {stage} stage has no output `{}` for this input",
            wanted.text
        ),
    };
    let fault = wanted.fault(Code::UnwrittenInput, message);
    let meant = nearest(&wanted.text, outputs().map(|output| output.text.as_str()));
    match outputs().find(|output| Some(output.text.as_str()) == meant) {
        Some(output) if output.text == wanted.text => fault
            .related(output.site(), "this output has that name")
            .help("give both the same `layout(location = …)`"),
        Some(output) => fault
            .related(output.site(), "this output has a similar name")
            .did_you_mean(&output.text),
        None if producer
            .main()
            .is_some_and(|main| producer[main].is_library()) =>
        {
            fault.help("a program with only a fragment stage has no inputs; use `gl_FragCoord`")
        }
        None => fault.help(format!(
            "declare it with `out` in the {stage} stage, and assign it there"
        )),
    }
}

/// Whether it is one of the inputs or outputs that have an element for each vertex of a primitive.
pub(crate) fn is_per_vertex(module: &Module, port: &Variable) -> bool {
    let is_on_that_side = match (module.stage, port.storage()) {
        (Stage::TessControl | Stage::TessEvaluation | Stage::Geometry, Storage::In) => true,
        (stage, storage) => (stage, storage) == (Stage::TessControl, Storage::Out),
    };
    is_on_that_side && !port.has(Flags::PATCH) && !port.is_local()
}

/// Without the array over those vertices.
pub(crate) fn own_type<'a>(module: &Module, port: &'a Variable) -> &'a Type {
    match &port.ty {
        Type::Array(element, _) if is_per_vertex(module, port) => element,
        other => other,
    }
}

fn mismatch(
    (producer, output): (&Module, &Variable),
    (consumer, input): (&Module, &Variable),
) -> Option<Diagnostic> {
    let pairs: Vec<_> = match (producer.block_of(output), consumer.block_of(input)) {
        (Some(given), Some(wanted)) => (given.fields.iter().zip(&wanted.fields))
            .map(|(given, wanted)| ((&given.name, &given.ty), (&wanted.name, &wanted.ty)))
            .collect(),
        _ => vec![(
            (&output.name, own_type(producer, output)),
            (&input.name, own_type(consumer, input)),
        )],
    };
    let ((output, given), (input, wanted)) = pairs
        .into_iter()
        .find(|((_, given), (_, wanted))| !agree((producer, given), (consumer, wanted)))?;
    let (given, wanted) = (producer.type_name(given), consumer.type_name(wanted));
    let message = format!(
        "`{}` is `{wanted}` here, but the {} stage writes `{given}`",
        input.text,
        producer.stage.name()
    );
    Some(
        input
            .fault(Code::InterfaceMismatch, message)
            .related(output.site(), format!("declared as `{given}` here")),
    )
}

/// Whether the types of two stages are the same.
pub fn agree((first, one): (&Module, &Type), (second, other): (&Module, &Type)) -> bool {
    match (one, other) {
        _ if one.is_unknown() || other.is_unknown() => true,
        (Type::Array(one, length), Type::Array(other, other_length)) => {
            length.zip(*other_length).is_none_or(|(a, b)| a == b)
                && agree((first, one), (second, other))
        }
        (Type::Struct(one), Type::Struct(other)) => {
            let (one, other) = (&first[*one].fields, &second[*other].fields);
            one.len() == other.len()
                && one.iter().zip(other).all(|(a, b)| {
                    a.name.text == b.name.text && agree((first, &a.ty), (second, &b.ty))
                })
        }
        _ => one == other,
    }
}
