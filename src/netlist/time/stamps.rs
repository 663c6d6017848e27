//! Addresses that stand for a time, for values that reach a memory out of step with their beats.

use super::counter::Sequence;
use crate::netlist::builder::Builder;
use crate::netlist::expr::Net;
use crate::netlist::timeline::{Beat, Timed};

/// A number for each clock at some place. It comes again only after so many clocks.
pub(crate) struct Stamps {
    sequence: Sequence,
    pub now: Timed<Net>,
}

impl Stamps {
    pub fn new(m: &mut Builder, name: &str, beat: Beat, clocks: usize) -> Self {
        let sequence = Sequence::new(clocks);
        let now = beat.with(m.moving(beat, |m| sequence.free_running(m, name, 0)));
        Self { sequence, now }
    }

    /// The stamps that the beats at a later place were given.
    pub fn at(&self, m: &mut Builder, name: &str, beat: Beat) -> Timed<Net> {
        let period = self.sequence.period();
        let first = (period - beat.after(self.now.beat) % period) % period;
        beat.with(m.moving(beat, |m| self.sequence.free_running(m, name, first)))
    }
}
