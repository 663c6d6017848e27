//! The building blocks of a decoder, each as a core with no handshake.

use crate::circuit::chien::ChienSearch;
use crate::circuit::gf::Gf;
use crate::circuit::mode::Mode;
use crate::circuit::remainder::{Modulus, from_wire};
use crate::circuit::syndrome;
use crate::code::Code;
use crate::field::{Field, Symbol};
use crate::interface::{Interface, Role};
use crate::netlist::{Builder, Net, Radix, bits_for};

/// The inputs of a block that takes a word a beat at a time.
struct SerialInputs {
    enable: Net,
    first: Net,
    /// The first symbol is lowest, and spare lanes are zero.
    data: Net,
    /// The power of x that the last lane counts as, so that the word's last symbol counts as 1.
    shift: i64,
}

fn serial_inputs(m: &mut Builder, interface: &Interface) -> SerialInputs {
    let [enable, first, port] =
        [Role::Enable, Role::First, Role::InData].map(|role| interface[role].declare(m));
    m.show(port, Radix::Symbols);
    let (shape, mut data) = (&interface.shape, interface.shape.input.reorder(port));
    let last_lanes = shape.input.last_lanes(shape.symbols_in);
    if last_lanes < shape.input.lanes {
        m.comment("The core's own count of beats says which has spare lanes.");
        let count = m.declare("beats_taken", bits_for(shape.beats_in() - 1));
        m.when(enable, |m| {
            m.next(count, first.select(Net::constant(count.width(), 1), count.plus(1)))
        });
        let is_last = m.wire("is_last", !first & count.is(shape.beats_in() - 1));
        let (used, spare) = (last_lanes * shape.input.symbol_bits, shape.input.data_bits());
        data = m.wire(
            "symbols",
            Net::concat([data.slice(0..used), data.slice(used..spare).unless(is_last)]),
        );
    }
    SerialInputs { enable, first, data, shift: last_lanes as i64 - shape.input.lanes as i64 }
}

pub(super) fn remainder(m: &mut Builder, interface: &Interface, code: &Code, premultiplied: bool) {
    let SerialInputs { enable, first, data, shift } = serial_inputs(m, interface);
    let modulus = Modulus::new(code, 1);
    let shift = shift + if premultiplied { modulus.degree() as i64 } else { 0 };
    let beat = modulus.reduce(from_wire(code, data), shift);
    let remainder =
        m.when(enable, |m| modulus.accumulate(m, beat, interface.shape.input.lanes, first));
    m.expose(remainder);
}

pub(super) fn syndromes(m: &mut Builder, interface: &Interface, code: &Code) {
    let SerialInputs { enable, first, data, shift } = serial_inputs(m, interface);
    let values = syndrome::beat_values(m, code, data, shift);
    let syndromes = m.when(enable, |m| {
        syndrome::accumulate(m, code, &values, first, interface.shape.input.lanes, false)
    });
    m.comment("All the syndromes, the first root's lowest.");
    interface[Role::OutData].drive(m, Net::concat(syndromes));
}

pub(super) fn chien(m: &mut Builder, interface: &Interface, code: &Code) {
    let roots = syndrome::roots_of(code);
    let gf = Gf(&roots.field);
    let [enable, load, locator] =
        [Role::Enable, Role::Load, Role::InData].map(|role| interface[role].declare(m));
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
        let search = ChienSearch {
            mode: Mode::first(std::slice::from_ref(code)),
            lanes: 1,
            load,
            valid: Net::high(),
        };
        search.terms(m, "term", &coefficients, &|_| 0)
    });

    m.comment("The locator's value at the present point is the sum of its terms.");
    let sum = interface[Role::OutData].drive(m, Net::sum(terms.iter().map(|term| term.value)));
    let is_root = interface[Role::IsRoot].drive(m, sum.is_zero());
    m.show(sum, Radix::Element);
    m.show(is_root, Radix::Number);
    m.figure_output(sum);
    m.figure_detector(is_root, sum);
}

pub(super) fn multiplier(m: &mut Builder, interface: &Interface, field: &Field, constant: Symbol) {
    let input = interface[Role::InData].declare(m);
    let product = m.xors(interface[Role::OutData].name, Gf(field).times(input, constant));
    let output = interface[Role::OutData].drive(m, product);
    m.show(input, Radix::Element);
    m.show(output, Radix::Element);
    m.figure(
        &format!("Times {}, bit by bit", field.power_name(constant)),
        "",
        &Field::binary(1),
        &[],
    );
    m.figure_output(output);
}
