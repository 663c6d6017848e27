//! Syndromes by Horner's rule, a beat at a time.

use super::gf::Gf;
use super::remainder::from_wire;
use crate::code::{Code, Roots};
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net, Radix};

/// beta^exponent, where beta = alpha^step and the code's roots are consecutive powers of beta.
pub(super) fn beta(roots: &Roots, exponent: i64) -> Symbol {
    let order = roots.field.size() as i64 - 1;
    roots.field.alpha_pow(exponent.rem_euclid(order) * roots.step as i64)
}

/// Whether the syndromes run from S1 in a binary code, where S(2j) = S(j)^2.
pub(super) fn has_squares(code: &Code) -> bool {
    code.is_binary() && code.roots().is_some_and(|roots| roots.first == 1)
}

/// What each beat adds to each syndrome that needs a register, under the syndrome's name.
/// The beat's last lane counts as `x^shift`.
pub(super) fn beat_values(
    m: &mut Builder,
    code: &Code,
    data: Net,
    shift: i64,
) -> Vec<(String, Net)> {
    let roots = code.roots().expect("only BCH and Reed-Solomon codes have power sums");
    let gf = Gf(&roots.field);
    let exponents: Vec<_> = (roots.first..roots.first + roots.count)
        .filter(|j| j % 2 == 1 || !has_squares(code))
        .collect();
    let value = |&j: &usize| {
        let lanes = data.split(code.symbol_bits()).into_iter().rev().zip(shift..);
        lanes.fold(Linear::zero(gf.bits()), |sum, (lane, degree)| {
            sum + gf.times(from_wire(code, lane), beta(roots, j as i64 * degree))
        })
    };
    m.comment("The beat as a polynomial, at each root.");
    let values = m.shared_xors("beat", exponents.iter().map(value).collect());
    exponents.into_iter().map(|j| format!("s{j}")).zip(values).collect()
}

/// The syndromes, from the first root upward, a clock after the last beat.
/// With `once_more`, they are taken a step further.
pub(super) fn accumulate(
    m: &mut Builder,
    code: &Code,
    values: &[(String, Net)],
    first: Net,
    lanes: usize,
    once_more: bool,
) -> Vec<Net> {
    let roots = code.roots().expect("only BCH and Reed-Solomon codes have power sums");
    let gf = Gf(&roots.field);
    let mut syndromes: Vec<Net> = Vec::new();
    for j in roots.first..roots.first + roots.count {
        let name = format!("s{j}");
        let syndrome =
            if let Some(&(_, value)) = values.iter().find(|(syndrome, _)| *syndrome == name) {
                let step = beta(roots, (j * lanes) as i64);
                m.comment(format!(
                    "S{j} <= S{j} * {} + the beat's value.",
                    roots.field.power_name(step)
                ));
                let syndrome = m.declare(&name, gf.bits());
                let value = m.wire(format!("{name}_input"), value);
                let scaled = m.xors(&name, gf.times(syndrome, step));
                let scaled = m.wire(format!("{name}_scaled"), scaled);
                m.next(syndrome, first.select(value, scaled ^ value));
                m.show(syndrome, Radix::Element);
                if once_more { scaled } else { syndrome }
            } else {
                let squarings = j.trailing_zeros() as usize;
                let odd = j >> squarings;
                m.comment(format!("In a binary code S{j} = S{odd}^{}.", j / odd));
                let power = m.xors(&name, gf.squared(syndromes[odd - 1], squarings));
                m.wire(name, power)
            };
        syndromes.push(syndrome);
    }
    syndromes
}
