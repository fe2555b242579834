//! Fits the module's `i…` inputs to one program.

use crate::app::Program;
use glslc_plan::Format;
use glslc_syntax::params::Params;
use glslc_syntax::params::program::ProgramParams;
use glslc_syntax::params::resource::{Declared, Size, TextureKeys};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Spanned;

const CHANNELS: [&str; 4] = ["iChannel0", "iChannel1", "iChannel2", "iChannel3"];
const VALUES: &str = "iResolution iTime iGlobalTime iTimeDelta iFrameRate iFrame iDate \
    iSampleRate iMouse iChannelResolution iChannelTime";

/// Drops the app's own `uniform float iTime;`, which would hide the real one. A channel takes the
/// type that the app gives it.
pub fn absorb_declarations(code: &mut Vec<Token>) {
    let mut types = [const { None }; CHANNELS.len()];
    let mut kept = Vec::with_capacity(code.len());
    let mut rest = &code[..];
    while let Some(token) = rest.first() {
        match redeclaration(rest) {
            Some((ty, name, after)) => {
                if let Some(channel) = CHANNELS.iter().position(|channel| name.is(channel)) {
                    types[channel] = Some(ty.clone());
                }
                rest = after;
            }
            None => {
                kept.push(token.clone());
                rest = &rest[1..];
            }
        }
    }
    for (channel, ty) in CHANNELS.iter().zip(types) {
        if let (Some(at), Some(ty)) = (declaration_of(channel, &kept), ty) {
            kept[at - 1] = ty;
        }
    }
    *code = kept;
}

/// The type and the name of the input that `code` starts by declaring, and what follows.
fn redeclaration(code: &[Token]) -> Option<(&Token, &Token, &[Token])> {
    let (first, rest) = code.split_first()?;
    if !first.is("uniform") || first.is_library {
        return None;
    }
    let is_precision = |word: &Token| matches!(word.text.as_str(), "lowp" | "mediump" | "highp");
    let [ty, name, rest @ ..] = &rest[usize::from(is_precision(rest.first()?))..] else {
        return None;
    };
    let rest = match rest {
        [open, _, _, rest @ ..] if open.is("[") => rest,
        _ => rest,
    };
    let (end, rest) = rest.split_first()?;
    let mut inputs = VALUES.split(' ').chain(CHANNELS);
    (end.is(";") && inputs.any(|input| name.is(input))).then_some((ty, name, rest))
}

fn declaration_of(channel: &str, code: &[Token]) -> Option<usize> {
    code.iter()
        .position(|token| token.is_library && token.is(channel))
}

pub fn has_texture(channel: &str, program: &ProgramParams, params: &Params) -> bool {
    let mut targets = params.programs.iter().flat_map(|other| &other.targets);
    program.sampler(channel).is_some()
        || params.textures.iter().any(|own| own.name.value == channel)
        || targets.any(|target| target.value == channel)
}

pub fn connect_channels(code: &mut [Token], has_texture: impl Fn(&str) -> bool) {
    for channel in CHANNELS {
        // What is said about a channel points at the app's first use, not into the module.
        let first_use = code
            .iter()
            .find(|token| !token.is_library && token.is(channel));
        if let (Some(at), Some(site)) = (declaration_of(channel, code), first_use.map(Token::site))
        {
            code[at].call = Some(site);
        }
        let measures = |call: &[Token]| call[0].is("glslc_resolution") && call[2].is(channel);
        if !has_texture(channel)
            && let Some(at) = code.windows(3).position(measures)
        {
            code[at] = code[at].with_text("vec3");
            code[at + 2] = code[at + 2].with_text("0");
        }
    }
}

/// A channel that is read and has no texture gets one that is opaque black, as on the site.
pub fn fill_empty_channels(programs: &[Program], params: &mut Params) {
    for program in programs {
        for code in program.stages.iter().filter(|code| code.is_shadertoy) {
            for channel in CHANNELS {
                let Some((_, item)) = code.declaring(channel).find(|(_, item)| item.is_used) else {
                    continue;
                };
                let mut targets = programs.iter().flat_map(|other| &other.params.targets);
                if has_texture(channel, &program.params, params)
                    || targets.any(|target| target.value == channel)
                    || !item.is_library()
                {
                    continue;
                }
                let span = item.names().first().map_or(code.span, |name| name.site());
                params.textures.push(Declared {
                    name: Spanned {
                        value: channel.into(),
                        span,
                    },
                    keys: TextureKeys {
                        size: Some(Spanned {
                            value: Size::Sides(vec![1]),
                            span,
                        }),
                        format: Some(Spanned {
                            value: Format::R8,
                            span,
                        }),
                        ..TextureKeys::default()
                    },
                });
            }
        }
    }
}
