//! What a data sheet says of a link's core.

use super::core::LinkCore;

use crate::kind::sheet::Documented;
use crate::kind::{Kind, Timing};
use crate::shell::shell_word;

impl Documented for LinkCore {
    fn subject(&self) -> String {
        shell_word(&self.link)
    }

    fn summary(&self) -> String {
        let job = if self.is_receiver { "Receiver" } else { "Transmitter" };
        format!("{job} for {}.", self.link)
    }

    fn facts(&self) -> (&'static str, Vec<String>) {
        let facts = |core: &dyn Kind| [vec![core.summary()], core.facts_in_link()].concat();
        ("Stages", self.cores().flat_map(facts).collect())
    }

    fn bit_order(&self) -> Vec<String> {
        let mut lines = self.anchor.bit_order();
        lines.push(
            "A scrambler takes a packet's symbols in their order, each top bit first.".into(),
        );
        lines
    }

    fn timing(&self, timing: &Timing) -> Vec<String> {
        let mut lines = self.anchor.timing(timing);
        let inputs = (!self.before.is_empty())
            .then_some("`s_axis_tdata` passes logic before its first register.");
        let outputs = (!self.after.is_empty())
            .then_some("`m_axis_tdata` passes logic after its last register.");
        lines.extend(
            inputs
                .into_iter()
                .chain(outputs)
                .map(|line| format!("A scrambler takes no clock, so {line}")),
        );
        lines
    }
}
