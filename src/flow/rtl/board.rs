//! From what a driver does on each clock to the levels of a core's inputs.

use crate::outline::{Outline, Role};
use crate::verify::Beat;
use crate::verify::monitor::{Connection, Pins, Setup, Wiring};

/// What our ports carry on one clock.
#[derive(Clone, Copy, Default)]
pub(super) struct Cue {
    pub reset: bool,
    /// Also `enable`.
    pub valid: bool,
    /// Also `first` and `load`.
    pub starts: bool,
    /// It is a packet's last beat, after any parity slots.
    pub ends: bool,
    pub ready: bool,
    /// Its number among the driver's.
    pub beat: usize,
    /// The beat is inverted, and a core must not take it.
    pub is_junk: bool,
    pub has_wrong_last: bool,
}

/// What a core has shown on the outputs that a driver answers.
#[derive(Clone, Copy, Default)]
pub(super) struct Feedback {
    pub in_ready: bool,
    pub out_valid: bool,
    /// The words that have come out whole.
    pub words: usize,
}

/// Decides what goes into a core. Asking a simulator on every clock would be slow, so a driver
/// plans ahead as if the feedback stayed the same, and is then told how far that was true.
pub(super) trait Planner {
    fn beats(&self) -> &[Beat];

    /// The outputs that it answers at once.
    fn watches(&self) -> Vec<Role>;

    /// At most so many clocks; none at the end.
    fn plan(&mut self, clocks: usize) -> Vec<Cue>;

    /// So many clocks of the plan were played, and the last of them showed this.
    fn commit(&mut self, clocks: usize, feedback: Feedback);
}

pub(super) struct Board<'a> {
    outline: &'a Outline,
    wiring: &'a Wiring,
    /// The ties, and zeros.
    resting: Vec<bool>,
    /// The clocks by which every pin is held back, so that the earliest can be early.
    lead: i64,
    played: Vec<Cue>,
}

impl<'a> Board<'a> {
    pub fn new(outline: &'a Outline, setup: &Setup, wiring: &'a Wiring, pins: &Pins) -> Self {
        let mut resting = vec![false; pins.input_bits()];
        for tie in &setup.ties {
            let place = pins.place(&tie.name).unwrap_or_default();
            resting[place].iter_mut().zip(0..).for_each(|(level, bit)| *level = tie.value.bit(bit));
        }
        let lead = wiring.inputs().map(|found| -found.signal.shift).fold(0, i64::max);
        Self { outline, wiring, resting, lead, played: Vec::new() }
    }

    /// The inputs for each of the next clocks, with each clock pin at its level before the edge.
    pub fn levels(&self, plan: &[Cue], beats: &[Beat]) -> Vec<bool> {
        let mut levels = self.resting.repeat(plan.len());
        for (now, line) in (self.played.len()..).zip(levels.chunks_mut(self.resting.len())) {
            for connection in self.wiring.inputs() {
                // The sink does not wait for the source's early signals.
                let delay = if connection.port.role == Role::OutReady {
                    0
                } else {
                    self.lead + connection.signal.shift
                };
                let cue = match now.checked_sub(delay as usize) {
                    Some(then) => self
                        .played
                        .get(then)
                        .copied()
                        .unwrap_or_else(|| plan[then - self.played.len()]),
                    None => Cue { reset: true, is_junk: true, ..Cue::default() },
                };
                self.drive(connection, cue, &beats[cue.beat], line);
            }
        }
        levels
    }

    pub fn commit(&mut self, played: &[Cue]) {
        self.played.extend(played);
    }

    fn drive(&self, connection: &Connection, cue: Cue, beat: &Beat, line: &mut [bool]) {
        let (role, taps, shape) = (connection.port.role, &connection.terms[0], &self.outline.shape);
        let bits =
            beat.iter().find(|value| value.role == role).map_or(&[][..], |value| &value.bits);
        // A port that is narrower than a beat lies at its first lane.
        let skipped = if shape.msb_first { bits.len().saturating_sub(taps.len()) } else { 0 };
        for (bit, tap) in
            taps.iter().enumerate().filter_map(|(bit, tap)| Some((bit, tap.as_ref()?)))
        {
            let level = match role {
                Role::Clock => false,
                Role::Reset => cue.reset,
                Role::InValid | Role::Enable => cue.valid,
                Role::InStart | Role::First | Role::Load => cue.starts,
                Role::InEnd => cue.ends,
                Role::OutReady => cue.ready,
                Role::InLast => cue.valid && bits[0] != cue.has_wrong_last,
                _ => bits[skipped + bit] != cue.is_junk,
            };
            line[tap.bit] = level != tap.inverted;
        }
    }
}
