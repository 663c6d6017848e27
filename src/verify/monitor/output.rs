//! The two rules of an output stream that need no count of beats: a beat that waits holds still,
//! and a core that owes an answer gives one.

use super::packet::append;
use super::violation::{Followed, broken, broken_in, is_high, violation};
use crate::interface::Role;
use crate::kind::check::{Sample, Symptom};
use crate::verify::contract::Contract;
use crate::verify::value::{PinValue, differing};

/// The payload of a beat that was offered on the clock before, and not taken.
pub(super) struct StalledBeat<V, const W: usize>(Vec<V>);

impl<V: PinValue<W>, const W: usize> StalledBeat<V, W> {
    pub fn none() -> Self {
        Self(Vec::new())
    }

    #[inline(always)]
    pub fn keep(&mut self, contract: &Contract, sample: &Sample<V>) {
        append(&mut self.0, &sample[Role::OutValid]);
        for &port in &contract.payload {
            append(&mut self.0, &sample[port]);
        }
    }

    /// Holds each port that `matters` to what it was, if a beat was waiting.
    #[inline(always)]
    pub fn check(
        &mut self,
        contract: &Contract,
        sample: &Sample<V>,
        valid: bool,
        matters: impl Fn(Role) -> bool,
    ) -> Followed {
        let Some((_, mut before)) = self.0.split_first() else { return Ok(()) };
        if !valid {
            return broken("m_axis_tvalid fell before m_axis_tready rose");
        }
        for &port in &contract.payload {
            if matters(port) {
                let moved = differing(&sample[port], before);
                broken_in(moved, || format!("{} changed while the beat was waiting", port.name()))?;
            }
            before = &before[sample[port].len()..];
        }
        self.0.clear();
        Ok(())
    }
}

/// Counts the clocks since the output was last valid.
#[derive(Default)]
pub(super) struct Watchdog {
    /// The core has owed an output for so many, with the sink ready and not.
    owed_while_ready: u64,
    owed_while_unready: u64,
    /// It has refused input for so many, with nothing to send.
    refused: u64,
}

impl Watchdog {
    /// Takes a clock on which the output is valid.
    #[inline(always)]
    pub fn feed<V: PinValue<W>, const W: usize>(
        &mut self,
        sample: &Sample<V>,
        patience: u64,
    ) -> Followed {
        // Only an output that does come in the end shows that it was waiting, and not hung.
        let Self { owed_while_ready, owed_while_unready, .. } = std::mem::take(self);
        if owed_while_unready > patience
            && (owed_while_ready > 0 || is_high(sample, Role::OutReady))
        {
            return broken("m_axis_tvalid waited for m_axis_tready");
        }
        Ok(())
    }

    /// Takes a clock on which it is not.
    #[inline(always)]
    pub fn wait<V: PinValue<W>, const W: usize>(
        &mut self,
        sample: &Sample<V>,
        is_owed: bool,
        is_refused: bool,
        patience: u64,
    ) -> Followed {
        let is_unready =
            sample[Role::OutReady].first().is_some_and(|bit| bit.level() == Some(false));
        self.owed_while_unready += u64::from(is_owed && is_unready);
        self.owed_while_ready += u64::from(is_owed && !is_unready);
        self.refused =
            if is_refused && !is_owed { self.refused + u64::from(!is_unready) } else { 0 };
        let stuck = if self.owed_while_ready > patience {
            "a word has gone in, and nothing has come out"
        } else if self.refused > patience {
            "s_axis_tready has stayed low, with nothing to send,"
        } else {
            return Ok(());
        };
        violation(Symptom::Hang, format!("{stuck} for {patience} clocks"), 0)
    }
}
