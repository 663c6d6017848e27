//! When a RAM is ready and what its scrubber does, as its data sheet gives them. No data has a part in that.

use super::request::Request;
use crate::kind::check::BareWiring;

#[derive(Clone)]
pub(super) struct RamSchedule {
    depth: usize,
    latency: usize,
    /// The clocks until `ready` is high.
    pub busy_clocks: usize,
    /// The scrubber is at this address.
    pub sweep: usize,
    /// It has read that word, and may be done with it after so many clocks.
    scrub_clocks: Option<usize>,
}

/// What the scrubber does on a clock, and at which address.
pub(super) enum ScrubStep {
    Reads(usize),
    Finishes(usize),
}

impl RamSchedule {
    /// Gives the state after a reset.
    pub fn new(depth: usize, latency: usize) -> Self {
        Self { depth, latency, busy_clocks: depth, sweep: 0, scrub_clocks: None }
    }

    pub fn clock(&mut self, request: &Request) -> Option<ScrubStep> {
        let (is_ready, address) = (self.busy_clocks == 0, self.sweep);
        self.busy_clocks = match &request.write {
            Some(write) if is_ready && write.is_partial() => self.latency + 1,
            _ => self.busy_clocks.saturating_sub(1),
        };
        match self.scrub_clocks {
            None if is_ready && request.scrub && request.read.is_none() => {
                self.scrub_clocks = Some(self.latency);
                Some(ScrubStep::Reads(address))
            }
            Some(0) if is_ready && request.write.is_none() => {
                (self.scrub_clocks, self.sweep) = (None, (address + 1) % self.depth);
                Some(ScrubStep::Finishes(address))
            }
            clocks => {
                self.scrub_clocks = clocks.map(|clocks| clocks.saturating_sub(1));
                None
            }
        }
    }
}

/// The times that someone else's RAM is allowed.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// This is a bound, unless it was given.
    pub latency: usize,
    /// The clocks for which `ready` may be low.
    pub patience: usize,
    /// The idle clocks in which a scrubber must have been through every word.
    pub pass: usize,
}

impl Allowance {
    pub fn new(depth: usize, wiring: &BareWiring) -> Self {
        let latency = wiring.latency.unwrap_or(16);
        let for_a_word = wiring.latency.unwrap_or(8) + 8;
        Self {
            latency,
            patience: wiring.patience.unwrap_or(depth + 2 * latency + 64),
            pass: (depth + 2) * for_a_word,
        }
    }

    /// Gives the clocks by which a report may be early or late.
    pub fn grace(self) -> usize {
        2 * self.latency + 8
    }
}
