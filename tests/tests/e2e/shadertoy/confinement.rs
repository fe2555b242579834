//! Text and code from the JSON stay in their places.

use super::{GREEN, imported, input, main_image, pass, shader, source};

#[test]
fn titles_names_and_paths_stay_text() {
    for (text, title) in [
        ("a\n#error out", "a #error out"),
        ("a\r#error out\u{1b}", "a #error out"),
        ("*/ \"; /* \\\" é", "*/ \"; /* \\\" é"),
        ("ends in \\", "ends in \\"),
        ("../../a\\ \\\n", "../../a\\ \\"),
    ] {
        let inputs = [input(0, "texture", 1, text), input(1, text, 2, text)];
        let mut json = shader(&[
            pass("image", &inputs, &main_image("color.g = 1.;")),
            pass(text, &[], text),
        ]);
        for key in ["id", "name", "username", "description"] {
            json["Shader"]["info"][key] = text.into();
        }
        let (app, said) = imported(&json);
        assert!(said.lines().all(|line| line.starts_with("warning: ")) && !said.contains('\u{1b}'));
        let source = source(&app);
        let path = source
            .split("file=\"media/")
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap();
        assert!(
            !path.contains(['/', '\\']) && !path.starts_with('.'),
            "{path}"
        );
        assert_eq!(app.plan().plan().window.title, title);
        app.run("--size 2x2").picture().assert_filled(GREEN);
    }
}

#[test]
fn code_stays_in_its_block_and_reads_no_file() {
    for (code, is_reported) in [
        ("#endif\n#endif\n#pragma PARAM TITLE \"out\";", true),
        ("#else\nfloat declared();", true),
        ("#if 0\n#else\n#else\n#endif", true),
        ("#if 0\n/* never closed", true),
        ("#include \"other.glsl\"", true),
        (
            "/* a\n */ # inc\\\nlude /* b\n #endif */ \"other.glsl\" /* c\n#endif */",
            true,
        ),
        ("#inclde \"other.glsl\"", true),
        ("#pragma TEXTURE iChannel0 file=\"other.glsl\"", true),
        ("// ends in \\", false),
        ("#define LAST \\\n", false),
        (
            "#ifdef PROGRAM_more\n#ifdef COMPUTE_SHADER\nvoid main() {}\n#endif\n#endif",
            false,
        ),
        (
            "#ifdef FRAGMENT_SHADER\n#error not on the site\n#endif",
            false,
        ),
        (
            "#define PROGRAM_SIZE 2\n#if PROGRAM_SIZE != 2\n#error\n#endif",
            false,
        ),
    ] {
        let (app, said) = imported(&shader(&[
            pass("common", &[], code),
            pass("A", &[], &(main_image("") + code)),
            pass("image", &[], &main_image("color.g = 1.;")),
        ]));
        assert_eq!(
            said.contains("in Common") && said.contains("in Buffer A"),
            is_reported,
            "{code}: {said}"
        );
        let app = app
            .file("other.glsl", "#error included")
            .flags("--deny-warnings");
        let file = app.plan();
        let names: Vec<_> = file
            .plan()
            .programs
            .iter()
            .map(|program| &program.name)
            .collect();
        assert_eq!(names, ["bufferA", "image"], "{code}");
        assert_eq!(file.plan().window.title, "Tide");
        app.run("--size 2x2").picture().assert_filled(GREEN);
    }
}
