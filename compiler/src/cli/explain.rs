//! `glslc explain`.

use super::output::{Failure, print};
use glslc_syntax::diagnostic::{Code, nearest};

pub fn explain(code: Option<&str>) -> Result<(), Failure> {
    let Some(text) = code else {
        let line = |code: &Code| format!("{}  {}\n", code.as_str(), code.title());
        return print(&Code::ALL.iter().map(line).collect::<String>());
    };
    let code = Code::parse(text).ok_or_else(|| {
        let guess = nearest(text, Code::ALL.iter().map(|code| code.as_str()))
            .map_or(String::new(), |meant| format!(" (the nearest is {meant})"));
        Failure::input(format!(
            "there is no code `{text}`{guess}; `glslc explain` lists them all"
        ))
    })?;
    let page = code.page().trim_start_matches("# ");
    print(&format!("# {}: {page}", code.as_str()))
}
