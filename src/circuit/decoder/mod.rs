//! Streaming decoders. Each architecture turns a received word into error values
//! and a verdict; the stages before and after that are common to all.
//!
//! ```text
//! s_axis -> receive -+-> architecture -> errors, verdict -+
//!                    +-> buffer --------------------------+-> correct -> m_axis
//! ```

mod algebraic;
pub(super) mod at_once;
mod correct;
mod divider;
mod extension;
mod findings;
mod interleave;
mod meggitt;
mod receive;
mod tally;
mod trapping;

use super::flow::{Flow, Payload};
use super::plan::Plan;
use super::stream::InputPorts;
use crate::netlist::{Beat, Builder};
use crate::outline::{Architecture, Role};

pub(super) fn build(m: &mut Builder, plan: &Plan) -> Beat {
    let shape = &plan.shape;
    let ports = InputPorts::new(m, &plan.outline);
    let flow = Flow::new(m, &plan.outline);
    ports.set_ready(m, flow.advance);
    let (decoded, is_misframed) = m.when(flow.advance, |m| {
        let (block, is_misframed) = receive::receive(m, shape, &ports);
        let received = interleave::split(m, shape, block);
        let findings = match plan.architecture {
            Architecture::Table | Architecture::ClosedForm => {
                at_once::find_errors(m, plan, &received)
            }
            Architecture::Trapping => trapping::find_errors(m, plan, &received),
            Architecture::Meggitt => extension::around(m, plan, &received, meggitt::find_errors),
            Architecture::Peterson | Architecture::BerlekampMassey => {
                extension::around(m, plan, &received, algebraic::find_errors)
            }
        };
        let decoded = correct::correct(m, plan, &received, &findings);
        (interleave::merge(m, shape, decoded), is_misframed)
    });
    flow.report_framing(m, is_misframed);
    let data = shape.reorder(decoded.value.data);
    flow.send(
        m,
        decoded.with(Payload(vec![(Role::OutData, data), (Role::OutStatus, decoded.value.status)])),
    )
}
