//! Finds the name that a misspelt one was meant to be, and lists the choices.

pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    // One slip in three characters, but `x` is no misspelling of `y`.
    let tolerance = if name.len() < 2 {
        0
    } else {
        (name.len() / 3).clamp(1, 8)
    };
    let distance = |candidate: &str| {
        let ignoring_case = strsim::osa_distance(&lower, &candidate.to_lowercase());
        (ignoring_case, strsim::osa_distance(name, candidate))
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|((distance, _), _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// `a`, `b` and `c`.
pub fn list(names: &[&str]) -> String {
    const SHOWN: usize = 12;
    let quoted: Vec<_> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    match quoted.split_last() {
        _ if names.len() > SHOWN => {
            format!("{} and {} more", quoted.join(", "), names.len() - SHOWN)
        }
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => quoted.concat(),
    }
}
