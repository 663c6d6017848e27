//! The levels of LUTs between a value and the registers that it comes from.

use std::rc::Rc;

use itertools::izip;

use crate::netlist::builder::Builder;
use crate::netlist::design::{Budget, Contents, Driver};
use crate::netlist::expr::{Expr, Net, Op, SignalId};
use crate::netlist::mapper::{Cones, LutCone, Mapper};

impl Builder {
    pub fn levels(&mut self, value: Net) -> usize {
        self.cones(value).iter().flatten().map(|cone| cone.level).max().unwrap_or(0)
    }

    /// Whether the budget lets `more` levels follow a value.
    pub fn has_room(&mut self, value: Net, more: usize) -> bool {
        let limit = self.budget().levels;
        limit == Budget::ANY_DEPTH || self.levels(value) <= limit.saturating_sub(more)
    }

    /// Builds `body` as if any depth were allowed, for a loop that has no clock to spare.
    pub fn uncut<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        self.within_levels(Budget::ANY_DEPTH, body)
    }

    /// Builds `body` to another budget.
    pub fn within_levels<R>(&mut self, levels: usize, body: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.netlist.budget.levels, levels);
        let result = body(self);
        self.netlist.budget.levels = outer;
        result
    }

    /// At the input of a register with no reset, the choice of a constant takes the reset pin and
    /// no LUT.
    pub(super) fn levels_into_register(&mut self, value: Net) -> usize {
        match value.expr() {
            Expr::Concat(parts) => {
                parts.into_iter().map(|part| self.levels_into_register(part)).max().unwrap_or(0)
            }
            Expr::Select { condition, then, otherwise }
                if then.constant_bits().or(otherwise.constant_bits()).is_some() =>
            {
                self.deepest(&[condition, then, otherwise])
            }
            _ => self.levels(value),
        }
    }

    /// The levels before a register or a memory's output, on its data, its addresses or its enable.
    pub(in crate::netlist) fn levels_before(&mut self, id: SignalId) -> usize {
        match self.netlist.signals[id].driver {
            Driver::Register { next, enable, reset: None } => {
                self.levels_into_register(next).max(self.levels(enable))
            }
            Driver::Register { next, enable, .. } => self.deepest(&[next, enable]),
            Driver::Read { memory, address, enable } => {
                let writing = match self.netlist.memories[memory].contents {
                    Contents::Written { address, data, enable } => vec![address, data, enable],
                    Contents::Fixed { .. } => Vec::new(),
                };
                self.deepest(&[writing, vec![address, enable]].concat())
            }
            Driver::Nothing | Driver::Input | Driver::Wire(_) => 0,
        }
    }

    fn deepest(&mut self, values: &[Net]) -> usize {
        values.iter().map(|&value| self.levels(value)).max().unwrap_or(0)
    }

    fn cones(&mut self, value: Net) -> Cones {
        match value.expr() {
            Expr::Constant(bits) => vec![None; bits.len()],
            Expr::Signal { id, low } => self.signal_cones(id, low..low + value.width()),
            Expr::Not(inner) => self.cones(inner),
            Expr::Concat(parts) => parts.into_iter().flat_map(|part| self.cones(part)).collect(),
            Expr::Bitwise(op, _) | Expr::Reduce(op, _) => {
                let mut bits = vec![Vec::new(); value.width()];
                self.add_terms(op, value, &mut bits);
                bits.into_iter().map(|terms| self.mapper.tree(terms)).collect()
            }
            Expr::Equal(a, b) => {
                let (a, b) = (self.cones(a), self.cones(b));
                let differences =
                    izip!(&a, &b).filter_map(|(a, b)| self.mapper.gate([a, b])).collect();
                vec![self.mapper.tree(differences)]
            }
            Expr::Less(a, b) | Expr::Arithmetic(_, a, b) => {
                let level = self.deepest(&[a, b]);
                (0..value.width()).map(|_| Some(self.mapper.adder_bit(level))).collect()
            }
            Expr::Select { condition, then, otherwise } => {
                let [condition, a, b] = [condition, then, otherwise].map(|net| self.cones(net));
                izip!(&a, &b).map(|(a, b)| self.mapper.gate([&condition[0], a, b])).collect()
            }
        }
    }

    fn signal_cones(&mut self, id: SignalId, bits: std::ops::Range<usize>) -> Cones {
        let signal = &self.netlist.signals[id];
        match signal.driver {
            Driver::Wire(value) if !signal.is_instance_input || self.mapper.sees_through_ports => {
                if !self.mapper.wires.contains_key(&id) {
                    let cones = Rc::new(self.cones(value));
                    self.mapper.wires.insert(id, cones);
                }
                self.mapper.wires[&id][bits].to_vec()
            }
            Driver::Read { .. } => {
                bits.map(|bit| Some(self.mapper.memory_output(id, bit))).collect()
            }
            _ => bits.map(|bit| Some(Mapper::source(id, bit))).collect(),
        }
    }

    /// Adds to each bit's list the terms that `op` joins in it, however they are bracketed.
    fn add_terms(&mut self, op: Op, value: Net, bits: &mut [Vec<LutCone>]) {
        match value.expr() {
            Expr::Bitwise(same, operands) if same == op => {
                operands.into_iter().for_each(|operand| self.add_terms(op, operand, bits));
            }
            Expr::Reduce(same, operand) if same == op => {
                let mut inner = vec![Vec::new(); operand.width()];
                self.add_terms(op, operand, &mut inner);
                bits[0].extend(inner.into_iter().flatten());
            }
            _ => izip!(bits, self.cones(value)).for_each(|(terms, cone)| terms.extend(cone)),
        }
    }
}
