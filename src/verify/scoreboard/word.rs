//! Judging one word of one instance, and saying what is wrong with it.

use super::cases::{ExpectedWord, Unpacked};
use super::screen::FrameFaults;
use crate::field::Symbol;
use crate::interface::{Format, Role};
use crate::kind::check::{Bit, Frame, Observed, Symptom, number};
use crate::text::plural;
use crate::verify::contract::Contract;
use crate::verify::monitor::{OTHER_STATUS, OutputPacket};
use crate::verify::value::PinValue;

/// What a report calls each of [`OTHER_STATUS`].
const OTHER_STATUS_NAMES: [&str; 3] =
    ["the flag for a word with errors", "the count of errors", "the count of erasures"];

type Complaint = (Symptom, String);

/// A word that has come out, beside its right answer.
pub(crate) struct Judged {
    pub due: ExpectedWord,
    pub got: Observed,
    /// It is empty for a core with no port for the error values.
    pub errors: Vec<Option<Symbol>>,
    pub syndrome: Vec<Option<Symbol>>,
    pub problem: Option<Complaint>,
    /// Any answer at all would have done.
    pub is_unjudged: bool,
    /// The clocks from the first input of its block to the first output.
    pub latency: u64,
}

/// What else came with a word.
struct Circumstances {
    flag: Option<Bit>,
    count_is_unknown: bool,
    other_status: [Vec<Bit>; OTHER_STATUS.len()],
    wrong_port: Option<Role>,
    spare_lane_is_wrong: bool,
}

/// Judges some words of a packet, whose codewords should have `length` symbols each.
#[inline(always)]
pub(super) fn judge<V: PinValue<W>, const W: usize>(
    contract: &Contract,
    (frame, length): (Frame, usize),
    cases: Vec<ExpectedWord>,
    got: &OutputPacket<V>,
) -> Vec<Judged> {
    let (shape, faults) =
        (&contract.interface().shape, FrameFaults::find(contract, frame, length, got));
    let depth = shape.depth;
    let ports = [(&got.data, shape.output), (&got.errors, contract.lanes.error_format)];
    let [mut data, mut errors] = ports.map(|(planes, Format { symbol_bits: bits, .. })| {
        Unpacked::new(&planes[..planes.len().min(length * depth * bits)], bits)
    });
    let mut all = Vec::with_capacity(cases.len());
    for due @ ExpectedWord { place, .. } in cases {
        let (instance, codeword) = (place / depth, place % depth);
        let own = |bits: &[V]| Vec::from_iter(bits.iter().map(|bit| bit.in_instance(instance)));
        let (flag, count) = got.verdict(contract, codeword);
        let (flag, count) = (flag.map(|flag| flag.in_instance(instance)), own(count));
        let mut judged = Judged {
            due,
            got: Observed {
                symbols: data.symbols(place, depth),
                failed: flag.flatten(),
                corrected: number(&count).filter(|_| !count.is_empty()),
            },
            errors: errors.symbols(place, depth),
            syndrome: (got.syndrome.chunks(shape.input.symbol_bits))
                .map(|symbol| Some(number(&own(symbol))? as Symbol))
                .collect(),
            problem: None,
            is_unjudged: false,
            latency: 0,
        };
        let circumstances = Circumstances {
            flag,
            count_is_unknown: count.contains(&None),
            other_status: OTHER_STATUS.map(|port| own(got.status(contract, port, codeword))),
            wrong_port: faults.wrong_port(instance).filter(|_| codeword == 0),
            spare_lane_is_wrong: codeword == 0 && faults.spare.get(instance),
        };
        judged.decide(contract, &circumstances);
        all.push(judged);
    }
    all
}

impl Judged {
    fn decide(&mut self, contract: &Contract, with: &Circumstances) {
        let (spec, status) = (&contract.spec, self.due.answer.status);
        // A core may give error values alone.
        if self.got.symbols.is_empty() {
            self.got.symbols = self.mended(contract);
        }
        let must_flag = || spec.model.corrector().is_none_or(|own| own.must_flag(&self.due.word));
        (self.problem, self.is_unjudged) = match contract.protocol.guaranteed_only && status.failed
        {
            false => {
                let is_free = with.flag.is_none() && spec.ignores_data(&self.due.word, status);
                (self.find_problem(contract, with), is_free)
            }
            true if with.flag.is_some() && must_flag() => (self.wrong_flag(contract, with), false),
            true => (None, true),
        };
    }

    /// Gives what went in, with the error values added.
    fn mended(&self, contract: &Contract) -> Vec<Option<Symbol>> {
        let corrector = contract.spec.model.corrector();
        let received =
            corrector.map_or(self.due.word.symbols.clone(), |own| own.uncorrected(&self.due.word));
        received.iter().zip(&self.errors).map(|(symbol, error)| Some(symbol ^ (*error)?)).collect()
    }

    fn wrong_flag(&self, contract: &Contract, with: &Circumstances) -> Option<Complaint> {
        let has_failed = self.due.answer.status.failed;
        let Some(flag) = with.flag? else {
            return Some((Symptom::Unknown, "X or Z in the failure flag".into()));
        };
        let problem = match (has_failed, contract.interface().coding.corrects()) {
            (true, false) => "a packet that fails its check was not flagged",
            (false, false) => "a sound packet was flagged as failed",
            (true, true) => "an uncorrectable word was not flagged",
            (false, true) => "a correctable word was flagged as failed",
        };
        (flag != has_failed).then(|| (Symptom::WrongWord, problem.into()))
    }

    fn find_problem(&self, contract: &Contract, with: &Circumstances) -> Option<Complaint> {
        let (got, expected, status) = (&self.got, &self.due.answer, self.due.answer.status);
        let data_matters = !contract.spec.ignores_data(&self.due.word, status);
        // Only the count in `m_axis_tuser` must be 0 on failure.
        let count_matters = !status.failed || !contract.has(Role::Corrected);
        let flag_is_known = with.flag != Some(None);
        let unknowns = [
            (self.due.is_unknown, "the word that went in"),
            (with.count_is_unknown && count_matters && flag_is_known, "the count"),
            (
                data_matters && got.symbols.contains(&None) && flag_is_known,
                "the word that came out",
            ),
        ];
        if let Some((_, place)) = unknowns.iter().find(|(is_unknown, _)| *is_unknown) {
            return Some((Symptom::Unknown, format!("X or Z in {place}")));
        }
        if let Some(problem) = self.wrong_flag(contract, with) {
            return Some(problem);
        }
        let pairs = got.symbols.iter().zip(&expected.symbols);
        let wrong =
            pairs.filter(|&(&got, &expected)| data_matters && got != Some(expected)).count();
        let has_wrong_errors = || match expected.errors.is_empty() {
            true => self.mended(contract) != got.symbols,
            false => !self.errors.iter().copied().eq(expected.errors.iter().copied().map(Some)),
        };
        let problem = if wrong > 0 && status.failed && contract.interface().coding.corrects() {
            "an uncorrectable word did not come out as it went in (--low-latency allows that)"
                .into()
        } else if wrong > 0 {
            format!("the data is wrong in {}", plural(wrong, "symbol"))
        } else if count_matters
            && got.corrected.is_some_and(|count| count != status.corrected as u64)
        {
            "the count of corrections is wrong".into()
        } else if let Some(problem) = self.wrong_other_status(contract, with) {
            problem
        } else if data_matters && !self.errors.is_empty() && has_wrong_errors() {
            let port = contract.interface().port(Role::OutErrors);
            let name = port.map_or(Role::OutErrors.name(), |port| port.name);
            format!("{name} is not what was added to the word")
        } else if self.syndrome.iter().zip(&expected.syndrome).any(|(&got, &due)| got != Some(due))
        {
            "syndrome is not the word's".into()
        } else if let Some(port) = with.wrong_port {
            format!("{} is not the word's", port.name())
        } else if with.spare_lane_is_wrong && (data_matters || contract.is_generated()) {
            "a spare lane of the last beat is wrong".into()
        } else {
            return None;
        };
        Some((Symptom::WrongWord, problem))
    }

    fn wrong_other_status(&self, contract: &Contract, with: &Circumstances) -> Option<String> {
        if with.other_status.iter().all(Vec::is_empty) {
            return None;
        }
        let errors = contract.spec.model.corrector()?.count_errors(&self.due.word);
        let (erasures, failed) = (self.due.word.erased.len(), self.due.answer.status.failed);
        // Whether an erasure is an error is the core's own affair.
        let due = [
            (erasures == 0).then_some(usize::from(failed || errors > 0)),
            (!failed).then_some(errors),
            (!failed).then_some(erasures),
        ];
        itertools::izip!(OTHER_STATUS_NAMES, &with.other_status, due).find_map(
            |(name, bits, due)| {
                let (got, due) = (number(bits), due.filter(|_| !bits.is_empty())? as u64);
                let text = got.map_or("X".into(), |got| got.to_string());
                (got != Some(due)).then(|| format!("{name} is {text}, and should be {due}"))
            },
        )
    }
}
