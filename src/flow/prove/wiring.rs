//! Faults of wiring, with which a proof would be one of some other circuit.

use crate::error::{Result, bail};
use crate::flow::tool::Workspace;
use crate::flow::yosys::complaint;

/// The Yosys commands that take the steps `to_cells` and flatten the design, with `check` on the way.
pub(super) fn flatten_and_check(to_cells: &str) -> String {
    // Yosys takes an `assign` for a second name of one net, and so loses a driver that fights a
    // constant. On a copy with a buffer for each, it counts them all. Single gates keep the bits of a
    // vector apart, so that one may feed the next.
    let drivers = format!(
        "insbuf; {to_cells}; insbuf; flatten; simplemap; insbuf; tee -q -o drivers.txt check"
    );
    // In each module, and then across them.
    let undriven = "tee -q -o undriven.txt check; flatten; tee -q -a undriven.txt check";
    format!("design -save whole; {drivers}; design -load whole; {to_cells}; {undriven}")
}

/// Refuses the design for the first fault in the reports of those checks.
pub(super) fn judge(workspace: &Workspace) -> Result<()> {
    let faults = [
        ("drivers.txt", "conflicting drivers", "has more than one driver"),
        ("undriven.txt", "has no driver", "is used, but nothing drives it"),
        ("drivers.txt", "logic loop", "is in a combinational loop"),
    ];
    for (report, phrase, fault) in faults {
        // A second driver can stop Yosys before its last report.
        let Ok(report) = workspace.read(report) else { continue };
        if let Some((net, quoted)) = complaint(&report, phrase) {
            bail!(
                "{net} {fault}; mend that before the core can be proved. Yosys's `check` says:\n  {quoted}"
            );
        }
    }
    Ok(())
}
