//! Values as rust_hdl's syntax tree. Every node means what it says.

use std::ops::Range;

use rust_hdl::core::ast::{
    VerilogBlock, VerilogBlockOrConditional as Otherwise, VerilogConditional,
    VerilogExpression as Ast, VerilogOp, VerilogOpUnary, VerilogStatement as Statement,
};

use super::statement::{bit_number, literal};
use crate::netlist::design::{ModuleId, Netlist};
use crate::netlist::expr::{Expr, Net, Op, Sign, SignalId};

/// The signals under the names that they have in one module.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub netlist: &'a Netlist,
    pub module: ModuleId,
}

impl Scope<'_> {
    pub fn name(self, id: SignalId) -> String {
        self.netlist.name_in(id, self.module)
    }

    pub fn expression(self, net: Net) -> Ast {
        let netlist = self.netlist;
        match netlist.expr(net) {
            Expr::Constant(bits) => match netlist.constants.get(&net) {
                Some(constant) => signal(&constant.name),
                None => literal(bits),
            },
            &Expr::Signal { id, low } => self.bits(id, low..low + net.width()),
            &Expr::Not(inner) => self.inverse(inner),
            &Expr::Reduce(op, inner) => {
                let op = match op {
                    Op::And => VerilogOpUnary::All,
                    Op::Or => VerilogOpUnary::Any,
                    Op::Xor => VerilogOpUnary::Xor,
                };
                unary(op, self.unary_operand(inner))
            }
            &Expr::Equal(a, b) => binary(self.operand(a), VerilogOp::Eq, self.operand(b)),
            &Expr::Less(a, b) => binary(self.operand(a), VerilogOp::Lt, self.operand(b)),
            &Expr::Arithmetic(sign, a, b) => {
                let op = if sign == Sign::Plus { VerilogOp::Add } else { VerilogOp::Sub };
                binary(self.operand(a), op, self.operand(b))
            }
            Expr::Bitwise(op, nets) => {
                let op = match op {
                    Op::And => VerilogOp::BitAnd,
                    Op::Or => VerilogOp::BitOr,
                    Op::Xor => VerilogOp::BitXor,
                };
                let rest = nets[1..].iter();
                rest.fold(self.operand(nets[0]), |a, &b| binary(a, op.clone(), self.operand(b)))
            }
            Expr::Select { .. } | Expr::Concat(_) => unreachable!("`unnest` has put it on a wire"),
        }
    }

    pub fn inverse(self, net: Net) -> Ast {
        match *self.netlist.expr(net) {
            Expr::Equal(a, b) => binary(self.operand(a), VerilogOp::Ne, self.operand(b)),
            _ => unary(VerilogOpUnary::Not, self.unary_operand(net)),
        }
    }

    /// Brackets an operand where it needs that, since rust_hdl adds no brackets of its own.
    fn operand(self, net: Net) -> Ast {
        match self.expression(net) {
            inverted @ Ast::Unary(VerilogOpUnary::Not, _) => inverted,
            other => bracketed(other),
        }
    }

    fn unary_operand(self, net: Net) -> Ast {
        bracketed(self.expression(net))
    }

    pub fn bits(self, id: SignalId, bits: Range<usize>) -> Ast {
        let whole = signal(self.name(id));
        match bits.len() {
            width if width == self.netlist.signals[id].width => whole,
            1 => index(whole, bit_number(bits.start)),
            width => Ast::Slice(Box::new(whole), width, Box::new(bit_number(bits.start))),
        }
    }
}

pub(super) fn conditional(test: Ast, then: VerilogBlock, otherwise: VerilogBlock) -> Statement {
    let otherwise = match &otherwise[..] {
        [] => Otherwise::None,
        [chained @ Statement::If(_)] => Otherwise::Conditional(Box::new(chained.clone())),
        _ => Otherwise::Block(otherwise),
    };
    Statement::If(VerilogConditional { test, then, otherwise })
}

pub(super) fn signal(name: impl Into<String>) -> Ast {
    Ast::Signal(name.into())
}

pub(super) fn index(base: Ast, index: Ast) -> Ast {
    Ast::Index(Box::new(base), Box::new(index))
}

pub(super) fn unary(op: VerilogOpUnary, operand: Ast) -> Ast {
    Ast::Unary(op, Box::new(operand))
}

pub(super) fn binary(a: Ast, op: VerilogOp, b: Ast) -> Ast {
    Ast::Binary(Box::new(a), op, Box::new(b))
}

/// Puts an expression in brackets if it has an operator.
pub(super) fn bracketed(inner: Ast) -> Ast {
    match inner {
        Ast::Unary(..) | Ast::Binary(..) => Ast::Paren(Box::new(inner)),
        _ => inner,
    }
}
