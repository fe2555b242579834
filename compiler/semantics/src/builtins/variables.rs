//! The `gl_…` variables and constants.

use super::{Line, Origin, find_promoted};
use crate::{Dialect, Stages};
use glslc_plan::Stage;
use std::sync::LazyLock;

#[derive(Debug)]
pub struct BuiltInVariable {
    pub name: &'static str,
    /// Such as `patch out float gl_TessLevelOuter[4]`.
    pub declaration: &'static str,
    pub doc: &'static str,
    pub stages: Stages,
    pub origin: Origin,
}

static VARIABLES: LazyLock<Vec<BuiltInVariable>> = LazyLock::new(|| {
    let read = |line: Line| BuiltInVariable {
        name: (line
            .declaration
            .rsplit(' ')
            .next()
            .and_then(|last| last.split('[').next()))
        .unwrap_or_default(),
        declaration: line.declaration,
        doc: line.doc,
        stages: line.stages(),
        origin: line.origin(),
    };
    Line::all(include_str!("variables.txt")).map(read).collect()
});

/// A name that differs between stages has an entry for each.
pub fn variables() -> impl Iterator<Item = &'static BuiltInVariable> {
    VARIABLES.iter()
}

/// The entry that suits the stage best, with all the stages that have the variable in this dialect.
pub fn variable(
    name: &str,
    stage: Stage,
    dialect: &Dialect,
) -> Option<(&'static BuiltInVariable, Stages)> {
    let is_enabled = |entry: &BuiltInVariable| match entry.origin {
        Origin::Extension(extension) => dialect.enables(extension),
        _ => true,
    };
    let find = |name: &str| {
        let entries = || variables().filter(|entry| entry.name == name);
        let best = entries().min_by_key(|entry| (!entry.stages.has(stage), !is_enabled(entry)))?;
        let enabled = entries().filter(|entry| is_enabled(entry));
        Some((
            best,
            enabled
                .map(|entry| entry.stages)
                .fold(Stages::NONE, Stages::or),
        ))
    };
    find_promoted(name, find, |(entry, _)| entry.origin)
}

/// Each `gl_Max…` constant, with the components that it has at the least.
pub fn limits() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("limits.txt").lines();
    lines
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(' '))
}

pub fn limit(name: &str) -> Option<Vec<i32>> {
    let (_, numbers) = limits().find(|(known, _)| *known == name)?;
    numbers
        .split_whitespace()
        .map(|number| number.parse().ok())
        .collect()
}
