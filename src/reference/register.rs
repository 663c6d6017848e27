//! The syndrome register of a Meggitt decoder.

use crate::code::Syndrome;
use crate::field::Symbol;

/// A shift register that divides by g(x). Bit j holds the coefficient of x^j.
#[derive(Clone, Copy)]
pub(crate) struct SyndromeRegister {
    pub bits: Syndrome,
    /// g(x) without its highest term.
    pub(super) taps: Syndrome,
    pub(super) width: usize,
}

impl SyndromeRegister {
    /// (x * register + input) mod g.
    pub(super) fn shifted(self, input: Symbol) -> Self {
        let top = self.bits >> (self.width - 1);
        let rest = self.bits ^ (top << (self.width - 1));
        Self { bits: (rest << 1) ^ (top * self.taps) ^ Syndrome::from(input), ..self }
    }

    /// What the register would hold with its input at the high end: x^(n-k) times as much.
    pub fn premultiplied(self) -> Self {
        (0..self.width).fold(self, |register, _| register.shifted(0))
    }
}
