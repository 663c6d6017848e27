//! Streaming decoders. Each architecture turns a received word into error values
//! and a verdict; the stages before and after that are common to all.
//!
//! ```text
//! s_axis -> receive -+-> architecture -> errors, verdict -+
//!                    +-> buffer --------------------------+-> correct -> m_axis
//! ```

pub(super) mod algebraic;
pub(super) mod at_once;
mod correct;
mod divider;
mod extension;
mod findings;
mod interleave;
mod meggitt;
mod positions;
mod receive;
mod strip;
mod tally;
mod trapping;

use itertools::Itertools;

use super::plan::Plan;
use super::turns;
use crate::circuit::flow::Flow;
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::stream::InputPorts;
use crate::circuit::substreams;
use crate::interface::Architecture;
use crate::kind::Timing;
use crate::netlist::{Beat, Builder, Net, Timed};
use findings::Findings;
use receive::Received;

/// Also returns the fewest clocks from one word to the next.
pub(super) fn build(m: &mut Builder, plan: &Plan) -> (Beat, usize) {
    between_ports(m, plan, |m, block| {
        let words = interleave::split(m, plan, block);
        let decoded = decode(m, plan, words);
        let block = interleave::merge(m, plan, decoded);
        if plan.options.strip_parity { block } else { turns::put_on(m, plan, block) }
    })
}

/// Builds a decoder that keeps no word, and lists the errors of each.
pub(super) fn build_for_positions(m: &mut Builder, plan: &Plan) -> Timing {
    let mut until_verdict = 0;
    let (output, fewest_clocks) = between_ports(m, plan, |m, received| {
        let checked = received.to_check(m);
        let findings = find_errors(m, plan, &[checked]).remove(0);
        let (list, verdict) = positions::list(m, plan, &received, &findings);
        until_verdict = verdict.latency();
        list
    });
    // The list is a stream of its own, whose clocks count from the verdict.
    let latency = until_verdict + output.latency();
    Timing { latency, output_clocks: plan.interface.clocks_per_block(), fewest_clocks }
}

fn between_ports(
    m: &mut Builder,
    plan: &Plan,
    stages: impl FnOnce(&mut Builder, Received) -> Timed<Outgoing>,
) -> (Beat, usize) {
    let shape = &plan.shape;
    let ports = InputPorts::new(m, plan.interface);
    let flow = Flow::new(m, plan.interface);
    let period =
        if shape.is_flexible() { algebraic::fewest_clocks(m, plan) } else { shape.beats_in() };
    let (decoded, is_misframed, is_held) = m.when(flow.advance, |m| {
        let (block, is_misframed, is_held) = match shape.is_flexible() {
            true => receive::receive_any(m, plan, &ports, period),
            false => receive::receive(m, plan, &ports),
        };
        (stages(m, block), is_misframed, is_held)
    });
    ports.set_ready(m, flow.advance & !is_held);
    flow.report_framing(m, is_misframed);
    (flow.send(m, outgoing::payload(plan.interface, decoded)), period)
}

/// The words that are side by side in each beat.
fn decode(m: &mut Builder, whole: &Plan, words: Received) -> Timed<Outgoing> {
    let (shape, plan) = (&whole.shape, &whole.of_a_substream());
    let substreams = words.substreams(m, shape);
    let checked = substreams.iter().map(|received| received.to_check(m)).collect_vec();
    let findings = find_errors(m, plan, &checked);
    // Words that are stored to be interleaved again are given their status on the way out.
    let tells_early = shape.turns() == 1 && whole.interface.has_early_status;
    let decoded =
        m.side_by_side("substream", substreams.iter().zip(&findings), |m, (received, findings)| {
            correct::correct(m, plan, received, findings, tells_early)
        });
    let join = |part: fn(&Outgoing) -> Option<Net>, bits| {
        let parts: Option<Vec<_>> =
            decoded.iter().map(|substream| part(&substream.value)).collect();
        parts.map(|parts| substreams::together(parts, bits))
    };
    decoded[0].with(Outgoing {
        data: substreams::together(
            decoded.iter().map(|substream| substream.value.data),
            shape.input.symbol_bits,
        ),
        errors: join(|substream| substream.errors, shape.input.symbol_bits),
        status: join(|substream| substream.status, shape.status_bits),
        ..decoded[0].value
    })
}

fn find_errors(m: &mut Builder, plan: &Plan, substreams: &[Received]) -> Vec<Findings> {
    let each = |m: &mut Builder, substreams: &[Received], find: fn(&mut _, &_, &_) -> _| {
        m.side_by_side("substream", substreams, |m, received| find(m, plan, received))
    };
    match plan.architecture {
        Architecture::Table | Architecture::ClosedForm => each(m, substreams, at_once::find_errors),
        Architecture::Trapping => each(m, substreams, trapping::find_errors),
        Architecture::Meggitt => extension::around(m, plan, substreams, |m, substreams| {
            each(m, substreams, meggitt::find_errors)
        }),
        Architecture::Peterson | Architecture::BerlekampMassey => {
            extension::around(m, plan, substreams, |m, substreams| {
                algebraic::find_errors(m, plan, substreams)
            })
        }
    }
}
