//! The buffer that holds a frame back until the synchroniser trusts it.

use crate::circuit::axi_stream::{AxiStream, FrameBeat};
use crate::netlist::{Builder, Cycle, Net};

/// So many symbols may still be written after the buffer has said that it is full, and then some.
const MARGIN_BITS: usize = 2;

/// Each of these is a register.
pub(super) struct BufferWrite {
    pub symbol: Net,
    pub writes: Net,
    /// The frame is whole, and may go out.
    pub keeps: Net,
    /// Whatever has been written since the last that was kept is to be forgotten.
    pub drops: Net,
}

/// Drives `is_full`, and returns the frames that were kept.
pub(super) fn frame_buffer(
    m: &mut Builder,
    write: &BufferWrite,
    symbols: usize,
    is_full: Net,
) -> AxiStream {
    let bits = (symbols + (2 << MARGIN_BITS)).next_power_of_two().ilog2() as usize;
    let [next, kept, oldest] =
        ["write_address", "kept_end", "read_address"].map(|name| m.declare(name, bits));
    let memory = m.when(write.writes, |m| m.memory("frames", next, write.symbol));
    let after = m.wire("written_end", next + write.writes.resize(bits));
    m.next_from_zero(next, (write.drops & !write.keeps).select(kept, after));
    m.when(write.keeps, |m| m.next_from_zero(kept, after));
    let used = m.wire("used", next - oldest);
    m.next_from_zero(is_full, Net::all(used.slice(MARGIN_BITS..bits).split(1)));
    m.explain(is_full, "The buffer has no room, so the input must wait.");
    AxiStream::buffered(m, |m, _| {
        let reads = m.wire("reads", !oldest.equals(kept));
        m.when(reads, |m| m.next_from_zero(oldest, oldest.plus(1)));
        let (valid, data) = (m.flag("has_symbol", reads), m.read("symbol_out", memory, oldest));
        (valid, FrameBeat::plain(data, m.when(valid, |m| Cycle::new(m, "symbol", symbols).last)))
    })
}
