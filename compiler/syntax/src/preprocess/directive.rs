//! The directives that are not conditionals.

use super::macros::{Macro, macro_name};
use super::pragma::{self, Pragma};
use super::token::{Token, spell};
use super::{Extension, Origin, Walker};
use crate::diagnostic::{Code, Diagnostic, Result, nearest};
use crate::source::Span;
use glslc_grammar::Directive;
use std::rc::Rc;

const DIRECTIVES: [&str; 14] = [
    "define",
    "undef",
    "include",
    "pragma",
    "version",
    "extension",
    "error",
    "line",
    "if",
    "ifdef",
    "ifndef",
    "elif",
    "else",
    "endif",
];
const VERSIONS: [i64; 17] = [
    100, 110, 120, 130, 140, 150, 300, 310, 320, 330, 400, 410, 420, 430, 440, 450, 460,
];
/// These only make `#include` legal, which it always is here.
const INCLUDE_EXTENSIONS: [&str; 3] = [
    "GL_GOOGLE_include_directive",
    "GL_GOOGLE_cpp_style_line_directive",
    "GL_ARB_shading_language_include",
];
const WEBGL_EXTENSIONS: [&str; 4] = [
    "GL_OES_standard_derivatives",
    "GL_EXT_shader_texture_lod",
    "GL_EXT_frag_depth",
    "GL_EXT_draw_buffers",
];

impl Walker<'_, '_> {
    pub(super) fn directive(&mut self, directive: &Directive, origin: Origin) {
        let span = Span::new(origin.file, directive.range);
        let arguments = || origin.read(&directive.arguments);
        let name = self.meant_name(directive, origin);
        let outcome = match name {
            "define" => self.define(arguments, span),
            "undef" => self.undefine(&arguments(), span),
            "include" => self.include(&arguments(), span),
            "pragma" => self.pragma(&arguments(), span),
            "version" => self.version(&arguments(), span),
            "extension" => self.extension(&arguments(), span),
            "error" => {
                Err(Code::ErrorDirective.at(span, format!("#error {}", spell(&arguments()))))
            }
            "line" => self.line(arguments(), span),
            "" => Ok(()),
            _ => Err(unknown(directive, origin)),
        };
        match outcome {
            // The code is still whole after these.
            Err(fault) if fault.code == Code::MacroRedefined || name == "version" => {
                self.shared.diagnostics.push(fault)
            }
            Err(fault) => self.fail(fault),
            Ok(()) => self.check_limits(span),
        }
    }

    /// A slip in the name is reported, and the line is then obeyed, so that nothing cascades.
    fn meant_name<'d>(&mut self, directive: &'d Directive, origin: Origin) -> &'d str {
        let name = directive.name();
        if DIRECTIVES.contains(&name) {
            return name;
        }
        match nearest(name, DIRECTIVES) {
            Some(meant @ ("define" | "undef" | "include" | "pragma" | "version" | "extension")) => {
                self.shared.diagnostics.push(unknown(directive, origin));
                meant
            }
            _ => name,
        }
    }

    fn define(&mut self, arguments: impl FnOnce() -> Vec<Token>, span: Span) -> Result<()> {
        self.flush();
        let definition = match self.shared.definitions.get(&span) {
            Some(known) => known.clone(),
            None => Rc::new(Macro::parse(&arguments(), span)?),
        };
        self.shared.definitions.insert(span, definition.clone());
        self.seen.macros.define(definition)
    }

    fn undefine(&mut self, arguments: &[Token], span: Span) -> Result<()> {
        self.flush();
        self.seen.macros.undefine(macro_name(arguments, span)?);
        Ok(())
    }

    fn pragma(&mut self, arguments: &[Token], span: Span) -> Result<()> {
        let Some((first, rest)) = arguments.split_first() else {
            return Ok(());
        };
        if first.text.eq_ignore_ascii_case("once") {
            self.included_once.insert(span.file);
        } else if let Some((keyword, program)) = pragma::keyword(&first.text) {
            let position = self.position(span);
            let place = (span.file, position.clone());
            if self.view.program.is_none() {
                self.shared.shared_pragmas.insert(place);
            } else if self.shared.shared_pragmas.contains(&place) {
                return Ok(());
            }
            let words = pragma::words(keyword, rest, &mut self.expander())?;
            self.seen.pragmas.push(Pragma {
                keyword,
                program,
                keyword_token: first.clone(),
                words,
                span,
                position,
                generation: 0,
            });
        } else {
            self.warn_if_misspelt(first);
            self.seen.other_pragmas.push(arguments.to_vec());
        }
        Ok(())
    }

    fn warn_if_misspelt(&mut self, keyword: &Token) {
        let (program, last) = keyword.text.rsplit_once('_').unwrap_or_default();
        let meant = match program.split_once('_') {
            Some((first, id))
                if strsim::osa_distance(first, "PROGRAM") + strsim::osa_distance(last, "PARAM")
                    <= 3 =>
            {
                Some(format!("PROGRAM_{id}_PARAM"))
            }
            _ => nearest(&keyword.text, pragma::KEYWORDS).map(String::from),
        };
        if let Some(meant) = meant {
            let warning = keyword.fault(
                Code::UnknownParameter,
                format!("there is no pragma `{}`", keyword.text),
            );
            self.shared.diagnostics.push(warning.did_you_mean(&meant));
        }
    }

    /// Only `__LINE__` follows it; messages name the place where the text really stands.
    fn line(&mut self, arguments: Vec<Token>, span: Span) -> Result<()> {
        self.flush();
        let arguments = self.expander().expand(arguments)?;
        let number = arguments
            .first()
            .and_then(|number| number.text.parse::<u32>().ok());
        let number =
            number.ok_or_else(|| Code::BadDirective.at(span, "`#line` needs a line number"))?;
        let next_line = self.shared.sources.line(span.after()) + 1;
        self.renumbered = Some((span.file, i64::from(number) - next_line as i64));
        Ok(())
    }

    fn version(&mut self, arguments: &[Token], span: Span) -> Result<()> {
        let number = arguments
            .first()
            .and_then(|number| number.text.parse().ok())
            .filter(|number| VERSIONS.contains(number));
        let has_profile = match arguments {
            [_, profile] => matches!(profile.text.as_str(), "core" | "compatibility" | "es"),
            _ => arguments.len() == 1,
        };
        if number.is_none() || !has_profile {
            let message = format!("`{}` is not a version of GLSL", spell(arguments));
            return Err(Code::BadDirective
                .at(span, message)
                .help("leave the line out: the language is GLSL 4.60 core"));
        }
        self.seen.version = number;
        Ok(())
    }

    fn extension(&mut self, arguments: &[Token], span: Span) -> Result<()> {
        let malformed = || {
            Code::BadDirective
                .at(span, "this `#extension` is malformed")
                .help("write `#extension NAME : enable`")
        };
        let [name, colon, behavior] = arguments else {
            return Err(malformed());
        };
        if !name.is_identifier() || !colon.is(":") {
            return Err(malformed());
        }
        let behaviors = ["require", "enable", "warn", "disable"];
        if !behaviors.contains(&behavior.text.as_str()) {
            let fault = behavior.fault(
                Code::BadDirective,
                format!("an extension cannot be `{}`", behavior.text),
            );
            return Err(fault.suggest_or_list(&behavior.text, "choices", &behaviors));
        }
        // What WebGL's extensions add, desktop GLSL has already.
        if self.seen.is_shadertoy && WEBGL_EXTENSIONS.contains(&name.text.as_str()) {
            return Ok(());
        }
        // All lines move to the top of the stage, where a later `disable` would undo an `enable`.
        if !behavior.is("disable") && !INCLUDE_EXTENSIONS.contains(&name.text.as_str()) {
            self.seen.extensions.push(Extension {
                name: name.text.clone(),
                behavior: behavior.text.clone(),
                span: name.span,
            });
        }
        Ok(())
    }
}

fn unknown(directive: &Directive, origin: Origin) -> Diagnostic {
    let range = directive
        .name
        .as_ref()
        .map_or(directive.range, |name| name.range);
    let name = directive.name();
    Code::BadDirective
        .at(
            Span::new(origin.file, range),
            format!("there is no directive `#{name}`"),
        )
        .suggest(name, DIRECTIVES)
}
