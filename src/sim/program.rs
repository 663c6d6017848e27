//! Compiles gates to instructions of up to three inputs. A processor with ternary logic
//! needs just one of its own for each.

use std::sync::Arc;

use super::gates::{Access, Gate, GateId, Gates, HIGH, LOW, Memory};
use super::instruction::{Instruction, Operation, Run, Slot};
use super::schedule;
use crate::netlist::{Netlist, SignalId};

/// One clock of a circuit. It is shared by any number of simulators.
pub(crate) struct Program {
    pub(super) runs: Vec<Run>,
    pub(super) slots: usize,
    /// The slots of each input and each watched signal.
    pub(super) signals: Vec<Vec<Slot>>,
    pub(super) state: Vec<Slot>,
    pub(super) memories: Vec<Memory<Slot>>,
}

impl Program {
    /// A program from which only the outputs can be read.
    pub fn new(gates: &Gates) -> Arc<Self> {
        Self::watching(gates, &gates.outputs).into()
    }

    /// [`new`](Self::new) for a netlist as it stands.
    pub fn of(netlist: &Netlist) -> Arc<Self> {
        Self::new(&Gates::new(netlist))
    }

    /// A slower program from which every signal can be read.
    pub fn traced(gates: &Gates) -> Arc<Self> {
        Self::watching(gates, &(0..gates.signals.len()).collect::<Vec<_>>()).into()
    }

    fn watching(gates: &Gates, watched: &[SignalId]) -> Self {
        let mut compiler = Compiler::new(gates);
        let mut signals = vec![Vec::new(); gates.signals.len()];
        for &id in watched {
            signals[id] = gates.signals[id].iter().map(|&gate| compiler.keep(gate)).collect();
        }
        for &id in &gates.inputs {
            signals[id] = gates.signals[id].clone();
        }
        let mut memories = gates.memories.clone();
        for memory in &mut memories {
            for port in &mut memory.reads {
                *port = Access { data: port.data.clone(), ..port.map(|gate| compiler.keep(gate)) };
            }
            memory.write = memory.write.as_ref().map(|port| port.map(|gate| compiler.keep(gate)));
        }
        let (instructions, kept) = compiler.finish();

        let (runs, slot_of, slots) = schedule::schedule(instructions, kept);
        let to_slots = |gates: &[GateId]| gates.iter().map(|&gate| slot_of[gate]).collect();
        let port_slots = |port: &Access<GateId>| port.map(|gate| slot_of[gate]);
        let reads = gates
            .memories
            .iter()
            .flat_map(|memory| &memory.reads)
            .flat_map(|port| port.data.clone());
        let state: Vec<_> =
            gates.flip_flops.iter().map(|flip_flop| flip_flop.output).chain(reads).collect();
        Self {
            runs,
            slots,
            signals: signals.iter().map(|gates| to_slots(gates)).collect(),
            state: to_slots(&state),
            memories: memories
                .into_iter()
                .map(|Memory { reads, write, table }| Memory {
                    reads: reads.iter().map(port_slots).collect(),
                    write: write.as_ref().map(port_slots),
                    table,
                })
                .collect(),
        }
    }
}

impl Access<GateId> {
    fn map<T>(&self, mut f: impl FnMut(GateId) -> T) -> Access<T> {
        Access {
            enable: f(self.enable),
            address: self.address.iter().map(|&gate| f(gate)).collect(),
            data: self.data.iter().map(|&gate| f(gate)).collect(),
        }
    }
}

struct Compiler<'a> {
    circuit: &'a Gates,
    /// Whether a value has a slot to itself for the whole clock. Values past the
    /// last gate are copies of sources.
    kept: Vec<bool>,
    copies: Vec<Option<GateId>>,
    instructions: Vec<Instruction>,
    readers: Vec<u32>,
    guards: Vec<Option<GateId>>,
}

impl<'a> Compiler<'a> {
    fn new(circuit: &'a Gates) -> Self {
        let count = circuit.gates.len();
        Self {
            circuit,
            kept: circuit.gates.iter().map(|gate| gate.operands().is_empty()).collect(),
            copies: vec![None; count],
            instructions: Vec::new(),
            readers: vec![0; count],
            guards: vec![None; count],
        }
    }

    /// A value that still shows the gate as it was before the edge, once the clock is over.
    fn keep(&mut self, gate: GateId) -> GateId {
        if self.circuit.gates[gate] != Gate::Source {
            self.kept[gate] = true;
            self.read(gate, HIGH);
            return gate;
        }
        *self.copies[gate].get_or_insert_with(|| {
            let result = self.kept.len();
            self.kept.push(true);
            self.instructions.push(Instruction {
                operation: Operation::Copy,
                operands: [gate, LOW, LOW],
                result,
                guard: HIGH,
                stores: false,
            });
            result
        })
    }

    /// Logic that feeds only flip-flops with one enable is guarded by that enable.
    fn read(&mut self, gate: GateId, guard: GateId) {
        self.readers[gate] += 1;
        self.guards[gate] =
            Some(if self.guards[gate].is_none_or(|known| known == guard) { guard } else { HIGH });
    }

    fn finish(mut self) -> (Vec<Instruction>, Vec<bool>) {
        let Gates { gates, flip_flops, .. } = self.circuit;
        let enables: Vec<_> =
            flip_flops.iter().map(|flip_flop| self.keep(flip_flop.enable)).collect();
        for (flip_flop, &enable) in flip_flops.iter().zip(&enables) {
            self.read(flip_flop.next, enable);
        }
        for gate in (0..gates.len()).rev() {
            if let Some(guard) = self.guards[gate] {
                gates[gate].operands().into_iter().for_each(|operand| self.read(operand, guard));
            }
        }

        for (flip_flop, guard) in flip_flops.iter().zip(enables) {
            let (operation, operands) = match self.absorb(flip_flop.next, |_| true) {
                Some(gate) => self.fuse(gate),
                None => (Operation::Copy, [flip_flop.next, LOW, LOW]),
            };
            self.instructions.push(Instruction {
                operation,
                operands,
                result: flip_flop.output,
                guard,
                stores: true,
            });
        }
        for result in (0..gates.len()).rev().filter(|&gate| !gates[gate].operands().is_empty()) {
            if let Some(guard) = self.guards[result] {
                let (operation, operands) = self.fuse(gates[result]);
                self.instructions.push(Instruction {
                    operation,
                    operands,
                    result,
                    guard,
                    stores: false,
                });
            }
        }
        (self.instructions, self.kept)
    }

    /// Takes over a gate that has no other reader, so that it needs no instruction of its own.
    fn absorb(&mut self, id: GateId, wanted: impl Fn(Gate) -> bool) -> Option<Gate> {
        let gate = self.circuit.gates[id];
        (self.readers[id] == 1 && !self.kept[id] && wanted(gate)).then(|| {
            self.guards[id] = None;
            gate
        })
    }

    /// The two operands of whichever of `a` and `b` can be absorbed, and then the other one.
    fn absorb_either(
        &mut self,
        a: GateId,
        b: GateId,
        wanted: fn(Gate) -> bool,
    ) -> Option<[GateId; 3]> {
        [(a, b), (b, a)].into_iter().find_map(|(inner, other)| {
            let operands = self.absorb(inner, wanted)?.operands();
            Some([operands[0], operands[1], other])
        })
    }

    fn fuse(&mut self, gate: Gate) -> (Operation, [GateId; 3]) {
        let is_and = |gate| matches!(gate, Gate::And(..));
        match gate {
            Gate::Not(a) => (Operation::Xor2, [a, HIGH, LOW]),
            Gate::Select(a, b, c) => (Operation::Select, [a, b, c]),
            Gate::And(a, b) => {
                (Operation::And3, self.absorb_either(a, b, is_and).unwrap_or([a, b, HIGH]))
            }
            Gate::Or(a, b) => (
                Operation::Or3,
                self.absorb_either(a, b, |gate| matches!(gate, Gate::Or(..)))
                    .unwrap_or([a, b, LOW]),
            ),
            Gate::Xor(a, b) => {
                if let Some(operands) = self.absorb_either(a, b, is_and) {
                    (Operation::AndXor, operands)
                } else if let Some(operands) =
                    self.absorb_either(a, b, |gate| matches!(gate, Gate::Xor(..)))
                {
                    (Operation::Xor3, operands)
                } else {
                    (Operation::Xor2, [a, b, LOW])
                }
            }
            Gate::Constant(_) | Gate::Source => {
                unreachable!("sources are kept, and need no instruction")
            }
        }
    }
}
