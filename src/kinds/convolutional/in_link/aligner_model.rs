//! What the aligner's circuit gives, value by value.

use std::collections::VecDeque;

use super::phases::{LEAD_TO_TAKE_OVER, PhaseCheck, Phases, WEAK_SHARE};
use crate::codec::{Codec, Emit, Packet, SoftBits};
use crate::error::Result;

/// The least size of a value that is not weak, if the input is scaled as the data sheet says.
pub(super) fn least_sure(soft: SoftBits) -> i8 {
    (WEAK_SHARE * soft.best_mean()).ceil() as i8
}

#[derive(Clone)]
pub(super) struct AlignerModel {
    phases: Phases,
    soft: SoftBits,
    /// The newest is first. Before the stream they are what the symbol 0 stands for.
    values: VecDeque<i8>,
    count: usize,
    current: usize,
    /// Each of these has an entry for each check, and follows from the one before it a period later.
    votes: Vec<i32>,
    gains: Vec<i32>,
    leads: Vec<i32>,
}

impl AlignerModel {
    pub fn new(phases: &Phases, soft: SoftBits) -> Self {
        let (values, zeros) =
            (vec![soft.value(0); phases.span()].into(), vec![0; phases.checks.len()]);
        Self {
            phases: phases.clone(),
            soft,
            values,
            count: 0,
            current: 0,
            votes: zeros.clone(),
            gains: zeros.clone(),
            leads: zeros,
        }
    }

    fn vote(&self, check: &PhaseCheck) -> i32 {
        let terms = || check.lags.iter().map(|&lag| self.values[lag]);
        let holds = (terms().filter(|&value| value > 0).count() % 2 == 1) == check.is_odd;
        i32::from(terms().all(|value| value.abs() >= least_sure(self.soft)))
            * if holds { 1 } else { -1 }
    }

    fn start_period(&mut self) {
        let winner = self.leads.iter().position(|&lead| lead >= LEAD_TO_TAKE_OVER);
        for (lead, gain) in self.leads.iter_mut().zip(&self.gains) {
            *lead = if winner.is_some() { 0 } else { (*lead + gain).max(0) };
        }
        self.gains = self.votes.iter().map(|vote| vote - self.votes[self.current]).collect();
        self.votes = self.phases.checks.iter().map(|check| self.vote(check)).collect();
        self.current = winner.unwrap_or(self.current);
    }
}

impl Codec for AlignerModel {
    fn push(&mut self, packet: &mut Packet, emit: Emit) -> Result<()> {
        for symbol in &mut packet.symbols {
            if self.count.is_multiple_of(self.phases.period) {
                self.start_period();
            }
            self.values.pop_back();
            self.values.push_front(self.soft.value(*symbol));
            let (back, changes_sign) =
                self.phases.checks[self.current].alignment.source(self.count);
            let value = if changes_sign { -self.values[back] } else { self.values[back] };
            (*symbol, self.count) = (self.soft.symbol(value.into()), self.count + 1);
        }
        emit(packet)
    }
}
