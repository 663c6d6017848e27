//! How the commands show a block code's core.

use super::BlockCore;
use crate::code::Code;
use crate::field::{Field, Symbol};
use crate::kind::words::{AnswerForm, Presented};
use itertools::Itertools;

impl Presented for BlockCore {
    fn answer_form(&self) -> AnswerForm {
        self.interface.error_beat.map_or(AnswerForm::Polynomial("codeword"), AnswerForm::Errors)
    }

    fn padding(&self) -> Symbol {
        self.code.has_erased_mask().into()
    }

    fn definition(&self) -> Option<String> {
        definition(&self.code).filter(|_| self.modes.len() == 1)
    }

    fn lookalikes(&self) -> Vec<String> {
        let named = self.modes.iter().filter(|_| self.code.mode_set().is_none());
        named.flat_map(|code| code.lookalikes()).map(|other| other.to_string()).collect()
    }

    fn field(&self) -> Option<&Field> {
        Some(self.code.field())
    }

    fn element(&self, sent: Symbol) -> Symbol {
        self.code.from_wire(sent)
    }

    fn table_notes(&self, registers: &[&str], _: bool) -> Vec<String> {
        if registers.contains(&"term0") {
            return vec!["The terms may be scaled, since the solver does not divide. Their roots and error values are those found by hand.".into()];
        }
        let shifting = ["remainder", "syndrome"]
            .into_iter()
            .filter(|name| registers.contains(name))
            .join(" and ");
        let note = format!("Element 0 is on the left in {shifting}, as a shift register is drawn.");
        Vec::from_iter((!shifting.is_empty()).then_some(note))
    }
}

pub(crate) fn definition(code: &Code) -> Option<String> {
    let (name, bits) = (code.family_name(), code.symbol_bits());
    (!code.is_binary()).then(|| format!("The code is {name}, with {bits}-bit symbols."))
}
