//! Finding frames of one length in software.
//!
//! A frame that passes the link's checks may still be wrong, since a cyclic code also passes a codeword that is
//! inverted or shifted by some bytes. So the markers around a frame must agree with it too.

use std::ops::Range;

use super::super::pattern::Sighting;
use super::super::recording::ReceivedBits;
use super::plan::{FixedPlan, MOST_MISSES};
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::kind::link::Place;

/// Strong checks allow a marker more wrong bits, while noise passes both no more often than this, in bits.
const RARITY_OF_A_GOOD_FRAME: f64 = 48.0;

/// A recording ends with a frame if no more bits follow than pad a byte and a pattern.
const PADDING: usize = 24;

/// Without checks, a marker that is within so many bits of its place shows a slip.
const LONGEST_SLIP: usize = 64;

/// An exact marker of so many bits is no accident.
const CONVINCING_BITS: usize = 32;

#[derive(Clone)]
pub(crate) struct FixedDeframer {
    plan: FixedPlan,
    tolerance: usize,
    symbol_bits: usize,
    /// A codeword that is shifted by more bits than this is beyond correction.
    reach: usize,
    decoders: Chain,
    recording: ReceivedBits,
    /// No marker before this place is still to be tried.
    from: usize,
    lock: Option<Lock>,
    /// These frames had no marker and failed. They are reported only if the lock turns out to have held.
    held: Vec<TriedFrame>,
}

#[derive(Clone, Copy)]
struct Lock {
    due: usize,
    is_inverted: bool,
    /// A frame has come out at this spacing.
    is_proven: bool,
    misses: usize,
}

#[derive(Clone)]
struct TriedFrame {
    at: usize,
    is_inverted: bool,
    /// It has been through the decoders if the link is checked.
    frame: Packet,
}

impl TriedFrame {
    fn failing_if(mut self, fails: bool, reason: &'static str) -> Self {
        if fails && self.passes() {
            self.frame.statuses = vec![WordStatus::failing_if(true, reason)];
        }
        self
    }

    fn passes(&self) -> bool {
        !self.frame.has_failed()
    }
}

impl FixedDeframer {
    pub fn new(plan: FixedPlan, place: &Place, decoders: Chain) -> Self {
        let (marker, check) = (plan.marker, place.detection_bits());
        let is_safe = |&errors: &usize| {
            plan.is_checked && marker.rarity(errors) + check >= RARITY_OF_A_GOOD_FRAME
        };
        let parity = plan.frame_bits - place.message_bits.unwrap_or(0);
        Self {
            plan,
            tolerance: (marker.tolerance()..=marker.length / 6)
                .rfind(is_safe)
                .unwrap_or(marker.tolerance()),
            symbol_bits: place.symbol_bits,
            reach: (parity / 2 + marker.length).max(LONGEST_SLIP).min(plan.period() / 2),
            decoders,
            recording: ReceivedBits::default(),
            from: 0,
            lock: None,
            held: Vec::new(),
        }
    }

    fn marker_at(&self, place: usize) -> Option<Sighting> {
        self.recording.find_at(self.plan.marker, self.tolerance, place)
    }

    fn polarity_at(&self, place: usize) -> Option<bool> {
        self.marker_at(place).map(|marker| marker.is_inverted)
    }

    /// Lists the markers whose frames are whole.
    fn markers(&self, places: Range<usize>) -> Vec<(usize, Sighting)> {
        let end = places.end.min((self.recording.end() + 1).saturating_sub(self.plan.period()));
        self.recording.find(self.plan.marker, self.tolerance, places.start..end).collect()
    }

    fn frame(&self, at: usize, is_inverted: bool) -> Packet {
        self.recording.frame(
            at,
            at + self.plan.marker.length..at + self.plan.period(),
            is_inverted,
            self.symbol_bits,
        )
    }

    /// Counts the corrections in a frame, which are endless if it fails.
    fn cost(&mut self, frame: Packet) -> Result<usize> {
        let frame = self.decoders.answer(frame)?;
        Ok(if frame.has_failed() { usize::MAX } else { frame.corrected() })
    }

    /// Says whether so few bits of a frame break a rule that it is fill. `lags` are the rule's terms.
    fn follows(&self, at: usize, lags: u128) -> bool {
        let bits = self.recording.bits(at + self.plan.marker.length..at + self.plan.period());
        let windows = bits.iter().scan(0_u128, |window, &bit| {
            *window = *window << 1 | u128::from(bit);
            Some(*window)
        });
        windows.filter(|window| (window & lags).count_ones() % 2 == 1).count() < bits.len() / 16
    }

    /// Says whether a marker some whole bytes away has a frame that decodes better than the one at `place`.
    fn has_rival(&mut self, place: usize, is_inverted: bool, may_be_late: bool) -> Result<bool> {
        let around =
            place.saturating_sub(self.reach)..place + if may_be_late { self.reach } else { 0 };
        for (other, marker) in self.markers(around) {
            if other != place && other.abs_diff(place) % 8 == 0 && marker.is_inverted == is_inverted
            {
                let is_there = !self.markers(place..place + 1).is_empty();
                let own =
                    if is_there { self.cost(self.frame(place, is_inverted))? } else { usize::MAX };
                if self.cost(self.frame(other, is_inverted))? < own {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Judges the frame at a place. With `is_on_grid`, the frame before it ended there.
    fn judge(&mut self, at: usize, is_inverted: bool, is_on_grid: bool) -> Result<TriedFrame> {
        let (plan, own) =
            (self.plan, self.marker_at(at).filter(|own| own.is_inverted == is_inverted));
        let (end, next) = (at + plan.period(), self.marker_at(at + plan.period()));
        let is_borne_out = next.is_some_and(|next| next.is_inverted == is_inverted);
        let is_last = self.recording.end() <= end + PADDING;
        let mut frame = self.frame(at, is_inverted);
        if plan.is_checked {
            frame = self.decoders.answer(frame)?;
        }
        let is_silent = !is_borne_out && !is_last && plan.sequence.is_some() && self.follows(at, 3);
        let is_fill = own.is_none() && self.follows(at, plan.fill_lags());
        let candidate = TriedFrame { at, is_inverted, frame }
            .failing_if(is_silent || is_fill, "it is silence or fill");
        if !plan.is_checked {
            // Two short markers may have only as many wrong bits together as one.
            let errors = own.iter().chain(&next).map(|marker| marker.errors).sum::<usize>();
            let is_strong = plan.marker.length >= CONVINCING_BITS
                || errors <= if is_last { 0 } else { self.tolerance };
            let is_confirmed = match (own, is_on_grid) {
                (Some(_), true) => true,
                (None, _) => is_borne_out,
                (Some(_), false) => is_strong && (is_borne_out || is_last),
            };
            let has_slipped = is_on_grid
                && next.is_none()
                && !self
                    .markers(end - self.reach.min(LONGEST_SLIP)..end + self.reach.min(LONGEST_SLIP))
                    .is_empty();
            return Ok(candidate
                .failing_if(
                    !is_confirmed,
                    "no other marker is a frame away, and the link has no strong check",
                )
                .failing_if(has_slipped, "bits were lost or inserted before the next marker"));
        }
        if !candidate.passes() {
            return Ok(candidate);
        }

        let corrected = candidate.frame.corrected();
        let has_slipped = corrected > 0
            && (self.has_rival(end, is_inverted, is_on_grid)?
                || (!is_on_grid && self.has_rival(at, is_inverted, true)?));
        // If the polarity turned near the frame's start, its first symbol has been taken for an error.
        let has_turned = next.is_some() && !is_borne_out && {
            let mut turned = self.frame(at, is_inverted);
            turned.symbols[0] ^= (1 << self.symbol_bits) - 1;
            own.is_none_or(|own| own.errors > 0) || self.cost(turned)? < corrected
        };
        Ok(candidate
            .failing_if(has_slipped, "bytes were lost or inserted before the next marker")
            .failing_if(has_turned, "its polarity turned"))
    }

    /// Gives the first frame among some places that passes, other than the one that is `due`.
    fn find(&mut self, places: Range<usize>, due: Option<usize>) -> Result<Option<TriedFrame>> {
        for (at, marker) in self.markers(places).into_iter().filter(|&(at, _)| Some(at) != due) {
            let candidate = self.judge(at, marker.is_inverted, false)?;
            if candidate.passes() {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// Sends the frames that were held and then this one, and locks on it.
    fn accept(&mut self, candidate: TriedFrame, emit: Emit) -> Result<()> {
        let due = candidate.at + self.plan.period();
        self.lock =
            Some(Lock { due, is_inverted: candidate.is_inverted, is_proven: true, misses: 0 });
        self.from = due - self.reach;
        for TriedFrame { mut frame, .. } in self.held.drain(..).chain([candidate]) {
            if self.plan.is_checked {
                emit(&mut frame)?
            } else {
                self.decoders.push(&mut frame, emit)?
            }
        }
        Ok(())
    }

    fn search(&mut self, emit: Emit) -> Result<()> {
        let places = self.from..self.from + self.plan.period();
        if let Some(found) = self.find(places.clone(), None)? {
            return self.accept(found, emit);
        }
        // A frame that fails is reported only if its marker is no accident.
        let is_credible = |&(at, marker): &(usize, Sighting)| {
            let is_repeated = self.marker_at(at + self.plan.period()).is_some_and(|next| {
                next.is_inverted == marker.is_inverted
                    && next.errors + marker.errors <= self.tolerance
            });
            is_repeated || (marker.errors == 0 && self.plan.marker.length >= CONVINCING_BITS)
        };
        let credible = self.markers(places.clone()).into_iter().find(is_credible);
        self.lock = credible.map(|(due, marker)| Lock {
            due,
            is_inverted: marker.is_inverted,
            is_proven: false,
            misses: 0,
        });
        self.from = places.end;
        Ok(())
    }

    fn follow(&mut self, lock: Lock, emit: Emit) -> Result<()> {
        let (due, next) = (lock.due, lock.due + self.plan.period());
        let is_borne_out = self.polarity_at(next) == Some(lock.is_inverted);
        // One marker that is inverted between two that are not is only damaged.
        let own = self.polarity_at(due).filter(|&own| own == lock.is_inverted || !is_borne_out);
        let is_inverted = own.unwrap_or(lock.is_inverted);
        let candidate =
            self.judge(due, is_inverted, lock.is_proven && is_inverted == lock.is_inverted)?;
        if candidate.passes() && (own.is_some() || is_borne_out) {
            return self.accept(candidate, emit);
        }
        if let Some(found) = self.find(self.from..next, Some(due))? {
            match own.is_some() && lock.is_proven && found.at > due {
                true => self.held.push(candidate),
                false => self.held.clear(),
            }
            return self.accept(found, emit);
        }
        if own.is_some() || candidate.passes() {
            self.accept(candidate, emit)?;
        } else if lock.misses < MOST_MISSES {
            self.held.push(candidate);
            self.lock = Some(Lock { due: next, misses: lock.misses + 1, ..lock });
        } else {
            self.held.clear();
            self.lock = None;
        }
        self.from = next;
        Ok(())
    }

    /// Goes on while so many bits follow the next place to look at.
    fn run(&mut self, ahead: usize, emit: Emit) -> Result<()> {
        while self.lock.map_or(self.from, |lock| lock.due) + ahead <= self.recording.end() {
            match self.lock {
                Some(lock) => self.follow(lock, emit)?,
                None => self.search(emit)?,
            }
        }
        let first = self.lock.map_or(self.from, |lock| lock.due.min(self.from));
        self.recording.forget_before(first.saturating_sub(self.reach));
        Ok(())
    }
}

impl Codec for FixedDeframer {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.recording.push(&packet.symbols);
        // A marker may be a frame ahead, and its frame's verdict depends on the frame after it.
        self.run(3 * self.plan.period() + self.reach + PADDING, emit)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        self.run(self.plan.period(), emit)?;
        // A last frame that came early is whole, though the one that is due is not.
        if let Some(found) = self.find(self.from..self.recording.end(), None)? {
            self.held.clear();
            self.accept(found, emit)?;
        }
        self.decoders.finish(emit)
    }
}
