//! The scoreboard itself, which matches the packets that come out to those that went in.

use std::collections::VecDeque;

use itertools::Itertools;

use super::cases::{ExpectedWord, Models};
use super::screen::{FrameFaults, suspects};
use super::word::{Judged, judge};
use crate::interface::Role;
use crate::kind::check::{Answer, Mismatch, Symptom, Word};
use crate::sim::Instances;
use crate::verify::block::{Block, Numbering};
use crate::verify::contract::Contract;
use crate::verify::framing::Allowed;
use crate::verify::monitor::{Followed, Monitor, OutputPacket, Transaction, broken, violation};
use crate::verify::report::Report;
use crate::verify::value::{PinValue, not_as_due};

/// No packet that goes in is answered by so many.
const MOST_EARLY_PACKETS: usize = 1 << 16;

/// What is known of a packet from the side that sent it.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a, const W: usize> {
    pub numbering: Numbering,
    pub is_counted: bool,
    /// A trace has none.
    pub block: Option<&'a Block<W>>,
}

impl<const W: usize> Label<'_, W> {
    /// Counts its words that a report counts.
    fn counted(&self) -> u64 {
        u64::from(self.is_counted) * self.numbering.count as u64
    }
}

/// It gives the label of a packet by its number since reset, and the report so far.
pub(crate) type Labels<'a, 'b, const W: usize> = &'a dyn Fn(usize, &Report) -> Label<'b, W>;

pub(crate) struct Scoreboard<'a, V, const W: usize> {
    contract: &'a Contract,
    is_one_for_one: bool,
    models: Models<'a>,
    /// Each word goes through the model as soon as it is whole, since its state or the count of its
    /// answers is needed. Otherwise only suspects do.
    runs_every_word: bool,
    /// Each packet in flight that has been through the model has here the words of each answer still due.
    expected: VecDeque<VecDeque<Vec<ExpectedWord>>>,
    /// Packets that came out before the input that they answer had ended.
    early: VecDeque<OutputPacket<V>>,
    /// For each of those, the changes that `locked` had to make for the words before it.
    lock_changes: VecDeque<usize>,
    /// After broken framing, the places among the packets in flight that the next output may answer.
    candidates: Vec<usize>,
    /// The packets since reset that have been dealt with.
    pub packets_done: usize,
    /// The mismatches of the latest clock. Their times are for the caller to fill in.
    pub found: Vec<Mismatch>,
    /// If it is present, each word that is looked at is added to it.
    pub judged: Option<Vec<Judged>>,
}

impl<'a, V: PinValue<W>, const W: usize> Scoreboard<'a, V, W> {
    pub fn new(contract: &'a Contract) -> Self {
        Self {
            contract,
            is_one_for_one: contract.spec.kind.is_one_for_one(),
            models: Models::new(contract),
            runs_every_word: !contract.spec.is_predictable(),
            expected: VecDeque::new(),
            early: VecDeque::new(),
            lock_changes: VecDeque::new(),
            candidates: vec![0],
            packets_done: 0,
            found: Vec::new(),
            judged: None,
        }
    }

    pub fn reset(&mut self) {
        self.models.reset();
        self.forget_packets();
        self.packets_done = 0;
    }

    pub fn forget_packets(&mut self) {
        self.expected.clear();
        self.early.clear();
        self.lock_changes.clear();
        self.candidates = vec![0];
    }

    /// Takes what the monitor has seen on a clock, and judges none of it.
    #[inline(always)]
    pub fn pass_over(&mut self, monitor: &mut Monitor<V, W>) {
        if monitor.has_packet {
            self.packets_done = monitor.input.in_flight[0].number + 1;
            self.retire(monitor, 1);
        }
    }

    /// Takes what the monitor has seen on a clock.
    #[inline(always)]
    pub fn clock(
        &mut self,
        monitor: &mut Monitor<V, W>,
        labels: Labels<W>,
        report: &mut Report,
    ) -> Followed {
        if !monitor.has_packet && !self.has_new_input(monitor) {
            return Ok(());
        }
        self.contract.spec.simd.run(
            #[inline(always)]
            || {
                while self.has_new_input(monitor) {
                    let input = &monitor.input.in_flight[self.expected.len()];
                    // A model may count the codewords of a block, so it gets them all.
                    let depth = self.contract.interface().shape.depth;
                    let places =
                        0..labels(input.number, report).numbering.count.next_multiple_of(depth);
                    self.lock_changes.push_back(self.models.lock_changes());
                    let due = self.models.run(input, None, places);
                    report.unanswered +=
                        u64::from(due.is_empty()) * labels(input.number, report).counted();
                    self.expected.push_back(due.into());
                    if monitor.lock_changes > self.models.lock_changes() {
                        return broken("locked has changed more often than the reference's");
                    }
                }
                match () {
                    () if !self.is_one_for_one => self.match_in_order(monitor, labels, report),
                    () if !monitor.has_packet => Ok(()),
                    () if monitor.is_in_doubt() => self.match_in_doubt(monitor, labels, report),
                    () => self.match_next(monitor, labels, report),
                }
            },
        )
    }

    #[inline(always)]
    fn has_new_input(&self, monitor: &Monitor<V, W>) -> bool {
        let next = || monitor.input.in_flight.get(self.expected.len());
        self.runs_every_word && next().is_some_and(|input| input.is_whole)
    }

    /// Gives an instance's first word in a packet and its right answer, if it has all gone in soundly.
    pub fn case_of(
        &mut self,
        monitor: &Monitor<V, W>,
        label: Label<W>,
        instance: usize,
    ) -> Option<(Word, Answer)> {
        let input = monitor.input.in_flight.front()?;
        let place = instance * self.contract.interface().shape.depth;
        let is_sound = input.is_whole && input.allowed == Allowed::RIGHT;
        let cases = is_sound.then(|| self.cases(0, input, label.block, [place].into_iter()))?;
        cases.into_iter().find(|case| case.place == place).map(|case| (case.word, case.answer))
    }

    /// Gives the cases of the next answer to the packet in flight at `index`, with those at `places` among them.
    #[inline(always)]
    fn cases(
        &mut self,
        index: usize,
        input: &Transaction<V>,
        sent: Option<&Block<W>>,
        places: impl Iterator<Item = usize>,
    ) -> Vec<ExpectedWord> {
        match self.runs_every_word {
            true => self.expected.get(index).and_then(|due| due.front()).cloned(),
            false => self.models.run(input, sent, places).pop(),
        }
        .unwrap_or_default()
    }

    /// Judges the packet as the answer to the first in flight.
    #[inline(always)]
    fn match_next(
        &mut self,
        monitor: &mut Monitor<V, W>,
        labels: Labels<W>,
        report: &mut Report,
    ) -> Followed {
        let (contract, input, got) = (self.contract, &monitor.input.in_flight[0], &monitor.packet);
        let (label, depth) = (labels(input.number, report), contract.interface().shape.depth);
        let predicted = label.block.and_then(|block| Some((block, block.prediction.as_ref()?)));
        let cases = if !input.allowed.right {
            check_spoilt(contract, input, got)?;
            Vec::new()
        } else if let Some(due) = self.expected.front_mut() {
            due.pop_front().unwrap_or_default()
        } else {
            let predicted = predicted.filter(|_| self.judged.is_none());
            let suspects =
                predicted.map_or(Instances::ONES, |sent| suspects(contract, sent, input, got));
            let places = suspects
                .high_instances()
                .flat_map(|instance| instance * depth..(instance + 1) * depth);
            let mut places = places.take_while(|&place| place < label.numbering.count).peekable();
            if places.peek().is_some() {
                self.cases(0, input, label.block, places)
            } else {
                Vec::new()
            }
        };
        if !cases.is_empty() {
            let length = input.frame.symbols_out(contract.interface());
            let judged = judge(contract, (input.frame, length), cases, got);
            self.record(judged, got.start_clock - input.start_clock, label, report);
        }
        self.count(input, label, report);
        self.retire(monitor, 1);
        Ok(())
    }

    /// Judges packets of any number and length, each against the next answer that the model has given.
    fn match_in_order(
        &mut self,
        monitor: &mut Monitor<V, W>,
        labels: Labels<W>,
        report: &mut Report,
    ) -> Followed {
        if monitor.has_packet {
            self.early.push_back(std::mem::take(&mut monitor.packet));
        }
        while let Some(due) = self.expected.front_mut() {
            let input = &monitor.input.in_flight[0];
            let label = labels(input.number, report);
            let Some(length) = due.front().map(|cases| cases[0].answer.symbols.len()) else {
                self.count(input, label, report);
                self.retire(monitor, 1);
                continue;
            };
            let Some(got) = self.early.pop_front() else { break };
            check_length(self.contract, length, &got)?;
            // It runs ahead of the output by an amount that depends on the stalls, so only its order is known.
            if self.contract.has(Role::Locked) && monitor.lock_changes < self.lock_changes[0] {
                return broken("locked has not changed as the reference's did before this frame");
            }
            report.coverage.answers += label.counted();
            let cases = due.pop_front().unwrap_or_default();
            let judged = judge(self.contract, (input.frame, length), cases, &got);
            self.record(judged, got.start_clock.saturating_sub(input.start_clock), label, report);
        }
        let is_idle = monitor.input.in_flight.is_empty() && !monitor.is_refusing;
        let most_early = if is_idle { 0 } else { MOST_EARLY_PACKETS };
        match self.early.len() > most_early {
            true => broken("a packet came out that the reference does not give"),
            false => Ok(()),
        }
    }

    /// A core may send nothing for the word after a slip, and a packet does not say which word it
    /// answers. So every way of matching them is kept, until a later packet rules it out.
    #[cold]
    fn match_in_doubt(
        &mut self,
        monitor: &mut Monitor<V, W>,
        labels: Labels<W>,
        report: &mut Report,
    ) -> Followed {
        let in_flight = &monitor.input.in_flight;
        let whole = in_flight.iter().take_while(|input| input.is_whole).count();
        let within_reach = |&first: &usize| {
            (first..whole).take_while_inclusive(|&index| in_flight[index].allowed.missing)
        };
        let reachable =
            self.candidates.iter().flat_map(within_reach).sorted().dedup().collect_vec();
        let mut tried = Vec::new();
        for index in reachable {
            let places = 0..labels(in_flight[index].number, report).numbering.count;
            tried.push((
                index,
                self.try_as_answer(index, &in_flight[index], places, &monitor.packet),
            ));
        }
        let matched =
            tried.iter().filter(|(_, fit)| fit.is_ok()).map(|&(index, _)| index).collect_vec();
        let (passed, retired, outcome) = match (matched.first().zip(matched.last()), tried.pop()) {
            (Some((&first, &last)), _) => (last + 1, first + 1, Ok(())),
            (None, Some((last, fault))) => (last, last, fault),
            (None, None) => return broken("a word came out whole before it had all gone in"),
        };
        self.candidates = matched.iter().map(|index| index + 1 - retired).collect();
        for input in
            monitor.input.in_flight.iter_mut().take(passed).filter(|input| !input.is_passed)
        {
            let label = labels(input.number, report);
            self.count(input, label, report);
            report.unjudged += u64::from(input.allowed.missing) * label.counted();
            input.is_passed = true;
        }
        self.retire(monitor, retired);
        outcome
    }

    /// Says what is wrong with a packet as the answer to one in flight, after broken framing.
    fn try_as_answer(
        &mut self,
        index: usize,
        input: &Transaction<V>,
        places: impl Iterator<Item = usize>,
        got: &OutputPacket<V>,
    ) -> Followed {
        let (contract, allowed) = (self.contract, input.allowed);
        if allowed.spoilt && unflagged(contract, got).is_zero() {
            return Ok(());
        }
        if !allowed.right {
            return not_flagged(allowed, 0);
        }
        let length = input.frame.symbols_out(contract.interface());
        let fault = check_length(contract, length, got).and_then(|()| {
            let judged =
                judge(contract, (input.frame, length), self.cases(index, input, None, places), got);
            let mut problems = judged.into_iter().filter_map(|word| word.problem);
            problems.next().map_or(Ok(()), |(symptom, problem)| violation(symptom, problem, 0))
        });
        fault.map_err(|mut fault| {
            fault.problem += ", after broken framing";
            fault
        })
    }

    fn record(&mut self, words: Vec<Judged>, latency: u64, label: Label<W>, report: &mut Report) {
        let is_predicted = label.block.is_some_and(|block| block.prediction.is_some());
        for word in words.into_iter().filter(|word| word.due.place < label.numbering.count) {
            let due = &word.due;
            if label.is_counted {
                report.unjudged += u64::from(word.is_unjudged);
                if !is_predicted {
                    report.coverage.count_word(due.word.erased.len(), due.answer.status);
                }
            }
            if let Some((symptom, problem)) = word.problem.clone() {
                self.found.push(Mismatch {
                    case: (!due.is_unknown).then(|| (due.word.clone(), due.answer.clone())),
                    got: Some(word.got.clone()),
                    ..Mismatch::of(symptom, problem, 0, label.numbering.first + due.place as u64)
                });
            }
            if let Some(judged) = &mut self.judged {
                judged.push(Judged { latency, ..word });
            }
        }
    }

    /// Counts the words of a packet that has been dealt with.
    #[inline(always)]
    fn count(&mut self, input: &Transaction<V>, label: Label<W>, report: &mut Report) {
        self.packets_done = input.number + 1;
        if !label.is_counted {
            return;
        }
        report.words += label.numbering.count as u64;
        let Some(block) = label.block else { return };
        report.kinds.iter_mut().zip(block.kinds).for_each(|(count, more)| *count += more);
        block.prediction.iter().for_each(|predicted| report.coverage += predicted.coverage);
    }

    #[inline(always)]
    fn retire(&mut self, monitor: &mut Monitor<V, W>, packets: usize) {
        monitor.input.spare.extend(monitor.input.in_flight.drain(..packets));
        self.lock_changes.drain(..packets.min(self.expected.len()));
        self.expected.drain(..packets.min(self.expected.len()));
    }
}

fn check_length<V>(contract: &Contract, length: usize, got: &OutputPacket<V>) -> Followed {
    let shape = &contract.interface().shape;
    match shape.output.beats(length * shape.depth) {
        due if due == got.beats => Ok(()),
        due => broken(&format!("m_axis_tlast is high on beat {} of {due}", got.beats)),
    }
}

/// Gives the instances in which a codeword lacks its failure flag. An encoder has none to give.
fn unflagged<V: PinValue<W>, const W: usize>(
    contract: &Contract,
    got: &OutputPacket<V>,
) -> Instances<W> {
    let of_codeword = |codeword| {
        let (flag, count) = got.verdict(contract, codeword);
        let count = if contract.is_generated() { count } else { &[] };
        not_as_due(flag.as_slice(), |_| Instances::ONES) | not_as_due(count, |_| Instances::ZERO)
    };
    (0..contract.interface().shape.depth)
        .map(of_codeword)
        .fold(Instances::ZERO, |any, own| any | own)
}

fn not_flagged(allowed: Allowed, instance: usize) -> Followed {
    let word = if allowed.has_slipped { "s_axis_tlast inside it" } else { "no s_axis_tlast" };
    violation(Symptom::WrongWord, format!("a word with {word} was not flagged"), instance)
}

/// One of our cores answers a misframed word with any data, but with its flag and its sideband.
#[cold]
fn check_spoilt<V: PinValue<W>, const W: usize>(
    contract: &Contract,
    input: &Transaction<V>,
    got: &OutputPacket<V>,
) -> Followed {
    if let Some(instance) = unflagged(contract, got).first_high() {
        return not_flagged(input.allowed, instance);
    }
    let length = input.frame.symbols_out(contract.interface());
    let faults = FrameFaults::find(contract, input.frame, length, got);
    let padding = not_as_due(&got.padding, |_| Instances::ZERO);
    let Some(instance) = (faults.in_sideband() | padding).first_high() else { return Ok(()) };
    let port = faults.wrong_port(instance).map_or("the padding", |port| port.name());
    violation(Symptom::WrongWord, format!("{port} of a misframed word is wrong"), instance)
}
