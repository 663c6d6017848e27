//! Soft values as a decoder's port has them, which in someone else's core need not be two's complement.

use crate::codec::SoftBits;
use crate::field::Symbol;
use crate::interface::SoftFormat;

#[derive(Clone, Copy)]
pub(crate) struct PortValues {
    pub soft: SoftBits,
    pub format: SoftFormat,
}

impl PortValues {
    fn top_bit(self) -> Symbol {
        1 << (self.soft.width() - 1)
    }

    /// Rounds and clips a value.
    #[inline(always)]
    pub fn symbol(self, value: f32) -> Symbol {
        let top = self.top_bit();
        match self.format {
            SoftFormat::TwosComplement => self.soft.symbol(value),
            SoftFormat::SignMagnitude => {
                self.soft.symbol(value.abs()) | if value < 0.0 { top } else { 0 }
            }
            SoftFormat::Offset => {
                (value + f32::from(top)).clamp(0.0, f32::from(2 * top - 1)) as Symbol
            }
        }
    }

    pub fn of_bit(self, bit: Symbol) -> Symbol {
        self.symbol(if bit == 1 { f32::MAX } else { f32::MIN })
    }

    /// The symbol for a bit that is so many places from the middle. Two's complement has a second one
    /// for a sure 0, which is its most negative.
    pub fn of_size(self, bit: Symbol, size: i8, prefers_lowest: bool) -> Symbol {
        let sign = f32::from(2 * bit) - 1.0;
        let is_lowest = prefers_lowest && bit == 0 && size == self.soft.largest();
        match self.format {
            SoftFormat::TwosComplement if is_lowest && self.soft.width() > 1 => self.top_bit(),
            SoftFormat::Offset => self.symbol(sign * (f32::from(size) + 0.5)),
            _ => self.symbol(sign * f32::from(size)),
        }
    }

    /// The symbol of a signal of 1 or -1 with its noise, at the best scale.
    #[inline(always)]
    pub fn of_signal(self, signal: f32) -> Symbol {
        self.symbol(signal * self.soft.best_mean())
    }

    /// Offset values lie halfway between whole numbers, so they are doubled, as far as a byte allows.
    #[inline(always)]
    pub fn value(self, symbol: Symbol) -> i8 {
        let top = self.top_bit();
        match self.format {
            SoftFormat::TwosComplement => self.soft.value(symbol),
            SoftFormat::SignMagnitude if symbol >= top => -((symbol - top) as i8),
            SoftFormat::SignMagnitude => symbol as i8,
            SoftFormat::Offset => {
                let doubled = 2 * i32::from(symbol) + 1 - 2 * i32::from(top);
                (if top < 128 { doubled } else { doubled >> 1 | 1 }) as i8
            }
        }
    }
}
