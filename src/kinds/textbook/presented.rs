//! How the commands show a textbook circuit.

use super::core::{Circuit, Textbook};
use crate::code::Code;
use crate::field::{Field, Symbol};
use crate::kind::words::{AnswerForm, Presented};
use crate::kinds::block::presented::definition;

impl Textbook {
    fn code(&self) -> Option<&Code> {
        match &self.circuit {
            Circuit::Divider { code, .. } | Circuit::Syndromes(code) | Circuit::Chien(code) => {
                Some(code)
            }
            Circuit::Multiplier { .. } => None,
        }
    }
}

impl Presented for Textbook {
    fn answer_form(&self) -> AnswerForm {
        match self.circuit {
            Circuit::Divider { .. } => AnswerForm::Polynomial("remainder"),
            Circuit::Syndromes(_) => AnswerForm::List("syndromes"),
            Circuit::Chien(_) => AnswerForm::List("sums"),
            Circuit::Multiplier { .. } => AnswerForm::Polynomial("product"),
        }
    }

    fn definition(&self) -> Option<String> {
        definition(self.code()?)
    }

    fn lookalikes(&self) -> Vec<String> {
        self.code().into_iter().flat_map(Code::lookalikes).map(|other| other.to_string()).collect()
    }

    fn field(&self) -> Option<&Field> {
        Some(self.interface.output_field())
    }

    fn element(&self, sent: Symbol) -> Symbol {
        self.code().map_or(sent, |code| code.from_wire(sent))
    }

    fn table_notes(&self, registers: &[&str], is_whole: bool) -> Vec<String> {
        let note = match &self.circuit {
            Circuit::Chien(code) => code.roots().and_then(|roots| {
                // At position n - 1 the point is beta^(1 - n), so the search starts from beta^-n.
                let order = roots.field.size() - 1;
                let start = (order - code.n() % order) * roots.step % order;
                (start != 0).then(|| {
                    format!(
                        "The code is shortened, so term j is loaded with the locator's coefficient j times a^({start}j). That skips the positions above {}.",
                        code.n() - 1
                    )
                })
            }),
            Circuit::Syndromes(_) if is_whole && registers.len() <= self.interface.shape.symbols_out => {
                Some("The result has the even syndromes too, which are squares: S(2j) = S(j)^2.".into())
            }
            _ => None,
        };
        Vec::from_iter(note)
    }
}
