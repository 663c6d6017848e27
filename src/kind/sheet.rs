//! What a data sheet, or a table of clocks, asks of a kind of core.

use super::timing::Timing;
use crate::field::{Field, Symbol};

/// Each list is the bullets of a section, in Markdown.
pub(crate) trait Documented {
    /// The arguments that name the core's subject on the command line, quoted for a shell.
    fn subject(&self) -> String;

    /// Says in a sentence or two what the core is.
    fn summary(&self) -> String;

    /// A heading such as "Code", and the facts under it.
    fn facts(&self) -> (&'static str, Vec<String>);

    /// Gives those facts for a link's sheet, without advice on what the link may do itself.
    fn facts_in_link(&self) -> Vec<String> {
        self.facts().1
    }

    /// Says where each bit lies on the ports.
    fn bit_order(&self) -> Vec<String>;

    /// Gives the latency and the throughput of a core with a clock.
    fn timing(&self, timing: &Timing) -> Vec<String>;

    /// Spells out what the name left to its defaults, for `generate` to print.
    fn definition(&self) -> Option<String> {
        None
    }

    /// Gives a sentence for each standard whose code has the same sizes, and may have been meant.
    fn lookalikes(&self) -> Vec<String> {
        Vec::new()
    }

    /// The field that its registers' elements are in. Without one, their values are shown in hex.
    fn field(&self) -> Option<&Field> {
        None
    }

    /// The element that a symbol on a data port stands for.
    fn element(&self, sent: Symbol) -> Symbol {
        sent
    }

    /// Says what a reader must know to compare a table of these registers with a calculation by
    /// hand. `is_whole` is false if the table leaves some out.
    fn table_notes(&self, _registers: &[&str], _is_whole: bool) -> Vec<String> {
        Vec::new()
    }
}
