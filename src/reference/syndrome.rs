//! The syndrome that a whole-word decoder or a RAM shows on its port.

use super::checks::Checks;
use crate::code::Code;
use crate::field::{Poly, Symbol};

pub(crate) struct SyndromeFormer {
    mask: Vec<Symbol>,
    form: SyndromeForm,
}

enum SyndromeForm {
    /// A binary code's is the sum of the columns of H at the word's ones.
    Columns(Vec<Vec<bool>>),
    /// A Reed-Solomon code's is S(x) times the locator of the symbols that are not sent, less the
    /// lowest terms, which alone depend on those symbols.
    Roots(Checks, Poly),
}

impl SyndromeFormer {
    pub fn new(code: &Code) -> Self {
        let form = if code.is_binary() {
            SyndromeForm::Columns(code.check_columns())
        } else {
            let checks = Checks::new(&code.mother());
            let unsent = checks.locators[..code.layers().punctured].iter().copied();
            let unsent = Poly::locating(unsent, code.field());
            SyndromeForm::Roots(checks, unsent)
        };
        Self { mask: code.whole_mask(), form }
    }

    /// Takes a word as it is sent. The port's lowest symbol is first.
    pub fn of(&self, word: &[Symbol]) -> Vec<Symbol> {
        let mut word: Vec<_> =
            word.iter().zip(&self.mask).map(|(sent, mask)| sent ^ mask).collect();
        match &self.form {
            SyndromeForm::Columns(columns) => {
                let ones = || columns.iter().zip(&word).filter(|&(_, &bit)| bit == 1);
                let sum = |row| ones().fold(0, |sum, (column, _)| sum ^ Symbol::from(column[row]));
                (0..columns[0].len()).map(sum).collect()
            }
            SyndromeForm::Roots(checks, unsent) => {
                word.resize(checks.code.n(), 0);
                let syndromes = checks.syndromes(&checks.lift(&word));
                let product = |run: &[Symbol]| {
                    let terms = run.iter().rev().zip(unsent.coefficients());
                    terms.fold(0, |sum, (&a, &b)| sum ^ checks.field().mul(a, b))
                };
                syndromes.windows(unsent.degree() + 1).map(product).collect()
            }
        }
    }
}
