//! The logic of a combinational encoder and decoder, in parts, for a core that puts registers between them.

use super::decoder::at_once;
use super::{BlockCore, encoder};
use crate::netlist::{Builder, Net};

/// It wraps the decoder. In every value the first symbol is lowest.
pub(crate) struct WholeWord<'a>(pub &'a BlockCore);

impl WholeWord<'_> {
    /// The codeword has no mask, so it is linear in the message.
    pub fn codeword(&self, m: &mut Builder, message: Net) -> Net {
        encoder::unmasked_codeword(m, &self.0.code, message)
    }

    /// Takes a word with its mask, and gives the syndrome that [`errors`](Self::errors) takes.
    pub fn syndrome(&self, m: &mut Builder, word: Net) -> Net {
        at_once::syndrome(m, &self.0.plan(), word)
    }

    /// Turns that syndrome into the one that a port shows.
    pub fn standard_syndrome(&self, m: &mut Builder, syndrome: Net) -> Net {
        at_once::standard_syndrome(m, &self.0.plan(), syndrome)
    }

    /// Takes a word with its mask.
    pub fn message(&self, m: &mut Builder, word: Net) -> Net {
        at_once::message(m, &self.0.code, word)
    }

    /// Gives what is to be added to that message, the count of errors, and whether the word fails.
    pub fn errors(&self, m: &mut Builder, syndrome: Net) -> [Net; 3] {
        let plan = self.0.plan();
        let found = at_once::look_up(m, &plan, syndrome, Net::zero(plan.code.n()));
        let count = found.corrected.resize(plan.shape.status_bits - 1);
        [at_once::information(m, plan.code, found.errors), count, found.failed]
    }
}
