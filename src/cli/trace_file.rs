//! A VCD on its way to disk, with the GTKWave view that goes beside it.

use std::path::{Path, PathBuf};

use crate::circuit::Core;
use crate::error::Result;
use crate::flow::{self, PendingFile, gtkwave};

pub(super) struct TraceFile {
    path: PathBuf,
    force: Option<bool>,
    pub out: PendingFile,
}

impl TraceFile {
    pub fn create(path: &Path, force: impl Into<Option<bool>>) -> Result<Self> {
        let force = force.into();
        Ok(Self { path: path.into(), force, out: PendingFile::for_trace(path, force)? })
    }

    /// Returns the path of the view.
    pub fn finish(self, core: &Core, clocks: u64) -> Result<PathBuf> {
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let mut paths =
            flow::write_all(folder, &gtkwave::files(core, &self.path, clocks), self.force)?;
        self.out.finish()?;
        Ok(paths.swap_remove(0))
    }
}
