//! Past a limit the refusal names it, in 4 GB of memory. Just under one, the app still runs.

use crate::snippets::{HEADER, compute};
use glslc_tests::{App, Driver, Invocation};

const MEMORY: &str = "-v 4000000";

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn app(shared: &str, body: &str) -> App {
    App::new(format!("{HEADER}{shared}\n{}", compute(0, body))).flags("--portable")
}

fn with_programs(shared: &str, count: usize) -> App {
    App::new(shared.to_owned() + &repeat(count, |id| compute(id as u32, "")))
}

#[track_caller]
fn assert_refused(app: App, words: &str) {
    let check = app.compile("check").args("--message-format short");
    let output = check.ulimit(MEMORY).fails(1);
    output.assert_says(words);
    assert_eq!(output.stderr.matches("error[").count(), 1, "{output}");
}

/// The plan is portable, so that `glslrun` compiles the GLSL itself.
#[track_caller]
fn assert_gives(app: App, result: u32) {
    app.compile("build").ulimit(MEMORY).succeeds();
    let run = app.glslrun("app.plan --headless --dump Out=out.bin");
    run.env("MESA_SHADER_CACHE_DISABLE", "true")
        .ulimit(MEMORY)
        .succeeds();
    assert_eq!(app.read("out.bin")[..4], result.to_le_bytes());
}

#[test]
fn file_size() {
    let padded = |bytes| app(&format!("//{}", "x".repeat(bytes)), "result[0] = 1;");
    assert_gives(padded((2 << 20) - 1000), 1);
    assert_refused(padded(2 << 20), "limit of 2 MiB");
    let three = app(&repeat(3, |n| format!("#include \"{n}\"\n")), "");
    (0..3).for_each(|n| three.write(&n.to_string(), " ".repeat(1_500_000)));
    assert_refused(three, "limit of 4 MiB");
}

#[test]
fn a_long_sum_needs_no_stack_from_the_system() {
    let sum = vec!["one"; 4000].join(" + ");
    let app = app("uniform uint one = 1;", &format!("result[0] = {sum};"));
    let small = |command: Invocation| {
        let command = command.env("MESA_SHADER_CACHE_DISABLE", "true");
        command.ulimit("-s 1024").succeeds();
    };
    small(app.compile("build"));
    small(app.compile("bundle"));
    let bundle = Invocation::new(app.path("app")).env("LIBGL_ALWAYS_SOFTWARE", "1");
    for (command, file) in [
        (app.glslrun("app.plan"), "plan.bin"),
        (app.glslrun("app.plan").driver(Driver::Zink), "zink.bin"),
        (app.compile("run"), "source.bin"),
        (bundle.folder(app.folder()), "bundle.bin"),
    ] {
        small(command.args(&format!("--headless --dump Out={file}")));
        assert_eq!(app.read(file)[..4], 4000_u32.to_le_bytes());
    }
}

#[test]
fn no_room_for_the_stack_is_said_in_a_line() {
    let output = App::new("")
        .glslrun("app.plan")
        .ulimit("-v 200000")
        .fails(3);
    output.assert_says("cannot reserve 256 MiB");
}

fn include_chain(depth: usize, copies: usize) -> App {
    let app = app("#include \"1\"", "result[0] = 1;");
    for n in 1..depth {
        app.write(
            &n.to_string(),
            format!("#include \"{}\"\n", n + 1).repeat(copies),
        );
    }
    app.file(&depth.to_string(), "")
}

#[test]
fn includes() {
    assert_gives(include_chain(64, 1), 1);
    assert_refused(include_chain(65, 1), "limit of 64");
    assert_refused(include_chain(40, 2), "limit of 1000000 tokens");
}

#[test]
fn an_include_cycle_is_named() {
    let cycle = app("#include \"a.glsl\"", "")
        .file("a.glsl", "#include \"b.glsl\"")
        .file("b.glsl", "#include \"a.glsl\"");
    assert_refused(cycle, "a.glsl -> b.glsl -> a.glsl");
}

#[test]
fn conditionals_and_brackets() {
    let conditionals = |depth| {
        let nested = "#if 1\n".repeat(depth) + "#define X 3\n" + &"#endif\n".repeat(depth);
        app(&nested, "result[0] = X;")
    };
    assert_gives(conditionals(256), 3);
    assert_refused(conditionals(257), "limit of 256");
    let brackets = |depth| {
        let (open, close) = ("(1u + ".repeat(depth), ")".repeat(depth));
        app("", &format!("result[0] = {open}result[1]{close};"))
    };
    assert_gives(brackets(254), 254);
    assert_refused(brackets(255), "limit of 256");
    assert_refused(app("", &"{".repeat(100_000)), "limit of 256");
}

#[test]
fn expressions() {
    let sum = |terms| {
        app(
            "",
            &format!(
                "uint x = result[1] + 1; result[0] = x{};",
                "+x".repeat(terms)
            ),
        )
    };
    assert_gives(sum(4090), 4091);
    assert_refused(sum(200_000), "limit of 4096");
    let unary = |signs| app("", &format!("result[0] = {}result[1];", "~".repeat(signs)));
    assert_gives(unary(4091), u32::MAX);
    assert_refused(unary(200_000), "limit of 4096");
    assert_refused(
        app("", &format!("int {};", "x".repeat(1025))),
        "limit of 1024",
    );
}

#[test]
fn chains_of_branches() {
    let chain = |branches| {
        let tests = repeat(branches, |n| format!("if (x == {n}) y = {n}; else "));
        app(
            "",
            &format!("const int x = 1020; int y; {tests} y = 0; result[0] = y;"),
        )
    };
    assert_gives(chain(1024), 1020);
    assert_refused(chain(1025), "limit of 1024");
    let choices = format!("result[0] = {} 0;", "true ? 1 : ".repeat(1025));
    assert_refused(app("", &choices), "limit of 1024");
    let loops = |depth| {
        let heads = repeat(depth, |n| {
            format!("for (uint i{n} = 0; i{n} <= result[1]; i{n}++) ")
        });
        app("", &format!("{heads} result[0]++;"))
    };
    assert_gives(loops(8), 1);
    assert_refused(loops(17), "limit of 16");
}

#[test]
fn macros() {
    let doubling = |times| {
        let macros = repeat(times, |n| format!("#define A{} A{n} A{n}\n", n + 1));
        app(
            &format!("#define A0 +1\n{macros}"),
            &format!("result[0] = A{times};"),
        )
    };
    assert_gives(doubling(11), 2048);
    assert_refused(doubling(40), "limit of 1000000 tokens");
    let nested = |depth| {
        let (open, close) = ("F(".repeat(depth), ")".repeat(depth));
        app("#define F(x) x", &format!("result[0] = {open}5{close};"))
    };
    assert_gives(nested(255), 5);
    assert_refused(nested(300), "limit of 256");
    assert_refused(nested(50_000), "limit of 1000000 tokens");
    let parameters = repeat(128, |n| format!("p{n}, "));
    assert_refused(
        app(&format!("#define F({parameters}q)"), ""),
        "limit of 128",
    );
    let quoting = format!("#define F(x) {}", "#x ".repeat(20_000));
    assert_refused(
        app(&quoting, &format!("F({})", "a ".repeat(20_000))),
        "limit of 1000000",
    );
}

#[test]
fn many_programs() {
    assert_refused(with_programs("", 1001), "limit of 1000");
    let functions = repeat(2000, |n| {
        format!("int f{n}(int x) {{ return x * 2 + 1; }}\n")
    });
    assert_refused(with_programs(&functions, 900), "limit of 5000000");
}

#[test]
fn many_directives_in_many_programs() {
    for shared in [
        repeat(20_000, |n| format!("#define A{n}\n")),
        "#pragma PARAM WIDTH 8;\n".repeat(20_000),
        format!("#if 0\n{}#endif\n", "#elif 0\n".repeat(20_000)),
    ] {
        assert_refused(with_programs(&shared, 900), "limit of 20000000");
    }
}

#[test]
fn variables() {
    for (shared, body) in [
        ("", "float a[1000000];"),
        ("", "const int N = 1 << 10; for (vec4 b, a[N][N];;) {}"),
        ("", "struct S { mat4 m[1000]; }; S[1000] a;"),
        ("const int N = 1000; shared uint a[int(N * N)];", ""),
        ("uniform float a[2000000000];", ""),
        ("void f(float a[1000000]) {}", ""),
    ] {
        assert_refused(app(shared, body), "`a` holds more than the limit of 262144");
    }
    let pair = "buffer B { uint a[1000000], b[1000000]; }";
    for (instance, body) in [("", "a = b;"), ("data", "data.a = data.b;")] {
        assert_refused(
            app(&format!("{pair} {instance};"), body),
            "a` is copied whole",
        );
    }
    assert_gives(
        app(
            &format!("{pair};"),
            "uint a; a = 2; b[0] = a; result[0] = a;",
        ),
        2,
    );
    let large = "struct S { uint a[1000000]; }; buffer B { S s; };";
    assert_gives(
        app(
            large,
            "uint a[262144]; a[9] = 4; result[0] = a[9] + s.a[7];",
        ),
        4,
    );
}

#[test]
fn structs() {
    let nested = |depth: usize, members: &str, body: &str| {
        let structs = repeat(depth - 1, |n| {
            format!("struct S{} {{ S{n} {members}; }};", n + 1)
        });
        app(&format!("struct S0 {{ uint a; }}; {structs}"), body)
    };
    let path = ".a".repeat(32);
    assert_gives(
        nested(
            32,
            "a",
            &format!("S31 s; s{path} = 6; result[0] = s{path};"),
        ),
        6,
    );
    assert_refused(nested(33, "a", ""), "limit of 32");
    assert_refused(nested(30, "a, b", "S29 s;"), "limit of 16384 members");
}

#[test]
fn calls() {
    let tree = |depth: usize, call: fn(usize) -> String| {
        let functions = repeat(depth, |n| {
            format!("uint f{}(uint x) {{ return {}; }}\n", n + 1, call(n))
        });
        let shared = format!("uint f0(uint x) {{ return x + 1; }}\n{functions}");
        app(&shared, &format!("result[0] = f{depth}(result[1]);"))
    };
    assert_gives(tree(9, |n| format!("f{n}(f{n}(x))")), 512);
    assert_refused(
        tree(40, |n| format!("f{n}(f{n}(x))")),
        "limit of 50000 calls",
    );
    assert_gives(tree(255, |n| format!("f{n}(x)")), 1);
    assert_refused(tree(256, |n| format!("f{n}(x)")), "limit of 256");
}

#[test]
fn overloads_that_call_each_other_are_no_call_tree() {
    let overloads = repeat(20, |n| {
        format!(
            "struct S{n} {{ uint a; }}; uint f(S{n} s) {{ return f(s.a) + f(s.a) + f(s.a); }}\n"
        )
    });
    let shared = format!("uint f(uint x) {{ return x; }}\n{overloads}");
    assert_gives(app(&shared, "result[0] = f(S19(2));"), 6);
}

#[test]
fn resources() {
    assert_refused(
        app("buffer B_3000000000 { uint b[]; };", "b[0] = 1;"),
        "limit of 2 GiB",
    );
    let images = |count, size| {
        let declared = repeat(count, |n| {
            format!("layout(rgba8) uniform image2D t{n}_{size};\n")
        });
        let stores = repeat(count, |n| {
            format!("imageStore(t{n}_{size}, ivec2(0), vec4(1));")
        });
        app(&declared, &stores)
    };
    assert_refused(images(1, "60000x60000"), "limit of 2 GiB");
    assert_refused(images(17, "16384x16384"), "limit of 16 GiB");
}
