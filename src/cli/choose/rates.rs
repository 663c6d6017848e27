//! The error rates of a bounded-distance decoder on a binary symmetric channel.
//!
//! Each is a sum of positive terms, which are worked out as logarithms. So a rate of 1e-30 is as exact as one of 0.1.

use std::f64::consts::LN_2;

use statrs::function::factorial::ln_binomial;

use crate::code::{Code, Family};
use crate::reference::properties::weight_distribution;

/// Counting a binary code's weights takes two to the power of its smaller dimension.
const MOST_LISTED_BITS: usize = 22;

/// A number of errors whose chance is below this share of the word error rate adds nothing that is printed.
const NEGLIGIBLE: f64 = 1e-9;

pub(super) struct Rates {
    /// The chance that a word is wrong and is not flagged.
    pub miscorrection: f64,
    /// The share of the decoded codeword's bits that are wrong. A word that is flagged comes out unchanged.
    pub bit: f64,
    /// Otherwise the code's weights were taken to be binomial, or all the values of a wrong symbol to be equally likely.
    pub is_exact: bool,
}

fn ln_choose(n: usize, k: usize) -> f64 {
    ln_binomial(n as u64, k as u64)
}

/// Gives the chance of each number of wrong symbols from t + 1 up.
fn beyond_reach(code: &Code, p: f64) -> impl Iterator<Item = (usize, f64)> {
    let (n, ln_right) = (code.n(), code.symbol_bits() as f64 * (-p).ln_1p());
    let ln_wrong = (-ln_right.exp_m1()).ln();
    (code.t() + 1..=n).map(move |i| {
        (i, (ln_choose(n, i) + i as f64 * ln_wrong + (n - i) as f64 * ln_right).exp())
    })
}

/// Gives the chance that a word has more errors than the code corrects.
pub(super) fn word_error_rate(code: &Code, p: f64) -> f64 {
    beyond_reach(code, p).map(|(_, chance)| chance).sum()
}

/// Gives the logarithm of the number of codewords of each weight up to `most`, and whether those are the true ones.
fn ln_weights(code: &Code, most: usize) -> (Vec<f64>, bool) {
    let (n, d, q) = (code.n(), code.distance(), code.alphabet().size() as f64);
    let each = |count: &dyn Fn(usize) -> f64| {
        (0..=most).map(|w| if w < d { f64::NEG_INFINITY } else { count(w) }).collect()
    };
    if code.family() == Family::ReedSolomon {
        // A_w = C(n, w) (q - 1) q^(w - d) sum of (-1)^j C(w - 1, j) q^-j. As w < q, the terms fall at once.
        let sum = |w: usize| {
            let terms = (0..=w - d).scan(1.0, |term, j| {
                Some(std::mem::replace(term, -*term * (w - 1 - j) as f64 / ((j + 1) as f64 * q)))
            });
            terms.take_while(|term| *term != 0.0).sum::<f64>()
        };
        return (
            each(&|w| ln_choose(n, w) + (q - 1.0).ln() + (w - d) as f64 * q.ln() + sum(w).ln()),
            true,
        );
    }
    if let Some(counts) = (code.k().min(code.parity()) <= MOST_LISTED_BITS)
        .then(|| weight_distribution(code))
        .flatten()
    {
        let ln = |w: usize| {
            let spare = counts[w].bits().saturating_sub(64);
            (u64::try_from(&counts[w] >> spare).unwrap_or(u64::MAX) as f64).ln()
                + spare as f64 * LN_2
        };
        return (each(&ln), true);
    }
    // A code of even distance here has an overall parity check, and so has only even weights.
    let share = |w: usize| match (d % 2, w % 2) {
        (1, _) => 0.0,
        (_, 0) => LN_2,
        _ => f64::NEG_INFINITY,
    };
    (each(&|w| ln_choose(n, w) - code.parity() as f64 * LN_2 + share(w)), false)
}

/// A word with i errors is miscorrected if it lies within t of a codeword of weight w. To get there the decoder
/// `adds` some symbols to the error, `removes` some from it and `alters` some, so that w = i + adds - removes.
pub(super) fn rates(code: &Code, p: f64) -> Rates {
    let (n, t, q) = (code.n(), code.t(), code.alphabet().size() as f64);
    let (bits, floor) = (code.symbol_bits() as f64, NEGLIGIBLE * word_error_rate(code, p));
    // The fewest errors that can be miscorrected always count, however rare they are.
    let counts = |&(i, chance): &(usize, f64)| chance > floor || i <= code.distance() - t + 1;
    let errors: Vec<_> = beyond_reach(code, p).filter(counts).collect();
    let (weights, has_true_weights) =
        ln_weights(code, errors.last().map_or(0, |&(i, _)| (i + t).min(n)));
    // These are the wrong bits of a symbol that the channel has hit, and of one that the decoder has made wrong.
    let (of_noise, of_decoder) =
        (bits * p / -(bits * (-p).ln_1p()).exp_m1(), bits * q / (2.0 * (q - 1.0)));
    let (mut miscorrection, mut wrong_bits) = (0.0, 0.0);
    for (i, chance) in errors {
        let ln_patterns = ln_choose(n, i) + i as f64 * (q - 1.0).ln();
        wrong_bits += chance * i as f64 * of_noise;
        for (adds, removes) in
            (0..=t.min(n - i)).flat_map(|adds| (0..=t - adds).map(move |removes| (adds, removes)))
        {
            let (w, kept) = (i + adds - removes, i - removes);
            let ln_words = weights[w]
                + ln_choose(w, adds)
                + ln_choose(n - w, removes)
                + removes as f64 * (q - 1.0).ln();
            let mut share = (ln_words - ln_patterns).exp();
            for alters in 0..=kept.min(t - adds - removes) {
                let more_bits =
                    (adds + alters) as f64 * of_decoder - (removes + alters) as f64 * of_noise;
                miscorrection += chance * share;
                wrong_bits += chance * share * more_bits;
                share *= (kept - alters) as f64 / (alters + 1) as f64 * (q - 2.0);
            }
        }
    }
    Rates {
        miscorrection,
        bit: wrong_bits / (n as f64 * bits),
        is_exact: has_true_weights && code.is_binary(),
    }
}

#[cfg(test)]
mod tests {
    use super::{rates, word_error_rate};
    use crate::code::Code;
    use crate::field::Symbol;
    use crate::reference::Reference;

    /// Decodes every pattern of errors. It gives the rates of word errors, of miscorrections and of bit errors.
    fn by_listing(code: &Code, p: f64) -> [f64; 3] {
        let (reference, bits) = (Reference::new(code).unwrap(), code.symbol_bits());
        let (all, mut sums) = (code.n() * bits, [0.0; 3]);
        for pattern in 0..1_u32 << all {
            let flips = pattern.count_ones() as i32;
            let chance = p.powi(flips) * (1.0 - p).powi(all as i32 - flips);
            let mut word: Vec<_> =
                (0..code.n()).map(|i| (pattern >> (i * bits)) as Symbol % (1 << bits)).collect();
            let failed = reference.correct_in_place(&mut word, &[]).is_none();
            let wrong: u32 = word.iter().map(|symbol| symbol.count_ones()).sum();
            sums[0] += chance * f64::from(u8::from(wrong > 0));
            sums[1] += chance * f64::from(u8::from(wrong > 0 && !failed));
            sums[2] += chance * f64::from(wrong) / all as f64;
        }
        sums
    }

    #[test]
    fn the_sums_equal_a_listing_of_every_pattern_however_rare_errors_are() {
        for name in ["hamming:7,4", "secded:13,8", "bch:15,5", "bch:14,6", "bch:15,6,extend=1"] {
            let code: Code = name.parse().unwrap();
            for p in [0.3, 1e-2, 1e-9, 1e-16] {
                let got = rates(&code, p);
                let got = [word_error_rate(&code, p), got.miscorrection, got.bit];
                for (got, due) in got.into_iter().zip(by_listing(&code, p)) {
                    assert!((got / due - 1.0).abs() < 1e-7, "{name} at {p}: {got} and {due}");
                }
            }
        }
    }

    /// At p = 1/2 every value of a wrong symbol is as likely as any other, which is what the sums take.
    #[test]
    fn so_do_those_of_a_reed_solomon_code_where_all_errors_are_alike() {
        for name in ["rs:6,2,m=3", "rs:5,3,m=3", "rs:4,2,m=4"] {
            let code: Code = name.parse().unwrap();
            let (got, due) = (rates(&code, 0.5), by_listing(&code, 0.5));
            assert!(
                (got.miscorrection / due[1] - 1.0).abs() < 1e-9
                    && (got.bit / due[2] - 1.0).abs() < 1e-9,
                "{name}"
            );
            assert!(
                (word_error_rate(&code, 1e-12) / by_listing(&code, 1e-12)[0] - 1.0).abs() < 1e-9,
                "{name}"
            );
        }
    }
}
