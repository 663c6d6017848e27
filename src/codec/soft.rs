//! Soft values, as a decoder takes them.

use crate::error::{Result, bail};
use crate::field::Symbol;

const MOST_BITS: usize = 8;

/// The width of a soft value. It is in two's complement, positive for a 1, and the most negative is
/// read as the next one up. A width of 1 is a plain bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SoftBits(usize);

impl SoftBits {
    pub const WIDEST: Self = Self(MOST_BITS);

    pub fn new(width: usize) -> Result<Self> {
        if !(1..=MOST_BITS).contains(&width) {
            bail!(Options: "--soft-bits {width} is out of range: give 1 to {MOST_BITS}");
        }
        Ok(Self(width))
    }

    pub fn width(self) -> usize {
        self.0
    }

    #[inline(always)]
    pub fn largest(self) -> i8 {
        (i8::MAX >> (MOST_BITS - self.0)).max(1)
    }

    #[inline(always)]
    pub fn value(self, symbol: Symbol) -> i8 {
        let spare = MOST_BITS - self.0;
        match self.0 {
            1 => 2 * symbol as i8 - 1,
            _ => ((symbol as i8) << spare >> spare).max(-self.largest()),
        }
    }

    /// Rounds and clips a value. A plain bit is its sign.
    #[inline(always)]
    pub fn symbol(self, value: f32) -> Symbol {
        // Adding this leaves a small number, rounded, in the low bits of the sum.
        const ROUNDER: f32 = (3 << 22) as f32;
        let largest = f32::from(self.largest());
        match self.0 {
            1 => Symbol::from(value > 0.0),
            _ => {
                (value.clamp(-largest, largest) + ROUNDER).to_bits() as Symbol & ((1 << self.0) - 1)
            }
        }
    }

    /// The symbol of a bit that is sure.
    pub fn of_bit(self, bit: Symbol) -> Symbol {
        self.symbol(if bit == 1 { f32::MAX } else { f32::MIN })
    }

    /// The mean size that values are scaled to. The power 3/4 of the largest is 2.3 for three bits,
    /// where clipping and rounding cost least together, and leaves wider values more room.
    pub fn best_mean(self) -> f32 {
        let largest = f32::from(self.largest());
        (largest * largest.sqrt()).sqrt()
    }
}
