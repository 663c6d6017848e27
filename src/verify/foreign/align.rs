//! Turns a core's pins into samples of our ports, with early and late signals in step.

use std::collections::VecDeque;

use itertools::Itertools;

use super::harness::{Harness, lateness};
use super::wiring::Connection;
use crate::interface::Role;
use crate::kind::check::Sample;
use crate::verify::value::PinValue;

pub(super) struct Aligner<'a, V, const W: usize> {
    /// There is one for each port, with the clocks by which it is late.
    connections: Vec<(&'a Connection, i64)>,
    reset: Option<&'a Connection>,
    early: usize,
    late: usize,
    /// The pins of the latest clocks, each with its time and whether it is in reset.
    window: VecDeque<(u64, Vec<V>, bool)>,
    sample: Sample<V>,
}

impl<'a, V: PinValue<W>, const W: usize> Aligner<'a, V, W> {
    pub fn new(Harness { contract, wiring, .. }: &'a Harness) -> Self {
        let read = wiring.0.iter().unique_by(|found| found.port.role);
        let connections = read.map(|found| (found, lateness(contract, found))).collect_vec();
        Self {
            reset: wiring.of(Role::Reset),
            early: connections.iter().map(|(_, late)| -late).fold(0, i64::max) as usize,
            late: contract.lag,
            connections,
            window: VecDeque::new(),
            sample: contract.sample(),
        }
    }

    /// Takes the pins of a clock, and gives the latest sample whose signals have all been seen, with its time.
    #[inline(always)]
    pub fn push(&mut self, time: u64, pins: &[V]) -> Option<(u64, &Sample<V>)> {
        if self.early + self.late == 0 {
            for (connection, _) in &self.connections {
                connection.read(pins, &mut self.sample[connection.port.role]);
            }
            return Some((time, &self.sample));
        }
        let is_full = self.window.len() > self.early + self.late;
        let mut space = if is_full { self.window.pop_front()?.1 } else { Vec::new() };
        pins.clone_into(&mut space);
        self.window.push_back((time, space, self.reset.is_some_and(|reset| reset.is_high(pins))));
        let now = (self.window.len() - 1).checked_sub(self.late)?;
        for (connection, shift) in &self.connections {
            let then = now.saturating_add_signed(*shift as isize);
            let value = &mut self.sample[connection.port.role];
            connection.read(&self.window[then].1, value);
            // What an output announced before a reset never comes.
            if !connection.port.is_input
                && then < now
                && self.window.range(then..now).any(|clock| clock.2)
            {
                value.fill(V::splat(false));
            }
        }
        // A reset also takes the late signals of the clocks before it.
        if self.window.range(now + 1..).any(|clock| clock.2) {
            self.sample[Role::Reset].fill(V::splat(true));
            self.sample[Role::InReady].fill(V::splat(false));
        }
        Some((self.window[now].0, &self.sample))
    }
}
