//! The inverse in GF(2^m), with no register.
//!
//! The product of x and its conjugates over a subfield is its norm, which lies in that subfield and
//! so has a small table of inverses. Then 1 / x is the product of those conjugates, over the norm.

use itertools::Itertools;

use super::gf::Gf;
use crate::field::Symbol;
use crate::netlist::{Builder, Net};

/// A table with more bits is larger than the multipliers that it saves.
const WIDEST_TABLE: usize = 5;

/// The inverse of zero is zero.
pub(crate) fn inverse(m: &mut Builder, gf: Gf, name: &str, x: Net) -> Net {
    let degree = (1..=WIDEST_TABLE).rfind(|&degree| gf.bits().is_multiple_of(degree)).unwrap_or(1);
    if degree == gf.bits() {
        return by_table(m, gf, name, degree, x);
    }
    let others = conjugates(m, gf, name, degree, x, gf.bits() / degree - 1);
    let others = m.xors(name, gf.squared(others, degree));
    if degree == 1 {
        return m.wire(name, others);
    }
    let others = m.wire(format!("{name}_conjugates"), others);
    let by_others = gf.factor(m, name, others);
    let by_others = m.wires(&format!("{name}_conjugates"), &by_others);
    let norm = m.wire(format!("{name}_norm"), by_others.times(x));
    let over_norm = by_table(m, gf, &format!("{name}_over_norm"), degree, norm);
    m.wire(name, by_others.times(over_norm))
}

/// The product of x^(q^i) for i below `count`, where q = 2^`degree`. Doubling takes one multiplier.
fn conjugates(m: &mut Builder, gf: Gf, name: &str, degree: usize, x: Net, count: usize) -> Net {
    if count == 1 {
        return x;
    }
    let added = if count.is_multiple_of(2) { count / 2 } else { 1 };
    let (name_here, most) =
        (format!("{name}_of{count}"), conjugates(m, gf, name, degree, x, count - added));
    let shifted = m.xors(&name_here, gf.squared(most, degree * added));
    let shifted = m.wire(format!("{name_here}_shifted"), shifted);
    gf.multiply(m, &name_here, if added == 1 { x } else { most }, shifted)
}

/// `x` lies in the subfield of this degree, so that many of its bits tell it from the others there.
fn by_table(m: &mut Builder, gf: Gf, name: &str, degree: usize, x: Net) -> Net {
    let field = gf.0;
    let step = (field.size() - 1) / ((1 << degree) - 1);
    let elements = (0..field.size() - 1)
        .step_by(step)
        .map(|power| field.alpha_pow(power as i64))
        .collect_vec();
    let index = |bits: &[usize], element: Symbol| {
        bits.iter().rfold(0, |index, bit| index << 1 | usize::from(element >> bit & 1))
    };
    let mut choices = (0..gf.bits()).combinations(degree);
    let bits = choices.find(|bits| elements.iter().all(|&element| index(bits, element) != 0));
    let bits = bits.expect("a subspace has independent coordinates");
    let address = m.wire(format!("{name}_index"), Net::concat(bits.iter().map(|&bit| x.bit(bit))));
    let bit = |bit: usize| {
        let with_it = elements.iter().filter(|&&element| field.inv(element) >> bit & 1 == 1);
        Net::any(with_it.map(|&element| address.is(index(&bits, element))))
    };
    m.wire(name, Net::concat((0..gf.bits()).map(bit)))
}
