//! Names what the driver lacks before anything is made.

use crate::api::{Gl, describe_limit};
use glslc_plan::{Command, Limit, Plan};
use glslrun_backend::Error;

const INDIRECT_COUNT: &str = "GL_ARB_indirect_parameters";

pub fn check(gl: &Gl, plan: &Plan) -> Result<(), Error> {
    let needs = &plan.gl.requirements;
    let mut extensions: Vec<_> = (needs.extensions.iter().map(String::as_str))
        .filter(|name| !gl.has_extension(name))
        .collect();
    let counts_draws = plan.gl.commands().any(|command| {
        matches!(
            command,
            Command::DrawIndirect {
                count_offset: Some(_),
                ..
            }
        )
    });
    if counts_draws && !gl.has_indirect_count() && !extensions.contains(&INDIRECT_COUNT) {
        extensions.push(INDIRECT_COUNT);
    }
    let extensions = extensions
        .iter()
        .map(|name| format!("the extension {name}"));
    let limits = (needs.limits.iter().copied())
        .chain([(Limit::Samples, plan.window.samples.into())])
        .collect::<std::collections::BTreeSet<_>>();
    let limits = limits.into_iter().filter_map(|(limit, needed)| {
        let offered = gl.limit(limit);
        (needed > offered).then(|| {
            format!(
                "{needed} {}, where the driver has {offered}",
                describe_limit(limit)
            )
        })
    });
    let lacking: Vec<_> = extensions.chain(limits).collect();
    if lacking.is_empty() {
        return Ok(());
    }
    Err(Error::Machine(format!(
        "this driver ({}) cannot run the app, which needs {}; try a newer driver or another GPU",
        gl.renderer(),
        lacking.join("; and ")
    )))
}

pub fn check_size(gl: &Gl, [width, height]: [u32; 2]) -> Result<(), String> {
    let [max_width, max_height] = gl.max_target_size();
    if width > max_width || height > max_height {
        return Err(format!(
            "this driver draws at most {max_width}x{max_height} (GL_MAX_VIEWPORT_DIMS, GL_MAX_TEXTURE_SIZE)"
        ));
    }
    Ok(())
}
