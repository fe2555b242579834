//! Random whole frames: feedback, repeats, conditions and levels, under resizes and changing settings.
//!
//! Every number is a whole one, so each texture must equal that of `-O0` bit for bit.

use super::generator::Random;

pub const TEXTURES: [&str; 5] = ["t0", "t1", "t2", "t3", "chain"];

/// Calm frames lie between the changes, so that a pass has the chance to be left out.
pub const SCRIPT: &str = "2 set level 5
4 mouse 9 7
4 resize 20 24
5 resize 36 12
7 set turns 0
8 set level 2
10 set turns 3
";
pub const RUN: &str = "--frames 13 --size 24x16";

const SHARED: &str = "
#pragma TEXTURE t0 size=8x8;
#pragma TEXTURE t1 size=8x8 filter=mipmap;
#pragma TEXTURE t2 size=window/2;
#pragma TEXTURE t3 size=window/2 filter=nearest;
#pragma TEXTURE chain size=window;
layout(std430) buffer Given { uint given[4]; };
layout(std430) buffer Made { uint made[4]; };
layout(std430) buffer Count { uint count; };
uniform int level = 1, turns = 2;
uint hash(uint n) { n = (n ^ 61u) * 2654435761u; return n ^ n >> 15; }
uint fetch(sampler2D from, ivec2 at, int wanted) {
    int lod = min(wanted, findMSB(max(textureSize(from, 0).x, textureSize(from, 0).y)));
    return packUnorm4x8(texelFetch(from, at % textureSize(from, lod), lod));
}
";

const FIXED: [&str; 6] = [
    "7",
    "level",
    "turns",
    "engineBuffer.width",
    "given[1]",
    "made[2]",
];
const CHANGING: [&str; 3] = ["engineBuffer.frame", "engineBuffer.mouseX", "count"];
const CONDITIONS: [&str; 4] = [
    "WHEN engineIteration < turns",
    "WHEN engineIteration >= turns - 1",
    "WHEN engineBuffer.frame % 3 != 1",
    "WHEN (count & 1) == 0 || level == 5",
];

impl Random {
    fn number(&mut self) -> String {
        let changing = self.pick(&CHANGING);
        format!(
            "uint({}) + uint({})",
            self.pick(&FIXED),
            if self.below(5) == 0 { changing } else { "0" }
        )
    }

    fn when(&mut self) -> Vec<String> {
        let condition = self.pick(&CONDITIONS);
        vec![
            self.maybe(8, "ONCE"),
            self.maybe(4, "REPEAT 3"),
            self.maybe(5, condition),
        ]
    }

    /// With the sampler's declaration.
    fn sample(&mut self, texture: &str, at: &str) -> (String, String) {
        let level = if matches!(texture, "t1" | "chain") {
            self.below(2)
        } else {
            0
        };
        (
            format!("uniform sampler2D {texture};"),
            format!("fetch({texture}, {at} + {}, {level})", self.below(3)),
        )
    }

    fn step(&mut self) -> (Vec<String>, String) {
        let texture = self.pick(&TEXTURES);
        let (sampler, texel) = self.sample(texture, "ivec2(1)");
        let value = format!(
            "hash({} + {})",
            self.number(),
            if self.below(3) == 0 { &texel } else { "0u" }
        );
        let store = self.pick(&[
            "made[2] = n;",
            "made[n & 3] = n;",
            "given[1] = n;",
            "count += n & 7;",
        ]);
        let code = format!(
            "#ifdef COMPUTE_SHADER
            layout(local_size_x = 1) in; {sampler}
            void main() {{ uint n = {value}; {store} }}
            #endif"
        );
        (self.when(), code)
    }

    fn pass(&mut self) -> (Vec<String>, String) {
        let targets = self.pick(&["t0", "t1", "t2", "t3", "t0 t1", "t2 t3", "chain"]);
        let own = targets.rsplit(' ').next().unwrap();
        let other = self.pick(&TEXTURES);
        let sampled = self.pick(&[own, other, other]);
        let (sampler, texel) = self.sample(sampled, "at");
        let levels = self.pick(&["", "TARGET_LEVELS 0 2", "TARGET_LEVELS 2 1"]);
        let mut params = self.when();
        params.extend([
            format!("TARGET {targets}"),
            if own == "chain" {
                levels.into()
            } else {
                String::new()
            },
            self.maybe(3, "CLEAR 0.2 0 0.4 1"),
            self.maybe(5, "BLEND add"),
            self.maybe(6, "DEPTH_TEST less"),
        ]);
        let code = format!(
            "#ifdef FRAGMENT_SHADER
            {sampler} layout(location = 0) out vec4 first; layout(location = 1) out vec4 second;
            void main() {{
                ivec2 at = ivec2(gl_FragCoord.xy);
                uint n = hash({} + at.x + 8 * at.y + engineIteration + engineLevel + {});
                {}
                first = unpackUnorm4x8(n & 0x1f1f1f1fu);
                second = unpackUnorm4x8(n >> 3 & 0x1f1f1f1fu);
            }}
            #endif",
            self.number(),
            if self.below(3) > 0 { &texel } else { "0u" },
            self.maybe(5, "if ((n & 3) == 0) discard;"),
        );
        (params, code)
    }
}

pub fn app(seed: u64) -> String {
    let random = &mut Random(seed);
    let mut programs: Vec<_> = (0..3 + random.below(4))
        .map(|_| {
            if random.below(3) == 0 {
                random.step()
            } else {
                random.pass()
            }
        })
        .collect();
    // It keeps what every frame saw, so that a pass that is late or left out shows at the end.
    let witness = "#ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        layout(std430) buffer Seen { uint seen; };
        uniform sampler2D t0, t1, t2, t3, chain;
        void main() {
            ivec2 at = ivec2(3, 2);
            seen = hash(seen) + fetch(t0, at, 0) + fetch(t1, at, 1) + fetch(t2, at, 0) + fetch(t3, at, 0) + made[2] + given[1];
            seen += fetch(chain, at, 0) + fetch(chain, at, 1);
        }
        #endif";
    programs.insert(
        random.below(3 * programs.len()).min(programs.len()),
        (Vec::new(), witness.into()),
    );
    // This gives `chain` its levels in every app.
    let seed = "#ifdef FRAGMENT_SHADER
        out vec4 color;
        void main() { color = vec4(0.2); }
        #endif";
    programs.insert(
        0,
        (
            ["ONCE", "TARGET chain", "TARGET_LEVELS 1"]
                .map(String::from)
                .into(),
            seed.into(),
        ),
    );
    SHARED.to_owned() + "#pragma ALLOW W0402 W0501 W0302;\n" + &super::generator::blocks(&programs)
}
