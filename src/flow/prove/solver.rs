//! The ABC commands that decide whether a graph's output can go high.

use crate::flow::abc::STATELESS;
use crate::kind::proof::Cone;

/// This many nodes of decision diagrams take a few hundred MB. Past that, the next attempt gets the rest of the time.
const MOST_BDD_NODES: usize = 4_000_000;

impl Cone {
    /// Lists the commands to try in turn. A counterexample is of use only with `keeps_inputs`.
    pub(super) fn attempts(self, keeps_inputs: bool) -> Vec<String> {
        match self {
            // Decision diagrams take sums of XORs in their stride, where SAT does not end.
            // They are ten times faster without the inputs that play no part. ABC's `trim` would
            // drop those too, but with them an output that is always high. `cone` spoils their order.
            Self::Unrolled(clocks) => {
                let clean = if keeps_inputs { "" } else { "cleanup -o; " };
                let unroll = format!("frames -i -F {clocks}; orpos; {clean}");
                let by_diagram = format!("{unroll}collapse -B {MOST_BDD_NODES}; strash; iprove");
                vec![by_diagram, format!("{unroll}dsat")]
            }
            // The set of reachable states is the strongest inductive invariant. It is small
            // here, while learning one clause by clause (pdr) is slow on long counters. But pdr
            // is done in a few frames with a rule that only a part of the control bears on.
            Self::Control => {
                let reach = format!("orpos; reach -B {MOST_BDD_NODES} -F 100000000");
                vec!["pdr -F 8".into(), reach, "pdr".into(), STATELESS.into()]
            }
            Self::Cover => {
                let short_run = "bmc3 -F 64 -C 1000".into();
                [short_run].into_iter().chain(Self::Control.attempts(keeps_inputs)).collect()
            }
            Self::Datapath(clocks) => {
                let refute = format!("bmc3 -F {clocks}");
                vec!["pdr -F 6".into(), refute, "pdr".into(), STATELESS.into()]
            }
            // This is only the step. The base is decided apart.
            Self::Inductive(clocks) => vec![format!("orpos; &get; &dc2; &put; ind -F {clocks}")],
            // With the first clock unrolled, the twins are merged. That loses the counterexample.
            Self::Twins(clocks) => {
                let merge = (!keeps_inputs).then(|| "tempor -F 1; scorr; pdr -F 4".into());
                merge.into_iter().chain(Self::Datapath(clocks).attempts(keeps_inputs)).collect()
            }
        }
    }

    /// Gives the command that decides the first clocks of an induction.
    pub(super) fn base(self) -> Option<String> {
        let Self::Inductive(clocks) = self else { return None };
        Some(format!("frames -i -F {clocks}; orpos; dc2; dsat"))
    }

    /// Returns the command that writes a counterexample to `found.txt`.
    pub(super) fn write_inputs(self) -> &'static str {
        match self {
            Self::Unrolled(_) => "write_cex found.txt",
            _ => "write_cex -a found.txt",
        }
    }
}
