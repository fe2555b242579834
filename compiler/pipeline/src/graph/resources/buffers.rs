//! One buffer for each block name, across all programs.

use super::buffer_size::{self, size};
use super::declaration::{Declaration, conflict};
use super::{Context, element_names, first_bytes};
use crate::app::{Contents, StageCode};
use crate::library::{DRAW_COMMAND_BUFFER, ENGINE_BUFFER, STRING_PLACE, WORK_GROUP_BUFFER};
use glslc_plan::{BufferId, BufferRole, MAX_RESOURCE_BYTES, Member, OpenArray};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{Storage, Type, Variable};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::Name;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::Span;
use std::collections::{HashMap, HashSet};

const BUILT_IN: [&str; 3] = [ENGINE_BUFFER, WORK_GROUP_BUFFER, DRAW_COMMAND_BUFFER];

#[derive(Clone)]
pub struct Buffer {
    pub name: String,
    /// Its first declaration's name.
    pub span: Span,
    pub size: u64,
    pub members: Vec<Member>,
    pub initial: Option<Contents>,
    pub open: Option<OpenArray>,
    pub is_library: bool,
    pub role: BufferRole,
    /// The word `size` of its pragma.
    pub bytes_key: Option<Span>,
}

impl Buffer {
    /// One that the compiler adds.
    pub fn supplied(name: String, span: Span, size: u64, members: Vec<Member>) -> Buffer {
        Buffer {
            name,
            span,
            size,
            members,
            initial: None,
            open: None,
            is_library: true,
            role: BufferRole::Supplied,
            bytes_key: None,
        }
    }
}

#[derive(Clone, Default)]
pub struct Buffers {
    pub list: Vec<Buffer>,
    by_name: HashMap<String, BufferId>,
    /// The names that some uniform block has.
    uniform_names: HashSet<String>,
}

impl std::ops::Index<BufferId> for Buffers {
    type Output = Buffer;

    fn index(&self, id: BufferId) -> &Buffer {
        &self.list[id.index()]
    }
}

impl Buffers {
    pub fn id(&self, name: &str) -> Option<BufferId> {
        self.by_name.get(name).copied()
    }

    pub fn find(&self, name: &Name) -> Result<BufferId> {
        self.id(&name.value).ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: &Name) -> Diagnostic {
        let names: Vec<_> = self
            .list
            .iter()
            .filter(|buffer| !buffer.is_library)
            .map(|buffer| buffer.name.as_str())
            .collect();
        let fault =
            Code::UnknownResource.at(name.span, format!("there is no block `{}`", name.value));
        match glslc_syntax::diagnostic::nearest(&name.value, names.iter().copied()) {
            Some(meant) => Code::UnknownResource
                .at(
                    name.span,
                    format!("{}; the nearest is `{meant}`", fault.message),
                )
                .did_you_mean(meant),
            None => fault
                .suggest_or_list("", "blocks", &names)
                .help("a buffer goes by its block's name, which stands before the `{`"),
        }
    }

    /// A block that states no standard layout gets one that a uniform block can share, if one does.
    pub fn packing(&self, block: &Variable, name: &Token) -> Packing {
        let is_counter = *block.ty.innermost() == Type::AtomicCounter;
        let is_shared = !is_counter && self.uniform_names.contains(name.text.as_str());
        Packing::of(block).unwrap_or(if is_shared {
            Packing::Std140
        } else {
            Packing::Std430
        })
    }

    pub fn add(&mut self, buffer: Buffer) -> BufferId {
        let id = self.list.len().into();
        self.by_name.insert(buffer.name.clone(), id);
        self.list.push(buffer);
        id
    }

    /// Another name for it, under which generated code declares it.
    pub fn alias(&mut self, name: String, id: BufferId) {
        self.by_name.insert(name, id);
    }

    pub(super) fn collect(context: &mut Context) -> Buffers {
        let declarations = || {
            context.stages().flat_map(|(_, code)| {
                let globals = code.module.declared();
                globals.filter_map(move |(id, variable)| {
                    Some((code, id, variable, code.buffer_name(variable)?))
                })
            })
        };
        let is_uniform = |variable: &Variable| {
            variable.storage() == Storage::Uniform
                && *variable.ty.innermost() != Type::AtomicCounter
        };
        let uniform_names = declarations()
            .filter(|(_, _, variable, _)| is_uniform(variable))
            .map(|(.., name)| name.text.to_string());
        let mut buffers = Buffers {
            uniform_names: uniform_names.collect(),
            ..Buffers::default()
        };
        let mut order = Vec::new();
        let mut declared: HashMap<String, Vec<Declaration>> = HashMap::new();
        for (code, id, variable, name) in declarations().collect::<Vec<_>>() {
            let is_built_in = BUILT_IN.contains(&name.text.as_str());
            if name.is_library && !code.usage.keeps(id) && !is_built_in {
                continue;
            }
            let layout = layout::of(&code.module, variable, buffers.packing(variable, name));
            let (layout, elements) =
                match layout.and_then(|layout| Ok((layout, names(code, variable, name)?))) {
                    Ok(found) => found,
                    Err(fault) => {
                        context.lose(code, fault);
                        continue;
                    }
                };
            for element in elements {
                order.extend((!declared.contains_key(&element)).then(|| element.clone()));
                let known = declared.entry(element).or_default();
                let block = code.module.block_of(variable);
                let has_news = |other: &Declaration| {
                    let mut values = block.iter().flat_map(|block| &block.first_values);
                    other.layout != layout
                        || values.any(|(number, value)| {
                            other.fields[*number as usize].first_value.as_ref() != Some(value)
                        })
                };
                if known.iter().all(has_news) {
                    let declaration =
                        Declaration::new(&code.module, variable, name, layout.clone());
                    (context.diagnostics).extend(
                        known
                            .iter()
                            .find_map(|earlier| conflict(earlier, &declaration)),
                    );
                    known.push(declaration);
                }
            }
        }
        for name in order {
            let buffer = settle(&name, &declared[&name], context);
            buffers.add(buffer);
        }
        for pragma in &context.params.buffers {
            let is_known = buffers
                .list
                .iter()
                .any(|buffer| super::is_or_is_in(&buffer.name, &pragma.name.value));
            if !is_known && !context.is_incomplete && !context.programs.is_empty() {
                context.diagnostics.push(buffers.unknown(&pragma.name));
            }
        }
        for buffer in &context.supplied.buffers {
            buffers.add(buffer.clone());
        }
        buffers
    }
}

/// Of the buffers that a global stands for. An array of atomic counters is one buffer.
pub fn names(code: &StageCode, variable: &Variable, name: &Token) -> Result<Vec<String>> {
    let names = element_names(name, &variable.ty)?;
    Ok(if code.module.block_of(variable).is_some() {
        names
    } else {
        vec![name.text.to_string()]
    })
}

/// Merges a name's declarations with its pragma.
fn settle(name: &str, declarations: &[Declaration], context: &mut Context) -> Buffer {
    let own: Vec<_> = declarations
        .iter()
        .rev()
        .filter(|declaration| !declaration.name.is_library)
        .collect();
    let first = own.last().copied().unwrap_or(&declarations[0]);
    let keys = super::keys_for(&context.params.buffers, name);
    let span = first.name.site();
    let stated = buffer_size::asked(&first.name, keys)
        .and_then(|_| size(&first.name, declarations, keys, None, context).ok());
    let largest = laid_out(name, declarations, MAX_RESOURCE_BYTES);
    let mut initial = match name {
        WORK_GROUP_BUFFER => [1u32; 3].map(u32::to_le_bytes).concat(),
        _ => Vec::new(),
    };
    let written = context
        .diagnostics
        .keep(first_bytes::of_initialisers(declarations));
    if let Some(written) = written.filter(|bytes| !bytes.is_empty()) {
        initial = written;
    }
    if let Some(file) = keys.and_then(|keys| keys.file.as_ref()) {
        let room = laid_out(name, declarations, stated.unwrap_or(MAX_RESOURCE_BYTES));
        let bytes = first_bytes::of_file(file, &room, &initial, context);
        initial = context.diagnostics.keep(bytes).unwrap_or_default();
    }
    let loaded = first_bytes::room_for_load(&largest, context)
        .map_err(|why| Code::BrokenAsset.at(span, why));
    let loaded = context
        .diagnostics
        .keep(loaded)
        .unwrap_or(Some(MAX_RESOURCE_BYTES / 1024));
    let given = Some(initial.len() as u64).filter(|&bytes| bytes > 0);
    let size = size(
        &first.name,
        declarations,
        keys,
        given.max(loaded.filter(|_| stated.is_none())),
        context,
    );
    let size = context
        .diagnostics
        .keep(size)
        .unwrap_or(MAX_RESOURCE_BYTES)
        .max(loaded.unwrap_or(0));
    let glslc_plan::Buffer { members, open, .. } = laid_out(name, declarations, size);
    let is_supplied = first.name.is_library || BUILT_IN.contains(&name);
    let persist = keys.and_then(|keys| keys.persist);
    context
        .diagnostics
        .extend(persist.and_then(|key| unsavable(name, is_supplied, &members, key)));
    Buffer {
        name: name.into(),
        span,
        size,
        members,
        initial: (given.map(|_| Contents::from(initial)))
            .or_else(|| context.supplied.contents.get(name).cloned()),
        open,
        is_library: first.name.is_library,
        role: match persist {
            _ if is_supplied => BufferRole::Supplied,
            Some(_) => BufferRole::Saved,
            None => BufferRole::Own,
        },
        bytes_key: keys.and_then(|keys| keys.bytes_key),
    }
}

fn unsavable(name: &str, is_supplied: bool, members: &[Member], key: Span) -> Option<Diagnostic> {
    let text = members.iter().find(|member| {
        member
            .path
            .last()
            .is_some_and(|step| step.name == STRING_PLACE)
    });
    match text {
        _ if is_supplied => Some(Code::BadPragma.at(key, format!("`{name}` is not the app's own buffer, so it cannot persist"))),
        Some(member) => Some(
            Code::BadPragma
                .at(key, format!("`{}` holds a `String`, which means nothing to another build, so `{name}` cannot persist", member.path[0].name))
                .help("keep its characters in an array of `uint`, or a number that chooses the text"),
        ),
        None => None,
    }
}

/// The members of all its declarations, in a buffer of that size.
fn laid_out(name: &str, declarations: &[Declaration], size: u64) -> glslc_plan::Buffer {
    let mut members: Vec<Member> = Vec::new();
    for declaration in declarations {
        let known: HashSet<_> = members
            .iter()
            .map(|member| member.path[0].name.clone())
            .collect();
        for mut member in declaration
            .layout
            .members
            .iter()
            .filter(|member| !known.contains(&member.path[0].name))
            .cloned()
        {
            if let Some(open) = member.path[0]
                .dimensions
                .first_mut()
                .filter(|dimension| dimension.len == 0)
            {
                open.len = size.saturating_sub(declaration.layout.size) / open.stride;
            }
            members.push(member);
        }
    }
    let open = declarations.iter().find_map(|Declaration { layout, .. }| {
        let (start, stride) = (layout.size, layout.open_stride?);
        Some(OpenArray {
            start,
            stride,
            len: size.saturating_sub(start) / stride,
        })
    });
    glslc_plan::Buffer {
        name: name.into(),
        size,
        members,
        open,
        ..Default::default()
    }
}
