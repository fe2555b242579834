//! Refuses a size before anything of that size is made.

use glslc_plan::{MAX_RESOURCE_BYTES, MAX_TOTAL_BYTES, Plan, TextureSize};
use glslrun_backend::{Backend, Error};

/// Whether the window, and every texture that follows it, can have this size.
pub fn check_size(backend: &dyn Backend, plan: &Plan, size: [u32; 2]) -> Result<(), Error> {
    let [width, height] = size;
    let too_large = |why| {
        Err(Error::Machine(format!(
            "a size of {width}x{height} is too large: {why}"
        )))
    };
    backend.check_size(size).or_else(too_large)?;
    let limit = MAX_RESOURCE_BYTES >> 30;
    if u64::from(width) * u64::from(height) * u64::from(plan.window.samples) * 4
        > MAX_RESOURCE_BYTES
    {
        return too_large(format!("the picture would take more than {limit} GiB"));
    }
    for texture in &plan.textures {
        if matches!(texture.size, TextureSize::Window { .. })
            && texture.bytes(size) > MAX_RESOURCE_BYTES
        {
            return too_large(format!(
                "texture `{}` would take more than {limit} GiB",
                texture.name
            ));
        }
    }
    for texture in plan.textures.iter().filter(|own| own.loading.takes_size) {
        let [width, height, _] = texture.size.texels(size);
        (backend.check_size([width, height])).map_err(|why| {
            Error::Machine(format!(
                "`{}` cannot be {width}x{height}: {why}",
                texture.name
            ))
        })?;
    }
    if plan.resource_bytes(size) > MAX_TOTAL_BYTES {
        let limit = MAX_TOTAL_BYTES >> 30;
        return too_large(format!(
            "the buffers and textures would take more than {limit} GiB"
        ));
    }
    Ok(())
}
