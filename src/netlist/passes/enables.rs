//! Makes wide clock enables fast, so that generators need only say when a register changes.
//!
//! A wide enable goes on a global network, which takes most of a clock. So it must come straight
//! from a flip-flop, which then sits by that network's input, far from any logic that reads it.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::look_ahead::LookAhead;
use crate::netlist::builder::{Builder, signal_id};
use crate::netlist::design::{Contents, Driver, Item, Module, ModuleId, Netlist};
use crate::netlist::expr::{Expr, Net, Nets, Op, SignalId};

/// An enable is wide if it has this many flip-flops. A memory's port counts as this many.
const WIDE: usize = 16;
/// The delay of the global network, counted in levels of LUTs.
const LEVELS_OF_THE_NETWORK: usize = 2;

/// The registers and memory ports that share an enable.
struct SharedEnable {
    enable: Net,
    /// On some FPGAs a reset joins the enable in a LUT, which makes it another net.
    has_reset: bool,
    load: usize,
    module: ModuleId,
    items: Vec<Item>,
}

impl SharedEnable {
    fn is_wide(&self) -> bool {
        self.load >= WIDE
    }
}

impl Netlist {
    /// Gives each wide enable that is logic a flip-flop of its own, where that can be done.
    pub(super) fn look_ahead(&mut self) {
        let groups = self.enable_groups();
        let early = self.edit(|m| {
            let mut look_ahead = LookAhead::default();
            let early = |group: &SharedEnable| {
                let is_logic = !matches!(group.enable.expr(), Expr::Signal { .. });
                let register =
                    |m: &mut Builder| look_ahead.flip_flop(m, group.enable, &group.items[0]);
                Some((group.enable, is_logic.then(|| m.inside(group.module, register))??))
            };
            groups
                .iter()
                .filter(|group| group.is_wide() && !group.has_reset)
                .filter_map(early)
                .collect_vec()
        });

        // An enable inside another starts with the other's conditions.
        for group in groups {
            let conditions = self.conditions(group.enable);
            if group.has_reset && self.has_room_for_a_reset(&conditions) {
                continue;
            }
            let covered = |&(outer, register): &(Net, Net)| {
                let outer = self.conditions(outer);
                let is_around = outer.len() <= conditions.len()
                    && outer.iter().zip(&conditions).all(|(&a, &b)| self.is_same(a, b));
                is_around.then(|| [&[register], &conditions[outer.len()..]].concat())
            };
            if let Some(fewer) = early.iter().filter_map(covered).min_by_key(Vec::len) {
                let enable = self.edit(|_| Net::all(fewer));
                group.items.iter().for_each(|item| self.set_enable(item, enable));
            }
        }
    }

    /// A wide enable that is still a LUT may be too slow for the budget. Where its registers
    /// have room, the condition that makes it one moves into their own logic.
    pub(super) fn fold_slow_enables(&mut self) {
        let groups = self.enable_groups();
        self.edit(|m| {
            for group in groups.iter().filter(|group| group.is_wide()) {
                let conditions = match group.enable.expr() {
                    Expr::Bitwise(Op::And, conditions) => conditions,
                    Expr::Signal { .. } if !group.has_reset && m.levels(group.enable) == 0 => {
                        continue;
                    }
                    _ => smallvec![group.enable],
                };
                let (kept, folded) =
                    conditions.split_at(usize::from(!group.has_reset && conditions.len() > 1));
                let is_slow =
                    m.budget().levels <= m.levels(group.enable).max(1) - 1 + LEVELS_OF_THE_NETWORK;
                if !is_slow || !fold(m, &group.items, kept, folded) {
                    fold_followers(m, &groups, &conditions);
                }
            }
        });
    }

    /// Duplicates each wide enable that is a flip-flop, and has logic read the duplicate, its twin.
    /// The twin is inverted, or synthesis would merge the two again.
    /// Devices with six-input LUTs route enables like any net, and would only pay for the
    /// inverters.
    pub(super) fn twin_enables(&mut self) {
        if self.budget.lut_inputs > 4 {
            return;
        }
        let mut groups = self.enable_groups();
        groups.retain(|group| group.is_wide() && !group.has_reset);
        self.edit(|m| {
            groups.retain(|group| m.whole_signal(group.enable).is_some());
            let twin = |group: &SharedEnable| {
                let id = signal_id(group.enable);
                Some((id, !twin_of(m, id)?))
            };
            let twins: FxHashMap<_, _> = groups.iter().filter_map(twin).collect();
            for item in
                m.netlist.modules.iter().flat_map(|module| module.items.clone()).collect_vec()
            {
                m.rewrite(&item, |_, net| net.with_signals(&|id| twins.get(&id).copied()));
            }
        });
        for group in groups {
            group.items.iter().for_each(|item| self.set_enable(item, group.enable));
        }
    }

    fn enable_groups(&self) -> Vec<SharedEnable> {
        let mut groups: Vec<SharedEnable> = Vec::new();
        for (module, Module { items, .. }) in self.modules.iter().enumerate() {
            for item in items {
                let Some((enable, has_reset, load)) = self.enable_of(item) else { continue };
                let is_its_own = |group: &&mut SharedEnable| {
                    group.has_reset == has_reset && self.is_same(group.enable, enable)
                };
                match groups.iter_mut().find(is_its_own) {
                    Some(group) => {
                        group.load += load;
                        group.items.push(item.clone());
                    }
                    None => groups.push(SharedEnable {
                        enable,
                        has_reset,
                        load,
                        module,
                        items: vec![item.clone()],
                    }),
                }
            }
        }
        groups.retain(|group| !matches!(self.expr(group.enable), Expr::Constant(_)));
        groups
    }

    /// The enable of a register or a memory port, whether it has a reset, and its load.
    fn enable_of(&self, item: &Item) -> Option<(Net, bool, usize)> {
        match *item {
            Item::Drive(id) => match self.signals[id].driver {
                Driver::Register { enable, reset, .. } => {
                    Some((enable, reset.is_some(), self.signals[id].width))
                }
                Driver::Read { enable, .. } => Some((enable, false, WIDE)),
                _ => None,
            },
            Item::Memory(id) => match self.memories[id].contents {
                Contents::Written { enable, .. } => Some((enable, false, WIDE)),
                Contents::Fixed { .. } => None,
            },
            Item::Comment(_) | Item::Stage(_) => None,
        }
    }

    fn set_enable(&mut self, item: &Item, net: Net) {
        match *item {
            Item::Drive(id) => {
                if let Driver::Register { enable, .. } | Driver::Read { enable, .. } =
                    &mut self.signals[id].driver
                {
                    *enable = net;
                }
            }
            Item::Memory(id) => {
                if let Contents::Written { enable, .. } = &mut self.memories[id].contents {
                    *enable = net;
                }
            }
            Item::Comment(_) | Item::Stage(_) => {}
        }
    }

    /// Whether the conditions are registers, and so few that a reset fits their LUT too.
    fn has_room_for_a_reset(&self, conditions: &[Net]) -> bool {
        let is_register = |&net: &Net| match *self.expr(net) {
            Expr::Signal { id, .. } => matches!(self.signals[id].driver, Driver::Register { .. }),
            _ => false,
        };
        conditions.len() < self.budget.lut_inputs && conditions.iter().all(is_register)
    }

    fn conditions(&self, enable: Net) -> Nets {
        match self.expr(enable) {
            Expr::Bitwise(Op::And, conditions) => conditions.clone(),
            _ => smallvec![enable],
        }
    }
}

/// Has registers keep their value by logic unless the `folded` conditions hold, if all have room.
/// The logic is a mask, since synthesis would make an enable of a select again.
fn fold(m: &mut Builder, items: &[Item], kept: &[Net], folded: &[Net]) -> bool {
    let (enable, condition) = (Net::all(kept.iter().copied()), Net::all(folded.iter().copied()));
    let mut masks = FxHashMap::default();
    let with_mask = |item: &Item| {
        let Item::Drive(id) = *item else { return None };
        let Driver::Register { next, reset, .. } = m.netlist.signals[id].driver else {
            return None;
        };
        let own = m.signal(id);
        let mask =
            *masks.entry(own.width()).or_insert_with(|| Net::concat(vec![condition; own.width()]));
        let driver = Driver::Register { next: (mask & next) | (!mask & own), enable, reset };
        m.has_room(condition.select(next, own), 0).then_some((id, driver))
    };
    let drivers: Option<Vec<_>> = items.iter().map(with_mask).collect();
    drivers.iter().flatten().for_each(|&(id, driver)| m.netlist.signals[id].driver = driver);
    drivers.is_some()
}

/// A flag that takes one of these conditions would give it a LUT of its own,
/// and synthesis would then build the wide enable on top of that LUT, a level late.
fn fold_followers(m: &mut Builder, groups: &[SharedEnable], conditions: &[Net]) {
    for group in groups.iter().filter(|group| group.has_reset) {
        for item in &group.items {
            if let &Item::Drive(id) = item
                && let Driver::Register { next, .. } = m.netlist.signals[id].driver
                && conditions.contains(&next)
                && m.levels(next) > 0
            {
                fold(m, std::slice::from_ref(item), &[], &[group.enable]);
            }
        }
    }
}

/// A name for the inverse of an enable, so that `~stall` stands where `~not_advance` would.
fn opposite(name: &str) -> String {
    let opposites =
        [("advance", "stall"), ("has_room", "is_full"), ("enable", "hold"), ("valid", "idle")];
    let replaced =
        |(word, opposite): (&str, &str)| Some(name.strip_suffix(word)?.to_owned() + opposite);
    opposites.into_iter().find_map(replaced).unwrap_or_else(|| format!("{name}_is_low"))
}

fn twin_of(m: &mut Builder, id: SignalId) -> Option<Net> {
    let signal = &m.netlist.signals[id];
    let Driver::Register { next, enable, reset } = signal.driver else { return None };
    let name = signal.name.clone();
    m.inside(signal.module, |m| {
        let meaning =
            format!("High when `{name}` is low. Logic reads this copy, so that `{name}` drives only clock enables.");
        m.comment(&meaning);
        let twin = m.declare(opposite(&name), 1);
        let reset = reset.map(|(condition, initial)| (condition, !initial));
        m.drive(twin, Driver::Register { next: !next, enable, reset });
        Some(m.explain(twin, meaning))
    })
}
