//! A circuit of one clock as single-bit gates, with constants folded and equal gates merged.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::netlist::{Op, SignalId};

pub(crate) type GateId = usize;

pub(crate) const LOW: GateId = 0;
pub(crate) const HIGH: GateId = 1;

/// A gate's operands always come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Constant(bool),
    /// An input, or the output of a flip-flop.
    Source,
    /// A bit of this read port.
    Read(usize),
    Not(GateId),
    And(GateId, GateId),
    Or(GateId, GateId),
    Xor(GateId, GateId),
    Select(GateId, GateId, GateId),
}

#[derive(Clone, Copy)]
pub(crate) struct FlipFlop {
    pub output: GateId,
    pub next: GateId,
    pub enable: GateId,
    /// With no initial value, it may power up high or low.
    pub initial: Option<bool>,
}

/// Shows a word as it stands before the edge, with no clock of its own.
#[derive(Clone)]
pub(crate) struct ReadPort {
    pub memory: usize,
    pub address: Vec<GateId>,
    pub data: Vec<GateId>,
}

/// Writes some bits of a word at the edge, from bit `low` upward.
#[derive(Clone)]
pub(crate) struct WritePort {
    pub enable: GateId,
    pub address: Vec<GateId>,
    pub low: usize,
    pub data: Vec<GateId>,
}

/// A memory has a word for every address that its ports can give.
#[derive(Clone)]
pub(crate) enum Memory {
    /// A read-only table of at most 2^16 entries.
    Table(Vec<u16>),
    /// `initial` has every bit, word by word. Of two writes to one bit, the later in the list wins.
    Words { width: usize, initial: Vec<Option<bool>>, writes: Vec<WritePort> },
}

#[derive(Clone, Default)]
pub(crate) struct Gates {
    pub gates: Vec<Gate>,
    pub flip_flops: Vec<FlipFlop>,
    pub memories: Vec<Memory>,
    pub reads: Vec<ReadPort>,
    /// The bits of each signal; empty for one that is not in use.
    pub signals: Vec<Vec<GateId>>,
    pub inputs: Vec<SignalId>,
    pub outputs: Vec<SignalId>,
    /// The signal whose logic first needed each gate.
    pub(super) owners: Vec<SignalId>,
}

impl Gate {
    /// A read has none here. [`Gates::operands`] gives its port's address.
    pub fn operands(self) -> impl Iterator<Item = GateId> {
        let (operands, count) = match self {
            Self::Constant(_) | Self::Source | Self::Read(_) => ([LOW; 3], 0),
            Self::Not(a) => ([a; 3], 1),
            Self::And(a, b) | Self::Or(a, b) | Self::Xor(a, b) => ([a, b, b], 2),
            Self::Select(a, b, c) => ([a, b, c], 3),
        };
        operands.into_iter().take(count)
    }

    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut GateId> {
        let operands = match self {
            Self::Constant(_) | Self::Source | Self::Read(_) => [None, None, None],
            Self::Not(a) => [Some(a), None, None],
            Self::And(a, b) | Self::Or(a, b) | Self::Xor(a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }
}

impl WritePort {
    pub(super) fn inputs_mut(&mut self) -> impl Iterator<Item = &mut GateId> {
        self.address.iter_mut().chain(&mut self.data).chain([&mut self.enable])
    }
}

impl Memory {
    /// The initial value of each bit of a RAM. A table has no bits that change.
    pub fn initial(&self) -> &[Option<bool>] {
        match self {
            Self::Table(_) => &[],
            Self::Words { initial, .. } => initial,
        }
    }

    fn writes_mut(&mut self) -> &mut [WritePort] {
        match self {
            Self::Table(_) => &mut [],
            Self::Words { writes, .. } => writes,
        }
    }
}

impl Gates {
    pub fn operands(&self, id: GateId) -> impl Iterator<Item = GateId> {
        let address = match self.gates[id] {
            Gate::Read(port) => &self.reads[port].address[..],
            _ => &[],
        };
        self.gates[id].operands().chain(address.iter().copied())
    }

    /// The inputs, the flip-flops and the two constants, in ascending order.
    pub(super) fn sources(&self) -> impl Iterator<Item = GateId> {
        self.gates.iter().positions(|gate| matches!(gate, Gate::Source | Gate::Constant(_)))
    }

    /// What the flip-flops and the memories take in at the edge.
    pub(super) fn state_inputs_mut(&mut self) -> impl Iterator<Item = &mut GateId> {
        let writes = self.memories.iter_mut().flat_map(Memory::writes_mut);
        let flip_flops = self.flip_flops.iter_mut();
        flip_flops
            .flat_map(|flip_flop| [&mut flip_flop.next, &mut flip_flop.enable])
            .chain(writes.flat_map(WritePort::inputs_mut))
    }
}

pub(crate) struct GateBuilder {
    pub circuit: Gates,
    /// The signal that the next gates are added for.
    pub(super) owner: SignalId,
    known: FxHashMap<Gate, GateId>,
}

impl Default for GateBuilder {
    fn default() -> Self {
        let mut builder = Self { circuit: Gates::default(), owner: 0, known: FxHashMap::default() };
        builder.push(Gate::Constant(false));
        builder.push(Gate::Constant(true));
        builder
    }
}

impl GateBuilder {
    /// Adds a gate, or returns a simpler or existing one that equals it.
    pub fn add(&mut self, gate: Gate) -> GateId {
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
            Not(a) => match self.circuit.gates[a] {
                Not(original) => original,
                _ => self.intern(gate),
            },
            Select(condition, a, LOW) => self.add(And(condition, a)),
            Select(condition, HIGH, a) => self.add(Or(condition, a)),
            Select(condition, LOW, a) => {
                let otherwise = self.add(Not(condition));
                self.add(And(otherwise, a))
            }
            _ => self.intern(gate),
        }
    }

    pub fn source(&mut self) -> GateId {
        self.push(Gate::Source)
    }

    /// The bits of the word at `address`.
    pub fn read(&mut self, memory: usize, address: Vec<GateId>, width: usize) -> Vec<GateId> {
        let port = self.circuit.reads.len();
        let data: Vec<_> = (0..width).map(|_| self.push(Gate::Read(port))).collect();
        self.circuit.reads.push(ReadPort { memory, address, data: data.clone() });
        data
    }

    pub fn select(
        &mut self,
        condition: GateId,
        then: &[GateId],
        otherwise: &[GateId],
    ) -> Vec<GateId> {
        then.iter().zip(otherwise).map(|(&a, &b)| self.add(Gate::Select(condition, a, b))).collect()
    }

    /// Whether any pair of bits is unequal.
    pub fn differ(&mut self, a: &[GateId], b: &[GateId]) -> GateId {
        let differences = a.iter().zip(b).map(|(&a, &b)| self.add(Gate::Xor(a, b))).collect_vec();
        self.reduce(Op::Or, differences)
    }

    pub fn reduce(&mut self, op: Op, bits: impl IntoIterator<Item = GateId>) -> GateId {
        let (gate, neutral): (fn(_, _) -> _, _) = match op {
            Op::And => (Gate::And, HIGH),
            Op::Or => (Gate::Or, LOW),
            Op::Xor => (Gate::Xor, LOW),
        };
        bits.into_iter().fold(neutral, |a, b| self.add(gate(a, b)))
    }

    fn intern(&mut self, gate: Gate) -> GateId {
        if let Some(&id) = self.known.get(&gate) {
            return id;
        }
        let id = self.push(gate);
        self.known.insert(gate, id);
        id
    }

    fn push(&mut self, gate: Gate) -> GateId {
        self.circuit.gates.push(gate);
        self.circuit.owners.push(self.owner);
        self.circuit.gates.len() - 1
    }
}
