//! `fecgen identify`: the code of some captured words.

mod bursts;
mod dump_report;
mod link_report;
mod odds;
mod recording;
mod trial;

use std::io::{self, Write};

use clap::{Args, value_parser};
use itertools::Itertools;
use serde::Serialize;

use self::odds::odds;
use self::recording::Recorded;
use self::trial::{DryRun, WordCounts};
use super::Exit;
use super::progress::{self, remark};
use super::words::{Capture, WordArgs};
use crate::code::PRESETS;
use crate::error::{Context, Result};
use crate::field::Field;
use crate::identify::dumps::{Dump, Thoroughness};
use crate::identify::{Candidate, Ranking, identify};
use crate::reference::PageSize;
use crate::text::{json_line, plural};

/// Find the code of some captured codewords
///
/// It finds Reed-Solomon, BCH and cyclic codes and CRCs, with their masks and their layout.
/// A dozen different words are ample, and a minority of them may be damaged.
/// In a recording of raw, bits, s8 or f32 it finds the marker, and names the link.
/// In a raw dump of flash it finds the pages, the sectors and their parity.
#[derive(Args)]
#[command(after_help = "Examples:
  fecgen identify --input words.txt
  fecgen identify --input packets.hex --format hex
  fecgen identify --input pass.s8 --format s8
  fecgen identify --input dump.bin --format raw
  fecgen identify --input sectors.bin --format raw --length 525")]
pub(super) struct Identify {
    #[command(flatten)]
    words: WordArgs,

    /// The bytes of each word in a file of raw or bits, or its lines in a column [default: each that divides the file]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..=1 << 17))]
    length: Option<u32>,

    /// A raw file is flash pages with so many bytes of data and of spare [default: each that divides the file]
    #[arg(long, value_name = "DATA+SPARE", conflicts_with_all = ["length", "low_first"])]
    page: Option<PageSize>,

    /// The code's field, if it is known, such as gf:65536,poly=0x1100B
    #[arg(long)]
    field: Option<String>,

    /// Write a JSON list of the candidates, best first
    #[arg(long)]
    json: bool,
}

impl Identify {
    pub fn run(self) -> Result<Exit> {
        let field: Option<Field> =
            self.field.as_deref().map(str::parse).transpose().context(|| "--field")?;
        let length = self.length.map(|length| length as usize);
        self.page.iter().try_for_each(|&page| self.words.check_pages(page, page.bytes()))?;
        let capture = Capture::read(&self.words, length)?;
        let dump = capture.raw_bytes().filter(|_| length.is_none()).map(|(bytes, size)| Dump {
            bytes,
            sizes: self.page.map_or_else(|| Dump::page_sizes(size.unwrap_or(0)), |page| vec![page]),
            field: field.as_ref(),
        });
        let layout = |efforts: &[Thoroughness]| {
            let spinner = progress::waiting("Searching for pages");
            let found = efforts.iter().find_map(|&effort| dump.as_ref()?.search(effort));
            spinner.finish_and_clear();
            found.map(|found| dump_report::report(&found, &self.words, &capture, self.json))
        };
        // The slow searches come before those for words only in a file that looks like a dump.
        let is_likely = self.page.is_some()
            || dump
                .as_ref()
                .is_some_and(|dump| dump.sizes.iter().any(|&page| dump.has_blank_spare(page)));
        let efforts = [Thoroughness::Clean, Thoroughness::Noisy, Thoroughness::AnyField];
        let (first, later) =
            if is_likely { (&efforts[..], &[][..]) } else { (&efforts[..1], &efforts[1..2]) };
        if let Some(exit) = layout(first) {
            return exit;
        }
        if let Some(page) = self.page {
            let apology = format!(
                "No binary BCH code fits these pages of {page} bytes. Check that size, that some of the first are written, and that they are not scrambled."
            );
            return self.conclude(&[], Some(apology));
        }
        let recorded = capture
            .soft_values()?
            .filter(|_| length.is_none() && field.is_none())
            .map(Recorded::new);
        if let Some(link) = recorded.as_ref().and_then(Recorded::standard_link) {
            return link.report(&self.words, &capture, self.json);
        }
        let is_soft = self.words.format().is_soft() && recorded.is_some();
        let readings =
            if is_soft { Vec::new() } else { capture.readings(length, field.as_ref())? };
        let telling = |words: &Vec<Vec<_>>| {
            words.iter().filter(|word| !word.iter().all_equal()).unique().count()
        };
        let different = readings.iter().map(|reading| telling(&reading.words)).max().unwrap_or(0);
        let spinner = progress::waiting("Searching");
        let findings = identify(readings, field.as_ref());
        let named = findings
            .named
            .iter()
            .map(|found| NamedCode::of(found, &self.words, &capture))
            .collect_vec();
        let link = recorded.filter(|_| named.is_empty()).and_then(|recorded| recorded.any_link());
        spinner.finish_and_clear();
        if let Some(link) = link {
            return link.report(&self.words, &capture, self.json);
        }

        if let Some(exit) = named.is_empty().then(|| layout(later)).flatten() {
            return exit;
        }

        let apology = named.is_empty().then(|| match is_soft {
            true => "No marker repeats in this recording, with or without a convolutional code of K = 7. It needs four frames or more with no gap between them, or a CCSDS frame with its Reed-Solomon code.".into(),
            false => apology(&findings, different),
        });
        self.conclude(&named, apology)
    }

    fn conclude(&self, named: &[NamedCode], apology: Option<String>) -> Result<Exit> {
        let report = match apology {
            _ if self.json => {
                apology.into_iter().for_each(remark);
                json_line(&named.iter().map(NamedCode::to_json).collect_vec())
            }
            Some(apology) => apology,
            None => named.iter().map(NamedCode::to_text).join("\n\n"),
        };
        writeln!(io::stdout(), "{report}")?;
        Ok(if named.is_empty() { Exit::Failure } else { Exit::Success })
    }
}

/// Says why no code is named, for a capture with so many different words.
fn apology(findings: &Ranking, different: usize) -> String {
    let words = plural(different, "different word");
    match findings.doubtful.first() {
            Some(best) if different < 12 || best.clean == best.words => format!(
                "Too few words: a code fits, but random words would fit one as well about {}. That is with {words}; capture more.",
                odds(best.bits)
            ),
            _ if different < 4 => format!(
                "Too few words: no code fits, but a mask, a generator or an unlisted CRC cannot be found from {words}. Capture a dozen."
            ),
            _ => "No code fits most of these words. Check that each starts and ends where a codeword does, and that \
                  it is not scrambled; for a raw file, give --length."
                .into(),
        }
}

/// A code that is named, with the counts of the command that decodes the capture, if one does.
struct NamedCode {
    candidate: Candidate,
    counts: WordCounts,
    is_whole: bool,
    command: Option<String>,
}

#[derive(Serialize)]
struct CandidateJson<'a> {
    code: &'a str,
    options: Vec<&'a str>,
    preset: Option<&'a str>,
    words: usize,
    clean: usize,
    correctable: usize,
    log10_chance: f64,
    remarks: &'a [String],
    command: Option<&'a str>,
}

impl NamedCode {
    fn of(found: &Candidate, words: &WordArgs, capture: &Capture) -> Self {
        let (mut candidate, mut trial) = (found.clone(), DryRun::of(found, words, capture));
        if let Ok(DryRun { clean_words, .. }) = &trial {
            candidate = candidate.with_every_check(clean_words);
            if candidate.code != found.code {
                trial = DryRun::of(&candidate, words, capture);
            }
        }
        match trial {
            Ok(trial) => {
                candidate.options.extend(trial.format.map(|format| format!("--format {format}")));
                let command = words.is_from_file().then(|| trial.command());
                Self { candidate, counts: trial.counts, is_whole: trial.is_whole, command }
            }
            Err(error) => {
                candidate
                    .remarks
                    .push(format!("`decode` does not take the capture as it stands: {error}."));
                let Candidate { words, clean, correctable, .. } = candidate;
                Self {
                    candidate,
                    counts: WordCounts { words, clean, correctable },
                    is_whole: true,
                    command: None,
                }
            }
        }
    }

    fn to_text(&self) -> String {
        let Self { candidate, counts: WordCounts { words, clean, correctable }, .. } = self;
        let Candidate { code, options, .. } = candidate;
        let preset = PRESETS.iter().find(|preset| {
            Some(preset.name) == candidate.preset.as_deref() && code.starts_with(preset.name)
        });
        let counts = [
            (*clean, "clean"),
            (*correctable, "correctable"),
            (words - clean - correctable, "not fitting"),
        ];
        let counts = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"));
        let first = if self.is_whole { "" } else { "The first " };
        let lines = [
            preset.map(|preset| format!("{}: {}.", preset.used_by, preset.definition)),
            Some(format!("{first}{}: {}.", plural(*words, "word"), counts.format(", "))),
            Some(format!("Random words would fit such a code less than {}.", odds(candidate.bits))),
        ];
        let lines = lines
            .into_iter()
            .flatten()
            .chain(candidate.remarks.clone())
            .chain(self.command.clone());
        let heading = [code].into_iter().chain(options).join(" ");
        [heading].into_iter().chain(lines).join("\n  ")
    }

    fn to_json(&self) -> CandidateJson<'_> {
        let Self { candidate, counts, command, .. } = self;
        CandidateJson {
            code: &candidate.code,
            options: candidate.options.iter().flat_map(|option| option.split(' ')).collect(),
            preset: candidate.preset.as_deref(),
            words: counts.words,
            clean: counts.clean,
            correctable: counts.correctable,
            log10_chance: -candidate.bits * 2_f64.log10(),
            remarks: &candidate.remarks,
            command: command.as_deref(),
        }
    }
}
