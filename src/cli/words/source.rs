//! The arguments, the lines or the bytes that words are read from.

use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, BufReader, IsTerminal, Read, Write};
use std::path::Path;
use std::rc::Rc;

use indicatif::ProgressBar;

use super::WordFormat;
use super::lines::Lines;
use super::sink::WordOutput;
use crate::cli::progress;
use crate::error::Result;

pub(super) enum InputSource {
    Arguments(Vec<String>),
    Lines(Lines),
    /// The vector is scratch space for a word.
    Bytes(BufReader<Box<dyn Read>>, Vec<u8>),
}

pub(super) struct OpenInput {
    pub source: InputSource,
    pub progress: ProgressBar,
    /// Where the answers go, once that is known.
    pub answers: Rc<OnceCell<WordOutput>>,
}

impl OpenInput {
    pub fn arguments(words: Vec<String>) -> Self {
        let source = InputSource::Arguments(words);
        Self { source, progress: ProgressBar::hidden(), answers: Rc::default() }
    }

    /// Reads a file that is in memory already.
    pub fn held(bytes: Rc<[u8]>, format: WordFormat) -> Self {
        Self::new(Box::new(io::Cursor::new(bytes)), format, ProgressBar::hidden())
    }

    pub fn file(path: &Path, format: WordFormat) -> Result<Self> {
        let (input, size, is_typed): (Box<dyn Read>, _, _) = if path == Path::new("-") {
            (Box::new(io::stdin()), None, io::stdin().is_terminal())
        } else {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_dir() {
                return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
            }
            (Box::new(file), metadata.is_file().then_some(metadata.len()), false)
        };
        // Words that scroll by on the terminal are their own sign of progress, and would tear a bar.
        let progress = match is_typed || (io::stdout().is_terminal() && !format.is_raw()) {
            true => ProgressBar::hidden(),
            false => progress::reading(size),
        };
        Ok(Self::new(Box::new(progress.wrap_read(input)), format, progress))
    }

    fn new(input: Box<dyn Read>, format: WordFormat, progress: ProgressBar) -> Self {
        let answers = Rc::<OnceCell<WordOutput>>::default();
        let input: Box<dyn Read> = Box::new(FlushingReader { input, answers: answers.clone() });
        let source = match format.is_raw() {
            true => InputSource::Bytes(BufReader::with_capacity(1 << 16, input), Vec::new()),
            false => InputSource::Lines(Lines::new(input)),
        };
        Self { source, progress, answers }
    }
}

/// Any read may wait, and the other end may be waiting for the answers so far. So those go first.
struct FlushingReader {
    input: Box<dyn Read>,
    answers: Rc<OnceCell<WordOutput>>,
}

impl Read for FlushingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(answers) = self.answers.get() {
            answers.clone().flush()?;
        }
        self.input.read(buffer)
    }
}
