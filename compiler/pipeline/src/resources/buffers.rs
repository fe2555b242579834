//! One buffer for each block name, across all programs.

use super::buffer_size::size;
use super::declaration::{Declaration, conflict, counter_declaration};
use super::layout::{self, Packing};
use super::{Context, element_names};
use crate::driver::constant::Constants;
use crate::driver::constant::readable_stages;
use crate::library::{DRAW_COMMAND_BUFFER, ENGINE_BUFFER, WORK_GROUP_BUFFER};
use crate::stage::Health;
use crate::stage::item::{Block, Storage};
use glslc_plan::{BufferId, MAX_RESOURCE_BYTES, Member};
use glslc_syntax::diagnostic::{Code, Diagnostic, Result};
use glslc_syntax::params::Name;
use glslc_syntax::source::{self, Span};
use std::collections::{HashMap, HashSet};

#[derive(Debug)]
pub struct Buffer {
    pub name: String,
    /// Its first declaration's name.
    pub span: Span,
    pub size: u64,
    pub members: Vec<Member>,
    pub initial: Option<Vec<u8>>,
    /// Its size decides what `.length()` gives.
    pub is_open_ended: bool,
    /// The largest uniform block that names it.
    pub uniform_size: Option<u64>,
    pub is_library: bool,
}

#[derive(Debug, Default)]
pub struct Buffers {
    pub list: Vec<Buffer>,
    by_name: HashMap<String, BufferId>,
    /// The names that some uniform block has.
    uniform_names: HashSet<String>,
}

/// A declaration with the names of its buffers; `None` is a fault that has been reported already.
type Reading = std::result::Result<(Vec<String>, Declaration), Option<Diagnostic>>;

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

    /// The layout of a block that states none: one that a uniform block can share, if one does.
    pub fn default_packing(&self, block: &Block) -> Packing {
        if self.uniform_names.contains(block.name.text.as_str()) {
            Packing::Std140
        } else {
            Packing::Std430
        }
    }

    pub fn add(&mut self, buffer: Buffer) -> BufferId {
        let id = self.list.len().into();
        self.by_name.insert(buffer.name.clone(), id);
        self.list.push(buffer);
        id
    }

    /// Sizes a block that holds only an unsized array, and gives its bytes.
    pub fn set_length(&mut self, name: &str, length: u64) -> u64 {
        let Some(id) = self.id(name) else { return 0 };
        let buffer = &mut self.list[id.index()];
        for member in &mut buffer.members {
            if let Some(array) = member.path[0].dimensions.first_mut() {
                array.len = length;
                buffer.size = array.stride.saturating_mul(length);
            }
        }
        buffer.size
    }

    /// Undoes the last `add`.
    pub fn remove_last(&mut self) {
        if let Some(buffer) = self.list.pop() {
            self.by_name.remove(&buffer.name);
        }
    }

    pub(super) fn collect(context: &mut Context) -> Buffers {
        let stages = || readable_stages(context.programs, context.driver);
        let blocks = stages()
            .flat_map(|stage| &stage.code.items)
            .filter_map(|item| item.buffer_block());
        let uniform_names = blocks
            .filter(|block| block.storage == Storage::Uniform)
            .map(|block| block.name.text.to_string())
            .collect();
        let mut buffers = Buffers {
            uniform_names,
            ..Buffers::default()
        };
        let mut order = Vec::new();
        let mut declared: HashMap<String, Vec<Declaration>> = HashMap::new();
        for stage in stages() {
            for index in 0..stage.code.items.len() {
                let (names, declaration) = match buffers.read(stage, index) {
                    Some(Ok(found)) => found,
                    None => continue,
                    Some(Err(fault)) => {
                        context
                            .diagnostics
                            .extend(fault.filter(|_| stage.code.health == Health::Valid));
                        context.is_incomplete = true;
                        continue;
                    }
                };
                for name in names {
                    order.extend((!declared.contains_key(&name)).then(|| name.clone()));
                    let known = declared.entry(name).or_default();
                    if known.iter().all(|other| {
                        other.layout != declaration.layout
                            || other.is_uniform != declaration.is_uniform
                    }) {
                        context.diagnostics.extend(
                            known
                                .iter()
                                .find_map(|earlier| conflict(earlier, &declaration)),
                        );
                        known.push(Declaration {
                            name: declaration.name.clone(),
                            fields: declaration.fields.clone(),
                            layout: declaration.layout.clone(),
                            ..declaration
                        });
                    }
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
        buffers
    }

    /// The buffers that an item declares, if it is a block or an atomic counter.
    fn read(&self, stage: Constants, index: usize) -> Option<Reading> {
        let item = &stage.code.items[index];
        if let Some(counter) = item
            .interface(Storage::Uniform)
            .filter(|uniform| uniform.ty.is("atomic_uint"))
        {
            return Some(
                counter_declaration(counter, stage)
                    .map(|declaration| (vec![counter.name.text.to_string()], declaration))
                    .ok_or(None),
            );
        }
        let block = item.buffer_block()?;
        let is_built_in = [ENGINE_BUFFER, WORK_GROUP_BUFFER, DRAW_COMMAND_BUFFER]
            .contains(&block.name.text.as_str());
        if item.is_library() && !item.is_used && !is_built_in {
            return None;
        }
        Some(
            layout::of_block(
                stage,
                index,
                block,
                Packing::of(stage.code, index, self.default_packing(block)),
            )
            .and_then(|layout| {
                let names = element_names(&block.name, &block.dimensions, stage)?;
                Ok((
                    names,
                    Declaration {
                        name: block.name.clone(),
                        fields: block.members.clone(),
                        layout,
                        is_uniform: block.storage == Storage::Uniform,
                    },
                ))
            }),
        )
    }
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
        initial,
        is_open_ended: declarations
            .iter()
            .any(|declaration| declaration.layout.open_stride.is_some()),
        uniform_size: declarations
            .iter()
            .filter(|declaration| declaration.is_uniform)
            .map(|declaration| declaration.layout.size)
            .max(),
        is_library: first.name.is_library,
    }
}
