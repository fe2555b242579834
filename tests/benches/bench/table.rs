//! Results as Markdown, a row as soon as it is known.

use crate::measure::{median, quantile, ratios};

pub fn header(subject: &str, ours: &str, theirs: &str) {
    row([subject, ours, theirs, "ratio", "target"]);
    row(["---"; 5]);
}

/// `target` is the largest ratio that will do.
pub fn comparison(subject: &str, unit: &str, ours: &[f64], theirs: &[f64], target: Option<f64>) {
    let ratios = ratios(ours, theirs);
    let [ours, theirs] = [ours, theirs].map(|values| amount(median(values), unit));
    let verdict = verdict(&ratios, target);
    row([subject, &ours, &theirs, &spread(&ratios), &verdict]);
}

pub fn ratio(subject: &str, ratios: &[f64], target: Option<f64>) {
    row([subject, "", "", &spread(ratios), &verdict(ratios, target)]);
}

/// `target` is the largest amount that will do.
pub fn single(subject: &str, unit: &str, values: &[f64], target: Option<f64>) {
    let amount = amount(median(values), unit);
    row([subject, &amount, "", "", &verdict(values, target)]);
}

fn row(cells: [&str; 5]) {
    let [subject, ours, theirs, ratio, target] = cells;
    println!("| {subject:<44} | {ours:>9} | {theirs:>9} | {ratio:<19} | {target:<14} |");
}

fn amount(value: f64, unit: &str) -> String {
    let decimals = [100.0, 10.0, 1.0].iter().filter(|&&step| value < step);
    format!("{value:.*} {unit}", decimals.count())
}

fn spread(ratios: &[f64]) -> String {
    let [low, middle, high] = [0.25, 0.5, 0.75].map(|share| quantile(ratios, share));
    format!("{middle:.2} ({low:.2} to {high:.2})")
}

fn verdict(values: &[f64], target: Option<f64>) -> String {
    match target {
        None => String::new(),
        Some(target) if median(values) <= target => format!("≤ {target}: met"),
        Some(target) => format!("≤ {target}: missed"),
    }
}
