//! Reads the compile logs of Mesa, NVIDIA, AMD and Intel.

#[derive(Debug, PartialEq)]
pub struct Message {
    /// From 1; `None` for a line in no known format, which is kept whole.
    pub line: Option<usize>,
    pub text: String,
}

impl Message {
    /// Whether the code is valid, but asks for more than this driver has.
    pub fn names_a_limit(&self) -> bool {
        let text = self.text.to_lowercase();
        ["exceeds max_", "exceeds gl_max_"]
            .iter()
            .any(|phrase| text.contains(phrase))
    }

    /// The names that it quotes, as `a', 'a', `a` or "a".
    pub fn quoted_names(&self) -> impl Iterator<Item = &str> {
        let quoted = self.text.split(['`', '\'', '"']).skip(1).step_by(2);
        quoted
            .filter_map(|text| {
                text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                    .next()
            })
            .filter(|name| !name.is_empty())
    }

    /// With every quote a backtick, as in our own messages.
    pub fn sentence(&self) -> String {
        self.text
            .trim()
            .trim_end_matches('.')
            .replace("n't", "n’t")
            .replace(['\'', '"'], "`")
            .replace('’', "'")
    }
}

/// Warnings and closing summaries are left out.
pub fn errors(log: &str) -> Vec<Message> {
    let is_summary =
        |line: &str| line.contains("compilation error") || line.contains("failed to compile with");
    let lines = log
        .lines()
        .map(|line| line.trim_matches(['\0', ' ', '\r']))
        .filter(|line| !line.is_empty() && !is_summary(line));
    let is_warning = |line: &str| {
        line.get(..7)
            .is_some_and(|word| word.eq_ignore_ascii_case("warning"))
    };
    let read = |line: &str| match mesa(line)
        .or_else(|| nvidia(line))
        .or_else(|| amd_or_intel(line))
    {
        Some((severity, ..)) if severity.to_lowercase().contains("warning") => None,
        Some((_, number, text)) => Some(Message {
            line: Some(number),
            text: text.into(),
        }),
        None if is_warning(line) => None,
        None => Some(Message {
            line: None,
            text: line.into(),
        }),
    };
    lines.filter_map(read).collect()
}

/// Severity, line and text.
type Parts<'a> = Option<(&'a str, usize, &'a str)>;

/// `0:12(5): error: …`
fn mesa(line: &str) -> Parts<'_> {
    let (place, rest) = line.split_once("): ")?;
    let (number, _column) = place.split_once(':')?.1.split_once('(')?;
    let (severity, text) = rest.split_once(": ")?;
    Some((severity, number.parse().ok()?, text))
}

/// `0(12) : error C1008: …`
fn nvidia(line: &str) -> Parts<'_> {
    let (place, rest) = line.split_once(") : ")?;
    let (severity, text) = rest.split_once(": ")?;
    Some((severity, place.split_once('(')?.1.parse().ok()?, text))
}

/// `ERROR: 0:12: …`, where AMD adds `error(#143)`.
fn amd_or_intel(line: &str) -> Parts<'_> {
    let (severity, rest) = line
        .split_once(": ")
        .filter(|(severity, _)| matches!(*severity, "ERROR" | "WARNING"))?;
    let (number, text) = rest.split_once(':')?.1.split_once(": ")?;
    let text = text
        .strip_prefix("error(#")
        .and_then(|rest| rest.split_once(") "))
        .map_or(text, |(_, text)| text);
    Some((severity, number.parse().ok()?, text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vendor_names_the_line_and_the_fault() {
        for log in [
            "0:3(1): warning: `x' used uninitialized\n0:12(7): error: `sped' undeclared\n",
            "0(3) : warning C7050: \"x\" might be used\n0(12) : error C1008: undefined variable \"sped\"\n",
            "ERROR: 0:12: 'sped' : undeclared identifier \nERROR: 1 compilation errors.  No code generated.\n",
            "Vertex shader failed to compile with the following errors:\nERROR: 0:12: error(#143) Undeclared identifier: sped\n",
        ] {
            let [message] = &errors(log)[..] else {
                panic!("{log}")
            };
            assert_eq!(message.line, Some(12), "{log}");
            assert!(message.text.contains("sped"), "{log}");
        }
    }

    #[test]
    fn a_line_in_no_format_is_kept_whole() {
        assert_eq!(
            errors("Internal: out of registers (7)"),
            [Message {
                line: None,
                text: "Internal: out of registers (7)".into()
            }]
        );
    }
}
