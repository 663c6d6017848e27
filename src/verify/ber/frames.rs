//! Error rates of a link's receiver, whose instances each have a handshake of their own.
//!
//! A testbench for each would cost far more than the simulation. So all get their next beat together, once the
//! last of them has taken the one before, and each frame that comes out is matched to the nearest that was sent.

use std::collections::VecDeque;

use itertools::Itertools;

use super::super::batch::Batch;
use super::super::planes::PlanePacker;
use super::channel::Channel;
use super::statistics::Counts;
use crate::codec::{Chain, Codec, Packet};
use crate::error::{Result, bail};
use crate::field::Symbol;
use crate::interface::Role;
use crate::kind::Core;
use crate::kind::check::{FrameSender, Random, Sender, Word, fill_symbols};
use crate::sim::{Instances, Simulator};

/// One instance's transmitter, and its frames that have not been accounted for.
struct Terminal {
    encoder: Chain,
    /// Each has beside it whether it is counted.
    sent: VecDeque<(Vec<Symbol>, bool)>,
    received: Vec<Symbol>,
}

pub(super) struct FrameRun<'a> {
    pub core: &'a Core,
    pub sender: &'a Sender,
    pub frames: &'a FrameSender,
    pub channel: Channel,
    pub batch: Batch,
    pub rng: Random,
}

impl FrameRun<'_> {
    pub fn run<const W: usize>(mut self, mut simulator: Simulator<W>) -> Result<Counts> {
        let Self { core, frames, batch, .. } = self;
        let (input, pin) =
            (core.interface.shape.input, |role| core.pin(role).expect("a receiver has it"));
        let terminal = |_| Terminal {
            encoder: frames.encoder.clone(),
            sent: VecDeque::new(),
            received: Vec::new(),
        };
        let (mut terminals, mut counts) =
            ((0..batch.instances).map(terminal).collect_vec(), Counts::default());
        let (mut packer, mut planes) = (PlanePacker::<W>::new(input.symbol_bits), Vec::new());
        let mut line = VecDeque::new();
        let mut busy = Instances::ZERO;
        (0..batch.instances).for_each(|instance| busy.set(instance, true));
        for (role, level) in [(Role::OutReady, true), (Role::InValid, false), (Role::Reset, true)] {
            simulator.set(pin(role), [Instances::splat(level)]);
        }
        simulator.clock();
        simulator.set(pin(Role::Reset), [Instances::ZERO]);

        for round in 0..frames.lead + batch.rounds(0) + frames.trail {
            let counted = round
                .checked_sub(frames.lead)
                .map_or(0, |round| batch.numbering(round, 0..batch.instances).count);
            let mut symbols = 0;
            for (instance, terminal) in terminals.iter_mut().enumerate() {
                let signal = self.send(terminal, instance < counted)?;
                packer.put(instance, &signal);
                symbols = signal.len();
            }
            packer.take(&mut planes, symbols);
            line.extend(planes.drain(..));
            let last = core.pin(Role::InLast);
            if last.is_some() {
                line.resize(line.len().next_multiple_of(input.data_bits()), Instances::ZERO);
            }
            while line.len() >= input.data_bits() {
                let place = |bit: usize| {
                    input.lane(bit / input.symbol_bits) * input.symbol_bits
                        + bit % input.symbol_bits
                };
                simulator
                    .set(pin(Role::InData), (0..input.data_bits()).map(|bit| line[place(bit)]));
                line.drain(..input.data_bits());
                last.into_iter()
                    .for_each(|last| simulator.set(last, [Instances::splat(line.is_empty())]));
                let (mut waiting, mut clocks) = (busy, 0);
                while !waiting.is_zero() {
                    simulator.set(pin(Role::InValid), [waiting]);
                    self.clock(&mut simulator, &mut terminals, &mut counts);
                    (waiting, clocks) = (waiting & !simulator.bit(pin(Role::InReady)), clocks + 1);
                    if clocks > 4 * core.latency() {
                        bail!(
                            "the receiver has stopped taking its input; this is a fault in fecgen"
                        );
                    }
                }
            }
        }
        simulator.set(pin(Role::InValid), [Instances::ZERO]);
        (0..core.latency()).for_each(|_| self.clock(&mut simulator, &mut terminals, &mut counts));
        terminals
            .iter_mut()
            .for_each(|terminal| self.count_lost(terminal, terminal.sent.len(), &mut counts));
        Ok(counts)
    }

    /// Sends a random frame through the transmitter and the channel.
    fn send(&mut self, terminal: &mut Terminal, is_counted: bool) -> Result<Vec<Symbol>> {
        let (mut frame, mut signal) = (vec![0; self.sender.message], [Word::default()]);
        fill_symbols(
            &mut self.rng,
            &mut frame,
            Symbol::MAX >> (16 - self.core.interface.shape.output.symbol_bits),
        );
        frame[0] = self.frames.first_byte.unwrap_or(frame[0]);
        terminal.encoder.push(&mut Packet::from(frame.clone()), &mut |bits| {
            signal[0].symbols.append(&mut bits.symbols);
            Ok(())
        })?;
        terminal.sent.push_back((frame, is_counted));
        self.channel.send(&mut self.rng, &mut signal, 1, self.sender.soft);
        Ok(std::mem::take(&mut signal[0].symbols))
    }

    fn clock<const W: usize>(
        &self,
        simulator: &mut Simulator<W>,
        terminals: &mut [Terminal],
        counts: &mut Counts,
    ) {
        simulator.clock();
        let pin = |role| self.core.pin(role).expect("a receiver has it");
        let valid = simulator.bit(pin(Role::OutValid));
        if valid.is_zero() {
            return;
        }
        let (data, last) =
            (simulator.get(pin(Role::OutData)).collect_vec(), simulator.bit(pin(Role::OutLast)));
        let failed = simulator.get(pin(Role::OutStatus)).next().unwrap_or(Instances::ZERO);
        for instance in
            valid.high_instances().take_while(|&instance| instance < terminals.len()).collect_vec()
        {
            let terminal = &mut terminals[instance];
            terminal.received.push(
                data.iter().rev().fold(0, |high, bit| high << 1 | Symbol::from(bit.get(instance))),
            );
            if last.get(instance) {
                self.count(terminal, failed.get(instance), counts);
            }
        }
    }

    fn frame_bits(&self) -> usize {
        self.sender.message * self.core.interface.shape.output.symbol_bits
    }

    /// Counts a frame that has come out. One that is far from all that were sent stands for none of them,
    /// unless the receiver counts its frames or calls it good.
    fn count(&self, terminal: &mut Terminal, has_failed: bool, counts: &mut Counts) {
        let got = std::mem::take(&mut terminal.received);
        let distance = |(sent, _): &(Vec<Symbol>, bool)| {
            let missing =
                self.frame_bits() / self.sender.message * sent.len().saturating_sub(got.len()) / 2;
            missing
                + sent.iter().zip(&got).map(|(a, b)| (a ^ b).count_ones() as usize).sum::<usize>()
        };
        let searches = self.core.interface.has(Role::Locked);
        let nearest = terminal
            .sent
            .iter()
            .take(if searches { usize::MAX } else { 1 })
            .map(distance)
            .enumerate()
            .min_by_key(|own| own.1);
        let (index, wrong) = match nearest {
            Some((index, wrong)) if !searches || 4 * wrong < self.frame_bits() => (index, wrong),
            Some(_) if !has_failed => (0, distance(&terminal.sent[0])),
            _ => return,
        };
        self.count_lost(terminal, index, counts);
        if let Some((_, true)) = terminal.sent.pop_front() {
            counts.record(has_failed, wrong as u64);
        }
    }

    /// A frame that never comes out has failed, and half its bits count as wrong.
    fn count_lost(&self, terminal: &mut Terminal, frames: usize, counts: &mut Counts) {
        terminal
            .sent
            .drain(..frames)
            .filter(|(_, is_counted)| *is_counted)
            .for_each(|_| counts.record(true, self.frame_bits() as u64 / 2));
    }
}
