//! The `text` line of an input script, whose quoted characters may include spaces and `#`.

pub const FORM: &str = "FRAME text \"CHARACTERS\"";

/// The characters that the line types, given that its second word is `text`.
pub fn read(line: &str) -> Result<String, String> {
    let rest = line.split_once("text").map_or("", |(_, rest)| rest.trim());
    let (text, after) = match rest.strip_prefix('"') {
        Some(quoted) => unquote(quoted)?,
        None => (uncommented(rest).into(), ""),
    };
    if uncommented(rest).is_empty() || !uncommented(after).is_empty() {
        return Err(format!("expected `{FORM}`"));
    }
    match text.chars().find(|character| character.is_control()) {
        Some(control) => Err(format!(
            "`{}` cannot be typed; press its key with a `key` event",
            control.escape_debug()
        )),
        None => Ok(text),
    }
}

pub fn write(character: char) -> String {
    let escape = if "\"\\".contains(character) { "\\" } else { "" };
    format!("text \"{escape}{character}\"")
}

fn uncommented(text: &str) -> &str {
    text.split_once('#').map_or(text, |(code, _)| code).trim()
}

/// The text up to the closing quote, and what follows that.
fn unquote(quoted: &str) -> Result<(String, &str), String> {
    let mut text = String::new();
    let mut characters = quoted.chars();
    loop {
        match characters.next() {
            Some('"') => return Ok((text, characters.as_str())),
            Some('\\') => text.push(characters.next().filter(|next| "\"\\".contains(*next)).ok_or(
                "a backslash may stand only before `\"` or `\\`; Enter and Tab are `key` events",
            )?),
            Some(character) => text.push(character),
            None => return Err("the text has no closing quote".into()),
        }
    }
}
