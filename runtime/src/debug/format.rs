//! Writes values as C's `printf` does.

use glslc_plan::Conversion;

/// A vector's components are parted by commas.
pub fn value(conversion: Conversion, words: &[u32]) -> String {
    let component = |words: &[u32]| {
        let (is_negative, digits) = match (conversion.letter, words) {
            (_, &[low, high]) => float(
                conversion,
                f64::from_bits(u64::from(high) << 32 | u64::from(low)),
            ),
            _ if conversion.is_float() => float(conversion, f32::from_bits(words[0]).into()),
            ('c', _) => (
                false,
                char::from_u32(words[0])
                    .unwrap_or(char::REPLACEMENT_CHARACTER)
                    .to_string(),
            ),
            _ => integer(conversion, words[0]),
        };
        pad(conversion, is_negative, &digits)
    };
    words
        .chunks(1 << u8::from(conversion.is_double))
        .map(component)
        .collect::<Vec<_>>()
        .join(", ")
}

fn integer(conversion: Conversion, word: u32) -> (bool, String) {
    let digits = conversion.precision.map_or(1, usize::from);
    match conversion.letter {
        'u' => (false, format!("{word:0digits$}")),
        'x' => (false, format!("{word:0digits$x}")),
        'X' => (false, format!("{word:0digits$X}")),
        'o' => (false, format!("{word:0digits$o}")),
        _ => (
            (word as i32) < 0,
            format!("{:0digits$}", (word as i32).unsigned_abs()),
        ),
    }
}

fn float(conversion: Conversion, value: f64) -> (bool, String) {
    let (size, precision) = (value.abs(), conversion.precision.map_or(6, usize::from));
    let scientific = |precision: usize| {
        let text = format!("{size:.precision$e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        (mantissa.to_string(), exponent.parse::<i32>().unwrap_or(0))
    };
    let with_exponent = |(mantissa, exponent): (String, i32)| format!("{mantissa}e{exponent:+03}");
    let trimmed = |text: String| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').into()
        } else {
            text
        }
    };
    let digits = match conversion.letter.to_ascii_lowercase() {
        _ if !size.is_finite() => size.to_string().to_lowercase(),
        'f' => format!("{size:.precision$}"),
        'e' => with_exponent(scientific(precision)),
        _ => match scientific(precision.max(1) - 1) {
            (_, exponent) if (-4..precision.max(1) as i32).contains(&exponent) => trimmed(format!(
                "{size:.*}",
                (precision.max(1) as i32 - 1 - exponent) as usize
            )),
            (mantissa, exponent) => with_exponent((trimmed(mantissa), exponent)),
        },
    };
    (
        value.is_sign_negative() && !value.is_nan(),
        if conversion.letter.is_uppercase() {
            digits.to_uppercase()
        } else {
            digits
        },
    )
}

fn pad(conversion: Conversion, is_negative: bool, digits: &str) -> String {
    let sign = String::from_iter(if is_negative {
        Some('-')
    } else {
        conversion.sign
    });
    let width = usize::from(conversion.width);
    match conversion {
        Conversion {
            aligns_left: true, ..
        } => format!("{:<width$}", sign + digits),
        Conversion {
            pads_with_zeros: true,
            ..
        } => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
        _ => format!("{:>width$}", sign + digits),
    }
}
