//! Single faults in a circuit's gates, for measuring what a test catches.

use super::gates::{Gate, GateId, Gates, HIGH, LOW};
use crate::netlist::Netlist;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    gate: GateId,
    defect: Defect,
}

#[derive(Clone, Copy, Debug)]
enum Defect {
    Stuck(bool),
    Becomes(Gate),
}

impl Gates {
    /// Every net stuck low and high, and every gate changed into a similar one.
    pub fn faults(&self) -> Vec<Fault> {
        let mut used = vec![false; self.gates.len()];
        self.clone().for_each_reader(|gate| used[*gate] = true, false);
        for gate in (0..self.gates.len()).rev() {
            if used[gate] {
                self.gates[gate].operands().for_each(|operand| used[operand] = true);
            }
        }
        let faults_of = |gate: GateId| {
            let changed = match self.gates[gate] {
                Gate::Constant(_) | Gate::Source | Gate::Read(_) => None,
                Gate::Not(a) => Some(Gate::And(a, HIGH)),
                Gate::And(a, b) | Gate::Xor(a, b) => Some(Gate::Or(a, b)),
                Gate::Or(a, b) => Some(Gate::And(a, b)),
                Gate::Select(condition, a, b) => Some(Gate::Select(condition, b, a)),
            };
            let defects = [Defect::Stuck(false), Defect::Stuck(true)]
                .into_iter()
                .chain(changed.map(Defect::Becomes));
            defects.map(move |defect| Fault { gate, defect })
        };
        // A memory's output is the register behind it.
        let is_net = |&gate: &GateId| used[gate] && !matches!(self.gates[gate], Gate::Read(_));
        (HIGH + 1..self.gates.len()).filter(is_net).flat_map(faults_of).collect()
    }

    pub fn with_fault(&self, fault: Fault) -> Self {
        let mut faulty = self.clone();
        match fault.defect {
            Defect::Becomes(gate) => faulty.gates[fault.gate] = gate,
            Defect::Stuck(level) => {
                let rewire = |gate: &mut GateId| {
                    if *gate == fault.gate {
                        *gate = if level { HIGH } else { LOW };
                    }
                };
                faulty.for_each_reader(rewire, true);
            }
        }
        faulty
    }

    /// Visits what the flip-flops, memories and outputs read, and what the gates read if
    /// `in_gates`.
    fn for_each_reader(&mut self, mut visit: impl FnMut(&mut GateId), in_gates: bool) {
        let gates = self.gates.iter_mut().filter(|_| in_gates);
        gates.flat_map(Gate::operands_mut).for_each(&mut visit);
        self.state_inputs_mut().for_each(&mut visit);
        self.reads.iter_mut().flat_map(|port| &mut port.address).for_each(&mut visit);
        for &output in &self.outputs {
            self.signals[output].iter_mut().for_each(&mut visit);
        }
    }

    /// Where a fault is, and what it does.
    pub fn describe(&self, fault: Fault, netlist: &Netlist) -> String {
        let owner = self.owners[fault.gate];
        let place = match self.signals[owner].iter().position(|&gate| gate == fault.gate) {
            Some(_) if self.signals[owner].len() == 1 => netlist.path(owner),
            Some(bit) => format!("{}[{bit}]", netlist.path(owner)),
            None => format!("gate {} before {}", fault.gate, netlist.path(owner)),
        };
        let change = match (fault.defect, self.gates[fault.gate]) {
            (Defect::Stuck(false), _) => "stuck at 0",
            (Defect::Stuck(true), _) => "stuck at 1",
            (_, Gate::Not(_)) => "NOT left out",
            (_, Gate::And(..)) => "AND changed to OR",
            (_, Gate::Xor(..)) => "XOR changed to OR",
            (_, Gate::Or(..)) => "OR changed to AND",
            _ => "select reversed",
        };
        format!("{place}: {change}")
    }
}
