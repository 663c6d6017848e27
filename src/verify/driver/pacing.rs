//! The ways in which a stream is driven: its pauses, its long waits and its framing.

use crate::interface::{Role, Shape};
use crate::verify::contract::Contract;

/// It is no multiple of a power of two, so a counter that wraps does not come back to its start.
pub(super) const LONG_WAIT: usize = 4096 + 37;

/// The default has no pause, no reset but the first, and sound framing.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Pacing {
    /// All that is random about the stream follows from it.
    pub seed: u64,
    pub pauses: Pauses,
    /// The first block pauses going in, and each of its beats is stalled coming out. So even the
    /// shortest run has both, whatever the seed.
    pub halts_first: bool,
    /// The stream opens with those that the core can meet. Nothing else pauses until they are over.
    pub waits: &'static [Wait],
    pub framing: LastPattern,
    /// Inputs that carry nothing are low, and not junk.
    pub is_quiet: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Pauses {
    #[default]
    None,
    /// Both sides pause, and reset strikes in mid-word.
    Random,
    /// Both sides pause, and reset strikes after each word out.
    ManyResets,
    /// The sink is ready only once it has seen valid, as AXI4-Stream allows.
    ShySink,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum LastPattern {
    #[default]
    Sound,
    /// A core that has promised to count its beats gets words with no `tlast`.
    FewLasts,
    /// A core that keeps the framing rule also gets a misframed packet for about so many blocks.
    Slips { one_in: u32 },
}

impl Pacing {
    pub fn is_random(&self) -> bool {
        matches!(self.pauses, Pauses::Random | Pauses::ManyResets)
    }

    /// Says whether nothing pauses but for a long wait.
    pub fn is_steady(&self) -> bool {
        self.pauses == Pauses::None && !self.halts_first
    }

    /// Says after how many of a word's beats a long wait begins. Unless there is just one, some are left.
    pub(super) fn place_among(&self, beats: usize) -> usize {
        1 + (self.seed % (beats.max(2) - 1) as u64) as usize
    }
}

/// A wait that is far longer than any random pause. Only these fill a FIFO, or trip a timeout.
#[derive(Clone, Copy, Debug, PartialEq, strum::IntoStaticStr)]
pub(crate) enum Wait {
    /// The output stalls until a few words have backed up, and then reset strikes.
    #[strum(to_string = "a reset while the output is stalled")]
    FullReset,
    #[strum(to_string = "a long pause in mid-word")]
    Pause,
    #[strum(to_string = "a long pause between words")]
    Idle,
    /// Input is on offer throughout, unless the core has no way to refuse it.
    #[strum(to_string = "a long stall")]
    Stall,
}

impl Wait {
    /// The reset is first, since it would drop a word that another wait had spoilt.
    pub const ALL: &[Self] = &[Self::FullReset, Self::Pause, Self::Idle, Self::Stall];

    /// Says for how many clocks a beat is kept waiting at the output, if this is a stall.
    pub(super) fn stall_clocks(self, shape: &Shape) -> Option<usize> {
        let backlog = 4 * shape.beats_in().max(shape.beats_out()) + 16;
        match self {
            Self::FullReset => Some(backlog),
            Self::Stall => Some(LONG_WAIT + backlog),
            Self::Pause | Self::Idle => None,
        }
    }
}

/// No core can bear a long stall if its input cannot be stopped.
pub(super) fn can_stall_long(contract: &Contract) -> bool {
    contract.has(Role::OutReady) && !contract.takes_every_clock()
}

/// Lists for a report the long waits that such a core can meet, and that a run did not have.
#[cfg(feature = "cli")]
pub(crate) fn missed_waits(contract: &Contract, has_waited: bool) -> Vec<&'static str> {
    let missed = [
        ("long pause", !contract.takes_every_clock() && !has_waited),
        ("long stall", contract.has(Role::OutReady) && !(has_waited && can_stall_long(contract))),
    ];
    missed.into_iter().filter(|&(_, is_missed)| is_missed).map(|(name, _)| name).collect()
}
