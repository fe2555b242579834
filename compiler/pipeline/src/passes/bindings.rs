//! Gives each resource that a program uses a binding point, and each plain uniform a location.

use super::needs::Needs;
use crate::app::Program;
use crate::driver::Driver;
use crate::driver::constant::Constants;
use crate::resources::layout::Packing;
use crate::resources::mentions::texture_uniform;
use crate::resources::settings::settable;
use crate::resources::{Ports, Resources, element_names};
use crate::stage::emit::Relayout;
use crate::stage::item::{Block, Item, Storage, Variable, layout_entry};
use crate::stage::types::TextureType;
use crate::stage::usage::Access;
use crate::stage::without_bindings;
use glslc_plan::{BufferBinding, BufferId, Limit, Stage, TextureId};
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::params::sampler::Sampling;
use glslc_syntax::preprocess::token::Token;
use smol_str::SmolStr;
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct BoundBuffer {
    pub kind: BufferBinding,
    pub slot: u32,
    pub buffer: BufferId,
    pub size: u64,
    pub access: Access,
}

#[derive(Clone, Debug)]
pub struct BoundTexture {
    pub unit: u32,
    pub texture: TextureId,
    pub ty: TextureType,
    pub access: Access,
    pub sampling: Sampling,
}

#[derive(Debug, Default)]
pub struct Bindings {
    pub buffers: Vec<BoundBuffer>,
    /// Samplers and images.
    pub textures: Vec<BoundTexture>,
    /// Plain uniforms; each one's location is its index.
    pub uniforms: Vec<SmolStr>,
    /// By stage and item.
    pub relayouts: HashMap<(Stage, usize), Relayout>,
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

/// `None` if a resource is missing, which is an error that has been reported.
pub fn assign(
    program: &Program,
    ports: &Ports,
    resources: &Resources,
    driver: Option<&Driver>,
    needs: &mut Needs,
) -> Option<Bindings> {
    let mut binder = Binder {
        params: &program.params,
        resources,
        needs,
        bindings: Bindings::default(),
        first_slots: HashMap::new(),
        taken: Vec::new(),
        in_stage: HashMap::new(),
    };
    for code in &program.stages {
        let stage = Constants { code, driver };
        binder.in_stage.clear();
        for (index, item) in code.used_items() {
            let relayout = binder.item(stage, index, item)?;
            binder
                .bindings
                .relayouts
                .insert((code.stage, index), relayout);
        }
    }

    for (stage, ports) in [
        (Stage::Vertex, &ports.inputs),
        (Stage::Fragment, &ports.outputs),
    ] {
        for port in ports.iter().filter(|port| {
            program.stage(stage).is_some_and(|code| {
                layout_entry(&code.items[port.item].layout, "location").is_none()
            })
        }) {
            binder.bindings.relayouts.insert(
                (stage, port.item),
                Relayout {
                    remove: &[],
                    add: vec![format!("location = {}", port.location)],
                },
            );
        }
    }
    Some(binder.bindings)
}

struct Binder<'a> {
    params: &'a ProgramParams,
    resources: &'a Resources,
    needs: &'a mut Needs,
    bindings: Bindings,
    /// Stages share the slots of one name.
    first_slots: HashMap<(Space, SmolStr), u32>,
    taken: Vec<(Space, u32)>,
    in_stage: HashMap<Space, u32>,
}

impl Binder<'_> {
    fn item(&mut self, stage: Constants, index: usize, item: &Item) -> Option<Relayout> {
        let access = stage.code.usage.of_item(item);
        let mut relayout = without_bindings(item);
        if let Some(block) = item.buffer_block() {
            let kind = if block.storage == Storage::Uniform {
                BufferBinding::Uniform
            } else {
                BufferBinding::Storage
            };
            let packing = Packing::of(
                stage.code,
                index,
                self.resources.buffers.default_packing(block),
            );
            let Block {
                name, dimensions, ..
            } = block;
            let slot = self.buffers(
                stage,
                kind,
                name,
                &element_names(name, dimensions, stage).ok()?,
                access,
            )?;
            relayout = Relayout {
                remove: &["binding", "shared", "packed", "std140", "std430"],
                add: vec![packing.name().into(), format!("binding = {slot}")],
            };
        } else if let Some((uniform, ty)) = texture_uniform(item) {
            relayout.add = vec![format!(
                "binding = {}",
                self.textures(stage, uniform, ty, item)?
            )];
        } else if let Some(counter) = item
            .interface(Storage::Uniform)
            .filter(|uniform| uniform.ty.is("atomic_uint"))
        {
            let slot = self.buffers(
                stage,
                BufferBinding::AtomicCounter,
                &counter.name,
                &[counter.name.text.to_string()],
                access,
            )?;
            relayout.add = vec![format!("binding = {slot}"), "offset = 0".into()];
        } else if let Some((uniform, _)) = settable(item) {
            let names = &mut self.bindings.uniforms;
            let location = names
                .iter()
                .position(|name| *name == uniform.name.text)
                .unwrap_or(names.len());
            names.extend((location == names.len()).then(|| uniform.name.text.clone()));
            relayout.add = vec![format!("location = {location}")];
        }
        Some(relayout)
    }

    fn buffers(
        &mut self,
        stage: Constants,
        kind: BufferBinding,
        name: &Token,
        elements: &[String],
        access: Access,
    ) -> Option<u32> {
        let ids: Vec<_> = elements
            .iter()
            .map(|element| self.resources.buffers.id(element))
            .collect::<Option<_>>()?;
        let first = self.slots(
            stage.code.stage,
            Space::Buffer(kind),
            name,
            ids.first()?.0,
            ids.len() as u32,
        );
        for (slot, id) in (first..).zip(ids) {
            let buffer = &self.resources.buffers[id];
            let (size, limit) = match kind {
                BufferBinding::Uniform => (
                    buffer.uniform_size?.next_multiple_of(16),
                    Some(Limit::UniformBlockSize),
                ),
                BufferBinding::Storage if buffer.is_open_ended => {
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
            let access = Access {
                writes: access.writes && kind != BufferBinding::Uniform,
                ..access
            };
            match self
                .bindings
                .buffers
                .iter_mut()
                .find(|bound| (bound.kind, bound.slot) == (kind, slot))
            {
                Some(bound) => bound.access = bound.access | access,
                None => self.bindings.buffers.push(BoundBuffer {
                    kind,
                    slot,
                    buffer: id,
                    size,
                    access,
                }),
            }
        }
        Some(first)
    }

    fn textures(
        &mut self,
        stage: Constants,
        uniform: &Variable,
        ty: TextureType,
        item: &Item,
    ) -> Option<u32> {
        let elements = element_names(&uniform.name, &uniform.dimensions, stage).ok()?;
        let (params, textures) = (self.params, &self.resources.textures);
        let binding = |element: &str| params.sampler(element).filter(|_| !ty.is_image);
        let texture_of =
            |element: &str| textures.id(binding(element).map_or(element, |own| &own.texture.value));
        let preferred = texture_of(elements.first()?).map_or(0, |id| id.0);
        let space = if ty.is_image {
            Space::Image
        } else {
            Space::Sampler
        };
        let first = self.slots(
            stage.code.stage,
            space,
            &uniform.name,
            preferred,
            elements.len() as u32,
        );
        let access = if ty.is_image {
            stage.code.usage.of_item(item)
        } else {
            Access::READ
        };
        for (unit, element) in (first..)
            .zip(elements)
            .filter(|_| stage.code.usage.touches(item))
        {
            let texture = texture_of(&element)?;
            match self
                .bindings
                .textures
                .iter_mut()
                .find(|bound| (bound.ty.is_image, bound.unit) == (ty.is_image, unit))
            {
                Some(bound) => bound.access = bound.access | access,
                None => self.bindings.textures.push(BoundTexture {
                    unit,
                    texture,
                    ty,
                    access,
                    sampling: binding(&element)
                        .map(|own| own.sampling.clone())
                        .unwrap_or_default(),
                }),
            }
        }
        Some(first)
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
        let first = *self
            .first_slots
            .entry((space, name.text.clone()))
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
        let in_stage = self.in_stage.entry(space).or_default();
        *in_stage += count;
        self.needs.limit(stage_limit, *in_stage, name.site());
        self.needs.limit(overall_limit, first + count, name.site());
        first
    }
}
