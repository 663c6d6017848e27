//! Which signals carry a word's data, and which only steer it.

use super::design::{Contents, Driver, Netlist};
use super::expr::{Expr, Net, Op, SignalId};
use super::figure::BitRange;

impl Netlist {
    /// Lists the bits that some nets read. The conditions of their multiplexers count only `with_conditions`.
    fn slices_in(&self, mut pending: Vec<Net>, with_conditions: bool) -> Vec<BitRange> {
        let mut slices = Vec::new();
        while let Some(net) = pending.pop() {
            match *self.expr(net) {
                Expr::Signal { id, low } => {
                    slices.push(BitRange { signal: id, low, width: net.width() })
                }
                Expr::Select { then, otherwise, .. } if !with_conditions => {
                    pending.extend([then, otherwise])
                }
                ref expr => pending.extend(expr.operands()),
            }
        }
        slices
    }

    /// Lists the bits that a signal's value is made of, without its clock enable and its reset.
    pub fn sources_of(&self, id: SignalId, with_conditions: bool) -> Vec<BitRange> {
        let nets = match self.signals[id].driver {
            Driver::Nothing | Driver::Input => Vec::new(),
            Driver::Wire(value) | Driver::Register { next: value, .. } => vec![value],
            Driver::Read { memory, address, .. } => match self.memories[memory].contents {
                Contents::Fixed { .. } => vec![address],
                Contents::Written { data, .. } => vec![data],
            },
        };
        self.slices_in(nets, with_conditions)
    }

    /// Marks each signal whose value is made, however indirectly, of these inputs.
    pub fn made_of(
        &self,
        inputs: impl IntoIterator<Item = SignalId>,
        with_conditions: bool,
    ) -> Vec<bool> {
        let mut readers = vec![Vec::new(); self.signals.len()];
        for (id, _) in self.live_signals() {
            self.sources_of(id, with_conditions)
                .iter()
                .for_each(|source| readers[source.signal].push(id));
        }
        self.reached_from(inputs.into_iter().collect(), |id| std::mem::take(&mut readers[id]))
    }

    /// Marks each signal that a clock enable depends on within the clock.
    pub fn steering(&self) -> Vec<bool> {
        let signals = |nets| self.slices_in(nets, true).iter().map(|own| own.signal).collect();
        let enables = self.signals.iter().filter_map(|signal| match signal.driver {
            Driver::Register { enable, .. } | Driver::Read { enable, .. } => Some(enable),
            _ => None,
        });
        self.reached_from(signals(enables.collect()), |id| match self.signals[id].driver {
            Driver::Wire(value) => signals(vec![value]),
            _ => Vec::new(),
        })
    }

    fn reached_from(
        &self,
        mut pending: Vec<SignalId>,
        mut next: impl FnMut(SignalId) -> Vec<SignalId>,
    ) -> Vec<bool> {
        let mut is_reached = vec![false; self.signals.len()];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_reached[id], true) {
                pending.extend(next(id));
            }
        }
        is_reached
    }

    /// Finds two signals that a wire adds bit by bit, as a decoder adds a word and its errors.
    pub fn sum_in(&self, id: SignalId) -> Option<[SignalId; 2]> {
        let Driver::Wire(value) = self.signals[id].driver else { return None };
        let signal = |net| match *self.expr(net) {
            Expr::Signal { id, .. } => Some(id),
            _ => None,
        };
        let mut pending = vec![value];
        while let Some(net) = pending.pop() {
            match self.expr(net) {
                Expr::Bitwise(Op::Xor, both) if both.len() == 2 => {
                    return Some([signal(both[0])?, signal(both[1])?]);
                }
                expr => pending.extend(expr.operands()),
            }
        }
        None
    }
}
