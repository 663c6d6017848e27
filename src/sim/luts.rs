//! An estimate of the four-input LUTs that synthesis will need, by priority cuts and area flow
//! (Mishchenko, Cho, Chatterjee and Brayton, 2007).

use itertools::Itertools;
use smallvec::SmallVec;

use super::gates::{Gate, GateId, Gates, Memory};

const LUT_INPUTS: usize = 4;
const CUTS_KEPT: usize = 6;

/// A condition that sets or clears so many flip-flops goes to their own reset pins.
const FLIP_FLOPS_ON_A_RESET: usize = 4;

/// The inputs of a LUT, in order.
type Cut = SmallVec<[GateId; 2 * LUT_INPUTS]>;

impl Gates {
    /// An inverter is free inside a LUT, so a gate stands for its inverse too.
    fn upright(&self, gate: GateId) -> GateId {
        if let Gate::Not(inner) = self.gates[gate] { self.upright(inner) } else { gate }
    }

    /// Lists the gates that flip-flops, memories and ports read.
    fn roots(&self) -> Vec<GateId> {
        let halves = |next: GateId| match self.gates[next] {
            Gate::And(a, b) | Gate::Or(a, b) => vec![(a, b), (b, a)],
            _ => Vec::new(),
        };
        let uses = self
            .flip_flops
            .iter()
            .flat_map(|own| halves(own.next))
            .map(|(a, _)| self.upright(a))
            .counts();
        let of_flip_flops = self.flip_flops.iter().flat_map(|own| {
            let is_reset =
                |&(a, _): &(GateId, GateId)| uses[&self.upright(a)] >= FLIP_FLOPS_ON_A_RESET;
            let (reset, next) =
                halves(own.next).into_iter().find(is_reset).unwrap_or((own.next, own.next));
            [reset, next, own.enable]
        });
        let writes = self.memories.iter().flat_map(|memory| match memory {
            Memory::Words { writes, .. } => &writes[..],
            Memory::Table(_) => &[],
        });
        let writes =
            writes.flat_map(|port| port.address.iter().chain(&port.data).chain([&port.enable]));
        let reads = self.reads.iter().flat_map(|port| &port.address);
        let outputs = self.outputs.iter().flat_map(|&id| &self.signals[id]);
        of_flip_flops
            .chain(writes.chain(reads).chain(outputs).copied())
            .map(|gate| self.upright(gate))
            .collect()
    }

    pub fn estimated_luts(&self) -> usize {
        let roots = self.roots();
        let mut readers = vec![0.0; self.gates.len()];
        let reads = self
            .gates
            .iter()
            .filter(|gate| !matches!(gate, Gate::Not(_)))
            .flat_map(|gate| gate.operands());
        reads.chain(roots.iter().copied()).for_each(|gate| readers[self.upright(gate)] += 1.0);

        // A gate's flow is its cone's LUTs, shared out among its readers. Its best cut comes first.
        let (mut cuts, mut flows) = (Vec::<Vec<Cut>>::new(), Vec::<f64>::new());
        for (id, gate) in self.gates.iter().enumerate() {
            let operands = gate.operands().filter(|_| !matches!(gate, Gate::Not(_)));
            let choices = operands.map(|own| self.upright(own)).map(|own| {
                cuts[own].iter().cloned().chain([Cut::from_slice(&[own])]).collect_vec()
            });
            let joined = choices.reduce(|left, right| {
                let unions = left
                    .iter()
                    .cartesian_product(&right)
                    .map(|(a, b)| a.iter().merge(b).dedup().copied().collect());
                unions.filter(|cut: &Cut| cut.len() <= LUT_INPUTS).collect()
            });
            let flow = |cut: &Cut| 1.0 + cut.iter().map(|&leaf| flows[leaf]).sum::<f64>();
            let by_flow = |a: &Cut, b: &Cut| {
                flow(a).total_cmp(&flow(b)).then(a.len().cmp(&b.len())).then(a.cmp(b))
            };
            let best = joined
                .into_iter()
                .flatten()
                .sorted_by(by_flow)
                .dedup()
                .take(CUTS_KEPT)
                .collect_vec();
            flows.push(best.first().map_or(0.0, |cut| flow(cut) / f64::max(readers[id], 1.0)));
            cuts.push(best);
        }

        let (mut pending, mut is_built, mut luts) = (roots, vec![false; self.gates.len()], 0);
        while let Some(gate) = pending.pop() {
            if let (false, Some(cut)) =
                (std::mem::replace(&mut is_built[gate], true), cuts[gate].first())
            {
                pending.extend(cut);
                luts += 1;
            }
        }
        luts
    }
}
