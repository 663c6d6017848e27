//! What a data sheet says of a convolutional code's cores.

use super::core::ConvolutionalCore;
use super::spectrum::free_distance;
use crate::interface::Role;
use crate::kind::Timing;
use crate::kind::sheet::Documented;
use crate::shell::shell_word;
use crate::text::plural;

impl ConvolutionalCore {
    fn sent_lanes(&self) -> usize {
        self.interface.shape.input.lanes.max(self.interface.shape.output.lanes)
    }
}

impl Documented for ConvolutionalCore {
    fn subject(&self) -> String {
        shell_word(&self.code.name)
    }

    fn summary(&self) -> String {
        match self.decoder.map(|plan| plan.soft.width()) {
            None => format!("Encodes packets of any length with {}.", self.code),
            Some(1) => format!("A Viterbi decoder of {}, for plain bits.", self.code),
            Some(bits) => {
                format!("A Viterbi decoder of {}, for soft values of {bits} bits.", self.code)
            }
        }
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let (code, (steps, sent)) = (&self.code, self.code.rate().fraction());
        let mut facts = vec![
            format!(
                "`{}`: K = {}, rate {steps}/{sent}, free distance {}. The generators are in octal, and the top bit of the widest taps the newest input.",
                code.definition(),
                code.constraint_length(),
                free_distance(code)
            ),
            "A packet starts in state 0, at the start of the pattern. With `s_axis_tlast` low it never ends.".into(),
        ];
        facts.extend(code.has_tail.then(|| {
            format!("A tail of {} zeros follows each message, and a decoder drops it.", code.tail())
        }));
        facts.extend(code.used_by.map(|used_by| format!("Used by {used_by}.")));
        if let Some(plan) = self.decoder {
            let (depth, bits) = (plan.depth, plan.metric_bits(code));
            facts.extend([
                format!(
                    "Each block of {depth} bits is traced back from state 0, {depth} steps after its end. A packet's end is traced from {}.",
                    if code.has_tail { "state 0" } else { "its best state" }
                ),
                format!(
                    "{} keep the {} path metrics, which have {bits} bits and wrap. No input can make them overflow.",
                    plural(code.states() / plan.clocks, "add-compare-select unit"),
                    code.states()
                ),
                format!(
                    "`fecgen decode {} --soft-bits {} --traceback {depth} --scale 1` gives the same bits from a file of the values on the port.",
                    self.subject(),
                    plan.soft.width()
                ),
                format!("The survivor memory has {} bits. A shorter `--traceback` cuts that and the latency, and makes more errors.", 4 * depth * code.states()),
            ]);
        }
        ("Code", facts)
    }

    fn bit_order(&self) -> Vec<String> {
        let (interface, lanes) = (&self.interface, self.sent_lanes());
        let is_turned = interface.shape.input.msb_first || interface.shape.output.msb_first;
        let has_keep = interface.has(Role::InKeep) || interface.has(Role::OutKeep);
        let facts = [
            Some("The bits of a step are sent in the order of the generators.".into()),
            (lanes > 1).then(|| {
                format!("A beat has {lanes} sent bits, the first in its {} {}.", if is_turned { "highest" } else { "lowest" }, plural(interface.shape.input.symbol_bits, "bit"))
            }),
            self.code.is_punctured().then(|| "Punctured bits take no lane.".into()),
            has_keep.then(|| "Only a last beat may be partial. Its first lane always counts, and the first that is not kept ends it.".into()),
            self.decoder.filter(|plan| plan.soft.width() > 1).map(|plan| {
                let largest = plan.soft.largest();
                format!("A value runs from -{largest} for a sure 0 to {largest} for a sure 1. -{} is read as -{largest}. Scale the input so that the values' mean size is about {:.1}.", i16::from(largest) + 1, plan.soft.best_mean())
            }),
            interface.has(Role::OutErrors).then(|| "A value that is 0 or punctured is never marked on `m_axis_errors`.".into()),
            self.decoder.map(|_| "If a packet ends inside a step, nothing is known of that step's other values.".into()),
            (self.decoder.is_some() && self.code.has_tail)
                .then(|| "A packet with no room for a message raises `framing_error`, and gives one zero.".into()),
        ];
        facts.into_iter().flatten().collect()
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let beat = format!("a beat of {} a clock", plural(self.sent_lanes(), "sent bit"));
        let Some(plan) = self.decoder else {
            return vec![
                timing.latency_of_a_packet(),
                format!("Throughput: a message bit a clock, or {beat}, whichever is less."),
            ];
        };
        let steps = plan.latency_steps(&self.code);
        vec![
            timing.latency_of_a_packet(),
            format!(
                "Throughput: a message bit {}, or {beat}, whichever is less.",
                if plan.clocks == 1 {
                    "a clock".into()
                } else {
                    format!("every {} clocks", plan.clocks)
                }
            ),
            format!("Inside a packet, a bit comes out once {steps} more steps have gone in."),
            format!(
                "After `s_axis_tlast` the rest comes out with no more input. The next packet waits about {} meanwhile.",
                plural((steps - self.code.tail()) * plan.clocks, "clock")
            ),
        ]
    }
}
