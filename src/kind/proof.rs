//! What the proofs ask of a kind of core.

use std::rc::Rc;

use super::timing::Timing;
use crate::error::Result;
use crate::interface::{Interface, Role};

pub(crate) trait Provable {
    /// States what the core does with its data. The rules of the handshake are added to these.
    fn properties(&self, target: &UnderProof) -> Result<Vec<Property>>;

    /// Names the data port that someone else's core may have only some elements of. A core of such
    /// a kind may also lack any of its other ports, so its properties must ask which it has.
    fn partial_port(&self) -> Option<Role> {
        None
    }
}

/// The module that is to be proved. A property takes nothing else from the circuit.
#[derive(Clone, Copy)]
pub(crate) struct UnderProof<'a> {
    /// It lists just the ports that the module has.
    pub interface: &'a Interface,
    /// The module may be faster than this.
    pub timing: Timing,
    /// For each element of the partial port, this says if the module has it. It may be empty if it has all.
    pub wired: &'a [bool],
}

pub(crate) struct Property {
    pub name: String,
    /// A sentence or two that say exactly what is claimed.
    pub claim: String,
    pub method: Method,
    /// A claim about the wiring alone has none.
    pub checker: Option<FormalChecker>,
}

/// A Verilog module named `properties` that holds the core and watches it. The solver chooses its inputs.
pub(crate) struct FormalChecker {
    pub verilog: Rc<str>,
    /// The output that must never be high.
    pub violation: Goal,
    /// An output that must be able to go high, or the claim would be vacuous.
    pub cover: Goal,
    /// Other modules with an output each, which are quicker to decide. If those all stay low, so does `violation`.
    pub lemmas: Vec<(Rc<str>, Goal)>,
}

/// The name of a checker's output, and what it takes to solve for it.
pub(crate) type Goal = (&'static str, Cone);

/// How far a proof reaches.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr, strum::EnumTryAs)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Method {
    /// It covers all inputs of a core with no state.
    Combinational,
    /// It covers this many clocks, of which the first is a reset from any state.
    Bounded(usize),
    /// It covers all time.
    Induction,
    /// It follows from the wiring.
    Structural,
}

/// The kind of logic in an output's cone of influence. No one solver is good at all of them.
#[derive(Clone, Copy)]
pub(crate) enum Cone {
    /// The arithmetic of this many clocks.
    Unrolled(usize),
    /// Counters and flags alone, for all time.
    Control,
    /// The same, where a run is expected to raise it. The datapath may bear on when that is.
    Cover,
    /// The whole core, for all time. A violation would show within about this many clocks.
    Datapath(usize),
    /// A datapath whose registers each have a twin in the checker, from the second clock on.
    Twins(usize),
    /// A lemma that follows from its having held on fewer than so many clocks running.
    Inductive(usize),
}

impl Property {
    /// Makes a claim for all time.
    pub fn inductive(name: &str, claim: String, verilog: Rc<str>, goals: [Goal; 2]) -> Self {
        let [violation, cover] = goals;
        let checker = Some(FormalChecker { verilog, violation, cover, lemmas: Vec::new() });
        Self { name: name.into(), claim, method: Method::Induction, checker }
    }

    /// Makes a claim for so many clocks. `outputs` names the violation and the cover.
    pub fn bounded(
        name: &str,
        claim: String,
        verilog: String,
        outputs: [&'static str; 2],
        clocks: usize,
    ) -> Self {
        let goals = outputs.map(|output| (output, Cone::Unrolled(clocks)));
        Self {
            method: Method::Bounded(clocks),
            ..Self::inductive(name, claim, verilog.into(), goals)
        }
    }

    /// Marks a bounded claim as one about a core with no state, for which it covers all inputs.
    pub fn combinational(self) -> Self {
        Self { method: Method::Combinational, ..self }
    }
}
