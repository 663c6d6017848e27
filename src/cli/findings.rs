//! What `check` and `verify --rtl` share: naming a core's ports, and showing what it did wrong.

use clap::{Args, value_parser};
use itertools::Itertools;
use serde_json::{Value, json};

use super::caveats::Caveats;
use super::hardware::{CoreArgs, answer_text, word_text};
use crate::error::{Result, bail};
use crate::outline::Outline;
use crate::verify::monitor::{self, Finding, Mapping, Observed, Tally};
use crate::verify::trace::Timescale;
use crate::verify::{Coverage, Oracle};

#[derive(Args)]
pub(super) struct PortArgs {
    /// The signal that plays a port: s_axis_tdata=din, rst=~rst_n, failed=status[3], s_axis_tlast=none
    ///
    /// The ports are those of a generated core, and also s_axis_start and m_axis_start (high with a
    /// word's first beat), and failed and corrected (in place of m_axis_tuser). Only the clock, the
    /// data, and a valid or start signal for each side are needed.
    #[arg(long, value_name = "PORT=SIGNAL", value_delimiter = ',')]
    pub map: Vec<Mapping>,

    /// The clocks without progress that count as a hang [default: 10000, and 64 for each beat of a word]
    #[arg(long, value_name = "CLOCKS", value_parser = value_parser!(u32).range(1..=100_000_000))]
    patience: Option<u32>,
}

impl PortArgs {
    pub fn patience(&self, outline: &Outline) -> u64 {
        self.patience.map_or(monitor::default_patience(&outline.shape), u64::from)
    }
}

/// The user's core, as far as the command line describes it.
pub(super) fn outline(core: &CoreArgs, name: &str) -> Result<Outline> {
    if core.by.is_some() {
        bail!(
            "--by is for a multiplier, and only a decoder or an encoder can be checked by its ports"
        );
    }
    Outline::foreign(&core.code.parse()?, &core.options, name)
}

pub(super) fn finding_lines(oracle: &Oracle, finding: &Finding, heading: &str) -> Vec<String> {
    let mut lines = vec![format!("{heading}: {}: {}", finding.fault.name(), finding.problem)];
    if let Some((input, expected)) = &finding.case {
        lines.push(format!("  input     {}", word_text(oracle.outline.input_field(), input)));
        lines.push(format!("  expected  {}", answer_text(oracle.outline, expected)));
    }
    let is_binary = oracle.outline.input_field().size() == 2;
    lines.extend(
        finding.got.iter().map(|got| format!("  got       {}", observed_text(got, is_binary))),
    );
    lines
}

fn observed_text(got: &Observed, is_binary: bool) -> String {
    let mut symbols =
        got.symbols.iter().map(|symbol| symbol.map_or("X".into(), |symbol| symbol.to_string()));
    let symbols = symbols.join(if is_binary { "" } else { " " });
    match (got.failed, got.corrected) {
        (Some(true), None | Some(0)) => format!("{symbols} (failed)"),
        (Some(true), Some(count)) => format!("{symbols} (failed, {count} corrected)"),
        (_, Some(count)) => format!("{symbols} ({count} corrected)"),
        (_, None) => symbols,
    }
}

pub(super) fn finding_json(finding: &Finding, timescale: Timescale) -> Value {
    let (input, expected) =
        finding.case.as_ref().map(|(input, expected)| (input, expected)).unzip();
    let got = finding.got.as_ref();
    json!({
        "kind": finding.fault.name(),
        "problem": finding.problem,
        "word": finding.word,
        "time": timescale.text(finding.time),
        "input": input.map(|input| &input.symbols),
        "erased": input.map(|input| &input.erased),
        "expected": expected.map(|expected| &expected.symbols),
        "expected_failed": expected.map(|expected| expected.status.failed),
        "expected_corrected": expected.map(|expected| expected.status.corrected),
        "got": got.map(|got| &got.symbols),
        "got_failed": got.and_then(|got| got.failed),
        "got_corrected": got.and_then(|got| got.corrected),
    })
}

pub(super) fn coverage_counts(coverage: &Coverage) -> [(u64, &'static str); 5] {
    [
        (coverage.uncorrectable, "uncorrectable"),
        (coverage.input_pauses, "input pauses"),
        (coverage.output_stalls, "output stalls"),
        (coverage.resets, "resets"),
        (coverage.misframed_beats, "beats with a wrong tlast"),
    ]
}

/// A line for each count that is not zero.
pub(super) fn count_lines(
    counts: impl Iterator<Item = (u64, &'static str)>,
) -> impl Iterator<Item = String> {
    counts.filter(|&(count, _)| count > 0).map(|(count, name)| format!("  {count:>12} {name}"))
}

fn caveats(outline: &Outline, tally: &Tally) -> Caveats {
    let mut caveats = Caveats::new(outline, &tally.coverage);
    // AXI4-Stream allows it, so it is no fault.
    let remark =
        "s_axis_tready is high during reset, so a source that leaves reset first may lose beats.";
    caveats.remarks.extend((tally.ready_in_reset > 0).then(|| remark.into()));
    caveats
}

/// The counts, and what could not be checked or was not tried.
pub(super) fn tally_lines(outline: &Outline, tally: &Tally, unchecked: &[&str]) -> Vec<String> {
    let losses = [
        (tally.dropped, "words dropped by a reset"),
        (tally.skipped_clocks, "clocks not checked, between a fault and the next reset"),
    ];
    let counts = coverage_counts(&tally.coverage).into_iter().chain(losses);
    let mut lines = count_lines(counts).collect_vec();
    if !unchecked.is_empty() {
        lines.push(format!("Not checked, for want of a port: {}.", unchecked.join(" and ")));
    }
    lines.extend(caveats(outline, tally).lines());
    lines
}

pub(super) fn tally_json(outline: &Outline, tally: &Tally, unchecked: &[&str]) -> Value {
    let coverage = &tally.coverage;
    let mut object = json!({
        "words": tally.words,
        "cycles": tally.clocks,
        "mismatches": tally.findings,
        "uncorrectable": coverage.uncorrectable,
        "input_pauses": coverage.input_pauses,
        "output_stalls": coverage.output_stalls,
        "resets": coverage.resets,
        "misframed_beats": coverage.misframed_beats,
        "dropped_by_reset": tally.dropped,
        "skipped_cycles": tally.skipped_clocks,
        "unchecked": unchecked,
    });
    caveats(outline, tally).add_to(&mut object);
    object
}
