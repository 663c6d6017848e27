//! A short queue in registers. Its entries move towards the head, so that has no multiplexer after it.

use crate::netlist::{Builder, Net, Wires};

pub(crate) struct Fifo<T> {
    name: &'static str,
    slots: Vec<T>,
    /// A bit for each slot: ones from the head on, and then zeros.
    used: Net,
}

impl<T: Wires> Fifo<T> {
    /// Declares it, so that its head can be read before [`drive`](Self::drive) is called.
    pub fn declare(m: &mut Builder, name: &'static str, depth: usize, like: &T) -> Self {
        let slots = (0..depth).map(|slot| m.declare_like(&format!("{name}{slot}"), like)).collect();
        Self { name, slots, used: m.declare(format!("{name}_used"), depth) }
    }

    pub fn head(&self) -> &T {
        &self.slots[0]
    }

    pub fn has_head(&self) -> Net {
        self.used.bit(0)
    }

    /// A push is lost if there is no room, and a pop makes room on its own clock. `empties` overrides both.
    pub fn drive(&self, m: &mut Builder, entry: &T, [pushes, pops, empties]: [Net; 3]) {
        let Self { name, ref slots, used } = *self;
        let longer = Net::concat([Net::high(), used]).slice(0..slots.len());
        let shorter = used.slice(1..slots.len()).resize(slots.len());
        let changed = m.wire(format!("{name}_next_used"), pushes.select(longer, shorter));
        m.when((pushes ^ pops) | empties, |m| m.next_from_zero(used, changed.unless(empties)));
        for (index, slot) in slots.iter().enumerate() {
            let behind = slots.get(index + 1).map(|next| next.or_else(shorter.bit(index), entry));
            m.when(pops | !used.bit(index), |m| {
                m.next_each(slot, behind.as_ref().unwrap_or(entry))
            });
        }
    }
}
