//! Gathering the beats of a block into words, and holding those to the reference.

use super::{Bit, Sample};
use crate::field::Symbol;
use crate::outline::{Outline, Role, Shape};
use crate::verify::{Answer, Coverage, Frame, Mismatch, Observed, Oracle, Symptom, Word};

/// The interleaved words of one packet, from its first beat in to its last beat out.
pub(super) struct Block {
    pub beats_in: usize,
    pub beats_out: usize,
    /// It has all gone in.
    pub is_whole: bool,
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
    /// Empty for a core with no port for them.
    errors: Vec<Option<Symbol>>,
    /// A port that the frame decides, and that was wrong.
    wrong_port: Option<Role>,
}

impl Block {
    pub fn new(shape: &Shape, mode: usize, tag: u64) -> Self {
        let passage = Passage {
            input: Word { mode, tag, ..Word::default() },
            input_is_unknown: false,
            output: Observed { symbols: Vec::new(), failed: None, corrected: None },
            status_is_unknown: false,
            count_is_unknown: false,
            has_strict_count: false,
            spare_lane_is_set: false,
            errors: Vec::new(),
            wrong_port: None,
        };
        Self { beats_in: 0, beats_out: 0, is_whole: false, words: vec![passage; shape.depth] }
    }

    /// Until the block is whole, that of the longest word that it could be.
    pub fn frame(&self, outline: &Outline) -> Frame {
        let frame = self.words[0].input.frame();
        if self.is_whole {
            frame
        } else {
            Frame { symbols: outline.most_symbols_in(frame.mode), ..frame }
        }
    }

    /// A beat of so many symbols.
    pub fn take_input(&mut self, shape: &Shape, count: usize, sample: &Sample) {
        for (index, symbol) in symbols(shape, &sample[Role::InData]).take(count).enumerate() {
            let word = &mut self.words[(self.beats_in * shape.lanes + index) % shape.depth];
            let erased =
                sample[Role::InErased].get(shape.lane(index)).map_or(Some(false), |&flag| flag);
            word.input_is_unknown |= symbol.is_none() || erased.is_none();
            word.input.erased.extend((erased == Some(true)).then_some(word.input.symbols.len()));
            word.input.symbols.push(symbol.unwrap_or(0));
        }
        self.beats_in += 1;
    }

    pub fn take_output(&mut self, outline: &Outline, sample: &Sample) {
        let (shape, frame) = (&outline.shape, self.frame(outline));
        let length = frame.symbols_out(outline);
        let padded = length * shape.depth + frame.ones_after(outline);
        let mut errors = symbols(shape, &sample[Role::OutErrors]);
        for (symbol, place) in
            symbols(shape, &sample[Role::OutData]).zip(self.beats_out * shape.lanes..)
        {
            let error = errors.next();
            if place >= length * shape.depth {
                let is_right = symbol == Some((place < padded).into())
                    && error.is_none_or(|error| error == Some(0));
                // The usual CRC cores leave anything in the lanes that `tkeep` does not mark.
                self.words[0].spare_lane_is_set |= !is_right && !shape.is_endless;
                continue;
            }
            let word = &mut self.words[place % shape.depth];
            word.output.symbols.push(symbol);
            word.errors.extend(error);
            if word.output.symbols.len() == length {
                word.take_status(sample);
            }
        }
        let mut above = [Role::OutData, Role::OutErrors]
            .into_iter()
            .flat_map(|port| sample[port].iter().skip(shape.data_bits()));
        self.words[0].spare_lane_is_set |= above.any(|&bit| bit != Some(false));
        for role in [Role::OutKeep, Role::OutMode, Role::OutTag]
            .into_iter()
            .filter(|&role| !sample[role].is_empty())
        {
            let due = frame.port_out(outline, role, self.beats_out).unwrap_or_default();
            if !sample[role].iter().copied().eq(due.into_iter().map(Some)) {
                self.words[0].wrong_port.get_or_insert(role);
            }
        }
        self.beats_out += 1;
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
            coverage.count_word(
                passage.input.erased.len(),
                expected.status.failed,
                expected.status.corrected,
            );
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
        let data_matters = !oracle.ignores_data(&self.input, status);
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
                true if oracle.outline.crc().is_some() => {
                    "a packet that fails its check was not flagged".into()
                }
                false if oracle.outline.crc().is_some() => {
                    "a sound packet was flagged as failed".into()
                }
                true => "an uncorrectable word was not flagged".into(),
                false => "a correctable word was flagged as failed".into(),
            }
        } else if data_matters && wrong > 0 && status.failed && oracle.outline.crc().is_none() {
            "an uncorrectable word did not come out as it went in (--low-latency allows that)"
                .into()
        } else if data_matters && wrong > 0 {
            format!("the data is wrong in {}", crate::text::plural(wrong, "symbol"))
        } else if count_matters
            && got.corrected.is_some_and(|count| count != status.corrected as u64)
        {
            "the count of corrections is wrong".into()
        } else if data_matters
            && self.errors.iter().zip(&expected.errors).any(|(&got, &due)| got != Some(due))
        {
            "m_axis_errors is not what was added to the word".into()
        } else if let Some(port) = self.wrong_port {
            format!("{} is not the word's", port.name())
        } else if data_matters && self.spare_lane_is_set {
            "a spare lane of the last beat is not zero".into()
        } else {
            return None;
        };
        Some((Symptom::WrongWord, problem))
    }
}

/// Those of a port, in their order; none if the core lacks it.
pub(super) fn symbols<'a>(
    shape: &'a Shape,
    port: &'a [Bit],
) -> impl Iterator<Item = Option<Symbol>> + 'a {
    let lanes = (0..shape.lanes).filter(|_| !port.is_empty()).map(|index| shape.lane(index));
    lanes
        .map(|lane| Some(number(&port[lane * shape.symbol_bits..][..shape.symbol_bits])? as Symbol))
}

pub(super) fn number(bits: &[Bit]) -> Option<u64> {
    bits.iter().rev().try_fold(0, |number, &bit| Some(number << 1 | u64::from(bit?)))
}
