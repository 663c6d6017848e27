//! The times at which a word is at each place in a pipeline.
//!
//! Counted in the clocks on which it moves, a pipeline takes each word through each place at a
//! fixed time. A [`Beat`] is such a time, with the flags that mark it. Generators pass beats
//! around and never see the numbers: the builder works out every delay from them.

use super::expr::Net;

/// The clocks on which a word is at some place. A pulse is a beat of one clock.
#[derive(Clone, Copy)]
pub(crate) struct Beat {
    pub valid: Net,
    /// This is high with `valid`, on the word's last clock here.
    pub last: Net,
    /// What `valid` will be on the next clock, where that is known.
    pub(super) soon: Option<Net>,
    pub(super) stream: usize,
    /// The clocks from the word's first input to its first clock here, when nothing pauses.
    pub(super) time: usize,
    pub(super) clocks: usize,
    /// The input's pauses are still in it, so only its last clock keeps to the time.
    pub(super) has_pauses: bool,
}

impl Beat {
    /// The pulse of its last clock.
    pub fn end(self) -> Self {
        let soon = self.soon.filter(|_| self.is_pulse());
        let time = self.time + self.clocks - 1;
        Self { valid: self.last, soon, time, clocks: 1, has_pauses: false, ..self }
    }

    pub fn is_pulse(self) -> bool {
        self.clocks == 1
    }

    /// Marks only some of its clocks as carrying anything.
    pub fn thinned(self, valid: Net) -> Self {
        Self { valid, soon: None, has_pauses: true, ..self }
    }

    /// A pulse that comes whether or not there is a word.
    pub fn on_every_clock(self) -> Self {
        Self { valid: Net::high(), last: Net::high(), ..self }
    }

    pub fn with<T>(self, value: T) -> Timed<T> {
        Timed { value, beat: self }
    }

    /// How many clocks it comes after another.
    pub fn after(self, earlier: Self) -> usize {
        self.time - earlier.time
    }

    /// The clocks from a word's first input to its first clock here.
    pub fn latency(self) -> usize {
        self.time
    }

    /// The clocks from its first here to its last, both counted.
    pub fn clocks(self) -> usize {
        self.clocks
    }
}

/// A value, with the clocks on which it is a word's.
#[derive(Clone, Copy)]
pub(crate) struct Timed<T> {
    pub value: T,
    pub beat: Beat,
}

impl<T> Timed<T> {
    /// Gives another value the same beat.
    pub fn with<U>(&self, value: U) -> Timed<U> {
        self.beat.with(value)
    }
}

/// One fact in the descriptor that travels with each word.
#[derive(Clone, Copy)]
pub(crate) struct Attribute(pub(super) usize);

#[derive(Default)]
pub(super) struct Timeline {
    pub streams: Vec<StreamTiming>,
    pub attributes: Vec<Carried>,
}

/// Words of one kind, one after another.
pub(super) struct StreamTiming {
    /// Its pipeline moves when all of these are high.
    pub conditions: Vec<Net>,
    /// The fewest clocks from the end of one word to the end of the next.
    pub period: usize,
    /// This is set if its words vary in length. Times are then those of the longest.
    pub elastic: Option<Elastic>,
    /// This is set if its words have waited their turn.
    pub backlog: Option<Backlog>,
    /// Every beat that has flags, so that none is built twice.
    pub beats: Vec<Beat>,
    /// The flag for the first clock of a beat, by that beat's `valid`.
    pub firsts: Vec<(Net, Net)>,
}

/// Words of any length up to `longest`. Each is a run of clocks, so its beats keep to the time
/// among themselves, but not with those of another stream.
#[derive(Clone, Copy)]
pub(super) struct Elastic {
    pub longest: usize,
    /// A pulse of another stream, from which each word starts a fixed time later.
    pub started_by: Option<Beat>,
}

/// The controls of the memories in which words wait their turn.
#[derive(Clone, Copy)]
pub(super) struct Backlog {
    /// A word is written at this pulse of the stream before.
    pub arrival: Beat,
    pub write_address: Net,
    pub read_address: Net,
    /// A word is read, and its pulse comes on the next clock.
    pub leaves: Net,
}

/// An attribute, with the registers that have carried it so far.
pub(super) struct Carried {
    pub name: String,
    pub meaning: String,
    /// The pulse at which it was attached.
    pub known_at: Beat,
    pub holdings: Vec<Holding>,
    /// Each has an elastic stream, the time at which a word starts there, and the signal that holds
    /// the attribute on all of that word's clocks.
    pub spans: Vec<(usize, usize, Net)>,
    /// What it has become, once its word has waited its turn.
    pub after_backlog: Option<Attribute>,
}

/// A signal that holds a word's attribute from one time to another, both counted.
#[derive(Clone, Copy)]
pub(super) struct Holding {
    pub value: Net,
    pub from: usize,
    pub until: usize,
}
