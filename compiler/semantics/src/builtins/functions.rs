//! The built-in functions. A name's overloads are written out when it is first called.

use super::{Line, Origin, find_promoted, textures};
use crate::types::{BY_NAME, BasicType};
use crate::{Access, Stages, Storage, Type};
use glslc_plan::{Scalar, ValueType};
use rustc_hash::FxHashMap;
use std::sync::{LazyLock, OnceLock};

#[derive(Debug)]
pub struct BuiltInFunction {
    pub name: &'static str,
    pub doc: &'static str,
    pub origin: Origin,
    /// It changes memory, waits for other invocations, or emits a vertex.
    pub has_effect: bool,
    /// Its result is more than a function of its arguments' values.
    pub varies: bool,
    stages: Stages,
    takes_derivatives: bool,
    takes_textures: bool,
    has_doubles: bool,
    has_wide_integers: bool,
    templates: Vec<&'static str>,
    signatures: OnceLock<Vec<Signature>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub(super) result: BasicType,
    pub parameters: Vec<Parameter>,
    pub stages: Stages,
    /// In a fragment stage, it looks at neighbouring pixels.
    pub takes_derivatives: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub(super) element: BasicType,
    pub(super) length: Option<u32>,
    /// `Private`, `Out`, or `InOut` for the memory of an atomic function.
    pub storage: Storage,
    /// What the function does to the argument, or to the image or the counter that it names.
    pub access: Access,
    pub must_be_constant: bool,
}

impl Parameter {
    pub(super) fn of(element: BasicType) -> Parameter {
        Parameter {
            element,
            length: None,
            storage: Storage::Private,
            access: Access::READ,
            must_be_constant: false,
        }
    }

    pub fn ty(&self) -> Type {
        let element = Type::from(self.element);
        match self.length {
            Some(_) => element.array(self.length),
            None => element,
        }
    }
}

impl Signature {
    pub fn result(&self) -> Type {
        self.result.into()
    }

    pub fn has_outputs(&self) -> bool {
        self.parameters.iter().any(|own| own.access.writes)
    }
}

static FUNCTIONS: LazyLock<FxHashMap<&str, BuiltInFunction>> = LazyLock::new(|| {
    let mut functions = FxHashMap::default();
    for line in Line::all(include_str!("functions.txt")) {
        for template in line.declaration.split("; ") {
            let name = template.split(['(', ' ']).nth(1).unwrap_or_default();
            let function = functions.entry(name).or_insert_with(|| BuiltInFunction {
                name,
                doc: line.doc,
                origin: line.origin(),
                has_effect: line.has("effect"),
                varies: ["varies", "derivative", "texture"]
                    .iter()
                    .any(|word| line.has(word)),
                stages: line.stages(),
                takes_derivatives: line.has("derivative"),
                takes_textures: line.has("texture"),
                has_doubles: line.has("double"),
                has_wide_integers: line.has("wide"),
                templates: Vec::new(),
                signatures: OnceLock::new(),
            });
            function.templates.push(template);
        }
    }
    functions
});

pub fn function(name: &str) -> Option<&'static BuiltInFunction> {
    find_promoted(name, |name| FUNCTIONS.get(name), |found| found.origin)
}

pub fn functions() -> impl Iterator<Item = &'static BuiltInFunction> {
    FUNCTIONS.values()
}

/// What the generic types of a template stand for.
#[derive(Clone, Copy)]
struct Instance {
    columns: u8,
    rows: u8,
    /// `float` stands for `double`, and the integers for those of 64 bits.
    is_wide: bool,
}

impl BuiltInFunction {
    pub fn is_pure(&self) -> bool {
        !self.has_effect && !self.varies
    }

    /// Its overloads as the specification writes them, with `genType` and the like.
    pub fn shown(&self) -> impl Iterator<Item = &'static str> {
        (self.templates.iter().copied()).filter(|template| !template.starts_with('~'))
    }

    pub fn signatures(&self) -> &[Signature] {
        self.signatures.get_or_init(|| {
            if self.takes_textures {
                return textures::signatures(self.name);
            }
            let mut all = Vec::new();
            for template in &self.templates {
                let has_matrix = template
                    .split([' ', '('])
                    .any(|word| matches!(word, "mat" | "matN"));
                for columns in if has_matrix { 2..=4 } else { 1..=1 } {
                    for (rows, is_wide) in (1..=4).flat_map(|rows| [(rows, false), (rows, true)]) {
                        let signature = self.instantiate(
                            template,
                            Instance {
                                columns,
                                rows,
                                is_wide,
                            },
                        );
                        all.extend(signature.filter(|signature| !all.contains(signature)));
                    }
                }
            }
            all
        })
    }

    fn instantiate(&self, template: &str, instance: Instance) -> Option<Signature> {
        let (head, list) = template.trim_start_matches('~').split_once('(')?;
        // The exponent of a double is still an `int`.
        let is_of_floats = head.starts_with("genType");
        let ty = |word: &str| self.resolve(word, instance, !is_of_floats);
        let parameter = |text: &str| {
            let mut words = text.rsplit(' ').skip(1);
            let mut parameter = Parameter::of(ty(words.next()?)?);
            match words.next() {
                Some("out") => {
                    (parameter.storage, parameter.access) = (Storage::Out, Access::WRITE)
                }
                Some("inout") => {
                    (parameter.storage, parameter.access) = (Storage::InOut, Access::BOTH)
                }
                word => parameter.must_be_constant = word == Some("const"),
            }
            parameter.access.writes |=
                self.has_effect && parameter.element == BasicType::AtomicCounter;
            Some(parameter)
        };
        let list = list
            .trim_end_matches(')')
            .split(", ")
            .filter(|text| !text.is_empty());
        Some(Signature {
            result: ty(head.split(' ').next()?)?,
            parameters: list.map(parameter).collect::<Option<_>>()?,
            stages: self.stages,
            takes_derivatives: self.takes_derivatives,
        })
    }

    /// `None` if the word stands for no type in this instance.
    fn resolve(&self, word: &str, instance: Instance, widens_integers: bool) -> Option<BasicType> {
        use Scalar::*;
        let Instance {
            columns,
            rows,
            is_wide,
        } = instance;
        let vector = |scalar| (rows > 1).then_some(ValueType::vector(scalar, rows));
        let matrix = |columns, rows| ValueType {
            scalar: Float,
            columns,
            rows,
        };
        let ty = match word {
            "genType" => ValueType::vector(Float, rows),
            "genDType" => ValueType::vector(Double, rows),
            "genIType" => ValueType::vector(Int, rows),
            "genUType" => ValueType::vector(Uint, rows),
            "genBType" => ValueType::vector(Bool, rows),
            "genI64Type" => ValueType::vector(Int64, rows),
            "genU64Type" => ValueType::vector(Uint64, rows),
            "vec" | "column" => vector(Float)?,
            "ivec" => vector(Int)?,
            "uvec" => vector(Uint)?,
            "bvec" => vector(Bool)?,
            "row" => ValueType::vector(Float, columns),
            "mat" => (rows > 1).then_some(matrix(columns, rows))?,
            "matT" => (rows > 1).then_some(matrix(rows, columns))?,
            "matN" => (rows == columns).then_some(matrix(columns, rows))?,
            _ => match *BY_NAME.get(word)? {
                BasicType::Value(ty) => ty,
                other => return Some(other),
            },
        };
        let widens_integers = widens_integers && self.has_wide_integers;
        let scalar = match ty.scalar {
            Float if is_wide && self.has_doubles => Double,
            Int if is_wide && widens_integers => Int64,
            Uint if is_wide && widens_integers => Uint64,
            scalar => scalar,
        };
        Some(BasicType::Value(ValueType { scalar, ..ty }))
    }
}
