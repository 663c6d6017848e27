//! What the file system knows of the input.

use std::fs::{self, Metadata};
use std::path::Path;

use super::reader::WordArgs;

impl WordArgs {
    /// Of the regular file that is read, whether it is named or is standard input.
    pub(super) fn input_file(&self) -> Option<Metadata> {
        let path = self.input.as_ref()?;
        let metadata = if path == Path::new("-") { of_stdin() } else { fs::metadata(path).ok() };
        metadata.filter(Metadata::is_file)
    }

    /// Whether `path` is the input, under any name.
    pub(super) fn reads(&self, path: &Path) -> bool {
        let named = self.input.as_ref().filter(|&input| input != Path::new("-"));
        let named = named.and_then(|input| fs::canonicalize(input).ok());
        let files = self.input_file().zip(fs::metadata(path).ok());
        (named.is_some() && named == fs::canonicalize(path).ok())
            || files.is_some_and(|(input, other)| are_one_file(&input, &other))
    }
}

#[cfg(unix)]
fn of_stdin() -> Option<Metadata> {
    use std::os::fd::AsFd;
    fs::File::from(std::io::stdin().as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

#[cfg(unix)]
fn are_one_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn of_stdin() -> Option<Metadata> {
    None
}

#[cfg(not(unix))]
fn are_one_file(_: &Metadata, _: &Metadata) -> bool {
    false
}
