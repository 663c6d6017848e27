//! What a netlist holds, and the questions that can be asked of it.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::expr::{Arena, Expr, Net, Nets, SignalId};
use super::figure::{Figure, IterationLog, Radix, SumOfProducts};

pub(crate) type ModuleId = usize;
pub(crate) type MemoryId = usize;

/// The module that has the design's ports, and holds every other module.
pub(crate) const TOP: ModuleId = 0;

/// The clock is no signal of a netlist, but it is listed among the ports.
pub(crate) const CLOCK_GROUP: &str = "Clock and reset";
pub(crate) const CLOCK_MEANING: &str = "Everything happens on its rising edge.";

#[derive(Debug, Default)]
pub(crate) struct Netlist {
    pub modules: Vec<Module>,
    pub signals: Vec<Signal>,
    pub memories: Vec<MemoryBlock>,
    /// The inputs and outputs of the top module, without the clock.
    pub ports: Vec<SignalId>,
    /// The signals that a person follows, in the order of the data's path.
    pub shown: Vec<Shown>,
    pub figures: Vec<Figure>,
    pub logs: Vec<IterationLog>,
    pub products: Vec<SumOfProducts>,
    /// These registers hold elements of the field, and are too many for a table.
    pub elements: Vec<SignalId>,
    pub budget: Budget,
    /// The registers whose logic is deeper than the budget, each with its levels of LUTs.
    pub too_deep: Vec<(SignalId, usize)>,
    /// The layout that each generator with a choice took, so that a sweep can tell what it has
    /// reached.
    pub layouts: Vec<String>,
    pub(super) constants: FxHashMap<Net, NamedConstant>,
    pub(super) buses: Vec<Bus>,
    pub(super) arena: Arena,
}

/// How deep the logic between two registers may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Budget {
    pub levels: usize,
    pub lut_inputs: usize,
}

impl Budget {
    /// A budget of this many levels cuts nothing.
    pub const ANY_DEPTH: usize = usize::MAX;
}

impl Default for Budget {
    fn default() -> Self {
        Self { levels: Self::ANY_DEPTH, lut_inputs: 4 }
    }
}

/// Signals of one sort, which leave a module as one port.
#[derive(Debug)]
pub(super) struct Bus {
    pub module: ModuleId,
    pub name: String,
    pub meaning: String,
    /// Each signal, with the name that it goes by on the bus.
    pub members: Vec<(String, SignalId)>,
}

#[derive(Debug)]
pub(crate) struct Module {
    /// The name of its one instance, which no other in its parent has.
    pub name: String,
    /// Only the top module has none.
    pub parent: Option<ModuleId>,
    /// The name of its definition, without the top module's name in front.
    pub(super) definition: String,
    pub summary: String,
    /// The clocks that it spends on a word, counted from the word's first input.
    pub clocks: Option<Range<usize>>,
    /// This says how long it takes, where no beat shows that.
    pub pace: String,
    /// Synthesis is asked not to flatten it.
    pub(super) is_boundary: bool,
    /// The ports that an [`instance`](super::Builder::instance) declared, in their order.
    pub(super) ports: Vec<SignalId>,
    /// The body, in the order in which it was written.
    pub(super) items: Vec<Item>,
}

impl Module {
    pub(super) fn new(name: String, parent: Option<ModuleId>, summary: &str) -> Self {
        Self {
            name,
            parent,
            definition: String::new(),
            summary: summary.into(),
            clocks: None,
            pace: String::new(),
            is_boundary: false,
            ports: Vec::new(),
            items: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Item {
    Comment(String),
    Drive(SignalId),
    /// The write port of a RAM.
    Memory(MemoryId),
    /// The instance of another module.
    Stage(ModuleId),
}

#[derive(Debug)]
pub(crate) struct NamedConstant {
    pub name: String,
    pub meaning: String,
    pub width: usize,
    pub value: u32,
}

#[derive(Debug)]
pub(crate) struct Signal {
    pub name: String,
    pub module: ModuleId,
    pub width: usize,
    pub driver: Driver,
    /// What a reader needs to know of it, if it is a port of any module.
    pub meaning: String,
    /// The heading that a declared port is listed under.
    pub group: &'static str,
    /// The builder added this register, so the heading above it is about something else.
    /// Its update stands under its own meaning.
    pub(super) has_own_heading: bool,
    /// It is an input that an instance declared, so the instance's parent drives it.
    pub(super) is_instance_input: bool,
    /// Each of its bits is one LUT, which synthesis is told to keep.
    pub(super) is_kept: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Driver {
    /// The signal is not yet driven, or was dropped because no output depends on it.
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
pub(crate) struct MemoryBlock {
    /// A RAM's is the name of its instance.
    pub name: String,
    /// The name of its module, without the top module's name in front. RAMs of one size share it.
    pub(super) definition: String,
    pub width: usize,
    pub address_bits: usize,
    /// No address reaches this, so synthesis need not build the words above it.
    pub words: usize,
    pub contents: Contents,
    /// Synthesis is told not to build it of LUTs.
    pub(super) is_block: bool,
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

impl Netlist {
    pub fn expr(&self, net: Net) -> &Expr {
        self.arena.get(net)
    }

    /// Whether two nets are the same operations on the same signals.
    pub(super) fn is_same(&self, a: Net, b: Net) -> bool {
        let (first, second) = (self.expr(a), self.expr(b));
        let is_alike = match (first, second) {
            (Expr::Constant(_) | Expr::Signal { .. }, _) => first == second,
            (
                Expr::Bitwise(a, _) | Expr::Reduce(a, _),
                Expr::Bitwise(b, _) | Expr::Reduce(b, _),
            ) if a != b => false,
            (Expr::Arithmetic(a, ..), Expr::Arithmetic(b, ..)) => a == b,
            _ => std::mem::discriminant(first) == std::mem::discriminant(second),
        };
        let (first, second) = (first.operands(), second.operands());
        is_alike
            && (a.width(), first.len()) == (b.width(), second.len())
            && first.into_iter().zip(second).all(|(a, b)| self.is_same(a, b))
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

    /// The registers that are too deep although they could have been cut. That leaves out those on
    /// a loop, those that read a loop's logic, and those that read just what a loop reads, as a
    /// counter's other flags do.
    #[cfg(test)]
    pub fn deep_outside_loops(&self) -> Vec<String> {
        let behind = |start: SignalId, through_registers: bool| {
            let (mut seen, mut pending) = (std::collections::HashSet::new(), vec![start]);
            while let Some(id) = pending.pop() {
                // A RAM's write port is to it what an input is to a register, so a loop may pass through it or feed it.
                let memory = match self.signals[id].driver {
                    Driver::Read { memory, .. } => Some(Item::Memory(memory)),
                    _ => None,
                };
                for item in [Item::Drive(id)].into_iter().chain(memory) {
                    self.for_each_read(&item, |read, _| {
                        let is_wire = matches!(self.signals[read].driver, Driver::Wire(_));
                        pending.extend(
                            ((is_wire || through_registers) && seen.insert(read)).then_some(read),
                        );
                    });
                }
            }
            seen
        };
        let deep = self.too_deep.iter().map(|&(id, _)| id);
        let (loops, others): (Vec<_>, Vec<_>) =
            deep.partition(|&id| behind(id, true).contains(&id));
        let reads = |id: SignalId| {
            let mut reads = std::collections::BTreeSet::new();
            self.for_each_read(&Item::Drive(id), |read, _| reads.extend([read]));
            reads
        };
        let read_by_loops: Vec<_> = loops.iter().map(|&id| reads(id)).collect();
        let of_loops: std::collections::HashSet<_> =
            loops.into_iter().flat_map(|id| behind(id, false)).collect();
        others
            .into_iter()
            .filter(|&id| behind(id, false).is_disjoint(&of_loops))
            .filter(|&id| !read_by_loops.contains(&reads(id)))
            .map(|id| self.path(id))
            .collect()
    }

    /// The signals that cross the edge of a module with nothing said of them.
    #[cfg(test)]
    pub fn unexplained_ports(&self) -> Vec<String> {
        let routes = self.routes();
        let is_unexplained = |(id, signal): &(SignalId, &Signal)| {
            signal.meaning.is_empty() && (self.ports.contains(id) || !routes[*id].is_empty())
        };
        self.live_signals().filter(is_unexplained).map(|(id, _)| self.path(id)).collect()
    }

    pub fn is_clocked(&self) -> bool {
        self.signals.iter().any(|signal| signal.driver.is_clocked())
    }

    /// The name of the signal or the RAM that an item drives.
    pub(super) fn name_of(&self, item: &Item) -> &str {
        match *item {
            Item::Drive(id) => &self.signals[id].name,
            Item::Memory(id) => &self.memories[id].name,
            Item::Comment(_) | Item::Stage(_) => "",
        }
    }

    /// The expressions that an item reads.
    pub(super) fn operands(&self, item: &Item) -> Nets {
        match *item {
            Item::Comment(_) | Item::Stage(_) => smallvec![],
            Item::Memory(id) => match self.memories[id].contents {
                Contents::Fixed { .. } => smallvec![],
                Contents::Written { address, data, enable } => smallvec![address, data, enable],
            },
            Item::Drive(id) => match self.signals[id].driver {
                Driver::Nothing | Driver::Input => smallvec![],
                Driver::Wire(value) => smallvec![value],
                Driver::Register { next, enable, reset: None } => smallvec![next, enable],
                Driver::Register { next, enable, reset: Some((condition, value)) } => {
                    smallvec![next, enable, condition, value]
                }
                Driver::Read { address, enable, .. } => smallvec![address, enable],
            },
        }
    }

    /// Calls `visit` with each constant and each run of a signal's bits that an item reads.
    pub(super) fn for_each_leaf(&self, item: &Item, mut visit: impl FnMut(Net)) {
        let mut pending: SmallVec<[Net; 32]> = self.operands(item).into_iter().collect();
        while let Some(net) = pending.pop() {
            match self.expr(net) {
                Expr::Signal { .. } | Expr::Constant(_) => visit(net),
                expr => pending.extend(expr.operands()),
            }
        }
    }

    /// Calls `visit` with each signal that an item reads, and the bits it reads.
    pub(super) fn for_each_read(&self, item: &Item, mut visit: impl FnMut(SignalId, Range<usize>)) {
        self.for_each_leaf(item, |net| {
            if let &Expr::Signal { id, low } = self.expr(net) {
                visit(id, low..low + net.width());
            }
        });
    }

    /// For each module, the bits that its own logic reads of each signal.
    pub(super) fn reads(&self) -> Vec<BTreeMap<SignalId, Vec<bool>>> {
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
