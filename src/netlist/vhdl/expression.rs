//! Values as VHDL. Like Verilog's operators, ours give X for an X, and print no warning about it.

use std::ops::Range;

use itertools::Itertools;

use super::entity::vhdl_bits;
use super::names::VhdlNames;
use crate::netlist::body::BitTest;
use crate::netlist::design::Netlist;
use crate::netlist::expr::{Expr, Net, Op, Sign, SignalId};

/// Every tool's `natural` has room for so many bits.
const WIDEST_NUMBER: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct VhdlScope<'a> {
    pub netlist: &'a Netlist,
    pub names: &'a VhdlNames,
}

/// Writes a constant from its bits, the lowest first. VHDL-93 has hex only for whole digits.
pub(super) fn literal(bits: &[bool]) -> String {
    match bits {
        &[bit] => format!("'{}'", u8::from(bit)),
        _ if bits.len() > 4 && bits.len().is_multiple_of(4) => {
            let digits = bits.chunks(4).rev().map(|digit| format!("{:X}", number(digit)));
            format!("x\"{}\"", digits.format(""))
        }
        _ => format!("\"{}\"", bits.iter().rev().map(|&bit| u8::from(bit)).format("")),
    }
}

pub(super) fn literal_of(value: u32, width: usize) -> String {
    literal(
        &(0..width as u32).map(|bit| value.checked_shr(bit).unwrap_or(0) & 1 == 1).collect_vec(),
    )
}

fn number(bits: &[bool]) -> u32 {
    bits.iter().rev().fold(0, |value, &bit| value << 1 | u32::from(bit))
}

/// Reads a value of this width as a number.
pub(super) fn as_unsigned(value: &str, width: usize) -> String {
    if width == 1 { format!("unsigned'(0 => {value})") } else { format!("unsigned({value})") }
}

impl VhdlScope<'_> {
    /// The name under which the module drives and reads a signal.
    pub fn name(self, id: SignalId) -> String {
        self.names.copies.get(&id).cloned().unwrap_or_else(|| self.port(id))
    }

    pub fn port(self, id: SignalId) -> String {
        self.names.of(&self.netlist.name_in(id, self.names.module))
    }

    pub fn bits(self, id: SignalId, bits: Range<usize>) -> String {
        let is_whole = bits.len() == self.netlist.signals[id].width;
        self.name(id) + &if is_whole { String::new() } else { vhdl_bits(bits) }
    }

    /// Writes the whole value of an assignment, where the target gives a constant its width.
    pub fn value(self, net: Net) -> String {
        match self.unnamed_constant(net) {
            Some(bits @ [first, _, ..]) if bits.iter().all_equal() => {
                format!("(others => {})", literal(&[*first]))
            }
            _ => self.expression(net),
        }
    }

    pub fn test(self, BitTest { bit, level }: BitTest) -> String {
        match *self.netlist.expr(bit) {
            Expr::Equal(a, b) if level => format!("{} = {}", self.operand(a), self.operand(b)),
            _ => format!("{} = {}", self.operand(bit), literal(&[level])),
        }
    }

    pub fn expression(self, net: Net) -> String {
        let word = |op| match op {
            Op::And => "and",
            Op::Or => "or",
            Op::Xor => "xor",
        };
        let call = |function: &str, a, b| {
            format!("{function}({}, {})", self.expression(a), self.expression(b))
        };
        match *self.netlist.expr(net) {
            Expr::Constant(ref bits) => match self.netlist.constants.get(&net) {
                Some(constant) => self.names.of(&constant.name),
                None => literal(bits),
            },
            Expr::Signal { id, low } => self.bits(id, low..low + net.width()),
            Expr::Not(inner) => format!("not {}", self.operand(inner)),
            Expr::Reduce(_, inner) if inner.width() == 1 => self.expression(inner),
            Expr::Reduce(op, inner) => format!("{}_reduce({})", word(op), self.expression(inner)),
            Expr::Equal(a, b) if a.width() == 1 => {
                format!("{} xnor {}", self.operand(a), self.operand(b))
            }
            Expr::Equal(a, b) => call("is_equal", a, b),
            Expr::Less(a, b) if a.width() == 1 => {
                format!("not {} and {}", self.operand(a), self.operand(b))
            }
            Expr::Less(a, b) => call("is_less", a, b),
            Expr::Arithmetic(_, a, b) if net.width() == 1 => {
                format!("{} xor {}", self.operand(a), self.operand(b))
            }
            Expr::Arithmetic(..) => {
                format!("std_logic_vector({})", self.unsigned(net, net.width()))
            }
            Expr::Bitwise(op, ref nets) => {
                // `not` binds tighter than any operator between two values.
                let operand = |&net: &Net| match self.netlist.expr(net) {
                    Expr::Not(_) => self.expression(net),
                    _ => self.operand(net),
                };
                nets.iter().map(operand).join(&format!(" {} ", word(op)))
            }
            Expr::Select { .. } | Expr::Concat(_) => unreachable!("`unnest` has put it on a wire"),
        }
    }

    /// Brackets a value unless it is a name, a constant or a call.
    fn operand(self, net: Net) -> String {
        let has_operator = match *self.netlist.expr(net) {
            Expr::Not(_) | Expr::Bitwise(..) => true,
            Expr::Reduce(_, a) | Expr::Equal(a, _) | Expr::Less(a, _) => a.width() == 1,
            Expr::Arithmetic(..) => net.width() == 1,
            _ => false,
        };
        if has_operator { format!("({})", self.expression(net)) } else { self.expression(net) }
    }

    /// Writes a value as a number of `width` bits, or as a plain number if it is a small constant.
    fn unsigned(self, net: Net, width: usize) -> String {
        let own = match (self.unnamed_constant(net), self.netlist.expr(net)) {
            (Some(bits), _) if bits.len() <= WIDEST_NUMBER => return number(bits).to_string(),
            (Some(bits), _) => format!("unsigned'({})", literal(bits)),
            (_, &Expr::Arithmetic(sign, a, b)) if net.width() > 1 => {
                let [first, second] = [a, b].map(|operand| self.unsigned(operand, net.width()));
                let is_sum = matches!(self.netlist.expr(b), Expr::Arithmetic(..));
                let second = if is_sum { format!("({second})") } else { second };
                format!("{first} {} {second}", if sign == Sign::Plus { '+' } else { '-' })
            }
            _ => as_unsigned(&self.expression(net), net.width()),
        };
        if net.width() == width { own } else { format!("resize({own}, {width})") }
    }

    fn unnamed_constant(&self, net: Net) -> Option<&[bool]> {
        match self.netlist.expr(net) {
            Expr::Constant(bits) if !self.netlist.constants.contains_key(&net) => Some(bits),
            _ => None,
        }
    }
}
