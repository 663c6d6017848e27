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
    let syndrome = m.wire("syndrome", syndrome);
    let entry = at_once::look_up(m, plan, syndrome);
    let mut data = word ^ entry.errors;
    if plan.options.strip_parity {
        data = at_once::message(m, code, data);
    }
    let outputs = [
        (Role::OutData, in_order(plan, data)),
        (Role::Corrected, entry.corrected.resize(plan.shape.status_bits - 1)),
        (Role::Failed, entry.failed),
    ];
    m.show(input, Radix::Symbols);
    m.show(syndrome, Radix::Stages);
    m.figure("The syndrome, bit by bit", "", &Field::binary(1), &[]);
    m.figure_output(syndrome);
    for (role, value) in outputs {
        let output = plan.interface[role].drive(m, value);
        m.show(output, if role == Role::OutData { Radix::Symbols } else { Radix::Number });
    }
}

/// Turns a port's symbols into a word with its first symbol lowest, and back.
fn in_order(plan: &Plan, word: Net) -> Net {
    let symbols = word.split(plan.shape.input.symbol_bits);
    if plan.options.msb_first { Net::concat(symbols.into_iter().rev()) } else { word }
}
