//! One buffer for each block name, across all programs.

use super::buffer_size::size;
use super::declaration::{Declaration, conflict};
use super::{Context, element_names};
use crate::app::{Contents, StageCode};
use crate::library::{DRAW_COMMAND_BUFFER, ENGINE_BUFFER, WORK_GROUP_BUFFER};
use glslc_plan::{BufferId, MAX_RESOURCE_BYTES, Member};
use glslc_semantics::layout::{self, Packing};
use glslc_semantics::{Storage, Type, Variable};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::Name;
use glslc_syntax::preprocess::token::Token;
use glslc_syntax::source::{self, Span};
use std::collections::{HashMap, HashSet};

#[derive(Clone)]
pub struct Buffer {
    pub name: String,
    /// Its first declaration's name.
    pub span: Span,
    pub size: u64,
    pub members: Vec<Member>,
    pub initial: Option<Contents>,
    /// Its size decides what `.length()` gives.
    pub is_open_ended: bool,
    pub is_library: bool,
    /// The word `size` of its pragma.
    pub bytes_key: Option<Span>,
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
            let is_built_in = [ENGINE_BUFFER, WORK_GROUP_BUFFER, DRAW_COMMAND_BUFFER]
                .contains(&name.text.as_str());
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
                if known.iter().all(|other| other.layout != layout) {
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
    let mut initial = keys.and_then(|keys| keys.file.as_ref()).and_then(|file| {
        let path = context.sources.beside(file.span.file, &file.value);
        context.sources.depend_on(&path);
        let bytes = source::read_file(&path, MAX_RESOURCE_BYTES);
        let unreadable = |error| {
            Code::UnreadableFile.at(
                file.span,
                format!(
                    "cannot read `{}`: {}",
                    path.display(),
                    source::describe(&error)
                ),
            )
        };
        context.diagnostics.keep(bytes.map_err(unreadable))
    });
    if name == WORK_GROUP_BUFFER {
        initial = initial.or(Some([1u32; 3].map(u32::to_le_bytes).concat()));
    }
    let size = size(
        &first.name,
        declarations,
        keys,
        initial.as_ref().map(|bytes| bytes.len() as u64),
        context,
    );
    let size = context.diagnostics.keep(size).unwrap_or(MAX_RESOURCE_BYTES);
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
    Buffer {
        name: name.into(),
        span: first.name.site(),
        size,
        members,
        initial: (initial.map(Contents::from))
            .or_else(|| context.supplied.contents.get(name).cloned()),
        is_open_ended: declarations
            .iter()
            .any(|declaration| declaration.layout.open_stride.is_some()),
        is_library: first.name.is_library,
        bytes_key: keys.and_then(|keys| keys.bytes_key),
    }
}
