//! What the synchroniser's circuit gives, bit by bit.

use super::super::pattern::Sighting;
use super::plan::TailPlan;
use crate::codec::{Chain, Codec, Emit, Packet, WordStatus};
use crate::error::Result;
use crate::field::Symbol;

#[derive(Clone)]
pub(super) struct TailModel {
    plan: TailPlan,
    /// A copy of the next stage, for its verdict on each codeword.
    judge: Option<Chain>,
    /// The tail is looked for in its lowest bits. Those above them are the marker's or the frame's.
    window: u128,
    frame: Option<OpenFrame>,
    /// The bits of a tail that are still to pass, and are not searched.
    deaf: usize,
    lock_changes: usize,
}

#[derive(Clone)]
struct OpenFrame {
    marker: Sighting,
    bits: usize,
    bytes: Vec<Symbol>,
    has_failed_block: bool,
}

impl TailModel {
    pub fn new(plan: TailPlan, judge: Option<Chain>) -> Self {
        Self { plan, judge, window: 0, frame: None, deaf: 0, lock_changes: 0 }
    }

    fn bit(&mut self, emit: Emit) -> Result<()> {
        let (TailPlan { marker, tail, unit, .. }, passed) =
            (self.plan, (self.window >> self.plan.tail.length) as u64);
        let found = marker.find_in(passed, marker.tolerance());
        let opened =
            |marker| OpenFrame { marker, bits: 0, bytes: Vec::new(), has_failed_block: false };
        let Some(mut frame) = self.frame.take() else {
            self.frame = found.filter(|_| self.deaf == 0).map(opened);
            self.deaf = self.deaf.saturating_sub(1);
            return Ok(());
        };
        frame.bits += 1;
        let ends_unit = frame.bits % (8 * unit) == 0;
        let tail = tail
            .find_in(self.window as u64, self.plan.tail_tolerance())
            .filter(|tail| tail.is_inverted == frame.marker.is_inverted);
        let closes = ends_unit && tail.is_some();
        let has_tail = closes
            || (self.plan.ends_on_a_stray_tail() && tail.is_some_and(|tail| tail.errors == 0));
        let better =
            found.filter(|found| found.errors == 0 && frame.marker.errors > 0 && !has_tail);
        let is_last = has_tail || better.is_some() || (ends_unit && frame.has_failed_block);
        if is_last || frame.bits % 8 == 0 {
            frame
                .bytes
                .push(Symbol::from(if frame.marker.is_inverted { !passed } else { passed } as u8));
        }
        if is_last {
            (self.frame, self.deaf) =
                (better.map(opened), if has_tail { self.plan.tail.length } else { 0 });
            let statuses = vec![WordStatus::failing_if(!closes, "no tail follows it")];
            return emit(&mut Packet { statuses, ..frame.bytes.into() });
        }
        if let Some(judge) = self.judge.as_mut().filter(|_| ends_unit) {
            frame.has_failed_block =
                judge.answer(frame.bytes[frame.bytes.len() - unit..].to_vec().into())?.has_failed();
        }
        self.frame = Some(frame);
        Ok(())
    }
}

impl Codec for TailModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        for &bit in &packet.symbols {
            let was_locked = self.frame.is_some();
            self.window = self.window << 1 | u128::from(bit);
            self.bit(emit)?;
            self.lock_changes += usize::from(self.frame.is_some() != was_locked);
        }
        Ok(())
    }

    fn lock_changes(&self) -> usize {
        self.lock_changes
    }
}
