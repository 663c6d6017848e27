//! How the commands show a RAM.

use super::Ram;
use crate::field::{Field, Symbol};
use crate::kind::diagnosis::Diagnosable;
use crate::kind::words::{AnswerForm, Presented};

impl Presented for Ram {
    fn answer_form(&self) -> AnswerForm {
        AnswerForm::Polynomial("message")
    }

    fn definition(&self) -> Option<String> {
        self.decoder.definition()
    }

    fn field(&self) -> Option<&Field> {
        self.decoder.field()
    }

    fn element(&self, sent: Symbol) -> Symbol {
        self.decoder.element(sent)
    }

    fn table_notes(&self, _: &[&str], _: bool) -> Vec<String> {
        vec!["Each word is stored, by a write of its message with its errors on `inject`, and is then read.".into()]
    }
}

impl Diagnosable for Ram {}
