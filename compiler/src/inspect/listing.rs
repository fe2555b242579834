//! A plan as text for people.

use super::commands::{describe, words};
use glslc_plan::{BufferRole, Command, Levels, Member, Plan, PlanFile, Texture, TextureSize};
use glslrun_gl::describe_limit;

pub fn text(file: &PlanFile) -> String {
    let plan = file.plan();
    let binaries = plan.gl.driver.as_ref().map_or("portable".into(), |driver| {
        format!("with binaries for {driver}")
    });
    let mut text = format!(
        "plan format {}, {} bytes, {binaries}\n{}\n",
        file.format(),
        file.bytes().len(),
        window(plan)
    );
    let limits = plan
        .gl
        .requirements
        .limits
        .iter()
        .map(|&(limit, least)| format!("{least}: {}", describe_limit(limit)));
    let sections = [
        (
            "needs",
            plan.gl
                .requirements
                .extensions
                .iter()
                .cloned()
                .chain(limits)
                .collect(),
        ),
        ("buffers", buffers(plan)),
        ("textures", plan.textures.iter().map(texture).collect()),
        (
            "settings",
            plan.settings
                .iter()
                .map(|setting| format!("{} {} = {:?}", setting.ty, setting.name, setting.default))
                .collect(),
        ),
        ("programs", programs(plan)),
        ("first frame", frame(plan, &plan.gl.first_frame)),
        ("later frames", frame(plan, &plan.gl.later_frames)),
        (
            "after a resize or a change of a setting",
            frame(plan, plan.gl.refresh_frame.as_deref().unwrap_or_default()),
        ),
        ("optimisations", plan.optimisations.clone()),
    ];
    for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("\n{title}\n  {}\n", lines.join("\n  "));
    }
    text
}

fn window(plan: &Plan) -> String {
    let window = &plan.window;
    let flags = [
        (window.depth, "depth"),
        (window.stencil, "stencil"),
        (window.vsync, "vsync"),
        (window.resizable, "resizable"),
        (window.fullscreen, "fullscreen"),
        (window.capture_cursor, "captured cursor"),
    ];
    let flags: String = flags
        .iter()
        .filter(|(on, _)| *on)
        .map(|(_, name)| format!(", {name}"))
        .collect();
    format!(
        "window {:?}, {}x{}{}{flags}",
        window.title,
        window.width,
        window.height,
        samples(window.samples)
    )
}

fn samples(count: u32) -> String {
    if count > 1 {
        format!(", {count} samples")
    } else {
        String::new()
    }
}

fn buffers(plan: &Plan) -> Vec<String> {
    let mut lines = Vec::new();
    for buffer in &plan.buffers {
        lines.push(format!(
            "{}: {} bytes{}{}",
            buffer.name,
            buffer.size,
            if buffer.initial.is_some() {
                ", initialised"
            } else {
                ""
            },
            if buffer.role == BufferRole::Saved {
                ", saved"
            } else {
                ""
            }
        ));
        lines.extend(buffer.members.iter().map(member));
    }
    lines
}

fn member(member: &Member) -> String {
    let step = |step: &glslc_plan::Step| {
        step.dimensions
            .iter()
            .fold(step.name.clone(), |name, dimension| {
                format!("{name}[{}]", dimension.len)
            })
    };
    let path: Vec<_> = member.path.iter().map(step).collect();
    let strides: String = member
        .dimensions()
        .map(|dimension| format!(", stride {}", dimension.stride))
        .collect();
    let order = if member.row_major { "rows" } else { "columns" };
    let matrix = if member.matrix_stride > 0 {
        format!(", {order} {} apart", member.matrix_stride)
    } else {
        String::new()
    };
    format!(
        "{:>8}  {} {}{strides}{matrix}",
        member.offset,
        member.ty,
        path.join(".")
    )
}

fn texture(texture: &Texture) -> String {
    let size = match texture.size {
        TextureSize::Fixed([width, height, 1]) => format!("{width}x{height}"),
        TextureSize::Fixed([width, height, depth]) => format!("{width}x{height}x{depth}"),
        TextureSize::Window { divisor: 1, .. } => "window".into(),
        TextureSize::Window { divisor, .. } => format!("window/{divisor}"),
    };
    let kind = ["1", "2", "3"]
        .iter()
        .fold(words(&texture.kind), |kind, digit| {
            kind.replace(&format!("d{digit}"), &format!("{digit}D"))
        });
    let flags = [
        (texture.levels == Levels::Mipmaps, ", mipmaps"),
        (texture.levels == Levels::Drawn, ", drawn levels"),
        (texture.initial.is_some(), ", initialised"),
    ];
    let flags: String = flags
        .iter()
        .filter(|(on, _)| *on)
        .map(|(_, name)| *name)
        .collect();
    format!(
        "{}: {kind}, {}, {size}{}{flags}",
        texture.name,
        texture.format.info().name,
        samples(texture.samples)
    )
}

fn programs(plan: &Plan) -> Vec<String> {
    let line = |(program, code): (&glslc_plan::Program, &glslc_plan::ProgramCode)| {
        let stages: Vec<_> = code.sources.iter().map(|(stage, _)| stage.name()).collect();
        format!("{}: {}", program.name, stages.join(", "))
    };
    plan.programs
        .iter()
        .zip(&plan.gl.programs)
        .map(line)
        .collect()
}

fn frame(plan: &Plan, commands: &[Command]) -> Vec<String> {
    let (mut lines, mut indent) = (Vec::new(), "");
    for command in commands {
        if *command != Command::EndPass {
            lines.push(format!("{indent}{}", describe(plan, command)));
        }
        indent = match command {
            Command::BeginPass(_) => "  ",
            Command::EndPass => "",
            _ => indent,
        };
    }
    lines
}
