//! Turns gates into instructions of up to three inputs, by merging a gate into its only reader.
//! The instructions are grouped into sections by the clock enables that need them.

use std::cmp::Reverse;

use itertools::Itertools;

use super::gates::{Gate, GateId, Gates, HIGH, LOW, Memory, WritePort};
use super::guards::{ALWAYS, Guard, Guards};
use super::instruction::{ClockTask, GuardedSection, Instruction, Operation, Slot, Spares};
use crate::netlist::SignalId;

/// The tasks of one clock. Within a section they are not yet ordered.
pub(super) struct Fused {
    /// Logic that several enables share, each section before those that read it.
    /// The first section computes the watched signals and the guards of the other sections.
    pub shared: Vec<GuardedSection>,
    /// For each enable, its flip-flops and the logic that they alone need.
    pub registers: Vec<GuardedSection>,
    /// The values that need a slot of their own for the whole clock. The sources come first.
    pub kept: Vec<Slot>,
    /// The values of each input and each watched signal.
    pub signals: Vec<Vec<Slot>>,
    /// Each write port, with the number of its memory.
    pub writes: Vec<(usize, WritePort)>,
    pub spares: Spares,
}

pub(super) fn fuse(circuit: &Gates, watched: &[SignalId]) -> Fused {
    let mut fuser = Fuser::new(circuit);
    let mut signals = vec![Vec::new(); circuit.signals.len()];
    for &id in watched {
        signals[id] = circuit.signals[id].iter().map(|&gate| fuser.keep(gate, ALWAYS)).collect();
    }
    for &id in &circuit.inputs {
        signals[id] = circuit.signals[id].clone();
    }
    let mut writes = Vec::new();
    for (memory, contents) in circuit.memories.iter().enumerate() {
        let Memory::Words { writes: ports, .. } = contents else { continue };
        for mut port in ports.iter().filter(|port| port.enable != LOW).cloned() {
            port.enable = fuser.keep(port.enable, ALWAYS);
            let guard = fuser.guards.of(port.enable);
            for gate in port.address.iter_mut().chain(&mut port.data) {
                *gate = fuser.keep(*gate, guard);
            }
            writes.push((memory, port));
        }
    }
    fuser.add_tasks();
    let (shared, registers) = fuser.sections();
    let kept = circuit.sources().chain(fuser.kept).collect();
    Fused { shared, registers, kept, signals, writes, spares: fuser.spares }
}

struct Fuser<'a> {
    circuit: &'a Gates,
    spares: Spares,
    /// For each gate, whether its value must last for the whole clock.
    is_kept: Vec<bool>,
    /// The kept values that logic computes. Sources are always kept, and are not listed.
    kept: Vec<Slot>,
    /// For a watched flip-flop or input, the copy that still has its value from before the edge.
    copies: Vec<Option<Slot>>,
    /// For each gate, how many tasks read it.
    readers: Vec<u32>,
    guards: Guards,
    /// For each gate, the enables that need it. A gate that nothing reads has no guard.
    guard_of: Vec<Option<Guard>>,
    tasks: Vec<(Guard, ClockTask)>,
}

impl<'a> Fuser<'a> {
    fn new(circuit: &'a Gates) -> Self {
        let count = circuit.gates.len();
        let is_source = |gate: &Gate| matches!(gate, Gate::Source | Gate::Constant(_));
        Self {
            circuit,
            spares: Spares { count },
            is_kept: circuit.gates.iter().map(is_source).collect(),
            kept: Vec::new(),
            copies: vec![None; count],
            readers: vec![0; count],
            guards: Guards::new(),
            guard_of: vec![None; count],
            tasks: Vec::new(),
        }
    }

    /// Returns a slot that, after the clock, still has the gate's value from before the edge.
    fn keep(&mut self, gate: GateId, guard: Guard) -> Slot {
        if self.circuit.gates[gate] != Gate::Source {
            if !std::mem::replace(&mut self.is_kept[gate], true) {
                self.kept.push(gate);
            }
            self.read(gate, guard);
            return gate;
        }
        if let Some(copy) = self.copies[gate] {
            return copy;
        }
        let copy = self.add_kept(Operation::Copy, &[gate]);
        *self.copies[gate].insert(copy)
    }

    fn add_kept(&mut self, operation: Operation, operands: &[Slot]) -> Slot {
        let result = self.spares.take();
        self.kept.push(result);
        self.tasks
            .push((ALWAYS, ClockTask::Compute(Instruction::new(result, operation, operands))));
        result
    }

    fn read(&mut self, gate: GateId, guard: Guard) {
        self.readers[gate] += 1;
        let known = self.guard_of[gate].unwrap_or(guard);
        self.guard_of[gate] = Some(self.guards.union(known, guard));
    }

    fn add_tasks(&mut self) {
        let circuit = self.circuit;
        let changing = circuit.flip_flops.iter().filter(|flip_flop| flip_flop.enable != LOW);
        let mut stores = Vec::new();
        for flip_flop in changing {
            let enable = self.keep(flip_flop.enable, ALWAYS);
            let guard = self.guards.of(enable);
            self.read(flip_flop.next, guard);
            stores.push((flip_flop, guard));
        }
        for gate in (0..circuit.gates.len()).rev() {
            let Some(guard) = self.guard_of[gate] else { continue };
            circuit.operands(gate).for_each(|operand| self.read(operand, guard));
            // One task reads the whole word, so its first bit stands for all.
            if let Gate::Read(port) = circuit.gates[gate] {
                self.read(circuit.reads[port].data[0], guard);
            }
        }

        for (flip_flop, guard) in stores {
            let instruction =
                match self.absorb(flip_flop.next, |gate| !matches!(gate, Gate::Read(_))) {
                    Some(gate) => self.instruction(flip_flop.output, gate),
                    None => Instruction::new(flip_flop.output, Operation::Copy, &[flip_flop.next]),
                };
            self.tasks
                .push((guard, ClockTask::Compute(Instruction { stores: true, ..instruction })));
        }
        for id in (0..circuit.gates.len()).rev() {
            let Some(guard) = self.guard_of[id] else { continue };
            let task = match circuit.gates[id] {
                Gate::Constant(_) | Gate::Source => continue,
                Gate::Read(port) if circuit.reads[port].data[0] != id => continue,
                Gate::Read(port) => ClockTask::Read(circuit.reads[port].clone()),
                gate => ClockTask::Compute(self.instruction(id, gate)),
            };
            self.tasks.push((guard, task));
        }
    }

    /// Returns the sections that several enables share, and then the section of each single enable.
    fn sections(&mut self) -> (Vec<GuardedSection>, Vec<GuardedSection>) {
        let mut tasks = vec![Vec::new(); self.guards.sets.len()];
        for (guard, task) in std::mem::take(&mut self.tasks) {
            tasks[guard].push(task);
        }
        let mut always = std::mem::take(&mut tasks[ALWAYS]);
        let (mut shared, mut registers) = (Vec::new(), Vec::new());
        // A gate's enables include all those of its readers, so the larger sets must run first.
        let sets = std::mem::take(&mut self.guards.sets).into_iter().zip(tasks);
        let sets = sets.filter(|(_, tasks)| !tasks.is_empty());
        for (enables, tasks) in sets.sorted_by_key(|(enables, _)| Reverse(enables.len())) {
            if let [guard] = enables[..] {
                registers.push(GuardedSection { guard, tasks });
            } else if enables.contains(&HIGH) || tasks.len() < 2 * enables.len() {
                shared.push(GuardedSection::unguarded(tasks));
            } else {
                let any = enables.into_iter().reduce(|a, b| self.add_kept(Operation::Or2, &[a, b]));
                shared.push(GuardedSection { guard: any.unwrap_or(HIGH), tasks });
            }
        }
        always.extend(self.tasks.drain(..).map(|(_, task)| task));
        shared.insert(0, GuardedSection::unguarded(always));
        (shared, registers)
    }

    /// Takes over a gate that has no other reader, so that it needs no instruction of its own.
    fn absorb(&mut self, id: GateId, wanted: impl Fn(Gate) -> bool) -> Option<Gate> {
        let gate = self.circuit.gates[id];
        (self.readers[id] == 1 && !self.is_kept[id] && wanted(gate)).then(|| {
            self.guard_of[id] = None;
            gate
        })
    }

    /// Absorbs `a` or `b`, and returns its operands followed by the gate that was not absorbed.
    fn absorb_either(
        &mut self,
        a: GateId,
        b: GateId,
        wanted: fn(Gate) -> bool,
    ) -> Option<Vec<GateId>> {
        [(a, b), (b, a)].into_iter().find_map(|(inner, other)| {
            Some(self.absorb(inner, wanted)?.operands().chain([other]).collect())
        })
    }

    fn instruction(&mut self, result: Slot, gate: Gate) -> Instruction {
        type Fusion = (fn(Gate) -> bool, Operation);
        let is_and = |gate| matches!(gate, Gate::And(..));
        let (a, b, alone, fusions): (_, _, _, &[Fusion]) = match gate {
            Gate::Not(a) => (a, HIGH, Operation::Xor2, &[]),
            Gate::Select(a, b, c) => {
                return Instruction::new(result, Operation::Select, &[a, b, c]);
            }
            Gate::And(a, b) => (
                a,
                b,
                Operation::And2,
                &[
                    (|gate| matches!(gate, Gate::Not(_)), Operation::AndNot),
                    (is_and, Operation::And3),
                ],
            ),
            Gate::Or(a, b) => {
                (a, b, Operation::Or2, &[(|gate| matches!(gate, Gate::Or(..)), Operation::Or3)])
            }
            Gate::Xor(a, b) => (
                a,
                b,
                Operation::Xor2,
                &[
                    (is_and, Operation::AndXor),
                    (|gate| matches!(gate, Gate::Xor(..)), Operation::Xor3),
                ],
            ),
            Gate::Constant(_) | Gate::Source | Gate::Read(_) => {
                unreachable!("sources are kept, and a read is a task of its own")
            }
        };
        let fused = fusions.iter().find_map(|&(wanted, operation)| {
            Some(Instruction::new(result, operation, &self.absorb_either(a, b, wanted)?))
        });
        fused.unwrap_or(Instruction::new(result, alone, &[a, b]))
    }
}
