//! Which GPU the user asks for.

use std::fmt;
use std::str::FromStr;

/// The value of `--gpu`.
#[derive(Clone, Debug)]
pub enum GpuWish {
    Number(usize),
    Name(String),
}

impl FromStr for GpuWish {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a GPU's number, or a part of its name";
        let text = text.trim();
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            text.parse().map(GpuWish::Number).map_err(|_| EXPECTED)
        } else {
            Ok(GpuWish::Name(text.into()))
        }
    }
}

impl fmt::Display for GpuWish {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            GpuWish::Number(number) => write!(f, "--gpu {number}"),
            GpuWish::Name(name) => write!(f, "--gpu {name}"),
        }
    }
}
