//! The encoder and the decoder that take a whole word, with no clock.

use super::decoder::at_once;
use super::encoder;
use super::plan::Plan;
use crate::field::Field;
use crate::interface::Role;
use crate::netlist::{Builder, Net, Radix};

pub(super) fn encoder(m: &mut Builder, plan: &Plan) {
    let input = plan.interface[Role::InData].declare(m);
    let codeword = encoder::codeword(m, plan.code, in_order(plan, input));
    let output = plan.interface[Role::OutData].drive(m, in_order(plan, codeword));
    m.show(input, Radix::Symbols);
    m.show(output, Radix::Symbols);
    m.figure("The codeword, bit by bit", "", &Field::binary(1), &[]);
    m.figure_output(output);
}

pub(super) fn decoder(m: &mut Builder, plan: &Plan) {
    let code = plan.code;
    let input = plan.interface[Role::InData].declare(m);
    let word = m.wire("word", in_order(plan, input));
    let syndrome = at_once::syndrome(m, plan, word);
    let syndrome = m.wire(if plan.options.syndrome { "check_sums" } else { "syndrome" }, syndrome);
    let erased = plan.interface.port(Role::InErased).map(|port| port.declare(m));
    let in_word_order = erased.map_or(Net::zero(code.n()), |port| plan.shape.input.reorder(port));
    let entry = at_once::look_up(m, plan, syndrome, in_word_order);
    let (mut data, mut errors) = (word ^ entry.errors, entry.errors);
    if plan.options.strip_parity {
        data = at_once::message(m, code, data);
    }
    if plan.options.strip_parity && plan.options.error_mask {
        errors = at_once::information(m, code, errors);
    }
    let outputs = [
        Some((Role::OutData, in_order(plan, data))),
        Some((Role::Corrected, entry.corrected.resize(plan.shape.status_bits - 1))),
        Some((Role::Failed, entry.failed)),
        plan.options.error_mask.then(|| (Role::OutErrors, in_order(plan, errors))),
        plan.options
            .syndrome
            .then(|| (Role::Syndrome, at_once::standard_syndrome(m, plan, syndrome))),
    ];
    m.show(input, Radix::Symbols);
    erased.into_iter().for_each(|port| m.show(port, Radix::Stages));
    m.show(syndrome, Radix::Stages);
    m.figure("The syndrome, bit by bit", "", &Field::binary(1), &[]);
    m.figure_output(syndrome);
    for (role, value) in outputs.into_iter().flatten() {
        let output = plan.interface[role].drive(m, value);
        let is_word = matches!(role, Role::OutData | Role::OutErrors);
        m.show(output, if is_word { Radix::Symbols } else { Radix::Number });
    }
}

/// Turns a port's symbols into a word with its first symbol lowest, and back.
fn in_order(plan: &Plan, word: Net) -> Net {
    let symbols = word.split(plan.shape.input.symbol_bits);
    if plan.options.msb_first { Net::concat(symbols.into_iter().rev()) } else { word }
}
