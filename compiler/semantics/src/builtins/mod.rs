//! GLSL's own functions and variables, each with the stages and the extension that have it.

mod functions;
mod textures;
mod variables;

pub use functions::{BuiltInFunction, Parameter, Signature, function, functions};
pub use variables::{BuiltInVariable, limit, limits, variable, variables};

use crate::Stages;
use glslc_plan::Stage;

pub const INT64_EXTENSION: &str = "GL_ARB_gpu_shader_int64";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Core,
    /// It needs an `#extension` line.
    Extension(&'static str),
    /// glslc writes the `#extension` line.
    Implied(&'static str),
    /// GLSL 4.60 took it from this extension, where its name ends in `ARB`. Both names are read,
    /// and the extension's is printed, since a 4.50 driver has only that.
    Promoted(&'static str),
}

/// One line of a table.
struct Line {
    traits: &'static str,
    declaration: &'static str,
    doc: &'static str,
}

impl Line {
    fn all(table: &'static str) -> impl Iterator<Item = Line> {
        let lines = table.lines().filter(|line| !line.starts_with('#'));
        lines.filter_map(|line| {
            let (traits, rest) = line.split_once("| ")?;
            let (declaration, doc) = rest.split_once(" // ")?;
            Some(Line {
                traits,
                declaration,
                doc,
            })
        })
    }

    fn has(&self, word: &str) -> bool {
        self.traits.split(' ').any(|own| own == word)
    }

    fn stages(&self) -> Stages {
        let named = Stage::ALL
            .into_iter()
            .filter(|stage| self.has(stage.name().rsplit(' ').next().unwrap_or_default()));
        named
            .map(Stages::only)
            .reduce(Stages::or)
            .unwrap_or(Stages::ALL)
    }

    fn origin(&self) -> Origin {
        match self.traits.split(' ').find(|word| word.starts_with("GL_")) {
            None => Origin::Core,
            Some(name) if self.has("promoted") => Origin::Promoted(name),
            Some(name) if self.has("implied") => Origin::Implied(name),
            Some(name) => Origin::Extension(name),
        }
    }
}

/// Finds `name`, or the promoted built-in that it is the extension's name of.
fn find_promoted<T>(
    name: &str,
    find: impl Fn(&str) -> Option<T>,
    origin: impl Fn(&T) -> Origin,
) -> Option<T> {
    find(name).or_else(|| {
        find(name.strip_suffix("ARB")?).filter(|found| matches!(origin(found), Origin::Promoted(_)))
    })
}
