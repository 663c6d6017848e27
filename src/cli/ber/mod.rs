//! `fecgen ber`: error-rate curves of the simulated decoder.

mod plot;
mod row;

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser};
use itertools::Itertools;

use self::plot::Curve;
use self::row::PointJson;
use super::Exit;
use super::hardware::CoreArgs;
use super::long_run::{MachineArgs, Watch, parse_count};
use super::progress::remark;
use crate::error::{Context, Error, Result, bail};
use crate::field::syntax::quoted;
use crate::flow::PendingFile;
use crate::interrupt;
use crate::kind::Core;
use crate::text::{Table, json_line};
use crate::verify::ber::{Channel, Estimate, Experiment, Measurement};

/// With --errors alone, a point that never errs still ends.
const DEFAULT_WORDS_FOR_ERRORS: u64 = 100_000_000;

/// Measure the error rates of the simulated decoder over a noisy channel
///
/// A word error is a failure (flagged) or a miscorrection (not flagged). Intervals are 95%.
#[derive(Args)]
#[command(
    group = ArgGroup::new("channel").required(true),
    after_help = "Examples:
  fecgen ber bch:15,5 --p 0.02,0.05,0.1
  fecgen ber dvb-t --ebn0 5,5.5,6,6.5 --words 1e6 --errors 200 --plot dvb-t.svg
  fecgen ber ccsds-223 --interleave 5 --p 0.01,0.02 --burst 64 --csv
  fecgen ber conv:171/133 \"conv:171/133 --soft-bits 1\" dvb-t --ebn0 2,3,4,5,6 --words 1e4 --plot codes.svg"
)]
pub(super) struct Ber {
    /// Binary symmetric channel: the bit error probabilities
    #[arg(long, group = "channel", value_delimiter = ',', value_name = "LIST", value_parser = parse_probability)]
    p: Vec<f64>,

    /// BPSK in Gaussian noise: Eb/N0 in dB, for each message bit. Decisions are hard unless the decoder takes soft values
    #[arg(long, group = "channel", value_delimiter = ',', value_name = "LIST", allow_hyphen_values = true, value_parser = parse_decibels)]
    ebn0: Vec<f64>,

    /// Flip bits in runs of this length, with p still the share of bits flipped
    #[arg(long, value_name = "BITS", default_value_t = 1, conflicts_with = "ebn0", value_parser = clap::value_parser!(u32).range(1..=Channel::LONGEST_BURST as i64))]
    burst: u32,

    /// Also erase each symbol with this probability; needs --erasures
    #[arg(long, value_name = "E", requires = "erasures", value_parser = parse_probability)]
    erasure_rate: Option<f64>,

    /// For a core with modes: the mode of every word
    #[arg(long, value_name = "N", default_value_t = 0)]
    word_mode: usize,

    /// For a core with words of any length: the symbols of every word [default: the longest, or 1024 bits of message]
    #[arg(long, value_name = "N")]
    length: Option<usize>,

    /// The most words for a point [default: 1e5, or 1e8 with --errors]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    words: Option<u64>,

    /// End a point early once it has this many word errors
    #[arg(long, value_name = "N", value_parser = parse_count)]
    errors: Option<u64>,

    /// The seed of the messages and the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    machine: MachineArgs,

    /// Draw the curves into an SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Replace that file even if it is not as fecgen wrote it
    #[arg(long, requires = "plot")]
    force: bool,

    /// Write CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// Write a JSON object for each point
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    core: CoreArgs,

    /// More codes to measure. The options hold for all, and in quotes a code may have more of its own
    #[arg(value_name = "OTHER", help_heading = "Arguments")]
    others: Vec<String>,
}

impl Ber {
    pub fn run(self) -> Result<Exit> {
        let cores: Vec<_> = [self.core.build()]
            .into_iter()
            .chain(self.others.iter().map(|other| self.other_core(other)))
            .try_collect()?;
        let most = if self.errors.is_some() {
            DEFAULT_WORDS_FOR_ERRORS
        } else {
            Experiment::DEFAULT_WORDS
        };
        let words = self.words.unwrap_or(most);
        let experiment = |core| {
            let experiment =
                Experiment::with_simd(core, self.word_mode, self.length, self.machine.simd())?;
            let errors = self.errors.unwrap_or(u64::MAX);
            Ok(experiment
                .words(words)
                .errors(errors)
                .seed(self.seed)
                .threads(self.machine.threads()))
        };
        let experiments: Vec<_> = cores.iter().map(experiment).collect::<Result<_>>()?;
        if self.plot.as_ref().is_some_and(|path| {
            !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"))
        }) {
            bail!("--plot draws an SVG; end the file's name in .svg");
        }
        if self.plot.is_some() && self.p.contains(&0.0) {
            bail!("--plot has a logarithmic axis, with no place for --p 0; leave that point out");
        }
        let plot_file =
            self.plot.as_deref().map(|path| PendingFile::create(path, self.force)).transpose()?;

        let (mut out, mut curves) = (io::stdout(), Vec::<Curve>::new());
        for (core, experiment) in
            cores.iter().zip(&experiments).take_while(|_| !interrupt::happened())
        {
            let (name, mut points) = (core.arguments(), Vec::new());
            for &x in self.p.iter().chain(&self.ebn0).take_while(|_| !interrupt::happened()) {
                let point =
                    experiment.measure_watched(self.channel(x, experiment), &Watch::new(words))?;
                let mut row = PointJson::new(self.uses_decibels().then_some(x), &point);
                row.code = (cores.len() > 1).then(|| name.clone());
                row.theory_bit_error_rate = experiments
                    .iter()
                    .any(Experiment::has_union_bound)
                    .then_some(point.union_bound);
                if self.json {
                    writeln!(out, "{}", json_line(&row))?;
                } else if self.csv {
                    let (names, values) = row.csv();
                    if points.is_empty() && curves.is_empty() {
                        writeln!(out, "{names}")?;
                    }
                    writeln!(out, "{values}")?;
                }
                points.push((x, point));
            }
            if !self.json && !self.csv {
                if cores.len() > 1 {
                    writeln!(out, "{}{name}", if curves.is_empty() { "" } else { "\n" })?;
                }
                write!(out, "{}", self.table(&points, experiment.has_union_bound()))?;
            }
            let theory = |x| {
                let channel = self.channel(x, experiment);
                [experiment.theory(channel), experiment.union_bound(channel)]
            };
            curves.extend((!points.is_empty()).then(|| Curve {
                name,
                points,
                theory: Box::new(theory),
            }));
        }
        if let Some(mut file) = plot_file.filter(|_| !curves.is_empty()) {
            file.write_all(plot::draw(&curves, self.uses_decibels())?.as_bytes())?;
            file.finish()?;
        }
        if interrupt::happened() {
            remark("Interrupted: the last point has fewer words than were asked for.");
        }
        Ok(Exit::Success)
    }

    fn uses_decibels(&self) -> bool {
        !self.ebn0.is_empty()
    }

    /// Builds a further code's core, from its name and any options of its own.
    fn other_core(&self, text: &str) -> Result<Core> {
        #[derive(Parser)]
        #[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
        struct OtherCode {
            #[command(flatten)]
            core: CoreArgs,
        }
        let (name, own) = text.split_at(text.find(" --").unwrap_or(text.len()));
        let options =
            shlex::split(&format!("{} {own}", self.core.all_options()?.flags().join(" ")));
        let arguments = [name.into()]
            .into_iter()
            .chain(options.ok_or_else(|| Error::new("a quote is never closed"))?);
        let other = OtherCode::try_parse_from(arguments).map_err(|error| {
            Error::new(
                error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "),
            )
        });
        other.and_then(|other| other.core.build()).context(|| quoted(text))
    }

    fn channel(&self, x: f64, experiment: &Experiment) -> Channel {
        let plain =
            if self.uses_decibels() { experiment.bpsk(x) } else { Channel::binary_symmetric(x) };
        Channel {
            burst: self.burst as usize,
            erasure_rate: self.erasure_rate.unwrap_or(0.0),
            ..plain
        }
    }

    fn table(&self, points: &[(f64, Measurement)], has_union_bound: bool) -> Table {
        let headings = [
            ("Eb/N0", self.uses_decibels()),
            ("p", true),
            ("words", true),
            ("failures", !has_union_bound),
            ("miscorrections", !has_union_bound),
            ("word error rate", true),
            ("theory", !has_union_bound),
            ("bit errors", has_union_bound),
            ("bit error rate", true),
            ("union bound", has_union_bound),
        ];
        let mut table =
            Table::new(headings.iter().filter(|own| own.1).map(|own| own.0)).right_aligned();
        let in_theory = |rate: Option<f64>| rate.map_or("-".into(), |rate| format!("{rate:.2e}"));
        let interval =
            |Estimate { rate, low, high }| format!("{rate:.2e} ({low:.1e} to {high:.1e})");
        for (
            x,
            Measurement { channel, counts, word_error_rate, bit_error_rate, theory, union_bound },
        ) in points
        {
            let row = [
                x.to_string(),
                if self.uses_decibels() { format!("{:.2e}", channel.p) } else { x.to_string() },
                counts.words.to_string(),
                counts.failures.to_string(),
                counts.miscorrections.to_string(),
                interval(*word_error_rate),
                in_theory(*theory),
                counts.bit_errors.to_string(),
                interval(*bit_error_rate),
                in_theory(*union_bound),
            ];
            table.row(row.iter().zip(headings).filter(|(_, own)| own.1).map(|(cell, _)| cell));
        }
        table
    }
}

fn parse_probability(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|p| (0.0..=1.0).contains(p))
        .ok_or_else(|| "give a probability from 0 to 1, such as 0.01 or 1e-3".into())
}

pub(super) fn parse_decibels(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|db| (-30.0..=25.0).contains(db))
        .ok_or_else(|| "give decibels from -30 to 25".into())
}
