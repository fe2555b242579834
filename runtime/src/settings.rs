//! `--set`: the values of the plain uniforms.

use crate::Error;
use crate::error::suggest;
use glslc_plan::{Scalar, Setting};

/// One value for each setting: its default, or the last that `assignments` gives it.
pub fn values(
    settings: &[Setting],
    assignments: &[(String, String)],
) -> Result<Vec<Vec<f64>>, Error> {
    let mut values: Vec<_> = settings
        .iter()
        .map(|setting| setting.default.clone())
        .collect();
    for (name, text) in assignments {
        assign(settings, &mut values, name, text)
            .map_err(|why| Error::Usage(format!("--set {name}={text}: {why}")))?;
    }
    Ok(values)
}

pub fn assign(
    settings: &[Setting],
    values: &mut [Vec<f64>],
    name: &str,
    text: &str,
) -> Result<(), String> {
    let names: Vec<_> = settings
        .iter()
        .map(|setting| setting.name.as_str())
        .collect();
    let Some(index) = names.iter().position(|known| *known == name) else {
        return Err(format!(
            "the app has no plain uniform `{name}`; {}",
            suggest(name, &names)
        ));
    };
    values[index] = parse(&settings[index], text)?;
    Ok(())
}

/// A setting keeps its value for as long as its name, its type and its default stay.
pub fn carry(old: &[Setting], values: &[Vec<f64>], new: &[Setting]) -> Vec<Vec<f64>> {
    let value = |new: &Setting| {
        let kept = old.iter().zip(values).find(|(old, _)| {
            old.name == new.name && old.ty == new.ty && old.default == new.default
        });
        kept.map_or(&new.default, |(_, value)| value).clone()
    };
    new.iter().map(value).collect()
}

fn parse(Setting { name, ty, .. }: &Setting, text: &str) -> Result<Vec<f64>, String> {
    let words: Vec<_> = text.split(',').map(str::trim).collect();
    let (given, needed) = (words.len(), ty.components());
    if given != needed {
        let values = if needed == 1 { "value" } else { "values" };
        return Err(format!(
            "`{ty} {name}` takes {needed} {values}, not {given}"
        ));
    }
    let parse = |word| {
        component(ty.scalar, word)
            .map_err(|expected| format!("`{ty} {name}` takes {expected}, not `{word}`"))
    };
    words.into_iter().map(parse).collect()
}

/// Fails with what was expected.
fn component(scalar: Scalar, word: &str) -> Result<f64, &'static str> {
    let number = word.parse::<f64>().ok();
    match scalar {
        Scalar::Bool => match word {
            "true" | "on" | "1" => Ok(1.0),
            "false" | "off" | "0" => Ok(0.0),
            _ => Err("true or false"),
        },
        Scalar::Int | Scalar::Int64 => (word.parse::<i32>().map(f64::from))
            .map_err(|_| "whole numbers from -2147483648 to 2147483647"),
        Scalar::Uint | Scalar::Uint64 => {
            (word.parse::<u32>().map(f64::from)).map_err(|_| "whole numbers from 0 to 4294967295")
        }
        Scalar::Float => number
            .filter(|&value| (value as f32).is_finite())
            .ok_or("finite numbers"),
        Scalar::Double => number
            .filter(|value| value.is_finite())
            .ok_or("finite numbers"),
    }
}
