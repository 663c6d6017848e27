//! Makes names distinct. The builder names what it adds after what it was given, so two things
//! may meet in a name. The later one then gets `_2`, `_3` and so on.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::netlist::design::{Contents, Driver, Item, Module, ModuleId, Netlist, TOP};
use crate::netlist::names::free_name;

/// The names that are taken in each module.
type Taken = FxHashSet<(ModuleId, String)>;

impl Netlist {
    pub(super) fn make_names_distinct(&mut self) {
        // An instance's name is taken in its parent. Verilator warns if it is used inside it too.
        let instance = |module: ModuleId| {
            let Module { name, parent, .. } = &self.modules[module];
            parent.iter().copied().chain([module]).map(|place| (place, name.clone()))
        };
        let mut taken: Taken = self.stages().flat_map(instance).collect();
        self.name_signals(&mut taken);
        self.name_rams(&mut taken);
        self.name_constants();
        self.name_definitions();
    }

    /// A signal needs a free name in its own module, and in each that it passes through.
    /// Declared ports choose first.
    fn name_signals(&mut self, taken: &mut Taken) {
        let routes = self.routes();
        let declared = (0..self.modules.len()).flat_map(|module| self.declared_ports(module));
        let mut all = declared.copied().collect_vec();
        all.extend(
            (0..self.signals.len())
                .filter(|&id| !self.declared_ports(self.signals[id].module).contains(&id)),
        );
        all.retain(|&id| self.signals[id].driver != Driver::Nothing);
        let mut names = Vec::new();
        for id in all {
            let (owner, driven_in) = (self.signals[id].module, self.driven_in(id));
            let is_free = |name: &str| {
                let modules = routes[id].iter().copied().chain([driven_in]);
                names.clear();
                names
                    .extend(modules.map(|module| (module, self.outside_name(owner, name, module))));
                names.iter().all(|name| !taken.contains(name))
            };
            self.signals[id].name = free_name(&self.signals[id].name, is_free);
            taken.extend(names.drain(..));
        }
    }

    fn name_rams(&mut self, taken: &mut Taken) {
        for (owner, module) in self.modules.iter().enumerate() {
            for item in &module.items {
                if let Item::Memory(id) = *item {
                    let name = &mut self.memories[id].name;
                    *name = free_name(name, |name| taken.insert((owner, name.into())));
                }
            }
        }
    }

    /// A module declares each named constant once, so constants that differ must differ in name.
    fn name_constants(&mut self) {
        for module in 0..self.modules.len() {
            let (mut used, mut values) = (Vec::new(), FxHashMap::default());
            for item in &self.modules[module].items {
                self.for_each_leaf(item, |net| {
                    used.extend(self.constants.contains_key(&net).then_some(net));
                });
            }
            for net in used {
                let constant = self.constants.get_mut(&net).expect("it is named");
                let value = (constant.width, constant.value);
                let is_free = |name: &str| *values.entry(name.to_owned()).or_insert(value) == value;
                constant.name = free_name(&constant.name, is_free);
            }
        }
    }

    /// The definitions of modules and of memories share one name space, at every depth.
    fn name_definitions(&mut self) {
        let mut taken = FxHashSet::default();
        for module in self.stages().collect_vec() {
            let path = self.outside_name(module, "", TOP);
            self.modules[module].definition =
                free_name(&path, |name| taken.insert(name.to_owned()));
        }
        let mut rams = FxHashMap::default();
        for id in self.live_memories().unique().collect_vec() {
            let memory = &mut self.memories[id];
            let mut take = |stem: &str| free_name(stem, |name| taken.insert(name.to_owned()));
            memory.definition = match memory.contents {
                Contents::Fixed { .. } => take(&memory.name),
                Contents::Written { .. } => {
                    let kind = if memory.is_block { "block_ram" } else { "ram" };
                    let stem = format!("{kind}_{}x{}", memory.words, memory.width);
                    rams.entry(stem).or_insert_with_key(|stem| take(stem)).clone()
                }
            };
        }
    }
}
