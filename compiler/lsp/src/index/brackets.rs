//! Matches brackets among the words.

use super::Index;

/// A bracket that is never closed must not cost a walk through the whole app.
const MAX_REACH: usize = 4096;

impl Index {
    pub(super) fn closing(&self, open: usize) -> Option<usize> {
        self.balance(open..self.words.len())
    }

    pub(super) fn opening(&self, close: usize) -> Option<usize> {
        self.balance((0..=close).rev())
    }

    fn balance(&self, words: impl Iterator<Item = usize>) -> Option<usize> {
        let mut depth = 0;
        let mut within_statement = words
            .take(MAX_REACH)
            .take_while(|&word| self.text(word) != ";");
        within_statement.find(|&word| {
            depth += self.words[word].token.depth_change();
            depth == 0
        })
    }

    /// The last word of the statement that starts at `start`.
    pub(super) fn statement_end(&self, start: usize) -> usize {
        let mut depth = 0;
        let end = (start..self.words.len()).take(MAX_REACH).find(|&word| {
            depth += self.words[word].token.depth_change();
            depth < 0
                || depth == 0
                    && matches!(self.text(word), ";" | "}")
                    && self.text(word + 1) != "else"
        });
        end.unwrap_or(start)
    }

    /// The words from `open` to `close` that no further bracket holds, closing brackets included.
    pub(super) fn outermost(&self, open: usize, close: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        (open + 1..close).filter(move |&word| {
            depth += self.words[word].token.depth_change();
            depth == 0
        })
    }
}
