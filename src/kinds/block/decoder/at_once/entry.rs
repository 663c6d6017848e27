//! What a syndrome says of a whole word.

use crate::netlist::{Net, wires};

pub(crate) struct ErrorPattern {
    /// The error values are all zero for a word that failed.
    pub errors: Net,
    pub corrected: Net,
    pub failed: Net,
}
wires!(ErrorPattern { errors, corrected, failed });
