//! How words lie on the stream ports.

use super::Options;
use crate::code::Code;
use crate::netlist::{Builder, Net, Radix};

/// The layout of the beats of an encoder or decoder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub lanes: usize,
    pub symbol_bits: usize,
    pub msb_first: bool,
    /// The codewords in a block.
    pub depth: usize,
    /// The symbols of one codeword that go in, and that come out.
    pub symbols_in: usize,
    pub symbols_out: usize,
    pub erasures: bool,
    /// The width of `m_axis_tuser`; 0 for an encoder.
    pub status_bits: usize,
}

impl Shape {
    pub(crate) fn new(code: &Code, options: &Options, lanes: usize, is_decoder: bool) -> Self {
        let most_changes = if options.erasures { code.distance() - 1 } else { code.t() };
        Self {
            lanes,
            symbol_bits: code.symbol_bits(),
            msb_first: options.msb_first,
            depth: options.interleave,
            symbols_in: if is_decoder { code.n() } else { code.k() },
            symbols_out: if options.strip_parity { code.k() } else { code.n() },
            erasures: options.erasures,
            status_bits: if is_decoder { 1 + super::control::bits_for(most_changes) } else { 0 },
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

    /// Turns a port's lanes into a beat with its first symbol lowest, and back.
    pub(super) fn reorder(&self, beat: Net) -> Net {
        if !self.msb_first {
            return beat;
        }
        Net::concat(beat.split(beat.width() / self.lanes).into_iter().rev())
    }

    /// Zeroes the lanes past the end of `symbols` symbols, on the beat marked `last`.
    pub(super) fn clear_spare_lanes(&self, beat: Net, last: Net, symbols: usize) -> Net {
        let used = self.last_lanes(symbols) * beat.width() / self.lanes;
        Net::concat([beat.slice(0..used), beat.slice(used..beat.width()).unless(last)])
    }
}

/// The input ports, with the first symbol in the lowest lane.
pub(super) struct InputPorts {
    pub data: Net,
    pub valid: Net,
    ready: Net,
    pub last: Net,
    /// A bit a lane; zeros without `--erasures`.
    pub erased: Net,
}

impl InputPorts {
    pub fn new(m: &mut Builder, shape: &Shape) -> Self {
        m.reset();
        let data = m.input("s_axis_tdata", shape.data_bits());
        let valid = m.input("s_axis_tvalid", 1);
        let ready = m.declare("s_axis_tready", 1);
        m.expose(ready);
        let last = m.input("s_axis_tlast", 1);
        let erased = if shape.erasures {
            m.input("s_axis_tuser", shape.lanes)
        } else {
            Net::zero(shape.lanes)
        };
        for (port, radix) in
            [(valid, Radix::Number), (data, Radix::Symbols), (erased, Radix::Stages)]
        {
            m.show(port, radix);
        }
        Self { data: shape.reorder(data), valid, ready, last, erased: shape.reorder(erased) }
    }

    /// Drives `s_axis_tready`. Reset holds it low, since a beat taken then would be lost.
    pub fn set_ready(&self, m: &mut Builder, has_room: Net) {
        let ready = has_room & !m.reset();
        m.assign(self.ready, ready);
    }
}
