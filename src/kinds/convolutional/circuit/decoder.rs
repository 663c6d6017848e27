//! The Viterbi decoder: its stages, and the count of steps that they all go by.
//!
//! Everything after the input moves only while there is a step to work on, so each stage takes a fixed
//! number of steps. The count starts again with each packet, and so no bit depends on timing.

use itertools::Itertools;

use super::super::code::Convolutional;
use super::acs::{CLOCKS_TO_DECIDE, branch_metrics, path_metrics};
use super::encoder::outputs;
use super::input::{TrellisStep, framing_errors, steps};
use super::traceback::{Traceback, Written};
use crate::circuit::flow::Flow;
use crate::circuit::gearbox::moves_a_beat;
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::stream::InputPorts;
use crate::codec::SoftBits;
use crate::interface::{Interface, Role};
use crate::kind::Timing;
use crate::netlist::{Builder, Net, Radix, bits_for, delay};
use crate::text::plural;

/// The sizes of a decoder.
#[derive(Clone, Copy)]
pub(crate) struct ViterbiPlan {
    /// The clocks of a step, a power of two.
    pub clocks: usize,
    /// The steps of a traceback's block, a power of two.
    pub depth: usize,
    pub soft: SoftBits,
}

impl ViterbiPlan {
    /// Two paths into a state differ by at most the largest value times the weight of the impulse response.
    pub fn metric_bits(self, code: &Convolutional) -> usize {
        bits_for(self.soft.largest() as usize * code.impulse_weight()) + 1
    }

    fn phase_bits(self) -> usize {
        self.clocks.ilog2() as usize
    }

    fn traceback(self, code: &Convolutional) -> Traceback {
        let memory = code.memory();
        Traceback { memory, lane_bits: memory - self.phase_bits(), depth: self.depth }
    }

    /// On a step's last clock, the column that is being written is this many steps behind it.
    fn lag(self) -> usize {
        (CLOCKS_TO_DECIDE + 1).div_ceil(self.clocks) - 1
    }

    /// The steps from a bit's own to the one that brings it out.
    pub fn latency_steps(self, code: &Convolutional) -> usize {
        self.lag() + self.traceback(code).latency()
    }
}

pub(crate) fn decoder(
    m: &mut Builder,
    code: &Convolutional,
    plan: ViterbiPlan,
    interface: &Interface,
) -> Timing {
    let (ports, flow) = (InputPorts::new(m, interface), Flow::new(m, interface));
    if plan.soft.width() > 1 {
        m.show_port(interface[Role::InData].name, Radix::Signed(plan.soft.width()));
    }
    let latency = plan.latency_steps(code);
    let (is_taken, errors, sent) = m.when(flow.advance, |m| {
        let summary = "Gathers the values of each step, and flushes the decoder after a packet.";
        let (step, is_taken) = m.module("steps", summary, |m| {
            m.note_pace(format!("{} a step", plural(plan.clocks, "clock")));
            let (step, is_taken) =
                steps(m, code, (&ports, interface), plan.clocks, latency - code.tail());
            let is_taken = m.wire("takes_beat", is_taken);
            (step, m.explain(is_taken, "A beat on offer is taken, if the pipeline moves."))
        });
        let errors = m.when(ports.valid & is_taken, |m| framing_errors(m, &ports, interface));
        let (is_filled, decided) = m.when(step.valid, |m| stages(m, code, plan, &step, interface));
        let gives = m.wire("gives_bit", step.valid & step.ends & (is_filled | step.is_final));
        (is_taken, errors, m.stream(gives, step.is_final, 2).with(decided))
    });
    ports.set_ready(m, flow.advance & is_taken);
    flow.report_any(m, ports.valid & is_taken, &errors);
    let to_the_port = flow.send(m, outgoing::payload(interface, sent)).latency();

    // A step waits for its values, and for the step before.
    let moves = moves_a_beat(&[(0..interface.shape.input.lanes).collect_vec()], &code.pattern);
    let clocks_for = |steps| {
        moves.iter().cycle().skip(1).take(steps).map(|&moves| moves.max(plan.clocks)).sum::<usize>()
    };
    Timing {
        latency: moves[0] - 1 + clocks_for(latency) + plan.clocks + to_the_port,
        output_clocks: clocks_for(interface.shape.symbols_out),
        fewest_clocks: (latency + 1) * plan.clocks,
    }
}

/// Returns whether the packet's bits have begun to come out, and the one that does on this step.
fn stages(
    m: &mut Builder,
    code: &Convolutional,
    plan: ViterbiPlan,
    step: &TrellisStep,
    interface: &Interface,
) -> (Net, Outgoing) {
    let (traceback, pace) =
        (plan.traceback(code), format!("{} a step", plural(plan.clocks, "clock")));
    let count =
        m.module("counter", "Counts the steps of a packet.", |m| count(m, code, plan, step));
    let branches = m.module("branches", "Adds up the received values for each label.", |m| {
        m.note_pace(&pace);
        m.comment("A packet starts in the zero state, and with a tail it ends there.");
        let is_forced = count.is_starting | if code.has_tail { step.is_flush } else { Net::low() };
        branch_metrics(m, code, step, plan.soft.largest() as usize, is_forced)
    });
    let summary = "Adds, compares and selects: each state keeps the better of its two paths.";
    let decisions = m.module("acs", summary, |m| {
        m.note_pace(&pace);
        let decisions = path_metrics(m, &branches, plan.metric_bits(code), count.phase);
        let decisions = m.register("decisions", Net::concat(decisions));
        m.explain(decisions, "For each state, the oldest bit of its survivor's register.")
    });
    let written =
        Written { decisions, phase: count.phase, column: count.column, is_odd: count.is_odd };
    let traced =
        m.module("traceback", "Keeps the decisions, and traces paths back through them.", |m| {
            m.note_pace(format!(
                "{} steps from a value in to its bit out",
                plan.latency_steps(code)
            ));
            traceback.trace(m, &written, step.ends)
        });
    m.when(step.ends, |m| {
        let bit = m.module("reverse", "Puts the traced bits in order.", |m| {
            m.note_pace(&pace);
            traceback.reverse(m, traced, count.column)
        });
        let bit = m.wire("message_bit", bit & count.is_filled);
        let bit = m.explain(bit, "The decoded bit. A packet with no message gives one zero.");
        let errors = interface.has(Role::OutErrors).then(|| {
            m.module(
                "errors",
                "Encodes the message again, and compares it with what was received.",
                |m| errors(m, code, step, (bit, count.is_filled), plan.latency_steps(code)),
            )
        });
        (count.is_filled, Outgoing { errors, tag: step.tag, ..Outgoing::of(bit) })
    })
}

struct StepCount {
    /// These say where the decisions in their register belong.
    phase: Net,
    column: Net,
    is_odd: Net,
    is_starting: Net,
    is_filled: Net,
}

fn count(
    m: &mut Builder,
    code: &Convolutional,
    plan: ViterbiPlan,
    step: &TrellisStep,
) -> StepCount {
    let (phase_bits, columns) = (plan.phase_bits(), 4 * plan.depth);
    let clocks = m.declare("clocks", phase_bits + columns.ilog2() as usize);
    let meaning = format!("A packet's first decisions come after {CLOCKS_TO_DECIDE} clocks.");
    let start = m.constant(
        "first_clock",
        clocks.width(),
        columns * plan.clocks - CLOCKS_TO_DECIDE,
        &meaning,
    );
    let restarts = step.ends & step.is_final;
    m.next_from(clocks, start, restarts.select(start, clocks.plus(1)));
    let phase = m.wire("phase", clocks.slice(0..phase_bits));
    let column = m.wire("column", clocks.slice(phase_bits..clocks.width()));
    let (is_odd, starts_odd) = (m.declare("is_odd", 1), start.bit(phase_bits));
    m.next_from(is_odd, starts_odd, restarts.select(starts_odd, is_odd ^ Net::all(phase.split(1))));
    let is_step = |number: usize| column.is((columns + number - plan.lag()) % columns);

    let [is_starting, has_turned, is_filled] =
        ["is_starting", "has_turned", "is_filled"].map(|name| m.declare(name, 1));
    m.when(step.ends, |m| {
        m.next_from(
            is_starting,
            Net::high(),
            step.is_final | (is_starting & !is_step(code.memory() - 1)),
        );
        m.comment("The first bit comes out when the ring has turned once, and a few steps more.");
        let is_in_third_block = column.slice(column.width() - 2..column.width()).is(2);
        m.next_from_zero(has_turned, !step.is_final & (has_turned | is_in_third_block));
        let fills = has_turned & is_step(plan.latency_steps(code) - 1);
        m.next_from_zero(is_filled, !step.is_final & (is_filled | fills));
    });
    StepCount {
        phase: m.explain(phase, "Which of a step's decisions are in their register."),
        column: m
            .explain(column, "The step of those decisions, round the ring of the survivor memory."),
        is_odd: m.explain(is_odd, "That step's number is odd."),
        is_starting: m.explain(is_starting, "The step is one of a packet's first K - 1."),
        is_filled: m.explain(is_filled, "Each step brings a bit of the message out."),
    }
}

/// Marks the values of the bit's step whose sign is not that of what the encoder must have sent.
fn errors(
    m: &mut Builder,
    code: &Convolutional,
    step: &TrellisStep,
    (bit, is_filled): (Net, Net),
    latency: usize,
) -> Net {
    let signs = Net::concat(step.values.iter().map(|value| value.top_bit()));
    let known = Net::concat(step.values.iter().map(|value| value.is_nonzero()));
    let received = m.wire("signs_and_known", Net::concat([signs, known]));
    let received = delay(m, "received", received, latency).split(code.outputs());
    let state = m.declare("state", code.memory());
    let register = m.wire("taps", Net::concat([state, bit]));
    m.next(state, register.slice(1..register.width()).only_if(is_filled));
    let sent = Net::concat(outputs(m, code, register));
    let errors = m.wire("mask", (received[1] & !(sent ^ received[0])).only_if(is_filled));
    m.explain(errors, "A bit for each generator whose received value disagrees with the message.")
}
