//! Float and matrix work that is the same for every fragment, for the optimiser to move.
//!
//! It rounds, so it uses only continuous functions of moderate slope, and ends in `shade`.

use super::Generator;
use super::scopes::Symbol;
use super::syntax::{Expr, atom, call};
use super::types::{Base, FLOAT, Type};

const VEC3: Type = Type::Vector(Base::Float, 3);
const MAT4: Type = Type::Matrix(4, 4);

/// Built-ins of glslc, from their definitions in the manual.
const BUILT_INS: [(&str, &str); 3] = [
    (
        "translate",
        "mat4 translate(mat4 m, vec3 v) { m[3] = m * vec4(v, 1); return m; }\n",
    ),
    (
        "scale",
        "mat4 scale(mat4 m, vec3 v) { return mat4(m[0] * v.x, m[1] * v.y, m[2] * v.z, m[3]); }\n",
    ),
    (
        "rotate",
        "mat4 rotate(mat4 m, float t, vec3 u) {
    mat3 turn = mat3(0, u.z, -u.y, -u.z, 0, u.x, u.y, -u.x, 0);
    return m * mat4(mat3(cos(t)) + sin(t) * turn + (1 - cos(t)) * outerProduct(u, u));
}\n",
    ),
];

impl Generator {
    pub(super) fn prelude(&self) -> String {
        let own = |name| self.find(name).is_some();
        BUILT_INS
            .iter()
            .filter(|(name, _)| !own(name))
            .map(|(_, text)| *text)
            .collect()
    }

    /// Enough by itself to pay for a dispatch, before any local hides a setting.
    pub(super) fn heavy_work(&mut self) {
        let factors = (0..4).map(|_| self.smooth_leaf(&MAT4, true));
        let product = factors.reduce(|a, b| a.binary("*", b)).unwrap();
        self.line(format!("mat4 view = {product};"));
        self.line("shade += (view * vec4(gl_FragCoord.xy / 8.0, 1, 1)).y;");
        self.declare("view", Symbol::Smooth(MAT4));
    }

    pub(super) fn smooth_work(&mut self) {
        let ty = self.random.pick(&[FLOAT, VEC3, MAT4, MAT4]);
        let text = self.smooth(&ty, 3).to_string();
        let name = self.name_among(&text);
        self.line(format!("{} {name} = {text};", ty.name()));
        self.declare(&name, Symbol::Smooth(ty.clone()));
        self.line(match ty {
            FLOAT => format!("shade += {name} * gl_FragCoord.x / 8.0;"),
            VEC3 => format!("shade += ({name} * gl_FragCoord.y).y / 8.0 + {name}.z;"),
            _ => format!("shade += ({name} * vec4(gl_FragCoord.xy / 8.0, 1, 1)).x;"),
        });
    }

    /// Numbers near 1 at most, or a matrix that is far from singular.
    fn smooth(&self, ty: &Type, depth: usize) -> Expr {
        let Some(depth) = depth.checked_sub(1) else {
            return self.smooth_leaf(ty, false);
        };
        let of = |ty: &Type| self.smooth(ty, depth);
        if *ty == MAT4 {
            return match self.random.below(6) {
                0 | 1 if self.claim("inverse") => call("inverse", [of(ty)]),
                2 if self.claim("translate") => call("translate", [of(ty), of(&VEC3)]),
                3 if self.claim("scale") => {
                    let by = of(&VEC3).binary("*", atom("0.1")).binary("+", atom(1));
                    call("scale", [of(ty), by])
                }
                4 if self.claim("rotate") => {
                    call("rotate", [of(ty), of(&FLOAT), atom("vec3(0.6, 0, 0.8)")])
                }
                _ => of(ty).binary("*", self.smooth_leaf(ty, false)),
            };
        }
        match self.random.below(6) {
            0 if self.claim("cos") => call("cos", [of(ty)]),
            1 if self.claim("mix") => call("mix", [of(ty), of(ty), atom("0.25")]),
            2 => of(ty).binary("*", of(&FLOAT)),
            3 if *ty == FLOAT && self.claim("length") => call("sin", [call("length", [of(&VEC3)])]),
            3 if *ty == VEC3 && self.claim("normalize") => {
                call("normalize", [of(ty).binary("+", atom(2))])
            }
            _ => {
                let moved = of(&MAT4).binary("*", call("vec4", [of(&VEC3), atom(1)]));
                call(
                    "sin",
                    [moved.postfix(if *ty == FLOAT { ".y" } else { ".zxy" })],
                )
            }
        }
    }

    fn smooth_leaf(&self, ty: &Type, uniform: bool) -> Expr {
        let earlier = self
            .visible()
            .filter(|(_, it)| matches!(it, Symbol::Smooth(found) if found == ty));
        if let Some((name, _)) = self.random.any(earlier).filter(|_| self.random.one_in(4)) {
            return atom(name);
        }
        // Mostly settings and the input, and sometimes what must not move.
        let exact = |ty: &Type| {
            let fixed = self
                .variables()
                .into_iter()
                .filter(|it| !it.writable && it.ty.holds(ty));
            match self
                .random
                .any(fixed)
                .filter(|_| uniform || !self.random.one_in(6))
            {
                Some(it) => self.select(atom(it.name), &it.ty, ty, 0),
                None => self.value(ty, 1),
            }
        };
        if *ty == MAT4 {
            let nudge = exact(&Type::Matrix(3, 3)).binary("/", atom("128.0"));
            return call("mat4", [atom("mat3(1)").binary("+", nudge)]);
        }
        exact(ty).binary("/", atom("16.0"))
    }
}
