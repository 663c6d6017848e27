//! The encoder for messages of any length and mode.
//!
//! A beat is a few steps of long division. A lane that carries no message symbol takes no step,
//! and so is left with the remainder's next symbol. That puts the parity straight after the
//! message, wherever in a beat it ends, with no shifter.
//!
//! ```text
//! s_axis -> framer -> slot -> remainder + message -> quotient, in the message's lanes -> times g(x)
//!                                 ^                                                         |
//!                                 +---------------- the rest <-+-> the top lanes: parity <--+
//! ```

use itertools::Itertools;

use super::cascade::Cascade;
use super::layers::add_parity_bit;
use crate::circuit::flush;
use crate::circuit::gf::Gf;
use crate::circuit::lanes;
use crate::circuit::mode::Mode;
use crate::circuit::outgoing::Outgoing;
use crate::circuit::remainder::{from_wire, to_wire};
use crate::circuit::stream::InputPorts;
use crate::code::Code;
use crate::field::Symbol;
use crate::kinds::block::framer::{self, Framer};
use crate::kinds::block::plan::Plan;
use crate::netlist::{Builder, Linear, Net, Radix, Timed, bits_for, numbered, wires};

/// With more generators than this, a cascade, or general multipliers whose coefficients the mode chooses, are
/// smaller than constant multipliers for each generator.
const MOST_CONSTANT_GENERATORS: usize = 3;

/// One beat of the codeword.
#[derive(Clone, Copy)]
struct CodewordBeat {
    /// The data is zero outside the message's lanes.
    data: Net,
    message_lanes: Net,
    /// A bit for each lane: the message's last symbol is there.
    message_end: Net,
    used: Net,
    mode: Net,
    tag: Option<Net>,
}
wires!(CodewordBeat { data, message_lanes, message_end, used, mode, tag });

/// Returns the codewords, whether the beat on offer breaks the framing, and whether the input is
/// held.
pub(super) fn encode(
    m: &mut Builder,
    plan: &Plan,
    ports: &InputPorts,
) -> (Timed<Outgoing>, Net, Net) {
    let [is_parity, is_held] = ["in_parity", "is_held"].map(|name| m.declare(name, 1));
    m.show(is_parity, Radix::States(&["message", "parity"]));
    let framer = framer::frame(m, plan, ports, is_held);
    m.assign(is_held, framer.valid & is_parity);
    let step = count_beats(m, plan, &framer, is_parity);
    let step = m.stage("slot", step);
    m.explain(step.value.message_lanes, "The lanes that carry the message.");
    m.explain(step.value.message_end, "The lane in which the message ends, if any.");
    m.explain(step.value.data, "A beat of the message.");
    m.explain(step.value.mode, "The word's mode.");

    let summary = "Divides the message by its mode's g(x), then shifts the remainder out.";
    let mut word = m.module("divider", summary, |m| {
        let CodewordBeat { data, message_lanes, mode, .. } = step.value;
        let codeword = match Cascade::of(m, plan).filter(|_| has_many_generators(plan.modes)) {
            Some(cascade) => {
                cascade.divide(m, Mode::numbered(plan.modes, mode), step.with(data), message_lanes)
            }
            None => divide(m, plan, step),
        };
        let codeword = m.stage("codeword", step.with(codeword));
        codeword.with(m.explain(codeword.value, "A beat of the codeword."))
    });
    let at = |m: &mut Builder, beat| {
        let late = m.wait_for("late", step, beat).value;
        (late, Mode::numbered(plan.modes, late.mode))
    };
    if plan.modes.iter().any(|code| code.layers().is_extended) {
        let (late, mode) = at(m, word.beat);
        let marks = lanes::last_of(late.used)
            .only_if(word.beat.last & mode.is(|code| code.layers().is_extended));
        let marked = add_parity_bit(m, word.with((word.value, marks)), &plan.shape);
        let (late, mode) = at(m, marked.beat);
        m.comment("The parity bit so far includes the rest of the mask, and lacks the mask's own last bit.");
        let is_odd = mode.is(|code| code.layers().is_extended && plan.has_odd_mask(code));
        word = marked
            .with(marked.value ^ lanes::last_of(late.used).only_if(marked.beat.last & is_odd));
    }
    let (CodewordBeat { used, mode: number, tag, .. }, mode) = at(m, word.beat);
    let data =
        lanes::only(lanes::inverted_if(word.value, mode.is(|code| plan.inverts(code))), used);
    let mode = (plan.shape.modes > 1).then_some(number);
    (
        word.with(Outgoing { used: Some(used), mode, tag, ..Outgoing::of(data) }),
        framer.is_misframed,
        is_held | framer.is_padding,
    )
}

fn count_beats(
    m: &mut Builder,
    plan: &Plan,
    framer: &Framer,
    is_parity: Net,
) -> Timed<CodewordBeat> {
    let (lanes, framed) = (plan.shape.input.lanes, framer.beat);
    let mode = Mode { codes: plan.modes, number: framed.mode, family: framed.family };
    m.comment("When a message ends, its mode says how many beats are to follow, and how full the last is.");
    let in_message = m.wire("in_message", framer.valid & !is_parity);
    let ends = m.wire("message_ends", in_message & framed.last);
    let odd = |code: &Code| code.parity() % lanes;
    let overflows = mode.pick(m, "overflows", odd, |_, code| lanes::plus(framed.used, odd(code)).1);
    let width =
        bits_for(plan.modes.iter().map(|code| code.parity().div_ceil(lanes)).max().unwrap_or(0));
    let beats = |more| mode.constant(width, |code| code.parity() / lanes + more);
    let to_follow = m.wire("beats_to_follow", overflows.select(beats(1), beats(0)));

    let last = flush::count(m, is_parity, ends, to_follow);
    let mut through_parity = |name, value| flush::hold(m, name, is_parity, value);
    let (used, number) =
        (through_parity("parity_lanes", framed.used), through_parity("parity_mode", framed.mode));
    let tag = framed.tag.map(|tag| through_parity("parity_tag", tag));
    let last_lanes = Mode::numbered(plan.modes, number)
        .pick(m, "last_lanes", odd, |_, code| lanes::plus(used, odd(code)).0);
    let step = CodewordBeat {
        data: lanes::only(
            lanes::inverted_if(framed.data, mode.is(|code| plan.inverts(code))),
            framed.used.unless(is_parity),
        ),
        message_lanes: framed.used.unless(is_parity),
        message_end: lanes::last_of(framed.used).only_if(ends),
        used: last.select(last_lanes, lanes::first(lanes, lanes)),
        mode: number,
        tag,
    };
    let valid = m.wire("beat_valid", framer.valid | is_parity);
    m.paced_stream(valid, last, plan.shape.beats_out(), 1).with(step)
}

/// The register has its top symbol lowest, so every mode's remainder starts at the same place.
fn divide(m: &mut Builder, plan: &Plan, Timed { value: step, beat }: Timed<CodewordBeat>) -> Net {
    let (lanes, code, data_bits) =
        (plan.shape.input.lanes, plan.code, plan.shape.input.data_bits());
    let mode = Mode::numbered(plan.modes, step.mode);
    let degree = plan.modes.iter().map(|code| generator(code).len() - 1).max().unwrap_or(0);
    let bits = degree * code.symbol_bits();
    let remainder = if beat.is_pulse() { Net::zero(bits) } else { m.declare("remainder", bits) };
    let dividend = Linear::concat([remainder.into(), Linear::zero(data_bits)])
        + Linear::concat([from_wire(code, step.data), Linear::zero(bits)]);

    m.comment("The quotient's symbols, of which only the message's lanes have any.");
    let quotient = mode.pick(
        m,
        "quotient",
        |code| reciprocal(code, lanes),
        |m, code| {
            m.xors(
                "quotient",
                product(code, dividend.slice(0..data_bits), &reciprocal(code, lanes), lanes),
            )
        },
    );
    let quotient = m.wire("quotient", lanes::only(quotient, step.message_lanes));
    m.comment("The quotient times g(x), and the mask once the message has ended.");
    let multiple = times_generator(m, mode, quotient, degree + lanes);
    let placed = |code: &Code| {
        Some((plan.mask_of(code).to_vec(), code.parity())).filter(|(mask, _)| !mask.is_empty())
    };
    let mask = mode.pick(m, "mask", placed, |m, code| {
        m.xors("mask", mask(plan, code, step.message_end, degree + lanes))
    });
    let dividend = m.xors("dividend", dividend);
    let rest = m.wire("difference", dividend ^ multiple ^ mask);
    if !beat.is_pulse() {
        m.when(beat.valid, |m| {
            m.next_from_zero(remainder, rest.slice(data_bits..rest.width()).unless(beat.last))
        });
        m.show(remainder, Radix::Symbols);
    }
    m.xors("codeword", to_wire(code, rest.slice(0..data_bits).into()) + step.data)
}

fn has_many_generators(modes: &[Code]) -> bool {
    modes.iter().map(generator).unique().count() > MOST_CONSTANT_GENERATORS
}

/// The first `length` symbols of the product, highest degree first.
fn times_generator(m: &mut Builder, mode: Mode, quotient: Net, length: usize) -> Net {
    if !has_many_generators(mode.codes) {
        return mode.pick(m, "multiple", generator, |m, code| {
            m.xors("multiple", product(code, quotient.into(), &generator(code), length))
        });
    }
    let (gf, symbols) = (Gf(mode.codes[0].alphabet()), quotient.split(mode.codes[0].symbol_bits()));
    let coefficient = |place: usize| {
        mode.constant(gf.bits(), |code| generator(code).get(place).map_or(0, |&tap| tap.into()))
    };
    let taps = Net::concat((0..=length - symbols.len()).map(coefficient));
    let taps = m.wire("generator", taps);
    let times_lane = |(lane, &symbol): (usize, &Net)| {
        let product = if gf.bits() == 1 {
            taps.only_if(symbol)
        } else {
            let name = numbered("by_quotient", lane, symbols.len());
            let factor = gf.factor(m, &name, symbol);
            let factor = m.wires(&name, &factor);
            Net::concat(taps.split(gf.bits()).into_iter().map(|tap| factor.times(tap)))
        };
        let product = Net::concat([Net::zero(lane * gf.bits()), product]);
        m.wire(numbered("multiple", lane, symbols.len()), product.resize(length * gf.bits()))
    };
    Net::sum(symbols.iter().enumerate().map(times_lane).collect_vec())
}

/// The coefficients of g(x), the highest degree first.
fn generator(code: &Code) -> Vec<Symbol> {
    code.generator_polynomial().expect("a code that can be shortened has a generator")
}

/// The first symbols of the quotient of a dividend that is 1 and then zeros.
fn reciprocal(code: &Code, length: usize) -> Vec<Symbol> {
    let (taps, mut series) = (generator(code), vec![1]);
    while series.len() < length {
        let terms = series.iter().rev().zip(&taps[1..]);
        series.push(terms.fold(0, |sum, (&earlier, &tap)| sum ^ code.alphabet().mul(earlier, tap)));
    }
    series
}

/// The first `length` symbols of a product with a constant, all highest degree first.
fn product(code: &Code, symbols: Linear, constant: &[Symbol], length: usize) -> Linear {
    let bits = code.symbol_bits();
    symbols.transform(length * bits, |row, column| {
        let factor = (row / bits).checked_sub(column / bits).and_then(|place| constant.get(place));
        factor.is_some_and(|&factor| {
            code.alphabet().mul(factor, 1 << (column % bits)) >> (row % bits) & 1 == 1
        })
    })
}

/// A mode's mask, at the end of the parity that follows the marked lane. A parity bit's share comes
/// later.
fn mask(plan: &Plan, code: &Code, message_end: Net, length: usize) -> Linear {
    let (mask, bits) = (plan.mask_of(code), code.symbol_bits());
    let before = std::iter::repeat_n(0, 1 + code.parity() - mask.len());
    let symbols = before.chain(mask.iter().map(|&symbol| code.from_wire(symbol)));
    let symbols = symbols.dropping_back(code.layers().is_extended.into()).collect_vec();
    Linear::from(message_end).transform(length * bits, |row, lane| {
        let symbol = (row / bits).checked_sub(lane).and_then(|place| symbols.get(place));
        symbol.is_some_and(|symbol| symbol >> (row % bits) & 1 == 1)
    })
}
