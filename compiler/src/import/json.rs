//! The site's JSON, as its API serves it and as its export saves it.

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
pub struct Shader {
    #[serde(default)]
    pub info: Info,
    #[serde(rename = "renderpass")]
    pub passes: Vec<Pass>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Info {
    pub id: Text,
    pub name: Text,
    pub username: Text,
    pub description: Text,
}

#[derive(Deserialize)]
pub struct Pass {
    pub code: String,
    #[serde(default)]
    pub name: Text,
    #[serde(default, rename = "type")]
    pub kind: Text,
    #[serde(default)]
    pub inputs: Vec<Input>,
    #[serde(default)]
    pub outputs: Vec<Output>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Input {
    pub id: Text,
    pub channel: Text,
    pub sampler: Sampler,
    // The API's two names, then the export's for the same.
    ctype: Text,
    src: Text,
    r#type: Text,
    filepath: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Sampler {
    pub filter: Text,
    pub wrap: Text,
    pub vflip: Text,
    pub srgb: Text,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Output {
    pub id: Text,
}

/// The shapes differ in which values are strings, numbers and booleans, so all are read as text.
#[derive(Default, Deserialize)]
#[serde(from = "Value")]
pub struct Text(String);

impl From<Value> for Text {
    fn from(value: Value) -> Text {
        Text(match value {
            Value::String(text) => text,
            Value::Null => String::new(),
            other => other.to_string(),
        })
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Input {
    pub fn kind(&self) -> &str {
        if self.ctype.is_empty() {
            &self.r#type
        } else {
            &self.ctype
        }
    }

    /// Its place on the site.
    pub fn path(&self) -> &str {
        if self.src.is_empty() {
            &self.filepath
        } else {
            &self.src
        }
    }
}

/// At least one shader. The error is a sentence about the file.
pub fn read(text: &str) -> Result<Vec<Shader>, String> {
    let mut value: Value =
        serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
    if let Some(error) = value.get("Error").and_then(Value::as_str) {
        return Err(format!(
            "it holds no shader, only the site's answer \"{error}\""
        ));
    }
    let list = match value.get_mut("shaders").map(Value::take).unwrap_or(value) {
        Value::Array(list) if list.is_empty() => return Err("it holds no shader".into()),
        Value::Array(list) => list,
        one => vec![one],
    };
    let shader = |mut value: Value| {
        let value = value.get_mut("Shader").map(Value::take).unwrap_or(value);
        if value.get("renderpass").is_none() {
            return Err("it is not a Shadertoy export: it has no `renderpass`".into());
        }
        Shader::deserialize(value).map_err(|error| format!("it is not a Shadertoy export: {error}"))
    };
    list.into_iter().map(shader).collect()
}
