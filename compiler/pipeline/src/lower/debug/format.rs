//! Reads a `printf` format.

use glslc_plan::{Conversion, Piece};
use glslc_syntax::diagnostic::{Code, Result};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

/// Neighbouring strings are one format, as in C.
pub fn parse(strings: &[Token]) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    for string in strings {
        let quote = string.text.chars().next().map_or(0, char::len_utf8);
        let mut rest = &string.text[quote..string.text.len() - quote];
        while let Some(first) = rest.chars().next() {
            let read = match first {
                '%' if !rest.starts_with("%%") => {
                    conversion(rest).map(|(conversion, length)| (Piece::Value(conversion), length))
                }
                _ => character(rest)
                    .map(|(character, length)| (Piece::Text(character.into()), length)),
            };
            let (piece, length) = read.map_err(|(problem, length)| {
                let start = string.span.start + (string.text.len() - quote - rest.len()) as u32;
                let is_verbatim = string.span.range().len() == string.text.len();
                let span = if is_verbatim { Span { start, end: start + length as u32, ..string.span } } else { string.site() };
                let fault = Code::BadFormat.at(span, format!("`{}` {problem}", &rest[..length]));
                fault.help("a format takes `%d`, `%u`, `%x`, `%o`, `%c`, `%f`, `%e` and `%g`, vectors such as `%v3f`, and `%%`")
            })?;
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(text)), Piece::Text(more)) => *text += &more,
                (_, piece) => pieces.push(piece),
            }
            rest = &rest[length..];
        }
    }
    Ok(pieces)
}

/// What was read or what is wrong, with its length in bytes.
type Read<T> = std::result::Result<(T, usize), (&'static str, usize)>;

fn character(text: &str) -> Read<char> {
    let mut characters = text.chars();
    match (characters.next().unwrap_or_default(), characters.next()) {
        ('%', _) => Ok(('%', 2)),
        ('\\', Some('n')) => Ok(('\n', 2)),
        ('\\', Some('t')) => Ok(('\t', 2)),
        ('\\', Some('r')) => Ok(('\r', 2)),
        ('\\', Some(same @ ('\\' | '"' | '\''))) => Ok((same, 2)),
        ('\\', other) => Err((
            "is not an escape; there are `\\n`, `\\t`, `\\r`, `\\\\` and `\\\"`",
            1 + other.map_or(0, char::len_utf8),
        )),
        (plain, _) => Ok((plain, plain.len_utf8())),
    }
}

fn conversion(text: &str) -> Read<Conversion> {
    let mut rest = &text[1..];
    let mut take = |wanted: &dyn Fn(char) -> bool| {
        let taken;
        (taken, rest) = rest.split_at(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
        taken
    };
    let is_digit = |c: char| c.is_ascii_digit();
    let (flags, width) = (take(&|c| "-+ 0".contains(c)), take(&is_digit));
    let (dot, precision) = (take(&|c| c == '.'), take(&is_digit));
    let (vector, components) = (take(&|c| c == 'v'), take(&is_digit));
    let long = take(&|c| c == 'l');
    let letter = rest.chars().next();
    let length = text.len() - rest.len() + letter.map_or(0, char::len_utf8);
    let number = |digits: &str| {
        if digits.is_empty() {
            Ok(0)
        } else {
            digits
                .parse()
                .map_err(|_| ("has a width or a precision above 255", length))
        }
    };
    let conversion = Conversion {
        letter: letter
            .filter(|&letter| "diuxXocfFeEgG".contains(letter) && dot.len() < 2)
            .ok_or(("is not a conversion", length))?,
        components: match (vector, components) {
            ("", "") => 1,
            ("v", "2" | "3" | "4") => number(components)?,
            _ => return Err(("needs a vector size of 2, 3 or 4, as in `%v3f`", length)),
        },
        is_double: !long.is_empty(),
        width: number(width)?,
        precision: (!dot.is_empty()).then(|| number(precision)).transpose()?,
        aligns_left: flags.contains('-'),
        pads_with_zeros: flags.contains('0'),
        sign: ['+', ' '].into_iter().find(|&sign| flags.contains(sign)),
    };
    if conversion.is_double && (long.len() > 1 || !conversion.is_float()) {
        Err((
            "is not a conversion: `l` goes with `f`, `e` and `g`",
            length,
        ))
    } else {
        Ok((conversion, length))
    }
}
