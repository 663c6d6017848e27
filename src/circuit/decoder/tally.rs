//! Counts the positions found in a word.

use super::{Timed, Verdict};
use crate::circuit::Plan;
use crate::circuit::control::bits_for;
use crate::netlist::{Builder, Net, Radix};

/// The counts that one clock adds together.
const ADDED_AT_ONCE: usize = 4;

/// The clocks that [`count`] takes on beats of so many lanes.
pub(super) fn clocks(lanes: usize) -> usize {
    std::iter::successors(Some(lanes), |&counts| {
        (counts > 1).then(|| counts.div_ceil(ADDED_AT_ONCE))
    })
    .count()
}

/// Counts the high bits of each of `marks` over a word, modulo 2^width.
/// The counts are complete with the last beat.
pub(super) fn count<const N: usize>(
    m: &mut Builder,
    marks: Timed<[(&str, Net); N]>,
    width: usize,
) -> Timed<[Net; N]> {
    let levels = clocks(marks.value[0].1.width()) - 1;
    let summed = marks.later(m, "summed", levels, ());
    let restart = m.declare("restart", 1);
    m.next_from(restart, Net::high(), !summed.beat.valid | summed.beat.last);
    let counts = marks.value.map(|(name, marks)| {
        let mut counts = marks.split(1);
        for level in 0..levels {
            let add = |(group, counts): (usize, &[Net])| {
                let name = format!("{name}_level{level}_{group}");
                let sum = if level == 0 { ones_among_four(counts) } else { sum(counts, width) };
                m.register(name, sum.resize(sum.width().min(width)))
            };
            counts = counts.chunks(ADDED_AT_ONCE).enumerate().map(add).collect();
        }
        let found = m.wire(format!("{name}_in_beat"), counts[0].resize(width));
        let total = m.declare(name, width);
        m.explain(total, format!("The {name} so far, complete with the word's last beat."));
        m.next(total, restart.select(found, total + found));
        total
    });
    let counts = summed.later(m, "counted", 1, counts);
    counts.value.iter().for_each(|&count| m.show_while(count, Radix::Number, counts.beat.valid));
    counts
}

/// Plain logic, since each bit of the count fits one LUT.
fn ones_among_four(bits: &[Net]) -> Net {
    let [a, b, c, d] =
        std::array::from_fn(|index| bits.get(index).copied().unwrap_or_else(Net::low));
    let count =
        Net::concat([a ^ b ^ c ^ d, (a & b) ^ (c & d) ^ ((a ^ b) & (c ^ d)), a & b & c & d]);
    count.resize(bits_for(bits.len()))
}

fn sum(counts: &[Net], widest: usize) -> Net {
    let width = widest.min(counts[0].width() + counts.len().next_power_of_two().ilog2() as usize);
    counts.iter().fold(Net::zero(width), |sum, count| sum + count.resize(width))
}

/// The verdict as it is, or from registers in a core built for speed.
pub(super) fn verdict(m: &mut Builder, plan: &Plan, verdict: Timed<Verdict>) -> Timed<Verdict> {
    if !plan.is_fast() {
        verdict.value.explain(m);
        return verdict;
    }
    let registered = verdict.value.registered(m, "verdict");
    verdict.later(m, "verdict", 1, registered)
}
