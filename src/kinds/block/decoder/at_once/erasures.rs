//! The closed form of a Reed-Solomon code with erasures, and with up to two errors beside them.
//!
//! There is a slot for each check. Erasures fill the slots from the first, and errors from the last.
//! Each slot multiplies S(x) by 1 + X x, where X = 0 in an empty one. The top terms then owe nothing
//! to the erasures, and so locate the errors. After the last slot the product is the evaluator.

use itertools::Itertools;

use super::entry::ErrorPattern;
use super::symbols::{self, columns};
use super::two_symbols;
use crate::circuit::gf::{Factor, Gf};
use crate::circuit::inverse::inverse;
use crate::circuit::remainder::to_wire;
use crate::code::Code;
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net, bits_for};

struct ErasureSlot {
    /// A bit for each position, of which one at most is high.
    place: Net,
    x: Net,
    by_x: Factor,
}

pub(super) fn solve(m: &mut Builder, code: &Code, syndromes: Net, erased: Net) -> ErrorPattern {
    let mut terms = symbols::apart(m, code, syndromes);
    let checks = terms.len();
    let (erasures, has_erasure) =
        m.boundary("erasures", "Gives each slot the first erasure that is left.", |m| {
            deal(m, erased, checks)
        });

    // An error takes two checks, so the last two slots have no erasure in a word that has one.
    let before_errors = checks.saturating_sub(2);
    let mut slots = (0..before_errors)
        .map(|slot| fill(m, code, slot, erasures[slot], &mut terms))
        .collect_vec();
    let errors = locate(m, code, &terms, &has_erasure, erased);
    for slot in before_errors..checks {
        let place = m.wire(format!("place{slot}"), erasures[slot] | errors[checks - 1 - slot]);
        slots.push(fill(m, code, slot, place, &mut terms));
    }

    m.comment("The evaluator's degree must be below the number of slots in use.");
    let has_error =
        [0, 1].map(|index| m.wire(format!("has_error{index}"), errors[index].is_nonzero()));
    let has_erasures =
        |count: usize| count.checked_sub(1).map_or(Net::high(), |slot| has_erasure[slot]);
    let uses = |count: usize| {
        let with_errors = (1..=2)
            .map(|errors| has_error[errors - 1] & has_erasures(count.saturating_sub(errors)));
        has_erasures(count) | Net::any(with_errors)
    };
    let is_too_long =
        Net::any(terms.iter().zip(1..).map(|(term, count)| term.is_nonzero() & !uses(count)));
    let failed = m.wire("uncorrectable", has_erasure[checks] | is_too_long);

    let values = (0..checks).map(|slot| value(m, code, &slots, slot, &terms, failed)).collect_vec();
    m.comment("Each value goes to its slot's position. An erased symbol may have been right.");
    let at = |position| {
        Net::any(
            slots.iter().zip(&values).map(|(slot, value)| value.only_if(slot.place.bit(position))),
        )
    };
    let changes = values.iter().map(|value| value.is_nonzero().resize(bits_for(checks)));
    ErrorPattern {
        errors: m.wire("pattern", Net::concat((0..code.n()).map(at))),
        corrected: m.wire("weight", changes.tree_reduce(|a, b| a + b).expect("a code has a check")),
        failed,
    }
}

/// Gives the place of each slot's erasure, and whether there are more than 0, 1, 2 and so on.
fn deal(m: &mut Builder, mut left: Net, slots: usize) -> (Vec<Net>, Vec<Net>) {
    let (mut places, mut has_erasure) = (Vec::new(), Vec::new());
    for slot in 0..=slots {
        let any = m.wire(format!("has_erasure{slot}"), left.is_nonzero());
        has_erasure.push(m.explain(any, format!("The erasures are more than {slot}.")));
        if slot < slots {
            let [first, others] = first_and_others(m, &format!("erasure{slot}"), left);
            places.push(m.explain(
                first,
                format!("A bit for each position, which is high at erasure {slot}."),
            ));
            left = others;
        }
    }
    (places, has_erasure)
}

/// Splits the lowest high bit from the others.
fn first_and_others(m: &mut Builder, name: &str, marks: Net) -> [Net; 2] {
    let less_one = m.wire(format!("{name}_less_one"), marks.minus(1));
    [m.wire(name, marks & !less_one), m.wire(format!("after_{name}"), marks & less_one)]
}

/// Gives the constant of the one position that is marked, or zero.
fn at_place(
    m: &mut Builder,
    name: &str,
    code: &Code,
    place: Net,
    constant: impl Fn((Symbol, Symbol)) -> Symbol,
) -> Net {
    let constants = columns(code).into_iter().map(constant).collect_vec();
    let chosen = Linear::from(place)
        .transform(code.symbol_bits(), |bit, position| constants[position] >> bit & 1 == 1);
    let chosen = m.xors(name, chosen);
    m.wire(name, chosen)
}

fn fill(m: &mut Builder, code: &Code, slot: usize, place: Net, terms: &mut [Net]) -> ErasureSlot {
    m.comment(format!("Slot {slot} multiplies the terms by 1 + X x."));
    let (x, name) =
        (at_place(m, &format!("x{slot}"), code, place, |(x, _)| x), format!("by_x{slot}"));
    let by_x = Gf(code.field()).factor(m, &name, x);
    let by_x = m.wires(&name, &by_x);
    for j in (1..terms.len()).rev() {
        terms[j] = m.wire(format!("slot{slot}_term{j}"), terms[j] ^ by_x.times(terms[j - 1]));
    }
    ErasureSlot { place, x, by_x }
}

/// Gives the places of the first error and of the second, from the top terms.
fn locate(
    m: &mut Builder,
    code: &Code,
    terms: &[Net],
    has_erasure: &[Net],
    erased: Net,
) -> [Net; 2] {
    let (gf, checks, none) = (Gf(code.field()), terms.len(), Net::zero(code.n()));
    if code.t() == 0 {
        return [none; 2];
    }
    let (is_two, quadratic) = match code.t() {
        1 => (Net::low(), [gf.constant(0); 3]),
        _ => {
            let quadratic = two_symbols::quadratic(m, gf, &terms[checks - 4..]);
            (
                m.wire("is_like_two_errors", quadratic[0].is_nonzero() & !has_erasure[checks - 4]),
                quadratic,
            )
        }
    };
    let sigma = two_symbols::locator(m, is_two, quadratic, &terms[checks - 2..]);
    let has_room = m.wire("may_have_errors", sigma[0].is_nonzero() & !has_erasure[checks - 2]);
    let is_root = two_symbols::roots(m, code, sigma);
    let is_in_error = m.wire("is_in_error", (is_root & !erased).only_if(has_room));
    if code.t() == 1 { [is_in_error, none] } else { first_and_others(m, "error", is_in_error) }
}

fn value(
    m: &mut Builder,
    code: &Code,
    slots: &[ErasureSlot],
    slot: usize,
    evaluator: &[Net],
    failed: Net,
) -> Net {
    let (field, gf, own) = (code.field(), Gf(code.field()), &slots[slot]);
    m.comment(format!(
        "Forney's formula for slot {slot}: the evaluator by Horner's rule, over w and the differences from the other slots' X."
    ));
    let mut numerator = evaluator[0];
    for (j, &term) in evaluator.iter().enumerate().skip(1) {
        numerator = m.wire(format!("numerator{slot}_step{j}"), own.by_x.times(numerator) ^ term);
    }
    let mut divisor = at_place(m, &format!("w{slot}"), code, own.place, |(_, w)| w);
    for (index, other) in slots.iter().enumerate().filter(|&(index, _)| index != slot) {
        let difference = m.wire(format!("x{slot}_minus_x{index}"), own.x ^ other.x);
        divisor = gf.multiply(m, &format!("divisor{slot}_step{index}"), difference, divisor);
    }
    // An empty slot has no w, and so the inverse of zero gives it no value.
    let over = inverse(m, Gf(field), &format!("over_divisor{slot}"), divisor);
    let quotient = gf.multiply(m, &format!("quotient{slot}"), numerator, over);
    let sent = m.xors(&format!("value{slot}"), to_wire(code, quotient.into()));
    m.wire(format!("value{slot}"), sent.unless(failed))
}
