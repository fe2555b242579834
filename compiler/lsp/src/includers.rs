//! Finds the files on disk that may include a header. Compiling them shows which ones do.

use glslc_syntax::source::{MAX_SOURCE_BYTES, canonical};
use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

/// Keeps opening a file quick in a huge folder.
const MAX_ENTRIES: usize = 5000;
const MAX_FOUND: usize = 16;

/// Outermost first. Looks in the header's folder, the one above, and all through its workspace.
pub fn find(header: &Path, workspace: &[PathBuf]) -> Vec<PathBuf> {
    let mut files: Vec<_> = sources_near(header, workspace)
        .into_iter()
        .filter(|path| path != header)
        .filter_map(|path| Some((included_names(&path)?, path)))
        .collect();
    let mut found = vec![header.to_path_buf()];
    let mut next = 0;
    while let Some(name) = found.get(next).and_then(|path| path.file_name()) {
        let name = name.to_string_lossy().to_lowercase();
        let includers = files.extract_if(.., |(names, _)| names.contains(&name));
        found.extend(includers.map(|(_, path)| path));
        found.truncate(MAX_FOUND + 1);
        next += 1;
    }
    found.into_iter().skip(1).rev().collect()
}

fn sources_near(header: &Path, workspace: &[PathBuf]) -> Vec<PathBuf> {
    let near = header
        .ancestors()
        .skip(1)
        .take(2)
        .map(|folder| (folder.to_path_buf(), false));
    let own = workspace.iter().filter(|folder| header.starts_with(folder));
    let mut folders: VecDeque<_> = near
        .chain(own.map(|folder| (folder.clone(), true)))
        .collect();
    let (mut sources, mut budget) = (Vec::new(), MAX_ENTRIES);
    while let Some((folder, descends)) = folders.pop_front().filter(|_| budget > 0) {
        for entry in fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .take(budget)
        {
            budget -= 1;
            let (path, name) = (entry.path(), entry.file_name());
            let is_skipped = name.to_string_lossy().starts_with('.')
                || name == "target"
                || name == "node_modules";
            if path
                .extension()
                .is_some_and(|end| end == "glsl" || Some(end) == header.extension())
            {
                sources.push(canonical(&path));
            } else if descends && !is_skipped && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back((path, true));
            }
        }
    }
    sources.sort();
    sources.dedup();
    sources
}

/// Without their folders, and in lower case, since on Windows any case names the file.
fn included_names(path: &Path) -> Option<Vec<String>> {
    path.metadata()
        .ok()
        .filter(|file| file.is_file() && file.len() <= MAX_SOURCE_BYTES)?;
    let text = glslc_text::decode_text(&fs::read(path).ok()?);
    let names = text.lines().filter_map(|line| {
        let rest = line
            .trim_start()
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix("include")?;
        Some(
            rest.split(['"', '<', '>'])
                .nth(1)?
                .rsplit(['/', '\\'])
                .next()?
                .to_lowercase(),
        )
    });
    Some(names.collect())
}
