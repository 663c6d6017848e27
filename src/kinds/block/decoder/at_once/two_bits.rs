//! The closed form of a binary BCH code that corrects two errors.
//!
//! With D = S1^3 + S3, the locators X of the errors solve S1 X^2 + S1^2 X = D. At each position X
//! is a constant, so the left side is a sum of bits of S1, and the cube is the only multiplication.

use itertools::Itertools;

use super::entry::ErrorPattern;
use crate::circuit::gf::Gf;
use crate::circuit::mask;
use crate::circuit::syndrome::{beta, roots_of};
use crate::code::Code;
use crate::field::{Field, Matrix};
use crate::netlist::{Builder, Linear, Net};

/// The exponent of beta in the locator of each bit but an extended code's last.
/// It is 0 in the middle, since the powers near 1 have the fewest terms.
fn positions(code: &Code) -> impl Iterator<Item = i64> {
    let n = code.mother().n() as i64;
    (0..n).map(move |index| n / 2 - index)
}

/// An added parity bit, or the root 1, gives every codeword even weight.
fn has_even_words(code: &Code) -> bool {
    code.layers().is_extended || roots_of(code).first == 0
}

/// What each bit of the word adds to S1, to S3, and then to the parity if that must be even.
fn columns(code: &Code) -> Vec<Vec<bool>> {
    let (roots, bits) = (roots_of(code), code.field().degree());
    let column = |[s1, s3]: [u16; 2]| {
        let bits_of = |sum: u16| (0..bits).map(move |bit| sum >> bit & 1 == 1);
        bits_of(s1).chain(bits_of(s3)).chain(has_even_words(code).then_some(true)).collect_vec()
    };
    let powers = positions(code).map(|position| [1, 3].map(|j| beta(roots, j * position)));
    powers.pad_using(code.n(), |_| [0, 0]).map(column).collect()
}

/// Turns those sums into H times the word. Both vanish on just the codewords, so one is linear in the other.
pub(super) fn standard(m: &mut Builder, code: &Code, syndromes: Net) -> Net {
    let both = columns(code)
        .into_iter()
        .zip(code.check_columns())
        .map(|(own, of_h)| [own, of_h].concat())
        .collect_vec();
    let mut pairs = Matrix::from_fn(code.n(), both[0].len(), |bit, row| both[bit][row].into());
    let pivots = pairs.eliminate(0..syndromes.width(), &Field::binary(1)).columns;
    let chosen = Linear::from(Net::concat(pivots.iter().map(|&bit| syndromes.bit(bit))));
    m.xors(
        "standard",
        chosen
            .transform(code.parity(), |row, pivot| pairs.rows[pivot][syndromes.width() + row] == 1),
    )
}

pub(super) fn syndromes(m: &mut Builder, code: &Code, word: Net) -> Net {
    let (roots, columns) = (roots_of(code), columns(code));
    let parity = if has_even_words(code) { ", then the word's parity" } else { "" };
    m.comment(format!(
        "S1 and S3{parity}. Bit j of the word has the locator X = {}^({} - j).",
        if roots.step == 1 { "a".into() } else { format!("(a^{})", roots.step) },
        code.mother().n() / 2
    ));
    let sums = Linear::from(word).transform(columns[0].len(), |row, column| columns[column][row]);
    m.xors("syndrome", sums) ^ mask::syndrome(&code.whole_mask(), &columns)
}

pub(super) fn solve(m: &mut Builder, code: &Code, syndromes: Net) -> ErrorPattern {
    let (roots, gf) = (roots_of(code), Gf(code.field()));
    let [s1, s3] = [("s1", 0), ("s3", 1)].map(|(name, place)| {
        m.wire(name, syndromes.slice(place * gf.bits()..(place + 1) * gf.bits()))
    });
    m.comment("D = S1^3 + S3, which is zero for one error or none.");
    let square = m.xors("s1_squared", gf.squared(s1, 1));
    let square = m.wire("s1_squared", square);
    let cube = gf.multiply(m, "s1_cubed", s1, square);
    let d = m.wire("d", cube ^ s3);

    m.comment("A position is a root if S1 X^2 + S1^2 X = D.");
    let left_side = |position: i64| {
        gf.times(s1, beta(roots, 2 * position)) + gf.times(gf.squared(s1, 1), beta(roots, position))
    };
    let sides = m.shared_xors("side", positions(code).map(left_side).collect());
    let is_root = m.wire("is_root", Net::concat(sides.into_iter().map(|side| side.equals(d))));

    m.comment(
        "There are at most two roots. One error must give one inside the word, and two errors two.",
    );
    let (is_single, has_errors) =
        (m.wire("at_most_one", d.is_zero()), m.wire("has_errors", s1.is_nonzero()));
    let one = m.wire("one_error", has_errors & is_single & is_root.is_nonzero());
    let is_even = !Net::sum(is_root.split(1));
    let two = m.wire("two_errors", has_errors & !is_single & is_root.is_nonzero() & is_even);
    let none = m.wire("no_error", !has_errors & is_single);

    let is_odd = syndromes.top_bit();
    let (last_bit, [none, one, two], in_mother) =
        match (code.layers().is_extended, has_even_words(code)) {
            (true, _) => {
                m.comment(
                "Where the parity disagrees with the count of errors, the last bit is wrong too.",
            );
                let counts = [none & !is_odd, (none | one) & is_odd, (one | two) & !is_odd];
                ((none & is_odd) | (one & !is_odd), counts, one | (two & !is_odd))
            }
            (false, true) => {
                m.comment("The parity must agree with the count of errors.");
                (
                    Net::zero(0),
                    [none & !is_odd, one & is_odd, two & !is_odd],
                    is_odd.select(one, two),
                )
            }
            (false, false) => (Net::zero(0), [none, one, two], one | two),
        };
    let in_mother = m.wire("roots_are_errors", in_mother);
    let corrected = m.wire("weight", Net::concat([one, two]));
    ErrorPattern {
        errors: m.wire("pattern", Net::concat([is_root.only_if(in_mother), last_bit])),
        corrected,
        failed: m.wire("uncorrectable", !none & corrected.is_zero()),
    }
}
