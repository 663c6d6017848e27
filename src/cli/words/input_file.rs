//! What the file system knows of the input.

use std::io;
use std::path::Path;

use same_file::Handle;

use super::WordArgs;

impl WordArgs {
    /// The regular file that is read, whether it is named or is standard input.
    pub(super) fn input_file(&self) -> Option<Handle> {
        let path = self.input.as_ref()?;
        if path == Path::new("-") { regular(Handle::stdin()) } else { regular_file(path) }
    }
}

/// What tells a regular file from all others, under any of its names.
pub(super) fn regular_file(path: &Path) -> Option<Handle> {
    // Opening a pipe would wait for its other end.
    path.is_file().then(|| Handle::from_path(path).ok())?
}

pub(super) fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
}
