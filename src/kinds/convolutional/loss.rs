//! How much more signal a decoder needs than maximum likelihood does.
//!
//! Both get the same packets, near a bit error rate of 1 in 100. Maximum likelihood then gets the same
//! noise at other levels, and the loss is how much louder that must be for it to make as many errors.

use itertools::Itertools;
use rand::Rng;

use super::check::PortValues;
use super::code::Convolutional;
use super::reference::{Decided, ShiftRegister, Viterbi};
use crate::field::Symbol;
use crate::kind::check::{add_noise, random_for};
use crate::kind::diagnosis::{Loss, Probe};
use crate::simd::Simd;

const BIT_ERROR_RATE: f64 = 0.01;

/// The levels of Eb/N0 that are tried, from the highest down. The decibels between them are interpolated.
const HIGHEST_DB: f64 = 12.0;
const STEP_DB: f64 = 0.25;
const LEVELS: usize = 80;

pub(super) struct NoisyRun<'a> {
    code: &'a Convolutional,
    port: PortValues,
    messages: Vec<Vec<Symbol>>,
    sent: Vec<Vec<Symbol>>,
    /// The level at which maximum likelihood first errs often enough.
    level: usize,
}

/// Counts the bits of a message that are wrong or missing.
pub(super) fn errors(message: &[Symbol], got: &[Symbol]) -> usize {
    message.len() - message.iter().zip(got).filter(|(bit, got)| bit == got).count()
}

fn decibels(level: usize) -> f64 {
    HIGHEST_DB - STEP_DB * level as f64
}

impl<'a> NoisyRun<'a> {
    pub fn new(code: &'a Convolutional, port: PortValues, bits: usize, packets: usize) -> Self {
        let (mut rng, mut encoder) = (random_for(2, 0), ShiftRegister::new(code));
        let messages = (0..packets)
            .map(|_| (0..bits).map(|_| rng.random_range(0..2)).collect_vec())
            .collect_vec();
        let sent = messages.iter().map(|message| encoder.encode(message)).collect();
        let run = Self { code, port, messages, sent, level: 0 };
        let wanted = (BIT_ERROR_RATE * (bits * packets) as f64) as usize;
        Self { level: run.first_level_with(wanted), ..run }
    }

    fn received(&self, level: usize) -> Vec<Vec<Symbol>> {
        let rate = self.messages[0].len() as f64 / self.sent[0].len() as f64;
        let deviation = (2.0 * rate * 10_f64.powf(decibels(level) / 10.0)).powf(-0.5);
        let mut packets = self.sent.clone();
        add_noise(
            &mut random_for(3, 0),
            packets.iter_mut().flatten(),
            deviation as f32,
            |signal| self.port.of_signal(signal),
        );
        packets
    }

    /// With a block that holds the whole packet, our decoder is maximum likelihood.
    fn least_errors(&self, level: usize) -> Vec<usize> {
        let depth = self.messages[0].len() + self.code.tail();
        let mut viterbi = Viterbi::new(self.code, depth, Simd::widest());
        let decode = |(packet, message): (Vec<Symbol>, &Vec<Symbol>)| {
            let mut decided = Decided::default();
            viterbi.push(
                &packet.into_iter().map(|symbol| self.port.value(symbol)).collect_vec(),
                &mut decided,
            );
            viterbi.end(&mut decided);
            errors(message, &decided.bits)
        };
        self.received(level).into_iter().zip(&self.messages).map(decode).collect()
    }

    fn total(&self, level: usize) -> usize {
        self.least_errors(level).iter().sum()
    }

    fn first_level_with(&self, errors: usize) -> usize {
        (0..LEVELS).collect_vec().partition_point(|&level| self.total(level) < errors).max(1)
    }

    /// Gives the core's errors in each packet, unless it breaks the handshake or gives an X.
    pub fn errors_of(&self, core: &dyn Probe) -> Option<Vec<usize>> {
        let outputs = core.outputs(&self.received(self.level))?.into_iter().zip(&self.messages);
        outputs.map(|(got, message)| Some(errors(message, &got?))).collect()
    }

    pub fn loss_of(&self, core: &dyn Probe) -> Option<Loss> {
        let own = self.errors_of(core)?;
        let (least, packets) = (self.least_errors(self.level), own.len() as f64);
        let extra =
            own.iter().zip(&least).map(|(&own, &least)| own as f64 - least as f64).collect_vec();
        let mean = extra.iter().sum::<f64>() / packets;
        let deviation = extra.iter().map(|extra| (extra - mean).powi(2)).sum::<f64>().sqrt();
        let (bit_errors, least_bit_errors) = (own.iter().sum::<usize>(), least.iter().sum());
        // Between two levels, the logarithm of the errors is taken as a straight line.
        let loss_at = |errors: f64| {
            let level = self.first_level_with(errors.ceil() as usize);
            let [before, after, wanted] =
                [self.total(level - 1) as f64, self.total(level) as f64, errors]
                    .map(|count| count.max(0.5).ln());
            let share = if after > before {
                ((wanted - before) / (after - before)).clamp(0.0, 1.0)
            } else {
                1.0
            };
            STEP_DB * (level as f64 - 1.0 + share - self.level as f64)
        };
        let [low, db, high] = [-1.96, 0.0, 1.96]
            .map(|deviations| loss_at(bit_errors as f64 + deviations * deviation));
        let bits = self.messages.iter().map(Vec::len).sum();
        Some(Loss {
            db,
            low,
            high,
            ebn0_db: decibels(self.level),
            bits,
            bit_errors,
            least_bit_errors,
        })
    }
}
