//! Syndromes by Horner's rule, a beat at a time.

use itertools::Itertools;

use super::gf::Gf;
use super::remainder::from_wire;
use crate::code::{Code, Roots};
use crate::field::Symbol;
use crate::netlist::{Builder, Linear, Net, Radix};

/// Joining the planes at a root costs as much as evaluating this many lanes there.
const COST_OF_JOINING_PLANES: usize = 7;

pub(crate) fn roots_of(code: &Code) -> &Roots {
    code.roots().expect("the plan gives this circuit only to BCH and Reed-Solomon codes")
}

/// beta^exponent, where beta = alpha^step and the code's roots are consecutive powers of beta.
pub(crate) fn beta(roots: &Roots, exponent: i64) -> Symbol {
    let order = roots.field.size() as i64 - 1;
    roots.field.alpha_pow(exponent.rem_euclid(order) * roots.step as i64)
}

/// Whether the syndromes run from S1 in a binary code, where S(2j) = S(j)^2.
pub(crate) fn has_squares(code: &Code) -> bool {
    code.is_binary() && code.roots().is_some_and(|roots| roots.first == 1)
}

/// What each beat adds to each syndrome that needs a register, under the syndrome's name.
/// The beat's last lane counts as `x^shift`.
pub(crate) fn beat_values(
    m: &mut Builder,
    code: &Code,
    data: Net,
    shift: i64,
) -> Vec<(String, Net)> {
    let roots = roots_of(code);
    let exponents: Vec<_> = (roots.first..roots.first + roots.count)
        .filter(|j| j % 2 == 1 || !has_squares(code))
        .collect();
    let beat = Symbols { code, roots, lanes: data.split(code.symbol_bits()), shift };
    let families = conjugates(roots, &exponents);
    let saved = beat.lanes.len() * (exponents.len() - families.len());
    let values = if !code.is_binary() && saved >= COST_OF_JOINING_PLANES * exponents.len() {
        beat.by_planes(m, &families)
    } else {
        m.comment("Evaluates the beat, as a polynomial, at each root.");
        let value = |&j: &usize| beat.at(j, |lane| from_wire(code, lane));
        m.shared_xors("beat", exponents.iter().map(value).collect())
    };
    exponents.into_iter().map(|j| format!("s{j}")).zip(values).collect()
}

/// Roots that are squares of one another: each exponent, with the squarings that lead to it from
/// the first.
type RootFamily = Vec<(usize, usize)>;

fn conjugates(roots: &Roots, exponents: &[usize]) -> Vec<RootFamily> {
    let mut families: Vec<RootFamily> = Vec::new();
    for &j in exponents {
        let squarings = |first: usize| {
            let is_it =
                |&count: &usize| beta(roots, (first << count) as i64) == beta(roots, j as i64);
            (0..roots.field.degree()).find(is_it)
        };
        match families.iter_mut().find_map(|family| Some((squarings(family[0].0)?, family))) {
            Some((squarings, family)) => family.push((j, squarings)),
            None => families.push(vec![(j, 0)]),
        }
    }
    families
}

/// A beat as a polynomial, whose last lane counts as `x^shift`.
struct Symbols<'a> {
    code: &'a Code,
    roots: &'a Roots,
    lanes: Vec<Net>,
    shift: i64,
}

impl Symbols<'_> {
    /// Evaluates the beat at root j, with this coefficient for each lane.
    fn at(&self, j: usize, coefficient: impl Fn(Net) -> Linear) -> Linear {
        let gf = Gf(&self.roots.field);
        let lanes = self.lanes.iter().rev().zip(self.shift..);
        lanes.fold(Linear::zero(gf.bits()), |sum, (&lane, degree)| {
            sum + gf.times(coefficient(lane), beta(self.roots, j as i64 * degree))
        })
    }

    /// One bit of each lane makes a binary polynomial, a plane, for which p(x^2) = p(x)^2. So a
    /// plane is evaluated at one root of each family, and its logic has no wire to any other
    /// plane's.
    fn by_planes(&self, m: &mut Builder, families: &[RootFamily]) -> Vec<Net> {
        let gf = Gf(&self.roots.field);
        let plane = |bit: usize| {
            m.comment(format!("Evaluates bit {bit} of the lanes, as a polynomial, at the roots that are not squares of others."));
            let value = |family: &RootFamily| self.at(family[0].0, |lane| lane.bit(bit).into());
            let values =
                m.shared_xors(&format!("plane{bit}"), families.iter().map(value).collect());
            let name = |(value, family): (Net, &RootFamily)| {
                m.wire(format!("plane{bit}_at{}", family[0].0), value)
            };
            values.into_iter().zip(families).map(name).collect_vec()
        };
        let planes = (0..self.code.symbol_bits()).map(plane).collect_vec();
        m.comment("The beat at a root: the sum of its planes there, each times its bit's weight.");
        let join = |(index, family): (usize, &RootFamily)| {
            let value = |&(_, squarings): &(usize, usize)| {
                planes.iter().enumerate().fold(Linear::zero(gf.bits()), |sum, (bit, plane)| {
                    sum + gf
                        .times(gf.squared(plane[index], squarings), self.code.from_wire(1 << bit))
                })
            };
            let values =
                m.shared_xors(&format!("beat{}", family[0].0), family.iter().map(value).collect());
            family.iter().map(|&(j, _)| j).zip(values).collect_vec()
        };
        let values = families.iter().enumerate().flat_map(join);
        values.sorted_by_key(|&(j, _)| j).map(|(_, value)| value).collect()
    }
}

/// The syndromes, from the first root upward, a clock after the last beat.
/// With `once_more`, they are taken a step further.
pub(crate) fn accumulate(
    m: &mut Builder,
    code: &Code,
    values: &[(String, Net)],
    first: Net,
    lanes: usize,
    once_more: bool,
) -> Vec<Net> {
    let roots = roots_of(code);
    let gf = Gf(&roots.field);
    let (mut syndromes, mut registers, mut squares) = (Vec::<Net>::new(), Vec::new(), Vec::new());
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
                registers.push(syndrome);
                let result = if once_more { scaled } else { syndrome };
                m.show(result, Radix::Element);
                result
            } else {
                let squarings = j.trailing_zeros() as usize;
                let odd = j >> squarings;
                m.comment(format!("In a binary code S{j} = S{odd}^{}.", j / odd));
                let power = m.xors(&name, gf.squared(syndromes[odd - 1], squarings));
                let power = m.wire(name, power);
                squares.push(power);
                power
            };
        syndromes.push(syndrome);
    }
    m.figure("Syndromes by Horner's rule", "S", &roots.field, &registers);
    squares.into_iter().for_each(|square| m.figure_output(square));
    syndromes
}
