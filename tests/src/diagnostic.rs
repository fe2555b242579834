//! One line of `--message-format json`.

use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: String,
    pub code: String,
    pub message: String,
    pub file: String,
    pub line: u64,
    pub column: u64,
    pub end_line: u64,
    pub end_column: u64,
    pub help: Vec<String>,
    fix: Value,
}

impl Diagnostic {
    pub(crate) fn parse(line: &str) -> Self {
        let parse = || {
            let object: Value = serde_json::from_str(line).ok()?;
            let text = |key: &str| object[key].as_str().map(str::to_owned);
            Some(Diagnostic {
                severity: text("severity")?,
                code: text("code")?,
                message: text("message")?,
                file: text("file")?,
                line: object["line"].as_u64()?,
                column: object["column"].as_u64()?,
                end_line: object["end_line"].as_u64()?,
                end_column: object["end_column"].as_u64()?,
                help: serde_json::from_value(object["help"].clone()).ok()?,
                fix: object["fix"].clone(),
            })
        };
        parse().unwrap_or_else(|| panic!("not a diagnostic: {line}"))
    }

    pub fn is_error(&self) -> bool {
        self.severity == "error"
    }

    /// The source with its fix, which must lie within one line.
    #[track_caller]
    pub fn mend(&self, source: &str) -> String {
        let number = |key: &str| self.fix[key].as_u64().expect("a fix") as usize - 1;
        let mut lines: Vec<_> = source.split('\n').map(String::from).collect();
        let replacement = self.fix["replacement"].as_str().unwrap();
        lines[number("line")].replace_range(number("column")..number("end_column"), replacement);
        lines.join("\n")
    }

    /// The code in backticks in its help that starts with `start`.
    #[track_caller]
    pub fn advised(&self, start: &str) -> &str {
        let mut quoted = (self.help.iter()).flat_map(|help| help.split('`').skip(1).step_by(2));
        let found = quoted.find(|code| code.starts_with(start));
        found.unwrap_or_else(|| panic!("no `{start}…` is advised: {self:#?}"))
    }

    /// It starts on that line and mentions `word`.
    #[track_caller]
    pub fn assert_at(&self, line: u64, word: &str) {
        assert!(
            self.line == line && self.message.contains(word),
            "wanted {word:?} on line {line}: {self:#?}"
        );
    }
}
