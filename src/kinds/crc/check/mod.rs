//! How a CRC's cores are checked: the packets that they get, and what they should make of them.

mod register;

use rand::Rng;

use super::CrcCore;
use super::core::Job;
use crate::crc::{CrcRing, CrcSymbols};
use crate::error::Result;
use crate::field::Symbol;
use crate::kind::check::{
    Answer, BareCircuit, Checked, Model, Random, Word, WordKind, WordMaker, only_answer,
};
use crate::simd::Simd;
use register::bits_of_crc;
#[cfg(feature = "cli")]
pub(crate) use register::crc_of_bits;

impl Checked for CrcCore {
    fn model(&self, _: Simd) -> Result<Box<dyn Model>> {
        Ok(Box::new(CrcModel { crc: self.symbols.clone(), job: self.job }))
    }

    fn word_maker(&self, _: Simd) -> Result<Option<Box<dyn WordMaker>>> {
        let checks = matches!(self.job, Job::Check { .. });
        Ok(checks.then(|| Box::new(PacketsToCheck(self.symbols.clone())) as _))
    }

    fn limits_backpressure(&self) -> bool {
        matches!(self.job, Job::Check { .. })
    }

    fn check_bits(&self) -> usize {
        self.symbols.crc.width
    }

    fn bare(&self) -> Option<&dyn BareCircuit> {
        matches!(self.job, Job::Compute | Job::Step).then_some(self)
    }
}

#[derive(Clone)]
struct CrcModel {
    crc: CrcSymbols,
    job: Job,
}

impl Model for CrcModel {
    fn push(&mut self, word: &Word, answers: &mut Vec<Answer>) {
        let (Answer { symbols, status, .. }, crc) = (only_answer(answers, word), &self.crc);
        match self.job {
            Job::Append => symbols.extend(crc.trailer(appended(crc, symbols))),
            Job::Check { strips } => {
                let message = symbols.len().saturating_sub(crc.tail());
                status.failed = message == 0 || !crc.is_codeword(symbols);
                match message {
                    _ if !strips => {}
                    // The core has no buffer to give a packet with no message back from.
                    0 => *symbols = vec![0],
                    _ => symbols.truncate(message),
                }
            }
            Job::Compute | Job::Step => *symbols = bits_of_crc(crc, crc.value(symbols)),
        }
    }

    fn after_reset(&self) -> Box<dyn Model> {
        Box::new(self.clone())
    }

    fn has_state(&self) -> bool {
        false
    }
}

/// The CRC that an encoder appends. It divides a header as zeros, from a start that those turn into
/// `init`. So a message that ends inside its header leaves the register short of that.
fn appended(symbols: &CrcSymbols, message: &[Symbol]) -> u128 {
    let crc = &symbols.crc;
    match symbols.header().saturating_sub(message.len()) * symbols.bits() {
        0 => symbols.value(message),
        missing => crc.finish(CrcRing::of(crc).shifted(crc.init, -(missing as i64))),
    }
}

/// Half of all random packets are made sound, and the rest are spoilt.
struct PacketsToCheck(CrcSymbols);

impl WordMaker for PacketsToCheck {
    fn make(&self, _: u64, rng: &mut Random, Word { symbols, .. }: &mut Word) -> WordKind {
        let crc = &self.0;
        let (bits, width, draw) =
            (symbols.len() * crc.bits(), crc.crc.width, rng.random_range(0..8));
        let Some((message, _)) = crc.split(symbols).filter(|_| draw > 0) else {
            return WordKind::Noise;
        };
        *symbols = crc.encode(message);
        let (kind, places, span) = match draw {
            1 => (WordKind::WrongBit, 0..bits, 1),
            2 => (WordKind::WrongCrc, bits - width..bits, 1),
            3 => (WordKind::Burst, 0..bits - width + 1, width),
            _ => return WordKind::Clean,
        };
        let start = rng.random_range(places);
        for turn in (start..start + span).filter(|&turn| turn == start || rng.random()) {
            symbols[turn / crc.bits()] ^= 1 << (crc.turn(turn) % crc.bits());
        }
        kind
    }

    fn without_errors(&self, word: &Word) -> Vec<Symbol> {
        self.0.encode(&word.symbols[..word.symbols.len() - self.0.tail()])
    }
}
