//! Working out `init`, `xorout` and `skip` from some messages and their CRCs. Each CRC is the one with
//! neither, plus init x^bits, plus `xorout`.

use super::ring::{BitSpan, CrcRing};
use super::{Crc, CrcSymbols};
use crate::field::Symbol;

type Known<'a> = (&'a [Symbol], u128);

impl CrcSymbols {
    fn bare(&self) -> Crc {
        Crc { init: 0, xorout: 0, name: None, ..self.crc }
    }

    /// What the constants add to a message's CRC, and x^bits.
    fn excess(&self, (message, value): Known) -> (u128, u128) {
        let bits = self.covered(message).len() * self.bits();
        let power = CrcRing::of(&self.crc).shifted(1, bits as i64);
        (value ^ self.for_crc(&self.bare()).value(message), power)
    }

    /// The `init` that, times `factor`, adds `excess` to a CRC.
    fn init_for(&self, excess: u128, factor: u128) -> Option<u128> {
        let (ring, mut span) = (CrcRing::of(&self.crc), BitSpan::default());
        for bit in 0..self.crc.width {
            span.add(ring.times(1 << bit, factor));
        }
        span.express(self.crc.oriented(excess))
    }

    /// Lists each number of bytes that may be skipped, for a message to have its known value.
    /// The division is run backwards, and they are where the register has `init`.
    pub fn skips_for(&self, (message, value): Known) -> Vec<usize> {
        let Crc { width, poly, init, xorout, .. } = self.crc;
        let bits = Vec::from_iter(self.bits_of(message));
        let (mut register, mut skips) = (self.crc.oriented(value ^ xorout), Vec::new());
        for (before, bit) in bits.into_iter().enumerate().rev() {
            // The polynomial is odd, so the lowest bit shows the feedback.
            let feedback = register & 1;
            register =
                (register ^ (poly * feedback)) >> 1 | (feedback ^ u128::from(bit)) << (width - 1);
            skips.extend((before % 8 == 0 && register == init).then_some(before / 8));
        }
        skips
    }

    /// The CRC with no `xorout` whose `init` gives a message its known value.
    pub fn with_init_for(&self, known: Known) -> Option<Crc> {
        let (excess, power) = self.excess(known);
        Some(Crc { init: self.init_for(excess, power)?, ..self.bare() })
    }

    /// The messages have two lengths, so the sum of their CRCs depends on `init` alone.
    pub fn with_constants_for(&self, known: [Known; 2]) -> Option<Crc> {
        let [(excess, power), other] = known.map(|known| self.excess(known));
        let init = self.init_for(excess ^ other.0, power ^ other.1)?;
        let xorout = excess ^ self.crc.oriented(CrcRing::of(&self.crc).times(init, power));
        Some(Crc { init, xorout, ..self.bare() })
    }
}
