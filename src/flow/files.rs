//! Writing files so that a failure leaves nothing half-written, and nothing of the user's is lost.

use std::fs;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::checksum::{self, BLANK, Provenance};
use super::{File, MARK};
use crate::error::{Context, Result, bail};

impl File {
    /// Returns the bytes that are written for the user, which have a checksum.
    pub fn bytes(&self) -> Vec<u8> {
        checksum::added_to(&self.text)
    }
}

/// A file that takes its place only when it is whole. Its header has room for a checksum.
pub(crate) struct PendingFile {
    path: PathBuf,
    temporary: BufWriter<NamedTempFile>,
}

impl PendingFile {
    /// Refuses to replace a file that is not as fecgen wrote it, or one that is read-only, unless
    /// `force` is set. It is `None` for a command that has no `--force`.
    pub fn create(path: &Path, force: impl Into<Option<bool>>) -> Result<Self> {
        let (shown, force) = (path.display(), force.into());
        refuse_dash(path, "file")?;
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            bail!("{shown} is not a regular file; name a file to write");
        }
        if force != Some(true)
            && let Some(reason) = reason_to_keep(path)
        {
            let last_resort = if force.is_some() { ", or give --force" } else { "" };
            bail!("{shown} {reason}; move it or choose another name{last_resort}");
        }
        // Through a link, it is the target that is replaced.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            bail!("cannot write {shown}: there is no folder {}", folder.display());
        }
        let open = |path: &Path| fs::File::create_new(path);
        let temporary = tempfile::Builder::new()
            .prefix(".fecgen")
            .make_in(folder, open)
            .context(|| format!("cannot write {shown}"))?;
        Ok(Self { path, temporary: BufWriter::new(temporary) })
    }

    /// Does what [`create`](Self::create) does, and also refuses a name that is not a trace's.
    pub fn for_trace(path: &Path, force: impl Into<Option<bool>>) -> Result<Self> {
        // A generated core is ours to replace, but not with a trace.
        let other_kinds = ["gtkw", "v", "sv", "hex", "core", "md", "svg", "html", "ys"];
        let extension = path.extension().unwrap_or_default();
        if other_kinds.iter().any(|kind| extension.eq_ignore_ascii_case(kind)) {
            bail!(
                "{} is the name of another kind of file; end the trace's name in .vcd",
                path.display()
            );
        }
        Self::create(path, force)
    }

    /// Does what [`create`](Self::create) does, for a file whose name must have this extension.
    pub fn ending_in(extension: &str, path: &Path, force: bool) -> Result<Self> {
        refuse_dash(path, "file")?;
        if !path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) {
            bail!(
                "{} is to hold {}; end its name in .{extension}",
                path.display(),
                extension.to_uppercase()
            );
        }
        Self::create(path, force)
    }

    /// A file that would not change is left alone, so that it keeps its time for `make`.
    pub fn finish(self) -> Result<()> {
        let Self { path, temporary } = self;
        let place = || {
            let mut file = temporary.into_inner()?;
            checksum::fill_in(&mut file)?;
            if !are_equal(file.path(), &path).unwrap_or(false) {
                file.persist(&path)?;
            }
            io::Result::Ok(())
        };
        place().context(|| format!("cannot write {}", path.display()))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.temporary.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.temporary.flush()
    }
}

/// Says why the file at `path` may hold the user's work, as the end of a sentence about it.
pub(crate) fn reason_to_keep(path: &Path) -> Option<&'static str> {
    let existing = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    if existing.permissions().readonly() {
        return Some("is read-only");
    }
    match fs::File::open(path).and_then(checksum::origin) {
        _ if existing.len() == 0 => None,
        Ok(Provenance::Unedited) => None,
        Ok(Provenance::Edited) => Some("has been edited since fecgen wrote it"),
        Ok(Provenance::NoChecksum) => Some("has no checksum to show that it is as fecgen wrote it"),
        Ok(Provenance::Foreign) => Some("exists and was not written by fecgen"),
        Err(_) => Some("exists and cannot be read"),
    }
}

fn are_equal(first: &Path, second: &Path) -> io::Result<bool> {
    let (mut first, mut second) = (BufReader::new(fs::File::open(first)?), fs::File::open(second)?);
    if first.get_ref().metadata()?.len() != second.metadata()?.len() {
        return Ok(false);
    }
    let mut other = Vec::new();
    while let part @ [_, ..] = first.fill_buf()? {
        other.resize(part.len(), 0);
        second.read_exact(&mut other)?;
        if part != other {
            return Ok(false);
        }
        first.consume(other.len());
    }
    Ok(true)
}

/// Whoever types `-` means standard output, and not a file or a folder of that name.
pub(crate) fn refuse_dash(path: &Path, kind: &str) -> Result<()> {
    if path == Path::new("-") {
        bail!("this cannot go to standard output; name a {kind} in place of -");
    }
    Ok(())
}

/// Writes all the files into a folder, or none of them. Returns their paths.
pub(crate) fn write_all(
    folder: &Path,
    files: &[File],
    force: impl Into<Option<bool>> + Copy,
) -> Result<Vec<PathBuf>> {
    refuse_dash(folder, "folder")?;
    fs::create_dir_all(folder)
        .context(|| format!("cannot make the folder {}", folder.display()))?;
    let paths: Vec<_> = files.iter().map(|file| folder.join(&file.name)).collect();
    let mut pending = Vec::new();
    for (file, path) in files.iter().zip(&paths) {
        let mut out = PendingFile::create(path, force)?;
        out.write_all(&file.bytes())
            .and_then(|()| out.flush())
            .context(|| format!("cannot write {}", path.display()))?;
        pending.push(out);
    }
    pending.into_iter().try_for_each(PendingFile::finish)?;
    Ok(paths)
}

/// Begins a trace with its header.
pub(crate) fn note_in_trace(out: &mut PendingFile, note: &str) -> Result<()> {
    let note = note.replace("$end", "$''end");
    Ok(writeln!(out, "$comment {MARK}. {BLANK} {note} $end")?)
}
