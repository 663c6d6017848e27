//! Each kind of expression as a design of its own, for the tests of the back ends.

use itertools::Itertools;
use rand::{Rng, SeedableRng};

use super::builder::Builder;
use super::design::{Budget, Netlist};
use super::expr::{Expr, Net, Op};

/// A value made of inputs a, b and c of 6 bits, and what it should be.
type Expression = (&'static str, fn(&mut Builder, [Net; 3]) -> Net, fn([u64; 3]) -> u64);

const EXPRESSIONS: &[Expression] = &[
    ("literal", |_, [a, ..]| a ^ Net::constant(6, 41), |[a, ..]| a ^ 41),
    ("wide_literal", |_, _| Net::constant(37, 0x12_3456_789A), |_| 0x12_3456_789A),
    ("named", |m, [a, ..]| a ^ m.constant("MASK", 6, 41, "A mask."), |[a, ..]| a ^ 41),
    ("one_bit", |_, [a, ..]| a.bit(4), |[a, ..]| a >> 4 & 1),
    ("slice", |_, [a, ..]| a.slice(2..5), |[a, ..]| a >> 2 & 7),
    ("inverted", |_, [a, b, _]| !(a ^ b), |[a, b, _]| !(a ^ b) & 63),
    ("conjunction", |_, [a, b, c]| a & (b | c), |[a, b, c]| a & (b | c)),
    ("disjunction", |_, [a, b, c]| a | !b & c, |[a, b, c]| a | !b & c),
    ("exclusive", |_, [a, b, c]| (a | b) ^ c, |[a, b, c]| (a | b) ^ c),
    (
        "all",
        |_, [a, b, _]| Net::new(1, Expr::Reduce(Op::And, a | b)),
        |[a, b, _]| (a | b == 63).into(),
    ),
    ("any", |_, [a, b, c]| (a & b & c).is_nonzero(), |[a, b, c]| (a & b & c != 0).into()),
    ("none", |_, [a, b, _]| !(!a & b).is_nonzero(), |[a, b, _]| (!a & b == 0).into()),
    (
        "parity",
        |_, [a, b, _]| a.parity() ^ b.parity(),
        |[a, b, _]| u64::from((a ^ b).count_ones() % 2),
    ),
    ("equal", |_, [a, b, _]| (a & b).equals(a), |[a, b, _]| (a & b == a).into()),
    (
        "unequal",
        |_, [a, b, c]| !(a | b).equals(a) & c.bit(0),
        |[a, b, c]| u64::from(a | b != a) & c,
    ),
    ("sum", |_, [a, b, c]| (a + b) ^ c, |[a, b, c]| ((a + b) % 64) ^ c),
    ("wrapped", |_, [a, b, _]| (a + b).resize(8), |[a, b, _]| (a + b) % 64),
    ("difference", |_, [a, b, c]| a - (b - c), |[a, b, c]| (a + c + 64 - b) % 64),
    ("carry", |_, [a, b, _]| (!a).widened() + b.widened(), |[a, b, _]| (!a & 63) + b),
    (
        "borrow",
        |_, [a, b, c]| (a + c).widened() - b.widened(),
        |[a, b, c]| ((a + c) % 64 + 128 - b) % 128,
    ),
    (
        "inner_carry",
        |_, [a, b, _]| (a.widened() + b.widened()).parity(),
        |[a, b, _]| u64::from((a + b).count_ones() % 2),
    ),
    ("less", |_, [a, b, c]| (a + c).is_less_than(!b), |[a, b, c]| ((a + c) % 64 < !b & 63).into()),
    (
        "behind",
        |m, [a, b, _]| m.wire("difference", a - b).top_bit(),
        |[a, b, _]| ((a + 64 - b) % 64 >= 32).into(),
    ),
    ("select", |_, [a, b, c]| c.bit(0).select(a, b), |[a, b, c]| if c & 1 == 1 { a } else { b }),
    (
        "chain",
        |_, [a, b, c]| c.bit(0).select(c.bit(1).select(a, b), c.bit(2).select(!a, c)),
        |[a, b, c]| [c, b, c, a, !a & 63, b, !a & 63, a][c as usize & 7],
    ),
    ("inner_select", |_, [a, b, c]| a + b.only_if(c.bit(0)), |[a, b, c]| (a + b * (c & 1)) % 64),
    (
        "concatenation",
        |_, [a, b, _]| Net::concat([a, Net::high(), !b]),
        |[a, b, _]| a | 64 | (!b & 63) << 7,
    ),
    (
        "inner_concatenation",
        |_, [a, b, c]| c.bit(0).select(Net::concat([b.slice(0..2), a.slice(0..4)]) + c, a),
        |[a, b, c]| if c & 1 == 1 { ((b & 3 | a << 2) + c) % 64 } else { a },
    ),
    ("counted", |_, [a, ..]| a.plus(5).minus(9), |[a, ..]| (a + 60) % 64),
    ("from_a_constant", |_, [a, ..]| Net::constant(6, 5) - a, |[a, ..]| (69 - a) % 64),
    ("wide_sum", |_, [a, ..]| a.resize(37) + Net::constant(37, 1 << 35), |[a, ..]| a + (1 << 35)),
    ("below", |_, [a, ..]| a.is_below(21), |[a, ..]| (a < 21).into()),
    ("bit_sum", |_, [a, b, c]| (a.bit(0) + b.bit(0)) & c.bit(0), |[a, b, c]| (a ^ b) & c & 1),
    (
        "bit_carry",
        |_, [a, b, _]| a.bit(0).widened() + b.bit(0).widened(),
        |[a, b, _]| a % 2 + b % 2,
    ),
    ("bit_less", |_, [a, b, _]| (!a.bit(0)).is_less_than(b.bit(0)), |[a, b, _]| a & b & 1),
    (
        "bit_equal",
        |_, [a, b, c]| a.bit(0).equals(!b.bit(0)) | c.bit(0),
        |[a, b, c]| ((a ^ b) | c) & 1,
    ),
    (
        "long",
        |_, [a, b, _]| {
            Net::sum(a.split(1).into_iter().cartesian_product(b.split(1)).map(|(a, b)| a & b))
        },
        |[a, b, _]| u64::from(a.count_ones() * b.count_ones() % 2),
    ),
];

/// The netlist has the value as the wire `now`, and as the register `later`.
pub(super) struct ExpressionTrial {
    pub name: &'static str,
    pub netlist: Netlist,
    pub width: usize,
    pub inputs: Vec<[u64; 3]>,
    pub values: Vec<u64>,
}

pub(super) fn expression_trials() -> impl Iterator<Item = ExpressionTrial> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    EXPRESSIONS.iter().map(move |&(name, build, expected)| {
        let mut width = 0;
        let netlist = Netlist::build("", Budget::default(), |m| {
            let inputs = ["a", "b", "c"].map(|name| m.input(name, 6));
            let value = build(m, inputs);
            width = value.width();
            m.output("now", value);
            let later = m.declare("later", width);
            m.next(later, value);
            m.expose(later);
        });
        let inputs: Vec<[u64; 3]> =
            (0..200).map(|_| [(); 3].map(|()| rng.random_range(0..64))).collect();
        let values = inputs.iter().copied().map(expected).collect();
        ExpressionTrial { name, netlist, width, inputs, values }
    })
}
