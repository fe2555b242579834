//! Plans made without the compiler, run on the real driver: every command, texture kind and format.

mod builder;
mod commands;
mod steady;
mod textures;
