//! The survivor memory, and the two pointers that trace paths back through it.
//!
//! The memory is a ring of four blocks of `depth` columns, and a column has a step's decisions. Each
//! pointer starts from the zero state at the end of the newest block, follows the survivor through that,
//! and decides the block before. It then meets the write pointer, and starts again. So it only ever
//! counts down, and the two take turns to decide.
//!
//! The second pointer runs a step late. The two are then always at columns of different parity, so each
//! half of the memory needs one read port, and the pointers swap halves on every step.

use itertools::Itertools;

use crate::netlist::{Builder, Net, Radix, delay};

const HALVES: [&str; 2] = ["even", "odd"];

/// A deeper stack goes in a block RAM.
const DEEPEST_STACK_IN_LOGIC: usize = 64;

/// Each stage of the multiplexer that picks a decision takes so many bits of the state.
const BITS_A_STAGE: usize = 2;

/// The decisions that are written on a clock, and where they go.
pub(super) struct Written {
    pub decisions: Net,
    pub phase: Net,
    /// It counts the steps of a packet, round the ring.
    pub column: Net,
    /// A copy of its lowest bit, for the memory's enables.
    pub is_odd: Net,
}

#[derive(Clone, Copy)]
pub(super) struct Traceback {
    /// The bits of a state.
    pub memory: usize,
    /// The bits of a state that tell its place in a word of decisions. The others are in the address.
    pub lane_bits: usize,
    pub depth: usize,
}

impl Traceback {
    /// The steps from `column` to the decision that is read for it: the address register, the RAM, and
    /// all but the last stage of the multiplexer.
    fn read_steps(self) -> usize {
        1 + self.lane_bits.div_ceil(BITS_A_STAGE)
    }

    /// The steps from there to a traced bit.
    fn trace_steps(self) -> usize {
        self.read_steps() + 2
    }

    /// A bit comes out when `column` is this far past its own.
    pub fn latency(self) -> usize {
        4 * self.depth + self.trace_steps() + usize::from(self.depth > DEEPEST_STACK_IN_LOGIC)
    }

    /// Returns the decided bits, the newest of each block first, and the parity of their block.
    /// The pointers move on clocks with `moves`.
    pub fn trace(self, m: &mut Builder, written: &Written, moves: Net) -> (Net, Net) {
        let (column, offset_bits) = (written.column, self.depth.ilog2() as usize);
        let row = column.slice(1..column.width());
        let memories = [0, 1].map(|half| {
            let (name, address) =
                (format!("{}_columns", HALVES[half]), Net::concat([written.phase, row]));
            m.when(written.is_odd.is(half), |m| m.memory(&name, address, written.decisions))
        });
        // A state's decision is at the lane of its newest and oldest bits, and at the phase of the others.
        let lane = (0..self.lane_bits - 1).chain([self.memory - 1]).collect_vec();
        let phase = (self.lane_bits - 1..self.memory - 1).collect_vec();
        m.when(moves, |m| {
            m.comment("The pointers are half the ring apart. Each reads an odd column, and then the even one of that row.");
            let top = row.width() - 1;
            let counted_down = Net::concat([!row.slice(0..top), row.bit(top) ^ column.bit(0)]);
            let odd_row = m.register("odd_row", counted_down);
            let even_row = m.register("even_row", odd_row);

            m.comment("The last K - 1 steps of a pass shift in zeros, so that the next starts from the zero state.");
            let is_late = !column.slice(0..offset_bits).is_below(self.depth - self.memory);
            let early = self.read_steps() - 1;
            let ends_block = delay(m, "ends_block", is_late, early);
            let block = delay(m, "block_soon", column.bit(offset_bits), early);
            let first_moves_to_odd = if early.is_multiple_of(2) { !column.bit(0) } else { column.bit(0) };
            let first_clears = m.wire("first_clears", ends_block & !block);
            let second_clears = m.register("second_clears", ends_block & block);
            let clears = [
                m.register("even_clears", first_moves_to_odd.select(second_clears, first_clears)),
                m.register("odd_clears", first_moves_to_odd.select(first_clears, second_clears)),
            ];

            let states = HALVES.map(|name| m.declare(format!("{name}_state"), self.memory));
            let decisions = HALVES.map(|name| m.declare(format!("{name}_decision"), 1));
            let stepped = [0, 1].map(|half| Net::concat([decisions[half], states[half].slice(0..self.memory - 1)]));
            for (half, row) in [even_row, odd_row].into_iter().enumerate() {
                let name = HALVES[half];
                m.comment(format!("The pointer that is at an {name} column takes its state's decision, and moves to the other half."));
                // A state is a shift register, so all but its lowest bits are known some steps ahead.
                let ahead = |steps: usize, bits: &[usize]| {
                    Net::concat(bits.iter().map(|&bit| match steps {
                        0 => states[half].bit(bit),
                        _ => stepped[(half + steps) % 2].bit(bit + 1 - steps),
                    }))
                };
                let stages = lane.chunks(BITS_A_STAGE);
                let address = Net::concat([ahead(stages.len(), &phase), row]);
                let mut choices = m.read(&format!("{name}_decisions"), memories[half], address);
                for (stage, bits) in stages.enumerate().rev() {
                    choices = pick(choices, ahead(stage, bits));
                    if stage > 0 {
                        choices = m.register(format!("{name}_choices{}", choices.width()), choices);
                    }
                }
                m.assign(decisions[half], choices & !clears[half]);
                m.next(states[1 - half], stepped[half]);
                m.show(states[half], Radix::Number);
            }

            m.comment("A state's top bit is the message bit of its column. The first pointer's waits for the second's.");
            let [at_even, at_odd] = states.map(Net::top_bit);
            let first = m.register("first_bit", first_moves_to_odd.select(at_even, at_odd));
            let second = first_moves_to_odd.select(at_odd, at_even);
            let block = delay(m, "block", block, 2);
            let bit = m.register("bit_out", block.select(second, first));
            let block = m.register("traced_block", block);
            m.explain(bit, "The decided bits, the newest of each block first.");
            (bit, m.explain(block, "The parity of the block that is being decided."))
        })
    }

    /// Turns each block of traced bits round. Call it under the condition that they move.
    pub fn reverse(self, m: &mut Builder, (bit, block): (Net, Net), column: Net) -> Net {
        let depth = self.depth;
        if depth > DEEPEST_STACK_IN_LOGIC {
            m.comment("One half fills while the other is read backwards.");
            let place = column.slice(0..depth.ilog2() as usize + 1);
            let memory = m.memory("bits", place, bit);
            let bit = m.read("decided", memory, (!place).plus(2 * self.trace_steps()));
            return m.explain(bit, "The decided bits, in order.");
        }
        m.comment("A block is shifted in at one end, and pushes the one before out at the other. Then the direction changes.");
        let stack = m.declare("stack", depth);
        let down = Net::concat([stack.slice(1..depth), bit]);
        let up = Net::concat([bit, stack.slice(0..depth - 1)]);
        m.next(stack, block.select(down, up));
        let bit = m.wire("decided", block.select(stack.bit(0), stack.top_bit()));
        m.explain(bit, "The decided bits, in order.")
    }
}

/// Gives the part of `choices` that has this number.
fn pick(choices: Net, number: Net) -> Net {
    let parts = choices.split(choices.width() >> number.width());
    let halve = |parts: Vec<Net>, bit: Net| {
        parts.into_iter().tuples().map(|(low, high)| bit.select(high, low)).collect()
    };
    number.split(1).into_iter().fold(parts, halve)[0]
}
