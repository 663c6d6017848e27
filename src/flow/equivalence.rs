//! Asks ABC whether a faulty core can ever differ from the good one at its ports.

use std::time::Duration;

use itertools::Itertools;

use super::abc::{Abc, AbcAnswer, STATELESS};
use super::tool::Workspace;
use crate::error::Result;
use crate::interface::Role;
use crate::kind::Core;
use crate::netlist::SignalId;
use crate::sim::Gates;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Equivalence {
    /// Some sequence of inputs shows a difference.
    Differs,
    Undecided,
    /// Proved: no sequence of inputs does, from a power-up state of zeros and one clock of reset.
    Same,
}

pub(crate) fn compare(
    core: &Core,
    good: &Gates,
    faulty: &Gates,
    limit: Duration,
) -> Result<Equivalence> {
    // Most harmless faults never even reach a register, which is far easier to prove.
    if decide(miter(core, good, faulty, true), limit / 2)? == Equivalence::Same {
        return Ok(Equivalence::Same);
    }
    decide(miter(core, good, faulty, false), limit / 2)
}

fn decide(miter: String, limit: Duration) -> Result<Equivalence> {
    let workspace = Workspace::new()?;
    workspace.put("miter.blif", miter)?;
    for solver in ["pdr", STATELESS] {
        let solve = format!("strash; scleanup; scorr; dc2; {solver}");
        match Abc::find()?.solve(&workspace, ["read_blif miter.blif", &solve, ""], limit)? {
            AbcAnswer::CanRise => return Ok(Equivalence::Differs),
            AbcAnswer::StaysLow => return Ok(Equivalence::Same),
            AbcAnswer::TimedOut => break,
            AbcAnswer::GaveUp => {}
        }
    }
    Ok(Equivalence::Undecided)
}

/// Puts both cores on the same inputs. The one output is high when a port that matters differs.
/// With `shared_state`, the faulty logic reads the good core's registers, and what it
/// would store in them must not differ either.
fn miter(core: &Core, good: &Gates, faulty: &Gates, shared_state: bool) -> String {
    let netlist = &core.netlist;
    let pin = |signal: SignalId, bit: usize| format!("{}_{bit}", netlist.signals[signal].name);
    let input = |signal, bit| {
        if Some(signal) == core.pin(Role::Reset) { "reset".into() } else { pin(signal, bit) }
    };
    let pins = netlist
        .inputs()
        .flat_map(|signal| (0..netlist.signals[signal].width).map(move |bit| pin(signal, bit)));
    let mut text = format!(".model miter\n.inputs {}\n.outputs differs\n", pins.format(" "));
    text += ".names one\n1\n.latch one started 0\n";
    text += &format!(".names started {}_0 reset\n0- 1\n-1 1\n", Role::Reset.name());
    text += &good.blif("good", input);
    let mut compared = Vec::new();
    for line in faulty.blif("faulty", input).lines() {
        match line.split(' ').collect_vec()[..] {
            [".latch", next, state, _] if shared_state => {
                text += &format!(".names {} {state}\n1 1\n", state.replace("faulty", "good"));
                compared.push((Vec::new(), next.replace("faulty", "good"), next.to_string()));
            }
            _ => text += &format!("{line}\n"),
        }
    }

    let level = |&role: &Role| core.pin(role).map(|pin| good.blif_nets("good", pin).remove(0));
    for (port, pin) in core.pins().filter(|(port, _)| !port.is_input) {
        let conditions = std::iter::once("started".into())
            .chain(port.matters_with.iter().filter_map(level))
            .collect_vec();
        let pairs = good.blif_nets("good", pin).into_iter().zip(faulty.blif_nets("faulty", pin));
        compared.extend(pairs.map(|(a, b)| (conditions.clone(), a, b)));
    }
    for (index, (conditions, a, b)) in compared.iter().enumerate() {
        let all_hold = "1".repeat(conditions.len());
        text += &format!(
            ".names {} {a} {b} differs{index}\n{all_hold}10 1\n{all_hold}01 1\n",
            conditions.join(" ")
        );
    }
    let differences = (0..compared.len()).map(|index| format!("differs{index}")).join(" ");
    text + &format!(".names {differences} differs\n{} 0\n.end\n", "0".repeat(compared.len()))
}
