//! A plan with all that it starts from: its save, and the files of `--load`.

use crate::save::Saves;
use crate::{Error, Options, load};
use glslc_plan::PlanFile;
use glslrun_backend::Carried;
use std::rc::Rc;

pub struct Start {
    pub file: Rc<PlanFile>,
    /// A reload replaces what the running plan hands on.
    pub carried: Carried,
    pub(crate) saves: Option<Saves>,
}

impl Start {
    pub(crate) fn new(file: PlanFile, options: &Options, size: [u32; 2]) -> Result<Start, Error> {
        let mut carried = Carried::default();
        let saves = Saves::open(&file, options, &mut carried)?;
        Ok(Start {
            file: Rc::new(load::fit(file, options, size, &mut carried)?),
            carried,
            saves,
        })
    }
}
