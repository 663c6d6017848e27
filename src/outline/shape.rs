//! How words lie on a core's data ports.

use super::{CoreKind, Options};
use crate::code::Code;
use crate::field::Field;

/// A core with no clock has one beat a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub lanes: usize,
    pub symbol_bits: usize,
    pub msb_first: bool,
    /// The codewords in a block.
    pub depth: usize,
    /// The symbols of one word that go in, and that come out.
    pub symbols_in: usize,
    pub symbols_out: usize,
    pub erasures: bool,
    /// A decoder's failure flag and count together; 0 for any other core.
    pub status_bits: usize,
}

impl Shape {
    pub(super) fn new(code: &Code, options: &Options, lanes: usize) -> Self {
        let (n, k) = (code.n(), code.k());
        let (symbols_in, symbols_out) = match options.core {
            CoreKind::Encoder => (k, n),
            CoreKind::Decoder if options.strip_parity => (n, k),
            CoreKind::Remainder => (n, n - k),
            CoreKind::Syndrome => (n, code.roots().map_or(0, |roots| roots.count)),
            _ => (n, n),
        };
        let status_bits = |most_changes: usize| 2 + most_changes.max(1).ilog2() as usize;
        Self {
            lanes,
            symbol_bits: code.symbol_bits(),
            msb_first: options.msb_first,
            depth: options.interleave,
            symbols_in,
            symbols_out,
            erasures: options.erasures,
            status_bits: match options.core {
                CoreKind::Decoder if options.erasures => status_bits(code.distance() - 1),
                CoreKind::Decoder => status_bits(code.burst().unwrap_or_else(|| code.radius())),
                _ => 0,
            },
        }
    }

    /// One element in, and one out.
    pub(super) fn of_an_element(field: &Field) -> Self {
        Self {
            lanes: 1,
            symbol_bits: field.degree(),
            msb_first: false,
            depth: 1,
            symbols_in: 1,
            symbols_out: 1,
            erasures: false,
            status_bits: 0,
        }
    }

    pub fn data_bits(&self) -> usize {
        self.lanes * self.symbol_bits
    }

    /// The beats that carry so many symbols.
    pub fn beats(&self, symbols: usize) -> usize {
        symbols.div_ceil(self.lanes)
    }

    /// The beats of a block on the input port.
    pub fn beats_in(&self) -> usize {
        self.beats(self.symbols_in * self.depth)
    }

    pub fn beats_out(&self) -> usize {
        self.beats(self.symbols_out * self.depth)
    }

    /// The lanes that so many symbols fill in their last beat.
    pub fn last_lanes(&self, symbols: usize) -> usize {
        (symbols - 1) % self.lanes + 1
    }

    /// The lane of a port that carries a beat's symbol number `index`.
    pub fn lane(&self, index: usize) -> usize {
        if self.msb_first { self.lanes - 1 - index } else { index }
    }
}
