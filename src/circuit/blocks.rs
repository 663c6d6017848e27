//! The cores with no handshake: the building blocks on their own, and the
//! combinational encoder and decoder.

use super::chien::ChienSearch;
use super::decoder::at_once;
use super::gf::Gf;
use super::mode::Mode;
use super::plan::Plan;
use super::remainder::{Modulus, from_wire};
use super::{encoder, syndrome};
use crate::field::Symbol;
use crate::netlist::{Builder, Net, Radix};
use crate::outline::{Outline, Role};

/// The inputs of a block that takes a word a symbol at a time: `enable`, `first` and `data_in`.
fn serial_inputs(m: &mut Builder, outline: &Outline) -> [Net; 3] {
    let inputs = [Role::Enable, Role::First, Role::InData].map(|role| outline[role].declare(m));
    m.show(inputs[2], Radix::Symbols);
    inputs
}

pub(super) fn remainder(m: &mut Builder, plan: &Plan) {
    let Plan { code, options, outline, .. } = plan;
    let [enable, first, data] = serial_inputs(m, outline);
    let modulus = Modulus::new(code, 1);
    let shift = if options.premultiplied { modulus.degree() as i64 } else { 0 };
    let symbol = modulus.reduce(from_wire(code, data), shift);
    let remainder = m.when(enable, |m| modulus.accumulate(m, symbol, 1, first));
    m.expose(remainder);
}

pub(super) fn syndromes(m: &mut Builder, plan: &Plan) {
    let Plan { code, outline, .. } = plan;
    let [enable, first, data] = serial_inputs(m, outline);
    let values = syndrome::beat_values(m, code, data, 0);
    let syndromes = m.when(enable, |m| syndrome::accumulate(m, code, &values, first, 1));
    m.comment("All the syndromes, the first root's lowest.");
    outline[Role::OutData].drive(m, Net::concat(syndromes));
}

pub(super) fn chien(m: &mut Builder, plan: &Plan) {
    let Plan { code, outline, .. } = plan;
    let roots = code.roots().expect("the plan gives a Chien search only to codes with roots");
    let gf = Gf(&roots.field);
    let [enable, load, locator] =
        [Role::Enable, Role::Load, Role::InData].map(|role| outline[role].declare(m));
    m.show(load, Radix::Number);

    m.comment("After k clocks the point is beta^(k - n), the root of an error at position n - k.");
    let start = |(j, coefficient): (usize, Net)| {
        gf.times(coefficient, syndrome::beta(roots, -((j * code.n()) as i64)))
    };
    let coefficients = m.shared_xors(
        "start",
        locator.split(gf.bits()).into_iter().enumerate().map(start).collect(),
    );
    let terms = m.when(enable | load, |m| {
        let search =
            ChienSearch { mode: Mode::first(plan.modes()), lanes: 1, load, valid: Net::high() };
        search.terms(m, "term", &coefficients, &|_| 0)
    });

    m.comment("The locator's value at that point.");
    let sum = outline[Role::OutData].drive(m, Net::sum(terms.iter().map(|term| term.value)));
    let is_root = outline[Role::IsRoot].drive(m, sum.is_zero());
    m.show(sum, Radix::Element);
    m.show(is_root, Radix::Number);
}

pub(super) fn multiplier(m: &mut Builder, outline: &Outline, constant: Symbol) {
    let input = outline[Role::InData].declare(m);
    let product = m.xors(outline[Role::OutData].name, Gf(outline.field()).times(input, constant));
    let output = outline[Role::OutData].drive(m, product);
    m.show(input, Radix::Element);
    m.show(output, Radix::Element);
}

pub(super) fn combinational_encoder(m: &mut Builder, plan: &Plan) {
    let input = plan.outline[Role::InData].declare(m);
    let codeword = encoder::codeword(m, plan.code, in_order(plan, input));
    let output = plan.outline[Role::OutData].drive(m, in_order(plan, codeword));
    m.show(input, Radix::Symbols);
    m.show(output, Radix::Symbols);
}

pub(super) fn combinational_decoder(m: &mut Builder, plan: &Plan) {
    let code = plan.code;
    let input = plan.outline[Role::InData].declare(m);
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
    for (role, value) in outputs {
        let output = plan.outline[role].drive(m, value);
        m.show(output, if role == Role::OutData { Radix::Symbols } else { Radix::Number });
    }
}

/// Turns a port's symbols into a word with its first symbol lowest, and back.
fn in_order(plan: &Plan, word: Net) -> Net {
    let symbols = word.split(plan.shape.symbol_bits);
    if plan.options.msb_first { Net::concat(symbols.into_iter().rev()) } else { word }
}
