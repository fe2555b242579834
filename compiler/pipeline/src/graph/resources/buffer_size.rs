//! A buffer's size, from its pragma, its name, its file or its members.

use super::Context;
use super::declaration::Declaration;
use glslc_plan::MAX_RESOURCE_BYTES;
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::resource::{BufferKeys, BufferSize};
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;

/// For a block with an unsized array, which that `size=` has left too small.
pub fn advise_count(fault: Diagnostic, key: Span) -> Diagnostic {
    (fault.help("`size=` is in bytes; for a number of elements, write `count=`")).fix(key, "count")
}

/// By its pragma, or else by its name.
pub(super) fn asked(name: &Token, keys: Option<&BufferKeys>) -> Option<(BufferSize, Span)> {
    let in_name = name.text.rsplit_once('_').filter(|(_, digits)| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    });
    let asked = keys
        .and_then(|keys| keys.size.as_ref())
        .map(|size| (size.value, size.span));
    asked.or(in_name.map(|(_, digits)| {
        (
            BufferSize::Bytes(digits.parse().unwrap_or(u64::MAX)),
            name.site(),
        )
    }))
}

/// `file_size` is how far its file or its initialisers reach.
pub(super) fn size(
    name: &Token,
    declarations: &[Declaration],
    keys: Option<&BufferKeys>,
    file_size: Option<u64>,
    context: &mut Context,
) -> Result<u64> {
    let fixed = declarations
        .iter()
        .map(|declaration| declaration.layout.size)
        .max()
        .unwrap_or(0);
    let open = declarations
        .iter()
        .find_map(|declaration| Some((declaration, declaration.layout.open_stride?)));
    let with_elements = |count: u64| {
        open.map(|(declaration, stride)| {
            declaration
                .layout
                .size
                .saturating_add(stride.saturating_mul(count))
        })
    };
    let asked = asked(name, keys);
    let file_span = keys
        .and_then(|keys| keys.file.as_ref())
        .map(|file| file.span);
    let (size, span) = match (asked, open) {
        (Some((BufferSize::Bytes(bytes), span)), _) => (bytes, span),
        (Some((BufferSize::Count(count), span)), _) => {
            let no_array = || {
                Code::BadBufferSize
                    .at(
                        span,
                        format!("`{}` has no unsized array for `count` to size", name.text),
                    )
                    .related(name.site(), "declared here")
            };
            (with_elements(count).ok_or_else(no_array)?.max(fixed), span)
        }
        (None, None) => (fixed, name.site()),
        (None, Some((declaration, _))) => {
            let one = with_elements(1).unwrap_or(fixed);
            if file_span.is_none()
                && file_size.is_none_or(|bytes| bytes <= fixed)
                && fixed < one
                && !name.is_library
                && !context.params.is_damaged
                && let Some(array) = declaration.fields.last()
            {
                let warning = array.name.fault(
                    Code::UnsizedArray,
                    format!(
                        "nothing gives `{}` a length, so it holds one element",
                        array.name.text
                    ),
                );
                context
                    .diagnostics
                    .push(warning.help(format!("add `#pragma BUFFER {} count=N;`", name.text)));
            }
            (
                file_size
                    .filter(|&bytes| bytes > fixed || bytes > 0 && file_span.is_some())
                    .unwrap_or(one)
                    .max(fixed),
                name.site(),
            )
        }
    };
    let too_small = |message: String, span| Err(Code::BadBufferSize.at(span, message));
    match (file_size, file_span) {
        _ if size > MAX_RESOURCE_BYTES => Err(Code::LimitExceeded.at(
            span,
            format!(
                "`{}` would take {size} bytes, past the limit of {} GiB a buffer",
                name.text,
                MAX_RESOURCE_BYTES >> 30
            ),
        )),
        _ if size < fixed.max(1) => too_small(
            format!(
                "`{}` is given {size} bytes, but its members take {}",
                name.text,
                fixed.max(1)
            ),
            span,
        )
        .map_err(|fault| {
            if span == name.site() {
                fault.help("a number at the end of a block's name is its size in bytes")
            } else {
                (open.and(keys).and_then(|keys| keys.bytes_key).into_iter())
                    .fold(fault, advise_count)
            }
        }),
        (Some(bytes), Some(file)) if bytes > size => too_small(
            format!(
                "this file has {bytes} bytes, but `{}` holds only {size}",
                name.text
            ),
            file,
        ),
        (Some(bytes), None) if bytes > size => too_small(
            format!(
                "the first values of `{}` take {bytes} bytes, but it holds only {size}",
                name.text
            ),
            span,
        ),
        _ => Ok(size),
    }
}
