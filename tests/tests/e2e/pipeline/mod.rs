//! The short spelling, the parameters of compute and graphics programs, and declared resources.

mod compute;
mod draws;
mod layouts;
mod refusals;
mod short;
mod spelling;
mod state;
mod targets;
mod textures;
