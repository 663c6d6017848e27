//! Holds a RAM to a plain array on every clock.
//!
//! A generated one must also keep to its schedule, so every output is known. Someone else's scrubber may
//! repair a word at any time. That changes no data, so only the count and the reports are then in doubt.

use std::collections::VecDeque;
use std::rc::Rc;

use super::contents::{ArrayModel, Stored, StoredWord};
use super::reports::{OwedReport, ReportMatcher};
use super::request::{Request, WriteRequest, levels};
use super::schedule::{Allowance, RamSchedule, ScrubStep};
use crate::interface::Role;
use crate::kind::check::{
    BareWiring, CircuitChecker, Coverage, Mismatch, Sample, Status, Symptom, hex, number,
};
use crate::kinds::ram::Ram;

type Judgement<T = ()> = Result<T, (Symptom, String)>;

fn wrong(problem: String) -> Judgement {
    Err((Symptom::WrongWord, problem))
}

pub(super) struct RamChecker<'a> {
    ram: &'a Ram,
    wiring: BareWiring,
    allowance: Allowance,
    /// It is absent before the first reset, and from a fault until the next.
    run: Option<SinceReset<'a>>,
    /// It is learnt from the first read, unless it was given.
    latency: Option<usize>,
    now: usize,
    writes: u64,
    has_compared: bool,
}

struct SinceReset<'a> {
    array: ArrayModel<'a>,
    /// Only a generated RAM has one.
    schedule: Option<RamSchedule>,
    /// The word that its scrubber has read, unless a write has come since.
    scrubbed: Stored,
    /// Each read that is to be answered has its clock, its address, and the word as it then was.
    reads: VecDeque<(usize, usize, Stored)>,
    reports: ReportMatcher,
    /// The words that the latest writes replaced, each with its clock and its address.
    replaced: VecDeque<(usize, usize, Stored)>,
    last_write: Option<(usize, usize)>,
    /// The latest clock on which `scrub` was high.
    last_scrub: Option<usize>,
    clocks_unready: usize,
    clocks_scrubbing: usize,
}

impl<'a> RamChecker<'a> {
    pub fn new(ram: &'a Ram, wiring: BareWiring) -> Self {
        let (allowance, latency) = (Allowance::new(ram.depth, &wiring), wiring.latency);
        Self { ram, wiring, allowance, run: None, latency, now: 0, writes: 0, has_compared: false }
    }

    fn after_reset(&self, is_cleared: bool) -> SinceReset<'a> {
        let BareWiring { is_generated, guaranteed_only, .. } = self.wiring;
        let grace = if is_generated { 0 } else { self.allowance.grace() };
        SinceReset {
            array: ArrayModel::new(self.ram, &self.wiring, is_cleared),
            schedule: is_generated
                .then(|| RamSchedule::new(self.ram.depth, self.allowance.latency)),
            scrubbed: None,
            reads: VecDeque::new(),
            reports: ReportMatcher::new(grace, !guaranteed_only),
            replaced: VecDeque::new(),
            last_write: None,
            last_scrub: None,
            clocks_unready: 0,
            clocks_scrubbing: 0,
        }
    }

    fn follow(
        &mut self,
        run: &mut SinceReset,
        ports: &Sample,
        coverage: &mut Coverage,
    ) -> Judgement {
        let Some(mut request) = Request::on(ports) else {
            return Err((Symptom::Unknown, "X or Z in a request".into()));
        };
        request.scrub &= self.ram.interface.has(Role::Scrub);
        let is_ready = self.check_ready(run, ports)?;
        match run.schedule.as_mut().and_then(|schedule| schedule.clock(&request)) {
            Some(ScrubStep::Reads(address)) => {
                run.scrubbed = run.array.get(address);
                let due = self.now + self.allowance.latency;
                self.owe(run, due, address, run.scrubbed.clone(), "the scrubber");
            }
            Some(ScrubStep::Finishes(address)) => {
                if let Some(word) = run.scrubbed.take().filter(|word| word.can_be_repaired()) {
                    // A read of this clock does not see the repair.
                    self.take_read(run, request.read.take(), coverage);
                    run.array.repair(address, &word);
                    coverage.repairs += 1;
                }
            }
            None => {}
        }
        let is_idle = request.read.is_none() && request.write.is_none();
        coverage.input_pauses += u64::from(is_idle);
        run.last_scrub = if request.scrub { Some(self.now) } else { run.last_scrub };
        run.clocks_scrubbing = if request.scrub && is_idle { run.clocks_scrubbing + 1 } else { 0 };
        if is_ready {
            self.take_read(run, request.read, coverage);
            request.write.iter().for_each(|write| self.take_write(run, write, coverage));
        }
        self.check_answer(run, ports, coverage)?;
        if run.clocks_scrubbing == self.allowance.pass {
            self.end_pass(run);
        }
        self.check_reports(run, ports)
    }

    fn check_ready(&self, run: &mut SinceReset, ports: &Sample) -> Judgement<bool> {
        let Some(is_ready) = ports[Role::InReady].first().copied().unwrap_or(Some(true)) else {
            return Err((Symptom::Unknown, "X or Z in ready".into()));
        };
        run.clocks_unready = if is_ready { 0 } else { run.clocks_unready + 1 };
        match &run.schedule {
            Some(schedule) if is_ready != (schedule.busy_clocks == 0) => {
                let level = if is_ready { "high" } else { "low" };
                Err((Symptom::Handshake, format!("ready is {level}, unlike the data sheet's")))
            }
            None if run.clocks_unready > self.allowance.patience => Err((
                Symptom::Hang,
                format!("ready has been low for {} clocks (see --patience)", run.clocks_unready),
            )),
            _ => Ok(is_ready),
        }
    }

    /// Says whether someone else's scrubber may have reached a word.
    fn may_be_scrubbed(&self, run: &SinceReset, word: &StoredWord) -> bool {
        !self.wiring.is_generated
            && run.last_scrub.is_some_and(|clock| clock + self.allowance.grace() >= word.written_at)
    }

    fn owe(
        &self,
        run: &mut SinceReset,
        due: usize,
        address: usize,
        word: Stored,
        met_by: &'static str,
    ) {
        let Some(word) = word.filter(|word| word.has_errors()) else { return };
        let is_optional = word.can_be_repaired() && self.may_be_scrubbed(run, &word);
        run.reports.owed.push_back(OwedReport { due, address, word, is_optional, met_by });
    }

    fn take_read(&self, run: &mut SinceReset, address: Option<usize>, coverage: &mut Coverage) {
        let Some(address) = address else { return };
        coverage.reads_behind_writes += u64::from(run.last_write == Some((self.now - 1, address)));
        run.reads.push_back((self.now, address, run.array.get(address)));
    }

    fn take_write(&mut self, run: &mut SinceReset, write: &WriteRequest, coverage: &mut Coverage) {
        let (address, old) = (write.address, run.array.get(write.address));
        // The writes that fill a RAM with no clearing are no words of the run.
        self.writes += u64::from(run.array.is_filled(address));
        coverage.back_to_back +=
            u64::from(run.last_write.is_some_and(|(clock, _)| clock + 1 == self.now));
        if write.is_partial() {
            coverage.partial_writes += 1;
            let due = self.now + 1 + self.latency.unwrap_or(0);
            self.owe(run, due, address, old.clone(), "a partial write");
        }
        if run.schedule.as_ref().is_some_and(|schedule| schedule.sweep == address) {
            coverage.overtaken_repairs +=
                u64::from(run.scrubbed.take().is_some_and(|word| word.can_be_repaired()));
        }
        run.array.write(write, self.now);
        run.last_write = Some((self.now, address));
        run.replaced.retain(|&(clock, ..)| clock + self.allowance.grace() >= self.now);
        run.replaced.extend(run.schedule.is_none().then_some((self.now, address, old)));
    }

    fn check_answer(
        &mut self,
        run: &mut SinceReset,
        ports: &Sample,
        coverage: &mut Coverage,
    ) -> Judgement {
        let age = run.reads.front().map(|&(clock, ..)| self.now - clock);
        if ports.is_high(Role::OutValid) {
            self.latency = self.latency.or(age);
        }
        let is_due = age.is_some() && age == self.latency;
        match ports[Role::OutValid].first() {
            Some(None) => return Err((Symptom::Unknown, "X or Z in read_valid".into())),
            Some(&Some(true)) if !is_due => {
                return Err((Symptom::Handshake, "read_valid is high, and no read is due".into()));
            }
            Some(&Some(false)) if is_due || age > Some(self.allowance.latency) => {
                let problem = format!(
                    "read_valid is low {} clocks after a read (see --latency)",
                    age.unwrap_or(0)
                );
                return Err((Symptom::Hang, problem));
            }
            _ => {}
        }
        let Some((_, address, word)) = is_due.then(|| run.reads.pop_front()).flatten() else {
            let mut flags =
                [Role::Corrected, Role::Failed].into_iter().filter(|_| self.wiring.is_generated);
            let stray = flags.find(|&port| number(&ports[port]) != Some(0));
            return stray.map_or(Ok(()), |port| {
                wrong(format!("{} is not zero without read_valid", port.name()))
            });
        };
        let Some(word) = word else { return Ok(()) };
        self.has_compared = true;
        coverage.count_word(0, word.result.status);
        self.judge(run, ports, address, word)
    }

    fn judge(
        &self,
        run: &mut SinceReset,
        ports: &Sample,
        address: usize,
        word: Rc<StoredWord>,
    ) -> Judgement {
        let Status { failed, corrected } = word.result.status;
        let bad_read = |how: &str| wrong(format!("the read of address {address} {how}"));
        let unknown = |port: &str| {
            Err((Symptom::Unknown, format!("X or Z in {port}, for the read of address {address}")))
        };
        match ports[Role::Failed].first() {
            Some(None) => return unknown("failed"),
            Some(&Some(true)) if !failed => {
                return bad_read("is flagged, though its word can be corrected");
            }
            Some(&Some(false)) if failed && word.is_merged => {
                return bad_read(
                    "is not flagged: a partial write has made an uncorrectable word valid",
                );
            }
            Some(&Some(false)) if failed => {
                return bad_read("is not flagged, though its word cannot be corrected");
            }
            _ => {}
        }
        match levels(&ports[Role::OutData]) {
            _ if word.is_vague => {}
            None => return unknown("read_data"),
            Some(data) if data != word.result.data => {
                let is_unwritten = word.written_at == 0 && !self.wiring.is_generated;
                let hint = if is_unwritten {
                    ", as nothing has written it (see --no-clearing)"
                } else {
                    ""
                };
                return bad_read(&format!(
                    "gives 0x{}, and should give 0x{}{hint}",
                    hex(&data),
                    hex(&word.result.data)
                ));
            }
            Some(_) => {}
        }
        if ports.has(Role::Corrected) && (!failed || self.wiring.is_generated) {
            let Some(count) = number(&ports[Role::Corrected]) else { return unknown("corrected") };
            let may_be_repaired = word.can_be_repaired() && self.may_be_scrubbed(run, &word);
            if count == 0 && may_be_repaired && !word.is_repaired.replace(true) {
                Self::owe_scrubbers_report(run, self.now, address, &word);
            }
            let (due, why) = match word.is_repaired.get() {
                true => (0, ", since the scrubber has had time to repair the word"),
                false => (corrected as u64, ""),
            };
            if count != due {
                return bad_read(&format!("counts {count} corrected, and should count {due}{why}"));
            }
        }
        if !word.is_repaired.get() {
            let is_optional =
                !ports.has(Role::Corrected) && !failed && self.may_be_scrubbed(run, &word);
            let owed = OwedReport { due: self.now, address, word, is_optional, met_by: "a read" };
            run.reports.owed.extend(owed.word.has_errors().then_some(owed));
        }
        Ok(())
    }

    fn owe_scrubbers_report(
        run: &mut SinceReset,
        due: usize,
        address: usize,
        word: &Rc<StoredWord>,
    ) {
        let owed = OwedReport {
            due,
            address,
            word: word.clone(),
            is_optional: false,
            met_by: "the scrubber",
        };
        run.reports.owed.extend((!word.was_reported.get()).then_some(owed));
    }

    /// Someone else's scrubber has had time for every word.
    fn end_pass(&self, run: &mut SinceReset) {
        for (address, word) in
            run.array.with_errors().into_iter().filter(|_| !self.wiring.is_generated)
        {
            word.is_repaired.set(word.can_be_repaired());
            Self::owe_scrubbers_report(run, self.now, address, &word);
        }
    }

    fn check_reports(&self, run: &mut SinceReset, ports: &Sample) -> Judgement {
        let has_unknown_words = self.wiring.no_clearing || !ports.has(Role::Reset);
        match ports[Role::ErrorValid].first() {
            None => {
                run.reports.owed.clear();
                return Ok(());
            }
            Some(None) if !has_unknown_words => {
                return Err((Symptom::Unknown, "X or Z in error_valid".into()));
            }
            Some(&Some(false))
                if self.wiring.is_generated && number(&ports[Role::ErrorFailed]) != Some(0) =>
            {
                return wrong("error_failed is not low without error_valid".into());
            }
            Some(_) => {}
        }
        let SinceReset { array, replaced, reports, last_scrub, .. } = run;
        let may_scrub = !self.wiring.is_generated && last_scrub.is_some();
        let scrubbed = |at: Option<usize>| {
            let present = match at {
                Some(address) => vec![(address, array.get(address))],
                None => array
                    .with_errors()
                    .into_iter()
                    .map(|(address, word)| (address, Some(word)))
                    .collect(),
            };
            let earlier = replaced.iter().map(|(_, address, word)| (*address, word.clone()));
            let all = present
                .into_iter()
                .chain(earlier.filter(|&(address, _)| at.is_none_or(|at| at == address)));
            all.filter(|(_, word)| may_scrub || word.is_none()).collect()
        };
        reports.clock(self.now, ports, scrubbed).map_or(Ok(()), wrong)
    }
}

impl CircuitChecker for RamChecker<'_> {
    fn clock(&mut self, ports: &Sample, coverage: &mut Coverage) -> Option<Mismatch> {
        self.now += 1;
        if self.now == 1 && !ports.has(Role::Reset) {
            self.run = Some(self.after_reset(false));
        }
        let verdict = if ports.is_high(Role::Reset) {
            coverage.resets +=
                u64::from(self.run.as_ref().is_some_and(|run| run.last_write.is_some()));
            self.run = Some(self.after_reset(!self.wiring.no_clearing));
            match self.wiring.is_generated && ports[Role::InReady] != [Some(false)] {
                true => Err((Symptom::Handshake, "ready is high during reset".into())),
                false => Ok(()),
            }
        } else if let Some(mut run) = self.run.take() {
            self.follow(&mut run, ports, coverage).map(|()| self.run = Some(run))
        } else {
            coverage.skipped_clocks += u64::from(self.writes > 0);
            Ok(())
        };
        verdict
            .err()
            .map(|(symptom, problem)| Mismatch::of(symptom, problem, 0, self.writes.max(1) - 1))
    }

    fn words(&self) -> u64 {
        self.writes
    }

    fn has_word_in_flight(&self) -> bool {
        self.run.as_ref().is_some_and(|run| !run.reads.is_empty())
    }

    fn has_compared(&self) -> bool {
        self.has_compared
    }

    fn unfinished(&self) -> Option<&'static str> {
        (!self.has_compared || self.has_word_in_flight())
            .then_some("its reads were not taken, or not answered")
    }
}
