//! Decides which of the model's faults are errors, and asks the driver for its second opinion.

mod elsewhere;
mod entry;
mod interfaces;
mod loose_code;
mod modules;

use crate::app::{App, StageCode, Verdict};
use crate::gl;
use crate::session::Session;
use glslc_semantics::{Fault, FunctionId, verdict};
use glslc_syntax::diagnostic::Code;
use glslc_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// What counts against one stage.
#[derive(Default)]
struct Charges {
    faults: Vec<Fault>,
    /// The functions that no stage reaches, and that have some of those faults.
    unreached: Vec<FunctionId>,
}

pub fn app(app: &App, session: &mut Session) -> App {
    let mut judged = app.clone();
    let stages = judged
        .programs
        .iter_mut()
        .flat_map(|program| &mut program.stages);
    let mut missing_modules = FxHashSet::default();
    for (code, charges) in stages.zip(charges(app)) {
        code.verdict = stage(code, charges, app, &mut missing_modules, session);
    }
    if let Some((start, module)) = &app.loose_code {
        (session.diagnostics).push(loose_code::fault(*start, module, &session.sources));
    }
    for program in &judged.programs {
        let faults = interfaces::faults(program, session);
        session.diagnostics.extend(faults);
    }
    judged
}

/// For each stage. A function that no stage reaches counts only if every stage finds a fault in it.
fn charges(app: &App) -> Vec<Charges> {
    /// The stage that finds the fewest; `None` once one reaches it, or finds none.
    type Mildest = Option<(usize, FunctionId, Vec<Fault>)>;
    let mut functions: FxHashMap<(Span, Option<Span>), Mildest> = FxHashMap::default();
    let mut all = Vec::new();
    for (index, StageCode { module, usage, .. }) in app.stages().enumerate() {
        all.push(Charges {
            faults: verdict::of_reached(module, usage),
            unreached: Vec::new(),
        });
        let place = |id: FunctionId| (module[id].name.span, module[id].name.call);
        functions.extend(usage.functions().iter().map(|&id| (place(id), None)));
        for (id, faults) in verdict::of_unreached(module, usage) {
            let own = (!faults.is_empty()).then_some((index, id, faults));
            let known = functions.entry(place(id)).or_insert_with(|| own.clone());
            *known = known.take().zip(own).map(|(known, own)| {
                if own.2.len() < known.2.len() {
                    own
                } else {
                    known
                }
            });
        }
    }
    let mut faulty: Vec<_> = functions.into_values().flatten().collect();
    faulty.sort_by_key(|(index, id, _)| (*index, *id));
    for (index, id, faults) in faulty {
        all[index].unreached.push(id);
        all[index].faults.extend(faults);
    }
    all
}

fn stage(
    code: &StageCode,
    mut charges: Charges,
    app: &App,
    missing_modules: &mut FxHashSet<&str>,
    session: &mut Session,
) -> Verdict {
    if code.verdict == Verdict::Incomplete {
        // Code that is missing or surplus explains unknown and doubled names, but not these.
        charges
            .faults
            .retain(|fault| fault.diagnostic.code == Code::TypeMismatch);
    } else if code.verdict == Verdict::Understood && code.is_whole() {
        charges
            .faults
            .extend(entry::fault(code).map(Fault::certain));
    }
    if charges.faults.is_empty() {
        return code.verdict;
    }
    let may_overrule = code.verdict == Verdict::Understood
        && code.is_whole()
        && charges.faults.iter().all(|fault| !fault.is_certain);
    let accepts = |driver: &&dyn crate::driver::Driver| {
        driver.accepts(code.stage, &gl::text_to_judge(code, &charges.unreached))
    };
    if session
        .driver
        .filter(|_| may_overrule && !session.diagnostics.is_full())
        .filter(accepts)
        .is_some()
    {
        return Verdict::DriverOnly;
    }
    let mut unknown_names = FxHashSet::default();
    for fault in &charges.faults {
        let is_news =
            (fault.unknown.as_ref()).is_none_or(|unknown| unknown_names.insert(&unknown.name));
        if !is_news || session.diagnostics.is_full() && session.diagnostics.has_errors() {
            continue;
        }
        // One missing `#include` is one fault, however many names it hides.
        let mut is_echo = false;
        let mut elsewhere = |fault: &_, unknown: &_| {
            elsewhere::find(fault, unknown, app).or_else(|| {
                let module = modules::declaring(unknown)?;
                is_echo = !missing_modules.insert(module);
                Some(modules::advise(fault, module, app.root))
            })
        };
        let error = verdict::explain(fault, &code.module, &code.macros, &mut elsewhere);
        session.diagnostics.extend((!is_echo).then_some(error));
    }
    if code.verdict == Verdict::Incomplete {
        Verdict::Incomplete
    } else {
        Verdict::Faulty
    }
}
