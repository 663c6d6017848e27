//! How the commands show a link's core, which is much as they show its anchor.

use super::core::LinkCore;
use crate::field::{Field, Symbol};
use crate::kind::diagnosis::Diagnosable;
use crate::kind::stage::AnyLength;
use crate::kind::words::Presented;

impl Presented for LinkCore {
    /// A link's bytes give their top bit first, whatever order a CRC inside it divides them in.
    fn packets(&self) -> AnyLength {
        AnyLength { is_lowest_first: false, ..self.anchor.packets() }
    }

    fn definition(&self) -> Option<String> {
        self.anchor.definition()
    }

    fn lookalikes(&self) -> Vec<String> {
        self.anchor.lookalikes()
    }

    fn field(&self) -> Option<&Field> {
        self.anchor.field()
    }

    fn element(&self, sent: Symbol) -> Symbol {
        self.anchor.element(sent)
    }

    fn table_notes(&self, registers: &[&str], is_whole: bool) -> Vec<String> {
        self.anchor.table_notes(registers, is_whole)
    }
}

impl Diagnosable for LinkCore {}
