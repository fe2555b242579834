//! The modules get along with each other and with an app's own names, and are free until used.

use super::outline::{Module, modules};
use glslc_tests::{App, Driver};
use std::collections::BTreeSet;

/// `<shadertoy>` is left out, because it changes the language of the stage.
fn ordinary_modules() -> Vec<Module> {
    let mut all = modules();
    all.retain(|module| module.name != "shadertoy");
    all
}

fn includes(modules: &[Module]) -> String {
    let lines = modules
        .iter()
        .map(|module| format!("#include <{}>\n", module.name));
    lines.collect()
}

/// Every stage stores `float probe()`, which the app's shared code defines.
const STAGES: &str = "
    #pragma PARAM WIDTH 4;
    #pragma PARAM HEIGHT 4;
    layout(std430) buffer Out { float found[6]; };
    #ifdef PROGRAM_compute
        #ifdef COMPUTE_SHADER
            layout(local_size_x = 1) in;
            void main() { found[0] = probe(); }
        #endif
    #endif
    #ifdef PROGRAM_draw
        #pragma PARAM DRAW 3;
        #ifdef VERTEX_SHADER
            void main() { found[1] = probe(); }
        #endif
        #ifdef TESS_CONTROL_SHADER
            layout(vertices = 3) out;
            void main() {
                found[2] = probe();
                gl_TessLevelOuter = float[](1, 1, 1, 1);
                gl_TessLevelInner = float[](1, 1);
            }
        #endif
        #ifdef TESS_EVALUATION_SHADER
            layout(triangles) in;
            void main() { found[3] = probe(); gl_Position = vec4(4 * gl_TessCoord.xy - 1, 0, 1); }
        #endif
        #ifdef GEOMETRY_SHADER
            layout(triangles) in;
            layout(triangle_strip, max_vertices = 3) out;
            void main() {
                found[4] = probe();
                for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; EmitVertex(); }
            }
        #endif
        #ifdef FRAGMENT_SHADER
            out vec4 pixel;
            void main() { found[5] = probe(); pixel = vec4(1); }
        #endif
    #endif";

fn probe(shared: &str, driver: Driver) -> Vec<f32> {
    let app = App::new(shared.to_owned() + STAGES).flags("--deny-warnings");
    app.run("").on(driver).floats("Out")[..6].to_vec()
}

#[test]
fn all_modules_work_in_every_stage_beside_the_apps_own_names() {
    let own = "
        #define PI 3
        #define point 100
        #define hash_uint(x) 0
        const float radius = 10, color = 20;
        struct Ray { float reach; };
        struct Light { float watts; };
        float hash(float x) { return x + 1; }
        float luminance(vec3 ignored) { return 1000; }
        float noise_gradient(vec2 ignored) { return 2000; }
    ";
    let calls = "
        float probe() {
            float own = PI + point + radius + color + Ray(4).reach + Light(5).watts + hash(1)
                + luminance(vec3(0)) + noise_gradient(vec2(0));
            bool works = random() < 1 && hash_float(1) != hash_float(2)
                && noise_fbm(vec2(0), 1) == 0 && noise_gradient(vec3(0)) == 0
                && sdf_circle(vec2(3, 4), 1) == 4 && hsv_to_rgb(vec3(0, 0, 1)) == vec3(1)
                && light_arriving(light_point(vec3(0, 2, 0), vec3(4)), vec3(0)).x > 0.99
                && cube_vertex(0).normal.x == 1 && camera_eye().z == 5 && mouse_wheel() == vec2(0);
            return works ? own : -1;
        }";
    let library = "#define GLSLC_CAMERA camera_orbit(vec3(0, 0, 5), vec3(0))\n".to_owned()
        + &includes(&ordinary_modules());
    let before = probe(&format!("{own}\n{library}{calls}"), Driver::Llvmpipe);
    let after = probe(&format!("{library}{own}{calls}"), Driver::Zink);
    assert_eq!([before, after], [[3144.0; 6]; 2]);
}

#[test]
fn an_app_may_take_every_public_name_for_itself() {
    let modules = ordinary_modules();
    let items = modules.iter().flat_map(|module| &module.items);
    let names: BTreeSet<_> = items.map(|item| item.name.as_str()).collect();
    let own: String = names
        .iter()
        .map(|name| format!("const float {name} = 1;\n"))
        .collect();
    let sum = Vec::from_iter(names.iter().copied()).join(" + ");
    let shared = format!(
        "{}{own}float probe() {{ return {sum}; }}",
        includes(&modules)
    );
    assert_eq!(probe(&shared, Driver::Llvmpipe), [names.len() as f32; 6]);
}

#[test]
fn no_two_modules_declare_one_name() {
    let mut seen = BTreeSet::new();
    for module in modules() {
        for name in BTreeSet::from_iter(module.items.into_iter().map(|item| item.name)) {
            assert!(seen.insert(name.clone()), "{name} of <{}>", module.name);
        }
    }
}

#[test]
fn unused_modules_leave_the_plan_as_it_was() {
    let app = format!("float probe() {{ return 1; }}{STAGES}");
    for flags in ["--portable", "--portable -O0"] {
        let plan = |header: &str| {
            App::new(header.to_owned() + &app)
                .flags(flags)
                .build()
                .read("app.plan")
        };
        assert!(plan("") == plan(&includes(&ordinary_modules())), "{flags}");
    }
}

#[test]
fn an_unknown_module_gets_the_nearest_or_the_whole_list() {
    let said = |name| {
        App::new(format!("#include <{name}>"))
            .compile("check")
            .fails(1)
            .stderr
    };
    assert!(said("colour").contains("did you mean `<color>`"));
    let listed = said("physics");
    for Module { name, .. } in modules() {
        assert!(listed.contains(&format!("`<{name}>`")), "{listed}");
    }
}
