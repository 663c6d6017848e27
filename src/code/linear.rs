//! Binary linear codes, from the rows of a generator matrix.

use std::sync::OnceLock;

use itertools::Itertools;

use super::sizes::check_sizes;
use super::{Basis, Definition, Family, LinearCode, Structure};
use crate::error::{Result, bail};
use crate::field::syntax::{Arguments, quoted};
use crate::field::{Field, Matrix, Symbol};

const MAX_LINEAR_LENGTH: usize = 1024;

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
