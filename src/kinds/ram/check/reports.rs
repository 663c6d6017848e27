//! Matching the reports on a RAM's error ports with the errors that it has met.

use std::collections::VecDeque;
use std::rc::Rc;

use super::contents::{Stored, StoredWord};
use super::request::levels;
use crate::interface::Role;
use crate::kind::check::{Bit, Sample, hex, number};

/// An error that the RAM has met, or may have.
pub(super) struct OwedReport {
    /// The clock on which a generated RAM reports it.
    pub due: usize,
    pub address: usize,
    pub word: Rc<StoredWord>,
    pub is_optional: bool,
    pub met_by: &'static str,
}

/// A port that the RAM lacks has no bits.
struct ErrorReport {
    time: usize,
    address: Vec<Bit>,
    syndrome: Vec<Bit>,
    failed: Vec<Bit>,
    /// Someone else's scrubber may have made it.
    is_excused: bool,
}

pub(super) struct ReportMatcher {
    /// The clocks by which a report may be early or late.
    grace: usize,
    checks_syndrome: bool,
    pub owed: VecDeque<OwedReport>,
    unmatched: VecDeque<ErrorReport>,
}

impl ReportMatcher {
    pub fn new(grace: usize, checks_syndrome: bool) -> Self {
        Self { grace, checks_syndrome, owed: VecDeque::new(), unmatched: VecDeque::new() }
    }

    fn fits(&self, report: &ErrorReport, address: usize, word: &StoredWord) -> bool {
        let is_exact = self.checks_syndrome && !word.is_vague && !report.syndrome.is_empty();
        word.has_errors()
            && (report.address.is_empty() || number(&report.address) == Some(address as u64))
            && report.failed.iter().all(|&flag| flag == Some(word.result.status.failed))
            && (!is_exact || levels(&report.syndrome).as_ref() == Some(&word.result.syndrome))
    }

    /// Takes a clock's ports, and says what is wrong. `scrubbed` lists the words that someone else's
    /// scrubber may be reporting, at an address or at any.
    pub fn clock(
        &mut self,
        now: usize,
        ports: &Sample,
        scrubbed: impl FnOnce(Option<usize>) -> Vec<(usize, Stored)>,
    ) -> Option<String> {
        if ports.is_high(Role::ErrorValid) {
            let [address, syndrome, failed] =
                [Role::ErrorAddress, Role::ErrorSyndrome, Role::ErrorFailed]
                    .map(|port| ports[port].to_vec());
            let at =
                number(&address).filter(|_| !address.is_empty()).map(|address| address as usize);
            let mut report =
                ErrorReport { time: now, address, syndrome, failed, is_excused: false };
            for (address, word) in scrubbed(at) {
                let fits = word.as_ref().is_none_or(|word| self.fits(&report, address, word));
                word.filter(|_| fits).inspect(|word| word.was_reported.set(true));
                report.is_excused |= fits;
            }
            self.unmatched.push_back(report);
        }
        let mut owed = std::mem::take(&mut self.owed);
        owed.retain(|owed| {
            let is_it = |report: &ErrorReport| {
                report.time.abs_diff(owed.due) <= self.grace
                    && self.fits(report, owed.address, &owed.word)
            };
            let found = self
                .unmatched
                .iter()
                .position(is_it)
                .filter(|_| !owed.is_optional || owed.due + self.grace <= now);
            found
                .and_then(|index| self.unmatched.remove(index))
                .inspect(|_| owed.word.was_reported.set(true))
                .is_none()
        });
        let missed = owed
            .iter()
            .find(|owed| owed.due + self.grace <= now && !owed.is_optional)
            .map(|owed| self.missed(owed));
        owed.retain(|owed| owed.due + self.grace > now);
        self.owed = owed;
        // One that an optional report may still claim is kept until that has run out.
        let has_run_out =
            self.unmatched.front().is_some_and(|report| report.time + 2 * self.grace <= now);
        let stray = has_run_out
            .then(|| self.unmatched.pop_front())
            .flatten()
            .filter(|report| !report.is_excused);
        missed.or(stray.map(|report| {
            format!("an error is reported{} that nothing has met", describe(&report))
        }))
    }

    fn missed(&self, OwedReport { address, word, met_by, .. }: &OwedReport) -> String {
        let kind = if word.result.status.failed { "uncorrectable" } else { "correctable" };
        let instead = self
            .unmatched
            .iter()
            .find(|report| !report.is_excused)
            .map(|report| format!(", but one is{}", describe(report)));
        format!(
            "the {kind} error that {met_by} met at address {address}, with the syndrome 0x{}, is not reported{}",
            hex(&word.result.syndrome),
            instead.unwrap_or_default()
        )
    }
}

fn describe(report: &ErrorReport) -> String {
    let parts = [
        ("error_address", &report.address),
        ("error_syndrome", &report.syndrome),
        ("error_failed", &report.failed),
    ];
    let text = |(name, bits): (&str, &Vec<Bit>)| {
        format!("{name} {}", levels(bits).map_or("X".into(), |bits| format!("0x{}", hex(&bits))))
    };
    let parts: Vec<_> = parts.into_iter().filter(|(_, bits)| !bits.is_empty()).map(text).collect();
    if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(", ")) }
}
