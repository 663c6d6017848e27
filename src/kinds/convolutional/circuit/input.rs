//! The decoder's input: it puts each step's values in a register, and flushes the decoder after a packet.

use itertools::Itertools;

use super::super::code::Convolutional;
use crate::circuit::gearbox::{Offer, gearbox};
use crate::circuit::packet_input::{keep_errors, up_to_a_gap};
use crate::circuit::stream::InputPorts;
use crate::interface::Interface;
use crate::netlist::{Builder, Cycle, Net, Radix, bits_for};

/// The step of the trellis that is being worked on.
pub(super) struct TrellisStep {
    pub valid: Net,
    /// It counts the clocks of a step, and has no bits if there is one.
    pub phase: Net,
    /// This clock is the step's last.
    pub ends: Net,
    /// A signed value for each generator.
    pub values: Vec<Net>,
    /// The step comes after the packet's end, and its values are zero.
    pub is_flush: Net,
    /// It is the last of those.
    pub is_final: Net,
    pub tag: Option<Net>,
}

/// Returns the step, and whether a beat on offer is taken.
pub(super) fn steps(
    m: &mut Builder,
    code: &Convolutional,
    (ports, interface): (&InputPorts, &Interface),
    clocks: usize,
    flush_steps: usize,
) -> (TrellisStep, Net) {
    let format = interface.shape.input;
    let (valid, is_flushing) = (m.declare("step_valid", 1), m.declare("is_flushing", 1));
    m.explain(valid, "A step of the trellis is being worked on.");
    let (phase, is_last_clock) = m.when(valid, |m| phase(m, clocks));
    let is_free = m.wire("is_free", !valid | is_last_clock);

    let used = match ports.keep {
        Some(keep) => {
            up_to_a_gap(m, keep).split(1).into_iter().map(|kept| kept | !ports.last).collect()
        }
        None => vec![Net::high(); format.lanes],
    };
    m.comment("The received values, which are as large one way as the other.");
    let lanes = ports.data.split(format.symbol_bits).into_iter().enumerate();
    let symbols =
        lanes.map(|(lane, value)| m.wire(format!("soft{lane}"), symmetric(value))).collect();
    let beat = Offer {
        valid: ports.valid & !is_flushing,
        last: ports.last,
        symbols,
        used,
        tag: ports.tag,
    };
    let patterns = (&[(0..format.lanes).collect_vec()][..], &code.pattern[..]);
    let (is_taken, step) = gearbox(m, &beat, patterns, code.outputs(), is_free);

    let step = m.when(is_free, |m| {
        m.comment(format!(
            "After a packet, {flush_steps} steps with no input bring its last bit out."
        ));
        let ends_flush = m.when(is_flushing, |m| Cycle::new(m, "flush_step", flush_steps).last);
        m.next_from_zero(is_flushing, is_flushing.select(!ends_flush, step.valid & step.last));
        m.next_from_zero(valid, is_flushing | step.valid);
        let value = |(index, value): (usize, &Net)| {
            let value = m.register(format!("value{index}"), value.unless(is_flushing));
            m.show_while(value, Radix::Signed(value.width()), valid);
            m.explain(
                value,
                format!("What was received for generator {index}, or 0 if nothing was."),
            )
        };
        let values = step.symbols.iter().enumerate().map(value).collect();
        let (is_flush, is_final) =
            (m.register("is_flush", is_flushing), m.flag("is_final", ends_flush));
        let tag = step.tag.map(|tag| m.when(!is_flushing, |m| m.register("step_tag", tag)));
        TrellisStep {
            valid,
            phase,
            ends: is_last_clock,
            values,
            is_flush: m.explain(is_flush, "The step comes after the packet's end."),
            is_final: m.explain(is_final, "The step brings the packet's last bit out."),
            tag: tag.map(|tag| m.explain(tag, "The packet's tag.")),
        }
    });
    (step, is_taken & !is_flushing)
}

fn phase(m: &mut Builder, clocks: usize) -> (Net, Net) {
    if clocks == 1 {
        return (Net::zero(0), Net::high());
    }
    let phase = m.declare("phase", bits_for(clocks - 1));
    m.next_from_zero(phase, phase.plus(1));
    let is_last = m.flag("last_phase", phase.is(clocks - 2));
    m.explain(is_last, "This clock is the step's last.");
    (m.explain(phase, format!("Which of the step's {clocks} clocks this is.")), is_last)
}

/// A plain bit becomes 1 or -1, and the most negative soft value becomes the next one up.
fn symmetric(value: Net) -> Net {
    let width = value.width();
    if width == 1 {
        return Net::concat([Net::high(), !value]);
    }
    let is_lowest = value.top_bit() & !value.slice(1..width - 1).resize(width - 1).is_nonzero();
    Net::concat([value.bit(0) | is_lowest, value.slice(1..width)])
}

/// Gives a flag for each way in which a beat can break the framing. Call it under the condition that one is taken.
pub(super) fn framing_errors(
    m: &mut Builder,
    ports: &InputPorts,
    interface: &Interface,
) -> Vec<Net> {
    let (lanes, tail) = (interface.shape.input.lanes, interface.parity(0));
    let mut errors = keep_errors(ports);
    if tail > 0 {
        m.comment(
            "Bit b is high until a packet has had b + 1 beats. One with only a tail is too short.",
        );
        let beats = tail.div_ceil(lanes);
        let (early, ones) = (m.declare("is_early", beats), !Net::zero(beats));
        let shifted = Net::concat([Net::low(), early]).slice(0..beats);
        m.next_from(early, ones, ports.last.select(ones, shifted));
        let is_short = match (tail % lanes, ports.keep) {
            (within @ 1.., Some(keep)) => {
                let goes_on = Net::all(keep.slice(1..within + 1).split(1));
                let is_earlier = beats.checked_sub(2).map_or(Net::low(), |beat| early.bit(beat));
                is_earlier | (early.top_bit() & !goes_on)
            }
            _ => early.top_bit(),
        };
        errors.push(ports.last & is_short);
    }
    errors
}
