//! A report as text and as JSON. `verify`, `verify --rtl` and `check` all show theirs in one way.

use itertools::Itertools;
use strum::IntoEnumIterator;

use super::Exit;
use super::progress::plural;
use super::summary_json::{OriginJson, RunJson, SummaryJson, VaryingJson};
use super::words::{answer_text, word_text};
use crate::field::{Field, Symbol};
use crate::interface::{Interface, Role};
use crate::interrupt;
use crate::kind::Kind;
use crate::verify::{Answer, Mismatch, NOTHING_JUDGED, Observed, Report, Status, WordKind};

pub(super) struct Summary<'a> {
    pub interface: &'a Interface,
    pub report: &'a Report,
    /// What could not be checked of someone else's core, for want of a port.
    pub unchecked: Option<Vec<&'static str>>,
    /// The outputs that `--ignore` names.
    pub ignored: &'a [String],
    /// The long waits that a run of someone else's core did not have.
    pub missed_waits: Vec<&'static str>,
    /// How long it took, for a run of our own.
    pub seconds: Option<f64>,
}

impl<'a> Summary<'a> {
    pub fn new(interface: &'a Interface, report: &'a Report) -> Self {
        let missed_waits = Vec::new();
        Self { interface, report, unchecked: None, ignored: &[], missed_waits, seconds: None }
    }

    /// Lists the counts, and what a pass says nothing about.
    pub fn lines(&self, title: &str) -> Vec<String> {
        let (report, coverage) = (self.report, &self.report.coverage);
        let mut heading =
            format!("{title}: {}, {} clocks", plural(report.words as usize, "word"), report.clocks);
        if report.instance_clocks != report.clocks {
            heading += &format!(" ({} summed over the core's instances)", report.instance_clocks);
        }
        heading.extend(self.seconds.map(|seconds| format!(", {seconds:.2} s")));

        let events = [
            (
                "frames that came out",
                if self.interface.error_beat.is_none() { coverage.answers } else { 0 },
            ),
            (
                if self.interface.coding.corrects() {
                    "uncorrectable"
                } else {
                    "that fail the check"
                },
                self.uncorrectable(),
            ),
            ("changes of lock", coverage.lock_changes),
            ("partial writes", coverage.partial_writes),
            ("reads of the word that was written a clock before", coverage.reads_behind_writes),
            ("words that the scrubber repaired", coverage.repairs),
            ("repairs that gave way to a newer write", coverage.overtaken_repairs),
            ("input pauses", coverage.input_pauses),
            ("output stalls", coverage.output_stalls),
            ("resets", coverage.resets),
            ("beats with a wrong tlast", coverage.misframed_beats),
            ("shortened words", coverage.shortened),
            ("words too short for a message", coverage.too_short),
            ("beats with a broken tkeep", coverage.broken_keeps),
            ("changes of mode", coverage.mode_changes),
            ("numbers that are no mode", coverage.no_modes),
            ("words dropped by a reset", report.dropped),
            ("words not judged, as nothing is asked of them", report.unjudged),
            ("clocks not checked, between a fault and the next reset", coverage.skipped_clocks),
        ];
        let counts = self
            .kinds()
            .filter(|_| self.unchecked.is_none())
            .chain(events)
            .filter(|&(_, count)| count > 0);
        let mut lines = vec![heading];
        lines.extend(counts.map(|(name, count)| format!("  {count:>12} {name}")));
        if let Some(unchecked) = self.unchecked.as_ref().filter(|parts| !parts.is_empty()) {
            lines.push(format!("Not checked, for want of a port: {}.", unchecked.join(" and ")));
        }
        if !self.ignored.is_empty() {
            lines.push(format!("Not checked, by --ignore: {}.", self.ignored.join(", ")));
        }
        lines.extend(self.remarks().into_iter().map(String::from));
        let missed = self.not_exercised();
        if !missed.is_empty() {
            lines.push(format!("Not exercised: no {}.", missed.join(", no ")));
        }
        lines
    }

    /// A model that allows other answers marks those packets as failed, though nothing has.
    fn uncorrectable(&self) -> u64 {
        if self.interface.allows_other_answers() { 0 } else { self.report.coverage.uncorrectable }
    }

    pub fn verdict(&self) -> String {
        match self.report.mismatches {
            0 if interrupt::happened() => "INTERRUPTED: no mismatches so far".into(),
            0 if self.report.has_judged_nothing() => format!("INCOMPLETE: {NOTHING_JUDGED}"),
            0 => "PASS: no mismatches".into(),
            count => format!("FAIL: {count} mismatched"),
        }
    }

    pub fn outcome(&self) -> Exit {
        let has_passed = self.report.mismatches == 0 && !self.report.has_judged_nothing();
        if has_passed { Exit::Success } else { Exit::Failure }
    }

    pub fn to_json(&self) -> SummaryJson {
        let (report, coverage) = (self.report, &self.report.coverage);
        SummaryJson {
            words: report.words,
            cycles: report.instance_clocks,
            mismatches: report.mismatches,
            uncorrectable: self.uncorrectable(),
            input_pauses: coverage.input_pauses,
            output_stalls: coverage.output_stalls,
            resets: coverage.resets,
            misframed_beats: coverage.misframed_beats,
            not_exercised: self.not_exercised(),
            remarks: self.remarks(),
            varying: self.interface.shape.is_flexible().then_some(VaryingJson {
                shortened_words: coverage.shortened,
                too_short_words: coverage.too_short,
                broken_keeps: coverage.broken_keeps,
                mode_changes: coverage.mode_changes,
                unknown_modes: coverage.no_modes,
            }),
            origin: match self.unchecked.clone() {
                Some(unchecked) => OriginJson::Foreign {
                    dropped_by_reset: report.dropped,
                    skipped_cycles: coverage.skipped_clocks,
                    unjudged_words: report.unjudged,
                    unchecked,
                },
                None => OriginJson::Generated {
                    kinds: self.kinds().map(|(name, count)| (name.into(), count.into())).collect(),
                },
            },
            run: self.seconds.map(|seconds| RunJson {
                distinct_cycles: report.clocks,
                seconds,
                interrupted: interrupt::happened(),
            }),
        }
    }

    fn not_exercised(&self) -> Vec<&'static str> {
        [self.report.not_exercised_of(self.interface), self.missed_waits.clone()].concat()
    }

    fn kinds(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let counts = WordKind::iter().zip(self.report.kinds);
        let named = counts.filter(|&(kind, count)| count > 0 && kind != WordKind::Plain);
        named.map(|(kind, count)| (kind.into(), count))
    }

    fn remarks(&self) -> Vec<&'static str> {
        let remarks = [
            (
                !self.interface.keeps_failed_words && self.report.coverage.uncorrectable > 0,
                match self.interface.allows_other_answers() {
                    true => {
                        "Right decoders may differ on a noisy packet, so only those with a sure answer are compared. To compare all with our decoder's bits, give its --traceback."
                    }
                    false => {
                        "With --low-latency, the data of an uncorrectable word is not checked."
                    }
                },
            ),
            // AXI4-Stream allows it, so it is no fault.
            (
                self.report.ready_in_reset > 0,
                "s_axis_tready is high during reset, so a source that leaves reset first may lose beats.",
            ),
        ];
        remarks.into_iter().filter(|&(applies, _)| applies).map(|(_, remark)| remark).collect()
    }
}

/// Gives its symptom and what is wrong, for the end of a heading.
pub(super) fn diagnosis(mismatch: &Mismatch) -> String {
    format!("{}: {}", mismatch.symptom, mismatch.problem)
}

/// Lists the heading, and then as much as is known of the word that went in and what came out.
pub(super) fn mismatch_lines(kind: &dyn Kind, mismatch: &Mismatch, heading: String) -> Vec<String> {
    let (interface, mut lines) = (kind.interface(), vec![heading]);
    // A textbook circuit's values are read against a table of powers.
    let in_powers = !interface.takes_words() && !interface.shape.is_endless;
    let powers = |field: &Field, symbols: Vec<Option<Symbol>>| {
        let mut names = symbols
            .iter()
            .map(|symbol| symbol.map_or("X".into(), |symbol| field.power_name(symbol)));
        names.join(if field.size() == 2 { "" } else { " " })
    };
    let known = |symbols: &[Symbol]| symbols.iter().copied().map(Some).collect();
    let field = interface.output_field();
    if let Some((input, expected)) = &mismatch.case {
        lines.extend((interface.shape.modes > 1).then(|| format!("  mode      {}", input.mode)));
        let is_locator =
            interface.has(Role::Load) && input.symbols.len() < interface.shape.symbols_in;
        let (input, expected) = match in_powers {
            true => (
                powers(
                    if is_locator { field } else { interface.input_field() },
                    known(&input.symbols),
                ),
                powers(field, known(&expected.symbols)),
            ),
            false => {
                let soft = kind.soft_text(&input.symbols);
                (
                    soft.unwrap_or_else(|| word_text(interface.input_field(), input)),
                    answer_text(kind, expected),
                )
            }
        };
        lines.push(format!("  {:<8}  {input}", if is_locator { "locator" } else { "input" }));
        lines.push(format!("  expected  {expected}"));
    }
    if let Some(got) = &mismatch.got {
        lines.push(format!(
            "  got       {}",
            if in_powers { powers(field, got.symbols.clone()) } else { observed_text(kind, got) }
        ));
    }
    lines
}

fn observed_text(kind: &dyn Kind, got: &Observed) -> String {
    let interface = kind.interface();
    if let Some(symbols) = got
        .symbols
        .iter()
        .copied()
        .collect::<Option<_>>()
        .filter(|_| interface.shape.is_endless || interface.error_beat.is_some())
    {
        let corrected =
            got.corrected.filter(|_| interface.error_beat.is_some()).unwrap_or(0) as usize;
        let status = Status { failed: got.failed == Some(true), corrected };
        return answer_text(kind, &Answer { symbols, status, ..Answer::default() });
    }
    let is_binary = interface.output_field().size() == 2;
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
