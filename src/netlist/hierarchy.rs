//! Each module's ports and declarations, worked out from the signals that cross its edge.
//! Nothing here belongs to one language, so every back end reads the same hierarchy.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, Range};

use itertools::Itertools;

use super::design::{Driver, Item, ModuleId, NamedConstant, Netlist, TOP};
use super::expr::SignalId;

/// The definition of each module, indexed by its [`ModuleId`].
pub(crate) struct Hierarchy<'a> {
    pub netlist: &'a Netlist,
    definitions: Vec<Definition<'a>>,
}

/// What a module declares. [`Netlist::name_in`] gives each signal's name there, and an instance
/// connects each port to the same signal in its parent.
#[derive(Default)]
pub(crate) struct Definition<'a> {
    /// The clock is no signal, so it is not among the ports.
    pub has_clock: bool,
    /// Inferred inputs come first, grouped by the module that they belong to. Then come inferred
    /// outputs, and then the declared ports in their order.
    pub ports: Vec<ModulePort>,
    /// The signals that it drives and keeps to itself, then those that join its instances.
    pub locals: Vec<SignalId>,
    pub constants: Vec<&'a NamedConstant>,
    /// The runs of bits that it declares, but neither reads nor passes on.
    pub unused: Vec<(SignalId, Range<usize>)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ModulePort {
    pub signal: SignalId,
    pub is_input: bool,
}

impl<'a> Hierarchy<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let reads = netlist.reads();
        let mut entering = vec![BTreeSet::new(); reads.len()];
        for (id, modules) in netlist.routes().into_iter().enumerate() {
            modules.into_iter().for_each(|module| _ = entering[module].insert(id));
        }
        let definitions = reads.iter().map(|_| Definition::default()).collect();
        let mut hierarchy = Self { netlist, definitions };
        // A module needs to know the ports of those inside it, which have higher numbers.
        for module in hierarchy.modules().collect_vec().into_iter().rev() {
            hierarchy.definitions[module] = hierarchy.define(module, &entering, &reads[module]);
        }
        hierarchy
    }

    /// The top module, then the others.
    pub fn modules(&self) -> impl Iterator<Item = ModuleId> {
        std::iter::once(TOP).chain(self.netlist.stages())
    }

    /// Whether synthesis is told to keep a wire. One that leaves its module is an ordinary port.
    pub fn is_kept(&self, module: ModuleId, id: SignalId) -> bool {
        let signal = &self.netlist.signals[id];
        signal.is_kept
            && signal.module == module
            && self[module].ports.iter().all(|port| port.signal != id)
    }

    fn define(
        &self,
        module: ModuleId,
        entering: &[BTreeSet<SignalId>],
        reads: &BTreeMap<SignalId, Vec<bool>>,
    ) -> Definition<'a> {
        let (netlist, items) = (self.netlist, &self.netlist.modules[module].items);
        let owner = |id: &SignalId| netlist.driven_in(*id);
        let driven = items.iter().filter_map(|item| match *item {
            Item::Drive(id) => Some(id),
            _ => None,
        });
        let others = entering[module].iter().copied();
        let (from_below, from_outside): (Vec<_>, Vec<_>) =
            others.partition(|id| netlist.is_within(owner(id), module));
        let is_output = |id: &SignalId| match netlist.modules[module].parent {
            Some(parent) => entering[parent].contains(id),
            None => netlist.ports.contains(id),
        };
        let (outputs, locals): (Vec<_>, Vec<_>) =
            driven.clone().chain(from_below).partition(is_output);

        let port = |is_input| move |signal| ModulePort { signal, is_input };
        let ports = if module == TOP {
            let is_input = |id: SignalId| netlist.signals[id].driver == Driver::Input;
            netlist.ports.iter().map(|&id| port(is_input(id))(id)).collect_vec()
        } else {
            let inputs = from_outside
                .into_iter()
                .sorted_by_key(|&id| netlist.signals[id].module)
                .map(port(true));
            let place = |port: &ModulePort| {
                netlist.declared_ports(module).iter().position(|&id| id == port.signal)
            };
            inputs.chain(outputs.iter().copied().map(port(false))).sorted_by_key(place).collect()
        };

        let children = || netlist.children(module).map(|child| &self[child]);
        let sent_down = children().flat_map(|child| &child.ports).filter(|port| port.is_input);
        let passed_on: BTreeSet<_> = sent_down.map(|port| port.signal).chain(outputs).collect();
        let declared = ports.iter().map(|port| port.signal).chain(locals.iter().copied());
        let unread = |id: SignalId| {
            let runs = unread_runs(reads.get(&id), netlist.signals[id].width);
            runs.into_iter().map(move |bits| (id, bits))
        };
        let unused = declared.filter(|id| !passed_on.contains(id)).flat_map(unread).collect();

        let mut constants = Vec::new();
        for item in items {
            netlist.for_each_leaf(item, |net| constants.extend(netlist.constants.get(&net)));
        }
        let constants = constants.into_iter().unique_by(|constant| &constant.name).collect();
        let has_clock = children().any(|child| child.has_clock)
            || driven.clone().any(|id| netlist.signals[id].driver.is_clocked());
        Definition { has_clock, ports, locals, constants, unused }
    }
}

impl<'a> Index<ModuleId> for Hierarchy<'a> {
    type Output = Definition<'a>;

    fn index(&self, module: ModuleId) -> &Self::Output {
        &self.definitions[module]
    }
}

fn unread_runs(is_read: Option<&Vec<bool>>, width: usize) -> Vec<Range<usize>> {
    let unread = (0..width).filter(|&bit| is_read.is_none_or(|is_read| !is_read[bit]));
    let join = |a: Range<usize>, b: Range<usize>| {
        if a.end == b.start { Ok(a.start..b.end) } else { Err((a, b)) }
    };
    unread.map(|bit| bit..bit + 1).coalesce(join).collect()
}

impl Netlist {
    /// For each signal, the modules that it enters on the way from its driver to its readers.
    pub(super) fn routes(&self) -> Vec<Vec<ModuleId>> {
        let mut routes = vec![Vec::new(); self.signals.len()];
        for (reader, module) in self.modules.iter().enumerate() {
            for item in &module.items {
                self.for_each_read(item, |id, _| {
                    let owner = self.driven_in(id);
                    if owner != reader && !routes[id].contains(&reader) {
                        let route = self.route(owner, reader).filter(|&module| module != owner);
                        routes[id].extend(route);
                        routes[id].sort_unstable();
                        routes[id].dedup();
                    }
                });
            }
        }
        routes
    }
}
