//! Maximum-likelihood decoding as a textbook has it: the whole trellis is kept, and traced back once.
//!
//! A branch costs the sizes of the received values whose signs disagree with its label. For hard bits
//! that is the Hamming distance. For Gaussian noise it ranks paths as the Euclidean distance does.

use itertools::Itertools;

use super::super::code::Convolutional;
use crate::field::Symbol;

/// The cheapest path into a state.
#[derive(Clone, Copy)]
pub(crate) struct Survivor {
    pub cost: u32,
    /// The state that it came from.
    pub from: u16,
}

pub(crate) struct Trellis {
    /// Each step's value for each generator. It is 0 where none came.
    pub received: Vec<Vec<i8>>,
    /// The survivors after each step. A state that cannot be reached has none.
    pub survivors: Vec<Vec<Option<Survivor>>>,
    /// The states of the best path, after each step.
    pub path: Vec<usize>,
    pub cost: u32,
    pub message: Vec<Symbol>,
}

impl Trellis {
    /// Decodes a packet. A tie goes to the lower state.
    pub fn new(code: &Convolutional, values: &[i8]) -> Self {
        let (states, received) = (code.states(), depuncture(code, values));
        let message_bits = received.len().saturating_sub(code.tail());
        let labels = (0..2 * states).map(|register| code.label(register)).collect_vec();
        let mut costs = vec![None; states];
        costs[0] = Some(0);
        let mut survivors: Vec<Vec<_>> = Vec::new();
        for (step, values) in received.iter().enumerate() {
            let branch = |register: usize| {
                let (from, label) = (register % states, labels[register]);
                let disagrees =
                    |&(output, &value): &(usize, &i8)| (value > 0) != (label >> output & 1 == 1);
                let sizes = values.iter().enumerate().filter(disagrees);
                let cost: u32 = sizes.map(|(_, value)| u32::from(value.unsigned_abs())).sum();
                let is_allowed = step < message_bits || register < states;
                Some(Survivor {
                    cost: costs[from].filter(|_| is_allowed)? + cost,
                    from: from as u16,
                })
            };
            let best = |state: usize| {
                [2 * state, 2 * state + 1].into_iter().filter_map(branch).min_by_key(|way| way.cost)
            };
            survivors.push((0..states).map(best).collect());
            costs = survivors[step].iter().map(|way| way.map(|way| way.cost)).collect();
        }

        let ends = costs.iter().enumerate().filter_map(|(state, cost)| Some(((*cost)?, state)));
        let (cost, mut state) = ends.min().expect("the zero state can be reached");
        let mut path = vec![0; received.len()];
        for (place, survivors) in path.iter_mut().zip(&survivors).rev() {
            *place = state;
            state = survivors[state].expect("it is on a path").from.into();
        }
        let newest_bit = |state: &usize| (state >> (code.memory() - 1)) as Symbol;
        let message = path[..message_bits].iter().map(newest_bit).collect();
        Self { received, survivors, path, cost, message }
    }
}

fn depuncture(code: &Convolutional, values: &[i8]) -> Vec<Vec<i8>> {
    let (mut values, mut steps) = (values.iter().peekable(), Vec::new());
    for sent in code.pattern.iter().cycle() {
        if values.peek().is_none() {
            break;
        }
        let mut step = vec![0; code.outputs()];
        sent.iter().zip(&mut values).for_each(|(&output, &value)| step[output] = value);
        steps.push(step);
    }
    steps
}
