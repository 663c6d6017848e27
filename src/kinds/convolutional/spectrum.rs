//! The weights of a code's detours: the paths that leave the zero state and first come back to it.

use itertools::{Itertools, iproduct};

use super::code::Convolutional;
use crate::error::{Result, bail};

/// The detours of one weight, summed over the steps of the pattern at which they may start.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub(super) struct SpectrumTerm {
    pub weight: usize,
    pub paths: u64,
    /// The ones in all their messages.
    pub message_bits: u64,
}

/// A node is a state before some step of the pattern: `step * states + state`.
struct PhasedTrellis {
    states: usize,
    /// For each node and input bit, the next node and the weight that is sent.
    branches: Vec<[(usize, usize); 2]>,
}

impl PhasedTrellis {
    fn new(code: &Convolutional) -> Self {
        let (states, period) = (code.states(), code.pattern.len());
        let branches = iproduct!(0..period, 0..states).map(|(step, state)| {
            [state, states + state].map(|register| {
                let parities = code.parities(register);
                let weight = code.pattern[step].iter().map(|output| parities >> output & 1).sum();
                ((step + 1) % period * states + register / 2, weight)
            })
        });
        Self { states, branches: branches.collect() }
    }

    /// Orders the nodes of the other states so that a branch of no weight leads to an earlier one.
    /// There is no such order if those branches make a loop.
    fn order(&self) -> Option<Vec<usize>> {
        let nodes = 0..self.branches.len();
        let mut is_placed = nodes.clone().map(|node| node % self.states == 0).collect_vec();
        let (mut waiting, mut order) =
            (nodes.filter(|&node| !is_placed[node]).collect_vec(), vec![]);
        while !waiting.is_empty() {
            let is_ready = |node: &mut usize| {
                self.branches[*node].iter().all(|&(next, weight)| weight > 0 || is_placed[next])
            };
            let ready = waiting.extract_if(.., is_ready).collect_vec();
            ready.first()?;
            ready.iter().for_each(|&node| is_placed[node] = true);
            order.extend(ready);
        }
        Some(order)
    }

    /// Gives the detours of each weight from 0.
    fn terms(self, order: Vec<usize>) -> impl Iterator<Item = SpectrumTerm> {
        // `home[w][node]` counts the ways from a node to the zero state that have weight w.
        let mut home: Vec<Vec<SpectrumTerm>> = Vec::new();
        (0..).map(move |weight: usize| {
            let nodes = 0..self.branches.len();
            let at_rest = |node| SpectrumTerm {
                paths: u64::from(weight == 0 && node % self.states == 0),
                ..SpectrumTerm::default()
            };
            home.push(nodes.clone().map(at_rest).collect());
            let add = |home: &[Vec<SpectrumTerm>], sum: SpectrumTerm, node: usize, bit: usize| {
                let (next, sent) = self.branches[node][bit];
                let Some(rest) = weight.checked_sub(sent).map(|rest| home[rest][next]) else {
                    return sum;
                };
                let ones = rest.message_bits.saturating_add(bit as u64 * rest.paths);
                SpectrumTerm {
                    weight,
                    paths: sum.paths.saturating_add(rest.paths),
                    message_bits: sum.message_bits.saturating_add(ones),
                }
            };
            for &node in &order {
                home[weight][node] =
                    (0..2).fold(SpectrumTerm::default(), |sum, bit| add(&home, sum, node, bit));
            }
            let starts = nodes.step_by(self.states);
            starts.fold(SpectrumTerm::default(), |sum, node| add(&home, sum, node, 1))
        })
    }
}

/// Gives each weight that some detour has, from the free distance up.
pub(super) fn spectrum(code: &Convolutional) -> impl Iterator<Item = SpectrumTerm> + use<> {
    let graph = PhasedTrellis::new(code);
    let order = graph.order().expect("a catastrophic code is refused");
    graph.terms(order).filter(|term| term.paths > 0)
}

pub(super) fn free_distance(code: &Convolutional) -> usize {
    spectrum(code).next().expect("every code has a detour").weight
}

/// Refuses a code that no decoder could serve.
pub(super) fn check(code: &Convolutional) -> Result<()> {
    let fix = match code.is_punctured() {
        true => "choose other generators or another pattern",
        false => "choose generators with no common factor, and check that they are in octal",
    };
    if PhasedTrellis::new(code).order().is_none() {
        bail!(
            "the code is catastrophic: some endless message of ones and zeros sends only zeros, so a few errors could spoil any number of bits; {fix}"
        );
    }
    if free_distance(code) == 0 {
        bail!("two messages would send the same bits; {fix}");
    }
    Ok(())
}
