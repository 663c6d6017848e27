//! The encoder: a shift register, the generators' XORs, and a gearbox that drops the punctured bits.

use itertools::Itertools;

use super::super::code::Convolutional;
use crate::circuit::flow::Flow;
use crate::circuit::gearbox::{Offer, gearbox, moves_a_beat};
use crate::circuit::outgoing::{self, Outgoing};
use crate::circuit::stream::InputPorts;
use crate::field::Field;
use crate::interface::Interface;
use crate::kind::Timing;
use crate::netlist::{Builder, Cycle, Net, Radix};

pub(crate) fn encoder(m: &mut Builder, code: &Convolutional, interface: &Interface) -> Timing {
    let (ports, flow) = (InputPorts::new(m, interface), Flow::new(m, interface));
    let lanes = interface.shape.output.lanes;
    let patterns = (&code.pattern[..], &[(0..lanes).collect_vec()][..]);
    let (is_taken, sent) = m.when(flow.advance, |m| {
        let in_tail = if code.has_tail { m.declare("in_tail", 1) } else { Net::low() };
        let (state, last) = (m.declare("state", code.memory()), m.declare("last_step", 1));
        m.comment("The K bits that the generators tap, with the newest on top.");
        let register = m.wire("taps", Net::concat([state, ports.data & !in_tail]));
        m.show(state, Radix::Number);
        let symbols = drawn_outputs(m, code, state, register);
        let (valid, used) = (ports.valid | in_tail, vec![Net::high(); code.outputs()]);
        let step = Offer { valid, last, symbols, used, tag: ports.tag };
        let (is_taken, beat) = gearbox(m, &step, patterns, lanes, Net::high());

        m.when(valid & is_taken, |m| {
            m.comment("The next packet starts in the zero state.");
            m.next_from_zero(state, register.slice(1..register.width()).unless(last));
            if !code.has_tail {
                return m.assign(last, ports.last);
            }
            m.comment(format!("A tail of {} zeros follows the message.", code.tail()));
            let ends_tail = m.when(in_tail, |m| Cycle::new(m, "tail_step", code.tail()).last);
            m.assign(last, ends_tail);
            m.next_from_zero(in_tail, in_tail.select(!ends_tail, ports.last));
        });
        let sent = Outgoing {
            used: Some(Net::concat(beat.used)),
            tag: beat.tag,
            ..Outgoing::of(Net::concat(beat.symbols))
        };
        (is_taken & !in_tail, m.stream(beat.valid, beat.valid & beat.last, 2).with(sent))
    });
    ports.set_ready(m, flow.advance & is_taken);
    flow.report_framing(m, Net::low());
    let moves = moves_a_beat(patterns.0, patterns.1);
    let clocks_for = |sent: usize| moves.iter().cycle().take(sent.div_ceil(lanes)).sum::<usize>();
    Timing {
        latency: moves[0] - 1 + flow.send(m, outgoing::payload(interface, sent)).latency(),
        output_clocks: clocks_for(interface.shape.symbols_out),
        fewest_clocks: clocks_for(code.rate().sent_for(1)),
    }
}

/// Gives an encoder's [`outputs`], and points out its figure.
pub(crate) fn drawn_outputs(
    m: &mut Builder,
    code: &Convolutional,
    state: Net,
    register: Net,
) -> Vec<Net> {
    m.figure("The shift register and the generators", "s", &Field::binary(1), &[state]);
    m.figure_variable('D');
    let outputs = outputs(m, code, register);
    outputs.iter().for_each(|&output| m.figure_output(output));
    outputs
}

/// Gives each generator's output for a register.
pub(crate) fn outputs(m: &mut Builder, code: &Convolutional, register: Net) -> Vec<Net> {
    let output = |(index, generator): (usize, &usize)| {
        let taps = (0..register.width()).filter(|tap| generator >> tap & 1 == 1);
        let parity = Net::sum(taps.map(|tap| register.bit(tap)));
        let sent = if code.inverted >> index & 1 == 1 { !parity } else { parity };
        m.wire(format!("output{index}_g{generator:o}"), sent)
    };
    code.generators.iter().enumerate().map(output).collect()
}
