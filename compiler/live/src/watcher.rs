//! Waits until the app's files have changed, and have come to rest.
//!
//! The system's events only say when to look. What counts is each file's stamp, so it does not matter
//! how an editor saves, and a slow poll covers the file systems that send no events.

use glslc_syntax::source::canonical;
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant, SystemTime};

const POLL: Duration = Duration::from_millis(500);
/// A burst of writes is over when nothing has changed for this long.
const QUIET: Duration = Duration::from_millis(20);
/// A file that is gone or empty is most likely in the middle of being saved.
const QUIET_WHEN_GONE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    bytes: u64,
    modified: Option<SystemTime>,
    /// The inode and the time of its last change, which tell of a file renamed into place.
    identity: (u64, Option<SystemTime>),
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        let changed = Duration::new(metadata.ctime() as u64, metadata.ctime_nsec() as u32);
        (metadata.ino(), SystemTime::UNIX_EPOCH.checked_add(changed))
    };
    #[cfg(not(unix))]
    let identity = (0, metadata.created().ok());
    Some(Stamp {
        bytes: metadata.len(),
        modified: metadata.modified().ok(),
        identity,
    })
}

type Stamps = HashMap<PathBuf, Option<Stamp>>;

#[derive(PartialEq)]
enum Signal {
    Look,
    Stop,
}

pub struct Stopper(Sender<Signal>);

impl Stopper {
    pub fn stop(&self) {
        let _ = self.0.send(Signal::Stop);
    }
}

pub struct Watcher {
    /// `None` where the system has no more watches to give.
    events: Option<RecommendedWatcher>,
    signals: Receiver<Signal>,
    folders: BTreeSet<PathBuf>,
    /// As the last build found them.
    stamps: Stamps,
    build_began: SystemTime,
}

impl Watcher {
    pub fn new() -> (Watcher, Stopper) {
        let (sender, signals) = mpsc::channel();
        let stopper = Stopper(sender.clone());
        let events = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = sender.send(Signal::Look);
            }
        });
        let watcher = Watcher {
            events: events.ok(),
            signals,
            folders: BTreeSet::new(),
            stamps: Stamps::new(),
            build_began: SystemTime::now(),
        };
        (watcher, stopper)
    }

    /// Takes the paths that a build has tried, and says whether they stood still during it.
    pub fn follow(&mut self, paths: &[PathBuf]) -> bool {
        self.watch_folders(paths);
        // A file's time comes from a coarser clock.
        let during_build = self.build_began - QUIET / 2..=SystemTime::now();
        let is_old = |stamp: &Stamp| {
            let times = [stamp.modified, stamp.identity.1];
            !times
                .iter()
                .flatten()
                .any(|time| during_build.contains(time))
        };
        let before_build = |path: &PathBuf| match self.stamps.get(path) {
            Some(&known) => known,
            None => stamp(path).filter(is_old),
        };
        self.stamps = paths
            .iter()
            .map(|path| (path.clone(), before_build(path)))
            .collect();
        self.look() == self.stamps
    }

    /// Watches folders, since a save may replace the file: its own, and that of a link's target.
    fn watch_folders(&mut self, paths: &[PathBuf]) {
        let Some(events) = &mut self.events else {
            return;
        };
        let spellings = paths.iter().flat_map(|path| {
            std::path::absolute(path)
                .into_iter()
                .chain([canonical(path)])
        });
        let folders = spellings.filter_map(|path| {
            path.ancestors()
                .skip(1)
                .find_map(|folder| folder.canonicalize().ok())
        });
        let folders: BTreeSet<_> = folders.collect();
        for folder in self.folders.difference(&folders) {
            let _ = events.unwatch(folder);
        }
        // Also the known ones, which may have been replaced. A failure leaves the poll.
        for folder in &folders {
            let _ = events.watch(folder, RecursiveMode::NonRecursive);
        }
        self.folders = folders;
    }

    fn look(&self) -> Stamps {
        self.stamps
            .keys()
            .map(|path| (path.clone(), stamp(path)))
            .collect()
    }

    /// False when it is told to stop.
    pub fn wait_for_change(&mut self) -> bool {
        let (mut seen, mut since) = (self.look(), Instant::now());
        loop {
            let quiet = self.quiet_needed(&seen);
            if quiet.is_some_and(|quiet| since.elapsed() >= quiet) {
                (self.stamps, self.build_began) = (seen, SystemTime::now());
                return true;
            }
            let patience = quiet.map_or(POLL, |quiet| quiet.saturating_sub(since.elapsed()));
            let first = self.signals.recv_timeout(patience).ok();
            if first
                .into_iter()
                .chain(self.signals.try_iter())
                .any(|signal| signal == Signal::Stop)
            {
                return false;
            }
            let now = self.look();
            if now != seen {
                (seen, since) = (now, Instant::now());
            }
        }
    }

    /// `None` if nothing has changed.
    fn quiet_needed(&self, seen: &Stamps) -> Option<Duration> {
        let changed = seen
            .iter()
            .filter(|(path, stamp)| self.stamps.get(*path) != Some(stamp));
        let quiet = changed.map(|(_, stamp)| match stamp {
            Some(Stamp { bytes: 1.., .. }) => QUIET,
            _ => QUIET_WHEN_GONE,
        });
        quiet.max()
    }
}
