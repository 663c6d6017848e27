//! Works out each module's ports from the signals that cross its edge.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::block::{Declaration, Role};
use crate::netlist::design::{Driver, Item, ModuleId, NamedConstant, Netlist, TOP};
use crate::netlist::expr::SignalId;

/// Lint tools take a signal with this name to be unread on purpose.
pub(super) const UNUSED: &str = "unused";

/// The name of one of the modules under `top`.
pub(super) fn part_name(top: &str, part: &str) -> String {
    format!("{top}_{part}")
}

pub(super) struct Layout<'a> {
    pub netlist: &'a Netlist,
    /// For each module, the bits that its own logic reads of each signal.
    reads: Vec<BTreeMap<SignalId, Vec<bool>>>,
    /// Whether a signal is read outside the module that drives it.
    exported: Vec<bool>,
}

impl<'a> Layout<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let reads = netlist.reads();
        let mut exported = vec![false; netlist.signals.len()];
        for (module, reads) in reads.iter().enumerate() {
            reads.keys().for_each(|&id| exported[id] |= netlist.signals[id].module != module);
        }
        Self { netlist, reads, exported }
    }

    /// A stage's signal is `{stage}_{signal}` everywhere outside that stage.
    pub fn name(&self, id: SignalId, seen_from: ModuleId) -> String {
        let signal = &self.netlist.signals[id];
        if signal.module == seen_from {
            signal.name.clone()
        } else {
            self.netlist.path(id).replace('.', "_")
        }
    }

    pub fn has_clock(&self, module: ModuleId) -> bool {
        let clocked = |id: SignalId| self.netlist.signals[id].driver.is_clocked();
        if module == TOP { self.netlist.is_clocked() } else { self.owned(module).any(clocked) }
    }

    /// A stage has its inputs first, grouped by the module that they come from.
    pub fn ports(&self, module: ModuleId) -> Vec<SignalId> {
        if module == TOP {
            return self.netlist.ports.clone();
        }
        let inputs = self.reads[module]
            .keys()
            .copied()
            .filter(|&id| self.netlist.signals[id].module != module)
            .sorted_by_key(|&id| self.netlist.signals[id].module);
        inputs.chain(self.owned(module).filter(|&id| self.exported[id])).collect()
    }

    /// Whether a signal is driven by a process here, and not by `assign` or a table's instance.
    fn is_reg(&self, id: SignalId) -> bool {
        self.netlist.signals[id].driver.is_clocked() && self.netlist.table_instance(id).is_none()
    }

    /// Such a wire is declared where it is assigned, since rust_hdl prints no attributes.
    pub fn is_kept(&self, id: SignalId) -> bool {
        self.netlist.signals[id].is_kept && !self.exported[id]
    }

    /// The named constants that a module's logic uses.
    pub fn constants(&self, module: ModuleId) -> Vec<&'a NamedConstant> {
        let mut used = Vec::new();
        for item in &self.netlist.modules[module].items {
            self.netlist.for_each_leaf(item, |net| used.extend(self.netlist.constants.get(&net)));
        }
        used.into_iter().unique_by(|constant| &constant.name).collect()
    }

    pub fn declarations(&self, module: ModuleId) -> Vec<Declaration> {
        let ports = self.ports(module);
        let declare = |id: SignalId| {
            let signal = &self.netlist.signals[id];
            let driven_here = signal.module == module && signal.driver != Driver::Input;
            let role = match (ports.contains(&id), driven_here, self.is_reg(id)) {
                (true, false, _) => Role::Input,
                (true, true, false) => Role::OutputWire,
                (true, true, true) => Role::OutputReg,
                (false, true, true) => Role::Reg,
                (false, ..) => Role::Wire,
            };
            Declaration::new(self.name(id, module), signal.width, role)
        };
        let clock = self.has_clock(module).then(|| Declaration::new("clk", 1, Role::Input));
        let sink =
            (!self.unread_bits(module).is_empty()).then(|| Declaration::new(UNUSED, 1, Role::Wire));
        let constants = self.constants(module).into_iter().map(|constant| {
            Declaration::new(&constant.name, constant.width, Role::Constant(constant.value))
        });
        let all = clock
            .into_iter()
            .chain(self.visible(module).into_iter().filter(|&id| !self.is_kept(id)).map(declare))
            .chain(sink)
            .chain(constants)
            .collect_vec();
        let twice = all.iter().map(|declaration| &declaration.name).duplicates().next();
        assert!(twice.is_none(), "two signals are named {twice:?}");
        all
    }

    /// The runs of bits that a module declares and does not use, such as the
    /// spare lanes of a port that never carry a symbol.
    pub fn unread_bits(&self, module: ModuleId) -> Vec<(SignalId, std::ops::Range<usize>)> {
        let passed_on = |id: SignalId| {
            let owner = self.netlist.signals[id].module;
            match module {
                TOP => {
                    self.netlist.outputs().contains(&id)
                        || self
                            .netlist
                            .stages()
                            .any(|stage| stage != owner && self.reads[stage].contains_key(&id))
                }
                _ => owner == module && self.exported[id],
            }
        };
        let mut runs = Vec::new();
        for id in self.visible(module).into_iter().filter(|&id| !passed_on(id)) {
            let never = vec![false; self.netlist.signals[id].width];
            let mut low = 0;
            for run in self.reads[module].get(&id).unwrap_or(&never).chunk_by(|a, b| a == b) {
                if !run[0] {
                    runs.push((id, low..low + run.len()));
                }
                low += run.len();
            }
        }
        runs
    }

    fn owned(&self, module: ModuleId) -> impl Iterator<Item = SignalId> {
        self.netlist.modules[module].items.iter().filter_map(|item| match item {
            Item::Drive(id) => Some(*id),
            _ => None,
        })
    }

    /// The signals that a module declares, ports first.
    fn visible(&self, module: ModuleId) -> Vec<SignalId> {
        let between_stages =
            (0..self.exported.len()).filter(|&id| module == TOP && self.exported[id]);
        self.ports(module)
            .into_iter()
            .chain(self.owned(module))
            .chain(between_stages)
            .unique()
            .collect()
    }
}
