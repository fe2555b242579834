//! How long the GPU spends on a stretch of commands, measured without ever waiting for it.

use super::Gl;
use glow::HasContext;
use glslrun_backend::{Error, Timed};
use std::cell::Cell;
use std::time::Duration;

/// More than the frames that a driver keeps in flight.
const QUERIES: usize = 8;

/// A ring of queries. Results arrive a few frames late, and a run is left out when all are in use.
pub struct GpuTimer {
    gl: Gl,
    queries: Vec<glow::Query>,
    begun: Cell<u64>,
    read: Cell<Timed>,
    /// llvmpipe starts its clock at the next flush, but runs a dispatch at once.
    starts_late: bool,
}

impl GpuTimer {
    pub fn new(gl: &Gl) -> Result<Self, Error> {
        let mut timer = GpuTimer {
            gl: gl.clone(),
            queries: Vec::with_capacity(QUERIES),
            begun: Cell::new(0),
            read: Cell::default(),
            starts_late: gl.renderer().starts_with("llvmpipe"),
        };
        for _ in 0..QUERIES {
            let query = gl.created(unsafe { gl.create_query() })?;
            timer.queries.push(query);
        }
        Ok(timer)
    }

    /// Times the commands that `work` issues. Timers do not nest.
    pub fn time(&self, work: impl FnOnce()) {
        let begun = self.begun.get();
        if begun - self.timed().runs == QUERIES as u64 {
            return work();
        }
        self.begun.set(begun + 1);
        unsafe { self.gl.begin_query(glow::TIME_ELAPSED, self.query(begun)) };
        if self.starts_late {
            self.gl.submit();
        }
        work();
        unsafe { self.gl.end_query(glow::TIME_ELAPSED) };
    }

    pub fn timed(&self) -> Timed {
        let mut timed = self.read.get();
        while timed.runs < self.begun.get()
            && let Some(took) = self.result(self.query(timed.runs))
        {
            if timed.runs == 0 {
                timed.first = took;
            }
            timed.runs += 1;
            timed.total += took;
        }
        self.read.set(timed);
        timed
    }

    fn query(&self, run: u64) -> glow::Query {
        self.queries[(run % QUERIES as u64) as usize]
    }

    fn result(&self, query: glow::Query) -> Option<Duration> {
        let get = |name| {
            let mut value = 0;
            unsafe { (self.gl.functions().GetQueryObjectui64v)(query.0.get(), name, &mut value) };
            value
        };
        (get(glow::QUERY_RESULT_AVAILABLE) != 0)
            .then(|| Duration::from_nanos(get(glow::QUERY_RESULT)))
    }
}

impl Drop for GpuTimer {
    fn drop(&mut self) {
        for &query in &self.queries {
            unsafe { self.gl.delete_query(query) }
        }
    }
}
