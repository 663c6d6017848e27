//! How words lie on a core's data ports.

use super::Format;

/// A core with no clock has one beat a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub input: Format,
    pub output: Format,
    /// The codewords in a block.
    pub depth: usize,
    /// The symbols of the longest word that go in, and that come out.
    pub symbols_in: usize,
    pub symbols_out: usize,
    pub erasures: bool,
    /// A decoder's failure flag and count together; 0 for any other core.
    pub status_bits: usize,
    /// `s_axis_tlast` ends a word.
    pub is_variable: bool,
    /// Words have no longest. `symbols_in` and `symbols_out` are then of the longest that is tried.
    pub is_endless: bool,
    /// The fewest and the most symbols that such a word is tried with.
    pub packet_lengths: (usize, usize),
    pub modes: usize,
}

impl Shape {
    /// Words of a set length, one to a packet, with no status.
    pub fn fixed(format: Format, symbols_in: usize, symbols_out: usize) -> Self {
        Self {
            input: format,
            output: format,
            depth: 1,
            symbols_in,
            symbols_out,
            erasures: false,
            status_bits: 0,
            is_variable: false,
            is_endless: false,
            packet_lengths: (1, usize::MAX),
            modes: 1,
        }
    }

    /// Packets of any length. The core adds `added` symbols to each, and holds `held` back.
    /// The longest that is tried fills every delay line, and takes every counter past its end.
    pub fn endless(format: Format, added: usize, held: usize) -> Self {
        let beats = (768 / format.data_bits()).clamp(8, 96).max(2 * format.beats(held) + 6);
        let symbols = beats * format.lanes;
        Self {
            is_variable: true,
            is_endless: true,
            ..Self::fixed(format, symbols, symbols + added)
        }
    }

    /// Whether words differ in length or in mode.
    pub fn is_flexible(&self) -> bool {
        self.is_variable || self.modes > 1
    }

    /// The codewords that are side by side in a beat.
    pub fn substreams(&self) -> usize {
        self.input.lanes.min(self.depth)
    }

    /// The codewords of a block that take turns in each lane.
    pub fn turns(&self) -> usize {
        self.depth / self.substreams()
    }

    /// The shape of the lanes that one codeword uses, as if it were alone.
    pub fn of_a_substream(&self) -> Self {
        let format = Format { lanes: self.input.lanes / self.substreams(), ..self.input };
        Self { input: format, output: format, depth: 1, ..*self }
    }

    pub fn mode_bits(&self) -> usize {
        self.modes.next_power_of_two().ilog2() as usize
    }

    /// The beats of a block on the input port.
    pub fn beats_in(&self) -> usize {
        self.input.beats(self.symbols_in * self.depth)
    }

    pub fn beats_out(&self) -> usize {
        self.output.beats(self.symbols_out * self.depth)
    }
}
