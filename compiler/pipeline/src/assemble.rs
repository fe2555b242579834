//! Puts the resources, the programs and the schedule together as a plan.

use crate::app::Program;
use crate::driver::Driver;
use crate::library::{ENGINE_BUFFER, INPUT_BUFFER, QUIT_BUFFER};
use crate::optimise::Optimiser;
use crate::options::Options;
use crate::passes::{Pass, Passes};
use crate::resources::Resources;
use crate::resources::buffers::Buffers;
use crate::schedule::{Opening, schedule};
use glslc_plan::{Binary, Bulk, DebugLog, HostValue, Plan, Upload};
use glslc_syntax::params::app::AppParams;

/// Loading a binary takes time by its size, and compiling by the source's. Past these, as where a
/// driver names each element of a large array of structs, a binary is no quicker and only bulk.
const BINARY_BASE_BYTES: usize = 16 << 10;
const BINARY_BYTES_PER_SOURCE_BYTE: usize = 16;
/// What all of a plan's binaries together may take beyond that, for a few small arrays.
const BINARY_SPARE_BYTES: usize = 512 << 10;

/// The members of `engineBuffer`.
const ENGINE_VALUES: [(&str, HostValue); 13] = [
    ("width", HostValue::Width),
    ("height", HostValue::Height),
    ("currentTime", HostValue::Time),
    ("deltaTime", HostValue::DeltaTime),
    ("mouseX", HostValue::MouseX),
    ("mouseY", HostValue::MouseY),
    ("frame", HostValue::Frame),
    ("mouse", HostValue::Buttons),
    ("keys", HostValue::Keys),
    ("dragStart", HostValue::DragStart),
    ("dragEnd", HostValue::DragEnd),
    ("dragAge", HostValue::DragAge),
    ("date", HostValue::Date),
];

/// The members of the block behind `<input>`.
const INPUT_VALUES: [(&str, HostValue); 8] = [
    ("motion", HostValue::MouseMotion),
    ("wheel", HostValue::Wheel),
    ("buttonsDown", HostValue::ButtonsDown),
    ("buttonsUp", HostValue::ButtonsUp),
    ("keysDown", HostValue::KeysDown),
    ("keysUp", HostValue::KeysUp),
    ("typedCount", HostValue::TypedCount),
    ("typed", HostValue::Typed),
];

/// The bytes of the plan file.
pub fn assemble(
    programs: &mut Vec<Program>,
    app: &AppParams,
    resources: &mut Resources,
    passes: &mut Passes,
    driver: &Driver,
    options: &Options,
) -> Vec<u8> {
    let mut plan = Plan {
        window: app.window.clone(),
        quit: resources.buffers.id(QUIT_BUFFER),
        ..Plan::default()
    };
    plan.uploads
        .extend(upload(&resources.buffers, ENGINE_BUFFER, &ENGINE_VALUES));
    plan.uploads
        .extend(upload(&resources.buffers, INPUT_BUFFER, &INPUT_VALUES));
    let mut opening = Opening {
        clear_color: Some(app.clear_color),
        clears_late: options.optimise,
        uploads: (0..plan.uploads.len()).map(Into::into).collect(),
    };
    let optimiser = Optimiser {
        programs,
        passes,
        resources,
        driver,
        plan: &mut plan,
        opening: &mut opening,
    };
    if options.optimise {
        optimiser.run();
    } else {
        optimiser.work_around_drivers();
    }
    plan.requirements = passes.needs.requirements();
    schedule(
        &mut plan,
        passes,
        &mut resources.textures,
        &opening,
        options.optimise,
    );

    let mut bulk = Bulk::default();
    plan.settings = resources.settings.clone();
    let sites = programs
        .iter()
        .flat_map(|program| program.sites.iter().cloned());
    plan.debug = resources
        .buffers
        .id(crate::debug::LOG_BUFFER)
        .map(|buffer| DebugLog {
            buffer,
            sites: sites.collect(),
        });
    let mut spare = BINARY_SPARE_BYTES;
    for (index, (program, pass)) in programs.iter().zip(&passes.list).enumerate() {
        add_program(
            &mut plan, &mut bulk, index, program, pass, options, &mut spare,
        );
    }
    plan.driver = plan
        .programs
        .iter()
        .any(|program| program.binary.is_some())
        .then(|| driver.id());
    for buffer in &mut resources.buffers.list {
        let initial = buffer.initial.take().map(|bytes| bulk.add(&bytes));
        plan.buffers.push(glslc_plan::Buffer {
            name: buffer.name.clone(),
            size: buffer.size,
            initial,
            members: buffer.members.clone(),
        });
    }
    // Textures of one picture, such as with two filters, share its bytes.
    let mut stored = std::collections::HashMap::new();
    for texture in &mut resources.textures.list {
        let store = |bytes| {
            *stored
                .entry(bytes)
                .or_insert_with_key(|bytes: &Vec<u8>| bulk.add(bytes))
        };
        let initial = texture.initial.take().map(store);
        plan.textures.push(glslc_plan::Texture {
            initial,
            ..texture.plan.clone()
        });
    }
    glslc_plan::encode(&plan, bulk.bytes())
}

fn upload(buffers: &Buffers, block: &str, values: &[(&str, HostValue)]) -> Option<Upload> {
    let buffer = buffers.id(block)?;
    let offset = |name: &str| {
        buffers[buffer]
            .members
            .iter()
            .find(|member| member.path[0].name == name)
            .map(|member| member.offset)
    };
    Some(Upload {
        buffer,
        fields: values
            .iter()
            .filter_map(|&(name, value)| Some((value, offset(name)?)))
            .collect(),
    })
}

fn add_program(
    plan: &mut Plan,
    bulk: &mut Bulk,
    index: usize,
    program: &Program,
    pass: &Pass,
    options: &Options,
    spare_bytes: &mut usize,
) {
    let linked = pass
        .linked
        .as_ref()
        .expect("with a driver, every pass is linked");
    let source_bytes: usize = linked.sources.iter().map(|(_, text)| text.len()).sum();
    let binary = if options.portable {
        None
    } else {
        let worthwhile = BINARY_BASE_BYTES + BINARY_BYTES_PER_SOURCE_BYTE * source_bytes;
        (linked.program.binary(worthwhile + *spare_bytes))
            .inspect(|(_, bytes)| *spare_bytes -= bytes.len().saturating_sub(worthwhile))
    };
    plan.programs.push(glslc_plan::Program {
        name: program.id.to_string(),
        sources: linked
            .sources
            .iter()
            .map(|(stage, text)| (*stage, bulk.add(text.as_bytes())))
            .collect(),
        binary: binary.map(|(format, bytes)| Binary {
            format,
            bytes: bulk.add(&bytes),
        }),
        reads: pass.resources(|access| access.reads),
        writes: pass.resources(|access| access.writes),
    });
    for (location, name) in (0..).zip(&pass.bindings.uniforms) {
        if let Some(setting) = plan
            .settings
            .iter_mut()
            .find(|setting| setting.name == *name)
        {
            setting.locations.push((index.into(), location));
        }
    }
}
