//! Leaves selects, concatenations and carries only where a statement can stand for them.
//!
//! rust_hdl has no `?:` and no `{a, b}`. A value that is a select is an `if`, and one that is a
//! concatenation is an assignment to each slice. One that lies deeper gets a wire of its own.
//!
//! So does a sum with a carry out. Verilog works that out at the width of what it is assigned to,
//! and would widen any logic in its operands too, so such operands also get wires.

use rustc_hash::FxHashMap;

use crate::netlist::builder::Builder;
use crate::netlist::design::{Driver, Item, Netlist};
use crate::netlist::expr::{Expr, Net};

/// What may stand at some place in a value.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    /// A register's value: selects and concatenations nest freely, as statements do.
    Process,
    /// A wire's value, which may be a concatenation of choices.
    Wire,
    /// A chain of selects in one `assign`.
    Choice,
    Operand,
}

struct Unnester<'a> {
    m: &'a mut Builder,
    /// The signal or memory being driven.
    owner: &'a Item,
    wires_made: usize,
    known: &'a mut FxHashMap<Net, Net>,
}

impl Netlist {
    pub(super) fn unnest(&mut self) {
        self.edit(|m| {
            for module in 0..m.netlist.modules.len() {
                m.module = module;
                let mut known = FxHashMap::default();
                for item in std::mem::take(&mut m.netlist.modules[module].items) {
                    unnest_item(m, &item, &mut known);
                    m.netlist.modules[module].items.push(item);
                }
            }
        });
    }
}

fn unnest_item(m: &mut Builder, item: &Item, known: &mut FxHashMap<Net, Net>) {
    let value = match *item {
        Item::Drive(id) => match m.netlist.signals[id].driver {
            Driver::Wire(value) => Some((value, Home::Wire)),
            Driver::Register { next, .. } => Some((next, Home::Process)),
            _ => None,
        },
        _ => None,
    };
    let mut wires_made = 0;
    m.rewrite(item, |m, net| {
        let place =
            value.filter(|&(value, _)| value == net).map_or(Home::Operand, |(_, place)| place);
        let mut unnester = Unnester { m, owner: item, wires_made, known };
        let net = unnester.at(place, net);
        wires_made = unnester.wires_made;
        net
    });
}

impl Unnester<'_> {
    fn at(&mut self, place: Home, net: Net) -> Net {
        match (net.expr(), place) {
            (Expr::Concat(_), Home::Process) => net.map_operands(|part| self.at(place, part)),
            (Expr::Concat(_), Home::Wire) => net.map_operands(|part| self.at(Home::Choice, part)),
            (Expr::Select { condition, then, otherwise }, Home::Process) => {
                let condition = self.at(Home::Operand, condition);
                condition.select(self.at(place, then), self.at(place, otherwise))
            }
            (Expr::Select { condition, then, otherwise }, Home::Wire | Home::Choice) => {
                let [condition, then] = [condition, then].map(|net| self.at(Home::Operand, net));
                condition.select(then, self.at(Home::Choice, otherwise))
            }
            (Expr::Select { .. } | Expr::Concat(_), _) => self.on_a_wire(net),
            (Expr::Arithmetic(_, a, _), _) if a.width() < net.width() => match place {
                Home::Operand => self.on_a_wire(net),
                _ => net.map_operands(|operand| match operand.expr() {
                    Expr::Signal { .. } | Expr::Constant(_) => operand,
                    _ => self.on_a_wire(operand),
                }),
            },
            _ => net.map_operands(|operand| self.at(Home::Operand, operand)),
        }
    }

    fn on_a_wire(&mut self, net: Net) -> Net {
        if let Some(&wire) = self.known.get(&net) {
            return wire;
        }
        let value = self.at(Home::Wire, net);
        let owner = self.m.netlist.name_of(self.owner);
        let name = match self.wires_made {
            0 => format!("{owner}_operand"),
            count => format!("{owner}_operand{}", count + 1),
        };
        self.wires_made += 1;
        let wire = self.m.wire(name, value);
        self.known.insert(net, wire);
        wire
    }
}
