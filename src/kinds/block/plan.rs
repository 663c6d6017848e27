//! What a generator is told of the core that it builds.

use super::options::BlockOptions;
use crate::code::Code;
use crate::field::Symbol;
use crate::interface::{Architecture, Interface, Shape};
use crate::reference::BlockPart;

#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    pub code: &'a Code,
    pub modes: &'a [Code],
    pub options: &'a BlockOptions,
    /// The interface's shape without any slots for parity, or that of one substream.
    pub shape: Shape,
    pub interface: &'a Interface,
    /// It means nothing except in a decoder.
    pub architecture: Architecture,
    /// With a part that is apart, the interface has each block for one word.
    pub apart: Option<BlockPart>,
}

impl Plan<'_> {
    /// Gives the plan of the circuit that serves the lanes of one codeword.
    pub fn of_a_substream(&self) -> Self {
        Self { shape: self.shape.of_a_substream(), ..*self }
    }

    pub fn only_detects(&self) -> bool {
        only_detects(self.modes, self.options)
    }

    /// Whether it is a whole-word decoder that gets only the registers which its budget asks for.
    pub fn spares_registers(&self) -> bool {
        let is_at_once =
            matches!(self.architecture, Architecture::Table | Architecture::ClosedForm);
        is_at_once && self.options.low_latency && self.shape.beats_in() == 1
    }

    /// Where the length varies, so does the erased page's mask. It is the same thing to invert
    /// every bit on the way in and out.
    pub fn inverts(&self, code: &Code) -> bool {
        self.shape.is_flexible() && code.has_erased_mask()
    }

    /// The constant that covers the end of a mode's words.
    pub fn mask_of<'c>(&self, code: &'c Code) -> &'c [Symbol] {
        if self.inverts(code) { &[] } else { &code.layers().mask }
    }

    /// Whether that constant changes a binary word's parity.
    pub fn has_odd_mask(&self, code: &Code) -> bool {
        self.mask_of(code).iter().fold(0, |sum, bit| sum ^ bit) == 1
    }
}

pub(super) fn only_detects(modes: &[Code], options: &BlockOptions) -> bool {
    !options.erasures && modes.iter().all(|code| code.t() == 0)
}
