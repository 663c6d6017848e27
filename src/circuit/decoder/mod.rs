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
mod strip;
mod tally;
mod trapping;

use super::flow::Flow;
use super::outgoing;
use super::plan::Plan;
use super::stream::InputPorts;
use crate::netlist::{Beat, Builder, Net};
use crate::outline::Architecture;
use findings::Findings;
use receive::Received;

/// Also returns the fewest clocks from one word to the next.
pub(super) fn build(m: &mut Builder, plan: &Plan) -> (Beat, usize) {
    let shape = &plan.shape;
    let ports = InputPorts::new(m, &plan.outline);
    let flow = Flow::new(m, &plan.outline);
    let period =
        if shape.is_flexible() { algebraic::fewest_clocks(m, plan) } else { shape.beats_in() };
    let (decoded, is_misframed, is_held) = m.when(flow.advance, |m| {
        let (block, is_misframed, is_held) = if shape.is_flexible() {
            receive::receive_any(m, plan, &ports, period)
        } else {
            let (block, is_misframed) = receive::receive(m, shape, &ports);
            (block, is_misframed, Net::low())
        };
        let received = interleave::split(m, shape, block);
        let checked = received.to_check(m);
        let findings = find_errors(m, plan, &checked);
        let decoded = correct::correct(m, plan, &received, &findings);
        (interleave::merge(m, shape, decoded), is_misframed, is_held)
    });
    ports.set_ready(m, flow.advance & !is_held);
    flow.report_framing(m, is_misframed);
    (flow.send(m, outgoing::payload(&plan.outline, decoded)), period)
}

fn find_errors(m: &mut Builder, plan: &Plan, received: &Received) -> Findings {
    match plan.architecture {
        Architecture::Table | Architecture::ClosedForm => at_once::find_errors(m, plan, received),
        Architecture::Trapping => trapping::find_errors(m, plan, received),
        Architecture::Meggitt => extension::around(m, plan, received, meggitt::find_errors),
        Architecture::Peterson | Architecture::BerlekampMassey => {
            extension::around(m, plan, received, algebraic::find_errors)
        }
    }
}
