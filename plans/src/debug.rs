//! The log that `printf`, `assert` and index checks write, in a build with debug support.

use crate::{BufferId, Stage};
use serde::{Deserialize, Serialize};

/// The log is `uint`s: a header, the failures, then the prints.
pub mod log {
    /// The words of prints that were asked for, the prints dropped, the failures, and one unused.
    pub const HEADER_WORDS: usize = 4;
    /// The site, the invocation's three numbers, and an index with its array's length.
    pub const FAILURE_WORDS: usize = 6;
    pub const MAX_FAILURES: usize = 256;
    pub const PRINTS_START: usize = HEADER_WORDS + FAILURE_WORDS * MAX_FAILURES;
    /// A print is its site, then its values. A site of 0 ends the list early.
    pub const PRINT_WORDS: usize = 65536;
    pub const BYTES: u64 = 4 * (PRINTS_START + PRINT_WORDS) as u64;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DebugLog {
    /// The runtime reads it and zeroes its header after each frame.
    pub buffer: BufferId,
    /// In the order of their ids.
    pub sites: Vec<Site>,
}

/// One call or index in one stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    /// Never 0.
    pub id: u32,
    /// Such as `app.glsl:6`.
    pub place: String,
    pub program: String,
    pub stage: Stage,
    pub kind: SiteKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SiteKind {
    Print(Vec<Piece>),
    /// With the condition's text.
    Assert(String),
    /// With the array's text.
    Index(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Piece {
    Text(String),
    Value(Conversion),
}

/// One `%…` of a format.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conversion {
    /// As in C: one of `diuxXocfFeEgG`.
    pub letter: char,
    /// Above 1 for a vector.
    pub components: u8,
    /// Each component is a `double`, in two words.
    pub is_double: bool,
    pub width: u8,
    pub precision: Option<u8>,
    pub aligns_left: bool,
    pub pads_with_zeros: bool,
    /// What stands before a number that is not negative.
    pub sign: Option<char>,
}

impl Conversion {
    pub fn is_float(self) -> bool {
        "fFeEgG".contains(self.letter)
    }

    pub fn words(self) -> usize {
        usize::from(self.components) << u8::from(self.is_double)
    }
}
