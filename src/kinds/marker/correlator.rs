//! The circuit that compares the latest bits with a pattern.

use itertools::Itertools;

use super::pattern::Pattern;
use crate::netlist::{Builder, Net, bits_for};

/// The clocks from a window to the count of its wrong bits. That is enough for 64 bits.
pub(super) const CLOCKS_TO_COUNT: usize = 3;

/// Shifts a beat into a register of so many bits, whose lowest is the newest.
pub(super) fn window(m: &mut Builder, beat: Net, bits: usize) -> Net {
    m.comment("The latest bits, with the newest lowest.");
    let window = m.declare("window", bits);
    m.next_from_zero(window, Net::concat([beat, window]).slice(0..bits));
    window
}

/// Counts the bits that differ from the pattern's. Each rank of registers follows sums of up to four terms.
pub(super) fn wrong_bits(m: &mut Builder, name: &str, pattern: Pattern, bits: Net) -> Net {
    let differs = |bit: usize| bits.bit(bit).is(usize::from(pattern.bits >> bit & 1 == 0));
    let mut terms = (0..pattern.length).map(|bit| (differs(bit), 1)).collect_vec();
    for rank in 0..CLOCKS_TO_COUNT {
        let mut sum = |(index, four): (usize, &[(Net, usize)])| {
            let (name, most) =
                (format!("{name}_sum{rank}_{index}"), four.iter().map(|term| term.1).sum());
            let terms = four.iter().map(|term| term.0).collect_vec();
            let widened = terms.iter().map(|term| term.resize(bits_for(most)));
            let sum = if rank == 0 {
                ones_of_four(&terms)
            } else {
                widened.tree_reduce(|a, b| a + b).unwrap_or(terms[0])
            };
            (m.register(name, sum), most)
        };
        terms = terms.chunks(4).enumerate().map(&mut sum).collect();
    }
    terms[0].0
}

/// Each bit of the count is one LUT, which an adder's carry chain is not.
fn ones_of_four(bits: &[Net]) -> Net {
    let pairs = bits.iter().tuple_combinations().map(|(&a, &b)| a & b);
    Net::concat([Net::sum(bits.iter().copied()), Net::sum(pairs), Net::all(bits.iter().copied())])
}

/// Says whether a count is within the tolerance of the pattern, and of its inverse.
pub(super) fn matches(wrong: Net, pattern: Pattern, tolerance: usize) -> [Net; 2] {
    [wrong.is_below(tolerance + 1), !wrong.is_below(pattern.length - tolerance)]
}
