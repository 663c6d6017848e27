//! Faults of wiring, with which a proof would be one of some other circuit.

use itertools::Itertools;

use crate::error::{Result, bail};
use crate::flow::tool::Workspace;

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
        let mut warnings = report.split("Warning: ").filter(|warning| warning.contains(phrase));
        let Some(first) = warnings.clone().next() else { continue };
        let net = warnings.find_map(first_net).map(|net| format!("the net {net}"));
        let subject = net.unwrap_or_else(|| "a net with no name".into());
        let quoted = first.lines().take_while(|line| !line.starts_with("Found and reported"));
        bail!(
            "{subject} {fault}; mend that before the core can be proved. Yosys's `check` says:\n  {}",
            quoted.take(6).join("\n  ")
        );
    }
    Ok(())
}

/// Reads the name from `for top.\stage.sum [2]:` or from a loop's `wire \stage.sum [2]`.
fn first_net(warning: &str) -> Option<String> {
    let lines = warning.lines().enumerate();
    let nets = lines.filter(|(number, line)| *number == 0 || line.trim().starts_with("wire "));
    let named = nets.filter(|(_, line)| !line.contains('$')).find_map(|(_, line)| {
        let (_, net) = line.split_once('\\')?;
        net.split(" is used").next()?.split(" source: ").next()
    });
    named.map(|net| net.trim_end_matches(':').replace(" [", "["))
}
