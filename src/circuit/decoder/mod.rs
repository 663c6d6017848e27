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
mod receive;
mod strip;
mod tally;
mod trapping;

use itertools::Itertools;

use super::flow::Flow;
use super::outgoing::{self, Outgoing};
use super::plan::Plan;
use super::strands;
use super::stream::InputPorts;
use crate::netlist::{Beat, Builder, Net, Timed};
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
        let (block, is_misframed, is_held) = match shape.is_flexible() {
            true => receive::receive_any(m, plan, &ports, period),
            false => receive::receive(m, plan, &ports),
        };
        let words = interleave::split(m, shape, block);
        let decoded = decode(m, plan, words);
        (interleave::merge(m, shape, decoded), is_misframed, is_held)
    });
    ports.set_ready(m, flow.advance & !is_held);
    flow.report_framing(m, is_misframed);
    (flow.send(m, outgoing::payload(&plan.outline, decoded)), period)
}

/// The words that are side by side in each beat.
fn decode(m: &mut Builder, whole: &Plan, words: Received) -> Timed<Outgoing> {
    let (shape, plan) = (&whole.shape, &whole.of_a_strand());
    let strands = words.strands(m, shape);
    let checked = strands.iter().map(|received| received.to_check(m)).collect_vec();
    let findings = find_errors(m, plan, &checked);
    // Words that are stored to be interleaved again are given their status on the way out.
    let tells_early = shape.turns() == 1 && whole.outline.has_status_on_every_beat();
    let decoded =
        m.side_by_side("strand", strands.iter().zip(&findings), |m, (received, findings)| {
            correct::correct(m, plan, received, findings, tells_early)
        });
    let join = |part: fn(&Outgoing) -> Option<Net>, bits| {
        let parts: Option<Vec<_>> = decoded.iter().map(|strand| part(&strand.value)).collect();
        parts.map(|parts| strands::together(parts, bits))
    };
    decoded[0].with(Outgoing {
        data: strands::together(decoded.iter().map(|strand| strand.value.data), shape.symbol_bits),
        errors: join(|strand| strand.errors, shape.symbol_bits),
        status: join(|strand| strand.status, shape.status_bits),
        ..decoded[0].value
    })
}

fn find_errors(m: &mut Builder, plan: &Plan, strands: &[Received]) -> Vec<Findings> {
    let each = |m: &mut Builder, strands: &[Received], find: fn(&mut _, &_, &_) -> _| {
        m.side_by_side("strand", strands, |m, received| find(m, plan, received))
    };
    match plan.architecture {
        Architecture::Table | Architecture::ClosedForm => each(m, strands, at_once::find_errors),
        Architecture::Trapping => each(m, strands, trapping::find_errors),
        Architecture::Meggitt => {
            extension::around(m, plan, strands, |m, strands| each(m, strands, meggitt::find_errors))
        }
        Architecture::Peterson | Architecture::BerlekampMassey => {
            extension::around(m, plan, strands, |m, strands| {
                algebraic::find_errors(m, plan, strands)
            })
        }
    }
}
