//! The interleaver in one RAM, with one pointer.
//!
//! The branches lie end to end round the RAM, each with a spare place. After every turn they all move
//! down by one, so a byte is read from the far end of its branch as many turns after it was written.

use super::reference::ForneyCodec;
use super::sizes::ForneyJob;
use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::codec::Chain;
use crate::error::Result;
use crate::kind::link::{LinkSignals, PartLogic};
use crate::netlist::{Builder, Cycle, Net, Radix, bits_for};
use crate::simd::Simd;

impl ForneyJob {
    /// The places of the RAM that are in use.
    pub fn places(self) -> usize {
        self.sizes.delay() / 2 + self.sizes.branches
    }
}

impl PartLogic for ForneyJob {
    fn build(&self, m: &mut Builder, input: AxiStream, _: &mut LinkSignals) -> (AxiStream, usize) {
        let (sizes, bits) = (self.sizes, bits_for(self.places() - 1));
        let stream = AxiStream::buffered(m, |m, advance| {
            input.take_when(m, advance);
            let (is_full, beat) = m.when(input.valid, |m| {
                let ends_turn = Cycle::new(m, "branch", sizes.branches).last;
                let width = bits_for(sizes.longest());
                let [length, turns] = ["branch_length", "turns"].map(|name| m.declare(name, width));
                let first = Net::constant(width, if self.undoes { sizes.longest() } else { 0 });
                let next = if self.undoes { length.minus(sizes.step) } else { length.plus(sizes.step) };
                m.next_from(length, first, ends_turn.select(first, next));
                m.show(length, Radix::Number);

                let start = m.declare("branch_start", bits);
                let end = m.wire("branch_end", start + length.resize(bits));
                let back = Net::constant(bits, (1 << bits) - self.places());
                m.next_from_zero(start, end + ends_turn.select(back, Net::constant(bits, 1)));
                let memory = m.memory("branches", start, input.beat.data);
                let oldest = m.read("oldest", memory, end);

                m.comment("A branch gives zeros until it has filled, and one of no length gives its input.");
                let is_full = m.wire("is_full", turns.is(sizes.longest()));
                m.when(ends_turn & !is_full, |m| m.next_from_zero(turns, turns.plus(1)));
                let is_filling = if self.drops_start { Net::low() } else { m.register("is_filling", turns.is_less_than(length)) };
                let (is_direct, beat) = (m.register("is_direct", length.is_zero()), m.registers("held", &input.beat));
                (is_full, FrameBeat { data: is_direct.select(beat.data, oldest.unless(is_filling)), ..beat })
            });
            (
                m.flag(
                    "has_byte",
                    if self.drops_start { input.valid & is_full } else { input.valid },
                ),
                beat,
            )
        });
        (stream, 2)
    }

    fn model(&self, _: Simd, later: Chain) -> Result<Chain> {
        Ok(later.after("", ForneyCodec::new(*self)))
    }
}
