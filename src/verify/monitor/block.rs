//! Gathering the beats of a block into words, and holding those to the reference.

use itertools::Itertools;

use super::{Bit, Sample};
use crate::field::Symbol;
use crate::outline::{Role, Shape};
use crate::verify::{Answer, Coverage, Mismatch, Observed, Oracle, Symptom, Word};

/// The codeword and symbol number in each lane of a beat; `None` for a spare lane.
pub(super) type Lanes = [Option<(usize, usize)>];

/// The interleaved words of one packet, from its first beat in to its last beat out.
pub(super) struct Block {
    pub beats_in: usize,
    pub beats_out: usize,
    words: Vec<Passage>,
}

/// One word's way through the core.
#[derive(Clone)]
struct Passage {
    input: Word,
    /// A symbol that went in was X or Z, so there is no right answer.
    input_is_unknown: bool,
    output: Observed,
    status_is_unknown: bool,
    count_is_unknown: bool,
    /// Whether the count is that of `m_axis_tuser`, which must be 0 on failure.
    has_strict_count: bool,
    spare_lane_is_set: bool,
}

impl Block {
    pub fn new(shape: &Shape) -> Self {
        let passage = Passage {
            input: Word { symbols: vec![0; shape.symbols_in], erased: Vec::new() },
            input_is_unknown: false,
            output: Observed {
                symbols: vec![None; shape.symbols_out],
                failed: None,
                corrected: None,
            },
            status_is_unknown: false,
            count_is_unknown: false,
            has_strict_count: false,
            spare_lane_is_set: false,
        };
        Self { beats_in: 0, beats_out: 0, words: vec![passage; shape.depth] }
    }

    pub fn take_input(&mut self, lanes: &Lanes, sample: &Sample) {
        self.beats_in += 1;
        for (lane, (place, symbol)) in
            lanes.iter().zip(symbols(&sample[Role::InData], lanes)).enumerate()
        {
            let Some((word, index)) = *place else { continue };
            let word = &mut self.words[word];
            let erased = sample[Role::InErased].get(lane).map_or(Some(false), |&flag| flag);
            word.input.symbols[index] = symbol.unwrap_or(0);
            word.input_is_unknown |= symbol.is_none() || erased.is_none();
            if erased == Some(true) {
                word.input.erased.push(index);
            }
        }
    }

    pub fn take_output(&mut self, lanes: &Lanes, sample: &Sample) {
        self.beats_out += 1;
        for (place, symbol) in lanes.iter().zip(symbols(&sample[Role::OutData], lanes)) {
            let Some((word, index)) = *place else {
                self.words[0].spare_lane_is_set |= symbol != Some(0);
                continue;
            };
            let word = &mut self.words[word];
            word.output.symbols[index] = symbol;
            if index + 1 == word.output.symbols.len() {
                word.take_status(sample);
            }
        }
    }

    /// The first word and its right answer.
    pub fn case(&self, oracle: &Oracle) -> (Word, Answer) {
        let input = &self.words[0].input;
        (input.clone(), oracle.answer(input))
    }

    /// Counts the words, and returns what is wrong with them.
    pub fn judge(
        self,
        oracle: &Oracle,
        time: u64,
        first_word: u64,
        coverage: &mut Coverage,
    ) -> Vec<Mismatch> {
        let mismatch = |(passage, word): (Passage, u64)| {
            let expected = oracle.answer(&passage.input);
            coverage.count_word(&passage.input, expected.status);
            passage.fault(oracle, &expected).map(|(symptom, problem)| Mismatch {
                symptom,
                problem,
                time,
                word,
                case: (!passage.input_is_unknown).then_some((passage.input, expected)),
                got: Some(passage.output),
            })
        };
        self.words.into_iter().zip(first_word..).filter_map(mismatch).collect()
    }
}

impl Passage {
    fn take_status(&mut self, sample: &Sample) {
        let status = &sample[Role::OutStatus];
        let (flag, count) = status.split_at(status.len().min(1));
        self.has_strict_count = sample[Role::Corrected].is_empty();
        let count = if self.has_strict_count { count } else { &sample[Role::Corrected] };
        let flag = sample[Role::Failed].first().or(flag.first());
        self.output.failed = flag.copied().flatten();
        self.output.corrected = number(count).filter(|_| !count.is_empty());
        self.status_is_unknown = flag == Some(&None);
        self.count_is_unknown = count.contains(&None);
    }

    fn fault(&self, oracle: &Oracle, expected: &Answer) -> Option<(Symptom, String)> {
        let (got, status) = (&self.output, expected.status);
        let data_matters = !oracle.ignores_data(status);
        let count_matters = !status.failed || self.has_strict_count;
        let unknowns = [
            (self.input_is_unknown, "the word that went in"),
            (self.status_is_unknown, "the failure flag"),
            (self.count_is_unknown && count_matters, "the count"),
            (data_matters && got.symbols.contains(&None), "the word that came out"),
        ];
        if let Some((_, place)) = unknowns.iter().find(|(is_unknown, _)| *is_unknown) {
            return Some((Symptom::Unknown, format!("X or Z in {place}")));
        }

        let pairs = got.symbols.iter().zip(&expected.symbols);
        let wrong = pairs.filter(|&(&got, &expected)| got != Some(expected)).count();
        let problem = if got.failed == Some(!status.failed) {
            match status.failed {
                true => "an uncorrectable word was not flagged".into(),
                false => "a correctable word was flagged as failed".into(),
            }
        } else if data_matters && wrong > 0 && status.failed {
            "an uncorrectable word did not come out as it went in (--low-latency allows that)"
                .into()
        } else if data_matters && wrong > 0 {
            format!("the data is wrong in {}", crate::text::plural(wrong, "symbol"))
        } else if count_matters
            && got.corrected.is_some_and(|count| count != status.corrected as u64)
        {
            "the count of corrections is wrong".into()
        } else if data_matters && self.spare_lane_is_set {
            "a spare lane of the last beat is not zero".into()
        } else {
            return None;
        };
        Some((Symptom::WrongWord, problem))
    }
}

fn symbols(data: &[Bit], lanes: &Lanes) -> Vec<Option<Symbol>> {
    let symbols = data.chunks(data.len() / lanes.len());
    symbols.map(|bits| Some(number(bits)? as Symbol)).collect_vec()
}

fn number(bits: &[Bit]) -> Option<u64> {
    bits.iter().rev().try_fold(0, |number, &bit| Some(number << 1 | u64::from(bit?)))
}
