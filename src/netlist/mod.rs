//! Circuits of run-time width on one clock, and their way into Verilog.
//!
//! A netlist is one flat list of signals, each placed in a module. A signal that
//! is read outside its module becomes a port by itself, so generators pass
//! [`Net`]s around like any other value.

mod arena;
mod bridge;
mod builder;
mod buses;
mod linear;
mod names;
mod net;
mod prune;
mod sharing;
#[cfg(test)]
mod tests;
mod unnest;

use std::collections::{BTreeMap, HashMap};

pub(crate) use builder::Builder;
pub(crate) use linear::Linear;
pub(crate) use names::{check_identifier, check_module_name, check_timescale};
pub(crate) use net::{Expr, Net, Op};

pub(crate) type SignalId = usize;
pub(crate) type ModuleId = usize;
pub(crate) type MemoryId = usize;

/// The module that holds the ports and an instance of every other module.
pub(crate) const TOP: ModuleId = 0;

/// The clock is no signal of a netlist, but it is listed among the ports.
pub(crate) const CLOCK_GROUP: &str = "Clock and reset";
pub(crate) const CLOCK_MEANING: &str = "Everything happens on its rising edge.";

#[derive(Debug, Default)]
pub(crate) struct Netlist {
    pub modules: Vec<Module>,
    pub signals: Vec<Signal>,
    pub memories: Vec<Memory>,
    /// The inputs and outputs of the top module, without the clock.
    pub ports: Vec<SignalId>,
    /// The signals that a person follows, in the order of the data's path.
    pub shown: Vec<Shown>,
    constants: HashMap<Net, NamedConstant>,
    buses: Vec<buses::Bus>,
    arena: arena::Arena,
}

#[derive(Debug)]
pub(crate) struct Module {
    pub name: String,
    pub summary: String,
    /// The body, in the order in which it was written.
    items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq)]
enum Item {
    Comment(String),
    Drive(SignalId),
    Memory(MemoryId),
    /// The instance of another module.
    Stage(ModuleId),
}

#[derive(Debug)]
struct NamedConstant {
    name: String,
    meaning: String,
    width: usize,
    value: u32,
}

#[derive(Debug)]
pub(crate) struct Signal {
    pub name: String,
    pub module: ModuleId,
    pub width: usize,
    pub driver: Driver,
    /// What a reader needs to know of it, if it is a port of any module.
    pub meaning: String,
    /// The heading that a port of the top module is listed under.
    pub group: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Driver {
    /// Declared and not yet driven, or dropped because no output depends on it.
    Nothing,
    Input,
    Wire(Net),
    /// `reset` is a synchronous condition with the value it forces; it overrides `enable`.
    Register {
        next: Net,
        enable: Net,
        reset: Option<(Net, Net)>,
    },
    /// A memory's registered output.
    Read {
        memory: MemoryId,
        address: Net,
        enable: Net,
    },
}

#[derive(Debug)]
pub(crate) struct Memory {
    pub name: String,
    pub width: usize,
    pub address_bits: usize,
    pub contents: Contents,
}

#[derive(Debug)]
pub(crate) enum Contents {
    Fixed {
        entries: Vec<u16>,
        summary: String,
    },
    /// A read of the address being written gives a value that must not be used.
    Written {
        address: Net,
        data: Net,
        enable: Net,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shown {
    pub signal: SignalId,
    pub radix: Radix,
    /// The signal holds leftovers unless this one is high.
    pub valid: Option<SignalId>,
}

/// How tables and waveform viewers print a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Radix {
    /// Bit 0 first in tables, as textbooks draw a shift register.
    Stages,
    Number,
    /// The symbols of the code that lie side by side in it, the lowest first in tables.
    Symbols,
    /// An element of the field that the circuit computes in.
    Element,
    /// A name for each value.
    States(&'static [&'static str]),
}

impl Netlist {
    pub fn expr(&self, net: Net) -> &Expr {
        self.arena.get(net.key)
    }

    /// Whether two nets are the same operations on the same signals.
    fn is_same(&self, a: Net, b: Net) -> bool {
        let (first, second) = (self.expr(a), self.expr(b));
        let is_alike = match (first, second) {
            (Expr::Constant(_) | Expr::Signal { .. }, _) => first == second,
            (
                Expr::Bitwise(a, _) | Expr::Reduce(a, _),
                Expr::Bitwise(b, _) | Expr::Reduce(b, _),
            ) if a != b => false,
            _ => std::mem::discriminant(first) == std::mem::discriminant(second),
        };
        let (first, second) = (first.operands(), second.operands());
        is_alike
            && (a.width(), first.len()) == (b.width(), second.len())
            && first.into_iter().zip(second).all(|(a, b)| self.is_same(a, b))
    }

    /// The modules under the top one.
    pub fn stages(&self) -> impl Iterator<Item = ModuleId> {
        (TOP + 1..self.modules.len()).filter(|&module| !self.modules[module].items.is_empty())
    }

    fn live_memories(&self) -> impl Iterator<Item = (MemoryId, &Memory)> {
        self.modules.iter().flat_map(|module| &module.items).filter_map(|item| match *item {
            Item::Memory(id) => Some((id, &self.memories[id])),
            _ => None,
        })
    }

    /// The signals in use, with their ids.
    pub fn live_signals(&self) -> impl Iterator<Item = (SignalId, &Signal)> {
        self.signals.iter().enumerate().filter(|(_, signal)| signal.driver != Driver::Nothing)
    }

    pub fn inputs(&self) -> impl Iterator<Item = SignalId> {
        self.ports.iter().copied().filter(|&id| self.signals[id].driver == Driver::Input)
    }

    pub fn outputs(&self) -> impl Iterator<Item = SignalId> {
        self.ports.iter().copied().filter(|&id| self.signals[id].driver != Driver::Input)
    }

    pub fn port(&self, name: &str) -> Option<SignalId> {
        self.ports.iter().copied().find(|&id| self.signals[id].name == name)
    }

    /// `module.signal`, or the bare name in the top module.
    pub fn path(&self, id: SignalId) -> String {
        let signal = &self.signals[id];
        match signal.module {
            TOP => signal.name.clone(),
            module => format!("{}.{}", self.modules[module].name, signal.name),
        }
    }

    /// The signals that cross the edge of a module with nothing said of them.
    #[cfg(test)]
    pub fn unexplained_ports(&self) -> Vec<String> {
        let reads = self.reads();
        let crosses = |id: SignalId, owner: ModuleId| {
            self.ports.contains(&id)
                || (0..reads.len()).any(|module| module != owner && reads[module].contains_key(&id))
        };
        let is_unexplained = |(id, signal): &(SignalId, &Signal)| {
            signal.meaning.is_empty() && crosses(*id, signal.module)
        };
        self.live_signals().filter(is_unexplained).map(|(id, _)| self.path(id)).collect()
    }

    pub fn is_clocked(&self) -> bool {
        self.signals.iter().any(|signal| signal.driver.is_clocked())
    }

    /// The expressions that an item reads.
    fn operands(&self, item: &Item) -> Vec<Net> {
        match *item {
            Item::Comment(_) | Item::Stage(_) => vec![],
            Item::Memory(id) => match self.memories[id].contents {
                Contents::Fixed { .. } => vec![],
                Contents::Written { address, data, enable } => vec![address, data, enable],
            },
            Item::Drive(id) => match self.signals[id].driver {
                Driver::Nothing | Driver::Input => vec![],
                Driver::Wire(value) => vec![value],
                Driver::Register { next, enable, reset: None } => vec![next, enable],
                Driver::Register { next, enable, reset: Some((condition, value)) } => {
                    vec![next, enable, condition, value]
                }
                Driver::Read { address, enable, .. } => vec![address, enable],
            },
        }
    }

    /// Calls `visit` with each constant and each run of a signal's bits that an item reads.
    fn for_each_leaf(&self, item: &Item, mut visit: impl FnMut(Net)) {
        let mut pending = self.operands(item);
        while let Some(net) = pending.pop() {
            match self.expr(net) {
                Expr::Signal { .. } | Expr::Constant(_) => visit(net),
                expr => pending.extend(expr.operands()),
            }
        }
    }

    /// Calls `visit` with each signal that an item reads, and the bits it reads.
    fn for_each_read(&self, item: &Item, mut visit: impl FnMut(SignalId, std::ops::Range<usize>)) {
        self.for_each_leaf(item, |net| {
            if let &Expr::Signal { id, low } = self.expr(net) {
                visit(id, low..low + net.width());
            }
        });
    }

    /// For each module, the bits that its own logic reads of each signal.
    fn reads(&self) -> Vec<BTreeMap<SignalId, Vec<bool>>> {
        let of_module = |module: &Module| {
            let mut reads = BTreeMap::new();
            for item in &module.items {
                self.for_each_read(item, |id, bits| {
                    let none = || vec![false; self.signals[id].width];
                    reads.entry(id).or_insert_with(none)[bits].fill(true);
                });
            }
            reads
        };
        self.modules.iter().map(of_module).collect()
    }
}

impl Driver {
    pub fn is_clocked(&self) -> bool {
        matches!(self, Self::Register { .. } | Self::Read { .. })
    }
}
