//! The textbook encoder of each kind of code, and its inverse.

use itertools::Itertools;

use super::differences::Differences;
use crate::code::{Code, Structure, Syndrome};
use crate::field::{Matrix, Poly, Symbol};

/// Turns n symbols, the first k being the message, into its codeword.
pub(super) fn encode(code: &Code, word: &mut [Symbol]) {
    let (field, k) = (code.alphabet(), code.k());
    let (message, parity) = word.split_at_mut(k);
    let as_polynomial = || Poly::new(message.iter().rev().map(|&s| code.from_wire(s)).collect());
    match code.structure() {
        Structure::Roots { generator, .. } | Structure::Generator(generator) => {
            // c(x) = x^(n-k) m(x) - (x^(n-k) m(x) mod g(x))
            let shifted = as_polynomial().shifted(parity.len());
            let (_, remainder) = shifted.div_rem(generator, field);
            for (degree, symbol) in parity.iter_mut().rev().enumerate() {
                *symbol = code.to_wire(field.neg(remainder.coefficient(degree)));
            }
        }
        Structure::Points(points) => {
            let message = as_polynomial();
            for (symbol, &point) in word.iter_mut().rev().zip(points) {
                *symbol = message.eval(point, field);
            }
        }
        Structure::Columns(columns) => {
            let sum = sum_of_columns(columns, message);
            for (row, bit) in parity.iter_mut().rev().enumerate() {
                *bit = (sum >> row & 1) as Symbol;
            }
        }
        Structure::Rows(linear) => {
            let codeword = linear.generator.combine_rows(message, field);
            word.copy_from_slice(&codeword);
        }
    }
}

pub(super) fn message_of(code: &Code, word: &[Symbol]) -> Vec<Symbol> {
    let (field, k) = (code.alphabet(), code.k());
    match code.structure() {
        Structure::Points(points) => {
            let values = word.iter().rev().take(k).copied().collect_vec();
            let message = Differences::new(&points[..k], field).interpolate(&values);
            message.padded(k).into_iter().rev().collect()
        }
        Structure::Rows(linear) => {
            let bits = linear.information_set.iter().map(|&index| word[index]);
            linear.recovery.combine_rows(&bits.collect_vec(), field)
        }
        _ => word[..k].to_vec(),
    }
}

/// G in transmission order and the field's own basis: row i encodes the message whose symbol i is 1.
pub(crate) fn generator_matrix(code: &Code) -> Matrix {
    let row = |i: usize| {
        let mut word = vec![0; code.n()];
        word[i] = code.to_wire(1);
        encode(code, &mut word);
        word.into_iter().map(|s| code.from_wire(s)).collect()
    };
    Matrix { rows: (0..code.k()).map(row).collect() }
}

/// The sum of the columns at which `bits` has a 1.
pub(super) fn sum_of_columns(columns: &[Syndrome], bits: &[Symbol]) -> Syndrome {
    let terms = columns.iter().zip(bits);
    terms.fold(0, |sum, (column, &bit)| sum ^ (column * Syndrome::from(bit)))
}
