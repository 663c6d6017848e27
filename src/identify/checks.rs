//! The checks that a weak code leaves out. Many codes have only words of even weight, so one parity
//! bit fits them all, and would call their double errors clean.

use itertools::Itertools;

use super::candidate::Candidate;
use crate::code::{Code, MAX_LINEAR_LENGTH};
use crate::field::{Matrix, Poly, Symbol};

/// With so many more different words than their rank, a check is there by chance once in a million times.
const SPARE_WORDS: usize = 20;

impl Candidate {
    /// Replaces a binary code that corrects nothing with the `linear` code of all that its `clean` words
    /// satisfy. Where that cannot be named or cannot be told, it only adds a remark.
    pub(crate) fn with_every_check(mut self, clean: &[Vec<Symbol>]) -> Self {
        let is_weak = |code: &Code| {
            code.is_binary()
                && code.parity() <= code.n().ilog2() as usize
                && !code.has_masks_in_turn()
        };
        let Some(code) = self.code.parse().ok().filter(is_weak) else { return self };
        let (n, field) = (code.n(), code.alphabet());
        let words = clean.iter().filter(|word| word.len() == n && n <= MAX_LINEAR_LENGTH);
        let words = words.unique().take(n + 2 * SPARE_WORDS).collect_vec();
        let mut differences =
            Matrix::from_fn(words.len(), n, |row, column| words[row][column] ^ words[0][column]);
        let pivots = differences.eliminate(0..differences.width(), field).columns;
        let rank = pivots.len();
        if rank == code.k() {
            return self;
        }
        let has_every_sum =
            words.len().is_power_of_two() && words.len().ilog2() as usize == rank && rank > 2;
        if words.len() < rank + SPARE_WORDS && !has_every_sum {
            self.remarks.push(format!(
                "It corrects nothing, and a stronger code may fit too; {} different words of one length would show that.",
                n + SPARE_WORDS
            ));
            return self;
        }

        // A column that never changes is a header or padding, and no check.
        let varies = |&column: &usize| differences.rows.iter().any(|row| row[column] == 1);
        let checks = (0..n).filter(varies).count() - rank;
        let k = pivots.last().map_or(0, |last| last + 1);
        if (k..n).filter(varies).count() > code.parity()
            && let Some(stronger) = systematic(&differences, &pivots, words[0], k)
        {
            self.remarks =
                vec![format!("{} fits too, but has only some of these checks.", self.code)];
            self.code = stronger.to_string();
        } else if checks > code.parity() {
            self.remarks.push(format!(
                "The words satisfy {} more checks than it has, so it may be a part of a stronger code.",
                checks - code.parity()
            ));
        }
        self
    }
}

/// Returns the code in which each column from `k` on is the sum of pivot columns that `reduced` shows, plus
/// the mask that makes `word` a codeword.
fn systematic(reduced: &Matrix, pivots: &[usize], word: &[Symbol], k: usize) -> Option<Code> {
    let selection = |column: usize| {
        let mut bits = vec![0; k];
        pivots.iter().zip(&reduced.rows).for_each(|(&pivot, row)| bits[pivot] = row[column]);
        bits
    };
    let checks = (k..word.len()).map(selection).collect_vec();
    let excess = |(check, &bit): (&Vec<Symbol>, &Symbol)| {
        check.iter().zip(word).fold(bit, |sum, (a, b)| sum ^ (a & b))
    };
    let mask = checks.iter().zip(&word[k..]).map(excess).collect_vec();
    let checks = checks.into_iter().map(|bits| Poly::new(bits).to_hex()).join("/");
    format!("linear:k={k},checks={checks}").parse::<Code>().ok()?.with_mask(&mask)
}
