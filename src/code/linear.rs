//! Binary linear codes, from the rows of a generator matrix.

use std::sync::OnceLock;

use itertools::Itertools;

use super::name::check_sizes;
use super::{Basis, Definition, Family, Structure};
use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};
use crate::field::{Field, Matrix, Symbol};

const MAX_LINEAR_LENGTH: usize = 1024;

/// G as it was given, and what elimination makes of it. Columns are in transmission order.
pub(crate) struct LinearCode {
    pub generator: Matrix,
    pub check: Matrix,
    /// The k indices that determine a codeword.
    pub information_set: Vec<usize>,
    /// The bits at those indices, times this matrix, are the message.
    pub recovery: Matrix,
}

pub(super) fn define(arguments: &Arguments) -> Result<Definition> {
    let [text] = arguments.values[..] else {
        bail!("give the rows of G with / between them, as in linear:101010/010101");
    };
    let generator = parse_rows(text)?;
    let (n, k) = (generator.width(), generator.height());
    check_sizes(n, k)?;
    if n > MAX_LINEAR_LENGTH {
        bail!("n = {n} is above the limit of {MAX_LINEAR_LENGTH} for linear");
    }
    let alphabet = Field::binary(1);
    let code = LinearCode::new(generator, &alphabet)?;
    let row_texts = code.generator.rows.iter().map(|row| row.iter().join(""));
    Ok(Definition {
        name: format!("linear:{}", row_texts.format("/")),
        family: Family::Linear,
        n,
        k,
        distance: OnceLock::new(),
        basis: Basis::Conventional,
        alphabet,
        structure: Structure::Rows(code),
    })
}

fn parse_rows(text: &str) -> Result<Matrix> {
    let mut rows: Vec<Vec<Symbol>> = Vec::new();
    for (row, number) in text.split('/').map(str::trim).zip(1..) {
        if row.is_empty() || row.contains(|digit| digit != '0' && digit != '1') {
            bail!("row {number} is {}, not a string of 0 and 1", quoted(row));
        }
        if let Some(first) = rows.first().filter(|first| first.len() != row.len()) {
            bail!("row {number} has {} bits, but row 1 has {}", row.len(), first.len());
        }
        rows.push(row.bytes().map(|digit| Symbol::from(digit - b'0')).collect());
    }
    Ok(Matrix { rows })
}

impl LinearCode {
    fn new(generator: Matrix, field: &Field) -> Result<Self> {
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

    pub(super) fn check_columns(&self) -> Vec<Vec<bool>> {
        let column = |j| self.check.rows.iter().rev().map(move |row| row[j] == 1);
        (0..self.check.width()).map(|j| column(j).collect()).collect()
    }
}
