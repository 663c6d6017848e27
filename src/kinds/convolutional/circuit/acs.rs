//! The branch metrics, and the add-compare-select units that keep the path metrics.
//!
//! A branch's metric is the sum of the received values where its label has a 1, so the label of zeros
//! needs no adder. Path metrics wrap, and docs/architectures.md shows why that is exact.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::super::code::Convolutional;
use super::input::TrellisStep;
use crate::netlist::{Builder, Net, Radix, bits_for, delay};

/// The clocks from a step's values to its decisions: one for the branch metrics, and one for the rest.
pub(super) const CLOCKS_TO_DECIDE: usize = 2;

/// The two branches into each unit's state, as they are added.
pub(super) struct Branches {
    /// The first is negated, since it is added to a path metric whose bits are inverted.
    metrics: Vec<[Net; 2]>,
    is_forced: Net,
}

/// With several clocks a step, the units read the states from `phase * units` on.
pub(super) fn branch_metrics(
    m: &mut Builder,
    code: &Convolutional,
    step: &TrellisStep,
    largest: usize,
    is_forced: Net,
) -> Branches {
    let units = code.states() >> step.phase.width();
    // The phase is the top bits of the butterfly's number, and turns some bits of every label over.
    let terms = step.values.iter().enumerate().map(|(output, &value)| {
        let taps =
            (0..step.phase.width()).filter(|bit| code.parities(units << bit) >> output & 1 == 1);
        let is_turned =
            m.wire(format!("turns{output}"), Net::sum(taps.map(|bit| step.phase.bit(bit))));
        [value.only_if(is_turned), value.unless(is_turned)]
    });
    let terms = terms.collect_vec();
    let mut built = BTreeMap::new();
    let mut metric = |register: usize| {
        let (label, is_negated) = (code.label(register), register.is_multiple_of(2));
        *built.entry((label, is_negated)).or_insert_with(|| {
            let terms = terms.iter().enumerate().map(|(output, term)| term[label >> output & 1]);
            let terms = terms.filter(|term| !term.is_always(false)).collect_vec();
            let zero = Net::zero(bits_for(largest * terms.len()) + 1);
            let terms = terms.iter().map(|term| term.sign_extended(zero.width()));
            let sum =
                terms.fold(zero, |sum, term| if is_negated { sum - term } else { sum + term });
            if sum.is_always(false) {
                return sum;
            }
            let (sign, digits) = (if is_negated { "minus_" } else { "" }, code.digits(label));
            let metric = m.flag(format!("{sign}label{digits}"), sum);
            let sign = if is_negated { "Minus the" } else { "The" };
            let when = if step.phase.width() > 0 { " in phase 0" } else { "" };
            m.explain(metric, format!("{sign} metric of a branch whose label{when} is {digits}."))
        })
    };
    // A butterfly's two units differ in the newest bit, and its two inputs in the oldest.
    let registers =
        (0..2).flat_map(|newest| (0..units / 2).map(move |pair| newest * code.states() + 2 * pair));
    let metrics = registers.map(|register| [metric(register), metric(register + 1)]).collect();
    let forced = m.declare("is_forced", 1);
    m.next_from(forced, Net::high(), is_forced);
    let meaning = "Every survivor comes from the predecessor whose oldest bit is 0.";
    Branches { metrics, is_forced: m.explain(forced, meaning) }
}

/// Returns a decision for each unit, which is the oldest bit of its survivor's register.
/// `phase` is that of those decisions.
pub(super) fn path_metrics(
    m: &mut Builder,
    branches: &Branches,
    width: usize,
    phase: Net,
) -> Vec<Net> {
    let (units, is_folded) = (branches.metrics.len(), phase.width() > 0);
    // A metric is kept inverted where it will be the first of a butterfly's inputs. Then the comparison
    // is a plain sum, and needs no inverters. With one butterfly, a metric's lane does not tell that.
    let is_inverted = |unit: usize| units > 2 && unit.is_multiple_of(2);
    let name = |unit| format!("{}{unit}", if is_inverted(unit) { "inverted" } else { "metric" });
    let kept = (0..units).map(|unit| m.declare(name(unit), width)).collect_vec();
    let reordered = if is_folded { reorder(m, &kept, phase) } else { kept.clone() };
    let upright = |(lane, metric): (usize, Net)| match is_inverted(lane) {
        true => m.wire(format!("metric{lane}"), !metric),
        false => metric,
    };
    let inputs = reordered.into_iter().enumerate().map(upright).collect_vec();
    let mut decisions = Vec::new();
    for (unit, &[minus_first, second]) in branches.metrics.iter().enumerate() {
        let from = 2 * unit % units;
        m.comment(match is_folded {
            true => format!("Unit {unit}, from the lanes {from} and {}.", from + 1),
            false => format!("State {unit}, from the states {from} and {}.", from + 1),
        });
        let first = !inputs[from] + minus_first.sign_extended(width);
        let first = m.wire(format!("inverted_first{unit}"), first);
        let second =
            m.wire(format!("second{unit}"), inputs[from + 1] + second.sign_extended(width));
        // This is second - first - 1, so a tie goes to the first.
        let lead = m.wire(format!("lead{unit}"), second + first);
        let wins = m.wire(format!("second_wins{unit}"), !lead.top_bit() & !branches.is_forced);
        let best = if is_inverted(unit) {
            wins.select(!second, first)
        } else {
            wins.select(second, !first)
        };
        // Only differences matter, and every path starts from state 0. The reset just keeps an X out of that.
        if unit == 0 {
            m.next_from_zero(kept[0], best)
        } else {
            m.next(kept[unit], best)
        }
        decisions.push(wins);
        if !is_folded {
            m.show(inputs[unit], Radix::Signed(width));
        }
    }
    decisions
}

/// Puts the metrics of a step in the order in which the next reads them, in one clock less than a step.
///
/// They are made with the state's newest bit as the top bit of the lane, and are wanted with it as the
/// top bit of the phase. Each delay commutator exchanges that lane bit with one bit of the phase.
fn reorder(m: &mut Builder, metrics: &[Net], phase: Net) -> Vec<Net> {
    let (lower, upper) = metrics.split_at(metrics.len() / 2);
    let mut lines = [lower, upper].map(|half| Net::concat(half.iter().copied()));
    for bit in (0..phase.width()).rev() {
        m.comment(format!(
            "This exchanges the top bit of a metric's lane with bit {bit} of its phase."
        ));
        let (clocks, crosses) = (1 << bit, phase.bit(bit));
        let late = delay(m, &format!("upper{bit}"), lines[1], clocks);
        let lower = m.wire(format!("switched{bit}"), crosses.select(late, lines[0]));
        let upper = m.wire(format!("crossed{bit}"), crosses.select(lines[0], late));
        let lower = delay(m, &format!("lower{bit}_soon"), lower, clocks - 1);
        // At reset, state 0 is in one of these registers.
        lines = [m.flag(format!("lower{bit}"), lower), upper];
    }
    Net::concat(lines).split(metrics[0].width())
}
