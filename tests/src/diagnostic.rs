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
            })
        };
        parse().unwrap_or_else(|| panic!("not a diagnostic: {line}"))
    }

    pub fn is_error(&self) -> bool {
        self.severity == "error"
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
