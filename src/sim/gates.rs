//! A netlist as single-bit gates, with constants folded and equal gates merged.

use std::collections::HashMap;

use crate::netlist::{Contents, Driver, Expr, Net, Netlist, Op, SignalId};

pub(super) type GateId = usize;

pub(super) const LOW: GateId = 0;
pub(super) const HIGH: GateId = 1;

/// A gate's operands always come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    Constant(bool),
    /// An input, or the output of a register or a memory.
    Source,
    Not(GateId),
    And(GateId, GateId),
    Or(GateId, GateId),
    Xor(GateId, GateId),
    Select(GateId, GateId, GateId),
}

#[derive(Clone, Copy)]
pub(super) struct FlipFlop {
    pub output: GateId,
    pub next: GateId,
    pub enable: GateId,
}

/// A read or write port of a memory. `Bit` is a gate here, and a slot in a program.
#[derive(Clone)]
pub(super) struct Access<Bit> {
    pub enable: Bit,
    pub address: Vec<Bit>,
    pub data: Vec<Bit>,
}

#[derive(Clone)]
pub(super) struct Memory<Bit> {
    pub reads: Vec<Access<Bit>>,
    pub write: Option<Access<Bit>>,
    /// The contents, if there is no write port.
    pub table: Vec<u16>,
}

#[derive(Clone)]
pub(crate) struct Gates {
    pub(super) gates: Vec<Gate>,
    pub(super) flip_flops: Vec<FlipFlop>,
    pub(super) memories: Vec<Memory<GateId>>,
    /// The bits of each signal; empty for one that is not in use.
    pub(super) signals: Vec<Vec<GateId>>,
    pub(super) inputs: Vec<SignalId>,
    pub(super) outputs: Vec<SignalId>,
    /// The signal whose logic first needed each gate.
    pub(super) owners: Vec<SignalId>,
}

impl Gate {
    pub fn operands(self) -> Vec<GateId> {
        match self {
            Self::Constant(_) | Self::Source => vec![],
            Self::Not(a) => vec![a],
            Self::And(a, b) | Self::Or(a, b) | Self::Xor(a, b) => vec![a, b],
            Self::Select(a, b, c) => vec![a, b, c],
        }
    }
}

impl Gates {
    pub fn new(netlist: &Netlist) -> Self {
        let gates = Self {
            gates: vec![Gate::Constant(false), Gate::Constant(true)],
            flip_flops: Vec::new(),
            memories: Vec::new(),
            signals: vec![Vec::new(); netlist.signals.len()],
            inputs: netlist.inputs().collect(),
            outputs: netlist.outputs().collect(),
            owners: vec![0; 2],
        };
        let mut lowering =
            Lowering { netlist, out: gates, known: HashMap::new(), open: Vec::new() };
        for (id, _) in netlist.live_signals() {
            lowering.signal(id);
        }
        lowering.connect_state();
        lowering.out
    }
}

struct Lowering<'a> {
    netlist: &'a Netlist,
    out: Gates,
    known: HashMap<Gate, GateId>,
    /// The signals being lowered, the innermost last.
    open: Vec<SignalId>,
}

impl Lowering<'_> {
    fn signal(&mut self, id: SignalId) {
        if !self.out.signals[id].is_empty() {
            return;
        }
        assert!(!self.open.contains(&id), "{} is in a combinational loop", self.netlist.path(id));
        self.open.push(id);
        let signal = &self.netlist.signals[id];
        self.out.signals[id] = match signal.driver {
            Driver::Wire(value) => self.net(value),
            _ => (0..signal.width).map(|_| self.push(Gate::Source)).collect(),
        };
        self.open.pop();
    }

    fn connect_state(&mut self) {
        let netlist = self.netlist;
        let mut memories = HashMap::new();
        for (id, signal) in netlist.live_signals() {
            self.open = vec![id];
            let outputs = self.out.signals[id].clone();
            match signal.driver {
                Driver::Register { next, enable, reset } => {
                    self.register(&outputs, next, enable, reset)
                }
                Driver::Read { memory, address, enable } => {
                    let place = *memories
                        .entry(memory)
                        .or_insert_with(|| self.memory(&netlist.memories[memory].contents));
                    let port = self.port(enable, address, outputs);
                    self.out.memories[place].reads.push(port);
                }
                Driver::Nothing | Driver::Input | Driver::Wire(_) => {}
            }
        }
    }

    fn register(&mut self, outputs: &[GateId], next: Net, enable: Net, reset: Option<(Net, Net)>) {
        let mut enable = self.net(enable)[0];
        let mut next = self.net(next);
        if let Some((condition, value)) = reset {
            let condition = self.net(condition)[0];
            enable = self.add(Gate::Or(condition, enable));
            let value = self.net(value);
            next = self.select(condition, &value, &next);
        }
        let flip_flops =
            outputs.iter().zip(next).map(|(&output, next)| FlipFlop { output, next, enable });
        self.out.flip_flops.extend(flip_flops);
    }

    fn memory(&mut self, contents: &Contents) -> usize {
        let (write, table) = match *contents {
            Contents::Fixed { ref entries, .. } => (None, entries.clone()),
            Contents::Written { address, data, enable } => {
                let data = self.net(data);
                (Some(self.port(enable, address, data)), Vec::new())
            }
        };
        self.out.memories.push(Memory { reads: Vec::new(), write, table });
        self.out.memories.len() - 1
    }

    fn port(&mut self, enable: Net, address: Net, data: Vec<GateId>) -> Access<GateId> {
        Access { enable: self.net(enable)[0], address: self.net(address), data }
    }

    fn net(&mut self, net: Net) -> Vec<GateId> {
        match self.netlist.expr(net) {
            Expr::Constant(bits) => bits.iter().map(|&bit| GateId::from(bit)).collect(),
            &Expr::Signal { id, low } => {
                self.signal(id);
                self.out.signals[id][low..low + net.width()].to_vec()
            }
            &Expr::Not(a) => self.net(a).into_iter().map(|a| self.add(Gate::Not(a))).collect(),
            Expr::Bitwise(op, nets) => {
                let operands: Vec<_> = nets.iter().map(|&net| self.net(net)).collect();
                (0..net.width())
                    .map(|bit| self.reduce(*op, operands.iter().map(|bits| bits[bit]).collect()))
                    .collect()
            }
            &Expr::Reduce(op, a) => {
                let bits = self.net(a);
                vec![self.reduce(op, bits)]
            }
            &Expr::Equal(a, b) => {
                let pairs = self.net(a).into_iter().zip(self.net(b));
                let differences = pairs.map(|(a, b)| self.add(Gate::Xor(a, b))).collect();
                let differ = self.reduce(Op::Or, differences);
                vec![self.add(Gate::Not(differ))]
            }
            &Expr::Add(a, b) => {
                let mut carry = LOW;
                let pairs = self.net(a).into_iter().zip(self.net(b));
                let full_adder = |(a, b)| {
                    let differ = self.add(Gate::Xor(a, b));
                    let sum = self.add(Gate::Xor(differ, carry));
                    carry = self.add(Gate::Select(differ, carry, a));
                    sum
                };
                pairs.map(full_adder).collect()
            }
            &Expr::Select { condition, then, otherwise } => {
                let (condition, then, otherwise) =
                    (self.net(condition)[0], self.net(then), self.net(otherwise));
                self.select(condition, &then, &otherwise)
            }
            Expr::Concat(parts) => parts.iter().flat_map(|&part| self.net(part)).collect(),
        }
    }

    fn select(&mut self, condition: GateId, then: &[GateId], otherwise: &[GateId]) -> Vec<GateId> {
        then.iter().zip(otherwise).map(|(&a, &b)| self.add(Gate::Select(condition, a, b))).collect()
    }

    fn reduce(&mut self, op: Op, bits: Vec<GateId>) -> GateId {
        let (gate, neutral): (fn(_, _) -> _, _) = match op {
            Op::And => (Gate::And, HIGH),
            Op::Or => (Gate::Or, LOW),
            Op::Xor => (Gate::Xor, LOW),
        };
        bits.into_iter().fold(neutral, |a, b| self.add(gate(a, b)))
    }

    /// The gate, or something simpler or already present that equals it.
    fn add(&mut self, gate: Gate) -> GateId {
        use Gate::{And, Not, Or, Select, Xor};
        match gate {
            And(a, b) if a > b => self.add(And(b, a)),
            Or(a, b) if a > b => self.add(Or(b, a)),
            Xor(a, b) if a > b => self.add(Xor(b, a)),
            Not(HIGH) | And(LOW, _) => LOW,
            Not(LOW) | Or(HIGH, _) => HIGH,
            And(HIGH, a) | Or(LOW, a) | Xor(LOW, a) | Select(HIGH, a, _) | Select(LOW, _, a) => a,
            And(a, b) | Or(a, b) | Select(_, a, b) if a == b => a,
            Xor(a, b) if a == b => LOW,
            Xor(HIGH, a) => self.add(Not(a)),
            Not(a) if matches!(self.out.gates[a], Not(_)) => self.out.gates[a].operands()[0],
            Select(condition, a, LOW) => self.add(And(condition, a)),
            Select(condition, HIGH, a) => self.add(Or(condition, a)),
            Select(condition, LOW, a) => {
                let otherwise = self.add(Not(condition));
                self.add(And(otherwise, a))
            }
            _ => match self.known.get(&gate) {
                Some(&id) => id,
                None => {
                    let id = self.push(gate);
                    self.known.insert(gate, id);
                    id
                }
            },
        }
    }

    fn push(&mut self, gate: Gate) -> GateId {
        self.out.gates.push(gate);
        self.out.owners.push(self.open.last().copied().unwrap_or_default());
        self.out.gates.len() - 1
    }
}
