//! An upload's bytes, on their way into its buffer.

use crate::api::{Buffer, Gl, Stream};
use glslc_plan::Upload;
use glslrun_backend::Error;
use std::rc::Rc;

/// Made once, so that a frame allocates nothing.
pub struct Staging {
    upload: Upload,
    start: u64,
    bytes: Vec<u8>,
    stream: Stream,
}

impl Staging {
    pub fn new(gl: &Gl, upload: &Upload) -> Result<Self, Error> {
        let range = upload.range();
        let len = (range.end - range.start) as usize;
        Ok(Staging {
            upload: upload.clone(),
            start: range.start,
            bytes: vec![0; len],
            stream: Stream::new(gl, "input on its way", len)?,
        })
    }

    pub fn fill(&mut self, fill: &dyn Fn(&Upload, &mut [u8])) {
        fill(&self.upload, &mut self.bytes);
    }

    pub fn write(&self, buffers: &[Rc<Buffer>]) {
        let buffer = &buffers[self.upload.buffer.index()];
        self.stream.write(buffer, self.start, &self.bytes);
    }
}
