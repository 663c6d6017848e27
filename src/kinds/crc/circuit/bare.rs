//! The CRC alone, for a design with its own framing.

use super::division::{self, Division};
use super::plan::CrcPlan;
use crate::circuit::lanes;
use crate::circuit::packet_input;
use crate::field::Field;
use crate::interface::Role;
use crate::netlist::{Builder, Net, Radix};

/// Returns the latency.
pub(super) fn build(m: &mut Builder, plan: &CrcPlan) -> usize {
    let interface = plan.interface;
    let port = interface[Role::InData].declare(m);
    m.show(port, Radix::Symbols);
    let data = plan.shape.input.reorder(port);
    let result =
        if interface.has(Role::InState) { step(m, plan, data) } else { clocked(m, plan, data) };
    let result = interface[Role::OutData].drive(m, result);
    m.show(result, Radix::Number);
    if interface.has(Role::InState) {
        m.figure("The next state, bit by bit", "", &Field::binary(1), &[]);
        m.figure_output(result);
    }
    interface.has(Role::Clock).into()
}

fn step(m: &mut Builder, plan: &CrcPlan, data: Net) -> Net {
    let state = plan.interface[Role::InState].declare(m);
    m.show(state, Radix::Number);
    m.comment(
        "The bits that leave the register are added to the data's, and fed back through g(x).",
    );
    let next = division::wide_step(m, plan, plan.oriented(state), data);
    plan.oriented(next)
}

fn clocked(m: &mut Builder, plan: &CrcPlan, data: Net) -> Net {
    let [enable, first] = [Role::Enable, Role::First].map(|role| plan.interface[role].declare(m));
    let keep =
        plan.interface.port(Role::InKeep).map(|port| plan.shape.input.reorder(port.declare(m)));
    m.comment("A beat has its first lane, and all up to the first that is not kept. The rest are divided as zeros.");
    let used = packet_input::up_to_a_gap(m, keep.unwrap_or(Net::high()));
    let data = m.wire("symbols", lanes::only(data, used));
    let (spare, register) = m.when(enable, |m| {
        (
            m.register("spare_lanes", plan.spare_count(used)),
            Division::merged(plan).register(m, first, data),
        )
    });
    let remainder = division::undo(m, plan, register, spare);
    m.comment("The CRC is the remainder, after refout and xorout.");
    let crc = m.wire("oriented", plan.oriented(remainder));
    crc ^ plan.constant(plan.crc.xorout)
}
