//! A generator matrix, and the check matrix that follows from it.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::field::{Field, Matrix, Symbol};

/// G as it was given, and what elimination makes of it. Columns are in transmission order.
pub(crate) struct LinearCode {
    pub generator: Matrix,
    pub check: Matrix,
    /// The k indices that determine a codeword.
    pub information_set: Vec<usize>,
    /// The bits at those indices, times this matrix, are the message.
    pub recovery: Matrix,
}

impl LinearCode {
    pub(super) fn new(generator: Matrix, field: &Field) -> Result<Self> {
        let (n, k) = (generator.width(), generator.height());
        // Eliminating [G | I] leaves the row operations on the right.
        let mut both = Matrix::from_fn(k, n + k, |i, j| match j.checked_sub(n) {
            None => generator.rows[i][j],
            Some(j) => Symbol::from(i == j),
        });
        // Unit columns go first, so that a systematic code keeps its message bits.
        let is_unit = |&j: &usize| generator.rows.iter().filter(|row| row[j] == 1).count() == 1;
        let candidates = (0..n).sorted_by_cached_key(|j| !is_unit(j));
        let information_set = both.eliminate(candidates, field).columns;
        if let Some(zero_row) = both.rows.get(information_set.len()) {
            let rows = zero_row[n..].iter().positions(|&used| used == 1);
            bail!(
                "the rows of G must be independent, but row {} is zero; remove one",
                rows.map(|row| row + 1).join(" + row ")
            );
        }
        let reduced = Matrix::from_fn(k, n, |i, j| both.rows[i][j]);
        Ok(Self {
            check: reduced.null_space(&information_set, field),
            recovery: Matrix::from_fn(k, k, |i, j| both.rows[i][n + j]),
            information_set,
            generator,
        })
    }

    /// It is linear in the word, which need not be a codeword.
    pub fn message_of(&self, word: &[Symbol], field: &Field) -> Vec<Symbol> {
        let bits = self.information_set.iter().map(|&index| word[index]).collect_vec();
        self.recovery.combine_rows(&bits, field)
    }

    pub(super) fn check_columns(&self) -> Vec<Vec<bool>> {
        let column = |j| self.check.rows.iter().rev().map(move |row| row[j] == 1);
        (0..self.check.width()).map(|j| column(j).collect()).collect()
    }
}
