//! Random apps with no race, in which each optimisation sometimes applies and sometimes must not.
//!
//! One invocation does a compute program's work. All others at most store the same constants, and
//! fragments only add to a counter. The last program shows every texture in the window.

const SHARED: &str = "
#pragma TEXTURE t0 size=8x8;
#pragma TEXTURE t1 size=8x8 filter=mipmap;
#pragma TEXTURE t2 size=window/2 filter=nearest;
struct Pair { float weight; vec2 at; };
layout(std430) buffer A { uint a[8]; };
layout(std430) buffer B { uint v[8]; } b;
layout(std430) buffer Rows { vec4 rows[4]; };
layout(std430) buffer Odd {
    float x; vec3 y; mat3 m; vec2 list[3]; bool flag; double wide; layout(row_major) mat2x3 r; ivec3 n;
} odd;
layout(std430) buffer Pairs { Pair pairs[3]; };
layout(std430) buffer Corners { vec2 corners[24]; };
layout(std430) buffer Indices { uint indices[24]; };
layout(std430) buffer Tally { uint tally; };
uniform float gain = 0.75;
const uint THREE = 3;
#define BUMP(place) (place) += 3u
uint hash(uint n) { n = (n ^ 61u) * 2654435761u; return n ^ n >> 15; }
float unit(uint n) { return float(hash(n) & 63u) / 64.0; }
void put(out uint place, uint value) { place = value; }
void stir(inout uint place, uint value) { place = hash(place + value); }
void paint(writeonly image2D picture, uint n) {
    for (int i = 0; i < 64; i++) imageStore(picture, ivec2(i & 7, i >> 3), vec4(unit(n + i), unit(n), unit(i), 1));
}
vec3 spin(float angle) { return (rotate(mat4(1), angle, vec3(0, 0, 1)) * vec4(0.3, 0.2, 0.1, 1)).xyz; }
";

const FILL: &str = "
for (uint i = 0; i < 24; i++) { corners[i] = 2.0 * vec2(unit(n + i), unit(n + i + 50)) - 1.0; indices[i] = hash(n + i) % 12; }
for (int i = 0; i < 3; i++) { odd.list[i] = vec2(unit(n + i), 0.5); pairs[i] = Pair(unit(n - i), vec2(0.25, i)); }
odd.x = unit(n); odd.y = vec3(0.25, 0.5, 0.75); odd.m = mat3(1, 2, 3, 4, 5, 6, 7, 8, n & 7); odd.flag = (n & 1) == 0;
odd.wide = 1.5; odd.r = mat2x3(1, 2, 3, 4, 5, n & 3); odd.n = ivec3(-1, -2, -3);
";

/// Expressions of type `uint` that every invocation agrees on.
const READS: [&str; 17] = [
    "a[3]",
    "a[a[0] & 7]",
    "b.v[5]",
    "uint(b.v.length())",
    "uint(64.0 * rows[a[1] & 3].y)",
    "uint(64.0 * odd.x + 8.0 * odd.y.z)",
    "uint(odd.m[2][2] + odd.m[0][1])",
    "uint(64.0 * odd.list[2].x)",
    "uint(odd.flag)",
    "uint(2.0 * odd.wide + odd.r[1][2] - odd.n.y)",
    "uint(64.0 * pairs[1].weight + pairs[2].at.y)",
    "uint(engineBuffer.mouseX)",
    "engineBuffer.frame",
    "uint(key_pressed(KEY_SPACE))",
    "uint(mouse_pressed(MOUSE_BUTTON_LEFT))",
    "uint(engineBuffer.width)",
    "engineIteration",
];

const WRITES: [&str; 10] = [
    "a[n & 7] = n;",
    "put(a[3], n);",
    "stir(b.v[5], n);",
    "BUMP(a[0]);",
    "++b.v[n & 7];",
    "uaddCarry(n, n, a[1]);",
    "rows[n & 3] = vec4(unit(n));",
    "corners[n % 12] = vec2(unit(n), -unit(n + 1));",
    "indices[n % 12] = hash(n) % 12;",
    "{ uint a[8]; a[3] = n; tally += a[3]; }",
];

const SHADING: [&str; 10] = [
    "tint += spin(k).zxy;",
    "k = k * 0.5 + gain;",
    "k += gl_FragCoord.x / 64.0;",
    "if (gl_FragCoord.y > 3.0) k = 0.25;",
    "if (k > 0.5) tint = spin(2.0 * k);",
    "{ float k = gl_FragCoord.y / 32.0; shade += spin(k); }",
    "{ float gain = gl_FragCoord.x / 32.0; shade += spin(gain); }",
    "for (int i = 0; i < 2; i++) { shade += 0.3 * spin(k); k += 0.5; }",
    "shade += gl_FragCoord.x > 4.0 ? spin(k + 1.0) : tint;",
    "if (gl_FragCoord.x < 2.0) { color = vec4(tint, 0.5); return; }",
];

/// SplitMix64, so that a seed means the same app for good.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % end as u64) as usize
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// The text once in `times`, else nothing.
    pub fn maybe(&mut self, times: usize, text: &str) -> String {
        if self.below(times) == 0 {
            text.into()
        } else {
            String::new()
        }
    }

    fn some(&mut self, most: usize, choices: &[&str]) -> String {
        (0..=self.below(most))
            .map(|_| format!("{}\n", self.pick(choices)))
            .collect()
    }

    fn read(&mut self) -> String {
        format!("({} + {})", self.pick(&READS), self.pick(&READS))
    }

    fn timing(&mut self) -> Vec<String> {
        vec![self.maybe(6, "ONCE"), self.maybe(5, "REPEAT 2")]
    }

    /// A statement that writes the built-in commands, from constants unless it may use `n`.
    fn command(&mut self, has_n: bool) -> String {
        let (index, first) = (self.below(4), self.below(9));
        let count = match self.below(if has_n { 5 } else { 3 }) {
            0 => "THREE",
            1 => "uint(2) * 3",
            2 => self.pick(&["0", "9"]),
            _ => "3 * (n % 3)",
        };
        match self.below(6) {
            0 => format!("workGroupBuffer.x = {};", self.pick(&["1", "2", "THREE"])),
            1 if has_n => format!(
                "workGroupBuffer.y = {};",
                self.pick(&["1 + (n & 1)", "n & 1", "2"])
            ),
            2 => format!("drawCommandBuffer.commands[{index}].count = {count};"),
            3 => format!(
                "for (int i = 0; i < {index}; i++) set_drawcommand(i, {count}, 1, 3 * i, 0, 0);"
            ),
            _ => format!(
                "set_drawcommand({index}, {count}, 1, {first}, {}, 0);",
                self.below(3)
            ),
        }
    }

    fn compute(&mut self) -> (Vec<String>, String) {
        let mut params = self.timing();
        params.push(self.maybe(3, "DISPATCH 2"));
        let image = self.below(3);
        let sampled = (image + 1 + self.below(2)) % 3;
        let (for_all, for_one) = match self.below(4) {
            0 => (self.command(false), String::new()),
            1 => (
                String::new(),
                format!("if (engineBuffer.frame == 2) {{ {} }}", self.command(true)),
            ),
            2 => (String::new(), self.command(true)),
            _ => Default::default(),
        };
        let code = format!(
            "#ifdef COMPUTE_SHADER
            layout(local_size_x = 1) in;
            layout(rgba8) uniform writeonly image2D t{image};
            uniform sampler2D t{sampled};
            void main() {{
                {for_all}
                if (gl_WorkGroupID != uvec3(0)) return;
                uint n = hash({} + gl_NumWorkGroups.x + 7 * gl_NumWorkGroups.y);
                {} {} {for_one} {} {}
            }}
            #endif",
            self.read(),
            self.maybe(5, &format!("n += uint(textureSize(t{sampled}, 0).x); imageStore(t{image}, ivec2(1), texelFetch(t{sampled}, ivec2(2), 0));")),
            self.some(3, &WRITES),
            self.maybe(6, FILL),
            self.maybe(4, &format!("paint(t{image}, n);")),
        );
        (params, code)
    }

    fn draw(&mut self) -> (Vec<String>, String) {
        let mut params = self.timing();
        params.extend([
            self.pick(&["", "", "TARGET t0", "TARGET t1", "TARGET t2"])
                .into(),
            self.maybe(2, "CLEAR 0.25 0 0.5 1"),
            self.maybe(4, "BLEND alpha"),
            self.maybe(4, "DEPTH_TEST less"),
        ]);
        let mut vertex = String::new();
        if self.below(5) < 3 {
            let has_vbo = self.below(2) == 0;
            params.push(self.maybe(3, "EBO Indices"));
            params.push(
                self.pick(&["", "", "", "DRAW 6", "DRAW_COMMANDS 1 3"])
                    .into(),
            );
            params.extend(has_vbo.then(|| "VBO Corners".into()));
            vertex = format!(
                "#ifdef VERTEX_SHADER
                {}
                void main() {{ gl_Position = vec4({} + vec2(0.125 * {}), 0.25 * (gl_VertexID % 3), 1); }}
                #endif",
                if has_vbo { "in vec2 corner;" } else { "" },
                if has_vbo { "corner" } else { "corners[gl_VertexID]" },
                self.pick(&["(spin(gain).x + spin(odd.x).y)", "gl_DrawID", "gl_BaseInstance", "(a[2] & 3)"]),
            );
        }
        let sampled = self.below(3);
        let code = format!(
            "{vertex}
            #ifdef FRAGMENT_SHADER
            uniform sampler2D t{sampled};
            out vec4 color;
            void main() {{
                float k = unit({});
                vec3 tint = spin(k), base = vec3(0.2);
                vec3 shade = vec3(gl_FragCoord.xy / 256.0, 0);
                {} {} {} {}
                color = vec4(0.5 * (shade + tint * k + spin(k * gain)) + base, 0.5);
            }}
            #endif",
            self.read(),
            self.some(4, &SHADING),
            self.maybe(
                2,
                &format!("shade += 0.5 * textureLod(t{sampled}, gl_FragCoord.yx / 8.0, 0.5).rgb;")
            ),
            self.maybe(5, "if (gl_FragCoord.y < 3.0) discard;"),
            self.maybe(5, "atomicAdd(tally, 1u);"),
        );
        (params, code)
    }
}

pub fn app(seed: u64) -> String {
    let random = &mut Random(seed);
    let setup = format!(
        "#ifdef COMPUTE_SHADER
        layout(local_size_x = 1) in;
        layout(rgba8) uniform writeonly image2D t0, t1, t2;
        void main() {{
            uint n = {seed}u; {FILL} paint(t0, 1); paint(t1, 2); paint(t2, 3);
            set_drawcommand(0, 6, 1, 0, 0, 0); {}
        }}
        #endif",
        random.command(false)
    );
    let mut programs = vec![(vec!["ONCE".into()], setup)];
    for _ in 0..3 + random.below(4) {
        programs.push(if random.below(2) == 0 {
            random.compute()
        } else {
            random.draw()
        });
    }
    let show = "#ifdef FRAGMENT_SHADER
        uniform sampler2D t0, t1, t2;
        out vec4 color;
        void main() {
            vec2 at = gl_FragCoord.xy / 8.0;
            color = vec4(texture(t0, at).r, textureLod(t1, at, 0.5).g, texture(t2, at / 2.0).r, 0.5);
        }
        #endif";
    programs.push((
        vec![
            random
                .pick(&["BLEND alpha", "BLEND alpha", "BLEND alpha", ""])
                .into(),
        ],
        show.into(),
    ));

    SHARED.to_owned()
        + &random.maybe(5, "#pragma PARAM ENABLE_STENCIL_TEST;\n")
        + &blocks(&programs)
}

/// From each program's parameters and stages.
pub fn blocks(programs: &[(Vec<String>, String)]) -> String {
    let mut source = String::new();
    for (id, (params, code)) in programs.iter().enumerate() {
        source += &format!("#ifdef PROGRAM_{id}\n");
        for param in params.iter().filter(|param| !param.is_empty()) {
            source += &format!("#pragma PARAM {param};\n");
        }
        source += &format!("{code}\n#endif\n");
    }
    source
}
