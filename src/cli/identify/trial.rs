//! Running `decode` on the capture, so that no command and no count is printed on trust.

use clap::Parser;
use itertools::Itertools;

use crate::cli::decode::Decode;
use crate::cli::words::{Capture, WordArgs, WordFormat};
use crate::error::{Error, Result, bail};
use crate::field::Symbol;
use crate::identify::Candidate;
use crate::shell::shell_word;

/// Counting more words would only take time.
const MOST_COUNTED: usize = 100_000;

/// So many symbols of clean words are kept, for a search for more checks.
const MOST_SYMBOLS_KEPT: usize = 1 << 21;

#[derive(Parser)]
struct DecodeLine {
    #[command(flatten)]
    decode: Decode,
}

/// `arguments` are what follows `fecgen decode`.
pub(super) fn parse_decode(arguments: &[String]) -> Result<Decode> {
    let line = DecodeLine::try_parse_from(["decode".into()].iter().chain(arguments));
    Ok(line.map_err(|error| Error::new(error.kind().to_string()))?.decode)
}

pub(super) fn decode_command(arguments: &[String]) -> String {
    format!("fecgen decode {}", arguments.iter().map(|argument| shell_word(argument)).format(" "))
}

/// A command that decodes the capture, and what it gave.
pub(super) struct DryRun {
    /// What follows `fecgen decode`.
    arguments: Vec<String>,
    /// The format of the words, where it is not the one that the capture was read in.
    pub format: Option<WordFormat>,
    pub counts: WordCounts,
    /// Whether those are of the whole file, and not only of its start.
    pub is_whole: bool,
    pub clean_words: Vec<Vec<Symbol>>,
}

/// What became of one codeword.
struct Seen {
    /// The count of its changed symbols, or `None` if it failed.
    changed: Option<usize>,
    has_erasure: bool,
}

#[derive(Clone, Copy)]
pub(super) struct WordCounts {
    pub words: usize,
    pub clean: usize,
    pub correctable: usize,
}

impl DryRun {
    /// The error says why no command decodes the capture as the search read it.
    pub fn of(candidate: &Candidate, words: &WordArgs, capture: &Capture) -> Result<Self> {
        Self::run(candidate, words, None, capture).or_else(|error| match words.format() {
            WordFormat::Hex => {
                Self::run(candidate, words, Some(WordFormat::HexBytes), capture).map_err(|_| error)
            }
            _ => Err(error),
        })
    }

    fn run(
        candidate: &Candidate,
        words: &WordArgs,
        format: Option<WordFormat>,
        capture: &Capture,
    ) -> Result<Self> {
        let mut arguments = vec![candidate.code.clone()];
        arguments.extend(
            candidate.options.iter().flat_map(|option| option.split(' ')).map(String::from),
        );
        match format.unwrap_or(words.format()) {
            WordFormat::Text => {}
            format => arguments.extend(["--format".into(), format.to_string()]),
        }
        arguments.extend(words.source_arguments());
        let decode = parse_decode(&arguments)?;

        let (mut statuses, mut clean_words, mut kept) = (Vec::new(), Vec::new(), 0);
        let ended = decode.dry_run(capture, |word, status, has_erasure| {
            let status =
                Seen { changed: (!status.has_failed()).then_some(status.corrected), has_erasure };
            if status.changed == Some(0) && kept < MOST_SYMBOLS_KEPT {
                kept += word.len();
                clean_words.push(word);
            }
            statuses.push(status);
            statuses.len() < MOST_COUNTED
        });
        // The search saw the first words, but for those with an erasure.
        let searched = statuses.iter().filter(|status| !status.has_erasure).take(candidate.words);
        let agrees = WordCounts::of(searched).clean >= candidate.clean;
        let is_whole = capture.is_whole() && statuses.len() < MOST_COUNTED;
        match ended {
            Err(error) if is_whole || !agrees => return Err(error),
            _ if !agrees => bail!("it finds fewer of the words clean"),
            // What is kept of a long file may end in the middle of a word.
            Ok(()) if !capture.is_whole() && statuses.len() > 1 => drop(statuses.pop()),
            _ => {}
        }
        Ok(Self {
            arguments,
            format,
            counts: WordCounts::of(statuses.iter()),
            is_whole,
            clean_words,
        })
    }

    pub fn command(&self) -> String {
        decode_command(&self.arguments)
    }
}

impl WordCounts {
    fn of<'a>(statuses: impl Iterator<Item = &'a Seen>) -> Self {
        statuses.fold(Self { words: 0, clean: 0, correctable: 0 }, |counts, status| Self {
            words: counts.words + 1,
            clean: counts.clean + usize::from(status.changed == Some(0)),
            correctable: counts.correctable + usize::from(status.changed > Some(0)),
        })
    }
}
