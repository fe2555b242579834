//! Gives each resource that a pass uses a binding point, and each plain uniform a location.

use crate::app::StageCode;
use crate::graph::Graph;
use crate::graph::needs::Needs;
use crate::graph::passes::Pass;
use crate::graph::passes::uses::{BufferUse, TextureUse};
use crate::graph::resources::settings::settable;
use glslc_plan::{BufferBinding, BufferId, Limit, Stage, TextureId};
use glslc_semantics::layout::PACKINGS;
use glslc_semantics::{Module, Storage, TextureType, Type, VariableId};
use glslc_syntax::params::sampler::Sampling;
use glslc_syntax::preprocess::token::Token;
use smol_str::SmolStr;
use std::collections::{BTreeMap, HashMap};

pub struct BoundBuffer {
    pub kind: BufferBinding,
    pub slot: u32,
    pub buffer: BufferId,
    pub size: u64,
}

pub struct BoundTexture {
    pub unit: u32,
    pub texture: TextureId,
    pub ty: TextureType,
    pub sampling: Sampling,
}

/// A name, and whether it is the library's, which the app's of the same spelling is not.
pub type UniformName = (SmolStr, bool);

#[derive(Default)]
pub struct Bindings {
    pub buffers: Vec<BoundBuffer>,
    /// Samplers and images.
    pub textures: Vec<BoundTexture>,
    /// Plain uniforms; each one's location is its index.
    pub uniforms: Vec<UniformName>,
    /// The stages, with all of this written in their layouts.
    pub modules: BTreeMap<Stage, Module>,
}

/// A family of binding points.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Buffer(BufferBinding),
    Sampler,
    Image,
}

impl Space {
    /// Its limit in one stage, its limit overall, and how many points every driver has.
    fn limits(self, stage: Stage) -> (Limit, Limit, u32) {
        match self {
            Space::Buffer(BufferBinding::Storage) => {
                (Limit::StorageBlocks(stage), Limit::StorageBindings, 8)
            }
            Space::Buffer(BufferBinding::Uniform) => {
                (Limit::UniformBlocks(stage), Limit::UniformBindings, 16)
            }
            Space::Buffer(BufferBinding::AtomicCounter) => (
                Limit::AtomicCounterBuffers(stage),
                Limit::AtomicCounterBindings,
                1,
            ),
            Space::Sampler => (Limit::Samplers(stage), Limit::TextureUnits, 16),
            Space::Image => (Limit::Images(stage), Limit::ImageUnits, 8),
        }
    }
}

/// For each pass.
pub fn assign(graph: &Graph, needs: &mut Needs) -> Vec<Bindings> {
    // A buffer is bound with one size wherever it is a uniform block, so that it need not be bound again.
    let mut uniform_sizes = HashMap::<BufferId, u64>::new();
    let uses = graph.passes.iter().flat_map(|pass| &pass.uses.buffers);
    for own in uses.filter(|own| own.kind == BufferBinding::Uniform) {
        for &id in &own.elements {
            let size = uniform_sizes.entry(id).or_default();
            *size = own.size.max(*size);
        }
    }
    let assign = |pass| {
        let binder = Binder {
            graph,
            uniform_sizes: &uniform_sizes,
            needs,
            bindings: Bindings::default(),
            first_slots: HashMap::new(),
            taken: Vec::new(),
            in_stage: HashMap::new(),
        };
        binder.pass(pass)
    };
    graph.passes.iter().map(assign).collect()
}

/// The compiler assigns every binding, so the app's own are dropped.
pub fn without_bindings(code: &StageCode, is_wanted: impl Fn(VariableId) -> bool) -> Module {
    let mut module = Module::clone(&code.module);
    for (id, variable) in code.module.declared().filter(|(id, _)| is_wanted(*id)) {
        match (variable.storage(), variable.ty.innermost()) {
            (_, Type::AtomicCounter) => {
                module[id].qualifiers.remove(&["offset"]);
                module[id].qualifiers.set("binding", Some(0));
            }
            (_, Type::Subroutine(_)) => {}
            (Storage::Uniform | Storage::Buffer, _) => {
                module[id].qualifiers.remove(&["binding", "location"])
            }
            _ => {}
        }
    }
    module
}

struct Binder<'a> {
    graph: &'a Graph,
    uniform_sizes: &'a HashMap<BufferId, u64>,
    needs: &'a mut Needs,
    bindings: Bindings,
    /// Stages share the slots of one name.
    first_slots: HashMap<(Space, UniformName), u32>,
    taken: Vec<(Space, u32)>,
    in_stage: HashMap<(Space, Stage), u32>,
}

impl Binder<'_> {
    fn pass(mut self, pass: &Pass) -> Bindings {
        for code in &pass.program.stages {
            let mut module = without_bindings(code, |id| code.usage.keeps(id));
            for own in pass
                .uses
                .buffers
                .iter()
                .filter(|own| own.stage == code.stage)
            {
                let layout = &mut module[own.variable].qualifiers;
                if own.kind == BufferBinding::AtomicCounter {
                    layout.set("offset", Some(0));
                } else {
                    layout.remove(&PACKINGS);
                    layout.set(own.packing.name(), None);
                }
                layout.set("binding", Some(self.buffers(own)));
            }
            for own in pass
                .uses
                .textures
                .iter()
                .filter(|own| own.stage == code.stage)
            {
                module[own.variable]
                    .qualifiers
                    .set("binding", Some(self.textures(own)));
            }
            for (id, uniform) in code
                .kept()
                .filter(|(_, variable)| settable(variable).is_some())
            {
                let (names, name) = (
                    &mut self.bindings.uniforms,
                    (uniform.name.text.clone(), uniform.is_library()),
                );
                let location = names
                    .iter()
                    .position(|known| *known == name)
                    .unwrap_or(names.len());
                names.extend((location == names.len()).then_some(name));
                module[id].qualifiers.set("location", Some(location as u32));
            }
            for port in pass.ports.of(code.stage) {
                let layout = &mut module[port.variable].qualifiers;
                layout.set("location", Some(port.location));
                layout.remove(if port.component == 0 {
                    &["component"]
                } else {
                    &[]
                });
            }
            self.bindings.modules.insert(code.stage, module);
        }
        self.bindings
    }

    fn buffers(&mut self, own: &BufferUse) -> u32 {
        let (kind, preferred) = (own.kind, own.elements.first().map_or(0, |id| id.0));
        let first = self.slots(
            own.stage,
            Space::Buffer(kind),
            &own.name,
            preferred,
            own.elements.len() as u32,
        );
        for (slot, &id) in (first..).zip(&own.elements) {
            let buffer = &self.graph.resources.buffers[id];
            let (size, limit) = match kind {
                BufferBinding::Uniform => (
                    self.uniform_sizes[&id].next_multiple_of(16),
                    Some(Limit::UniformBlockSize),
                ),
                BufferBinding::Storage if buffer.open.is_some() => {
                    (buffer.size, Some(Limit::StorageBlockSize))
                }
                BufferBinding::Storage => (
                    buffer.size.next_multiple_of(16),
                    Some(Limit::StorageBlockSize),
                ),
                BufferBinding::AtomicCounter => (buffer.size, None),
            };
            limit
                .into_iter()
                .for_each(|limit| self.needs.limit(limit, size, buffer.span));
            let bound = &mut self.bindings.buffers;
            if !bound
                .iter()
                .any(|bound| (bound.kind, bound.slot) == (kind, slot))
            {
                bound.push(BoundBuffer {
                    kind,
                    slot,
                    buffer: id,
                    size,
                });
            }
        }
        first
    }

    fn textures(&mut self, own: &TextureUse) -> u32 {
        let (ty, preferred) = (own.ty, own.elements.first().map_or(0, |(id, _)| id.0));
        let space = if ty.is_image {
            Space::Image
        } else {
            Space::Sampler
        };
        let first = self.slots(
            own.stage,
            space,
            &own.name,
            preferred,
            own.elements.len() as u32,
        );
        for (unit, (texture, sampling)) in (first..).zip(own.elements.iter().cloned()) {
            let bound = &mut self.bindings.textures;
            if !bound
                .iter()
                .any(|bound| (bound.ty.is_image, bound.unit) == (ty.is_image, unit))
            {
                bound.push(BoundTexture {
                    unit,
                    texture,
                    ty,
                    sampling,
                });
            }
        }
        first
    }

    /// The first of `count` slots in a row. A resource keeps to one slot in all programs where it
    /// can, so that it need not be bound again.
    fn slots(
        &mut self,
        stage: Stage,
        space: Space,
        name: &Token,
        resource: u32,
        count: u32,
    ) -> u32 {
        let (stage_limit, overall_limit, guaranteed) = space.limits(stage);
        let first = *(self
            .first_slots
            .entry((space, (name.text.clone(), name.is_library))))
        .or_insert_with(|| {
            let is_free = |first: &u32| {
                (*first..first + count).all(|slot| !self.taken.contains(&(space, slot)))
            };
            let preferred =
                Some(resource % guaranteed).filter(|first| count == 1 && is_free(first));
            let first = preferred
                .or_else(|| (0..).find(is_free))
                .unwrap_or_default();
            self.taken
                .extend((first..first + count).map(|slot| (space, slot)));
            first
        });
        let in_stage = self.in_stage.entry((space, stage)).or_default();
        *in_stage += count;
        self.needs.limit(stage_limit, *in_stage, name.site());
        self.needs.limit(overall_limit, first + count, name.site());
        first
    }
}
