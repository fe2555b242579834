//! The first frame after a reload, which leaves out the `ONCE` programs that need not run again.

use super::carry::work_group_buffer;
use glslc_plan::{Barriers, Command, Plan, ProgramId, Resource, Target, TextureId};
use glslrun_backend::{Carried, Opening};
use std::collections::{BTreeSet, HashMap, HashSet};

/// What a reload needs to know of a build, beyond its plan.
#[derive(Default)]
pub struct Recipes {
    /// By a program's name, a hash of its parameters and its own code.
    pub programs: HashMap<String, u64>,
    /// Those of the programs that write workGroupBuffer, in order. A plan may have merged them with others.
    pub count_writers: Vec<u64>,
    /// The depth textures that the compiler added.
    pub shared_depths: Vec<TextureId>,
}

/// How a build differs from the one that is running.
pub struct Changes<'a> {
    pub old_recipes: &'a Recipes,
    pub recipes: &'a Recipes,
    /// New or changed, by the new plan's ids.
    pub resources: HashSet<Resource>,
}

/// Gives `carried` its first frame, and returns the `ONCE` programs that run in it.
pub fn plan_first_frame(
    plan: &Plan,
    changes: &Changes,
    carried: &mut Carried,
) -> BTreeSet<ProgramId> {
    let recurring = plan
        .gl
        .refresh_frame
        .as_ref()
        .unwrap_or(&plan.gl.later_frames);
    let once = &passes(&plan.gl.first_frame) - &passes(recurring);
    let log = plan.debug.as_ref().map(|log| Resource::Buffer(log.buffer));
    let (due, skipped): (BTreeSet<ProgramId>, BTreeSet<_>) = once.iter().partition(|id| {
        let program = &plan.programs[id.index()];
        let mut filled = program
            .writes
            .iter()
            .filter(|&&resource| Some(resource) != log);
        changes.recipes.programs.get(&program.name)
            != changes.old_recipes.programs.get(&program.name)
            || filled.any(|resource| changes.resources.contains(resource))
    });

    // workGroupBuffer passes counts from one program to the next, so what it holds now is right for
    // none of the ONCE programs. It starts afresh, and the skipped ones are run for their counts alone.
    let counts = work_group_buffer(plan).filter(|&id| {
        let is_used = |program: &glslc_plan::Program| {
            program
                .reads
                .iter()
                .chain(&program.writes)
                .any(|&used| used == Resource::Buffer(id))
        };
        due.iter().any(|id| is_used(&plan.programs[id.index()]))
            || changes.recipes.count_writers != changes.old_recipes.count_writers
    });
    if let Some(id) = counts {
        carried.buffers.remove(&id);
    }

    let mut frame = vec![Opening::Run(refresh_derived(plan))];
    let mut target = Target::Window;
    let is_boundary = |a: &Command, b: &Command| {
        matches!(a, Command::EndPass) || matches!(b, Command::BeginPass(_))
    };
    for run in plan.gl.first_frame.chunk_by(|a, b| !is_boundary(a, b)) {
        let left_out = match run {
            [Command::BeginPass(id), ..] if skipped.contains(id) => {
                Some(&plan.programs[id.index()])
            }
            _ => None,
        };
        let idle = without_work(plan, changes.recipes, run, &mut target);
        frame.push(match (left_out, counts.map(Resource::Buffer)) {
            (None, _) => Opening::Run(run.to_vec()),
            (Some(program), Some(counts)) if program.writes.contains(&counts) => {
                let others = program
                    .writes
                    .iter()
                    .copied()
                    .filter(|&other| other != counts);
                Opening::Rehearse(run.to_vec(), others.collect())
            }
            (Some(_), _) => Opening::Run(idle),
        });
    }
    carried.first_frame = Some(frame);
    due
}

pub fn passes(commands: &[Command]) -> BTreeSet<ProgramId> {
    let ids = commands.iter().filter_map(|command| match command {
        Command::BeginPass(id) => Some(*id),
        _ => None,
    });
    ids.collect()
}

/// A first frame takes textures to be zero, and so their copies and mipmaps to be up to date.
fn refresh_derived(plan: &Plan) -> Vec<Command> {
    let (mut copies, mut mipmaps) = (Vec::new(), Vec::new());
    for &command in plan.gl.commands() {
        let command = match command {
            Command::SwapTextures(from, to) => Command::CopyTexture { from, to },
            other => other,
        };
        let list = match command {
            Command::CopyTexture { .. } | Command::CopyPart { .. } | Command::Resolve { .. } => {
                &mut copies
            }
            Command::GenerateMipmaps(_) => &mut mipmaps,
            _ => continue,
        };
        if !list.contains(&command) {
            list.push(command);
        }
    }
    let barrier = vec![Command::Barrier(Barriers::ALL)];
    [barrier.clone(), copies, mipmaps, barrier].concat()
}

/// What later passes rely on in this one: its state, barriers, copies and mipmaps, and the clear of
/// a depth texture that they share. Follows the bound `target`.
fn without_work(
    plan: &Plan,
    recipes: &Recipes,
    pass: &[Command],
    target: &mut Target,
) -> Vec<Command> {
    let is_kept = |command: &Command| match *command {
        Command::BindTarget(bound) => {
            *target = bound;
            true
        }
        Command::ClearDepthStencil { .. } => match *target {
            Target::Framebuffer(id) => plan.gl.framebuffers[id.index()]
                .depth
                .is_some_and(|depth| recipes.shared_depths.contains(&depth)),
            Target::Window => false,
        },
        Command::Barrier(_)
        | Command::CopyTexture { .. }
        | Command::CopyPart { .. }
        | Command::Resolve { .. }
        | Command::GenerateMipmaps(_) => true,
        _ => command.sets_state(),
    };
    pass.iter().copied().filter(is_kept).collect()
}
