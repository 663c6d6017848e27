//! Judging any core by what is seen on its ports, whoever wrote it and whatever simulated it.

mod block;
mod map;
mod watch;

pub(crate) use map::{Connection, Mapping, PortMap, Sample};
pub(crate) use watch::{Monitor, default_patience};

use super::{Answer, Coverage, Word};
use crate::field::Symbol;

/// A bit of a four-state simulation: `None` is X or Z.
pub(crate) type Bit = Option<bool>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    WrongWord,
    Hang,
    Unknown,
    Handshake,
}

impl Fault {
    pub fn name(self) -> &'static str {
        match self {
            Self::WrongWord => "wrong word",
            Self::Hang => "hang",
            Self::Unknown => "unknown value",
            Self::Handshake => "broken handshake",
        }
    }
}

/// Something that a core did wrong.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub fault: Fault,
    pub problem: String,
    /// Of the clock edge on which it was seen.
    pub time: u64,
    /// The number of the word that was due to come out.
    pub word: u64,
    /// That word and its right answer, if it had all gone in.
    pub case: Option<(Word, Answer)>,
    pub got: Option<Observed>,
}

/// A word as it came out. What is unknown, or has no port, is `None`.
#[derive(Clone, Debug)]
pub(crate) struct Observed {
    pub symbols: Vec<Option<Symbol>>,
    pub failed: Option<bool>,
    pub corrected: Option<u64>,
}

/// What a monitor has seen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub clocks: u64,
    /// Words that came out whole.
    pub words: u64,
    pub findings: u64,
    pub coverage: Coverage,
    /// Clocks on which `s_axis_tready` was high during reset.
    pub ready_in_reset: u64,
    /// Words that were in flight when reset struck.
    pub dropped: u64,
    /// Clocks that could not be judged, between a fault that lost the count of beats and the next reset.
    pub skipped_clocks: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.clocks += other.clocks;
        self.words += other.words;
        self.findings += other.findings;
        self.coverage += other.coverage;
        self.ready_in_reset += other.ready_in_reset;
        self.dropped += other.dropped;
        self.skipped_clocks += other.skipped_clocks;
    }
}
