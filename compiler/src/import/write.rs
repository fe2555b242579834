//! Lays a shader out as an app: credit, textures, Common, and a program for each pass.

use super::channels::{BUFFERS, Textures, buffer_of, sampling};
use super::code::{confine, discards};
use super::json::{Info, Pass, Shader};
use super::text::{comment, one_line, quoted};

/// The size of the site's player.
const WINDOW: [u32; 2] = [800, 450];

const SHOW_KEPT_IMAGE: &str = "
// On the site a discarded pixel keeps its colour, so Image draws into a texture, which this shows.
#ifdef PROGRAM_show
#ifdef FRAGMENT_SHADER
uniform sampler2D keptImage;
out vec4 shownImage;
void main() { shownImage = vec4(texelFetch(keptImage, ivec2(gl_FragCoord), 0).rgb, 1); }
#endif
#endif
";

pub struct Imported {
    pub source: String,
    /// What the app lacks, and what was changed in its code.
    pub warnings: Vec<String>,
}

/// The error is a sentence about the shader.
pub fn app(shader: &Shader) -> Result<Imported, String> {
    let passes = Passes::sort(&shader.passes)?;
    let mut writer = Writer {
        textures: Textures::new(&passes.buffers),
        body: String::new(),
        warnings: Vec::new(),
    };
    for common in &passes.common {
        let code = writer.code("Common", common)?;
        writer.body += &format!(
            "\n{}\n#ifdef FRAGMENT_SHADER\n{code}#endif\n",
            banner("Common")
        );
    }
    for &(index, pass) in &passes.buffers {
        let title = BUFFERS[index].replace("buffer", "Buffer ");
        writer.program(&title, BUFFERS[index], Some(BUFFERS[index]), pass)?;
    }
    let mut seen_by_image = passes.common.iter().chain([&passes.image]);
    if seen_by_image.any(|pass| discards(&pass.code)) {
        writer.program("Image", "image", Some("keptImage"), passes.image)?;
        writer.body += SHOW_KEPT_IMAGE;
    } else {
        writer.program("Image", "image", None, passes.image)?;
    }
    passes
        .others
        .iter()
        .for_each(|pass| writer.unsupported(pass));

    let Writer {
        textures,
        body,
        mut warnings,
    } = writer;
    if textures.media_count() > 0 {
        warnings.push(
            "the site's media are not in the JSON; placeholders stand in until you supply \
             the files that the `file=` pragmas name"
                .into(),
        );
    }
    let pragmas = textures.pragmas();
    let gap = if pragmas.is_empty() { "" } else { "\n" };
    let source = [&heading(&shader.info), gap, &pragmas, &body].concat();
    Ok(Imported { source, warnings })
}

struct Passes<'a> {
    common: Vec<&'a Pass>,
    /// From A to D.
    buffers: Vec<(usize, &'a Pass)>,
    image: &'a Pass,
    others: Vec<&'a Pass>,
}

impl<'a> Passes<'a> {
    fn sort(all: &'a [Pass]) -> Result<Self, String> {
        let (mut common, mut images, mut others) = (Vec::new(), Vec::new(), Vec::new());
        let mut buffers = [None; BUFFERS.len()];
        for pass in all {
            match &*pass.kind {
                "common" => common.push(pass),
                "image" | "" => images.push(pass),
                "buffer" => {
                    let free = buffers.iter().position(Option::is_none);
                    let index = buffer_of(pass)
                        .or(free)
                        .ok_or("it has more than four buffers")?;
                    if buffers[index].replace(pass).is_some() {
                        return Err(format!("two of its passes draw `{}`", BUFFERS[index]));
                    }
                }
                _ => others.push(pass),
            }
        }
        let [image] = images[..] else {
            return Err(format!(
                "it has {} Image passes, and needs one",
                images.len()
            ));
        };
        let buffers = (0..)
            .zip(buffers)
            .filter_map(|(index, pass)| Some((index, pass?)));
        Ok(Passes {
            common,
            buffers: buffers.collect(),
            image,
            others,
        })
    }
}

struct Writer<'a> {
    textures: Textures<'a>,
    body: String,
    warnings: Vec<String>,
}

impl Writer<'_> {
    fn code(&mut self, title: &str, pass: &Pass) -> Result<String, String> {
        let (code, notes) = confine(&pass.code)
            .ok_or_else(|| format!("the conditionals in {title} are too tangled to import"))?;
        self.warnings
            .extend(notes.iter().map(|note| format!("in {title}, {note}")));
        Ok(code)
    }

    fn program(
        &mut self,
        title: &str,
        id: &str,
        target: Option<&str>,
        pass: &Pass,
    ) -> Result<(), String> {
        let mut lines = vec![banner(title), format!("#ifdef PROGRAM_{id}")];
        lines.extend(target.map(|target| format!("#pragma PARAM TARGET {target};")));
        let mut declarations = Vec::new();
        for number in ["0", "1", "2", "3"] {
            let Some(input) = pass.inputs.iter().rfind(|input| &*input.channel == number) else {
                continue;
            };
            let (name, channel) = (format!("iChannel{number}"), self.textures.channel(input));
            if let Some(what) = channel.unsupported {
                lines.push(comment(&format!("{name} is {what}.")));
                self.warnings.push(format!("in {title}, {name} is {what}"));
            }
            let (texture, sampling) = (channel.texture, sampling(input));
            lines.push(format!(
                "#pragma PARAM SAMPLER {name} {texture} {sampling};"
            ));
            declarations.extend(channel.sampler.map(|ty| format!("uniform {ty} {name};")));
        }
        lines.push("#ifdef FRAGMENT_SHADER".into());
        lines.extend(declarations);
        let code = self.code(title, pass)?;
        self.body += &format!("\n{}\n{code}#endif\n#endif\n", lines.join("\n"));
        Ok(())
    }

    fn unsupported(&mut self, pass: &Pass) {
        let what = format!("the {} pass is unsupported", one_line(&pass.kind));
        self.warnings
            .push(format!("{what}; its code is kept as a comment"));
        self.body += &format!("\n{}\n", banner(&format!("Not run: {what}")));
        self.body
            .extend(pass.code.lines().map(|line| comment(line) + "\n"));
    }
}

fn banner(title: &str) -> String {
    comment(&format!("{:=<90}", format!("==== {title} ")))
}

fn heading(info: &Info) -> String {
    let title = if info.name.trim().is_empty() {
        "Untitled"
    } else {
        &info.name
    };
    let author = if info.username.is_empty() {
        "an unnamed author"
    } else {
        &info.username
    };
    let mut credit = vec![format!("{title}, by {author}")];
    if !info.id.is_empty() && info.id.chars().all(|c| c.is_ascii_alphanumeric()) {
        credit.push(format!("https://www.shadertoy.com/view/{}", &*info.id));
    }
    credit.push(
        "Unless its code names another licence, Shadertoy's default applies: CC BY-NC-SA 3.0."
            .into(),
    );
    if !info.description.trim().is_empty() {
        credit.push(String::new());
        credit.extend(info.description.trim().lines().map(String::from));
    }
    let credit: String = credit.iter().map(|line| comment(line) + "\n").collect();
    let [width, height] = WINDOW;
    format!(
        "{credit}\n#include <shadertoy>\n\n#pragma PARAM TITLE {};\n\
         #pragma PARAM WIDTH {width};\n#pragma PARAM HEIGHT {height};\n",
        quoted(title)
    )
}
