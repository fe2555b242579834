//! The few Python literals that an array's header is made of.

/// Of brackets; reading recurses this deep.
const MAX_NESTING: usize = 64;

pub enum Literal {
    /// With its escapes as they are written.
    Text(String),
    /// One past 64 bits is the largest.
    Count(u64),
    Flag(bool),
    /// A list, a tuple, or a dictionary's keys and values by turns.
    Items(Vec<Literal>),
}

impl Literal {
    pub fn parse(mut text: &str) -> Option<Literal> {
        next(&mut text, 0).filter(|_| text.trim().is_empty())
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Literal::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn items(&self) -> Option<&[Literal]> {
        match self {
            Literal::Items(items) => Some(items),
            _ => None,
        }
    }

    /// Of a dictionary.
    pub fn get(&self, key: &str) -> Option<&Literal> {
        let mut pairs = self.items()?.as_chunks().0.iter();
        pairs.find_map(|[own, value]| (own.text() == Some(key)).then_some(value))
    }
}

/// Takes one from the start of `rest`.
fn next(rest: &mut &str, depth: usize) -> Option<Literal> {
    if depth > MAX_NESTING {
        return None;
    }
    *rest = rest.trim_start();
    let closing = match rest.chars().next()? {
        '(' => ')',
        '[' => ']',
        '{' => '}',
        quote @ ('\'' | '"') => return quoted(rest, quote),
        _ => return word(rest),
    };
    *rest = &rest[1..];
    let mut items = Vec::new();
    loop {
        if let Some(after) = rest.trim_start().strip_prefix(closing) {
            *rest = after;
            return Some(Literal::Items(items));
        }
        items.push(next(rest, depth + 1)?);
        *rest = rest.trim_start();
        if !rest.starts_with(closing) {
            *rest = rest.strip_prefix([',', ':'])?;
        }
    }
}

fn quoted(rest: &mut &str, quote: char) -> Option<Literal> {
    let (inside, mut is_escaped) = (&rest[1..], false);
    let end = inside.find(|letter| {
        let is_end = letter == quote && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        is_end
    })?;
    *rest = &inside[end + 1..];
    Some(Literal::Text(inside[..end].into()))
}

fn word(rest: &mut &str) -> Option<Literal> {
    let word;
    (word, *rest) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_alphanumeric())?);
    // Python 2 ends a long integer with `L`.
    match word.strip_suffix('L').unwrap_or(word) {
        "True" => Some(Literal::Flag(true)),
        "False" => Some(Literal::Flag(false)),
        "" => None,
        digits => (digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| Literal::Count(digits.parse().unwrap_or(u64::MAX))),
    }
}
