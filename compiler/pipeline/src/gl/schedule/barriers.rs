//! Places memory barriers.
//!
//! A shader's write needs a barrier before any later access, with the bit of that access's path;
//! and one after any earlier access, with the bit of its own.

use super::Step;

use glslc_plan::{Barriers, Command, Resource};
use std::collections::HashMap;

/// Every bit after every dispatch and draw.
pub fn place_all(steps: &[Step]) -> Vec<Command> {
    let after_work = (0..steps.len()).map(|index| {
        let previous = index.checked_sub(1).map(|previous| &steps[previous]);
        let writes_first = steps[index]
            .effects
            .iter()
            .any(|effect| effect.is_incoherent());
        if writes_first
            || previous.is_some_and(|step| step.effects.iter().any(|effect| effect.is_incoherent()))
        {
            Barriers::ALL
        } else {
            Barriers::NONE
        }
    });
    merge(steps, &after_work.collect::<Vec<_>>())
}

/// A swapped texture comes back after two frames, and a hazard with it.
const FRAMES_IN_REACH: usize = 2;

/// Places only the bits that a hazard needs, within a frame or from one to the next.
pub struct Placer<'a> {
    later: &'a [Step],
    later_bits: Vec<Barriers>,
}

impl<'a> Placer<'a> {
    pub fn new(later: &'a [Step]) -> Self {
        Placer {
            later,
            later_bits: steady_bits(later),
        }
    }

    pub fn later(&self) -> Vec<Command> {
        merge(
            self.later,
            &ahead_of_clears(self.later, self.later_bits.clone()),
        )
    }

    /// For a frame that starts with nothing pending, and that the later ones follow.
    pub fn before_later(&self, steps: &[Step]) -> Vec<Command> {
        let mut history = History::default();
        let mut bits = vec![Barriers::NONE; steps.len()];
        history.run(steps, &mut bits);
        // What only this frame leaves pending is waited for once, at its end.
        let pending = (0..FRAMES_IN_REACH).fold(Barriers::NONE, |all, _| {
            all | history.run(self.later, &mut self.later_bits.clone())
        });
        let mut commands = merge(steps, &ahead_of_clears(steps, bits));
        commands.extend((pending != Barriers::NONE).then_some(Command::Barrier(pending)));
        commands
    }
}

/// A barrier between the window's clear and its draw makes a tiling renderer store the cleared
/// tiles and load them again. The clear touches no resource, so the barrier can go first.
fn ahead_of_clears(steps: &[Step], mut bits: Vec<Barriers>) -> Vec<Barriers> {
    let mut clear = None;
    for (index, step) in steps.iter().enumerate() {
        if let Some(clear) = clear {
            let moved = std::mem::take(&mut bits[index]);
            bits[clear] = bits[clear] | moved;
        }
        clear = match step.command {
            _ if !step.effects.is_empty() => None,
            Command::ClearColor { .. } | Command::ClearDepthStencil { .. } => clear.or(Some(index)),
            _ => clear,
        };
    }
    bits
}

/// The bits before each step of a frame that follows itself.
fn steady_bits(steps: &[Step]) -> Vec<Barriers> {
    let mut bits = vec![Barriers::NONE; steps.len()];
    let mut history = History::default();
    for _ in 0..FRAMES_IN_REACH {
        history.run(steps, &mut bits.clone());
    }
    history.barriers = Default::default();
    history.run(steps, &mut bits);
    // Each use of a bit but the first has a hazard that starts after the use before it. The
    // first can go if the previous frame's last serves as well.
    for (bit, _) in Barriers::NAMED {
        let Some(first) = bits.iter().position(|bits| bits.contains(bit)) else {
            continue;
        };
        let mut fewer = bits.clone();
        fewer[first] = fewer[first].without(bit);
        let mut history = History::default();
        if (0..=FRAMES_IN_REACH).all(|_| history.run(steps, &mut fewer) == Barriers::NONE) {
            bits = fewer;
        }
    }
    bits
}

fn merge(steps: &[Step], before: &[Barriers]) -> Vec<Command> {
    let with_barrier = |(step, &bits): (&Step, &Barriers)| {
        (bits != Barriers::NONE)
            .then_some(Command::Barrier(bits))
            .into_iter()
            .chain([step.command])
    };
    steps.iter().zip(before).flat_map(with_barrier).collect()
}

/// When each thing last happened, counted in steps from 1.
#[derive(Default)]
struct History {
    now: usize,
    /// As `Barriers::NAMED`; a barrier comes just before the step of its time.
    barriers: [usize; Barriers::NAMED.len()],
    shader_writes: HashMap<Resource, usize>,
    accesses: HashMap<Resource, usize>,
}

impl History {
    /// Plays the steps, adding to `bits` what they lack. Returns all that was added.
    fn run(&mut self, steps: &[Step], bits: &mut [Barriers]) -> Barriers {
        let mut added = Barriers::NONE;
        for (step, bits) in steps.iter().zip(bits) {
            self.now += 1;
            if let Command::SwapTextures(one, other) = step.command {
                let [one, other] = [one, other].map(Resource::Texture);
                for times in [&mut self.shader_writes, &mut self.accesses] {
                    let traded = [(other, times.remove(&one)), (one, times.remove(&other))];
                    times.extend(
                        traded
                            .into_iter()
                            .filter_map(|(resource, time)| Some((resource, time?))),
                    );
                }
            }
            for effect in &step.effects {
                let earlier = if effect.is_incoherent() {
                    &self.accesses
                } else {
                    &self.shader_writes
                };
                let missing = earlier
                    .get(&effect.resource)
                    .map_or(Barriers::NONE, |&time| self.absent_since(time))
                    .common(effect.path)
                    .without(*bits);
                *bits = *bits | missing;
                added = added | missing;
            }
            for ((bit, _), time) in Barriers::NAMED.iter().zip(&mut self.barriers) {
                *time = if bits.contains(*bit) { self.now } else { *time };
            }
            for effect in &step.effects {
                self.accesses.insert(effect.resource, self.now);
                self.shader_writes.extend(
                    effect
                        .is_incoherent()
                        .then_some((effect.resource, self.now)),
                );
            }
        }
        added
    }

    fn absent_since(&self, time: usize) -> Barriers {
        let absent = Barriers::NAMED
            .iter()
            .zip(self.barriers)
            .filter(|(_, issued)| *issued <= time);
        absent.fold(Barriers::NONE, |all, ((bit, _), _)| all | *bit)
    }
}
