//! What a run of `verify` found.

use super::{Answer, Coverage, Kind, Word};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mismatch {
    /// The word's number in the stimulus.
    pub index: u64,
    /// Counted from the start of the stream that the word was in.
    pub clock: u64,
    pub problem: String,
    pub word: Word,
    pub expected: Answer,
    /// Absent if the word never came out.
    pub got: Option<Answer>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Report {
    pub words: u64,
    /// A clock that many lanes run together is counted once.
    pub clocks: u64,
    /// Summed over the lanes that carried words.
    pub lane_clocks: u64,
    pub coverage: Coverage,
    /// Words of each [`Kind`].
    pub kinds: [u64; Kind::ALL.len()],
    pub mismatches: u64,
    /// The mismatch with the lowest word number.
    pub first: Option<Mismatch>,
}

impl Report {
    /// The order of merging makes no difference.
    pub fn merge(&mut self, other: Self) {
        self.words += other.words;
        self.clocks += other.clocks;
        self.lane_clocks += other.lane_clocks;
        self.coverage += other.coverage;
        self.kinds.iter_mut().zip(other.kinds).for_each(|(count, more)| *count += more);
        self.mismatches += other.mismatches;
        self.first =
            self.first.take().into_iter().chain(other.first).min_by_key(|mismatch| mismatch.index);
    }
}
