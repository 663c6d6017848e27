//! The circuits of a CRC.
//!
//! ```text
//! s_axis -> entry -+-> division -+-> [ undo the spare lanes ] -> append, or check -> m_axis
//!                  +-> the data, held back to match ----------------^
//! ```

mod append;
mod bare;
mod check;
mod division;
mod length;
mod plan;
mod strip;

use crate::circuit::flow::Flow;
use crate::circuit::outgoing;
use crate::circuit::stream::InputPorts;
use crate::crc::CrcSymbols;
use crate::interface::{Coding, Interface};
use crate::netlist::Builder;
use plan::CrcPlan;

/// Returns the latency.
pub(super) fn build(m: &mut Builder, interface: &Interface, symbols: &CrcSymbols) -> usize {
    let plan = CrcPlan::new(interface, symbols);
    let stream = match interface.coding {
        Coding::Encodes => append::build,
        Coding::Decodes { .. } => check::build,
        Coding::None => return bare::build(m, &plan),
    };
    let ports = InputPorts::new(m, interface);
    let flow = Flow::new(m, interface);
    let (out, is_held) = m.when(flow.advance, |m| stream(m, &plan, &ports));
    ports.set_ready(m, flow.advance & !is_held);
    flow.report_any(m, ports.valid & !is_held, &out.flaws);
    flow.send(m, outgoing::payload(interface, out.beats)).latency()
}
