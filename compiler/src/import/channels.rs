//! The textures behind the passes' channels.

use super::json::{Input, Pass};
use super::text::{comment, file_name, one_line};
use glslc_pipeline::library::KEYBOARD_TEXTURE;

pub const BUFFERS: [&str; 4] = ["bufferA", "bufferB", "bufferC", "bufferD"];
/// The API's id of each buffer, and the export's.
const BUFFER_IDS: [[&str; 2]; 4] = [
    ["257", "4dXGR8"],
    ["258", "XsXGR8"],
    ["259", "4sXGR8"],
    ["260", "XdfGR8"],
];

fn buffer_with_id(id: &str) -> Option<usize> {
    BUFFER_IDS.iter().position(|ids| ids.contains(&id))
}

/// Which of `BUFFERS` a buffer pass draws.
pub fn buffer_of(pass: &Pass) -> Option<usize> {
    let by_id = pass
        .outputs
        .first()
        .and_then(|output| buffer_with_id(&output.id));
    by_id.or_else(|| {
        [" A", " B", " C", " D"]
            .iter()
            .position(|end| pass.name.ends_with(end))
    })
}

/// One channel of one pass.
pub struct Channel {
    pub texture: String,
    /// Its GLSL type, if that is not `sampler2D`.
    pub sampler: Option<&'static str>,
    /// What the site plays there, if glslc cannot.
    pub unsupported: Option<String>,
}

struct Texture {
    name: String,
    keys: String,
    /// Where the site keeps its file.
    origin: Option<String>,
}

/// The app's textures, each declared once.
pub struct Textures<'a> {
    /// The buffer passes, each with its place in `BUFFERS`.
    buffers: &'a [(usize, &'a Pass)],
    list: Vec<Texture>,
}

impl<'a> Textures<'a> {
    pub fn new(buffers: &'a [(usize, &'a Pass)]) -> Self {
        let mut textures = Textures {
            buffers,
            list: Vec::new(),
        };
        for (index, _) in buffers {
            textures.buffer(*index);
        }
        textures
    }

    pub fn pragmas(&self) -> String {
        let pragma = |Texture { name, keys, origin }: &Texture| {
            let origin = origin.iter().map(|origin| comment(origin) + "\n");
            format!(
                "{}#pragma TEXTURE {name} {keys};\n",
                origin.collect::<String>()
            )
        };
        self.list.iter().map(pragma).collect()
    }

    pub fn channel(&mut self, input: &Input) -> Channel {
        let (mut sampler, mut unsupported) = (None, None);
        let mut lacks = |what: &str, instead: &str| {
            unsupported = Some(format!("{what}, which is unsupported; {instead}"))
        };
        let texture = match input.kind() {
            "keyboard" => KEYBOARD_TEXTURE.into(),
            "buffer" if let Some(index) = self.buffer_behind(input) => self.buffer(index),
            "texture" => self.media("picture", input, 1),
            "volume" => {
                sampler = Some("sampler3D");
                self.media("volume", input, 1)
            }
            "cubemap" => {
                sampler = Some("samplerCube");
                if ["41", "4dX3Rr"].contains(&&*input.id) || input.path().contains("/previz/") {
                    lacks("the cubemap pass", "it is black");
                    self.named("cubeA", "size=1")
                } else {
                    self.media("cube", input, 6)
                }
            }
            kind @ ("video" | "webcam") => {
                lacks(&format!("a {kind}"), "a still picture takes its place");
                self.named(kind, &format!("file=\"media/{kind}.png\" placeholder"))
            }
            kind @ ("music" | "musicstream" | "mic") => {
                lacks(&format!("sound ({kind})"), "it is silent");
                self.named("silence", "size=512x2 format=r8")
            }
            kind => {
                lacks(
                    &format!("an unknown `{}` input", one_line(kind)),
                    "it is black",
                );
                self.named("black", "size=1 format=r8")
            }
        };
        Channel {
            texture,
            sampler,
            unsupported,
        }
    }

    fn buffer_behind(&self, input: &Input) -> Option<usize> {
        let draws_it = |pass: &Pass| pass.outputs.iter().any(|output| *output.id == *input.id);
        let by_pass = self.buffers.iter().find(|(_, pass)| draws_it(pass));
        let by_path =
            || (0..BUFFERS.len()).find(|index| input.path().contains(&format!("buffer0{index}")));
        (by_pass.map(|(index, _)| *index))
            .or(buffer_with_id(&input.id))
            .or_else(by_path)
    }

    fn buffer(&mut self, index: usize) -> String {
        self.named(BUFFERS[index], "format=rgba32f")
    }

    fn named(&mut self, name: &str, keys: &str) -> String {
        if self.list.iter().all(|known| known.name != name) {
            self.list.push(Texture {
                name: name.into(),
                keys: keys.into(),
                origin: None,
            });
        }
        name.into()
    }

    /// One file that two channels flip differently is two textures.
    fn media(&mut self, family: &str, input: &Input, faces: usize) -> String {
        let name = file_name(
            input.path().rsplit(['/', '\\']).next().unwrap_or_default(),
            family,
        );
        let (stem, ending) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        let file = |face| match face {
            0 => format!("\"media/{name}\""),
            _ => format!("\"media/{stem}_{face}{ending}\""),
        };
        let files: Vec<_> = (0..faces).map(file).collect();
        let is_flipped = &*input.sampler.vflip == "true" && family != "volume";
        let keys = format!(
            "file={} flip={}{} placeholder",
            files.join(", \\\n    "),
            if is_flipped { "on" } else { "off" },
            if &*input.sampler.srgb == "true" {
                " format=srgb8_alpha8"
            } else {
                ""
            },
        );
        let relatives = || {
            self.list
                .iter()
                .filter(|known| known.name.starts_with(family) && known.origin.is_some())
        };
        if let Some(known) = relatives().find(|known| known.keys == keys) {
            return known.name.clone();
        }
        let name = format!("{family}{}", relatives().count() + 1);
        let site = if input.path().starts_with('/') {
            "https://www.shadertoy.com"
        } else {
            ""
        };
        let origin = Some(format!("From {site}{}", input.path()));
        self.list.push(Texture {
            name: name.clone(),
            keys,
            origin,
        });
        name
    }

    /// How many textures wait for a file from the site.
    pub fn media_count(&self) -> usize {
        self.list
            .iter()
            .filter(|texture| texture.origin.is_some())
            .count()
    }
}

/// The `filter=` and `wrap=` of a channel.
pub fn sampling(input: &Input) -> String {
    let filter = match &*input.sampler.filter {
        filter @ ("nearest" | "mipmap") => filter,
        _ => "linear",
    };
    let wrap = match &*input.sampler.wrap {
        wrap @ ("repeat" | "mirror") if input.kind() != "cubemap" => wrap,
        _ => "clamp",
    };
    format!("filter={filter} wrap={wrap}")
}
