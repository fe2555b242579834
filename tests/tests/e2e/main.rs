//! One test binary, since each one costs a link; one module for each topic.

mod blocks;
mod builtins;
mod cases;
mod clipping;
mod corrections;
mod docs;
mod examples;
mod explain;
mod glsl;
mod glslc;
mod glslrun;
mod harness;
mod lessons;
mod lsp;
mod messages;
mod optimiser;
mod params;
mod pipeline;
mod plan_file;
mod planted_faults;
mod resources;
mod snippets;
mod window;
