//! From what a generator wrote to the finished netlist.

mod buses;
mod enables;
mod look_ahead;
mod luts;
mod prune;
mod unnest;

use std::collections::{HashMap, HashSet};

use super::builder::Builder;
use super::design::{Budget, Contents, Item, Netlist, TOP};
use super::expr::SignalId;

/// Hardly any loop is shallower, so the logic that spares an enable may always take this many.
const LEVELS_OF_A_LOOP: usize = 2;

impl Netlist {
    pub fn build(summary: &str, budget: Budget, generator: impl FnOnce(&mut Builder)) -> Self {
        let mut netlist = Self::new(summary, budget);
        netlist.edit(generator);
        netlist.prune();
        let first_for_enables = netlist.signals.len();
        netlist.hasten_enables();
        netlist.find_deep_logic(first_for_enables);
        if budget.lut_inputs > 4 {
            netlist.keep_luts();
        }
        netlist.join_buses();
        netlist.unnest();
        netlist.make_names_distinct();
        netlist.make_constants_distinct();
        netlist
    }

    fn hasten_enables(&mut self) {
        let budget = self.budget;
        self.budget.levels = budget.levels.max(LEVELS_OF_A_LOOP);
        self.look_ahead();
        self.prune();
        self.fold_slow_enables();
        self.twin_enables();
        self.prune();
        self.budget = budget;
    }

    /// The signals from `first_for_enables` on are held to the budget that they were built to.
    fn find_deep_logic(&mut self, first_for_enables: SignalId) {
        if self.budget.levels == Budget::ANY_DEPTH {
            return;
        }
        let (budget, signals) = (self.budget.levels, self.signals.len());
        let limit = |id| if id < first_for_enables { budget } else { budget.max(LEVELS_OF_A_LOOP) };
        self.too_deep = self.edit(|m| {
            (0..signals)
                .map(|id| (id, m.levels_before(id)))
                .filter(|&(id, levels)| levels > limit(id))
                .collect()
        });
    }

    /// The builder names what it adds after what it was given, so two signals may meet in a name.
    /// A signal is seen in its own module, in those that read it, and in the top one between them.
    fn make_names_distinct(&mut self) {
        let inner = self.live_signals().map(|(id, _)| id).filter(|id| !self.ports.contains(id));
        let (reads, mut taken) = (self.reads(), HashSet::new());
        for id in self.ports.iter().copied().chain(inner).collect::<Vec<_>>() {
            let (home, stem) = (self.signals[id].module, self.signals[id].name.clone());
            let mut others: Vec<_> = (0..reads.len())
                .filter(|&module| module != home && reads[module].contains_key(&id))
                .collect();
            others.extend((!others.is_empty()).then_some(TOP));
            for count in 2.. {
                let outside =
                    others.iter().map(|&module| (module, self.path(id).replace('.', "_")));
                let names: Vec<_> =
                    outside.chain([(home, self.signals[id].name.clone())]).collect();
                if !names.iter().any(|name| taken.contains(name)) {
                    taken.extend(names);
                    break;
                }
                self.signals[id].name = format!("{stem}_{count}");
            }
        }
        // A RAM is declared among its module's signals.
        for (home, module) in self.modules.iter().enumerate() {
            for item in &module.items {
                if let Item::Memory(id) = *item
                    && let Contents::Written { .. } = self.memories[id].contents
                {
                    let name = &mut self.memories[id].name;
                    *name = free_name(name, |name| taken.insert((home, name.into())));
                }
            }
        }
    }

    /// A module declares each named constant once, so those that differ must differ in name.
    fn make_constants_distinct(&mut self) {
        for module in 0..self.modules.len() {
            let (mut used, mut values) = (Vec::new(), HashMap::new());
            for item in &self.modules[module].items {
                self.for_each_leaf(item, |net| used.push(net));
            }
            for net in used {
                let Some(constant) = self.constants.get_mut(&net) else { continue };
                let value = (constant.width, constant.value);
                let is_its_own =
                    |name: &str| *values.entry(name.to_owned()).or_insert(value) == value;
                constant.name = free_name(&constant.name, is_its_own);
            }
        }
    }
}

/// The first of `stem`, `{stem}_2` and so on that `take` accepts.
fn free_name(stem: &str, mut take: impl FnMut(&str) -> bool) -> String {
    let mut names =
        std::iter::once(stem.into()).chain((2..).map(|count| format!("{stem}_{count}")));
    names.find(|name: &String| take(name)).expect("the names have no end")
}
