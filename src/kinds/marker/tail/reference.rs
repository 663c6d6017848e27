//! Finding frames of any length in software. A tail is the stronger pattern, so each frame is found from its end.

use std::collections::VecDeque;

use itertools::Itertools;

use super::super::pattern::Sighting;
use super::super::recording::ReceivedBits;
use super::plan::{CONVINCING_BITS, TailPlan};
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::{Result, bail};

/// The most bytes between a marker and its tail.
const LONGEST_FRAME: usize = 1 << 17;

/// No more markers are tried for one tail, or reported as having none.
const MOST_TRIED: usize = 16;

#[derive(Clone)]
pub(crate) struct TailDeframer {
    plan: TailPlan,
    decoders: Chain,
    recording: ReceivedBits,
    /// Every place before this has been searched.
    from: usize,
    /// The markers since the last frame, each with its place.
    markers: VecDeque<(usize, Sighting)>,
}

impl TailDeframer {
    pub fn new(plan: TailPlan, decoders: Chain) -> Self {
        Self {
            plan,
            decoders,
            recording: ReceivedBits::default(),
            from: 0,
            markers: VecDeque::new(),
        }
    }

    /// Decodes the whole units from a marker up to a place.
    fn decode(&mut self, (at, marker): (usize, Sighting), end: usize) -> Result<Option<Packet>> {
        let (start, unit) = (at + self.plan.marker.length, 8 * self.plan.unit);
        let end = start + end.saturating_sub(start) / unit * unit;
        let frame =
            (end > start).then(|| self.recording.frame(at, start..end, marker.is_inverted, 8));
        frame.map(|frame| self.decoders.answer(frame)).transpose()
    }

    /// Forgets the markers before a place. One that is no accident is reported, with what follows it up to `end`.
    fn give_up(&mut self, before: usize, end: usize, emit: Emit) -> Result<()> {
        let mut reported = 0;
        while let Some(&(at, marker)) = self.markers.front().filter(|&&(at, _)| at < before) {
            self.markers.pop_front();
            if marker.errors > 0 || reported == MOST_TRIED {
                continue;
            }
            let first_unit = at + self.plan.marker.length + 8 * self.plan.unit;
            let is_credible = self.plan.marker.length >= CONVINCING_BITS
                || (self.plan.has_blocks
                    && self
                        .decode((at, marker), first_unit.min(end))?
                        .is_some_and(|own| !own.has_failed() && own.corrected() == 0));
            if is_credible && let Some(mut frame) = self.decode((at, marker), end)? {
                frame.statuses = vec![WordStatus::failing_if(true, "no tail follows it")];
                reported += 1;
                emit(&mut frame)?;
            }
        }
        Ok(())
    }

    /// Takes a tail at a place, and says whether it ends a frame. An exact marker comes before any
    /// other, and an earlier one before one that may be inside its frame.
    fn close(&mut self, end: usize, is_inverted: bool, emit: Emit) -> Result<bool> {
        let TailPlan { marker, unit, .. } = self.plan;
        let fits = |&(at, own): &(usize, Sighting)| {
            let bits = end.saturating_sub(at + marker.length);
            own.is_inverted == is_inverted && bits > 0 && bits % (8 * unit) == 0
        };
        let candidates =
            self.markers.iter().copied().filter(fits).sorted_by_key(|(_, own)| own.errors > 0);
        let mut best = None;
        for candidate in candidates.take(MOST_TRIED) {
            let Some(frame) = self.decode(candidate, end)? else { continue };
            let passes = !frame.has_failed();
            if passes || best.is_none() {
                best = Some((candidate.0, frame));
            }
            if passes {
                break;
            }
        }
        let Some((at, mut frame)) = best else { return Ok(false) };
        self.give_up(at, at, emit)?;
        self.markers.clear();
        emit(&mut frame).map(|()| true)
    }

    /// Searches the places before `end`.
    fn run(&mut self, end: usize, emit: Emit) -> Result<()> {
        let TailPlan { marker, tail, .. } = self.plan;
        let markers = self
            .recording
            .find(marker, marker.tolerance(), self.from..end)
            .map(|(at, own)| (at, own, false));
        let tails = self
            .recording
            .find(tail, self.plan.tail_tolerance(), self.from..end)
            .map(|(at, own)| (at, own, true));
        for (at, sighting, is_tail) in tails.merge_by(markers, |a, b| a.0 <= b.0).collect_vec() {
            self.give_up(at.saturating_sub(8 * LONGEST_FRAME + marker.length), at, emit)?;
            if at >= self.from && !is_tail {
                self.markers.push_back((at, sighting));
            } else if at >= self.from && self.close(at, sighting.is_inverted, emit)? {
                self.from = at + tail.length;
            }
        }
        self.from = self.from.max(end);
        self.give_up(end.saturating_sub(8 * LONGEST_FRAME + marker.length), end, emit)?;
        self.recording.forget_before(self.markers.front().map_or(self.from, |&(at, _)| at));
        Ok(())
    }
}

impl Codec for TailDeframer {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        self.recording.push(&packet.symbols);
        let longer = self.plan.marker.length.max(self.plan.tail.length);
        self.run((self.recording.end() + 1).saturating_sub(longer), emit)
    }

    fn finish(&mut self, emit: Emit) -> Result<()> {
        let end = self.recording.end();
        self.run(end, emit)?;
        self.give_up(end, end, emit)
    }
}

/// Refuses a frame of bytes that no receiver could find whole.
#[derive(Clone)]
pub(crate) struct TailGuard {
    pub plan: TailPlan,
    pub pieces: Packet,
}

impl Codec for TailGuard {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        let TailPlan { tail, unit, .. } = self.plan;
        let is_whole = packet.gather(&mut self.pieces);
        if packet.symbols.len().max(self.pieces.symbols.len()) > LONGEST_FRAME
            || (is_whole && packet.symbols.is_empty())
        {
            bail!(Input: "a frame with a tail is sent as 1 to {LONGEST_FRAME} bytes; cut it into several, with one on each line of hex");
        }
        if !is_whole {
            return Ok(());
        }
        let bits =
            packet.symbols.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        let mut sent = ReceivedBits::default();
        sent.push(&bits.chain(tail.sent()).collect_vec());
        let is_taken_for_the_end = |&(at, found): &(usize, Sighting)| {
            !found.is_inverted
                && (at % (8 * unit) == 0 || (found.errors == 0 && self.plan.ends_on_a_stray_tail()))
        };
        if let Some((at, _)) = sent
            .find(tail, self.plan.tail_tolerance(), 1..8 * packet.symbols.len())
            .find(is_taken_for_the_end)
        {
            bail!(Input: "as it is sent, the frame looks like its tail {tail} from bit {at} on, so a receiver would end it there; choose a longer tail, or scramble the frame");
        }
        emit(packet)
    }
}
