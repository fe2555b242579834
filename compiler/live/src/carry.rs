//! Chooses what a running app hands on to its next build.

use super::once::Changes;
use glslc_pipeline::library::WORK_GROUP_BUFFER;
use glslc_plan::{Blob, BufferId, BufferRole, PlanFile, Resource, TextureId, Values};
use glslrun::{App, Error};
use glslrun_backend::{Carried, CarriedBuffer, CarriedTexture};

/// Carries the buffers and textures, and notes in `changes` those that are new or changed.
pub fn resources(
    app: &App,
    file: &PlanFile,
    size: [u32; 2],
    changes: &mut Changes,
    carried: &mut Carried,
) -> Result<(), Error> {
    let (old_plan, plan) = (app.plan(), file.plan());
    let starts_alike = |old: Option<Blob>, new: Option<Blob>| {
        old.map(|blob| app.file().blob(blob)) == new.map(|blob| file.blob(blob))
    };

    for (id, new) in (0..).map(BufferId).zip(&plan.buffers) {
        let found = (0..)
            .map(BufferId)
            .zip(&old_plan.buffers)
            .find(|(_, old)| old.name == new.name);
        let is_alike = found.is_some_and(|(_, old)| starts_alike(old.initial, new.initial));
        if let Some((old_id, _)) =
            found.filter(|(_, old)| is_alike && old.size == new.size && old.members == new.members)
        {
            carried.buffers.insert(id, CarriedBuffer::Kept(old_id));
            continue;
        }
        changes.resources.insert(Resource::Buffer(id));
        let loaded = match carried.buffers.get(&id) {
            Some(CarriedBuffer::Filled(bytes)) => Some(bytes.clone()),
            _ => None,
        };
        // A file that no program writes to is simply read through the new layout.
        let is_state = new.initial.is_none() && loaded.is_none()
            || plan
                .programs
                .iter()
                .any(|program| program.writes.contains(&Resource::Buffer(id)));
        if let Some((old_id, old)) = found.filter(|_| is_state) {
            let initial = new.initial.map_or(&[][..], |blob| file.blob(blob));
            let mut bytes = loaded.as_deref().unwrap_or(initial).to_vec();
            bytes.resize(new.size as usize, 0);
            let first = Values {
                members: &old.members,
                bytes: old.initial.map_or(&[], |blob| app.file().blob(blob)),
            };
            // An edit of a member's first value shows at once, unless that would lose a save.
            let is_kept = |member: &&_| {
                is_alike || new.role == BufferRole::Saved || first.agrees_on(member, initial)
            };
            let kept: Vec<_> = new.members.iter().filter(is_kept).collect();
            Values {
                bytes: &app.read_buffer(old_id)?,
                ..first
            }
            .migrate(kept, &mut bytes);
            carried
                .buffers
                .insert(id, CarriedBuffer::Filled(bytes.into()));
        }
    }

    for (id, new) in (0..).map(TextureId).zip(&plan.textures) {
        let found = (0..)
            .map(TextureId)
            .zip(&old_plan.textures)
            .find(|(_, old)| {
                (&old.name, old.kind, old.format, old.samples)
                    == (&new.name, new.kind, new.format, new.samples)
                    && starts_alike(old.initial, new.initial)
                    && (new.initial.is_none() || old.size == new.size)
            });
        if found.is_none_or(|(_, old)| old.size.texels(app.size()) != new.size.texels(size)) {
            changes.resources.insert(Resource::Texture(id));
        }
        carried
            .textures
            .extend(found.map(|(old_id, _)| (id, CarriedTexture::Kept(old_id))));
    }
    Ok(())
}

pub fn work_group_buffer(plan: &glslc_plan::Plan) -> Option<BufferId> {
    plan.buffer_named(WORK_GROUP_BUFFER)
}
