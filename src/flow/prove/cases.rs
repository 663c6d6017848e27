//! Deciding a bounded property by trying every value of the few inputs that matter to it.

use std::collections::HashMap;
use std::time::Instant;

use rand::Rng;

use super::graph::{Graph, Literal, Logic};
use super::sums::inputs_that_matter;
use crate::interrupt;
use crate::simd::Simd;
use crate::verify::random_for;

/// These limit gates times clocks, and gates times cases. The second takes about half a minute.
const LARGEST_UNROLLING: usize = 50_000_000;
const MOST_GATE_CASES: f64 = 8e12;

/// It has one bit for each of the cases that are tried at once.
type Cases = [u64; 8];
const BITS_AT_ONCE: usize = 9;

#[derive(Debug, PartialEq)]
pub(super) enum Finding {
    StaysLow,
    /// The numbers of the inputs to set, clock by clock, that raise the output.
    Rises(Vec<usize>),
    TooManyCases,
    TimedOut,
}

/// The unrolled graph with all other inputs low. Its nodes are 0, those inputs, and then the gates.
struct Unrolled {
    inputs: Vec<usize>,
    gates: Vec<[Literal; 2]>,
    known: HashMap<[Literal; 2], Literal>,
}

impl Logic for Unrolled {
    fn input(&mut self, number: usize) -> Literal {
        self.inputs.binary_search(&number).map_or(0, |index| 2 * (1 + index))
    }

    fn and(&mut self, a: Literal, b: Literal) -> Option<Literal> {
        Some(*self.known.entry([a, b]).or_insert_with(|| {
            self.gates.push([a, b]);
            2 * (self.inputs.len() + self.gates.len())
        }))
    }
}

/// Decides whether the output can be high within so many clocks.
pub(super) fn try_all(graph: &Graph, output: usize, clocks: usize, deadline: Instant) -> Finding {
    let is_small = graph.nodes.saturating_mul(clocks) <= LARGEST_UNROLLING;
    let inputs = is_small.then(|| inputs_that_matter(graph, output, clocks)).flatten();
    let Some(inputs) = inputs else { return Finding::TooManyCases };
    let mut unrolled = Unrolled { inputs, gates: Vec::new(), known: HashMap::new() };
    let outputs = graph.unroll(output, clocks, &mut unrolled).expect("plain gates never give up");
    let (inputs, gates) = (&unrolled.inputs, unrolled.gates_under(&outputs));
    let simd = Simd::widest();
    // This finds the first of the cases in which the output rises.
    let first_rise = |values: &mut [Cases]| {
        simd.run(
            #[inline(always)]
            || {
                for &(node, [a, b]) in &gates {
                    let (a, b) = (read(values, a), read(values, b));
                    values[node] = std::array::from_fn(|word| a[word] & b[word]);
                }
            },
        );
        let mut words =
            outputs.iter().flat_map(|&output| read(values, output).into_iter().enumerate());
        let (word, bits) = words.find(|&(_, bits)| bits != 0)?;
        let is_set = |value: &Cases| value[word] >> bits.trailing_zeros() & 1 == 1;
        let set = inputs.iter().zip(&values[1..]).filter(|(_, value)| is_set(value));
        Some(Finding::Rises(set.map(|(&input, _)| input).collect()))
    };
    let mut values = vec![Cases::default(); 1 + inputs.len() + unrolled.gates.len()];
    if gates.len().max(1) as f64 * (inputs.len() as f64).exp2() > MOST_GATE_CASES {
        // A wrong sum depends on many inputs, which stops a solver, but shows in half of all cases.
        let mut rng = random_for(1, 0);
        values[1..=inputs.len()].fill_with(|| rng.random());
        return first_rise(&mut values).unwrap_or(Finding::TooManyCases);
    }

    for (bit, value) in values[1..=inputs.len()].iter_mut().enumerate().take(BITS_AT_ONCE) {
        let cases = (0..1 << BITS_AT_ONCE).filter(|case| case >> bit & 1 == 1);
        cases.for_each(|case: usize| value[case / 64] |= 1 << (case % 64));
    }
    for first in (0..1_u64 << inputs.len()).step_by(1 << BITS_AT_ONCE) {
        if Instant::now() > deadline || interrupt::happened() {
            return Finding::TimedOut;
        }
        for bit in BITS_AT_ONCE..inputs.len() {
            values[1 + bit].fill((first >> bit & 1).wrapping_neg());
        }
        if let Some(finding) = first_rise(&mut values) {
            return finding;
        }
    }
    Finding::StaysLow
}

#[inline(always)]
fn read(values: &[Cases], literal: Literal) -> Cases {
    let inversion = (literal as u64 & 1).wrapping_neg();
    values[literal / 2].map(|word| word ^ inversion)
}

impl Unrolled {
    /// Lists the gates that these values need, in order, each with its node.
    fn gates_under(&self, outputs: &[Literal]) -> Vec<(usize, [Literal; 2])> {
        let first = 1 + self.inputs.len();
        let mut is_needed = vec![false; first + self.gates.len()];
        outputs.iter().for_each(|output| is_needed[output / 2] = true);
        for (index, operands) in self.gates.iter().enumerate().rev() {
            if is_needed[first + index] {
                operands.iter().for_each(|operand| is_needed[operand / 2] = true);
            }
        }
        (first..).zip(self.gates.iter().copied()).filter(|&(node, _)| is_needed[node]).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;

    use super::*;

    const INPUTS: usize = 4;
    const LATCHES: usize = 2;
    const CLOCKS: usize = 3;

    /// Builds a graph of ANDs, XORs and selects. Each takes its operands from the nodes before it.
    fn graph(steps: Vec<(u8, [usize; 3])>, nexts: [usize; LATCHES]) -> Graph {
        let mut results: Vec<Literal> = (1..=INPUTS + LATCHES).map(|node| 2 * node).collect();
        let mut gates = Vec::new();
        let mut and = |a, b| {
            gates.push([2 * (1 + INPUTS + LATCHES + gates.len()), a, b]);
            2 * (INPUTS + LATCHES + gates.len())
        };
        let pick =
            |results: &[Literal], choice: usize| results[choice / 2 % results.len()] ^ (choice & 1);
        for (kind, choices) in steps {
            let [s, x, y] = choices.map(|choice| pick(&results, choice));
            results.push(if kind == 0 {
                and(s, x)
            } else {
                let sides = [and(s, x), and(s ^ 1, if kind == 1 { y } else { x ^ 1 })];
                and(sides[0] ^ 1, sides[1] ^ 1)
            });
        }
        let last = results[results.len() - 3..].iter().fold(1, |all, &result| and(all, result));
        Graph {
            nodes: last / 2 + 1,
            inputs: results[..INPUTS].into(),
            latches: (0..LATCHES)
                .map(|latch| [results[INPUTS + latch], pick(&results, nexts[latch])])
                .collect(),
            outputs: vec![last],
            gates,
        }
    }

    /// One case, for which every value is a constant.
    struct OneCase(usize);

    impl Logic for OneCase {
        fn input(&mut self, number: usize) -> Literal {
            self.0 >> number & 1
        }

        fn and(&mut self, _: Literal, _: Literal) -> Option<Literal> {
            None
        }
    }

    proptest! {
        #![proptest_config(crate::kinds::samples::tests::config(400))]

        #[test]
        fn the_inputs_that_are_left_out_change_nothing(
            steps in prop::collection::vec((0..4_u8, [0..64_usize, 0..64, 0..64]), 1..14),
            nexts in [0..64_usize, 0..64],
        ) {
            let graph = graph(steps, nexts);
            let outputs = |case| graph.unroll(0, CLOCKS, &mut OneCase(case)).unwrap();
            let as_case = |inputs: Vec<usize>| inputs.iter().map(|input| 1 << input).sum::<usize>();
            let kept = as_case(inputs_that_matter(&graph, 0, CLOCKS).unwrap());
            let mut cases = 0..1 << (INPUTS * CLOCKS);
            prop_assert!(cases.clone().all(|case| outputs(case) == outputs(case & kept)));
            match try_all(&graph, 0, CLOCKS, Instant::now() + Duration::from_secs(3600)) {
                Finding::Rises(inputs) => prop_assert!(outputs(as_case(inputs)).contains(&1)),
                finding => {
                    prop_assert_eq!(finding, Finding::StaysLow);
                    prop_assert!(cases.all(|case| !outputs(case).contains(&1)));
                }
            }
        }
    }
}
