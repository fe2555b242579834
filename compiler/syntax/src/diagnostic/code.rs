//! The stable code of each kind of message. A code is never renumbered or reused.
//!
//! Each has a page in `codes/` and a row in `docs/diagnostics.md`, which the tests hold it to.

macro_rules! codes {
    ($($text:literal $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($name,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => $text,)* }
            }
        }
    };
}

codes! {
    "E0001" UnreadableFile,
    "E0002" UnclosedComment,
    "E0003" UnclosedConditional,
    "E0004" MisplacedBranch,
    "E0005" BadDirective,
    "E0006" BadCondition,
    "E0007" MacroRedefined,
    "E0008" BadMacroCall,
    "E0009" IncludeCycle,
    "E0010" ErrorDirective,
    "E0011" StrayCharacter,
    "E0012" LimitExceeded,

    "E0101" BadPragma,
    "E0102" MixedStages,
    "E0103" MissingStage,
    "E0104" ConflictingParameters,

    "E0201" Syntax,
    "E0202" UnknownName,
    "E0203" UnknownMember,
    "E0204" NoOverload,
    "E0205" TypeMismatch,
    "E0206" Redeclared,
    "E0207" RejectedByDriver,
    "E0208" MissingMain,
    "E0209" BadFormat,
    "E0210" BadString,

    "E0301" UnwrittenInput,
    "E0302" InterfaceMismatch,
    "E0303" LinkFailed,

    "E0401" UnknownResource,
    "E0402" LayoutConflict,
    "E0403" BadBufferSize,
    "E0404" TextureWithoutSize,
    "E0405" TextureKindMismatch,
    "E0406" FormatMismatch,
    "E0407" SettingConflict,
    "E0408" UnsupportedDeclaration,
    "E0409" DriverLimit,

    "E0501" BadVertexInput,
    "E0502" PastBufferEnd,
    "E0503" BadTarget,
    "E0504" PrimitiveMismatch,

    "E0601" BrokenAsset,

    "E0701" BadParallelCall,

    "W0101" UnknownParameter,
    "W0102" IgnoredParameter,
    "W0103" ParameterWithoutProgram,
    "W0104" StageWithoutProgram,
    "W0105" MisspeltStage,
    "W0106" NoProgram,
    "W0107" CodeWithoutProgram,
    "W0201" ForgottenGlobal,
    "W0202" LongLoop,
    "W0301" UnassignedOutput,
    "W0302" UnwrittenAlpha,
    "W0401" UnsizedArray,
    "W0402" NeverWritten,
    "W0403" UnusedPragma,
    "W0404" ForeignUniform,
    "W0501" EmptyDraw,
    "W0502" MisnamedInput,
    "W0503" SingleGroup,
    "W0504" FirstLayerOnly,
    "W0601" IncompleteAsset,
}

/// Each file in `codes/`, by its stem.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

impl Code {
    /// Markdown: a title, an explanation, a wrong and a right example.
    pub fn page(self) -> &'static str {
        let page = PAGES.iter().find(|(code, _)| *code == self.as_str());
        page.map_or("", |(_, page)| page)
    }

    pub fn title(self) -> &'static str {
        let heading = self.page().lines().next().unwrap_or_default();
        heading.trim_start_matches("# ")
    }

    pub fn is_warning(self) -> bool {
        self.as_str().starts_with('W')
    }

    pub fn parse(text: &str) -> Option<Code> {
        Code::ALL
            .iter()
            .copied()
            .find(|code| code.as_str().eq_ignore_ascii_case(text))
    }
}
