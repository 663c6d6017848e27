//! What the synchroniser's circuit gives, beat by beat.

use std::collections::VecDeque;

use super::plan::{FixedPlan, MOST_MISSES};
use crate::codec::{Chain, Codec, Emit, Packet};
use crate::error::Result;
use crate::field::Symbol;

#[derive(Clone)]
pub(super) struct FixedModel {
    plan: FixedPlan,
    /// A copy of the later stages, for their verdicts.
    judge: Chain,
    window: u128,
    lane: usize,
    frame: Option<FrameInHand>,
    is_locked: bool,
    lock_changes: usize,
    /// Whether each of the latest frames since a jump has failed, the oldest first.
    verdicts: VecDeque<bool>,
    failures: usize,
}

#[derive(Clone, Default)]
struct FrameInHand {
    /// The bits of a beat that follow its marker's last.
    shift: usize,
    is_inverted: bool,
    /// The markers in a row that were missing, up to its own.
    misses: usize,
    /// It comes out only if the next marker bears it out.
    is_doubtful: bool,
    beats: usize,
    bits: Vec<Symbol>,
    unlike_fill: usize,
    unlike_silence: usize,
}

impl FixedModel {
    pub fn new(plan: FixedPlan, judge: Chain) -> Self {
        Self {
            plan,
            judge,
            window: 0,
            lane: 0,
            frame: None,
            is_locked: false,
            lock_changes: 0,
            verdicts: VecDeque::new(),
            failures: 0,
        }
    }

    fn set_lock(&mut self, is_locked: bool) {
        self.lock_changes +=
            usize::from(std::mem::replace(&mut self.is_locked, is_locked) != is_locked);
    }

    /// Gives the polarity of a marker that has so many bits after it.
    fn marker_at(&self, shift: usize, tolerance: usize) -> Option<bool> {
        let found = self.plan.marker.find_in((self.window >> shift) as u64, tolerance);
        found.map(|found| found.is_inverted)
    }

    fn send(&mut self, bits: &[Symbol], emit: Emit) -> Result<()> {
        if self.plan.is_checked {
            self.verdicts.push_back(self.judge.answer(bits.to_vec().into())?.has_failed());
            let has_failed =
                self.verdicts.len() > self.plan.lag() && self.verdicts.pop_front() == Some(true);
            self.failures = if has_failed { self.failures + 1 } else { 0 };
        }
        emit(&mut bits.to_vec().into())
    }

    fn beat(&mut self, emit: Emit) -> Result<()> {
        let (plan, enough) = (self.plan, 1 << self.plan.fill_count_bits());
        let tolerance = match self.frame {
            Some(_) => plan.tolerance_to_take_over(),
            None => plan.marker.tolerance(),
        };
        let found = (0..plan.lanes)
            .rev()
            .find_map(|shift| Some((shift, self.marker_at(shift, tolerance)?)));
        let Some(mut frame) = self.frame.take() else {
            found.into_iter().for_each(|found| self.jump(found));
            return Ok(());
        };
        frame.beats += 1;
        let is_due = frame.beats == plan.period() / plan.lanes;
        let own = self.marker_at(frame.shift, plan.marker.tolerance()).filter(|_| is_due);
        if let Some(found) =
            found.filter(|_| own.is_none() && (is_due || frame.misses > 0 || self.failures >= 2))
        {
            self.jump(found);
            return Ok(());
        }
        if frame.bits.len() < plan.frame_bits {
            let bit = |lane| {
                (self.window >> (frame.shift + lane) & 1) as Symbol
                    ^ Symbol::from(frame.is_inverted)
            };
            frame.bits.extend((0..plan.lanes).rev().map(bit));
            if frame.bits.len() == plan.frame_bits {
                frame.is_doubtful |= plan.sequence.is_some() && frame.unlike_silence < enough;
                if !frame.is_doubtful {
                    self.send(&frame.bits, emit)?;
                }
            }
            frame.unlike_fill += (self.window & plan.fill_lags()).count_ones() as usize % 2;
            frame.unlike_silence += (self.window & 3).count_ones() as usize % 2;
        }
        if !is_due {
            self.frame = Some(frame);
            return Ok(());
        }

        let is_borne_out = own == Some(frame.is_inverted);
        let is_trusted = match frame.misses {
            0 => is_borne_out,
            _ => {
                frame.unlike_fill >= enough && (is_borne_out || (plan.is_checked && own.is_none()))
            }
        };
        if frame.is_doubtful && is_trusted {
            self.send(&frame.bits, emit)?;
        }
        let misses = if own.is_some() { 0 } else { frame.misses + 1 };
        self.set_lock(is_borne_out || (self.is_locked && misses <= MOST_MISSES));
        let (shift, is_inverted) = (frame.shift, own.unwrap_or(frame.is_inverted));
        let next = FrameInHand {
            shift,
            is_inverted,
            misses,
            is_doubtful: !is_borne_out,
            ..FrameInHand::default()
        };
        self.frame = (own.is_some() || self.is_locked).then_some(next);
        Ok(())
    }

    fn jump(&mut self, (shift, is_inverted): (usize, bool)) {
        self.set_lock(false);
        self.verdicts.clear();
        self.failures = 0;
        self.frame = Some(FrameInHand {
            shift,
            is_inverted,
            is_doubtful: !self.plan.is_checked,
            ..FrameInHand::default()
        });
    }
}

impl Codec for FixedModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        for &bit in &packet.symbols {
            self.window = self.window << 1 | u128::from(bit);
            self.lane = (self.lane + 1) % self.plan.lanes;
            if self.lane == 0 {
                self.beat(emit)?;
            }
        }
        Ok(())
    }

    fn lock_changes(&self) -> usize {
        self.lock_changes
    }
}
