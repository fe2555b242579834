//! Reads the debug log after each frame, and prints what the shaders wrote.

mod format;

use crate::Error;
use crate::app::App;
use crate::options::Console;
use glslc_plan::log::{FAILURE_WORDS, HEADER_WORDS, MAX_FAILURES, PRINT_WORDS, PRINTS_START};
use glslc_plan::{DebugLog, Piece, Site, SiteKind, Stage};
use std::collections::HashSet;
use std::io::Write;
use std::rc::Rc;

#[derive(Default)]
pub struct DebugOutput {
    /// Each failure is reported once, however many invocations and frames meet it.
    reported: HashSet<(String, String)>,
}

impl DebugOutput {
    pub fn has_failed(&self) -> bool {
        !self.reported.is_empty()
    }

    pub(crate) fn drain(
        &mut self,
        app: &mut App,
        frame: u64,
        console: Console,
    ) -> Result<(), Error> {
        let file = Rc::clone(app.file());
        let Some(log) = &file.plan().debug else {
            return Ok(());
        };
        let header = read_words(app, log, HEADER_WORDS)?;
        let [printed, dropped, failures] = [0, 1, 2].map(|index| header[index] as usize);
        if printed + dropped + failures == 0 {
            return Ok(());
        }
        let words = read_words(app, log, PRINTS_START + printed.min(PRINT_WORDS))?;
        app.backend_mut().zero_first_words(log.buffer, HEADER_WORDS);
        let mut out = console.open();
        let written = out
            .write_all(prints(log, &words[PRINTS_START..]).as_bytes())
            .and_then(|()| out.flush());
        // A reader that has left is no reason to stop the app.
        if let Some(error) = written
            .err()
            .filter(|error| error.kind() != std::io::ErrorKind::BrokenPipe)
        {
            return Err(Error::Input(format!(
                "cannot write to standard output: {error}"
            )));
        }
        if dropped > 0 {
            let _ = writeln!(
                std::io::stderr(),
                "warning: frame {frame} dropped {dropped} printf calls: a frame holds {PRINT_WORDS} words of output"
            );
        }
        let mut records: Vec<_> = words[HEADER_WORDS..]
            .as_chunks::<FAILURE_WORDS>()
            .0
            .iter()
            .take(failures.min(MAX_FAILURES))
            .collect();
        records.sort_by_key(|&&[id, x, y, z, ..]| (id, z, y, x));
        for same_site in records.chunk_by(|a, b| a[0] == b[0]) {
            if let Some(site) = site(log, same_site[0][0])
                && self
                    .reported
                    .insert((site.place.clone(), site.program.clone()))
            {
                crate::report(&Error::Input(failure(
                    site,
                    same_site[0],
                    frame,
                    same_site.len() - 1,
                    failures > MAX_FAILURES,
                )));
            }
        }
        Ok(())
    }
}

/// The first `count` of the log.
fn read_words(app: &App, log: &DebugLog, count: usize) -> Result<Vec<u32>, Error> {
    let bytes = app.read_buffer_start(log.buffer, 4 * count as u64)?;
    let words = bytes.as_chunks().0.iter().copied();
    Ok(words.map(u32::from_ne_bytes).collect())
}

fn site(log: &DebugLog, id: u32) -> Option<&Site> {
    log.sites
        .binary_search_by_key(&id, |site| site.id)
        .ok()
        .map(|index| &log.sites[index])
}

fn prints(log: &DebugLog, mut words: &[u32]) -> String {
    let mut text = String::new();
    while let Some(Site {
        kind: SiteKind::Print(pieces),
        ..
    }) = words.split_off_first().and_then(|&id| site(log, id))
    {
        for piece in pieces {
            match piece {
                Piece::Text(plain) => text += plain,
                Piece::Value(conversion) => {
                    text += &format::value(
                        *conversion,
                        words.split_off(..conversion.words()).unwrap_or_default(),
                    )
                }
            }
        }
    }
    text
}

fn failure(
    site: &Site,
    &[_, x, y, z, index, length]: &[u32; FAILURE_WORDS],
    frame: u64,
    others: usize,
    has_more: bool,
) -> String {
    let what = match &site.kind {
        SiteKind::Index(array) => format!(
            "index {} is out of bounds for `{array}`, whose length is {length}",
            index as i32
        ),
        SiteKind::Assert(condition) => format!("assertion failed: {condition}"),
        SiteKind::Print(_) => "the debug log is damaged".into(),
    };
    let invocation = match site.stage {
        Stage::Compute => format!("({x}, {y}, {z})"),
        Stage::Vertex => format!("vertex {x} of instance {y}"),
        Stage::Fragment => format!("pixel ({x}, {y}) from the bottom left"),
        Stage::TessControl | Stage::Geometry => format!("{y} of primitive {x}"),
        Stage::TessEvaluation => format!("in patch {x}"),
    };
    let others = match (others, has_more) {
        (0, _) => String::new(),
        (_, true) => format!(", and at least {others} more times"),
        (1, _) => ", and once more".into(),
        _ => format!(", and {others} more times"),
    };
    format!(
        "{}: {what}\n  in program `{}` ({} stage), frame {frame}, invocation {invocation}{others}",
        site.place,
        site.program,
        site.stage.name()
    )
}
