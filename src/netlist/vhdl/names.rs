//! The names of a module's parts in VHDL, which has other reserved words than Verilog, and ignores case.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Result, bail};
use crate::netlist::design::{Item, ModuleId, TOP};
use crate::netlist::expr::SignalId;
use crate::netlist::hierarchy::Hierarchy;

/// The reserved words of every standard up to 2019, with those of PSL.
const RESERVED: &str = "\
    abs access after alias all and architecture array assert assume assume_guarantee attribute begin \
    block body buffer bus case component configuration constant context cover default disconnect \
    downto else elsif end entity exit fairness file for force function generate generic group guarded \
    if impure in inertial inherit inout is label library linkage literal loop map mod nand new next nor \
    not null of on open or others out package parameter port postponed private procedure process \
    property protected pure range record register reject release rem report restrict \
    restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong \
    subtype then to transport type unaffected units until use variable view vmode vpkg vprop vunit \
    wait when while with xnor xor";

/// A signal with one of these names would hide something that our text refers to.
const IN_USE: &str = "\
    ieee std work std_logic std_logic_vector unsigned string resize rising_edge to_integer to_01 rtl \
    and_reduce or_reduce xor_reduce is_equal is_less syn_keep keep_hierarchy";

pub(super) struct VhdlNames {
    pub module: ModuleId,
    pub entity: String,
    /// Each name that the Verilog has, with ours.
    renamed: FxHashMap<String, String>,
    /// VHDL-93 cannot read an output, so one that is read has a signal behind it.
    pub copies: FxHashMap<SignalId, String>,
    /// These are in lower case.
    taken: FxHashSet<String>,
}

fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').chain(IN_USE.split(' ')).any(|word| word.eq_ignore_ascii_case(name))
}

/// VHDL has an underscore only between two letters or digits.
fn with_single_underscores(name: &str) -> String {
    name.split('_').filter(|part| !part.is_empty()).join("_")
}

impl VhdlNames {
    /// The list is indexed by [`ModuleId`].
    pub fn of_each_module(hierarchy: &Hierarchy, top: &str) -> Result<Vec<Self>> {
        let netlist = hierarchy.netlist;
        if with_single_underscores(top) != top {
            bail!(Options: "VHDL has `_` only between two letters or digits, so an entity cannot be named `{top}`; give another --name");
        }
        let ports = netlist.ports.iter().map(|&id| netlist.signals[id].name.as_str());
        if is_reserved(top) || ports.chain(["clk"]).any(|port| port.eq_ignore_ascii_case(top)) {
            bail!(Options: "the name `{top}` is reserved in VHDL, or is a port's; try --name my_{top}");
        }
        let reads = netlist.reads();
        let names = |module: ModuleId| {
            let is_passed_down = |id: SignalId| {
                let mut ports = netlist.children(module).flat_map(|child| &hierarchy[child].ports);
                ports.any(|port| port.is_input && port.signal == id)
            };
            let is_read = |id| reads[module].contains_key(&id) || is_passed_down(id);
            Self::new(hierarchy, module, netlist.definition_name(module, top), is_read)
        };
        Ok((0..netlist.modules.len()).map(names).collect())
    }

    fn new(
        hierarchy: &Hierarchy,
        module: ModuleId,
        entity: String,
        is_read: impl Fn(SignalId) -> bool,
    ) -> Self {
        let (netlist, definition) = (hierarchy.netlist, &hierarchy[module]);
        let signals = definition
            .ports
            .iter()
            .map(|port| port.signal)
            .chain(definition.locals.iter().copied());
        let instances = netlist.modules[module].items.iter().filter_map(|item| match *item {
            Item::Stage(stage) => Some(netlist.modules[stage].name.clone()),
            Item::Drive(id) => Some(netlist.memory_instance(id)?.name),
            _ => None,
        });
        let constants = definition.constants.iter().map(|constant| constant.name.clone());
        let wanted =
            signals.map(|id| netlist.name_in(id, module)).chain(instances).chain(constants);

        let reserved = RESERVED.split(' ').chain(IN_USE.split(' ')).map_into();
        let taken = reserved.chain(["clk".into(), entity.to_lowercase()]).collect();
        let mut names = Self {
            module,
            entity,
            renamed: FxHashMap::default(),
            copies: FxHashMap::default(),
            taken,
        };
        // Every name that VHDL allows is kept, before any other is made up.
        let is_lost = |name: &String| {
            with_single_underscores(name) != *name || !names.taken.insert(name.to_lowercase())
        };
        for name in wanted.filter(is_lost).collect_vec() {
            let own = names.fresh(&format!("{name}_s"));
            names.renamed.insert(name, own);
        }
        for port in definition.ports.iter().filter(|port| !port.is_input && is_read(port.signal)) {
            let copy = names.fresh(&format!("{}_i", netlist.name_in(port.signal, module)));
            names.copies.insert(port.signal, copy);
        }
        let keeps_its_name =
            |&id: &SignalId| !names.renamed.contains_key(&netlist.signals[id].name);
        assert!(
            module != TOP || netlist.ports.iter().all(keeps_its_name),
            "VHDL cannot name a port"
        );
        names
    }

    /// Gives the name that stands for one of the Verilog's.
    pub fn of(&self, name: &str) -> String {
        self.renamed.get(name).map_or(name, String::as_str).into()
    }

    pub fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    fn fresh(&mut self, stem: &str) -> String {
        fresh_name(&mut self.taken, stem)
    }

    /// Gives a maker of further names, which are unlike these and unlike each other.
    pub fn further(&self) -> impl FnMut(&str) -> String + use<> {
        let mut taken = self.taken.clone();
        move |stem| fresh_name(&mut taken, stem)
    }
}

fn fresh_name(taken: &mut FxHashSet<String>, stem: &str) -> String {
    crate::netlist::names::free_name(&with_single_underscores(stem), |name| {
        taken.insert(name.to_lowercase())
    })
}
