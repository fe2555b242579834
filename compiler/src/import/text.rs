//! Makes text from the JSON safe for one place in the source.

const MAX_FILE_NAME: usize = 100;

/// With no character that ends a line, steers a terminal or reorders what an editor shows.
pub fn one_line(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(is_unsafe, " ").trim_end().into()
}

/// One `//` line, without its line end.
pub fn comment(text: &str) -> String {
    // A last backslash would take the next line into the comment.
    let line = format!("// {}", one_line(text));
    line.trim_end_matches(|c: char| c == '\\' || c.is_whitespace())
        .into()
}

pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        one_line(text).replace('\\', "\\\\").replace('"', "\\\"")
    )
}

/// A name that stays in its folder; `fallback` if nothing is left of it.
pub fn file_name(text: &str, fallback: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '.';
    let words: Vec<_> = text
        .split(|c| !is_plain(c))
        .filter(|word| !word.is_empty())
        .collect();
    let name: String = words.join("_").chars().take(MAX_FILE_NAME).collect();
    match name.trim_matches(['.', '_']) {
        "" => fallback.into(),
        name => name.into(),
    }
}
