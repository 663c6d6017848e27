//! How long a core takes.

use crate::netlist::Beat;
use crate::text::plural;

/// A core's timing in clocks, when nothing pauses.
#[derive(Clone, Copy)]
pub(crate) struct Timing {
    /// The clocks from a word's first input to its first output.
    pub latency: usize,
    /// The clocks from its first output to its last, both counted.
    pub output_clocks: usize,
    /// The clocks from one word to the next, however short they are.
    pub fewest_clocks: usize,
}

impl Timing {
    /// The timing of a core whose answer comes all at once.
    pub fn of(latency: usize) -> Self {
        Self { latency, output_clocks: 1, fewest_clocks: 1 }
    }

    /// The timing of a core whose words leave on the clocks of `output`.
    pub fn at(output: Beat, fewest_clocks: usize) -> Self {
        Self { latency: output.latency(), output_clocks: output.clocks(), fewest_clocks }
    }

    /// The latency as a data sheet gives it for a core with streams.
    pub fn latency_of_a_packet(&self) -> String {
        format!(
            "Latency: {} from a packet's first beat in to its first beat out, if nothing pauses.",
            plural(self.latency, "clock")
        )
    }
}
